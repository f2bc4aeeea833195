//! The `treemeta` command. Each of its commands is one module in `commands`.

mod cases;
mod commands;
mod compiler;
mod context;
mod diagram;
mod format;
mod grammar_files;
mod job;
mod server;
mod text;
mod trace;
mod trees;
mod watch;

use clap::Parser;
use std::process::ExitCode;

/// Turns a TREE-META grammar into a translator
#[derive(Parser)]
#[command(name = "treemeta", version, args_override_self = true, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    context: context::Context,
}

const EXAMPLES: &str = "\
Examples:
  treemeta run calc.meta sums.txt
  treemeta build calc.meta -o calc

Exit status: 0 done; 1 the translation failed; 2 a bad grammar, command line or file.";

fn main() -> ExitCode {
    let CommandLine { command, context } = CommandLine::parse();
    command.execute(&context).unwrap_or_else(|failure| context.message_format.fail(&failure))
}
