//! Reads files as people save them: UTF-8, or UTF-16 with a byte order mark. Nothing is guessed
//! and nothing is replaced: other bytes are refused, with their place.
//!
//! The mark of a UTF-8 file stays in the text, so that offsets are those of the file. The machine
//! and [`Source`] step over it.

use super::{Source, pages};
use crate::{Diagnostic, Failure, FailureKind, MAX_INPUT_BYTES};
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// How many bytes after a fault are enough to fill its excerpt.
const SHOWN_AFTER: usize = 400;

/// The text of a file. `flag` is the option that would name another encoding for it.
pub fn read_text(path: &Path, flag: &str) -> Result<String, Failure> {
    decode(&path.to_string_lossy(), read_file(path)?, flag)
}

/// The bytes of a file. One that is too large is refused before it is read.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Failure> {
    let name = path.to_string_lossy();
    if path.is_dir() {
        let cause = io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file");
        return Err(cannot_read(&name, cause));
    }
    let file = File::open(path).map_err(|cause| cannot_read(&name, cause))?;
    read_all(&name, &file, file.metadata().map_or(0, |metadata| metadata.len()))
}

/// All the bytes of `reader`, in one exact allocation if there are as many as `expected`.
pub fn read_all(name: &str, reader: impl Read, expected: u64) -> Result<Vec<u8>, Failure> {
    const LIMIT: u64 = MAX_INPUT_BYTES as u64;
    let too_large = || {
        let message = format!("it is too large: the limit is {LIMIT} bytes");
        io::Error::new(io::ErrorKind::FileTooLarge, message)
    };
    let read = || {
        if expected > LIMIT {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(expected as usize)?;
        pages::prefer_huge(&mut bytes);
        reader.take(LIMIT + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|cause| cannot_read(name, cause))
}

fn cannot_read(name: &str, cause: io::Error) -> Failure {
    Failure::io(format_args!("cannot read `{name}`"), cause)
}

/// The text that `bytes` hold. `flag` is the option that would name another encoding for them.
pub fn decode(name: &str, bytes: Vec<u8>, flag: &str) -> Result<String, Failure> {
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            let error = Diagnostic::error(format!("`{name}` is in UTF-32, which cannot be read"));
            Err(Failure::new(FailureKind::Io, vec![error.with_note("save it as UTF-8")]))
        }
        [0xff, 0xfe, rest @ ..] => decode_utf16(name, rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(name, rest, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| not_utf8(name, error.as_bytes(), flag)),
    }
}

fn not_utf8(name: &str, bytes: &[u8], flag: &str) -> Failure {
    let first = bytes.utf8_chunks().next();
    let (before, bad) = first.map_or(("", bytes), |chunk| (chunk.valid(), chunk.invalid()));
    let after = &bytes[before.len() + bad.len()..];
    let after = String::from_utf8_lossy(&after[..after.len().min(SHOWN_AFTER)]);
    let note = if before.starts_with('\u{feff}') {
        "its byte order mark says that it is, so a part of it is damaged".to_owned()
    } else {
        let any = || format!("save it as UTF-8, or name its encoding, as in `{flag} latin1`");
        unmarked_utf16_note(bytes, flag).unwrap_or_else(any)
    };
    let error = malformed(name, "UTF-8", before, bad, &after).with_note(note);
    Failure::new(FailureKind::Io, vec![error])
}

/// A hint for a failure, if `bytes` begin as UTF-16 does. Without its mark it is often valid
/// UTF-8, and could be meant as such, so this is never a reason to refuse a file.
pub(crate) fn unmarked_utf16_note(bytes: &[u8], flag: &str) -> Option<String> {
    let encoding = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => "utf-16le",
        [0, 1..=255, 0, 1..=255, ..] => "utf-16be",
        _ => return None,
    };
    Some(format!("this looks like UTF-16 with no byte order mark: try `{flag} {encoding}`"))
}

fn decode_utf16(name: &str, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Failure> {
    let refuse = |before: &str, bad: &[u8]| {
        Failure::new(FailureKind::Io, vec![malformed(name, "UTF-16", before, bad, "")])
    };
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(refuse(&text, &pairs[text.encode_utf16().count()])),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err(refuse(&text, odd)) }
}

/// The error for the `bad` bytes that stand between the texts `before` and `after`.
pub(crate) fn malformed(
    name: &str,
    encoding: &str,
    before: &str,
    bad: &[u8],
    after: &str,
) -> Diagnostic {
    let mut found = String::from(if bad.len() == 1 { "the byte" } else { "the bytes" });
    for byte in bad {
        let _ = write!(found, " 0x{byte:02X}");
    }
    let shown = format!("{before}{}{after}", char::REPLACEMENT_CHARACTER);
    let label = Source::new(name, &shown).label(before.len()..shown.len() - after.len(), "");
    Diagnostic::error(format!("this file is not valid {encoding}: found {found}")).with_label(label)
}
