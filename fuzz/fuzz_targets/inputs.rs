//! Any text gives the same result in each example, with and without the optimiser.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use treemeta::{Grammar, Loader};

const EXAMPLES: [&str; 12] = [
    "algol/algol.meta",
    "calc/calc.meta",
    "derive/derive.meta",
    "grace/ast.meta",
    "json/minify.meta",
    "json/pretty.meta",
    "lisp/lisp.meta",
    "misty/tokens.meta",
    "misty/tree.meta",
    "tiny/c.meta",
    "xl/ast.meta",
    "xl/match.meta",
];

static GRAMMARS: LazyLock<[[Grammar; 2]; EXAMPLES.len()]> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    // Without that one pass, time can be exponential.
    let loaders = [Loader::new(), Loader::new().passes(&|name| name == "memoise")];
    EXAMPLES.map(|name| loaders.map(|loader| loader.load(folder.join(name)).unwrap()))
});

fn outcome(grammar: &Grammar, text: &str) -> Result<String, String> {
    grammar.translate(text).map_err(|failure| failure.render())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for ([optimised, plain], name) in GRAMMARS.iter().zip(EXAMPLES) {
        let found = outcome(optimised, text);
        if !found.as_ref().is_err_and(|message| message.contains("depth limit")) {
            assert_eq!(found, outcome(plain, text), "{name}");
        }
    }
});
