//! Any text is a grammar that loads, is checked and generates, or is refused with a place.
#![no_main]

use std::path::Path;
use treemeta::{Failure, Loader};

const NAME: &str = "fuzz.meta";

libfuzzer_sys::fuzz_target!(|text: &str| {
    // No `.INCLUDE` may read a real file.
    let read = |path: &Path| match path == Path::new(NAME) {
        true => Ok(text.to_owned()),
        false => Err(Failure::usage("there is no such file")),
    };
    let diagnostics = match Loader::new().read_with(&read).load(NAME) {
        Ok(grammar) => {
            if let Err(failure) = grammar.generate() {
                assert!(failure.to_string().contains("depth limit"), "{failure}");
            }
            grammar.warnings()
        }
        Err(failure) => failure.diagnostics().to_vec(),
    };
    for diagnostic in diagnostics {
        let is_a_count = diagnostic.message().starts_with("only the first");
        assert!(is_a_count || diagnostic.render().contains(NAME), "{diagnostic}");
    }
});
