//! Alternatives that are never chosen, because an earlier one takes all that they could begin with.

use super::Fuel;
use super::findings::{Finding, Findings, UNREACHABLE_ALTERNATIVE, is_within};
use super::parts::{self, Part};
use super::spellings::Reader;
use super::usage::all_code;
use crate::analysis::Analysis;
use crate::ast::*;
use crate::resolve::is_left_recursive;

/// How many groups and calls deep the first tests of an alternative are looked for.
const DEEPEST: usize = 16;

struct Checker<'c, 'f, 'a> {
    analysis: &'c Analysis<'a>,
    findings: &'c mut Findings<'f, 'a>,
    fuel: Fuel,
    in_recogniser: bool,
    /// Tests skip no blanks here, but those of the rules that they call do.
    is_tight: bool,
    /// Where one of these matches, an alternative that has been looked at is chosen.
    taken: Vec<&'a Test<'a>>,
}

pub fn check<'a>(analysis: &Analysis<'a>, findings: &mut Findings<'_, 'a>) {
    let (fuel, taken) = Default::default();
    let mut checker =
        Checker { analysis, findings, fuel, taken, in_recogniser: false, is_tight: false };
    for rule in analysis.rules.readers() {
        checker.rule(rule);
    }
    for part in all_code(&analysis.rules) {
        if let Part::Output(output) = part
            && let Some(at) = output.windows(2).position(|pair| is_always_true(&pair[0].kind[0]))
        {
            let finding =
                never(output[at + 1].span).at(output[at].kind[0].span, "this is always true");
            findings.add(finding.note("an alternative is left only if its first item is false"));
        }
    }
}

fn never(span: Span) -> Finding {
    Finding::new(UNREACHABLE_ALTERNATIVE, "this alternative is never chosen".into()).at(span, "")
}

fn is_always_true(item: &OutputItem) -> bool {
    match item.kind {
        OutputKind::Write(_) | OutputKind::Call(..) => false,
        OutputKind::Arithmetic(statements) => !parts::may_be_false(statements),
        OutputKind::Group(output) | OutputKind::Indent(_, output) | OutputKind::With(_, output) => {
            output.iter().any(|items| is_always_true(&items.kind[0]))
        }
        _ => true,
    }
}

impl<'a> Checker<'_, '_, 'a> {
    fn rule(&mut self, rule: &SyntaxRule<'a>) {
        (self.in_recogniser, self.is_tight) = (rule.name.text.starts_with('.'), false);
        let (mut rounds, bases): (Vec<Alternative>, Vec<_>) =
            rule.body.iter().partition(|alternative| is_left_recursive(rule, alternative));
        rounds.iter_mut().for_each(|round| round.tests = &round.tests[1..]);
        // What one use of a template makes needless, another may need.
        if !rule.name.text.contains('<') {
            self.choice(&bases);
            self.choice(&rounds);
        }
        let mut tight = Vec::new();
        for test in parts::tests(rule.body).into_iter().filter(|_| !rule.name.text.contains('<')) {
            tight.extend(matches!(test.kind, TestKind::Tight(_)).then_some(test.span));
            self.is_tight = tight.iter().any(|&tight| is_within(test.span, tight));
            parts::choices(test).into_iter().for_each(|body| self.choice(body));
            if let TestKind::Operators { levels, .. } = test.kind {
                self.operators(levels);
            }
        }
    }

