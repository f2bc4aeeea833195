//! One grammar in every form in which it can run. Each run demands that they all agree.

use std::path::{Path, PathBuf};
use treemeta::{Diagnostic, Failure, Grammar, Loader, Options, Report};
use treemeta_runtime::engine::{Translator, no_externs};

pub fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// All that a user sees of a translation.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// After a failure, what had been written by then.
    pub output: String,
    pub messages: String,
    pub is_success: bool,
}

impl Outcome {
    pub fn of(translator: Translator, input: &str, options: &Options) -> Outcome {
        let mut output = Vec::new();
        let result = translator.translate(input, &mut output, options.clone(), &no_externs);
        Outcome::new(String::from_utf8(output).unwrap(), &result)
    }

    fn new(output: String, result: &Result<Report, Failure>) -> Outcome {
        let messages = match result {
            Ok(report) => {
                Vec::from_iter(report.warnings().iter().map(Diagnostic::render)).join("\n")
            }
            Err(failure) => failure.render(),
        };
        Outcome { output, messages, is_success: result.is_ok() }
    }
}

pub struct BackEnds {
    compiled: Translator<'static, 'static>,
    interpreted: Vec<(&'static str, Grammar)>,
}

impl BackEnds {
    /// `path` is from the workspace's folder.
    pub fn load(path: &str, compiled: Translator<'static, 'static>) -> BackEnds {
        let load = |loader: Loader| loader.load(in_workspace(path)).unwrap();
        let interpreted = vec![
            ("the interpreter", load(Loader::new())),
            ("the interpreter with no passes", load(Loader::new().passes(&|_| false))),
        ];
        BackEnds { compiled, interpreted }
    }

    pub fn translate_with(&self, input: &str, options: &Options) -> Outcome {
        let compiled = Outcome::of(self.compiled, input, options);
        for (name, grammar) in &self.interpreted {
            let found = grammar.lend(None, |translator| Outcome::of(translator, input, options));
            assert!(
                found == compiled,
                "on {input:.500?}\n{name}: {found:#?}\ncompiled: {compiled:#?}"
            );
        }
        compiled
    }
}
