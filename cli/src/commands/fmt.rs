//! `treemeta fmt`

use crate::context::Context;
use crate::format::format;
use crate::grammar_files;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use treemeta::{Diagnostic, Failure};
use treemeta_runtime::engine::Source;
use treemeta_runtime::program::Output;

/// Lay grammars out in the one style
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta fmt calc.meta
  treemeta fmt --check .
  treemeta fmt - < calc.meta")]
pub struct Arguments {
    /// Grammars, or folders to search for them; - formats standard input to standard output
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Write nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let mut status = 0;
    for path in &arguments.paths {
        let files = match path.is_dir() && path != Path::new("-") {
            true => grammar_files::under(path).collect(),
            false => vec![Ok(path.clone())],
        };
        for file in files {
            let file = file.map_err(|cause| Failure::io("cannot search for grammars", cause));
            match file.and_then(|file| format_file(&file, arguments.check, context)) {
                Ok(None) => {}
                Ok(Some(difference)) => {
                    context.report(&[difference]);
                    status = status.max(1);
                }
                Err(failure) if context.message_format.fail(&failure) == ExitCode::SUCCESS => {}
                Err(_) => status = 2,
            }
        }
    }
    Ok(ExitCode::from(status))
}

/// Gives the first difference, if it is only to check.
fn format_file(path: &Path, check: bool, context: &Context) -> Result<Option<Diagnostic>, Failure> {
    let input = context.read_grammar(path)?;
    let (name, text) = (input.name(), input.text()?);
    let formatted = format(Path::new(name), &text).map_err(|failure| input.explain(failure))?;
    if check {
        return Ok(first_difference(name, &text, &formatted));
    }
    if formatted != text || path == Path::new("-") {
        Output::write_whole(Some(path), &input.encode(&formatted)?)?;
    }
    Ok(None)
}

fn first_difference(name: &str, text: &str, formatted: &str) -> Option<Diagnostic> {
    let same = text.chars().zip(formatted.chars()).take_while(|(old, new)| old == new);
    let at = same.map(|(character, _)| character.len_utf8()).sum();
    (text != formatted).then(|| {
        Diagnostic::error("this file is not formatted")
            .with_label(Source::new(name, text).label(at..at, "the first change is here"))
            .with_note("run this again without `--check` to format it")
    })
}
