//! Warnings: what is legal, but probably not meant. `docs/warnings.md` describes each.
//!
//! `building` works out what the syntax rules leave on the tree stack, as sets of trees, and
//! `writing` runs the code rules on those sets. The other checks read the rules as they stand.
//! Wherever a check cannot tell, or has used up its work, it says nothing: it may miss a fault,
//! and must not raise a false alarm.

mod alternatives;
mod arities;
mod balance;
mod building;
mod counts;
mod effects;
mod findings;
mod fitting;
mod frames;
mod guards;
mod habits;
mod parts;
mod patterns;
mod spellings;
mod trees;
mod usage;
mod writing;

pub use findings::ALL as NAMES;

use crate::analysis::Analysis;
use crate::ast::Span;
use findings::Findings;
use treemeta_runtime::Diagnostic;
use trees::Trees;

/// The warnings of a grammar that has no errors, in source order.
pub fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let findings = &mut Findings::new(analysis);
    // A grammar that was misread would only give echoes of that.
    if !habits::check(analysis, findings) {
        let (mut suspects, mut lost_at) = (arities::suspects(analysis), Vec::new());
        if !suspects.is_empty() {
            let trial = &mut Findings::new(analysis);
            follow_trees(analysis, Vec::new(), trial);
            suspects.retain(|_| !trial.is_empty());
        }
        for (span, finding) in suspects {
            lost_at.extend(findings.add(finding).then_some(span));
        }
        follow_trees(analysis, lost_at, findings);
    }
    alternatives::check(analysis, findings);
    usage::check(analysis, findings);
    findings.diagnostics()
}

/// The shapes that nodes called `name` can have, written like patterns. `/` stands between the
/// things that one branch can be, and `...` after a branch that repeats.
pub fn shapes(analysis: &Analysis, name: &str) -> Vec<String> {
    follow_trees(analysis, Vec::new(), &mut Findings::new(analysis)).shapes_of(name)
}

/// No count is trusted at the tests in `lost_at`.
fn follow_trees<'a>(
    analysis: &Analysis<'a>,
    lost_at: Vec<Span>,
    findings: &mut Findings<'_, 'a>,
) -> Trees<'a> {
    let lost_at = counts::check(analysis, lost_at, findings);
    let mut built = balance::check(analysis, lost_at, findings);
    patterns::check(analysis, &mut built, findings);
    writing::check(analysis, built, findings)
}

/// A bound on the work of one check, in small steps, so that it ends soon on any grammar.
struct Fuel(usize);

impl Default for Fuel {
    fn default() -> Fuel {
        Fuel(1_000_000)
    }
}

impl Fuel {
    /// Whether there was enough.
    fn burn(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        self.0 > 0
    }
}

/// A test as it is written. The span of a node or a name leaves out its colon.
fn spelling(analysis: &Analysis, span: Span) -> String {
    let text = analysis.sources.text(span);
    let is_name = text.starts_with(|first: char| first.is_ascii_alphabetic());
    format!("{}{text}", if is_name { ":" } else { "" })
}

/// "1 item", "2 items"
fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
