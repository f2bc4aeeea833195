//! The command line of a built program. The `treemeta` command reads its own with clap, which would
//! double the time of the first `treemeta build`; it takes its values and its help from here.

use super::{Job, MessageFormat};
use crate::{DEFAULT_MAX_DEPTH, Diagnostic, Failure, FailureKind};
use lexopt::Arg::{Long, Short, Value};
use lexopt::{Parser, ValueExt};
use std::path::Path;

/// What each argument is for.
pub mod help {
    pub const INPUT: &str = "The file to translate; none, or `-`, is standard input";
    pub const OUTPUT: &str = "Write to this file, which is replaced only after a successful run";
    pub const ENCODING: &str = "The input's encoding, such as latin1, if it is not UTF-8";
    pub const MAX_DEPTH: &str = "How deeply rule calls may nest";
    pub const GLOBAL: &str = "Set one of the grammar's global integers before the run";
    pub const MESSAGE_FORMAT: &str = "How errors and warnings are shown";
}

pub(super) fn usage(grammar: &str) -> String {
    use help::{ENCODING, GLOBAL, INPUT, MAX_DEPTH, MESSAGE_FORMAT, OUTPUT};
    let path = std::env::args_os().next().unwrap_or_default();
    let program = Path::new(&path).file_name().unwrap_or_default().display();
    format!(
        "\
The translator that treemeta built from {grammar}

Usage: {program} [OPTIONS] [INPUT]

Arguments:
  [INPUT]  {INPUT}

Options:
  -o, --output <OUT>             {OUTPUT}
      --encoding <NAME>          {ENCODING}
      --max-depth <CALLS>        {MAX_DEPTH} [default: {DEFAULT_MAX_DEPTH}]
  -D, --define <NAME=VALUE>      {GLOBAL}
      --message-format <FORMAT>  {MESSAGE_FORMAT}: human, short or json
  -h, --help                     Print help

Example:
  {program} input.txt -o output.txt
"
    )
}

/// The job, or `None` for `--help`. `format` is set as soon as it is read, to serve a later error.
pub(super) fn parse(format: &mut MessageFormat) -> Result<Option<Job>, Failure> {
    read(&mut Parser::from_env(), format).map_err(|error| {
        let error = Diagnostic::error(error.to_string()).with_note("`--help` lists the options");
        Failure::new(FailureKind::Usage, vec![error])
    })
}

fn read(parser: &mut Parser, format: &mut MessageFormat) -> Result<Option<Job>, lexopt::Error> {
    let mut job = Job::default();
    while let Some(argument) = parser.next()? {
        match argument {
            Value(path) if job.input.is_none() => job.input = Some(path.into()),
            Short('o') | Long("output") => job.output = Some(parser.value()?.into()),
            Long("encoding") => job.encoding = Some(parser.value()?.parse()?),
            Long("max-depth") => job.max_depth = Some(parser.value()?.parse_with(parse_depth)?),
            Short('D') | Long("define") => {
                job.globals.push(parser.value()?.parse_with(parse_global)?)
            }
            Long("message-format") => *format = parser.value()?.parse()?,
            Short('h') | Long("help") => return Ok(None),
            _ => return Err(argument.unexpected()),
        }
    }
    Ok(Some(job))
}

/// The value of `--max-depth`.
pub fn parse_depth(text: &str) -> Result<usize, String> {
    match text.parse::<i32>() {
        Ok(depth @ 1..) => Ok(depth as usize),
        _ => Err(format!("expected a number from 1 to {}", i32::MAX)),
    }
}

/// The value of `-D`.
pub fn parse_global(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as DEBUG=1")?;
    let value = value.parse().map_err(|_| "the value must be a decimal integer of 64 bits")?;
    Ok((name.to_owned(), value))
}
