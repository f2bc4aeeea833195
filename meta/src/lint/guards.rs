//! A first item is a test. This works out for which trees it is true and for which it is false,
//! so that what follows it, and the next alternative, each see only their own.

use super::frames::{Frame, Names};
use super::parts::{self, Part};
use super::trees::{Form, Set, Trees, UNKNOWN};
use crate::ast::*;
use crate::resolve::Rules;
use std::collections::HashMap;
use std::rc::Rc;

/// How deeply tests are followed through groups and rules.
const DEEPEST: usize = 24;
/// A test that splits its trees into more cases than this is not followed.
const MOST_CASES: usize = 48;

/// The cases in which something is false, and those in which it is true.
pub type Cases<T> = [Vec<T>; 2];
pub const FALSE: usize = 0;
pub const TRUE: usize = 1;

pub struct Guards<'g, 'a> {
    pub rules: &'g Rules<'a>,
    pub trees: Trees<'a>,
    /// For each clause of each code rule.
    pub names: Vec<Vec<Rc<Names<'a>>>>,
    decided: HashMap<Set, Cases<Set>>,
    depth: usize,
}

impl<'g, 'a> Guards<'g, 'a> {
    pub fn new(rules: &'g Rules<'a>, trees: Trees<'a>) -> Guards<'g, 'a> {
        let of_clause = |clause| Names::of(parts::patterns_of(clause));
        let of_rule = |rule| parts::clauses(rule).iter().map(of_clause).collect();
        let names = rules.code.list.iter().map(of_rule).collect();
        Guards { rules, trees, names, decided: HashMap::new(), depth: 0 }
    }

    /// Deals the trees of `node` out to the clauses of a rule. Gives each clause's output with a
    /// frame for it, and the trees that no pattern fits.
    pub fn deal(&mut self, rule: usize, node: Set) -> (Vec<(Output<'a>, Frame<'a>)>, Vec<Set>) {
        let (mut dealt, mut rest) = (Vec::new(), vec![node]);
        let clauses = parts::clauses(&self.rules.code.list[rule]);
        for (clause, names) in clauses.iter().zip(&self.names[rule]) {
            for piece in std::mem::take(&mut rest) {
                if !self.trees.fuel.burn(1) {
                    return Default::default();
                }
                let split = self.trees.split_node(piece, parts::patterns_of(clause));
                rest.extend(split.rest);
                for piece in split.fitting {
                    let mut frame = Frame::new(piece, names);
                    names.compared.iter().for_each(|at| self.trees.put(&mut frame, at, UNKNOWN));
                    // The branches may also be unequal.
                    let may_differ = !names.compared.is_empty() && frame.node() != UNKNOWN;
                    rest.extend(may_differ.then_some(frame.node()));
                    dealt.push((clause.output, frame));
                }
            }
        }
        (dealt, rest)
    }

