//! The report of `treemeta test`, on standard output: each failure with its diff, then the counts.

use super::expect::Mismatch;
use super::shown;
use crate::text::visible;
use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, TextDiff};
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::time::Duration;
use treemeta::Failure;

const MAX_DIFF_LINES: usize = 100;
/// How many characters of a long line are shown.
const MAX_WIDTH: usize = 200;
/// After this long, a diff that is not the shortest will do.
const PATIENCE: Duration = Duration::from_secs(2);

const BAD: Style = AnsiColor::Red.on_default();
const GOOD: Style = AnsiColor::Green.on_default();
const NOTABLE: Style = AnsiColor::Cyan.on_default();

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub blessed: usize,
    pub skipped: usize,
}

/// Errors are dropped: the exit status must tell of the cases even if nobody reads the report.
pub fn say(line: impl Display) {
    let _ = writeln!(anstream::stdout(), "{line}");
}

impl Tally {
    pub fn fail(&mut self, file: &Path, reason: &str) {
        self.failed += 1;
        say(format_args!("{BAD}FAILED{BAD:#} {}: {reason}", shown(file)));
    }

    pub fn skip(&mut self, grammar: &Path, cases: usize, reason: &str) {
        self.skipped += cases;
        say(format_args!("{NOTABLE}skipped{NOTABLE:#} the cases of {}: {reason}", shown(grammar)));
    }

    /// Fails `file`, an input or a grammar, for `mismatches`, of which there is at least one.
    pub fn show(&mut self, file: &Path, mismatches: &[Mismatch]) {
        self.fail(file, reason(mismatches));
        mismatches.iter().for_each(show_diff);
        say("");
    }

    pub fn bless(&mut self, mismatches: &[Mismatch]) -> Result<(), Failure> {
        self.blessed += 1;
        for mismatch in mismatches {
            mismatch.bless()?;
            let verb = if mismatch.new.is_some() { "wrote" } else { "removed" };
            say(format_args!("{NOTABLE}{verb}{NOTABLE:#} {}", shown(&mismatch.file)));
        }
        Ok(())
    }

    pub fn sum_up(&self) {
        let style = if self.failed == 0 { GOOD } else { BAD };
        let mut counts = format!("{} passed, {} failed", self.passed, self.failed);
        for (count, what) in [(self.blessed, "blessed"), (self.skipped, "skipped")] {
            if count > 0 {
                counts += &format!(", {count} {what}");
            }
        }
        say(format_args!("{style}{counts}{style:#}"));
    }
}

fn reason(mismatches: &[Mismatch]) -> &'static str {
    let of = |extension: &str| {
        let is_it = |one: &&Mismatch| one.file.extension().is_some_and(|it| it == extension);
        mismatches.iter().find(is_it).map(|one| (one.old.is_some(), one.new.is_some()))
    };
    match (of("expected"), of("error")) {
        (Some((false, _)), None) => "it has no expectation yet; `--bless` writes one",
        (_, Some((true, false))) => "it has no errors, but an `.error` file",
        (Some((true, false)), None) => "it fails, but has an `.expected` file as well",
        (_, Some((false, _))) => "it has errors, but no `.error` file",
        (_, Some(_)) => "the errors differ",
        (Some(_), None) => "the output differs",
        (None, None) => "the warnings differ",
    }
}

fn show_diff(Mismatch { file, old, new }: &Mismatch) {
    let note = if old.is_none() { " (missing)" } else { "" };
    say(format_args!("{BAD}--- {}{note}{BAD:#}", shown(file)));
    say(format_args!("{GOOD}+++ actual{}{GOOD:#}", if new.is_none() { " (none)" } else { "" }));
    let [old, new] =
        [old, new].map(|it| String::from_utf8_lossy(it.as_deref().unwrap_or_default()));
    if old != new && old.replace("\r\n", "\n") == new.replace("\r\n", "\n") {
        return say("only the line ends differ; `*.expected -text` in .gitattributes keeps them");
    }

    // Not the crate's own lines, which also end at a lone carriage return.
    let [old, new] = [&old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&old, &new);
    let mut lines = Vec::new();
    for hunk in diff.unified_diff().iter_hunks() {
        lines.push(format!("{NOTABLE}{}{NOTABLE:#}", hunk.header()));
        for change in hunk.iter_changes() {
            let (style, rival) = match change.tag() {
                ChangeTag::Equal => (Style::new(), None),
                ChangeTag::Delete => (BAD, change.old_index().and_then(|at| new.get(at))),
                ChangeTag::Insert => (GOOD, change.new_index().and_then(|at| old.get(at))),
            };
            let text = excerpt(change.value(), rival.unwrap_or(&""));
            lines.push(format!("{style}{}{text}{style:#}", change.tag()));
            if !change.value().ends_with('\n') {
                lines.push("\\ No newline at end of file".to_owned());
            }
        }
    }
    lines.iter().take(MAX_DIFF_LINES).for_each(say);
    if lines.len() > MAX_DIFF_LINES {
        say(format_args!("… and {} more lines", lines.len() - MAX_DIFF_LINES));
    }
}

/// A line made safe for a terminal. Of a long one, the part where it begins to differ from `rival`.
fn excerpt(line: &str, rival: &str) -> String {
    let line = line.strip_suffix('\n').unwrap_or(line);
    let length = line.chars().count();
    let common = line.chars().zip(rival.chars()).take_while(|(a, b)| a == b).count();
    let from = if length > MAX_WIDTH { common.saturating_sub(MAX_WIDTH / 4) } else { 0 };
    let part: String = line.chars().skip(from).take(MAX_WIDTH).collect();
    let cut = |is_cut| if is_cut { "…" } else { "" };
    let part = visible(&part);
    format!("{}{part}{}", cut(from > 0), cut(from + MAX_WIDTH < length))
}
