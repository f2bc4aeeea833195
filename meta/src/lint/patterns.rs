//! Patterns that are never chosen: an earlier one is wider, or no such tree is ever built.

use super::building::Built;
use super::findings::*;
use super::fitting::{is_of_kind, unroll};
use super::frames::Names;
use super::parts::{self, Part, unnamed};
use super::trees::*;
use super::{Fuel, counted, usage};
use crate::analysis::Analysis;
use crate::ast::*;
use crate::lower::fixed;
use crate::suggest::nearest;
use std::collections::HashMap;

pub fn check<'a>(analysis: &Analysis<'a>, built: &mut Built<'a>, findings: &mut Findings<'_, 'a>) {
    let mut fuel = Fuel::default();
    for rule in &analysis.rules.code.list {
        check_order(parts::clauses(rule), &mut fuel, findings);
    }
    // Without a `*`, the trees come from Rust, and may be anything.
    if built.is_partial || analysis.plan.prints_trees {
        return;
    }
    built.trees.fuel = Fuel::default();
    let mut known = Known::new(analysis, &mut built.trees);
    // An included file may serve other grammars too.
    for rule in analysis.rules.code.list.iter().filter(|rule| rule.name.span.file == 0) {
        let Some(nodes) = known.nodes.get(rule.name.text).cloned() else { continue };
        for patterns in parts::clauses(rule).iter().filter_map(|clause| clause.patterns) {
            if let Err(misfit) = known.fit_any(&nodes, patterns.kind, patterns.span) {
                findings.add(known.explain(misfit));
            }
        }
    }
}

fn check_order(clauses: &[Clause], fuel: &mut Fuel, findings: &mut Findings) {
    let place = |clause: &Clause| clause.patterns.map_or(clause.span, |patterns| patterns.span);
    let mut earlier: Vec<&Clause> = Vec::new();
    for clause in clauses {
        let own = parts::patterns_of(clause);
        let is_wider = |wider: &&&Clause| covers_all(parts::patterns_of(wider), own);
        if fuel.burn(earlier.len())
            && let Some(wider) = earlier.iter().find(is_wider)
        {
            let finding = Finding::new(UNREACHABLE_PATTERN, "this pattern is never chosen".into())
                .at(place(clause), "")
                .at(place(wider), "this one comes first, and fits all the same trees");
            findings.add(finding.note("put the narrower pattern first"));
        }
        let labels = parts::patterns(own).into_iter();
        let labels = labels.filter(|pattern| matches!(pattern.kind, PatternKind::Label(_)));
        let compares = !Names::of(own).compared.is_empty() || labels.count() > 1;
        earlier.extend((!compares).then_some(clause));
    }
}

fn covers_all(wider: &[Pattern], narrower: &[Pattern]) -> bool {
    let ((wider, or_more), (narrower, has_more)) = (fixed(wider), fixed(narrower));
    let counts_fit = match or_more {
        true => wider.len() <= narrower.len(),
        false => wider.len() == narrower.len() && !has_more,
    };
    counts_fit && wider.iter().zip(narrower).all(|(wider, narrower)| covers(wider, narrower))
}

fn covers(wider: &Pattern, narrower: &Pattern) -> bool {
    use PatternKind::{Anything, Label, Leaf, Node, Text};
    match (unnamed(wider), unnamed(narrower)) {
        (Anything, _) | (Label(_), Label(_)) => true,
        (Text(wider), Text(narrower)) => wider.value == narrower.value,
        (Leaf(wider), Leaf(narrower)) => {
            is_of_kind(wider.text, narrower.text, &Spelling::Unknown) == Some(true)
        }
        (Node(name, wider), Node(other, narrower)) => {
            name.text == other.text && covers_all(wider, narrower)
        }
        _ => false,
    }
}

/// Why a pattern fits nothing.
enum Misfit<'a> {
    /// No node has this name.
    Name(Name<'a>),
    /// The brackets at this place want a number of branches that this node does not have.
    Count(Span, &'a [Pattern<'a>], Set),
    /// The branch is always one of this set.
    Branch(Span, Set),
}

/// Every node that can come to be. Nothing is known of the branches of those that code makes.
struct Known<'k, 'a> {
    trees: &'k mut Trees<'a>,
    nodes: HashMap<&'a str, Vec<Set>>,
}

impl<'k, 'a> Known<'k, 'a> {
    fn new(analysis: &Analysis<'a>, trees: &'k mut Trees<'a>) -> Known<'k, 'a> {
        let mut sets = trees.built.clone();
        let mut make = |name, branches, origin| {
            sets.push(trees.add(Form::Node(Node { name, branches, origin })));
        };
        for part in usage::all_code(&analysis.rules) {
            if let Some((name, arguments)) = part.call() {
                let slot = |argument: &Value| match argument.kind {
                    ValueKind::Spread(_) => Slot { set: UNKNOWN, count: Count::Many },
                    _ => one(UNKNOWN),
                };
                make(name.text, arguments.iter().map(slot).collect(), name.span);
            }
            if let Part::Value(value) = part
                && let ValueKind::All(table) = parts::root(value).kind
            {
                make("Entries", vec![LOST], table.span);
                make("Entry", vec![one(UNKNOWN); 2], table.span);
            }
        }
        let mut nodes: HashMap<_, Vec<_>> = HashMap::new();
        for set in sets {
            trees
                .node(set)
                .into_iter()
                .for_each(|node| nodes.entry(node.name).or_default().push(set));
        }
        Known { trees, nodes }
    }

