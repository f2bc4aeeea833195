//! What is skipped between tokens, and when.

use super::Lowerer;
use super::characters::{self, ANY};
use crate::ast::{self, TestKind};
use crate::first_bytes::{FirstBytes, lead};
use crate::plan::*;
use std::slice::from_ref;

/// How many calls deep the insides of `.SKIP` are looked into.
const CALL_DEPTH: usize = 8;

impl Lowerer<'_, '_> {
    /// Any number of blanks and comments. `own` is the grammar's `.SKIP`, if it has one.
    pub(super) fn skip(&mut self, own: Option<Scan>) -> Scan {
        // A round of its own may match nothing, and would then hide a comment that came second.
        let is_own = own.is_some();
        let blank = match own {
            Some(Scan::Repeat { scan, min: 0 | 1, max: None }) => *scan,
            Some(scan) => scan,
            None => Scan::Class(vec![('\t', '\r'), (' ', ' ')]),
        };
        let Some((open, close)) = self.delimiter(1).zip(self.delimiter(2)) else {
            return blank.repeated(0);
        };
        let inside = Scan::Class(characters::without(&ANY, &[(close, close)])).repeated(0);
        let comment = Scan::sequence([Scan::Text(open.into()), inside, Scan::Text(close.into())]);
        Scan::choice(if is_own { [comment, blank] } else { [blank, comment] }).repeated(0)
    }

    pub(super) fn note_comments(&mut self) {
        self.note_enclosures(&Scan::Call(self.plan.skip), None, CALL_DEPTH);
    }

    /// Notes each part of `scan` that reads an opening, any amount of text, and a closing.
    pub(super) fn note_enclosures(&mut self, scan: &Scan, terminal: Option<usize>, calls: usize) {
        match scan {
            Scan::Call(rule) if calls > 0 => {
                self.note_enclosures(&self.plan.scans[*rule].scan.clone(), terminal, calls - 1)
            }
            Scan::Choice(scans) => {
                scans.iter().for_each(|scan| self.note_enclosures(scan, terminal, calls))
            }
            Scan::Repeat { scan, .. } | Scan::Wrapped(ScanWrapper::Attempt, scan) => {
                self.note_enclosures(scan, terminal, calls)
            }
            Scan::Sequence(scans) => {
                if let [Scan::Text(open), _, .., Scan::Text(close)] = &scans[..]
                    && !open.starts_with(char::is_alphanumeric)
                    && !open.is_empty()
                    && !close.trim().is_empty()
                {
                    let enclosure =
                        Enclosure { terminal, open: open.clone(), close: close.clone() };
                    if !self.plan.enclosures.contains(&enclosure) {
                        self.plan.enclosures.push(enclosure);
                    }
                }
            }
            _ => {}
        }
    }

    /// How the first token of `tests` takes aim. Where that depends on the input it is past the
    /// blanks, so that no span begins in them.
    pub(super) fn first_aim(&mut self, tests: &[ast::Test]) -> Aim {
        let mut aims = Vec::new();
        self.first_aims(tests, self.is_tight, &mut aims);
        aims.dedup();
        match aims[..] {
            [only] => only,
            [] if self.is_tight => Aim::Here,
            _ => Aim::PastBlanks,
        }
    }

