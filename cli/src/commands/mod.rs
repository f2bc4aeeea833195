//! The commands. Each module has its `Arguments`, whose doc comment is its help, and an `execute`.

mod build;
mod check;
mod completions;
mod diagram;
mod fmt;
mod generate;
mod lsp;
mod new;
mod run;
mod test;
mod tree;

use crate::context::Context;
use std::process::ExitCode;
use treemeta::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Check(check::Arguments),
    Test(test::Arguments),
    Tree(tree::Arguments),
    Diagram(diagram::Arguments),
    New(new::Arguments),
    Build(build::Arguments),
    Gen(generate::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// A failure has not been shown yet. A status other than 0 comes after the command's own words.
    pub fn execute(self, context: &Context) -> Result<ExitCode, Failure> {
        match self {
            Command::Run(arguments) => run::execute(arguments, context),
            Command::Check(arguments) => check::execute(arguments, context),
            Command::Test(arguments) => test::execute(arguments, context),
            Command::Tree(arguments) => tree::execute(arguments, context),
            Command::Diagram(arguments) => diagram::execute(arguments, context),
            Command::New(arguments) => new::execute(arguments),
            Command::Build(arguments) => build::execute(arguments, context),
            Command::Gen(arguments) => generate::execute(arguments, context),
            Command::Fmt(arguments) => fmt::execute(arguments, context),
            Command::Lsp(arguments) => lsp::execute(arguments, context),
            Command::Completions(arguments) => completions::execute(arguments),
        }
    }
}
