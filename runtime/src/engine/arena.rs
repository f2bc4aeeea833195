//! Where branches and made-up text live. It is vectors and indices rather than a bump allocator,
//! because backing up and `*` must give memory back. Dropping it never recurses.

use super::item::{CONSTANT, ELSEWHERE, Item};
use super::pages::prefer_huge;
use std::ops::Range;

#[derive(Clone)]
pub struct Arena<'a> {
    pub(super) input: &'a str,
    pub(crate) constants: Vec<&'a str>,
    /// The branches of each node, side by side.
    pub(super) items: Vec<Item>,
    /// The branches of the nodes that have too many for an item to count.
    wide: Vec<Range<usize>>,
    made_text: String,
    made: Vec<Made>,
    /// Nothing below this is given back: a table refers to it.
    pinned: Extent,
    /// The same for remembered rule calls, until they are forgotten.
    pub(super) remembered: Extent,
}

/// One made-up text.
#[derive(Clone, Copy)]
struct Made {
    start: usize,
    end: usize,
    /// How many items there were when it was made: only later nodes can hold it.
    born: usize,
}

/// How much of the arena is in use.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    items: usize,
    made: usize,
}

impl Extent {
    #[inline]
    fn max(self, other: Extent) -> Extent {
        Extent { items: self.items.max(other.items), made: self.made.max(other.made) }
    }

    pub(super) fn size(self) -> usize {
        self.items + self.made
    }
}

