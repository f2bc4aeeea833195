//! What tests can do to the tree stack and to the pending names, and how such effects combine.

use super::trees::{Count, Form, Key, LOST, NOTHING, Set, Slot, Trees, UNKNOWN, one};
use crate::ast::Span;

/// The two stacks, as indices of an [`Effect`].
pub const TREES: usize = 0;
pub const NAMES: usize = 1;

/// Past this many items taken or pushed at once, count is lost.
pub const MOST_ITEMS: usize = 64;

#[derive(Clone, Default, PartialEq)]
pub struct Stack {
    /// How many items have gone that were there before.
    pub pops: usize,
    pub slots: Vec<Slot>,
}

/// One thing that can have happened since a scope began.
pub type Effect = [Stack; 2];

/// The test at `span` takes `wanted` items, of which `depth` were there before the scope began.
#[derive(Clone, Copy, PartialEq)]
pub struct Need {
    pub stack: usize,
    pub span: Span,
    pub wanted: usize,
    pub depth: usize,
}

/// A rule, or a part of one, that is worked out once whatever lies beneath it.
#[derive(Clone, Default)]
pub struct Scope {
    /// A rule, and the address of a part of it.
    pub place: (usize, usize),
    pub needs: Vec<Need>,
    pub effects: Vec<Effect>,
}

impl Stack {
    pub fn lost() -> Stack {
        Stack { pops: 0, slots: vec![LOST] }
    }

    pub fn is_lost(&self) -> bool {
        self.slots.first() == Some(&LOST)
    }

    pub fn push(&mut self, slot: Slot) {
        if slot == LOST || self.slots.len() > MOST_ITEMS {
            *self = Stack::lost();
        }
        if slot.count == Count::One || self.slots.last() != Some(&slot) {
            self.slots.push(slot);
        }
    }
}

impl Scope {
    pub fn new(place: (usize, usize)) -> Scope {
        Scope { place, ..Scope::default() }
    }

    /// The source of the item that was this far below the top when the scope began. Such
    /// sources are numbered down from the greatest number, to keep them apart from others.
    fn beneath(&self, stack: usize, depth: usize) -> Key {
        (self.place.0, self.place.1, usize::MAX - (2 * depth + stack))
    }

    /// Notes that `need` is to be met from `stack`.
    pub fn require(&mut self, stack: &Stack, need: Need) {
        let held = stack.slots.iter().filter(|slot| slot.count == Count::One).count();
        if stack.is_lost() || need.depth <= held {
            return;
        }
        let depth = (stack.pops + need.depth - held).min(MOST_ITEMS);
        let is_same = |known: &&mut Need| (known.stack, known.span) == (need.stack, need.span);
        match self.needs.iter_mut().find(is_same) {
            Some(known) => known.depth = known.depth.max(depth),
            None => self.needs.push(Need { depth, ..need }),
        }
    }

    /// Each way to take `count` items: what remains, and the items, the top one first.
    pub fn take(
        &self,
        trees: &mut Trees,
        (effect, which): (&Effect, usize),
        count: usize,
    ) -> Vec<(Effect, Vec<Set>)> {
        let (mut ways, mut pending) = (Vec::new(), vec![(effect.clone(), Vec::new())]);
        while let Some((mut effect, mut items)) = pending.pop() {
            if ways.len() == trees.most_effects || !trees.fuel.burn(2) {
                effect[which] = Stack::lost();
                ways.push((effect, vec![UNKNOWN; count]));
                break;
            }
            if items.len() == count {
                ways.push((effect, items));
                continue;
            }
            match effect[which].slots.last().copied() {
                None => {
                    items.push(trees.add(Form::Source(self.beneath(which, effect[which].pops))));
                    effect[which].pops += 1;
                }
                Some(Slot { set, count: Count::One }) => {
                    effect[which].slots.pop();
                    items.push(set);
                }
                Some(Slot { set, count }) => {
                    if count == Count::Many {
                        let mut without = effect.clone();
                        without[which].slots.pop();
                        pending.push((without, items.clone()));
                    }
                    items.push(set);
                }
            }
            pending.push((effect, items));
        }
        ways
    }

    /// Pushes items that were taken, the top one last. One that goes back where it was when the
    /// scope began counts as never taken.
    pub fn put_back(&self, trees: &Trees, (effect, which): (&mut Effect, usize), items: &[Set]) {
        let stack = &mut effect[which];
        for &item in items.iter().rev() {
            let is_home = stack.slots.is_empty()
                && stack.pops > 0
                && *trees.form(item) == Form::Source(self.beneath(which, stack.pops - 1));
            if is_home { stack.pops -= 1 } else { stack.push(one(item)) }
        }
    }

