//! The start rule must find all that it takes from the stacks, and leave nothing on them.

use super::building::{Built, build};
use super::effects::{NAMES, Need, TREES};
use super::findings::*;
use super::{counted, spelling};
use crate::analysis::Analysis;
use crate::ast::Span;

/// Each underflow costs another analysis, so only this many are looked for.
const MOST_UNDERFLOWS: usize = 8;

/// One wrong count starves the tests around it too. So only the first is reported, and the
/// analysis is run again with count lost there.
pub fn check<'a>(
    analysis: &Analysis<'a>,
    mut lost_at: Vec<Span>,
    findings: &mut Findings,
) -> Built<'a> {
    let start = analysis.rules.start.and_then(|start| analysis.rules.syntax.find(start.text));
    let mut underflows = 0;
    loop {
        let built = build(analysis, &lost_at);
        let Some(start) = start.and_then(|start| built.rules.get(start)) else { return built };
        let is_new = |span: &&Span| !lost_at.contains(span);
        let need_at = |span: &Span| start.needs.iter().find(|need| need.span == *span);
        let Some(&need) = built.reaching.iter().filter(is_new).find_map(need_at) else {
            for effect in &start.effects {
                for (which, stack) in effect.iter().enumerate() {
                    // Without a `*`, the trees that are left are the result.
                    let is_result = which == TREES && analysis.plan.prints_trees;
                    for slot in stack.slots.iter().filter(|_| !is_result && !stack.is_lost()) {
                        for span in built.trees.places(slot.set) {
                            findings.add(left_over(analysis, which, span));
                        }
                    }
                }
            }
            return built;
        };
        findings.add(underflow(analysis, need));
        lost_at.push(need.span);
        underflows += 1;
        if underflows == MOST_UNDERFLOWS {
            return built;
        }
    }
}

fn underflow(analysis: &Analysis, need: Need) -> Finding {
    let text = spelling(analysis, need.span);
    let finding = |message| Finding::new(STACK_UNDERFLOW, message);
    if need.stack == NAMES {
        return finding(format!("`{text}` can be reached with no name pending"))
            .at(need.span, "this node would have no name")
            .note(&format!("name it here, as `:Name{text}`, or on every way here, with `:Name`"));
    }
    let held = match need.wanted.saturating_sub(need.depth) {
        0 => "be empty".to_owned(),
        held => format!("hold only {held}"),
    };
    let subject = if text.len() > 24 { "this".to_owned() } else { format!("`{text}`") };
    let wanted = counted(need.wanted, "item", "items");
    finding(format!("{subject} needs {wanted}, but the tree stack can {held}"))
        .at(need.span, "")
        .note("recognisers, `.\"text\"` and nodes each push an item; a plain string pushes none")
}

fn left_over(analysis: &Analysis, which: usize, span: Span) -> Finding {
    if which == NAMES {
        let text = spelling(analysis, span);
        return Finding::new(UNUSED_NODE_NAME, format!("the name `{text}` can be left pending"))
            .at(span, "no `[n]` makes a node of it")
            .note(&format!("give the number of its branches, as in `{text}[1]`"));
    }
    Finding::new(UNWRITTEN_TREE, "this tree can be left on the stack, never written".into())
        .at(span, "")
        .note("make it a branch of a node, write it with `*`, or drop it with `~`")
}