impl<'a> Arena<'a> {
    pub(super) fn new(input: &'a str, constants: &[&'a str]) -> Arena<'a> {
        Arena {
            input,
            constants: constants.to_vec(),
            items: Vec::new(),
            wide: Vec::new(),
            made_text: String::new(),
            made: Vec::new(),
            pinned: Extent::default(),
            remembered: Extent::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn node(&mut self, kind: u16, branches: &[Item], span: Range<usize>) -> Item {
        let length = self.begin_node(branches.len());
        let at = self.items.len();
        if self.items.capacity() - at < branches.len() {
            self.grow(branches.len());
        }
        match *branches {
            // Most nodes are small, and a call of `memcpy` would cost more than the copy.
            [] => {}
            [first] => self.items.push(first),
            [first, second] => self.items.extend([first, second]),
            _ => self.items.extend_from_slice(branches),
        }
        Item::new(kind, length, at, span)
    }

    /// A tree that has outgrown the caches probably holds the whole input. Room for that is taken
    /// at once, in huge pages: memory that is never written costs nothing, and faults cost much.
    #[cold]
    fn grow(&mut self, count: usize) {
        const SMALL: usize = 1 << 14;
        if self.items.len() >= SMALL {
            _ = self.items.try_reserve(self.input.len() / 8);
        }
        self.items.reserve(count);
        prefer_huge(&mut self.items);
    }

    /// A node of `branches` and then the branches of `parent` from `first` on.
    pub(super) fn node_with_rest(
        &mut self,
        kind: u16,
        branches: &[Item],
        (parent, first): (Item, usize),
        span: Range<usize>,
    ) -> Item {
        let rest = parent.at() + first..parent.at() + self.count(parent);
        if branches.is_empty() {
            // Sharing keeps a rule that walks down a list, one branch a call, linear.
            let length = u16::try_from(rest.len()).unwrap_or(ELSEWHERE);
            return Item::new(kind, length, rest.start, span);
        }
        let length = self.begin_node(branches.len() + rest.len());
        let at = self.items.len();
        self.items.extend_from_slice(branches);
        if !rest.is_empty() {
            self.items.extend_from_within(rest);
        }
        Item::new(kind, length, at, span)
    }

    #[inline(always)]
    fn begin_node(&mut self, count: usize) -> u16 {
        match u16::try_from(count) {
            Ok(length) if length < ELSEWHERE => length,
            _ => {
                self.wide.push(self.items.len()..self.items.len() + count);
                ELSEWHERE
            }
        }
    }

    /// A leaf whose text is `text` of the input.
    #[inline(always)]
    pub(super) fn leaf(&mut self, kind: u16, text: Range<usize>, span: Range<usize>) -> Item {
        match text.end - text.start {
            length if length < usize::from(CONSTANT) => {
                Item::new(kind, length as u16, text.start, span)
            }
            _ => self.made_leaf(kind, &self.input[text], span),
        }
    }

    #[inline(never)]
    pub(crate) fn made_leaf(&mut self, kind: u16, text: &str, span: Range<usize>) -> Item {
        let start = self.made_text.len();
        self.made_text.push_str(text);
        self.made.push(Made { start, end: self.made_text.len(), born: self.items.len() });
        Item::new(kind, ELSEWHERE, self.made.len() - 1, span)
    }

    /// The text of a leaf or a label.
    #[inline]
    pub(crate) fn text(&self, leaf: Item) -> &str {
        match leaf.arity() {
            ELSEWHERE => &self.made_text[self.made[leaf.at()].start..self.made[leaf.at()].end],
            CONSTANT => self.constants[leaf.at()],
            length => &self.input[leaf.at()..leaf.at() + usize::from(length)],
        }
    }

    /// The same, without the cost of finding that it begins and ends between characters.
    #[inline(always)]
    pub(super) fn bytes(&self, leaf: Item) -> &[u8] {
        match leaf.arity() {
            CONSTANT => self.constants[leaf.at()].as_bytes(),
            ELSEWHERE => self.text(leaf).as_bytes(),
            length => &self.input.as_bytes()[leaf.at()..][..usize::from(length)],
        }
    }

    /// How many branches a node has.
    #[inline]
    pub(super) fn count(&self, node: Item) -> usize {
        match node.arity() {
            ELSEWHERE => self.wide_end(node) - node.at(),
            count => usize::from(count),
        }
    }

    #[cold]
    fn wide_end(&self, node: Item) -> usize {
        self.wide[self.wide.partition_point(|branches| branches.end <= node.at())].end
    }

    #[inline]
    pub(crate) fn branches(&self, item: Item) -> &[Item] {
        // An empty node keeps nothing alive, so its index may lie past the end.
        let has_branches = item.is_node() && item.arity() > 0;
        if has_branches { &self.items[item.at()..][..self.count(item)] } else { &[] }
    }

    /// Whether two trees have the same names and texts throughout.
    pub(super) fn equal(&self, left: Item, right: Item) -> bool {
        let mut pending = Vec::new();
        let mut pair = Some((left, right));
        while let Some((left, right)) = pair {
            if left.is_node() || right.is_node() {
                if left.kind() != right.kind() || self.count(left) != self.count(right) {
                    return false;
                }
                if !left.is_alias_of(right) {
                    let rights = self.branches(right).iter().copied();
                    pending.extend(self.branches(left).iter().copied().zip(rights));
                }
            } else if self.bytes(left) != self.bytes(right) {
                return false;
            }
            pair = pending.pop();
        }
        true
    }

    #[inline]
    pub(super) fn extent(&self) -> Extent {
        Extent { items: self.items.len(), made: self.made.len() }
    }

    pub(super) fn bytes_in_use(&self) -> usize {
        self.items.len() * size_of::<Item>() + self.made_text.len()
    }

    /// Gives back all that was made since `extent`, unless something lasting refers to it.
    #[inline]
    pub(super) fn rewind(&mut self, extent: Extent) {
        let extent = extent.max(self.pinned).max(self.remembered);
        self.items.truncate(extent.items);
        if let Some(first) = self.made.get(extent.made) {
            self.made_text.truncate(first.start);
            self.made.truncate(extent.made);
        }
        // A text can outlive the items that were there before it, and then new nodes can hold it.
        for made in self.made.iter_mut().rev().take_while(|made| made.born > extent.items) {
            made.born = extent.items;
        }
        while self.wide.last().is_some_and(|branches| branches.end > extent.items) {
            self.wide.pop();
        }
    }

    /// Keeps `item` whole for the rest of the run.
    pub(super) fn pin(&mut self, item: Item) {
        self.pinned = self.pinned.max(self.needed_by(item));
    }

    /// Gives back all that none of `live` can refer to.
    pub(super) fn keep_only(&mut self, live: &mut dyn Iterator<Item = Item>) {
        let needed = live.fold(Extent::default(), |all, item| all.max(self.needed_by(item)));
        self.rewind(needed);
    }

    /// All that a tree holds was made before its own branches were laid down.
    fn needed_by(&self, item: Item) -> Extent {
        match item.arity() {
            0 => Extent::default(),
            _ if item.is_node() => {
                let items = item.at() + self.count(item);
                Extent { items, made: self.made.partition_point(|made| made.born < items) }
            }
            // The items before it stay too, or later texts would be born out of order.
            ELSEWHERE => Extent { items: self.made[item.at()].born, made: item.at() + 1 },
            _ => Extent::default(),
        }
    }
}
