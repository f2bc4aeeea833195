//! `treemeta run --watch`

use crate::support::Scratch;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

struct Watcher {
    child: Child,
    messages: Receiver<String>,
}

impl Watcher {
    fn start(scratch: &Scratch, arguments: &str) -> Watcher {
        let mut child = scratch.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Watcher { child, messages }
    }

    /// Waits for a line that holds `part`. The limit only keeps a broken program from hanging CI.
    #[track_caller]
    fn says(&self, part: &str) {
        let mut lines =
            std::iter::from_fn(|| self.messages.recv_timeout(Duration::from_secs(120)).ok());
        assert!(lines.any(|line| line.contains(part)), "it never said {part:?}");
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn each_save_translates_again_whatever_went_wrong_before() {
    let scratch = Scratch::new();
    scratch.write("g.meta", ".META a\n.INCLUDE 'part.meta' ;\n.END\n").write("in", "x");
    let watcher = Watcher::start(&scratch, "run g.meta in -o out --watch");
    watcher.says("[failed; watching in, g.meta, part.meta]");
    scratch.write("part.meta", "a = .ID * ;");
    watcher.says("[done");
    assert_eq!(scratch.read("out"), "x");

    scratch.write("draft", "42");
    fs::rename(scratch.path("draft"), scratch.path("in")).unwrap();
    watcher.says("in:1:1");
    assert_eq!(scratch.read("out"), "x");
    scratch.write("part.meta", "a = .NUM * ;");
    watcher.says("[done");
    assert_eq!(scratch.read("out"), "42");
}

#[test]
fn what_cannot_be_watched_is_refused() {
    let scratch = Scratch::with_names();
    for files in ["names.meta", "names.meta -", "- in", "names.meta ."] {
        scratch.treemeta(&format!("run --watch {files}")).refuses_in_one_line("needs a file");
    }
    scratch
        .treemeta("run --watch names.meta in -o ./in")
        .refuses_in_one_line("cannot be the input");
}
