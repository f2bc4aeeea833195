//! An input or a grammar from a file or from standard input, in any encoding that the user names.

use crate::engine::decode::{decode, malformed, read_all, read_file, unmarked_utf16_note};
use crate::{Failure, FailureKind};
use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use std::io;
use std::path::Path;
use std::str::FromStr;

const STANDARD_INPUT: &str = "<stdin>";

/// An encoding of the WHATWG standard, where `latin1` and `ascii` mean windows-1252.
#[derive(Clone, Copy, Debug)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Encoding, &'static str> {
        // The standard has `latin1` and `utf-16le`; people also write `latin-1` and `utf16le`.
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let spellings = [name, &name.replace('_', "-"), &bare, &bare.replace("utf", "utf-")];
        let find = |name: &str| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        spellings
            .into_iter()
            .find_map(find)
            .map(Encoding)
            .ok_or("no such encoding; some are utf-8, utf-16le, latin1, windows-1251 and shift_jis")
    }
}

/// Bytes that have been read, and how to make text of them.
pub struct Input {
    name: String,
    bytes: Vec<u8>,
    encoding: Option<Encoding>,
    /// The option that names the encoding.
    flag: &'static str,
}

impl Input {
    /// `None` and `-` are standard input.
    pub fn read(
        path: Option<&Path>,
        encoding: Option<Encoding>,
        flag: &'static str,
    ) -> Result<Input, Failure> {
        let (name, bytes) = match path.filter(|path| *path != Path::new("-")) {
            Some(path) => (path.to_string_lossy().into_owned(), read_file(path)?),
            None => {
                let bytes = read_all(STANDARD_INPUT, io::stdin().lock(), standard_input_length())?;
                (STANDARD_INPUT.to_owned(), bytes)
            }
        };
        Ok(Input { name, bytes, encoding, flag })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A byte order mark outranks the named encoding, as one flag may serve several files.
    pub fn text(&self) -> Result<Cow<'_, str>, Failure> {
        let is_marked = encoding_rs::Encoding::for_bom(&self.bytes).is_some();
        match self.encoding {
            Some(Encoding(encoding)) if encoding != UTF_8 && !is_marked => {
                self.convert(encoding).map(Cow::Owned)
            }
            _ => match simdutf8::basic::from_utf8(&self.bytes) {
                Ok(text) => Ok(Cow::Borrowed(text)),
                Err(_) => decode(&self.name, self.bytes.clone(), self.flag).map(Cow::Owned),
            },
        }
    }

    /// A changed form of [`Input::text`], in the encoding that this was read in.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        let marked = encoding_rs::Encoding::for_bom(&self.bytes);
        let encoding = marked.map(|(encoding, _)| encoding).or(self.encoding.map(|it| it.0));
        let encoding = encoding.unwrap_or(UTF_8);
        let encode = |text: &str| {
            if encoding != UTF_16LE && encoding != UTF_16BE {
                return encoding.encode(text).0.into_owned();
            }
            let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            marked.map(|_| 0xfeff).into_iter().chain(text.encode_utf16()).flat_map(bytes).collect()
        };
        // Some encodings have two spellings of one character, or can only be read.
        if encode(&self.text()?) != self.bytes {
            let (name, encoding) = (&self.name, encoding.name());
            return Err(Failure::usage(format!("`{name}` cannot be written back in {encoding}")));
        }
        Ok(encode(text))
    }

    fn convert(&self, encoding: &'static encoding_rs::Encoding) -> Result<String, Failure> {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (mut text, mut done) = (String::new(), 0);
        loop {
            let rest = &self.bytes[done..];
            text.reserve(rest.len() + char::MAX.len_utf8());
            let (result, read) =
                decoder.decode_to_string_without_replacement(rest, &mut text, true);
            done += read;
            match result {
                DecoderResult::InputEmpty => return Ok(text),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, read_beyond) => {
                    let end = done - usize::from(read_beyond);
                    let bad = &self.bytes[end - usize::from(length)..end];
                    let error = malformed(&self.name, encoding.name(), &text, bad, "");
                    let note = format!("check that `{}` names the right encoding", self.flag);
                    return Err(Failure::new(FailureKind::Io, vec![error.with_note(note)]));
                }
            }
        }
    }

    /// Adds a hint to a failure in this text, if it seems to have been read in the wrong encoding.
    pub fn explain(&self, failure: Failure) -> Failure {
        let note = unmarked_utf16_note(&self.bytes, self.flag).filter(|_| self.encoding.is_none());
        match (note, failure.diagnostics()) {
            (Some(note), [first, rest @ ..])
                if first.labels().first().is_some_and(|label| label.file() == self.name) =>
            {
                Failure::new(failure.kind(), [&[first.clone().with_note(note)], rest].concat())
            }
            _ => failure,
        }
    }
}

/// The length of the file that standard input was redirected from, or 0 if that is not known.
fn standard_input_length() -> u64 {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned() {
        return std::fs::File::from(descriptor).metadata().map_or(0, |metadata| metadata.len());
    }
    0
}
