//! Character codes and classes.

use crate::plan::{Ranges, Scan};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use treemeta_runtime::engine::icl_character;

/// The character that `@code` stands for.
pub fn character(code: usize, is_unicode: bool) -> Option<char> {
    if is_unicode { char::from_u32(code.try_into().ok()?) } else { icl_character(code) }
}

/// The ranges of what stands between `.[` and `]`, or what is wrong with it.
pub fn class(body: &str) -> Result<Ranges, String> {
    // A class ends at its first `]`, so none can nest and a `[` is just itself.
    let mut pattern = String::from("[");
    let mut is_escaped = false;
    for character in body.chars() {
        pattern.extend((character == '[' && !is_escaped).then_some('\\'));
        pattern.push(character);
        is_escaped = character == '\\' && !is_escaped;
    }
    let parsed = regex_syntax::parse(&(pattern + "]")).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    match parsed.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Ok(ranges(&class)),
        HirKind::Literal(bytes) => {
            Ok(String::from_utf8_lossy(&bytes.0).chars().map(|c| (c, c)).collect())
        }
        _ => Err("it holds no character".into()),
    }
}

fn ranges(class: &ClassUnicode) -> Ranges {
    class.iter().map(|range| (range.start(), range.end())).collect()
}

fn set(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)))
}

pub const ANY: [(char, char); 1] = [('\0', char::MAX)];

pub fn union(left: &[(char, char)], right: &[(char, char)]) -> Ranges {
    ranges(&set(&[left, right].concat()))
}

pub fn without(all: &[(char, char)], removed: &[(char, char)]) -> Ranges {
    let mut class = set(all);
    class.difference(&set(removed));
    ranges(&class)
}

/// `"text"i`. An ASCII letter matches only its two ASCII forms.
pub fn caseless(text: &str) -> Scan {
    if text.is_ascii() {
        return Scan::Folded(text.to_owned());
    }
    Scan::sequence(text.chars().map(|character| {
        if character.is_ascii() {
            return Scan::Folded(character.into());
        }
        let mut class = set(&[(character, character)]);
        class.case_fold_simple();
        Scan::Class(ranges(&class))
    }))
}

/// One character. A line feed may have a carriage return before it.
pub fn single(character: char) -> Scan {
    match character {
        '\n' => Scan::choice([Scan::Text("\n".into()), Scan::Text("\r\n".into())]),
        _ => Scan::Text(character.into()),
    }
}
