//! The operators and functions of arithmetic lists, and symbol rules.

use super::state::Change;
use super::{Item, Machine, Outcome, Position, Stop, kinds};
use std::num::IntErrorKind::{NegOverflow, PosOverflow};
use std::rc::Rc;

const TYPE: usize = 0;
const VALUE: usize = 1;
const LEVEL: usize = 2;

/// The characters of the ICL 1900, in the order of their codes.
const ICL: &str = "0123456789:;<=>? !\"#£%&'()*+,-./@ABCDEFGHIJKLMNOPQRSTUVWXYZ[$]↑\n";

pub fn icl_character(code: usize) -> Option<char> {
    ICL.chars().nth(code)
}

/// `↑`: left for a positive count, and arithmetically right for a negative one.
#[inline]
pub fn shift(value: i64, count: i64) -> i64 {
    match count {
        0..64 => value << count,
        64.. => 0,
        _ => value >> count.unsigned_abs().min(63),
    }
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub fn get(&self, variable: usize) -> i64 {
        self.state.globals[variable]
    }

    #[inline(always)]
    pub fn set(&mut self, variable: usize, value: i64) -> i64 {
        self.state.set(variable, value);
        value
    }

    #[inline]
    pub fn divide(&mut self, left: i64, right: i64, node: Item, site: usize) -> Result<i64, Stop> {
        Ok(left.wrapping_div(self.divisor(right, node, site)?))
    }

    #[inline]
    pub fn modulo(&mut self, left: i64, right: i64, node: Item, site: usize) -> Result<i64, Stop> {
        Ok(left.wrapping_rem(self.divisor(right, node, site)?))
    }

    #[inline]
    fn divisor(&mut self, value: i64, node: Item, site: usize) -> Result<i64, Stop> {
        if value == 0 {
            return Err(self.fault(node.span(), site, "division by zero".into()));
        }
        Ok(value)
    }

    pub fn length(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        Ok(self.leaf_text(leaf, site)?.chars().count() as i64)
    }

    fn only_character(&mut self, leaf: Item, site: usize) -> Result<char, Stop> {
        let mut characters = self.leaf_text(leaf, site)?.chars();
        match (characters.next(), characters.next()) {
            (Some(character), None) => Ok(character),
            _ => Err(self.bad_text(leaf, site, "is not one character")),
        }
    }

    pub fn unicode(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        Ok(i64::from(u32::from(self.only_character(leaf, site)?)))
    }

    pub fn icl_code(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        let character = self.only_character(leaf, site)?.to_ascii_uppercase();
        let problem = "has no code on the ICL 1900; `.CHARSET UNICODE ;` gives every character one";
        let code = ICL.chars().position(|known| known == character);
        code.map(|code| code as i64).ok_or_else(|| self.bad_text(leaf, site, problem))
    }

    /// A minus sign is allowed, so that any `< … >` argument can be read back.
    pub fn convert(&mut self, leaf: Item, base: i64, site: usize) -> Result<i64, Stop> {
        if !(2..=36).contains(&base) {
            let message = format!("a base must be from 2 to 36, not {base}");
            return Err(self.fault(leaf.span(), site, message));
        }
        let text = self.leaf_text(leaf, site)?;
        let problem = match i64::from_str_radix(text, base as u32) {
            Ok(value) if !text.starts_with('+') => return Ok(value),
            Err(error) if matches!(error.kind(), PosOverflow | NegOverflow) => {
                "does not fit in 64 bits".to_owned()
            }
            _ if base == 10 => "is not a decimal number".to_owned(),
            _ => format!("is not a number in base {base}"),
        };
        Err(self.bad_text(leaf, site, &problem))
    }

    /// Whether [`Machine::convert`] would succeed.
    pub fn is_number(&mut self, leaf: Item, base: i64, site: usize) -> Result<i64, Stop> {
        let text = self.leaf_text(leaf, site)?;
        let is_valid = (2..=36).contains(&base) && !text.starts_with('+');
        Ok(i64::from(is_valid && i64::from_str_radix(text, base as u32).is_ok()))
    }

    pub fn out_value(&mut self, value: i64) -> i64 {
        self.out_number(value);
        value
    }

    pub fn out_length(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        let length = self.length(leaf, site)?;
        Ok(self.out_value(length))
    }

    pub fn out_only_character(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        self.only_character(leaf, site)?;
        self.out_leaf(leaf);
        Ok(0)
    }

    pub fn push_value(&mut self, value: i64) -> i64 {
        self.state.change(Change::Push(value));
        value
    }

    pub fn pop_value(&mut self, node: Item, site: usize) -> Result<i64, Stop> {
        let Some(&value) = self.state.system_stack.last() else {
            return Err(self.fault(node.span(), site, "the system stack is empty".into()));
        };
        self.state.change(Change::Pop);
        Ok(value)
    }

    pub fn start_of(&self, item: Item) -> Position {
        self.store.source.position(item.span().start)
    }

    pub fn end_of(&self, item: Item) -> Position {
        self.store.source.position(item.span().end)
    }

    /// An empty item at the end of the last token read.
    pub fn last_token(&self) -> Item {
        Item::new(0, 0, 0, self.end..self.end)
    }

    pub fn enter(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        let name = Rc::from(self.leaf_text(leaf, site)?);
        let attributes = (self.get(TYPE), self.get(VALUE));
        self.state.change(Change::Symbol(name, self.get(LEVEL), Some(attributes)));
        Ok(0)
    }

    pub fn look(&mut self, leaf: Item, site: usize) -> Result<i64, Stop> {
        self.leaf_text(leaf, site)?;
        let levels = self.state.symbols.get(self.store.arena.text(leaf));
        let Some((&level, &index)) = levels.and_then(|levels| levels.last_key_value()) else {
            return Ok(0);
        };
        self.load_symbol(level, self.state.levels[&level][index].1);
        Ok(1)
    }

    fn load_symbol(&mut self, level: i64, (kind, value): (i64, i64)) {
        self.set(TYPE, kind);
        self.set(VALUE, value);
        self.set(LEVEL, level);
    }

    pub fn clear(&mut self, lowest: i64) -> i64 {
        let mut count = 0;
        while let Some((&level, entries)) = self.state.levels.last_key_value()
            && let Some((name, _)) = entries.last().filter(|_| level >= lowest)
        {
            self.state.change(Change::Symbol(name.clone(), level, None));
            count += 1;
        }
        count
    }

    /// A symbol rule: runs `output` on a node that holds the name, for each entry there is now.
    pub fn each_symbol(
        &mut self,
        node: Item,
        output: &dyn Fn(&mut Self, Item) -> Outcome,
    ) -> Outcome {
        let levels: Vec<_> = self.state.levels.clone().into_iter().collect();
        for (level, entries) in levels {
            for (name, attributes) in entries {
                let extent = self.store.arena.extent();
                self.load_symbol(level, attributes);
                let name = self.store.arena.made_leaf(kinds::ID, &name, node.span());
                let entry = self.make(node.kind(), node, &[name]);
                output(self, entry)?;
                self.store.arena.rewind(extent);
            }
        }
        Ok(true)
    }

    pub fn set_entry(
        &mut self,
        table: usize,
        key: Item,
        value: Item,
        site: usize,
    ) -> Result<i64, Stop> {
        let key = Rc::from(self.leaf_text(key, site)?);
        self.store.arena.pin(value);
        self.state.change(Change::Entry(table, key, Some(value)));
        Ok(0)
    }

    pub fn find_entry(
        &mut self,
        table: usize,
        key: Item,
        site: usize,
    ) -> Result<Option<Item>, Stop> {
        self.leaf_text(key, site)?;
        let table = &self.state.tables[table];
        Ok(table.index.get(self.store.arena.text(key)).map(|&index| table.entries[index].1))
    }

    pub fn has_entry(&mut self, table: usize, key: Item, site: usize) -> Result<i64, Stop> {
        Ok(i64::from(self.find_entry(table, key, site)?.is_some()))
    }

    pub fn entry(&mut self, table: usize, key: Item, site: usize) -> Result<Item, Stop> {
        self.find_entry(table, key, site)?.ok_or_else(|| {
            let problem = format!("is not a key of the table `{}`", self.tables.tables[table]);
            self.bad_text(key, site, &problem)
        })
    }

    pub fn reset_table(&mut self, table: usize) -> i64 {
        let count = self.state.tables[table].entries.len();
        while let Some((key, _)) = self.state.tables[table].entries.last() {
            self.state.change(Change::Entry(table, key.clone(), None));
        }
        count as i64
    }

    /// `.ALL`: a node of the kind `all` whose branches are `entry` nodes of a key and its value.
    pub fn all_entries(&mut self, table: usize, (all, entry): (u16, u16), node: Item) -> Item {
        let arena = &mut self.store.arena;
        let entries = self.state.tables[table].entries.iter().map(|(key, value)| {
            let key = arena.made_leaf(kinds::TEXT, key, node.span());
            arena.node(entry, &[key, *value], node.span())
        });
        let entries: Vec<Item> = entries.collect();
        self.make(all, node, &entries)
    }
}
