//! Refuses the recursion that has no meaning: a rule that can call itself before it has read
//! anything, other than as the first test of one of its own alternatives.

use super::{Facts, Resolver, Rules};
use crate::ast::*;
use crate::graph::Graph;

/// Whether `alternative` begins with a call of `rule`, to which it belongs.
pub fn is_left_recursive(rule: &SyntaxRule, alternative: &Alternative) -> bool {
    matches!(alternative.tests[0].bare().kind, TestKind::Call(name, _) if name.text == rule.name.text)
}

struct Edges<'e, 'a> {
    rules: &'e Rules<'a>,
    facts: &'e Facts,
    /// The rules found, each with the span of its call.
    found: Vec<(usize, Span)>,
}

impl Edges<'_, '_> {
    fn body_begins(&mut self, body: Alternatives) {
        body.iter().for_each(|alternative| self.sequence_begins(alternative.tests));
    }

    fn sequence_begins(&mut self, tests: &[Test]) {
        for (index, test) in tests.iter().enumerate() {
            self.begins(test);
            // Arithmetic can end a recursion that reads nothing; the depth limit ends the rest.
            let decides = matches!(
                test.bare().kind,
                TestKind::Arithmetic(_) | TestKind::Check(_) | TestKind::Same(_)
            );
            // Asking of the last test would be needless, and quadratic in nested groups.
            let is_last = index + 1 == tests.len();
            if decides || is_last || !self.facts.may_read_nothing(self.rules, test) {
                break;
            }
        }
    }

    /// Finds the calls that `test` can make before it has read anything.
    fn begins(&mut self, test: &Test) {
        match test.kind {
            TestKind::Group(body)
            | TestKind::Optional(body)
            | TestKind::Keep(body)
            | TestKind::Tight(body)
            | TestKind::With(_, body)
            | TestKind::Recover { body, .. } => self.body_begins(body),
            TestKind::Repeat { test, .. }
            | TestKind::Explained(test, _)
            | TestKind::Ahead(test)
            | TestKind::NotAhead(test)
            | TestKind::Drop(test) => self.begins(test),
            TestKind::Operators { operand, levels } => {
                self.begins(operand);
                let prefixes = levels.iter().filter(|level| level.fixity == Fixity::Prefix);
                prefixes.for_each(|level| self.body_begins(level.operators));
            }
            _ => self.found.extend(self.rules.callee(test).map(|rule| (rule, test.span))),
        }
    }

    /// Finds the calls that can be the last to read anything in `tests`; with `alone`, only
    /// those that can be all that is read.
    fn ends(&mut self, tests: &[Test], alone: bool) {
        // A lone test is the last whatever it reads, and asking at each level would be quadratic.
        let reads =
            |test: &Test| tests.len() == 1 || !self.facts.may_read_nothing(self.rules, test);
        let candidates = match (tests.iter().position(reads), tests.iter().rposition(reads)) {
            (Some(first), Some(last)) if alone && first < last => &[],
            (_, Some(last)) if alone => &tests[last..=last],
            (_, last) => &tests[last.unwrap_or(0)..],
        };
        for test in candidates.iter().map(Test::bare) {
            match test.kind {
                TestKind::Group(body) | TestKind::Optional(body) | TestKind::With(_, body) => {
                    body.iter().for_each(|alternative| self.ends(alternative.tests, alone));
                }
                _ => self.found.extend(self.rules.callee(test).map(|rule| (rule, test.span))),
            }
        }
    }
}

impl<'a> Resolver<'_, 'a> {
    pub(super) fn check_recursion(&mut self, rules: &Rules<'a>, facts: &Facts) {
        let edges = |find: &dyn Fn(&mut Edges)| {
            let mut edges = Edges { rules, facts, found: Vec::new() };
            find(&mut edges);
            edges.found
        };
        let graph_of = |calls: &[Vec<(usize, Span)>]| {
            Graph::new(
                calls.iter().map(|calls| calls.iter().map(|call| call.0).collect()).collect(),
            )
        };
        let bases = |rule: &SyntaxRule<'a>| {
            rule.body
                .iter()
                .filter(|alternative| !is_left_recursive(rule, alternative))
                .collect::<Vec<_>>()
        };

        let first_calls = |rule| {
            edges(&|edges| bases(rule).iter().for_each(|base| edges.sequence_begins(base.tests)))
        };
        let first_calls: Vec<_> = rules.readers().map(first_calls).collect();
        let graph = graph_of(&first_calls);
        let mut is_reported = vec![false; first_calls.len()];
        for rule in (0..first_calls.len()).filter(|&rule| graph.is_recursive(rule)) {
            if !std::mem::replace(&mut is_reported[graph.component[rule]], true) {
                self.refuse_cycle(rules, &graph.cycle(rule), &first_calls);
            }
        }

        let sole_calls =
            |rule| edges(&|edges| bases(rule).iter().for_each(|base| edges.ends(base.tests, true)));
        let synonyms = graph_of(&rules.readers().map(sole_calls).collect::<Vec<_>>());
        for (index, rule) in rules.syntax.list.iter().enumerate() {
            if bases(rule).is_empty() {
                let message = format!(
                    "every alternative of `{0}` begins with `{0}`, so it can never match",
                    rule.name.text
                );
                self.error(rule.name.span, message);
            }
            for round in rule.body.iter().filter(|alternative| is_left_recursive(rule, alternative))
            {
                let is_this_rule = synonyms.reaching([index]);
                let last_calls = edges(&|edges| edges.ends(&round.tests[1..], false));
                if let Some(&(_, span)) =
                    last_calls.iter().find(|&&(callee, _)| is_this_rule[callee])
                {
                    self.refuse_both_sides(rule, round, span);
                }
            }
        }
    }

    fn refuse_cycle(&mut self, rules: &Rules, cycle: &[usize], calls: &[Vec<(usize, Span)>]) {
        let name = |rule: usize| rules.reader(rule).name.text;
        let names: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|&rule| name(rule)).collect();
        let message = format!(
            "`{}` can call itself before it has read anything: {}",
            names[0],
            names.join(" → ")
        );
        let mut error = treemeta_runtime::Diagnostic::error(message);
        for (&caller, &callee) in cycle.iter().zip(cycle.iter().cycle().skip(1)).take(8) {
            if let Some(&(_, span)) = calls[caller].iter().find(|call| call.0 == callee) {
                let says = format!("`{}` can begin with `{}`", name(caller), name(callee));
                error = error.with_label(self.sources.label(span, says));
            }
        }
        self.errors.push(error.with_note(match names[0].starts_with('.') {
            true => "a recogniser cannot be left-recursive: repeat with `$` instead",
            false => "left recursion must be direct: the rule's own name, first in one of its alternatives",
        }));
    }

    fn refuse_both_sides(&mut self, rule: &SyntaxRule, round: &Alternative, last: Span) {
        let message =
            format!("`{}` recurses on both sides, so it is unclear how it groups", rule.name.text);
        let error = self
            .sources
            .error(last, message)
            .with_label(self.sources.label(round.tests[0].span, "and here"));
        self.errors
            .push(error.with_note(
                "use `.OPERATORS` with `.LEFT` or `.RIGHT`, or end with a tighter rule",
            ));
    }
}
