//! Our own grammars and the examples give no warnings.

use std::fs;
use std::path::{Path, PathBuf};
use treemeta::Grammar;

/// The `.meta` files under `folder` that are whole grammars.
fn grammars(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !path.ends_with("target") {
            grammars(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "meta")
            && fs::read_to_string(&path).unwrap().lines().any(|line| line.starts_with(".META"))
        {
            found.push(path);
        }
    }
}

#[test]
fn our_grammars_and_the_examples_are_silent() {
    let (here, mut paths) = (Path::new(env!("CARGO_MANIFEST_DIR")), Vec::new());
    grammars(here, &mut paths);
    grammars(&here.join("../examples"), &mut paths);
    assert!(paths.len() >= 5, "found only {paths:?}");
    let warnings = paths.iter().flat_map(|path| Grammar::load(path).unwrap().warnings());
    let warnings: Vec<_> = warnings.map(|warning| warning.to_string()).collect();
    assert!(warnings.is_empty(), "{}", warnings.join("\n"));
}
