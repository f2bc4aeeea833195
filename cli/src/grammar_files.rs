//! Finds the grammars under a folder, passing over what `treemeta test` does.

use crate::cases::find::{UNSEARCHED, list};
use std::io;
use std::path::{Path, PathBuf};

/// The `.meta` files under `root`, and each folder that cannot be read. Grammars that are meant to
/// be refused, which have a `.meta.error` file, are left out.
pub fn under(root: &Path) -> impl Iterator<Item = io::Result<PathBuf>> + use<> {
    let mut folders = vec![root.to_owned()];
    let next_folder = move || match list(&folders.pop()?) {
        Ok((files, inner)) => {
            let is_searched = |it: &PathBuf| !UNSEARCHED.iter().any(|name| it.ends_with(name));
            folders.extend(inner.into_iter().rev().filter(is_searched));
            Some(files.into_iter().filter(|file| is_grammar(file)).map(Ok).collect())
        }
        Err(error) => Some(vec![Err(error)]),
    };
    std::iter::from_fn(next_folder).flatten()
}

pub fn is_grammar(file: &Path) -> bool {
    file.extension().is_some_and(|it| it == "meta") && !file.with_extension("meta.error").exists()
}
