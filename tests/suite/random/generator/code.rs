//! Random code rules, and the code in syntax rules.

use super::{Generator, NODES};

const HELPERS: usize = 3;

/// What an output can refer to.
#[derive(Default)]
pub struct Scope {
    /// Paths that have not been written or passed on yet.
    unwritten: Vec<String>,
    paths: Vec<String>,
    leaves: Vec<String>,
    has_rest: bool,
    first_helper: usize,
    may_write: bool,
}

impl Scope {
    pub fn of_stack(height: usize, may_write: bool) -> Scope {
        let paths: Vec<_> = (1..=height).map(|index| format!("*{index}")).collect();
        Scope { unwritten: paths.clone(), paths, may_write, ..Scope::default() }
    }
}

impl Generator {
    pub fn code_rules(&mut self) -> Vec<String> {
        let mut rules = vec![
            "Listing[-] => Symbols[] Show[.ALL[t]] < OUT[A] ; OUT[B] > #1 ;".to_owned(),
            "Symbols := *1 '=' < OUT[VALUE] ; OUT[LEVEL] > #1 ' ' ;".to_owned(),
            "Show[Entries[*all...]] => $( *all ; ',' ) ;".to_owned(),
            "Entry[*key, *value] => *key ':' *value ;".to_owned(),
            "Error[] => 'error' ;".to_owned(),
        ];
        let nodes = (0..NODES).map(|index| (format!("N{index}"), 0));
        for (name, first_helper) in nodes.chain((0..HELPERS).map(|it| (format!("H{it}"), it + 1))) {
            let mut clauses = self.some(0..3, |it| {
                let paths = vec!["*0".to_owned()];
                let mut scope = Scope { paths, first_helper, may_write: true, ..Scope::default() };
                let patterns = it.patterns(&mut scope, 1);
                format!("{patterns} => {}", it.output(&mut scope, 2))
            });
            if !self.one_in(20) {
                let place = "< OUT[OFFSET[*0]] > '-' < OUT[ENDLINE[*0]] ; OUT[ENDCOLUMN[*0]] >";
                clauses.push(format!("[*all...] => '({name} ' {place} $( ' ' *all ) ')'"));
            }
            clauses.push("['never'] => .EMPTY".to_owned());
            rules.push(format!("{name}{} ;", clauses.join("\n  ")));
        }
        rules
    }

    fn patterns(&mut self, scope: &mut Scope, depth: usize) -> String {
        let mut items = self.some(0..3, |it| it.pattern(scope, depth));
        if self.one_in(2) {
            let is_named = !std::mem::replace(&mut scope.has_rest, true);
            items.push(if is_named { "*rest..." } else { "..." }.to_owned());
        }
        format!("[{}]", items.join(", "))
    }

    fn pattern(&mut self, scope: &mut Scope, depth: usize) -> String {
        let name = format!("*b{}", scope.paths.len());
        let item = match self.number(0..12) {
            0 => return self.pick(&["-", "-", "*1", "#1"]).to_owned(),
            1 if scope.paths.len() > 1 => return "*b1".to_owned(),
            2 | 3 if depth > 0 => return self.node() + &self.patterns(scope, depth - 1),
            4..8 => {
                scope.leaves.push(name.clone());
                self.pick(&[
                    " = .ID", " = .ID", " = .NUM", " = .CHR", " = .LET", " = .t0", " = 'z'",
                ])
            }
            _ => "",
        };
        scope.paths.push(name.clone());
        scope.unwritten.push(name.clone());
        name + item
    }

    pub fn output(&mut self, scope: &mut Scope, depth: usize) -> String {
        let mut alternatives = self.some(0..2, |it| {
            let first = format!("< {} >", it.question(scope));
            format!("{first} {}", it.items(scope, depth))
        });
        alternatives.push(self.items(scope, depth));
        alternatives.join(" / ")
    }

    fn items(&mut self, scope: &mut Scope, depth: usize) -> String {
        self.some(1..4, |it| it.output_item(scope, depth)).join(" ")
    }

