//! What kind of name belongs at a place in a half-written item, which the reader cannot say.
//!
//! It goes by brackets and by the token before, and may be wrong. So it serves completion and
//! navigation, and never an edit.

use super::document::Document;
use super::index::{Mention, Role, Space};
use std::ops::Range;
use std::rc::Rc;
use treemeta::lower::FUNCTIONS;
use treemeta::read::blanks::{BLANKS, comment_length, tokens};

/// What the text at some place consists of.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Mode {
    #[default]
    Items,
    /// After `.META`, `.TABLE` or `.EXTERN`.
    NameOf(Space),
    Allowances,
    /// The rest of a directive.
    Settings,
    /// After a rule's name.
    Head,
    Parameters,
    Tests,
    Patterns,
    Output,
    Trees,
    Statements,
    Number,
    /// The first argument of a table's function.
    Table,
}

#[derive(Default)]
pub struct Guesser<'a> {
    pub mode: Mode,
    /// Each open bracket, with the mode outside it.
    brackets: Vec<(&'a str, Mode)>,
    /// The latest first.
    last: [&'a str; 2],
}

pub fn is_name(token: &str) -> bool {
    token.strip_prefix('.').unwrap_or(token).starts_with(|it: char| it.is_ascii_alphabetic())
}

/// Whether `text` begins as a rule does.
fn begins_rule(text: &str) -> bool {
    let mut tokens = tokens(text);
    tokens.next().is_some_and(is_name) && matches!(tokens.next(), Some("=" | "[" | "<" | ":" | "/"))
}

impl<'a> Guesser<'a> {
    /// The names in a part of a file that could not be read.
    pub fn mentions(file: &'a Rc<Document>, part: Range<usize>) -> Vec<Mention> {
        let (mut guesser, mut found) = (Guesser::default(), Vec::<Mention>::new());
        let (mut at, mut item) = (part.start, part.start);
        while let Some((bytes, is_comment)) = guesser.find(&file.text[..part.end], at) {
            at = bytes.end;
            let (token, rest) = (&file.text[bytes.clone()], &file.text[at..part.end]);
            if is_comment {
                continue;
            }
            if guesser.mode == Mode::Items {
                let earlier = found.iter_mut().rev().take_while(|it| it.scope.start == item);
                earlier.for_each(|it| it.scope.end = file.text[..bytes.start].trim_end().len());
                item = bytes.start;
            }
            if let Some((space, role)) = guesser.meaning(token, rest) {
                let (file, bytes, scope) = (file.clone(), bytes.clone(), item..part.end);
                found.push(Mention { file, bytes, space, role, scope, is_guess: true });
            }
            guesser.take(&file.text, bytes);
        }
        found
    }

    /// Reads from the start of an item up to the name that `offset` is in or after, and gives that
    /// name's bytes, which may be none. It gives nothing inside a comment, a string or a class.
    pub fn up_to(text: &'a str, mut at: usize, offset: usize) -> Option<(Self, Range<usize>)> {
        let mut guesser = Guesser::default();
        while let Some((bytes, is_comment)) = guesser.find(text, at) {
            let token = &text[bytes.clone()];
            let is_word = !is_comment && (is_name(token) || token == ".");
            if is_word && (bytes.start..=bytes.end).contains(&offset) {
                return Some((guesser, bytes));
            }
            if bytes.start >= offset {
                break;
            }
            let rest_of_line = text[bytes.end..].find('\n').map_or(text.len(), |it| bytes.end + it);
            if offset < if token.starts_with("//") { rest_of_line + 1 } else { bytes.end } {
                return None;
            }
            at = bytes.end;
            if !is_comment {
                guesser.take(text, bytes);
            }
        }
        Some((guesser, offset..offset))
    }

    /// The next token or comment. A rule's head at the very start of a line begins a new item.
    fn find(&mut self, text: &str, at: usize) -> Option<(Range<usize>, bool)> {
        let rest = text[at..].trim_start_matches(BLANKS);
        let start = text.len() - rest.len();
        if let Some(length) = comment_length(rest, self.mode == Mode::Items) {
            return Some((start..start + length, true));
        }
        if text[..start].ends_with('\n') && begins_rule(rest) {
            *self = Guesser::default();
        }
        Some((start..start + tokens(rest).next()?.len(), false))
    }

    /// The space of a name without a dot that came next.
    pub fn space(&self) -> Option<Space> {
        match (self.mode, self.last[0]) {
            (Mode::Tests, ":" | "+") => Some(Space::Node),
            (Mode::Tests, _) => Some(Space::SyntaxRule),
            (Mode::Patterns | Mode::Output | Mode::Trees, "*") => Some(Space::Branch),
            (Mode::Patterns | Mode::Output | Mode::Trees, _) => Some(Space::Node),
            (Mode::Statements | Mode::Number, _) => Some(Space::Variable),
            (Mode::Parameters, _) => Some(Space::Parameter),
            (Mode::Table, _) => Some(Space::Table),
            (Mode::NameOf(space), _) => Some(space),
            (Mode::Items | Mode::Allowances | Mode::Settings | Mode::Head, _) => None,
        }
    }

    /// What `token` names, if it comes next and before `rest`.
    fn meaning(&self, token: &str, rest: &str) -> Option<(Space, Role)> {
        let next = tokens(rest).next();
        let space = match (token.starts_with('.'), self.mode) {
            _ if !is_name(token) => return None,
            (true, _) if next != Some("=") && token == token.to_uppercase() => return None,
            (true, _) => Space::Recogniser,
            (_, Mode::Items) if matches!(next?, "=" | "<") => Space::SyntaxRule,
            (_, Mode::Items) if matches!(next?, "[" | ":" | "/") => Space::Node,
            (_, Mode::Statements | Mode::Number) if next == Some("[") => return None,
            _ => self.space()?,
        };
        let defines = match self.mode {
            Mode::Items | Mode::Parameters | Mode::NameOf(Space::Node | Space::Table) => true,
            Mode::Patterns => space == Space::Branch,
            _ => false,
        };
        Some((space, if defines { Role::Definition } else { Role::Use }))
    }

    fn take(&mut self, text: &'a str, bytes: Range<usize>) {
        let (token, [last, before_last]) = (&text[bytes.clone()], self.last);
        self.last = [token, last];
        let open = self.brackets.last().copied();
        if let Some(inner) = self.opened_by(token, [last, before_last], &text[..bytes.start]) {
            return self.brackets.push((token, std::mem::replace(&mut self.mode, inner)));
        }
        self.mode = match (self.mode, token, open) {
            // After the first name of a statement, it is a relation.
            (Mode::Statements, ">", _) if is_name(last) && matches!(before_last, "<" | ";") => {
                return;
            }
            (_, ">", Some(("<", outer))) | (_, ")" | "]" | "}", Some((_, outer))) => {
                self.brackets.pop();
                outer
            }
            (_, ";", None) | (Mode::NameOf(Space::SyntaxRule), ..) => Mode::Items,
            (Mode::Statements, ";", Some(("(", outer))) => outer,
            (Mode::Table, ",", _) => Mode::Trees,
            (Mode::Items, ".META", _) => Mode::NameOf(Space::SyntaxRule),
            (Mode::Items, ".TABLE", _) => Mode::NameOf(Space::Table),
            (Mode::Items, ".EXTERN", _) => Mode::NameOf(Space::Node),
            (Mode::Items, ".ALLOW", _) => Mode::Allowances,
            (Mode::Items, ".LIST" | ".END", _) => Mode::Items,
            (Mode::Items, ".DELIM" | ".CHARSET" | ".GLOBALS" | ".RESERVED" | ".INCLUDE", _)
            | (Mode::NameOf(_), ..) => Mode::Settings,
            (Mode::Items, ..) if is_name(token) => Mode::Head,
            (Mode::Head, "=", _) if is_name(last) || last == ">" => Mode::Tests,
            (Mode::Head, "=", _) => Mode::Output,
            (mode, ..) => mode,
        };
    }

    /// The mode inside `token`, if it is an opening bracket.
    fn opened_by(&self, token: &str, [last, before_last]: [&str; 2], before: &str) -> Option<Mode> {
        let first_parameter = |name| match FUNCTIONS.iter().find(|function| function.0 == name) {
            _ if matches!(name, ".GET" | ".ALL") => Mode::Table,
            Some((_, parameters)) if parameters.starts_with("table") => Mode::Table,
            Some((_, "n")) => Mode::Number,
            _ => Mode::Trees,
        };
        Some(match (token, self.mode) {
            ("(", _) if last == ".CHECK" => Mode::Output,
            ("(", _) if last == ".WITH" => Mode::Statements,
            ("(", Mode::Statements) => Mode::Number,
            ("(", mode) => mode,
            ("[", Mode::Head | Mode::Patterns) => Mode::Patterns,
            ("[", _) if last == ".INDENT" => Mode::Settings,
            ("[", Mode::Output) if !is_name(last) || before_last == "*" || last == ".EMPTY" => {
                Mode::Patterns
            }
            ("[" | "{", Mode::Tests) if last != "+" && before_last != "+" => Mode::Tests,
            ("[", _) => first_parameter(last),
            ("{", _) => Mode::Output,
            ("<", Mode::Statements | Mode::Number) => return None,
            ("<", Mode::Head) => Mode::Parameters,
            ("<", Mode::Tests) if is_name(last) && before.ends_with(last) => Mode::Tests,
            ("<", Mode::Tests | Mode::Output) if last != "+" => Mode::Statements,
            ("<", _) => Mode::Number,
            _ => return None,
        })
    }
}
