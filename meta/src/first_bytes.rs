//! Which bytes a scan can begin with. The sets may be too large, and are never too small.

use crate::graph::Graph;
use crate::plan::{Scan, ScanRule, ScanWrapper};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub fn of(bytes: impl IntoIterator<Item = u8>) -> ByteSet {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.0[usize::from(byte / 64)] |= 1 << (byte % 64));
        set
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn union(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn overlaps(self, other: ByteSet) -> bool {
        self.0.iter().zip(other.0).any(|(left, right)| left & right != 0)
    }

    pub fn ranges(self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for byte in (0..=255).filter(|&byte| self.contains(byte)) {
            match ranges.last_mut() {
                Some((_, high)) if *high + 1 == byte => *high = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        ranges
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct First {
    /// Whatever the scan reads begins with one of these.
    pub bytes: ByteSet,
    pub may_read_nothing: bool,
}

const NOTHING: First = First { bytes: ByteSet([0; 4]), may_read_nothing: true };

/// What is known of each scan rule.
pub struct FirstBytes(Vec<First>);

pub fn lead(character: char) -> u8 {
    character.encode_utf8(&mut [0; 4]).as_bytes()[0]
}

impl FirstBytes {
    pub fn of_rules(rules: &mut [ScanRule]) -> FirstBytes {
        let graph = Graph::new(rules.iter_mut().map(|rule| rule.scan.callees()).collect());
        let mut known = FirstBytes(vec![First::default(); rules.len()]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &rule in &graph.order {
                let first = known.of(&rules[rule].scan);
                has_changed |= first != std::mem::replace(&mut known.0[rule], first);
            }
        }
        known
    }

    pub fn of(&self, scan: &Scan) -> First {
        let reading = |bytes| First { bytes, may_read_nothing: false };
        let class = |ranges: &[(char, char)]| {
            ByteSet::of(ranges.iter().flat_map(|&(low, high)| lead(low)..=lead(high)))
        };
        match scan {
            Scan::Text(text) => {
                text.bytes().next().map_or(NOTHING, |byte| reading(ByteSet::of([byte])))
            }
            Scan::Folded(text) => text.bytes().next().map_or(NOTHING, |byte| {
                reading(ByteSet::of([byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]))
            }),
            Scan::Class(ranges) => reading(class(ranges)),
            Scan::Run(ranges) => First { bytes: class(ranges), ..NOTHING },
            Scan::Call(rule) => self.0[*rule],
            Scan::Empty | Scan::WordEnd | Scan::End | Scan::Constant(_) => NOTHING,
            Scan::Wrapped(ScanWrapper::Ahead | ScanWrapper::NotAhead, _) => NOTHING,
            Scan::Wrapped(_, scan) => self.of(scan),
            Scan::Repeat { scan, min, .. } => {
                let first = self.of(scan);
                First { may_read_nothing: first.may_read_nothing || *min == 0, ..first }
            }
            Scan::Choice(scans) => {
                scans.iter().map(|scan| self.of(scan)).fold(First::default(), |all, first| First {
                    bytes: all.bytes.union(first.bytes),
                    may_read_nothing: all.may_read_nothing || first.may_read_nothing,
                })
            }
            Scan::Sequence(scans) => {
                let mut all = NOTHING;
                for scan in scans {
                    let first = self.of(scan);
                    all = First { bytes: all.bytes.union(first.bytes), ..first };
                    if !all.may_read_nothing {
                        break;
                    }
                }
                all
            }
        }
    }
}
