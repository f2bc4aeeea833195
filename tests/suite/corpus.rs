//! Every grammar in `tests/` and `examples/` gives the results that its case files hold, in every
//! back end. The build script writes one test for each.

#[allow(dead_code, reason = "`treemeta test` uses the rest")]
#[path = "../../cli/src/cases/find.rs"]
mod find;

use crate::back_ends::{BackEnds, in_workspace};
use std::fs;
use std::path::Path;
use treemeta::{Grammar, Options};
use treemeta_runtime::engine::{Translator, read_text};

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

fn check(path: &str, compiled: Option<Translator<'static, 'static>>) {
    let suite = find::find(&in_workspace(path)).unwrap().suites.remove(0);
    match Grammar::load(&suite.grammar) {
        Err(failure) => {
            let folder = suite.grammar.with_file_name("");
            assert_holds(&suite.error, &failure.render().replace(&*folder.to_string_lossy(), ""));
        }
        Ok(grammar) => {
            assert!(!suite.error.exists(), "{path} must be refused");
            let compiled = compiled.unwrap_or_else(|| panic!("{:?}", grammar.generate().err()));
            let back_ends = BackEnds::all(path, compiled);
            suite.cases.iter().for_each(|case| check_case(&back_ends, case));
        }
    }
}

fn check_case(back_ends: &BackEnds, case: &find::Case) {
    let input = match read_text(&case.input, "--encoding") {
        Ok(input) => input,
        // It reaches no back end.
        Err(_) => return assert!(case.error.exists(), "cannot read {}", case.input.display()),
    };
    let options = Options::new().input_name(case.input.file_name().unwrap().to_string_lossy());
    let outcome = back_ends.translate_with(&input, &options);
    if !outcome.is_success {
        return assert_holds(&case.error, &outcome.messages);
    }
    assert_holds(&case.expected, &outcome.output);
    if case.warnings.exists() {
        assert_holds(&case.warnings, &outcome.messages);
    }
}

fn assert_holds(file: &Path, found: &str) {
    let (name, expected) = (file.display(), fs::read_to_string(file));
    let expected = expected.unwrap_or_else(|error| panic!("{name}: {error}; found:\n{found}"));
    assert!(found == expected, "{name} holds:\n{expected}\nbut found:\n{found}");
}