    fn output_item(&mut self, scope: &mut Scope, depth: usize) -> String {
        match self.number(0..if depth == 0 { 9 } else { 15 }) {
            0..3 if !scope.unwritten.is_empty() => scope.unwritten.remove(0),
            3 if std::mem::take(&mut scope.has_rest) => {
                let lists = ["$( *rest )", "$( '<' *rest ; ',' % )", "$( .SOURCE[*rest] )"];
                match self.helper(scope).filter(|_| self.one_in(2)) {
                    Some(helper) => helper + self.pick(&["[*rest...]", "['k', *rest...]"]),
                    None => self.pick(&lists).to_owned(),
                }
            }
            4 => self.arithmetic(scope),
            5 => {
                let writer = self.pick(&["JSON", "RUST", "C", "XML", "UPPER", "LOWER"]);
                let text = if self.one_in(20) { self.path(scope) } else { self.leaf(scope) };
                format!(".{writer}[{text}]")
            }
            6 if self.one_in(3) => {
                let writer = self.pick(&["WARNING", "WARNING", "WARNING", "ERROR"]);
                format!(".{writer}[{}, {}]", self.path(scope), self.leaf(scope))
            }
            7 => format!(".SOURCE[{}]", self.path(scope)),
            9 => format!("( {} )", self.output(scope, depth - 1)),
            10 => {
                let width = self.pick(&["", "[1]"]);
                format!(".INDENT{width}( % {} )", self.output(scope, depth - 1))
            }
            11 => format!(".WITH( LEVEL <- LEVEL + 1 ; {} )", self.output(scope, depth - 1)),
            12.. if scope.first_helper < HELPERS => {
                let arguments = self.some(0..3, |it| it.argument(scope, depth - 1));
                format!("{}[{}]", self.helper(scope).unwrap(), arguments.join(", "))
            }
            _ => {
                let items = ["'a'", "%", "@33", "#1", "#2", ".EMPTY", r#""é\n\"""#, ".FILE"];
                self.pick(&items).to_owned()
            }
        }
    }

    /// Helpers call only later ones.
    fn helper(&mut self, scope: &Scope) -> Option<String> {
        let later = scope.first_helper..HELPERS;
        (!later.is_empty()).then(|| format!("H{}", self.number(later)))
    }

    pub fn argument(&mut self, scope: &mut Scope, depth: usize) -> String {
        match self.number(0..7) {
            0..3 if !scope.unwritten.is_empty() => scope.unwritten.remove(0),
            3 => format!("{{ {} }}", self.items(scope, depth)),
            4 if depth > 0 && scope.first_helper < HELPERS => {
                format!("H{}[{}]", HELPERS - 1, self.argument(scope, 0))
            }
            5 => "#1".to_owned(),
            6 if depth > 0 && self.one_in(2) => {
                format!(".GET[t, {}, {}]", self.leaf(scope), self.argument(scope, depth - 1))
            }
            _ => self.leaf(scope),
        }
    }

    fn path(&mut self, scope: &Scope) -> String {
        self.rng.choice(&scope.paths).map_or("'k'", String::as_str).to_owned()
    }

    fn leaf(&mut self, scope: &Scope) -> String {
        match self.number(0..40) {
            0..20 if !scope.leaves.is_empty() => self.rng.choice(&scope.leaves).unwrap().clone(),
            20..26 => format!("{{ .SOURCE[{}] }}", self.path(scope)),
            _ => self.pick(&["'k'", "\"7\"", "<A>", "<B - 1>", ".GET[t, 'x']"]).to_owned(),
        }
    }

    pub fn arithmetic(&mut self, scope: &mut Scope) -> String {
        let mut statements = self.some(1..3, |it| match it.number(0..12) {
            0 => format!("ENTER[{}]", it.leaf(scope)),
            1 => format!("SET[t, {}, {}]", it.leaf(scope), it.leaf(scope)),
            2 => format!("PUSH[{}]", it.expression(scope)),
            3 => it.pick(&["CLEAR[1]", "PUSH[2] ; B <- POP[0]", "RESET[t] ; SET[t, 'x']"]).into(),
            4 | 5 if scope.may_write => format!("OUT[{}]", it.expression(scope)),
            _ => format!("{} <- {}", it.pick(&["A", "B", "VALUE"]), it.expression(scope)),
        });
        statements.extend(self.one_in(8).then(|| self.question(scope)));
        format!("< {} >", statements.join(" ; "))
    }

    fn question(&mut self, scope: &Scope) -> String {
        match self.number(0..8) {
            0 => format!("LOOK[{}]", self.leaf(scope)),
            1 => format!("HAS[t, {}]", self.leaf(scope)),
            2 => format!("FITS[{}, 16]", self.leaf(scope)),
            3 => format!("SAME[{}, {}]", self.path(scope), self.path(scope)),
            _ => {
                let relation = self.pick(&["=", "#", "#", "<", "<=", ">", ">="]);
                format!("A {relation} {}", self.expression(scope))
            }
        }
    }

    fn expression(&mut self, scope: &Scope) -> String {
        let mut text = self.operand(scope);
        for _ in 0..self.number(0..3) {
            text += &match self.pick(&["+", "+", "-", "*", "&", "!", ":", "^", "/", "%"]) {
                operator @ ("/" | "%") => format!(" {operator} ({} ! 1)", self.operand(scope)),
                operator => format!(" {operator} {}", self.operand(scope)),
            };
        }
        text
    }

    fn operand(&mut self, scope: &Scope) -> String {
        let places = ["LINE", "COLUMN", "OFFSET", "ENDLINE", "ENDCOLUMN", "BRANCHES"];
        match self.number(0..8) {
            0 => format!("{}[{}]", self.pick(&places), self.path(scope)),
            1 => format!("{}[{}]", self.pick(&["LEN", "LOOK"]), self.leaf(scope)),
            2 => self.pick(&["COLUMN[]", "ENDCOLUMN[]", "CONV[<A>]", "CODE['k']"]).to_owned(),
            _ => self.pick(&["A", "A", "B", "1", "2", "-1", "64", "9223372036854775807"]).into(),
        }
    }
}
