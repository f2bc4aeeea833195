//! Code rules as closures.

use super::trees::{Check, Path, TreeFn};
use super::{Compiler, Session, closure};
use crate::plan::{self, Action, CodeBody, CodeRule, Local, Output, OutputWrapper, Relation, Tree};
use std::cell::Cell;
use treemeta_runtime::engine::{Item, Machine, Outcome, Room, Rules, Stop, release};

/// What generated code keeps in a rule's parameters and local variables.
pub struct Frame<'f> {
    session: &'f Session<'f>,
    /// For the rules that this one calls.
    room: Room,
    pub node: Item,
    pub locals: &'f [Cell<Item>],
}

type OutputFn = closure!(Frame => bool);

pub struct Clause {
    conditions: Vec<Check>,
    /// For each local, the branch that gives its first value.
    locals: Vec<Option<Path>>,
    output: Vec<Part>,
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
    'clauses: for clause in clauses {
        for check in &clause.conditions {
            if !check.holds(m, node) {
                continue 'clauses;
            }
        }
        return clause.run(m, session, node, room);
    }
    m.unfit(node)
}

/// One item of an output. The commonest ones run without a call of their own.
struct Part {
    work: Work,
    /// If it must be true: its site, and whether it is in a `$( … )`.
    must: Option<(usize, bool)>,
}

enum Work {
    /// A short text, padded to a block.
    Text {
        block: [u8; 32],
        length: usize,
        is_in_line: bool,
    },
    Leaf(TreeFn),
    Write(TreeFn, usize),
    Call(TreeFn, usize),
    Other(OutputFn),
}

#[inline(always)]
fn all(parts: &[Part], m: &mut Machine, f: &Frame) -> Outcome {
    for part in parts {
        let is_true = match &part.work {
            Work::Text { block, length, is_in_line } => {
                m.out_block(block, *length, *is_in_line);
                continue;
            }
            Work::Leaf(tree) => {
                let leaf = tree.get(m, f)?;
                m.out_leaf(leaf);
                continue;
            }
            Work::Write(tree, site) => {
                let item = tree.get(m, f)?;
                f.session.write(m, item, *site, f.room)?
            }
            Work::Call(node, rule) => {
                let node = node.get(m, f)?;
                f.session.program.code[*rule].run(m, f.session, node, f.room)?
            }
            Work::Other(output) => output(m, f)?,
        };
        if !is_true {
            return match part.must {
                None => Ok(false),
                Some((site, false)) => Err(m.later_item_false(f.node, site)),
                Some((site, true)) => Err(m.repeated_item_false(f.node, site)),
            };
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

pub fn with_label<R>(frame: &Frame, local: usize, work: impl FnOnce(&mut Item) -> R) -> R {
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
            conditions: clause.conditions.iter().map(Check::new).collect(),
            locals: clause.locals.iter().map(local).collect(),
            output: self.output_parts(&clause.output),
        }
    }

    fn output_parts(&mut self, output: &Output) -> Vec<Part> {
        match output {
            Output::True => Vec::new(),
            Output::All(outputs) => {
                outputs.iter().flat_map(|output| self.output_parts(output)).collect()
            }
            Output::Actions(actions) => self.actions(actions),
            _ => vec![Part { work: self.work(output), must: None }],
        }
    }

    fn work(&mut self, output: &Output) -> Work {
        match output {
            Output::Write { tree, site } => Work::Write(self.tree(tree), *site),
            Output::Call { rule, node } => Work::Call(self.tree(node), *rule),
            _ => Work::Other(self.output(output)),
        }
    }

    pub(super) fn output(&mut self, output: &Output) -> OutputFn {
        match self.nested(|this| this.bare_output(output)) {
            (output, true) => Box::new(move |m, f| m.with_stack(|m| output(m, f))),
            (output, false) => output,
        }
    }

    fn bare_output(&mut self, output: &Output) -> OutputFn {
        match *output {
            Output::True
            | Output::All(_)
            | Output::Actions(_)
            | Output::Write { .. }
            | Output::Call { .. } => {
                let parts = self.output_parts(output);
                Box::new(move |m, f| all(&parts, m, f))
            }
            Output::Any(ref outputs) => {
                let alternatives: Vec<_> =
                    outputs.iter().map(|output| self.output_parts(output)).collect();
                Box::new(move |m, f| {
                    for parts in &alternatives {
                        if all(parts, m, f)? {
                            return Ok(true);
                        }
                    }
                    Ok(false)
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
            OutputWrapper::Scratch => {
                Box::new(move |m, f| Ok(release(m.scratch(), output(m, f)?, m)))
            }
            OutputWrapper::Indent { width, site } => {
                Box::new(move |m, f| m.indented(width, f.node, site, |m| output(m, f)))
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

    fn actions(&mut self, actions: &[Action]) -> Vec<Part> {
        actions.iter().map(|action| self.action(action)).collect()
    }

    fn action(&mut self, action: &Action) -> Part {
        let work = Work::Other(match *action {
            Action::Text(ref text) => return Part { work: text_work(text.clone()), must: None },
            Action::Leaf(ref tree) => {
                return Part { work: Work::Leaf(self.tree(tree)), must: None };
            }
            Action::Must { ref output, site, is_repeated } => {
                return Part { work: self.work(output), must: Some((site, is_repeated)) };
            }
            Action::Source(ref tree) => act_on(self.tree(tree), |m, item| m.out_source(item)),
            Action::Push(ref tree) => act_on(self.tree(tree), |m, item| m.push(item)),
            Action::File => act_on(self.tree(&Tree::Node), |m, _| m.out_file_name()),
            Action::Label(local) => act(move |m, f| {
                with_label(f, local, |label| m.out_label(label));
                Ok(())
            }),
            Action::Run(ref output) => self.output(output),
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
        });
        Part { work, must: None }
    }
}

fn text_work(text: String) -> Work {
    let mut block = [0; 32];
    let Some(start) = block.get_mut(..text.len()) else {
        return Work::Other(act_on(TreeFn::Path(Path::Own), move |m, _| m.out(&text)));
    };
    start.copy_from_slice(text.as_bytes());
    Work::Text { block, length: text.len(), is_in_line: !text.contains('\n') }
}
