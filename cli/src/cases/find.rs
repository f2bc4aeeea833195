//! Finds grammars and their cases, by the rules in `docs/tools.md`.
//!
//! This file needs only the standard library, so that a build script can share it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

const EXPECTATIONS: [&str; 3] = ["expected", "error", "warnings"];
pub const UNSEARCHED: [&str; 2] = ["target", "node_modules"];

/// All paths are absolute, and in order.
#[derive(Debug, Default)]
pub struct Found {
    pub suites: Vec<Suite>,
    /// Files that seem to be part of a case but are not, each with the reason.
    pub strays: Vec<(PathBuf, &'static str)>,
}

/// A grammar and its cases.
#[derive(Debug)]
pub struct Suite {
    pub grammar: PathBuf,
    /// The file of the errors that the grammar is refused with. It need not exist.
    pub error: PathBuf,
    /// The file of the grammar's warnings. It need not exist.
    pub warnings: PathBuf,
    pub cases: Vec<Case>,
}

/// An input, and the files that may say what it gives. None of those need exist.
#[derive(Debug)]
pub struct Case {
    pub input: PathBuf,
    pub expected: PathBuf,
    pub error: PathBuf,
    pub warnings: PathBuf,
}

/// `path` is a folder to search, a grammar, or one file of a case.
pub fn find(path: &Path) -> io::Result<Found> {
    // A file that is a link counts where the link is.
    let path = match (fs::metadata(path)?.is_dir(), path.parent(), path.file_name()) {
        (false, Some(folder), Some(name)) => Path::new(".").join(folder).canonicalize()?.join(name),
        _ => path.canonicalize()?,
    };
    let mut search = Search { named: &path, found: Found::default(), included: BTreeSet::new() };
    match home_of_cases(&path).or(path.parent().filter(|_| !path.is_dir())) {
        Some(home) => drop(search.survey(home)?),
        None => search.descend(&path)?,
    }

    let Search { mut found, included, .. } = search;
    let is_asked_for =
        |file: &Path| file.starts_with(&path) || is_expectation(&path) && stem(file) == stem(&path);
    found.strays.retain(|(file, _)| file.starts_with(&path));
    found.suites.retain_mut(|suite| {
        if [&suite.grammar, &suite.error, &suite.warnings].contains(&&path) {
            return true;
        }
        suite.cases.retain(|case| is_asked_for(&case.input));
        let is_only_included = included.contains(&identity(&suite.grammar))
            && !suite.error.exists()
            && !suite.warnings.exists();
        !suite.cases.is_empty() || suite.grammar.starts_with(&path) && !is_only_included
    });
    Ok(found)
}

/// The folder of the grammars in whose `cases` this path lies.
fn home_of_cases(path: &Path) -> Option<&Path> {
    let has_grammar = |folder: &&Path| {
        list(folder).is_ok_and(|(files, _)| files.iter().any(|file| has_extension(file, "meta")))
    };
    path.ancestors().filter(|it| it.ends_with("cases")).filter_map(Path::parent).find(has_grammar)
}

struct Search<'s> {
    /// What the user named. If it is a file, it is an input whatever it is called.
    named: &'s Path,
    found: Found,
    included: BTreeSet<PathBuf>,
}

/// The grammars of one folder.
struct Owners {
    suites: Vec<Suite>,
    /// The one grammar that no other includes, if there is just one.
    only: Option<usize>,
}

impl Owners {
    fn called(&self, name: &Path) -> Option<usize> {
        self.suites.iter().position(|suite| suite.grammar.file_stem() == name.file_name())
    }

    /// The grammar with the longest name that this stem of a case begins with.
    fn of(&self, case: &Path) -> Option<usize> {
        let shorter = |name: &PathBuf| name.extension().map(|_| stem(name));
        let mut names = std::iter::successors(Some(case.to_owned()), shorter);
        names.find_map(|name| self.called(&name)).or(self.only)
    }
}

