//! Paths and arguments: all that gives a tree.

use super::Lowerer;
use super::patterns::{Meaning, Shape};
use crate::ast::{Name, Span, Value, ValueKind};
use crate::plan::*;
use crate::suggest::with_suggestion;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn tree(&mut self, value: &Value<'a>) -> Tree {
        self.shaped_tree(value).0
    }

    fn shaped_tree(&mut self, value: &Value<'a>) -> (Tree, Shape<'a>) {
        let tree = match value.kind {
            ValueKind::Numbered(number) if number.value == 0 => {
                if matches!(self.scope.shape, Shape::Stack) {
                    self.error(
                        value.span,
                        "a syntax rule has no `*0`: `*1` is the top of the tree stack",
                    );
                }
                return (Tree::Node, self.scope.shape);
            }
            ValueKind::Numbered(number) => {
                return self.step((Tree::Node, self.scope.shape), number, value.span);
            }
            ValueKind::Branch(parent, number) => {
                let parent = self.shaped_tree(parent);
                return self.step(parent, number, value.span);
            }
            ValueKind::Named(name) => return self.named(name, value.span),
            ValueKind::Text(text) => Tree::Constant(self.numberings.constants.number(text.value)),
            ValueKind::Get(table, arguments) => {
                let table = self.table(table);
                let mut trees = self.trees(".GET", arguments).into_iter().map(Box::new);
                let key = trees.next().expect("the reader demands a key");
                Tree::Entry { table, key, default: trees.next(), site: self.site(value.span) }
            }
            _ => {
                self.scope.has_scratch = true;
                self.made_tree(value)
            }
        };
        (tree, Shape::Unknown)
    }

    fn made_tree(&mut self, value: &Value<'a>) -> Tree {
        match value.kind {
            ValueKind::Label(number) => Tree::Label(self.scope.label(number.value)),
            ValueKind::Number(integer) => Tree::Number(Box::new(self.integer(integer))),
            ValueKind::Capture(output) => Tree::Captured {
                output: Box::new(self.output(output)),
                site: self.site(value.span),
            },
            ValueKind::Call(name, arguments) => self.new_node(name, arguments),
            ValueKind::All(table) => Tree::Entries {
                table: self.table(table),
                all: self.node_kind("Entries"),
                entry: self.node_kind("Entry"),
            },
            ValueKind::Spread(_) => {
                self.error(
                    value.span,
                    "`...` can only follow the last argument of a rule or a node",
                );
                Tree::Node
            }
            _ => {
                let text = self.sources.text(value.span);
                let note = match value.kind {
                    ValueKind::Variable(name) if self.scope.meaning(name.text).is_some() => {
                        format!("the branch is `*{text}`")
                    }
                    ValueKind::Integer(1..) => format!(
                        "branch {text} is `*{text}`, and the number as a leaf is `<{text}>`"
                    ),
                    _ => format!("the number as a leaf is `<{text}>`"),
                };
                let user = self.user.map_or("a tree is needed here".to_owned(), |user| {
                    format!("`{user}` takes a tree")
                });
                self.error_with_note(value.span, format!("{user}, but this is a number"), note);
                Tree::Node
            }
        }
    }

    /// The arguments of the rule, function or writer called `user`.
    pub(super) fn trees(&mut self, user: &'a str, values: &[Value<'a>]) -> Vec<Tree> {
        let outer = self.user.replace(user);
        let trees = values.iter().map(|value| self.tree(value)).collect();
        self.user = outer;
        trees
    }

    pub(super) fn new_node(&mut self, name: Name<'a>, arguments: &[Value<'a>]) -> Tree {
        self.scope.has_scratch = true;
        let (fixed, spread) = match arguments {
            [fixed @ .., Value { kind: ValueKind::Spread(path), .. }] => (fixed, Some(*path)),
            _ => (arguments, None),
        };
        let branches = self.trees(name.text, fixed);
        Tree::Made {
            kind: self.node_kind(name.text),
            branches,
            rest: spread.and_then(|path| self.spread(path)),
        }
    }

    fn spread(&mut self, path: &Value<'a>) -> Option<Rest> {
        if let ValueKind::Named(name) = path.kind
            && let Some(rest) = self.rest(name)
        {
            return Some(rest);
        }
        self.error(
            path.span,
            "only a name that the pattern gives as `*name...` can be passed on with `...`",
        );
        None
    }

    pub(super) fn rest(&mut self, name: Name) -> Option<Rest> {
        let Meaning::Many(parent, first) = self.scope.meaning(name.text)?.clone() else {
            return None;
        };
        Some(Rest { parent: Box::new(parent), first, site: self.site(name.span) })
    }

    fn named(&mut self, name: Name<'a>, span: Span) -> (Tree, Shape<'a>) {
        match self.scope.meaning(name.text) {
            Some(Meaning::One(tree, shape)) => return (tree.clone(), *shape),
            Some(Meaning::Many(..)) => return (self.element(name, span), Shape::Unknown),
            None => {}
        }
        let error =
            self.sources.error(span, format!("the pattern names no branch `*{}`", name.text));
        self.errors.push(with_suggestion(
            error,
            name.text,
            self.scope.names.iter().map(|known| known.0),
        ));
        (Tree::Node, Shape::Unknown)
    }

    /// `*name` for a `*name...`: its branch of the moment, in the `$( … )` that goes over it.
    fn element(&mut self, name: Name<'a>, span: Span) -> Tree {
        let mut loops = self.scope.loops.iter().flatten();
        if let Some(&(_, local)) = loops.find(|(over, _)| over.text == name.text) {
            return Tree::Element(local);
        }
        let local = self.scope.locals.len();
        match self.scope.loops.last_mut() {
            Some(over @ None) => {
                *over = Some((name, local));
                self.scope.locals.push(Local::Element);
            }
            Some(Some((other, _))) => {
                let first = self.sources.label(other.span, "it already goes over this");
                self.errors.push(
                    self.sources
                        .error(span, "one `$( … )` goes over only one list")
                        .with_label(first),
                );
            }
            None => {
                let note = format!(
                    "write each with `$( *{0} )`, or pass them all on as `*{0}...`",
                    name.text
                );
                self.error_with_note(
                    span,
                    format!("`*{}` stands for any number of branches", name.text),
                    note,
                );
            }
        }
        Tree::Element(local)
    }

    pub(super) fn table(&mut self, name: Name) -> usize {
        self.rules.tables.find(name.text).unwrap_or_else(|| {
            self.undefined("table", name, self.rules.tables.names());
            0
        })
    }
}
