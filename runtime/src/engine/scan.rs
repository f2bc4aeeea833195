//! The steps of recognisers. Each takes an offset and gives the one after what it read, so
//! backing up is just using the old offset again.

use super::{Class, Item, Machine};
use std::ops::Range;

/// A part of a leaf whose text is not one stretch of the input.
pub(super) enum Piece {
    Read(Range<usize>),
    Constant(usize),
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub fn scan_text(&self, at: usize, text: &str) -> Option<usize> {
        let end = at + text.len();
        (self.bytes.get(at..end)? == text.as_bytes()).then_some(end)
    }

    /// `text` in either case, for ASCII.
    #[inline]
    pub fn scan_folded(&self, at: usize, text: &str) -> Option<usize> {
        let end = at + text.len();
        self.bytes.get(at..end)?.eq_ignore_ascii_case(text.as_bytes()).then_some(end)
    }

    #[inline(always)]
    pub fn scan_word_end(&self, at: usize) -> Option<usize> {
        let byte = self.byte_at(at);
        let goes_on = if byte.is_ascii() {
            byte.is_ascii_alphanumeric() || byte == b'_'
        } else {
            self.character_at(at).is_some_and(unicode_ident::is_xid_continue)
        };
        (!goes_on).then_some(at)
    }

    #[inline(always)]
    pub fn scan_end(&self, at: usize) -> Option<usize> {
        (at == self.bytes.len()).then_some(at)
    }

    #[inline(always)]
    pub fn scan_class(&self, at: usize, class: &Class) -> Option<usize> {
        let byte = *self.bytes.get(at)?;
        if byte.is_ascii() {
            class.holds_byte(byte).then_some(at + 1)
        } else if class.is_ascii() {
            None
        } else {
            self.scan_wide(at, class)
        }
    }

    #[inline(never)]
    fn scan_wide(&self, at: usize, class: &Class) -> Option<usize> {
        let character = self.character_at(at)?;
        class.holds(character).then_some(at + character.len_utf8())
    }

    /// Any number of characters of `class`.
    #[inline(always)]
    pub fn scan_run(&self, at: usize, class: &Class) -> Option<usize> {
        let mut at = class.run(self.bytes, at);
        while class.needs_decoding() && !self.byte_at(at).is_ascii() {
            let Some(end) = self.scan_wide(at, class) else { break };
            at = class.run(self.bytes, end);
        }
        Some(at)
    }

    #[inline(never)]
    pub(super) fn character_at(&self, at: usize) -> Option<char> {
        self.store.source.text.get(at..)?.chars().next()
    }

    /// From `min` to `max` rounds of `scan`. It never gives back.
    #[inline(always)]
    pub fn scan_repeat(
        &mut self,
        mut at: usize,
        min: usize,
        max: usize,
        mut scan: impl FnMut(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let mut rounds = 0;
        while max == usize::MAX || rounds < max {
            match scan(self, at) {
                Some(end) if end == at => return Some(at),
                Some(end) => at = end,
                None => break,
            }
            rounds += 1;
        }
        (rounds >= min).then_some(at)
    }

    /// `scan`, unless all that it reads is a word that `is_reserved`.
    #[inline(always)]
    pub fn scan_unreserved(
        &mut self,
        at: usize,
        is_reserved: impl FnOnce(&[u8]) -> bool,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let end = scan(self, at)?;
        (!is_reserved(&self.bytes[at..end])).then_some(end)
    }

    /// The only `{ … }` of a recogniser.
    #[inline(always)]
    pub fn scan_keep(
        &mut self,
        at: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let end = scan(self, at)?;
        self.kept = at..end;
        Some(end)
    }

    /// One `{ … }` of several.
    #[inline]
    pub fn scan_piece(
        &mut self,
        at: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let end = scan(self, at)?;
        self.pieces.push(Piece::Read(at..end));
        Some(end)
    }

    #[inline]
    pub fn scan_constant(&mut self, at: usize, constant: usize) -> Option<usize> {
        self.pieces.push(Piece::Constant(constant));
        Some(at)
    }

    /// `scan`, dropping its pieces if it fails.
    #[inline]
    pub fn scan_attempt(
        &mut self,
        at: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let count = self.pieces.len();
        let end = scan(self, at);
        if end.is_none() {
            self.pieces.truncate(count);
        }
        end
    }

    pub(super) fn join_pieces(&mut self, kind: u16, span: Range<usize>) -> Item {
        if let [Piece::Read(text)] = &self.pieces[..] {
            return self.store.arena.leaf(kind, text.clone(), span);
        }
        let texts = self.pieces.iter().map(|piece| match piece {
            Piece::Read(text) => &self.store.source.text[text.clone()],
            Piece::Constant(index) => self.tables.constants[*index],
        });
        let text: String = texts.collect();
        self.store.arena.made_leaf(kind, &text, span)
    }

    /// The body of recursive recogniser number `rule`. Its results are remembered until the
    /// parser has passed them, or an unclosed nest of comments would take exponential time.
    pub fn scan_nested(
        &mut self,
        at: usize,
        (rule, site): (usize, usize),
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        if self.is_halted {
            return None;
        }
        if at < self.scan_frontier {
            if let Some(&end) = self.scans.get(&(rule, at)) {
                return end;
            }
        } else if self.scan_depth == 0 && !self.scans.is_empty() {
            self.scans = Default::default();
        }
        if self.scan_depth >= self.max_depth {
            self.too_deep(at..at, site);
            return None;
        }
        let before = self.memory.work;
        self.memory.work += 1;
        self.scan_depth += 1;
        let end = self.with_stack(|m| Ok(scan(m, at))).ok().flatten();
        self.scan_depth -= 1;
        if self.memory.is_worth_keeping(before, 0) {
            self.scan_frontier = self.scan_frontier.max(at + 1);
            self.scans.insert((rule, at), end);
        }
        end
    }
}
