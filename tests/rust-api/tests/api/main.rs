//! The Rust API, from the outside.

mod build_script;
mod neighbours;
mod serialize;

#[test]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("misuse/*.rs");
}
