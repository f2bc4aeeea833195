//! Walks over code, wherever it stands, and answers small questions about it.

use crate::ast::*;

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Output(Output<'a>),
    Item(&'a OutputItem<'a>),
    Statement(&'a Statement<'a>),
    Binding(&'a Binding<'a>),
    /// A path comes whole: its shorter beginnings are no parts.
    Value(&'a Value<'a>),
}

impl<'a> Part<'a> {
    /// The code that is written in `test` itself.
    pub fn of_test(test: &'a Test<'a>) -> Vec<Part<'a>> {
        match &test.kind {
            TestKind::Push(value) => vec![Part::Value(value)],
            TestKind::Check(output) => vec![Part::Output(output)],
            TestKind::Arithmetic(statements) => statements.iter().map(Part::Statement).collect(),
            TestKind::With(bindings, _) => bindings.iter().map(Part::Binding).collect(),
            _ => Vec::new(),
        }
    }

    pub fn of_rule(rule: &CodeRule<'a>) -> Vec<Part<'a>> {
        match rule.body {
            CodeBody::Clauses(clauses) => {
                clauses.iter().map(|clause| Part::Output(clause.output)).collect()
            }
            CodeBody::Symbol(output) => vec![Part::Output(output)],
            CodeBody::Extern => Vec::new(),
        }
    }

    pub fn children(self) -> Vec<Part<'a>> {
        let values = |values: &'a [Value<'a>]| values.iter().map(Part::Value).collect();
        match self {
            Part::Output(output) => {
                output.iter().flat_map(|items| items.kind).map(Part::Item).collect()
            }
            Part::Item(item) => match &item.kind {
                OutputKind::Write(path) => vec![Part::Value(path)],
                OutputKind::Call(_, arguments) | OutputKind::Writer(_, arguments) => {
                    values(arguments)
                }
                OutputKind::Arithmetic(list) => list.iter().map(Part::Statement).collect(),
                OutputKind::Group(output) | OutputKind::Indent(_, output) => {
                    vec![Part::Output(output)]
                }
                OutputKind::Each { items, separator } => {
                    vec![Part::Output(items), Part::Output(separator.unwrap_or_default())]
                }
                OutputKind::With(bindings, output) => {
                    bindings.iter().map(Part::Binding).chain([Part::Output(output)]).collect()
                }
                _ => Vec::new(),
            },
            Part::Statement(statement) => match &statement.kind {
                StatementKind::Assign(binding) => vec![Part::Binding(binding)],
                StatementKind::Relation(.., value) => vec![Part::Value(value)],
                StatementKind::Call(_, arguments) => values(arguments),
            },
            Part::Binding(binding) => vec![Part::Value(&binding.value)],
            Part::Value(value) => match root(value).kind {
                ValueKind::Number(inner) => vec![Part::Value(inner)],
                ValueKind::Capture(output) => vec![Part::Output(output)],
                ValueKind::Call(_, arguments) | ValueKind::Get(_, arguments) => values(arguments),
                ValueKind::Operation(left, _, right) => vec![Part::Value(left), Part::Value(right)],
                _ => Vec::new(),
            },
        }
    }

    /// The name and the arguments of a rule, a node or a function.
    pub fn call(self) -> Option<(Name<'a>, &'a [Value<'a>])> {
        match self {
            Part::Item(&OutputItem { kind: OutputKind::Call(name, arguments), .. })
            | Part::Statement(&Statement { kind: StatementKind::Call(name, arguments), .. })
            | Part::Value(&Value { kind: ValueKind::Call(name, arguments), .. }) => {
                Some((name, arguments))
            }
            _ => None,
        }
    }
}

/// `parts` and all that they hold, in source order.
pub fn all<'a>(mut parts: Vec<Part<'a>>) -> Vec<Part<'a>> {
    let mut all = Vec::new();
    parts.reverse();
    while let Some(part) = parts.pop() {
        all.push(part);
        parts.extend(part.children().into_iter().rev());
    }
    all
}

/// Where a path begins. Any other value is its own root.
pub fn root<'a>(mut value: &'a Value<'a>) -> &'a Value<'a> {
    while let ValueKind::Branch(inner, _) | ValueKind::Spread(inner) = value.kind {
        value = inner;
    }
    value
}

/// The paths in `parts` that begin at a branch.
pub fn paths<'a>(parts: Vec<Part<'a>>) -> Vec<&'a Value<'a>> {
    let path = |part| match part {
        Part::Value(value) => {
            matches!(root(value).kind, ValueKind::Numbered(_) | ValueKind::Named(_))
                .then_some(value)
        }
        _ => None,
    };
    all(parts).into_iter().filter_map(path).collect()
}

