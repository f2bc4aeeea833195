//! Runs a grammar on one input, interpreted or compiled, and keeps all that came of it.

use crate::compiler;
use std::env::{self, consts::EXE_EXTENSION};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use treemeta::{Failure, Grammar};
use treemeta_runtime::program::{Job, MessageFormat, Output, Translate};

/// What a translation, or the loading of a grammar, gave. Messages are rendered.
pub enum Outcome {
    Done { output: Vec<u8>, warnings: String },
    Failed { errors: String },
}

/// Does `work` in the folder of `file`, and gives it the file's base name. So no message holds a
/// path that depends on where the tests were started.
pub fn beside<R>(file: &Path, work: impl FnOnce(&Path) -> R) -> Result<R, Failure> {
    let (folder, name) = split(file);
    let failure = |cause| Failure::io(format_args!("cannot enter `{}`", folder.display()), cause);
    let before = env::current_dir().map_err(failure)?;
    env::set_current_dir(folder).map_err(failure)?;
    let result = work(&name);
    env::set_current_dir(before).map_err(failure)?;
    Ok(result)
}

fn split(file: &Path) -> (&Path, PathBuf) {
    let name = Path::new(file.file_name().unwrap_or_default());
    // A bare `-` would be standard input.
    let name = if name == Path::new("-") { Path::new(".").join(name) } else { name.to_owned() };
    (file.parent().unwrap_or(file), name)
}

pub fn interpret(input: &Path, translate: Translate) -> Result<Outcome, Failure> {
    beside(input, |name| {
        let job = Job { input: Some(name.to_owned()), ..Job::default() };
        let mut output = Vec::new();
        match job.with_input(|text, options| translate(text, &mut output, options)) {
            Ok(report) => {
                Outcome::Done { output, warnings: MessageFormat::Human.text(report.warnings()) }
            }
            Err(failure) => Outcome::Failed { errors: failure.render() },
        }
    })
}

/// The program that `treemeta build` would make, for as long as its cases run.
pub struct Compiled {
    program: PathBuf,
    _folder: TempDir,
}

impl Compiled {
    pub fn new(grammar: &Grammar) -> Result<Compiled, Failure> {
        let folder = tempfile::tempdir()
            .map_err(|cause| Failure::io("cannot make a temporary folder", cause))?;
        let program = folder.path().join("translator").with_extension(EXE_EXTENSION);
        let output = Output::create(Some(&program))?.executable();
        output.commit_with(&compiler::compile(grammar, false)?)?;
        Ok(Compiled { program, _folder: folder })
    }

    pub fn run(&self, input: &Path) -> Result<Outcome, Failure> {
        let (folder, name) = split(input);
        let done = Command::new(&self.program).current_dir(folder).arg("--").arg(name).output();
        let done =
            done.map_err(|cause| Failure::io("cannot run the compiled translator", cause))?;
        let messages = String::from_utf8_lossy(&done.stderr).into_owned();
        match done.status.code() {
            Some(0) => Ok(Outcome::Done { output: done.stdout, warnings: messages }),
            Some(1 | 2) => Ok(Outcome::Failed { errors: messages }),
            // A crash must not pass for the failure that a case expects.
            _ => Err(Failure::usage(format!(
                "the compiled translator crashed on `{}` ({}): {messages}",
                super::shown(input),
                done.status,
            ))),
        }
    }
}
