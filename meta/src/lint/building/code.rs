//! Code in a syntax rule: what it pushes, and what it may have found out about the stack.

use super::Builder;
use crate::ast::*;
use crate::lint::effects::{Effect, MOST_ITEMS, TREES, include};
use crate::lint::parts::{self, Part};
use crate::lint::spellings;
use crate::lint::trees::{Form, Node, Set, UNKNOWN, one};

impl<'a> Builder<'_, 'a> {
    /// A test with code, which sees the top of the stack as the branches of its node.
    pub(super) fn consult(&mut self, test: &'a Test<'a>, before: Vec<Effect>) -> Vec<Effect> {
        let reach = match test.kind {
            TestKind::Same(depth) => depth.value,
            _ => depths(parts::paths(Part::of_test(test))).into_iter().max().unwrap_or(0),
        };
        let mut after = Vec::new();
        for (mut effect, items) in self.take(test, (TREES, reach), &before) {
            self.note(test, items.iter().copied().map(one).collect(), None);
            self.scope.put_back(&self.built.trees, (&mut effect, TREES), &items);
            if let TestKind::Push(value) = &test.kind {
                let pushed = self.value(value, &items);
                let is_copy = matches!(value.kind, ValueKind::Numbered(_));
                effect[TREES].push(one(if is_copy {
                    pushed
                } else {
                    self.source(test, 0, pushed)
                }));
            }
            include(self.trees(), &mut after, effect);
        }
        after
    }

    /// What `+value` pushes. `items` is the top of the stack.
    fn value(&mut self, value: &'a Value<'a>, items: &[Set]) -> Set {
        match value.kind {
            ValueKind::Numbered(number) => {
                items.get(number.value.wrapping_sub(1)).copied().unwrap_or(UNKNOWN)
            }
            ValueKind::Call(name, arguments) => {
                let branches =
                    arguments.iter().map(|value| one(self.value(value, items))).collect();
                let key = (self.scope.place.0, std::ptr::from_ref(value).addr(), 2);
                let node = Node { name: name.text, branches, origin: value.span };
                let node = self.trees().add(Form::Node(node));
                self.trees().source(key, None, node)
            }
            _ => spellings::made(value, self.trees()),
        }
    }

    /// Which alternative is taken may depend on the items that their guards examine.
    pub(super) fn doubt_guarded(
        &mut self,
        body: &[Alternative<'a>],
        effects: Vec<Effect>,
    ) -> Vec<Effect> {
        let depths: Vec<_> = body.iter().flat_map(parts::guards).flat_map(examined).collect();
        self.doubt(effects, &depths)
    }

    /// Makes doubtful the items that are this far down the stack, counted from 1.
    pub(super) fn doubt(&mut self, before: Vec<Effect>, depths: &[usize]) -> Vec<Effect> {
        let Some(&reach) = depths.iter().max().filter(|&&reach| reach <= MOST_ITEMS) else {
            return before;
        };
        let (trees, mut after) = (&mut self.built.trees, Vec::new());
        for effect in &before {
            for (mut effect, mut items) in self.scope.take(trees, (effect, TREES), reach) {
                depths.iter().for_each(|depth| items[depth - 1] = trees.doubtful(items[depth - 1]));
                self.scope.put_back(trees, (&mut effect, TREES), &items);
                include(trees, &mut after, effect);
            }
        }
        after
    }
}

/// How far down the stack, from 1, the items are at which these paths begin.
fn depths(paths: Vec<&Value>) -> Vec<usize> {
    let depth = |path| match parts::root(path).kind {
        ValueKind::Numbered(number) if number.value > 0 => Some(number.value),
        _ => None,
    };
    paths.into_iter().filter_map(depth).collect()
}

/// The depths of the items whose shape can decide whether `test` passes.
pub fn examined<'a>(test: &'a Test<'a>) -> Vec<usize> {
    match test.kind {
        TestKind::Check(output) => depths(parts::paths(vec![Part::Output(output)])),
        TestKind::Arithmetic(statements) => depths(parts::measured_paths(statements)),
        _ => Vec::new(),
    }
}
