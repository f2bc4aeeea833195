//! Generates a module for each grammar of the corpus that has cases, and a test for each grammar.

#[path = "suite/corpus/files.rs"]
mod files;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};
use treemeta::Grammar;

fn main() -> Result<(), Box<dyn Error>> {
    let mut tests = String::new();
    for folder in files::folders() {
        println!("cargo::rerun-if-changed={}", folder.display());
        for path in files::grammars(&folder) {
            write_test(&mut tests, &path)?;
        }
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("corpus.rs"), tests)?;
    Ok(())
}

fn write_test(tests: &mut String, path: &Path) -> Result<(), Box<dyn Error>> {
    let has_cases = !files::cases(path).is_empty();
    if !has_cases && !path.with_extension("meta.error").exists() {
        return Ok(());
    }
    let relative = path.strip_prefix(files::workspace())?;
    let name = relative.with_extension("").to_string_lossy().to_lowercase();
    let name = name.trim_start_matches("tests").replace(|it: char| !it.is_alphanumeric(), "_");
    let name = name.trim_start_matches('_');
    // A grammar that does not load fails its own test, not the build of all the others.
    let grammar = Grammar::load(path).ok().filter(|it| has_cases && it.externs().count() == 0);
    let compiled = match grammar.and_then(|grammar| grammar.generate().ok()) {
        Some(module) => {
            writeln!(tests, "pub mod {name} {{\n{module}}}")?;
            format!("Some({name}::translator())")
        }
        None => "None".to_owned(),
    };
    writeln!(tests, "#[test]\nfn {name}() {{\n    check({relative:?}, {compiled});\n}}")?;
    Ok(())
}
