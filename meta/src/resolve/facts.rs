//! What can be known of each syntax rule and recogniser without running it.

use super::Rules;
use crate::ast::*;
use crate::graph::Graph;
use std::cell::RefCell;
use std::collections::HashMap;

/// Syntax rules are numbered first, then the grammar's own recognisers.
pub struct Facts {
    pub graph: Graph,
    may_read_nothing: Vec<bool>,
    cannot_fail: Vec<bool>,
    writes: Vec<bool>,
    recovers: Vec<bool>,
    /// Once the rules are settled: whether the alternatives at an address may read nothing. Callers
    /// ask at each level of a nest, which would otherwise take quadratic time.
    answers: Option<RefCell<HashMap<usize, bool>>>,
}

impl<'a> Rules<'a> {
    /// The syntax rules and the recognisers, as [`Facts`] numbers them.
    pub fn readers(&self) -> impl Iterator<Item = &SyntaxRule<'a>> {
        self.syntax.list.iter().chain(&self.recognisers.list)
    }

    pub fn reader(&self, index: usize) -> &SyntaxRule<'a> {
        self.syntax
            .list
            .get(index)
            .unwrap_or_else(|| &self.recognisers.list[index - self.syntax.list.len()])
    }

    /// The number of the syntax rule or the grammar's own recogniser that `test` calls.
    pub fn callee(&self, test: &Test) -> Option<usize> {
        match test.kind {
            TestKind::Call(name, _) => self.syntax.find(name.text),
            TestKind::Recognise(name) => {
                Some(self.syntax.list.len() + self.recognisers.find(name.text)?)
            }
            _ => None,
        }
    }
}

/// Whether the test itself, and not one inside it, makes output that cannot be taken back.
pub fn is_output(test: &Test) -> bool {
    let binds = |binding: &Binding| has_output(&binding.value);
    match test.kind {
        TestKind::Write => true,
        TestKind::Push(value) => has_output(&value),
        TestKind::With(bindings, _) => bindings.iter().any(binds),
        TestKind::Arithmetic(statements) => statements.iter().any(|it| match it.kind {
            StatementKind::Assign(binding) => binds(&binding),
            StatementKind::Relation(_, _, value) => has_output(&value),
            StatementKind::Call(name, arguments) => call_has_output(name, arguments),
        }),
        _ => false,
    }
}

/// What is written inside `{ … }` is not output.
fn has_output(value: &Value) -> bool {
    match value.kind {
        ValueKind::Call(name, arguments) => call_has_output(name, arguments),
        ValueKind::Operation(left, _, right) => has_output(left) || has_output(right),
        ValueKind::Get(_, arguments) => arguments.iter().any(has_output),
        ValueKind::Number(inner) | ValueKind::Branch(inner, _) => has_output(inner),
        _ => false,
    }
}

fn call_has_output(name: Name, arguments: &[Value]) -> bool {
    matches!(name.text, "OUT" | "OUTL" | "OUTC") || arguments.iter().any(has_output)
}

fn is_recovery(test: &Test) -> bool {
    matches!(test.kind, TestKind::Recover { .. })
}

impl Facts {
    pub fn new(rules: &Rules) -> Facts {
        let (mut calls, mut writers, mut recoverers) = (Vec::new(), Vec::new(), Vec::new());
        for (index, rule) in rules.readers().enumerate() {
            let mut callees = Vec::new();
            walk_tests(rule.body, &mut |test| {
                callees.extend(rules.callee(test));
                writers.extend(is_output(test).then_some(index));
                recoverers.extend(is_recovery(test).then_some(index));
            });
            calls.push(callees);
        }
        let graph = Graph::new(calls);
        let unknown = vec![false; graph.calls.len()];
        let (writes, recovers) = (graph.reaching(writers), graph.reaching(recoverers));
        let mut facts = Facts {
            graph,
            may_read_nothing: unknown.clone(),
            cannot_fail: unknown,
            writes,
            recovers,
            answers: None,
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for index in facts.graph.order.clone() {
                let rule = rules.reader(index);
                let reads_nothing =
                    rule.name.text == ".SKIP" || facts.body_may_read_nothing(rules, rule.body);
                let cannot_fail =
                    index < rules.syntax.list.len() && facts.body_cannot_fail(rules, rule.body);
                has_changed |= (reads_nothing, cannot_fail)
                    != (facts.may_read_nothing[index], facts.cannot_fail[index]);
                (facts.may_read_nothing[index], facts.cannot_fail[index]) =
                    (reads_nothing, cannot_fail);
            }
        }
        Facts { answers: Some(RefCell::default()), ..facts }
    }

