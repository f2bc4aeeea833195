//! Generates the module `letter`.

fn main() {
    treemeta::Build::new().grammar("src/letter.meta").deny_warnings(true).run();
}
