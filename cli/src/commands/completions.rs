//! `treemeta completions`

use crate::CommandLine;
use clap::CommandFactory;
use clap_complete::Shell;
use std::process::ExitCode;
use treemeta::Failure;
use treemeta_runtime::program::Output;

/// Print a shell's completions for treemeta
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(treemeta completions bash)
  treemeta completions fish > ~/.config/fish/completions/treemeta.fish")]
pub struct Arguments {
    /// The shell that is to read them
    shell: Shell,
}

pub fn execute(arguments: Arguments) -> Result<ExitCode, Failure> {
    // Collected first, because clap_complete panics on an output that fails.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "treemeta", &mut script);
    Output::write_whole(None, &script)?;
    Ok(ExitCode::SUCCESS)
}
