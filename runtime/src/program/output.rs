//! Where a translation goes: standard output, a device, or a file that is replaced as a whole.
//!
//! A file's new text grows in a temporary file that has no name, so not even a killed process
//! leaves it behind. Only when all is well is it given a name, and renamed over the old file.

use crate::Failure;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// An unbuffered output. A file is untouched unless [`Output::commit`] succeeds.
pub struct Output {
    /// How messages name it.
    name: String,
    sink: Sink,
    is_executable: bool,
}

enum Sink {
    Stream(Box<dyn Write>),
    Draft { draft: File, destination: PathBuf },
}

impl Output {
    /// `None` and `-` are standard output.
    pub fn create(path: Option<&Path>) -> Result<Output, Failure> {
        let (name, sink) = match path.filter(|path| *path != Path::new("-")) {
            Some(path) => (format!("`{}`", path.display()), open(path)),
            None => ("to standard output".to_owned(), Ok(Sink::Stream(standard_output()))),
        };
        match sink {
            Ok(sink) => Ok(Output { name, sink, is_executable: false }),
            Err(cause) => Err(cannot_write(&name, cause)),
        }
    }

    /// Lets those who may read the file run it.
    #[must_use]
    pub fn executable(self) -> Output {
        Output { is_executable: true, ..self }
    }

    /// Creates, writes and commits.
    pub fn write_whole(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
        Output::create(path)?.commit_with(bytes)
    }

    /// Writes the last `bytes`, and commits.
    pub fn commit_with(mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.write_all(bytes).map_err(|cause| self.failure(cause))?;
        self.commit()
    }

    pub fn commit(self) -> Result<(), Failure> {
        let result = match self.sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::Draft { draft, destination } => replace(&destination, draft, self.is_executable),
        };
        result.map_err(|cause| cannot_write(&self.name, cause))
    }

    /// The failure for an error in writing to this output.
    pub fn failure(&self, cause: io::Error) -> Failure {
        cannot_write(&self.name, cause)
    }

    /// Names this output in a translation's failure, if writing is what failed.
    pub fn blame(&self, failure: Failure) -> Failure {
        match failure.io_error() {
            Some(cause) => self.failure(io::Error::new(cause.kind(), cause.to_string())),
            None => failure,
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stream(stream) => stream,
            Sink::Draft { draft, .. } => draft,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

fn cannot_write(name: &str, cause: io::Error) -> Failure {
    Failure::io(format_args!("cannot write {name}"), cause)
}

/// Rust's own handle searches every write for its last line end, and then makes two calls of it.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

fn open(path: &Path) -> io::Result<Sink> {
    let append = || OpenOptions::new().append(true).open(path);
    let is_file = match fs::metadata(path) {
        Ok(old) if old.is_dir() => {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder, not a file"));
        }
        Ok(old) => old.is_file(),
        // Windows can open its devices but not describe them. Any other fault will recur.
        Err(error) => error.kind() == ErrorKind::NotFound,
    };
    let Some(destination) = follow_links(path).filter(|_| is_file) else {
        return Ok(Sink::Stream(Box::new(append()?)));
    };
    // Renaming would replace even a file that the user may not write.
    if let Some(error) = append().err().filter(|error| error.kind() == ErrorKind::PermissionDenied)
    {
        return Err(error);
    }
    Ok(Sink::Draft { draft: tempfile::tempfile_in(folder_of(&destination))?, destination })
}

/// The file that `path` leads to, which need not exist. `None` if it stands for a descriptor, as
/// `/dev/stdout` does: the shell has opened that file, and must not find it replaced.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
            return None;
        }
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    Some(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(destination: &Path, mut draft: File, is_executable: bool) -> io::Result<()> {
    let old = fs::metadata(destination).ok();
    // Opened here, because tempfile's own way would ignore the umask and put its name in errors.
    let create = |path: &Path| create_like(path, old.as_ref(), is_executable);
    let mut new = tempfile::Builder::new().make_in(folder_of(destination), create)?;
    draft.rewind()?;
    io::copy(&mut draft, new.as_file_mut())?;
    Ok(new.into_temp_path().persist(destination)?)
}

/// Makes a file with the owner and the permissions of the `old` one, or else the usual ones.
#[cfg(unix)]
fn create_like(path: &Path, old: Option<&Metadata>, is_executable: bool) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
    let finish = |mode: u32| if is_executable { mode | (mode & 0o444) >> 2 } else { mode };
    let mode = if old.is_some() { 0o600 } else { finish(0o666) };
    let file = OpenOptions::new().write(true).create_new(true).mode(mode).open(path)?;
    if let Some(old) = old {
        // Few may give a file away, and some file systems know neither owners nor permissions.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(&file, None, Some(old.gid())));
        let _ = file.set_permissions(fs::Permissions::from_mode(finish(old.mode() & 0o777)));
    }
    Ok(file)
}

#[cfg(not(unix))]
fn create_like(path: &Path, _: Option<&Metadata>, _: bool) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).open(path)
}
