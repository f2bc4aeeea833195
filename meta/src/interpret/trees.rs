//! The trees that code rules look at and make, and the checks of their patterns.

use super::code::{Frame, with_label};
use super::{Compiler, closure};
use crate::plan::{Condition, Tree};
use treemeta_runtime::engine::{Item, Machine, Stop};

/// Most trees are a step or two from the rule's node, and are fetched without a call.
pub enum TreeFn {
    Path(Path),
    Element(usize),
    Shared { kind: u16, parent: Path, first: usize, count: u16 },
    Other(closure!(Frame => Item)),
}

impl TreeFn {
    #[inline(always)]
    pub fn get(&self, m: &mut Machine, frame: &Frame) -> Result<Item, Stop> {
        match self {
            TreeFn::Path(path) => Ok(path.from(m, frame.node)),
            TreeFn::Element(local) => Ok(frame.locals[*local].get()),
            TreeFn::Shared { kind, parent, first, count } => {
                Ok(frame.node.sharing(*kind, parent.from(m, frame.node), *first, *count))
            }
            TreeFn::Other(make) => make(m, frame),
        }
    }
}

/// Branches that are known to be there.
pub enum Path {
    Own,
    Branch(usize),
    Deeper(Box<[usize]>),
}

impl Path {
    fn of(mut tree: &Tree) -> Option<Path> {
        let mut indices = Vec::new();
        while let Tree::Branch(parent, index) = tree {
            indices.push(*index);
            tree = parent;
        }
        indices.reverse();
        (*tree == Tree::Node).then(|| match indices[..] {
            [] => Path::Own,
            [index] => Path::Branch(index),
            _ => Path::Deeper(indices.into()),
        })
    }

    pub fn in_pattern(tree: &Tree) -> Path {
        Path::of(tree).expect("a pattern looks only at branches of its node")
    }

    #[inline(always)]
    pub fn from(&self, m: &Machine, node: Item) -> Item {
        match self {
            Path::Own => node,
            Path::Branch(index) => m.branch(node, *index),
            Path::Deeper(indices) => {
                indices.iter().fold(node, |item, &index| m.branch(item, index))
            }
        }
    }
}

/// One condition of a pattern.
pub enum Check {
    Kind(Path, u16),
    Shape(Path, u16, u16),
    Other(CheckFn),
}

type CheckFn = Box<dyn Fn(&Machine, Item) -> bool + Send + Sync>;

impl Check {
    pub fn new(condition: &Condition) -> Check {
        fn on(
            tree: &Tree,
            holds: impl Fn(&Machine, Item) -> bool + Send + Sync + 'static,
        ) -> Check {
            let path = Path::in_pattern(tree);
            Check::Other(Box::new(move |m, node| holds(m, path.from(m, node))))
        }
        match condition.clone() {
            Condition::Kind(tree, kind) => Check::Kind(Path::in_pattern(&tree), kind),
            Condition::Shape(tree, kind, count) => {
                Check::Shape(Path::in_pattern(&tree), kind, count)
            }
            Condition::Count { tree, count, or_more: true } => {
                on(&tree, move |m, item| m.count(item) >= count)
            }
            Condition::Count { tree, count, .. } => {
                on(&tree, move |m, item| m.count(item) == count)
            }
            Condition::Character(tree, kind) => {
                on(&tree, move |m, item| m.is_character(item, kind))
            }
            Condition::Text(tree, text) => on(&tree, move |m, item| m.has_text(item, &text)),
            Condition::Leads(path) => on(&Tree::Node, move |m, node| m.leads(node, &path)),
            Condition::Equal(left, right) => {
                let (left, right) = (Path::in_pattern(&left), Path::in_pattern(&right));
                on(&Tree::Node, move |m, node| m.equal(left.from(m, node), right.from(m, node)))
            }
        }
    }

