//! `peers JOB PEER FILE`: do a whole translation job with one peer. See ../README.md.

#[allow(clippy::vec_init_then_push)] // In code that a peer generates.
mod algol;
#[allow(clippy::vec_init_then_push)]
mod json;
mod out;
mod scan;

use out::Out;
use std::{fs::File, io::Read, process::ExitCode};

type Outcome = Result<(), String>;

/// Zero bytes that follow the text in memory. Only the `hand` peers look at them.
const PAD: usize = 32;

/// A file's text, checked to be UTF-8 and followed by `PAD` zero bytes.
struct Source(String);

impl Source {
    fn read(path: &str) -> std::io::Result<Source> {
        let mut file = File::open(path)?;
        let mut text = String::with_capacity(file.metadata()?.len() as usize + PAD);
        file.read_to_string(&mut text)?;
        text.extend(['\0'; PAD]);
        Ok(Source(text))
    }

    fn text(&self) -> &str {
        &self.0[..self.0.len() - PAD]
    }

    fn bytes(&self) -> &[u8] {
        self.text().as_bytes()
    }

    fn padded(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

type Peer = fn(&Source, &mut Out) -> Outcome;

const PEERS: &[(&str, &str, Peer)] = &[
    ("json", "hand", json::hand::run),
    ("json", "winnow", json::winnow::run),
    ("json", "nom", json::nom::run),
    ("json", "peg", json::peg::run),
    ("json", "lalrpop", json::lalrpop::run),
    ("json", "chumsky", json::chumsky::run),
    ("json", "pest", json::pest::run),
    ("algol", "hand", algol::hand::run::<true>),
    ("algol", "hand-whole", algol::hand::run::<false>),
    ("algol", "winnow", algol::winnow::run),
    ("algol", "peg", algol::peg::run),
    ("algol", "lalrpop", algol::lalrpop::run),
    ("algol", "pest", algol::pest::run),
    // What every peer pays before it parses: start, read, check UTF-8.
    ("floor", "read", |_, _| Ok(())),
];

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let chosen =
        PEERS.iter().find(|(job, peer, _)| args.len() == 3 && args[0] == *job && args[1] == *peer);
    let Some((_, _, run)) = chosen else {
        eprintln!("usage: peers JOB PEER FILE, where JOB PEER is one of:");
        for (job, peer, _) in PEERS {
            eprintln!("  {job} {peer}");
        }
        return ExitCode::from(2);
    };
    let mut out = Out::new();
    let outcome =
        Source::read(&args[2]).map_err(|e| e.to_string()).and_then(|source| run(&source, &mut out));
    out.flush();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{}: {message}", args[2]);
            ExitCode::FAILURE
        }
    }
}
