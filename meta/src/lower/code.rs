//! Code rules and their outputs, and the code that syntax rules and tables hold.

use super::Lowerer;
use super::patterns::{Scope, Shape};
use crate::ast::{self, Name, Number, OutputItem, OutputKind, Span, Spanned, Value, ValueKind};
use crate::plan::*;
use std::mem::{replace, take};
use treemeta_runtime::engine::Style;

/// Each writer, as it is used.
const WRITERS: [(&str, &str); 10] = [
    (".JSON", "x"),
    (".RUST", "x"),
    (".C", "x"),
    (".XML", "x"),
    (".UPPER", "x"),
    (".LOWER", "x"),
    (".CHAR", "<n>"),
    (".SOURCE", "x"),
    (".ERROR", "x, message"),
    (".WARNING", "x, message"),
];

fn action(action: Action) -> Output {
    Output::Actions(vec![action])
}

/// Widths of `.INDENT`, in spaces.
const USUAL_INDENT: usize = 4;
const WIDEST_INDENT: usize = 16;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn code_rules(&mut self) {
        for rule in &self.rules.code.list {
            self.rule = rule.name.text;
            let (kind, site) = (self.node_kind(rule.name.text), self.site(rule.name.span));
            let point = self.point(PointKind::CodeRule, rule.name.span);
            let body = match rule.body {
                ast::CodeBody::Clauses(clauses) => {
                    CodeBody::Clauses(clauses.iter().map(|clause| self.clause(clause)).collect())
                }
                ast::CodeBody::Symbol(output) => {
                    self.scope = Scope::new(Shape::Symbol);
                    let output = self.output(output);
                    CodeBody::Symbol(self.close_scope(Vec::new(), output))
                }
                ast::CodeBody::Extern => {
                    self.plan.externs.push(rule.name.text.to_owned());
                    CodeBody::Extern(self.plan.externs.len() - 1)
                }
            };
            self.plan.code.push(CodeRule { kind, site, body, is_guarded: true, point });
        }
    }

    pub(super) fn table_entries(&mut self) {
        self.scope = Scope::new(Shape::Node(&[]));
        let mut actions = Vec::new();
        for (index, table) in self.rules.tables.list.iter().enumerate() {
            self.rule = table.name.text;
            for entry in table.entries {
                let value = match entry.value {
                    Some(Value { kind: ValueKind::Integer(value), .. }) => {
                        Tree::Number(Box::new(Integer::Literal(value)))
                    }
                    Some(value) => self.tree(&value),
                    None => Tree::Constant(self.numberings.constants.number("")),
                };
                for key in entry.keys {
                    let trees = vec![
                        Tree::Constant(self.numberings.constants.number(key.value)),
                        value.clone(),
                    ];
                    let site = self.site(table.name.span);
                    actions.push(Action::Evaluate(Integer::Function {
                        function: Function::Set(index),
                        trees,
                        integer: None,
                        site,
                    }));
                }
            }
        }
        self.plan.prepare = self.close_scope(Vec::new(), Output::all([Output::Actions(actions)]));
    }

    /// Code in a syntax rule, whose paths begin at the top of the tree stack.
    pub(super) fn consult(&mut self, span: Span, code: impl FnOnce(&mut Self) -> Output) -> Test {
        self.scope = Scope::new(Shape::Stack);
        let output = code(self);
        let count = self.scope.reach;
        let code = Box::new(self.close_scope(Vec::new(), output));
        let consult = Test::Consult { count, site: self.site(span), code };
        self.aimed(consult)
    }

    fn close_scope(&mut self, conditions: Vec<Condition>, output: Output) -> Clause {
        Clause { conditions, locals: take(&mut self.scope).locals, output }
    }

    fn clause(&mut self, clause: &ast::Clause<'a>) -> Clause {
        self.scope = Scope::default();
        let conditions =
            clause.patterns.map_or(Vec::new(), |patterns| self.patterns(patterns.kind));
        let output = self.output(clause.output);
        let span = clause.patterns.map_or(clause.span, |patterns| patterns.span);
        let output = self.observed_output(PointKind::Pattern, span, output);
        self.close_scope(conditions, output)
    }

    pub(super) fn observed_output(
        &mut self,
        kind: PointKind,
        span: Span,
        output: Output,
    ) -> Output {
        match self.point(kind, span) {
            Some(point) => output.wrapped(OutputWrapper::Observe(point)),
            None => output,
        }
    }

    pub(super) fn output(&mut self, output: ast::Output<'a>) -> Output {
        if let [only] = output {
            return self.items(only.kind);
        }
        let alternative = |items: &Spanned<_>| {
            let output = self.items(items.kind);
            self.observed_output(PointKind::OutputAlternative, items.span, output)
        };
        Output::Any(output.iter().map(alternative).collect())
    }

    fn items(&mut self, items: &[OutputItem<'a>]) -> Output {
        let first = self.item(&items[0]);
        let later = items[1..]
            .iter()
            .flat_map(|item| self.item(item).required(|| self.site(item.span), false));
        Output::all([first, Output::Actions(later.collect())])
    }

    /// Whatever the item makes as arguments is given back when it is done.
    fn item(&mut self, item: &OutputItem<'a>) -> Output {
        let outer = replace(&mut self.scope.has_scratch, false);
        let output = self.bare_item(item);
        if !replace(&mut self.scope.has_scratch, outer) {
            return output;
        }
        let is_certain = matches!(output, Output::Actions(_));
        let output = output.wrapped(OutputWrapper::Scratch);
        if is_certain { action(Action::Run(output)) } else { output }
    }

    fn bare_item(&mut self, item: &OutputItem<'a>) -> Output {
        let span = item.span;
        match item.kind {
            OutputKind::Empty => Output::True,
            OutputKind::Text(text) => action(Action::Text(text.value.to_owned())),
            OutputKind::Newline => action(Action::Text("\n".into())),
            OutputKind::Character(code) => action(Action::Text(self.character(code).into())),
            OutputKind::Label(number) => action(Action::Label(self.scope.label(number.value))),
            OutputKind::File => action(Action::File),
            OutputKind::Group(output) => self.output(output),
            OutputKind::Arithmetic(statements) => self.arithmetic(statements, span),
            OutputKind::Writer(name, arguments) => {
                self.writer(name, arguments, span).map_or(Output::True, action)
            }
            OutputKind::Each { items, separator } => {
                self.each(items, separator, span).map_or(Output::True, action)
            }
            OutputKind::Indent(width, output) => {
                let width = width.map_or(USUAL_INDENT, |width| self.indent_width(width));
                self.output(output).wrapped(OutputWrapper::Indent { width, site: self.site(span) })
            }
            OutputKind::With(bindings, output) => {
                let body = Output::all([self.assignments(bindings), self.output(output)]);
                bindings.iter().fold(body, |body, binding| {
                    body.wrapped(OutputWrapper::Preserve(self.variable(binding.variable)))
                })
            }
            OutputKind::Write(path) => {
                if matches!(path.kind, ValueKind::Numbered(number) if number.value == 0) {
                    self.error(span, "writing `*0` would run this same rule again without end");
                }
                Output::Write { tree: self.tree(&path), site: self.site(span) }
            }
            OutputKind::Call(name, arguments) => {
                let node = self.new_node(name, arguments);
                let rule = self.rules.code.find(name.text);
                if rule.is_none() {
                    self.undefined("code rule", name, self.rules.code.names());
                }
                rule.map_or(Output::True, |rule| Output::Call { rule, node })
            }
            OutputKind::MachineCode => {
                let note = "declare a rule with `.EXTERN name ;`, and supply it in Rust";
                self.error_with_note(
                    span,
                    "`!'text'` was inline ICL 1900 machine code, which cannot run here",
                    note,
                );
                Output::True
            }
        }
    }

    fn indent_width(&mut self, width: Number) -> usize {
        if !(1..=WIDEST_INDENT).contains(&width.value) {
            self.error(width.span, format!("`.INDENT` takes a width from 1 to {WIDEST_INDENT}"));
        }
        width.value
    }

    fn each(
        &mut self,
        items: ast::Output<'a>,
        separator: Option<ast::Output<'a>>,
        span: Span,
    ) -> Option<Action> {
        let errors = self.errors.len();
        self.scope.loops.push(None);
        let items = self.repeated(items);
        let over = self.scope.loops.pop().flatten();
        let separator = separator.map_or(Vec::new(), |separator| self.repeated(separator));
        let Some((name, local)) = over else {
            if self.errors.len() == errors {
                let note = "name the remaining branches in the pattern, as `*name...`, and use `*name` here";
                self.error_with_note(span, "this `$( … )` has no list to go over", note);
            }
            return None;
        };
        Some(Action::Each { rest: self.rest(name)?, local, items, separator })
    }

    fn repeated(&mut self, output: ast::Output<'a>) -> Vec<Action> {
        let span = output[0].span.to(output[output.len() - 1].span);
        let span = if output.len() == 1 { output[0].kind[0].span } else { span };
        self.output(output).required(|| self.site(span), true)
    }

    fn writer(&mut self, name: Name<'a>, arguments: &[Value<'a>], span: Span) -> Option<Action> {
        let Some((_, parameters)) = WRITERS.into_iter().find(|writer| writer.0 == name.text) else {
            self.undefined("writer", name, WRITERS.map(|writer| writer.0));
            return None;
        };
        if arguments.len() != parameters.split(',').count() {
            self.error(span, format!("this does not fit `{}[{parameters}]`", name.text));
            return None;
        }
        let (mut trees, site) = (self.trees(name.text, arguments).into_iter(), self.site(span));
        let tree = trees.next()?;
        let style = match name.text {
            ".JSON" => Style::Json,
            ".RUST" => Style::Rust,
            ".C" => Style::C,
            ".XML" => Style::Xml,
            ".UPPER" => Style::Upper,
            ".LOWER" => Style::Lower,
            ".CHAR" => return Some(Action::Character { code: tree, site }),
            ".SOURCE" => return Some(Action::Source(tree)),
            _ => {
                return Some(Action::Report {
                    is_error: name.text == ".ERROR",
                    place: tree,
                    message: trees.next()?,
                    site,
                });
            }
        };
        Some(Action::Styled { style, tree, site })
    }
}
