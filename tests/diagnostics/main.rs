//! The warnings, one by one and as a whole. The corpus runs the snapshots of errors.

mod limits;
mod promises;
mod random;
mod snapshots;

use std::fs;
use std::path::{Path, PathBuf};

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The `.meta` files under `folder` that are whole grammars.
fn grammars(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !path.ends_with("target") {
            found.extend(grammars(&path));
        } else if path.extension().is_some_and(|extension| extension == "meta")
            && fs::read_to_string(&path).unwrap().lines().any(|line| line.starts_with(".META"))
        {
            found.push(path);
        }
    }
    found
}