    /// Adds the aim of each token that can come first, and tells whether one of them must.
    fn first_aims(&mut self, tests: &[ast::Test], is_tight: bool, aims: &mut Vec<Aim>) -> bool {
        tests.iter().any(|test| {
            let mut choice = |body: ast::Alternatives, is_tight| {
                let reads = body.iter().map(|it| self.first_aims(it.tests, is_tight, aims));
                reads.filter(|reads| !reads).count() == 0
            };
            let aim = match test.kind {
                TestKind::Group(body)
                | TestKind::With(_, body)
                | TestKind::Recover { body, .. } => {
                    return choice(body, is_tight);
                }
                TestKind::Tight(body) => return choice(body, true),
                TestKind::Optional(body) => {
                    choice(body, is_tight);
                    return false;
                }
                TestKind::Explained(test, _) | TestKind::Drop(test) => {
                    return self.first_aims(from_ref(test), is_tight, aims);
                }
                TestKind::Repeat { min, test, .. } => {
                    return self.first_aims(from_ref(test), is_tight, aims) && min > 0;
                }
                TestKind::Call(..) | TestKind::Operators { .. } => Aim::PastBlanks,
                TestKind::Recognise(name) if name.text == ".CHR" => Aim::Here,
                TestKind::Character(code) if !is_tight => {
                    let character = self.character(code);
                    self.aim_for(character)
                }
                TestKind::Text { .. }
                | TestKind::Character(_)
                | TestKind::Recognise(_)
                | TestKind::Class(_)
                | TestKind::Same(_)
                | TestKind::AtEnd => match is_tight {
                    true => Aim::Here,
                    false => Aim::PastBlanks,
                },
                _ => return false,
            };
            aims.push(aim);
            true
        })
    }

    /// How `@n` takes aim: past all blanks except `character`.
    pub(super) fn aim_for(&mut self, character: char) -> Aim {
        let name = format!(".SKIP_but_{}", u32::from(character));
        if let Some(rule) = self.plan.scans.iter().position(|rule| rule.name == name) {
            return Aim::Past(rule);
        }
        let skip = Scan::Call(self.plan.skip);
        let first = FirstBytes::of_rules(&mut self.plan.scans).of(&skip).bytes;
        if !first.contains(lead(character)) {
            return Aim::PastBlanks;
        }
        let scan = self.sparing(&skip, character, CALL_DEPTH);
        Aim::Past(self.add_scan_rule(&name, scan))
    }

    /// `scan`, stopping wherever `character` would begin a blank. Inside a comment it goes on.
    fn sparing(&self, scan: &Scan, character: char, calls: usize) -> Scan {
        let spare = |scan: &Scan| self.sparing(scan, character, calls);
        let is_run =
            |scan: &Scan| matches!(scan, Scan::Repeat { .. } | Scan::Call(_) | Scan::Class(_));
        match scan {
            Scan::Call(rule) if calls > 0 => {
                self.sparing(&self.plan.scans[*rule].scan, character, calls - 1)
            }
            Scan::Class(ranges) => {
                Scan::Class(characters::without(ranges, &[(character, character)]))
            }
            Scan::Choice(scans) => Scan::choice(scans.iter().map(spare)),
            Scan::Repeat { scan, min, max } => {
                Scan::Repeat { scan: Box::new(spare(scan)), min: *min, max: *max }
            }
            Scan::Sequence(scans)
                if matches!(scans[0], Scan::Repeat { .. }) && scans.iter().all(is_run) =>
            {
                Scan::sequence(scans.iter().map(spare))
            }
            _ => Scan::sequence([
                characters::single(character).wrapped(ScanWrapper::NotAhead),
                scan.clone(),
            ]),
        }
    }
}

/// If every test skips the same blanks, that is done straight after each token, and no test need
/// take aim. Otherwise it must wait: skipping ahead from inside a string could take any time.
pub fn decide_when_to_skip(plan: &mut Plan) {
    plan.blank_starts =
        FirstBytes::of_rules(&mut plan.scans).of(&Scan::Call(plan.skip)).bytes.ranges();
    let mut is_eager = true;
    plan.visit_tests(&mut |test| is_eager &= !matches!(test, Test::Aim(Aim::Here | Aim::Past(_))));
    plan.skips_eagerly = is_eager;
    plan.visit_tests(&mut |test| match test {
        Test::Aim(_) if is_eager => *test = Test::True,
        Test::All(tests) => *test = Test::all(std::mem::take(tests)),
        _ => {}
    });
}
