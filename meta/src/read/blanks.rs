//! What lies between the spans of a grammar, as `.SKIP` and `.remark` of the reader have it.

pub const BLANKS: [char; 6] = [' ', '\t', '\n', '\x0b', '\x0c', '\r'];

/// The length of the comment that `text` begins with. `% … %` is one only between items.
pub fn comment_length(text: &str, is_between_items: bool) -> Option<usize> {
    let between = |open: &str, close: &str| {
        Some(open.len() + text.strip_prefix(open)?.find(close)? + close.len())
    };
    match text.as_bytes() {
        [b'/', b'/', ..] => text.lines().next().map(|line| line.trim_ascii_end().len()),
        [b'/', b'*', next, ..] if !next.is_ascii_digit() => between("/*", "*/"),
        [b'%', ..] if is_between_items => between("%", "%"),
        _ => between("£", "£"),
    }
}

/// The tokens of some part of an item, roughly: a sign of two characters may come as two.
pub fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(BLANKS);
        while let Some(length) = comment_length(text, false) {
            text = text[length..].trim_start_matches(BLANKS);
        }
        let token;
        (token, text) = text.split_at(token_length(text)?);
        Some(token)
    })
}

fn token_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let run = |from: usize, belongs: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| belongs(byte)).count()
    };
    let in_word: fn(&u8) -> bool = |byte| byte.is_ascii_alphanumeric() || *byte == b'_';
    // One that is left open ends with its line.
    let closed_by = |close: u8| {
        let mut at = 1;
        while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != close && byte != b'\n') {
            let escapes = byte == b'\\' && close != b'\'';
            at += 1 + usize::from(escapes) + usize::from(escapes && text[at..].starts_with("\\\r"));
        }
        bytes.len().min(at + 1)
    };
    let digits = run(0, u8::is_ascii_digit);
    Some(match bytes {
        [b'\'', ..] => closed_by(b'\''),
        [b'"', ..] => {
            let end = closed_by(b'"');
            if &text[end..run(end, in_word)] == "i" { end + 1 } else { end }
        }
        [b'.', b'[', ..] => closed_by(b']'),
        [b'<', b'-', ..] => 2,
        [b'.', letter, ..] | [letter, ..] if letter.is_ascii_alphabetic() => run(1, in_word),
        _ if bytes.get(digits) == Some(&b'$') => run(digits + 1, u8::is_ascii_digit),
        _ => digits.max(text.chars().next()?.len_utf8()),
    })
}
