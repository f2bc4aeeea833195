//! The state of one translation. Its methods are spread over the sibling modules, by subject.

use super::depth::Segments;
use super::explain::{Blame, MissedTexts};
use super::memo::Memory;
use super::run::Externs;
use super::scan::Piece;
use super::state::State;
use super::{Item, Room, Stack, Tables, Writer, text_start};
use crate::Diagnostic;
use crate::options::Settings;
use crate::tree::Store;
use std::collections::HashMap;
use std::ops::Range;

/// A syntax error, which can be backed out of, or a fault, which cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop;

pub type Outcome = Result<bool, Stop>;

/// The ways into a grammar's rules.
pub trait Rules {
    /// Gives the tables their first entries.
    fn prepare(&self, m: &mut Machine, room: Room) -> Outcome;
    fn start(&self, m: &mut Machine, room: Room) -> Outcome;
    /// Where the blanks that begin at `at` end.
    fn skip(&self, m: &mut Machine, at: usize) -> Option<usize>;
    /// Writes a leaf, or runs a node's code rule.
    fn write(&self, m: &mut Machine, item: Item, site: usize, room: Room) -> Outcome;
}

/// What `*` does with a tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Translate,
    Parse,
}

/// `'m` is the life of the run, and `'a` that of the input.
pub struct Machine<'m, 'a> {
    pub(super) bytes: &'a [u8],
    /// The end of the last token read.
    pub(super) end: usize,
    /// Where the next test looks, and the byte there.
    pub(super) next: usize,
    pub(super) byte: u8,
    /// The byte to step over after any token: a space, if that is safe.
    pub(super) space: u8,
    /// The bytes that call for skipping straight after a token.
    pub(super) skips_at_once: [bool; 256],
    pub(super) starts_blank: [bool; 256],
    pub(super) is_plain_blank: [bool; 256],
    /// The blanks that were last skipped on demand.
    pub(super) skipped: Range<usize>,
    /// The same for `@n`, and the scan rule that skipped them.
    pub(super) spared: (usize, Range<usize>),

    pub(super) store: Store<'a>,
    pub(super) stack: Stack<Item>,
    pub(super) pending_names: Stack<u16>,
    pub(super) state: State,
    pub(super) writer: Writer<'m>,

    /// For each way to miss, one more than the furthest offset at which it happened.
    pub(super) missed: Vec<u32>,
    /// Stands in for `missed` inside `!`.
    pub(super) unheeded: Vec<u32>,
    pub(super) missed_texts: MissedTexts,
    /// What is known of the syntax error under way, and of the furthest one backed out of.
    pub(super) blame: Blame,
    pub(super) earlier_blame: Blame,
    pub(super) is_negating: bool,
    pub(super) is_looking: bool,
    pub(super) has_recovered: bool,
    /// `.RECOVER` found nowhere to go on, so any further syntax error is an echo of its own.
    pub(super) has_dropped_the_rest: bool,
    /// How often it became impossible to back up.
    pub(super) commits: usize,
    pub(super) memory: Memory,

    pub(super) kept: Range<usize>,
    pub(super) pieces: Vec<Piece>,
    pub(super) scan_depth: usize,
    pub(super) scans: HashMap<(usize, usize), Option<usize>>,
    /// None of `scans` begins at or after this offset.
    pub(super) scan_frontier: usize,

    pub(super) segments: Segments,
    pub(super) max_depth: usize,
    /// The limit that the running code rules were given; 0 while syntax rules run.
    pub(super) code_depth: usize,
    /// The size of the arena at which `*` next looks for memory to give back.
    pub(super) next_sweep: usize,
    /// The node that last fitted no pattern, unless something else was false since.
    pub(super) unfit: Option<Item>,
    pub(super) is_halted: bool,
    pub(super) fault: Option<Diagnostic>,

    pub(super) mode: Mode,
    /// The trees that `*` took in a bare parse.
    pub(super) taken: Vec<Item>,
    pub(super) tables: &'m Tables<'m, 'a>,
    pub(super) rules: &'m dyn Rules,
    pub(super) externs: Externs<'m>,
}

/// Stands for the end of the input. UTF-8 never holds it.
pub(super) const END: u8 = 0xFF;
/// Equals no byte of the input, and not the end either.
const NO_BYTE: u8 = 0xFE;

fn byte_table(ranges: &[(u8, u8)]) -> [bool; 256] {
    let mut table = [false; 256];
    ranges.iter().for_each(|&(low, high)| table[usize::from(low)..=usize::from(high)].fill(true));
    table
}

impl<'m, 'a> Machine<'m, 'a> {
    pub(super) fn new(
        (tables, rules): (&'m Tables<'m, 'a>, &'m dyn Rules),
        store: Store<'a>,
        writer: Writer<'m>,
        settings: &Settings,
        externs: Externs<'m>,
    ) -> Box<Self> {
        let (starts_blank, is_plain_blank) =
            (byte_table(tables.blanks.starts), byte_table(tables.blanks.plain));
        let eager = tables.blanks.eager;
        let start = text_start(store.source.text);
        Box::new(Machine {
            bytes: store.source.text.as_bytes(),
            end: start,
            next: start,
            byte: END,
            space: if eager && is_plain_blank[usize::from(b' ')] { b' ' } else { NO_BYTE },
            skips_at_once: if eager { starts_blank } else { [false; 256] },
            starts_blank,
            is_plain_blank,
            skipped: usize::MAX..usize::MAX,
            spared: (0, usize::MAX..usize::MAX),
            store,
            stack: Stack::default(),
            pending_names: Stack::default(),
            state: State::new(tables),
            writer,
            missed: vec![0; tables.misses.len()],
            unheeded: vec![0; tables.misses.len()],
            missed_texts: MissedTexts::default(),
            blame: Blame::default(),
            earlier_blame: Blame::default(),
            is_negating: false,
            is_looking: false,
            has_recovered: false,
            has_dropped_the_rest: false,
            commits: 0,
            memory: Memory::default(),
            kept: 0..0,
            pieces: Vec::new(),
            scan_depth: 0,
            scans: HashMap::new(),
            scan_frontier: 0,
            segments: Segments::new(),
            max_depth: settings.max_depth.min(Room::MAX as usize / 2),
            code_depth: 0,
            next_sweep: 0,
            unfit: None,
            is_halted: false,
            fault: None,
            mode: Mode::Translate,
            taken: Vec::new(),
            tables,
            rules,
            externs,
        })
    }
}

/// What a tracer may look at.
impl Machine<'_, '_> {
    pub fn source(&self) -> &super::Source<'_> {
        &self.store.source
    }

    pub fn tree(&self, item: Item) -> crate::Tree<'_> {
        crate::Tree::new(&self.store, item)
    }

    /// The names and values of the global integers.
    pub fn globals(&self) -> impl Iterator<Item = (&str, i64)> {
        self.tables.variables.iter().copied().zip(self.state.globals.iter().copied())
    }

    /// An alternative can back up only if this is what it was when the alternative began.
    pub fn commits(&self) -> usize {
        self.commits
    }

    /// Whether the run has met a fault, as opposed to a syntax error.
    pub fn is_halted(&self) -> bool {
        self.is_halted
    }
}
