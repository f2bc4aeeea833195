//! The names of the warnings, and the list of those found, less the ones that `.ALLOW` spares.

use super::parts;
use crate::analysis::Analysis;
use crate::ast::{CodeRule, Span};
use crate::suggest::nearest;
use std::collections::HashSet;
use treemeta_runtime::{Diagnostic, Severity};

/// The stable name of a warning.
pub type Lint = &'static str;

macro_rules! lints {
    ($($constant:ident = $name:literal,)*) => {
        $(pub const $constant: Lint = $name;)*
        pub const ALL: &[Lint] = &[$($constant),*];
    };
}

lints! {
    STACK_UNDERFLOW = "stack_underflow",
    UNEVEN_COUNT = "uneven_count",
    UNWRITTEN_TREE = "unwritten_tree",
    UNUSED_NODE_NAME = "unused_node_name",
    MISSING_CODE_RULE = "missing_code_rule",
    MISSING_PATTERN = "missing_pattern",
    MISSING_BRANCH = "missing_branch",
    NODE_AS_LEAF = "node_as_leaf",
    IMPOSSIBLE_PATTERN = "impossible_pattern",
    UNREACHABLE_PATTERN = "unreachable_pattern",
    UNREACHABLE_ALTERNATIVE = "unreachable_alternative",
    UNUSED_RULE = "unused_rule",
    UNSET_VARIABLE = "unset_variable",
    POSTFIX_OPERATOR = "postfix_operator",
    PATH_AS_COMMENT = "path_as_comment",
    UNKNOWN_WARNING = "unknown_warning",
}

#[must_use]
pub struct Finding {
    lint: Lint,
    message: String,
    /// The main one first.
    places: Vec<(Span, String)>,
    notes: Vec<String>,
}

impl Finding {
    pub fn new(lint: Lint, message: String) -> Finding {
        Finding { lint, message, places: Vec::new(), notes: Vec::new() }
    }

    pub fn at(mut self, span: Span, says: &str) -> Finding {
        if self.places.iter().all(|place| place.0 != span) {
            self.places.push((span, says.to_owned()));
        }
        self
    }

    pub fn note(mut self, note: &str) -> Finding {
        self.notes.push(note.to_owned());
        self
    }

    pub fn suggesting(self, name: Option<&str>) -> Finding {
        match name {
            Some(name) => self.note(&format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

pub struct Findings<'f, 'a> {
    analysis: &'f Analysis<'a>,
    list: Vec<Finding>,
    /// Each place gets each warning once.
    seen: HashSet<(Lint, Span)>,
    /// Names that a warning has offered for a misspelling, which explains why they are unused.
    pub suggested: Vec<&'a str>,
}

pub fn is_within(inner: Span, outer: Span) -> bool {
    inner.file == outer.file && outer.start <= inner.start && inner.end <= outer.end
}

impl<'f, 'a> Findings<'f, 'a> {
    pub fn new(analysis: &'f Analysis<'a>) -> Findings<'f, 'a> {
        let mut findings =
            Findings { analysis, list: Vec::new(), seen: HashSet::new(), suggested: Vec::new() };
        for (name, _) in &analysis.rules.allowances {
            if !ALL.contains(&name.text) {
                let message = format!("there is no warning `{}`", name.text);
                let finding = Finding::new(UNKNOWN_WARNING, message).at(name.span, "");
                let is_part = |known: &&str| known.contains(name.text);
                let known = ALL.iter().copied();
                findings.add(
                    match nearest(name.text, known.clone()).or(known.clone().find(is_part)) {
                        None => finding.note(&format!("the warnings are {}", ALL.join(", "))),
                        near => finding.suggesting(near),
                    },
                );
            }
        }
        findings
    }

    pub fn is_allowed(&self, lint: Lint, span: Span) -> bool {
        let mut allowances = self.analysis.rules.allowances.iter();
        allowances.any(|&(name, item)| name.text == lint && is_within(span, item))
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether one of the clauses of `rule` has been given this warning.
    pub fn has_within(&self, lint: Lint, rule: &CodeRule) -> bool {
        let Some(last) = parts::clauses(rule).last() else { return false };
        let whole = rule.name.span.to(last.span);
        self.list.iter().any(|found| found.lint == lint && is_within(found.places[0].0, whole))
    }

    /// Tells whether the finding counts: no rule that it points at allows it.
    pub fn add(&mut self, finding: Finding) -> bool {
        let counts = !finding.places.iter().any(|place| self.is_allowed(finding.lint, place.0));
        if counts && self.seen.insert((finding.lint, finding.places[0].0)) {
            self.list.push(finding);
        }
        counts
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (sources, mut diagnostics) = (&self.analysis.sources, Vec::new());
        for Finding { lint, message, places, notes } in &self.list {
            let mut diagnostic = Diagnostic::new(Severity::Warning, message).with_code(lint);
            for (span, says) in places {
                diagnostic = diagnostic.with_label(sources.label(*span, says));
            }
            diagnostics.push(notes.iter().fold(diagnostic, Diagnostic::with_note));
        }
        sources.sort(&mut diagnostics);
        diagnostics
    }
}
