//! `treemeta run --trace`: tells on standard error what the interpreter does, one line at a time.

use crate::text::{fold_indentation, one_line, quoted, shortened, visible};
use std::cell::RefCell;
use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Stderr, Write};
use treemeta::interpret::Observer;
use treemeta::plan::{Point, PointKind};
use treemeta::suggest::with_suggestion;
use treemeta::{Diagnostic, Failure, FailureKind, Grammar, Tree};
use treemeta_runtime::engine::{Item, Machine, Outcome, Source};

/// How many characters of the input, or of a tree, a line shows.
const PREVIEW: usize = 40;

pub struct Tracer<'g> {
    points: &'g [Point],
    /// For each point, its text and its place in the grammar.
    citations: Vec<String>,
    /// The rule whose calls are shown, if not all are.
    focus: Option<&'g str>,
    state: RefCell<State>,
}

struct State {
    /// Gone once nobody reads it.
    out: Option<BufWriter<Stderr>>,
    /// The rules and `<-` alternatives under way that are shown.
    open: Vec<Open>,
    depth: usize,
    /// The first line of the innermost rule. If nothing happens inside, its last line says it all.
    held_back: Option<String>,
    globals: Vec<i64>,
}

struct Open {
    /// Where it began in the input.
    place: usize,
    progress: usize,
    commits: usize,
    is_code: bool,
}

impl<'g> Tracer<'g> {
    /// `grammar` must be observed.
    pub fn new(grammar: &'g Grammar, focus: Option<&'g str>) -> Result<Tracer<'g>, Failure> {
        let points = &grammar.plan().points[..];
        let rules = || points.iter().filter(|point| is_rule(point)).map(rule_name);
        if let Some(focus) = focus.filter(|&focus| rules().all(|rule| rule != focus)) {
            let error = Diagnostic::error(format!(
                "there is no syntax rule or code rule `{focus}` to trace"
            ));
            return Err(Failure::new(
                FailureKind::Usage,
                vec![with_suggestion(error, focus, rules())],
            ));
        }
        let files: Vec<_> = grammar
            .texts()
            .map(|(path, text)| Source::new(visible(&path.to_string_lossy()), text))
            .collect();
        let cite = |Point { span, .. }: &Point| {
            let file = &files[span.file];
            let (text, at) = (one_line(&file.text[span.range()]), file.position(span.start));
            format!("{text}  ({}:{}:{})", file.name, at.line, at.column)
        };
        let out = Some(BufWriter::new(io::stderr()));
        let state = State { out, open: Vec::new(), depth: 0, held_back: None, globals: Vec::new() };
        Ok(Tracer {
            points,
            citations: points.iter().map(cite).collect(),
            focus,
            state: state.into(),
        })
    }
}

fn is_rule(point: &Point) -> bool {
    matches!(point.kind, PointKind::SyntaxRule | PointKind::CodeRule)
}

/// Each use of a template is a rule of its own, named like `list<expr>`.
fn rule_name(point: &Point) -> &str {
    point.rule.split_once('<').map_or(&point.rule, |(template, _)| template)
}

