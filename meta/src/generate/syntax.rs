//! Syntax rules and recognisers as trees for the emitter.

use super::Generator;
use crate::plan::*;

impl<'g> Generator<'g, '_> {
    pub(super) fn syntax_rule(&mut self, (index, rule): (usize, &'g SyntaxRule)) -> &mut Self {
        let name = &self.names.syntax[index];
        self.node(if rule.takes_floor { "OperatorTable" } else { "SyntaxRule" }, |g| {
            g.text(name).optional(rule.is_guarded.then_some(rule.site));
            match rule.memo {
                Some(memo) => g.node("Remembered", |g| {
                    g.number(index).flag(rule.takes_floor).flag(memo.uses_state).test(&rule.body)
                }),
                None => g.test(&rule.body),
            }
        })
    }

    pub(super) fn scan_rule(&mut self, (index, rule): (usize, &'g ScanRule)) -> &mut Self {
        let name = &self.names.scans[index];
        self.node("ScanRule", |g| match rule.guard {
            Some(site) => {
                g.text(name).node("Nested", |g| g.number(index).number(site).scan(&rule.scan))
            }
            None => g.text(name).scan(&rule.scan),
        })
    }

    pub(super) fn test(&mut self, test: &'g Test) -> &mut Self {
        let names = self.names;
        match test {
            Test::True => self.mark("Yes"),
            Test::Aim(Aim::Here) => self.mark("AimHere"),
            Test::Aim(Aim::PastBlanks) => self.mark("AimPastBlanks"),
            Test::Aim(Aim::Past(rule)) => {
                self.node("AimPast", |g| g.number(rule).text(&names.scans[*rule]))
            }
            Test::Text { text, is_word, miss } => {
                self.node(if *is_word { "Word" } else { "Text" }, |g| g.text(text).number(miss))
            }
            Test::Token { scan, leaf: None, miss } => {
                self.node("Token", |g| g.number(miss).scan(scan))
            }
            Test::Token { scan, leaf: Some(leaf), miss } => {
                let name = match leaf.text {
                    LeafText::Whole => "WholeLeaf",
                    LeafText::Kept => "KeptLeaf",
                    LeafText::Joined => "JoinedLeaf",
                };
                self.node(name, |g| g.kind(leaf.kind).number(miss).scan(scan))
            }
            Test::End { miss } => self.node("AtEnd", |g| g.number(miss)),
            Test::Again { depth, miss, site } => {
                self.node("Again", |g| g.each([depth, miss, site], Self::number))
            }
            Test::Miss(miss) => self.node("Miss", |g| g.number(miss)),
            Test::Unless { scan, miss } => self.node("Unless", |g| g.number(miss).scan(scan)),
            Test::Operator { level, rivals, token, miss } => self.node("Operator", |g| {
                g.test(token).number(miss);
                g.each(level, |g, level| g.node("Binds", |g| g.number(level)));
                g.each(rivals, |g, rival| g.node("Unrivalled", |g| g.scan(rival)))
            }),
            Test::Binds(level) => self.node("Binds", |g| g.number(level)),
            Test::Call { rule, floor } => {
                self.node("CallSyntax", |g| g.text(&names.syntax[*rule]).each(floor, Self::number))
            }
            Test::All(tests) => match &tests[..] {
                [conditions @ .., Test::Steps(steps)] => self.node("Then", |g| {
                    g.node("All", |g| g.each(conditions, Self::test)).each(steps, Self::step)
                }),
                _ => self.node("All", |g| g.each(tests, Self::test)),
            },
            Test::Any(tests) => self.node("Any", |g| g.each(tests, Self::test)),
            Test::Steps(steps) => self.node("Block", |g| g.each(steps, Self::step)),
            Test::Begin(test) => self.node("Begin", |g| g.test(test)),
            Test::Open(test) => self.node("Open", |g| g.test(test)),
            Test::Optional { first, rest, message } => {
                self.node("Optional", |g| g.test(first).test(rest).optional(*message))
            }
            Test::Counted { test, min, max } => {
                self.node("Counted", |g| g.number(min).optional(*max).test(test))
            }
            Test::Wrapped(wrapper, test) => {
                let name = match *wrapper {
                    Wrapper::Attempt => "Attempt",
                    Wrapper::Tentative => "Tentative",
                    Wrapper::Ahead => "Ahead",
                    Wrapper::NotAhead => "NotAhead",
                    Wrapper::Drop => "Drop",
                    Wrapper::Preserve(variable) => {
                        return self.node("Preserve", |g| g.variable(variable).test(test));
                    }
                    Wrapper::Observe(_) => return self.test(test),
                };
                self.node(name, |g| g.test(test))
            }
            Test::Longest(pairs) => self.node("Longest", |g| {
                g.list(pairs, |g, (probe, _)| g.test(probe));
                g.each(pairs.iter().enumerate(), |g, (index, (_, test))| {
                    g.node("Arm", |g| g.node("List", |g| g.optional(Some(index))).test(test))
                })
            }),
            Test::Dispatch { arms, otherwise } => self.node("Dispatch", |g| {
                g.test(otherwise).each(arms, |g, (ranges, test)| {
                    g.node("Arm", |g| {
                        g.list(ranges, |g, &(low, high)| {
                            g.node("Range", |g| g.byte(low).byte(high))
                        })
                        .test(test)
                    })
                })
            }),
            Test::Consult { count, site, code } => {
                self.node("Consult", |g| g.number(count).number(site).clause(code))
            }
            Test::Recover { error, body, sync, sync_skips } => {
                self.node("Recover", |g| g.kind(*error).test(body).flag(*sync_skips).test(sync))
            }
        }
    }

    fn step(&mut self, step: &'g Step) -> &mut Self {
        match step {
            Step::Must { test, message, closes } => self.node("Must", |g| {
                g.test(test).node("Reject", |g| g.optional(*message).flag(*closes))
            }),
            Step::Maybe(test) => self.node("Maybe", |g| g.test(test)),
            Step::Repeat { test, may_stall } => {
                self.node("Repeat", |g| g.test(test).flag(*may_stall))
            }
            Step::While(test) => self.node("While", |g| g.test(test)),
            Step::Constant(constant) => self.node("PushConstant", |g| g.number(constant)),
            Step::Name(kind) => self.node("NameNode", |g| g.kind(*kind)),
            Step::Node { kind, count, site } => self.node("MakeNode", |g| {
                match kind {
                    Some(kind) => g.kind(*kind),
                    None => g.node("PendingName", |g| g.number(site)),
                };
                g.optional(*count).number(site)
            }),
            Step::Write { site } => self.node("WriteTop", |g| g.number(site)),
            Step::Commit => self.mark("Commit"),
        }
    }

    fn scan(&mut self, scan: &'g Scan) -> &mut Self {
        let names = self.names;
        match scan {
            Scan::Empty => self.mark("ScanNothing"),
            Scan::WordEnd => self.mark("ScanWordEnd"),
            Scan::End => self.mark("ScanEnd"),
            Scan::Text(text) => self.node("ScanText", |g| g.text(text)),
            Scan::Folded(text) => self.node("ScanFolded", |g| g.text(text)),
            Scan::Class(ranges) => self.node("ScanClass", |g| g.class(ranges)),
            Scan::Run(ranges) => self.node("ScanRun", |g| g.class(ranges)),
            Scan::Call(rule) => self.node("CallScan", |g| g.text(&names.scans[*rule])),
            Scan::Constant(constant) => self.node("ScanConstant", |g| g.number(constant)),
            Scan::Sequence(scans) => self.node("Sequence", |g| g.each(scans, Self::scan)),
            Scan::Choice(scans) => self.node("Choice", |g| g.each(scans, Self::scan)),
            Scan::Repeat { scan, min, max } => {
                self.node("ScanRepeat", |g| g.number(min).optional(*max).scan(scan))
            }
            Scan::Wrapped(wrapper, scan) => {
                let name = match wrapper {
                    ScanWrapper::Ahead => "ScanAhead",
                    ScanWrapper::NotAhead => "ScanNotAhead",
                    ScanWrapper::Unreserved => "Unreserved",
                    ScanWrapper::Keep => "Keep",
                    ScanWrapper::Piece => "Piece",
                    ScanWrapper::Attempt => "ScanAttempt",
                };
                self.node(name, |g| g.scan(scan))
            }
        }
    }
}
