//! The forms of syntax rules and recognisers.

use super::Speller;
use crate::format::copier::Gap;
use crate::format::token::Joint;
use treemeta::ast::{Alternative, Alternatives, Fixity, Level, Message, Test, TestKind};

fn keyword(level: &Level) -> &'static str {
    match level.fixity {
        Fixity::Left => ".LEFT",
        Fixity::Right => ".RIGHT",
        Fixity::None => ".NONE",
        Fixity::Prefix => ".PREFIX",
        Fixity::Postfix => ".POSTFIX",
    }
}

impl<'a> Speller<'a> {
    pub(super) fn alternatives(&mut self, alternatives: Alternatives<'a>) {
        self.choice(alternatives, |alternative| alternative.tests.len(), Self::alternative);
    }

    fn alternative(&mut self, alternative: &Alternative<'a>) {
        if alternative.backs_up {
            self.token("<-");
            self.space();
        }
        for (index, test) in alternative.tests.iter().enumerate() {
            match test.kind {
                _ if index == 0 => {}
                TestKind::Write => _ = self.gap(Gap::Kept(1)),
                _ => _ = self.gap(Gap::Joint(Joint::Item)),
            }
            self.test(test);
        }
    }

    fn test(&mut self, test: &Test<'a>) {
        match test.kind {
            TestKind::Text { text, pushes } => {
                if pushes {
                    self.token(".");
                }
                self.verbatim(text.span);
            }
            TestKind::Character(_) => self.numbered("@"),
            TestKind::Recognise(name) => self.name(name),
            TestKind::Class(_) => self.verbatim(test.span),
            TestKind::Call(name, arguments) => {
                self.name(name);
                if !arguments.is_empty() {
                    self.list(["<", ">"], arguments, Self::test);
                }
            }
            TestKind::Group(body) => self.enclosed(["(", ")"], 1, |this| this.alternatives(body)),
            TestKind::Optional(body) => {
                self.enclosed(["[", "]"], 1, |this| this.alternatives(body))
            }
            TestKind::Keep(body) => self.enclosed(["{", "}"], 1, |this| this.alternatives(body)),
            TestKind::Tight(body) => self.form(".TIGHT", |this| this.alternatives(body)),
            TestKind::Repeat { test, is_while: true, .. } => self.prefixed(".WHILE", test),
            TestKind::Repeat { max, test, .. } => self.repeat(max.is_some(), test),
            TestKind::Explained(test, message) => {
                self.test(test);
                self.gap(Gap::Joint(Joint::Operator)).token("?");
                match message {
                    Message::Number(number) => self.name(number),
                    Message::Text(text) => self.verbatim(text.span),
                }
                self.token("?");
            }
            TestKind::Ahead(test) => self.prefixed("&", test),
            TestKind::NotAhead(test) => self.prefixed("!", test),
            TestKind::Drop(test) => self.prefixed("~", test),
            TestKind::Empty => _ = self.token(".EMPTY"),
            TestKind::AtEnd => _ = self.token(".EOF"),
            TestKind::Same(depth) => {
                self.token(".SAME");
                self.list(["[", "]"], &[depth], |this, _| this.numbered("*"));
            }
            TestKind::Push(value) => {
                self.token("+");
                self.value(&value);
            }
            TestKind::Pending(name) => {
                self.token(":");
                self.name(name);
            }
            TestKind::Node { name, .. } => {
                if let Some(name) = name {
                    self.token(":");
                    self.name(name);
                }
                self.token("[");
                self.run(|character| character == '*' || character.is_ascii_digit());
                self.token("]");
            }
            TestKind::Write => _ = self.token("*"),
            TestKind::Arithmetic(statements) => self.arithmetic(statements),
            TestKind::Check(output) => self.form(".CHECK", |this| this.output(output)),
            TestKind::With(bindings, body) => self.with(bindings, |this| this.alternatives(body)),
            TestKind::Recover { body, sync } => self.form(".RECOVER", |this| {
                this.alternatives(body);
                this.semicolon();
                this.alternatives(sync);
            }),
            TestKind::Operators { operand, levels } => self.operators(operand, levels),
        }
    }

    fn prefixed(&mut self, sign: &'a str, test: &Test<'a>) {
        self.token(sign);
        self.test(test);
    }

    fn repeat(&mut self, has_max: bool, test: &Test<'a>) {
        let rest = self.peek();
        let is_digit = |character: char| character.is_ascii_digit();
        let after_sign = rest.trim_start_matches(is_digit).get(1..).unwrap_or_default();
        self.token(&rest[..rest.len() - after_sign.trim_start_matches(is_digit).len()]);
        // A digit that touched the `$` would be its count.
        if has_max || self.peek().starts_with(is_digit) {
            self.space();
        }
        self.test(test);
    }

    fn operators(&mut self, operand: &Test<'a>, levels: &[Level<'a>]) {
        let table = self.token(".OPERATORS");
        self.space();
        self.test(operand);
        let widest = levels.iter().map(|level| keyword(level).len()).max().unwrap_or(0);
        for level in levels {
            let start = self.gap(Gap::Line).under(table, 0).token(keyword(level));
            self.open(1 + widest - keyword(level).len());
            self.under(start, 1 + widest as isize);
            self.alternatives(level.operators);
            self.close();
        }
    }
}
