//! Recognisers, built in and the grammar's own, become scan rules.

use super::Lowerer;
use super::characters::{self, ANY};
use crate::ast::{self, Alternatives, Name, Number, Quoting, Span, TestKind, ValueKind};
use crate::graph::Graph;
use crate::plan::*;
use crate::resolve::built_in_recognisers;
use std::collections::HashMap;
use treemeta_runtime::engine::kinds;

#[derive(Default)]
pub struct Scans<'a> {
    /// The scan rule for a recogniser, without and with its `{ … }` parts.
    numbers: HashMap<(&'a str, bool), usize>,
    /// Those that have a number and no body yet.
    pending: Vec<(Name<'a>, bool)>,
}

fn is_part(test: &ast::Test) -> bool {
    matches!(test.kind, TestKind::Keep(_) | TestKind::Push(_))
}

fn count_parts(body: Alternatives) -> usize {
    let mut count = 0;
    ast::walk_tests(body, &mut |test| count += usize::from(is_part(test)));
    count
}

/// Where the text of a recogniser's leaf comes from.
fn leaf_text(body: Alternatives) -> LeafText {
    let is_keep = |test: &ast::Test| matches!(test.kind, TestKind::Keep(_));
    match (count_parts(body), body) {
        (0, _) => LeafText::Whole,
        (1, [only]) if only.tests.iter().any(is_keep) => LeafText::Kept,
        _ => LeafText::Joined,
    }
}

impl<'a> Lowerer<'_, 'a> {
    /// Lowers `.SKIP`, and checks every recogniser, used or not.
    pub(super) fn recognisers(&mut self) {
        let own = self.rules.recognisers.list.iter().map(|rule| rule.name.text);
        let own = own.filter(|name| *name != ".SKIP" && !kinds::NAMES.contains(name));
        self.plan.recognisers = own.map(str::to_owned).collect();
        self.plan.reserved = self.rules.reserved.iter().map(|word| word.value.to_owned()).collect();
        self.plan.reserved.sort_unstable();
        self.plan.reserved.dedup();
        self.plan.skip = self.scan_rule(Name { text: ".SKIP", span: Span::default() }, false);
        for rule in &self.rules.recognisers.list {
            self.scan_rule(rule.name, rule.name.text != ".SKIP" && count_parts(rule.body) > 0);
        }
        self.settle_scans();
        self.note_comments();
        for code in self.rules.delimiters.iter().flat_map(|delimiters| delimiters.kind) {
            self.character(code);
        }
    }

    /// The kind of a recogniser's leaves.
    pub(super) fn leaf_kind(&mut self, name: Name) -> Option<u16> {
        let names =
            kinds::NAMES.into_iter().chain(self.plan.recognisers.iter().map(String::as_str));
        let kind = names
            .zip(kinds::TEXT..=u16::MAX)
            .find(|&(known, _)| known == name.text)
            .map(|(_, kind)| kind);
        if name.text == ".SKIP" {
            self.error(name.span, "`.SKIP` pushes no leaf, so only a recogniser can call it");
        } else if kind.is_none() {
            let forms = [".EMPTY", ".EOF", ".TIGHT", ".WHILE", ".RECOVER", ".OPERATORS"];
            let known = self.rules.recognisers.names().chain(built_in_recognisers()).chain(forms);
            self.undefined("recogniser", name, known);
        }
        kind
    }

    /// A recogniser as a test of a syntax rule: its scan rule, and what it pushes.
    pub(super) fn recogniser(&mut self, name: Name<'a>) -> Option<(usize, Leaf)> {
        let kind = self.leaf_kind(name)?;
        let text = match self.rules.recognisers.get(name.text) {
            Some(rule) => leaf_text(rule.body),
            None if kind == kinds::SR => LeafText::Kept,
            None => LeafText::Whole,
        };
        let rule = self.scan_rule(name, text != LeafText::Whole);
        self.settle_scans();
        Some((rule, Leaf { kind, text }))
    }

    pub(super) fn add_scan_rule(&mut self, name: &str, scan: Scan) -> usize {
        self.plan.scans.push(ScanRule { name: name.to_owned(), scan, guard: None });
        self.plan.scans.len() - 1
    }

    fn scan_rule(&mut self, name: Name<'a>, has_parts: bool) -> usize {
        if let Some(&number) = self.scans.numbers.get(&(name.text, has_parts)) {
            return number;
        }
        let number = self.add_scan_rule(name.text, Scan::Empty);
        self.scans.numbers.insert((name.text, has_parts), number);
        self.scans.pending.push((name, has_parts));
        number
    }

    /// Gives each numbered scan rule its body, and a guard if it can nest deeply.
    fn settle_scans(&mut self) {
        let mut own = Vec::new();
        while let Some((name, has_parts)) = self.scans.pending.pop() {
            let number = self.scans.numbers[&(name.text, has_parts)];
            let rule = self.rules.recognisers.get(name.text);
            own.extend(rule.filter(|_| !has_parts).map(|rule| (number, rule.name)));
            let scan = rule.map(|rule| {
                let text = if has_parts { leaf_text(rule.body) } else { LeafText::Whole };
                self.scan_body(rule.body, text)
            });
            self.plan.scans[number].scan = match scan {
                _ if name.text == ".SKIP" => self.skip(scan),
                Some(scan) => scan,
                None => self.built_in(name.text, has_parts),
            };
        }
        if own.is_empty() {
            return;
        }
        let graph =
            Graph::new(self.plan.scans.iter_mut().map(|rule| rule.scan.callees()).collect());
        let may_go_deep = graph.may_go_deep();
        for (number, name) in own.into_iter().filter(|&(number, _)| may_go_deep[number]) {
            let outer = std::mem::replace(&mut self.rule, name.text);
            self.plan.scans[number].guard = Some(self.site(name.span));
            self.rule = outer;
        }
    }

    /// One of the three characters of `.DELIM`. A bad code is reported elsewhere.
    pub(super) fn delimiter(&self, index: usize) -> Option<char> {
        characters::character(self.rules.delimiters?.kind[index].value, self.rules.is_unicode)
    }

    fn built_in(&mut self, name: &str, has_parts: bool) -> Scan {
        let class = |ranges: &[(char, char)]| Scan::Class(ranges.to_vec());
        let (digits, letters) = ([('0', '9')], [('A', 'Z'), ('a', 'z')]);
        match name {
            ".ID" => Scan::sequence([
                class(&letters),
                class(&characters::union(&digits, &letters)).repeated(0),
            ]),
            ".NUM" => class(&digits).repeated(1),
            ".OCT" => class(&[('0', '7')]).repeated(1),
            ".HEX" => class(&[('0', '9'), ('A', 'F'), ('a', 'f')]).repeated(1),
            ".LET" => class(&letters),
            ".DIG" => class(&digits),
            ".SR" => {
                let quote = self.delimiter(0).unwrap_or('\'');
                let inside =
                    class(&characters::without(&ANY, &[(quote, quote), ('\n', '\n')])).repeated(0);
                let inside = if has_parts { inside.wrapped(ScanWrapper::Keep) } else { inside };
                Scan::sequence([Scan::Text(quote.into()), inside, Scan::Text(quote.into())])
            }
            _ => class(&ANY),
        }
    }

    pub(super) fn character(&mut self, code: Number) -> char {
        characters::character(code.value, self.rules.is_unicode).unwrap_or_else(|| {
            let message = format!("no character has the code {}", self.sources.text(code.span));
            if self.rules.is_unicode {
                self.error(code.span, message);
            } else {
                let note = "the codes of the ICL 1900 run from 0 to 63; `.CHARSET UNICODE ;` uses Unicode's";
                self.error_with_note(code.span, message, note);
            }
            '?'
        })
    }

    pub(super) fn class(&mut self, body: &str, span: Span) -> Scan {
        Scan::Class(characters::class(body).unwrap_or_else(|problem| {
            self.error(span, format!("this class is not valid: {problem}"));
            ANY.to_vec()
        }))
    }

    /// An alternative with no parts keeps all that it reads, even if others have some.
    fn scan_body(&mut self, body: Alternatives<'a>, text: LeafText) -> Scan {
        Scan::choice(body.chunks(1).map(|alternative| match alternative[0].tests {
            _ if text != LeafText::Joined => self.scan_choice(alternative, text),
            _ if count_parts(alternative) == 0 => {
                self.scan_choice(alternative, LeafText::Whole).wrapped(ScanWrapper::Piece)
            }
            [ast::Test { kind: TestKind::Group(inner), .. }] => self.scan_body(inner, text),
            _ => self.scan_choice(alternative, text),
        }))
    }

    /// `text` says what becomes of `{ … }` and `+"text"`.
    fn scan_choice(&mut self, body: Alternatives<'a>, text: LeafText) -> Scan {
        Scan::choice(body.iter().map(|alternative| {
            let scan = Scan::sequence(alternative.tests.iter().map(|test| self.scan(test, text)));
            let has_parts =
                text == LeafText::Joined && count_parts(std::slice::from_ref(alternative)) > 0;
            if has_parts && alternative.tests.len() > 1 {
                scan.wrapped(ScanWrapper::Attempt)
            } else {
                scan
            }
        }))
    }

    fn scan(&mut self, test: &ast::Test<'a>, leaf: LeafText) -> Scan {
        match test.kind {
            TestKind::Text { text, .. } if text.quoting == Quoting::Caseless => {
                characters::caseless(text.value)
            }
            TestKind::Text { text, .. } => Scan::Text(text.value.to_owned()),
            TestKind::Character(code) => characters::single(self.character(code)),
            TestKind::Class(body) => self.class(body, test.span),
            TestKind::Recognise(name) if name.text == ".SKIP" || self.leaf_kind(name).is_some() => {
                Scan::Call(self.scan_rule(name, false))
            }
            TestKind::Recognise(_) | TestKind::Empty => Scan::Empty,
            TestKind::AtEnd => Scan::End,
            TestKind::Group(body) | TestKind::Tight(body) => self.scan_choice(body, leaf),
            TestKind::Optional(body) => Scan::choice([self.scan_choice(body, leaf), Scan::Empty]),
            TestKind::Drop(test) => self.scan(test, leaf),
            TestKind::Ahead(test) => self.scan(test, LeafText::Whole).wrapped(ScanWrapper::Ahead),
            TestKind::NotAhead(test) => {
                self.scan(test, LeafText::Whole).wrapped(ScanWrapper::NotAhead)
            }
            TestKind::Repeat { min, max, test: inner, is_while: false } => {
                self.check_bounds(min, max, test.span);
                let scan = Scan::Repeat { scan: Box::new(self.scan(inner, leaf)), min, max };
                if leaf == LeafText::Joined && min > 1 {
                    scan.wrapped(ScanWrapper::Attempt)
                } else {
                    scan
                }
            }
            TestKind::Keep(body) => {
                if leaf != LeafText::Whole && count_parts(body) > 0 {
                    self.error(
                        test.span,
                        "this `{ … }` holds another part, which would be kept twice",
                    );
                }
                let scan = self.scan_choice(body, LeafText::Whole);
                match leaf {
                    LeafText::Whole => scan,
                    LeafText::Kept => scan.wrapped(ScanWrapper::Keep),
                    LeafText::Joined => scan.wrapped(ScanWrapper::Piece),
                }
            }
            TestKind::Push(ast::Value { kind: ValueKind::Text(text), .. }) => match leaf {
                LeafText::Whole => Scan::Empty,
                _ => Scan::Constant(self.numberings.constants.number(text.value)),
            },
            _ => self.refuse_in_recogniser(test),
        }
    }

    fn refuse_in_recogniser(&mut self, test: &ast::Test) -> Scan {
        let (action, note) = match test.kind {
            TestKind::Call(name, _) => {
                ("call a syntax rule", format!("it can call recognisers, such as `.{}`", name.text))
            }
            TestKind::Node { .. } | TestKind::Pending(_) | TestKind::Push(_) => (
                "build a node",
                "it pushes one leaf; build the node in the syntax rule that uses it".into(),
            ),
            TestKind::Write => ("use `*`", "to repeat a test, put `$` before it".into()),
            TestKind::Repeat { .. } => {
                ("use `.WHILE`", "it has no tree stack; repeat with `$`".into())
            }
            _ => ("do this", "it only reads characters; move this to a syntax rule".into()),
        };
        self.error_with_note(test.span, format!("a recogniser cannot {action}"), note);
        Scan::Empty
    }

    pub(super) fn check_bounds(&mut self, min: usize, max: Option<usize>, span: Span) {
        if min.max(max.unwrap_or(0)) > u32::MAX as usize {
            self.error(span, "this count is larger than any input");
        } else if let Some(max) = max.filter(|&max| max < min) {
            self.error(span, format!("nothing repeats at least {min} times and at most {max}"));
        }
    }
}
