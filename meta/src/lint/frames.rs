//! What the paths of an output lead to, as sets of trees.

use super::fitting::unroll;
use super::parts::{self, Part};
use super::spellings;
use super::trees::*;
use crate::ast::*;
use crate::lower::fixed;
use std::rc::Rc;

/// The way to a tree: an index of [`Frame::roots`], and then indices of branches.
pub type Route = Vec<usize>;

/// The trees that an output sees.
#[derive(Clone, Default)]
pub struct Frame<'a> {
    /// The rule's node, and then the branch of the moment of each enclosing `$( … )`.
    pub roots: Vec<(&'a str, Set)>,
    names: Rc<Names<'a>>,
}

/// What the patterns of a clause say of its node.
#[derive(Default)]
pub struct Names<'a> {
    branches: Vec<(&'a str, Route)>,
    /// The route of each `*name...` leads to its first branch.
    lists: Vec<(&'a str, Route)>,
    /// Branches that the patterns compare with one another.
    pub compared: Vec<Route>,
}

impl<'a> Names<'a> {
    pub fn of(patterns: &'a [Pattern<'a>]) -> Rc<Names<'a>> {
        /// Names further down are left unknown, so that routes stay short.
        const DEEPEST: usize = 32;
        let mut names = Names::default();
        let mut pending = vec![(patterns, vec![0])];
        while let Some((patterns, parent)) = pending.pop() {
            for (index, mut pattern) in patterns.iter().enumerate() {
                let route = [&parent[..], &[index]].concat();
                while let PatternKind::Named(name, inner) = pattern.kind {
                    match find(&names.branches, name.text) {
                        Some(first) => names.compared.extend([first, route.clone()]),
                        None => names.branches.push((name.text, route.clone())),
                    }
                    let Some(inner) = inner else { break };
                    pattern = inner;
                }
                match &pattern.kind {
                    PatternKind::Node(_, inner) if route.len() < DEEPEST => {
                        pending.push((inner, route))
                    }
                    PatternKind::Remaining(Some(name)) if index == fixed(patterns).0.len() => {
                        names.lists.push((name.text, route))
                    }
                    PatternKind::Equal(path) => names
                        .compared
                        .extend(Frame::default().route(path).into_iter().chain([route])),
                    _ => {}
                }
            }
        }
        Rc::new(names)
    }
}

fn find(routes: &[(&str, Route)], name: &str) -> Option<Route> {
    routes.iter().find(|known| known.0 == name).map(|known| known.1.clone())
}

