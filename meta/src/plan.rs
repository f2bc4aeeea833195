//! A grammar with every name resolved and every decision made. The interpreter runs it, and the
//! emitter spells it out as Rust; neither decides anything more.
//!
//! Each form is one call of the runtime's machine, or one construct of Rust. A `miss` indexes
//! [`Plan::misses`], and a `site` [`Plan::sites`].

use crate::ast::Span;
use treemeta_runtime::engine::{Site, Style};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// Gives the tables their first entries.
    pub prepare: Clause,
    /// The start rule, and then the end of the input.
    pub start: Test,
    /// Which of `scans` skips blanks.
    pub skip: usize,
    pub syntax: Vec<SyntaxRule>,
    pub scans: Vec<ScanRule>,
    pub code: Vec<CodeRule>,
    pub reserved: Vec<String>,
    pub externs: Vec<String>,
    /// What a tracer can watch. There are none unless it was asked for.
    pub points: Vec<Point>,

    // These become the runtime's `Tables`, which explains them.
    pub nodes: Vec<String>,
    pub recognisers: Vec<String>,
    pub constants: Vec<String>,
    pub variables: Vec<String>,
    pub tables: Vec<String>,
    pub terminals: Vec<String>,
    pub misses: Vec<Vec<usize>>,
    pub phrases: Vec<(String, Vec<usize>)>,
    pub messages: Vec<(String, bool)>,
    pub enclosures: Vec<Enclosure>,
    pub sites: Vec<Site>,
    pub lines: Vec<(String, usize, String)>,
    pub rules: Vec<String>,
    pub blank_starts: Vec<(u8, u8)>,
    pub skips_eagerly: bool,
    pub plain_blanks: Vec<(u8, u8)>,
    pub prints_trees: bool,
    pub parse_runs_code: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    pub terminal: Option<usize>,
    pub open: String,
    pub close: String,
}

