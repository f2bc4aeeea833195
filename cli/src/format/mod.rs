//! The one style of `.meta` files, for `treemeta fmt` and the language server.
//!
//! `spell` walks a file's items and copies its tokens and comments, each with the place that it
//! takes if it begins a line. `wrap` breaks long lines, and `align` pads signs and writes the text.
//! Only blanks change, but for an optional `/` or `;`, which is dropped.

mod align;
mod copier;
mod spell;
mod token;
mod wrap;

use std::path::Path;
use treemeta::analysis::Items;
use treemeta::{Diagnostic, Failure, FailureKind, Loader};

/// `text` in the one style. It fails if the text cannot be read, but its names need no definitions.
pub fn format(path: &Path, text: &str) -> Result<String, Failure> {
    let mut pass = Pass::over(path, text)?;
    let mut input = text.to_owned();
    // Each result is read again, to be sure that it says the same. A break that one pass adds is
    // the author's to the next, and may call for another; none is taken away, so this ends.
    while pass.output != input {
        let next = Pass::over(path, &pass.output).ok().filter(|next| next.says == pass.says);
        input = std::mem::replace(&mut pass, next.ok_or_else(|| beyond_us(path))?).output;
    }
    Ok(input)
}

/// Hands `work` the items of `text`, as if each file that it includes were empty.
pub fn read_alone<R>(path: &Path, text: &str, work: impl FnOnce(Items) -> R) -> Result<R, Failure> {
    let read = |file: &Path| Ok(if file == path { text } else { "" }.to_owned());
    Loader::new().read_with(&read).items(path, work)
}

struct Pass {
    output: String,
    says: token::Content,
}

impl Pass {
    fn over(path: &Path, text: &str) -> Result<Pass, Failure> {
        read_alone(path, text, |read| {
            let (Some(items), true) = (read.files[0], read.errors.is_empty()) else {
                let mut errors = read.errors;
                read.sources.sort(&mut errors);
                return Err(Failure::new(FailureKind::Grammar, errors));
            };
            let mut sheet = spell::file(text, items).ok_or_else(|| beyond_us(path))?;
            sheet.wrap();
            sheet.align();
            Ok(Pass { output: sheet.text(text), says: sheet.content() })
        })?
    }
}

fn beyond_us(path: &Path) -> Failure {
    let message = format!("`{}` cannot be formatted without changing what it says", path.display());
    let error = Diagnostic::error(message).with_note("this is a fault of treemeta's: do report it");
    Failure::new(FailureKind::Grammar, vec![error])
}
