//! Compiles a grammar to a program, with cargo.
//!
//! All translators are built in turn as the one package of a per-user cache. So the runtime and
//! its dependencies are compiled once, and the cache does not grow with use.

mod package;

use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use treemeta::{Diagnostic, Failure, FailureKind, Grammar};

const CACHE_VARIABLE: &str = "TREEMETA_CACHE_DIR";

/// The bytes of the program. The grammar must have no `.EXTERN` rules.
pub fn compile(grammar: &Grammar, shows_progress: bool) -> Result<Vec<u8>, Failure> {
    let module = grammar.generate()?;
    let name = grammar.files().next().and_then(Path::file_name).unwrap_or_default();
    let cache = cache_folder()?;
    let unusable = |cause: io::Error| {
        let message = format!("cannot use the cache `{}`: {cause}", cache.display());
        fail(message, format!("set {CACHE_VARIABLE} to a folder that you may write"))
    };

    // Cargo's own lock is not enough: it covers neither our sources nor reading the result.
    let lock_file = fs::create_dir_all(&cache).and_then(|()| File::create(cache.join("lock")));
    let mut lock = fd_lock::RwLock::new(lock_file.map_err(unusable)?);
    if shows_progress && lock.try_write().is_err() {
        let _ = writeln!(io::stderr(), "{:>12} for another `treemeta build`", "Waiting");
    }
    let _held = lock.write().map_err(unusable)?;

    let stamp = package::lay_out(&cache, &name.to_string_lossy(), &module).map_err(unusable)?;
    fs::read(run_cargo(&cache, &stamp, shows_progress)?).map_err(unusable)
}

fn cache_folder() -> Result<PathBuf, Failure> {
    let chosen = std::env::var_os(CACHE_VARIABLE).and_then(|path| std::path::absolute(path).ok());
    let usual = || Some(choose_native_strategy().ok()?.cache_dir().join("treemeta"));
    let homeless =
        || fail("there is no home folder for the cache", format!("set {CACHE_VARIABLE}"));
    Ok(chosen.or_else(usual).ok_or_else(homeless)?.join(env!("CARGO_PKG_VERSION")))
}

/// Builds the package in `folder`, and gives the path of its program.
fn run_cargo(folder: &Path, stamp: &str, shows_progress: bool) -> Result<PathBuf, Failure> {
    let mut cargo = Command::new("cargo");
    // Run from the cache, so that the settings of whatever project we are in do not apply.
    cargo.current_dir(folder).env(package::STAMP_VARIABLE, stamp);
    cargo.args(["build", "--release", "--target-dir=target"]);
    cargo.arg("--message-format=json-render-diagnostics");
    if shows_progress {
        cargo.stderr(Stdio::inherit());
    } else {
        cargo.args(["--quiet", "--color=never"]);
    }
    let no_toolchain = "`treemeta run` translates with no Rust toolchain";
    let done = cargo.output().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => {
            fail("`treemeta build` needs cargo, which is not on the PATH", no_toolchain)
        }
        _ => fail(format!("cannot run cargo: {cause}"), no_toolchain),
    })?;

    let program = done.stdout.split(|&byte| byte == b'\n').find_map(|line| {
        let message: serde_json::Value = serde_json::from_slice(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    });
    program.filter(|_| done.status.success()).ok_or_else(|| {
        let needs = format!(
            "it needs Rust {} or later, and the first time perhaps the network; {no_toolchain}",
            env!("CARGO_PKG_RUST_VERSION"),
        );
        let message = format!("cargo could not build the translator in `{}`", folder.display());
        fail(message, format!("{}{needs}", String::from_utf8_lossy(&done.stderr)))
    })
}

fn fail(message: impl Into<String>, note: impl Into<String>) -> Failure {
    Failure::new(FailureKind::Io, vec![Diagnostic::error(message).with_note(note)])
}
