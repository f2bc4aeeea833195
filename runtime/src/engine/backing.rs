//! Backing up, looking ahead and recovering: all that puts the machine back as it was.

use super::arena::Extent;
use super::stack::StackMark;
use super::state::StateMark;
use super::{Machine, Outcome, Stop};
use std::mem::{replace, swap};

pub(super) struct Mark {
    end: usize,
    next: usize,
    commits: usize,
    pub stack: StackMark,
    pub pending_names: StackMark,
    pub state: StateMark,
    arena: Extent,
}

impl Machine<'_, '_> {
    #[inline]
    pub(super) fn mark(&mut self) -> Mark {
        Mark {
            end: self.end,
            next: self.next,
            commits: self.commits,
            stack: self.stack.mark(),
            pending_names: self.pending_names.mark(),
            state: self.state.mark(),
            arena: self.store.arena.extent(),
        }
    }

    #[inline]
    pub(super) fn can_return_to(&self, mark: &Mark) -> bool {
        mark.commits == self.commits && !self.is_halted
    }

    #[inline]
    pub(super) fn keep(&mut self, mark: &Mark) {
        self.stack.keep(mark.stack);
        self.pending_names.keep(mark.pending_names);
        if mark.commits == self.commits {
            self.state.keep();
        }
    }

    fn restore(&mut self, mark: &Mark) {
        self.end = mark.end;
        self.aim(mark.next);
        self.stack.restore(mark.stack);
        self.pending_names.restore(mark.pending_names);
        self.state.restore(mark.state);
        self.store.arena.rewind(mark.arena);
    }

    /// From here on, no alternative that is under way backs up.
    #[inline]
    pub fn commit(&mut self) {
        self.commits += 1;
        self.state.forget_changes();
        self.forget_calls();
    }

    /// `<-`
    #[inline]
    pub fn attempt(&mut self, test: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let mark = self.mark();
        let outcome = test(self);
        if outcome == Ok(true) || !self.can_return_to(&mark) {
            self.keep(&mark);
            return outcome;
        }
        self.restore(&mark);
        self.set_blame_aside();
        Ok(false)
    }

    /// Undoes the effects of `test` if it is false. A syntax error stays one.
    #[inline]
    pub fn tentatively(&mut self, test: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let mark = self.mark();
        let outcome = test(self);
        if outcome == Ok(false) && self.can_return_to(&mark) {
            self.restore(&mark);
        } else {
            self.keep(&mark);
        }
        outcome
    }

    /// Where `test` would stop reading, if it would match. Nothing that it does remains.
    #[inline]
    pub fn measure(
        &mut self,
        test: impl FnOnce(&mut Self) -> Outcome,
    ) -> Result<Option<usize>, Stop> {
        let mark = self.mark();
        let was_looking = replace(&mut self.is_looking, true);
        let end = (test(self) == Ok(true)).then_some(self.end);
        self.is_looking = was_looking;
        if !self.can_return_to(&mark) {
            self.keep(&mark);
            return Err(Stop);
        }
        self.restore(&mark);
        self.set_blame_aside();
        Ok(end)
    }

    /// `&`
    #[inline]
    pub fn ahead(&mut self, test: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        Ok(self.measure(test)?.is_some())
    }

    /// `!`
    #[inline]
    pub fn not_ahead(&mut self, test: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let was_negating = self.negate(true);
        let end = self.measure(test);
        self.negate(was_negating);
        Ok(end?.is_none())
    }

    fn negate(&mut self, is_negating: bool) -> bool {
        if is_negating != self.is_negating {
            swap(&mut self.missed, &mut self.unheeded);
        }
        replace(&mut self.is_negating, is_negating)
    }

    /// The index of the first of the greatest `ends`.
    pub fn longest(ends: &[Option<usize>]) -> Option<usize> {
        let greatest = ends.iter().max()?.as_ref()?;
        ends.iter().position(|end| end.as_ref() == Some(greatest))
    }

    /// `.WITH`: puts `variable` back after `body`, however that ends.
    #[inline]
    pub fn preserving(
        &mut self,
        variable: usize,
        body: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let outer = self.get(variable);
        let outcome = body(self);
        self.set(variable, outer);
        outcome
    }

    /// `.RECOVER`. `error` is the kind of the node that stands for what was dropped.
    #[inline]
    pub fn recover(
        &mut self,
        error: u16,
        body: impl FnOnce(&mut Self) -> Outcome,
        sync_skips: bool,
        sync: &mut dyn FnMut(&mut Self) -> Outcome,
    ) -> Outcome {
        let (start, stack, names) = (self.next, self.stack.mark(), self.pending_names.mark());
        let outcome = body(self);
        if outcome.is_ok() || self.is_halted || self.is_looking {
            self.stack.keep(stack);
            self.pending_names.keep(names);
            return outcome;
        }
        self.stack.restore(stack);
        self.pending_names.restore(names);
        self.resume(sync_skips, sync)?;
        self.push_empty_node(error, start..self.end.max(start));
        Ok(true)
    }

    /// Reports the syntax error, and drops the input from it through the next match of `sync`.
    fn resume(
        &mut self,
        sync_skips: bool,
        sync: &mut dyn FnMut(&mut Self) -> Outcome,
    ) -> Result<(), Stop> {
        self.commit();
        self.has_recovered = true;
        let (last_token, error) = (self.end, self.report_syntax_error());
        let mut at = error;
        loop {
            self.advance(at);
            let was_looking = replace(&mut self.is_looking, true);
            let found = self.attempt(|m| m.dropping(&mut *sync));
            self.is_looking = was_looking;
            if found? {
                break;
            }
            // Trying again inside the same blanks would only skip them again.
            if sync_skips {
                self.aim_past_blanks();
                at = self.next;
            }
            let Some(character) = self.character_at(at) else {
                self.has_dropped_the_rest = true;
                break;
            };
            at += character.len_utf8();
        }
        // If only blanks were passed, no span may take them in.
        if self.end == error && self.rules.skip(self, last_token) == Some(error) {
            self.advance(last_token);
        }
        self.forget_misses();
        Ok(())
    }
}
