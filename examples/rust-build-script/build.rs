//! Generates the module `calc`.

fn main() {
    treemeta::build("src/calc.meta");
}
