//! Finds nodes with a fixed count that follow tests which push now more items and now fewer.
//!
//! It also finds the choices in which variables decide how many items are taken, as they do in a
//! parser that keeps its own operator stack. No count can be trusted past those.

use super::findings::{Finding, Findings, UNEVEN_COUNT};
use super::{Fuel, counted, parts, spelling};
use crate::analysis::Analysis;
use crate::ast::*;
use crate::resolve::is_left_recursive;

/// By how much a test changes the height of the tree stack.
#[derive(Clone, Copy, PartialEq)]
enum Net {
    /// No way through it has been found yet.
    Never,
    /// At least the one and at most the other.
    Between(i64, i64),
    Unknown,
    /// Variables decide how many items it takes.
    Steered,
}

const NONE: Net = Net::Between(0, 0);
/// Stands for no bound. Counts past it are held at it.
const FAR: i64 = 1 << 20;

impl Net {
    fn exactly(count: i64) -> Net {
        Net::Between(count, count)
    }

    fn then(self, next: Net) -> Net {
        let add = |a: i64, b: i64| if a.abs() == FAR { a } else { (a + b).clamp(-FAR, FAR) };
        match (self, next) {
            (Net::Never, _) | (_, Net::Never) => Net::Never,
            (Net::Between(a, b), Net::Between(c, d)) => {
                Net::Between(add(a.min(c), a.max(c)), add(b.max(d), b.min(d)))
            }
            _ => self.or(next),
        }
    }

    fn or(self, other: Net) -> Net {
        match (self, other) {
            (Net::Never, net) | (net, Net::Never) => net,
            (Net::Between(a, b), Net::Between(c, d)) => Net::Between(a.min(c), b.max(d)),
            (Net::Steered, _) | (_, Net::Steered) => Net::Steered,
            _ => Net::Unknown,
        }
    }

    fn repeated(self, min: usize, max: Option<usize>) -> Net {
        let [min, max] = [min, max.unwrap_or(usize::MAX)].map(|n| n.min(FAR as usize) as i64);
        let times = |a: i64, b: i64| (a * b).clamp(-FAR, FAR);
        match self {
            Net::Never if min == 0 => NONE,
            Net::Between(low, high) => Net::Between(
                times(low, min).min(times(low, max)),
                times(high, min).max(times(high, max)),
            ),
            other => other,
        }
    }
}

/// The last test that pushed an uneven count, and how many items surely lie above what it pushed.
#[derive(Clone, Copy)]
struct Seam {
    span: Span,
    counts: (i64, i64),
    above: i64,
}

struct Counter<'c, 'f, 'a> {
    analysis: &'c Analysis<'a>,
    nets: Vec<Net>,
    seam: Option<Seam>,
    lost_at: Vec<Span>,
    findings: &'c mut Findings<'f, 'a>,
    fuel: Fuel,
}

/// Adds to `lost_at` the tests at which count is lost.
pub fn check<'a>(
    analysis: &Analysis<'a>,
    lost_at: Vec<Span>,
    findings: &mut Findings<'_, 'a>,
) -> Vec<Span> {
    /// A count that still grows after this many changes grows without end.
    const CHANGES: usize = 4;
    let rules = &analysis.rules.syntax.list;
    let (nets, fuel) = (vec![Net::Never; rules.len()], Fuel::default());
    let mut counter = Counter { analysis, nets, seam: None, lost_at, findings, fuel };
    let (mut changes, mut has_changed) = (vec![0; rules.len()], true);
    while std::mem::take(&mut has_changed) && counter.fuel.burn(1) {
        for &index in analysis.facts.graph.order.iter().filter(|&&index| index < rules.len()) {
            let old = counter.nets[index];
            let mut new = old.or(counter.rule(&rules[index]));
            changes[index] += usize::from(new != old);
            if let (Net::Between(a, b), Net::Between(c, d)) = (old, new)
                && changes[index] > CHANGES
            {
                new = Net::Between(if c < a { -FAR } else { c }, if d > b { FAR } else { d });
            }
            has_changed |= new != old;
            counter.nets[index] = new;
        }
    }
    counter.lost_at
}

impl<'a> Counter<'_, '_, 'a> {
    fn rule(&mut self, rule: &SyntaxRule<'a>) -> Net {
        let (rounds, bases): (Vec<Alternative>, Vec<_>) =
            rule.body.iter().partition(|alternative| is_left_recursive(rule, alternative));
        self.seam = None;
        let first = self.choice(&bases, Net::Never, rule.name.span);
        let (mut net, seam) = (first, self.seam);
        for round in rounds {
            self.seam = seam;
            net = net.or(self.sequence(&round.tests[1..], net));
        }
        net
    }

