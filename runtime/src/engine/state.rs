//! All that a grammar can change besides its trees: integers, the system stack, the symbol table,
//! its own tables, and what it has reported.
//!
//! Every change is a value whose application gives the change that undoes it. While an
//! alternative can still back up, those are logged.

use super::{Item, Tables};
use crate::{Diagnostic, Severity};
use std::collections::{BTreeMap, HashMap};
use std::mem::{Discriminant, discriminant, replace};
use std::rc::Rc;

/// Errors, and warnings, past this many are only counted.
pub(super) const MAX_REPORTS: usize = 100;

/// The `TYPE` and `VALUE` of a symbol.
pub(super) type Attributes = (i64, i64);

#[derive(Clone)]
pub(super) enum Change {
    Global(usize, i64),
    LabelCount(u64),
    Push(i64),
    Pop,
    /// Sets a name at a level; with `None`, removes it, which must be the last of its level.
    Symbol(Rc<str>, i64, Option<Attributes>),
    /// Sets a key of a table; with `None`, removes it, which must be the table's last.
    Entry(usize, Rc<str>, Option<Item>),
    /// Counts a report, and keeps it if there is one.
    Report(Severity, Option<Box<Diagnostic>>),
    Retract(Severity),
}

/// All of a change that a rule could read back.
type Gist = (Discriminant<Change>, Option<Rc<str>>, i64, Option<Attributes>, Option<Item>);

impl Change {
    fn gist(&self) -> Gist {
        let kind = discriminant(self);
        match *self {
            Change::Push(value) => (kind, None, value, None, None),
            Change::Symbol(ref name, level, to) => (kind, Some(name.clone()), level, to, None),
            Change::Entry(table, ref key, to) => (kind, Some(key.clone()), table as i64, None, to),
            Change::Report(severity, _) => (kind, None, severity as i64, None, None),
            _ => (kind, None, 0, None, None),
        }
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub entries: Vec<(Rc<str>, Item)>,
    pub index: HashMap<Rc<str>, usize>,
}

#[derive(Default)]
pub(super) struct Reports {
    pub kept: Vec<Diagnostic>,
    pub count: usize,
}

#[derive(Default)]
pub(super) struct State {
    pub globals: Vec<i64>,
    pub label_count: u64,
    pub system_stack: Vec<i64>,
    /// The symbols of each level, in the order of entry.
    pub levels: BTreeMap<i64, Vec<(Rc<str>, Attributes)>>,
    /// For each name, its index in each level that has it.
    pub symbols: HashMap<Rc<str>, BTreeMap<i64, usize>>,
    pub tables: Vec<Table>,
    pub errors: Reports,
    pub warnings: Reports,
    /// Two moments with the same version differ at most in their globals.
    pub version: u64,
    versions: u64,
    /// Calls are remembered by version. So a change that is undone and made again, as by the next
    /// alternative, must lead to the same one: these are the versions that changes have led to.
    pub is_remembered: bool,
    successors: HashMap<(u64, Gist), u64>,
    undo: Vec<Change>,
    open_marks: usize,
}

#[derive(Clone, Copy)]
pub(super) struct StateMark {
    undo: usize,
    version: u64,
}

/// Changes to make again, and the version that they lead to if any is not of a global.
pub(super) struct Replay(Vec<Change>, Option<u64>);

impl Replay {
    pub fn size(&self) -> usize {
        self.0.len()
    }
}

impl State {
    pub fn new(tables: &Tables) -> State {
        State {
            globals: vec![0; tables.variables.len()],
            tables: tables.tables.iter().map(|_| Table::default()).collect(),
            ..State::default()
        }
    }

    #[inline(always)]
    pub fn can_back_up(&self) -> bool {
        self.open_marks > 0
    }

    #[inline]
    pub fn mark(&mut self) -> StateMark {
        self.open_marks += 1;
        StateMark { undo: self.undo.len(), version: self.version }
    }

    #[inline]
    pub fn keep(&mut self) {
        self.open_marks -= 1;
        if self.open_marks == 0 && !self.undo.is_empty() {
            self.undo.clear();
        }
    }

    #[inline]
    pub fn restore(&mut self, mark: StateMark) {
        while self.undo.len() > mark.undo {
            self.undo_last();
        }
        self.version = mark.version;
        self.open_marks -= 1;
    }

    #[inline]
    pub fn forget_changes(&mut self) {
        if self.can_back_up() {
            self.open_marks = 0;
            self.undo.clear();
        }
    }

    #[inline]
    pub fn forget_versions(&mut self) {
        if !self.successors.is_empty() {
            self.successors = HashMap::new();
        }
    }

    #[inline]
    pub fn changes_since(&self, mark: StateMark) -> usize {
        self.undo.len() - mark.undo
    }

    fn undo_last(&mut self) -> Option<Change> {
        self.undo.pop().map(|change| self.apply(change))
    }

