//! Comments that were not meant as such: `/*name` for `/ *name`.

use super::blanks::{BLANKS, tokens};
use super::hints::{first_word, is_name, range_in};
use crate::ast::Span;
use crate::sources::Sources;
use std::ops::Range;
use treemeta_runtime::{Diagnostic, Label};

/// A comment that begins `/*name`, where `*name` is a branch of the rule, and that runs on past
/// the end of that rule or line.
pub struct PathComment {
    pub opening: Span,
    pub closing: Span,
    pub message: String,
    pub note: String,
}

pub fn path_comments(sources: &Sources) -> Vec<PathComment> {
    let mut found = Vec::new();
    for (file, text) in sources.files.iter().map(|file| file.source.text).enumerate() {
        let (mut names, mut last) = (Vec::new(), "");
        for token in tokens(text) {
            let Range { start, end } = range_in(text, token);
            if text[..start].ends_with('\n') {
                names.clear();
            }
            names.extend((std::mem::replace(&mut last, token) == "*").then_some(token));
            if let Some(comment) = text[end..].trim_start_matches(BLANKS).strip_prefix("/*")
                && token != ";"
                && is_name(comment)
                && names.contains(&first_word(comment))
                && let Some((inside, _)) = comment.split_once("*/")
                && inside.contains([';', '\n'])
            {
                let (word, Range { start, end }) = (first_word(comment), range_in(text, inside));
                found.push(PathComment {
                    opening: Span { file, start: start - 2, end: start + word.len() },
                    closing: Span { file, start: end, end: end + 2 },
                    message: format!("`/*{word}` opens a comment"),
                    note: format!("for `/` and a path, write `/ *{word}`"),
                });
            }
        }
    }
    found
}

/// Puts the errors that a [`PathComment`] has caused down to it.
pub fn blame_comments(sources: &Sources, errors: &mut Vec<Diagnostic>) {
    for PathComment { opening, closing, message, note } in path_comments(sources) {
        let source = &sources.files[opening.file].source;
        let (before, swallowed) =
            (&source.text[..opening.start], sources.text(opening.to(closing)));
        let next = tokens(&source.text[closing.end..])
            .take(2)
            .last()
            .unwrap_or(&source.text[closing.end..]);
        let near = before.trim_end().len()..=range_in(source.text, next).end;
        let is_echo = |label: &Label, message: &str| {
            let is_undefined = message.starts_with("there is no");
            label.file() == source.name
                && (near.contains(&label.span().start)
                    || is_undefined && swallowed.contains(&source.text[label.span()]))
        };
        let count = errors.len();
        errors
            .retain(|error| !error.labels().first().is_some_and(|at| is_echo(at, error.message())));
        if errors.len() < count {
            let closed = sources.label(closing, "which ends here");
            errors.push(sources.error(opening, message).with_label(closed).with_note(note));
        }
    }
}
