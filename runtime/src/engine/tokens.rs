//! Tests that read the input. Each looks at `next`, and on a miss notes where it was tried.
//!
//! In most grammars every test skips blanks, so `next` is moved past them once after each token.
//! A grammar that also reads characters as they stand takes aim before each test instead.

use super::machine::END;
use super::{Item, Machine, Outcome, Stop};
use std::ops::Range;

impl Machine<'_, '_> {
    /// The byte that the next test will see.
    #[inline(always)]
    pub fn byte(&self) -> u8 {
        self.byte
    }

    /// Where the next test will look.
    #[inline(always)]
    pub fn place(&self) -> usize {
        self.next
    }

    /// Where the last token ended.
    #[inline(always)]
    pub fn progress(&self) -> usize {
        self.end
    }

    #[inline(always)]
    pub fn byte_at(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(END)
    }

    #[inline(always)]
    pub(super) fn aim(&mut self, at: usize) {
        self.next = at;
        self.byte = self.byte_at(at);
    }

    /// Takes the input up to `end` as read.
    #[inline(always)]
    pub(super) fn advance(&mut self, end: usize) {
        self.end = end;
        self.aim(end);
        if self.skips_at_once[usize::from(self.byte)] {
            // One space is the commonest gap, and needs no call.
            if self.byte == self.space {
                self.aim(end + 1);
            }
            if self.skips_at_once[usize::from(self.byte)] {
                self.skip_from(self.next);
            }
        }
    }

    #[inline(never)]
    fn skip_from(&mut self, at: usize) {
        let next = self.rules.skip(self, at).unwrap_or(at);
        self.aim(next);
    }

    #[inline(always)]
    pub fn aim_here(&mut self) -> bool {
        self.aim(self.end);
        true
    }

    #[inline]
    pub fn aim_past_blanks(&mut self) -> bool {
        if self.skipped.start == self.end {
            self.aim(self.skipped.end);
        } else {
            self.aim(self.end);
            if self.starts_blank[usize::from(self.byte)] {
                if self.is_inside(&self.skipped) {
                    self.aim(self.skipped.end);
                } else {
                    self.skip_from(self.end);
                }
                self.skipped = self.end..self.next;
            }
        }
        true
    }

    /// Whether skipping would end where it did for `blanks`. A grammar that reads a long run of
    /// them one by one, and tries other tests at each, would otherwise take quadratic time.
    #[inline]
    fn is_inside(&self, blanks: &Range<usize>) -> bool {
        let is_plain = |&byte: &u8| self.is_plain_blank[usize::from(byte)];
        blanks.contains(&self.end) && self.bytes[blanks.start..self.end].iter().all(is_plain)
    }

