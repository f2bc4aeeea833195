//! Warnings: what is legal, but probably not meant.

use crate::analysis::Analysis;
use treemeta_runtime::{Diagnostic, Severity};

/// The warnings of a grammar that has no errors, in source order.
pub fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let Analysis { rules, facts, sources, .. } = analysis;
    let is_used =
        facts.graph.reached_from(rules.start.and_then(|start| rules.syntax.find(start.text)));
    let unused = rules.syntax.list.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let warn = |name: crate::ast::Name| {
        let error = sources.error(name.span, format!("the rule `{}` is never used", name.text));
        error.with_severity(Severity::Warning).with_code("unused_rule")
    };
    unused.map(|(rule, _)| warn(rule.name)).collect()
}
