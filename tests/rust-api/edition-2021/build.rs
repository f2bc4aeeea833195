//! Generates the grammars of the crate above.

fn main() {
    treemeta::Build::new().folder("../grammars").run();
}
