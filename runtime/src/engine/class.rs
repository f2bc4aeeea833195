//! A character class, prepared for scanning.

use super::runs::{self, MAX_RANGES};
use std::borrow::Cow;

#[derive(Clone)]
pub struct Class {
    /// The bytes that a run can step over without decoding them.
    bytes: [bool; 256],
    /// The same bytes as ranges, if there are few enough for a vector to test.
    byte_ranges: [(u8, u8); MAX_RANGES],
    byte_range_count: usize,
    beyond_ascii: Share,
    ranges: Cow<'static, [(char, char)]>,
}

#[derive(Clone, Copy)]
enum Share {
    None,
    Some,
    All,
}

impl Class {
    /// `ranges` are sorted, and neither overlap nor touch.
    pub const fn new(ranges: &'static [(char, char)]) -> Class {
        let (bytes, beyond_ascii) = classify(ranges);
        let (byte_ranges, byte_range_count) = ranges_of(&bytes);
        Class { bytes, byte_ranges, byte_range_count, beyond_ascii, ranges: Cow::Borrowed(ranges) }
    }

    pub fn owning(ranges: Vec<(char, char)>) -> Class {
        let (bytes, beyond_ascii) = classify(&ranges);
        let (byte_ranges, byte_range_count) = ranges_of(&bytes);
        Class { bytes, byte_ranges, byte_range_count, beyond_ascii, ranges: Cow::Owned(ranges) }
    }

    #[inline(always)]
    pub(super) fn holds_byte(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte)]
    }

    pub(super) fn holds(&self, character: char) -> bool {
        let index = self.ranges.partition_point(|&(_, high)| high < character);
        self.ranges.get(index).is_some_and(|&(low, _)| low <= character)
    }

    #[inline(always)]
    pub(super) fn is_ascii(&self) -> bool {
        matches!(self.beyond_ascii, Share::None)
    }

    #[inline(always)]
    pub(super) fn needs_decoding(&self) -> bool {
        matches!(self.beyond_ascii, Share::Some)
    }

    /// The first offset from `at` on whose byte cannot be stepped over.
    #[inline(always)]
    pub(super) fn run(&self, text: &[u8], mut at: usize) -> usize {
        if let Some(ranges) = self.byte_ranges.get(..self.byte_range_count) {
            while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk) {
                let length = runs::leading(block, ranges);
                at += length;
                if length < block.len() {
                    return at;
                }
            }
        }
        self.run_bytewise(text, at)
    }

    #[inline]
    fn run_bytewise(&self, text: &[u8], mut at: usize) -> usize {
        while text.get(at).is_some_and(|&byte| self.holds_byte(byte)) {
            at += 1;
        }
        at
    }
}

const fn classify(ranges: &[(char, char)]) -> ([bool; 256], Share) {
    let share = match ranges {
        [.., (..='\u{80}', char::MAX)] => Share::All,
        [.., (_, '\u{80}'..)] => Share::Some,
        _ => Share::None,
    };
    let mut bytes = [matches!(share, Share::All); 256];
    let (mut byte, mut range) = (0, 0);
    while byte < 128 {
        while range < ranges.len() && (ranges[range].1 as usize) < byte {
            range += 1;
        }
        bytes[byte] = range < ranges.len() && ranges[range].0 as usize <= byte;
        byte += 1;
    }
    (bytes, share)
}

/// The first ranges of `bytes`, and how many there are in all.
const fn ranges_of(bytes: &[bool; 256]) -> ([(u8, u8); MAX_RANGES], usize) {
    let mut ranges = [(0, 0); MAX_RANGES];
    let (mut byte, mut count) = (0, 0);
    while byte < 256 {
        if bytes[byte] && (byte == 0 || !bytes[byte - 1]) {
            count += 1;
            if count <= MAX_RANGES {
                ranges[count - 1].0 = byte as u8;
            }
        }
        if bytes[byte] && count <= MAX_RANGES {
            ranges[count - 1].1 = byte as u8;
        }
        byte += 1;
    }
    (ranges, count)
}
