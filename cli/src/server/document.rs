//! One file's text, with the protocol's positions in it.

use crate::format::format;
use lsp_types::{ClientCapabilities, Location, Position, TextEdit, Uri};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use std::ops::Range;
use std::path::PathBuf;

/// What the `character` of a position counts.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's favourite, or else the protocol's default.
    pub fn agreed(client: &ClientCapabilities) -> Encoding {
        let offers = client.general.iter().flat_map(|it| &it.position_encodings).flatten();
        let known = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        let find = |offer: &str| known.into_iter().find(|known| known.name() == offer);
        offers.filter_map(|offer| find(offer.as_str())).next().unwrap_or(Encoding::Utf16)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub identity: PathBuf,
    /// The editor's, if it has the file open.
    pub version: Option<i32>,
    pub text: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(uri: Uri, path: PathBuf, text: String, encoding: Encoding) -> Document {
        // To the protocol, a CR by itself ends a line too.
        let ends =
            text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        let identity = super::uri::identity(&path);
        Document { uri, path, identity, version: None, text, encoding, line_starts }
    }

    /// The same with `range` replaced, or with no range all of it.
    pub fn edited(&self, range: Option<lsp_types::Range>, new: &str) -> Document {
        let (start, end) =
            range.map_or((0, self.text.len()), |it| (self.offset(it.start), self.offset(it.end)));
        let text = [&self.text[..start], new, &self.text[end.max(start)..]].concat();
        Document::new(self.uri.clone(), self.path.clone(), text, self.encoding)
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().display().to_string()
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.text.len() };
        let mut units = 0;
        let length = self.text[start..].find(|next| {
            units += self.encoding.units(next);
            units > character as usize || matches!(next, '\n' | '\r')
        });
        length.map_or(self.text.len(), |length| start + length)
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = self.text[self.line_starts[line]..offset].trim_end_matches('\r');
        let units: usize = before.chars().map(|character| self.encoding.units(character)).sum();
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    pub fn location(&self, bytes: Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.range(bytes))
    }

    /// The lines that `treemeta fmt` would change. None if the text has errors.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let formatted = format(&self.path, &self.text).ok()?;
        let [old, new] =
            [&self.text, &formatted].map(|it| Vec::from_iter(it.split_inclusive('\n')));
        let (mut edits, mut at) = (Vec::new(), 0);
        for step in capture_diff_slices(Algorithm::Patience, &old, &new) {
            let start = at;
            at += old[step.old_range()].iter().map(|line| line.len()).sum::<usize>();
            if step.tag() != DiffTag::Equal {
                edits.push(TextEdit::new(self.range(start..at), new[step.new_range()].concat()));
            }
        }
        Some(edits)
    }
}
