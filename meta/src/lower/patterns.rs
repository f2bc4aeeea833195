//! Patterns become conditions, and give the output its names, its labels, and what it may take
//! for granted about the shape of its node.

use super::Lowerer;
use crate::ast::{self, Name, Number, Pattern, PatternKind, Span, ValueKind};
use crate::plan::*;
use treemeta_runtime::engine::kinds;

/// Each condition holds its whole path, so the size of a pattern is quadratic in its depth.
const MAX_PATTERN_DEPTH: usize = 1_000;

/// What a pattern has shown of a tree.
#[derive(Clone, Copy, Default)]
pub enum Shape<'a> {
    #[default]
    Unknown,
    Leaf,
    Node(&'a [Pattern<'a>]),
    /// The node of a symbol rule: one leaf.
    Symbol,
    /// The top of the tree stack, of which a syntax rule takes as much as it names.
    Stack,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    One(Tree, Shape<'a>),
    /// `*name...`: the branches of a tree from an index on.
    Many(Tree, usize),
}

/// What the output of one clause can refer to.
#[derive(Default)]
pub struct Scope<'a> {
    pub shape: Shape<'a>,
    pub names: Vec<(&'a str, Meaning<'a>)>,
    pub locals: Vec<Local>,
    /// The number and the local of each label.
    labels: Vec<(usize, usize)>,
    /// How many items of the stack are named.
    pub reach: usize,
    /// The `*name...` that each enclosing `$( … )` has found to go over, and its local.
    pub loops: Vec<Option<(Name<'a>, usize)>>,
    /// Arguments have been made that can be given back.
    pub has_scratch: bool,
}

impl<'a> Scope<'a> {
    pub fn new(shape: Shape<'a>) -> Scope<'a> {
        Scope { shape, ..Scope::default() }
    }

    pub fn label(&mut self, number: usize) -> usize {
        self.find_label(number).unwrap_or_else(|| self.add_label(number, None))
    }

    fn find_label(&self, number: usize) -> Option<usize> {
        self.labels.iter().find(|label| label.0 == number).map(|label| label.1)
    }

    fn add_label(&mut self, number: usize, passed: Option<Tree>) -> usize {
        self.labels.push((number, self.locals.len()));
        self.locals.push(Local::Label(passed));
        self.locals.len() - 1
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning<'a>> {
        self.names.iter().find(|known| known.0 == name).map(|known| &known.1)
    }
}

/// The patterns of single branches, and whether `...` follows them.
pub fn fixed<'a>(patterns: &'a [Pattern<'a>]) -> (&'a [Pattern<'a>], bool) {
    match patterns {
        [fixed @ .., Pattern { kind: PatternKind::Remaining(_), .. }] => (fixed, true),
        _ => (patterns, false),
    }
}

pub fn shape_of<'a>(pattern: &Pattern<'a>) -> Shape<'a> {
    match pattern.kind {
        PatternKind::Node(_, patterns) => Shape::Node(patterns),
        PatternKind::Text(_) | PatternKind::Leaf(_) | PatternKind::Label(_) => Shape::Leaf,
        PatternKind::Named(_, Some(pattern)) => shape_of(pattern),
        _ => Shape::Unknown,
    }
}

/// Comparisons go last, when the shapes on both of their sides are known to be right.
#[derive(Default)]
struct Conditions {
    shapes: Vec<Condition>,
    comparisons: Vec<Condition>,
    /// How many nodes enclose the pattern that is being lowered.
    depth: usize,
}

