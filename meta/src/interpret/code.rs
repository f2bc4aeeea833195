//! Code rules as closures.

use super::{Compiler, Session, closure};
use crate::plan::{
    self, Action, CodeBody, CodeRule, Condition, Local, Output, OutputWrapper, Relation, Tree,
};
use std::cell::Cell;
use treemeta_runtime::engine::{Item, Machine, Outcome, Room, Rules, Stop};

/// What generated code keeps in a rule's parameters and local variables.
pub struct Frame<'f> {
    session: &'f Session<'f>,
    /// For the rules that this one calls.
    room: Room,
    pub node: Item,
    locals: &'f [Cell<Item>],
}

type OutputFn = closure!(Frame => bool);
type ConditionFn = Box<dyn Fn(&Machine, Item) -> bool + Send + Sync>;

/// Most trees are a step or two from the rule's node, and are fetched without a call.
pub enum TreeFn {
    Path(Path),
    Element(usize),
    Other(closure!(Frame => Item)),
}

/// Branches that are known to be there.
pub struct Path(Box<[usize]>);

impl Path {
    fn of(tree: &Tree) -> Option<Path> {
        let mut indices = Vec::new();
        let mut tree = tree;
        while let Tree::Branch(parent, index) = tree {
            indices.push(*index);
            tree = parent;
        }
        indices.reverse();
        (*tree == Tree::Node).then(|| Path(indices.into()))
    }

    fn in_pattern(tree: &Tree) -> Path {
        Path::of(tree).expect("a pattern looks only at branches of its node")
    }

    #[inline(always)]
    fn from(&self, m: &Machine, node: Item) -> Item {
        self.0.iter().fold(node, |item, &index| m.branch(item, index))
    }
}

impl TreeFn {
    #[inline(always)]
    pub fn get(&self, m: &mut Machine, frame: &Frame) -> Result<Item, Stop> {
        match self {
            TreeFn::Path(path) => Ok(path.from(m, frame.node)),
            TreeFn::Element(local) => Ok(frame.locals[*local].get()),
            TreeFn::Other(make) => make(m, frame),
        }
    }
}

pub struct Clause {
    conditions: Vec<ConditionFn>,
    /// For each local, the branch that gives its first value.
    locals: Vec<Option<Path>>,
    output: Vec<OutputFn>,
}

impl Clause {
    #[inline(always)]
    pub fn run(&self, m: &mut Machine, session: &Session, node: Item, room: Room) -> Outcome {
        if self.locals.is_empty() {
            return all(&self.output, m, &Frame { session, room, node, locals: &[] });
        }
        self.run_with_locals(m, session, node, room)
    }

    #[inline(never)]
    fn run_with_locals(
        &self,
        m: &mut Machine,
        session: &Session,
        node: Item,
        room: Room,
    ) -> Outcome {
        let (few, many);
        let locals: &[Cell<Item>] = if self.locals.len() <= 2 {
            few = [const { Cell::new(Item::UNSET) }; 2];
            &few
        } else {
            many = vec![Cell::new(Item::UNSET); self.locals.len()];
            &many
        };
        for (local, passed) in locals.iter().zip(&self.locals) {
            passed.iter().for_each(|path| local.set(path.from(m, node)));
        }
        all(&self.output, m, &Frame { session, room, node, locals })
    }
}

enum Body {
    Clauses(Vec<Clause>),
    Symbol(Clause),
    Extern(usize),
}

pub struct Rule {
    body: Body,
    site: usize,
    is_guarded: bool,
    point: Option<usize>,
}

impl Rule {
    pub fn run(&self, m: &mut Machine, session: &Session, node: Item, room: Room) -> Outcome {
        match &self.body {
            Body::Clauses(clauses)
                if self.point.is_none() && !(self.is_guarded && m.is_cramped(room)) =>
            {
                choose(clauses, m, session, node, room - 1)
            }
            _ => self.run_slowly(m, session, node, room),
        }
    }

    #[inline(never)]
    fn run_slowly(&self, m: &mut Machine, session: &Session, node: Item, room: Room) -> Outcome {
        if self.is_guarded && m.is_cramped(room) {
            return m.deeper(room, self.site, Some(node), &|m| self.run(m, session, node, room));
        }
        let run = |m: &mut Machine| match &self.body {
            Body::Clauses(clauses) => choose(clauses, m, session, node, room - 1),
            Body::Symbol(clause) => {
                m.each_symbol(node, &|m, node| clause.run(m, session, node, room - 1))
            }
            Body::Extern(index) => m.call_host(*index, node, self.site),
        };
        match self.point {
            Some(point) => session.observe(point, m, Some(node), run),
            None => run(m),
        }
    }
}

#[inline(always)]
fn choose(
    clauses: &[Clause],
    m: &mut Machine,
    session: &Session,
    node: Item,
    room: Room,
) -> Outcome {
    match clauses.iter().find(|clause| clause.conditions.iter().all(|holds| holds(m, node))) {
        Some(clause) => clause.run(m, session, node, room),
        None => m.unfit(node),
    }
}

