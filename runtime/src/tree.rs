//! Trees as Rust code sees them. Nothing here recurses, so any depth can be walked and dropped.

use crate::engine::{Arena, Item, Tables, kinds, write_json_string};
use crate::source::Source;
use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;
use std::ops::Range;

/// The `Kind` enum of a generated translator: one variant for each name of a node.
///
/// A grammar loaded at run time has no such enum and uses `()`; its trees go by [`Tree::name`].
pub trait NodeKind: Copy {
    #[doc(hidden)]
    fn from_index(index: usize) -> Option<Self>;
}

impl NodeKind for () {
    fn from_index(_: usize) -> Option<()> {
        Some(())
    }
}

/// What trees are made of: the arena, and the names and text that its items refer to.
#[derive(Clone)]
pub struct Store<'a> {
    pub arena: Arena<'a>,
    pub source: Source<'a>,
    pub node_names: Vec<&'a str>,
    pub leaf_names: Vec<&'a str>,
}

impl Store<'_> {
    /// Whether the indices in these trees mean the same to the grammar of `tables`.
    pub(crate) fn is_of(&self, tables: &Tables) -> bool {
        self.node_names == tables.nodes
            && self.leaf_names[kinds::NAMES.len()..] == *tables.recognisers
            && self.arena.constants == tables.constants
    }

    pub(crate) fn name(&self, item: Item) -> &str {
        match item.leaf_index() {
            Some(index) => self.leaf_names[index],
            None => self.node_names[usize::from(item.kind())],
        }
    }
}

/// The trees of one input: those that `*` took, in order, then those left on the stack.
#[derive(Clone)]
pub struct Forest<'a, K = ()> {
    pub(crate) store: Store<'a>,
    pub(crate) roots: Vec<Item>,
    pub(crate) kind: PhantomData<fn() -> K>,
}

impl<K> Forest<'_, K> {
    /// Each tree in turn.
    pub fn trees(&self) -> Branches<'_, K> {
        Branches::new(&self.store, &self.roots)
    }

    /// The last tree: the whole input's, in a grammar that builds just one.
    pub fn root(&self) -> Option<Tree<'_, K>> {
        self.trees().next_back()
    }
}

/// One S-expression on a line for each tree.
impl<K> Display for Forest<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.trees().try_for_each(|tree| writeln!(f, "{tree}"))
    }
}

impl<K> Debug for Forest<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.trees()).finish()
    }
}

/// A node or a leaf. It is a small handle, cheap to copy.
pub struct Tree<'t, K = ()> {
    pub(crate) store: &'t Store<'t>,
    pub(crate) item: Item,
    kind: PhantomData<fn() -> K>,
}

impl<K> Clone for Tree<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Tree<'_, K> {}

impl<'t, K> Tree<'t, K> {
    pub(crate) fn new(store: &'t Store<'t>, item: Item) -> Self {
        Tree { store, item, kind: PhantomData }
    }

    /// Which node this is; `None` for a leaf.
    pub fn kind(self) -> Option<K>
    where
        K: NodeKind,
    {
        if self.is_leaf() { None } else { K::from_index(usize::from(self.item.kind())) }
    }

