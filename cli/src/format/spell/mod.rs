//! The style itself: a walk over a file's items that names each token and the gap before it.
//!
//! This file has the items, and the shapes that all forms share.

mod code;
mod syntax;
mod values;

use super::copier::{Copier, Gap};
use super::token::{Entry, EntryKind, HANG, Joint, Row, Sheet};
use std::ops::{Deref, DerefMut};
use treemeta::ast::{self, CodeBody, Item, ItemKind, Name, Span};

/// None if the items do not spell the text, which is a fault of ours.
pub fn file<'a>(text: &'a str, items: &[Item<'a>]) -> Option<Sheet<'a>> {
    let mut speller = Speller { text, copier: Copier::new(text), ..Speller::default() };
    speller.end_item();
    let items = items.iter().map(|item| speller.entry(item)).collect();
    Some(Sheet { tokens: speller.copier.finish()?, items, table_signs: speller.table_signs })
}

#[derive(Default)]
struct Speller<'a> {
    text: &'a str,
    copier: Copier<'a>,
    /// Those of the present item.
    rows: Vec<Row>,
    table_signs: Vec<usize>,
}

impl<'a> Deref for Speller<'a> {
    type Target = Copier<'a>;

    fn deref(&self) -> &Copier<'a> {
        &self.copier
    }
}

impl DerefMut for Speller<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.copier
    }
}

impl<'a> Speller<'a> {
    fn entry(&mut self, item: &Item<'a>) -> Entry {
        let start = self.tokens.len();
        self.gap(Gap::Line);
        self.item(item);
        match item.kind {
            ItemKind::Start(_) | ItemKind::End => {}
            ItemKind::List | ItemKind::Delim(_) => self.drop_optional(";"),
            _ => _ = self.space().shifted(HANG).token(";"),
        }
        self.end_item();

        let (end, mut rows) = (self.tokens.len(), std::mem::take(&mut self.rows));
        if let Some(last) = rows.last_mut() {
            last.body.end = end;
        }
        let kind = match item.kind {
            ItemKind::Syntax(_) | ItemKind::Recogniser(_) => EntryKind::SyntaxRule,
            ItemKind::Code(_) if !rows.is_empty() => EntryKind::CodeRule,
            ItemKind::Allow(_) => EntryKind::Allowance,
            _ => EntryKind::Other,
        };
        Entry { kind, tokens: start..end, rows }
    }

    fn item(&mut self, item: &Item<'a>) {
        match item.kind {
            ItemKind::Start(name) => self.directive(".META").name(name),
            ItemKind::End => _ = self.token(".END"),
            ItemKind::List => _ = self.token(".LIST"),
            ItemKind::Delim(codes) => {
                self.token(".DELIM");
                self.list(["(", ")"], &codes, |this, _| this.digits());
            }
            ItemKind::Charset(name) => self.directive(".CHARSET").name(name),
            ItemKind::Globals(_) => self.directive(".GLOBALS").digits(),
            ItemKind::Include(file) => self.directive(".INCLUDE").verbatim(file.span),
            ItemKind::Reserved(words) => {
                self.directive(".RESERVED").block(|this| this.words(words, |word| word.span));
            }
            ItemKind::Allow(names) => {
                self.directive(".ALLOW").block(|this| this.words(names, |name| name.span));
            }
            ItemKind::Table(table) => {
                self.directive(".TABLE").name(table.name);
                if !table.entries.is_empty() {
                    self.block(|this| this.commas(table.entries, Self::table_entry));
                }
            }
            ItemKind::Syntax(rule) | ItemKind::Recogniser(rule) => {
                self.name(rule.name);
                if !rule.parameters.is_empty() {
                    self.list(["<", ">"], rule.parameters, |this, name| this.name(*name));
                }
                self.row(&["="], |this| this.alternatives(rule.body));
            }
            ItemKind::Code(rule) => match rule.body {
                CodeBody::Extern => self.directive(".EXTERN").name(rule.name),
                CodeBody::Symbol(output) => {
                    self.name(rule.name);
                    self.row(&[":="], |this| this.output(output));
                }
                CodeBody::Clauses(clauses) => {
                    self.name(rule.name);
                    self.clauses(clauses);
                }
            },
            ItemKind::Broken(_) => {}
        }
    }

    fn directive(&mut self, keyword: &'a str) -> &mut Self {
        self.token(keyword);
        self.space().shifted(HANG);
        self
    }

