//! Syntax rules as closures.

use super::{Compiler, Session, closure};
use crate::plan::*;
use treemeta_runtime::engine::{self, Machine, Outcome, Room, Start, Stop};

/// What generated code keeps in a rule's parameters and local variables.
#[derive(Clone, Copy)]
pub struct Frame<'f> {
    session: &'f Session<'f>,
    /// For the rules that this one calls.
    room: Room,
    floor: usize,
    start: Start,
    opening: usize,
}

impl<'f> Frame<'f> {
    pub fn new(session: &'f Session, room: Room, floor: usize) -> Frame<'f> {
        Frame { session, room, floor, start: Start::default(), opening: 0 }
    }
}

pub type TestFn = closure!(Frame => bool);

/// Tests and steps in one flat list, so that a whole alternative is a single loop.
pub struct Sequence {
    begins: bool,
    /// How many of the parts run from an opening bracket through its closing one.
    bracketed: usize,
    parts: Vec<Part>,
}

struct Part {
    test: TestFn,
    if_false: IfFalse,
}

#[derive(Clone, Copy)]
enum IfFalse {
    Fail,
    GoOn,
    Reject { message: Option<usize>, closes: bool },
}

impl Sequence {
    #[inline(always)]
    fn run(&self, m: &mut Machine, mut frame: Frame) -> Outcome {
        if self.begins {
            frame.start = m.begin();
        }
        if self.bracketed > 0 {
            frame.opening = m.place();
        }
        for part in &self.parts {
            let stop = match (part.test)(m, &frame) {
                Ok(true) => continue,
                Ok(false) => match part.if_false {
                    IfFalse::Fail => return Ok(false),
                    IfFalse::GoOn => continue,
                    IfFalse::Reject { message, closes } => {
                        m.reject_with(message, closes.then_some(frame.opening))
                    }
                },
                Err(stop) => stop,
            };
            let is_inside = self.parts[..self.bracketed].as_ptr_range().contains(&(part as _));
            return Err(if is_inside { m.leave_open(frame.opening) } else { stop });
        }
        Ok(true)
    }
}

pub struct Rule {
    body: Sequence,
    site: usize,
    is_guarded: bool,
}

impl Rule {
    #[inline(always)]
    fn run(&self, m: &mut Machine, session: &Session, room: Room, floor: usize) -> Outcome {
        if self.is_guarded && m.is_cramped(room) {
            let run = move |m: &mut Machine| self.body.run(m, Frame::new(session, room - 1, floor));
            return m.deeper(room, self.site, None, &run);
        }
        self.body.run(m, Frame::new(session, room - 1, floor))
    }
}

impl Compiler {
    pub(super) fn syntax_rule(&mut self, index: usize, rule: &SyntaxRule) -> Rule {
        // An observer also hears of the calls that are answered from memory.
        let (point, body) = match &rule.body {
            Test::Wrapped(Wrapper::Observe(point), body) => (Some(*point), &**body),
            body => (None, body),
        };
        let mut body = self.sequence(body);
        let only = |test: TestFn| {
            let parts = vec![Part { test, if_false: IfFalse::Fail }];
            Sequence { begins: false, bracketed: 0, parts }
        };
        if let Some(Memo { uses_state }) = rule.memo {
            body = only(Box::new(move |m, f| {
                let memo = engine::Memo { rule: index, floor: f.floor, uses_state };
                m.remembering(memo, |m| body.run(m, *f))
            }));
        }
        if let Some(point) = point {
            body =
                only(Box::new(move |m, f| f.session.observe(point, m, None, |m| body.run(m, *f))));
        }
        Rule { body, site: rule.site, is_guarded: rule.is_guarded }
    }

    pub(super) fn test(&mut self, test: &Test) -> TestFn {
        match self.nested(|this| this.bare_test(test)) {
            (test, true) => Box::new(move |m, f| m.with_stack(|m| test(m, f))),
            (test, false) => test,
        }
    }

    fn tests(&mut self, tests: &[Test]) -> Vec<TestFn> {
        tests.iter().map(|test| self.test(test)).collect()
    }

