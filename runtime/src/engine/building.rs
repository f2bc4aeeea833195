//! What syntax rules do to the tree stack: push leaves, make nodes, and hand trees to code rules.

use super::machine::Mode;
use super::{Item, Machine, Outcome, Room, Stop};
use std::ops::Range;

/// Where an alternative began.
#[derive(Clone, Copy, Default)]
pub struct Start {
    place: u32,
    height: u32,
    /// How many items the arena held.
    built: u32,
}

impl Start {
    /// Whether `item` has been made, or read, since.
    #[inline(always)]
    fn precedes(self, item: Item) -> bool {
        if item.is_node() && item.arity() > 0 && item.at() >= self.built as usize {
            return true;
        }
        !item.span().is_empty() && item.span().end > self.place as usize
    }
}

/// Code rules may go this much deeper for each item that the parser built.
const DEPTH_PER_ITEM: usize = 4;
/// `*` lets this many items gather before it gives memory back, so that doing so costs little.
const SWEEP_SLACK: usize = 512;

impl Machine<'_, '_> {
    #[inline(always)]
    pub fn begin(&self) -> Start {
        let built = self.store.arena.items.len() as u32;
        Start { place: self.next as u32, height: self.stack.len() as u32, built }
    }

    /// `~test`
    #[inline(always)]
    pub fn dropping(&mut self, test: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let height = self.stack.len();
        let outcome = test(self);
        self.stack.truncate(height);
        outcome
    }

    /// An empty item at the next token, to lend its place.
    #[inline(always)]
    fn here(&self) -> Item {
        Item::new(0, 0, 0, self.next..self.next)
    }

    #[inline]
    pub fn push_constant(&mut self, constant: usize) {
        self.stack.push(self.here().constant(constant));
    }

    #[inline]
    pub fn push(&mut self, item: Item) {
        self.stack.push(item);
    }

    #[inline]
    pub fn name_next_node(&mut self, kind: u16) {
        self.pending_names.push(kind);
    }

    #[inline]
    pub fn pending_name(&mut self, site: usize) -> Result<u16, Stop> {
        self.pending_names.pop().ok_or_else(|| self.no_pending_name(site))
    }

    /// `:NAME[count]`
    #[inline(always)]
    pub fn node(&mut self, kind: u16, count: usize, start: Start, site: usize) -> Result<(), Stop> {
        let Some(base) = self.stack.len().checked_sub(count) else {
            return Err(self.too_few_items(count, site));
        };
        self.node_from(kind, base, start);
        Ok(())
    }

    /// `:NAME[*]`. An alternative that has popped earlier items has pushed below its own start.
    /// Those are told by their age, which spares every pop the keeping of a low-water mark.
    #[inline]
    pub fn node_of_all(&mut self, kind: u16, start: Start) {
        let mut base = self.stack.len().min(start.height as usize);
        while base > 0 && start.precedes(self.stack[base - 1]) {
            base -= 1;
        }
        self.node_from(kind, base, start);
    }

    #[inline(always)]
    fn node_from(&mut self, kind: u16, base: usize, start: Start) {
        let branches = &self.stack[base..];
        let from = start.place as usize;
        let from = branches.first().map_or(from, |first| from.min(first.span().start));
        let node = self.store.arena.node(kind, branches, from..self.end.max(from));
        self.stack.truncate(base);
        self.stack.push(node);
    }

    /// `*`
    pub fn write_top(&mut self, site: usize) -> Result<(), Stop> {
        let Some(tree) = self.stack.pop() else { return Err(self.too_few_items(1, site)) };
        self.commit();
        if self.mode == Mode::Parse {
            self.taken.push(tree);
        }
        if !self.has_recovered && (self.mode == Mode::Translate || self.tables.parse_runs_code) {
            self.write_tree(tree, site)?;
        }
        if self.mode == Mode::Translate && self.store.arena.extent().size() >= self.next_sweep {
            self.sweep();
        }
        Ok(())
    }

    pub(super) fn write_tree(&mut self, tree: Item, site: usize) -> Result<(), Stop> {
        if self.is_halted {
            return Err(Stop);
        }
        if !self.in_code(|m, room| m.rules.write(m, tree, site, room))? {
            return Err(self.was_false(tree, site, "`*` must be able to write its tree"));
        }
        if self.writer.error.is_some() { Err(self.halt()) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn in_code(&mut self, run: impl FnOnce(&mut Self, Room) -> Outcome) -> Outcome {
        let built = self.store.arena.extent().size() + self.stack.len() + 1;
        self.code_depth = self.max_depth.saturating_add(DEPTH_PER_ITEM * built);
        let outcome = run(self, self.code_depth as Room);
        self.code_depth = 0;
        outcome
    }

    /// Waiting for as much new memory as there are items to look at keeps the cost constant.
    fn sweep(&mut self) {
        let arena = &mut self.store.arena;
        arena.keep_only(&mut self.stack.reachable());
        self.next_sweep = arena.extent().size() + self.stack.len() + SWEEP_SLACK;
    }

    /// Runs code from a syntax rule. Its node's branches are the top `count` items, the top one
    /// first, and its place is the next token.
    #[inline]
    pub fn consult(
        &mut self,
        count: usize,
        site: usize,
        code: impl FnOnce(&mut Self, Item, Room) -> Outcome,
    ) -> Outcome {
        let (extent, height) = (self.store.arena.extent(), self.stack.len());
        let node = if count == 0 { self.here() } else { self.top_items(count, site)? };
        let outcome = self.in_code(|m, room| code(m, node, room));
        if self.stack.len() == height {
            self.store.arena.rewind(extent);
        }
        outcome
    }

    fn top_items(&mut self, count: usize, site: usize) -> Result<Item, Stop> {
        let base = self.peek(count, site)?;
        let node = self.store.arena.node(0, &self.stack[base..], self.next..self.next);
        self.store.arena.items[node.at()..].reverse();
        Ok(node)
    }

    pub(super) fn push_empty_node(&mut self, kind: u16, span: Range<usize>) {
        self.stack.push(Item::new(kind, 0, 0, span));
    }
}
