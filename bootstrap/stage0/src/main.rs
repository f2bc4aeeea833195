//! `cargo bootstrap`: remakes the seed without using it.
//!
//! A small parser reads `reader.meta`. The interpreter runs that to read both of our grammars, and
//! then runs `emitter.meta` to write them as Rust. Last, a compiler built from the new seed must
//! generate the same bytes, or the old seed is put back.

mod parser;

use bumpalo::Bump;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};
use treemeta::analysis::{Analysis, Items};
use treemeta::sources::{File, Sources};
use treemeta::{Grammar, Loader};
use treemeta_runtime::engine::Source;

type Fallible<T> = Result<T, Box<dyn Error>>;

const GRAMMARS: [&str; 2] = ["reader", "emitter"];

fn main() -> ExitCode {
    match bootstrap() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}\nThe seed is as it was.");
            ExitCode::FAILURE
        }
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap_or(Path::new("."))
}

fn seed_path(name: &str) -> PathBuf {
    root().join(format!("bootstrap/src/{name}.rs"))
}

fn bootstrap() -> Fallible<()> {
    let new = new_seed()?;
    let old = GRAMMARS.map(|name| fs::read(seed_path(name)).unwrap_or_default());
    let outcome = install(&new).and_then(|()| check_fixed_point());
    if outcome.is_err() {
        install(&old)?;
    } else {
        eprintln!("The seed is remade, and a compiler built from it generates the same bytes.");
    }
    outcome
}

fn new_seed() -> Fallible<[String; 2]> {
    let [reader_path, emitter_path] = GRAMMARS.map(|name| root().join(format!("meta/{name}.meta")));
    let first_reader = read_without_reader(&reader_path)?;
    let reader = Loader::new().reader(&first_reader).load(&reader_path)?;
    let emitter = Loader::new().reader(&reader).load(&emitter_path)?;
    Ok([reader.generate_with(Some(&emitter))?, emitter.generate_with(Some(&emitter))?])
}

fn read_without_reader(path: &Path) -> Fallible<Grammar> {
    let (text, arena) = (fs::read_to_string(path)?, Bump::new());
    let source = Source::new(path.display().to_string(), &text);
    let items = parser::parse(&text, &arena).map_err(|at| {
        let (name, place) = (&source.name, source.position(at));
        format!("{name}:{}:{}: stage 0 cannot read this rule", place.line, place.column)
    })?;
    let sources = Sources {
        files: vec![File { path: path.to_owned(), short_name: "reader.meta".into(), source }],
    };
    let items = Items { sources, files: vec![Some(items)], errors: Vec::new(), is_partial: false };
    Ok(Loader::new().finish(Analysis::new(items, &arena, false), 0)?)
}

/// Leaves a file alone if it would not change, so that nothing is built again for it.
fn install(seed: &[impl AsRef<[u8]>; 2]) -> Fallible<()> {
    for (path, text) in GRAMMARS.map(seed_path).iter().zip(seed) {
        if fs::read(path).ok().as_deref() != Some(text.as_ref()) {
            fs::write(path, text)?;
        }
    }
    Ok(())
}

fn check_fixed_point() -> Fallible<()> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    let status = cargo
        .current_dir(root())
        .args(["test", "--quiet", "-p", "treemeta", "--test", "seed"])
        .status()?;
    if status.success() {
        Ok(())
    } else {
        Err("The new seed does not build, or does not generate itself.".into())
    }
}

#[test]
fn stage_0_makes_the_seed_that_is_checked_in() {
    let checked_in = GRAMMARS.map(|name| fs::read_to_string(seed_path(name)).unwrap());
    assert!(new_seed().unwrap() == checked_in, "the seed is stale: run `cargo bootstrap`");
}
