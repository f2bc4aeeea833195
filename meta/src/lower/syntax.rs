//! Syntax rules: alternatives, the test that chooses, and the tests that must follow.

use super::Lowerer;
use crate::ast::{
    self, Alternative, Alternatives, Message, Span, TestKind, ValueKind, split_choice,
};
use crate::plan::*;
use crate::resolve::{is_left_recursive, is_output};
use std::collections::HashSet;
use std::mem::replace;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

fn is_string(test: &ast::Test, wanted: &str) -> bool {
    matches!(test.bare().kind, TestKind::Text { text, .. } if text.value == wanted)
}

/// The index of the test that closes the bracket which the first test opens.
fn closing(tests: &[ast::Test]) -> Option<usize> {
    let (open, close) = BRACKETS.into_iter().find(|(open, _)| is_string(&tests[0], open))?;
    let mut depth = 0;
    tests.iter().position(|test| {
        depth += i32::from(is_string(test, open)) - i32::from(is_string(test, close));
        depth == 0
    })
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn syntax_rules(&mut self) {
        self.plan.prints_trees = true;
        self.plan.syntax = vec![SyntaxRule::default(); self.rules.syntax.list.len()];
        for (index, rule) in self.rules.syntax.list.iter().enumerate() {
            self.rule = rule.name.text;
            let table = self.table_of(index);
            let body = match table {
                Some((operand, levels)) => self.operators(index, operand, levels),
                None => self.syntax_body(rule),
            };
            self.define_syntax_rule(index, rule.name.span, body, table.is_some());
        }
        if let Some(start) = self.rules.start {
            let end = Step::must(self.end_of_input());
            self.plan.start = Test::all([self.call(start), Test::Steps(vec![end])]);
        }
    }

    pub(super) fn define_syntax_rule(
        &mut self,
        index: usize,
        span: Span,
        body: Test,
        takes_floor: bool,
    ) {
        self.plan.syntax[index] = SyntaxRule {
            name: self.rule.to_owned(),
            site: self.site(span),
            body: self.observed(PointKind::SyntaxRule, span, body),
            takes_floor,
            is_guarded: true,
            memo: None,
        };
    }

    pub(super) fn observed(&mut self, kind: PointKind, span: Span, test: Test) -> Test {
        match self.point(kind, span) {
            Some(point) => test.wrapped(Wrapper::Observe(point)),
            None => test,
        }
    }

    /// Left recursion becomes a loop: one of the other alternatives, then rounds of these.
    fn syntax_body(&mut self, rule: &ast::SyntaxRule<'a>) -> Test {
        let (rounds, bases): (Vec<_>, Vec<_>) =
            rule.body.iter().partition(|alternative| is_left_recursive(rule, alternative));
        if rounds.is_empty() || bases.is_empty() {
            return self.alternatives(rule.body);
        }
        let base = Test::any(bases.into_iter().map(|base| self.alternative(base)));
        let may_stall =
            rounds.iter().any(|round| self.facts.may_stall(self.rules, &round.tests[1..]));
        let test = Test::any(rounds.into_iter().map(|round| {
            let test = self.sequence(&round.tests[1..]);
            self.as_alternative(round, test)
        }));
        let body = Test::all([base, Test::Steps(vec![Step::Repeat { test, may_stall }])]);
        self.aimed(Test::Begin(Box::new(body)))
    }

    fn alternatives(&mut self, body: Alternatives<'a>) -> Test {
        Test::any(body.iter().map(|alternative| self.alternative(alternative)))
    }

    fn alternative(&mut self, alternative: &Alternative<'a>) -> Test {
        let outer = replace(&mut self.needs_start, false);
        let mut test = self.sequence(alternative.tests);
        if replace(&mut self.needs_start, outer) {
            let aim = self.first_aim(alternative.tests);
            test = Test::all([Test::Aim(aim), Test::Begin(Box::new(test))]);
        }
        self.as_alternative(alternative, test)
    }

    fn as_alternative(&mut self, alternative: &Alternative, test: Test) -> Test {
        match alternative.backs_up {
            true => self
                .observed(PointKind::BackingAlternative, alternative.span, test)
                .wrapped(Wrapper::Attempt),
            false => self.observed(PointKind::Alternative, alternative.span, test),
        }
    }

    pub(super) fn sequence(&mut self, tests: &[ast::Test<'a>]) -> Test {
        let (choosing, later) = split_choice(tests);
        let choice = self.choice(choosing);
        let opener = choosing.len().saturating_sub(1);
        let has_optional =
            choosing.iter().any(|test| matches!(test.bare().kind, TestKind::Optional(_)));
        let Some(close) =
            tests.get(opener..).filter(|_| !later.is_empty() && !has_optional).and_then(closing)
        else {
            return Test::all([choice, Test::Steps(self.steps(later))]);
        };
        let inside = self.bracketed(&later[..close]);
        let test = Test::all([choice, inside, Test::Steps(self.steps(&later[close..]))]);
        self.aimed(Test::Open(Box::new(test)))
    }

    /// The tests up to the one that chooses. If the alternative is ruled out, what its leading
    /// arithmetic did is undone.
    pub(super) fn choice(&mut self, tests: &[ast::Test<'a>]) -> Test {
        let mut has_effects = false;
        let mut leading = Vec::new();
        for test in tests {
            let is_arithmetic =
                matches!(test.bare().kind, TestKind::Arithmetic(_) | TestKind::Check(_));
            let mut lowered = match test.bare().kind {
                TestKind::Optional(body) => self.alternatives(body),
                _ => self.test(test),
            };
            has_effects |= is_arithmetic && super::sharing::changes_state(&mut lowered);
            leading.push(lowered);
        }
        let message = tests.last().and_then(|test| self.message(test));
        let choice = tests.iter().zip(leading).rev().fold(Test::True, |rest, (test, lowered)| {
            match test.bare().kind {
                TestKind::Optional(_) if rest == Test::True => {
                    Test::Steps(vec![Step::Maybe(lowered)])
                }
                TestKind::Optional(_) => {
                    Test::Optional { first: Box::new(lowered), rest: Box::new(rest), message }
                }
                _ => Test::all([lowered, rest]),
            }
        });
        if has_effects { choice.wrapped(Wrapper::Tentative) } else { choice }
    }

    /// The tests after an opening bracket, through the one that closes it.
    fn bracketed(&mut self, tests: &[ast::Test<'a>]) -> Test {
        let (inside, close) = tests.split_at(tests.len() - 1);
        let mut steps = self.steps(inside);
        steps.push(Step::Must {
            test: self.test(&close[0]),
            message: self.message(&close[0]),
            closes: true,
        });
        Test::Steps(steps)
    }

    /// Tests that are a syntax error if they fail.
    pub(super) fn steps(&mut self, mut tests: &[ast::Test<'a>]) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some(first) = tests.first() {
            let own = match self.test(first) {
                Test::True => Vec::new(),
                Test::Steps(steps) => steps,
                test => vec![Step::Must { test, message: self.message(first), closes: false }],
            };
            let close = closing(tests).unwrap_or(0);
            if close == 0 {
                steps.extend(own);
            } else {
                let inside = Test::all([Test::Steps(own), self.bracketed(&tests[1..=close])]);
                steps.push(Step::Maybe(self.aimed(Test::Open(Box::new(inside)))));
            }
            tests = &tests[close + 1..];
        }
        steps
    }

    fn message(&mut self, test: &ast::Test<'a>) -> Option<usize> {
        let TestKind::Explained(_, message) = test.kind else { return None };
        let text = match message {
            Message::Number(number) => format!("syntax error {}", number.text),
            Message::Text(text) => text.value.to_owned(),
        };
        let stands_alone = !self.wants_a_token(test);
        Some(self.numberings.messages.number((text, stands_alone)))
    }

    /// Whether `test` holds or calls a test that reads, outside any `!`. If not, whatever was
    /// expected where it fails was expected by other tests, and is beside the point.
    fn wants_a_token(&self, test: &ast::Test<'a>) -> bool {
        let tests_of = |body: Alternatives<'a>| body.iter().flat_map(|it| it.tests);
        let (mut left, mut called) = (vec![test], HashSet::new());
        while let Some(test) = left.pop() {
            match test.kind {
                TestKind::Text { .. }
                | TestKind::Character(_)
                | TestKind::Recognise(_)
                | TestKind::Class(_)
                | TestKind::Same(_)
                | TestKind::AtEnd
                | TestKind::Operators { .. } => return true,
                TestKind::Call(name, _) if called.insert(name.text) => {
                    let rule = self.rules.syntax.get(name.text);
                    left.extend(rule.into_iter().flat_map(|rule| tests_of(rule.body)));
                }
                TestKind::Group(body)
                | TestKind::Optional(body)
                | TestKind::Tight(body)
                | TestKind::With(_, body)
                | TestKind::Recover { body, .. } => left.extend(tests_of(body)),
                TestKind::Repeat { test, .. }
                | TestKind::Explained(test, _)
                | TestKind::Ahead(test)
                | TestKind::Drop(test) => left.push(test),
                _ => {}
            }
        }
        false
    }

    pub(super) fn test(&mut self, test: &ast::Test<'a>) -> Test {
        let lowered = self.bare_test(test);
        // `OUT` cannot be taken back, even if its list is false. `*` commits by itself.
        if is_output(test) && !matches!(test.kind, TestKind::Write) {
            return Test::all([Test::Steps(vec![Step::Commit]), lowered]);
        }
        lowered
    }

    fn bare_test(&mut self, test: &ast::Test<'a>) -> Test {
        let (span, step) = (test.span, |step| Test::Steps(vec![step]));
        match test.kind {
            TestKind::Text { text, pushes } => {
                let (string, _) = self.string(text, pushes);
                self.aimed(string)
            }
            TestKind::Character(code) => self.coded_character(code),
            TestKind::Recognise(name) => self.recognise(name),
            TestKind::Class(body) => self.class_token(body, span),
            TestKind::AtEnd => self.end_of_input(),
            TestKind::Same(depth) => self.same_text(depth, span),
            TestKind::Empty => Test::True,
            TestKind::Call(name, _) => self.call(name),
            TestKind::Group(body) => self.alternatives(body),
            TestKind::Optional(body) => step(Step::Maybe(self.alternatives(body))),
            TestKind::Explained(test, _) => self.test(test),
            TestKind::Drop(test) => self.test(test).wrapped(Wrapper::Drop),
            TestKind::Repeat { min, max, test, is_while } => {
                self.repeat((min, max), test, is_while, span)
            }
            TestKind::Ahead(test) => self.look_ahead(test, Wrapper::Ahead),
            TestKind::NotAhead(test) => self.look_ahead(test, Wrapper::NotAhead),
            TestKind::Tight(body) => {
                let outer = replace(&mut self.is_tight, true);
                let test = self.alternatives(body);
                self.is_tight = outer;
                test
            }
            TestKind::Keep(body) => {
                let note = "to repeat, write `$( … )`; to group, `( … )`";
                self.error_with_note(
                    span,
                    "`{ … }` marks the text of a leaf, and belongs in a recogniser",
                    note,
                );
                self.alternatives(body)
            }
            TestKind::Push(ast::Value { kind: ValueKind::Text(text), .. }) => {
                let constant = self.numberings.constants.number(text.value);
                self.aimed(step(Step::Constant(constant)))
            }
            TestKind::Push(value) => {
                self.consult(span, |this| Output::Actions(vec![Action::Push(this.tree(&value))]))
            }
            TestKind::Pending(name) => step(Step::Name(self.node_kind(name.text))),
            TestKind::Node { name, count } => {
                self.needs_start = true;
                let kind = name.map(|name| self.node_kind(name.text));
                step(Step::Node { kind, count, site: self.site(span) })
            }
            TestKind::Write => {
                self.plan.prints_trees = false;
                step(Step::Write { site: self.site(span) })
            }
            TestKind::Arithmetic(statements) => {
                let consult = self.consult(span, |this| this.arithmetic(statements, span));
                self.or_miss(consult)
            }
            TestKind::Check(output) => {
                let consult =
                    self.consult(span, |this| this.output(output).wrapped(OutputWrapper::Silent));
                self.or_miss(consult)
            }
            TestKind::With(bindings, body) => {
                let set = self.consult(span, |this| this.assignments(bindings));
                let body = Test::all([set, self.alternatives(body)]);
                bindings.iter().fold(body, |body, binding| {
                    body.wrapped(Wrapper::Preserve(self.variable(binding.variable)))
                })
            }
            TestKind::Recover { body, sync } => self.recover(body, sync),
            TestKind::Operators { operand, levels } => self.inner_table(operand, levels, span),
        }
    }

    fn call(&mut self, name: ast::Name) -> Test {
        let Some(rule) = self.rules.syntax.find(name.text) else {
            self.undefined("syntax rule", name, self.rules.syntax.names());
            return Test::True;
        };
        Test::Call { rule, floor: self.table_of(rule).map(|_| 0) }
    }

    fn repeat(
        &mut self,
        (min, max): (usize, Option<usize>),
        test: &ast::Test<'a>,
        is_while: bool,
        span: Span,
    ) -> Test {
        self.check_bounds(min, max, span);
        if max.is_none() && self.facts.cannot_fail(self.rules, test) {
            let form = if is_while { ".WHILE" } else { "$" };
            let note =
                format!("`{form}` itself allows no rounds, so its test need not match nothing");
            self.error_with_note(span, "this repeats for ever, because its test cannot fail", note);
        }
        let may_stall = self.facts.may_stall(self.rules, std::slice::from_ref(test));
        let test = self.test(test);
        match (min, max) {
            _ if is_while && may_stall => Test::Steps(vec![Step::While(test)]),
            (0, None) => Test::Steps(vec![Step::Repeat { test, may_stall }]),
            _ => Test::Counted { test: Box::new(test), min, max },
        }
    }

    fn look_ahead(&mut self, test: &ast::Test<'a>, wrapper: Wrapper) -> Test {
        self.refuse_output(test, "a look-ahead");
        let looking = self.test(test).wrapped(wrapper);
        if wrapper == Wrapper::Ahead {
            return looking;
        }
        let aim = self.first_aim(std::slice::from_ref(test));
        Test::all([Test::Aim(aim), self.or_miss(looking)])
    }

    pub(super) fn refuse_output(&mut self, test: &ast::Test, context: &str) {
        if let Some(span) = self.facts.output_in(self.rules, test) {
            let note = format!("{context} leaves nothing behind, but output cannot be taken back");
            self.error_with_note(span, format!("this can write output inside {context}"), note);
        }
    }

    /// A test that reads nothing must still say where it failed.
    fn or_miss(&mut self, test: Test) -> Test {
        Test::any([test, Test::Miss(self.nameless_miss())])
    }

    fn recover(&mut self, body: Alternatives<'a>, sync: Alternatives<'a>) -> Test {
        let body = Box::new(self.alternatives(body));
        sync.iter()
            .flat_map(|alternative| alternative.tests)
            .for_each(|test| self.refuse_output(test, "the search of `.RECOVER`"));
        let mut sync = Box::new(self.alternatives(sync));
        let mut sync_skips = true;
        sync.visit(&mut |test| {
            sync_skips &= !matches!(test, Test::Aim(Aim::Here | Aim::Past(_)) | Test::Call { .. })
        });
        let recover = Test::Recover { error: self.node_kind("Error"), body, sync, sync_skips };
        self.aimed(recover)
    }
}
