//! What the machine must know of a grammar besides its rules. Rules refer to it by index.

use super::{Arena, Source, kinds};
use crate::tree::Store;

/// `'t` is the life of the lists, and `'a` that of the strings, which trees may keep.
pub struct Tables<'t, 'a> {
    pub nodes: &'t [&'a str],
    /// The grammar's own recognisers, whose kinds follow the built-in ones.
    pub recognisers: &'t [&'a str],
    /// The strings that are pushed or passed as leaves.
    pub constants: &'t [&'a str],
    /// The global integers. The first three are `TYPE`, `VALUE` and `LEVEL`.
    pub variables: &'t [&'a str],
    pub tables: &'t [&'a str],
    /// How a syntax error names each thing that a test can want.
    pub terminals: &'t [&'a str],
    /// The terminals that were wanted, for each way in which a test can miss.
    pub misses: &'t [&'t [usize]],
    /// A name for several terminals together, such as "an expression" for all that can begin one.
    pub phrases: &'t [(&'a str, &'t [usize])],
    /// The texts of `?…?`, and whether each stands alone, with no list of what was expected.
    pub messages: &'t [(&'a str, bool)],
    pub enclosures: &'t [Enclosure<'a>],
    pub sites: &'t [Site],
    /// The file name, number and text of each line of the grammar that holds a site.
    pub lines: &'t [(&'a str, usize, &'a str)],
    /// The name of each rule that holds a site.
    pub rules: &'t [&'a str],
    pub blanks: Blanks<'t>,
    /// There is no `*`, so the trees that are left are the translation.
    pub prints_trees: bool,
    /// Syntax rules read state that code rules set, so even a bare parse must run them.
    pub parse_runs_code: bool,
}

/// How blanks are skipped.
pub struct Blanks<'t> {
    /// The ranges of bytes that skipped text can begin with.
    pub starts: &'t [(u8, u8)],
    /// Every test skips, so it is done once, straight after each token.
    pub eager: bool,
    /// The ranges of bytes that are each a whole blank, whatever follows.
    pub plain: &'t [(u8, u8)],
}

/// A string or a comment: text that an opening begins and that may lack its end.
pub struct Enclosure<'a> {
    /// The terminal that reads it; none for a comment.
    pub terminal: Option<usize>,
    pub open: &'a str,
    pub close: &'a str,
}

/// A place in the grammar at which a run can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// Indexes [`Tables::rules`].
    pub rule: usize,
    /// Indexes [`Tables::lines`].
    pub line: usize,
    /// The byte offsets within that line.
    pub start: usize,
    pub end: usize,
}

impl<'a> Tables<'_, 'a> {
    pub(crate) fn store(&self, input: &'a str, input_name: &str) -> Store<'a> {
        Store {
            arena: Arena::new(input, self.constants),
            source: Source::new(input_name, input),
            node_names: self.nodes.to_vec(),
            leaf_names: [&kinds::NAMES, self.recognisers].concat(),
        }
    }
}
