//! Words a syntax error. While parsing, the machine only notes how far each miss got; what was
//! expected is worked out here, once it is known that there is an error.

use super::faults::abridged;
use super::{Enclosure, Machine, Outcome, Stop};
use crate::{Diagnostic, Severity};
use std::collections::BTreeSet;
use std::ops::Range;

/// More expectations than this are cut short.
const HANDFUL: usize = 7;

/// What the test that failed knows beyond its miss.
#[derive(Clone, Copy, Default)]
pub(super) struct Blame {
    /// The end of the last token. Where the test looked depends on which alternatives were tried.
    place: usize,
    /// Its `?…?`.
    message: Option<usize>,
    /// Where the bracket that it would close was opened.
    opening: Option<usize>,
    /// Where the innermost bracket round it was opened.
    enclosing: Option<usize>,
}

impl Blame {
    fn is_blank(&self) -> bool {
        self.message.is_none() && self.opening.is_none() && self.enclosing.is_none()
    }
}

/// The texts that `.SAME` wanted at the furthest place where it missed. No table can list them.
#[derive(Default)]
pub(super) struct MissedTexts {
    place: usize,
    texts: BTreeSet<String>,
}

impl MissedTexts {
    pub(super) fn note(&mut self, place: usize, text: String) {
        if place > self.place {
            *self = MissedTexts { place, texts: BTreeSet::new() };
        }
        if place == self.place {
            self.texts.insert(text);
        }
    }

    fn names_at(&self, place: usize) -> impl Iterator<Item = String> {
        self.texts.iter().filter(move |_| place == self.place).map(|text| match text.parse() {
            Ok(character) => describe_character(character),
            Err(_) => quote(text),
        })
    }
}

pub(super) fn quote(text: &str) -> String {
    format!("`{}`", abridged(text))
}

/// Names a character that cannot be seen, or that passes for another.
pub fn describe_character(character: char) -> String {
    let name = match character {
        '\n' | '\r' => return "the end of the line".into(),
        ' ' => return "a space".into(),
        '\t' => return "a tab".into(),
        '`' => return "a back-quote".into(),
        '\u{a0}' | '\u{202f}' => "a no-break space",
        '\u{200b}'..='\u{200d}' | '\u{2060}' => "a zero-width character",
        '\u{feff}' => "a byte order mark",
        '‘' | '’' | '“' | '”' | '„' => &format!("the curly quote `{character}`"),
        '–' | '—' | '−' => &format!("the dash `{character}`"),
        _ if character.is_whitespace() => "an unusual space",
        _ if character.is_control() => "a control character",
        _ => return format!("`{character}`"),
    };
    format!("{name} (U+{:04X})", u32::from(character))
}

impl Machine<'_, '_> {
    /// A test that is not the first of its alternative failed.
    #[cold]
    pub fn reject(&mut self) -> Stop {
        self.reject_with(None, None)
    }

    #[cold]
    pub fn reject_with(&mut self, message: Option<usize>, opening: Option<usize>) -> Stop {
        self.blame = Blame { place: self.end, message, opening, enclosing: None };
        Stop
    }

    /// Runs the tests from an opening bracket through its closing one, and tells them its place.
    #[inline(always)]
    pub fn bracketed(&mut self, tests: impl FnOnce(&mut Self, usize) -> Outcome) -> Outcome {
        let opening = self.next;
        tests(self, opening).map_err(|_| self.leave_open(opening))
    }

    /// A syntax error has come out of the bracket at `opening`.
    #[cold]
    pub fn leave_open(&mut self, opening: usize) -> Stop {
        self.blame.enclosing.get_or_insert(opening);
        Stop
    }

    /// The error is being backed out of, but may turn out to have been the furthest.
    #[inline]
    pub(super) fn set_blame_aside(&mut self) {
        if !self.blame.is_blank() {
            let blame = std::mem::take(&mut self.blame);
            let is_further =
                self.earlier_blame.is_blank() || blame.place > self.earlier_blame.place;
            if is_further && !self.is_negating {
                self.earlier_blame = blame;
            }
        }
    }

    pub(super) fn forget_misses(&mut self) {
        self.missed.fill(0);
        self.missed_texts = MissedTexts::default();
        (self.blame, self.earlier_blame) = Default::default();
        self.forget_calls();
    }

    /// Reports the syntax error under way, and gives its place.
    pub(super) fn report_syntax_error(&mut self) -> usize {
        let furthest = self.missed.iter().max().map_or(0, |&mark| mark as usize);
        let place = furthest.saturating_sub(1).max(self.end);
        [self.blame, self.earlier_blame] = [self.blame, self.earlier_blame].map(|blame| {
            let next = self.rules.skip(self, blame.place).unwrap_or(blame.place);
            Blame { place: place.clamp(blame.place, next), ..blame }
        });
        if !self.has_dropped_the_rest {
            self.report(Severity::Error, &|m| m.explain(place));
        }
        self.forget_misses();
        place
    }

