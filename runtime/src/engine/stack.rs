//! A stack that can be put back as it was, popped items included.

use std::ops::Deref;

pub(crate) struct Stack<T> {
    items: Vec<T>,
    /// Items below this height are as the innermost mark saw them.
    guard: usize,
    /// What has been popped from under the open marks, the highest item first.
    trail: Vec<T>,
}

#[derive(Clone, Copy)]
pub(crate) struct StackMark {
    pub height: usize,
    outer_guard: usize,
    trail: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { items: Vec::new(), guard: 0, trail: Vec::new() }
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Copy> Stack<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let top = *self.items.last()?;
        self.truncate(self.items.len() - 1);
        Some(top)
    }

    #[inline(always)]
    pub fn truncate(&mut self, height: usize) {
        self.touch(height);
        self.items.truncate(height);
    }

    /// Notes that the items from `height` up have been looked at, or are about to go.
    #[inline(always)]
    pub fn touch(&mut self, height: usize) {
        if height < self.guard {
            self.lower_guard(height);
        }
    }

    #[inline(never)]
    fn lower_guard(&mut self, height: usize) {
        self.trail.extend(self.items[height..self.guard].iter().rev());
        self.guard = height;
    }

    /// Every mark must be closed by `restore` or `keep`, the innermost first.
    #[inline]
    pub fn mark(&mut self) -> StackMark {
        let height = self.items.len();
        let outer_guard = std::mem::replace(&mut self.guard, height);
        StackMark { height, outer_guard, trail: self.trail.len() }
    }

    /// Whether anything that was there at `mark` has been touched since.
    pub fn reached_below(&self, mark: StackMark) -> bool {
        self.guard < mark.height
    }

    #[inline]
    pub fn restore(&mut self, mark: StackMark) {
        self.items.truncate(self.guard);
        while self.trail.len() > mark.trail {
            self.items.extend(self.trail.pop());
        }
        self.guard = mark.outer_guard;
    }

    #[inline]
    pub fn keep(&mut self, mark: StackMark) {
        if self.trail.len() > mark.trail {
            let outer_needs = mark.outer_guard.saturating_sub(self.guard);
            self.trail.drain(mark.trail..self.trail.len() - outer_needs);
        }
        self.guard = self.guard.min(mark.outer_guard);
    }

    /// All that is on the stack or could come back to it.
    pub fn reachable(&self) -> impl Iterator<Item = T> {
        self.items.iter().chain(&self.trail).copied()
    }
}
