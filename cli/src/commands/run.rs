//! `treemeta run`

use crate::context::{Context, protect_grammar, standalone};
use crate::job::{JobArguments, share_no_input};
use crate::trace::Tracer;
use crate::watch::{Notice, watch};
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::{Failure, Loader};
use treemeta_runtime::engine::no_externs;
use treemeta_runtime::program::Job;

/// Translate an input at once, with the interpreter
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta run calc.meta sums.txt -o sums.out
  treemeta run calc.meta sums.txt --watch --trace=term
  echo '1 + 2' | treemeta run calc.meta -D DEBUG=1")]
pub struct Arguments {
    /// The grammar, a .meta file
    grammar: PathBuf,

    #[command(flatten)]
    job: JobArguments,

    /// Show each step on standard error, or only the steps inside one rule
    #[arg(long, value_name = "RULE", require_equals = true)]
    trace: Option<Option<String>>,

    /// Translate again whenever the grammar or the input is saved
    #[arg(long)]
    watch: bool,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let job = Job::from(arguments.job.clone());
    let work = |notice: Notice| translate(&arguments, &job, context, notice);
    if arguments.watch {
        return Err(watch(&arguments.grammar, &job, context, work));
    }
    work(&|_| {}).map(|()| ExitCode::SUCCESS)
}

fn translate(
    arguments: &Arguments,
    job: &Job,
    context: &Context,
    notice: Notice,
) -> Result<(), Failure> {
    let loader = if arguments.trace.is_some() { Loader::new().observed() } else { Loader::new() };
    let grammar = standalone(context.load_with(loader, &arguments.grammar, notice)?)?;
    share_no_input(&arguments.grammar, job)?;
    protect_grammar(&grammar, job.output.as_deref())?;
    let report = match &arguments.trace {
        None => job.run(&|input, output, options| grammar.translate_to(input, output, options)),
        Some(focus) => {
            let tracer = Tracer::new(&grammar, focus.as_deref())?;
            job.run(&|input, output, options| {
                grammar.lend(Some(&tracer), |it| it.translate(input, output, options, &no_externs))
            })
        }
    };
    context.report(report?.warnings());
    Ok(())
}
