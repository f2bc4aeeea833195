//! A grammar that is ready to run, or to be written as Rust.

use crate::analysis::Analysis;
use crate::externs::Host;
use crate::interpret::{Observer, Program};
use crate::loader::{Loader, Own, lend_own, with_stack_for};
use crate::plan::Plan;
use crate::sources::Sources;
use std::path::{Path, PathBuf};
use std::{fmt, io, mem};
use treemeta_runtime::engine::{Translator, read_text, to_string};
use treemeta_runtime::{
    Call, Diagnostic, Failure, Forest, HostError, Options, Report, TreeBuilder,
};

/// A loaded grammar. It offers what a generated module does, through the interpreter, and can be
/// shared between threads.
pub struct Grammar {
    plan: Plan,
    /// Gone only while the grammar is dropped.
    program: Option<Program>,
    files: Vec<(PathBuf, String)>,
    nesting: usize,
}

impl Grammar {
    /// Reads a `.meta` file and those that it includes.
    ///
    /// # Errors
    /// The file cannot be read, or the grammar has errors; the failure lists them all.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar, Failure> {
        Loader::new().load(path)
    }

    /// Reads a grammar from `text`, as if it were the file `name`.
    ///
    /// # Errors
    /// The grammar has errors; the failure lists them all.
    pub fn from_text(name: impl AsRef<Path>, text: &str) -> Result<Grammar, Failure> {
        let name = name.as_ref();
        let read = |path: &Path| {
            if path == name { Ok(text.to_owned()) } else { read_text(path, "--grammar-encoding") }
        };
        Loader::new().read_with(&read).load(name)
    }

    pub(crate) fn new(plan: Plan, sources: &Sources, nesting: usize) -> Grammar {
        let files = sources
            .files
            .iter()
            .map(|file| (file.path.clone(), file.source.text.to_owned()))
            .collect();
        Grammar { program: Some(Program::new(&plan)), plan, files, nesting }
    }

    /// Looks for mistakes, as `treemeta check` does. The work is done on each call.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warnings = self.analyse(|analysis| {
            if analysis.errors.is_empty() {
                crate::lint::warnings(&analysis)
            } else {
                analysis.errors
            }
        });
        warnings.unwrap_or_else(|failure| failure.diagnostics().to_vec())
    }

    /// The files that the grammar was read from, the main one first.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.texts().map(|(path, _)| path)
    }

    /// The names of the `.EXTERN` rules, which a host must supply.
    pub fn externs(&self) -> impl Iterator<Item = &str> {
        self.plan.externs.iter().map(String::as_str)
    }

    /// The translator as the source of one Rust module, as `treemeta gen` writes it.
    ///
    /// # Errors
    /// A rule is nested more deeply than a Rust compiler can be expected to take.
    pub fn generate(&self) -> Result<String, Failure> {
        self.generate_with(None)
    }

    /// Translates `input`.
    ///
    /// # Errors
    /// The input has errors, or a code rule went wrong on it.
    pub fn translate(&self, input: &str) -> Result<String, Failure> {
        to_string(|output| self.translate_to(input, output, Options::new()))
    }

    /// Translates `input`, streaming the translation to `output`, which needs no buffer.
    ///
    /// # Errors
    /// As for [`Grammar::translate`], or the options do not fit, or `output` fails. Part of the
    /// translation may have been written.
    pub fn translate_to<H: Host>(
        &self,
        input: &str,
        mut output: impl io::Write,
        options: Options<H>,
    ) -> Result<Report, Failure> {
        let dispatch = self.dispatch(&options)?;
        self.lend(None, |translator| translator.translate(input, &mut output, options, &dispatch))
    }

    /// The trees that the syntax rules build from `input`.
    ///
    /// # Errors
    /// The input has errors. [`Grammar::parse_with`] also gives the trees in that case.
    pub fn parse<'a>(&'a self, input: &'a str) -> Result<Forest<'a>, Failure> {
        let (forest, result) = self.parse_with(input, Options::new());
        result.map(|_| forest)
    }

    /// The trees, as far as they could be built, and how the parse went. After `.RECOVER` they
    /// have an `Error` node for each part that was dropped.
    pub fn parse_with<'a, H: Host>(
        &'a self,
        input: &'a str,
        options: Options<H>,
    ) -> (Forest<'a>, Result<Report, Failure>) {
        match self.dispatch(&options) {
            Ok(dispatch) => {
                self.lend(None, |translator| translator.parse(input, options, &dispatch))
            }
            Err(failure) => (self.lend(None, |translator| translator.no_trees()), Err(failure)),
        }
    }

    /// Builds trees for [`Grammar::write_to`].
    pub fn tree_builder(&self) -> TreeBuilder<'_> {
        self.lend(None, |translator| translator.builder())
    }

    /// Writes each tree of `forest` through the code rules, as `*` would.
    ///
    /// # Errors
    /// A code rule went wrong, the trees are another grammar's, or `output` fails.
    pub fn write_to<H: Host>(
        &self,
        forest: Forest,
        mut output: impl io::Write,
        options: Options<H>,
    ) -> Result<Report, Failure> {
        let dispatch = self.dispatch(&options)?;
        self.lend(None, |translator| translator.write(forest, &mut output, options, &dispatch))
    }

    /// Finds each `.EXTERN` rule in the host before anything runs.
    fn dispatch<H: Host>(
        &self,
        options: &Options<H>,
    ) -> Result<impl Fn(&mut H, usize, Call) -> Result<bool, HostError> + use<H>, Failure> {
        let find = |name| {
            let message = || {
                format!(
                    "this grammar needs a host: a Rust program that supplies its `.EXTERN` rule `{name}`"
                )
            };
            options.given_host().find(name).ok_or_else(|| Failure::usage(message()))
        };
        let found = self.externs().map(find).collect::<Result<Vec<_>, _>>()?;
        Ok(move |host: &mut H, index: usize, mut call: Call| host.call(found[index], &mut call))
    }
}

