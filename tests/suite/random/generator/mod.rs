//! Makes random grammars over the whole language, and inputs for them. The build script shares
//! this folder.
//!
//! The grammars mostly load, mostly keep the tree stack in order, and always end: a rule calls an
//! earlier one only after it has read something, and writes each branch at most once.

mod code;
mod inputs;
mod recognisers;
mod syntax;

use fastrand::Rng;
use inputs::Shape;
pub use inputs::damaged;
use std::ops::Range;

const RULES: usize = 4;
const RECOGNISERS: usize = 3;
const NODES: usize = 5;

pub struct RandomGrammar {
    pub text: String,
    /// What each syntax rule reads, then each recogniser.
    shapes: Vec<Shape>,
    blanks: &'static [&'static str],
}

/// A piece of a syntax rule or a recogniser.
struct Part {
    text: String,
    shape: Shape,
}

impl Part {
    fn new(text: impl Into<String>, shape: Shape) -> Part {
        Part { text: text.into(), shape }
    }

    fn silent(text: impl Into<String>) -> Part {
        Part::new(text, Shape::Sequence(Vec::new()))
    }

    fn within(self, before: &str, after: &str) -> Part {
        Part::new(format!("{before}{}{after}", self.text), self.shape)
    }

    fn repeated(self, min: usize, max: usize) -> Part {
        Part::new(self.text, Shape::Repeat(Box::new(self.shape), min, max))
    }

    fn join(parts: Vec<Part>, gap: &str, shape: fn(Vec<Shape>) -> Shape) -> Part {
        let (texts, shapes): (Vec<_>, _) = parts.into_iter().map(|it| (it.text, it.shape)).unzip();
        Part::new(texts.join(gap), shape(shapes))
    }

    fn sequence(parts: Vec<Part>) -> Part {
        Part::join(parts, " ", Shape::Sequence)
    }

    fn choice(parts: Vec<Part>) -> Part {
        Part::join(parts, " / ", Shape::Choice)
    }
}

struct Generator {
    rng: Rng,
    /// Each of these changes how the whole grammar is run, so only some grammars have it.
    reads_blanks: bool,
    has_state: bool,
    recovers: bool,
}

const SKIPS: [(&str, &[&str]); 6] = [
    ("", &[" ", " ", "\n", "\t ", "\r\n"]),
    ("", &[" "]),
    (".DELIM(23,15,15)", &[" ", "\n", " ?note? "]),
    (r".SKIP = $( .[ \r\n] / '#' $.[^\n] ) ;", &[" ", "\r\n", " # note\n"]),
    (r".SKIP = 1$.[ \n] / '/*' $( !'*/' .CHR ) '*/' ;", &[" ", "\n ", "/* * */"]),
    (
        r".SKIP = $( .note / .[ \n\u{a0}] ) ; .note = '(*' $( .note / !'*)' .CHR ) '*)' ;",
        &[" ", "\n", "\u{a0}", "(* (* *) *)"],
    ),
];

impl RandomGrammar {
    pub fn new(seed: u64) -> RandomGrammar {
        let mut rng = Rng::with_seed(seed);
        let (reads_blanks, has_state, recovers) = (rng.u8(..3) == 0, rng.bool(), rng.u8(..3) == 0);
        let mut generator = Generator { rng, reads_blanks, has_state, recovers };
        let (skip, blanks) = generator.pick(&SKIPS);
        let mut lines = vec![
            ".META top".to_owned(),
            skip.to_owned(),
            generator.pick(&["", r#".RESERVED "if" "ab" "7" ;"#]).to_owned(),
            r#".TABLE t "a" "k" = 1, "x" = "y", "7" ;"#.to_owned(),
            "list<item, gap> = item $( gap item ) ;".to_owned(),
        ];
        let top = generator.top();
        lines.push(format!("top = {} ;", top.text));
        let mut shapes = Vec::new();
        for index in 0..RULES + RECOGNISERS {
            let (name, body) = match index.checked_sub(RULES) {
                None => (format!("r{index}"), generator.syntax_rule(index)),
                Some(index) => (format!(".t{index}"), generator.recogniser(index)),
            };
            lines.push(format!("{name} = {} ;", body.text));
            shapes.push(body.shape);
        }
        shapes.push(top.shape);
        lines.extend(generator.code_rules());
        RandomGrammar { text: lines.join("\n") + "\n.END\n", shapes, blanks }
    }
}

impl Generator {
    fn number(&mut self, range: Range<usize>) -> usize {
        self.rng.u32(range.start as u32..range.end as u32) as usize
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.number(0..odds) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.number(0..choices.len())]
    }

    fn some<T>(&mut self, count: Range<usize>, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.number(count)).map(|_| make(self)).collect()
    }

    fn token(&mut self, tokens: &[(&str, &'static [&'static str])]) -> Part {
        let (text, spellings) = self.pick(tokens);
        Part::new(text, Shape::Text(spellings))
    }

    /// `$test` in one of its forms.
    fn repeat(&mut self, test: Part) -> Part {
        let forms =
            [("$", 0, 3), ("$", 0, 2), ("1$", 1, 3), ("2$", 2, 3), ("2$2 ", 2, 2), ("0$1 ", 0, 1)];
        let (form, min, max) = self.pick(&forms);
        test.within(form, "").repeated(min, max)
    }

    fn node(&mut self) -> String {
        format!("N{}", self.number(0..NODES))
    }
}
