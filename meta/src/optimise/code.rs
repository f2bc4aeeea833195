//! Passes over code rules.

use crate::plan::*;
use crate::visit::Part;
use std::mem::take;
use treemeta_runtime::engine::kinds;

/// Where a pattern has shown what a branch is, writing it needs no look at its kind.
pub fn write_directly(plan: &mut Plan) {
    let mut rules = vec![None; plan.nodes.len()];
    plan.code
        .iter()
        .enumerate()
        .for_each(|(index, rule)| rules[usize::from(rule.kind)] = Some(index));
    plan.visit_clauses(&mut |Clause { conditions, output, .. }| {
        let kind_of = |wanted: &Tree| {
            conditions.iter().find_map(|condition| match condition {
                Condition::Kind(tree, kind) | Condition::Character(tree, kind)
                    if tree == wanted =>
                {
                    Some(*kind)
                }
                Condition::Text(tree, _) if tree == wanted => Some(kinds::TEXT),
                _ => None,
            })
        };
        output.visit(&mut |part| {
            let Part::Output(output) = part else { return };
            let Output::Write { tree, .. } = output else { return flatten(output) };
            match kind_of(tree).map(|kind| rules.get(usize::from(kind))) {
                Some(None) => *output = Output::Actions(vec![Action::Leaf(tree.clone())]),
                Some(Some(&Some(rule))) => *output = Output::Call { rule, node: tree.clone() },
                _ => {}
            }
        });
    });
}

/// Takes out the nesting, and the checks, that another change has made needless.
fn flatten(output: &mut Output) {
    match output {
        Output::All(outputs) => *output = Output::all(take(outputs)),
        Output::Actions(actions) => flatten_actions(actions),
        _ => {}
    }
}

fn flatten_actions(actions: &mut Vec<Action>) {
    for action in take(actions) {
        match action {
            Action::Must { output: Output::Actions(inner), .. }
            | Action::Run(Output::Actions(inner)) => actions.extend(inner),
            other => actions.push(other),
        }
    }
}

/// A call like `GET[*1]` or `PAIR[*2, *3]` makes no node: its branches lie side by side already.
pub fn share_branches(plan: &mut Plan) {
    plan.visit_clauses(&mut |clause| {
        clause.output.visit(&mut |part| match part {
            Part::Tree(tree) => {
                *tree = shared(tree).unwrap_or_else(|| std::mem::replace(tree, Tree::Node))
            }
            Part::Output(output) => {
                if let Output::Wrapped(OutputWrapper::Scratch, inner) = output
                    && !makes_anything(inner)
                {
                    *output = take(inner);
                }
                flatten(output);
            }
            _ => {}
        });
    });
}

fn shared(tree: &Tree) -> Option<Tree> {
    let Tree::Made { kind, branches, rest: None } = tree else { return None };
    let (parent, first) = match branches.first() {
        Some(Tree::Branch(parent, first)) => (parent.clone(), *first),
        Some(_) => return None,
        None => (Box::new(Tree::Node), 0),
    };
    let are_neighbours = branches
        .iter()
        .zip(first..)
        .all(|(branch, index)| *branch == Tree::Branch(parent.clone(), index));
    let count = u8::try_from(branches.len()).ok().filter(|_| are_neighbours)?.into();
    Some(Tree::Shared { kind: *kind, parent, first, count })
}

fn makes_anything(output: &mut Output) -> bool {
    let mut makes = false;
    output.visit(&mut |part| {
        use Tree::{Captured, Entries, Label, Made, Number};
        makes |= matches!(
            part,
            Part::Tree(Made { .. } | Number(_) | Captured { .. } | Label(_) | Entries { .. })
        );
    });
    makes
}

/// A node's kind and its number of branches are tested as one word.
pub fn fuse_shapes(plan: &mut Plan) {
    for rule in &mut plan.code {
        let own = rule.kind;
        for clause in rule.clauses() {
            for condition in take(&mut clause.conditions) {
                let fused = match (&condition, clause.conditions.last()) {
                    (
                        &Condition::Count { ref tree, count: count @ ..1000, or_more: false },
                        last,
                    ) => match last {
                        Some(Condition::Kind(same, kind)) if same == tree => {
                            Condition::Shape(tree.clone(), *kind, count as u16)
                        }
                        _ => Condition::Shape(Tree::Node, own, count as u16),
                    },
                    _ => condition,
                };
                if matches!(fused, Condition::Shape(Tree::Branch(..), ..)) {
                    clause.conditions.pop();
                }
                clause.conditions.push(fused);
            }
        }
    }
}

/// Neighbouring strings are written as one.
pub fn join_texts(plan: &mut Plan) {
    let join = |actions: &mut Vec<Action>| {
        flatten_actions(actions);
        actions.dedup_by(|next, last| match (last, next) {
            (Action::Text(last), Action::Text(next)) => {
                last.push_str(next);
                true
            }
            _ => false,
        });
    };
    plan.visit_clauses(&mut |clause| {
        clause.output.visit(&mut |part| match part {
            Part::Output(Output::Actions(actions)) => join(actions),
            Part::Action(Action::Each { items, separator, .. }) => {
                [items, separator].into_iter().for_each(join)
            }
            _ => {}
        });
    });
}
