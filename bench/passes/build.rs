//! Generates each translator twice: as `NAME`, and with no passes as `plain_NAME`.

use std::path::Path;
use std::{env, error::Error, fs};

const GRAMMARS: [(&str, &str); 5] = [
    ("tiny", "examples/tiny/c.meta"),
    ("grace", "examples/grace/ast.meta"),
    ("xl", "examples/xl/ast.meta"),
    ("misty", "examples/misty/tree.meta"),
    ("reader", "meta/reader.meta"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::var("OUT_DIR")?;
    for (name, path) in GRAMMARS {
        for (prefix, is_optimised) in [("", true), ("plain_", false)] {
            // Memoising is for safety, and without it the comparison could be unbounded.
            let is_wanted = |pass: &str| is_optimised || pass == "memoise";
            let grammar =
                treemeta::Loader::new().passes(&is_wanted).load(Path::new("../..").join(path))?;
            grammar.files().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
            fs::write(format!("{folder}/{prefix}{name}.rs"), grammar.generate()?)?;
        }
    }
    Ok(())
}
