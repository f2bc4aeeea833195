//! Rules and tables that nothing uses, and variables that nothing sets.

use super::findings::*;
use super::parts::{self, Part};
use crate::analysis::Analysis;
use crate::ast::*;
use crate::graph::Graph;
use crate::resolve::Rules;
use crate::suggest::nearest;
use std::collections::HashSet;

pub fn check<'a>(analysis: &Analysis<'a>, findings: &mut Findings<'_, 'a>) {
    let (rules, code) = (&analysis.rules, all_code(&analysis.rules));
    let mut unused = unused_readers(analysis);
    if analysis.plan.prints_trees {
        check_forgotten_write(analysis, findings);
    } else {
        let is_used = used_code(rules, true);
        let idle = rules.code.list.iter().zip(is_used).filter(|(_, is_used)| !is_used);
        unused.extend(idle.map(|(rule, _)| ("code rule", rule.name)));
    }
    let named: HashSet<_> = code.iter().filter_map(|&part| read_name(part)).map(text).collect();
    let tables = rules.tables.list.iter().filter(|table| !named.contains(table.name.text));
    unused.extend(tables.map(|table| ("table", table.name)));

    // An included file may serve other grammars too.
    for (what, name) in unused {
        if name.span.file == 0 && !findings.suggested.contains(&name.text) {
            let message = format!("the {what} `{}` is never used", name.text);
            let says = if what == "code rule" { "no such node is built or called" } else { "" };
            findings.add(Finding::new(UNUSED_RULE, message).at(name.span, says));
        }
    }
    check_variables(rules, &code, findings);
}

fn text(name: Name<'_>) -> &str {
    name.text
}

/// The code in syntax rules and in the entries of tables.
fn outer_code<'a>(rules: &Rules<'a>) -> Vec<Part<'a>> {
    let tests = rules.syntax.list.iter().flat_map(|rule| parts::tests(rule.body));
    let entries = rules.tables.list.iter().flat_map(|table| table.entries);
    let values = entries.filter_map(|entry| entry.value.as_ref()).map(Part::Value);
    tests.flat_map(Part::of_test).chain(values).collect()
}

pub fn all_code<'a>(rules: &Rules<'a>) -> Vec<Part<'a>> {
    let mut code = outer_code(rules);
    code.extend(rules.code.list.iter().flat_map(Part::of_rule));
    parts::all(code)
}

/// The syntax rules, templates and recognisers that the start rule cannot reach.
fn unused_readers<'a>(analysis: &Analysis<'a>) -> Vec<(&'static str, Name<'a>)> {
    let rules = &analysis.rules;
    let start = rules.start.and_then(|start| rules.syntax.find(start.text));
    let mut roots: Vec<_> = start.into_iter().collect();
    // Trees from Rust can hold leaves that only a pattern names.
    let clauses = rules.code.list.iter().flat_map(parts::clauses);
    let leaves = clauses.flat_map(|clause| parts::patterns(parts::patterns_of(clause))).filter_map(
        |pattern| match pattern.kind {
            PatternKind::Leaf(name) if analysis.plan.prints_trees => Some(name.text),
            _ => None,
        },
    );
    let recognisers = leaves.chain([".SKIP"]).filter_map(|name| rules.recognisers.find(name));
    roots.extend(recognisers.map(|index| rules.syntax.list.len() + index));

    // The instances of a template have the span of its name.
    let is_used = analysis.facts.graph.reached_from(roots);
    let used = rules.readers().zip(is_used).filter(|(_, is_used)| *is_used);
    let used: HashSet<_> = used.map(|(rule, _)| rule.name.span).collect();
    let written = rules.readers().filter(|rule| !rule.name.text.contains('<'));
    let unused =
        written.chain(&rules.templates.list).filter(|rule| !used.contains(&rule.name.span));
    let describe = |rule: &SyntaxRule<'a>| match rule.parameters {
        [] if rule.name.text.starts_with('.') => ("recogniser", rule.name),
        [] => ("syntax rule", rule.name),
        _ => ("template", rule.name),
    };
    unused.map(describe).collect()
}

/// The names of the nodes that syntax rules build.
fn node_names<'a>(rules: &Rules<'a>) -> Vec<Name<'a>> {
    let tests = rules.syntax.list.iter().flat_map(|rule| parts::tests(rule.body));
    let name = |test: &Test<'a>| match test.kind {
        TestKind::Pending(name) | TestKind::Node { name: Some(name), .. } => Some(name),
        TestKind::Recover { .. } => Some(Name { text: "Error", span: test.span }),
        _ => None,
    };
    tests.filter_map(name).collect()
}

