//! From the rules as written to the plan. Shorthand is removed here, once, and whatever has no
//! meaning is refused. A refused part is replaced by a harmless one, so that all errors are found.

mod arithmetic;
mod blanks;
pub mod characters;
mod code;
mod operators;
mod patterns;
mod phrases;
mod recognisers;
mod sharing;
mod syntax;
mod tokens;
mod values;

use crate::ast::{Name, Span};
use crate::plan::*;
use crate::resolve::{Facts, Rules};
use crate::sources::Sources;
use std::collections::HashMap;
use std::hash::Hash;
use treemeta_runtime::Diagnostic;
use treemeta_runtime::engine::{Site, kinds};

pub use arithmetic::{FUNCTIONS, QUESTIONS};
pub use patterns::fixed;

/// Gives each distinct value a number, in the order of first use.
struct Numbering<T> {
    list: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { list: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn number(&mut self, value: impl Into<T>) -> usize {
        *self.numbers.entry(value.into()).or_insert_with_key(|value| {
            self.list.push(value.clone());
            self.list.len() - 1
        })
    }
}

#[derive(Default)]
struct Numberings {
    nodes: Numbering<String>,
    constants: Numbering<String>,
    variables: Numbering<String>,
    terminals: Numbering<String>,
    misses: Numbering<Vec<usize>>,
    messages: Numbering<(String, bool)>,
    sites: Numbering<Site>,
    /// A file, and the offset at which a line of it begins.
    lines: Numbering<(usize, usize)>,
    rules: Numbering<String>,
}

struct Lowerer<'l, 'a> {
    rules: &'l Rules<'a>,
    facts: &'l Facts,
    sources: &'l Sources<'a>,
    errors: &'l mut Vec<Diagnostic>,
    is_observed: bool,
    plan: Plan,
    numberings: Numberings,
    scans: recognisers::Scans<'a>,
    /// Where each variable is first used; the built-in ones are not here.
    first_uses: Vec<Name<'a>>,
    /// The name of the rule that is being lowered.
    rule: &'a str,
    /// Inside `.TIGHT`.
    is_tight: bool,
    /// The innermost alternative makes a node, so it must note where it begins.
    needs_start: bool,
    scope: patterns::Scope<'a>,
    /// The rule or function whose arguments are being lowered.
    user: Option<&'a str>,
}

/// With `is_observed`, the plan has points for a tracer.
pub fn lower<'a>(
    rules: &Rules<'a>,
    facts: &Facts,
    sources: &Sources<'a>,
    errors: &mut Vec<Diagnostic>,
    is_observed: bool,
) -> Plan {
    let mut lowerer = Lowerer {
        rules,
        facts,
        sources,
        errors,
        is_observed,
        plan: Plan::default(),
        numberings: Numberings::default(),
        scans: recognisers::Scans::default(),
        first_uses: Vec::new(),
        rule: "",
        is_tight: false,
        needs_start: false,
        scope: patterns::Scope::default(),
        user: None,
    };
    for name in ["TYPE", "VALUE", "LEVEL"] {
        lowerer.numberings.variables.number(name);
    }
    lowerer.recognisers();
    lowerer.syntax_rules();
    lowerer.code_rules();
    lowerer.table_entries();
    lowerer.check_counts();
    lowerer.finish()
}

impl<'a> Lowerer<'_, 'a> {
    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(self.sources.error(span, message));
    }

    fn error_with_note(&mut self, span: Span, message: impl Into<String>, note: impl Into<String>) {
        self.errors.push(self.sources.error(span, message).with_note(note));
    }

    fn undefined<'k>(&mut self, what: &str, name: Name, known: impl IntoIterator<Item = &'k str>) {
        self.errors.extend(self.rules.undefined(self.sources, (what, name), known));
    }

    fn site(&mut self, span: Span) -> usize {
        let source = &self.sources.files[span.file].source;
        let line_start = source.text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let site = Site {
            rule: self.numberings.rules.number(self.rule),
            line: self.numberings.lines.number((span.file, line_start)),
            start: span.start - line_start,
            end: span.end - line_start,
        };
        self.numberings.sites.number(site)
    }

    fn point(&mut self, kind: PointKind, span: Span) -> Option<usize> {
        self.is_observed.then(|| {
            self.plan.points.push(Point { kind, rule: self.rule.to_owned(), span });
            self.plan.points.len() - 1
        })
    }

    fn node_kind(&mut self, name: &str) -> u16 {
        self.numberings.nodes.number(name) as u16
    }

    fn variable(&mut self, name: Name<'a>) -> usize {
        if self.rules.tables.find(name.text).is_some() {
            self.error(
                name.span,
                format!("`{}` is a table, but an integer is needed here", name.text),
            );
        }
        self.first_uses.push(name);
        self.numberings.variables.number(name.text)
    }

    fn check_counts(&mut self) {
        let limit = self.rules.max_globals;
        let mut seen = Numbering::<&str>::default();
        self.first_uses.sort_by_key(|name| name.span);
        let built_in = ["TYPE", "VALUE", "LEVEL"].map(|text| Name { text, span: Span::default() });
        let mut uses = built_in.iter().chain(&self.first_uses);
        if let Some(&name) = uses.find(|name| seen.number(name.text) >= limit) {
            let message = format!(
                "`{}` is one global integer more than the {limit} that there are",
                name.text
            );
            let needed = self.numberings.variables.list.len();
            self.error_with_note(name.span, message, format!("`.GLOBALS {needed} ;` makes room"));
        }
        let most = usize::from(kinds::TEXT) - kinds::NAMES.len();
        if self.numberings.nodes.list.len().max(self.rules.recognisers.list.len()) > most {
            self.error(
                Span::default(),
                format!("a grammar can have {most} names of nodes, and as many recognisers"),
            );
        }
    }

    fn finish(self) -> Plan {
        let Numberings {
            nodes,
            constants,
            variables,
            terminals,
            misses,
            messages,
            sites,
            lines,
            rules,
        } = self.numberings;
        let line = |(file, start): (usize, usize)| {
            let file = &self.sources.files[file];
            let text = file.source.text[start..].lines().next().unwrap_or_default();
            (file.short_name.clone(), file.source.position(start).line as usize, text.to_owned())
        };
        let mut plan = Plan {
            nodes: nodes.list,
            constants: constants.list,
            variables: variables.list,
            terminals: terminals.list,
            misses: misses.list,
            messages: messages.list,
            sites: sites.list,
            lines: lines.list.into_iter().map(line).collect(),
            rules: rules.list,
            tables: self.rules.tables.list.iter().map(|table| table.name.text.to_owned()).collect(),
            ..self.plan
        };
        phrases::name_phrases(&mut plan);
        blanks::decide_when_to_skip(&mut plan);
        plan.parse_runs_code = sharing::syntax_reads_what_code_sets(&mut plan);
        plan
    }
}
