//! What code rules do to trees: match them, follow paths, and make new ones as arguments.

use super::arena::Extent;
use super::state::{Change, MAX_REPORTS};
use super::writing::decimal;
use super::{Item, Machine, Outcome, Stop, kinds};
use crate::{Call, Diagnostic, Severity};
use std::marker::PhantomData;

/// Gives back the arguments that an item has made since `scratch`. After a false item they stay,
/// because a message may yet describe them.
#[inline]
pub fn release(scratch: Extent, is_true: bool, m: &mut Machine) -> bool {
    if is_true {
        m.store.arena.rewind(scratch);
    }
    is_true
}

impl Machine<'_, '_> {
    /// A branch that a pattern has shown to be there.
    #[inline(always)]
    pub fn branch(&self, node: Item, index: usize) -> Item {
        self.store.arena.items[node.at() + index]
    }

    /// A branch that may not be there.
    #[inline]
    pub fn path(&mut self, item: Item, index: usize, site: usize) -> Result<Item, Stop> {
        match self.store.arena.branches(item).get(index) {
            Some(&branch) => Ok(branch),
            None => Err(self.no_such_branch(item, index, site)),
        }
    }

    /// Whether a path from `item` leads anywhere, for a pattern that compares with it.
    pub fn leads(&self, item: Item, path: &[usize]) -> bool {
        let step = |item, &index| self.store.arena.branches(item).get(index).copied();
        path.iter().try_fold(item, step).is_some()
    }

    #[inline(always)]
    pub fn count(&self, item: Item) -> usize {
        if item.is_node() { self.store.arena.count(item) } else { 0 }
    }

    #[inline]
    pub fn has_text(&self, item: Item, text: &str) -> bool {
        let is_text = !item.is_node() && item.kind() != kinds::LABEL;
        is_text && self.store.arena.bytes(item) == text.as_bytes()
    }

    /// The patterns `.CHR`, `.LET` and `.DIG`, which fit one another's leaves.
    #[inline]
    pub fn is_character(&self, item: Item, kind: u16) -> bool {
        let text = || self.store.arena.text(item).as_bytes();
        match (kind, item.kind()) {
            (kinds::CHR, kinds::LET | kinds::DIG) => true,
            (kinds::LET, kinds::CHR) => matches!(text(), [byte] if byte.is_ascii_alphabetic()),
            (kinds::DIG, kinds::CHR) => matches!(text(), [b'0'..=b'9']),
            (wanted, found) => wanted == found,
        }
    }

    #[inline]
    pub fn equal(&self, left: Item, right: Item) -> bool {
        self.store.arena.equal(left, right)
    }

    /// A rule is false because no pattern fits `node`.
    #[inline(always)]
    pub fn unfit(&mut self, node: Item) -> Outcome {
        self.unfit = Some(node);
        Ok(false)
    }

    /// The truth of a relation.
    #[inline(always)]
    pub fn holds(&mut self, truth: bool) -> bool {
        self.unfit = None;
        truth
    }

    /// A new node at the place of `node`.
    #[inline(always)]
    pub fn make(&mut self, kind: u16, node: Item, branches: &[Item]) -> Item {
        self.store.arena.node(kind, branches, node.span())
    }

    /// The same, with the branches of `rest.0` from `rest.1` on after `branches`.
    pub fn make_with_rest(
        &mut self,
        kind: u16,
        node: Item,
        branches: &[Item],
        rest: (Item, usize),
        site: usize,
    ) -> Result<Item, Stop> {
        self.check_memory(node, site)?;
        Ok(self.store.arena.node_with_rest(kind, branches, rest, node.span()))
    }

    /// `< … >` as an argument, at the place of `node`.
    pub fn number(&mut self, value: i64, node: Item) -> Item {
        let (digits, length) = decimal(value);
        let text = std::str::from_utf8(&digits[..length]).unwrap_or_default();
        self.store.arena.made_leaf(kinds::NUM, text, node.span())
    }

    /// Where the arguments of an item will begin, for [`release`].
    #[inline(always)]
    pub fn scratch(&self) -> Extent {
        self.store.arena.extent()
    }

    #[inline]
    pub(super) fn leaf_text(&mut self, item: Item, site: usize) -> Result<&str, Stop> {
        if item.is_node() {
            return Err(self.not_a_leaf(item, site));
        }
        Ok(self.store.arena.text(item))
    }

    pub fn error(&mut self, place: Item, message: Item, site: usize) -> Result<(), Stop> {
        self.report_at(Severity::Error, place, message, site)
    }

    pub fn warning(&mut self, place: Item, message: Item, site: usize) -> Result<(), Stop> {
        self.report_at(Severity::Warning, place, message, site)
    }

    fn report_at(
        &mut self,
        severity: Severity,
        place: Item,
        message: Item,
        site: usize,
    ) -> Result<(), Stop> {
        self.leaf_text(message, site)?;
        self.report(severity, &|m| {
            Diagnostic::new(severity, m.store.arena.text(message))
                .with_label(m.store.source.label(place.span(), ""))
        });
        Ok(())
    }

    /// Counts a report, and words it only if it will be shown.
    pub(super) fn report(&mut self, severity: Severity, word: &dyn Fn(&Self) -> Diagnostic) {
        let is_shown = self.state.reports(severity).count < MAX_REPORTS;
        self.state.change(Change::Report(severity, is_shown.then(|| Box::new(word(self)))));
    }

    /// Runs `.EXTERN` rule number `index`.
    pub fn call_host(&mut self, index: usize, node: Item, site: usize) -> Outcome {
        let call = Call { store: &self.store, node, output: &mut self.writer, kind: PhantomData };
        match (self.externs)(index, call) {
            Ok(truth) => Ok(self.holds(truth)),
            Err(error) => Err(self.fault(error.span.unwrap_or(node.span()), site, error.message)),
        }
    }
}
