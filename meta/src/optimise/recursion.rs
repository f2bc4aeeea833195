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

/// A rule that cannot go deep need not check the depth or the stack.
pub fn drop_guards(plan: &mut Plan) {
    let may_go_deep = syntax_graph(plan).may_go_deep();
    plan.syntax.iter_mut().zip(may_go_deep).for_each(|(rule, is_deep)| rule.is_guarded = is_deep);

    // Writing an unknown tree can run any rule: it calls one more vertex, which calls them all.
    let any_rule = plan.code.len();
    let callees = |rule: &mut CodeRule| {
        let mut callees = Vec::new();
        for clause in rule.clauses() {
            clause.output.visit(&mut |part| match part {
                Part::Output(Output::Call { rule, .. }) => callees.push(*rule),
                Part::Output(Output::Write { .. }) => callees.push(any_rule),
                _ => {}
            });
        }
        callees
    };
    let graph =
        Graph::new(plan.code.iter_mut().map(callees).chain([(0..any_rule).collect()]).collect());
    for (rule, is_deep) in plan.code.iter_mut().zip(graph.may_go_deep()) {
        rule.is_guarded = is_deep || matches!(rule.body, CodeBody::Extern(_));
    }
}