/// A part of the grammar whose runs a tracer is told of.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub kind: PointKind,
    /// The rule that it is, or is in.
    pub rule: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    SyntaxRule,
    /// An alternative of a syntax rule or of a group in one, or an operator.
    Alternative,
    /// An alternative that begins with `<-`. It is watched from inside, so before it backs up.
    BackingAlternative,
    CodeRule,
    /// It is entered once it is known to fit.
    Pattern,
    OutputAlternative,
    Arithmetic,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SyntaxRule {
    pub name: String,
    pub site: usize,
    pub body: Test,
    /// It is an operator table, and is told the loosest level that it may take.
    pub takes_floor: bool,
    /// It checks the depth and the stack when it is entered.
    pub is_guarded: bool,
    pub memo: Option<Memo>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Memo {
    pub uses_state: bool,
}

/// True, false, or a syntax error. A false test has read nothing and changed nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Test {
    #[default]
    True,
    /// Moves to where the next token is looked for. Always true.
    Aim(Aim),
    Text {
        text: String,
        is_word: bool,
        miss: usize,
    },
    Token {
        scan: Scan,
        leaf: Option<Leaf>,
        miss: usize,
    },
    End {
        miss: usize,
    },
    /// The text of the `depth`th item from the top.
    Again {
        depth: usize,
        miss: usize,
        site: usize,
    },
    /// Always false.
    Miss(usize),
    /// True where `scan` does not match.
    Unless {
        scan: Scan,
        miss: usize,
    },
    /// A literal operator: `token`, if no rival is there and any level is at least the floor.
    Operator {
        level: Option<usize>,
        rivals: Vec<Scan>,
        token: Box<Test>,
        miss: usize,
    },
    /// Whether this level is at least the floor.
    Binds(usize),
    Call {
        rule: usize,
        floor: Option<usize>,
    },
    All(Vec<Test>),
    Any(Vec<Test>),
    /// Always true, or an error.
    Steps(Vec<Step>),
    /// Notes where an alternative begins, for the nodes that it makes.
    Begin(Box<Test>),
    /// Notes where a bracket opens, for the test that closes it.
    Open(Box<Test>),
    /// `rest`, which may no longer be false once `first` has matched.
    Optional {
        first: Box<Test>,
        rest: Box<Test>,
        message: Option<usize>,
    },
    /// False if it needs a round and gets none; a syntax error if it gets too few.
    Counted {
        test: Box<Test>,
        min: usize,
        max: Option<usize>,
    },
    Wrapped(Wrapper, Box<Test>),
    /// The second test of the pair whose first reads furthest.
    Longest(Vec<(Test, Test)>),
    /// Chooses by the next byte.
    Dispatch {
        arms: Vec<(Vec<(u8, u8)>, Test)>,
        otherwise: Box<Test>,
    },
    /// Runs code on the top `count` items.
    Consult {
        count: usize,
        site: usize,
        code: Box<Clause>,
    },
    Recover {
        error: u16,
        body: Box<Test>,
        sync: Box<Test>,
        sync_skips: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrapper {
    Attempt,
    Tentative,
    Ahead,
    NotAhead,
    Drop,
    /// Puts a variable back afterwards.
    Preserve(usize),
    Observe(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    PastBlanks,
    Here,
    /// Past what this scan rule reads.
    Past(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leaf {
    pub kind: u16,
    pub text: LeafText,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LeafText {
    Whole,
    Kept,
    Joined,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// A syntax error if the test is false.
    Must {
        test: Test,
        message: Option<usize>,
        closes: bool,
    },
    Maybe(Test),
    /// `may_stall` if a round can read nothing, which ends the loop.
    Repeat {
        test: Test,
        may_stall: bool,
    },
    /// A round that reads nothing ends the loop unless it leaves the tree stack shorter.
    While(Test),
    Constant(usize),
    Name(u16),
    /// With no kind it takes the pending name, and with no count all that has been pushed.
    Node {
        kind: Option<u16>,
        count: Option<usize>,
        site: usize,
    },
    Write {
        site: usize,
    },
    Commit,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ScanRule {
    pub name: String,
    pub scan: Scan,
    /// The site to blame, if it recurses and so must check the depth and the stack.
    pub guard: Option<usize>,
}

/// Sorted ranges that neither overlap nor touch.
pub type Ranges = Vec<(char, char)>;

/// Reads characters. It always backs up.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Scan {
    #[default]
    Empty,
    Text(String),
    /// ASCII text in either case.
    Folded(String),
    Class(Ranges),
    /// Any number of characters of a class.
    Run(Ranges),
    WordEnd,
    End,
    Call(usize),
    /// Adds a constant to the leaf.
    Constant(usize),
    Sequence(Vec<Scan>),
    Choice(Vec<Scan>),
    Repeat {
        scan: Box<Scan>,
        min: usize,
        max: Option<usize>,
    },
    Wrapped(ScanWrapper, Box<Scan>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScanWrapper {
    Ahead,
    NotAhead,
    Unreserved,
    /// The leaf's only part.
    Keep,
    /// One of the leaf's parts.
    Piece,
    /// Drops the parts of a failure.
    Attempt,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CodeRule {
    pub kind: u16,
    pub site: usize,
    pub body: CodeBody,
    pub is_guarded: bool,
    pub point: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CodeBody {
    Clauses(Vec<Clause>),
    Symbol(Clause),
    Extern(usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clause {
    /// The pattern. Each may rely on those before it.
    pub conditions: Vec<Condition>,
    pub locals: Vec<Local>,
    pub output: Output,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Local {
    /// A label, and the branch that passes it in, if one does.
    Label(Option<Tree>),
    /// The branch of the moment in a `$( … )`.
    Element,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Count {
        tree: Tree,
        count: usize,
        or_more: bool,
    },
    Kind(Tree, u16),
    /// A kind and an exact count, tested at once.
    Shape(Tree, u16, u16),
    /// `.CHR`, `.LET` or `.DIG`.
    Character(Tree, u16),
    Text(Tree, String),
    /// The rule's node has something at this path.
    Leads(Vec<usize>),
    Equal(Tree, Tree),
}

/// Whatever is made has the place of the rule's node.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Node,
    Element(usize),
    Label(usize),
    /// A branch that is known to be there.
    Branch(Box<Tree>, usize),
    Path {
        tree: Box<Tree>,
        index: usize,
        site: usize,
    },
    Constant(usize),
    Number(Box<Integer>),
    Captured {
        output: Box<Output>,
        site: usize,
    },
    Made {
        kind: u16,
        branches: Vec<Tree>,
        rest: Option<Rest>,
    },
    /// A node whose branches are some of `parent`'s, so that nothing need be made.
    Shared {
        kind: u16,
        parent: Box<Tree>,
        first: usize,
        count: u16,
    },
    Entry {
        table: usize,
        key: Box<Tree>,
        /// Worked out only if the key is missing.
        default: Option<Box<Tree>>,
        site: usize,
    },
    Entries {
        table: usize,
        all: u16,
        entry: u16,
    },
    LastToken,
}

/// The branches of `parent` from `first` on.
#[derive(Clone, Debug, PartialEq)]
pub struct Rest {
    pub parent: Box<Tree>,
    pub first: usize,
    pub site: usize,
}

/// True or false.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Output {
    #[default]
    True,
    All(Vec<Output>),
    Any(Vec<Output>),
    /// Always true.
    Actions(Vec<Action>),
    Write {
        tree: Tree,
        site: usize,
    },
    Call {
        rule: usize,
        node: Tree,
    },
    Relation(Relation, Integer, Integer),
    Wrapped(OutputWrapper, Box<Output>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputWrapper {
    /// Gives back the arguments that are made inside.
    Scratch,
    Indent {
        width: usize,
        site: usize,
    },
    Silent,
    Preserve(usize),
    Observe(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Text(String),
    Leaf(Tree),
    Label(usize),
    /// A fault if the output is false.
    Must {
        output: Output,
        site: usize,
        is_repeated: bool,
    },
    /// An output that cannot be false.
    Run(Output),
    Evaluate(Integer),
    Each {
        rest: Rest,
        local: usize,
        items: Vec<Action>,
        separator: Vec<Action>,
    },
    Styled {
        style: Style,
        tree: Tree,
        site: usize,
    },
    Character {
        code: Tree,
        site: usize,
    },
    File,
    Source(Tree),
    Report {
        is_error: bool,
        place: Tree,
        message: Tree,
        site: usize,
    },
    /// Onto the tree stack, for `+`.
    Push(Tree),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Integer {
    Literal(i64),
    Variable(usize),
    Assign(usize, Box<Integer>),
    Operation(Operator, Box<Integer>, Box<Integer>),
    /// The function's trees are evaluated first, then its integer.
    Function {
        function: Function,
        trees: Vec<Tree>,
        integer: Option<Box<Integer>>,
        site: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide { site: usize },
    Modulo { site: usize },
    And,
    Or,
    Xor,
    Shift,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Length,
    IclCode,
    Unicode,
    Convert,
    IsNumber,
    Push,
    Pop,
    Out,
    OutLength,
    OutOnlyCharacter,
    Enter,
    Look,
    Clear,
    Line,
    Column,
    Offset,
    EndLine,
    EndColumn,
    Branches,
    Same,
    Set(usize),
    Has(usize),
    Reset(usize),
}
