//! Chooses among alternatives by the next byte, instead of trying each.
//!
//! The alternatives that are passed over must still show in a syntax error. Their misses are
//! noted together, and only if the chosen ones fail too: once a token has been read, any error
//! lies further on. The exception is inside `&`, which goes back after a success.

use super::recursion::{calls_inside, syntax_graph};
use crate::first_bytes::{ByteSet, FirstBytes};
use crate::plan::*;
use std::collections::HashMap;
use std::mem::take;

/// The byte that stands for the end of the input.
const END: u8 = 0xFF;

/// Where the next byte is none of `bytes`, the test is false, and does nothing but miss
/// `terminals`. Where it is true or an error, it has read something or reached the end.
#[derive(Clone)]
struct Opening {
    bytes: ByteSet,
    terminals: Vec<usize>,
    aim: Option<Aim>,
}

impl Opening {
    fn or(mut self, other: Opening) -> Option<Opening> {
        self.bytes = self.bytes.union(other.bytes);
        self.terminals.extend(other.terminals);
        self.terminals.sort_unstable();
        self.terminals.dedup();
        (self.aim == other.aim).then_some(self)
    }
}

struct Dispatcher {
    first_bytes: FirstBytes,
    rules: Vec<Option<Opening>>,
    misses: Vec<Vec<usize>>,
    miss_numbers: HashMap<Vec<usize>, usize>,
}

fn looks_ahead(test: &Test) -> bool {
    matches!(test, Test::Wrapped(Wrapper::Ahead, _) | Test::Longest(_))
}

pub fn dispatch(plan: &mut Plan) {
    let graph = syntax_graph(plan);
    let mut dispatcher = Dispatcher {
        first_bytes: FirstBytes::of_rules(&mut plan.scans),
        rules: vec![None; plan.syntax.len()],
        miss_numbers: plan.misses.iter().cloned().zip(0..).collect(),
        misses: take(&mut plan.misses),
    };
    let mut has_changed = true;
    while take(&mut has_changed) {
        for &rule in &graph.order {
            if dispatcher.rules[rule].is_none() {
                dispatcher.rules[rule] = dispatcher.opening(&plan.syntax[rule].body, None);
                has_changed |= dispatcher.rules[rule].is_some();
            }
        }
    }
    let looked_at: Vec<_> =
        plan.syntax.iter_mut().flat_map(|rule| calls_inside(&mut rule.body, looks_ahead)).collect();
    for (rule, is_looking) in plan.syntax.iter_mut().zip(graph.reached_from(looked_at)) {
        dispatcher.rewrite(&mut rule.body, is_looking);
    }
    plan.misses = dispatcher.misses;
}

impl Dispatcher {
    /// `aim` is the one that has just been taken.
    fn opening(&self, test: &Test, aim: Option<Aim>) -> Option<Opening> {
        let token = |scan: &Scan, miss: usize| {
            let first = self.first_bytes.of(scan);
            (!first.may_read_nothing).then(|| Opening {
                bytes: first.bytes,
                terminals: self.misses[miss].clone(),
                aim,
            })
        };
        match test {
            Test::Text { text, miss, .. } => token(&Scan::Text(text.clone()), *miss),
            Test::Token { scan, miss, .. } => token(scan, *miss),
            Test::Call { rule, .. } => self.rules[*rule].clone(),
            Test::Any(tests) => {
                let mut openings = tests.iter().map(|test| self.opening(test, aim));
                openings
                    .next()?
                    .and_then(|first| openings.try_fold(first, |all, next| all.or(next?)))
            }
            Test::All(tests) => self.sequence_opening(tests, aim),
            Test::Optional { first, rest, .. } => {
                self.opening(first, aim)?.or(self.opening(rest, aim)?)
            }
            Test::Begin(test)
            | Test::Open(test)
            | Test::Operator { token: test, .. }
            | Test::Counted { test, min: 1.., .. }
            | Test::Recover { body: test, .. }
            | Test::Wrapped(Wrapper::Attempt | Wrapper::Drop, test) => self.opening(test, aim),
            _ => None,
        }
    }

