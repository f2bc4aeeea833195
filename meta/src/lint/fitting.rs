//! Splits a set of trees into those that a pattern fits and the rest.
//!
//! What is unknown is taken to fit the first pattern that asks, so it is never among the rest.

use super::parts::unnamed;
use super::trees::*;
use crate::ast::{Pattern, PatternKind};
use crate::lower::fixed;

/// A split into more pieces than this drops the others.
const MOST_PIECES: usize = 128;

#[derive(Default)]
pub struct Split {
    pub fitting: Vec<Set>,
    pub rest: Vec<Set>,
}

/// The ways to spell `slots` out, so that the first `count` of them are single branches.
pub fn unroll(slots: &[Slot], count: usize) -> Vec<Vec<Slot>> {
    let (mut rows, mut pending) = (Vec::new(), vec![slots.to_vec()]);
    while let Some(mut row) = pending.pop().filter(|_| rows.len() < MOST_PIECES) {
        match row.iter().take(count).position(|slot| slot.count == Count::Many) {
            None => rows.push(row),
            Some(at) => {
                let mut longer = row.clone();
                longer.insert(at, one(row.remove(at).set));
                pending.extend([longer, row]);
            }
        }
    }
    rows
}

/// Whether the pattern `wanted`, a recogniser, fits a leaf. Nothing if it fits some texts only.
pub fn is_of_kind(wanted: &str, kind: &str, spelling: &Spelling) -> Option<bool> {
    match (wanted, kind, spelling) {
        (".CHR", ".LET" | ".DIG", _) => Some(true),
        (".LET", ".CHR", Spelling::Exactly(text)) => {
            Some(text.starts_with(|first: char| first.is_ascii_alphabetic()))
        }
        (".DIG", ".CHR", Spelling::Exactly(text)) => {
            Some(text.starts_with(|first: char| first.is_ascii_digit()))
        }
        (".LET" | ".DIG", ".CHR", _) => None,
        _ => Some(wanted == kind),
    }
}

impl<'a> Trees<'a> {
    /// Splits one node by the patterns of its branches.
    pub fn split_node(&mut self, set: Set, patterns: &'a [Pattern<'a>]) -> Split {
        let form = self.form(set);
        let (wanted, or_more) = fixed(patterns);
        let node = match &*form {
            Form::Node(node) if !node.branches.contains(&LOST) => node,
            _ => return Split { fitting: vec![set], rest: Vec::new() },
        };
        let mut split = Split::default();
        for row in unroll(&node.branches, wanted.len() + usize::from(!or_more)) {
            if row.len() < wanted.len() || row.len() > wanted.len() && !or_more {
                split.rest.push(self.with_branches(node, row));
                continue;
            }
            let mut rows = vec![row];
            for (index, pattern) in wanted.iter().enumerate() {
                for mut row in std::mem::take(&mut rows) {
                    let Split { fitting, rest } = self.split(row[index].set, pattern);
                    if !rest.is_empty() {
                        row[index].set = self.union(&rest);
                        split.rest.push(self.with_branches(node, row.clone()));
                    }
                    for set in fitting.into_iter().take(MOST_PIECES - rows.len()) {
                        row[index].set = set;
                        rows.push(row.clone());
                    }
                }
            }
            split.fitting.extend(rows.into_iter().map(|row| self.with_branches(node, row)));
        }
        if split.fitting.is_empty() && !split.rest.is_empty() {
            split.rest = vec![set];
        }
        split.rest.truncate(MOST_PIECES);
        split
    }

    /// Each node that fits is a piece of its own, so that its branches keep their pairing.
    fn split(&mut self, set: Set, pattern: &'a Pattern<'a>) -> Split {
        let (mut split, pattern) = (Split::default(), unnamed(pattern));
        if matches!(pattern, PatternKind::Anything | PatternKind::Equal(_)) {
            split.fitting.push(set);
            return split;
        }
        for &member in self.members(set).iter() {
            let fits = match (&*self.form(member), pattern) {
                (Form::Unknown, _) | (Form::Label, PatternKind::Label(_)) => true,
                (Form::Node(node), PatternKind::Node(name, patterns)) if node.name == name.text => {
                    let Split { fitting, rest } = self.split_node(member, patterns);
                    split.fitting.extend(fitting);
                    split.rest.extend(rest);
                    continue;
                }
                (Form::Leaf(kind, spelling), PatternKind::Leaf(wanted)) => {
                    is_of_kind(wanted.text, kind, spelling).unwrap_or(true)
                }
                (Form::Leaf(kind, spelling), PatternKind::Text(wanted)) => match spelling {
                    Spelling::Exactly(text) => text == wanted.value,
                    Spelling::Unknown => true,
                    Spelling::Endless => {
                        let spelling = Spelling::Exactly(wanted.value.to_owned());
                        if can_spell(kind, wanted.value) {
                            split.fitting.push(self.add(Form::Leaf(kind, spelling)));
                        }
                        false
                    }
                },
                _ => false,
            };
            (if fits { &mut split.fitting } else { &mut split.rest }).push(member);
        }
        if !matches!(pattern, PatternKind::Node(..)) && split.fitting.len() > 1 {
            split.fitting = vec![self.union(&split.fitting)];
        }
        split
    }

    /// One tree of `set`, as a pattern. It is spelt out only as far as `patterns` look.
    pub fn example(&mut self, set: Set, patterns: &[&'a [Pattern<'a>]]) -> String {
        let Some(node) = self.node(set).filter(|node| !node.branches.contains(&LOST)).cloned()
        else {
            return self.sketch(set);
        };
        let mut branches = Vec::new();
        for slot in node.branches.iter().filter(|slot| slot.count == Count::One) {
            let here = patterns.iter().filter_map(|row| fixed(row).0.get(branches.len()));
            let here: Vec<_> = here.map(unnamed).collect();
            let is_asked = here.iter().any(|kind| !matches!(kind, PatternKind::Anything));
            let members = self.members(slot.set);
            let Some(&member) = members.iter().find(|&&member| is_asked && member != UNKNOWN)
            else {
                branches.push("-".to_owned());
                continue;
            };
            let name = self.node(member).map(|node| node.name);
            let inside = |kind: &PatternKind<'a>| match *kind {
                PatternKind::Node(wanted, inner) if Some(wanted.text) == name => Some(inner),
                _ => None,
            };
            let inner: Vec<_> = here.iter().filter_map(inside).collect();
            branches.push(self.example(member, &inner));
        }
        format!("{}[{}]", node.name, branches.join(", "))
    }
}

/// Whether a leaf of this kind could have this text. It may say yes of one that cannot.
fn can_spell(kind: &str, text: &str) -> bool {
    let is_numeric = text.starts_with(|first: char| first.is_ascii_digit());
    let is_word = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
    match kind {
        ".ID" => is_word,
        ".NUM" | ".OCT" => is_numeric,
        _ => true,
    }
}
