//! Reads the comments that lie between two items of a grammar.

use std::mem::take;

const BRACKETS: [(&str, &str); 4] = [("//", "\n"), ("/*", "*/"), ("£", "£"), ("%", "%")];

/// Paragraphs, without the comments' brackets.
#[derive(Default)]
pub struct Comments {
    /// Those that an empty line parts from the next item, such as headings.
    pub apart: Vec<String>,
    /// Those directly above it.
    pub attached: Vec<String>,
}

impl Comments {
    /// Adds the comments of `gap`, less those that trail the item before it.
    pub fn read(&mut self, mut gap: &str, starts_file: bool) {
        let (mut is_trailing, mut newlines, mut lines) = (!starts_file, 0, Vec::new());
        while let Some(character) = gap.chars().next() {
            let Some((open, close)) = BRACKETS.into_iter().find(|(open, _)| gap.starts_with(open))
            else {
                gap = &gap[character.len_utf8()..];
                if character == '\n' {
                    (is_trailing, newlines) = (false, newlines + 1);
                }
                if newlines == 2 {
                    self.apart.extend(paragraphs(&take(&mut lines)));
                }
                continue;
            };
            let inside = &gap[open.len()..];
            let (comment, rest) = inside.split_at(inside.find(close).unwrap_or(inside.len()));
            gap = if close == "\n" { rest } else { rest.strip_prefix(close).unwrap_or(rest) };
            newlines = 0;
            if !is_trailing {
                lines.extend(comment.split('\n').map(|line| undecorated(line, open)));
            }
        }
        self.attached.extend(paragraphs(&lines));
    }
}

/// A line without the further slashes of `///`, or the star that may begin it in `/* … */`.
fn undecorated<'l>(line: &'l str, open: &str) -> &'l str {
    match (open, line.trim()) {
        ("//", _) => line.trim_start_matches('/').trim(),
        ("/*", "*") => "",
        ("/*", line) => line.strip_prefix("* ").unwrap_or(line),
        (_, line) => line,
    }
}

fn paragraphs(lines: &[&str]) -> Vec<String> {
    let runs = lines.split(|line| line.is_empty()).filter(|run| !run.is_empty());
    runs.map(|run| run.join("\n")).collect()
}
