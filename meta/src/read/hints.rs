//! Rewords the reader's syntax errors for a grammar's author. The reader knows what it expected;
//! this looks at what was written instead, which is often a habit from another tool.

use super::blanks::tokens;
use crate::sources::Sources;
use crate::suggest::nearest;
use std::ops::Range;
use treemeta_runtime::Diagnostic;

/// The words of the language that begin with a dot and are no recogniser or writer.
const KEYWORDS: [&str; 22] = [
    ".META",
    ".END",
    ".LIST",
    ".DELIM",
    ".CHARSET",
    ".GLOBALS",
    ".RESERVED",
    ".INCLUDE",
    ".EXTERN",
    ".TABLE",
    ".ALLOW",
    ".LEFT",
    ".RIGHT",
    ".NONE",
    ".PREFIX",
    ".POSTFIX",
    ".TIGHT",
    ".WHILE",
    ".RECOVER",
    ".WITH",
    ".CHECK",
    ".INDENT",
];

/// A mistake that is known by its look.
struct Habit<'t> {
    /// A slice of the file.
    place: &'t str,
    /// It takes the place of the list of what was expected.
    message: Option<String>,
    note: String,
}

/// The text of an item, as it stands round a syntax error.
struct Scene<'t> {
    /// The tokens of the item before the error.
    before: Vec<&'t str>,
    found: &'t str,
    /// The file from the error on.
    rest: &'t str,
    text: &'t str,
}

pub fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic())
}

/// `starts` are the offsets at which the file's items begin, in order.
pub fn improve(error: &Diagnostic, file: usize, starts: &[usize], sources: &Sources) -> Diagnostic {
    let source = &sources.files[file].source;
    let [first, others @ ..] = error.labels() else { return error.clone() };
    // A fault, such as that of the depth limit, also points into reader.meta.
    if others.iter().any(|label| label.file() != source.name) {
        return error.clone();
    }
    let (text, at) = (source.text, first.span().start);
    let start = starts[..starts.partition_point(|&start| start <= at)].last().unwrap_or(&at);
    let (before, rest) = (tokens(&text[*start..at]).collect(), &text[at..]);
    let scene = Scene { before, found: tokens(rest).next().unwrap_or(rest), rest, text };

    // To the reader a string is three things, and a dotted name begins with a stray dot.
    let is_dotted = scene.found.starts_with('.') && is_name(&scene.found[1..]);
    let found = if is_dotted { scene.found } else { &text[first.span()] };
    let reword = |words: &str| {
        let words = words.replace(" or an escaped string", "").replace("an escaped ", "a ");
        if is_dotted { words.replace("found `.`", &format!("found `{found}`")) } else { words }
    };
    let label = |place: &str, says: &str| source.label(range_in(text, place), says);
    let is_unclosed = error.message().ends_with("closed");
    let habit = scene.habit(error.message()).filter(|_| !is_unclosed);
    let improved = match &habit {
        Some(Habit { place, message: Some(message), .. }) => {
            Diagnostic::error(message).with_label(label(place, ""))
        }
        _ => {
            let main = label(found, &reword(first.message()));
            let labels = [main].into_iter().chain(others.iter().cloned());
            labels.fold(Diagnostic::error(reword(error.message())), Diagnostic::with_label)
        }
    };
    let is_path = is_unclosed && rest.strip_prefix("/*").is_some_and(is_name);
    let note = habit.map(|habit| habit.note).or(is_path.then(|| path_note(&rest[2..])));
    note.into_iter().fold(improved, Diagnostic::with_note)
}