    fn bare_test(&mut self, test: &Test) -> TestFn {
        match *test {
            Test::True => Box::new(|_, _| Ok(true)),
            Test::Aim(Aim::Here) => Box::new(|m, _| Ok(m.aim_here())),
            Test::Aim(Aim::PastBlanks) => Box::new(|m, _| Ok(m.aim_past_blanks())),
            Test::Aim(Aim::Past(rule)) => Box::new(move |m, f| {
                let program = f.session.program;
                Ok(m.aim_past(rule, |m, at| (program.scans[rule])(m, program, at)))
            }),
            Test::Text { ref text, is_word, miss } => match (text.clone(), text.as_bytes()) {
                (text, _) if is_word => Box::new(move |m, _| Ok(m.word(&text, miss))),
                (_, &[byte]) => Box::new(move |m, _| {
                    Ok(m.token(miss, |m, at| (m.byte() == byte).then_some(at + 1)))
                }),
                (text, _) => Box::new(move |m, _| Ok(m.text(&text, miss))),
            },
            Test::Token { ref scan, leaf, miss } => self.token(scan, leaf, miss),
            Test::End { miss } => Box::new(move |m, _| Ok(m.at_end(miss))),
            Test::Again { depth, miss, site } => Box::new(move |m, _| m.again(depth, miss, site)),
            Test::Miss(miss) => Box::new(move |m, _| Ok(m.miss(miss))),
            Test::Binds(level) => Box::new(move |_, f| Ok(level >= f.floor)),
            Test::Call { rule, floor } => {
                let floor = floor.unwrap_or(0);
                Box::new(move |m, f| {
                    f.session.program.syntax[rule].run(m, f.session, f.room, floor)
                })
            }
            Test::Unless { ref scan, miss } => {
                let scan = self.scan(scan);
                Box::new(move |m, f| {
                    Ok(!m.sees(|m, at| scan(m, f.session.program, at)) || m.miss(miss))
                })
            }
            Test::Operator { level, ref rivals, ref token, miss } => {
                let rivals: Vec<_> = rivals.iter().map(|rival| self.scan(rival)).collect();
                let token = self.test(token);
                Box::new(move |m, f| {
                    let is_free = level.is_none_or(|level| level >= f.floor)
                        && !rivals
                            .iter()
                            .any(|rival| m.sees(|m, at| rival(m, f.session.program, at)));
                    if is_free { token(m, f) } else { Ok(m.miss(miss)) }
                })
            }
            Test::All(_) | Test::Steps(_) | Test::Begin(_) | Test::Open(_) => {
                let sequence = self.sequence(test);
                Box::new(move |m, f| sequence.run(m, *f))
            }
            Test::Any(ref tests) => {
                let tests = self.tests(tests);
                Box::new(move |m, f| any(&tests, m, f))
            }
            Test::Optional { ref first, ref rest, message } => {
                let (first, rest) = (self.test(first), self.test(rest));
                Box::new(move |m, f| match (first(m, f)?, rest(m, f)?) {
                    (true, false) => Err(m.reject_with(message, None)),
                    (_, truth) => Ok(truth),
                })
            }
            Test::Counted { ref test, min, max } => {
                let (test, max) = (self.test(test), max.unwrap_or(usize::MAX));
                Box::new(move |m, f| m.counted(min, max, |m| test(m, f)))
            }
            Test::Wrapped(wrapper, ref test) => self.wrapped_test(wrapper, test),
            Test::Longest(ref pairs) => {
                let pairs: Vec<_> =
                    pairs.iter().map(|(probe, test)| (self.test(probe), self.test(test))).collect();
                Box::new(move |m, f| {
                    let ends = pairs.iter().map(|(probe, _)| m.measure(|m| probe(m, f)));
                    let winner = Machine::longest(&ends.collect::<Result<Vec<_>, _>>()?);
                    winner.map_or(Ok(false), |winner| (pairs[winner].1)(m, f))
                })
            }
            Test::Dispatch { ref arms, ref otherwise } => self.dispatch(arms, otherwise),
            Test::Consult { count, site, ref code } => {
                let code = self.clause(code);
                Box::new(move |m, f| {
                    m.consult(count, site, |m, node, room| code.run(m, f.session, node, room))
                })
            }
            Test::Recover { error, ref body, ref sync, sync_skips } => {
                let (body, sync) = (self.test(body), self.test(sync));
                Box::new(move |m, f| {
                    m.recover(error, |m| body(m, f), sync_skips, &mut |m| sync(m, f))
                })
            }
        }
    }

    fn token(&mut self, scan: &Scan, leaf: Option<Leaf>, miss: usize) -> TestFn {
        if let (&Scan::Call(rule), Some(Leaf { kind, text: LeafText::Whole })) = (scan, leaf) {
            return Box::new(move |m, f| {
                let program = f.session.program;
                Ok(m.leaf(kind, miss, |m, at| (program.scans[rule])(m, program, at)))
            });
        }
        let scan = self.scan(scan);
        let Some(Leaf { kind, text }) = leaf else {
            return Box::new(move |m, f| Ok(m.token(miss, |m, at| scan(m, f.session.program, at))));
        };
        match text {
            LeafText::Whole => {
                Box::new(move |m, f| Ok(m.leaf(kind, miss, |m, at| scan(m, f.session.program, at))))
            }
            LeafText::Kept => Box::new(move |m, f| {
                Ok(m.kept_leaf(kind, miss, |m, at| scan(m, f.session.program, at)))
            }),
            LeafText::Joined => Box::new(move |m, f| {
                Ok(m.joined_leaf(kind, miss, |m, at| scan(m, f.session.program, at)))
            }),
        }
    }

