//! The compiler's pipeline: read, resolve, lower, optimise.

use crate::Grammar;
use crate::analysis::{Analysis, Items};
use crate::optimise::optimise;
use crate::read::{ReadFile, Reader};
use bumpalo::Bump;
use std::path::Path;
use treemeta_runtime::engine::{Translator, on_large_stack, read_text};
use treemeta_runtime::{Failure, FailureKind};

/// Loads grammars with the settings that only our own tools need.
#[derive(Clone, Copy)]
#[must_use]
pub struct Loader<'l> {
    read_file: ReadFile<'l>,
    is_pass_wanted: &'l dyn Fn(&str) -> bool,
    is_observed: bool,
    reader: Option<&'l Grammar>,
}

impl Default for Loader<'_> {
    fn default() -> Self {
        Loader::new()
    }
}

impl<'l> Loader<'l> {
    pub fn new() -> Loader<'l> {
        Loader {
            read_file: &|path| read_text(path, "--grammar-encoding"),
            is_pass_wanted: &|_| true,
            is_observed: false,
            reader: None,
        }
    }

    /// Gets the text of every file, includes too, from `read_file`.
    pub fn read_with(self, read_file: ReadFile<'l>) -> Self {
        Loader { read_file, ..self }
    }

    /// Runs only the passes whose names `is_pass_wanted`.
    pub fn passes(self, is_pass_wanted: &'l dyn Fn(&str) -> bool) -> Self {
        Loader { is_pass_wanted, ..self }
    }

    /// Gives the plan points for an observer, and keeps it as it was written so that the observer
    /// sees every rule tried. It is still memoised: a trace must not take exponential time.
    pub fn observed(self) -> Self {
        Loader { is_observed: true, is_pass_wanted: &|name| name == "memoise", ..self }
    }

    /// Reads with this grammar, interpreted, instead of the seed.
    pub fn reader(self, reader: &'l Grammar) -> Self {
        Loader { reader: Some(reader), ..self }
    }

    pub fn load(self, path: impl AsRef<Path>) -> Result<Grammar, Failure> {
        self.analyse_to_depth(path.as_ref(), |analysis, nesting| self.finish(analysis, nesting))?
    }

    /// Hands the front end's result to `work`, errors or not, on a stack that is large enough to
    /// recurse over it. It fails only if the main file cannot be used.
    pub fn analyse<R>(self, path: &Path, work: impl FnOnce(Analysis) -> R) -> Result<R, Failure> {
        self.analyse_to_depth(path, |analysis, _| work(analysis))
    }

    /// The same, but it stops after reading, so no name needs a definition.
    pub fn items<R>(self, path: &Path, work: impl FnOnce(Items) -> R) -> Result<R, Failure> {
        self.read(path, |items, _, _| work(items))
    }

    fn analyse_to_depth<R>(
        self,
        path: &Path,
        work: impl FnOnce(Analysis, usize) -> R,
    ) -> Result<R, Failure> {
        self.read(path, |items, arena, nesting| {
            work(Analysis::new(items, arena, self.is_observed), nesting)
        })
    }

    fn read<R>(
        self,
        path: &Path,
        work: impl for<'a> FnOnce(Items<'a>, &'a Bump, usize) -> R,
    ) -> Result<R, Failure> {
        lend_own(self.reader, Own::Reader, |translator| {
            let arena = &Bump::new();
            let reading = Reader { arena, translator, read_file: self.read_file }.read(path)?;
            let nesting = reading.nesting;
            with_stack_for(nesting, || work(reading.items(arena), arena, nesting))
        })?
    }

    pub fn finish(self, analysis: Analysis, nesting: usize) -> Result<Grammar, Failure> {
        let Analysis { sources, mut plan, errors, .. } = analysis;
        if !errors.is_empty() {
            return Err(Failure::new(FailureKind::Grammar, errors));
        }
        optimise(&mut plan, self.is_pass_wanted);
        Ok(Grammar::new(plan, &sources, nesting))
    }
}

/// Runs `work`, which recurses over a grammar that is nested this deeply.
pub(crate) fn with_stack_for<R>(nesting: usize, work: impl FnOnce() -> R) -> Result<R, Failure> {
    // Frames are largest in a debug build. Templates can add to what the reader saw.
    const BYTES_PER_LEVEL: usize = 12 << 10;
    const SPARE_LEVELS: usize = 2 << 10;
    if cfg!(target_family = "wasm") {
        return Ok(work());
    }
    on_large_stack((nesting + SPARE_LEVELS) * BYTES_PER_LEVEL, work).ok_or_else(|| {
        Failure::usage("there is not enough memory for a grammar that is nested so deeply")
    })
}

/// One of treemeta's own two translators.
pub(crate) enum Own {
    Reader,
    Emitter,
}

/// Lends `work` the seed's translator, or the interpreted one that stage 0 gives in its place.
pub(crate) fn lend_own<R>(
    interpreted: Option<&Grammar>,
    own: Own,
    work: impl FnOnce(Translator) -> R,
) -> Result<R, Failure> {
    match (interpreted, own) {
        (Some(grammar), _) => Ok(grammar.lend(None, work)),
        #[cfg(feature = "seed")]
        (None, Own::Reader) => Ok(work(treemeta_seed::reader::translator())),
        #[cfg(feature = "seed")]
        (None, Own::Emitter) => Ok(work(treemeta_seed::emitter::translator())),
        #[cfg(not(feature = "seed"))]
        (None, _) => Err(Failure::usage("treemeta was built without its `seed` feature")),
    }
}