    /// A node's name, or a leaf's recogniser, such as `.ID`. It is empty for a leaf that came
    /// from a string, and `#` for a label.
    pub fn name(self) -> &'t str {
        self.store.name(self.item)
    }

    /// Whether this is a leaf. A node with no branches is not.
    pub fn is_leaf(self) -> bool {
        !self.item.is_node()
    }

    /// A leaf's text, or all the input that a node covers.
    pub fn text(self) -> &'t str {
        if self.is_leaf() {
            self.store.arena.text(self.item)
        } else {
            self.store.source.text.get(self.span()).unwrap_or_default()
        }
    }

    /// The byte offsets in the input. A leaf's span is all that its test read, quotes included.
    pub fn span(self) -> Range<usize> {
        self.item.span()
    }

    /// The line where the tree begins, from 1.
    pub fn line(self) -> usize {
        self.store.source.position(self.span().start).line as usize
    }

    /// The column where the tree begins, from 1, in characters.
    pub fn column(self) -> usize {
        self.store.source.position(self.span().start).column as usize
    }

    /// The branches from left to right; none for a leaf.
    pub fn branches(self) -> Branches<'t, K> {
        Branches::new(self.store, self.store.arena.branches(self.item))
    }

    /// One branch. Rust counts from 0, so `branch(0)` is the grammar's `*1`.
    pub fn branch(self, index: usize) -> Option<Tree<'t, K>> {
        self.branches().nth(index)
    }

    /// Enters and leaves this tree and all below it, in source order, without recursion.
    pub fn walk(self) -> Walk<'t, K> {
        Walk { first: Some(self), open: Vec::new() }
    }
}

/// The S-expression of the tree: `(Add "1" (Neg "x"))`, with each leaf as a JSON string.
impl<K> Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut gap = "";
        for step in self.walk() {
            match step {
                Step::Enter(tree) if tree.is_leaf() => {
                    f.write_str(gap)?;
                    write_json_string(f, tree.text())?;
                }
                Step::Enter(tree) => write!(f, "{gap}({}", tree.name())?,
                Step::Leave(tree) if tree.is_leaf() => {}
                Step::Leave(_) => f.write_str(")")?,
            }
            gap = " ";
        }
        Ok(())
    }
}

impl<K> Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// An iterator over trees that stand side by side.
pub struct Branches<'t, K = ()> {
    store: &'t Store<'t>,
    items: std::slice::Iter<'t, Item>,
    kind: PhantomData<fn() -> K>,
}

impl<'t, K> Branches<'t, K> {
    pub(crate) fn new(store: &'t Store<'t>, items: &'t [Item]) -> Self {
        Branches { store, items: items.iter(), kind: PhantomData }
    }
}

impl<K> Clone for Branches<'_, K> {
    fn clone(&self) -> Self {
        Branches::new(self.store, self.items.as_slice())
    }
}

impl<'t, K> Iterator for Branches<'t, K> {
    type Item = Tree<'t, K>;

    fn next(&mut self) -> Option<Tree<'t, K>> {
        self.nth(0)
    }

    fn nth(&mut self, index: usize) -> Option<Tree<'t, K>> {
        self.items.nth(index).map(|&item| Tree::new(self.store, item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

impl<'t, K> DoubleEndedIterator for Branches<'t, K> {
    fn next_back(&mut self) -> Option<Tree<'t, K>> {
        self.items.next_back().map(|&item| Tree::new(self.store, item))
    }
}

impl<K> ExactSizeIterator for Branches<'_, K> {}

/// One step of a [`Walk`]. Every tree, leaves too, is entered once and left once.
#[derive(Clone, Copy, Debug)]
pub enum Step<'t, K = ()> {
    /// Before the tree's branches.
    Enter(Tree<'t, K>),
    /// After the tree's branches.
    Leave(Tree<'t, K>),
}

/// The iterator of [`Tree::walk`].
pub struct Walk<'t, K = ()> {
    first: Option<Tree<'t, K>>,
    /// The trees entered and not yet left, each with the index of its next branch.
    open: Vec<(Tree<'t, K>, usize)>,
}

impl<'t, K> Iterator for Walk<'t, K> {
    type Item = Step<'t, K>;

    fn next(&mut self) -> Option<Step<'t, K>> {
        let entered = self.first.take().or_else(|| {
            let (tree, next) = self.open.last_mut()?;
            *next += 1;
            tree.branch(*next - 1)
        });
        match entered {
            Some(tree) => {
                self.open.push((tree, 0));
                Some(Step::Enter(tree))
            }
            None => self.open.pop().map(|(tree, _)| Step::Leave(tree)),
        }
    }
}
