//! Random recognisers.

use super::{Generator, Part, RECOGNISERS, RULES, Shape};

const CHARACTERS: &[(&str, &[&str])] = &[
    ("'a'", &["a"]),
    ("'ab'", &["ab"]),
    ("'%'", &["%"]),
    (r#""\"""#, &["\""]),
    (r#""Éa"i"#, &["éA", "Éa"]),
    ("@31", &["/"]),
    (".[a-c]", &["a", "b", "c"]),
    (".[0-9_]", &["7", "_"]),
    (r".[\p{Greek}x]", &["λ", "x"]),
    (r#".[^"a\s;()]"#, &["z", "é", "😀", "zzzzzzzzzzzzzzzzzz"]),
    (".DIG", &["7"]),
    ("( !'b' .[a-d] )", &["a", "d"]),
    ("( !'~|' .[|~] )", &["|"]),
    ("( '~' / '|' )", &["~", "|"]),
];

impl Generator {
    pub fn recogniser(&mut self, index: usize) -> Part {
        let keeps = self.one_in(2);
        Part::choice(self.some(1..3, |it| it.scans(index, keeps, 2)))
    }

    /// They begin with a character, so they always read something.
    fn scans(&mut self, index: usize, keeps: bool, depth: usize) -> Part {
        let mut parts = vec![self.token(CHARACTERS)];
        parts.extend(self.some(0..3, |it| it.scan(index, keeps, depth)));
        Part::sequence(parts)
    }

    fn scan(&mut self, index: usize, keeps: bool, depth: usize) -> Part {
        let body = |it: &mut Self, keeps| {
            Part::choice(it.some(1..3, |it| it.scans(index, keeps, depth - 1)))
        };
        match self.number(0..if depth == 0 { 4 } else { 11 }) {
            0 => {
                let character = self.token(CHARACTERS);
                self.repeat(character)
            }
            1 if keeps => Part::silent("+\"é\""),
            2 if self.one_in(3) => {
                let look = self.pick(&["!", "!", "!", "&"]);
                Part::silent(format!("{look}{}", self.token(CHARACTERS).text))
            }
            4 => body(self, keeps).within("[ ", " ]").repeated(0, 1),
            5 => {
                let round = body(self, keeps).within("( ", " )");
                self.repeat(round)
            }
            6 => {
                let rounds = Part::choice(self.some(2..4, |it| it.token(CHARACTERS)));
                self.repeat(rounds.within("( ", " )"))
            }
            7 => {
                let callee = self.number(index..RECOGNISERS);
                Part::new(format!("[ .t{callee} ]"), Shape::Rule(RULES + callee)).repeated(0, 1)
            }
            8 | 9 if keeps => body(self, false).within("{ ", " }"),
            10 if self.one_in(4) => Part::silent(".SKIP"),
            _ => self.token(CHARACTERS),
        }
    }
}
