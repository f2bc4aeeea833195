//! Turns byte offsets into lines, columns and labels.
//!
//! Only a line feed ends a line, and a column is one character. A byte order mark takes no column.
#![allow(missing_docs)] // It is public only through `engine`.

use crate::diagnostic::{Excerpt, Label};
use std::ops::Range;
use std::sync::OnceLock;

/// Bytes between two entries of the index: the most that one look-up scans.
const STRIDE: usize = 64;
/// How many characters of a long line an excerpt keeps before a place, and from it on.
const WINDOW: (usize, usize) = (60, 80);

/// A named text. Its index is built on the first look-up, so a run that needs none pays nothing.
#[derive(Clone, Debug)]
pub struct Source<'a> {
    pub name: String,
    pub text: &'a str,
    index: OnceLock<Vec<Position>>,
}

/// A place in characters: `line` and `column` count from 1, `offset` from 0.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub line: u32,
    pub column: u32,
    pub offset: u32,
}

impl Position {
    fn after(mut self, bytes: &[u8]) -> Position {
        for &byte in bytes {
            let starts_character = u32::from(byte & 0xC0 != 0x80);
            self.offset += starts_character;
            self.line += u32::from(byte == b'\n');
            self.column = if byte == b'\n' { 1 } else { self.column + starts_character };
        }
        self
    }
}

/// Where the text proper begins: after the byte order mark, if there is one.
pub fn text_start(text: &str) -> usize {
    if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 }
}

impl<'a> Source<'a> {
    pub fn new(name: impl Into<String>, text: &'a str) -> Source<'a> {
        Source { name: name.into(), text, index: OnceLock::new() }
    }

    pub fn position(&self, at: usize) -> Position {
        let start = text_start(self.text);
        let bytes = &self.text.as_bytes()[start..];
        let index = self.index.get_or_init(|| {
            let mut index = vec![Position { line: 1, column: 1, offset: 0 }];
            for block in bytes.chunks_exact(STRIDE) {
                index.push(index[index.len() - 1].after(block));
            }
            index
        });
        let at = at.saturating_sub(start).min(bytes.len());
        index[at / STRIDE].after(&bytes[at - at % STRIDE..at])
    }

    /// A label for `span`, which is first widened to whole characters and clipped to the text.
    pub fn label(&self, span: Range<usize>, message: impl Into<String>) -> Label {
        let start = self.boundary(span.start.max(text_start(self.text)));
        let span = start..self.boundary(span.end).max(start);
        let (from, to) = (self.position(span.start), self.position(span.end));
        Label {
            file: self.name.clone(),
            start: (from.line as usize, from.column as usize),
            end: (to.line as usize, to.column as usize),
            excerpt: self.excerpt(&span, from.column as usize - 1),
            span,
            message: message.into(),
        }
    }

    fn boundary(&self, at: usize) -> usize {
        (at..self.text.len()).find(|&at| self.text.is_char_boundary(at)).unwrap_or(self.text.len())
    }

    fn excerpt(&self, span: &Range<usize>, characters_before: usize) -> Excerpt {
        let (before, after) = self.text.split_at(span.start);
        let rest_of_line = after.chars().take_while(|&character| character != '\n');
        let whole = WINDOW.0 + WINDOW.1;
        // A line that fits is kept whole, so that all its labels can share it.
        let fits = characters_before + rest_of_line.clone().take(whole + 1).count() <= whole;
        let window = if fits { (whole, whole) } else { WINDOW };
        let shown = before.chars().rev().take(characters_before.min(window.0));
        let from = span.start - shown.map(char::len_utf8).sum::<usize>();
        let rest = rest_of_line.take(window.1);
        let (kept, beyond) = after.split_at(rest.map(char::len_utf8).sum());
        let ends_line = beyond.is_empty() || beyond.starts_with('\n');
        let kept = if ends_line { kept.strip_suffix('\r').unwrap_or(kept) } else { kept };

        let mut text = String::from(if characters_before > window.0 { "…" } else { "" });
        text.push_str(&before[from..]);
        let marked = text.len()..text.len() + span.len().min(kept.len());
        text.push_str(kept);
        text.push_str(if ends_line { "" } else { "…" });
        Excerpt { text, marked }
    }
}
