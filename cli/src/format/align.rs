//! Lines up the signs of neighbouring rules and table entries, and the comments at the ends of
//! neighbouring lines. Padding never makes a line too long: a new column begins instead.

use super::token::{Entry, EntryKind, Row, Sheet, WIDTH};
use std::ops::Range;

/// Beyond this, the eye no longer gets from a name to its sign.
const MOST_PADDING: usize = 32;

/// The columns at which something could stand.
#[derive(Clone, Copy)]
struct Leeway {
    least: usize,
    most: usize,
}

/// Splits neighbours into runs that can share a column, and gives each of them its column.
fn share_columns(leeways: impl Iterator<Item = Leeway>) -> Vec<usize> {
    let (mut columns, mut shared, mut count) = (Vec::new(), Leeway { least: 0, most: WIDTH }, 0);
    for own in leeways {
        let both = Leeway { least: shared.least.max(own.least), most: shared.most.min(own.most) };
        if both.least <= both.most {
            shared = both;
        } else {
            columns.resize(count, shared.least);
            shared = own;
        }
        count += 1;
    }
    columns.resize(count, shared.least);
    columns
}

impl Sheet<'_> {
    pub fn align(&mut self) {
        let mut items = std::mem::take(&mut self.items);
        items.retain(|item| item.kind != EntryKind::Allowance);
        let are_neighbours = |above: &Entry, below: &Entry| {
            let between = above.tokens.end..below.tokens.end;
            let name =
                between.clone().find(|&at| at >= below.tokens.start && !self.tokens[at].is_comment);
            let gap = &self.tokens[between.start..=name.unwrap_or(between.start)];
            above.kind == below.kind && gap.iter().all(|token| token.breaks < 2)
        };
        let groups: Vec<&[Entry]> = items.chunk_by(are_neighbours).collect();
        for group in groups {
            let columns = share_columns(group.iter().map(|rule| self.sign_leeway(&rule.rows)));
            for (rule, column) in group.iter().zip(columns) {
                rule.rows.iter().for_each(|row| self.pad(row, column));
            }
        }
        self.place(0..self.tokens.len());
        self.align_marked(&self.table_signs.clone(), WIDTH);
        let comments = (1..self.tokens.len()).filter(|&at| self.is_trailing_comment(at));
        self.align_marked(&comments.collect::<Vec<_>>(), MOST_PADDING);
    }

    fn sign_leeway(&self, rows: &[Row]) -> Leeway {
        let least = self.sign_column(rows);
        let furthest = |row: &Row| {
            let column = self.tokens[row.sign].column + row.overhang;
            (column + self.slack(row.body.clone())).min(self.head_width(row) + MOST_PADDING)
        };
        let most = rows.iter().filter(|row| !self.hangs(row)).map(furthest).min();
        Leeway { least, most: most.unwrap_or(WIDTH).max(least) }
    }

    /// How far these lines can move right. One that is too long already is no obstacle.
    fn slack(&self, tokens: Range<usize>) -> usize {
        let ends = tokens.filter(|&at| self.ends_line(at)).map(|at| self.tokens[at].end());
        ends.filter_map(|end| WIDTH.checked_sub(end)).min().unwrap_or(WIDTH)
    }

    /// Lines up those of `marked` that are alone on their lines, where the lines are neighbours.
    fn align_marked(&mut self, marked: &[usize], most_padding: usize) {
        let lines = self.tokens.iter().scan(0, |line, token| {
            *line += token.breaks;
            Some(*line)
        });
        let lines: Vec<usize> = lines.collect();
        let by_line = marked.chunk_by(|&left, &right| lines[left] == lines[right]);
        let alone: Vec<usize> =
            by_line.filter(|line| line.len() == 1).map(|line| line[0]).collect();
        for group in alone.chunk_by(|&above, &below| lines[above] + 1 == lines[below]) {
            let columns = share_columns(group.iter().map(|&at| {
                let line_end = lines.partition_point(|&line| line <= lines[at]);
                let least = self.tokens[at].column;
                Leeway { least, most: least + self.slack(at..line_end).min(most_padding) }
            }));
            for (&at, column) in group.iter().zip(columns) {
                self.tokens[at].spaces += column - self.tokens[at].column;
            }
        }
        self.place(0..self.tokens.len());
    }
}