    /// Skips with scan rule number `rule`, as `@n` does when n is a blank.
    #[inline]
    pub fn aim_past(
        &mut self,
        rule: usize,
        skip: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> bool {
        let next = match self.spared.0 == rule && self.is_inside(&self.spared.1) {
            true => self.spared.1.end,
            false => skip(self, self.end).unwrap_or(self.end),
        };
        self.spared = (rule, self.end..next);
        self.aim(next);
        true
    }

    /// Notes that the terminals of `miss` were wanted here. Always false.
    #[inline(always)]
    pub fn miss(&mut self, miss: usize) -> bool {
        if let Some(furthest) = self.missed.get_mut(miss) {
            *furthest = (*furthest).max(self.next as u32 + 1);
        }
        false
    }

    #[inline(always)]
    fn sees_text(&self, text: &str) -> bool {
        match text.as_bytes() {
            [] => true,
            [only] => self.byte == *only,
            [first, ..] => self.byte == *first && self.scan_text(self.next, text).is_some(),
        }
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str, miss: usize) -> bool {
        if !self.sees_text(text) {
            return self.miss(miss);
        }
        self.advance(self.next + text.len());
        true
    }

    #[inline(always)]
    pub fn word(&mut self, text: &str, miss: usize) -> bool {
        if !self.sees_text(text) || self.scan_word_end(self.next + text.len()).is_none() {
            return self.miss(miss);
        }
        self.advance(self.next + text.len());
        true
    }

    /// Whether `scan` would match here. It reads nothing and notes no miss.
    #[inline(always)]
    pub fn sees(&mut self, scan: impl FnOnce(&mut Self, usize) -> Option<usize>) -> bool {
        scan(self, self.next).is_some()
    }

    #[inline(always)]
    pub fn token(
        &mut self,
        miss: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> bool {
        let Some(end) = scan(self, self.next) else { return self.miss(miss) };
        self.advance(end);
        true
    }

    /// Pushes all that `scan` reads.
    #[inline(always)]
    pub fn leaf(
        &mut self,
        kind: u16,
        miss: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> bool {
        let start = self.next;
        let Some(end) = scan(self, start) else { return self.miss(miss) };
        let leaf = self.store.arena.leaf(kind, start..end, start..end);
        self.accept(leaf, end)
    }

    /// Pushes the one part that `scan` keeps.
    #[inline(always)]
    pub fn kept_leaf(
        &mut self,
        kind: u16,
        miss: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> bool {
        let start = self.next;
        let Some(end) = scan(self, start) else { return self.miss(miss) };
        let leaf = self.store.arena.leaf(kind, self.kept.clone(), start..end);
        self.accept(leaf, end)
    }

    /// Pushes the pieces that `scan` gathers, joined.
    #[inline]
    pub fn joined_leaf(
        &mut self,
        kind: u16,
        miss: usize,
        scan: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> bool {
        let start = self.next;
        self.pieces.clear();
        let Some(end) = scan(self, start) else { return self.miss(miss) };
        let leaf = self.join_pieces(kind, start..end);
        self.accept(leaf, end)
    }

    #[inline(always)]
    fn accept(&mut self, leaf: Item, end: usize) -> bool {
        self.stack.push(leaf);
        self.advance(end);
        true
    }

    /// `min$max test`. Its first round chooses.
    #[inline]
    pub fn counted(
        &mut self,
        min: usize,
        max: usize,
        mut test: impl FnMut(&mut Self) -> Outcome,
    ) -> Outcome {
        for rounds in 0..max {
            let before = self.end;
            if !test(self)? {
                return if rounds == 0 || rounds >= min {
                    Ok(rounds >= min)
                } else {
                    Err(self.reject())
                };
            }
            if self.end == before {
                break;
            }
        }
        Ok(true)
    }

    /// `.WHILE`. Each round but the last leaves less input, or the same and a shorter stack.
    #[inline]
    pub fn while_advancing(&mut self, mut test: impl FnMut(&mut Self) -> Outcome) -> Outcome {
        loop {
            let (end, height) = (self.end, self.stack.len());
            if !test(self)? || self.end == end && self.stack.len() >= height {
                return Ok(true);
            }
        }
    }

    /// `.EOF`. It reads no token, so no span reaches into the blanks before it.
    #[inline(always)]
    pub fn at_end(&mut self, miss: usize) -> bool {
        self.byte == END || self.miss(miss)
    }

    /// `.SAME[*n]`: the text of the `n`th item from the top, as a whole word.
    pub fn again(&mut self, n: usize, miss: usize, site: usize) -> Outcome {
        let base = self.peek(n, site)?;
        let text = self.leaf_text(self.stack[base], site)?.to_owned();
        let is_word = text.chars().next_back().is_some_and(unicode_ident::is_xid_continue);
        let end = self.scan_text(self.next, &text);
        match end.and_then(|end| if is_word { self.scan_word_end(end) } else { Some(end) }) {
            Some(end) => self.advance(end),
            None => {
                if !self.is_negating {
                    self.missed_texts.note(self.next, text);
                }
                return Ok(self.miss(miss));
            }
        }
        Ok(true)
    }

    /// The height of the `n`th item from the top.
    pub(super) fn peek(&mut self, n: usize, site: usize) -> Result<usize, Stop> {
        let Some(base) = self.stack.len().checked_sub(n) else {
            return Err(self.too_few_items(n, site));
        };
        self.stack.touch(base);
        Ok(base)
    }
}
