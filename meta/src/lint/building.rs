//! Works out the effects of every syntax rule, and with them the nodes that each place can build.
//!
//! Every way through the rules is taken to be possible. A rule is worked out once, whoever calls
//! it, and again whenever more is learnt of one that it calls.

mod code;
mod operators;

use super::effects::*;
use super::parts;
use super::spellings;
use super::trees::*;
use crate::analysis::Analysis;
use crate::ast::*;
use crate::resolve::is_left_recursive;
use code::examined;
use std::collections::HashMap;
use std::mem::replace;

/// A loop or a recursion that keeps giving new effects is followed this far; then count is lost.
const ROUNDS: usize = 6;

/// What the syntax rules do.
pub struct Built<'a> {
    pub trees: Trees<'a>,
    /// Each syntax rule, by its index.
    pub rules: Vec<Scope>,
    /// The tests that take items from beneath their rule, in the order of discovery.
    pub reaching: Vec<Span>,
    /// Each `*`, with trees that it writes; and each test with code, with its node.
    pub uses: Vec<(&'a Test<'a>, Set)>,
    /// There may be nodes besides those in `trees`.
    pub is_partial: bool,
}

/// What a test takes from the stacks: the branches and the name of a node.
struct Site<'a> {
    test: &'a Test<'a>,
    source: Set,
    taken: Vec<Effect>,
}

struct Builder<'b, 'a> {
    analysis: &'b Analysis<'a>,
    lost_at: &'b [Span],
    built: Built<'a>,
    scope: Scope,
    sites: Vec<Site<'a>>,
    site_of: HashMap<Set, usize>,
    leaves: HashMap<&'a str, Set>,
}

fn address(test: &Test) -> usize {
    std::ptr::from_ref(test).addr()
}

/// Count is lost at the tests whose spans are in `lost_at`.
pub fn build<'a>(analysis: &Analysis<'a>, lost_at: &[Span]) -> Built<'a> {
    let mut builder = settled(analysis, lost_at, Trees::new());
    // A wrong count in a recursion multiplies effects. Keeping fewer apart still shows it.
    if !builder.trees().fuel.burn(1) {
        let mut trees = Trees::new();
        trees.most_effects = 6;
        builder = settled(analysis, lost_at, trees);
    }
    builder.finish()
}

fn settled<'b, 'a>(
    analysis: &'b Analysis<'a>,
    lost_at: &'b [Span],
    trees: Trees<'a>,
) -> Builder<'b, 'a> {
    let rules = (0..analysis.rules.syntax.list.len()).map(|rule| Scope::new((rule, 0))).collect();
    let (reaching, uses) = Default::default();
    let built = Built { trees, rules, reaching, uses, is_partial: false };
    let (scope, sites, site_of, leaves) = Default::default();
    let mut builder = Builder { analysis, lost_at, built, scope, sites, site_of, leaves };
    builder.settle();
    builder
}

