//! Compares an outcome with the files that say what it should be.

use super::find::{Case, Suite};
use super::run::Outcome;
use super::shown;
use std::path::{Path, PathBuf};
use std::{fs, io};
use treemeta::Failure;
use treemeta_runtime::program::Output;

/// A file that does not say what happened. `None` is no file.
pub struct Mismatch {
    pub file: PathBuf,
    pub old: Option<Vec<u8>>,
    pub new: Option<Vec<u8>>,
}

impl Mismatch {
    pub fn bless(&self) -> Result<(), Failure> {
        match &self.new {
            Some(new) => Output::write_whole(Some(&self.file), new),
            None => fs::remove_file(&self.file).map_err(|cause| {
                Failure::io(format_args!("cannot remove `{}`", shown(&self.file)), cause)
            }),
        }
    }
}

/// The files of a case that are wrong. Those to be written come before those to be removed.
pub fn judge_case(case: &Case, outcome: &Outcome) -> Result<Vec<Mismatch>, Failure> {
    let mismatches = match outcome {
        Outcome::Done { output, warnings } => [
            compare(&case.expected, Some(output), |old| old == Some(output))?,
            compare_warnings(&case.warnings, warnings)?,
            absent(&case.error)?,
        ],
        Outcome::Failed { errors } => {
            [compare_errors(&case.error, errors)?, absent(&case.expected)?, absent(&case.warnings)?]
        }
    };
    Ok(mismatches.into_iter().flatten().collect())
}

/// The grammar's own files that are wrong, given its rendered warnings or errors.
pub fn judge_grammar(suite: &Suite, said: Result<&str, &str>) -> Result<Vec<Mismatch>, Failure> {
    let mismatches = match said {
        Ok(warnings) => [compare_warnings(&suite.warnings, warnings)?, absent(&suite.error)?],
        Err(errors) => [compare_errors(&suite.error, errors)?, absent(&suite.warnings)?],
    };
    Ok(mismatches.into_iter().flatten().collect())
}

fn compare(
    file: &Path,
    new: Option<&[u8]>,
    is_right: impl FnOnce(Option<&[u8]>) -> bool,
) -> Result<Option<Mismatch>, Failure> {
    let old = match fs::read(file) {
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => {
            return Err(Failure::io(format_args!("cannot read `{}`", shown(file)), error));
        }
    };
    let is_right = is_right(old.as_deref());
    Ok((!is_right).then(|| Mismatch { file: file.to_owned(), old, new: new.map(<[u8]>::to_vec) }))
}

fn absent(file: &Path) -> Result<Option<Mismatch>, Failure> {
    compare(file, None, |old| old.is_none())
}

fn compare_warnings(file: &Path, warnings: &str) -> Result<Option<Mismatch>, Failure> {
    let new = Some(warnings.as_bytes()).filter(|new| !new.is_empty());
    compare(file, new, |old| lines(old.unwrap_or_default()) == lines(warnings.as_bytes()))
}

fn compare_errors(file: &Path, errors: &str) -> Result<Option<Mismatch>, Failure> {
    compare(file, Some(errors.as_bytes()), |old| old.is_some_and(|old| allows(&lines(old), errors)))
}

/// The lines of a file of messages. How an editor ends them, or begins the file, does not count.
fn lines(messages: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(messages);
    let text = text.trim_start_matches('\u{feff}').trim_end();
    text.lines().map(|line| line.trim_end().to_owned()).collect()
}

/// Whether an `.error` file holds these errors, or a place and some words that fit them.
fn allows(expected: &[String], errors: &str) -> bool {
    let Some((first, words)) = expected.split_first() else { return true };
    let place: Result<Vec<usize>, _> = first.split_terminator(':').map(str::parse).collect();
    match place {
        Ok(place) => {
            first_place(errors).unwrap_or_default().starts_with(&place)
                && words.iter().all(|words| errors.contains(words))
        }
        Err(_) => expected == lines(errors.as_bytes()),
    }
}

/// The line and the column of the first of some rendered errors.
fn first_place(errors: &str) -> Option<[usize; 2]> {
    let place = errors.lines().nth(1)?.trim_start().strip_prefix("-->")?;
    let mut numbers = place.rsplit(':').map(|number| number.parse().ok());
    let (column, line) = (numbers.next()??, numbers.next()??);
    Some([line, column])
}
