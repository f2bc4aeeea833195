//! Keeps a copy of the lock file, so that `treemeta build` uses the versions that were tested.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let copy = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("Cargo.lock");
    // A package has its own lock file; a checkout has the workspace's.
    let lock = ["Cargo.lock", "../Cargo.lock"].into_iter().find(|path| Path::new(path).is_file());
    println!("cargo::rerun-if-changed={}", lock.unwrap_or("build.rs"));
    fs::write(copy, lock.map_or(Ok(Vec::new()), fs::read)?)
}
