//! What a caller gives to one translation, and what a successful one gives back.

use crate::{Diagnostic, NoHost};

/// How deeply rule calls may nest unless [`Options::max_depth`] says otherwise.
pub const DEFAULT_MAX_DEPTH: usize = 250_000;

/// The longest input. Offsets are kept in 32 bits, which is what keeps trees small.
pub const MAX_INPUT_BYTES: usize = i32::MAX as usize;

/// The settings of one translation. `H` supplies the grammar's `.EXTERN` rules, if it has any.
///
/// ```
/// let options = treemeta_runtime::Options::new().input_name("sum.txt").global("DEBUG", 1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options<H = NoHost> {
    pub(crate) settings: Settings,
    pub(crate) host: H,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub input_name: String,
    pub max_depth: usize,
    pub globals: Vec<(String, i64)>,
}

impl Options {
    /// The input is called `<input>`, the depth limit is the default, and all globals start at 0.
    pub fn new() -> Options {
        let settings = Settings {
            input_name: "<input>".into(),
            max_depth: DEFAULT_MAX_DEPTH,
            globals: vec![],
        };
        Options { settings, host: NoHost }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options::new()
    }
}

impl<H> Options<H> {
    /// Names the input, for diagnostics and for `.FILE`.
    pub fn input_name(mut self, name: impl Into<String>) -> Self {
        self.settings.input_name = name.into();
        self
    }

    /// Limits how deeply rule calls may nest. Code rules get four more calls for each node and
    /// leaf that the parser built, so that a long list does not count as nesting.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.settings.max_depth = depth;
        self
    }

    /// Sets a global integer before the run. A name that the grammar never uses fails the run.
    pub fn global(mut self, name: impl Into<String>, value: i64) -> Self {
        self.settings.globals.push((name.into(), value));
        self
    }

    #[doc(hidden)]
    pub fn given_host(&self) -> &H {
        &self.host
    }

    /// Supplies the `.EXTERN` rules. Pass `&mut host` to keep its state for after the run.
    pub fn host<G>(self, host: G) -> Options<G> {
        Options { settings: self.settings, host }
    }
}

/// What a successful translation leaves besides its output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) globals: Vec<(String, i64)>,
}

impl Report {
    /// What the grammar reported with `.WARNING`.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The last value of a global integer, if the grammar has one of that name.
    pub fn global(&self, name: &str) -> Option<i64> {
        self.globals.iter().find(|(known, _)| known == name).map(|&(_, value)| value)
    }
}
