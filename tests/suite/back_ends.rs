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

/// The back ends of a grammar in `tests/driven`, given its generated module.
macro_rules! driven {
    ($module:ident) => {
        $crate::back_ends::BackEnds::optimised($module::PATH, $module::translator())
    };
}
pub(crate) use driven;

pub struct BackEnds {
    compiled: Translator<'static, 'static>,
    interpreted: Vec<(&'static str, Grammar)>,
}

impl BackEnds {
    /// The interpreter and generated code. `path` is from the workspace's folder.
    pub fn optimised(path: &str, compiled: Translator<'static, 'static>) -> BackEnds {
        let grammar = Grammar::load(in_workspace(path)).unwrap();
        BackEnds { compiled, interpreted: vec![("the interpreter", grammar)] }
    }

    /// Also the interpreter with no passes, which can take exponential time.
    pub fn all(path: &str, compiled: Translator<'static, 'static>) -> BackEnds {
        let mut back_ends = BackEnds::optimised(path, compiled);
        let plain = Loader::new().passes(&|_| false).load(in_workspace(path)).unwrap();
        back_ends.interpreted.push(("the interpreter with no passes", plain));
        back_ends
    }

    /// The translation of an input that must have one.
    pub fn output(&self, input: &str) -> String {
        let outcome = self.translate_with(input, &Options::new());
        assert!(outcome.is_success, "{}", outcome.messages);
        outcome.output
    }

    /// The diagnostics of an input that must fail.
    pub fn errors(&self, input: &str, options: &Options) -> String {
        let outcome = self.translate_with(input, options);
        assert!(!outcome.is_success, "`{input:.100}` gave `{:.100}`", outcome.output);
        outcome.messages
    }

    pub fn translate_with(&self, input: &str, options: &Options) -> Outcome {
        let compiled = Outcome::of(self.compiled, input, options);
        for (name, grammar) in &self.interpreted {
            let found = grammar.lend(None, |translator| Outcome::of(translator, input, options));
            assert!(
                found == compiled,
                "on `{input:.500}`\n{name}: {found:#?}\ncompiled: {compiled:#?}"
            );
        }
        compiled
    }
}
