//! Names that Rust will take. Any name is legal in a grammar, so some must be changed to keep
//! them apart.

use crate::plan::Plan;
use std::collections::HashSet;
use treemeta_runtime::engine::kinds;

/// The words that are reserved in some edition, and can be written as raw names.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The words that cannot. They get an underscore at their end.
const FORBIDDEN: [&str; 4] = ["crate", "self", "Self", "super"];

pub struct Names {
    /// These stand alone, as variants and methods.
    pub nodes: Vec<String>,
    pub externs: Vec<String>,
    /// These follow a prefix.
    pub syntax: Vec<String>,
    pub scans: Vec<String>,
    pub leaves: Vec<String>,
}

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

impl Names {
    pub fn new(plan: &Plan) -> Names {
        let leaves = ["TEXT", "LABEL"].into_iter().chain(kinds::NAMES[2..].iter().copied());
        Names {
            nodes: distinct(plan.nodes.iter().map(String::as_str), &FORBIDDEN),
            externs: distinct(plan.externs.iter().map(String::as_str), &FORBIDDEN),
            syntax: distinct(plan.syntax.iter().map(|rule| &*rule.name), &[]),
            scans: distinct(plan.scans.iter().map(|rule| &*rule.name), &[]),
            leaves: distinct(leaves.chain(plan.recognisers.iter().map(String::as_str)), &[]),
        }
    }
}

/// The letters of `list<expr, ",">` are `list_expr`.
fn letters(name: &str) -> String {
    let words =
        name.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// A name that is free keeps its spelling. The others grow underscores until they are.
fn distinct<'n>(names: impl Iterator<Item = &'n str>, forbidden: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = names.map(letters).collect();
    let mut taken: HashSet<String> = forbidden.iter().map(|&word| word.to_owned()).collect();
    let clashing: Vec<&mut String> =
        names.iter_mut().filter(|name| !taken.insert((*name).clone())).collect();
    for name in clashing {
        while !taken.insert(name.clone()) {
            name.push('_');
        }
    }
    names
}
