//! `.OPERATORS` becomes a rule that climbs precedences. It is told a floor: the loosest level that
//! it may take. Levels count from 0, the loosest.

use super::Lowerer;
use super::tokens::string_scan;
use crate::ast::{self, Alternative, Fixity, Level, Quoting, Span, TestKind, split_choice};
use crate::plan::*;

struct Operator<'a> {
    level: usize,
    fixity: Fixity,
    name: ast::Name<'a>,
    /// Without the name.
    tests: &'a [ast::Test<'a>],
    alternative: &'a Alternative<'a>,
}

impl<'a> Operator<'a> {
    /// The plain string that chooses it, if one does.
    fn string(&self) -> Option<(ast::Text<'a>, bool)> {
        match self.tests.first()?.kind {
            TestKind::Text { text, pushes }
                if text.quoting != Quoting::Caseless && !self.alternative.backs_up =>
            {
                Some((text, pushes))
            }
            _ => None,
        }
    }

    /// With `<-`, all of its tests choose.
    fn choosing(&self) -> &'a [ast::Test<'a>] {
        if self.alternative.backs_up { self.tests } else { split_choice(self.tests).0 }
    }
}

impl<'a> Lowerer<'_, 'a> {
    /// The operand and the levels of a syntax rule that is nothing but a table.
    pub(super) fn table_of(&self, rule: usize) -> Option<(&'a ast::Test<'a>, &'a [Level<'a>])> {
        let [Alternative { backs_up: false, tests: [only], .. }] =
            self.rules.syntax.list[rule].body
        else {
            return None;
        };
        let TestKind::Operators { operand, levels } = only.kind else { return None };
        Some((operand, levels))
    }

    /// A table among other tests gets a rule of its own.
    pub(super) fn inner_table(
        &mut self,
        operand: &ast::Test<'a>,
        levels: &'a [Level<'a>],
        span: Span,
    ) -> Test {
        let rule = self.plan.syntax.len();
        self.plan.syntax.push(SyntaxRule::default());
        let outer = self.needs_start;
        let body = self.operators(rule, operand, levels);
        self.needs_start = outer;
        self.define_syntax_rule(rule, span, body, true);
        Test::Call { rule, floor: Some(0) }
    }

    pub(super) fn operators(
        &mut self,
        rule: usize,
        operand: &ast::Test<'a>,
        levels: &'a [Level<'a>],
    ) -> Test {
        let operators = self.list_operators(levels);
        let (prefixes, others): (Vec<_>, Vec<_>) =
            operators.iter().partition(|operator| operator.fixity == Fixity::Prefix);
        let prefix =
            self.select(&prefixes, &mut |this, operator| this.operation(rule, operator, &others));
        let first = Test::any(prefix.into_iter().chain([self.test(operand)]));
        let round =
            self.select(&others, &mut |this, operator| this.operation(rule, operator, &others));
        let may_stall =
            others.iter().any(|operator| self.facts.may_stall(self.rules, operator.tests));
        let rounds = round.map(|test| Step::Repeat { test, may_stall });
        let body = Test::all([first, Test::Steps(rounds.into_iter().collect())]);
        self.aimed(Test::Begin(Box::new(body)))
    }

    fn list_operators(&mut self, levels: &'a [Level<'a>]) -> Vec<Operator<'a>> {
        let mut operators = Vec::new();
        for (level, &Level { fixity, operators: alternatives, .. }) in levels.iter().enumerate() {
            for alternative in alternatives {
                match alternative.tests {
                    [tests @ .., ast::Test { kind: TestKind::Pending(name), .. }] => {
                        operators.push(Operator { level, fixity, name: *name, tests, alternative });
                    }
                    _ => {
                        let note = "it has no count: the node takes the operands and all that the operator pushed";
                        self.error_with_note(
                            alternative.span,
                            "an operator must end in `:Name`",
                            note,
                        );
                    }
                }
            }
        }
        operators
    }

    /// Reads the operator that reads most, if it binds tightly enough, and then takes its steps.
    fn select(
        &mut self,
        operators: &[&Operator<'a>],
        steps: &mut dyn FnMut(&mut Self, &Operator<'a>) -> Test,
    ) -> Option<Test> {
        if operators.is_empty() {
            return None;
        }
        let are_strings = operators.iter().all(|operator| operator.string().is_some());
        let mut pairs = Vec::new();
        for (index, operator) in operators.iter().enumerate() {
            // A prefix operator may begin any operand, whatever the floor.
            let level = if operator.fixity == Fixity::Prefix { None } else { Some(operator.level) };
            let (probe, own) = if let Some((text, pushes)) =
                operator.string().filter(|_| are_strings)
            {
                let (token, miss) = self.string(text, pushes);
                let token = Test::Operator {
                    level,
                    rivals: rivals(operators, index),
                    token: Box::new(token),
                    miss,
                };
                (
                    Test::True,
                    Test::all([self.aimed(token), Test::Steps(self.steps(&operator.tests[1..]))]),
                )
            } else {
                operator
                    .choosing()
                    .iter()
                    .for_each(|test| self.refuse_output(test, "the choice of an operator"));
                let own = Test::all(
                    level.map(Test::Binds).into_iter().chain([self.sequence(operator.tests)]),
                );
                (self.sequence(operator.choosing()), own)
            };
            pairs.push((probe, Test::all([own, steps(self, operator)])));
        }
        Some(if are_strings {
            Test::any(pairs.into_iter().map(|pair| pair.1))
        } else {
            Test::Longest(pairs)
        })
    }

    /// What follows an operator's own tests: its right operand, and its node.
    fn operation(
        &mut self,
        rule: usize,
        operator: &Operator<'a>,
        infixes: &[&Operator<'a>],
    ) -> Test {
        let mut steps = Vec::new();
        if operator.fixity != Fixity::Postfix {
            let floor = operator.level + usize::from(operator.fixity != Fixity::Right);
            steps.push(Step::must(Test::Call { rule, floor: Some(floor) }));
        }
        let kind = Some(self.node_kind(operator.name.text));
        steps.push(Step::Node { kind, count: None, site: self.site(operator.name.span) });
        if operator.fixity == Fixity::None {
            steps.push(self.refuse_chain(operator.level, infixes));
        }
        self.observed(PointKind::Alternative, operator.alternative.span, Test::Steps(steps))
    }

    /// A syntax error if the next operator is of the same `.NONE` level.
    fn refuse_chain(&mut self, level: usize, infixes: &[&Operator<'a>]) -> Step {
        let miss = self.nameless_miss();
        let strings: Option<Vec<_>> = infixes.iter().map(|operator| operator.string()).collect();
        let test = if let Some(strings) = strings {
            let is_next = |(index, _): (usize, _)| {
                let unrivalled = rivals(infixes, index)
                    .into_iter()
                    .map(|rival| rival.wrapped(ScanWrapper::NotAhead));
                Scan::sequence(unrivalled.chain([string_scan(strings[index].0)]))
            };
            let of_level =
                infixes.iter().enumerate().filter(|(_, operator)| operator.level == level);
            Test::Unless { scan: Scan::choice(of_level.map(is_next)), miss }
        } else {
            let pairs = infixes.iter().map(|operator| {
                (
                    self.sequence(operator.choosing()),
                    if operator.level == level { Test::True } else { Test::Miss(miss) },
                )
            });
            Test::any([Test::Longest(pairs.collect()).wrapped(Wrapper::NotAhead), Test::Miss(miss)])
        };
        let text = "these operators do not chain: use parentheses";
        let message = self.numberings.messages.number((text.to_owned(), true));
        Step::Must { test: self.aimed(test), message: Some(message), closes: false }
    }
}

/// The strings that win over that of `operators[index]` where both match.
fn rivals(operators: &[&Operator], index: usize) -> Vec<Scan> {
    let text = |operator: &Operator| {
        operator.string().map_or("".into(), |(text, _)| text.value.to_owned())
    };
    let own: String = text(operators[index]);
    let wins = |&(other, operator): &(usize, &&Operator)| {
        text(operator).starts_with(&own) && (text(operator).len() > own.len() || other < index)
    };
    let winners = operators.iter().enumerate().filter(wins);
    winners.filter_map(|(_, operator)| Some(string_scan(operator.string()?.0))).collect()
}