impl Search<'_> {
    fn descend(&mut self, folder: &Path) -> io::Result<()> {
        for inner in self.survey(folder)? {
            if !UNSEARCHED.iter().any(|name| inner.ends_with(name)) {
                self.descend(&inner)?;
            }
        }
        Ok(())
    }

    /// Finds the cases of the grammars in `folder`, and gives the folders that may hold others.
    fn survey(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let (files, mut folders) = list(folder)?;
        let (grammars, mut files): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| has_extension(file, "meta"));
        if grammars.is_empty() {
            return Ok(folders);
        }
        let included: BTreeSet<_> = grammars.iter().flat_map(|file| includes(file)).collect();
        let mains: Vec<_> = (0..grammars.len())
            .filter(|&at| !included.contains(&identity(&grammars[at])))
            .collect();
        self.included.extend(included);

        let suites = grammars.into_iter().map(|grammar| suite(grammar, &mut files)).collect();
        let mut owners = Owners { suites, only: (mains.len() == 1).then(|| mains[0]) };
        self.pair(files, &mut owners, Owners::of, false);

        if let Some(at) = folders.iter().position(|inner| inner.ends_with("cases")) {
            let (files, groups) = list(&folders.remove(at))?;
            self.pair(files, &mut owners, Owners::of, true);
            for group in groups {
                let owner = owners.called(&group).or(owners.only);
                self.pair(list_all(&group)?, &mut owners, |_, _| owner, true);
            }
        }
        self.found.suites.extend(owners.suites);
        Ok(folders)
    }

    /// Makes cases of `files`. Outside `cases`, most files have nothing to do with testing.
    fn pair(
        &mut self,
        files: Vec<PathBuf>,
        owners: &mut Owners,
        owner_of: impl Fn(&Owners, &Path) -> Option<usize>,
        is_in_cases: bool,
    ) {
        let mut by_stem: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for file in files {
            by_stem.entry(stem(&file)).or_default().push(file);
        }
        for (stem, files) in by_stem {
            let (expectations, mut inputs): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|file| is_expectation(file));
            if inputs.iter().any(|file| has_extension(file, "in")) {
                inputs.retain(|file| has_extension(file, "in"));
            } else if expectations.is_empty() && (!is_in_cases || stem.ends_with("README")) {
                inputs.retain(|file| file == self.named);
            }
            let (strays, reason) = match (inputs.len(), owner_of(owners, &stem)) {
                (0, _) => (expectations, "it has no input"),
                (1, Some(owner)) => {
                    owners.suites[owner].cases.extend(inputs.pop().map(case));
                    continue;
                }
                (1, None) => (inputs, "its name and its folder do not say which grammar it is for"),
                _ => (inputs, "another input has the same name but for the extension"),
            };
            self.found.strays.extend(strays.into_iter().map(|file| (file, reason)));
        }
    }
}

/// Takes the grammar's own expectations out of `files`.
fn suite(grammar: PathBuf, files: &mut Vec<PathBuf>) -> Suite {
    let (mut error, short) =
        (grammar.with_extension("meta.error"), grammar.with_extension("error"));
    let has_input = files.iter().any(|file| stem(file) == stem(&grammar) && !is_expectation(file));
    if !has_input && files.contains(&short) && !files.contains(&error) {
        error = short;
    }
    let warnings = grammar.with_extension("meta.warnings");
    files.retain(|file| *file != error && *file != warnings);
    Suite { grammar, error, warnings, cases: Vec::new() }
}

fn case(input: PathBuf) -> Case {
    let [expected, error, warnings] = EXPECTATIONS.map(|extension| input.with_extension(extension));
    Case { input, expected, error, warnings }
}

/// The other files that a grammar names after `.INCLUDE`. It is not parsed, so a directive inside
/// a string or a bracketed comment counts too.
fn includes(grammar: &Path) -> Vec<PathBuf> {
    // Without its zero bytes, UTF-16 is near enough to UTF-8.
    let text = String::from_utf8_lossy(&fs::read(grammar).unwrap_or_default()).replace('\0', "");
    let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let included = |rest: &str| {
        let name = rest.trim_start().strip_prefix(['"', '\''])?.split(['"', '\'']).next()?;
        Some(identity(&grammar.with_file_name(name))).filter(|file| *file != identity(grammar))
    };
    lines.join("\n").split(".INCLUDE").skip(1).filter_map(included).collect()
}

/// The files and the folders in `folder`, less hidden ones, editors' backups and links to folders.
pub fn list(folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let named = |error: io::Error| {
        io::Error::new(error.kind(), format!("in `{}`: {error}", folder.display()))
    };
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder).map_err(named)? {
        let entry = entry.map_err(named)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '#']) || name.ends_with('~') {
            continue;
        }
        if entry.file_type().map_err(named)?.is_dir() {
            folders.push(entry.path());
        } else if entry.path().is_file() {
            files.push(entry.path());
        }
    }
    files.sort();
    folders.sort();
    Ok((files, folders))
}

fn list_all(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, folders) = list(folder)?;
    for inner in folders {
        files.extend(list_all(&inner)?);
    }
    Ok(files)
}

fn identity(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.to_owned())
}

fn stem(file: &Path) -> PathBuf {
    file.with_extension("")
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found == extension)
}

fn is_expectation(file: &Path) -> bool {
    EXPECTATIONS.iter().any(|extension| has_extension(file, extension))
}
