//! For the feature `own-source`, lists the crate's files, so that none can be forgotten.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let (Some(_), Some(out)) = (env::var_os("CARGO_FEATURE_OWN_SOURCE"), env::var_os("OUT_DIR"))
    else {
        return Ok(());
    };
    println!("cargo::rerun-if-changed=src");
    let mut files = vec!["Cargo.toml".to_owned(), "build.rs".to_owned()];
    find_sources("src", &mut files)?;
    files.sort();
    let mut list = String::from("&[\n");
    for file in files {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {file:?})"#);
        list += &format!("({file:?}, include_str!({path})),\n");
    }
    fs::write(PathBuf::from(out).join("own_source.rs"), list + "]\n")
}

fn find_sources(folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = format!("{folder}/{}", entry?.file_name().display());
        if Path::new(&path).is_dir() {
            find_sources(&path, files)?;
        } else if path.ends_with(".rs") {
            files.push(path);
        }
    }
    Ok(())
}
