//! What all commands share: how grammars are read, and how diagnostics are shown.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::cell::RefCell;
use std::fs;
use std::path::Path;
use treemeta::{Diagnostic, Failure, FailureKind, Grammar, Loader};
use treemeta_runtime::program::{Encoding, Input, MessageFormat, help};

/// The options that every command takes.
#[derive(clap::Args, Clone, Copy, Default)]
#[command(about = None, long_about = None, next_display_order = 100)]
pub struct Context {
    /// The encoding of grammar files, such as latin1, if it is not UTF-8
    #[arg(long, global = true, value_name = "NAME")]
    pub grammar_encoding: Option<Encoding>,

    #[arg(long, global = true, value_name = "FORMAT", help = help::MESSAGE_FORMAT)]
    #[arg(default_value = "human", value_parser = message_formats())]
    pub message_format: MessageFormat,
}

fn message_formats() -> impl TypedValueParser<Value = MessageFormat> {
    PossibleValuesParser::new(MessageFormat::NAMES).try_map(|name| name.parse::<MessageFormat>())
}

impl Context {
    /// Reads one file of a grammar; `-` is standard input.
    pub fn read_grammar(&self, path: &Path) -> Result<Input, Failure> {
        Input::read(Some(path), self.grammar_encoding, "--grammar-encoding")
    }

    /// Loads a grammar. Its warnings are left to the caller.
    pub fn load(&self, path: &Path) -> Result<Grammar, Failure> {
        self.load_with(Loader::new(), path, &|_| {})
    }

    /// Loads with the settings of `loader`, and tells `notice` of each file before it is read.
    pub fn load_with(
        &self,
        loader: Loader,
        path: &Path,
        notice: &dyn Fn(&Path),
    ) -> Result<Grammar, Failure> {
        let files = RefCell::new(Vec::new());
        let read = |path: &Path| {
            notice(path);
            // Only the command line can name standard input; an `.INCLUDE` cannot.
            let is_included_dash = path == Path::new("-") && !files.borrow().is_empty();
            let file = self.read_grammar(if is_included_dash { Path::new("./-") } else { path })?;
            let text = file.text()?.into_owned();
            files.borrow_mut().push(file);
            Ok(text)
        };
        let loaded = loader.read_with(&read).load(path);
        loaded.map_err(|failure| files.borrow().iter().fold(failure, |f, file| file.explain(f)))
    }

    /// Loads a grammar that is to run by itself, with no Rust host.
    pub fn load_standalone(&self, path: &Path) -> Result<Grammar, Failure> {
        standalone(self.load(path)?)
    }

    /// Shows diagnostics on standard error.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        self.message_format.report(diagnostics);
    }
}

/// Refuses a grammar that needs a Rust host.
pub fn standalone(grammar: Grammar) -> Result<Grammar, Failure> {
    let rules: Vec<_> = grammar.externs().map(|name| format!("`{name}`")).collect();
    if rules.is_empty() {
        return Ok(grammar);
    }
    let (path, rules) =
        (grammar.files().next().unwrap_or(Path::new("")).display(), rules.join(", "));
    let message = format!("`{path}` needs a Rust host to supply its `.EXTERN` rules: {rules}");
    let note = "use `treemeta::build` in a build script, or `treemeta gen`, \
                    and implement the module's trait `Host`";
    Err(Failure::new(FailureKind::Usage, vec![Diagnostic::error(message).with_note(note)]))
}

/// Refuses an `output` that is one of the grammar's own files.
pub fn protect_grammar(grammar: &Grammar, output: Option<&Path>) -> Result<(), Failure> {
    let Some(Ok(output)) = output.map(fs::canonicalize) else { return Ok(()) };
    match grammar.files().find(|file| fs::canonicalize(file).is_ok_and(|file| file == output)) {
        Some(file) => {
            Err(Failure::usage(format!("`-o` would overwrite the grammar `{}`", file.display())))
        }
        None => Ok(()),
    }
}
