//! A grammar as it was written: faithful to the source, with a span on everything.
//!
//! It lives in a bump arena, so every part is `Copy` and nothing is dropped. Comments are not in
//! it; they are what lies between spans.

/// Bytes of one of a grammar's files. Spans sort in source order, the main file first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

/// The name of a recogniser or a writer includes its dot.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A count, a code or an index. One too large for its type is held at the type's greatest value.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub value: usize,
    pub span: Span,
}

/// A string, with its escapes decoded.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub value: &'a str,
    pub quoting: Quoting,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// `'text'`: matches as a prefix.
    Single,
    /// `"text"`: matches whole words.
    Double,
    /// `"text"i`
    Caseless,
}

/// Its span leaves out the closing `;`.
pub type Item<'a> = Spanned<ItemKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum ItemKind<'a> {
    /// `.META name`
    Start(Name<'a>),
    End,
    List,
    Delim([Number; 3]),
    Charset(Name<'a>),
    Globals(Number),
    Reserved(&'a [Text<'a>]),
    Include(Text<'a>),
    Table(Table<'a>),
    /// `.ALLOW`: the warnings that the next rule is spared.
    Allow(&'a [Name<'a>]),
    Syntax(SyntaxRule<'a>),
    Recogniser(SyntaxRule<'a>),
    Code(CodeRule<'a>),
    /// Text that the reader could not read, and has reported.
    Broken(&'a str),
}

#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub name: Name<'a>,
    pub entries: &'a [Entry<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    pub keys: &'a [Text<'a>],
    pub value: Option<Value<'a>>,
}

/// A syntax rule, a recogniser, or with parameters a template.
#[derive(Clone, Copy, Debug)]
pub struct SyntaxRule<'a> {
    pub name: Name<'a>,
    pub parameters: &'a [Name<'a>],
    pub body: Alternatives<'a>,
}

pub type Alternatives<'a> = &'a [Alternative<'a>];

#[derive(Clone, Copy, Debug)]
pub struct Alternative<'a> {
    pub backs_up: bool,
    /// Never empty.
    pub tests: &'a [Test<'a>],
    pub span: Span,
}

pub type Test<'a> = Spanned<TestKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum TestKind<'a> {
    Text {
        text: Text<'a>,
        pushes: bool,
    },
    /// `@n`
    Character(Number),
    Recognise(Name<'a>),
    /// What stands between `.[` and `]`.
    Class(&'a str),
    /// A syntax rule, or with arguments a template.
    Call(Name<'a>, &'a [Test<'a>]),
    Group(Alternatives<'a>),
    Optional(Alternatives<'a>),
    /// `{ … }`
    Keep(Alternatives<'a>),
    Tight(Alternatives<'a>),
    Repeat {
        min: usize,
        max: Option<usize>,
        test: &'a Test<'a>,
        /// `.WHILE( … )`, whose test is a group and which has no counts.
        is_while: bool,
    },
    /// `test ?…?`
    Explained(&'a Test<'a>, Message<'a>),
    Ahead(&'a Test<'a>),
    NotAhead(&'a Test<'a>),
    Drop(&'a Test<'a>),
    Empty,
    AtEnd,
    /// `.SAME[*n]`
    Same(Number),
    Push(Value<'a>),
    /// `:NAME` alone.
    Pending(Name<'a>),
    /// `:NAME[n]`, or with no name `[n]`. No count is `[*]`.
    Node {
        name: Option<Name<'a>>,
        count: Option<usize>,
    },
    /// `*`
    Write,
    Arithmetic(&'a [Statement<'a>]),
    Check(Output<'a>),
    With(&'a [Binding<'a>], Alternatives<'a>),
    Recover {
        body: Alternatives<'a>,
        sync: Alternatives<'a>,
    },
    Operators {
        operand: &'a Test<'a>,
        levels: &'a [Level<'a>],
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Message<'a> {
    Number(Name<'a>),
    Text(Text<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Level<'a> {
    pub fixity: Fixity,
    pub operators: Alternatives<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    None,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug)]
pub struct CodeRule<'a> {
    pub name: Name<'a>,
    pub body: CodeBody<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum CodeBody<'a> {
    Clauses(&'a [Clause<'a>]),
    /// `NAME := output`
    Symbol(Output<'a>),
    Extern,
}

#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    /// None for `/=>`.
    pub patterns: Option<Spanned<&'a [Pattern<'a>]>>,
    pub output: Output<'a>,
    pub span: Span,
}

pub type Pattern<'a> = Spanned<PatternKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum PatternKind<'a> {
    Anything,
    Node(Name<'a>, &'a [Pattern<'a>]),
    Text(Text<'a>),
    Leaf(Name<'a>),
    /// `*1:*2`
    Equal(Value<'a>),
    Label(Number),
    /// `*name`, or `*name = item`
    Named(Name<'a>, Option<&'a Pattern<'a>>),
    /// `*name...`, or `...`
    Remaining(Option<Name<'a>>),
}

/// Alternatives, each a sequence of at least one item.
pub type Output<'a> = &'a [Spanned<&'a [OutputItem<'a>]>];

pub type OutputItem<'a> = Spanned<OutputKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum OutputKind<'a> {
    Text(Text<'a>),
    Newline,
    Character(Number),
    /// A path.
    Write(Value<'a>),
    Call(Name<'a>, &'a [Value<'a>]),
    Label(Number),
    Arithmetic(&'a [Statement<'a>]),
    Group(Output<'a>),
    Empty,
    Each {
        items: Output<'a>,
        separator: Option<Output<'a>>,
    },
    /// `.INDENT[width]( … )`
    Indent(Option<Number>, Output<'a>),
    With(&'a [Binding<'a>], Output<'a>),
    File,
    /// `.JSON[x]`, `.ERROR[x, message]` and their like.
    Writer(Name<'a>, &'a [Value<'a>]),
    /// `!'text'`, which is refused.
    MachineCode,
}

pub type Statement<'a> = Spanned<StatementKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    Assign(Binding<'a>),
    /// A variable, the relation as it is spelt, and an expression.
    Relation(Name<'a>, Name<'a>, Value<'a>),
    Call(Name<'a>, &'a [Value<'a>]),
}

#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub variable: Name<'a>,
    pub value: Value<'a>,
}

/// A tree or a number. Which is wanted follows from where it stands.
pub type Value<'a> = Spanned<ValueKind<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum ValueKind<'a> {
    /// `*2`
    Numbered(Number),
    /// `*name`
    Named(Name<'a>),
    /// `path:*2`
    Branch(&'a Value<'a>, Number),
    /// `*name...` as an argument.
    Spread(&'a Value<'a>),
    /// The table, and then the key and perhaps a default.
    Get(Name<'a>, &'a [Value<'a>]),
    All(Name<'a>),
    Text(Text<'a>),
    Label(Number),
    /// `< expression >`
    Number(&'a Value<'a>),
    /// `{ items }`
    Capture(Output<'a>),
    /// A new node where a tree is wanted, and a function where a number is.
    Call(Name<'a>, &'a [Value<'a>]),
    Integer(i64),
    /// A global integer, or as the first argument of a table's function that table.
    Variable(Name<'a>),
    /// The operator is as it is spelt.
    Operation(&'a Value<'a>, Name<'a>, &'a Value<'a>),
}

impl<'a> Test<'a> {
    /// The test under any `?…?`.
    pub fn bare(&self) -> &Test<'a> {
        match self.kind {
            TestKind::Explained(test, _) => test,
            _ => self,
        }
    }

    /// Whether, at the start of an alternative, it leaves the choice to the next test.
    pub fn defers_choice(&self) -> bool {
        use TestKind::{Ahead, Arithmetic, Check, NotAhead, Optional};
        matches!(self.bare().kind, Ahead(_) | NotAhead(_) | Arithmetic(_) | Check(_) | Optional(_))
    }

    /// Visits this test and all that are written inside it, outermost first.
    pub fn walk(&self, visit: &mut dyn FnMut(&Test<'a>)) {
        visit(self);
        match self.kind {
            TestKind::Group(body)
            | TestKind::Optional(body)
            | TestKind::Keep(body)
            | TestKind::Tight(body)
            | TestKind::With(_, body) => walk_tests(body, visit),
            TestKind::Repeat { test, .. }
            | TestKind::Explained(test, _)
            | TestKind::Ahead(test)
            | TestKind::NotAhead(test)
            | TestKind::Drop(test) => test.walk(visit),
            TestKind::Call(_, arguments) => arguments.iter().for_each(|test| test.walk(visit)),
            TestKind::Recover { body, sync } => {
                walk_tests(body, visit);
                walk_tests(sync, visit);
            }
            TestKind::Operators { operand, levels } => {
                operand.walk(visit);
                levels.iter().for_each(|level| walk_tests(level.operators, visit));
            }
            _ => {}
        }
    }
}

pub fn walk_tests<'a>(body: Alternatives<'a>, visit: &mut dyn FnMut(&Test<'a>)) {
    body.iter().flat_map(|alternative| alternative.tests).for_each(|test| test.walk(visit));
}

/// Splits tests into those that decide whether their alternative is chosen, and the later ones.
pub fn split_choice<'t, 'a>(tests: &'t [Test<'a>]) -> (&'t [Test<'a>], &'t [Test<'a>]) {
    let chooser = tests.iter().position(|test| !test.defers_choice());
    tests.split_at(chooser.map_or(tests.len(), |index| index + 1))
}
