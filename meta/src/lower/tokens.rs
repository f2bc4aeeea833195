//! The tests of a syntax rule that read the input, and how a syntax error names each.

use super::{Lowerer, characters};
use crate::ast::{Name, Number, Quoting, Span, Text};
use crate::plan::*;
use treemeta_runtime::engine::{describe_character, kinds};

/// What a string reads in a syntax rule.
pub fn string_scan(text: Text) -> Scan {
    let letters = match text.quoting {
        Quoting::Caseless => characters::caseless(text.value),
        _ => Scan::Text(text.value.to_owned()),
    };
    Scan::sequence([letters, if is_word(text) { Scan::WordEnd } else { Scan::Empty }])
}

fn is_word(text: Text) -> bool {
    text.quoting != Quoting::Single && text.value.ends_with(unicode_ident::is_xid_continue)
}

/// "a string literal" for `.string_literal`.
pub(super) fn noun(name: &str) -> String {
    let words = match name {
        ".ID" => "name",
        ".NUM" => "number",
        ".OCT" => "octal number",
        ".HEX" => "hexadecimal number",
        ".SR" => "string",
        ".LET" => "letter",
        ".DIG" => "digit",
        ".CHR" => "character",
        _ => &name.trim_start_matches('.').split('<').next().unwrap_or(name).replace('_', " "),
    };
    let has_vowel_first =
        words.starts_with(|first: char| "aeiou".contains(first.to_ascii_lowercase()));
    format!("{} {words}", if has_vowel_first { "an" } else { "a" })
}

fn describe(text: &str) -> String {
    let mut characters = text.chars();
    match (characters.next(), characters.next()) {
        (Some(only), None) if only.is_ascii() => describe_character(only),
        _ if text == "\r\n" => describe_character('\n'),
        _ => format!("`{text}`"),
    }
}

impl<'a> Lowerer<'_, 'a> {
    /// The way of missing in which `terminal` was wanted.
    pub(super) fn miss(&mut self, terminal: String) -> usize {
        let terminal = self.numberings.terminals.number(terminal);
        self.numberings.misses.number([terminal])
    }

    /// The way of missing of a test that wants nothing that could be named.
    pub(super) fn nameless_miss(&mut self) -> usize {
        self.numberings.misses.number([])
    }

    pub(super) fn aim(&self) -> Test {
        Test::Aim(if self.is_tight { Aim::Here } else { Aim::PastBlanks })
    }

    pub(super) fn aimed(&self, test: Test) -> Test {
        Test::all([self.aim(), test])
    }

    /// A string, not yet aimed, and its way of missing.
    pub(super) fn string(&mut self, text: Text, pushes: bool) -> (Test, usize) {
        let miss = self.miss(describe(text.value));
        if pushes || text.quoting == Quoting::Caseless {
            let leaf = pushes.then_some(Leaf { kind: kinds::TEXT, text: LeafText::Whole });
            return (Test::Token { scan: string_scan(text), leaf, miss }, miss);
        }
        (Test::Text { text: text.value.to_owned(), is_word: is_word(text), miss }, miss)
    }

    pub(super) fn coded_character(&mut self, code: Number) -> Test {
        let character = self.character(code);
        let aim = if self.is_tight { Aim::Here } else { self.aim_for(character) };
        let miss = self.miss(describe(character.encode_utf8(&mut [0; 4])));
        Test::all([
            Test::Aim(aim),
            Test::Token { scan: characters::single(character), leaf: None, miss },
        ])
    }

    /// A class has no name of its own, so a syntax error uses that of its rule.
    pub(super) fn class_token(&mut self, body: &str, span: Span) -> Test {
        let leaf = Some(Leaf { kind: kinds::CHR, text: LeafText::Whole });
        let token =
            Test::Token { scan: self.class(body, span), leaf, miss: self.miss(noun(self.rule)) };
        self.aimed(token)
    }

    pub(super) fn recognise(&mut self, name: Name<'a>) -> Test {
        let Some((rule, leaf)) = self.recogniser(name) else { return Test::True };
        let terminal = self.numberings.terminals.number(noun(name.text));
        let mut scan = Scan::Call(rule);
        self.note_enclosures(&scan, Some(terminal), 2);
        let is_own = self.rules.recognisers.find(name.text).is_some();
        if !self.plan.reserved.is_empty() && (is_own || leaf.kind == kinds::ID) {
            scan = scan.wrapped(ScanWrapper::Unreserved);
        }
        let aim = if self.is_tight || name.text == ".CHR" { Aim::Here } else { Aim::PastBlanks };
        let miss = self.numberings.misses.number([terminal]);
        Test::all([Test::Aim(aim), Test::Token { scan, leaf: Some(leaf), miss }])
    }

    pub(super) fn end_of_input(&mut self) -> Test {
        let miss = self.miss("the end of the input".into());
        self.aimed(Test::End { miss })
    }

    pub(super) fn same_text(&mut self, depth: Number, span: Span) -> Test {
        let depth = self.position(depth) + 1;
        let again = Test::Again { depth, miss: self.nameless_miss(), site: self.site(span) };
        self.aimed(again)
    }
}
