//! Runs the code rules on sets of trees, to find what would end a translation.
//!
//! A rule may be false where it is a test. So each node is followed together with the item, if
//! any, that demands its truth; the demand passes to the first item of the last alternative.

use super::Fuel;
use super::building::Built;
use super::findings::*;
use super::frames::Frame;
use super::guards::Guards;
use super::parts::{self, Part};
use super::trees::{LOST, Node, Set, Trees, UNKNOWN};
use crate::analysis::Analysis;
use crate::ast::*;
use crate::suggest::nearest;
use std::collections::{HashMap, HashSet, VecDeque};

/// How many different nodes from one place are followed. Arguments that grow would never end.
const MOST_VARIANTS: usize = 96;

/// The functions and writers that need a leaf, and which argument that is.
const LEAF_ARGUMENTS: [(&str, usize); 19] = [
    ("LEN", 0),
    ("CODE", 0),
    ("CONV", 0),
    ("XCONV", 0),
    ("FITS", 0),
    ("OUTL", 0),
    ("OUTC", 0),
    ("ENTER", 0),
    ("LOOK", 0),
    ("SET", 1),
    ("HAS", 1),
    (".JSON", 0),
    (".RUST", 0),
    (".C", 0),
    (".XML", 0),
    (".UPPER", 0),
    (".LOWER", 0),
    (".ERROR", 1),
    (".WARNING", 1),
];

/// The item that must be true, if one must.
type Demand = Option<Span>;

struct Writer<'w, 'f, 'a> {
    analysis: &'w Analysis<'a>,
    findings: &'w mut Findings<'f, 'a>,
    guards: Guards<'w, 'a>,
    /// A node, where it is written, and the demand on it.
    pending: VecDeque<(Set, Span, Demand)>,
    seen: HashSet<(Set, bool)>,
    variants: HashMap<Span, usize>,
    is_run: Vec<bool>,
    without_rule: Vec<&'a str>,
}

/// Gives the trees back, with the nodes that code rules make.
pub fn check<'a>(
    analysis: &Analysis<'a>,
    Built { mut trees, uses, .. }: Built<'a>,
    findings: &mut Findings<'_, 'a>,
) -> Trees<'a> {
    let rules = &analysis.rules;
    trees.fuel = Fuel::default();
    let (built, guards) = (trees.built.clone(), Guards::new(rules, trees));
    let (pending, seen, variants, without_rule) = Default::default();
    let is_run = vec![false; rules.code.list.len()];
    let mut writer =
        Writer { analysis, findings, guards, pending, seen, variants, is_run, without_rule };
    for (test, set) in uses {
        if matches!(test.kind, TestKind::Write) {
            writer.write(set, test.span, Some(test.span));
        }
        let frame = Frame::new(set, &Default::default());
        Part::of_test(test).into_iter().for_each(|part| writer.part(part, &frame, None));
    }
    writer.drain();

    // Where the analysis has lost sight of a tree, it has missed that tree's rules. A node that
    // has a rule is taken to be written somewhere, and any rule to be run on something.
    let was_run = writer.is_run.clone();
    for &set in built.iter().rev() {
        if let Some(&Node { name, origin, .. }) = writer.trees().node(set)
            && rules.code.find(name).is_some_and(|rule| !was_run[rule])
            && !is_taken_apart(analysis, name)
        {
            writer.write(set, origin, None);
        }
    }
    writer.drain();
    for (index, rule) in rules.code.list.iter().enumerate() {
        for (clause, part) in Part::of_rule(rule).into_iter().enumerate() {
            let names = writer.guards.names[index].get(clause).cloned().unwrap_or_default();
            writer.part(part, &Frame::new(UNKNOWN, &names), None);
        }
    }
    writer.drain();
    writer.guards.trees
}

/// Whether a pattern asks for nodes of this name, so that its rule may see only some of them.
fn is_taken_apart(analysis: &Analysis, name: &str) -> bool {
    let clauses = analysis.rules.code.list.iter().flat_map(parts::clauses);
    let mut patterns = clauses.flat_map(|clause| parts::patterns(parts::patterns_of(clause)));
    patterns.any(|pattern| matches!(pattern.kind, PatternKind::Node(node, _) if node.text == name))
}

