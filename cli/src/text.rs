//! Short forms of the user's text, for reports and pictures.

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
    Printable(&shortened(words.flat_map(str::chars), 60)).to_string()
}
