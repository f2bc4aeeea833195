//! Which alternatives and patterns the cases reached.

use super::shown;
use super::tally::say;
use crate::text::one_line;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use treemeta::Grammar;
use treemeta::interpret::Observer;
use treemeta::plan::{Point, PointKind};
use treemeta_runtime::engine::{Item, Machine, Outcome, Source};

/// Notes which points of one observed grammar are reached.
pub struct Marks<'g> {
    points: &'g [Point],
    is_reached: Vec<Cell<bool>>,
}

impl Marks<'_> {
    pub fn new(grammar: &Grammar) -> Marks<'_> {
        let points = &grammar.plan().points;
        Marks { points, is_reached: vec![Cell::new(false); points.len()] }
    }
}

impl Observer for Marks<'_> {
    fn enter(&self, _: usize, _: &Machine, _: Option<Item>) {}

    /// To be tried is not enough: an alternative must be chosen.
    fn leave(&self, point: usize, _: &Machine, outcome: Outcome) {
        let is_chosen = match self.points[point].kind {
            PointKind::Pattern => true,
            PointKind::BackingAlternative => outcome == Ok(true),
            _ => outcome != Ok(false),
        };
        self.is_reached[point].set(self.is_reached[point].get() || is_chosen);
    }
}

/// The sum over all grammars. A part that several share, through an include or a template, is
/// reached if any of them reaches it.
#[derive(Default)]
pub struct Coverage {
    /// By file and span.
    parts: BTreeMap<(PathBuf, usize, usize), Part>,
}

struct Part {
    description: String,
    is_reached: bool,
}

impl Coverage {
    /// `folder` is what the paths of the grammar's files start from.
    pub fn add(&mut self, grammar: &Grammar, folder: &Path, marks: &Marks) {
        let file = |(path, text): (&Path, _)| {
            let path = folder.join(path);
            let path = path.canonicalize().unwrap_or(path);
            (Source::new(shown(&path), text), path)
        };
        let files: Vec<_> = grammar.texts().map(file).collect();
        for (Point { kind, rule, span }, is_reached) in marks.points.iter().zip(&marks.is_reached) {
            let what = match kind {
                PointKind::Alternative | PointKind::BackingAlternative => "alternative",
                PointKind::Pattern => "pattern",
                PointKind::OutputAlternative => "output",
                _ => continue,
            };
            let (source, path) = &files[span.file];
            let part =
                self.parts.entry((path.clone(), span.start, span.end)).or_insert_with(|| {
                    let (at, text) =
                        (source.position(span.start), one_line(&source.text[span.range()]));
                    let place = format!("{}:{}:{}", source.name, at.line, at.column);
                    let description =
                        format!("{place}: no case reaches this {what} of `{rule}`: {text}");
                    Part { description, is_reached: false }
                });
            part.is_reached |= is_reached.get();
        }
    }

    pub fn report(&self) {
        let missed: Vec<_> = self.parts.values().filter(|part| !part.is_reached).collect();
        missed.iter().for_each(|part| say(&part.description));
        let (reached, all) = (self.parts.len() - missed.len(), self.parts.len());
        say(format_args!("{reached} of {all} alternatives and patterns reached"));
    }
}
