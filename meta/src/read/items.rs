//! From the reader's trees to the typed forms of [`crate::ast`].
//!
//! Nodes go by name, so that this builds without the seed. The shapes are those of `reader.meta`;
//! any other is a fault of ours, not of the grammar.

use super::{span_of, strings};
use crate::ast::*;
use crate::sources::Sources;
use bumpalo::Bump;
use treemeta_runtime::{Diagnostic, Forest, Tree};

const ITEMS: [&str; 18] = [
    "Start",
    "End",
    "List",
    "Delim",
    "Charset",
    "Globals",
    "Reserved",
    "Include",
    "Extern",
    "Table",
    "Allow",
    "Syntax",
    "Template",
    "Recogniser",
    "Code",
    "Symbol",
    "Unended",
    "Error",
];

/// A reader that met its depth limit leaves parts of items behind.
pub fn is_item(tree: Tree) -> bool {
    ITEMS.contains(&tree.name())
}

pub struct Converter<'c, 'a> {
    pub arena: &'a Bump,
    pub sources: &'c Sources<'a>,
    pub file: usize,
    pub errors: &'c mut Vec<Diagnostic>,
}

fn branch(tree: Tree, index: usize) -> Tree {
    tree.branch(index).unwrap_or_else(|| unexpected(tree))
}

fn unexpected(tree: Tree) -> ! {
    unreachable!("reader.meta does not build this `{}` here", tree.name())
}

/// Digits as a number, or the greatest one if they are too many.
fn saturating(digits: &str) -> usize {
    digits.parse().unwrap_or(usize::MAX)
}