impl<'a> Lowerer<'_, 'a> {
    /// Opens the scope of a clause, and gives its conditions.
    pub(super) fn patterns(&mut self, patterns: &'a [Pattern<'a>]) -> Vec<Condition> {
        self.scope = Scope::new(Shape::Node(patterns));
        let mut conditions = Conditions::default();
        self.branches(&Tree::Node, patterns, &mut conditions);
        [conditions.shapes, conditions.comparisons].concat()
    }

    fn branches(&mut self, node: &Tree, patterns: &'a [Pattern<'a>], conditions: &mut Conditions) {
        let (fixed, or_more) = fixed(patterns);
        if !(or_more && fixed.is_empty()) {
            conditions.shapes.push(Condition::Count {
                tree: node.clone(),
                count: fixed.len(),
                or_more,
            });
        }
        for (index, pattern) in fixed.iter().enumerate() {
            self.pattern(node.clone().branch(index), pattern, conditions);
        }
        if let Some(&Pattern { kind: PatternKind::Remaining(Some(name)), .. }) = patterns.last() {
            self.name_branch(name, Meaning::Many(node.clone(), fixed.len()), conditions);
        }
    }

    fn pattern(&mut self, tree: Tree, pattern: &'a Pattern<'a>, conditions: &mut Conditions) {
        match pattern.kind {
            PatternKind::Anything => {}
            PatternKind::Node(name, _) if conditions.depth == MAX_PATTERN_DEPTH => {
                let message =
                    format!("a pattern nests past the depth limit of {MAX_PATTERN_DEPTH}");
                self.error(name.span, message);
            }
            PatternKind::Node(name, patterns) => {
                conditions.shapes.push(Condition::Kind(tree.clone(), self.node_kind(name.text)));
                conditions.depth += 1;
                self.branches(&tree, patterns, conditions);
                conditions.depth -= 1;
            }
            PatternKind::Text(text) => {
                conditions.shapes.push(Condition::Text(tree, text.value.to_owned()))
            }
            PatternKind::Leaf(name) => {
                conditions.shapes.extend(self.leaf_kind(name).map(|kind| match kind {
                    kinds::CHR | kinds::LET | kinds::DIG => Condition::Character(tree, kind),
                    _ => Condition::Kind(tree, kind),
                }))
            }
            PatternKind::Equal(path) => {
                let indices = self.indices(&path);
                let other = indices.iter().fold(Tree::Node, |tree, &index| tree.branch(index));
                if self.tree(&path) != other {
                    conditions.comparisons.push(Condition::Leads(indices));
                }
                conditions.comparisons.push(Condition::Equal(tree, other));
            }
            PatternKind::Label(number) => {
                conditions.shapes.push(Condition::Kind(tree.clone(), kinds::LABEL));
                match self.scope.find_label(number.value).map(|local| &self.scope.locals[local]) {
                    Some(Local::Label(Some(first))) => {
                        conditions.comparisons.push(Condition::Equal(tree, first.clone()))
                    }
                    _ => _ = self.scope.add_label(number.value, Some(tree)),
                }
            }
            PatternKind::Named(name, item) => {
                self.name_branch(name, Meaning::One(tree.clone(), shape_of(pattern)), conditions);
                item.into_iter().for_each(|item| self.pattern(tree.clone(), item, conditions));
            }
            PatternKind::Remaining(_) => {
                self.error(pattern.span, "the remaining branches must come last in their brackets")
            }
        }
    }

    fn name_branch(&mut self, name: Name<'a>, meaning: Meaning<'a>, conditions: &mut Conditions) {
        match (self.scope.meaning(name.text), meaning) {
            (None, meaning) => self.scope.names.push((name.text, meaning)),
            (Some(Meaning::One(first, _)), Meaning::One(tree, _)) => {
                conditions.comparisons.push(Condition::Equal(tree, first.clone()));
            }
            _ => self.error(name.span, format!("`*{}...` must have a name of its own", name.text)),
        }
    }

    fn indices(&mut self, path: &ast::Value) -> Vec<usize> {
        match path.kind {
            ValueKind::Branch(parent, number) => {
                [self.indices(parent), vec![self.position(number)]].concat()
            }
            ValueKind::Numbered(number) => vec![self.position(number)],
            _ => Vec::new(),
        }
    }

    /// The index, from 0, of the branch that the grammar counts from 1.
    pub(super) fn position(&mut self, number: Number) -> usize {
        if number.value == 0 {
            self.error(number.span, "branches count from 1");
        } else if number.value > u32::MAX as usize {
            self.error(number.span, "no node has this many branches");
        }
        number.value.clamp(1, u32::MAX as usize) - 1
    }

    /// A branch of `tree`, which is checked here if the pattern allows, and at run time if not.
    pub(super) fn step(
        &mut self,
        (tree, shape): (Tree, Shape<'a>),
        number: Number,
        span: Span,
    ) -> (Tree, Shape<'a>) {
        let index = self.position(number);
        let count = match shape {
            Shape::Stack => {
                self.scope.reach = self.scope.reach.max(index + 1);
                return (tree.branch(index), Shape::Unknown);
            }
            Shape::Symbol if index == 0 => return (tree.branch(0), Shape::Leaf),
            Shape::Symbol => Some(1),
            Shape::Leaf => Some(0),
            Shape::Unknown => None,
            Shape::Node(patterns) => match fixed(patterns) {
                (fixed, _) if index < fixed.len() => {
                    return (tree.branch(index), shape_of(&fixed[index]));
                }
                (fixed, or_more) => (!or_more).then_some(fixed.len()),
            },
        };
        if let Some(count) = count {
            let has = match (shape, count) {
                (Shape::Leaf, _) => "has a leaf there".to_owned(),
                (_, 0) => "has no branches".to_owned(),
                (_, 1) => "has only one branch".to_owned(),
                _ => format!("has only {count} branches"),
            };
            self.error(
                span,
                format!("there is no `{}`: the pattern {has}", self.sources.text(span)),
            );
        }
        (Tree::Path { tree: Box::new(tree), index, site: self.site(span) }, Shape::Unknown)
    }
}
