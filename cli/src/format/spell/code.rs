//! The forms of code rules.

use super::Speller;
use crate::format::copier::Gap;
use crate::format::token::Joint;
use treemeta::ast::{Clause, Output, OutputItem, OutputKind, Pattern, PatternKind, Spanned};

impl<'a> Speller<'a> {
    pub(super) fn clauses(&mut self, clauses: &[Clause<'a>]) {
        let mut first_bracket = None;
        for clause in clauses {
            let Some(patterns) = clause.patterns else {
                return self.row(&["/", "=>"], |this| this.output(clause.output));
            };
            if let Some(first) = first_bracket {
                self.drop_optional("/");
                self.gap(Gap::Line).under(first, 0);
            }
            let start = self.tokens.len();
            self.patterns(patterns.kind);
            first_bracket = first_bracket
                .or((start..self.tokens.len()).find(|&at| !self.tokens[at].is_comment));
            self.row(&["=>"], |this| this.output(clause.output));
        }
    }

    fn patterns(&mut self, patterns: &[Pattern<'a>]) {
        self.list(["[", "]"], patterns, Self::pattern);
    }

    fn pattern(&mut self, pattern: &Pattern<'a>) {
        match pattern.kind {
            PatternKind::Anything => _ = self.token("-"),
            PatternKind::Node(name, branches) => {
                self.name(name);
                self.patterns(branches);
            }
            PatternKind::Text(text) => self.verbatim(text.span),
            PatternKind::Leaf(name) => self.name(name),
            PatternKind::Equal(path) => self.value(&path),
            PatternKind::Label(_) => self.numbered("#"),
            PatternKind::Named(name, item) => {
                self.branch_name(name);
                if let Some(item) = item {
                    self.space().token("=");
                    self.space();
                    self.pattern(item);
                }
            }
            PatternKind::Remaining(name) => {
                name.into_iter().for_each(|name| self.branch_name(name));
                self.token("...");
            }
        }
    }

    pub(super) fn output(&mut self, output: Output<'a>) {
        self.choice(output, |items| items.kind.len(), Self::output_items);
    }

    fn output_items(&mut self, items: &Spanned<&'a [OutputItem<'a>]>) {
        let mut last = None;
        for item in items.kind {
            match (last.replace(item.kind), item.kind) {
                (None, _) => {}
                (_, OutputKind::Newline) => _ = self.gap(Gap::Kept(1)),
                (Some(OutputKind::Newline), _) => _ = self.gap(Gap::Joint(Joint::OutputLine)),
                _ => _ = self.gap(Gap::Joint(Joint::Item)),
            }
            self.output_item(item);
        }
    }

    fn output_item(&mut self, item: &OutputItem<'a>) {
        match item.kind {
            OutputKind::Text(text) => self.verbatim(text.span),
            OutputKind::Newline => _ = self.token("%"),
            OutputKind::Character(_) => self.numbered("@"),
            OutputKind::Write(path) => self.value(&path),
            OutputKind::Call(name, values) | OutputKind::Writer(name, values) => {
                self.call(name, values);
            }
            OutputKind::Label(_) => self.numbered("#"),
            OutputKind::Arithmetic(statements) => self.arithmetic(statements),
            OutputKind::Group(body) => self.enclosed(["(", ")"], 1, |this| this.output(body)),
            OutputKind::Empty => _ = self.token(".EMPTY"),
            OutputKind::Each { items, separator } => self.form("$", |this| {
                this.output(items);
                if let Some(separator) = separator {
                    this.semicolon();
                    this.output(separator);
                }
            }),
            OutputKind::Indent(width, body) => {
                self.token(".INDENT");
                if let Some(width) = width {
                    self.list(["[", "]"], &[width], |this, _| this.digits());
                }
                self.enclosed(["(", ")"], 1, |this| this.output(body));
            }
            OutputKind::With(bindings, body) => self.with(bindings, |this| this.output(body)),
            OutputKind::File => _ = self.token(".FILE"),
            OutputKind::MachineCode => self.verbatim(item.span),
        }
    }
}