    /// Of several misfits it gives the one that got furthest.
    fn fit_any(
        &mut self,
        nodes: &[Set],
        patterns: &'a [Pattern<'a>],
        span: Span,
    ) -> Result<(), Misfit<'a>> {
        let (wanted, or_more) = fixed(patterns);
        let (mut best, mut furthest) = (None, 0);
        for &set in nodes {
            let mut slots = self.trees.node(set).map_or(Vec::new(), |node| node.branches.clone());
            if slots.contains(&LOST) {
                slots = vec![one(UNKNOWN); wanted.len()];
            }
            best.get_or_insert(Misfit::Count(span, patterns, set));
            for row in unroll(&slots, wanted.len() + usize::from(!or_more)) {
                if row.len() == wanted.len() || or_more && row.len() > wanted.len() {
                    let mut pairs = row.iter().zip(wanted).enumerate();
                    let misfit = pairs.find_map(|(index, (slot, pattern))| {
                        Some((index + 1, self.fit(slot.set, pattern).err()?))
                    });
                    let Some((reached, misfit)) = misfit else { return Ok(()) };
                    match (misfit, &mut best) {
                        (Misfit::Branch(span, set), Some(Misfit::Branch(known, all)))
                            if span == *known =>
                        {
                            *all = self.trees.union(&[*all, set])
                        }
                        (misfit, _) if reached > furthest => {
                            (best, furthest) = (Some(misfit), reached)
                        }
                        _ => {}
                    }
                }
            }
        }
        best.map_or(Ok(()), Err)
    }

    fn fit(&mut self, set: Set, pattern: &'a Pattern<'a>) -> Result<(), Misfit<'a>> {
        let kind = unnamed(pattern);
        if matches!(kind, PatternKind::Anything | PatternKind::Equal(_)) {
            return Ok(());
        }
        let members = self.trees.possible_members(set);
        if !self.trees.fuel.burn(1) {
            return Ok(());
        }
        let is_unknown = members.is_empty() || members.contains(&UNKNOWN);
        if let PatternKind::Node(name, patterns) = kind {
            // `.RECOVER` pushes these, but no rule gets to write them.
            if name.text == "Error" {
                return Ok(());
            }
            let mut nodes = self.nodes.get(name.text).ok_or(Misfit::Name(name))?.clone();
            if !is_unknown {
                nodes = members.to_vec();
                nodes
                    .retain(|&set| self.trees.node(set).is_some_and(|node| node.name == name.text));
            }
            if !nodes.is_empty() {
                return self.fit_any(&nodes, patterns, pattern.span);
            }
        }
        let may_fit = |&member: &Set| match (&*self.trees.form(member), kind) {
            (Form::Label, PatternKind::Label(_)) => true,
            (Form::Leaf(_, Spelling::Exactly(text)), PatternKind::Text(own)) => text == own.value,
            (Form::Leaf(..), PatternKind::Text(_)) => true,
            (Form::Leaf(kind, spelling), PatternKind::Leaf(wanted)) => {
                is_of_kind(wanted.text, kind, spelling) != Some(false)
            }
            _ => false,
        };
        if is_unknown || members.iter().any(may_fit) {
            return Ok(());
        }
        Err(Misfit::Branch(pattern.span, set))
    }

    fn explain(&mut self, misfit: Misfit<'a>) -> Finding {
        let finding = |message| Finding::new(IMPOSSIBLE_PATTERN, message);
        match misfit {
            Misfit::Name(name) => finding(format!("no rule builds a node called `{}`", name.text))
                .at(name.span, "so this pattern fits nothing")
                .suggesting(nearest(name.text, self.nodes.keys().copied())),
            Misfit::Count(span, patterns, set) => {
                let (wanted, or_more) = fixed(patterns);
                let wanted = counted(wanted.len(), "branch", "branches");
                let Some(node) = self.trees.node(set) else { return finding(wanted).at(span, "") };
                let least = node.branches.iter().filter(|slot| slot.count == Count::One).count();
                let more = |has_more| if has_more { " or more" } else { "" };
                let has = format!("here it gets {least}{}", more(least < node.branches.len()));
                finding(format!("`{}` never has {wanted}{} here", node.name, more(or_more)))
                    .at(span, "so this pattern fits nothing")
                    .at(node.origin, &has)
            }
            Misfit::Branch(span, set) => {
                let finding = finding("this pattern fits nothing that can stand here".into());
                match self.trees.branch(one(set)).as_str() {
                    "-" => finding.at(span, ""),
                    list => finding.at(span, &format!("this branch is always `{list}`")),
                }
            }
        }
    }
}
