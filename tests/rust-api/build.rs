//! Generates the awkward grammars, and those that the manual uses.

fn main() {
    treemeta::Build::new()
        .folder("grammars")
        .grammar("../../examples/rust-build-script/src/calc.meta")
        .grammar("../../examples/rust-host/src/letter.meta")
        .run();
}
