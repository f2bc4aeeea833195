//! The files of one grammar, and the diagnostics found in them.

use crate::ast::Span;
use std::path::PathBuf;
use treemeta_runtime::engine::Source;
use treemeta_runtime::{Diagnostic, Label};

#[derive(Clone)]
pub struct File<'a> {
    pub path: PathBuf,
    /// The path from the main file's folder. Faults of a run use it, so that generated code is
    /// the same wherever it is made.
    pub short_name: String,
    pub source: Source<'a>,
}

/// [`Span::file`] indexes these. The main file is the first.
#[derive(Clone, Default)]
pub struct Sources<'a> {
    pub files: Vec<File<'a>>,
}

impl<'a> Sources<'a> {
    pub fn text(&self, span: Span) -> &'a str {
        &self.files[span.file].source.text[span.range()]
    }

    pub fn label(&self, span: Span, message: impl Into<String>) -> Label {
        self.files[span.file].source.label(span.range(), message)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).with_label(self.label(span, ""))
    }

    /// Puts diagnostics in source order, and drops repeats, which the uses of a template give.
    pub fn sort(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.sort_by_cached_key(|diagnostic| {
            let label = diagnostic.labels().first();
            let is_its = |file: &File| label.is_some_and(|label| label.file() == file.source.name);
            let file = self.files.iter().position(is_its).unwrap_or(usize::MAX);
            (file, label.map(|label| label.span().start), diagnostic.message().to_owned())
        });
        diagnostics.dedup();
    }
}
