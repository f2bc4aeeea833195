//! `treemeta tree`

use crate::context::{Context, protect_grammar};
use crate::job::{JobArguments, share_no_input};
use crate::trees::Format;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::{Call, Failure, Forest, HostError, NoHost};
use treemeta_runtime::program::{Job, Output};

/// Show the trees that the syntax rules build
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '1 + 2' | treemeta tree calc.meta
  treemeta tree calc.meta sums.txt --format svg -o sums.svg")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    #[command(flatten)]
    job: JobArguments,

    /// How to show them
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    // Most grammars call their `.EXTERN` rules only to write, so the lack of a host may never matter.
    let grammar = context.load(&arguments.grammar)?;
    let no_host =
        |_: &mut NoHost, _, _: Call| Err(HostError::new("`treemeta tree` has no Rust host"));
    let job = Job::from(arguments.job);
    share_no_input(&arguments.grammar, &job)?;
    protect_grammar(&grammar, job.output.as_deref())?;
    let report = job.with_input(|text, options| {
        let mut output = Output::create(job.output.as_deref())?;
        let (forest, parsed): (Forest, _) =
            grammar.lend(None, |it| it.parse(text, options, &no_host));
        let mut written = Ok(());
        if parsed.is_ok() || forest.root().is_some() {
            let mut buffer = BufWriter::with_capacity(1 << 16, &mut output);
            written = arguments.format.write(&forest, &mut buffer).and_then(|()| buffer.flush());
        }
        let report = parsed?;
        written.map_err(|cause| output.failure(cause))?;
        output.commit().map(|()| report)
    })?;
    context.report(report.warnings());
    Ok(ExitCode::SUCCESS)
}