    /// Undoes all since `mark`, which stays open, and tells how to do it again.
    pub fn rewind(&mut self, mark: StateMark) -> Replay {
        let mut changes = Vec::new();
        // Only the last value of each global matters. Without this, nested calls that each
        // count something would together keep a quadratic number of changes.
        let mut globals_seen = Vec::new();
        while self.undo.len() > mark.undo {
            match self.undo_last() {
                Some(Change::Global(index, _)) if globals_seen.contains(&index) => {}
                Some(change @ Change::Global(index, _)) => {
                    globals_seen.push(index);
                    changes.push(change);
                }
                change => changes.extend(change),
            }
        }
        changes.reverse();
        let version = replace(&mut self.version, mark.version);
        Replay(changes, (version != mark.version).then_some(version))
    }

    pub fn replay(&mut self, Replay(changes, version): &Replay) {
        changes.iter().for_each(|change| self.change(change.clone()));
        self.version = version.unwrap_or(self.version);
    }

    #[inline(always)]
    pub fn set(&mut self, variable: usize, value: i64) {
        if self.can_back_up() {
            self.change(Change::Global(variable, value));
        } else {
            self.globals[variable] = value;
        }
    }

    #[inline(always)]
    pub fn next_label(&mut self) -> u64 {
        if self.can_back_up() {
            self.change(Change::LabelCount(self.label_count + 1));
        } else {
            self.label_count += 1;
            self.new_version();
        }
        self.label_count
    }

    #[inline(always)]
    fn new_version(&mut self) {
        self.versions += 1;
        self.version = self.versions;
    }

    fn follow(&mut self, change: &Change) {
        let step = (self.version, change.gist());
        if let Some(&version) = self.successors.get(&step) {
            self.version = version;
        } else {
            self.new_version();
            self.successors.extend(self.can_back_up().then_some((step, self.version)));
        }
    }

    #[inline(never)]
    pub fn change(&mut self, change: Change) {
        match change {
            Change::Global(..) => {}
            _ if self.is_remembered => self.follow(&change),
            _ => self.new_version(),
        }
        let inverse = self.apply(change);
        if self.can_back_up() {
            self.undo.push(inverse);
        }
    }

    pub fn reports(&mut self, severity: Severity) -> &mut Reports {
        if severity == Severity::Error { &mut self.errors } else { &mut self.warnings }
    }

    fn apply(&mut self, change: Change) -> Change {
        match change {
            Change::Global(index, value) => {
                Change::Global(index, replace(&mut self.globals[index], value))
            }
            Change::LabelCount(count) => Change::LabelCount(replace(&mut self.label_count, count)),
            Change::Push(value) => {
                self.system_stack.push(value);
                Change::Pop
            }
            Change::Pop => Change::Push(self.system_stack.pop().unwrap_or_default()),
            Change::Symbol(name, level, attributes) => {
                let before = self.put_symbol(&name, level, attributes);
                Change::Symbol(name, level, before)
            }
            Change::Entry(table, key, value) => {
                let before = self.tables[table].put(&key, value);
                Change::Entry(table, key, before)
            }
            Change::Report(severity, diagnostic) => {
                let reports = self.reports(severity);
                reports.count += 1;
                reports.kept.extend(diagnostic.map(|diagnostic| *diagnostic));
                Change::Retract(severity)
            }
            Change::Retract(severity) => {
                let reports = self.reports(severity);
                reports.count -= 1;
                let was_kept = reports.kept.len() > reports.count;
                Change::Report(severity, reports.kept.pop_if(|_| was_kept).map(Box::new))
            }
        }
    }

    fn put_symbol(
        &mut self,
        name: &Rc<str>,
        level: i64,
        attributes: Option<Attributes>,
    ) -> Option<Attributes> {
        let entries = self.levels.entry(level).or_default();
        let indices = self.symbols.entry(name.clone()).or_default();
        let Some(attributes) = attributes else {
            let removed = entries.pop();
            indices.remove(&level);
            if entries.is_empty() {
                self.levels.remove(&level);
            }
            if indices.is_empty() {
                self.symbols.remove(name);
            }
            return removed.map(|(_, attributes)| attributes);
        };
        if let Some(&index) = indices.get(&level) {
            return Some(replace(&mut entries[index].1, attributes));
        }
        indices.insert(level, entries.len());
        entries.push((name.clone(), attributes));
        None
    }
}

impl Table {
    fn put(&mut self, key: &Rc<str>, value: Option<Item>) -> Option<Item> {
        let Some(value) = value else {
            self.index.remove(key);
            return self.entries.pop().map(|(_, value)| value);
        };
        let index = *self.index.entry(key.clone()).or_insert(self.entries.len());
        if let Some((_, before)) = self.entries.get_mut(index) {
            return Some(replace(before, value));
        }
        self.entries.push((key.clone(), value));
        None
    }
}
