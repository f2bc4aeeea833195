//! Shows diagnostics with their source lines, through codespan-reporting.
//!
//! A label owns only an excerpt of its file, so each file is stood in for by a [`Snippet`]: the
//! excerpts, made safe for a terminal, which answer with the true lines and columns.

use crate::diagnostic::Printable;
use crate::{Diagnostic, Failure, Label, Severity};
use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{Error, Files, Location};
use codespan_reporting::term::{self, Chars, Config, DisplayStyle};
use std::ops::Range;

impl Diagnostic {
    /// The whole message in plain text, with source lines, carets and notes, and a final newline.
    /// Needs the feature `render`.
    pub fn render(&self) -> String {
        let layout = Layout::new(self);
        match term::emit_into_string(&layout.config, &layout, &layout.diagnostic) {
            Ok(text) => format!("{}\n", text.trim_end_matches('\n')),
            Err(_) => format!("{self}\n"),
        }
    }
}

impl Failure {
    /// Each diagnostic as [`Diagnostic::render`] gives it, with an empty line between two.
    /// Needs the feature `render`.
    pub fn render(&self) -> String {
        render_all(self.diagnostics())
    }
}

pub(crate) fn render_all(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::render).collect::<Vec<_>>().join("\n")
}

/// One diagnostic in the terms of codespan-reporting, and the files that it refers to.
pub(crate) struct Layout {
    pub config: Config,
    pub diagnostic: codespan::Diagnostic<usize>,
    snippets: Vec<Snippet>,
}

#[derive(Default)]
struct Snippet {
    name: String,
    text: String,
    rows: Vec<Row>,
    /// Where each label begins in `text`, and where it truly is.
    places: Vec<(usize, Location)>,
}

struct Row {
    /// What codespan-reporting takes for the line's index. It would fill a gap of one line from
    /// the file, so every gap is made wider than that.
    index: usize,
    line: usize,
    range: Range<usize>,
}

impl Layout {
    pub fn new(diagnostic: &Diagnostic) -> Layout {
        let labels = diagnostic.labels();
        let file_of = |label: &Label| labels.iter().position(|first| first.file == label.file);
        let mut sorted: Vec<&Label> = labels.iter().collect();
        sorted.sort_by_key(|label| (file_of(label), label.start));

        let mut shown = codespan::Diagnostic::new(match diagnostic.severity() {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        });
        shown.code = diagnostic.code().map(str::to_owned);
        shown.message = printable(diagnostic.message());
        for note in diagnostic.notes() {
            shown.notes.push(note.lines().map(printable).collect::<Vec<_>>().join("\n"));
        }
        let mut snippets = Vec::new();
        for of_file in sorted.chunk_by(|a, b| a.file == b.file) {
            let mut snippet = Snippet { name: printable(&of_file[0].file), ..Snippet::default() };
            let share_row =
                |a: &&Label, b: &&Label| a.line() == b.line() && a.excerpt.text == b.excerpt.text;
            for of_row in of_file.chunk_by(share_row) {
                for (&label, range) in of_row.iter().zip(snippet.add_row(of_row)) {
                    let is_main = std::ptr::eq(label, &labels[0]);
                    let style = if is_main { LabelStyle::Primary } else { LabelStyle::Secondary };
                    let mark = codespan::Label::new(style, snippets.len(), range);
                    shown.labels.push(mark.with_message(Printable(&label.message)));
                }
            }
            snippets.push(snippet);
        }

        let is_one_line = labels.is_empty() && shown.notes.is_empty();
        let display_style = if is_one_line { DisplayStyle::Short } else { DisplayStyle::Rich };
        let config = Config { display_style, chars: Chars::ascii(), ..Config::default() };
        Layout { config, diagnostic: shown, snippets }
    }

    fn row(&self, file: usize, is_it: impl Fn(&Row) -> bool) -> Result<&Row, Error> {
        self.snippets[file].rows.iter().find(|row| is_it(row)).ok_or(Error::FileMissing)
    }
}

fn printable(text: &str) -> String {
    Printable(text).to_string()
}

impl Snippet {
    /// Adds the excerpt that `labels` share, and gives the bytes that each of them marks.
    fn add_row(&mut self, labels: &[&Label]) -> Vec<Range<usize>> {
        let (line, excerpt) = (labels[0].line(), &labels[0].excerpt.text);
        let start = self.text.len();
        // Where each byte of the excerpt went, and where its end did.
        let mut moved = Vec::with_capacity(excerpt.len() + 1);
        for (at, character) in excerpt.char_indices() {
            moved.resize(at + character.len_utf8(), self.text.len());
            let is_pointed_at = labels.iter().any(|label| label.excerpt.marked.start == at);
            match character {
                '\t' => self.text.push('\t'),
                // A caret under a character of no width would have none either.
                _ if is_pointed_at && may_be_unseen(character) => {
                    self.text.extend(character.escape_default());
                }
                _ => self.text.push_str(&printable(character.encode_utf8(&mut [0; 4]))),
            }
        }
        moved.push(self.text.len());
        self.text.push('\n');

        let after = |last: &Row| last.index + if line <= last.line + 1 { 1 } else { 3 };
        let index = self.rows.last().map_or(0, after);
        self.rows.push(Row { index, line, range: start..self.text.len() });
        let mark = |label: &&Label| {
            let range = moved[label.excerpt.marked.start]..moved[label.excerpt.marked.end];
            let place = Location { line_number: line, column_number: label.column() };
            self.places.push((range.start, place));
            range
        };
        labels.iter().map(mark).collect()
    }
}

/// Whether this is a combining mark, a format character or an odd space: those that Rust escapes.
fn may_be_unseen(character: char) -> bool {
    !character.is_ascii() && character.escape_debug().len() > 1
}

impl<'a> Files<'a> for Layout {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.snippets[file].name)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.snippets[file].text)
    }

    fn line_index(&'a self, file: usize, at: usize) -> Result<usize, Error> {
        Ok(self.row(file, |row| row.range.contains(&at))?.index)
    }

    fn line_number(&'a self, file: usize, index: usize) -> Result<usize, Error> {
        Ok(self.row(file, |row| row.index == index)?.line)
    }

    fn line_range(&'a self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.row(file, |row| row.index == index)?.range.clone())
    }

    fn location(&'a self, file: usize, at: usize) -> Result<Location, Error> {
        let place = self.snippets[file].places.iter().find(|(start, _)| *start == at);
        place.map(|&(_, location)| location).ok_or(Error::FileMissing)
    }
}
