//! `treemeta lsp`

use crate::context::Context;
use std::process::ExitCode;
use treemeta::Failure;

/// Serve an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
#[command(after_help = "\
Examples, as an editor runs it:
  treemeta lsp
  treemeta lsp --grammar-encoding latin1")]
pub struct Arguments {
    /// Changes nothing; some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn execute(_: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    crate::server::serve(*context)
}
