//! One translation from start to end. Generated modules and loaded grammars both come here.

use super::faults::NO_SITE;
use super::machine::Mode;
use super::{Machine, Room, Rules, Stop, Tables, Writer};
use crate::options::Settings;
use crate::tree::Store;
use crate::{
    Call, Diagnostic, Failure, FailureKind, Forest, HostError, MAX_INPUT_BYTES, NoHost, Options,
    Report, Severity, Tree, TreeBuilder,
};
use std::fmt::Write as _;
use std::io::{self, Write};
use std::marker::PhantomData;

/// Runs the `.EXTERN` rule of the given index.
pub type Externs<'m> = &'m mut dyn FnMut(usize, Call) -> Result<bool, HostError>;

/// Does the same on a host of the type `H`.
type Dispatch<'d, H> = &'d dyn Fn(&mut H, usize, Call) -> Result<bool, HostError>;

/// The dispatch of a grammar that has no `.EXTERN` rules.
pub fn no_externs(_: &mut NoHost, _: usize, _: Call) -> Result<bool, HostError> {
    Ok(false)
}

/// Collects the output of `translate`.
pub fn to_string(
    translate: impl FnOnce(&mut Vec<u8>) -> Result<Report, Failure>,
) -> Result<String, Failure> {
    let mut output = Vec::new();
    translate(&mut output)?;
    Ok(String::from_utf8(output).expect("only whole characters are written"))
}

#[derive(Clone, Copy)]
pub struct Translator<'t, 'a> {
    pub tables: &'t Tables<'t, 'a>,
    pub rules: &'t dyn Rules,
}

impl<'a> Translator<'_, 'a> {
    pub fn translate<H>(
        self,
        input: &'a str,
        output: &mut dyn Write,
        Options { settings, mut host }: Options<H>,
        dispatch: Dispatch<H>,
    ) -> Result<Report, Failure> {
        let store = self.tables.store(input, &settings.input_name);
        let externs = &mut |index, call: Call| dispatch(&mut host, index, call);
        self.run(store, output, &settings, externs, &|m| m.translate()).1
    }

    pub fn parse<H, K>(
        self,
        input: &'a str,
        Options { settings, mut host }: Options<H>,
        dispatch: Dispatch<H>,
    ) -> (Forest<'a, K>, Result<Report, Failure>) {
        let store = self.tables.store(input, &settings.input_name);
        let externs = &mut |index, call: Call| dispatch(&mut host, index, call);
        let (Forest { store, roots, .. }, result) =
            self.run(store, &mut io::sink(), &settings, externs, &|m| m.parse());
        (Forest { store, roots, kind: PhantomData }, result)
    }

    pub fn write<H, K>(
        self,
        forest: Forest<'a, K>,
        output: &mut dyn Write,
        Options { settings, mut host }: Options<H>,
        dispatch: Dispatch<H>,
    ) -> Result<Report, Failure> {
        let Forest { store, roots, .. } = forest;
        if !store.is_of(self.tables) {
            return Err(Failure::usage("these trees were made for another grammar"));
        }
        let externs = &mut |index, call: Call| dispatch(&mut host, index, call);
        let write =
            |m: &mut Machine| roots.iter().try_for_each(|&tree| m.write_tree(tree, NO_SITE));
        self.run(store, output, &settings, externs, &write).1
    }

    pub fn no_trees(self) -> Forest<'a> {
        Forest { store: self.tables.store("", ""), roots: Vec::new(), kind: PhantomData }
    }

    pub fn builder<K>(self) -> TreeBuilder<'a, K> {
        TreeBuilder::new(self.tables)
    }

    fn run(
        self,
        store: Store<'a>,
        output: &mut dyn Write,
        settings: &Settings,
        externs: Externs,
        job: &dyn Fn(&mut Machine) -> Result<(), Stop>,
    ) -> (Forest<'a>, Result<Report, Failure>) {
        let writer = Writer::new(output);
        let mut m = Machine::new((self.tables, self.rules), store, writer, settings, externs);
        let result = m.admit(settings).and_then(|()| {
            let outcome =
                m.in_code(|m, room| self.rules.prepare(m, room)).and_then(|_| job(&mut m));
            m.finish(outcome)
        });
        let mut roots = std::mem::take(&mut m.taken);
        roots.extend_from_slice(&m.stack);
        (Forest { store: m.store, roots, kind: PhantomData }, result)
    }
}

impl Machine<'_, '_> {
    /// Refuses a run that cannot begin, and sets the caller's globals.
    fn admit(&mut self, settings: &Settings) -> Result<(), Failure> {
        if self.bytes.len() > MAX_INPUT_BYTES {
            let name = &settings.input_name;
            let message = format!("`{name}` is too large: the limit is {MAX_INPUT_BYTES} bytes");
            return Err(Failure::usage(message));
        }
        for (name, value) in &settings.globals {
            let Some(variable) = self.tables.variables.iter().position(|known| known == name)
            else {
                let known = self.tables.variables.join(", ");
                let message = format!("the grammar has no variable `{name}`; it has {known}");
                return Err(Failure::usage(message));
            };
            self.set(variable, *value);
        }
        Ok(())
    }

    fn read_all(&mut self) -> Result<(), Stop> {
        self.advance(self.end);
        if self.rules.start(self, self.max_depth as Room)? { Ok(()) } else { Err(self.reject()) }
    }

    fn parse(&mut self) -> Result<(), Stop> {
        self.mode = Mode::Parse;
        self.read_all()
    }

    fn translate(&mut self) -> Result<(), Stop> {
        self.read_all()?;
        if self.tables.prints_trees && !self.has_recovered && !self.is_halted {
            for &item in self.stack.iter() {
                // The writer keeps its errors for the end of the run.
                let _ = writeln!(self.writer, "{}", Tree::<()>::new(&self.store, item));
            }
        }
        Ok(())
    }

    fn finish(&mut self, outcome: Result<(), Stop>) -> Result<Report, Failure> {
        if outcome.is_err() && !self.is_halted {
            self.report_syntax_error();
        }
        self.writer.finish().map_err(|error| Failure::io("cannot write the output", error))?;
        let mut errors = self.take_reports(Severity::Error);
        errors.extend(self.fault.take());
        let warnings = self.take_reports(Severity::Warning);
        if errors.is_empty() {
            let globals = self.globals().map(|(name, value)| (name.to_owned(), value)).collect();
            return Ok(Report { warnings, globals });
        }
        Err(Failure::new(FailureKind::Translation, [errors, warnings].concat()))
    }

    /// The reports in source order, and a count of those that were not kept.
    fn take_reports(&mut self, severity: Severity) -> Vec<Diagnostic> {
        let reports = std::mem::take(self.state.reports(severity));
        let mut kept = reports.kept;
        kept.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        if reports.count > kept.len() {
            let (shown, count) = (kept.len(), reports.count);
            let message = format!("only the first {shown} of {count} {severity}s are shown");
            kept.push(Diagnostic::new(severity, message));
        }
        kept
    }
}
