//! The front end's whole result, for the compiler and for the author's tools alike.

use crate::ast::Item;
use crate::lower::lower;
use crate::plan::Plan;
use crate::read::path_comments::blame_comments;
use crate::resolve::{Facts, Resolver, Rules};
use crate::sources::Sources;
use bumpalo::Bump;
use treemeta_runtime::Diagnostic;

/// A grammar that has been read, resolved and lowered, as far as its errors allowed.
pub struct Analysis<'a> {
    pub sources: Sources<'a>,
    /// The items of each file; none for one that is nested too deeply to be read.
    pub files: Vec<Option<&'a [Item<'a>]>>,
    pub rules: Rules<'a>,
    pub facts: Facts,
    /// Not yet optimised, and of no use if there are errors.
    pub plan: Plan,
    /// In source order.
    pub errors: Vec<Diagnostic>,
}

/// What reading gave.
pub struct Items<'a> {
    pub sources: Sources<'a>,
    pub files: Vec<Option<&'a [Item<'a>]>>,
    pub errors: Vec<Diagnostic>,
    /// Some file is missing, so a name that seems undefined may not be.
    pub is_partial: bool,
}

impl<'a> Analysis<'a> {
    pub fn new(items: Items<'a>, arena: &'a Bump, is_observed: bool) -> Analysis<'a> {
        let Items { sources, files, mut errors, is_partial } = items;
        let (rules, facts) =
            Resolver { arena, sources: &sources, errors: &mut errors }.resolve(&files, is_partial);
        let plan = lower(&rules, &facts, &sources, &mut errors, is_observed);
        if !errors.is_empty() {
            blame_comments(&sources, &mut errors);
        }
        sources.sort(&mut errors);
        Analysis { sources, files, rules, facts, plan, errors }
    }
}