impl<'a> Frame<'a> {
    pub fn new(node: Set, names: &Rc<Names<'a>>) -> Frame<'a> {
        Frame { roots: vec![("", node)], names: names.clone() }
    }

    pub fn node(&self) -> Set {
        self.roots[0].1
    }

    /// Where a path leads. For `*name...` it is the node that holds those branches.
    pub fn route(&self, path: &Value) -> Option<Route> {
        match path.kind {
            ValueKind::Numbered(Number { value: 0, .. }) => Some(vec![0]),
            ValueKind::Numbered(number) => Some(vec![0, number.value - 1]),
            ValueKind::Named(name) => {
                match self.roots.iter().position(|root| root.0 == name.text) {
                    Some(root) => Some(vec![root]),
                    None => find(&self.names.branches, name.text),
                }
            }
            ValueKind::Branch(parent, number) => {
                let mut route = self.route(parent)?;
                route.push(number.value.checked_sub(1)?);
                Some(route)
            }
            ValueKind::Spread(&Value { kind: ValueKind::Named(name), .. }) => {
                let mut route = find(&self.names.lists, name.text)?;
                route.pop();
                Some(route)
            }
            _ => None,
        }
    }

    /// The `*name...` that a `$( … )` with these items goes over.
    pub fn list_in(&self, items: Output<'a>) -> Option<&'a str> {
        let mut pending = vec![Part::Output(items)];
        while let Some(part) = pending.pop() {
            match part {
                Part::Item(OutputItem { kind: OutputKind::Each { separator, .. }, .. }) => {
                    pending.extend(separator.map(Part::Output));
                    continue;
                }
                Part::Value(value) if !matches!(value.kind, ValueKind::Spread(_)) => {
                    if let ValueKind::Named(name) = parts::root(value).kind
                        && find(&self.names.lists, name.text).is_some()
                        && self.roots.iter().all(|root| root.0 != name.text)
                    {
                        return Some(name.text);
                    }
                }
                _ => {}
            }
            pending.extend(part.children());
        }
        None
    }
}

impl<'a> Trees<'a> {
    /// Branch `index` of the trees in `set`, and one of them that has no such branch.
    pub fn branches_at(&mut self, set: Set, index: usize) -> (Set, Option<Set>) {
        let (mut branches, mut lacking) = (Vec::new(), None);
        for &member in self.members(set).iter() {
            match &*self.form(member) {
                Form::Node(node) if index < 64 && !node.branches.contains(&LOST) => {
                    for row in unroll(&node.branches, index + 1) {
                        match row.get(index) {
                            Some(slot) => branches.push(slot.set),
                            None => _ = lacking.get_or_insert(self.with_branches(node, row)),
                        }
                    }
                }
                Form::Node(_) | Form::Unknown => branches.push(UNKNOWN),
                _ => _ = lacking.get_or_insert(member),
            }
        }
        (self.union(&branches), lacking)
    }

    pub fn get(&mut self, frame: &Frame, route: &[usize]) -> Set {
        let root = frame.roots[route[0]].1;
        route[1..].iter().fold(root, |set, &index| self.branches_at(set, index).0)
    }

    /// Narrows what `route` leads to. A tree on the way that is not one single shape becomes
    /// unknown instead.
    pub fn put(&mut self, frame: &mut Frame, route: &[usize], new: Set) {
        let root = &mut frame.roots[route[0]].1;
        *root = self.replaced(*root, &route[1..], new);
    }

    fn replaced(&mut self, set: Set, route: &[usize], new: Set) -> Set {
        let Some((&index, further)) = route.split_first() else { return new };
        let [member] = self.members(set)[..] else { return UNKNOWN };
        let Some(mut node) = self.node(member).cloned() else { return UNKNOWN };
        match node.branches.get(..=index) {
            Some(leading) if leading.iter().all(|slot| slot.count == Count::One) => {
                node.branches[index].set = self.replaced(leading[index].set, further, new);
                self.add(Form::Node(node))
            }
            _ => UNKNOWN,
        }
    }

    /// Makes unknown what `paths` lead to.
    pub fn forget(&mut self, frame: &mut Frame, paths: &[&Value]) {
        for route in paths.iter().filter_map(|path| frame.route(path)).collect::<Vec<_>>() {
            self.put(frame, &route, UNKNOWN);
        }
    }

    /// The branches that `*name...` stands for.
    pub fn list(&mut self, frame: &Frame, name: &str) -> Vec<Slot> {
        let route = find(&frame.names.lists, name).unwrap_or_default();
        let Some((&first, parent)) = route.split_last() else { return vec![LOST] };
        let parent = self.get(frame, parent);
        let known = self.node(parent).filter(|node| !node.branches.contains(&LOST));
        known.and_then(|node| node.branches.get(first..)).unwrap_or(&[LOST]).to_vec()
    }

    pub fn value(&mut self, frame: &Frame, value: &Value<'a>) -> Set {
        match (frame.route(value), value.kind) {
            (Some(route), _) => self.get(frame, &route),
            (None, ValueKind::Call(name, arguments)) => {
                self.make(frame, (name.text, value.span), arguments)
            }
            _ => spellings::made(value, self),
        }
    }

    /// A new node. Arguments that depend on one another become unknown, since as separate sets
    /// they would pair up in ways that cannot happen.
    pub fn make(
        &mut self,
        frame: &Frame,
        (name, origin): (&'a str, Span),
        arguments: &[Value<'a>],
    ) -> Set {
        let routes: Vec<_> = arguments.iter().map(|value| frame.route(value)).collect();
        let mut branches = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            if let ValueKind::Spread(&Value { kind: ValueKind::Named(list), .. }) = argument.kind {
                branches.extend(self.list(frame, list.text));
                continue;
            }
            let mut set = self.value(frame, argument);
            for (other, route) in routes.iter().enumerate().filter(|other| other.0 != index) {
                if let (Some(own), Some(route), true) = (&routes[index], route, self.fuel.burn(1))
                    && !matches!(arguments[other].kind, ValueKind::Spread(_))
                    && self.are_tied(frame, own, route)
                {
                    set = UNKNOWN;
                }
            }
            branches.push(one(set));
        }
        let node = Node { name, branches: Vec::new(), origin };
        self.with_branches(&node, branches)
    }

    /// Whether two routes pass through the same tree, and that can be of several shapes.
    fn are_tied(&mut self, frame: &Frame, left: &[usize], right: &[usize]) -> bool {
        let shared = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        let is_nested = shared == left.len().min(right.len());
        (1..=shared).any(|length| {
            let set = self.get(frame, &left[..length]);
            match self.members(set)[..] {
                [only] => is_nested && length == shared && self.node(only).is_some(),
                _ => true,
            }
        })
    }
}
