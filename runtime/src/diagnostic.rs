//! What goes wrong, as values. A diagnostic owns the source lines that it shows, so it outlives
//! the input and the grammar.

use std::fmt::{self, Display, Write};
use std::io;
use std::ops::Range;

/// Whether a diagnostic makes the work fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The work fails.
    Error,
    /// The work goes on and may succeed.
    Warning,
}

impl Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// A stretch of a file that a diagnostic points at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) file: String,
    pub(crate) span: Range<usize>,
    pub(crate) start: (usize, usize),
    pub(crate) end: (usize, usize),
    pub(crate) message: String,
    pub(crate) excerpt: Excerpt,
}

/// The first line of a label, or a window of a long one, and the bytes of it to underline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub text: String,
    pub marked: Range<usize>,
}

impl Label {
    /// The name of the input or grammar file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The byte offsets in that file's text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line where the label begins, from 1.
    pub fn line(&self) -> usize {
        self.start.0
    }

    /// The column where the label begins, from 1, in characters.
    pub fn column(&self) -> usize {
        self.start.1
    }

    /// The line of the place just after the label.
    pub fn end_line(&self) -> usize {
        self.end.0
    }

    /// The column of the place just after the label.
    pub fn end_column(&self) -> usize {
        self.end.1
    }

    /// What is said at this place; often nothing.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The source line: what stands before the label, under it, and after it.
    #[doc(hidden)]
    pub fn excerpt(&self) -> [&str; 3] {
        let Excerpt { text, marked } = &self.excerpt;
        [&text[..marked.start], &text[marked.clone()], &text[marked.end..]]
    }
}

/// One error or warning. It displays as one line, `FILE:LINE:COLUMN: error: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    code: Option<&'static str>,
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
}

impl Diagnostic {
    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The stable name of a grammar warning, such as `unused_rule`.
    pub fn code(&self) -> Option<&str> {
        self.code
    }

    /// What is wrong. It may quote the input as it is; `Display` makes it safe for a terminal.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The places concerned, the main one first. A file that cannot be used has none.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The byte offsets of the main place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.labels.first().map(Label::span)
    }

    /// Explanations and hints.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

#[doc(hidden)]
impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, code: None, message: message.into(), labels: vec![], notes: vec![] }
    }

    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, message)
    }

    pub fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    pub fn with_code(self, code: &'static str) -> Diagnostic {
        Diagnostic { code: Some(code), ..self }
    }

    pub fn with_label(mut self, label: Label) -> Diagnostic {
        self.labels.push(label);
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(label) = self.labels.first() {
            write!(f, "{}:{}:{}: ", Printable(&label.file), label.line(), label.column())?;
        }
        write!(f, "{}", self.severity)?;
        if let Some(code) = self.code {
            write!(f, "[{code}]")?;
        }
        write!(f, ": {}", Printable(&self.message))
    }
}

/// Displays text with the characters that would steer a terminal written as escapes.
pub struct Printable<'a>(pub &'a str);

/// Whether this is a control character, or a mark that reorders text.
pub(crate) fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for character in self.0.chars() {
            if steers_terminal(character) {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        Ok(())
    }
}

/// Whose fault a [`Failure`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// The input could not be translated.
    Translation,
    /// The grammar has errors.
    Grammar,
    /// The options do not fit the grammar: an unknown variable, or a missing host.
    Usage,
    /// A file or the output could not be used.
    Io,
}

/// Why a translation, or the loading of a grammar, failed: one error or more, then any warnings.
pub struct Failure {
    kind: FailureKind,
    diagnostics: Vec<Diagnostic>,
    cause: Option<io::Error>,
}

impl Failure {
    /// Whose fault this is.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The errors, then the warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The error of the system behind a [`FailureKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.cause.as_ref()
    }
}

#[doc(hidden)]
impl Failure {
    pub fn new(kind: FailureKind, mut diagnostics: Vec<Diagnostic>) -> Failure {
        diagnostics.sort_by_key(Diagnostic::severity);
        Failure { kind, diagnostics, cause: None }
    }

    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::new(FailureKind::Usage, vec![Diagnostic::error(message)])
    }

    /// `action` reads like "cannot read `x.meta`".
    pub fn io(action: impl Display, cause: io::Error) -> Failure {
        let diagnostics = vec![Diagnostic::error(format!("{action}: {cause}"))];
        Failure { kind: FailureKind::Io, diagnostics, cause: Some(cause) }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

/// The same as `Display`, because `unwrap` and `?` in `main` show this form to people.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
