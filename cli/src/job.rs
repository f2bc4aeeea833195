//! The arguments of one translation: the same that a built program takes.

use std::path::{Path, PathBuf};
use treemeta::Failure;
use treemeta_runtime::DEFAULT_MAX_DEPTH;
use treemeta_runtime::program::{Encoding, Job, help, parse_depth, parse_global};

#[derive(clap::Args, Clone)]
pub struct JobArguments {
    #[arg(help = help::INPUT)]
    input: Option<PathBuf>,

    #[arg(short, long, value_name = "OUT", help = help::OUTPUT)]
    output: Option<PathBuf>,

    #[arg(long, value_name = "NAME", help = help::ENCODING)]
    encoding: Option<Encoding>,

    #[arg(long, value_name = "CALLS", help = help::MAX_DEPTH)]
    #[arg(default_value_t = DEFAULT_MAX_DEPTH, value_parser = parse_depth)]
    max_depth: usize,

    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", help = help::GLOBAL)]
    #[arg(value_parser = parse_global)]
    globals: Vec<(String, i64)>,
}

impl From<JobArguments> for Job {
    fn from(JobArguments { input, output, encoding, max_depth, globals }: JobArguments) -> Job {
        Job { input, output, encoding, max_depth: Some(max_depth), globals }
    }
}

/// Refuses a job that would find standard input used up by its grammar.
pub fn share_no_input(grammar: &Path, job: &Job) -> Result<(), Failure> {
    if grammar == Path::new("-") && job.input.as_deref().is_none_or(|input| input == grammar) {
        return Err(Failure::usage("the grammar and the input cannot both be standard input"));
    }
    Ok(())
}
