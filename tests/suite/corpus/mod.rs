//! Every grammar in `tests/` and `examples/` gives the results that its case files hold, in every
//! back end. The build script writes one test for each.

#[allow(dead_code, reason = "the build script uses the rest")]
pub mod files;

use crate::back_ends::{BackEnds, Outcome};
use std::fs;
use std::path::Path;
use treemeta::{Grammar, Options};
use treemeta_runtime::engine::{Translator, read_text};

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

fn check(grammar: &str, compiled: Option<Translator<'static, 'static>>) {
    let path = files::workspace().join(grammar);
    let errors = fs::read_to_string(path.with_extension("meta.error")).ok();
    match (Grammar::load(&path), errors) {
        (Ok(_), Some(_)) => panic!("{grammar} must be refused"),
        (Err(failure), expected) => {
            let folder = path.with_file_name("");
            let found = failure.render().replace(&*folder.to_string_lossy(), "");
            assert_same(&path, &found, &expected.unwrap_or_default());
        }
        // Only a Rust program can run these.
        (Ok(loaded), None) if loaded.externs().count() > 0 => {}
        (Ok(loaded), None) => {
            let compiled = compiled.unwrap_or_else(|| panic!("{:?}", loaded.generate().err()));
            let back_ends = BackEnds::load(grammar, compiled);
            files::cases(&path).iter().for_each(|input| check_case(&back_ends, input));
        }
    }
}

fn check_case(back_ends: &BackEnds, input: &Path) {
    let text = read_text(input, "--encoding").unwrap();
    let options = Options::new().input_name(input.file_name().unwrap().to_string_lossy());
    let Outcome { output, messages, is_success } = back_ends.translate_with(&text, &options);
    let (extension, found) = if is_success { ("expected", output) } else { ("error", messages) };
    match fs::read_to_string(input.with_extension(extension)) {
        Ok(expected) => assert_same(input, &found, &expected),
        Err(_) => panic!("{} has no `.{extension}` file, but gave:\n{found}", input.display()),
    }
}

fn assert_same(path: &Path, found: &str, expected: &str) {
    assert!(found == expected, "{} gave:\n{found}\ninstead of:\n{expected}", path.display());
}
