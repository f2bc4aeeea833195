//! Adds to the reader's syntax errors what a grammar's author is likely to need.

use crate::sources::Sources;
use treemeta_runtime::Diagnostic;

pub fn improve(error: &Diagnostic, file: usize, sources: &Sources) -> Diagnostic {
    let text = sources.files[file].source.text;
    let opens_comment = |at: usize| {
        let name = text.get(at..).and_then(|rest| rest.strip_prefix("/*"));
        name.is_some_and(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
    };
    let mut places =
        error.labels().iter().filter(|label| label.file() == sources.files[file].source.name);
    if places.any(|label| opens_comment(label.span().start)) {
        return error
            .clone()
            .with_note("`/*name` opens a comment: for `/` and a path, write `/ *name`");
    }
    error.clone()
}
