//! `treemeta test`

use crate::cases::coverage::{Coverage, Marks};
use crate::cases::expect::{Mismatch, judge_case, judge_grammar};
use crate::cases::find::{Found, Suite, find};
use crate::cases::run::{Compiled, beside, interpret};
use crate::cases::tally::{Tally, say};
use crate::context::Context;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use treemeta::{Diagnostic, Failure, FailureKind, Grammar, Loader};
use treemeta_runtime::engine::no_externs;
use treemeta_runtime::program::{MessageFormat, Translate};

/// Run the cases that are kept as files beside grammars
#[derive(clap::Args)]
#[command(after_help = "\
A case of calc.meta is an input such as cases/calc/sum.txt or calc.sum.in. Beside it lies its
output (sum.expected, calc.sum.expected) or its errors (sum.error, calc.sum.error).

Examples:
  treemeta test
  treemeta test calc.meta --coverage
  treemeta test cases/calc/sum.txt --bless")]
pub struct Arguments {
    /// Folders to search, grammars, or inputs of cases
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// Write what each failing or new case gives as its expectation
    #[arg(long)]
    bless: bool,

    /// Run the generated code instead of the interpreter; needs cargo
    #[arg(long)]
    compiled: bool,

    /// List the alternatives and patterns that no case reaches
    #[arg(long, conflicts_with = "compiled")]
    coverage: bool,
}

pub fn execute(arguments: Arguments, context: &Context) -> Result<ExitCode, Failure> {
    let Found { suites, strays } = find_all(&arguments.paths)?;
    let coverage = arguments.coverage.then(Coverage::default);
    let mut tester = Tester { arguments, context, tally: Tally::default(), coverage };
    for (file, reason) in &strays {
        tester.tally.fail(file, reason);
    }
    suites.iter().try_for_each(|suite| tester.test_suite(suite))?;

    let Tester { tally, coverage, .. } = tester;
    if tally.passed + tally.failed + tally.blessed == 0 {
        let what = if suites.is_empty() { "grammar with cases" } else { "case to run" };
        let note = "for `calc.meta`, put an input in `cases/calc/` and run `treemeta test --bless`";
        let error = Diagnostic::error(format!("found no {what}")).with_note(note);
        return Err(Failure::new(FailureKind::Usage, vec![error]));
    }
    coverage.iter().for_each(Coverage::report);
    tally.sum_up();
    Ok(if tally.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// What several paths lead to is taken once.
fn find_all(paths: &[PathBuf]) -> Result<Found, Failure> {
    let (mut all, mut seen) = (Found::default(), HashSet::new());
    for path in paths {
        let unusable =
            |cause| Failure::io(format_args!("cannot search `{}`", path.display()), cause);
        let Found { suites, strays } = find(path).map_err(unusable)?;
        all.strays.extend(strays.into_iter().filter(|(file, _)| seen.insert(file.clone())));
        for mut suite in suites {
            suite.cases.retain(|case| seen.insert(case.input.clone()));
            match all.suites.iter_mut().find(|known| known.grammar == suite.grammar) {
                Some(known) => known.cases.extend(suite.cases),
                None => all.suites.push(suite),
            }
        }
    }
    Ok(all)
}

struct Tester<'t> {
    arguments: Arguments,
    context: &'t Context,
    tally: Tally,
    coverage: Option<Coverage>,
}

impl Tester<'_> {
    fn test_suite(&mut self, suite: &Suite) -> Result<(), Failure> {
        let loader = if self.arguments.coverage { Loader::new().observed() } else { Loader::new() };
        // A later treemeta may warn of more, and that must not break the cases of a translator.
        let heeds_warnings =
            suite.cases.is_empty() || suite.warnings.exists() || self.arguments.bless;
        let loaded = beside(&suite.grammar, |name| {
            let grammar =
                self.context.load_with(loader, name, &|_| {}).map_err(|it| it.render())?;
            let warnings = if heeds_warnings { grammar.warnings() } else { Vec::new() };
            Ok((grammar, MessageFormat::Human.text(&warnings)))
        })?;

        let said = loaded.as_ref().map(|(_, warnings)| &**warnings).map_err(String::as_str);
        let mismatches = judge_grammar(suite, said)?;
        if loaded.is_err() && !suite.cases.is_empty() {
            // Not even `--bless` takes a slip in a working grammar for the intended result.
            self.tally.fail(&suite.grammar, "it has errors, so its cases cannot run");
            said.err().into_iter().for_each(say);
            self.tally.skipped += suite.cases.len();
        } else if !mismatches.is_empty() || suite.error.exists() || suite.warnings.exists() {
            self.settle(&suite.grammar, &mismatches)?;
        }
        match loaded {
            Ok((grammar, _)) if !suite.cases.is_empty() => self.test_cases(suite, &grammar),
            _ => Ok(()),
        }
    }

    fn test_cases(&mut self, suite: &Suite, grammar: &Grammar) -> Result<(), Failure> {
        if grammar.externs().next().is_some() {
            let reason = "its `.EXTERN` rules need a Rust host";
            self.tally.skip(&suite.grammar, suite.cases.len(), reason);
            return Ok(());
        }
        let compiled = self.arguments.compiled.then(|| Compiled::new(grammar)).transpose()?;
        let marks = Marks::new(grammar);
        let translate: Translate = &|input, output, options| {
            grammar.lend(Some(&marks), |it| it.translate(input, output, options, &no_externs))
        };
        for case in &suite.cases {
            let outcome = match &compiled {
                Some(program) => program.run(&case.input)?,
                None => interpret(&case.input, translate)?,
            };
            self.settle(&case.input, &judge_case(case, &outcome)?)?;
        }
        if let (Some(coverage), Some(folder)) = (&mut self.coverage, suite.grammar.parent()) {
            coverage.add(grammar, folder, &marks);
        }
        Ok(())
    }

    fn settle(&mut self, file: &Path, mismatches: &[Mismatch]) -> Result<(), Failure> {
        match mismatches {
            [] => self.tally.passed += 1,
            _ if self.arguments.bless => self.tally.bless(mismatches)?,
            _ => self.tally.show(file, mismatches),
        }
        Ok(())
    }
}