    fn sequence_opening(&self, tests: &[Test], mut aim: Option<Aim>) -> Option<Opening> {
        let mut unwanted: Option<Opening> = None;
        for test in tests {
            let opening = match test {
                Test::Aim(own) => {
                    aim = Some(*own);
                    continue;
                }
                Test::Unless { scan: Scan::End, .. } => {
                    Opening { bytes: ByteSet::of([END]), terminals: Vec::new(), aim }
                }
                Test::Unless { scan, .. } => {
                    let first =
                        Some(self.first_bytes.of(scan)).filter(|first| !first.may_read_nothing)?;
                    Opening { bytes: first.bytes, terminals: Vec::new(), aim }
                }
                _ => return unwanted.into_iter().try_fold(self.opening(test, aim)?, Opening::or),
            };
            unwanted = Some(unwanted.into_iter().try_fold(opening, Opening::or)?);
        }
        None
    }

    fn rewrite(&mut self, test: &mut Test, is_looking: bool) {
        let is_looking = is_looking || looks_ahead(test);
        let openings: Vec<_> = match test {
            Test::Any(tests) => tests.iter().map(|test| self.opening(test, None)).collect(),
            _ => Vec::new(),
        };
        test.children().into_iter().for_each(|child| self.rewrite(child, is_looking));
        let Test::Any(tests) = test else { return };

        let (mut done, mut run) = (Vec::new(), Vec::<(Test, Opening)>::new());
        for (alternative, opening) in take(tests).into_iter().zip(openings) {
            if run.first().map(|first| first.1.aim) != opening.as_ref().map(|opening| opening.aim) {
                done.extend(self.choose(take(&mut run), is_looking));
            }
            match opening {
                Some(opening) => run.push((alternative, opening)),
                None => done.push(alternative),
            }
        }
        done.extend(self.choose(run, is_looking));
        *test = Test::any(done);
    }

    /// Alternatives whose bytes overlap share an arm, so that none is written twice.
    fn choose(&mut self, run: Vec<(Test, Opening)>, is_looking: bool) -> Vec<Test> {
        let (mut tests, openings): (Vec<_>, Vec<_>) = run.into_iter().unzip();
        let mut groups: Vec<(ByteSet, Vec<usize>)> = Vec::new();
        for (index, opening) in openings.iter().enumerate() {
            let mut group = (opening.bytes, vec![index]);
            for (bytes, members) in groups.extract_if(.., |other| other.0.overlaps(opening.bytes)) {
                group = (group.0.union(bytes), [group.1, members].concat());
            }
            group.1.sort_unstable();
            groups.push(group);
        }
        groups.retain(|group| group.0 != ByteSet::default());
        if groups.len() < 2 {
            return tests;
        }
        groups.sort_by_key(|group| group.1[0]);

        let mut arms = Vec::new();
        for (bytes, members) in groups {
            let is_other = |index: &usize| !members.contains(index);
            let (mut arm, mut passed) = (Vec::new(), 0);
            for &member in &members {
                if is_looking && passed < member {
                    arm.push(self.miss(&openings, passed..member));
                }
                arm.push(take(&mut tests[member]));
                passed = member + 1;
            }
            arm.push(self.miss(&openings, (0..openings.len()).filter(is_other)));
            arms.push((bytes.ranges(), Test::any(arm)));
        }
        let dispatch =
            Test::Dispatch { arms, otherwise: Box::new(self.miss(&openings, 0..openings.len())) };
        vec![Test::all(openings[0].aim.map(Test::Aim).into_iter().chain([dispatch]))]
    }

    fn miss(&mut self, openings: &[Opening], of: impl Iterator<Item = usize>) -> Test {
        let mut terminals: Vec<usize> =
            of.flat_map(|index| &openings[index].terminals).copied().collect();
        terminals.sort_unstable();
        terminals.dedup();
        Test::Miss(*self.miss_numbers.entry(terminals).or_insert_with_key(|terminals| {
            self.misses.push(terminals.clone());
            self.misses.len() - 1
        }))
    }
}
