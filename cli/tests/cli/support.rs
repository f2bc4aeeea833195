//! A scratch folder in which to run programs, and what they gave.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Writes each name on a line, with its number counted from `N`; `!name` also warns.
pub const NAMES: &str = "\
.META names
names = $( ( .ID :Name[1] / '!' .ID :Loud[1] ) * ) ;
Name[-] => < N <- N + 1 ; OUT[N] > ' ' *1 % ;
Loud[-] => .WARNING[*1, 'too loud'] Name[*1] ;
.END
";

/// Copies its input, and refuses a `?`.
pub const COPY: &str = "\
.META copy
.SKIP = .[\\x01] ;
.line = 1$.[^?\\r\\n] / .[\\r] / .[\\n] ;
copy = $( .line * ) ;
.END
";

/// A grammar that `check` warns of, in its third line.
pub const UNUSED_RULE: &str = ".META a\na = .ID * ;\nb = .NUM ;\n.END\n";

/// A path from the top of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// Holds `names.meta` and a good input for it, `in`.
    pub fn with_names() -> Scratch {
        let scratch = Scratch::new();
        scratch.write("names.meta", NAMES).write("in", "a b");
        scratch
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of all that is in the folder, in order.
    pub fn list(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// `program`, to be run in this folder, with `arguments` split at spaces.
    pub fn program(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.env("TREEMETA_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_treemeta"), arguments)
    }

    /// Runs `treemeta` to its end.
    pub fn treemeta(&self, arguments: &str) -> Done {
        Done::of(&mut self.command(arguments))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Done {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Done {
    fn from(Output { status, stdout, stderr }: Output) -> Done {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

impl Done {
    pub fn of(command: &mut Command) -> Done {
        command.output().unwrap().into()
    }

    /// It succeeded, wrote `stdout`, and said nothing.
    #[track_caller]
    pub fn gives(&self, stdout: &str) {
        assert_eq!((self.status, &*self.stdout, &*self.stderr), (Some(0), stdout, ""));
    }

    /// It ended with `status`, and its messages hold each of `parts`.
    #[track_caller]
    pub fn says(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        }
    }

    /// It ended with `status`, and its output holds each of `parts`.
    #[track_caller]
    pub fn prints(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stdout.contains(part), "no {part:?} in:\n{}", self.stdout);
        }
    }

    /// It ended with status 2 and one line, which holds `part`.
    #[track_caller]
    pub fn refuses_in_one_line(&self, part: &str) {
        self.says(2, &[part]);
        assert_eq!(self.stderr.lines().count(), 1, "{}", self.stderr);
    }
}
