//! Trees made by Rust code, to be handed to a grammar's code rules.

use crate::engine::{Item, Stack, Tables, kinds};
use crate::tree::Store;
use crate::{Failure, Forest};
use std::collections::HashMap;
use std::marker::PhantomData;

/// Builds trees the way syntax rules do: push leaves, then gather the top items into a node.
///
/// A mistake, such as a name that the grammar does not have, is kept and reported by
/// [`finish`](TreeBuilder::finish), so calls can be chained.
pub struct TreeBuilder<'a, K = ()> {
    store: Store<'a>,
    node_kinds: HashMap<&'a str, u16>,
    stack: Stack<Item>,
    mistake: Option<String>,
    kind: PhantomData<fn() -> K>,
}

impl<'a, K> TreeBuilder<'a, K> {
    pub(crate) fn new(tables: &Tables<'_, 'a>) -> Self {
        TreeBuilder {
            store: tables.store("", "<tree>"),
            node_kinds: tables.nodes.iter().copied().zip(0..).collect(),
            stack: Stack::default(),
            mistake: None,
            kind: PhantomData,
        }
    }

    /// Pushes a leaf, as `+'text'` does.
    pub fn leaf(&mut self, text: &str) -> &mut Self {
        self.push_leaf(kinds::TEXT, text)
    }

    /// Pushes a leaf as if `recogniser`, such as `".NUM"`, had read it.
    pub fn token(&mut self, recogniser: &str, text: &str) -> &mut Self {
        let mut leaves = self.store.leaf_names.iter().zip(kinds::TEXT..);
        match leaves.find(|(name, _)| name.starts_with('.') && **name == recogniser) {
            Some((_, kind)) => self.push_leaf(kind, text),
            None => self.refuse(format!("the grammar has no recogniser `{recogniser}`")),
        }
    }

    /// Pops `branches` items and pushes a node that holds them, as `:name[branches]` does.
    pub fn node(&mut self, name: &str, branches: usize) -> &mut Self {
        let Some(&kind) = self.node_kinds.get(name) else {
            return self.refuse(format!("the grammar has no node `{name}`"));
        };
        let Some(base) = self.stack.len().checked_sub(branches) else {
            return self.refuse(format!("too few items for the {branches} branches of `{name}`"));
        };
        let node = self.store.arena.node(kind, &self.stack[base..], 0..0);
        self.stack.truncate(base);
        self.stack.push(node);
        self
    }

    /// How many items there are. The difference of two heights is the count for a list.
    pub fn height(&self) -> usize {
        self.stack.len()
    }

    /// The items as a forest.
    ///
    /// # Errors
    /// The first mistake that was made.
    pub fn finish(self) -> Result<Forest<'a, K>, Failure> {
        match self.mistake {
            Some(mistake) => Err(Failure::usage(mistake)),
            None => Ok(Forest { store: self.store, roots: self.stack.to_vec(), kind: PhantomData }),
        }
    }

    fn push_leaf(&mut self, kind: u16, text: &str) -> &mut Self {
        let leaf = self.store.arena.made_leaf(kind, text, 0..0);
        self.stack.push(leaf);
        self
    }

    fn refuse(&mut self, mistake: String) -> &mut Self {
        self.mistake.get_or_insert(mistake);
        self
    }
}
