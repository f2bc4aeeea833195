//! The cases of `treemeta test`: plain files beside a grammar. `docs/tools.md` defines them.

pub mod coverage;
pub mod expect;
pub mod find;
pub mod run;
pub mod tally;

use std::env;
use std::path::Path;

/// An absolute path as the user would write it.
pub fn shown(path: &Path) -> String {
    let here = env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    let path = path.strip_prefix(here).unwrap_or(path).to_string_lossy();
    crate::text::visible(&path)
}
