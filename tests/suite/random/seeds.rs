//! Which random grammars are tried. The build script shares this file.

use std::ops::Range;

pub const VARIABLE: &str = "TREEMETA_SEEDS";
pub const FILE_NAME: &str = "random.meta";

/// The seeds that the environment asks for, or the `usual` ones.
pub fn or(usual: Range<u64>) -> Range<u64> {
    let Ok(asked) = std::env::var(VARIABLE) else { return usual };
    let range =
        asked.split_once("..").and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
    let (from, to) = range.unwrap_or_else(|| panic!("{VARIABLE} must be like 1000..1200"));
    from..to
}