impl<'a> Writer<'_, '_, 'a> {
    fn trees(&mut self) -> &mut Trees<'a> {
        &mut self.guards.trees
    }

    fn write(&mut self, set: Set, span: Span, demand: Demand) {
        for &member in self.trees().members(set).iter() {
            if let Some(node) = self.guards.trees.node(member)
                && self.seen.insert((member, demand.is_some()))
            {
                let variants = self.variants.entry(node.origin).or_default();
                *variants += 1;
                self.pending.extend((*variants <= MOST_VARIANTS).then_some((member, span, demand)));
            }
        }
    }

    fn drain(&mut self) {
        while let Some((set, span, demand)) = self.pending.pop_front() {
            let Some(&Node { name, origin, .. }) = self.trees().node(set) else { continue };
            let Some(rule) = self.analysis.rules.code.find(name) else {
                self.missing_rule(set, (name, origin), span);
                continue;
            };
            self.is_run[rule] = true;
            let (dealt, unfit) = self.guards.deal(rule, set);
            if let (Some(demand), Some(&unfit)) = (demand, unfit.first()) {
                self.missing_pattern(rule, unfit, [origin, span, demand]);
            }
            dealt.into_iter().for_each(|(output, frame)| self.output(output, frame, demand));
        }
    }

    fn output(&mut self, output: Output<'a>, frame: Frame<'a>, demand: Demand) {
        let mut frames = vec![frame];
        for (index, items) in output.iter().enumerate() {
            let (first, later) = (&items.kind[0], &items.kind[1..]);
            let demand = demand.filter(|_| index + 1 == output.len());
            for frame in std::mem::take(&mut frames) {
                self.part(Part::Item(first), &frame, demand);
                let is_plain = matches!(first.kind, OutputKind::Call(..) | OutputKind::Write(_));
                let is_blind = frame.roots.iter().all(|root| root.1 == UNKNOWN);
                let [falses, trues] = match index + 1 == output.len() {
                    _ if is_blind => [vec![frame.clone()], vec![frame]],
                    true if later.is_empty() || is_plain && demand.is_some() => {
                        [vec![], vec![frame]]
                    }
                    _ => self.guards.item(first, &frame),
                };
                frames.extend(falses);
                for mut frame in trues {
                    for item in later {
                        self.part(Part::Item(item), &frame, Some(item.span));
                        if let OutputKind::Arithmetic(statements) = item.kind {
                            self.trees().forget(&mut frame, &parts::measured_paths(statements));
                        }
                    }
                }
            }
        }
    }

    fn part(&mut self, part: Part<'a>, frame: &Frame<'a>, demand: Demand) {
        if !self.trees().fuel.burn(1) {
            return;
        }
        match part {
            Part::Output(output) => return self.output(output, frame.clone(), demand),
            Part::Item(item) => match &item.kind {
                OutputKind::Write(path) => {
                    let set = self.trees().value(frame, path);
                    self.write(set, item.span, demand);
                }
                OutputKind::Call(name, arguments) => {
                    let node = self.trees().make(frame, (name.text, item.span), arguments);
                    self.note_made(node, frame);
                    self.write(node, item.span, demand);
                }
                OutputKind::Each { items, separator } => {
                    self.each(items, frame, item.span);
                    let separator = Part::Output(separator.unwrap_or_default());
                    return self.part(separator, frame, Some(item.span));
                }
                OutputKind::Writer(name, arguments) => self.need_leaf(*name, arguments, frame),
                _ => {}
            },
            Part::Value(value) => {
                self.need_branch(value, frame);
                if let ValueKind::Capture(output) = value.kind {
                    return self.output(output, frame.clone(), Some(value.span));
                }
            }
            _ => {}
        }
        if let (Part::Statement(_) | Part::Value(_), Some((name, arguments))) = (part, part.call())
            && self.analysis.rules.code.find(name.text).is_none()
        {
            self.need_leaf(name, arguments, frame);
        }
        part.children().into_iter().for_each(|child| self.part(child, frame, demand));
    }

    /// Keeps a call for [`Trees::shapes_of`], unless a better informed one came before.
    fn note_made(&mut self, node: Set, frame: &Frame) {
        let origin = self.guards.trees.node(node).map(|node| node.origin);
        if frame.node() != UNKNOWN || origin.is_some_and(|at| !self.variants.contains_key(&at)) {
            self.trees().built.push(node);
        }
    }

    fn each(&mut self, items: Output<'a>, frame: &Frame<'a>, span: Span) {
        let name = frame.list_in(items).unwrap_or_default();
        let sets: Vec<_> = self.trees().list(frame, name).iter().map(|slot| slot.set).collect();
        if !sets.is_empty() {
            let mut frame = frame.clone();
            frame.roots.push((name, self.trees().union(&sets)));
            self.output(items, frame, Some(span));
        }
    }

    fn need_branch(&mut self, path: &Value<'a>, frame: &Frame<'a>) {
        let (Some(route), false) = (frame.route(path), matches!(path.kind, ValueKind::Spread(_)))
        else {
            return;
        };
        let mut set = frame.roots[route[0]].1;
        for &index in &route[1..] {
            let (branch, lacking) = self.trees().branches_at(set, index);
            if let Some(lacking) = lacking {
                let (text, tree) = (self.analysis.sources.text(path.span), self.describe(lacking));
                let message =
                    format!("`{text}` can meet {tree}, which has no branch {}", index + 1);
                let finding = Finding::new(MISSING_BRANCH, message).at(path.span, "");
                let note = "give that shape a pattern of its own";
                return self.report(finding.note(note), lacking);
            }
            set = branch;
        }
    }

    fn need_leaf(&mut self, user: Name, arguments: &[Value<'a>], frame: &Frame<'a>) {
        let wanted = LEAF_ARGUMENTS.iter().find(|known| known.0 == user.text);
        let Some(argument) = wanted.and_then(|known| arguments.get(known.1)) else { return };
        let set = self.trees().value(frame, argument);
        let members = self.trees().members(set);
        if let Some(&node) =
            members.iter().find(|&&member| self.guards.trees.node(member).is_some())
        {
            let (user, tree) = (user.text, self.describe(node));
            let message = format!("`{user}` needs a leaf, but this can be {tree}");
            let text = self.analysis.sources.text(argument.span);
            let note = format!("`{{ {text} }}` is a leaf of what the node's code rule writes");
            self.report(
                Finding::new(NODE_AS_LEAF, message).at(argument.span, "").note(&note),
                node,
            );
        }
    }

    fn describe(&mut self, member: Set) -> String {
        match (self.trees().node(member).is_some(), self.trees().example(member, &[])) {
            (true, example) => format!("the node `{example}`"),
            (false, example) if example == "-" => "a leaf".to_owned(),
            (false, example) => format!("the leaf `{example}`"),
        }
    }

    /// Adds a finding that also shows where `member` comes from.
    fn report(&mut self, finding: Finding, member: Set) {
        let finding = match self.guards.trees.node(member) {
            Some(node) => finding.at(node.origin, "built here"),
            None => finding,
        };
        self.findings.add(finding);
    }

    fn missing_rule(&mut self, set: Set, (name, origin): (&'a str, Span), written: Span) {
        let code = &self.analysis.rules.code;
        // A grammar with no code rules at all is there to be included, or to parse for Rust.
        if code.list.is_empty() || self.without_rule.contains(&name) {
            return;
        }
        let trees = &self.guards.trees;
        let is_built = |name: &&str| {
            trees.built.iter().any(|&set| trees.node(set).is_some_and(|node| node.name == *name))
        };
        let near = nearest(name, code.names()).filter(|near| !is_built(near));
        let has_list = trees.node(set).is_some_and(|node| {
            node.branches.iter().any(|slot| *slot == LOST || *slot != super::trees::one(slot.set))
        });
        let shape = if has_list { trees.sketch(set) } else { self.trees().example(set, &[]) };
        let finding =
            Finding::new(MISSING_CODE_RULE, format!("there is no code rule for `{name}`"))
                .at(origin, "built here")
                .at(written, "and written here");
        let finding = match near {
            Some(near) => {
                finding.note(&format!("nothing uses the rule `{near}`: is one misspelt?"))
            }
            None => finding.note(&format!("add one: `{shape} => … ;`")),
        };
        if self.findings.add(finding) {
            self.without_rule.push(name);
            self.findings.suggested.extend(near);
        }
    }

    fn missing_pattern(&mut self, rule: usize, unfit: Set, [origin, written, demand]: [Span; 3]) {
        let rule = &self.analysis.rules.code.list[rule];
        let patterns: Vec<_> = parts::clauses(rule).iter().map(parts::patterns_of).collect();
        // A pattern that nothing fits was probably meant for this, and has been reported.
        if patterns.is_empty() || self.findings.has_within(IMPOSSIBLE_PATTERN, rule) {
            return;
        }
        let example = self.trees().example(unfit, &patterns);
        let message = format!("no pattern of `{}` fits `{example}`", rule.name.text);
        let finding = Finding::new(MISSING_PATTERN, message);
        let finding = match origin == written {
            true => finding.at(origin, "").at(rule.name.span, "the rule is here"),
            false => finding.at(rule.name.span, "").at(origin, "it is built here"),
        };
        let finding = finding.at(demand, "so this can be false, which it may not be");
        self.findings.add(finding.note("add a pattern for it, or `[...]` for all other shapes"));
    }
}
