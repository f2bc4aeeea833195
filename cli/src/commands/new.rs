//! `treemeta new`

use crate::text::visible;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use treemeta::Failure;
use treemeta_runtime::program::Output;

/// Make a folder with a small grammar and cases that pass
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  treemeta new calc
  treemeta new calc --cargo --path ../treemeta")]
pub struct Arguments {
    /// The folder to make; it may exist, but no file is overwritten
    #[arg(value_name = "PATH")]
    folder: PathBuf,

    /// Make it a crate whose build.rs generates the translator
    #[arg(long, requires = "source")]
    cargo: bool,

    /// Have the crate take treemeta from this git repository
    #[arg(long, value_name = "URL", group = "source", requires = "cargo")]
    git: Option<String>,

    /// Have the crate take treemeta from this checkout
    #[arg(long, value_name = "DIR", group = "source", requires = "cargo")]
    path: Option<PathBuf>,
}

macro_rules! template {
    ($($path:literal),+) => { include_str!(concat!("../../template/", $($path),+)) };
}

const CASES: [(&str, &str); 4] = [
    ("sums.in", template!("cases/translator/", "sums.in")),
    ("sums.expected", template!("cases/translator/", "sums.expected")),
    ("unfinished.in", template!("cases/translator/", "unfinished.in")),
    ("unfinished.error", template!("cases/translator/", "unfinished.error")),
];
const GIT_ATTRIBUTES: &str = "# Cases are compared byte for byte.\ncases/** -text\n";

/// The names that cargo refuses for a program, or that its dependencies have.
const TAKEN_NAMES: [&str; 7] =
    ["build", "deps", "examples", "incremental", "treemeta", "treemeta-runtime", "treemeta-seed"];

pub fn execute(arguments: Arguments) -> Result<ExitCode, Failure> {
    let folder = &arguments.folder;
    let name = name_of(folder);
    // In a crate the grammar's name is a module's, which `my-calc` or `match` cannot be.
    let grammar = if arguments.cargo { "translator" } else { &name };
    let mut files = vec![(format!("{grammar}.meta"), template!("translator.meta").to_owned())];
    files.extend(CASES.map(|(case, text)| (format!("cases/{grammar}/{case}"), text.to_owned())));
    let mut git_files = vec![(".gitattributes", GIT_ATTRIBUTES)];
    if arguments.cargo {
        files.push(("Cargo.toml".into(), manifest(&name, &arguments)?));
        files.push(("build.rs".into(), template!("build.rs").into()));
        files.push(("src/main.rs".into(), template!("main.rs").into()));
        git_files.push((".gitignore", "/target\n"));
    }

    let exists = |file: &str| folder.join(file).symlink_metadata().is_ok();
    if let Some((file, _)) = files.iter().find(|(file, _)| exists(file)) {
        return Err(Failure::usage(format!("`{}` is already there", folder.join(file).display())));
    }
    git_files.retain(|(file, _)| !exists(file));
    files.extend(git_files.into_iter().map(|(file, text)| (file.into(), text.into())));
    for (file, text) in files {
        let path = folder.join(file);
        let inner = path.parent().unwrap_or(folder);
        fs::create_dir_all(inner).map_err(|cause| {
            Failure::io(format_args!("cannot make `{}`", inner.display()), cause)
        })?;
        Output::write_whole(Some(&path), text.as_bytes())?;
    }

    let run =
        if arguments.cargo { "cargo run <".into() } else { format!("treemeta run {grammar}.meta") };
    let folder = visible(&folder.to_string_lossy());
    let advice =
        format!("Made `{folder}`. In it, try:\n  {run} cases/{grammar}/sums.in\n  treemeta test\n");
    Output::write_whole(None, advice.as_bytes()).map(|()| ExitCode::SUCCESS)
}

/// The folder's name, cut down to what suits a file, a shell and cargo.
fn name_of(folder: &Path) -> String {
    let folder = folder.canonicalize().or_else(|_| path::absolute(folder)).unwrap_or_default();
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let words = name.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    if name.is_empty() { "translator".to_owned() } else { name }
}

fn manifest(name: &str, arguments: &Arguments) -> Result<String, Failure> {
    let source = |member: &str| match (&arguments.git, &arguments.path) {
        (Some(url), _) => Ok(format!("git = {}", toml_string(url))),
        (None, checkout) => member_of(checkout.as_deref().unwrap_or(Path::new(".")), member),
    };
    let (runtime, compiler) = (source("runtime")?, source("meta")?);
    let is_taken = TAKEN_NAMES.contains(&name) || name.starts_with(|it: char| it.is_ascii_digit());
    let prefix = if is_taken { "my-" } else { "" };
    Ok(format!(
        r#"[package]
name = "{prefix}{name}"
version = "0.1.0"
edition = "2024"

[dependencies]
treemeta-runtime = {{ {runtime}, features = ["render"] }}

[build-dependencies]
treemeta = {{ {compiler} }}

# Remove this to make the crate a member of a workspace around it.
[workspace]
"#
    ))
}

/// The `path` key for one of the crates of a checkout.
fn member_of(checkout: &Path, member: &str) -> Result<String, Failure> {
    let refuse =
        |why| Failure::usage(format!("cannot use `{}` for `--path`: {why}", checkout.display()));
    let folder = path::absolute(checkout.join(member)).unwrap_or_default();
    if !folder.join("Cargo.toml").is_file() {
        return Err(refuse(format!("a checkout of treemeta has `{member}/Cargo.toml`")));
    }
    let folder = folder.to_str().ok_or_else(|| refuse("cargo needs a path in Unicode".into()))?;
    Ok(format!("path = {}", toml_string(folder)))
}

/// TOML has JSON's escapes, and wants one more character escaped.
fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}
