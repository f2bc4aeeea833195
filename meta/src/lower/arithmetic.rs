//! Arithmetic lists and their functions.

use super::Lowerer;
use super::patterns::Shape;
use crate::ast::{Binding, Name, Span, Statement, StatementKind, Value, ValueKind};
use crate::plan::*;
use crate::suggest::with_suggestion;

/// Each function, and its parameters. `x`, `key` and `value` are trees; `n` and `base` integers.
pub const FUNCTIONS: [(&str, &str); 23] = [
    ("LEN", "x"),
    ("CODE", "x"),
    ("CONV", "x, base"),
    ("XCONV", "x"),
    ("FITS", "x, base"),
    ("PUSH", "n"),
    ("POP", "n"),
    ("OUT", "n"),
    ("OUTL", "x"),
    ("OUTC", "x"),
    ("ENTER", "x"),
    ("LOOK", "x"),
    ("CLEAR", "n"),
    ("LINE", "x"),
    ("COLUMN", "x"),
    ("OFFSET", "x"),
    ("ENDLINE", "x"),
    ("ENDCOLUMN", "x"),
    ("BRANCHES", "x"),
    ("SAME", "x, x"),
    ("SET", "table, key, value"),
    ("HAS", "table, key"),
    ("RESET", "table"),
];

/// The functions that make a list false when they are its last statement and give 0.
pub const QUESTIONS: [&str; 4] = ["LOOK", "FITS", "SAME", "HAS"];

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn arithmetic(&mut self, statements: &[Statement<'a>], span: Span) -> Output {
        let mut outputs = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let is_last = index + 1 == statements.len();
            let evaluate = |integer| Output::Actions(vec![Action::Evaluate(integer)]);
            outputs.push(match statement.kind {
                StatementKind::Assign(binding) => self.assignments(&[binding]),
                StatementKind::Call(name, arguments) => {
                    match self.function(name, arguments, statement.span) {
                        value if is_last && QUESTIONS.contains(&name.text) => {
                            Output::Relation(Relation::Unequal, value, Integer::Literal(0))
                        }
                        value => evaluate(value),
                    }
                }
                StatementKind::Relation(variable, spelling, value) => {
                    let (left, right) =
                        (Integer::Variable(self.variable(variable)), self.integer(&value));
                    if is_last {
                        Output::Relation(relation(spelling.text), left, right)
                    } else {
                        evaluate(right)
                    }
                }
            });
        }
        self.observed_output(PointKind::Arithmetic, span, Output::all(outputs))
    }

    pub(super) fn assignments(&mut self, bindings: &[Binding<'a>]) -> Output {
        let assign = |binding: &Binding<'a>| {
            let variable = self.variable(binding.variable);
            Action::Evaluate(Integer::Assign(variable, Box::new(self.integer(&binding.value))))
        };
        Output::Actions(bindings.iter().map(assign).collect())
    }

    pub(super) fn integer(&mut self, value: &Value<'a>) -> Integer {
        match value.kind {
            ValueKind::Integer(value) => Integer::Literal(value),
            ValueKind::Variable(name) => Integer::Variable(self.variable(name)),
            ValueKind::Call(name, arguments) => self.function(name, arguments, value.span),
            ValueKind::Number(inner) => self.integer(inner),
            ValueKind::Operation(left, spelling, right) => {
                let (left, right) = (self.integer(left), self.integer(right));
                Integer::Operation(self.operator(spelling), Box::new(left), Box::new(right))
            }
            _ => {
                let note = format!(
                    "`CONV[{}]` is the number that a leaf spells",
                    self.sources.text(value.span)
                );
                self.error_with_note(
                    value.span,
                    "a number is needed here, but this is a tree",
                    note,
                );
                Integer::Literal(0)
            }
        }
    }

    fn operator(&mut self, spelling: Name) -> Operator {
        match spelling.text {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "/" => Operator::Divide { site: self.site(spelling.span) },
            "%" => Operator::Modulo { site: self.site(spelling.span) },
            "&" => Operator::And,
            "!" => Operator::Or,
            ":" => Operator::Xor,
            _ => Operator::Shift,
        }
    }

    fn function(&mut self, name: Name<'a>, arguments: &[Value<'a>], span: Span) -> Integer {
        let Some((_, parameters)) = FUNCTIONS.into_iter().find(|function| function.0 == name.text)
        else {
            let error =
                self.sources.error(name.span, format!("there is no function `{}`", name.text));
            let known = FUNCTIONS.map(|function| function.0);
            self.errors.push(
                match known.iter().find(|known| name.text.to_uppercase().starts_with(*known)) {
                    Some(known) => error.with_note(format!("did you mean `{known}`?")),
                    None => with_suggestion(error, name.text, known),
                },
            );
            return Integer::Literal(0);
        };
        let (mut table, mut trees, mut integer) = (0, Vec::new(), None);
        let mut given = arguments.iter();
        let mut fits = true;
        for parameter in parameters.split(", ") {
            match (parameter, given.next(), name.text) {
                ("table", Some(&Value { kind: ValueKind::Variable(name), .. }), _) => {
                    table = self.table(name)
                }
                ("n" | "base", Some(value), _) => integer = Some(self.integer(value)),
                ("x" | "key" | "value", Some(value), _) => {
                    trees.extend(self.trees(name.text, &[*value]))
                }
                ("base", None, _) => integer = Some(Integer::Literal(10)),
                ("value", None, _) => {
                    trees.push(Tree::Constant(self.numberings.constants.number("")))
                }
                (_, None, "POP") => {}
                (_, None, "LINE" | "COLUMN" | "OFFSET") => trees.push(Tree::Node),
                (_, None, "ENDLINE" | "ENDCOLUMN") => {
                    trees.push(if matches!(self.scope.shape, Shape::Stack) {
                        Tree::LastToken
                    } else {
                        Tree::Node
                    });
                }
                _ => fits = false,
            }
        }
        if !fits || given.next().is_some() {
            self.error(span, format!("this does not fit `{}[{parameters}]`", name.text));
            return Integer::Literal(0);
        }
        let function = match name.text {
            "LEN" => Function::Length,
            "CODE" if self.rules.is_unicode => Function::Unicode,
            "CODE" => Function::IclCode,
            "CONV" => Function::Convert,
            "XCONV" => {
                integer = Some(Integer::Literal(16));
                Function::Convert
            }
            "FITS" => Function::IsNumber,
            "PUSH" => Function::Push,
            "POP" => {
                integer = None;
                Function::Pop
            }
            "OUT" => Function::Out,
            "OUTL" => Function::OutLength,
            "OUTC" => Function::OutOnlyCharacter,
            "ENTER" => Function::Enter,
            "LOOK" => Function::Look,
            "CLEAR" => Function::Clear,
            "LINE" => Function::Line,
            "COLUMN" => Function::Column,
            "OFFSET" => Function::Offset,
            "ENDLINE" => Function::EndLine,
            "ENDCOLUMN" => Function::EndColumn,
            "BRANCHES" => Function::Branches,
            "SAME" => Function::Same,
            "SET" => Function::Set(table),
            "HAS" => Function::Has(table),
            _ => Function::Reset(table),
        };
        Integer::Function { function, trees, integer: integer.map(Box::new), site: self.site(span) }
    }
}

fn relation(spelling: &str) -> Relation {
    match spelling {
        "=" => Relation::Equal,
        "#" => Relation::Unequal,
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">" => Relation::Greater,
        _ => Relation::AtLeast,
    }
}
