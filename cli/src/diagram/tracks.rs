//! One rule as a railroad diagram. It shows what is read, and leaves out the building of trees.

use crate::text::{one_line, visible};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};
use std::collections::HashSet;
use treemeta::ast::{
    Alternative, Fixity, Level, Name, Quoting, StatementKind, SyntaxRule, Test, TestKind, Text,
};
use treemeta::lower::QUESTIONS;
use treemeta::resolve::is_left_recursive;
use treemeta::sources::Sources;

/// In pixels. A longer alternative of a rule goes on in another row.
const MAX_WIDTH: i64 = 760;
/// What `Sequence` puts between two parts.
const SPACING: i64 = 10;

type Track = Box<dyn Node>;

pub struct Tracks<'t, 'a> {
    sources: &'t Sources<'a>,
    /// The rules that the page has.
    defined: &'t HashSet<&'a str>,
    rule: &'t SyntaxRule<'a>,
    /// On the way back of a loop, what is read first stands on the right.
    runs_leftwards: bool,
}

impl<'t, 'a> Tracks<'t, 'a> {
    pub fn new(
        sources: &'t Sources<'a>,
        defined: &'t HashSet<&'a str>,
        rule: &'t SyntaxRule<'a>,
    ) -> Self {
        Tracks { sources, defined, rule, runs_leftwards: false }
    }

    fn way_back(&self) -> Self {
        Tracks { runs_leftwards: !self.runs_leftwards, ..*self }
    }

    pub fn svg(&self) -> String {
        // Left recursion is drawn as the loop that it is.
        let (rounds, bases): (Vec<&Alternative>, Vec<&Alternative>) = self
            .rule
            .body
            .iter()
            .partition(|alternative| is_left_recursive(self.rule, alternative));
        let bases = choice(bases.iter().map(|base| wrapped(self.parts(base.tests))));
        let rounds = choice(rounds.iter().map(|round| wrapped(self.parts(&round.tests[1..]))));
        let body = wrapped(bases.into_iter().chain(rounds.map(any_number_of)).collect());
        let ends: [Option<Track>; 3] =
            [Some(Box::new(SimpleStart)), body, Some(Box::new(SimpleEnd))];
        let mut diagram = Diagram::new(Sequence::from_iter(ends.into_iter().flatten()));
        let pixels = width(&diagram).to_string();
        diagram.attr("width".to_owned()).or_insert(pixels);
        diagram.to_string()
    }

    /// An operator as it is written, less its node's name.
    pub fn spelling(&self, operator: &Alternative) -> String {
        let tests = operator.tests.iter().filter(|test| !matches!(test.kind, TestKind::Pending(_)));
        let spelt = |test: &Test| match test.kind {
            TestKind::Text { text, .. } => self.sources.text(text.span),
            _ => self.sources.text(test.span),
        };
        one_line(&tests.map(spelt).collect::<Vec<_>>().join(" "))
    }

    fn alternatives(&self, body: &[Alternative]) -> Option<Track> {
        choice(body.iter().map(|alternative| sequence(self.parts(alternative.tests))))
    }

    fn parts(&self, mut tests: &[Test]) -> Vec<Track> {
        let mut parts = Vec::new();
        while let [test, rest @ ..] = tests {
            tests = rest;
            let Some(track) = self.test(test) else { continue };
            let next = rest.iter().position(reads).unwrap_or(0);
            match rest.get(next).and_then(|next| self.separator(test, next)) {
                Some(separator) => {
                    parts.push(Box::new(Repeat::new(track, separator)) as Track);
                    tests = &rest[next + 1..];
                }
                None => parts.push(track),
            }
        }
        if self.runs_leftwards {
            parts.reverse();
        }
        parts
    }

    /// If `item` and `next` are `item $( separator item )`, the way back of their loop.
    fn separator(&self, item: &Test, next: &Test) -> Option<Track> {
        let TestKind::Repeat { min: 0, max: None, test, .. } = next.kind else { return None };
        let TestKind::Group(rounds) = test.kind else { return None };
        let mut separators = Vec::new();
        for Alternative { tests, .. } in rounds {
            let last = tests.iter().rposition(reads)?;
            if self.sources.text(tests[last].bare().span) != self.sources.text(item.bare().span) {
                return None;
            }
            separators.push(&tests[..last]);
        }
        choice(separators.into_iter().map(|tests| sequence(self.way_back().parts(tests))))
    }

    /// `None` for a test that has nothing to show.
    fn test(&self, test: &Test) -> Option<Track> {
        let source = || one_line(self.sources.text(test.span));
        Some(match test.kind {
            _ if !reads(test) => return None,
            TestKind::Text { text, .. } => terminal(text),
            TestKind::Recognise(name) | TestKind::Call(name, []) => {
                self.call(name, name.text.into())
            }
            TestKind::Call(name, _) => self.call(name, source()),
            TestKind::Class(_) => {
                Box::new(NonTerminal::new(with_spaces_shown(self.sources.text(test.span))))
            }
            TestKind::Character(_) | TestKind::AtEnd | TestKind::Same(_) => {
                Box::new(NonTerminal::new(source()))
            }
            TestKind::Group(body)
            | TestKind::Keep(body)
            | TestKind::With(_, body)
            | TestKind::Recover { body, .. } => self.alternatives(body)?,
            TestKind::Optional(body) => Box::new(Optional::new(self.alternatives(body)?)),
            TestKind::Explained(test, _) | TestKind::Drop(test) => self.test(test)?,
            TestKind::Tight(body) => labelled(self.alternatives(body)?, "no blanks"),
            TestKind::Ahead(test) => labelled(self.test(test)?, "if next is"),
            TestKind::NotAhead(test) => labelled(self.test(test)?, "unless next is"),
            TestKind::Repeat { min, max, test, .. } => repeated(self.test(test)?, min, max),
            TestKind::Operators { operand, levels } => self.operators(operand, levels)?,
            _ => Box::new(Comment::new(source())),
        })
    }

