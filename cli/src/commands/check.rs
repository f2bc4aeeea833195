//! `treemeta check`

use crate::context::Context;
use std::path::PathBuf;
use std::process::ExitCode;
use treemeta::{Diagnostic, Failure, FailureKind, Severity};

/// Report the errors and warnings of grammars
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta check calc.meta
  treemeta check --deny warnings --message-format short grammars/*.meta")]
pub struct Arguments {
    /// The grammars, .meta files
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,

    /// Treat warnings as errors
    #[arg(long, value_name = "WHAT")]
    deny: Option<Denied>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Denied {
    Warnings,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    for path in &arguments.grammars {
        let mut found = match context.load(path) {
            Ok(grammar) => grammar.warnings(),
            Err(failure) => failure.diagnostics().to_vec(),
        };
        // A file that several grammars include has each of its faults shown once.
        found.retain(|diagnostic| !diagnostics.contains(diagnostic));
        diagnostics.extend(found);
    }
    if arguments.deny == Some(Denied::Warnings) {
        diagnostics.sort_by_key(Diagnostic::severity);
        diagnostics =
            diagnostics.into_iter().map(|one| one.with_severity(Severity::Error)).collect();
    }
    if diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error) {
        return Err(Failure::new(FailureKind::Grammar, diagnostics));
    }
    context.report(&diagnostics);
    Ok(ExitCode::SUCCESS)
}
