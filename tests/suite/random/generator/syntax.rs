//! Random syntax rules. Nearly every rule leaves one item on the stack.

use super::code::Scope;
use super::{Generator, Part, RECOGNISERS, RULES, Shape};

type Tokens = &'static [(&'static str, &'static [&'static str])];

const STRINGS: Tokens = &[
    ("'a'", &["a"]),
    (r#""if""#, &["if"]),
    (r#""end"i"#, &["end", "END"]),
    (r#""é""#, &["é"]),
    ("'('", &["("]),
    ("')'", &[")"]),
    ("','", &[","]),
    ("';'", &[";"]),
    ("'='", &["="]),
    ("'=>'", &["=>"]),
    ("'{'", &["{"]),
    ("@32", &["@"]),
    ("@60", &["$"]),
];
const LEAVES: Tokens = &[
    (".ID", &["k", "x", "iffy", "B2"]),
    (".ID", &["k", "x"]),
    (".NUM", &["0", "12", "8"]),
    (".NUM", &["3"]),
    (".HEX", &["fF"]),
    (".OCT", &["17"]),
    (".SR", &["''", "'a \"b\"'"]),
    (".LET", &["q"]),
    (".DIG", &["5"]),
    (".[λ:]", &["λ", ":"]),
    (".'.'", &["."]),
    (r#"."do""#, &["do"]),
];
const OPERATORS: Tokens = &[
    ("'+'", &["+"]),
    ("'++'", &["++"]),
    ("'-'", &["-"]),
    (".'^'", &["^"]),
    ("'<'", &["<"]),
    (r#""<=""#, &["<="]),
    (r#""or""#, &["or"]),
    ("'!'", &["!"]),
    ("'&'", &["&"]),
];

/// Where a test stands.
#[derive(Clone, Copy)]
struct Place {
    /// Calling a rule before this one would be left recursion.
    first_callee: usize,
    depth: usize,
    may_write: bool,
}

impl Place {
    fn later(self) -> Place {
        Place { first_callee: 0, ..self }
    }

    fn inner(self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self }
    }
}

impl Generator {
    pub fn top(&mut self) -> Part {
        let mut item = Part::new("r0", Shape::Rule(0));
        if self.one_in(3) {
            item = self.alternatives(Place { first_callee: 0, depth: 1, may_write: true }, true);
        }
        let end = Part::new("';'", Shape::Text(&[";"]));
        let mut statement = Part::sequence(vec![item.within("( ", " )"), end]).repeated(1, 3);
        if self.recovers {
            let sync = self.pick(&["';'", "';'", "&'('", "\"if\" / .NUM ','"]);
            let before = self.pick(&[".RECOVER( ", ".RECOVER( !.EOF .EMPTY ", ".RECOVER( .EMPTY "]);
            statement = statement.within(before, &format!(" ; {sync} )"));
        }
        let ends = [" * )", " * )", " ) :N0[*] *", " ) :N1[*] * +'' :Listing[1] *", " )"];
        statement.within("$( ", self.pick(&ends))
    }

    pub fn syntax_rule(&mut self, index: usize) -> Part {
        let place = Place { first_callee: index + 1, depth: 2, may_write: false };
        match self.number(0..8) {
            0 | 1 => self.operators(place),
            2 => {
                let round = Part::sequence(vec![self.token(OPERATORS), self.item(place)]);
                let own = format!("{}r{index} ", self.pick(&["", "", "<- "]));
                let round = round.within(&own, &format!(" :{}[*]", self.node()));
                let base = self.alternatives(place, true);
                let text = format!("{} / {}", round.text, base.text);
                Part::new(text, Shape::Sequence(vec![base.shape, round.repeated(0, 2).shape]))
            }
            3 => self.common_beginning(place),
            _ => self.alternatives(place, true),
        }
    }

    /// What makes backing up exponential.
    fn common_beginning(&mut self, place: Place) -> Part {
        let index = place.first_callee - 1;
        let (effect, mut alternatives) = (self.code_test(0, false), Vec::new());
        for close in [("']'", &["]"][..]), ("'}'", &["}"])] {
            let effect = Part::silent(if self.one_in(2) { &effect.text } else { "" });
            let inside = Part::new(format!("r{index}"), Shape::Rule(index));
            let parts = vec![Part::new("<- '['", Shape::Text(&["["])), effect, inside];
            let parts = vec![Part::sequence(parts), self.token(&[close])];
            alternatives.push(Part::sequence(parts).within("", &format!(" :{}[1]", self.node())));
        }
        alternatives.push(self.item(place));
        Part::choice(alternatives)
    }

    fn operators(&mut self, place: Place) -> Part {
        let operand = self.item(place);
        let mut text = format!(".OPERATORS {}", operand.text);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let are_plain = self.one_in(2);
        for _ in 0..self.number(1..5) {
            let fixity = self.pick(&["LEFT", "LEFT", "RIGHT", "NONE", "PREFIX", "POSTFIX"]);
            let level = Part::choice(self.some(1..3, |it| {
                let mut parts = vec![it.token(OPERATORS)];
                if !are_plain && it.one_in(2) {
                    parts.insert(0, it.leading(place.inner()));
                }
                parts.extend(it.one_in(4).then(|| it.test(place.inner().later(), 0)));
                let backing = if !are_plain && it.one_in(4) { "<- " } else { "" };
                Part::sequence(parts).within(backing, &format!(" :{}", it.node()))
            }));
            text += &format!("\n    .{fixity} {}", level.text);
            let right = Shape::Rule(place.first_callee - 1);
            match fixity {
                "PREFIX" => before.push(level.repeated(0, 1).shape),
                "POSTFIX" => after.push(level.shape),
                _ => after.push(Shape::Sequence(vec![level.shape, right])),
            }
        }
        before.push(operand.shape);
        before
            .extend((!after.is_empty()).then(|| Shape::Repeat(Shape::Choice(after).into(), 0, 1)));
        Part::new(text, Shape::Sequence(before))
    }

    /// Each reads something. With `gathers`, each leaves one item.
    fn alternatives(&mut self, place: Place, gathers: bool) -> Part {
        Part::choice(self.some(1..4, |it| {
            let mut parts = vec![];
            parts.extend(it.one_in(4).then(|| it.leading(place)));
            let pushes = it.one_in(2);
            parts.push(if pushes { it.item(place) } else { it.token(STRINGS) });
            let is_bare = pushes && parts.len() == 1 && it.one_in(2);
            if !is_bare {
                parts.extend(it.some(0..3, |it| it.later(place.later(), usize::from(pushes))));
            }
            if gathers && !is_bare {
                let end = it.pick(&["[*]", "[*]", "[*]", " .EMPTY [*]", "[*] +'z' :N2[2]"]);
                parts.push(Part::silent(format!(":{}{end}", it.node())));
            }
            Part::sequence(parts).within(it.pick(&["", "", "<- "]), "")
        }))
    }

    /// A test that leaves the choice to the next one.
    fn leading(&mut self, place: Place) -> Part {
        let quiet = Place { may_write: false, ..place.inner() };
        match self.number(0..7) {
            0 | 1 => self.token(STRINGS).within("[ ", " ]").repeated(0, 1),
            2 => Part::silent(format!("!{}", self.token(STRINGS).text)),
            3 => Part::silent(format!("!{}", self.item(quiet).text)),
            4 if self.has_state => self.code_test(0, place.may_write),
            4 => Part::silent("!.EOF"),
            _ => Part::silent(format!("&( {} / !')' )", self.item(quiet).text)),
        }
    }

    /// A test that reads something and pushes one item.
    fn item(&mut self, place: Place) -> Part {
        match self.number(0..8) {
            0..3 if place.first_callee < RULES => {
                let rule = self.number(place.first_callee..RULES);
                Part::new(format!("r{rule}"), Shape::Rule(rule))
            }
            3 if place.depth > 0 => self.alternatives(place.inner(), true).within("( ", " )"),
            4 => {
                let index = self.number(0..RECOGNISERS);
                let inside = Shape::Tight(Box::new(Shape::Rule(RULES + index)));
                Part::new(format!(".t{index}"), Shape::Sequence(vec![Shape::Text(&[""]), inside]))
            }
            _ => self.token(LEAVES),
        }
    }

    fn later(&mut self, place: Place, height: usize) -> Part {
        let test = self.test(place, height);
        test.within("", self.pick(&["", "", "", "", "", " ?7?", " ?'no good'?"]))
    }

    /// Any test. The stack holds at least `height` items.
    fn test(&mut self, place: Place, height: usize) -> Part {
        let group = |it: &mut Self| it.alternatives(place.inner(), false);
        match self.number(0..if place.depth == 0 { 13 } else { 22 }) {
            0..3 => self.item(place),
            3 => self.item(place).within("~", ""),
            4 => Part::silent(self.pick(&["+'z'", ".EMPTY", ":N3[0]", "( +\"\" :N4[1] )", "''"])),
            5 | 6 if self.has_state => self.code_test(height, place.may_write),
            7 if self.reads_blanks => {
                let tests: Tokens =
                    &[(".CHR", &["", "é"]), ("@63", &["\n", "\r\n"]), ("@16", &[" "])];
                let test = self.token(tests);
                Part::new(test.text, Shape::Tight(Box::new(test.shape)))
            }
            8 => self.token(LEAVES).within(self.pick(&["", "", "+'z' "]), " :N1[1]"),
            9 if place.may_write => self.item(place).within("", " *"),
            10 if self.one_in(3) => Part::new(".ID .SAME[*1]", Shape::Text(&["k k", "k kk"])),
            11 if height > 0 && self.one_in(2) => self.item(place).within("( ", " :N2[2] )"),
            13 => group(self).within("( ", " )"),
            14 => group(self).within("[ ", " ]").repeated(0, 1),
            15 | 16 => {
                let round = group(self).within("( ", " )");
                self.repeat(round)
            }
            17 if self.reads_blanks => {
                let test = group(self).within(".TIGHT( ", " )");
                Part::new(test.text, Shape::Tight(Box::new(test.shape)))
            }
            18 if self.recovers => {
                let sync = self.pick(&["')'", "&';'", ".ID", ".EMPTY"]);
                group(self).within(".RECOVER( ", &format!(" ; {sync} )"))
            }
            19 if self.has_state => group(self).within(".WITH( A <- A + 1, B <- COLUMN[] ; ", " )"),
            20 => self.token(LEAVES).within("list<", ", ','>"),
            21 => group(self).within("'(' ( ", " ) ')'").bracketed(),
            12 if self.has_state && self.one_in(3) => self.item(place).within(
                "( +'p' +'q' ",
                " .WITH( A <- 2 ; .WHILE( < A > 0 > :N2[2] < A <- A - 1 > ) ) )",
            ),
            _ => self.token(STRINGS),
        }
    }

    /// Arithmetic, `.CHECK` or `+`.
    fn code_test(&mut self, height: usize, may_write: bool) -> Part {
        let mut scope = Scope::of_stack(height, may_write);
        Part::silent(match self.number(0..6) {
            _ if !self.has_state => String::new(),
            0 => format!(".CHECK( {} )", self.output(&mut scope, 1)),
            1 if height > 0 => format!("+{}", self.argument(&mut Scope::of_stack(0, false), 1)),
            _ => self.arithmetic(&mut scope),
        })
    }
}

impl Part {
    fn bracketed(self) -> Part {
        let shapes = vec![Shape::Text(&["("]), self.shape, Shape::Text(&[")"])];
        Part::new(self.text, Shape::Sequence(shapes))
    }
}
