//! Generates translators from a Cargo build script.
//!
//! Cargo is told of every file that was read, and alone decides when to run the script again.

mod show;

use crate::{Grammar, Loader};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};
use treemeta_runtime::engine::{Printable, read_text};
use treemeta_runtime::{Diagnostic, Failure, FailureKind, Severity};

/// Generates the translator of one grammar, from `build.rs`.
///
/// The path is relative to the package. `treemeta_runtime::include_translator!(calc)` then declares
/// the module of `calc.meta`. A grammar's errors are shown and end the script; its warnings become
/// cargo's. [`Build`] has more choices.
///
/// ```no_run
/// treemeta::build("src/calc.meta");
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    Build::new().grammar(grammar).run();
}

/// Generates several translators from `build.rs`, or one with other settings than [`build`] has.
///
/// ```no_run
/// treemeta::Build::new()
///     .folder("grammars")
///     .grammar_as("old/type.meta", "types")
///     .deny_warnings(true)
///     .run();
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing is generated until `run` is called"]
pub struct Build {
    /// Each with the name of its module.
    grammars: Vec<(PathBuf, String)>,
    folders: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
    denies_warnings: bool,
}

impl Build {
    /// No grammars yet. Modules go to `OUT_DIR`, and warnings are allowed.
    pub fn new() -> Build {
        Build::default()
    }

    /// Adds a grammar. Its module is named after the file, with `_` for all but letters and
    /// digits: `my-calc.meta` gives `my_calc`.
    pub fn grammar(self, path: impl AsRef<Path>) -> Build {
        let name = module_name(path.as_ref());
        self.grammar_as(path, name)
    }

    /// Adds a grammar whose module is called `name`.
    pub fn grammar_as(mut self, path: impl AsRef<Path>, name: impl Into<String>) -> Build {
        self.grammars.push((path.as_ref().to_owned(), name.into()));
        self
    }

    /// Adds each `.meta` file of a folder, except those that another of them includes and those
    /// that are added by themselves. Folders inside it are not searched.
    pub fn folder(mut self, path: impl AsRef<Path>) -> Build {
        self.folders.push(path.as_ref().to_owned());
        self
    }

    /// Writes the modules, each as `NAME.rs`, to this folder instead of `OUT_DIR`.
    pub fn out_dir(mut self, path: impl AsRef<Path>) -> Build {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Whether a grammar's warnings fail the build.
    pub fn deny_warnings(mut self, deny: bool) -> Build {
        self.denies_warnings = deny;
        self
    }

    /// Generates the modules. On a failure it shows the diagnostics and ends the process.
    pub fn run(self) {
        if let Err(failure) = self.try_run() {
            eprint!("{}", show::show(&failure));
            process::exit(1);
        }
    }

    /// Generates the modules.
    ///
    /// # Errors
    /// The errors of all the grammars, in which case no file is written; a file that cannot be
    /// used; or names of modules that are not identifiers, or not distinct.
    pub fn try_run(self) -> Result<(), Failure> {
        let out_dir = self.out_dir.or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir = out_dir.ok_or_else(|| {
            Failure::usage("OUT_DIR is not set: call this from `build.rs`, or give an `out_dir`")
        })?;
        let mut units: Vec<_> = self.grammars.into_iter().map(Unit::load).collect();
        for folder in &self.folders {
            let mut found = load_folder(folder)?;
            found.retain(|new| units.iter().all(|old| old.files.first() != new.files.first()));
            units.extend(found);
        }
        check_names(&units)?;

        let (mut modules, mut diagnostics) = (Vec::new(), Vec::new());
        for Unit { name, grammar, .. } in units {
            let mut found = match grammar.and_then(|it| Ok((it.generate()?, it.warnings()))) {
                Ok((module, warnings)) => {
                    modules.push((name, module));
                    warnings
                }
                Err(failure) if failure.kind() == FailureKind::Grammar => {
                    failure.diagnostics().to_vec()
                }
                Err(failure) => return Err(failure),
            };
            // A file that several grammars include has each of its faults shown once.
            found.retain(|diagnostic| !diagnostics.contains(diagnostic));
            diagnostics.extend(found);
        }
        judge(diagnostics, self.denies_warnings)?;
        modules.iter().try_for_each(|(name, module)| {
            let path = out_dir.join(format!("{name}.rs"));
            write_whole(&out_dir, &path, module).map_err(|cause| {
                Failure::io(format_args!("cannot write `{}`", path.display()), cause)
            })
        })
    }
}

/// A grammar that is to become a module.
struct Unit {
    path: PathBuf,
    name: String,
    grammar: Result<Grammar, Failure>,
    /// The canonical paths of the files that were read for it, even if it failed.
    files: Vec<PathBuf>,
}

impl Unit {
    fn load((path, name): (PathBuf, String)) -> Unit {
        let files = RefCell::new(Vec::new());
        let read = |path: &Path| {
            watch(path);
            files.borrow_mut().extend(fs::canonicalize(path));
            read_text(path, "treemeta gen --grammar-encoding")
        };
        let grammar = Loader::new().read_with(&read).load(&path);
        Unit { path, name, grammar, files: files.into_inner() }
    }