/// For each code rule, whether code in a syntax rule can lead to it; or `with_nodes`, a node that
/// a syntax rule builds.
fn used_code(rules: &Rules, with_nodes: bool) -> Vec<bool> {
    let callees = |code| {
        let mut names = Vec::new();
        for part in parts::all(code) {
            names.extend(part.call().map(|call| call.0.text));
            if matches!(part, Part::Value(value) if matches!(parts::root(value).kind, ValueKind::All(_)))
            {
                names.extend(["Entries", "Entry"]);
            }
        }
        names.into_iter().filter_map(|name| rules.code.find(name)).collect::<Vec<_>>()
    };
    let mut roots = callees(outer_code(rules));
    let nodes = node_names(rules).into_iter().filter(|_| with_nodes);
    roots.extend(nodes.filter_map(|name| rules.code.find(name.text)));
    let calls = rules.code.list.iter().map(|rule| callees(Part::of_rule(rule)));
    Graph::new(calls.collect()).reached_from(roots)
}

/// A grammar with no `*` may have code rules for trees from Rust, or for `.CHECK`. If it has them
/// for the nodes of its own syntax, its author probably meant those to be written.
fn check_forgotten_write(analysis: &Analysis, findings: &mut Findings) {
    let rules = &analysis.rules;
    let has_own_rule = |name: &Name| rules.code.get(name.text).map(|rule| rule.name);
    let rule = node_names(rules).iter().filter_map(has_own_rule).find(|name| name.span.file == 0);
    if let Some(rule) = rule
        && let Some(start) = rules.start.and_then(|start| rules.syntax.get(start.text))
        && !used_code(rules, false).contains(&true)
    {
        let message = "no syntax rule has a `*`, so no tree is ever written".into();
        let finding = Finding::new(UNWRITTEN_TREE, message)
            .at(start.name.span, "")
            .at(rule.span, "this code rule never runs")
            .note("`*` writes the top tree through the code rules: add one to the start rule");
        findings.add(finding);
    }
}

/// The variable or the table that `part` reads.
fn read_name(part: Part<'_>) -> Option<Name<'_>> {
    match part {
        Part::Statement(&Statement { kind: StatementKind::Relation(name, ..), .. }) => Some(name),
        Part::Value(value) => match parts::root(value).kind {
            ValueKind::Variable(name) | ValueKind::Get(name, _) | ValueKind::All(name) => {
                Some(name)
            }
            _ => None,
        },
        _ => None,
    }
}

fn check_variables<'a>(rules: &Rules<'a>, code: &[Part<'a>], findings: &mut Findings) {
    let mut set = HashSet::from(["TYPE", "VALUE", "LEVEL"]);
    let mut read = Vec::new();
    for &part in code {
        if let Part::Binding(binding) = part {
            set.insert(binding.variable.text);
        }
        // `< A # POP[0] ; … >` compares only in order to pop.
        let is_idiom = matches!(part, Part::Statement(_))
            && part
                .children()
                .iter()
                .any(|value| value.call().is_some_and(|call| call.0.text == "POP"));
        let name =
            read_name(part).filter(|name| !is_idiom && rules.tables.find(name.text).is_none());
        read.extend(name);
    }
    read.sort_by_key(|name| name.span);
    let allowed = read.iter().filter(|name| findings.is_allowed(UNSET_VARIABLE, name.span));
    let mut spared: HashSet<_> = allowed.map(|name| name.text).collect();
    for name in read {
        if !set.contains(name.text) && spared.insert(name.text) {
            let message = format!("`{}` is never set, so it is always 0", name.text);
            let finding = Finding::new(UNSET_VARIABLE, message).at(name.span, "");
            let is_equation = |part: &Part| {
                matches!(part, Part::Statement(Statement { kind: StatementKind::Relation(left, sign, _), .. })
                    if left.text == name.text && sign.text == "=")
            };
            let finding = match code.iter().any(is_equation) {
                true => finding.note("`=` compares, and `<-` assigns"),
                false => finding,
            };
            findings.add(match nearest(name.text, set.iter().copied()) {
                None => finding.note(
                    "if it is set from outside, as with `-D`, write `.ALLOW unset_variable ;` \
                     before a rule that reads it",
                ),
                near => finding.suggesting(near),
            });
        }
    }
}
