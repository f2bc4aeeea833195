//! The forms that both kinds of rule have: arguments, paths and arithmetic.

use super::Speller;
use crate::format::copier::Gap;
use crate::format::token::Joint;
use treemeta::ast::{Binding, Name, Statement, StatementKind, Value, ValueKind};

impl<'a> Speller<'a> {
    /// `KEYWORD( body )`
    pub(super) fn form(&mut self, keyword: &'a str, body: impl FnOnce(&mut Self)) {
        self.token(keyword);
        self.enclosed(["(", ")"], 1, body);
    }

    pub(super) fn with(&mut self, bindings: &[Binding<'a>], body: impl FnOnce(&mut Self)) {
        self.form(".WITH", |this| {
            this.commas(bindings, Self::binding);
            this.semicolon();
            body(this);
        });
    }

    pub(super) fn arithmetic(&mut self, statements: &[Statement<'a>]) {
        self.enclosed(["<", ">"], 1, |this| {
            for (index, statement) in statements.iter().enumerate() {
                if index > 0 {
                    this.semicolon();
                }
                match statement.kind {
                    StatementKind::Assign(binding) => this.binding(&binding),
                    StatementKind::Call(name, values) => this.call(name, values),
                    StatementKind::Relation(variable, sign, value) => {
                        this.infix(variable, sign.text, &value);
                    }
                }
            }
        });
    }

    fn binding(&mut self, binding: &Binding<'a>) {
        self.infix(binding.variable, "<-", &binding.value);
    }

    fn infix(&mut self, variable: Name<'a>, sign: &'a str, value: &Value<'a>) {
        self.name(variable);
        self.space().token(sign);
        self.space();
        self.value(value);
    }

    pub(super) fn call(&mut self, name: Name<'a>, values: &[Value<'a>]) {
        self.name(name);
        self.list(["[", "]"], values, Self::value);
    }

    pub(super) fn branch_name(&mut self, name: Name<'a>) {
        self.token("*");
        self.name(name);
    }

    pub(super) fn value(&mut self, value: &Value<'a>) {
        self.operands(value, &mut 0);
    }

    /// Parentheses leave no trace in a value, so they are copied as they come. `unclosed` counts them.
    fn operands(&mut self, value: &Value<'a>, unclosed: &mut usize) {
        while self.peek().starts_with('(') {
            self.token("(");
            *unclosed += 1;
        }
        match value.kind {
            ValueKind::Operation(left, operator, right) => {
                self.operands(left, unclosed);
                self.gap(Gap::Joint(Joint::Operator)).shifted(2).leading_token(operator.text);
                self.space();
                self.operands(right, unclosed);
            }
            ValueKind::Numbered(_) => self.numbered("*"),
            ValueKind::Named(name) => self.branch_name(name),
            ValueKind::Branch(path, _) => {
                self.value(path);
                self.token(":");
                self.numbered("*");
            }
            ValueKind::Spread(path) => {
                self.value(path);
                self.token("...");
            }
            ValueKind::Get(table, arguments) => {
                self.token(".GET");
                let table = Value { kind: ValueKind::Variable(table), span: table.span };
                self.list(["[", "]"], &[&[table], arguments].concat(), Self::value);
            }
            ValueKind::All(table) => {
                self.token(".ALL");
                self.list(["[", "]"], &[table], |this, table| this.name(*table));
            }
            ValueKind::Text(text) => self.verbatim(text.span),
            ValueKind::Label(_) => self.numbered("#"),
            ValueKind::Number(number) => {
                // `<-1>` would look like an assignment.
                let spaces = usize::from(self.text[number.span.range()].starts_with('-'));
                self.enclosed(["<", ">"], spaces, |this| this.value(number));
            }
            ValueKind::Capture(output) => self.enclosed(["{", "}"], 1, |this| this.output(output)),
            ValueKind::Call(name, values) => self.call(name, values),
            ValueKind::Integer(_) if self.peek().starts_with('-') => self.numbered("-"),
            ValueKind::Integer(_) => self.digits(),
            ValueKind::Variable(name) => self.name(name),
        }
        while *unclosed > 0 && self.peek().starts_with(')') {
            self.token(")");
            *unclosed -= 1;
        }
    }
}
