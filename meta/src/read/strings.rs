//! Rust's escapes, as `"text"` has them.

use std::ops::Range;

/// The text that `body` spells, or the bytes of the first escape that Rust does not have.
pub fn unescape(body: &str) -> Result<String, Range<usize>> {
    let mut text = String::new();
    let mut rest = body;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        if escaped.starts_with(['\n', '\r']) {
            rest = escaped.trim_start_matches([' ', '\t', '\n', '\r']);
            continue;
        }
        let Some((character, after)) = escape(escaped) else {
            let at = body.len() - escaped.len();
            return Err(at - 1..at + escaped.chars().next().map_or(0, char::len_utf8));
        };
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

/// The character that an escape stands for, and what follows it.
fn escape(escaped: &str) -> Option<(char, &str)> {
    let (letter, rest) = escaped.split_at_checked(1)?;
    let character = match letter {
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "0" => '\0',
        "\\" | "'" | "\"" => letter.chars().next()?,
        "x" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            return Some((from_hex(digits).filter(char::is_ascii)?, rest));
        }
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            return Some((from_hex(&digits.replace('_', ""))?, rest));
        }
        _ => return None,
    };
    Some((character, rest))
}

fn from_hex(digits: &str) -> Option<char> {
    let number = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(number)
}
