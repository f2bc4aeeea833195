//! Remembers calls of the rules that backing up could otherwise repeat exponentially often.
//!
//! It is invisible. A call is kept only if it touched nothing that was on the stacks before it,
//! and is replayed, with its effects, only where the state that it can read is the same.

use super::backing::Mark;
use super::explain::Blame;
use super::state::Replay;
use super::{Item, Machine, Outcome};
use std::collections::HashMap;

/// A call that is less work than this is cheaper to run again than to keep.
const WORTH_KEEPING: usize = 8;

/// Which rule is called, and how.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Memo {
    pub rule: usize,
    /// The loosest level that an operator table may take.
    pub floor: usize,
    pub uses_state: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    memo: Memo,
    at: usize,
    is_negating: bool,
    is_looking: bool,
    globals: Vec<i64>,
    version: u64,
}

struct Entry {
    outcome: Outcome,
    end: usize,
    next: usize,
    blame: Blame,
    pushed: Vec<Item>,
    named: Vec<u16>,
    effects: Replay,
}

#[derive(Default)]
pub(super) struct Memory {
    entries: HashMap<Key, Entry>,
    /// No entry begins at or after this offset.
    frontier: usize,
    /// Counts calls and what they leave, to tell how costly it would be to run one again.
    pub work: usize,
}

impl Memory {
    /// Whether to keep a call that leaves `size` items and changes. Keeping every call of a rule
    /// that recurses down a list, and pushes as it goes, would take quadratic time and memory.
    pub fn is_worth_keeping(&mut self, work_before: usize, size: usize) -> bool {
        let is_worth_it = self.work - work_before > WORTH_KEEPING + 2 * size;
        let replayed = work_before + 1 + size;
        self.work = if is_worth_it { replayed } else { self.work.max(replayed) };
        is_worth_it
    }
}

impl Machine<'_, '_> {
    #[inline]
    pub(super) fn forget_calls(&mut self) {
        if self.memory.frontier > 0 {
            self.memory = Memory { work: self.memory.work, ..Memory::default() };
            self.store.arena.remembered = Default::default();
        }
        self.state.forget_versions();
    }

    #[inline]
    pub fn remembering(&mut self, memo: Memo, rule: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let (at, work_before) = (self.end, self.memory.work);
        self.memory.work += 1;
        self.state.is_remembered |= memo.uses_state;
        if at < self.memory.frontier {
            if let Some(outcome) = self.replay(memo) {
                return outcome;
            }
        } else if !self.state.can_back_up() {
            self.forget_calls();
        }
        let mark = self.state.can_back_up().then(|| self.mark());
        let outcome = rule(self);
        if let Some(mark) = mark {
            if let Some(size) = self.size_since(&mark)
                && self.memory.is_worth_keeping(work_before, size)
            {
                self.remember(memo, at, &mark, outcome);
            }
            self.keep(&mark);
        }
        outcome
    }

    fn key(&self, memo: Memo, at: usize) -> Key {
        let (globals, version) = match memo.uses_state {
            true => (self.state.globals.clone(), self.state.version),
            false => (Vec::new(), 0),
        };
        Key {
            memo,
            at,
            is_negating: self.is_negating,
            is_looking: self.is_looking,
            globals,
            version,
        }
    }

    /// How many items, names and changes a call has left, if it can be replayed.
    #[inline]
    fn size_since(&self, mark: &Mark) -> Option<usize> {
        let is_whole = self.can_return_to(mark)
            && !self.stack.reached_below(mark.stack)
            && !self.pending_names.reached_below(mark.pending_names);
        is_whole.then(|| {
            (self.stack.len() - mark.stack.height)
                + (self.pending_names.len() - mark.pending_names.height)
                + self.state.changes_since(mark.state)
        })
    }

    #[inline(never)]
    fn remember(&mut self, memo: Memo, at: usize, mark: &Mark, outcome: Outcome) {
        let effects = self.state.rewind(mark.state);
        let key = self.key(memo, at);
        self.state.replay(&effects);
        let entry = Entry {
            outcome,
            end: self.end,
            next: self.next,
            blame: self.blame,
            pushed: self.stack[mark.stack.height..].to_vec(),
            named: self.pending_names[mark.pending_names.height..].to_vec(),
            effects,
        };
        self.store.arena.remembered = self.store.arena.extent();
        self.memory.frontier = self.memory.frontier.max(at + 1);
        self.memory.entries.insert(key, entry);
    }

    #[inline(never)]
    fn replay(&mut self, memo: Memo) -> Option<Outcome> {
        let entry = self.memory.entries.get(&self.key(memo, self.end))?;
        entry.pushed.iter().for_each(|&item| self.stack.push(item));
        entry.named.iter().for_each(|&name| self.pending_names.push(name));
        self.state.replay(&entry.effects);
        self.memory.work += entry.pushed.len() + entry.named.len() + entry.effects.size();
        let (outcome, next) = (entry.outcome, entry.next);
        (self.end, self.blame) = (entry.end, entry.blame);
        self.aim(next);
        Some(outcome)
    }
}
