//! `treemeta diagram`

use crate::context::{Context, protect_grammar};
use crate::diagram::page;
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::Failure;
use treemeta_runtime::program::Output;

/// Draw the syntax rules as one HTML page of railroad diagrams
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  treemeta diagram calc.meta -o calc.html")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let (grammar, output) = (context.load(&arguments.grammar)?, arguments.output.as_deref());
    protect_grammar(&grammar, output)?;
    Output::write_whole(output, grammar.analyse(|analysis| page(&analysis))?.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
