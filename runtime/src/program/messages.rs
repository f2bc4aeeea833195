//! Diagnostics on standard error, in each format, and the exit status that goes with a failure.

use crate::engine::write_json_string;
use crate::render::{Layout, render_all};
use crate::{Diagnostic, Failure, FailureKind, Label};
use codespan_reporting::term::termcolor::{BufferWriter, ColorChoice};
use codespan_reporting::term::{Styles, StylesWriter, emit_to_write_style};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MessageFormat {
    /// With source lines and notes.
    #[default]
    Human,
    /// `FILE:LINE:COLUMN: error: MESSAGE`
    Short,
    /// One object on each line.
    Json,
}

impl MessageFormat {
    pub const NAMES: [&str; 3] = ["human", "short", "json"];

    /// The diagnostics in this format, without colour.
    pub fn text(self, diagnostics: &[Diagnostic]) -> String {
        match self {
            MessageFormat::Human => render_all(diagnostics),
            MessageFormat::Short => diagnostics.iter().map(|one| format!("{one}\n")).collect(),
            MessageFormat::Json => diagnostics.iter().map(|one| json(one) + "\n").collect(),
        }
    }

    /// Shows the diagnostics on standard error. If that is broken, nobody can be told.
    pub fn report(self, diagnostics: &[Diagnostic]) {
        if diagnostics.is_empty() {
            return;
        }
        let _ = if self == MessageFormat::Human && io::stderr().is_terminal() {
            report_in_colour(diagnostics)
        } else {
            io::stderr().write_all(self.text(diagnostics).as_bytes())
        };
    }

    /// Shows a failure and gives its exit status. A reader that closed the pipe has had all that it
    /// wanted, so that is no failure.
    pub fn fail(self, failure: &Failure) -> ExitCode {
        if failure.io_error().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        self.report(failure.diagnostics());
        ExitCode::from(if failure.kind() == FailureKind::Translation { 1 } else { 2 })
    }
}

impl FromStr for MessageFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<MessageFormat, &'static str> {
        match name {
            "human" => Ok(MessageFormat::Human),
            "short" => Ok(MessageFormat::Short),
            "json" => Ok(MessageFormat::Json),
            _ => Err("expected human, short or json"),
        }
    }
}

fn report_in_colour(diagnostics: &[Diagnostic]) -> io::Result<()> {
    // `Auto` heeds `NO_COLOR` and `TERM=dumb`.
    let terminal = BufferWriter::stderr(ColorChoice::Auto);
    let (mut buffer, styles) = (terminal.buffer(), Styles::default());
    for layout in diagnostics.iter().map(Layout::new) {
        let writer = &mut StylesWriter::new(&mut buffer, &styles);
        emit_to_write_style(writer, &layout.config, &layout, &layout.diagnostic)
            .map_err(io::Error::other)?;
    }
    terminal.print(&buffer)
}

fn json(diagnostic: &Diagnostic) -> String {
    let labels: Vec<_> = diagnostic.labels().iter().map(json_label).collect();
    let notes: Vec<_> = diagnostic.notes().iter().map(|note| json_string(note)).collect();
    format!(
        r#"{{"severity":"{}","code":{},"message":{},"labels":[{}],"notes":[{}]}}"#,
        diagnostic.severity(),
        diagnostic.code().map_or("null".to_owned(), json_string),
        json_string(diagnostic.message()),
        labels.join(","),
        notes.join(","),
    )
}

fn json_label(label: &Label) -> String {
    let Label { span, start: (line, column), end: (end_line, end_column), .. } = label;
    let (file, message) = (json_string(&label.file), json_string(&label.message));
    let bytes = format!(r#""span":[{},{}]"#, span.start, span.end);
    let start = format!(r#""line":{line},"column":{column}"#);
    let end = format!(r#""end_line":{end_line},"end_column":{end_column}"#);
    format!(r#"{{"file":{file},{bytes},{start},{end},"message":{message}}}"#)
}

/// JSON would let some characters stand that steer a terminal, so those are escaped as well.
fn json_string(text: &str) -> String {
    let mut quoted = String::new();
    let _ = write_json_string(&mut quoted, text);
    let mut safe = String::new();
    for character in quoted.chars() {
        if crate::diagnostic::steers_terminal(character) {
            safe += &format!("\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}
