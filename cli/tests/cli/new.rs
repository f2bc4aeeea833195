//! `treemeta new`

use crate::support::{Done, Scratch, repository};
use std::fs::{self, File};
use std::path::Path;

#[test]
fn a_new_grammar_is_clean_and_its_cases_pass() {
    let scratch = Scratch::new();
    scratch
        .treemeta("new a/my.calc")
        .prints(0, &["treemeta run my-calc.meta cases/my-calc/sums.in"]);
    scratch.treemeta("check a/my.calc/my-calc.meta").gives("");
    scratch.treemeta("test a").gives("2 passed, 0 failed\n");
}

#[test]
fn nothing_is_overwritten() {
    let scratch = Scratch::new();
    scratch.write("a/.gitattributes", "mine").write("b/cases/b/sums.in", "mine").write("c", "mine");
    scratch.treemeta("new a").prints(0, &["Made `a`"]);
    assert_eq!(scratch.read("a/.gitattributes"), "mine");
    scratch.treemeta("new b").refuses_in_one_line("sums.in` is already there");
    assert!(!scratch.path("b/b.meta").exists());
    scratch.treemeta("new c").refuses_in_one_line("cannot make `c`");
}

#[test]
fn a_crate_needs_one_source_of_treemeta() {
    let scratch = Scratch::new();
    scratch.treemeta("new a --cargo").says(2, &["--git", "--path"]);
    scratch.treemeta("new a --git url").says(2, &["--cargo"]);
    scratch.treemeta("new a --cargo --git url --path .").says(2, &["cannot be used with"]);
    scratch.treemeta("new a --cargo --path .").refuses_in_one_line("runtime/Cargo.toml");
    assert!(scratch.list().is_empty());
    scratch.treemeta(r#"new build --cargo --git a"b\c"#).prints(0, &["cargo run"]);
    let manifest = scratch.read("build/Cargo.toml");
    assert!(manifest.contains(r#"treemeta = { git = "a\"b\\c" }"#), "{manifest}");
    assert!(manifest.contains(r#"name = "my-build""#), "{manifest}");
}

#[test]
fn a_new_crate_builds_and_translates() {
    let scratch = Scratch::new();
    Done::of(scratch.command("new 1st --cargo --path").arg(repository(""))).prints(0, &["Made"]);
    scratch.treemeta("test").gives("2 passed, 0 failed\n");
    // With the versions that this test was built from, nothing needs to be downloaded.
    fs::copy(repository("Cargo.lock"), scratch.path("1st/Cargo.lock")).unwrap();
    let mut cargo =
        scratch.program(env!("CARGO"), "run --quiet --offline --manifest-path 1st/Cargo.toml");
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("new"));
    cargo.stdin(File::open(scratch.path("1st/cases/translator/sums.in")).unwrap());
    Done::of(&mut cargo).gives(&scratch.read("1st/cases/translator/sums.expected"));
}