    fn table_entry(&mut self, entry: &ast::Entry<'a>) {
        self.words(entry.keys, |key| key.span);
        if let Some(value) = &entry.value {
            let sign = self.space().token("=");
            self.table_signs.push(sign);
            self.space();
            self.value(value);
        }
    }

    /// A rule's sign, in one or two tokens, and its body.
    fn row(&mut self, signs: &[&'a str], body: impl FnOnce(&mut Self)) {
        let sign = self.space().shifted(HANG).token(signs[0]);
        signs[1..].iter().for_each(|rest| _ = self.shifted(HANG).token(rest));
        let start = self.block(body);
        self.rows.push(Row { sign, overhang: signs.len() - 1, body: start..self.tokens.len() });
    }

    fn name(&mut self, name: Name<'a>) {
        self.token(name.text);
    }

    fn digits(&mut self) {
        self.run(|character| character.is_ascii_digit());
    }

    /// A sign and a number, such as `#1`.
    fn numbered(&mut self, sign: &'a str) {
        self.token(sign);
        self.digits();
    }

    fn verbatim(&mut self, span: Span) {
        self.copier.token(&self.text[span.range()]);
    }

    /// What follows a space, with its lines under one another. Gives its first token.
    fn block(&mut self, body: impl FnOnce(&mut Self)) -> usize {
        self.open(1);
        body(self);
        self.close()
    }

    /// `( body )`, or the like with `spaces` inside the brackets.
    fn enclosed(
        &mut self,
        [open, close]: [&'a str; 2],
        spaces: usize,
        body: impl FnOnce(&mut Self),
    ) {
        let opener = self.token(open);
        self.open(spaces);
        body(self);
        let first = self.close();
        // Only a body that begins on a line of its own may leave its closing bracket on one.
        if self.tokens[first].breaks > 0 {
            self.gap(Gap::Kept(spaces));
        } else {
            self.gap(if spaces > 0 { Gap::Space } else { Gap::Touch }).under(opener, 0);
        }
        self.token(close);
    }

    /// `[a, b]`
    fn list<T>(&mut self, brackets: [&'a str; 2], parts: &[T], each: impl Fn(&mut Self, &T)) {
        if parts.is_empty() {
            brackets.into_iter().for_each(|bracket| _ = self.token(bracket));
        } else {
            self.enclosed(brackets, 0, |this| this.commas(parts, each));
        }
    }

    fn commas<T>(&mut self, parts: &[T], each: impl Fn(&mut Self, &T)) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.trailing_token(",");
                self.gap(Gap::Joint(Joint::ShortAlternative));
            }
            each(self, part);
        }
    }

    fn words<T>(&mut self, words: &[T], span: impl Fn(&T) -> Span) {
        for (index, word) in words.iter().enumerate() {
            if index > 0 {
                self.gap(Gap::Joint(Joint::Item));
            }
            self.verbatim(span(word));
        }
    }

    /// The `;` between the parts of a form. It may end a line, or begin one as `/` does.
    fn semicolon(&mut self) {
        let index = self.gap(Gap::Kept(1)).shifted(-2).token(";");
        let begins_line = self.tokens[index].breaks > 0;
        self.gap(if begins_line { Gap::Space } else { Gap::Joint(Joint::Part) });
    }

    /// `a / b`. An alternative of several lines shares none of them with its neighbours.
    fn choice<T>(&mut self, parts: &[T], length: fn(&T) -> usize, each: fn(&mut Self, &T)) {
        let are_short = parts.iter().all(|part| length(part) == 1);
        let joint = if are_short { Joint::ShortAlternative } else { Joint::Alternative };
        let mut was_tall = false;
        for (index, part) in parts.iter().enumerate() {
            let slash = (index > 0).then(|| {
                let slash = self.gap(Gap::Joint(joint)).shifted(-2).leading_token("/");
                self.space();
                slash
            });
            // The break before a first alternative is its block's, and does not make it tall.
            let start = self.tokens.len();
            let lines = self.lines;
            each(self, part);
            let leading = self.tokens[start..].iter().position(|token| !token.is_comment);
            let before = &self.tokens[start..=start + leading.unwrap_or(0)];
            let is_tall = self.lines - lines > before.iter().filter(|it| it.breaks > 0).count();
            if let Some(slash) = slash.filter(|_| is_tall || was_tall) {
                self.tokens[slash].breaks = self.tokens[slash].breaks.max(1);
            }
            was_tall = is_tall;
        }
    }
}
