//! The writers that keep text as text in another language, and those that change its case.

use crate::diagnostic::steers_terminal;
use std::fmt::{Result, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Json,
    Rust,
    C,
    Xml,
    Upper,
    Lower,
}

impl Style {
    pub(super) fn write(self, out: &mut dyn Write, text: &str) -> Result {
        match self {
            Style::Json => write_json_string(out, text),
            Style::Rust => write_rust_string(out, text),
            Style::C => write_c_string(out, text),
            Style::Xml => write_xml_text(out, text),
            Style::Upper => out.write_str(&text.to_uppercase()),
            Style::Lower => out.write_str(&text.to_lowercase()),
        }
    }

    /// Whether it is plain at a glance that `text` needs quotes and no escapes, as most text does.
    #[inline]
    pub(super) fn only_quotes(self, text: &str) -> bool {
        let is_plain = |byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\' | b'?');
        matches!(self, Style::Json | Style::Rust | Style::C) && text.bytes().all(is_plain)
    }

    /// A character of `text` that this language has no way to hold.
    pub(super) fn impossible(self, text: &str) -> Option<char> {
        let is_outside_xml = |character: &char| {
            matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f')
                || matches!(character, '\u{fffe}' | '\u{ffff}')
        };
        if self == Style::Xml { text.chars().find(is_outside_xml) } else { None }
    }
}

/// Writes `text` between `quote`s, with `escape` for each character that `is_special`.
#[inline]
fn write_escaped(
    out: &mut dyn Write,
    quote: &str,
    text: &str,
    is_special: impl Fn(usize, char) -> bool,
    escape: impl Fn(&mut dyn Write, char) -> Result,
) -> Result {
    out.write_str(quote)?;
    let mut plain = 0;
    for (at, character) in text.char_indices().filter(|&(at, c)| is_special(at, c)) {
        out.write_str(&text[plain..at])?;
        escape(out, character)?;
        plain = at + character.len_utf8();
    }
    out.write_str(&text[plain..])?;
    out.write_str(quote)
}

/// The escapes that JSON, Rust and C share.
fn common_escape(character: char) -> Option<&'static str> {
    match character {
        '"' => Some("\\\""),
        '\\' => Some("\\\\"),
        '\n' => Some("\\n"),
        '\r' => Some("\\r"),
        '\t' => Some("\\t"),
        _ => None,
    }
}

pub fn write_json_string(out: &mut dyn Write, text: &str) -> Result {
    let is_special = |_, character| matches!(character, '\0'..='\x1f' | '"' | '\\');
    write_escaped(out, "\"", text, is_special, |out, character| {
        match (common_escape(character), character) {
            (Some(escape), _) => out.write_str(escape),
            (None, '\x08') => out.write_str("\\b"),
            (None, '\x0c') => out.write_str("\\f"),
            (None, _) => write!(out, "\\u{:04x}", u32::from(character)),
        }
    })
}

fn write_rust_string(out: &mut dyn Write, text: &str) -> Result {
    // rustc refuses literals with the marks that reorder text, and clippy those with unseen ones.
    let is_special = |_, character: char| {
        character.is_control()
            || matches!(character, '"' | '\\' | '\u{ad}' | '\u{feff}' | '\u{200b}'..='\u{200f}')
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
    };
    write_escaped(out, "\"", text, is_special, |out, character| match common_escape(character) {
        Some(escape) => out.write_str(escape),
        None => write!(out, "{}", character.escape_unicode()),
    })
}

/// Uses three octal digits, which a following digit cannot lengthen as it would a hex escape.
fn write_c_string(out: &mut dyn Write, text: &str) -> Result {
    let is_special = |at: usize, character: char| match character {
        '?' => text[..at].ends_with('?'), // Two in a row could begin a trigraph.
        // gcc warns of the marks that reorder text.
        _ => steers_terminal(character) || matches!(character, '"' | '\\'),
    };
    write_escaped(out, "\"", text, is_special, |out, character| {
        match (common_escape(character), character) {
            (Some(escape), _) => out.write_str(escape),
            (None, '?') => out.write_str("\\?"),
            (None, _) => {
                let mut buffer = [0; 4];
                let mut bytes = character.encode_utf8(&mut buffer).bytes();
                bytes.try_for_each(|byte| write!(out, "\\{byte:03o}"))
            }
        }
    })
}

fn write_xml_text(out: &mut dyn Write, text: &str) -> Result {
    let is_special = |_, character| matches!(character, '&' | '<' | '>' | '"' | '\r');
    write_escaped(out, "", text, is_special, |out, character| {
        out.write_str(match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            _ => "&#13;", // A reader would turn a bare carriage return into a line feed.
        })
    })
}
