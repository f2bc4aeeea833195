//! What follows from which rules can reach themselves.

use crate::graph::Graph;
use crate::plan::*;
use crate::visit::Part;

pub fn syntax_graph(plan: &mut Plan) -> Graph {
    Graph::new(plan.syntax.iter_mut().map(|rule| rule.body.callees()).collect())
}

/// The rules that `test` calls from inside the parts of it that `is_inside` picks.
pub fn calls_inside(test: &mut Test, is_inside: fn(&Test) -> bool) -> Vec<usize> {
    if is_inside(test) {
        return test.callees();
    }
    test.children().into_iter().flat_map(|child| calls_inside(child, is_inside)).collect()
}

/// Time can only be exponential where a rule is called from something that may be done again,
/// and can come back to it. Just those rules are remembered.
pub fn memoise(plan: &mut Plan) {
    let graph = syntax_graph(plan);
    let mut stateful = Vec::new();
    for (index, rule) in plan.syntax.iter_mut().enumerate() {
        rule.body.visit(&mut |test| {
            stateful.extend(matches!(test, Test::Consult { .. }).then_some(index))
        });
    }
    let uses_state = graph.reaching(stateful);
    let may_be_redone = |test: &Test| {
        matches!(test, Test::Wrapped(Wrapper::Attempt | Wrapper::Ahead | Wrapper::NotAhead, _))
    };
    for caller in 0..plan.syntax.len() {
        let mut callees = calls_inside(&mut plan.syntax[caller].body, may_be_redone);
        plan.syntax[caller].body.visit(&mut |test| {
            if let Test::Longest(pairs) = test {
                callees.extend(pairs.iter_mut().flat_map(|(probe, _)| probe.callees()));
            }
        });
        for callee in
            callees.into_iter().filter(|&callee| graph.component[callee] == graph.component[caller])
        {
            plan.syntax[callee].memo = Some(Memo { uses_state: uses_state[callee] });
        }
    }
}

/// One check of the depth and the stack is enough for a cycle. A rule without one can be inlined.
pub fn drop_guards(plan: &mut Plan) {
    let checkpoints = syntax_graph(plan).depth_checkpoints();
    plan.syntax.iter_mut().zip(checkpoints).for_each(|(rule, checks)| rule.is_guarded = checks);

    let mut calls = Vec::new();
    for rule in &mut plan.code {
        // Writing an unknown tree can run any rule, and a host may need any amount of stack.
        let (mut callees, mut is_open) = (Vec::new(), matches!(rule.body, CodeBody::Extern(_)));
        for clause in rule.clauses() {
            clause.output.visit(&mut |part| match part {
                Part::Output(Output::Call { rule, .. }) => callees.push(*rule),
                Part::Output(Output::Write { .. }) => is_open = true,
                _ => {}
            });
        }
        rule.is_guarded = is_open;
        calls.push(callees);
    }
    let checkpoints = Graph::new(calls).depth_checkpoints();
    plan.code.iter_mut().zip(checkpoints).for_each(|(rule, checks)| rule.is_guarded |= checks);
}
