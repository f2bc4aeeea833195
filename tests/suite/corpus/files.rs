//! Finds the grammars of the corpus and their cases. The build script shares this file.

use std::fs;
use std::path::{Path, PathBuf};

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// `examples`, and the folders of data in `tests`.
pub fn folders() -> Vec<PathBuf> {
    let mut folders = entries(&workspace().join("tests"));
    folders.retain(|path| path.is_dir() && !path.ends_with("suite"));
    folders.push(workspace().join("examples"));
    folders
}

/// The `.meta` files at any depth, except those that are inputs or were left by a build.
pub fn grammars(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in entries(folder) {
        if path.is_dir() && !path.ends_with("cases") && !path.ends_with("target") {
            found.extend(grammars(&path));
        } else if path.extension().is_some_and(|extension| extension == "meta") {
            found.push(path);
        }
    }
    found
}

/// The inputs of `grammar` that have a result beside them.
pub fn cases(grammar: &Path) -> Vec<PathBuf> {
    let (folder, name) = (grammar.parent().unwrap(), grammar.file_stem().unwrap());
    let prefix = format!("{}.", name.display());
    let mut inputs = entries(folder);
    inputs.retain(|path| path.file_name().unwrap().to_string_lossy().starts_with(&prefix));
    inputs.retain(|path| path != grammar);
    inputs.extend(entries(&folder.join("cases").join(name)));
    inputs.retain(|input| {
        let results = ["expected", "error"].map(|extension| input.with_extension(extension));
        !results.contains(input)
            && input.extension().is_some_and(|extension| extension != "warnings")
            && results.iter().any(|result| result.exists())
    });
    inputs
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