    /// `skipped` is the net of taking no alternative.
    fn choice(&mut self, body: &[Alternative<'a>], skipped: Net, span: Span) -> Net {
        let (before, mut net) = (self.seam, skipped);
        let mut after = before.filter(|_| skipped != Net::Never);
        for alternative in body {
            self.seam = before;
            net = net.or(self.sequence(alternative.tests, NONE));
            after = after.or(self.seam);
        }
        self.seam = after;
        if let Net::Between(low, high) = net
            && low < high
            && body.iter().any(|alternative| !parts::guards(alternative).is_empty())
        {
            net = if low < 0 { Net::Steered } else { Net::Unknown };
        }
        let is_choice = body.len() > 1 || skipped != Net::Never;
        if net == Net::Steered && is_choice {
            self.steered(span);
        }
        self.mark(net, span)
    }

    fn steered(&mut self, span: Span) -> Net {
        if !self.lost_at.contains(&span) {
            self.lost_at.push(span);
        }
        Net::Steered
    }

    /// Notes a seam if `net`, which is that of the test at `span`, is uneven.
    fn mark(&mut self, net: Net, span: Span) -> Net {
        match net {
            Net::Between(low, high) if low == high => {}
            Net::Between(low, high) => {
                self.seam = Some(Seam { span, counts: (low, high), above: 0 })
            }
            _ => self.seam = None,
        }
        net
    }

    fn shift(&mut self, count: i64) -> Net {
        let shifted = self.seam.map(|seam| Seam { above: seam.above + count, ..seam });
        self.seam = shifted.filter(|seam| seam.above >= 0);
        Net::exactly(count)
    }

    /// `net` is what the alternative has done so far.
    fn sequence(&mut self, tests: &[Test<'a>], mut net: Net) -> Net {
        let before = self.seam;
        for test in tests {
            if net == Net::Never {
                break;
            }
            net = match test.kind {
                TestKind::Node { count: None, .. } => {
                    self.seam = before;
                    self.shift(1)
                }
                _ => net.then(self.test(test)),
            };
        }
        net
    }

    fn test(&mut self, test: &Test<'a>) -> Net {
        if !self.fuel.burn(1 + self.lost_at.len() / 64) {
            return self.mark(Net::Unknown, test.span);
        }
        let before = self.seam;
        let net = match test.kind {
            TestKind::Text { pushes: true, .. }
            | TestKind::Recognise(_)
            | TestKind::Class(_)
            | TestKind::Push(_)
            | TestKind::Node { count: None, .. } => Net::exactly(1),
            TestKind::Write => Net::exactly(-1),
            TestKind::Node { count: Some(count), .. } => self.node(count, test.span),
            TestKind::Call(name, _) => match self.analysis.rules.syntax.find(name.text) {
                Some(rule) => self.nets[rule],
                None => Net::Unknown,
            },
            TestKind::Group(body)
            | TestKind::Tight(body)
            | TestKind::With(_, body)
            | TestKind::Recover { body, .. } => return self.choice(body, Net::Never, test.span),
            TestKind::Optional(body) => return self.choice(body, NONE, test.span),
            TestKind::Explained(test, _) => return self.test(test),
            TestKind::Repeat { min, max, test: round, is_while } => {
                match self.test(round).repeated(min, max) {
                    // How far it takes the stack down is for the grammar's own state to say.
                    Net::Between(..0, _) | Net::Steered if is_while => self.steered(test.span),
                    net => net,
                }
            }
            TestKind::Drop(inner) => match self.test(inner) {
                Net::Between(low, high) => Net::Between(low.min(0), high.min(0)),
                other => other,
            },
            TestKind::Operators { operand, levels } => {
                for operator in levels.iter().flat_map(|level| level.operators) {
                    self.seam = None;
                    self.sequence(operator.tests, NONE);
                }
                let net = self.test(operand);
                if net == Net::Never { net } else { net.or(Net::exactly(1)) }
            }
            _ if parts::is_refusal(test) => Net::Never,
            _ => NONE,
        };
        self.seam = before;
        match net {
            Net::Between(low, high) if low == high => self.shift(low),
            _ => self.mark(net, test.span),
        }
    }

    fn node(&mut self, count: usize, span: Span) -> Net {
        if self.lost_at.contains(&span) {
            return Net::Unknown;
        }
        let taken = count.min(FAR as usize) as i64;
        let Some(seam) = self.seam.filter(|seam| seam.above < taken) else {
            return Net::exactly(1 - taken);
        };
        let says = match seam.counts {
            (..0, _) => "this can take away more items than it pushes".to_owned(),
            (low, FAR) => format!("this leaves {low} or more items"),
            (low, high) if low + 1 == high => format!("this leaves {low} or {high} items"),
            (low, high) => format!("this leaves from {low} to {high} items"),
        };
        let (text, count) = (spelling(self.analysis, span), counted(count, "item", "items"));
        let message = format!("`{text}` always takes {count}, but the number before it varies");
        self.findings
            .add(Finding::new(UNEVEN_COUNT, message).at(span, "").at(seam.span, &says).note(
            "`[*]` takes all that its alternative pushed; or fill a gap, as in `( x / :None[0] )`",
        ));
        self.lost_at.push(span);
        Net::Unknown
    }
}
