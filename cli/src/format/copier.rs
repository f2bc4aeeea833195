//! Copies a file's tokens one by one, as the walk over its items names them, and with each the
//! comments and line breaks that the author put before it.

use super::token::{HANG, Joint, Margin, Token};
use treemeta::read::blanks::{BLANKS, comment_length};

/// What stands between two tokens, comments aside.
#[derive(Clone, Copy, Default)]
pub enum Gap {
    #[default]
    Touch,
    Space,
    /// This many spaces, or the author's line break.
    Kept(usize),
    /// A space, the author's line break, or ours if the line is long.
    Joint(Joint),
    Line,
}

/// Blanks and comments that have been read, and not yet copied.
#[derive(Default)]
struct Trivia<'a> {
    /// Each with the line ends before it.
    comments: Vec<(usize, &'a str)>,
    /// The line ends after them all.
    breaks: usize,
}

#[derive(Default)]
pub struct Copier<'a> {
    pub tokens: Vec<Token<'a>>,
    rest: &'a str,
    trivia: Trivia<'a>,
    /// The gap and the margin of the next token.
    gap: Gap,
    margin: Option<Margin>,
    /// The first token of each open block.
    anchors: Vec<usize>,
    /// How many blocks the next token is the first of.
    opening: usize,
    /// How many tokens begin a line so far.
    pub lines: usize,
    /// The text did not have a token that the walk named.
    is_lost: bool,
}

impl<'a> Copier<'a> {
    pub fn new(text: &'a str) -> Copier<'a> {
        Copier { rest: text.strip_prefix('\u{feff}').unwrap_or(text), ..Copier::default() }
    }

    /// The tokens, if they are all that the text had.
    pub fn finish(mut self) -> Option<Vec<Token<'a>>> {
        self.copy_comments(Margin::default());
        (!self.is_lost && self.rest.is_empty()).then_some(self.tokens)
    }

    fn read_trivia(&mut self, is_between_items: bool) {
        loop {
            let text = self.rest.trim_start_matches(BLANKS);
            self.trivia.breaks += self.rest[..self.rest.len() - text.len()].matches('\n').count();
            self.rest = text;
            let Some(length) = comment_length(text, is_between_items) else { return };
            self.trivia.comments.push((std::mem::take(&mut self.trivia.breaks), &text[..length]));
            self.rest = &text[length..];
        }
    }

    /// The text from the next token on.
    pub fn peek(&mut self) -> &'a str {
        self.read_trivia(false);
        self.rest
    }

    /// Reads on to the next item, and copies the comments that end the line of the last one.
    pub fn end_item(&mut self) {
        self.read_trivia(true);
        let trailing = self.trivia.comments.iter().take_while(|(breaks, _)| *breaks == 0).count();
        let later = self.trivia.comments.split_off(trailing);
        self.copy_comments(Margin::default());
        self.trivia.comments = later;
    }

    fn copy_comments(&mut self, margin: Margin) {
        for (breaks, text) in std::mem::take(&mut self.trivia.comments) {
            let comment = Token { text, is_comment: true, spaces: 1, margin, ..Token::default() };
            self.push(comment, breaks);
        }
    }

    fn push(&mut self, token: Token<'a>, breaks: usize) {
        self.lines += usize::from(breaks > 0);
        self.tokens.push(Token { breaks: breaks.min(2), depth: self.anchors.len(), ..token });
    }

    pub fn gap(&mut self, gap: Gap) -> &mut Self {
        self.gap = gap;
        self
    }

    pub fn space(&mut self) -> &mut Self {
        self.gap(Gap::Space)
    }

    /// Says where the next token stands if it begins a line.
    pub fn under(&mut self, anchor: usize, shift: isize) -> &mut Self {
        self.margin = Some(Margin { anchor: Some(anchor), shift });
        self
    }

    /// The same, counted from the margin of the block.
    pub fn shifted(&mut self, shift: isize) -> &mut Self {
        self.margin = Some(Margin { anchor: self.anchors.last().copied(), shift });
        self
    }

    /// Opens a block, whose lines begin under its first token. It must not stay empty.
    pub fn open(&mut self, spaces: usize) {
        self.gap(Gap::Kept(spaces)).shifted(HANG).opening += 1;
    }

    /// Closes a block, and gives its first token.
    pub fn close(&mut self) -> usize {
        self.anchors.pop().unwrap_or_default()
    }

    /// Copies the next token, which is `text`, and gives its index.
    pub fn token(&mut self, text: &'a str) -> usize {
        self.is_lost |= !self.skip(text);
        self.copy(text)
    }

    /// Copies the longest run of such characters as one token.
    pub fn run(&mut self, belongs: impl Fn(char) -> bool) -> usize {
        let rest = self.peek();
        self.token(&rest[..rest.find(|character| !belongs(character)).unwrap_or(rest.len())])
    }

    /// Copies a token that must not end a line: a break after it moves before it.
    pub fn leading_token(&mut self, text: &'a str) -> usize {
        self.is_lost |= !self.skip(text);
        let mut before = std::mem::take(&mut self.trivia);
        self.read_trivia(false);
        if self.trivia.has_break() && !before.has_break() {
            before.comments.append(&mut self.trivia.comments);
            before.breaks = std::mem::take(&mut self.trivia.breaks);
        }
        let after = std::mem::replace(&mut self.trivia, before);
        let index = self.copy(text);
        self.trivia = after;
        index
    }

    /// Copies a token that must not begin a line: a break before it moves after it.
    pub fn trailing_token(&mut self, text: &'a str) {
        self.is_lost |= !self.skip(text);
        let before = self.trivia.has_break().then(|| std::mem::take(&mut self.trivia));
        self.copy(text);
        self.trivia = before.unwrap_or_default();
    }

    /// Drops the next token if it is `text`, and its line too if it is alone there.
    pub fn drop_optional(&mut self, text: &str) {
        if self.skip(text) {
            let before = std::mem::take(&mut self.trivia.breaks);
            let blanks = self.rest.len() - self.rest.trim_ascii_start().len();
            self.trivia.breaks = before.saturating_sub(self.rest[..blanks].matches('\n').count());
        }
    }

    fn skip(&mut self, text: &str) -> bool {
        self.peek().strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn copy(&mut self, text: &'a str) -> usize {
        let block = Margin { anchor: self.anchors.last().copied(), shift: 0 };
        let (margin, first) = (self.margin.take().unwrap_or(block), self.tokens.len());
        let follows_comment = !self.trivia.comments.is_empty();
        self.copy_comments(margin);

        let written = std::mem::take(&mut self.trivia.breaks);
        let (spaces, breaks, joint) = match std::mem::take(&mut self.gap) {
            Gap::Line => (1, written.max(1), None),
            Gap::Joint(joint) => (1, written, Some(joint)),
            _ if follows_comment => (1, written, None),
            Gap::Kept(spaces) => (spaces, written, None),
            Gap::Space => (1, 0, None),
            Gap::Touch => (0, 0, None),
        };
        self.push(Token { text, spaces, margin, joint, ..Token::default() }, breaks);

        let index = self.tokens.len() - 1;
        let anchor = (first..=index).rfind(|&at| self.tokens[at].breaks > 0).unwrap_or(first);
        self.anchors.extend(std::iter::repeat_n(anchor, std::mem::take(&mut self.opening)));
        index
    }
}

impl Trivia<'_> {
    fn has_break(&self) -> bool {
        self.breaks > 0 || self.comments.iter().any(|(breaks, _)| *breaks > 0)
    }
}
