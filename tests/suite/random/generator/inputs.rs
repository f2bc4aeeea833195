//! Inputs that roughly follow a random grammar, and damaged copies of any text.

use super::RandomGrammar;
use fastrand::Rng;

/// What a test reads, leaving aside all that could make it refuse.
pub enum Shape {
    Text(&'static [&'static str]),
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    Repeat(Box<Shape>, usize, usize),
    Rule(usize),
    /// With no blanks inside.
    Tight(Box<Shape>),
}

/// Past this many steps an input takes the shortest ways, and past twice as many it is cut off.
const STEPS: usize = 80;

struct Sampler<'s> {
    grammar: &'s RandomGrammar,
    rng: &'s mut Rng,
    text: String,
    steps: usize,
}

impl RandomGrammar {
    /// A third of them are damaged.
    pub fn input(&self, rng: &mut Rng) -> String {
        let mut sampler = Sampler { grammar: self, rng, text: String::new(), steps: 0 };
        sampler.write(self.shapes.last().unwrap(), false);
        let text = sampler.text;
        if rng.u8(..3) == 0 { damaged(&text, "a7;(+é \n'", rng) } else { text }
    }
}

impl Sampler<'_> {
    fn write(&mut self, shape: &Shape, is_tight: bool) {
        self.steps += 1;
        let is_long = self.steps > STEPS;
        match shape {
            _ if self.steps > 2 * STEPS => {}
            Shape::Text(spellings) => {
                self.blank(is_tight);
                self.text += self.rng.choice(*spellings).unwrap();
            }
            Shape::Sequence(shapes) => shapes.iter().for_each(|it| self.write(it, is_tight)),
            Shape::Choice(shapes) => {
                let shape = if is_long { shapes.last() } else { self.rng.choice(shapes) };
                self.write(shape.unwrap(), is_tight);
            }
            Shape::Repeat(shape, min, max) => {
                let rounds = if is_long { *min } else { self.rng.usize(min..=max) };
                (0..rounds).for_each(|_| self.write(shape, is_tight));
            }
            Shape::Rule(rule) => self.write(&self.grammar.shapes[*rule], is_tight),
            Shape::Tight(shape) => self.write(shape, true),
        }
    }

    fn blank(&mut self, is_tight: bool) {
        if !is_tight && self.rng.u8(..10) > 0 {
            self.text += self.rng.choice(self.grammar.blanks).unwrap();
        }
    }
}

/// `text` with a character or two dropped, added from `extras`, or changed; or cut short.
pub fn damaged(text: &str, extras: &str, rng: &mut Rng) -> String {
    let extras: Vec<char> = extras.chars().collect();
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.u8(1..3) {
        let (at, extra) = (rng.usize(..=characters.len()), *rng.choice(&extras).unwrap());
        match rng.u8(..7) {
            0 => characters.truncate(at),
            1 | 2 if at < characters.len() => _ = characters.remove(at),
            3 | 4 if at < characters.len() => characters[at] = extra,
            _ => characters.insert(at, extra),
        }
    }
    characters.into_iter().collect()
}
