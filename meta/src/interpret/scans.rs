//! Recognisers as closures.

use super::{Compiler, Program};
use crate::plan::{Scan, ScanRule, ScanWrapper};
use std::collections::HashSet;
use treemeta_runtime::engine::{Class, Machine};

pub type ScanFn = Box<dyn Fn(&mut Machine, &Program, usize) -> Option<usize> + Send + Sync>;

/// A part of a sequence or a choice. The commonest ones run without a call.
enum ScanStep {
    Empty,
    Byte(u8),
    Class(Box<Class>),
    Run(Box<Class>),
    Other(ScanFn),
}

impl ScanStep {
    #[inline(always)]
    fn run(&self, m: &mut Machine, program: &Program, at: usize) -> Option<usize> {
        match self {
            ScanStep::Empty => Some(at),
            ScanStep::Byte(byte) => (m.byte_at(at) == *byte).then_some(at + 1),
            ScanStep::Class(class) => m.scan_class(at, class),
            ScanStep::Run(class) => m.scan_run(at, class),
            ScanStep::Other(scan) => scan(m, program, at),
        }
    }
}

impl Compiler {
    fn scan_step(&mut self, scan: &Scan) -> ScanStep {
        match scan {
            Scan::Empty => ScanStep::Empty,
            Scan::Text(text) if text.len() == 1 => ScanStep::Byte(text.as_bytes()[0]),
            Scan::Class(ranges) => ScanStep::Class(Box::new(Class::owning(ranges.clone()))),
            Scan::Run(ranges) => ScanStep::Run(Box::new(Class::owning(ranges.clone()))),
            _ => ScanStep::Other(self.scan(scan)),
        }
    }

    pub(super) fn scan_rule(&mut self, index: usize, rule: &ScanRule) -> ScanFn {
        let scan = self.scan(&rule.scan);
        let Some(site) = rule.guard else { return scan };
        Box::new(move |m, p, at| m.scan_nested(at, (index, site), |m, at| scan(m, p, at)))
    }

    pub(super) fn scan(&mut self, scan: &Scan) -> ScanFn {
        match self.nested(|this| this.bare_scan(scan)) {
            (scan, true) => Box::new(move |m, p, at| m.with_stack(|m| Ok(scan(m, p, at))).ok()?),
            (scan, false) => scan,
        }
    }

    fn bare_scan(&mut self, scan: &Scan) -> ScanFn {
        match scan {
            Scan::Empty => Box::new(|_, _, at| Some(at)),
            Scan::WordEnd => Box::new(|m, _, at| m.scan_word_end(at)),
            Scan::End => Box::new(|m, _, at| m.scan_end(at)),
            &Scan::Constant(constant) => Box::new(move |m, _, at| m.scan_constant(at, constant)),
            &Scan::Call(rule) => Box::new(move |m, p, at| (p.scans[rule])(m, p, at)),
            Scan::Text(text) => match (text.clone(), text.bytes().next()) {
                (text, Some(byte)) if text.len() == 1 => {
                    Box::new(move |m, _, at| (m.byte_at(at) == byte).then_some(at + 1))
                }
                (text, Some(byte)) => {
                    Box::new(
                        move |m, _, at| {
                            if m.byte_at(at) == byte { m.scan_text(at, &text) } else { None }
                        },
                    )
                }
                (_, None) => self.bare_scan(&Scan::Empty),
            },
            Scan::Folded(text) => {
                let text = text.clone();
                Box::new(move |m, _, at| m.scan_folded(at, &text))
            }
            Scan::Class(ranges) => {
                let class = Class::owning(ranges.clone());
                Box::new(move |m, _, at| m.scan_class(at, &class))
            }
            Scan::Run(ranges) => {
                let class = Class::owning(ranges.clone());
                Box::new(move |m, _, at| m.scan_run(at, &class))
            }
            Scan::Sequence(scans) => {
                let steps: Vec<_> = scans.iter().map(|scan| self.scan_step(scan)).collect();
                Box::new(move |m, p, at| steps.iter().try_fold(at, |at, step| step.run(m, p, at)))
            }
            Scan::Choice(scans) => {
                let steps: Vec<_> = scans.iter().map(|scan| self.scan_step(scan)).collect();
                Box::new(move |m, p, at| steps.iter().find_map(|step| step.run(m, p, at)))
            }
            &Scan::Repeat { ref scan, min, max } => {
                let (scan, max) = (self.scan(scan), max.unwrap_or(usize::MAX));
                Box::new(move |m, p, at| m.scan_repeat(at, min, max, |m, at| scan(m, p, at)))
            }
            Scan::Wrapped(wrapper, scan) => self.wrapped_scan(*wrapper, scan),
        }
    }

    fn wrapped_scan(&mut self, wrapper: ScanWrapper, scan: &Scan) -> ScanFn {
        let scan = self.scan(scan);
        match wrapper {
            ScanWrapper::Ahead => Box::new(move |m, p, at| scan(m, p, at).and(Some(at))),
            ScanWrapper::NotAhead => {
                Box::new(move |m, p, at| scan(m, p, at).is_none().then_some(at))
            }
            ScanWrapper::Keep => Box::new(move |m, p, at| m.scan_keep(at, |m, at| scan(m, p, at))),
            ScanWrapper::Piece => {
                Box::new(move |m, p, at| m.scan_piece(at, |m, at| scan(m, p, at)))
            }
            ScanWrapper::Attempt => {
                Box::new(move |m, p, at| m.scan_attempt(at, |m, at| scan(m, p, at)))
            }
            ScanWrapper::Unreserved => Box::new(move |m, p, at| {
                m.scan_unreserved(at, |word| p.reserved.holds(word), |m, at| scan(m, p, at))
            }),
        }
    }
}

/// The reserved words.
pub struct Reserved {
    words: HashSet<Box<[u8]>>,
    /// For each first byte, a bit for each length, so that most names need no hashing.
    lengths: [u32; 256],
}

impl Reserved {
    pub fn new(words: &[String]) -> Reserved {
        let mut lengths = [0; 256];
        for (first, bit) in words.iter().map(|word| Reserved::filter(word.as_bytes())) {
            lengths[first] |= bit;
        }
        Reserved { words: words.iter().map(|word| word.as_bytes().into()).collect(), lengths }
    }

    fn filter(word: &[u8]) -> (usize, u32) {
        (word.first().map_or(0, |&byte| byte.into()), 1 << (word.len() % 32))
    }

    fn holds(&self, word: &[u8]) -> bool {
        let (first, bit) = Reserved::filter(word);
        self.lengths[first] & bit != 0 && self.words.contains(word)
    }
}
