//! Breaks lines that are too long. It never joins any, and its time is linear.

use super::token::{EntryKind, HANG, Joint, Row, Sheet, Token, WIDTH};
use std::ops::Range;

/// A break is no help if the new line would begin further right than this.
const DEEPEST_MARGIN: usize = WIDTH - 20;

/// A break that gains this many columns is worth it, even if what follows still does not fit.
const LARGE_GAIN: usize = 24;

impl Sheet<'_> {
    /// Fits each item by itself, with the signs of one rule aligned.
    pub fn wrap(&mut self) {
        let (items, mut done) = (std::mem::take(&mut self.items), 0);
        for item in &items {
            self.place(done..item.tokens.start);
            done = item.tokens.start;
            for row in &item.rows {
                self.break_lines(done..row.sign + row.overhang + 1);
                done = row.body.end;
                if item.kind == EntryKind::CodeRule {
                    self.fit_output(row, 0);
                }
                self.place(row.sign..done);
            }
            let column = self.sign_column(&item.rows);
            for row in &item.rows {
                if item.kind == EntryKind::CodeRule {
                    self.fit_output(row, column);
                }
            }
            self.indent_hanging(&item.rows);
            item.rows.iter().for_each(|row| self.break_lines(row.body.clone()));
            self.break_lines(done..item.tokens.end);
            done = item.tokens.end;
        }
        self.items = items;
    }

    /// Where the signs of one rule line up. A hanging body frees its head to be longer.
    pub fn sign_column(&self, rows: &[Row]) -> usize {
        let aligned = rows.iter().filter(|row| !self.hangs(row));
        aligned.map(|row| self.head_width(row)).max().unwrap_or(0)
    }

    /// An output that is too long gives each alternative a line, or else goes under its head.
    fn fit_output(&mut self, row: &Row, column: usize) {
        self.pad(row, column);
        if self.hangs(row) || self.first_overflow(row.body.clone()).is_none() {
            return;
        }
        let before = self.tokens[row.body.clone()].to_vec();
        for token in &mut self.tokens[row.body.clone()] {
            if (token.depth, token.joint) == (1, Some(Joint::Alternative)) {
                token.breaks = token.breaks.max(1);
            }
        }
        if self.first_overflow(row.body.clone()).is_some() {
            self.tokens[row.body.clone()].copy_from_slice(&before);
            self.tokens[row.body.start].breaks = usize::from(before[0].column > 3 * HANG as usize);
        }
    }

    /// Hanging bodies go to the right of their rule's patterns, if all of them fit there.
    fn indent_hanging(&mut self, rows: &[Row]) {
        let hanging: Vec<&Row> = rows.iter().filter(|row| self.hangs(row)).collect();
        let bracket = match rows {
            [first, _, ..] => self.margin(first.body.end) as isize,
            _ => 0,
        };
        for indent in [bracket + HANG, HANG] {
            hanging.iter().for_each(|row| self.indent(row, indent));
            if hanging.iter().all(|row| self.first_overflow(row.body.clone()).is_none()) {
                break;
            }
        }
    }

    /// Where alternatives have lines of their own, it is their `/` that stands at `indent`.
    fn indent(&mut self, row: &Row, indent: isize) {
        let leads_line = |token: &Token| (token.text, token.depth) == ("/", 1) && token.breaks > 0;
        let has_slashes = self.tokens[row.body.clone()].iter().any(leads_line);
        for token in &mut self.tokens[row.sign + row.overhang + 1..=row.body.start] {
            token.margin.shift = indent + if has_slashes { 2 } else { 0 };
        }
        self.place(row.sign..row.body.end);
    }

    /// Places tokens as far as the first that is past the edge. A comment may be.
    fn first_overflow(&mut self, mut tokens: Range<usize>) -> Option<usize> {
        tokens.find(|&index| {
            self.place(index..index + 1);
            !self.tokens[index].is_comment && self.tokens[index].end() > WIDTH
        })
    }

    fn break_lines(&mut self, Range { mut start, end }: Range<usize>) {
        while let Some(overflow) = self.first_overflow(start..end) {
            let line = (start..=overflow).rfind(|&at| self.tokens[at].breaks > 0).unwrap_or(start);
            if let Some(best) = self.best_joint(line + 1..overflow + 1, end) {
                self.break_at(best, line + 1..end);
                start = line;
                continue;
            }
            // What does not fit stands out, and the line ends as soon as it can.
            let next = (overflow + 1..end).find(|&index| {
                self.place(index..index + 1);
                self.tokens[index].breaks > 0 || self.gain(index) > 0
            });
            let Some(next) = next else { return };
            self.tokens[next].breaks = self.tokens[next].breaks.max(1);
            start = next;
        }
    }

    /// How far left a token would move if the line were broken before it.
    fn gain(&self, index: usize) -> usize {
        let (token, margin) = (&self.tokens[index], self.margin(index));
        let is_allowed = token.joint.is_some() && margin <= DEEPEST_MARGIN;
        if is_allowed { token.column.saturating_sub(margin) } else { 0 }
    }

    /// Lesser ranks are broken first.
    fn rank(&self, index: usize) -> Option<(usize, Joint)> {
        self.tokens[index].joint.map(|joint| (self.tokens[index].depth, joint))
    }

    /// Of the last joints of each rank, the first in rank that helps.
    fn best_joint(&self, tokens: Range<usize>, end: usize) -> Option<usize> {
        let mut joints: Vec<usize> = tokens.rev().filter(|&index| self.gain(index) > 0).collect();
        joints.sort_by_key(|&index| self.rank(index));
        joints.dedup_by_key(|index| self.rank(*index));
        joints.into_iter().find(|&index| {
            self.tokens[index].joint < Some(Joint::Item)
                || self.gain(index) >= LARGE_GAIN
                || self.would_fit(index, end)
        })
    }

    /// Whether the part after a joint would fit, whole, on a new line.
    fn would_fit(&self, joint: usize, end: usize) -> bool {
        let goes_on = |&index: &usize| {
            let is_next_part = self.rank(index).is_some_and(|rank| Some(rank) <= self.rank(joint));
            self.tokens[index].breaks == 0 && !is_next_part && !self.is_trailing_comment(index)
        };
        let mut column = self.margin(joint) + self.tokens[joint].width();
        column <= WIDTH
            && (joint + 1..end).take_while(goes_on).all(|index| {
                column += self.tokens[index].spaces + self.tokens[index].width();
                column <= WIDTH
            })
    }

    /// Breaks at a joint, and at its fellows on the line if they go together.
    fn break_at(&mut self, joint: usize, line: Range<usize>) {
        let rank = self.rank(joint);
        let mut fellows = vec![joint];
        if let Some((depth, Joint::Alternative | Joint::OutputLine)) = rank {
            let is_within = |&index: &usize| {
                let token = &self.tokens[index];
                let is_beyond = token.joint.is_some() && self.rank(index) < rank;
                token.breaks == 0 && token.depth >= depth && !is_beyond
            };
            let before = (line.start..joint).rev().take_while(is_within);
            let after = (joint + 1..line.end).take_while(is_within);
            fellows.extend(before.chain(after).filter(|&index| self.rank(index) == rank));
        }
        fellows.into_iter().for_each(|index| self.tokens[index].breaks = 1);
    }
}
