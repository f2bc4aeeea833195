//! Formatting changes no plan, loses no comment, and changes nothing a second time.

use super::generated;
use crate::support::Scratch;
use fastrand::Rng;
use std::fs;
use std::path::{Path, PathBuf};
use treemeta::Loader;
use treemeta::plan::Plan;

/// What a grammar means, less the places in its text: its plan, and how many errors it has.
fn meaning(path: &Path) -> (Plan, usize) {
    let analysed = Loader::new().analyse(path, |analysis| {
        (Plan { sites: Vec::new(), lines: Vec::new(), ..analysis.plan }, analysis.errors.len())
    });
    analysed.unwrap()
}

/// Random blanks, which hold numbered comments now and then.
pub struct Blanks {
    pub random: Rng,
    comments: usize,
}

impl Blanks {
    fn new(seed: u64) -> Blanks {
        Blanks { random: Rng::with_seed(seed), comments: 0 }
    }

    /// The higher `calm` is, the more often it is one space.
    pub fn next(&mut self, calm: usize) -> String {
        self.comments += 1;
        let note = format!("note{}note", self.comments);
        match self.random.usize(..10 + calm) {
            0 => format!(" /* {note} */"),
            1 => format!(" // {note}\n"),
            2 => format!("£{note}\n£"),
            3 => format!("\n\n\n/* {note} */\n"),
            4..7 => "\n".to_owned(),
            7 => "\t  ".to_owned(),
            _ => " ".to_owned(),
        }
    }

    /// `text` with other blanks wherever it has some between tokens.
    fn scramble(&mut self, text: &str) -> String {
        let (mut rest, mut scrambled) = (text, String::new());
        let calm = self.random.usize(..200);
        while !rest.is_empty() {
            let length = rest.len() - rest.trim_ascii_start().len();
            let (piece, after) = rest.split_at(if length > 0 { length } else { unit(rest) });
            scrambled += &if length > 0 { self.next(calm) } else { piece.to_owned() };
            rest = after;
        }
        scrambled
    }
}

/// The length of the string, class or comment that `text` begins with, or else of one character.
fn unit(text: &str) -> usize {
    let kinds = [("'", "'"), ("\"", "\""), (".[", "]"), ("//", "\n"), ("/*", "*/"), ("£", "£")];
    let Some((open, close)) = kinds.into_iter().find(|(open, _)| text.starts_with(open)) else {
        return text.chars().next().unwrap().len_utf8();
    };
    let mut at = open.len();
    while !text.as_bytes()[at..].starts_with(close.as_bytes()) {
        at += if text.as_bytes()[at] == b'\\' && ["\"", ".["].contains(&open) { 2 } else { 1 };
    }
    at + close.len()
}

/// Formats the files of a scratch folder, and gives how many of them were sound grammars.
fn check(scratch: &Scratch, names: &[String]) -> usize {
    let notes = |name: &String| {
        scratch.read(name).split("note").skip(1).step_by(2).map(str::to_owned).collect::<Vec<_>>()
    };
    let look = |name: &String| (meaning(&scratch.path(name)), notes(name), scratch.read(name));
    let before: Vec<_> = names.iter().map(look).collect();
    scratch.treemeta("fmt .").gives("");
    scratch.treemeta("fmt --check .").gives("");
    for (name, (meant, noted, text)) in names.iter().zip(&before) {
        let (means, notes, formatted) = look(name);
        let story = format!("{name}:\n{text}\nbecame\n{formatted}");
        assert_eq!((&notes, means.1), (noted, meant.1), "{story}");
        if means.0 != meant.0 {
            let (old, new) = (format!("{:#?}", meant.0), format!("{:#?}", means.0));
            panic!("{:?} in {story}", old.lines().zip(new.lines()).find(|(old, new)| old != new));
        }
    }
    before.iter().filter(|((_, errors), ..)| *errors == 0).count()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
}

#[test]
fn our_grammars_scrambled() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (scratch, mut names) = (Scratch::new(), Vec::new());
    let files =
        entries(&root.join("examples")).chain([root.join("meta")]).flat_map(|it| entries(&it));
    for file in files.filter(|file| file.extension().is_some_and(|it| it == "meta")) {
        let text = fs::read_to_string(&file).unwrap().replace("note", "memo");
        for seed in 0..2 {
            let name = format!("{seed}/{}", file.strip_prefix(root).unwrap().display());
            scratch.write(&name, Blanks::new(seed).scramble(&text));
            names.push(name);
        }
    }
    assert!(check(&scratch, &names) >= 10);
}

#[test]
fn generated_grammars() {
    let count = std::env::var("TREEMETA_FMT_CASES").map_or(300, |count| count.parse().unwrap());
    let scratch = Scratch::new();
    let write = |seed| {
        let name = format!("{seed}.meta");
        scratch.write(&name, generated::grammar(&mut Blanks::new(seed)));
        name
    };
    let names: Vec<_> = (0..count).map(write).collect();
    let sound = check(&scratch, &names);
    assert!(sound > names.len() / 2, "only {sound} grammars had no errors");
}