    pub fn item(&mut self, item: &'a OutputItem<'a>, frame: &Frame<'a>) -> Cases<Frame<'a>> {
        self.depth += 1;
        let is_followed = self.trees.fuel.burn(1) && self.depth <= DEEPEST;
        let cases = is_followed.then(|| self.follow(item, frame.clone()));
        self.depth -= 1;
        match cases {
            Some([falses, _]) if falses.is_empty() && !is_arithmetic(item) => {
                [falses, vec![frame.clone()]]
            }
            Some([_, trues]) if trues.is_empty() => [vec![frame.clone()], trues],
            Some(cases) if cases[FALSE].len() + cases[TRUE].len() <= MOST_CASES => cases,
            _ => {
                let mut frame = frame.clone();
                frame.roots.iter_mut().for_each(|root| root.1 = UNKNOWN);
                [vec![frame.clone()], vec![frame]]
            }
        }
    }

    fn follow(&mut self, item: &'a OutputItem<'a>, mut frame: Frame<'a>) -> Cases<Frame<'a>> {
        match &item.kind {
            OutputKind::Group(output)
            | OutputKind::Indent(_, output)
            | OutputKind::With(_, output) => self.output(output, frame),
            OutputKind::Arithmetic(statements) => {
                self.trees.forget(&mut frame, &parts::measured_paths(statements));
                let falses = parts::may_be_false(statements).then(|| frame.clone());
                [falses.into_iter().collect(), vec![frame]]
            }
            OutputKind::Write(path) => self.write(path, frame),
            OutputKind::Call(name, arguments) => {
                let node = self.trees.make(&frame, (name.text, item.span), arguments);
                self.node(node).map(|pieces| {
                    pieces.into_iter().map(|piece| self.narrow(&frame, arguments, piece)).collect()
                })
            }
            _ => [Vec::new(), vec![frame]],
        }
    }

    fn output(&mut self, output: Output<'a>, frame: Frame<'a>) -> Cases<Frame<'a>> {
        let mut cases = [vec![frame], Vec::new()];
        for items in output {
            for frame in std::mem::take(&mut cases[FALSE]).into_iter().take(MOST_CASES) {
                let [falses, trues] = self.item(&items.kind[0], &frame);
                cases[FALSE].extend(falses);
                cases[TRUE].extend(trues);
            }
        }
        cases
    }

    fn write(&mut self, path: &Value, frame: Frame<'a>) -> Cases<Frame<'a>> {
        let Some(route) = frame.route(path) else { return [vec![frame.clone()], vec![frame]] };
        let (set, mut cases) = (self.trees.get(&frame, &route), Cases::default());
        for &member in self.trees.members(set).iter() {
            let [falses, trues] = self.node(member);
            cases[FALSE].extend(falses);
            cases[TRUE].extend(trues);
        }
        cases.map(|sets: Vec<Set>| {
            let (mut frame, set) = (frame.clone(), self.trees.union(&sets));
            self.trees.put(&mut frame, &route, set);
            if sets.is_empty() { Vec::new() } else { vec![frame] }
        })
    }

    /// `frame`, given that `arguments` were the branches of `piece`.
    fn narrow(&mut self, frame: &Frame<'a>, arguments: &'a [Value<'a>], piece: Set) -> Frame<'a> {
        let mut frame = frame.clone();
        for (index, argument) in arguments.iter().enumerate() {
            match frame.route(argument) {
                Some(route) if !matches!(argument.kind, ValueKind::Spread(_)) => {
                    let set = self.trees.branches_at(piece, index).0;
                    self.trees.put(&mut frame, &route, set);
                }
                _ => self.trees.forget(&mut frame, &parts::paths(vec![Part::Value(argument)])),
            }
        }
        frame
    }

    /// For which of the trees in `member` writing it is false, and for which true.
    fn node(&mut self, member: Set) -> Cases<Set> {
        let undecided = [vec![UNKNOWN], vec![UNKNOWN]];
        let rule = match &*self.trees.form(member) {
            Form::Node(node) => self.rules.code.find(node.name),
            Form::Unknown => return undecided,
            _ => None,
        };
        let rule = match rule.map(|rule| (rule, self.rules.code.list[rule].body)) {
            Some((rule, CodeBody::Clauses(_))) => rule,
            Some((_, CodeBody::Extern)) => return undecided,
            _ => return [Vec::new(), vec![member]],
        };
        if let Some(cases) = self.decided.get(&member) {
            return cases.clone();
        }
        // This is the answer if the question comes up again while it is being worked out.
        self.decided.insert(member, undecided.clone());
        let (dealt, rest) = self.deal(rule, member);
        let mut cases = [rest, Vec::new()];
        for (output, frame) in dealt {
            for (sets, frames) in cases.iter_mut().zip(self.output(output, frame)) {
                sets.extend(frames.iter().map(Frame::node));
            }
        }
        let cases = match cases.each_ref().map(Vec::len) {
            [0, _] => [Vec::new(), vec![member]],
            [_, 0] => [vec![member], Vec::new()],
            [falses, trues] if falses + trues > MOST_CASES => undecided,
            _ => cases,
        };
        self.decided.insert(member, cases.clone());
        cases
    }
}

fn is_arithmetic(item: &OutputItem) -> bool {
    matches!(item.kind, OutputKind::Arithmetic(_))
}