    fn reads(&self, other: &Unit) -> bool {
        other.files.first().is_some_and(|file| self.files.contains(file))
    }
}

/// A path that one line cannot hold comes out as one that does not exist, so the script always runs.
fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", Printable(&path.to_string_lossy()));
}

fn load_folder(folder: &Path) -> Result<Vec<Unit>, Failure> {
    watch(folder);
    let list = || fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>();
    let mut paths: Vec<PathBuf> = list()
        .map_err(|cause| Failure::io(format_args!("cannot read `{}`", folder.display()), cause))?;
    paths.retain(|path| path.extension().is_some_and(|end| end == "meta") && path.is_file());
    paths.sort();
    if paths.is_empty() {
        return Err(Failure::usage(format!("`{}` holds no `.meta` file", folder.display())));
    }
    let units: Vec<_> =
        paths.iter().map(|path| Unit::load((path.clone(), module_name(path)))).collect();
    let is_part = |unit: &Unit| units.iter().any(|whole| whole.reads(unit) && !unit.reads(whole));
    let parts: Vec<bool> = units.iter().map(is_part).collect();
    Ok(units
        .into_iter()
        .zip(parts)
        .filter_map(|(unit, is_part)| (!is_part).then_some(unit))
        .collect())
}

fn module_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.replace(|character: char| !character.is_alphanumeric(), "_")
}

fn check_names(units: &[Unit]) -> Result<(), Failure> {
    if units.is_empty() {
        return Err(Failure::usage("there is no grammar to build: add one with `grammar`"));
    }
    for (index, Unit { path, name, .. }) in units.iter().enumerate() {
        let is_identifier = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && name.chars().all(|character| character.is_alphanumeric() || character == '_');
        // Some file systems do not tell names apart by case.
        let twin = units[..index].iter().find(|unit| unit.name.eq_ignore_ascii_case(name));
        let fault = match twin {
            Some(twin) => format!("`{}` has that name too", twin.path.display()),
            None if is_identifier => continue,
            None => "that is not an identifier".to_owned(),
        };
        let message = format!("the module of `{}` cannot be `{name}`: {fault}", path.display());
        let error = Diagnostic::error(message).with_note("name it with `Build::grammar_as`");
        return Err(Failure::new(FailureKind::Usage, vec![error]));
    }
    Ok(())
}

/// Fails if there is an error, and otherwise hands the warnings to cargo.
fn judge(diagnostics: Vec<Diagnostic>, denies_warnings: bool) -> Result<(), Failure> {
    let deny =
        |one: Diagnostic| if denies_warnings { one.with_severity(Severity::Error) } else { one };
    let diagnostics: Vec<_> = diagnostics.into_iter().map(deny).collect();
    if diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error) {
        return Err(Failure::new(FailureKind::Grammar, diagnostics));
    }
    for warning in diagnostics {
        // Cargo takes just one line.
        let notes = warning.notes().iter().map(|note| format!(" ({})", Printable(note)));
        println!("cargo::warning={warning}{}", notes.collect::<String>());
    }
    Ok(())
}

/// Replaces the file in one step. One that is already right is left alone, or a module inside a
/// watched folder would make the script run for ever.
fn write_whole(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    let draft = path.with_extension(format!("{}.tmp", process::id()));
    fs::write(&draft, text).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })
}
