//! Random grammars that are nearly right, and inputs for them.
//!
//! Each choice is led by a keyword of its own, so that an input can take any way through.

use fastrand::Rng;

const RULES: usize = 3;
const LEAVES: [(&str, &str, &str); 4] = [
    // A test, a pattern that fits its leaf, and an input.
    (".ID", ".ID", "a"),
    (".NUM", ".NUM", "7"),
    (".\"nil\"", "\"nil\"", "nil"),
    ("+\"made\"", "\"made\"", ""),
];

/// What a test reads.
#[derive(Clone)]
enum Reads {
    Word(String),
    Rule(usize),
    All(Vec<Reads>),
    /// The first calls no rule.
    Any(Vec<Reads>),
    Rounds(Box<Reads>, usize),
}

/// What a branch can be.
#[derive(Clone)]
enum Branch {
    Leaf(usize),
    Rule(usize),
    Node(usize),
    Any(Vec<Branch>),
}

/// The branches that a node surely has, and what any further ones can be.
#[derive(Clone, Default)]
struct Row {
    fixed: Vec<Branch>,
    more: Vec<Branch>,
}

pub struct Sample {
    pub text: String,
    /// Some clause fits only some trees of its arity.
    pub has_narrow_patterns: bool,
    rng: Rng,
    keywords: usize,
    rules: Vec<(Reads, Branch)>,
    nodes: Vec<Row>,
    helpers: Vec<Vec<String>>,
}

impl Sample {
    pub fn new(seed: u64) -> Sample {
        let text = ".META top\ntop = $( r0 ';' * ) ;\nwrapped<x> = '(' x ')' ;\n".to_owned();
        let (rules, nodes, helpers) = Default::default();
        let rng = Rng::with_seed(seed);
        let mut sample =
            Sample { text, has_narrow_patterns: false, rng, keywords: 0, rules, nodes, helpers };
        (0..RULES).for_each(|rule| sample.syntax_rule(rule));
        (0..sample.nodes.len()).for_each(|node| sample.code_rule(node));
        for (index, patterns) in sample.helpers.clone().iter().enumerate() {
            sample.text += &format!("H{index}");
            patterns.iter().for_each(|pattern| sample.clause(pattern, "'h'", ""));
            sample.text += ";\n";
        }
        sample.text += ".END\n";
        sample
    }

    pub fn input(&mut self) -> String {
        let statement = Reads::All(vec![Reads::Rule(0), Reads::Word(";".into())]);
        self.spell(&Reads::All(vec![statement; 2]), 0)
    }

    fn spell(&mut self, reads: &Reads, depth: usize) -> String {
        let is_deep = depth > 3;
        match reads {
            Reads::Word(word) => format!("{word} "),
            Reads::Rule(rule) => self.spell(&self.rules[*rule].0.clone(), depth + 1),
            Reads::All(parts) => parts.iter().map(|part| self.spell(part, depth)).collect(),
            Reads::Any(parts) => {
                let index = if is_deep { 0 } else { self.rng.usize(..parts.len()) };
                self.spell(&parts[index], depth)
            }
            Reads::Rounds(part, most) => {
                let rounds = if is_deep { 0 } else { self.rng.usize(..=*most) };
                (0..rounds).map(|_| self.spell(part, depth)).collect()
            }
        }
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.rng.usize(..times) == 0
    }

    fn keyword(&mut self) -> (String, Reads) {
        self.keywords += 1;
        (format!("\"k{}\"", self.keywords), Reads::Word(format!("k{}", self.keywords)))
    }

    fn new_node(&mut self, row: Row) -> usize {
        self.nodes.push(row);
        self.nodes.len() - 1
    }

