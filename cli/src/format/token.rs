//! A file as a flat list of tokens, each of which knows where it stands.

use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// Lines are kept within this many columns where they can be.
pub const WIDTH: usize = 100;

/// How far a body is indented that begins on the line after its opening.
pub const HANG: isize = 4;

pub struct Sheet<'a> {
    pub tokens: Vec<Token<'a>>,
    pub items: Vec<Entry>,
    /// The `=` of each entry of a table.
    pub table_signs: Vec<usize>,
}

/// A token of the language, or a comment.
#[derive(Clone, Copy, Default)]
pub struct Token<'a> {
    pub text: &'a str,
    pub is_comment: bool,
    /// The line ends before it: 2 leaves an empty line.
    pub breaks: usize,
    /// The spaces before it, unless it begins a line.
    pub spaces: usize,
    pub margin: Margin,
    /// How many blocks it is in.
    pub depth: usize,
    /// Whether a long line may be broken before it.
    pub joint: Option<Joint>,
    /// Set by [`Sheet::place`].
    pub column: usize,
}

/// Where a token stands if it begins a line: near the column of an earlier one, or of the edge.
#[derive(Clone, Copy, Default)]
pub struct Margin {
    pub anchor: Option<usize>,
    pub shift: isize,
}

/// A place to break a long line. Within a block the earlier kinds are preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Joint {
    /// After the `;` between the parts of a form.
    Part,
    /// Before a `/`. If one on a line is broken, all are.
    Alternative,
    /// Before a `/` among single tests, which fill their lines.
    ShortAlternative,
    /// After a `%`. If one on a line is broken, all are.
    OutputLine,
    Item,
    Operator,
}

/// The tokens of one item, with the comments before it and at the end of its line.
pub struct Entry {
    pub kind: EntryKind,
    pub tokens: Range<usize>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    SyntaxRule,
    CodeRule,
    /// `.ALLOW`, which belongs to the rule after it.
    Allowance,
    Other,
}

/// A sign that is aligned with its neighbours, and what follows it.
#[derive(Clone)]
pub struct Row {
    pub sign: usize,
    /// 1 for the `/` of `/=>`, which stands out to the left.
    pub overhang: usize,
    pub body: Range<usize>,
}

/// What a file says: its tokens with their nesting, and its comments.
#[derive(PartialEq)]
pub struct Content {
    code: Vec<(usize, String)>,
    comments: Vec<String>,
}

impl Token<'_> {
    pub fn width(&self) -> usize {
        self.text.width()
    }

    /// The column after it.
    pub fn end(&self) -> usize {
        match self.text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + self.text.width(),
        }
    }
}

impl Sheet<'_> {
    /// The column of a token if it began a line. Deep nesting is not indented without end.
    pub fn margin(&self, index: usize) -> usize {
        let Margin { anchor, shift } = self.tokens[index].margin;
        let base = anchor.map_or(0, |anchor| self.tokens[anchor].column);
        base.saturating_add_signed(shift).min(WIDTH)
    }

    /// Works out the columns of tokens from those before them.
    pub fn place(&mut self, tokens: Range<usize>) {
        for index in tokens {
            self.tokens[index].column = match self.tokens[index] {
                Token { breaks: 0, spaces, .. } if index > 0 => {
                    self.tokens[index - 1].end() + spaces
                }
                _ => self.margin(index),
            };
        }
    }

    /// Whether a token's line ends with it.
    pub fn ends_line(&self, index: usize) -> bool {
        self.tokens.get(index + 1).is_none_or(|next| next.breaks > 0)
    }

    /// Whether a token is a comment at the end of a line that it does not begin.
    pub fn is_trailing_comment(&self, index: usize) -> bool {
        self.tokens[index].is_comment && self.tokens[index].breaks == 0 && self.ends_line(index)
    }

    /// Whether a row's body begins on a line of its own.
    pub fn hangs(&self, row: &Row) -> bool {
        self.tokens[row.body.start].breaks > 0
    }

    /// The column of a row's sign with no padding.
    pub fn head_width(&self, row: &Row) -> usize {
        self.tokens[row.sign - 1].end() + 1 + row.overhang
    }

    /// Moves a row's sign to `column`, or as near to it as its head allows.
    pub fn pad(&mut self, row: &Row, column: usize) {
        self.tokens[row.sign].spaces = 1 + column.saturating_sub(self.head_width(row));
        self.place(row.sign..row.body.end);
    }

    pub fn content(&self) -> Content {
        let (comments, code): (Vec<&Token>, _) = self.tokens.iter().partition(|it| it.is_comment);
        Content {
            code: code.iter().map(|token| (token.depth, token.text.to_owned())).collect(),
            comments: comments.iter().map(|comment| comment.text.to_owned()).collect(),
        }
    }

    /// The text, with the byte order mark and the first line end of `original`.
    pub fn text(&self, original: &str) -> String {
        let is_crlf = original.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
        let line_end = if is_crlf { "\r\n" } else { "\n" };
        let mut text = String::from(if original.starts_with('\u{feff}') { "\u{feff}" } else { "" });
        for (index, token) in self.tokens.iter().enumerate() {
            if index > 0 {
                text += &line_end.repeat(token.breaks);
                text += &" ".repeat(if token.breaks > 0 { token.column } else { token.spaces });
            }
            text += token.text;
        }
        if !self.tokens.is_empty() {
            text += line_end;
        }
        text
    }
}
