//! `treemeta run --watch`: does a job again whenever one of the files that it read is saved.
//!
//! A job has few files, so they are polled. That works on every file system, and for editors
//! that save by renaming.

use crate::context::Context;
use crate::text::visible;
use std::cell::RefCell;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};
use treemeta::Failure;
use treemeta_runtime::program::{Job, MessageFormat};

const PAUSE: Duration = Duration::from_millis(100);

/// What changes when a file is saved. A missing file has none.
type Stamp = Option<(SystemTime, u64)>;

/// Is told of each file just before it is read.
pub type Notice<'n> = &'n dyn Fn(&Path);

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Ends only if the job cannot be watched, or nobody reads its output any more.
pub fn watch(
    grammar: &Path,
    job: &Job,
    context: &Context,
    work: impl Fn(Notice) -> Result<(), Failure>,
) -> Failure {
    let is_stream = |path: &Path| path == Path::new("-") || path.exists() && !path.is_file();
    let Some(input) = job.input.as_deref().filter(|input| !is_stream(input) && !is_stream(grammar))
    else {
        return Failure::usage("`--watch` needs a file for the grammar and one for the input");
    };
    let output = job.output.as_ref().and_then(|output| output.canonicalize().ok());
    if output.is_some() && output == input.canonicalize().ok() {
        return Failure::usage(
            "with `--watch`, `-o` cannot be the input: each run would start another",
        );
    }
    loop {
        let files = RefCell::new(vec![(input.to_owned(), stamp(input))]);
        let result = work(&|path| files.borrow_mut().push((path.to_owned(), stamp(path))));
        let verdict = match result {
            Ok(()) => "done",
            Err(failure)
                if failure.io_error().is_some_and(|it| it.kind() == ErrorKind::BrokenPipe) =>
            {
                return failure;
            }
            Err(failure) => {
                context.report(failure.diagnostics());
                "failed"
            }
        };
        let (paths, stamps): (Vec<_>, Vec<_>) = files.take().into_iter().unzip();
        if context.message_format == MessageFormat::Human {
            let names: Vec<_> = paths.iter().map(|path| visible(&path.to_string_lossy())).collect();
            let _ = writeln!(io::stderr(), "[{verdict}; watching {}]", names.join(", "));
        }
        await_change(&paths, &stamps);
    }
}

/// Waits until the files have changed and then come to rest, as a save may take several steps.
fn await_change(paths: &[PathBuf], stamps: &[Stamp]) {
    let mut last = stamps.to_vec();
    loop {
        thread::sleep(PAUSE);
        let now: Vec<_> = paths.iter().map(|path| stamp(path)).collect();
        if now != stamps && now == last {
            return;
        }
        last = now;
    }
}