impl<'a> Converter<'_, 'a> {
    pub fn file(&mut self, forest: &Forest) -> &'a [Item<'a>] {
        let mut items: Vec<Item> = Vec::new();
        for tree in forest.trees() {
            match items.last() {
                Some(last) if tree.name() == "Unended" => self.missing_semicolon(last.span, tree),
                _ => items.push(self.item(tree)),
            }
        }
        self.arena.alloc_slice_copy(&items)
    }

    fn missing_semicolon(&mut self, item: Span, next: Tree) {
        let place = self.sources.label(Span { start: item.end, ..item }, "add `;` here");
        let mut error = Diagnostic::error("a `;` is missing").with_label(place);
        if next.span().start < self.sources.files[self.file].source.text.len() {
            error =
                error.with_label(self.sources.label(self.span(next), "something new begins here"));
        }
        self.errors.push(error);
    }

    fn span(&self, tree: Tree) -> Span {
        span_of(self.file, tree)
    }

    fn list<T: Copy>(
        &mut self,
        tree: Tree,
        skip: usize,
        convert: fn(&mut Self, Tree) -> T,
    ) -> &'a [T] {
        let list: Vec<T> = tree.branches().skip(skip).map(|tree| convert(self, tree)).collect();
        self.arena.alloc_slice_copy(&list)
    }

    /// The span leaves out the `*` before a branch's name, and the `<` after a template's.
    fn name(&mut self, leaf: Tree) -> Name<'a> {
        let (span, length) = (self.span(leaf), leaf.text().len());
        let start = if leaf.name() == ".branch_name" { span.end - length } else { span.start };
        let span = Span { start, end: start + length, ..span };
        Name { text: self.sources.text(span), span }
    }

    fn number(&self, leaf: Tree) -> Number {
        Number { value: saturating(leaf.text()), span: self.span(leaf) }
    }

    fn text(&mut self, leaf: Tree) -> Text<'a> {
        let span = self.span(leaf);
        let quoting = match leaf.name() {
            ".string" => Quoting::Single,
            ".escaped_string" => Quoting::Double,
            _ => Quoting::Caseless,
        };
        let value = match quoting {
            Quoting::Single => leaf.text().to_owned(),
            _ => strings::unescape(leaf.text()).unwrap_or_else(|escape| {
                let body = span.start + 1;
                let place = Span { start: body + escape.start, end: body + escape.end, ..span };
                let note =
                    r#"the escapes are \n \r \t \0 \\ \' \" \x7F and \u{10FFFF}; '…' has none"#;
                self.errors
                    .push(self.sources.error(place, "this is not an escape").with_note(note));
                leaf.text().to_owned()
            }),
        };
        Text { value: self.arena.alloc_str(&value), quoting, span }
    }

    fn item(&mut self, tree: Tree) -> Item<'a> {
        let (at, span) = (|index| branch(tree, index), self.span(tree));
        let kind = match tree.name() {
            "Start" => ItemKind::Start(self.name(at(0))),
            "End" => ItemKind::End,
            "List" => ItemKind::List,
            "Delim" => ItemKind::Delim([0, 1, 2].map(|index| self.number(at(index)))),
            "Charset" => ItemKind::Charset(self.name(at(0))),
            "Globals" => ItemKind::Globals(self.number(at(0))),
            "Reserved" => ItemKind::Reserved(self.list(tree, 0, Self::text)),
            "Include" => ItemKind::Include(self.text(at(0))),
            "Allow" => ItemKind::Allow(self.list(tree, 0, Self::name)),
            "Table" => {
                let name = self.name(at(0));
                ItemKind::Table(Table { name, entries: self.list(tree, 1, Self::entry) })
            }
            "Syntax" => ItemKind::Syntax(self.syntax_rule(at(0), &[], at(1))),
            "Recogniser" => ItemKind::Recogniser(self.syntax_rule(at(0), &[], at(1))),
            "Template" => {
                let parameters = self.list(at(1), 0, Self::name);
                ItemKind::Syntax(self.syntax_rule(at(0), parameters, at(2)))
            }
            "Code" | "Symbol" | "Extern" => {
                let body = match tree.name() {
                    "Code" => CodeBody::Clauses(self.list(at(1), 0, Self::clause)),
                    "Symbol" => CodeBody::Symbol(self.output(at(1))),
                    _ => CodeBody::Extern,
                };
                ItemKind::Code(CodeRule { name: self.name(at(0)), body })
            }
            _ => ItemKind::Broken(self.sources.text(span)),
        };
        Item { kind, span }
    }

    fn entry(&mut self, tree: Tree) -> Entry<'a> {
        let keys = self.list(branch(tree, 0), 0, Self::text);
        Entry { keys, value: tree.branch(1).map(|value| self.value(value)) }
    }

    fn syntax_rule(
        &mut self,
        name: Tree,
        parameters: &'a [Name<'a>],
        body: Tree,
    ) -> SyntaxRule<'a> {
        SyntaxRule { name: self.name(name), parameters, body: self.alternatives(body) }
    }

    fn alternatives(&mut self, tree: Tree) -> Alternatives<'a> {
        self.list(tree, 0, |this, tree| Alternative {
            backs_up: tree.name() == "Backing",
            tests: this.list(tree, 0, Self::test),
            span: this.span(tree),
        })
    }

    fn inner_test(&mut self, tree: Tree) -> &'a Test<'a> {
        self.arena.alloc(self.test(tree))
    }

    fn test(&mut self, tree: Tree) -> Test<'a> {
        let at = |index| branch(tree, index);
        let count = |leaf: Tree| (leaf.text() != "*").then(|| saturating(leaf.text()));
        let kind = match tree.name() {
            "Match" => TestKind::Text { text: self.text(at(0)), pushes: false },
            "MatchAndPush" => TestKind::Text { text: self.text(at(0)), pushes: true },
            "Character" => TestKind::Character(self.number(at(0))),
            "Recognise" => TestKind::Recognise(self.name(at(0))),
            "Class" => TestKind::Class(self.arena.alloc_str(at(0).text())),
            "Call" => TestKind::Call(self.name(at(0)), self.list(tree, 1, Self::test)),
            "Group" => TestKind::Group(self.alternatives(at(0))),
            "Optional" => TestKind::Optional(self.alternatives(at(0))),
            "Keep" => TestKind::Keep(self.alternatives(at(0))),
            "Tight" => TestKind::Tight(self.alternatives(at(0))),
            "Repeat" => {
                let (min, max) = at(0).text().split_once('$').unwrap_or_default();
                let bound = |digits: &str| (!digits.is_empty()).then(|| saturating(digits));
                let test = self.inner_test(at(1));
                TestKind::Repeat {
                    min: bound(min).unwrap_or(0),
                    max: bound(max),
                    test,
                    is_while: false,
                }
            }
            "While" => {
                TestKind::Repeat { min: 0, max: None, test: self.inner_test(at(0)), is_while: true }
            }
            "Explained" => {
                let message = match at(1).name() {
                    ".NUM" => Message::Number(self.name(at(1))),
                    _ => Message::Text(self.text(at(1))),
                };
                TestKind::Explained(self.inner_test(at(0)), message)
            }
            "Ahead" => TestKind::Ahead(self.inner_test(at(0))),
            "NotAhead" => TestKind::NotAhead(self.inner_test(at(0))),
            "Drop" => TestKind::Drop(self.inner_test(at(0))),
            "Empty" => TestKind::Empty,
            "AtEnd" => TestKind::AtEnd,
            "Same" => TestKind::Same(self.number(at(0))),
            "Push" => TestKind::Push(self.value(at(0))),
            "Pending" => TestKind::Pending(self.name(at(0))),
            "Node" => TestKind::Node { name: Some(self.name(at(0))), count: count(at(1)) },
            "Gather" => TestKind::Node { name: None, count: count(at(0)) },
            "Write" => TestKind::Write,
            "Arithmetic" => TestKind::Arithmetic(self.list(tree, 0, Self::statement)),
            "Check" => TestKind::Check(self.output(at(0))),
            "With" => TestKind::With(self.list(at(0), 0, Self::binding), self.alternatives(at(1))),
            "Recover" => {
                TestKind::Recover { body: self.alternatives(at(0)), sync: self.alternatives(at(1)) }
            }
            "Operators" => {
                let operand = self.inner_test(at(0));
                TestKind::Operators { operand, levels: self.list(tree, 1, Self::level) }
            }
            _ => unexpected(tree),
        };
        Test { kind, span: self.span(tree) }
    }

    fn level(&mut self, tree: Tree) -> Level<'a> {
        let fixity = match branch(tree, 0).text() {
            ".LEFT" => Fixity::Left,
            ".RIGHT" => Fixity::Right,
            ".NONE" => Fixity::None,
            ".PREFIX" => Fixity::Prefix,
            _ => Fixity::Postfix,
        };
        Level { fixity, operators: self.alternatives(branch(tree, 1)), span: self.span(tree) }
    }

    fn clause(&mut self, tree: Tree) -> Clause<'a> {
        let last = tree.branches().len() - 1;
        let patterns = tree.branch(0).filter(|_| last > 0).map(|patterns| Spanned {
            kind: self.list(patterns, 0, Self::pattern),
            span: self.span(patterns),
        });
        Clause { patterns, output: self.output(branch(tree, last)), span: self.span(tree) }
    }

    fn pattern(&mut self, tree: Tree) -> Pattern<'a> {
        let at = |index| branch(tree, index);
        let kind = match tree.name() {
            "Anything" => PatternKind::Anything,
            "Node" => PatternKind::Node(self.name(at(0)), self.list(at(1), 0, Self::pattern)),
            "Text" => PatternKind::Text(self.text(at(0))),
            "Leaf" => PatternKind::Leaf(self.name(at(0))),
            "Equal" => PatternKind::Equal(self.value(at(0))),
            "Label" => PatternKind::Label(self.number(at(0))),
            "Named" => {
                let item = tree.branch(1).map(|item| &*self.arena.alloc(self.pattern(item)));
                PatternKind::Named(self.name(at(0)), item)
            }
            "Remaining" => PatternKind::Remaining(tree.branch(0).map(|name| self.name(name))),
            _ => unexpected(tree),
        };
        Pattern { kind, span: self.span(tree) }
    }

    fn output(&mut self, tree: Tree) -> Output<'a> {
        self.list(tree, 0, |this, items| Spanned {
            kind: this.list(items, 0, Self::output_item),
            span: this.span(items),
        })
    }

    fn output_item(&mut self, tree: Tree) -> OutputItem<'a> {
        let at = |index| branch(tree, index);
        let kind = match tree.name() {
            "Text" => OutputKind::Text(self.text(at(0))),
            "Newline" => OutputKind::Newline,
            "Character" => OutputKind::Character(self.number(at(0))),
            "Write" => OutputKind::Write(self.value(at(0))),
            "Call" => OutputKind::Call(self.name(at(0)), self.list(at(1), 0, Self::value)),
            "Label" => OutputKind::Label(self.number(at(0))),
            "Arithmetic" => OutputKind::Arithmetic(self.list(tree, 0, Self::statement)),
            "Group" => OutputKind::Group(self.output(at(0))),
            "Empty" => OutputKind::Empty,
            "Each" => {
                let items = self.output(at(0));
                OutputKind::Each { items, separator: tree.branch(1).map(|tree| self.output(tree)) }
            }
            "Indent" => match tree.branch(1) {
                Some(output) => OutputKind::Indent(Some(self.number(at(0))), self.output(output)),
                None => OutputKind::Indent(None, self.output(at(0))),
            },
            "With" => OutputKind::With(self.list(at(0), 0, Self::binding), self.output(at(1))),
            "File" => OutputKind::File,
            "Writer" => OutputKind::Writer(self.name(at(0)), self.list(at(1), 0, Self::value)),
            "MachineCode" => OutputKind::MachineCode,
            _ => unexpected(tree),
        };
        OutputItem { kind, span: self.span(tree) }
    }

    fn statement(&mut self, tree: Tree) -> Statement<'a> {
        let at = |index| branch(tree, index);
        let kind = match tree.name() {
            "Assign" => StatementKind::Assign(self.binding(tree)),
            "Call" => StatementKind::Call(self.name(at(0)), self.list(at(1), 0, Self::value)),
            _ => StatementKind::Relation(self.name(at(0)), self.name(at(1)), self.value(at(2))),
        };
        Statement { kind, span: self.span(tree) }
    }

    fn binding(&mut self, tree: Tree) -> Binding<'a> {
        Binding { variable: self.name(branch(tree, 0)), value: self.value(branch(tree, 1)) }
    }

    fn inner_value(&mut self, tree: Tree) -> &'a Value<'a> {
        self.arena.alloc(self.value(tree))
    }

    fn value(&mut self, tree: Tree) -> Value<'a> {
        let (at, span) = (|index| branch(tree, index), self.span(tree));
        let kind = match tree.name() {
            "Numbered" => ValueKind::Numbered(self.number(at(0))),
            "Named" => ValueKind::Named(self.name(at(0))),
            "Branch" => ValueKind::Branch(self.inner_value(at(0)), self.number(at(1))),
            "Spread" => ValueKind::Spread(self.inner_value(at(0))),
            "Get" => ValueKind::Get(self.name(at(0)), self.list(tree, 1, Self::value)),
            "All" => ValueKind::All(self.name(at(0))),
            "Text" => ValueKind::Text(self.text(at(0))),
            "Label" => ValueKind::Label(self.number(at(0))),
            "Number" => ValueKind::Number(self.inner_value(at(0))),
            "Capture" => ValueKind::Capture(self.output(at(0))),
            "Call" => ValueKind::Call(self.name(at(0)), self.list(at(1), 0, Self::value)),
            "Integer" => self.integer(at(0).text(), span),
            "Negative" => self.integer(&format!("-{}", at(0).text()), span),
            "Variable" => ValueKind::Variable(self.name(at(0))),
            "Operation" => {
                let (left, right) = (self.inner_value(at(0)), self.inner_value(at(2)));
                ValueKind::Operation(left, self.name(at(1)), right)
            }
            _ => unexpected(tree),
        };
        Value { kind, span }
    }

    fn integer(&mut self, text: &str, span: Span) -> ValueKind<'a> {
        ValueKind::Integer(text.parse().unwrap_or_else(|_| {
            self.errors.push(self.sources.error(span, "this integer does not fit in 64 bits"));
            0
        }))
    }
}
