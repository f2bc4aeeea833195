//! From files to items: runs the reader on a grammar and on all that it includes.

pub mod blanks;
mod hints;
mod items;
pub(crate) mod path_comments;
mod strings;

pub use strings::unescape;

use crate::analysis::Items;
use crate::ast::Span;
use crate::sources::{File, Sources};
use bumpalo::Bump;
use std::path::{Path, PathBuf};
use treemeta_runtime::engine::{Source, Translator, no_externs};
use treemeta_runtime::{Diagnostic, Failure, Forest, Options, Step, Tree};

/// How deeply the parts of a grammar may nest. A pair of parentheses is three levels.
pub const MAX_NESTING: usize = 60_000;
const MAX_INCLUDE_DEPTH: usize = 64;

pub type ReadFile<'r> = &'r dyn Fn(&Path) -> Result<String, Failure>;

/// The reader's trees for each file of a grammar.
pub struct Reading<'a> {
    pub sources: Sources<'a>,
    pub errors: Vec<Diagnostic>,
    /// A bound on how deeply any later stage recurses.
    pub nesting: usize,
    /// Some file could not be read, so a name that seems undefined may not be.
    pub is_partial: bool,
    forests: Vec<Option<Forest<'a>>>,
    /// What makes two paths the same file.
    identities: Vec<PathBuf>,
}

pub struct Reader<'r, 'a> {
    pub arena: &'a Bump,
    pub translator: Translator<'r, 'a>,
    pub read_file: ReadFile<'r>,
}

impl<'a> Reader<'_, 'a> {
    /// Fails only if the main file cannot be used.
    pub fn read(&self, path: &Path) -> Result<Reading<'a>, Failure> {
        let mut reading = Reading {
            sources: Sources::default(),
            errors: Vec::new(),
            nesting: 0,
            is_partial: false,
            forests: Vec::new(),
            identities: Vec::new(),
        };
        let short_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.read_file(&mut reading, path.to_owned(), short_name, &mut Vec::new())?;
        Ok(reading)
    }

    /// `open` holds the files whose includes are being read.
    fn read_file(
        &self,
        reading: &mut Reading<'a>,
        path: PathBuf,
        short_name: String,
        open: &mut Vec<usize>,
    ) -> Result<(), Failure> {
        let text: &str = self.arena.alloc_str(&(self.read_file)(&path)?);
        let (file, name) = (reading.forests.len(), path.display().to_string());
        let options = Options::new().input_name(&name).max_depth(2 * MAX_NESTING);
        let (forest, result) = self.translator.parse(text, options, &no_externs);
        reading.identities.push(identity(&path));
        reading.sources.files.push(File { path, short_name, source: Source::new(name, text) });
        if let Err(failure) = result {
            let starts: Vec<_> = forest.trees().map(|item| item.span().start).collect();
            let hinted = |error| hints::improve(error, file, &starts, &reading.sources);
            reading.errors.extend(failure.diagnostics().iter().map(hinted));
        }

        let includes: Vec<_> = forest.trees().filter_map(|tree| include(file, tree)).collect();
        let is_usable = reading.measure(file, &forest);
        reading.is_partial |= !is_usable;
        reading.forests.push(is_usable.then_some(forest));
        open.push(file);
        for (name, span) in includes {
            if let Err(error) = self.include(reading, &name, span, open) {
                reading.errors.push(error);
                reading.is_partial = true;
            }
        }
        open.pop();
        Ok(())
    }

    fn include(
        &self,
        reading: &mut Reading<'a>,
        name: &str,
        span: Span,
        open: &mut Vec<usize>,
    ) -> Result<(), Diagnostic> {
        let from = &reading.sources.files[span.file];
        let path = from.path.parent().unwrap_or(Path::new("")).join(name);
        let folder = from.short_name.rfind('/').map_or(0, |slash| slash + 1);
        let short_name = format!("{}{name}", &from.short_name[..folder]);
        let identity = identity(&path);
        if let Some(known) = reading.identities.iter().position(|known| *known == identity) {
            let Some(first) = open.iter().position(|&file| file == known) else { return Ok(()) };
            let cycle = open[first..].iter().chain([&known]);
            let names: Vec<_> =
                cycle.map(|&file| &*reading.sources.files[file].short_name).collect();
            let message =
                format!("these files include one another in a cycle: {}", names.join(" → "));
            return Err(reading.sources.error(span, message));
        }
        if open.len() > MAX_INCLUDE_DEPTH {
            let message = format!("includes nest past the depth limit of {MAX_INCLUDE_DEPTH}");
            return Err(reading.sources.error(span, message));
        }
        self.read_file(reading, path, short_name, open).map_err(|failure| {
            let here = reading.sources.label(span, "included here");
            let first = failure.diagnostics().first().cloned();
            first.unwrap_or_else(|| Diagnostic::error("cannot read this file")).with_label(here)
        })
    }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.components().collect())
}

fn span_of(file: usize, tree: Tree) -> Span {
    Span { file, start: tree.span().start, end: tree.span().end }
}

/// Leading optionals, the bindings of `.WITH` and the tests after an opening bracket nest in the
/// plan, although they stand side by side. This may say yes of a tree that does not.
fn encloses_what_follows(tree: Tree) -> bool {
    matches!(tree.name(), "Optional" | "Assign")
        || tree.is_leaf() && matches!(tree.text(), "(" | "[" | "{")
}

/// The file that an item includes. A bad escape in its name is reported with the other strings.
fn include(file: usize, item: Tree) -> Option<(String, Span)> {
    let name = item.branch(0).filter(|_| item.name() == "Include")?;
    let text = match name.name() {
        ".string" => name.text().to_owned(),
        _ => strings::unescape(name.text()).ok()?,
    };
    Some((text, span_of(file, name)))
}

impl<'a> Reading<'a> {
    /// Notes how deeply a file nests, and tells whether its trees are whole items within the limit.
    fn measure(&mut self, file: usize, forest: &Forest) -> bool {
        for item in forest.trees() {
            if !items::is_item(item) {
                return false;
            }
            let mut depth = 0;
            for step in item.walk() {
                match step {
                    Step::Enter(_) => depth += 1,
                    Step::Leave(tree) if encloses_what_follows(tree) => {}
                    Step::Leave(_) => depth -= 1,
                }
                if let (Step::Enter(tree), true) = (step, depth > MAX_NESTING) {
                    let message = format!("this is nested past the depth limit of {MAX_NESTING}");
                    self.errors.push(self.sources.error(span_of(file, tree), message));
                    return false;
                }
                self.nesting = self.nesting.max(depth);
            }
        }
        true
    }

    /// This recurses as deeply as `nesting`.
    pub fn items(self, arena: &'a Bump) -> Items<'a> {
        let Reading { sources, mut errors, is_partial, forests, .. } = self;
        let convert = |(file, forest): (usize, &Option<Forest>)| {
            Some(
                items::Converter { arena, sources: &sources, file, errors: &mut errors }
                    .file(forest.as_ref()?),
            )
        };
        let files = forests.iter().enumerate().map(convert).collect();
        Items { sources, files, errors, is_partial }
    }
}
