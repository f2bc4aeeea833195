//! `treemeta gen`

use crate::support::{NAMES, Scratch};

#[test]
fn check_tells_whether_a_module_is_stale_and_writes_nothing() {
    let scratch = Scratch::with_names();
    let check = || scratch.treemeta("gen names.meta -o names.rs --check");
    check().says(1, &["`names.rs` is stale"]);
    assert_eq!(scratch.list(), ["in", "names.meta"]);

    scratch.treemeta("gen names.meta -o names.rs").gives("");
    let module = scratch.read("names.rs");
    scratch.treemeta("gen names.meta").gives(&module);
    check().gives("");

    scratch.write("names.meta", NAMES.replace("too loud", "hush"));
    check().says(1, &["`names.rs` is stale"]);
    assert_eq!(scratch.read("names.rs"), module);
}

#[test]
fn a_module_is_fresh_after_a_checkout_with_other_line_ends() {
    let scratch = Scratch::with_names();
    let module = scratch.treemeta("gen names.meta").stdout;
    scratch.write("names.rs", module.replace('\n', "\r\n"));
    scratch.write("names.meta", NAMES.replace('\n', "\r\n"));
    scratch.treemeta("gen names.meta -o names.rs --check").gives("");
}

#[test]
fn a_bad_grammar_leaves_the_old_module() {
    let scratch = Scratch::new();
    scratch.write("g.meta", ".META a\na = b ;\n.END\n").write("g.rs", "old");
    scratch.treemeta("gen g.meta -o g.rs").says(2, &["g.meta:2:5"]);
    assert_eq!(scratch.read("g.rs"), "old");
}
