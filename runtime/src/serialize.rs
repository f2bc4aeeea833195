//! `Serialize` for trees and diagnostics.
//!
//! serde nests by recursion, and a long list is a deep tree. So whenever a tree has used up its
//! share of the stack, it goes on in a new segment.

use crate::engine::depth::{BORROWED, RESERVE, SEGMENT, on_large_stack, stack_pointer};
use crate::{Branches, Diagnostic, Forest, Label, Severity, Tree};
use serde::ser::{Error, Serialize, SerializeStruct, Serializer};

/// A tree or its branches, and the lowest address that the present stack may use.
struct Above<T>(T, usize);

fn within<T>(bytes: usize, value: T) -> Above<T> {
    Above(value, stack_pointer().saturating_sub(bytes))
}

/// A node is `{node, span, branches}` and a leaf is `{leaf, span, text}`, where `node` and `leaf`
/// hold [`Tree::name`] and `span` is a pair of byte offsets.
impl<K> Serialize for Tree<'_, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        within(BORROWED, *self).serialize(serializer)
    }
}

/// The sequence of its trees.
impl<K> Serialize for Forest<'_, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.trees())
    }
}

impl<K> Serialize for Above<Tree<'_, K>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Above(tree, floor) = self;
        if !tree.is_leaf() && stack_pointer() < floor {
            let deeper = || within(SEGMENT - RESERVE, tree).serialize(serializer);
            return on_large_stack(SEGMENT, deeper)
                .unwrap_or_else(|| Err(S::Error::custom("no memory for so deep a tree")));
        }
        let mut fields = serializer.serialize_struct("Tree", 3)?;
        fields.serialize_field(if tree.is_leaf() { "leaf" } else { "node" }, tree.name())?;
        fields.serialize_field("span", &[tree.span().start, tree.span().end])?;
        if tree.is_leaf() {
            fields.serialize_field("text", tree.text())?;
        } else {
            fields.serialize_field("branches", &Above(tree.branches(), floor))?;
        }
        fields.end()
    }
}

impl<K> Serialize for Above<Branches<'_, K>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone().map(|tree| Above(tree, self.1)))
    }
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The same fields as `--message-format json` gives.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 5)?;
        fields.serialize_field("severity", &self.severity())?;
        fields.serialize_field("code", &self.code())?;
        fields.serialize_field("message", self.message())?;
        fields.serialize_field("labels", self.labels())?;
        fields.serialize_field("notes", self.notes())?;
        fields.end()
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Label", 7)?;
        fields.serialize_field("file", self.file())?;
        fields.serialize_field("span", &[self.span.start, self.span.end])?;
        fields.serialize_field("line", &self.line())?;
        fields.serialize_field("column", &self.column())?;
        fields.serialize_field("end_line", &self.end_line())?;
        fields.serialize_field("end_column", &self.end_column())?;
        fields.serialize_field("message", self.message())?;
        fields.end()
    }
}
