//! Reads only the forms that `reader.meta` uses, so that it seldom has to follow the language.

use bumpalo::Bump;
use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while};
use nom::character::complete::{alpha1, anychar, char, digit0, digit1, multispace1, none_of};
use nom::combinator::{not, opt, recognize};
use nom::multi::{many0, many0_count, many1, separated_list1};
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use treemeta::ast::*;
use treemeta::read::unescape;

type Error<'a> = nom::error::Error<&'a str>;
type Parsed<'a, T> = nom::IResult<&'a str, T>;

/// The items of `text`, or the offset of the first one that cannot be read.
pub fn parse<'a>(text: &'a str, arena: &'a Bump) -> Result<&'a [Item<'a>], usize> {
    let parser = Parser { text, arena };
    let (rest, items) =
        terminated(many0(|input| parser.item(input)), blanks).parse(text).map_err(|_| 0_usize)?;
    if rest.is_empty() { Ok(arena.alloc_slice_copy(&items)) } else { Err(text.len() - rest.len()) }
}

fn blanks(input: &str) -> Parsed<'_, usize> {
    let block = delimited(tag("/*"), take_until("*/"), tag("*/"));
    let line = preceded(tag("//"), take_till(|character| character == '\n'));
    many0_count(alt((multispace1, block, line))).parse(input)
}

fn symbol<'a>(
    text: &'static str,
) -> impl nom::Parser<&'a str, Output = &'a str, Error = Error<'a>> {
    preceded(blanks, tag(text))
}

fn word(input: &str) -> Parsed<'_, &str> {
    recognize((
        alpha1,
        take_while(|character: char| character.is_ascii_alphanumeric() || character == '_'),
    ))
    .parse(input)
}

/// Characters up to an unescaped one of `ends`.
fn escaped<'a>(
    ends: &'static str,
) -> impl nom::Parser<&'a str, Output = &'a str, Error = Error<'a>> {
    recognize(many0_count(alt((preceded(char('\\'), anychar), none_of(ends)))))
}

struct Parser<'a> {
    text: &'a str,
    arena: &'a Bump,
}

impl<'a> Parser<'a> {
    fn spanned<T>(
        &self,
        input: &'a str,
        mut parser: impl nom::Parser<&'a str, Output = T, Error = Error<'a>>,
    ) -> Parsed<'a, Spanned<T>> {
        let (input, _) = blanks(input)?;
        let (rest, kind) = parser.parse(input)?;
        let [start, end] = [input, rest].map(|rest| self.text.len() - rest.len());
        Ok((rest, Spanned { kind, span: Span { file: 0, start, end } }))
    }

    fn keep<T: Copy>(&self, list: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(list)
    }

    fn name(&self, input: &'a str) -> Parsed<'a, Name<'a>> {
        let (rest, Spanned { kind: text, span }) =
            self.spanned(input, recognize((opt(char('.')), word)))?;
        Ok((rest, Name { text, span }))
    }

    fn string(&self, input: &'a str) -> Parsed<'a, Text<'a>> {
        let single = delimited(char('\''), take_till(|character| character == '\''), char('\''));
        let double = delimited(char('"'), escaped("\""), char('"'))
            .map_res(|body| unescape(body).map_err(drop));
        let either = alt((
            single.map(|value| (value, Quoting::Single)),
            double.map(|value| (&*self.arena.alloc_str(&value), Quoting::Double)),
        ));
        let (rest, Spanned { kind: (value, quoting), span }) = self.spanned(input, either)?;
        Ok((rest, Text { value, quoting, span }))
    }

    fn item(&self, input: &'a str) -> Parsed<'a, Item<'a>> {
        let name = |input| self.name(input);
        let reserved = delimited(tag(".RESERVED"), many1(|input| self.string(input)), symbol(";"));
        let rule = terminated(
            separated_pair(name, symbol("="), |input| self.alternatives(input)),
            symbol(";"),
        );
        let item = alt((
            preceded(tag(".META"), name).map(ItemKind::Start),
            tag(".END").map(|_| ItemKind::End),
            reserved.map(|words| ItemKind::Reserved(self.keep(&words))),
            rule.map(|(name, body)| {
                let rule = SyntaxRule { name, parameters: &[], body };
                if name.text.starts_with('.') {
                    ItemKind::Recogniser(rule)
                } else {
                    ItemKind::Syntax(rule)
                }
            }),
        ));
        self.spanned(input, item)
    }

    fn alternatives(&self, input: &'a str) -> Parsed<'a, Alternatives<'a>> {
        let alternative = |input| {
            let (rest, Spanned { kind: tests, span }) =
                self.spanned(input, many1(|input| self.step(input)))?;
            Ok((rest, Alternative { backs_up: false, tests: self.keep(&tests), span }))
        };
        separated_list1(symbol("/"), alternative).map(|body| self.keep(&body)).parse(input)
    }

    fn step(&self, input: &'a str) -> Parsed<'a, Test<'a>> {
        let message = delimited(symbol("?"), |input| self.string(input), symbol("?"));
        let step = (|input| self.test(input), opt(message)).map(|(test, message)| match message {
            Some(text) => TestKind::Explained(test, Message::Text(text)),
            None => test.kind,
        });
        self.spanned(input, step)
    }

    fn test(&self, input: &'a str) -> Parsed<'a, &'a Test<'a>> {
        let (name, string) = (|input| self.name(input), |input| self.string(input));
        let (test, body) = (|input| self.test(input), |input| self.alternatives(input));
        let count = delimited(char('['), alt((digit1, tag("*"))), char(']'));
        let recover =
            delimited(tag(".RECOVER("), separated_pair(body, symbol(";"), body), symbol(")"));
        let kind = alt((
            string.map(|text| TestKind::Text { text, pushes: false }),
            preceded(char('.'), string).map(|text| TestKind::Text { text, pushes: true }),
            delimited(tag(".["), escaped("]"), char(']')).map(TestKind::Class),
            delimited(char('('), body, symbol(")")).map(TestKind::Group),
            delimited(char('['), body, symbol("]")).map(TestKind::Optional),
            delimited(char('{'), body, symbol("}")).map(TestKind::Keep),
            recover.map(|(body, sync)| TestKind::Recover { body, sync }),
            separated_pair(digit0, char('$'), test).map(|(min, test): (&str, _)| {
                TestKind::Repeat { min: min.parse().unwrap_or(0), max: None, test, is_while: false }
            }),
            preceded(char(':'), (name, count)).map(|(name, count): (_, &str)| TestKind::Node {
                name: Some(name),
                count: count.parse().ok(),
            }),
            preceded(char('&'), test).map(TestKind::Ahead),
            preceded(char('!'), test).map(TestKind::NotAhead),
            preceded(char('~'), test).map(TestKind::Drop),
            terminated(name, not(symbol("="))).map(|name| match name.text {
                ".EMPTY" => TestKind::Empty,
                ".EOF" => TestKind::AtEnd,
                text if text.starts_with('.') => TestKind::Recognise(name),
                _ => TestKind::Call(name, &[]),
            }),
        ));
        let (rest, test) = self.spanned(input, kind)?;
        Ok((rest, self.arena.alloc(test)))
    }
}
