//! The output buffer, with indentation and the capturing of `{ … }`.
//!
//! Short texts take a fast path with one comparison. Indentation closes that path by setting
//! its limit to 0, so a grammar that never indents pays nothing for it.

use std::io::{self, Write};

const CAPACITY: usize = u16::MAX as usize;
/// The longest text of the fast path. The buffer has this much to spare past its capacity.
pub(super) const SHORT: usize = 64;
const SPACES: &[u8] = &[b' '; 64];

/// How far lines are indented.
#[derive(Clone, Copy, Default)]
pub(super) struct Margin {
    /// The number of `.INDENT`s under way.
    pub depth: usize,
    pub spaces: usize,
}

pub(crate) struct Writer<'w> {
    buffer: Box<[u8; CAPACITY + SHORT]>,
    length: usize,
    /// The fast path is open while `length` is below this. Its type proves the writes in bounds.
    limit: u16,
    /// The same for text that is known to have no line end. It stays open within an indented line.
    limit_in_line: u16,
    margin: Margin,
    /// Text that came before the buffer's and is held back, because a capture may want it.
    held: Vec<u8>,
    /// Where the innermost capture began, in `held` and the buffer together.
    capture: Option<usize>,
    /// Whether the text that has gone to the sink ends a line.
    sent_whole_lines: bool,
    sink: &'w mut dyn Write,
    /// The first error of the sink. Nothing more is sent after it.
    pub(super) error: Option<io::Error>,
}

/// What to go back to when a capture ends.
pub(super) struct Outer {
    capture: Option<usize>,
    margin: Margin,
}

impl<'w> Writer<'w> {
    pub(super) fn new(sink: &'w mut dyn Write) -> Writer<'w> {
        // Through a vector, so that the buffer is never on the stack.
        let buffer = vec![0; CAPACITY + SHORT].try_into().expect("the lengths are the same");
        Writer {
            buffer,
            length: 0,
            limit: u16::MAX,
            limit_in_line: u16::MAX,
            margin: Margin::default(),
            held: Vec::new(),
            capture: None,
            sent_whole_lines: true,
            sink,
            error: None,
        }
    }

    /// `is_in_line` promises that the text has no line end.
    #[inline(always)]
    fn is_open(&self, is_in_line: bool) -> bool {
        self.length < usize::from(if is_in_line { self.limit_in_line } else { self.limit })
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, text: &[u8]) {
        self.write_known(text, false);
    }

    #[inline(always)]
    pub(super) fn write_known(&mut self, text: &[u8], is_in_line: bool) {
        if text.len() <= SHORT && self.is_open(is_in_line) {
            self.buffer[self.length..][..text.len()].copy_from_slice(text);
            self.length += text.len();
        } else {
            self.write_slowly(text);
        }
    }

    /// Writes the first `length` bytes of `block`. Copying all of it needs no call and no branch.
    #[inline(always)]
    pub(super) fn write_block<const N: usize>(
        &mut self,
        block: &[u8; N],
        length: usize,
        is_in_line: bool,
    ) {
        if self.is_open(is_in_line) {
            self.buffer[self.length..][..N].copy_from_slice(block);
            self.length += length;
        } else {
            self.write_slowly(&block[..length]);
        }
    }

    #[inline(never)]
    fn write_slowly(&mut self, text: &[u8]) {
        if self.margin.spaces == 0 || self.limit_in_line > 0 && !text.contains(&b'\n') {
            return self.append(text);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if !matches!(line, b"\n" | b"\r\n") && self.is_at_line_start() {
                for _ in 0..self.margin.spaces / SPACES.len() {
                    self.append(SPACES);
                }
                self.append(&SPACES[..self.margin.spaces % SPACES.len()]);
            }
            self.append(line);
            self.limit_in_line = if line.ends_with(b"\n") { 0 } else { u16::MAX };
        }
    }

    #[inline]
    fn append(&mut self, mut text: &[u8]) {
        while self.length + text.len() > CAPACITY {
            let (now, later) = text.split_at(CAPACITY.saturating_sub(self.length));
            self.buffer[self.length..][..now.len()].copy_from_slice(now);
            self.length += now.len();
            self.flush();
            text = later;
        }
        self.buffer[self.length..][..text.len()].copy_from_slice(text);
        self.length += text.len();
    }

    fn last_byte(&self) -> Option<u8> {
        self.buffer[..self.length].last().or(self.held.last()).copied()
    }

    fn is_at_line_start(&self) -> bool {
        self.capture == Some(self.pending())
            || self.last_byte().map_or(self.sent_whole_lines, |byte| byte == b'\n')
    }

    /// How many bytes have been written and not sent.
    pub(super) fn pending(&self) -> usize {
        self.held.len() + self.length
    }

    #[cold]
    fn flush(&mut self) {
        let text = &self.buffer[..self.length];
        if self.capture.is_some() {
            self.held.extend_from_slice(text);
        } else {
            self.sent_whole_lines = self.is_at_line_start();
            if self.error.is_none() {
                let sent = self.sink.write_all(&self.held).and_then(|()| self.sink.write_all(text));
                self.error = sent.err();
            }
            self.held.clear();
        }
        self.length = 0;
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.flush();
        self.error.take().map_or_else(|| self.sink.flush(), Err)
    }

    #[inline]
    pub(super) fn margin(&self) -> Margin {
        self.margin
    }

    #[inline]
    pub(super) fn set_margin(&mut self, margin: Margin) {
        self.margin = margin;
        self.limit = if margin.spaces == 0 { u16::MAX } else { 0 };
        self.limit_in_line = self.limit;
    }

    pub(super) fn begin_capture(&mut self) -> Outer {
        let outer = Outer { capture: self.capture, margin: self.margin };
        self.capture = Some(self.pending());
        self.set_margin(Margin::default());
        outer
    }

    /// Hands over what was written since the capture began, and takes it back from the output.
    pub(super) fn end_capture<R>(&mut self, outer: Outer, take: impl FnOnce(&[u8]) -> R) -> R {
        let start = self.capture.unwrap_or_default();
        let taken = if let Some(start) = start.checked_sub(self.held.len()) {
            let end = std::mem::replace(&mut self.length, start);
            take(&self.buffer[start..end])
        } else {
            self.flush();
            take(&self.held.split_off(start))
        };
        self.capture = outer.capture;
        self.set_margin(outer.margin);
        if self.capture.is_none() && !self.held.is_empty() {
            self.flush();
        }
        taken
    }
}

impl std::fmt::Write for Writer<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.write(text.as_bytes());
        Ok(())
    }
}