    #[inline(always)]
    pub fn holds(&self, m: &Machine, node: Item) -> bool {
        match self {
            Check::Kind(path, kind) => path.from(m, node).kind() == *kind,
            Check::Shape(path, kind, count) => path.from(m, node).is(*kind, *count),
            Check::Other(holds) => holds(m, node),
        }
    }
}

impl Compiler {
    pub(super) fn tree(&mut self, tree: &Tree) -> TreeFn {
        if let Some(path) = Path::of(tree) {
            return TreeFn::Path(path);
        }
        match *tree {
            Tree::Element(local) => return TreeFn::Element(local),
            Tree::Shared { kind, ref parent, first, count } => {
                return TreeFn::Shared { kind, parent: Path::in_pattern(parent), first, count };
            }
            _ => {}
        }
        TreeFn::Other(match self.nested(|this| this.other_tree(tree)) {
            (tree, true) => Box::new(move |m, f| m.with_stack(|m| tree(m, f))),
            (tree, false) => tree,
        })
    }

    fn other_tree(&mut self, tree: &Tree) -> closure!(Frame => Item) {
        match *tree {
            Tree::Node | Tree::Element(_) | Tree::Shared { .. } => {
                let tree = self.tree(tree);
                Box::new(move |m, f| tree.get(m, f))
            }
            Tree::LastToken => Box::new(|m, _| Ok(m.last_token())),
            Tree::Constant(constant) => Box::new(move |_, f| Ok(f.node.constant(constant))),
            Tree::Label(local) => {
                Box::new(move |m, f| Ok(with_label(f, local, |label| m.label(label, f.node))))
            }
            Tree::Entries { table, all, entry } => {
                Box::new(move |m, f| Ok(m.all_entries(table, (all, entry), f.node)))
            }
            Tree::Branch(ref parent, index) => {
                let parent = self.tree(parent);
                Box::new(move |m, f| parent.get(m, f).map(|parent| m.branch(parent, index)))
            }
            Tree::Path { ref tree, index, site } => {
                let tree = self.tree(tree);
                Box::new(move |m, f| tree.get(m, f).and_then(|item| m.path(item, index, site)))
            }
            Tree::Entry { table, ref key, default: Some(ref default), site } => {
                let (key, default) = (self.tree(key), self.tree(default));
                Box::new(move |m, f| {
                    let key = key.get(m, f)?;
                    m.find_entry(table, key, site)?.map_or_else(|| default.get(m, f), Ok)
                })
            }
            Tree::Entry { table, ref key, default: None, site } => {
                let key = self.tree(key);
                Box::new(move |m, f| key.get(m, f).and_then(|key| m.entry(table, key, site)))
            }
            Tree::Number(ref integer) => {
                let integer = self.integer(integer);
                Box::new(move |m, f| integer(m, f).map(|value| m.number(value, f.node)))
            }
            Tree::Captured { ref output, site } => {
                let output = self.output(output);
                Box::new(move |m, f| m.captured(f.node, site, |m| output(m, f)))
            }
            Tree::Made { kind, ref branches, ref rest } => {
                let branches: Vec<_> = branches.iter().map(|branch| self.tree(branch)).collect();
                let rest = rest
                    .as_ref()
                    .map(|rest| (Path::in_pattern(&rest.parent), rest.first, rest.site));
                Box::new(move |m, f| {
                    let (mut few, mut many) = ([Item::UNSET; 6], Vec::new());
                    let items = few.get_mut(..branches.len()).unwrap_or_else(|| {
                        many.resize(branches.len(), Item::UNSET);
                        &mut many
                    });
                    for (item, branch) in items.iter_mut().zip(&branches) {
                        *item = branch.get(m, f)?;
                    }
                    let Some((parent, first, site)) = &rest else {
                        return Ok(m.make(kind, f.node, items));
                    };
                    m.make_with_rest(kind, f.node, items, (parent.from(m, f.node), *first), *site)
                })
            }
        }
    }
}
