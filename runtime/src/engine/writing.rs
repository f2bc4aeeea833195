//! The output items that write text.

use super::writer::Margin;
use super::{Item, Machine, Outcome, Stop, Style, kinds};
use std::fmt::Write;

/// Leaves up to this long are copied as one block.
const BLOCK: usize = 32;
/// Indentation may go this much deeper than the parser's trees. Without a bound, a rule that
/// indents without end would write terabytes before it met the depth limit.
const SPARE_INDENTS: usize = 10_000;

/// The decimal digits of `value`, at the start of the array, and their number.
#[inline]
pub(super) fn decimal(value: i64) -> ([u8; 24], usize) {
    let mut digits = [b'-'; 24];
    let mut rest = value.unsigned_abs();
    let sign = usize::from(value < 0);
    let length = sign + rest.checked_ilog10().unwrap_or(0) as usize + 1;
    for digit in digits[sign..length].iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    (digits, length)
}

impl Machine<'_, '_> {
    /// For a constant, so that the search for a line end is done by the compiler.
    #[inline(always)]
    pub fn out(&mut self, text: &str) {
        self.writer.write_known(text.as_bytes(), text.bytes().all(|byte| byte != b'\n'));
    }

    /// The same for the interpreter, which has padded its text to a block and searched it once.
    #[inline(always)]
    pub fn out_block(&mut self, block: &[u8; BLOCK], length: usize, is_in_line: bool) {
        self.writer.write_block(block, length, is_in_line);
    }

    /// Writes a leaf or a label.
    #[inline(always)]
    pub fn out_leaf(&mut self, leaf: Item) {
        let length = usize::from(leaf.arity());
        match self.bytes.get(leaf.at()..).and_then(<[u8]>::first_chunk::<BLOCK>) {
            Some(block) if length <= BLOCK => self.writer.write_block(block, length, false),
            _ => self.out_other_leaf(leaf),
        }
    }

    #[inline(never)]
    fn out_other_leaf(&mut self, leaf: Item) {
        self.writer.write(self.store.arena.bytes(leaf));
    }

    #[inline]
    pub fn out_number(&mut self, value: i64) {
        let (digits, length) = decimal(value);
        self.writer.write_block(&digits, length, true);
    }

    /// Writes a rule's own label, numbering it first if this is its first use.
    #[inline]
    pub fn out_label(&mut self, label: &mut Item) {
        match self.label_number(label) {
            Some(number) => {
                self.out("L");
                self.out_number(number);
            }
            None => self.out_leaf(*label),
        }
    }

    /// A rule's own label as an argument, at the place of `node`.
    #[inline]
    pub fn label(&mut self, label: &mut Item, node: Item) -> Item {
        match self.label_number(label) {
            Some(number) => {
                let text = format!("L{number}");
                self.store.arena.made_leaf(kinds::LABEL, &text, node.span())
            }
            None => *label,
        }
    }

    /// A label that a rule made is kept as a bare number, and one passed to it as a leaf.
    #[inline]
    fn label_number(&mut self, label: &mut Item) -> Option<i64> {
        if *label == Item::UNSET {
            *label = Item::number(self.state.next_label());
        }
        label.as_number()
    }

    pub fn out_styled(&mut self, style: Style, leaf: Item, site: usize) -> Result<(), Stop> {
        if let Some(character) = style.impossible(self.leaf_text(leaf, site)?) {
            let message = format!("XML cannot hold the character U+{:04X}", u32::from(character));
            return Err(self.fault(leaf.span(), site, message));
        }
        let text = self.store.arena.text(leaf);
        if style.only_quotes(text) {
            self.writer.write_known(b"\"", true);
            self.writer.write_known(text.as_bytes(), true);
            self.writer.write_known(b"\"", true);
        } else {
            // The writer keeps its errors for the end of the run.
            let _ = style.write(&mut self.writer, text);
        }
        Ok(())
    }

    /// `.CHAR`
    pub fn out_character(&mut self, code: Item, site: usize) -> Result<(), Stop> {
        let number = self.convert(code, 10, site)?;
        let Some(character) = u32::try_from(number).ok().and_then(char::from_u32) else {
            let message = format!("no character has the Unicode number {number}");
            return Err(self.fault(code.span(), site, message));
        };
        let _ = self.writer.write_char(character);
        Ok(())
    }

    /// `.FILE`
    pub fn out_file_name(&mut self) {
        let name = &self.store.source.name;
        let base = name.rsplit(std::path::is_separator).next().unwrap_or(name);
        self.writer.write(base.as_bytes());
    }

    /// `.SOURCE`
    pub fn out_source(&mut self, item: Item) {
        self.writer.write(self.bytes.get(item.span()).unwrap_or_default());
    }

    /// `.INDENT`
    #[inline]
    pub fn indented(
        &mut self,
        width: usize,
        node: Item,
        site: usize,
        items: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let outer = self.writer.margin();
        if outer.depth > SPARE_INDENTS + self.code_depth.saturating_sub(self.max_depth) {
            return Err(self.indented_too_far(node, site));
        }
        self.writer.set_margin(Margin { depth: outer.depth + 1, spaces: outer.spaces + width });
        let outcome = items(self);
        self.writer.set_margin(outer);
        outcome
    }

    /// `{ items }`: a leaf of what the items write, at the place of `node`.
    #[inline]
    pub fn captured(
        &mut self,
        node: Item,
        site: usize,
        items: impl FnOnce(&mut Self) -> Outcome,
    ) -> Result<Item, Stop> {
        let outer = self.writer.begin_capture();
        let outcome = items(self);
        let arena = &mut self.store.arena;
        let leaf = self.writer.end_capture(outer, |text| {
            let text = str::from_utf8(text).expect("only whole characters are written");
            arena.made_leaf(kinds::TEXT, text, node.span())
        });
        if !outcome? {
            return Err(self.was_false(node, site, "the items in `{ … }` must be true"));
        }
        self.check_memory(node, site)?;
        Ok(leaf)
    }

    /// Runs `items` for their truth and their effects, and drops what they write.
    #[inline]
    pub fn silently(&mut self, items: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let outer = self.writer.begin_capture();
        let outcome = items(self);
        self.writer.end_capture(outer, |_| ());
        outcome
    }
}
