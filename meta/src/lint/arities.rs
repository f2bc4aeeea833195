//! Nodes whose count no pattern knows. That alone may be harmless, but where other things are
//! wrong too it is the likeliest cause: one wrong count upsets all the rules round it.

use super::findings::{Finding, MISSING_PATTERN};
use super::{counted, parts};
use crate::analysis::Analysis;
use crate::ast::{PatternKind, Span, TestKind};
use crate::lower::fixed;
use std::collections::HashMap;

/// Each such node, and the warning for it.
pub fn suspects(analysis: &Analysis) -> Vec<(Span, Finding)> {
    let rules = &analysis.rules;
    let mut known: HashMap<_, Vec<_>> = HashMap::new();
    for rule in &rules.code.list {
        for own in parts::clauses(rule).iter().map(parts::patterns_of) {
            known.entry(rule.name.text).or_default().push(fixed(own));
            for pattern in parts::patterns(own) {
                if let PatternKind::Node(name, inner) = pattern.kind {
                    known.entry(name.text).or_default().push(fixed(inner));
                }
            }
        }
    }
    let mut suspects = Vec::new();
    for test in rules.syntax.list.iter().flat_map(|rule| parts::tests(rule.body)) {
        if let TestKind::Node { name: Some(name), count: Some(count) } = test.kind
            && let Some(rule) =
                rules.code.get(name.text).filter(|it| !parts::clauses(it).is_empty())
            && known[name.text].iter().all(|&(patterns, or_more)| {
                patterns.len() > count || patterns.len() < count && !or_more
            })
        {
            let branches = counted(count, "branch", "branches");
            let message = format!("no pattern of `{}` has {branches}", name.text);
            let finding = Finding::new(MISSING_PATTERN, message).at(test.span, "");
            suspects.push((test.span, finding.at(rule.name.span, "the rule is here")));
        }
    }
    suspects
}