    fn call(&self, name: Name, label: String) -> Track {
        let is_parameter = self.rule.parameters.iter().any(|it| it.text == name.text);
        if self.defined.contains(name.text) && !is_parameter {
            Box::new(Link::new(NonTerminal::new(label), format!("#{}", name.text)))
        } else {
            Box::new(NonTerminal::new(label))
        }
    }

    /// The order in which operators and operands may come. How they bind is left to a table.
    fn operators(&self, operand: &Test, levels: &[Level]) -> Option<Track> {
        let of = |fixities: &[Fixity], tracks: &Self| {
            let levels = levels.iter().filter(|level| fixities.contains(&level.fixity));
            let operators = levels.flat_map(|level| level.operators);
            choice(operators.map(|operator| sequence(tracks.parts(operator.tests))))
        };
        let [prefixes, postfixes] =
            [Fixity::Prefix, Fixity::Postfix].map(|it| of(&[it], self).map(any_number_of));
        let term =
            sequence([prefixes, self.test(operand), postfixes].into_iter().flatten().collect())?;
        Some(match of(&[Fixity::Left, Fixity::Right, Fixity::None], &self.way_back()) {
            Some(infixes) => Box::new(Repeat::new(term, infixes)),
            None => term,
        })
    }
}

/// Whether a test reads input or may rule its alternative out.
fn reads(test: &Test) -> bool {
    match test.kind {
        TestKind::Empty
        | TestKind::Push(_)
        | TestKind::Pending(_)
        | TestKind::Node { .. }
        | TestKind::Write => false,
        TestKind::Arithmetic([.., last]) => match last.kind {
            StatementKind::Assign(_) => false,
            StatementKind::Relation(..) => true,
            StatementKind::Call(function, _) => QUESTIONS.contains(&function.text),
        },
        _ => true,
    }
}

/// `Node::width` may measure each inner part several times at each level; this measures it once.
fn width(node: &impl Node) -> i64 {
    node.compute_geometry().width
}

fn terminal(text: Text) -> Track {
    let terminal = Box::new(Terminal::new(with_spaces_shown(text.value)));
    if text.quoting == Quoting::Caseless { labelled(terminal, "any case") } else { terminal }
}

fn with_spaces_shown(text: &str) -> String {
    visible(text).replace(' ', "␣")
}

fn labelled(track: Track, label: &str) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(label.to_owned())))
}

fn any_number_of(track: Track) -> Track {
    repeated(track, 0, None)
}

fn repeated(track: Track, min: usize, max: Option<usize>) -> Track {
    let way_back: Track = match (min, max) {
        (0 | 1, None) => Box::new(Empty),
        (_, None) => Box::new(Comment::new(format!("{min} or more"))),
        (_, Some(max)) if min == max => Box::new(Comment::new(format!("exactly {max}"))),
        (_, Some(max)) => Box::new(Comment::new(format!("{min} to {max}"))),
    };
    let repeat = Repeat::new(track, way_back);
    if min == 0 { Box::new(Optional::new(repeat)) } else { Box::new(repeat) }
}

/// Alternatives with nothing to show become one way round the others.
fn choice(tracks: impl Iterator<Item = Option<Track>>) -> Option<Track> {
    let mut is_optional = false;
    let mut tracks: Vec<_> =
        tracks.inspect(|track| is_optional |= track.is_none()).flatten().collect();
    let choice = if tracks.len() > 1 { columns(tracks) } else { tracks.pop()? };
    Some(if is_optional { Box::new(Optional::new(choice)) } else { choice })
}

/// Many short alternatives, such as operators or keywords, stand in several columns.
fn columns(tracks: Vec<Track>) -> Track {
    const MAX_COLUMNS: usize = 4;
    const MIN_ROWS: usize = 4;
    let count = (tracks.len() / MIN_ROWS).min(MAX_COLUMNS);
    if count < 2 || tracks.iter().any(|track| width(track) > MAX_WIDTH / 2 / count as i64) {
        return Box::new(Choice::new(tracks));
    }
    let (rows, mut tracks) = (tracks.len().div_ceil(count), tracks.into_iter());
    Box::new(MultiChoice::from_iter((0..count).map(|_| tracks.by_ref().take(rows).collect())))
}

fn sequence(mut parts: Vec<Track>) -> Option<Track> {
    if parts.len() > 1 { Some(Box::new(Sequence::new(parts))) } else { parts.pop() }
}

/// A sequence in as many rows as it needs.
fn wrapped(parts: Vec<Track>) -> Option<Track> {
    let (mut rows, mut filled) = (Vec::<Vec<Track>>::new(), 0);
    for part in parts {
        let more = width(&part) + SPACING;
        match rows.last_mut() {
            Some(row) if filled + more <= MAX_WIDTH => row.push(part),
            _ => {
                rows.push(vec![part]);
                filled = 0;
            }
        }
        filled += more;
    }
    let mut rows: Vec<_> = rows.into_iter().filter_map(sequence).collect();
    if rows.len() > 1 { Some(Box::new(Stack::new(rows))) } else { rows.pop() }
}