    fn choice(&mut self, body: &[Alternative<'a>]) {
        self.taken.clear();
        for (index, pair) in body.windows(2).enumerate() {
            let (last, own) = (&pair[0], &pair[1]);
            if !self.fuel.burn(index) {
                return;
            }
            if self.deciding(last).is_empty() {
                let finding = never(own.span).at(last.span, "this one is always chosen");
                self.findings.add(finding.note("an alternative that needs no input goes last"));
                return;
            }
            self.take(last, 0);
            if let Some([first, taker]) = self.covered(own.tests, 0) {
                let finding = self.explain(own, first, taker);
                self.findings.add(finding);
            } else if let Some(earlier) = body[..=index].iter().find(|one| self.is_start(one, own))
            {
                let finding =
                    never(own.span).at(earlier.span, "this matches the start of it first");
                self.findings.add(finding.note("put the longer alternative first"));
            }
        }
    }

    /// The tests that must all pass for `alternative` to be chosen, through the last that can fail.
    fn deciding(&self, alternative: &Alternative<'a>) -> &'a [Test<'a>] {
        let Analysis { facts, rules, .. } = self.analysis;
        let backs_up = alternative.backs_up || self.in_recogniser;
        let tests = if backs_up { alternative.tests } else { split_choice(alternative.tests).0 };
        let last = tests.iter().rposition(|test| !facts.cannot_fail(rules, test));
        // What cannot fail can still meet a syntax error, and then `<-` backs up.
        let is_inert = |test: &Test| {
            use TestKind::{Empty, Node, Pending, Push};
            matches!(test.kind, Empty | Node { .. } | Pending(_) | Push(_))
        };
        let last = match alternative.backs_up && !self.in_recogniser {
            true => tests.iter().rposition(|test| !is_inert(test)),
            false => last,
        };
        &tests[..last.map_or(0, |last| last + 1)]
    }

    /// Whether all that decides `earlier` is written again at the start of `later`.
    fn is_start(&self, earlier: &Alternative<'a>, later: &Alternative) -> bool {
        let (deciding, text) = (self.deciding(earlier), |span| self.analysis.sources.text(span));
        let is_same = |(left, right): (&Test, &Test)| text(left.span) == text(right.span);
        deciding.len() <= later.tests.len() && deciding.iter().zip(later.tests).all(is_same)
    }

    /// Adds the tests that are enough for `alternative` to be chosen.
    fn take(&mut self, alternative: &Alternative<'a>, depth: usize) {
        let [only] = self.deciding(alternative) else { return };
        let mut test = only.bare();
        if let TestKind::Drop(inner) | TestKind::Repeat { min: 1, test: inner, .. } = test.kind {
            test = inner;
        }
        if !self.fuel.burn(self.taken.len() / 8 + 1)
            || self.taken.iter().any(|&known| std::ptr::eq(known, test))
        {
            return;
        }
        self.taken.push(test);
        // With `<-`, a syntax error further in would let the next alternative be tried.
        if depth < DEEPEST && (self.in_recogniser || !alternative.backs_up) {
            self.inside(test).iter().for_each(|inner| self.take(inner, depth + 1));
        }
    }

    /// The alternatives of which one begins `test`, if that is known.
    fn inside(&self, test: &Test<'a>) -> Vec<Alternative<'a>> {
        match test.kind {
            TestKind::Group(body) | TestKind::Keep(body) => body.to_vec(),
            TestKind::Call(name, _) if !self.is_tight => {
                let Some(rule) = self.analysis.rules.syntax.get(name.text) else { return vec![] };
                rule.body.iter().copied().filter(|base| !is_left_recursive(rule, base)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// If all that `tests` can begin with is taken: one of their first tests, and what takes it.
    fn covered(&mut self, tests: &'a [Test<'a>], depth: usize) -> Option<[&'a Test<'a>; 2]> {
        let is_guard = |test: &&Test| {
            test.defers_choice() && !matches!(test.bare().kind, TestKind::Optional(_))
        };
        let mut test = tests.iter().find(|test| !is_guard(test))?.bare();
        if let TestKind::Drop(inner) | TestKind::Repeat { min: 1.., test: inner, .. } = test.kind {
            test = inner;
        }
        if depth > DEEPEST || !self.fuel.burn(self.taken.len() + 1) {
            return None;
        }
        if let Some(taker) = self.taken.iter().find(|taker| self.covers(taker, test)) {
            return Some([test, taker]);
        }
        let mut first = None;
        for inner in self.inside(test) {
            first.get_or_insert(self.covered(inner.tests, depth + 1)?);
        }
        first
    }

    /// Whether `wider` matches wherever `narrower` does.
    fn covers(&self, wider: &Test, narrower: &Test) -> bool {
        use TestKind::{Call, Character, Class, Recognise, Text};
        let Analysis { rules, plan, .. } = self.analysis;
        match (wider.kind, narrower.kind) {
            (Call(left, _), Call(right, _)) | (Recognise(left), Recognise(right)) => {
                left.text == right.text
            }
            (Class(left), Class(right)) => left == right,
            (Character(left), Character(right)) => left.value == right.value,
            (Text { text: wider, .. }, Text { text: narrower, .. }) => self.begins(wider, narrower),
            (Recognise(name), Text { text, .. }) => {
                let is_near = |word: &crate::ast::Text| {
                    word.value.starts_with(text.value) || text.value.starts_with(word.value)
                };
                text.quoting != Quoting::Caseless
                    && (self.in_recogniser
                        || name.text != ".CHR" && !rules.reserved.iter().any(is_near))
                    && Reader::surely_matches(plan, name.text, text.value)
            }
            _ => false,
        }
    }

    /// Whether the string `short` matches wherever `long` does.
    fn begins(&self, short: Text, long: Text) -> bool {
        let Some((start, rest)) = long.value.split_at_checked(short.value.len()) else {
            return false;
        };
        let is_start = match (short.quoting, long.quoting) {
            (Quoting::Caseless, _) => start.eq_ignore_ascii_case(short.value),
            (_, Quoting::Caseless) => false,
            _ => start == short.value,
        };
        let is_word = |text: Text| {
            !self.in_recogniser
                && text.quoting != Quoting::Single
                && text.value.ends_with(unicode_ident::is_xid_continue)
        };
        let ends_word = match rest.chars().next() {
            Some(next) => !unicode_ident::is_xid_continue(next),
            None => is_word(long),
        };
        is_start && (!is_word(short) || ends_word)
    }

    fn explain(&self, own: &Alternative, first: &Test, taker: &Test) -> Finding {
        let [first_text, taker_text] =
            [first, taker].map(|test| self.analysis.sources.text(test.span));
        let is_same = match (taker.kind, first.kind) {
            (TestKind::Text { text: left, .. }, TestKind::Text { text: right, .. }) => {
                left.value == right.value
            }
            _ => first_text == taker_text,
        };
        let (says, note) = match taker.kind {
            _ if is_same && self.in_recogniser => {
                ("this is all that an earlier one needs".to_owned(), "put the longer one first")
            }
            _ if is_same => (
                format!("`{taker_text}` has already chosen an earlier one"),
                "the first test chooses: factor it out, as in `a ( b / c )`, or begin the earlier \
                 alternative with `<-`",
            ),
            TestKind::Recognise(_) if !self.in_recogniser => (
                format!("this reads `{first_text}` first"),
                "put the keyword first, or keep it from names with `.RESERVED`",
            ),
            _ => (
                format!("this matches the start of `{first_text}` first"),
                "put the longer one first",
            ),
        };
        never(own.span).at(taker.span, &says).at(first.span, "it begins with this").note(note)
    }

    /// Of two operators that read the same, the first wins.
    fn operators(&mut self, levels: &'a [Level<'a>]) {
        let mut seen: Vec<(bool, Text)> = Vec::new();
        for level in levels {
            for operator in level.operators.iter().filter(|operator| !operator.backs_up) {
                let TestKind::Text { text, .. } = operator.tests[0].kind else { continue };
                let is_prefix = level.fixity == Fixity::Prefix;
                let is_same = |known: &&(bool, Text)| {
                    known.0 == is_prefix
                        && known.1.value == text.value
                        && self.begins(known.1, text)
                };
                if let Some(first) = seen.iter().find(is_same) {
                    let says = "this operator is spelt the same, and the first one wins";
                    self.findings.add(never(operator.span).at(first.1.span, says));
                }
                seen.push((is_prefix, text));
            }
        }
    }
}