impl<'a> Builder<'_, 'a> {
    fn trees(&mut self) -> &mut Trees<'a> {
        &mut self.built.trees
    }

    fn settle(&mut self) {
        let (graph, count) = (&self.analysis.facts.graph, self.built.rules.len());
        // When each rule was last worked out, when it last changed, and how often it has grown.
        let (mut worked, mut changed, mut growths) =
            (vec![0; count], vec![0; count], vec![0; count]);
        let (mut now, mut before) = (1, 0);
        while replace(&mut before, now) < now && self.trees().fuel.burn(count) {
            for &rule in graph.order.iter().filter(|&&rule| rule < count) {
                let is_newer = |&callee: &usize| changed.get(callee) >= Some(&worked[rule]);
                if worked[rule] == 0 || graph.calls[rule].iter().any(is_newer) {
                    now += 1;
                    worked[rule] = now;
                    let known = self.built.rules[rule].effects.len();
                    if self.update(rule, growths[rule] > ROUNDS) {
                        changed[rule] = now;
                    }
                    growths[rule] += usize::from(self.built.rules[rule].effects.len() > known);
                }
            }
        }
    }

    /// Works a rule out anew, and tells whether that showed anything new.
    fn update(&mut self, rule: usize, is_overgrown: bool) -> bool {
        self.scope = Scope { effects: Vec::new(), ..self.built.rules[rule].clone() };
        let effects = self.rule(self.analysis.rules.syntax.list[rule]);
        let Built { trees, rules, reaching, .. } = &mut self.built;
        let known = &mut rules[rule];
        reaching.extend(self.scope.needs[known.needs.len()..].iter().map(|need| need.span));
        let mut has_changed = replace(&mut known.needs, self.scope.needs.clone()) != known.needs;
        for effect in effects {
            let length = known.effects.len();
            let mut is_new = include(trees, &mut known.effects, effect);
            if is_overgrown && let [effect] = &known.effects.split_off(length)[..] {
                is_new = include(trees, &mut known.effects, lose(effect));
            }
            has_changed |= is_new;
        }
        has_changed
    }

    fn rule(&mut self, rule: SyntaxRule<'a>) -> Vec<Effect> {
        let (rounds, bases): (Vec<Alternative>, Vec<_>) =
            rule.body.iter().partition(|alternative| is_left_recursive(&rule, alternative));
        let first = self.choice(&bases, self.entering(rule.name.span, vec![Effect::default()]));
        self.close(first, None, &mut |this, before| {
            let mut after = Vec::new();
            for round in &rounds {
                let before = this.doubt_guarded(&rounds, before.to_vec());
                let effects = this.sequence(&round.tests[1..], before);
                this.include_all(&mut after, effects);
            }
            after
        })
    }

    fn finish(mut self) -> Built<'a> {
        let Built { trees, uses, is_partial, .. } = &mut self.built;
        if !trees.fuel.burn(1) {
            // What the rules were found to need is still true; the rest is not complete.
            self.built.rules.iter_mut().for_each(|rule| rule.effects.clear());
            return Built { trees: Trees::new(), is_partial: true, ..self.built };
        }
        for Site { test, source, taken } in self.sites {
            for [Stack { slots: branches, .. }, names] in taken {
                let node = Node { name: "", branches, origin: test.span };
                let Some(names) = names.slots.first() else {
                    let is_write = matches!(test.kind, TestKind::Write);
                    let set = node.branches.first().filter(|_| is_write).map(|slot| slot.set);
                    uses.push((test, set.unwrap_or_else(|| trees.add(Form::Node(node)))));
                    continue;
                };
                for &name in trees.members(names.set).iter() {
                    let mut set = UNKNOWN;
                    if let Form::Name(name) = *trees.form(name) {
                        set = trees.add(Form::Node(Node { name, ..node.clone() }));
                        trees.built.push(set);
                    }
                    *is_partial |= set == UNKNOWN;
                    trees.feed(source, set);
                }
            }
        }
        self.built
    }

    fn include_all(&mut self, effects: &mut Vec<Effect>, new: Vec<Effect>) -> bool {
        let mut has_changed = false;
        for effect in new {
            has_changed |= include(self.trees(), effects, effect);
        }
        has_changed
    }

    /// Works `inside` out by itself, as a scope that begins at `test`. The `turn` tells apart
    /// scopes that begin at the same test.
    fn scoped(
        &mut self,
        (test, turn): (&Test, usize),
        inside: &mut dyn FnMut(&mut Self, Vec<Effect>) -> Vec<Effect>,
    ) -> Scope {
        let inner = Scope::new((self.scope.place.0, address(test) + turn));
        let outer = replace(&mut self.scope, inner);
        self.scope.effects = inside(self, vec![Effect::default()]);
        replace(&mut self.scope, outer)
    }

    fn run(&mut self, before: &[Effect], inner: &Scope) -> Vec<Effect> {
        self.scope.run(&mut self.built.trees, before, inner)
    }

    /// `effects`, and what up to `most` rounds make of them.
    fn close(
        &mut self,
        mut effects: Vec<Effect>,
        most: Option<usize>,
        round: &mut dyn FnMut(&mut Self, &[Effect]) -> Vec<Effect>,
    ) -> Vec<Effect> {
        for rounds in 0..most.unwrap_or(usize::MAX).min(ROUNDS + 1) {
            let mut after = round(self, &effects);
            if rounds == ROUNDS {
                after = after.iter().map(lose).collect();
            }
            if !self.include_all(&mut effects, after) {
                break;
            }
        }
        effects
    }

    fn entering(&self, span: Span, before: Vec<Effect>) -> Vec<Effect> {
        if self.lost_at.contains(&span) { before.iter().map(lose).collect() } else { before }
    }

    fn choice(&mut self, body: &[Alternative<'a>], before: Vec<Effect>) -> Vec<Effect> {
        let (before, mut after) = (self.doubt_guarded(body, before), Vec::new());
        for &Alternative { tests, .. } in body {
            let gathers = |test: &Test| matches!(test.kind, TestKind::Node { count: None, .. });
            let effects = if tests.iter().any(gathers) {
                let inner = self.scoped((&tests[0], 0), &mut |this, at| this.sequence(tests, at));
                self.run(&before, &inner)
            } else {
                self.sequence(tests, before.clone())
            };
            self.include_all(&mut after, effects);
        }
        after
    }

    fn sequence(&mut self, tests: &'a [Test<'a>], mut effects: Vec<Effect>) -> Vec<Effect> {
        for (index, test) in tests.iter().enumerate() {
            effects = self.test(test, effects);
            // A look-ahead may allow only some of a token's texts.
            if matches!(test.kind, TestKind::Recognise(_) | TestKind::Class(_))
                && matches!(tests[..index], [.., Test { kind: TestKind::Ahead(_), .. }])
            {
                effects = self.doubt(effects, &[1]);
            }
        }
        effects
    }

    fn test(&mut self, test: &'a Test<'a>, before: Vec<Effect>) -> Vec<Effect> {
        if before.is_empty() || parts::is_refusal(test) || !self.trees().fuel.burn(before.len()) {
            return Vec::new();
        }
        let before = self.entering(test.span, before);
        match test.kind {
            TestKind::Text { pushes: true, .. } | TestKind::Recognise(_) | TestKind::Class(_) => {
                let leaf = self.leaf(test);
                self.push(test, (TREES, leaf), before)
            }
            TestKind::Pending(name) => {
                let name = self.trees().add(Form::Name(name.text));
                self.push(test, (NAMES, name), before)
            }
            TestKind::Call(name, _) => match self.analysis.rules.syntax.find(name.text) {
                Some(rule) => self.call(test, rule, &before),
                None => before.iter().map(lose).collect(),
            },
            TestKind::Group(body)
            | TestKind::Keep(body)
            | TestKind::Tight(body)
            | TestKind::Recover { body, .. } => self.choice(body, before),
            TestKind::With(_, body) => {
                let before = self.consult(test, before);
                self.choice(body, before)
            }
            TestKind::Optional(body) => {
                let mut after = self.doubt_guarded(body, before);
                let taken = self.choice(body, after.clone());
                self.include_all(&mut after, taken);
                after
            }
            TestKind::Repeat { min, max, test: inner, .. } => {
                let round = self.scoped((test, 1), &mut |this, at| this.test(inner, at));
                self.repeat(&round, (min, max), before)
            }
            TestKind::Explained(inner, _) => self.test(inner, before),
            TestKind::Ahead(inner) | TestKind::NotAhead(inner) => {
                self.test(inner, before.clone());
                self.doubt(before, &parts::guard(test).map(examined).unwrap_or_default())
            }
            TestKind::Drop(inner) => {
                let mut inner = self.scoped((test, 1), &mut |this, at| this.test(inner, at));
                inner.effects.iter_mut().for_each(|effect| _ = own_items(&mut effect[TREES]));
                self.run(&before, &inner)
            }
            TestKind::Node { name, count } => self.node(test, name, count, &before),
            TestKind::Write => {
                let ways = self.take(test, (TREES, 1), &before);
                ways.iter().for_each(|way| _ = self.note(test, vec![one(way.1[0])], None));
                ways.into_iter().map(|way| way.0).collect()
            }
            TestKind::Push(_)
            | TestKind::Same(_)
            | TestKind::Arithmetic(_)
            | TestKind::Check(_) => {
                let after = self.consult(test, before);
                self.doubt(after, &examined(test))
            }
            TestKind::Operators { operand, levels } => {
                let table = self.scoped((test, 1), &mut |this, _| this.operators(operand, levels));
                self.run(&before, &table)
            }
            _ => before,
        }
    }

    fn source(&mut self, test: &Test, number: usize, part: Set) -> Set {
        let key = (self.scope.place.0, address(test), number);
        self.trees().source(key, Some(test.span), part)
    }

    fn push(
        &mut self,
        test: &Test,
        (which, set): (usize, Set),
        mut to: Vec<Effect>,
    ) -> Vec<Effect> {
        let slot = one(self.source(test, 0, set));
        to.iter_mut().for_each(|effect| effect[which].push(slot));
        to
    }

    fn leaf(&mut self, test: &Test<'a>) -> Set {
        let key = self.analysis.sources.text(test.span);
        let trees = &mut self.built.trees;
        *self.leaves.entry(key).or_insert_with(|| spellings::leaves(self.analysis, test, trees))
    }

    /// A single result gets a source at the call, so that what a caller holds stays the same
    /// however much more is learnt of the rule.
    fn call(&mut self, test: &Test, rule: usize, before: &[Effect]) -> Vec<Effect> {
        let mut callee = self.built.rules[rule].clone();
        for (number, [items, _]) in callee.effects.iter_mut().enumerate() {
            if let [Slot { set, count: Count::One }] = &mut items.slots[..]
                && passing(&self.built.trees, *set).is_none()
            {
                *set = self.source(test, number, *set);
            }
        }
        self.run(before, &callee)
    }

    fn repeat(
        &mut self,
        round: &Scope,
        (min, max): (usize, Option<usize>),
        mut effects: Vec<Effect>,
    ) -> Vec<Effect> {
        for _ in 0..min.min(MOST_ITEMS + 2) {
            effects = self.run(&effects, round);
        }
        let Some(set) = pushed_singly(self.trees(), &round.effects).filter(|_| max.is_none())
        else {
            let most = max.map(|max| max.saturating_sub(min));
            return self.close(effects, most, &mut |this, before| this.run(before, round));
        };
        for effect in effects.iter_mut().filter(|_| set != NOTHING) {
            effect[TREES].push(Slot { set, count: Count::Many });
        }
        self.run(&effects, round);
        effects
    }

    /// Each way in which `test` can take `count` items from one of the stacks.
    fn take(
        &mut self,
        test: &Test,
        (which, count): (usize, usize),
        before: &[Effect],
    ) -> Vec<(Effect, Vec<Set>)> {
        let need = Need { stack: which, span: test.span, wanted: count, depth: count };
        let mut ways = Vec::new();
        for effect in before {
            self.scope.require(&effect[which], need);
            let effect = if count > MOST_ITEMS { &lose(effect) } else { effect };
            let count = count.min(MOST_ITEMS + 1);
            ways.extend(self.scope.take(&mut self.built.trees, (effect, which), count));
        }
        ways
    }

    /// Notes what `test` takes, and gives the source of the nodes that it builds.
    fn note(&mut self, test: &'a Test<'a>, branches: Vec<Slot>, name: Option<Set>) -> Set {
        let source = self.source(test, usize::from(name.is_none()), NOTHING);
        let index = *self.site_of.entry(source).or_insert(self.sites.len());
        if index == self.sites.len() {
            self.sites.push(Site { test, source, taken: Vec::new() });
        }
        let taken = [branches, name.into_iter().map(one).collect()];
        let taken = taken.map(|slots| Stack { pops: 0, slots });
        include(&mut self.built.trees, &mut self.sites[index].taken, taken);
        source
    }

    fn node(
        &mut self,
        test: &'a Test<'a>,
        name: Option<Name<'a>>,
        count: Option<usize>,
        before: &[Effect],
    ) -> Vec<Effect> {
        let is_lost = self.lost_at.contains(&test.span) || count > Some(MOST_ITEMS);
        let mut after = Vec::new();
        for (mut named, names) in self.take(test, (NAMES, usize::from(name.is_none())), before) {
            let name = name.map(|name| self.trees().add(Form::Name(name.text)));
            let name = name.or(names.first().copied());
            if is_lost {
                named[NAMES].pops = 0;
            }
            let ways = self.take(test, (TREES, count.unwrap_or(0)), &[named]);
            for (mut effect, items) in ways {
                let branches = match count {
                    _ if is_lost => vec![LOST],
                    Some(_) => items.into_iter().rev().map(one).collect(),
                    None => own_items(&mut effect[TREES]),
                };
                effect[TREES].push(one(self.note(test, branches, name)));
                include(self.trees(), &mut after, effect);
            }
        }
        after
    }
}

/// Takes off what stands higher than the stack did when its scope began.
fn own_items(stack: &mut Stack) -> Vec<Slot> {
    let kept = stack.pops.min(stack.slots.len());
    if stack.slots[..kept].iter().all(|slot| slot.count == Count::One) {
        return stack.slots.split_off(kept);
    }
    *stack = Stack::lost();
    vec![LOST]
}
