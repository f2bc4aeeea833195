//! Faults: what goes wrong because of the grammar or a limit. Each ends the run, and shows both
//! the place in the input and the place in the grammar.

use super::explain::quote;
use super::{Item, Machine, Source, Stop, kinds};
use crate::{Diagnostic, Label};
use std::ops::Range;

/// What code rules may make for themselves: this many bytes, and this many for each of the input.
const SPARE_MEMORY: (usize, usize) = (64 << 20, 256);
/// The site of a fault that no place in the grammar caused.
pub(super) const NO_SITE: usize = usize::MAX;
/// How many branches, and how many levels of them, a message shows of a node.
const SHAPE: (usize, usize) = (6, 2);

impl Machine<'_, '_> {
    #[cold]
    pub(super) fn fault(&mut self, span: Range<usize>, site: usize, message: String) -> Stop {
        self.fault_with_note(span, site, message, None)
    }

    fn fault_with_note(
        &mut self,
        span: Range<usize>,
        site: usize,
        message: String,
        note: Option<&str>,
    ) -> Stop {
        if !self.is_halted {
            let fault = Diagnostic::error(message).with_label(self.store.source.label(span, ""));
            let fault = self.site(site).into_iter().fold(fault, Diagnostic::with_label);
            self.fault = Some(note.into_iter().fold(fault, Diagnostic::with_note));
        }
        self.halt()
    }

    fn site(&self, site: usize) -> Option<Label> {
        let site = self.tables.sites.get(site)?;
        let (file, line, text) = self.tables.lines[site.line];
        let message = format!("in the rule `{}`", self.tables.rules[site.rule]);
        let mut label = Source::new(file, text).label(site.start..site.end, message);
        (label.start.0, label.end.0) = (line, line);
        Some(label)
    }

    /// A tree as a pattern that would fit it.
    fn shape(&self, item: Item, levels: usize) -> String {
        let name = self.store.name(item);
        match item.kind() {
            kinds::TEXT => return format!("{:?}", abridged(self.store.arena.text(item))),
            kinds::LABEL => return "#1".into(),
            _ if !item.is_node() => return name.into(),
            _ => {}
        }
        let branches = self.store.arena.branches(item);
        let shown = if levels == 0 { &[] } else { &branches[..branches.len().min(SHAPE.0)] };
        let mut parts: Vec<_> = shown.iter().map(|&item| self.shape(item, levels - 1)).collect();
        if shown.len() < branches.len() {
            parts.push("...".into());
        }
        format!("{name}[{}]", parts.join(", "))
    }

    #[cold]
    pub(super) fn was_false(&mut self, node: Item, site: usize, rule: &str) -> Stop {
        let (span, message) = match self.unfit {
            Some(unfit) => {
                let (name, shape) = (self.store.name(unfit), self.shape(unfit, SHAPE.1));
                (unfit.span(), format!("no pattern of `{name}` fits `{shape}`"))
            }
            None => (node.span(), "an output is false where it must be true".into()),
        };
        self.fault_with_note(span, site, message, Some(rule))
    }

    /// An item that is not the first of its alternative was false.
    #[cold]
    pub fn later_item_false(&mut self, node: Item, site: usize) -> Stop {
        self.was_false(node, site, "only the first item of an alternative may be false")
    }

    #[cold]
    pub fn repeated_item_false(&mut self, node: Item, site: usize) -> Stop {
        self.was_false(node, site, "the items in `$( … )` must be true")
    }

    #[cold]
    pub fn no_code_rule(&mut self, node: Item, site: usize) -> Stop {
        let message = format!("there is no code rule for `{}`", self.shape(node, SHAPE.1));
        self.fault(node.span(), site, message)
    }

    #[cold]
    pub(super) fn too_few_items(&mut self, wanted: usize, site: usize) -> Stop {
        let message = match self.stack.len() {
            0 => "the tree stack is empty".to_owned(),
            held => format!("{wanted} items are needed, but the tree stack holds only {held}"),
        };
        self.stack_fault(message, site)
    }

    #[cold]
    pub(super) fn no_pending_name(&mut self, site: usize) -> Stop {
        self.stack_fault("a node is made, but no `:NAME` is pending".into(), site)
    }

    /// After `.RECOVER` one node stands for all that was dropped, so a wrong count is only an
    /// echo of the error that has been reported.
    fn stack_fault(&mut self, message: String, site: usize) -> Stop {
        if self.has_recovered {
            return self.halt();
        }
        self.aim_past_blanks();
        self.fault(self.next..self.next, site, message)
    }

    #[cold]
    pub(super) fn no_such_branch(&mut self, item: Item, index: usize, site: usize) -> Stop {
        let what = match item.is_node() {
            true => format!("`{}`", self.shape(item, 1)),
            false => format!("the leaf {}", quote(self.store.arena.text(item))),
        };
        self.fault(item.span(), site, format!("{what} has no branch {}", index + 1))
    }

    #[cold]
    pub(super) fn not_a_leaf(&mut self, node: Item, site: usize) -> Stop {
        let message = format!("a leaf is needed, but this is the node `{}`", self.shape(node, 1));
        self.fault(node.span(), site, message)
    }

    #[cold]
    pub(super) fn bad_text(&mut self, leaf: Item, site: usize, problem: &str) -> Stop {
        let message = format!("{} {problem}", quote(self.store.arena.text(leaf)));
        self.fault(leaf.span(), site, message)
    }

    #[cold]
    pub(super) fn too_deep(&mut self, span: Range<usize>, site: usize) -> Stop {
        let limit = self.max_depth;
        let (message, note) = if self.code_depth == 0 {
            (
                format!("the input is nested past the depth limit of {limit} rule calls"),
                "`--max-depth`, or `Options::max_depth`, raises the limit",
            )
        } else {
            (
                format!("code rules recurse past the depth limit of {limit} calls"),
                "does this rule call itself without end? Four more calls were allowed for each \
                 node and leaf; `--max-depth`, or `Options::max_depth`, raises the limit",
            )
        };
        self.fault_with_note(span, site, message, Some(note))
    }

    #[cold]
    pub(super) fn indented_too_far(&mut self, node: Item, site: usize) -> Stop {
        let message = "the output is indented past the depth limit".into();
        let note = "does this rule call itself without end?";
        self.fault_with_note(node.span(), site, message, Some(note))
    }

    #[cold]
    pub(super) fn out_of_stack(&mut self) -> Stop {
        let message = "there is no memory left to nest any deeper".into();
        self.fault(self.next..self.next, NO_SITE, message)
    }

    /// Stops a rule whose arguments grow with each call, long before the depth limit would.
    pub(super) fn check_memory(&mut self, node: Item, site: usize) -> Result<(), Stop> {
        let limit = self.bytes.len().saturating_mul(SPARE_MEMORY.1).saturating_add(SPARE_MEMORY.0);
        if self.store.arena.bytes_in_use() <= limit {
            return Ok(());
        }
        let message = format!("code rules have made more than the limit of {} MB", limit >> 20);
        let note = "does this rule call itself without end, with arguments that grow?";
        Err(self.fault_with_note(node.span(), site, message, Some(note)))
    }
}

/// The start of a text that may be too long for a message.
pub(super) fn abridged(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