#[doc(hidden)]
impl Grammar {
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The path and the text of each file, as spans number them.
    pub fn texts(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.files.iter().map(|(path, text)| (path.as_path(), text.as_str()))
    }

    /// Runs the front end again on the texts that were loaded, and hands its result to `work`.
    pub fn analyse<R>(&self, work: impl FnOnce(Analysis) -> R) -> Result<R, Failure> {
        let read = |path: &Path| {
            let text =
                self.texts().find(|&(known, _)| known == path).map(|(_, text)| text.to_owned());
            text.ok_or_else(|| Failure::usage("the grammar's files have moved"))
        };
        Loader::new().read_with(&read).analyse(&self.files[0].0, work)
    }

    /// Lends the interpreter to `work`. `observer` hears of the points of an observed plan.
    pub fn lend<'a, R>(
        &'a self,
        observer: Option<&dyn Observer>,
        work: impl FnOnce(Translator<'_, 'a>) -> R,
    ) -> R {
        self.program.as_ref().expect("it is taken only by `drop`").lend(&self.plan, observer, work)
    }

    /// Generates with `emitter`, interpreted, if one is given, and otherwise with the seed.
    pub fn generate_with(&self, emitter: Option<&Grammar>) -> Result<String, Failure> {
        let name = self.files[0].0.file_name().unwrap_or_default().to_string_lossy();
        lend_own(emitter, Own::Emitter, |emitter| {
            with_stack_for(self.nesting, || crate::generate::generate(&self.plan, &name, emitter))?
        })?
    }
}

/// Plans and closures are dropped recursively, so a deep one needs the stack that it was made on.
impl Drop for Grammar {
    fn drop(&mut self) {
        let mut parts = mem::ManuallyDrop::new((mem::take(&mut self.plan), self.program.take()));
        // With no memory for that stack, the parts are leaked.
        let _ = with_stack_for(self.nesting, || drop(mem::take(&mut *parts)));
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Grammar").field("path", &self.files[0].0).finish_non_exhaustive()
    }
}
