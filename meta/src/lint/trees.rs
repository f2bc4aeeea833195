//! Sets of trees. They form a tree grammar: a node's branches are sets again, so that a few
//! entries describe trees of any depth. Equal forms are stored once.

use super::Fuel;
use crate::ast::Span;
use std::collections::HashMap;
use std::rc::Rc;

/// Indexes [`Trees`].
pub type Set = usize;

pub const UNKNOWN: Set = 0;
pub const NOTHING: Set = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form<'a> {
    /// Trees that the analysis has lost sight of. Nothing is ever reported of them.
    Unknown,
    Label,
    /// The kind is the name of a recogniser, or empty.
    Leaf(&'a str, Spelling),
    Node(Node<'a>),
    /// No tree, but a pending name.
    Name(&'a str),
    Union(Vec<Set>),
    /// Some of a set, picked by a test that the analysis does not follow.
    Doubtful(Set),
    /// What one place in the grammar gives. It grows as more is found, and may hold itself.
    Source(Key),
}

/// Tells sources apart: a rule, the address of a part of it, and a number within that.
pub type Key = (usize, usize, usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Spelling {
    Exactly(String),
    /// More texts than patterns could list.
    Endless,
    Unknown,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node<'a> {
    pub name: &'a str,
    pub branches: Vec<Slot>,
    /// Where it is built.
    pub origin: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    pub set: Set,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    One,
    /// Any number, and none too.
    Many,
    /// The analysis has lost count.
    Lost,
}

pub const LOST: Slot = Slot { set: UNKNOWN, count: Count::Lost };

pub fn one(set: Set) -> Slot {
    Slot { set, count: Count::One }
}

struct Entry<'a> {
    form: Rc<Form<'a>>,
    /// Of a source: what it holds, and its place if it has one.
    parts: Vec<Set>,
    span: Option<Span>,
    members: [Option<Rc<[Set]>>; 2],
    /// The number of the last search that came by.
    visit: usize,
}

pub struct Trees<'a> {
    entries: Vec<Entry<'a>>,
    index: HashMap<Rc<Form<'a>>, Set>,
    visits: usize,
    /// The nodes that rules build, as they build them.
    pub built: Vec<Set>,
    pub fuel: Fuel,
    /// Past this many effects in one list, count is lost.
    pub most_effects: usize,
}

impl<'a> Trees<'a> {
    pub fn new() -> Trees<'a> {
        let (entries, index, built) = Default::default();
        let mut trees =
            Trees { entries, index, built, visits: 0, fuel: Fuel::default(), most_effects: 48 };
        for form in [Form::Unknown, Form::Union(Vec::new())] {
            trees.add(form);
        }
        trees
    }

    pub fn add(&mut self, form: Form<'a>) -> Set {
        self.fuel.burn(4);
        if let Some(&set) = self.index.get(&form) {
            return set;
        }
        let form = Rc::new(form);
        self.index.insert(form.clone(), self.entries.len());
        self.entries.push(Entry {
            form,
            parts: Vec::new(),
            span: None,
            members: [None, None],
            visit: 0,
        });
        self.entries.len() - 1
    }

    pub fn form(&self, set: Set) -> Rc<Form<'a>> {
        self.entries[set].form.clone()
    }

    pub fn node(&self, set: Set) -> Option<&Node<'a>> {
        match &*self.entries[set].form {
            Form::Node(node) => Some(node),
            _ => None,
        }
    }

    pub fn with_branches(&mut self, node: &Node<'a>, branches: Vec<Slot>) -> Set {
        self.fuel.burn(branches.len());
        self.add(Form::Node(Node { branches, ..*node }))
    }

    pub fn text(&mut self, text: &str) -> Set {
        self.add(Form::Leaf("", Spelling::Exactly(text.to_owned())))
    }

    /// The sets that a union joins. Any other set is its own one part.
    pub fn parts<'s>(&'s self, set: &'s Set) -> &'s [Set] {
        match &*self.entries[*set].form {
            Form::Union(parts) => parts,
            _ => std::slice::from_ref(set),
        }
    }

    pub fn union(&mut self, sets: &[Set]) -> Set {
        let mut parts = Vec::new();
        sets.iter().for_each(|set| parts.extend(self.parts(set)));
        self.fuel.burn(parts.len() / 8);
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.add(Form::Union(parts)) }
    }

    pub fn includes(&self, outer: Set, inner: Set) -> bool {
        let parts = self.parts(&outer);
        outer == inner || self.parts(&inner).iter().all(|part| parts.binary_search(part).is_ok())
    }

    pub fn doubtful(&mut self, set: Set) -> Set {
        match *self.form(set) {
            Form::Unknown | Form::Doubtful(_) => set,
            _ => self.add(Form::Doubtful(set)),
        }
    }

    /// The source `key`, which from now on holds `part` too.
    pub fn source(&mut self, key: Key, span: Option<Span>, part: Set) -> Set {
        let source = self.add(Form::Source(key));
        self.entries[source].span = span;
        self.feed(source, part);
        source
    }

    pub fn feed(&mut self, source: Set, part: Set) {
        let parts = &mut self.entries[source].parts;
        self.fuel.burn(parts.len() / 16);
        if !parts.contains(&part) {
            parts.push(part);
        }
    }

    /// The places of the outermost sources in `set`.
    pub fn places(&self, set: Set) -> Vec<Span> {
        match &*self.entries[set].form {
            Form::Union(parts) => parts.iter().flat_map(|&part| self.places(part)).collect(),
            Form::Doubtful(inner) => self.places(*inner),
            _ => self.entries[set].span.into_iter().collect(),
        }
    }

    /// The leaves and nodes that `set` is known to hold, and [`UNKNOWN`] for any others. No source
    /// that it holds may grow after this.
    pub fn members(&mut self, set: Set) -> Rc<[Set]> {
        self.flatten(set, false)
    }

    /// The same, with the doubtful ones too.
    pub fn possible_members(&mut self, set: Set) -> Rc<[Set]> {
        self.flatten(set, true)
    }

    fn flatten(&mut self, set: Set, with_doubtful: bool) -> Rc<[Set]> {
        if let Some(members) = &self.entries[set].members[usize::from(with_doubtful)] {
            self.fuel.burn(members.len());
            return members.clone();
        }
        self.visits += 1;
        let (mut members, mut pending) = (Vec::new(), vec![set]);
        while let Some(next) = pending.pop() {
            if !self.fuel.burn(1) {
                return Rc::new([UNKNOWN]);
            }
            let entry = &mut self.entries[next];
            if std::mem::replace(&mut entry.visit, self.visits) != self.visits {
                match &*entry.form {
                    Form::Union(parts) => pending.extend(parts.iter().rev()),
                    Form::Source(_) => pending.extend(entry.parts.iter().rev()),
                    Form::Doubtful(inner) if with_doubtful => pending.push(*inner),
                    Form::Doubtful(_) => pending.push(UNKNOWN),
                    _ => members.push(next),
                }
            }
        }
        self.entries[set].members[usize::from(with_doubtful)].insert(members.into()).clone()
    }

    /// A leaf, or a node without its branches, as a pattern.
    pub fn sketch(&self, member: Set) -> String {
        match &*self.entries[member].form {
            Form::Label => "#1".into(),
            Form::Leaf(_, Spelling::Exactly(text)) => format!("{text:?}"),
            Form::Leaf(kind, _) if !kind.is_empty() => (*kind).into(),
            Form::Node(node) if node.branches.is_empty() => format!("{}[]", node.name),
            Form::Node(node) => format!("{}[...]", node.name),
            _ => "-".into(),
        }
    }

    pub fn shapes_of(&mut self, name: &str) -> Vec<String> {
        self.fuel = Fuel::default();
        let mut shapes = Vec::new();
        for set in self.built.clone() {
            if let Some(node) = self.node(set).filter(|node| node.name == name).cloned() {
                let branches: Vec<_> =
                    node.branches.iter().map(|&slot| self.branch(slot)).collect();
                let shape = format!("{name}[{}]", branches.join(", "));
                if !shapes.contains(&shape) {
                    shapes.push(shape);
                }
            }
        }
        shapes
    }

    /// What a branch can be, if that is few enough things to list.
    pub fn branch(&mut self, slot: Slot) -> String {
        const MOST_LISTED: usize = 4;
        let mut sketches = Vec::new();
        for &member in self.possible_members(slot.set).iter() {
            let sketch = self.sketch(member);
            if sketches.len() <= MOST_LISTED && !sketches.contains(&sketch) {
                sketches.push(sketch);
            }
        }
        let is_listed =
            (1..=MOST_LISTED).contains(&sketches.len()) && sketches.iter().all(|one| one != "-");
        match (slot.count, is_listed, sketches.join(" / ")) {
            (Count::One, false, _) => "-".into(),
            (_, false, _) => "...".into(),
            (Count::One, true, list) => list,
            (_, true, list) if sketches.len() == 1 => format!("{list} ..."),
            (_, true, list) => format!("( {list} ) ..."),
        }
    }
}
