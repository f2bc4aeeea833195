//! A failure with its source lines, for the output of a build script.
//!
//! `Failure::render` does this better, but it is a feature of the runtime. Asking for one would
//! make cargo compile the runtime twice in every user's build: for the script, and for the crate.

use treemeta_runtime::engine::Printable;
use treemeta_runtime::{Diagnostic, Failure, Label};

pub fn show(failure: &Failure) -> String {
    failure.diagnostics().iter().map(show_diagnostic).collect::<Vec<_>>().join("\n")
}

fn show_diagnostic(diagnostic: &Diagnostic) -> String {
    let mut text = format!("{diagnostic}\n");
    for (index, label) in diagnostic.labels().iter().enumerate() {
        if index > 0 {
            text += &format!("{}:{}:{}:\n", Printable(label.file()), label.line(), label.column());
        }
        text += &show_label(label, if index == 0 { "^" } else { "-" });
    }
    for line in diagnostic.notes().iter().flat_map(|note| note.lines()) {
        text += &format!("      = {}\n", Printable(line));
    }
    text
}

fn show_label(label: &Label, caret: &str) -> String {
    let [before, marked, after] =
        label.excerpt().map(|part| Printable(&part.replace('\t', "    ")).to_string());
    let number = format!("{:5}", label.line());
    let (gutter, indent) = (" ".repeat(number.len()), " ".repeat(width(&before)));
    let marks = format!("{} {}", caret.repeat(width(&marked).max(1)), Printable(label.message()));
    format!("{number} | {before}{marked}{after}\n{gutter} | {indent}{}\n", marks.trim_end())
}

/// The columns of a terminal that `text` takes. It knows only the main blocks of wide characters.
fn width(text: &str) -> usize {
    let width = |character: char| match u32::from(character) {
        0x300..=0x36f | 0x200b..=0x200f | 0xfe00..=0xfe0f => 0,
        0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xff00..=0xff60 | 0x1f300..=0x3fffd => 2,
        _ => 1,
    };
    text.chars().map(width).sum()
}
