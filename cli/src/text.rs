//! The user's text as reports and pictures show it: short, and never more than text.

use treemeta_runtime::engine::Printable;

/// At most `limit` characters of `text`, the last being `…` if some were left out.
pub fn shortened(text: impl IntoIterator<Item = char>, limit: usize) -> String {
    let mut kept: Vec<char> = text.into_iter().take(limit + 1).collect();
    if kept.len() > limit {
        kept.splice(limit - 1.., ['…']);
    }
    kept.into_iter().collect()
}

/// The beginning of a piece of a grammar, on one line and safe for a terminal.
pub fn one_line(text: &str) -> String {
    let words = text.split_whitespace().flat_map(|word| [" ", word]).skip(1);
    visible(&shortened(words.flat_map(str::chars), 60))
}

/// Text in which all that cannot be seen, or cannot stand in XML, is written as an escape.
pub fn visible(text: &str) -> String {
    let escaped = |text: String, unseen: char| {
        if text.contains(unseen) {
            text.replace(unseen, &unseen.escape_unicode().to_string())
        } else {
            text
        }
    };
    ['\u{feff}', '\u{fffe}', '\u{ffff}'].into_iter().fold(Printable(text).to_string(), escaped)
}

/// Text between double quotes, safe for a terminal.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", visible(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}

/// Text for an element or a quoted attribute of XML or HTML.
pub fn markup(text: &str) -> String {
    railroad::svg::encode_minimal(&visible(text)).into_owned()
}

/// Where the indentation of a line at `depth` begins, and the words that stand for the levels
/// before that. Without this, the text of a deep tree would grow with the square of its size.
pub fn fold_indentation(depth: usize) -> (usize, String) {
    const MAX_LEVELS: usize = 32;
    let folded = depth - depth % MAX_LEVELS;
    (folded, if folded == 0 { String::new() } else { format!("[+{folded}] ") })
}
