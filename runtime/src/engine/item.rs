//! The one value that stacks, branches and tables hold: a node, a leaf or a label.

use std::ops::Range;

/// Kinds below [`TEXT`](kinds::TEXT) are nodes. The rest are leaves: these, then the grammar's own.
pub mod kinds {
    /// A leaf that no recogniser read.
    pub const TEXT: u16 = 0x8000;
    pub const LABEL: u16 = TEXT + 1;
    pub const ID: u16 = TEXT + 2;
    pub const NUM: u16 = TEXT + 3;
    pub const OCT: u16 = TEXT + 4;
    pub const HEX: u16 = TEXT + 5;
    pub const SR: u16 = TEXT + 6;
    pub const LET: u16 = TEXT + 7;
    pub const DIG: u16 = TEXT + 8;
    pub const CHR: u16 = TEXT + 9;

    /// The names of the kinds above, in order.
    pub const NAMES: [&str; 10] =
        ["", "#", ".ID", ".NUM", ".OCT", ".HEX", ".SR", ".LET", ".DIG", ".CHR"];
}

/// A length that says: a leaf's text is made up, or a node's count is kept by the arena.
pub(super) const ELSEWHERE: u16 = u16::MAX;
/// A length that says: a leaf's text is a string of the grammar.
pub(super) const CONSTANT: u16 = u16::MAX - 1;

/// Sixteen bytes, as two words so that it travels in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    /// From the low end: the kind, a 16-bit length, and where the text or the branches begin.
    shape: u64,
    /// The offset where it begins in the input, and above that the one where it ends.
    place: u64,
}

impl Item {
    /// A label that has no number yet.
    pub const UNSET: Item = Item { shape: 0, place: 0 };

    #[inline(always)]
    pub(super) fn new(kind: u16, length: u16, at: usize, span: Range<usize>) -> Item {
        Item {
            shape: u64::from(kind) | u64::from(length) << 16 | (at as u64) << 32,
            place: span.start as u64 | (span.end as u64) << 32,
        }
    }

    /// The grammar's string number `index` as a leaf, at the place of `self`.
    #[inline(always)]
    pub fn constant(self, index: usize) -> Item {
        Item { place: self.place, ..Item::new(kinds::TEXT, CONSTANT, index, 0..0) }
    }

    /// A node at the place of `self` that shares `count` branches of `parent`, from `first` on.
    /// It is how a call like `GET[*1]` makes no node in the arena.
    #[inline(always)]
    pub fn sharing(self, kind: u16, parent: Item, first: usize, count: u16) -> Item {
        Item { place: self.place, ..Item::new(kind, count, parent.at() + first, 0..0) }
    }

    #[inline(always)]
    pub fn kind(self) -> u16 {
        self.shape as u16
    }

    /// Whether this is a `kind` node with exactly `count` branches.
    #[inline(always)]
    pub fn is(self, kind: u16, count: u16) -> bool {
        self.shape as u32 == u32::from(kind) | u32::from(count) << 16
    }

    /// How many branches a node has; 65,535 stands for that many or more.
    #[inline(always)]
    pub fn arity(self) -> u16 {
        (self.shape >> 16) as u16
    }

    #[inline(always)]
    pub fn is_node(self) -> bool {
        self.kind() < kinds::TEXT
    }

    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.place as u32 as usize..(self.place >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn at(self) -> usize {
        (self.shape >> 32) as usize
    }

    pub(crate) fn leaf_index(self) -> Option<usize> {
        self.kind().checked_sub(kinds::TEXT).map(usize::from)
    }

    /// A number that only its maker reads: a rule's own label.
    #[inline(always)]
    pub(super) fn number(number: u64) -> Item {
        Item { shape: 0, place: number }
    }

    #[inline(always)]
    pub(super) fn as_number(self) -> Option<i64> {
        (self.shape == 0).then_some(self.place as i64)
    }

    /// Whether both are the very same tree, wherever they stand.
    pub(super) fn is_alias_of(self, other: Item) -> bool {
        self.shape == other.shape
    }
}
