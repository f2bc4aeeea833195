//! The Rust side of `.EXTERN` rules.

use crate::engine::{Item, Writer};
use crate::tree::Store;
use crate::{Branches, Tree};
use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::ops::Range;

/// The host of a grammar that has no `.EXTERN` rules.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoHost;

/// One run of an `.EXTERN` rule: its node, and the output. `write!(call, …)` works on it.
pub struct Call<'c, K = ()> {
    pub(crate) store: &'c Store<'c>,
    pub(crate) node: Item,
    pub(crate) output: &'c mut dyn Output,
    pub(crate) kind: PhantomData<fn() -> K>,
}

/// Hides the writer's lifetime from [`Call`].
pub(crate) trait Output {
    fn put(&mut self, text: &str);
}

impl Output for Writer<'_> {
    fn put(&mut self, text: &str) {
        self.write(text.as_bytes());
    }
}

impl<'c, K> Call<'c, K> {
    /// The node that the rule runs on.
    pub fn node(&self) -> Tree<'c, K> {
        Tree::new(self.store, self.node)
    }

    /// The node's branches: the arguments of the call.
    pub fn branches(&self) -> Branches<'c, K> {
        self.node().branches()
    }

    /// One branch, counted from 0.
    ///
    /// # Errors
    /// The node has too few branches.
    pub fn branch(&self, index: usize) -> Result<Tree<'c, K>, HostError> {
        let missing = || format!("`{}` has no branch {}", self.node().name(), index + 1);
        self.node().branch(index).ok_or_else(|| HostError::new(missing()))
    }

    /// Writes to the translation, at the present indentation.
    pub fn write(&mut self, text: &str) {
        self.output.put(text);
    }

    /// Lets `write!` and `writeln!` write to the translation. It cannot fail here: a broken
    /// output fails the translation as a whole.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) {
        self.write(&arguments.to_string());
    }

    #[doc(hidden)]
    pub fn with_kind<L>(self) -> Call<'c, L> {
        Call { store: self.store, node: self.node, output: self.output, kind: PhantomData }
    }
}

/// Why an `.EXTERN` rule stops the translation. `?` makes one from any error.
#[derive(Clone, Debug)]
pub struct HostError {
    pub(crate) message: String,
    pub(crate) span: Option<Range<usize>>,
}

impl HostError {
    /// An error at the place of the rule's node.
    pub fn new(message: impl Display) -> HostError {
        HostError { message: message.to_string(), span: None }
    }

    /// An error at the place of `tree`.
    pub fn at<K>(tree: Tree<'_, K>, message: impl Display) -> HostError {
        HostError { message: message.to_string(), span: Some(tree.span()) }
    }
}

impl<E: std::error::Error> From<E> for HostError {
    fn from(error: E) -> HostError {
        HostError::new(error)
    }
}

impl Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}