    fn body_may_read_nothing(&self, rules: &Rules, body: Alternatives) -> bool {
        let (answers, address) = (self.answers.as_ref(), body.as_ptr().addr());
        if let Some(answer) = answers.and_then(|answers| answers.borrow().get(&address).copied()) {
            return answer;
        }
        let answer = body.iter().any(|alternative| {
            alternative.tests.iter().all(|test| self.may_read_nothing(rules, test))
        });
        answers.inspect(|answers| _ = answers.borrow_mut().insert(address, answer));
        answer
    }

    /// Whether `test` can match without reading. It may say yes of one that never does.
    pub fn may_read_nothing(&self, rules: &Rules, test: &Test) -> bool {
        match test.kind {
            TestKind::Text { text, .. } => text.value.is_empty(),
            TestKind::Character(_) | TestKind::Class(_) => false,
            TestKind::Recognise(name) if name.text == ".SKIP" => true,
            TestKind::Call(..) | TestKind::Recognise(_) => {
                rules.callee(test).is_some_and(|rule| self.may_read_nothing[rule])
            }
            TestKind::Group(body)
            | TestKind::Keep(body)
            | TestKind::Tight(body)
            | TestKind::With(_, body)
            | TestKind::Recover { body, .. } => self.body_may_read_nothing(rules, body),
            TestKind::Repeat { min, test, .. } => min == 0 || self.may_read_nothing(rules, test),
            TestKind::Explained(test, _)
            | TestKind::Drop(test)
            | TestKind::Operators { operand: test, .. } => self.may_read_nothing(rules, test),
            _ => true,
        }
    }

    /// Whether a round of these tests can end where it began. After a syntax error, `.RECOVER`
    /// can match without reading, whatever it holds.
    pub fn may_stall(&self, rules: &Rules, tests: &[Test]) -> bool {
        let mut recovers = false;
        for test in tests {
            test.walk(&mut |test| {
                recovers |=
                    is_recovery(test) || rules.callee(test).is_some_and(|rule| self.recovers[rule]);
            });
        }
        recovers || tests.iter().all(|test| self.may_read_nothing(rules, test))
    }

    fn body_cannot_fail(&self, rules: &Rules, body: Alternatives) -> bool {
        body.iter()
            .any(|alternative| alternative.tests.iter().all(|test| self.cannot_fail(rules, test)))
    }

    /// Whether `test`, in a syntax rule, has a way to match that nothing can stop. It may say no
    /// of one that has.
    pub fn cannot_fail(&self, rules: &Rules, test: &Test) -> bool {
        match test.kind {
            TestKind::Text { text, .. } => text.value.is_empty(),
            TestKind::Call(..) => rules.callee(test).is_some_and(|rule| self.cannot_fail[rule]),
            TestKind::Group(body)
            | TestKind::Tight(body)
            | TestKind::With(_, body)
            | TestKind::Recover { body, .. } => self.body_cannot_fail(rules, body),
            TestKind::Repeat { min, test, .. } => min == 0 || self.cannot_fail(rules, test),
            TestKind::Explained(test, _) | TestKind::Drop(test) => self.cannot_fail(rules, test),
            TestKind::Optional(_)
            | TestKind::Empty
            | TestKind::Push(_)
            | TestKind::Pending(_)
            | TestKind::Node { .. }
            | TestKind::Write => true,
            _ => false,
        }
    }

    /// The first place in `test` that can make output.
    pub fn output_in(&self, rules: &Rules, test: &Test) -> Option<Span> {
        let mut found = None;
        test.walk(&mut |test| {
            if is_output(test) || rules.callee(test).is_some_and(|rule| self.writes[rule]) {
                found.get_or_insert(test.span);
            }
        });
        found
    }
}
