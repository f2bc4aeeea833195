//! Names for the things that a rule can begin with, so that a syntax error can ask for "an
//! expression" where it would otherwise list a dozen tokens.

use super::tokens::noun;
use crate::plan::*;

/// A phrase stands for at least this many terminals, and at most that many.
const SIZES: std::ops::RangeInclusive<usize> = 3..=200;
/// How many calls and groups deep first tests are looked for.
const DEEPEST: usize = 200;

/// The terminals that a test tries first, and whether it can pass without reading.
#[derive(Clone, Default)]
struct First {
    terminals: Vec<usize>,
    passes: bool,
}

struct Finder<'p> {
    plan: &'p Plan,
    rules: Vec<Option<First>>,
}

pub fn name_phrases(plan: &mut Plan) {
    let (mut calls, mut operators) = (vec![0; plan.syntax.len()], Vec::new());
    for rule in &mut plan.syntax {
        let mut infixes = Vec::new();
        rule.body.visit(&mut |test| match test {
            Test::Call { rule, .. } => calls[*rule] += 1,
            Test::Operator { level: Some(_), miss, .. } => infixes.push(Test::Miss(*miss)),
            _ => {}
        });
        operators.push(Test::Any(infixes));
    }

    // Of rules that begin alike, the one that is called most is likeliest to name them all.
    let mut rules: Vec<_> = (0..plan.syntax.len()).filter(|&rule| calls[rule] > 0).collect();
    let is_plural = |name: &str| name.ends_with(['s', 'S']) && !name.ends_with("ss");
    rules.retain(|&rule| {
        !plan.syntax[rule].name.contains('<') && !is_plural(&plan.syntax[rule].name)
    });
    rules.sort_by_key(|&rule| usize::MAX - calls[rule]);

    let mut finder = Finder { plan, rules: vec![None; plan.syntax.len()] };
    let mut phrases: Vec<(String, Vec<usize>)> = Vec::new();
    let mut add = |name: &str, terminals: Vec<usize>| {
        if SIZES.contains(&terminals.len()) && phrases.iter().all(|known| known.1 != terminals) {
            phrases.push((noun(&name.to_lowercase()), terminals));
        }
    };
    operators.iter().for_each(|test| add("operator", finder.first(test, 0).terminals));
    for rule in rules {
        let first = finder.first(&Test::Call { rule, floor: None }, 0);
        if !first.passes {
            add(&plan.syntax[rule].name, first.terminals);
        }
    }
    plan.phrases = phrases;
}

impl Finder<'_> {
    fn first(&mut self, test: &Test, depth: usize) -> First {
        let mut first = First { terminals: Vec::new(), passes: true };
        if depth < DEEPEST {
            self.add(&mut first, test, depth + 1);
        }
        first.terminals.sort_unstable();
        first.terminals.dedup();
        first.terminals.truncate(SIZES.end() + 1);
        first
    }

    /// Adds `test` to a sequence that has read nothing so far.
    fn add(&mut self, to: &mut First, test: &Test, depth: usize) {
        let mut any = |tests: &mut dyn Iterator<Item = &Test>, passes: bool| {
            if to.passes {
                to.passes = passes;
                for first in tests.map(|test| self.first(test, depth)) {
                    to.terminals.extend(first.terminals);
                    to.passes |= first.passes;
                }
            }
        };
        match test {
            Test::Any(tests) => any(&mut tests.iter(), false),
            Test::Longest(pairs) => any(&mut pairs.iter().map(|pair| &pair.0), false),
            Test::Counted { test, min, .. } => any(&mut [&**test].into_iter(), *min == 0),
            Test::Wrapped(Wrapper::NotAhead, _) => {}
            Test::Begin(test)
            | Test::Open(test)
            | Test::Wrapped(_, test)
            | Test::Operator { token: test, .. }
            | Test::Recover { body: test, .. } => any(&mut [&**test].into_iter(), false),
            Test::Optional { first, rest, .. } => {
                any(&mut [&**first].into_iter(), true);
                any(&mut [&**rest].into_iter(), false);
            }
            Test::All(tests) => tests.iter().for_each(|test| any(&mut [test].into_iter(), false)),
            Test::Steps(steps) => steps.iter().for_each(|step| match step {
                Step::Must { test, .. } => any(&mut [test].into_iter(), false),
                Step::Maybe(test) | Step::Repeat { test, .. } | Step::While(test) => {
                    any(&mut [test].into_iter(), true)
                }
                _ => {}
            }),
            Test::Text { miss, .. }
            | Test::Token { miss, .. }
            | Test::End { miss }
            | Test::Miss(miss) => {
                *to = First { terminals: self.plan.misses[*miss].clone(), passes: false };
            }
            &Test::Call { rule, .. } => {
                if self.rules[rule].is_none() {
                    self.rules[rule] = Some(First::default());
                    self.rules[rule] = Some(self.first(&self.plan.syntax[rule].body, depth));
                }
                *to = self.rules[rule].clone().unwrap_or_default();
            }
            _ => {}
        }
    }
}
