//! The JSON examples agree with serde_json, on random documents and on damaged copies of them.

use crate::back_ends::BackEnds;
use crate::corpus::{examples_json_minify, examples_json_pretty};
use crate::random::generator::damaged;
use fastrand::Rng;
use serde::de::IgnoredAny;
use serde_json::Value;
use treemeta::Options;

const SCALARS: [&str; 10] =
    ["true", "false", "null", "0", "-0", "12", "-3.50", "1e9", "2E-3", "0.0e+0"];
const PIECES: [&str; 12] =
    ["a", " ", "é", "😀", "\x7f", r"\n", r"\\", r#"\""#, r"\/", r"\u00e9", r"\uD83D\ude00", "[,"];

fn push_string(tokens: &mut Vec<String>, rng: &mut Rng) {
    let inside: String = (0..rng.u8(..4)).map(|_| rng.choice(PIECES).unwrap()).collect();
    tokens.push(format!("\"{inside}\""));
}

fn push_value(tokens: &mut Vec<String>, rng: &mut Rng, depth: u8) {
    let (open, close) = match rng.u8(..if depth == 0 { 2 } else { 5 }) {
        0 => return tokens.push(rng.choice(SCALARS).unwrap().into()),
        1 => return push_string(tokens, rng),
        2 => ("{", "}"),
        _ => ("[", "]"),
    };
    tokens.push(open.into());
    for index in 0..rng.u8(..4) {
        tokens.extend((index > 0).then(|| ",".into()));
        if open == "{" {
            push_string(tokens, rng);
            tokens.push(":".into());
        }
        push_value(tokens, rng, depth - 1);
    }
    tokens.push(close.into());
}

#[test]
fn they_accept_the_same_documents_and_keep_their_meaning() {
    let minify = BackEnds::all("examples/json/minify.meta", examples_json_minify::translator());
    let pretty = BackEnds::all("examples/json/pretty.meta", examples_json_pretty::translator());
    let value = |text: &str| serde_json::from_str::<Value>(text).ok();
    let (rng, mut survivors) = (&mut Rng::with_seed(0), 0);
    for _ in 0..500 {
        let mut tokens = Vec::new();
        push_value(&mut tokens, rng, 4);
        let blanks = ["", "", " ", "\r\n", "\t"];
        let text: String = tokens.iter().flat_map(|it| [it, rng.choice(blanks).unwrap()]).collect();
        assert_eq!(minify.output(&text), tokens.concat() + "\n");
        assert_eq!(value(&pretty.output(&text)), Some(value(&text).unwrap()));

        for _ in 0..6 {
            let text = damaged(&text, "{}[]\",:\\u01.eE+-t \n\x0c\0\u{a0}", rng);
            // Unlike `Value`, this asks only about syntax: not about surrogates or huge numbers.
            let is_json = serde_json::from_str::<IgnoredAny>(&text).is_ok();
            let outcome = minify.translate_with(&text, &Options::new());
            assert_eq!(outcome.is_success, is_json, "{text:?}");
            assert!(!is_json || value(&outcome.output) == value(&text), "{text:?}");
            survivors += usize::from(is_json);
        }
    }
    assert!((100..1500).contains(&survivors), "{survivors} of 3000");
}
