//! Runs the grammars in the docs, and compares what they give with the sessions shown beside them.
//!
//! A `meta` block is the file that its first line names in a comment, or else `example.meta`. In a
//! `console` block, `$ cat FILE` gives a file its text, and every other command is run.

use crate::support::{Done, Scratch, repository};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    let folders =
        ["", "docs", "docs/language"].map(|folder| fs::read_dir(repository(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap_or((block, "")))
}

/// What a terminal shows for `[echo 'TEXT' |] treemeta ARGUMENTS`.
fn run(scratch: &Scratch, command: &str) -> String {
    let (echo, program) = command.rsplit_once(" | ").unwrap_or(("echo ''", command));
    let quoted = echo.strip_prefix("echo ").unwrap();
    scratch.write(".echo", format!("{}\n", &quoted[1..quoted.len() - 1]));
    let arguments = program.strip_prefix("treemeta ").or(program.strip_prefix("cargo run -q -- "));
    let input = File::open(scratch.path(".echo")).unwrap();
    let Done { stdout, stderr, .. } = Done::of(scratch.command(arguments.unwrap()).stdin(input));
    stdout + &stderr
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Gives the number of commands that were run.
fn check_page(path: &Path) -> usize {
    let (page, scratch) = (fs::read_to_string(path).unwrap(), Scratch::new());
    let (mut commands, mut unrun) = (0, None);
    for (language, text) in blocks(&page) {
        if language == "meta" {
            let named = text.lines().next().and_then(|line| line.strip_prefix("// "));
            let name = named.filter(|name| name.ends_with(".meta")).unwrap_or("example.meta");
            assert_ne!(unrun.replace(name), Some(name), "{path:?} never runs a {name}");
            scratch.write(name, format!("{text}\n"));
            if let Ok(original) = fs::read_to_string(repository(name)) {
                assert_eq!(lines(text), lines(&original), "{path:?} shows an old {name}");
            }
        }
        for entry in format!("\n{text}").split("\n$ ").skip(1).filter(|_| language == "console") {
            let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
            if let Some(file) = command.strip_prefix("cat ") {
                scratch.write(file, format!("{shown}\n"));
            } else {
                assert_eq!(lines(&run(&scratch, command)), lines(shown), "{path:?}: {command}");
                (commands, unrun) = (commands + 1, None);
            }
        }
    }
    assert_eq!(unrun, None, "{path:?} never runs its last grammar");
    commands
}

#[test]
fn every_grammar_gives_what_is_shown() {
    let commands: usize = pages().iter().map(|page| check_page(page)).sum();
    assert!(commands > 50, "only {commands} commands were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter(|link| !link.starts_with("http")) {
            let file = link.split([')', '#']).next().unwrap();
            assert!(path.parent().unwrap().join(file).exists(), "{path:?} links to {file}");
        }
    }
}
