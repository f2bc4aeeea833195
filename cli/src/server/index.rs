//! Where each name is mentioned, in all the grammars that a question touches.

use super::document::Document;
use super::mentions;
use super::workspace::Workspace;
use lsp_types::{Location, TextDocumentPositionParams};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

/// The name spaces.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    Branch,
    Parameter,
    /// Templates too.
    SyntaxRule,
    Recogniser,
    /// Nodes, and the code rules that write them.
    Node,
    Variable,
    Table,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Definition,
    /// It builds the node, or sets the variable.
    Origin,
    Use,
}

#[derive(Clone)]
pub struct Mention {
    pub file: Rc<Document>,
    pub bytes: Range<usize>,
    pub space: Space,
    pub role: Role,
    /// The item that it is in; for a branch's name, the pattern with its output.
    pub scope: Range<usize>,
    /// It is in text that could not be read, so its space and role are guessed.
    pub is_guess: bool,
}

#[derive(Default)]
pub struct Index {
    /// The main files of the grammars.
    pub roots: BTreeSet<PathBuf>,
    pub mentions: Vec<Mention>,
    /// The string of each `.INCLUDE`, with its file and the one that it names.
    pub includes: Vec<(Rc<Document>, Range<usize>, PathBuf)>,
    /// The bytes of each item, with its file.
    pub items: Vec<(Rc<Document>, Range<usize>)>,
    files: BTreeSet<PathBuf>,
}

/// A place that the editor asks about.
pub struct Cursor {
    pub file: Rc<Document>,
    pub offset: usize,
    pub index: Index,
}

impl Space {
    pub fn is_local(self) -> bool {
        matches!(self, Space::Branch | Space::Parameter)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Space::Branch => "branch",
            Space::Parameter => "parameter",
            Space::SyntaxRule => "syntax rule",
            Space::Recogniser => "recogniser",
            Space::Node => "node",
            Space::Variable => "global integer",
            Space::Table => "table",
        }
    }
}

impl Mention {
    pub fn name(&self) -> &str {
        &self.file.text[self.bytes.clone()]
    }

    pub fn location(&self) -> Location {
        self.file.location(self.bytes.clone())
    }

    /// Whether its name has the same meaning at that place.
    pub fn reaches(&self, file: &Document, offset: usize) -> bool {
        let is_within = (self.scope.start..=self.scope.end).contains(&offset);
        !self.space.is_local() || self.file.identity == file.identity && is_within
    }

    pub fn means_the_same(&self, other: &Mention) -> bool {
        (self.space, self.name()) == (other.space, other.name())
            && self.reaches(&other.file, other.bytes.start)
    }
}

impl Index {
    /// Takes in the grammars that `file` is part of.
    pub fn extend(&mut self, workspace: &Workspace, file: &Document) {
        for root in workspace.roots(file) {
            if !self.roots.insert(root.clone()) {
                continue;
            }
            workspace.analyse(&root, |analysis, documents| {
                for (items, file) in analysis.files.iter().zip(documents) {
                    if self.files.insert(file.identity.clone()) {
                        mentions::collect(self, file, items.unwrap_or_default());
                    }
                }
            });
        }
    }

    /// Takes in each grammar that shares a mention of `name`: the other back ends of a syntax.
    pub fn follow(&mut self, workspace: &Workspace, name: &Mention) {
        let mut followed = BTreeSet::new();
        loop {
            let is_new = |mention: &&Mention| followed.insert(mention.file.identity.clone());
            let Some(next) = self.mentions_of(name).find(is_new) else { return };
            self.extend(workspace, &next.file.clone());
        }
    }

    pub fn mentions_of<'i>(&'i self, name: &Mention) -> impl Iterator<Item = &'i Mention> {
        self.mentions.iter().filter(|mention| mention.means_the_same(name))
    }

    /// What defines a name, or for want of that, what builds or sets it.
    pub fn definitions(&self, name: &Mention) -> Vec<&Mention> {
        let with = |role| Vec::from_iter(self.mentions_of(name).filter(|it| it.role == role));
        Some(with(Role::Definition)).filter(|all| !all.is_empty()).unwrap_or(with(Role::Origin))
    }
}

impl Cursor {
    pub fn new(workspace: &Workspace, at: &TextDocumentPositionParams) -> Option<Cursor> {
        let file = workspace.document(&at.text_document.uri)?;
        Some(Cursor { offset: file.offset(at.position), index: workspace.index(&file), file })
    }

    /// Whether it is in `bytes` of `file`, or at their end.
    pub fn is_on(&self, file: &Document, bytes: &Range<usize>) -> bool {
        file.identity == self.file.identity && (bytes.start..=bytes.end).contains(&self.offset)
    }

    /// The name that it is on. The `:` or `*` before a name counts as a part of it.
    pub fn mention(&self) -> Option<Mention> {
        let has_sign = |it: &Mention| it.file.text[..it.bytes.start].ends_with([':', '*']);
        let covers = |it: &&Mention| {
            self.is_on(&it.file, &(it.bytes.start - usize::from(has_sign(it))..it.bytes.end))
        };
        self.index.mentions.iter().filter(covers).max_by_key(|it| it.bytes.start).cloned()
    }

    /// Where the item begins that it is in or after.
    pub fn item_start(&self) -> usize {
        let own = self.index.items.iter().filter(|(file, _)| file.identity == self.file.identity);
        own.map(|(_, bytes)| bytes.start).filter(|&start| start <= self.offset).max().unwrap_or(0)
    }
}