impl<'t> Scene<'t> {
    fn habit(&self, message: &str) -> Option<Habit<'t>> {
        let is_code = matches!(self.before.get(1), Some(&("[" | "/" | ":")));
        let is_output = self.before.windows(2).any(|pair| pair == ["=", ">"] || pair == [":", "="]);
        self.at_start()
            .or_else(|| self.in_head())
            .or_else(|| if is_code { None } else { self.in_tests() })
            .or_else(|| self.in_code(is_output, message))
            .or_else(|| self.anywhere())
    }

    /// The token that is this many before the error, or nothing.
    fn back(&self, count: usize) -> &'t str {
        let index = self.before.len().checked_sub(count);
        index.map_or(&self.rest[..0], |index| self.before[index])
    }

    fn from(&self, token: &'t str) -> &'t str {
        &self.text[range_in(self.text, token).start..]
    }

    fn touch(&self, left: &str, right: &str) -> bool {
        range_in(self.text, left).end == range_in(self.text, right).start
    }

    fn note(&self, note: &str) -> Option<Habit<'t>> {
        Some(Habit { place: self.found, message: None, note: note.to_owned() })
    }

    fn instead(place: &'t str, message: &str, note: &str) -> Option<Habit<'t>> {
        Some(Habit { place, message: Some(message.to_owned()), note: note.to_owned() })
    }

    /// Where an item should begin.
    fn at_start(&self) -> Option<Habit<'t>> {
        let found = self.found;
        match (&self.before[..], found) {
            ([], "#" | "-" | "(") => self.note("a comment is `// …` or `/* … */`"),
            ([], ";") => Self::instead(found, "this `;` ends nothing", "remove it"),
            ([], "[" | "/") => Self::instead(
                found,
                &format!("a rule cannot begin with `{found}`"),
                "if this goes on with the rule before it, remove the `;` between them",
            ),
            (&[word], _) if word.starts_with('.') && !KEYWORDS.contains(&word) && found != ":" => {
                let known = nearest(word, KEYWORDS)?;
                let message = format!("there is no directive `{word}`");
                Self::instead(word, &message, &format!("did you mean `{known}`?"))
            }
            ([".END", ..], _) => self.note("only comments may follow `.END`"),
            _ => None,
        }
    }

    /// Just after the name of a rule.
    fn in_head(&self) -> Option<Habit<'t>> {
        let (&name, after) = self.before.split_first().filter(|(_, after)| after.len() < 2)?;
        let rest = self.from(after.first().unwrap_or(&self.found));
        let begins = |sign: &&str| rest.starts_with(sign);
        if !is_name(name.trim_start_matches('.')) || KEYWORDS.contains(&name) {
            return None;
        }
        if let Some(sign) = ["::=", "<-", "->", "←", "→", ":"].into_iter().find(begins) {
            let message = format!("a syntax rule is defined with `=`, not `{sign}`");
            let note = format!("write `{name} = … ;`");
            return Self::instead(&rest[..sign.len()], &message, &note).filter(|_| !begins(&":="));
        }
        let note = format!("as in `{name}[*left, *right] => … ;`");
        match rest.as_bytes() {
            [b'=', b'>', ..] => Self::instead(&rest[..2], "a code rule needs a pattern", &note),
            [b'(', ..] => Self::instead(&rest[..1], "a pattern stands in square brackets", &note),
            _ => None,
        }
    }

    /// In a syntax rule or a recogniser.
    fn in_tests(&self) -> Option<Habit<'t>> {
        // Both signs are legal after a test, so the reader has gone on past them.
        for distance in [1, 2] {
            let (sign, test) = (self.back(distance), self.back(distance + 1));
            let is_plain = !matches!(test, ")" | "]" | "}") && test.len() <= 32;
            let (inner, test) = if is_plain { (test, test) } else { ("…", "( … )") };
            let is_open = self.before.iter().filter(|&&token| token == "?").count() % 2 == 1;
            let is_unended = is_open && distance == 2 && !self.touch(self.back(3), sign);
            match sign {
                "?" if is_open && !is_unended => {
                    let note = format!("write `[ {inner} ]`");
                    return Self::instead(sign, "`?` does not make a test optional", &note);
                }
                "+" if distance == 1
                    || is_name(self.back(1)) && !self.touch(sign, self.back(1)) =>
                {
                    let note = format!("for one or more, write `1${test}`");
                    return Self::instead(sign, "`+` does not repeat", &note);
                }
                _ => {}
            }
        }
        let is_number = self.found.starts_with(|first: char| first.is_ascii_digit());
        let in_brackets =
            self.before.iter().rfind(|token| matches!(**token, "[" | "]")) == Some(&"[");
        match (self.back(3), self.back(2), self.back(1), self.found) {
            (":", name, "(" | "[", _) if is_number || self.found == ")" => {
                self.note(&format!("a node is built with `:{name}[2]`, or `:{name}[*]`"))
            }
            (.., "{", _) if is_number => self.note("for two to five of a test, write `2$5 test`"),
            (.., "-" | "^" | "\\") | (.., "[", _) if in_brackets => {
                self.note("a class begins with a dot, as in `.[a-z]`; `[ … ]` is optional")
            }
            _ if self.rest.starts_with("..") => self.note("a range is a class, as in `.[a-z]`"),
            (.., ".") => self.note("any one character is `.CHR`"),
            (.., ",") => self.note("tests follow one another with nothing between them"),
            (.., "^") => self.note("a string that ignores case is `\"text\"i`"),
            _ => None,
        }
    }

    /// In patterns, outputs and arithmetic.
    fn in_code(&self, is_output: bool, message: &str) -> Option<Habit<'t>> {
        let (last, found) = (self.back(1), self.found);
        let wants_bracket = message.starts_with("expected `[`,");
        match (last, found) {
            _ if self.before.get(1) == Some(&":") && wants_bracket => Self::instead(
                &self.from(self.before[1])[..2],
                "`:=` defines a symbol rule, but this is no output",
                "a syntax rule is defined with `=`",
            ),
            (_, "(") if wants_bracket => self.note("arguments stand in square brackets"),
            _ if wants_bracket && is_name(last) => Self::instead(
                last,
                &format!("`{last}` cannot stand alone"),
                &format!(
                    "a branch is `*{last}`, a node or a call `{last}[…]`, and text `\"{last}\"`"
                ),
            ),
            ("]", "=" | "-" | ":") if !is_output => {
                self.note("a pattern and its output: `[…] => …`")
            }
            (_, "_") => self.note("the pattern that fits anything is `-`"),
            ("=", "=") | (_, "!" | ":") if found == "=" || self.rest[1..].starts_with('=') => {
                self.note("in `< … >`, `<-` assigns, `=` is equal and `#` is unequal")
            }
            ("$", _) if is_output => {
                self.note("branch 1 is `*1`; a list is written with `$( *name ; \", \" )`")
            }
            (_, "$1" | "$2" | "$3") => self.note("branch 1 is `*1`"),
            (_, "*") if message.contains("a number") => {
                self.note("a number is needed: `CONV[*1]` is the one that a leaf spells")
            }
            (_, "+" | ",") if is_output && message.contains("an output") => {
                self.note("items follow one another with nothing between them")
            }
            _ => None,
        }
    }

    fn anywhere(&self) -> Option<Habit<'t>> {
        let (last, found) = (self.back(1), self.found);
        match found.chars().next()? {
            '|' => Self::instead(found, "`|` does not separate alternatives", "write `/`"),
            '‘' | '’' | '“' | '”' | '„' | '`' => {
                self.note("a string stands between `\"` or `'`")
            }
            '-' if is_name(last) && self.touch(last, found) => {
                self.note("a name is made of letters, digits and `_`")
            }
            '.' if !KEYWORDS.contains(&found) => {
                self.note(&format!("did you mean `{}`?", nearest(found, KEYWORDS)?))
            }
            other if other.is_whitespace() => self.note("replace it with an ordinary space"),
            other if other.is_alphabetic() && !other.is_ascii() => {
                self.note("a name is made of ASCII letters, digits and `_`")
            }
            _ => None,
        }
    }
}

pub fn first_word(text: &str) -> &str {
    tokens(text).next().unwrap_or_default()
}

fn path_note(name: &str) -> String {
    format!("`/*` opens a comment: for `/` and a path, write `/ *{}`", first_word(name))
}