#[inline(always)]
fn all(parts: &[OutputFn], m: &mut Machine, frame: &Frame) -> Outcome {
    for part in parts {
        if !part(m, frame)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// An action as an output that is always true.
fn act(
    action: impl Fn(&mut Machine, &Frame) -> Result<(), Stop> + Send + Sync + 'static,
) -> OutputFn {
    Box::new(move |m, f| action(m, f).map(|()| true))
}

/// The same for an action that takes a tree and cannot fail.
fn act_on(tree: TreeFn, action: impl Fn(&mut Machine, Item) + Send + Sync + 'static) -> OutputFn {
    act(move |m, f| tree.get(m, f).map(|item| action(m, item)))
}

fn with_label<R>(frame: &Frame, local: usize, work: impl FnOnce(&mut Item) -> R) -> R {
    let mut label = frame.locals[local].get();
    let result = work(&mut label);
    frame.locals[local].set(label);
    result
}

impl Compiler {
    pub(super) fn code_rule(&mut self, rule: &CodeRule) -> Rule {
        let body = match &rule.body {
            CodeBody::Clauses(clauses) => {
                Body::Clauses(clauses.iter().map(|clause| self.clause(clause)).collect())
            }
            CodeBody::Symbol(clause) => Body::Symbol(self.clause(clause)),
            CodeBody::Extern(index) => Body::Extern(*index),
        };
        Rule { body, site: rule.site, is_guarded: rule.is_guarded, point: rule.point }
    }

    pub(super) fn clause(&mut self, clause: &plan::Clause) -> Clause {
        let local = |local: &Local| match local {
            Local::Label(passed) => passed.as_ref().map(Path::in_pattern),
            Local::Element => None,
        };
        Clause {
            conditions: clause.conditions.iter().map(condition).collect(),
            locals: clause.locals.iter().map(local).collect(),
            output: self.output_parts(&clause.output),
        }
    }

    fn output_parts(&mut self, output: &Output) -> Vec<OutputFn> {
        match output {
            Output::All(outputs) => {
                outputs.iter().flat_map(|output| self.output_parts(output)).collect()
            }
            Output::Actions(actions) => self.actions(actions),
            _ => vec![self.output(output)],
        }
    }

    fn output(&mut self, output: &Output) -> OutputFn {
        match self.nested(|this| this.bare_output(output)) {
            (output, true) => Box::new(move |m, f| m.with_stack(|m| output(m, f))),
            (output, false) => output,
        }
    }

    fn bare_output(&mut self, output: &Output) -> OutputFn {
        match *output {
            Output::True => Box::new(|_, _| Ok(true)),
            Output::All(_) | Output::Actions(_) => {
                let parts = self.output_parts(output);
                Box::new(move |m, f| all(&parts, m, f))
            }
            Output::Any(ref outputs) => {
                let outputs: Vec<_> = outputs.iter().map(|output| self.output(output)).collect();
                Box::new(move |m, f| {
                    outputs
                        .iter()
                        .map(|output| output(m, f))
                        .find(|truth| *truth != Ok(false))
                        .unwrap_or(Ok(false))
                })
            }
            Output::Write { ref tree, site } => {
                let tree = self.tree(tree);
                Box::new(move |m, f| {
                    let item = tree.get(m, f)?;
                    f.session.write(m, item, site, f.room)
                })
            }
            Output::Call { rule, ref node } => {
                let node = self.tree(node);
                Box::new(move |m, f| {
                    let node = node.get(m, f)?;
                    f.session.program.code[rule].run(m, f.session, node, f.room)
                })
            }
            Output::Relation(relation, ref left, ref right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                let holds = match relation {
                    Relation::Equal => i64::eq,
                    Relation::Unequal => i64::ne,
                    Relation::Less => i64::lt,
                    Relation::AtMost => i64::le,
                    Relation::Greater => i64::gt,
                    Relation::AtLeast => i64::ge,
                };
                Box::new(move |m, f| {
                    let truth = holds(&left(m, f)?, &right(m, f)?);
                    Ok(m.holds(truth))
                })
            }
            Output::Wrapped(wrapper, ref output) => self.wrapped_output(wrapper, output),
        }
    }

    fn wrapped_output(&mut self, wrapper: OutputWrapper, output: &Output) -> OutputFn {
        let output = self.output(output);
        match wrapper {
            OutputWrapper::Scratch => Box::new(move |m, f| m.with_scratch(|m| output(m, f))),
            OutputWrapper::Indent { site } => {
                Box::new(move |m, f| m.indented(f.node, site, |m| output(m, f)))
            }
            OutputWrapper::Silent => Box::new(move |m, f| m.silently(|m| output(m, f))),
            OutputWrapper::Preserve(variable) => {
                Box::new(move |m, f| m.preserving(variable, |m| output(m, f)))
            }
            OutputWrapper::Observe(point) => {
                Box::new(move |m, f| f.session.observe(point, m, Some(f.node), |m| output(m, f)))
            }
        }
    }

    fn actions(&mut self, actions: &[Action]) -> Vec<OutputFn> {
        actions.iter().map(|action| self.action(action)).collect()
    }

    fn action(&mut self, action: &Action) -> OutputFn {
        match *action {
            Action::Text(ref text) => text_action(text.clone()),
            Action::Leaf(ref tree) => act_on(self.tree(tree), |m, leaf| m.out_leaf(leaf)),
            Action::Source(ref tree) => act_on(self.tree(tree), |m, item| m.out_source(item)),
            Action::Push(ref tree) => act_on(self.tree(tree), |m, item| m.push(item)),
            Action::File => act_on(self.tree(&Tree::Node), |m, _| m.out_file_name()),
            Action::Label(local) => act(move |m, f| {
                with_label(f, local, |label| m.out_label(label));
                Ok(())
            }),
            Action::Run(ref output) => self.output(output),
            Action::Must { ref output, site, is_repeated } => {
                let output = self.output(output);
                Box::new(move |m, f| match output(m, f) {
                    Ok(false) if is_repeated => Err(m.repeated_item_false(f.node, site)),
                    Ok(false) => Err(m.later_item_false(f.node, site)),
                    outcome => outcome,
                })
            }
            Action::Evaluate(ref integer) => {
                let integer = self.integer(integer);
                act(move |m, f| integer(m, f).map(drop))
            }
            Action::Each { ref rest, local, ref items, ref separator } => {
                let (parent, first) = (Path::in_pattern(&rest.parent), rest.first);
                let (items, separator) = (self.actions(items), self.actions(separator));
                act(move |m, f| {
                    let parent = parent.from(m, f.node);
                    for index in first..m.count(parent) {
                        if index > first {
                            all(&separator, m, f)?;
                        }
                        f.locals[local].set(m.branch(parent, index));
                        all(&items, m, f)?;
                    }
                    Ok(())
                })
            }
            Action::Styled { style, ref tree, site } => {
                let tree = self.tree(tree);
                act(move |m, f| tree.get(m, f).and_then(|leaf| m.out_styled(style, leaf, site)))
            }
            Action::Character { ref code, site } => {
                let code = self.tree(code);
                act(move |m, f| code.get(m, f).and_then(|code| m.out_character(code, site)))
            }
            Action::Report { is_error, ref place, ref message, site } => {
                let (place, message) = (self.tree(place), self.tree(message));
                act(move |m, f| {
                    let (place, message) = (place.get(m, f)?, message.get(m, f)?);
                    if is_error {
                        m.error(place, message, site)
                    } else {
                        m.warning(place, message, site)
                    }
                })
            }
        }
    }

    pub(super) fn tree(&mut self, tree: &Tree) -> TreeFn {
        if let Some(path) = Path::of(tree) {
            return TreeFn::Path(path);
        }
        if let Tree::Element(local) = *tree {
            return TreeFn::Element(local);
        }
        TreeFn::Other(match self.nested(|this| this.other_tree(tree)) {
            (tree, true) => Box::new(move |m, f| m.with_stack(|m| tree(m, f))),
            (tree, false) => tree,
        })
    }

    fn other_tree(&mut self, tree: &Tree) -> closure!(Frame => Item) {
        match *tree {
            Tree::Node => Box::new(|_, f| Ok(f.node)),
            Tree::Element(local) => Box::new(move |_, f| Ok(f.locals[local].get())),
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
            Tree::Entry { table, ref key, site } => {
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
            Tree::Shared { kind, ref parent, first, count } => {
                let parent = Path::in_pattern(parent);
                Box::new(move |m, f| Ok(f.node.sharing(kind, parent.from(m, f.node), first, count)))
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

fn text_action(text: String) -> OutputFn {
    let mut block = [0; 32];
    let Some(start) = block.get_mut(..text.len()) else {
        return Box::new(move |m, _| {
            m.out(&text);
            Ok(true)
        });
    };
    start.copy_from_slice(text.as_bytes());
    let length = text.len();
    Box::new(move |m, _| {
        m.out_block(&block, length);
        Ok(true)
    })
}

fn condition(condition: &Condition) -> ConditionFn {
    fn on(
        tree: &Tree,
        holds: impl Fn(&Machine, Item) -> bool + Send + Sync + 'static,
    ) -> ConditionFn {
        let path = Path::in_pattern(tree);
        Box::new(move |m, node| holds(m, path.from(m, node)))
    }
    match condition.clone() {
        Condition::Count { tree, count, or_more: true } => {
            on(&tree, move |m, item| m.count(item) >= count)
        }
        Condition::Count { tree, count, .. } => on(&tree, move |m, item| m.count(item) == count),
        Condition::Kind(tree, kind) => on(&tree, move |_, item| item.kind() == kind),
        Condition::Shape(tree, kind, count) => on(&tree, move |_, item| item.is(kind, count)),
        Condition::Character(tree, kind) => on(&tree, move |m, item| m.is_character(item, kind)),
        Condition::Text(tree, text) => on(&tree, move |m, item| m.has_text(item, &text)),
        Condition::Leads(path) => Box::new(move |m, node| m.leads(node, &path)),
        Condition::Equal(left, right) => {
            let (left, right) = (Path::in_pattern(&left), Path::in_pattern(&right));
            Box::new(move |m, node| m.equal(left.from(m, node), right.from(m, node)))
        }
    }
}
