//! Paths, the protocol's names for them, and what makes two of them one file.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Component, Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A buffer that is no file, such as `untitled:1`, gets a relative path that is its own.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string().into();
    }
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let path = match host {
        "" | "localhost" => uri.path().as_str().to_owned(),
        _ => format!("//{host}{}", uri.path().as_str()),
    };
    from_bytes(percent_decode_str(&path).collect())
}

#[cfg(unix)]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into()
}

/// A drive has a slash before it: `/C:/grammars`.
#[cfg(not(unix))]
fn from_bytes(path: Vec<u8>) -> PathBuf {
    let start = usize::from(matches!(path[..], [b'/', _, b':', ..]));
    String::from_utf8_lossy(&path[start..]).replace('/', "\\").into()
}

/// It has no `..`, and it follows links only where it must: editors know a file by its URI.
pub fn from_path(path: &Path) -> Option<Uri> {
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path).ok()?.components() {
        match component {
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(component),
        }
    }
    let file = identity(path);
    let path = if identity(&plain) == file { plain } else { file };
    let mut bytes = path.into_os_string().into_encoded_bytes();
    if cfg!(windows) {
        let path = String::from_utf8_lossy(&bytes).replace(r"\\?\UNC", r"\").replace(r"\\?\", "");
        bytes = path.replace('\\', "/").into_bytes();
    }
    let slashes = match bytes[..] {
        [b'/', b'/', ..] => "",
        [b'/', ..] => "//",
        _ => "///",
    };
    format!("file:{slashes}{}", percent_encode(&bytes, ESCAPED)).parse().ok()
}

/// The same for all paths to a file, even to one that has not been saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.components().collect())
}
