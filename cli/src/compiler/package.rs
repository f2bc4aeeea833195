//! The Cargo package of a translator: its module, a `main`, and the runtime's source.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};
use treemeta_runtime::OWN_SOURCE;

/// Holds a digest of the sources while cargo runs. Cargo tracks the variables that a crate reads,
/// so a new translator is compiled even where the times of files are too coarse to tell.
pub const STAMP_VARIABLE: &str = "TREEMETA_SOURCE_DIGEST";

const LOCK: &str = include_str!(concat!(env!("OUT_DIR"), "/Cargo.lock"));

/// Writes the package into `folder`, and gives the value for [`STAMP_VARIABLE`].
pub fn lay_out(folder: &Path, grammar_name: &str, module: &str) -> io::Result<String> {
    // Two builds of one version of treemeta may carry different runtimes.
    let runtime = format!("runtime-{}", digest(OWN_SOURCE));
    for (path, text) in OWN_SOURCE {
        update(&folder.join(&runtime).join(path), text)?;
    }
    // Cargo prunes the lock file to what this package needs, so ours is only where it starts from.
    fs::write(folder.join("Cargo.lock"), LOCK)?;
    update(&folder.join("Cargo.toml"), &manifest(&runtime))?;
    update(&folder.join("src").join("main.rs"), &main(grammar_name))?;
    update(&folder.join("src").join("translator.rs"), module)?;
    Ok(digest((grammar_name, module)))
}

fn digest(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// Leaves a file that is right alone, or cargo would compile it again.
fn update(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}

/// The `workspace` tables are what the runtime's manifest inherits, if it came from a checkout.
fn manifest(runtime: &str) -> String {
    format!(
        r#"[package]
name = "translator"
edition.workspace = true
rust-version.workspace = true

[dependencies]
treemeta-runtime = {{ path = "{runtime}", features = ["program"] }}

[profile.release]
lto = "fat"
codegen-units = 1
panic = "abort"
strip = "debuginfo"

[workspace]
resolver = "3"
lints = {{}}

[workspace.package]
version = "{version}"
edition = "2024"
rust-version = "{rust_version}"
license = "{license}"
"#,
        version = env!("CARGO_PKG_VERSION"),
        rust_version = env!("CARGO_PKG_RUST_VERSION"),
        license = env!("CARGO_PKG_LICENSE"),
    )
}

fn main(grammar_name: &str) -> String {
    format!(
        r#"#[allow(dead_code)]
mod translator;

const _: Option<&str> = option_env!("{STAMP_VARIABLE}");

fn main() -> std::process::ExitCode {{
    treemeta_runtime::program::main({grammar_name:?}, &|input, output, options| {{
        translator::translate_to(input, output, options)
    }})
}}
"#
    )
}