    fn dispatch(&mut self, arms: &[(Vec<(u8, u8)>, Test)], otherwise: &Test) -> TestFn {
        let mut table = [0_u16; 256];
        let mut compiled = vec![self.arm(otherwise)];
        for (ranges, test) in arms {
            for &(low, high) in ranges {
                table[usize::from(low)..=usize::from(high)].fill(compiled.len() as u16);
            }
            compiled.push(self.arm(test));
        }
        Box::new(move |m, f| {
            let (tests, miss) = &compiled[usize::from(table[usize::from(m.byte())])];
            Ok(any(tests, m, f)? || miss.is_some_and(|miss| m.miss(miss)))
        })
    }

    /// The alternatives of an arm, and the miss that ends them.
    fn arm(&mut self, test: &Test) -> (Vec<TestFn>, Option<usize>) {
        match if let Test::Any(tests) = test { tests } else { std::slice::from_ref(test) } {
            [tests @ .., Test::Miss(miss)] => (self.tests(tests), Some(*miss)),
            tests => (self.tests(tests), None),
        }
    }

    fn wrapped_test(&mut self, wrapper: Wrapper, test: &Test) -> TestFn {
        let test = self.test(test);
        match wrapper {
            Wrapper::Attempt => Box::new(move |m, f| m.attempt(|m| test(m, f))),
            Wrapper::Tentative => Box::new(move |m, f| m.tentatively(|m| test(m, f))),
            Wrapper::Ahead => Box::new(move |m, f| m.ahead(|m| test(m, f))),
            Wrapper::NotAhead => Box::new(move |m, f| m.not_ahead(|m| test(m, f))),
            Wrapper::Drop => Box::new(move |m, f| m.dropping(|m| test(m, f))),
            Wrapper::Preserve(variable) => {
                Box::new(move |m, f| m.preserving(variable, |m| test(m, f)))
            }
            Wrapper::Observe(point) => {
                Box::new(move |m, f| f.session.observe(point, m, None, |m| test(m, f)))
            }
        }
    }

    fn sequence(&mut self, test: &Test) -> Sequence {
        let (begins, test) =
            if let Test::Begin(inner) = test { (true, &**inner) } else { (false, test) };
        let mut tests = flat(test).iter().peekable();
        // A leading bracket can use this sequence's frame, as nothing after it closes another.
        let opened = tests.next_if(|first| matches!(first, Test::Open(_)));
        let inside = opened
            .iter()
            .flat_map(|open| if let Test::Open(inner) = open { flat(inner) } else { &[] });
        let size = |test: &Test| if let Test::Steps(steps) = test { steps.len() } else { 1 };
        let (bracketed, mut parts) = (inside.clone().map(size).sum(), Vec::new());
        for test in inside.chain(tests) {
            match test {
                Test::Steps(steps) => parts.extend(steps.iter().map(|step| self.part(step))),
                _ => parts.push(Part { test: self.test(test), if_false: IfFalse::Fail }),
            }
        }
        Sequence { begins, bracketed, parts }
    }

    fn part(&mut self, step: &Step) -> Part {
        let if_false = match *step {
            Step::Must { message, closes, .. } => IfFalse::Reject { message, closes },
            _ => IfFalse::GoOn,
        };
        Part { test: self.step(step), if_false }
    }

    fn step(&mut self, step: &Step) -> TestFn {
        let done = |result: Result<(), Stop>| result.map(|()| true);
        match *step {
            Step::Must { ref test, .. } | Step::Maybe(ref test) => self.test(test),
            Step::Repeat { ref test, .. } => {
                let test = self.test(test);
                Box::new(move |m, f| m.counted(0, usize::MAX, |m| test(m, f)))
            }
            Step::While(ref test) => {
                let test = self.test(test);
                Box::new(move |m, f| m.while_advancing(|m| test(m, f)))
            }
            Step::Node { kind: Some(kind), count: Some(count), site } => {
                Box::new(move |m, f| done(m.node(kind, count, f.start, site)))
            }
            Step::Constant(constant) => Box::new(move |m, _| {
                m.push_constant(constant);
                Ok(true)
            }),
            Step::Name(kind) => Box::new(move |m, _| {
                m.name_next_node(kind);
                Ok(true)
            }),
            Step::Node { kind, count, site } => Box::new(move |m, f| {
                let kind = kind.map_or_else(|| m.pending_name(site), Ok)?;
                match count {
                    Some(count) => m.node(kind, count, f.start, site)?,
                    None => m.node_of_all(kind, f.start),
                }
                Ok(true)
            }),
            Step::Write { site } => Box::new(move |m, _| done(m.write_top(site))),
            Step::Commit => Box::new(|m, _| {
                m.commit();
                Ok(true)
            }),
        }
    }
}

fn flat(test: &Test) -> &[Test] {
    if let Test::All(tests) = test { tests } else { std::slice::from_ref(test) }
}

#[inline(always)]
fn any(tests: &[TestFn], m: &mut Machine, frame: &Frame) -> Outcome {
    for test in tests {
        if test(m, frame)? {
            return Ok(true);
        }
    }
    Ok(false)
}