    fn syntax_rule(&mut self, rule: usize) {
        let (mut texts, mut reads, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..self.rng.usize(2..=3) {
            let (text, read, result) = self.alternative(index > 0, 0);
            texts.push(text);
            reads.push(read);
            results.push(result);
        }
        // Each rule leads to the next, so that none is idle.
        let (keyword, word) = self.keyword();
        texts.push(format!("{keyword} wrapped<r{}>", (rule + 1) % RULES));
        let [open, close] = ["(", ")"].map(|sign| Reads::Word(sign.into()));
        reads.push(Reads::All(vec![word, open, Reads::Rule((rule + 1) % RULES), close]));
        let (mut body, mut read) = (texts.join(" / "), Reads::Any(reads));
        if self.one_in(2) {
            let ((keyword, word), form) = (self.keyword(), self.rng.usize(..4));
            let right = if form == 0 { Branch::Rule(rule) } else { Branch::Leaf(1) };
            let node = self.new_node(Row { fixed: vec![Branch::Rule(rule), right], more: vec![] });
            body = match form {
                0 => format!(".OPERATORS ( {body} ) .RIGHT {keyword} :N{node}"),
                1 => format!("r{rule} {keyword} .NUM :N{node}[2] / {body}"),
                2 => format!("( {body} ) $( {keyword} .NUM :N{node}[2] )"),
                _ => format!(
                    "( {body} ) t{rule} ;\nt{rule} = [ {keyword} .NUM :N{node}[2] t{rule} ]"
                ),
            };
            let right = if form == 0 { Reads::Rule(rule) } else { Reads::Word("7".into()) };
            read =
                Reads::All(vec![read, Reads::Rounds(Box::new(Reads::All(vec![word, right])), 2)]);
            results.push(Branch::Node(node));
        }
        self.text += &format!("r{rule} = {body} ;\n");
        results.push(Branch::Rule((rule + 1) % RULES));
        self.rules.push((read, Branch::Any(results)));
    }

    /// An alternative that is meant to leave one tree.
    fn alternative(&mut self, may_call: bool, depth: usize) -> (String, Reads, Branch) {
        let (mut text, word) = self.keyword();
        let (mut reads, mut row) = (vec![word], Row::default());
        for _ in 0..self.rng.usize(..=2) {
            let (test, read, branch) = self.one_tree(may_call, depth);
            let ((keyword, word), form) = (self.keyword(), self.rng.usize(..14));
            let rounds = |most, reads| Reads::Rounds(Box::new(Reads::All(reads)), most);
            let (test, read) = match form {
                0 => (format!("[ {keyword} {test} ]"), rounds(1, vec![word, read])),
                1 => (format!("$( {keyword} {test} )"), rounds(3, vec![word, read])),
                2 => (format!("$( {keyword} {test} +'made' )"), rounds(3, vec![word, read])),
                3 => (format!("~{test}"), read),
                _ => (test, read),
            };
            row.more.extend((form == 2).then_some(Branch::Leaf(3)));
            match form {
                3 => {}
                4.. if row.more.is_empty() => row.fixed.push(branch),
                _ => row.more.push(branch),
            }
            text += &format!(" {test}");
            reads.push(read);
        }
        if let ([only], [], true) = (&row.fixed[..], &row.more[..], self.one_in(3)) {
            return (text, Reads::All(reads), only.clone());
        }
        let count = match row.fixed.len() {
            count if self.one_in(150) => (count + 1).to_string(),
            count if self.one_in(150) => count.saturating_sub(1).to_string(),
            count if row.more.is_empty() || self.one_in(30) => count.to_string(),
            _ => "*".into(),
        };
        let node = self.new_node(row);
        text += &match self.rng.usize(..200) {
            0 => format!(" [{count}]"),
            1..30 => format!(" ( :N{node} ) [{count}]"),
            _ => format!(" :N{node}[{count}]"),
        };
        (text, Reads::All(reads), Branch::Node(node))
    }

    fn one_tree(&mut self, may_call: bool, depth: usize) -> (String, Reads, Branch) {
        match (self.rng.usize(..8), self.rng.usize(..RULES), self.rng.usize(..LEAVES.len())) {
            (0..3, rule, _) if may_call => {
                (format!("r{rule}"), Reads::Rule(rule), Branch::Rule(rule))
            }
            (3, ..) if depth < 2 => {
                let [a, b] = [false, may_call].map(|calls| self.alternative(calls, depth + 1));
                let text = format!("( {} / {} )", a.0, b.0);
                (text, Reads::Any(vec![a.1, b.1]), Branch::Any(vec![a.2, b.2]))
            }
            (.., leaf) => {
                (LEAVES[leaf].0.into(), Reads::Word(LEAVES[leaf].2.into()), Branch::Leaf(leaf))
            }
        }
    }

    /// Patterns that together fit all that `branch` can be.
    fn patterns(&mut self, branch: &Branch, may_nest: bool) -> Vec<String> {
        let (mut patterns, mut pending, mut seen) = (Vec::new(), vec![branch.clone()], Vec::new());
        while let Some(branch) = pending.pop() {
            match branch {
                Branch::Leaf(leaf) => patterns.push(LEAVES[leaf].1.to_owned()),
                Branch::Any(branches) => pending.extend(branches),
                Branch::Rule(rule) if seen.contains(&rule) => {}
                Branch::Rule(rule) => {
                    seen.push(rule);
                    pending.push(self.rules[rule].1.clone());
                }
                Branch::Node(node) => match self.nodes[node].fixed.first().cloned() {
                    Some(first) if may_nest && self.one_in(4) => {
                        let inner = self.patterns(&first, false);
                        patterns.extend(inner.iter().map(|inner| format!("N{node}[{inner}, ...]")));
                    }
                    _ => patterns.push(format!("N{node}[...]")),
                },
            }
        }
        patterns.sort();
        patterns.dedup();
        patterns
    }

    /// Now and then, drops one of `patterns` or adds one that may fit nothing.
    fn spoil(&mut self, mut patterns: Vec<String>) -> Vec<String> {
        match self.rng.usize(..40) {
            0..3 if patterns.len() > 1 => _ = patterns.remove(self.rng.usize(..patterns.len())),
            3 => patterns.insert(0, format!("N{}[-]", self.rng.usize(..self.nodes.len()))),
            4 => patterns.push(LEAVES[self.rng.usize(..LEAVES.len())].1.to_owned()),
            _ => {}
        }
        patterns
    }

    /// A clause stands on a line of its own, and writes that line's number.
    fn clause(&mut self, patterns: &str, first: &str, later: &str) {
        let line = self.text.lines().count() + usize::from(self.text.ends_with('\n'));
        self.text += &format!("  [{patterns}] => {first} '<{line}>' {later}\n");
    }

    fn helper(&mut self, patterns: Vec<String>) -> String {
        self.helpers.push(patterns);
        format!("H{}", self.helpers.len() - 1)
    }

    /// An output item that writes `path`, which is `branch`.
    fn item(&mut self, path: &str, branch: &Branch) -> String {
        let mut all = self.patterns(branch, true);
        self.rng.shuffle(&mut all);
        let (some, others) = all.split_at(all.len() / 2);
        match self.rng.usize(..12) {
            0 => {
                let patterns = self.spoil(all.clone());
                format!("{}[{path}]", self.helper(patterns))
            }
            form @ (1 | 2) if !some.is_empty() => {
                let lists = [some.to_vec(), self.spoil(some.to_vec()), self.spoil(others.to_vec())];
                let [test, then, other] = lists.map(|patterns| self.helper(patterns));
                let other = if form == 1 { format!("{other}[{path}]") } else { path.to_owned() };
                format!("( {test}[{path}] {then}[{path}] / {other} )")
            }
            3 if self.one_in(20) => format!("{path}:*1"),
            _ => path.to_owned(),
        }
    }

    fn code_rule(&mut self, node: usize) {
        if self.one_in(100) {
            return;
        }
        self.text += &format!("N{node}");
        let Row { fixed, more } = self.nodes[node].clone();
        let mut clauses = vec![vec!["-".to_owned(); fixed.len()]];
        if !fixed.is_empty() && self.one_in(3) {
            let at = self.rng.usize(..fixed.len());
            let all = self.patterns(&fixed[at], true);
            let general = clauses.remove(0);
            let is_complete = self.one_in(2);
            for pattern in self.spoil(all).into_iter().take(if is_complete { 99 } else { 1 }) {
                clauses.push(general.clone());
                clauses.last_mut().unwrap()[at] = pattern;
            }
            clauses.extend((!is_complete).then_some(general));
            self.has_narrow_patterns = true;
        }
        for mut patterns in clauses {
            let mut items = Vec::new();
            for (index, branch) in fixed.iter().enumerate() {
                let path = format!("*{}", index + 1);
                items.push(if patterns[index] == "-" { self.item(&path, branch) } else { path });
            }
            if !more.is_empty() && !self.one_in(30) {
                patterns.push("*rest...".into());
                items.push(format!("$( {} )", self.item("*rest", &Branch::Any(more.clone()))));
            }
            let first =
                if items.is_empty() || self.one_in(2) { "%".into() } else { items.remove(0) };
            self.clause(&patterns.join(", "), &first, &items.join(" "));
        }
        self.text += ";\n";
    }
}
