//! `treemeta gen`

use crate::context::{Context, protect_grammar};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};
use treemeta::{Diagnostic, Failure};
use treemeta_runtime::program::Output;

/// Write a translator as one Rust module
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta gen calc.meta -o src/calc.rs
  treemeta gen calc.meta -o src/calc.rs --check")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT.rs")]
    output: Option<PathBuf>,

    /// Write nothing, and exit with 1 if the file is stale or missing
    #[arg(long, requires = "output")]
    check: bool,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let grammar = context.load(&arguments.grammar)?;
    let (module, output) = (grammar.generate()?, arguments.output.as_deref());
    let mut diagnostics = grammar.warnings();
    let mut status = ExitCode::SUCCESS;
    match output.filter(|_| arguments.check) {
        Some(path) if is_fresh(path, &module)? => {}
        Some(path) => {
            let (path, grammar) = (path.display(), arguments.grammar.display());
            let error =
                Diagnostic::error(format!("`{path}` is stale: `{grammar}` gives other code"));
            diagnostics.insert(0, error.with_note("run this again without `--check` to remake it"));
            status = ExitCode::FAILURE;
        }
        None => {
            protect_grammar(&grammar, output)?;
            Output::write_whole(output, module.as_bytes())?;
        }
    }
    context.report(&diagnostics);
    Ok(status)
}

/// Line ends do not count, as git may change them at checkout.
fn is_fresh(path: &Path, module: &str) -> Result<bool, Failure> {
    match fs::read(path) {
        Ok(old) => Ok(str::from_utf8(&old).is_ok_and(|old| old.lines().eq(module.lines()))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(Failure::io(format_args!("cannot read `{}`", path.display()), error)),
    }
}
