//! `treemeta build`

use crate::compiler;
use crate::context::{Context, protect_grammar};
use std::env::consts::EXE_EXTENSION;
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::Failure;
use treemeta_runtime::program::{MessageFormat, Output};

/// Make an optimised program that behaves as `run` does; needs cargo
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta build calc.meta -o calc
  ./calc sums.txt -o sums.out")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    /// The program to make
    #[arg(short, long, value_name = "EXE")]
    output: PathBuf,

    /// Do not show cargo's progress
    #[arg(short, long)]
    quiet: bool,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let grammar = context.load_standalone(&arguments.grammar)?;
    let mut path = arguments.output;
    if cfg!(windows) && path.extension().is_none() {
        path.set_extension(EXE_EXTENSION);
    }
    protect_grammar(&grammar, Some(&path))?;
    // Opened first, so that a wrong path costs no compilation.
    let output = Output::create(Some(&path))?.executable();
    context.report(&grammar.warnings());
    let shows_progress = !arguments.quiet && context.message_format == MessageFormat::Human;
    output.commit_with(&compiler::compile(&grammar, shows_progress)?)?;
    Ok(ExitCode::SUCCESS)
}
