//! Walks a file's items for the names in them.

use super::document::Document;
use super::guess::Guesser;
use super::index::{Index, Mention, Role, Space};
use std::ops::Range;
use std::rc::Rc;
use treemeta::ast::*;
use treemeta::lower::FUNCTIONS;

pub fn collect(index: &mut Index, file: &Rc<Document>, items: &[Item]) {
    for item in items {
        index.items.push((file.clone(), item.span.range()));
        Collector { index, file, scope: item.span.range(), parameters: &[] }.item(item);
    }
}

struct Collector<'c> {
    index: &'c mut Index,
    file: &'c Rc<Document>,
    scope: Range<usize>,
    parameters: &'c [Name<'c>],
}

impl<'c> Collector<'c> {
    fn add(&mut self, name: Name, space: Space, role: Role) {
        let (file, bytes, scope) = (self.file.clone(), name.span.range(), self.scope.clone());
        self.index.mentions.push(Mention { file, bytes, space, role, scope, is_guess: false });
    }

    fn item(&mut self, item: &Item<'c>) {
        match item.kind {
            ItemKind::Start(name) => self.add(name, Space::SyntaxRule, Role::Use),
            ItemKind::Include(name) => {
                let path = self.file.path.with_file_name(name.value);
                self.index.includes.push((self.file.clone(), name.span.range(), path));
            }
            ItemKind::Table(table) => {
                self.add(table.name, Space::Table, Role::Definition);
                table.entries.iter().flat_map(|entry| &entry.value).for_each(|it| self.tree(it));
            }
            ItemKind::Syntax(rule) => self.syntax_rule(rule, Space::SyntaxRule),
            ItemKind::Recogniser(rule) => self.syntax_rule(rule, Space::Recogniser),
            ItemKind::Code(rule) => {
                self.add(rule.name, Space::Node, Role::Definition);
                match rule.body {
                    CodeBody::Clauses(clauses) => clauses.iter().for_each(|it| self.clause(it)),
                    CodeBody::Symbol(output) => self.output(output),
                    CodeBody::Extern => {}
                }
            }
            ItemKind::Broken(text) => {
                let bytes = item.span.start..item.span.start + text.trim_end().len();
                self.index.mentions.extend(Guesser::mentions(self.file, bytes));
            }
            ItemKind::End
            | ItemKind::List
            | ItemKind::Delim(_)
            | ItemKind::Charset(_)
            | ItemKind::Globals(_)
            | ItemKind::Reserved(_)
            | ItemKind::Allow(_) => {}
        }
    }

    fn syntax_rule(&mut self, rule: SyntaxRule<'c>, space: Space) {
        self.add(rule.name, space, Role::Definition);
        self.parameters = rule.parameters;
        rule.parameters.iter().for_each(|&it| self.add(it, Space::Parameter, Role::Definition));
        walk_tests(rule.body, &mut |test| self.test(test));
    }

    /// The tests inside it are visited by themselves.
    fn test(&mut self, test: &Test) {
        match test.kind {
            TestKind::Call(name, []) if self.parameters.iter().any(|it| it.text == name.text) => {
                self.add(name, Space::Parameter, Role::Use);
            }
            TestKind::Call(name, _) => self.add(name, Space::SyntaxRule, Role::Use),
            TestKind::Recognise(name) => self.add(name, Space::Recogniser, Role::Use),
            TestKind::Pending(name) | TestKind::Node { name: Some(name), .. } => {
                self.add(name, Space::Node, Role::Origin);
            }
            TestKind::Push(value) => self.tree(&value),
            TestKind::Arithmetic(statements) => self.statements(statements),
            TestKind::Check(output) => self.output(output),
            TestKind::With(bindings, _) => bindings.iter().for_each(|it| self.binding(it)),
            _ => {}
        }
    }

    fn clause(&mut self, clause: &Clause) {
        self.scope = clause.span.range();
        clause.patterns.iter().flat_map(|all| all.kind).for_each(|it| self.pattern(it));
        self.output(clause.output);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern.kind {
            PatternKind::Node(name, branches) => {
                self.add(name, Space::Node, Role::Use);
                branches.iter().for_each(|branch| self.pattern(branch));
            }
            PatternKind::Leaf(name) => self.add(name, Space::Recogniser, Role::Use),
            PatternKind::Named(name, item) => {
                self.add(name, Space::Branch, Role::Definition);
                item.into_iter().for_each(|item| self.pattern(item));
            }
            PatternKind::Remaining(Some(name)) => self.add(name, Space::Branch, Role::Definition),
            _ => {}
        }
    }

    fn output(&mut self, output: Output) {
        for item in output.iter().flat_map(|items| items.kind) {
            match item.kind {
                OutputKind::Write(path) => self.tree(&path),
                OutputKind::Call(name, values) => self.node(name, values),
                OutputKind::Writer(_, values) => values.iter().for_each(|it| self.tree(it)),
                OutputKind::Arithmetic(statements) => self.statements(statements),
                OutputKind::Group(body) | OutputKind::Indent(_, body) => self.output(body),
                OutputKind::Each { items, separator } => {
                    [items].into_iter().chain(separator).for_each(|part| self.output(part));
                }
                OutputKind::With(bindings, body) => {
                    bindings.iter().for_each(|binding| self.binding(binding));
                    self.output(body);
                }
                _ => {}
            }
        }
    }

    fn node(&mut self, name: Name, branches: &[Value]) {
        self.add(name, Space::Node, Role::Origin);
        branches.iter().for_each(|branch| self.tree(branch));
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement.kind {
                StatementKind::Assign(binding) => self.binding(&binding),
                StatementKind::Call(name, values) => self.function(name, values),
                StatementKind::Relation(variable, _, value) => {
                    self.add(variable, Space::Variable, Role::Use);
                    self.number(&value);
                }
            }
        }
    }

    fn binding(&mut self, binding: &Binding) {
        self.add(binding.variable, Space::Variable, Role::Origin);
        self.number(&binding.value);
    }

    fn function(&mut self, name: Name, values: &[Value]) {
        let known = FUNCTIONS.iter().find(|function| function.0 == name.text);
        let mut parameters = known.into_iter().flat_map(|function| function.1.split(", "));
        for value in values {
            match (parameters.next(), value.kind) {
                (Some("table"), ValueKind::Variable(name)) => {
                    self.add(name, Space::Table, Role::Use)
                }
                (Some("n" | "base"), _) => self.number(value),
                _ => self.tree(value),
            }
        }
    }

    /// `Name[…]` is a function here.
    fn number(&mut self, value: &Value) {
        match value.kind {
            ValueKind::Call(name, values) => self.function(name, values),
            _ => self.tree(value),
        }
    }

    fn tree(&mut self, value: &Value) {
        match value.kind {
            ValueKind::Call(name, branches) => self.node(name, branches),
            ValueKind::Named(name) => self.add(name, Space::Branch, Role::Use),
            ValueKind::Branch(path, _) | ValueKind::Spread(path) => self.tree(path),
            ValueKind::Get(table, arguments) => {
                self.add(table, Space::Table, Role::Use);
                arguments.iter().for_each(|argument| self.tree(argument));
            }
            ValueKind::All(table) => self.add(table, Space::Table, Role::Use),
            ValueKind::Number(number) => self.number(number),
            ValueKind::Capture(output) => self.output(output),
            ValueKind::Variable(name) => self.add(name, Space::Variable, Role::Use),
            ValueKind::Operation(left, _, right) => {
                self.number(left);
                self.number(right);
            }
            _ => {}
        }
    }
}