impl Observer for Tracer<'_> {
    fn enter(&self, index: usize, m: &Machine, node: Option<Item>) {
        let (state, point) = (&mut *self.state.borrow_mut(), &self.points[index]);
        let is_wanted =
            || is_rule(point) && self.focus.is_none_or(|focus| focus == rule_name(point));
        if state.out.is_none() || state.open.is_empty() && !is_wanted() {
            return;
        }
        state.note_variables(m);
        let tree = node.map(|node| m.tree(node));
        let place = tree.map_or(m.place(), |tree| tree.span().start);
        if point.kind == PointKind::Pattern {
            state.say(m, place, format_args!("pattern {}", self.citations[index]));
        } else if is_rule(point) {
            let subject = match tree {
                Some(tree) => format!("on {}", preview_of_tree(tree)),
                None if place == m.source().text.len() => "at the end".to_owned(),
                None => format!("at {}", preview(&m.source().text[place..])),
            };
            state.release();
            state.held_back =
                Some(state.line(m, place, format_args!("{} {subject}", visible(&point.rule))));
            state.depth += 1;
        }
        if is_rule(point) || point.kind == PointKind::BackingAlternative {
            let (progress, commits) = (m.progress(), m.commits());
            state.open.push(Open { place, progress, commits, is_code: tree.is_some() });
        }
    }

    fn leave(&self, index: usize, m: &Machine, outcome: Outcome) {
        let (state, point) = (&mut *self.state.borrow_mut(), &self.points[index]);
        if state.out.is_none() || state.open.is_empty() {
            return;
        }
        state.note_variables(m);
        let is_open = is_rule(point) || point.kind == PointKind::BackingAlternative;
        let Some(open) = state.open.pop_if(|_| is_open) else { return };
        if is_rule(point) {
            state.depth -= 1;
            let is_childless = state.held_back.take().is_some();
            let result = match (outcome, open.is_code) {
                (Err(_), _) if m.is_halted() => "stopped at a fault".to_owned(),
                (Err(_), _) => format!("met a syntax error after {}", open.preview_of_read(m)),
                (Ok(true), false) => format!("matched {}", open.preview_of_read(m)),
                (Ok(false), false) => "did not match".to_owned(),
                (Ok(true), true) => "is true".to_owned(),
                (Ok(false), true) if is_childless => "is false: no pattern fits".to_owned(),
                (Ok(false), true) => "is false".to_owned(),
            };
            state.say(m, open.place, format_args!("{} {result}", visible(&point.rule)));
        } else if open.backs_up(m, outcome) {
            let (read, alternative) = (open.preview_of_read(m), &self.citations[index]);
            state.say(m, open.place, format_args!("backs up over {read} out of {alternative}"));
        }
    }
}

impl Open {
    /// An alternative that was false where it began has nothing to back over.
    fn backs_up(&self, m: &Machine, outcome: Outcome) -> bool {
        let has_failed = outcome.is_err() || outcome == Ok(false) && m.progress() != self.progress;
        has_failed && m.commits() == self.commits && !m.is_halted()
    }

    fn preview_of_read(&self, m: &Machine) -> String {
        preview(m.source().text.get(self.place..m.progress()).unwrap_or_default())
    }
}

impl State {
    /// Tells of the variables that have changed since the last point, if that one was shown.
    fn note_variables(&mut self, m: &Machine) {
        let Some(open) = self.open.last() else {
            self.globals = m.globals().map(|(_, value)| value).collect();
            return;
        };
        let place = if open.is_code { open.place } else { m.place() };
        for (index, (name, value)) in m.globals().enumerate() {
            let old = std::mem::replace(&mut self.globals[index], value);
            if old != value {
                self.say(m, place, format_args!("{name} <- {value}, was {old}"));
            }
        }
    }

    fn line(&self, m: &Machine, place: usize, text: fmt::Arguments) -> String {
        let at = m.source().position(place);
        let (folded, words) = fold_indentation(self.depth);
        let indentation = "  ".repeat(self.depth - folded);
        format!("{:>4}:{:<4} {words}{indentation}{text}\n", at.line, at.column)
    }

    fn say(&mut self, m: &Machine, place: usize, text: fmt::Arguments) {
        self.release();
        self.write(&self.line(m, place, text));
    }

    fn release(&mut self) {
        if let Some(line) = self.held_back.take() {
            self.write(&line);
        }
    }

    fn write(&mut self, line: &str) {
        self.out.take_if(|out| out.write_all(line.as_bytes()).is_err());
    }
}

fn preview(text: &str) -> String {
    quoted(&shortened(text.chars(), PREVIEW))
}

/// The start of a tree's S-expression. The rest of the tree is not visited.
fn preview_of_tree(tree: Tree) -> String {
    struct Start(Vec<char>);
    impl fmt::Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend(text.chars().take(PREVIEW + 1));
            if self.0.len() > PREVIEW { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut start = Start(Vec::new());
    let _ = write!(start, "{tree}");
    visible(&shortened(start.0, PREVIEW))
}