    fn explain(&self, place: usize) -> Diagnostic {
        let wanted = self.wanted_at(place);
        if let Some(diagnostic) = self.explain_unclosed(place, &wanted) {
            return diagnostic;
        }
        let (span, found) = self.found_at(place);
        let texts: Vec<String> = self.missed_texts.names_at(place).collect();
        let mut names = self.names_of(&wanted);
        names.retain(|name| texts.iter().all(|text| text != name));
        let expected = list(texts.iter().map(String::as_str).chain(names).collect());
        let plain = match &expected {
            Some(expected) => format!("expected {expected}, found {found}"),
            None => format!("did not expect {found}"),
        };
        let source = &self.store.source;
        let here = [self.blame, self.earlier_blame].into_iter().filter(|b| b.place == place);
        let message = here.clone().find_map(|blame| blame.message).or(self.blame.message);
        let diagnostic = match message.map(|message| self.tables.messages[message]) {
            Some((text, stands_alone)) => {
                let label = if stands_alone { "" } else { &plain };
                Diagnostic::error(text).with_label(source.label(span, label))
            }
            None => Diagnostic::error(plain).with_label(source.label(span, "")),
        };
        // Elsewhere than at the end, a bracket round the error may well be closed further on.
        let is_at_end = place == source.text.len();
        let opening = |blame: Blame| blame.opening.or(blame.enclosing.filter(|_| is_at_end));
        here.filter_map(opening).take(1).fold(diagnostic, |diagnostic, opening| {
            diagnostic.with_label(source.label(self.found_at(opening).0, "this is still open"))
        })
    }

    fn wanted_at(&self, place: usize) -> Vec<usize> {
        let misses = self.missed.iter().zip(self.tables.misses);
        let here = misses.filter(|&(&mark, _)| mark as usize == place + 1);
        let mut wanted: Vec<usize> = here.flat_map(|(_, &terminals)| terminals).copied().collect();
        wanted.sort_unstable();
        wanted.dedup();
        wanted
    }

    /// Names for `wanted`. While they are too many, the phrase that stands for most replaces them.
    fn names_of(&self, wanted: &[usize]) -> Vec<&str> {
        let (mut names, mut left) = (Vec::new(), wanted.to_vec());
        let mut room = HANDFUL;
        while names.len() + left.len() > room {
            let mut best = (2, None);
            for &(name, terminals) in self.tables.phrases {
                let saved = terminals.iter().filter(|terminal| left.contains(terminal)).count();
                if saved > best.0 && terminals.iter().all(|terminal| wanted.contains(terminal)) {
                    best = (saved, Some((name, terminals)));
                }
            }
            let Some((name, terminals)) = best.1 else { break };
            names.extend((!names.contains(&name)).then_some(name));
            left.retain(|terminal| !terminals.contains(terminal));
            room = HANDFUL - 2;
        }
        let mut left: Vec<_> =
            left.iter().map(|&terminal| self.tables.terminals[terminal]).collect();
        if names.len() + left.len() > HANDFUL {
            // What ends or separates things is what is most often forgotten, so it is not cut.
            let is_ending = |name: &&str| matches!(*name, "`)`" | "`]`" | "`}`" | "`;`" | "`,`");
            names.extend(left.extract_if(.., |name| is_ending(name)));
        }
        names.extend(left);
        names
    }

    /// The word or the character at `place`, and how to name it.
    fn found_at(&self, place: usize) -> (Range<usize>, String) {
        let rest = &self.store.source.text[place..];
        let word = rest.chars().take(64).take_while(|&c| unicode_ident::is_xid_continue(c));
        match (word.map(char::len_utf8).sum(), rest.chars().next()) {
            (_, None) => (place..place, "the end of the input".into()),
            (0, Some(first)) => (place..place + first.len_utf8(), describe_character(first)),
            (length, _) => (place..place + length, quote(&rest[..length])),
        }
    }

    /// A string or comment that begins at the error but could not be read.
    fn explain_unclosed(&self, place: usize, wanted: &[usize]) -> Option<Diagnostic> {
        let mut enclosures = self.tables.enclosures.iter();
        let (&Enclosure { terminal, open, close }, start) =
            enclosures.find_map(|e| Some((e, self.opening_of(e, place, wanted)?)))?;
        let rest = &self.store.source.text[start + open.len()..];
        let (message, hint) = match terminal.map(|terminal| self.tables.terminals[terminal]) {
            None => ("this comment is never closed".to_owned(), format!("it needs a `{close}`")),
            Some(name) if rest.lines().next().is_some_and(|line| line.contains(close)) => (
                format!("expected {name}, but this one is not well formed"),
                format!("it holds something that it may not, or its `{close}` is missing"),
            ),
            Some(name) => (
                format!("expected {name}, but this one is not closed"),
                format!("it opens here, and needs a `{close}`"),
            ),
        };
        let opening = start..start + open.len();
        let source = &self.store.source;
        let diagnostic = Diagnostic::error(message);
        Some(match start == place {
            true => diagnostic.with_label(source.label(opening, hint)),
            false => diagnostic
                .with_label(source.label(place..opening.end, ""))
                .with_label(source.label(opening, hint)),
        })
    }

    /// Where `enclosure` opens, if it does so at `place`. The start of a comment's opening may
    /// have been read as a token, as the `/` of `/*` is where there is division.
    fn opening_of(&self, enclosure: &Enclosure, place: usize, wanted: &[usize]) -> Option<usize> {
        let opens_at = |&start: &usize| self.scan_text(start, enclosure.open).is_some();
        match enclosure.terminal {
            Some(terminal) => Some(place).filter(opens_at).filter(|_| wanted.contains(&terminal)),
            None => {
                let start =
                    ((place + 1).saturating_sub(enclosure.open.len())..=place).find(opens_at)?;
                let rest = &self.store.source.text[start + enclosure.open.len()..];
                (!rest.contains(enclosure.close)).then_some(start)
            }
        }
    }
}

/// "a", "a or b", "a, b or c"; and past a handful, how many more.
fn list(names: Vec<&str>) -> Option<String> {
    let mut names: Vec<String> = names.into_iter().map(str::to_owned).collect();
    if names.len() > HANDFUL {
        let others = names.len() - (HANDFUL - 2);
        names.truncate(HANDFUL - 2);
        names.push(format!("one of {others} others"));
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) })
}
