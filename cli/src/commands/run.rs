//! `treemeta run`

use crate::context::{Context, protect_grammar};
use crate::job::{JobArguments, share_no_input};
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::Failure;
use treemeta_runtime::program::Job;

/// Translate an input at once, with the interpreter
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta run calc.meta sums.txt -o sums.out
  echo '1 + 2' | treemeta run calc.meta -D DEBUG=1")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    #[command(flatten)]
    job: JobArguments,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let grammar = context.load_standalone(&arguments.grammar)?;
    let job = Job::from(arguments.job);
    share_no_input(&arguments.grammar, &job)?;
    protect_grammar(&grammar, job.output.as_deref())?;
    let report = job.run(&|input, output, options| grammar.translate_to(input, output, options))?;
    context.report(report.warnings());
    Ok(ExitCode::SUCCESS)
}
