//! Generates a module for each grammar of the corpus that has cases, and a test for each grammar;
//! and a module for each of a batch of random grammars.

#[allow(dead_code, reason = "`treemeta test` uses the rest")]
#[path = "../cli/src/cases/find.rs"]
mod find;
#[allow(dead_code, unused_imports, reason = "only the tests make inputs")]
#[path = "suite/random/generator/mod.rs"]
mod generator;
#[path = "suite/random/seeds.rs"]
mod seeds;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};
use treemeta::Grammar;

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out_dir.join("corpus.rs"), corpus()?)?;
    fs::write(out_dir.join("random.rs"), random_batch()?)?;
    Ok(())
}

fn random_batch() -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed={}", seeds::VARIABLE);
    let (mut modules, mut list) = (String::new(), String::new());
    for seed in seeds::or(0..32) {
        match Grammar::from_text(seeds::FILE_NAME, &generator::RandomGrammar::new(seed).text) {
            Ok(grammar) => {
                writeln!(modules, "mod seed_{seed} {{\n{}}}", grammar.generate()?)?;
                write!(list, "({seed}, Some(seed_{seed}::translator())), ")?;
            }
            Err(_) => write!(list, "({seed}, None), ")?,
        }
    }
    let signature = "fn compiled() -> Vec<(u64, Option<Translator<'static, 'static>>)>";
    Ok(format!("{modules}{signature} {{\n    vec![{list}]\n}}\n"))
}

fn corpus() -> Result<String, Box<dyn Error>> {
    let workspace = Path::new("..").canonicalize()?;
    let (_, mut folders) = find::list(&workspace.join("tests"))?;
    folders.retain(|folder| !folder.ends_with("suite"));
    folders.push(workspace.join("examples"));
    let mut tests = String::new();
    for folder in folders {
        println!("cargo::rerun-if-changed={}", folder.display());
        for suite in find::find(&folder)?.suites {
            write_test(&mut tests, suite.grammar.strip_prefix(&workspace)?, &suite)?;
        }
    }
    Ok(tests)
}

fn write_test(tests: &mut String, path: &Path, suite: &find::Suite) -> Result<(), Box<dyn Error>> {
    let name = path.with_extension("").to_string_lossy().to_lowercase();
    let name = name.trim_start_matches("tests").replace(|it: char| !it.is_alphanumeric(), "_");
    let name = name.trim_start_matches('_');
    // Other tests give these their inputs.
    let is_driven = path.starts_with("tests/driven");
    // A grammar that does not load fails its own test, not the build of all the others.
    let grammar =
        Grammar::load(&suite.grammar).ok().filter(|_| is_driven || !suite.cases.is_empty());
    let compiled = match grammar.and_then(|grammar| grammar.generate().ok()) {
        Some(module) => {
            let path = if is_driven {
                format!("pub const PATH: &str = {path:?};\n")
            } else {
                String::new()
            };
            writeln!(tests, "pub mod {name} {{\n{module}{path}}}")?;
            format!("Some({name}::translator())")
        }
        None => "None".to_owned(),
    };
    if !is_driven && (!suite.cases.is_empty() || suite.error.exists()) {
        writeln!(tests, "#[test]\nfn {name}() {{\n    check({path:?}, {compiled});\n}}")?;
    }
    Ok(())
}