    /// What can have happened when `inner` has run after one of `before`.
    pub fn run(&mut self, trees: &mut Trees, before: &[Effect], inner: &Scope) -> Vec<Effect> {
        let reach = [TREES, NAMES].map(|which| {
            let needs = inner.needs.iter().filter(|need| need.stack == which);
            needs.map(|need| need.depth).max().unwrap_or(0)
        });
        let mut after = Vec::new();
        for effect in before {
            if !trees.fuel.burn(inner.needs.len() * (1 + self.needs.len() / 16)) {
                break;
            }
            inner.needs.iter().for_each(|&need| self.require(&effect[need.stack], need));
            for (rest, items) in self.take(trees, (effect, TREES), reach[TREES]) {
                for (rest, names) in self.take(trees, (&rest, NAMES), reach[NAMES]) {
                    let taken = [&items[..], &names[..]];
                    for (which, taken) in taken.into_iter().enumerate() {
                        for (depth, &item) in taken.iter().enumerate() {
                            trees.source(inner.beneath(which, depth), None, item);
                        }
                    }
                    for own in &inner.effects {
                        let joined = self.join(trees, rest.clone(), taken, (inner, own));
                        include(trees, &mut after, joined);
                    }
                }
            }
        }
        after
    }

    /// `own`, an effect of `inner`, on top of `rest` and the items `taken` from it.
    fn join(
        &self,
        trees: &mut Trees,
        mut rest: Effect,
        taken: [&[Set]; 2],
        (inner, own): (&Scope, &Effect),
    ) -> Effect {
        for which in [TREES, NAMES] {
            match taken[which].get(own[which].pops..) {
                Some(kept) => self.put_back(trees, (&mut rest, which), kept),
                None => rest[which] = Stack::lost(),
            }
            for &slot in &own[which].slots {
                let mut set = slot.set;
                // An item that only passes through stays the caller's own.
                if let Some((key, is_doubtful)) = passing(trees, set)
                    && let Some(depth) =
                        (0..taken[which].len()).find(|&depth| inner.beneath(which, depth) == key)
                {
                    let item = taken[which][depth];
                    set = if is_doubtful { trees.doubtful(item) } else { item };
                }
                rest[which].push(Slot { set, ..slot });
            }
        }
        rest
    }
}

/// If `set` is an item from beneath some scope: its source, and whether it is now doubtful.
pub fn passing(trees: &Trees, set: Set) -> Option<(Key, bool)> {
    match *trees.form(set) {
        Form::Source(key) if key.2 > usize::MAX / 2 => Some((key, false)),
        Form::Doubtful(inner) => passing(trees, inner).map(|(key, _)| (key, true)),
        _ => None,
    }
}

/// `effect`, with count lost of its trees, and of its names if they are piling up.
pub fn lose(effect: &Effect) -> Effect {
    let names = &effect[NAMES];
    let is_piling_up = names.pops + names.slots.len() > 3;
    [Stack::lost(), if is_piling_up { Stack::lost() } else { names.clone() }]
}

/// Adds `new` to `effects`, and tells whether that changed them. Two effects become one only if
/// they differ in a single item, so that no pairing appears which cannot happen.
pub fn include(trees: &mut Trees, effects: &mut Vec<Effect>, new: Effect) -> bool {
    let size: usize = new[TREES].slots.iter().map(|slot| trees.parts(&slot.set).len()).sum();
    if !trees.fuel.burn((1 + effects.len()) * (1 + size / 4)) {
        return false;
    }
    let mut host = None;
    for (index, known) in effects.iter().enumerate() {
        let Some(differences) = differences(known, &new) else { continue };
        let sets = |&(which, at): &(usize, usize)| (known[which].slots[at], new[which].slots[at]);
        let mut pairs = differences.iter().map(sets);
        if pairs.clone().all(|(known, new)| trees.includes(known.set, new.set)) {
            return false;
        }
        let is_plain = |slot: Slot| slot.count == Count::One && passing(trees, slot.set).is_none();
        if pairs.clone().all(|(known, new)| trees.includes(new.set, known.set))
            || differences.len() == 1 && pairs.all(|(known, new)| is_plain(known) && is_plain(new))
        {
            host.get_or_insert((index, differences));
        }
    }
    if let Some((index, differences)) = host {
        for (which, at) in differences {
            let slot = &mut effects[index][which].slots[at];
            slot.set = trees.union(&[slot.set, new[which].slots[at].set]);
        }
        return true;
    }
    let new = match effects.len() / trees.most_effects {
        0 => new,
        1 => lose(&new),
        _ => [Stack::lost(), Stack::lost()],
    };
    let is_new = !effects.contains(&new);
    effects.extend(is_new.then_some(new));
    is_new
}

/// Where two effects hold different sets, unless they differ in more than that.
fn differences(left: &Effect, right: &Effect) -> Option<Vec<(usize, usize)>> {
    let mut places = Vec::new();
    for (which, (left, right)) in left.iter().zip(right).enumerate() {
        if left.pops != right.pops || left.slots.len() != right.slots.len() {
            return None;
        }
        for (at, (left, right)) in left.slots.iter().zip(&right.slots).enumerate() {
            if left.count != right.count {
                return None;
            }
            places.extend((left.set != right.set).then_some((which, at)));
        }
    }
    Some(places)
}

/// All that any number of rounds can push, if each pushes at most one item and does no more.
pub fn pushed_singly(trees: &mut Trees, round: &[Effect]) -> Option<Set> {
    let mut all = NOTHING;
    for [items, names] in round {
        if *names != Stack::default() || items.pops > 0 || items.slots.len() > 1 || items.is_lost()
        {
            return None;
        }
        all = items.slots.first().map_or(all, |slot| trees.union(&[all, slot.set]));
    }
    Some(all)
}