/// The paths of which arithmetic learns something that could tell one tree from another.
pub fn measured_paths<'a>(statements: &'a [Statement<'a>]) -> Vec<&'a Value<'a>> {
    const MEASURES: [&str; 9] =
        ["BRANCHES", "SAME", "LEN", "CODE", "CONV", "XCONV", "FITS", "LOOK", "HAS"];
    let mut parts = all(statements.iter().map(Part::Statement).collect());
    parts.retain(|part| part.call().is_some_and(|call| MEASURES.contains(&call.0.text)));
    paths(parts)
}

pub fn may_be_false(statements: &[Statement]) -> bool {
    statements.last().is_some_and(|last| match last.kind {
        StatementKind::Assign(_) => false,
        StatementKind::Relation(..) => true,
        StatementKind::Call(name, _) => crate::lower::QUESTIONS.contains(&name.text),
    })
}

/// The `< … >` and `.CHECK` tests that can rule `alternative` out before it is chosen.
pub fn guards<'a>(alternative: &Alternative<'a>) -> Vec<&'a Test<'a>> {
    let tests = alternative.tests;
    let deciding = if alternative.backs_up { tests } else { split_choice(tests).0 };
    deciding.iter().filter_map(guard).collect()
}

/// The `< … >` or `.CHECK` on which `test` turns, if it does.
pub fn guard<'a>(test: &'a Test<'a>) -> Option<&'a Test<'a>> {
    match test.kind {
        TestKind::Explained(test, _) | TestKind::Ahead(test) | TestKind::NotAhead(test) => {
            guard(test)
        }
        TestKind::Arithmetic(statements) if may_be_false(statements) => Some(test),
        TestKind::Check(_) => Some(test),
        _ => None,
    }
}

/// Whether this is `!.EMPTY`, with which a grammar refuses what it has just read.
pub fn is_refusal(test: &Test) -> bool {
    matches!(test.kind, TestKind::NotAhead(Test { kind: TestKind::Empty, .. }))
}

/// Every test in `body`, outermost first.
pub fn tests<'a>(body: Alternatives<'a>) -> Vec<&'a Test<'a>> {
    let of = |body: Alternatives<'a>| body.iter().flat_map(|alternative| alternative.tests);
    let (mut all, mut next): (Vec<_>, _) = (of(body).collect(), 0);
    while let Some(&test) = all.get(next) {
        next += 1;
        match test.kind {
            TestKind::Repeat { test, .. }
            | TestKind::Explained(test, _)
            | TestKind::Ahead(test)
            | TestKind::NotAhead(test)
            | TestKind::Drop(test) => all.push(test),
            TestKind::Operators { operand, levels } => {
                all.push(operand);
                levels.iter().for_each(|level| all.extend(of(level.operators)));
            }
            _ => choices(test).into_iter().for_each(|body| all.extend(of(body))),
        }
    }
    all
}

/// The lists of alternatives that `test` itself holds, and tries in order.
pub fn choices<'a>(test: &Test<'a>) -> Vec<Alternatives<'a>> {
    match test.kind {
        TestKind::Group(body)
        | TestKind::Optional(body)
        | TestKind::Keep(body)
        | TestKind::Tight(body)
        | TestKind::With(_, body) => vec![body],
        TestKind::Recover { body, sync } => vec![body, sync],
        _ => Vec::new(),
    }
}

/// The patterns inside `patterns`, and themselves.
pub fn patterns<'a>(patterns: &'a [Pattern<'a>]) -> Vec<&'a Pattern<'a>> {
    let (mut all, mut next): (Vec<_>, _) = (patterns.iter().collect(), 0);
    while let Some(pattern) = all.get(next) {
        next += 1;
        match pattern.kind {
            PatternKind::Node(_, inner) => all.extend(inner),
            PatternKind::Named(_, inner) => all.extend(inner),
            _ => {}
        }
    }
    all
}

/// The patterns of a clause. `/=>` has the same meaning as `[...]`.
pub fn patterns_of<'a>(clause: &Clause<'a>) -> &'a [Pattern<'a>] {
    const NOWHERE: Span = Span { file: 0, start: 0, end: 0 };
    const ANY: &[Pattern] = &[Pattern { kind: PatternKind::Remaining(None), span: NOWHERE }];
    clause.patterns.map_or(ANY, |patterns| patterns.kind)
}

/// What a pattern demands, without the name that it gives.
pub fn unnamed<'a>(pattern: &Pattern<'a>) -> PatternKind<'a> {
    match pattern.kind {
        PatternKind::Named(_, Some(inner)) => unnamed(inner),
        PatternKind::Named(_, None) => PatternKind::Anything,
        kind => kind,
    }
}

pub fn clauses<'a>(rule: &CodeRule<'a>) -> &'a [Clause<'a>] {
    match rule.body {
        CodeBody::Clauses(clauses) => clauses,
        _ => &[],
    }
}
