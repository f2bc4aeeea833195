//! The editor's buffers over the files on disk, and which file includes which.

use super::document::{Document, Encoding};
use super::index::Index;
use super::uri::{self, identity};
use crate::cases::find::list;
use crate::context::Context;
use crate::grammar_files;
use lsp_types::{
    TextDocumentContentChangeEvent, TextDocumentItem, Uri, VersionedTextDocumentIdentifier,
};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use treemeta::analysis::Analysis;
use treemeta::ast::ItemKind;
use treemeta::{Failure, Loader};
use treemeta_runtime::engine::text_start;

/// All maps are by [`identity`].
pub struct Workspace {
    context: Context,
    encoding: Encoding,
    folders: Vec<PathBuf>,
    buffers: BTreeMap<PathBuf, Rc<Document>>,
    includers: BTreeMap<PathBuf, Includer>,
}

/// A file that includes others.
struct Includer {
    path: PathBuf,
    has_start: bool,
    included: Vec<PathBuf>,
}

impl Workspace {
    pub fn new(context: Context, encoding: Encoding) -> Workspace {
        let (buffers, includers) = Default::default();
        Workspace { context, encoding, folders: Vec::new(), buffers, includers }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let path = uri::to_path(&item.uri);
        self.keep(Document::new(item.uri, path.clone(), item.text, self.encoding), item.version);
        self.survey_around(&path);
    }

    pub fn change(
        &mut self,
        id: &VersionedTextDocumentIdentifier,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        for change in changes {
            if let Some(buffer) = self.buffers.get(&identity(&uri::to_path(&id.uri))) {
                self.keep(buffer.edited(change.range, &change.text), id.version);
            }
        }
    }

    fn keep(&mut self, mut buffer: Document, version: i32) {
        buffer.version = Some(version);
        let path = buffer.path.clone();
        self.buffers.insert(buffer.identity.clone(), Rc::new(buffer));
        self.note(&path);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.buffers.retain(|_, buffer| buffer.uri != *uri);
        self.note(&uri::to_path(uri));
    }

    pub fn change_folders(&mut self, added: &[Uri], removed: &[Uri]) {
        self.folders.retain(|folder| !removed.iter().any(|uri| uri::to_path(uri) == *folder));
        self.folders.extend(added.iter().map(uri::to_path));
        self.survey();
    }

    /// Looks afresh at all grammars in the folders, and around the buffers.
    pub fn survey(&mut self) {
        self.includers.clear();
        for file in self.folders.clone().iter().flat_map(|it| grammar_files::under(it)).flatten() {
            self.note(&file);
        }
        for buffer in Vec::from_iter(self.buffers.values().cloned()) {
            self.note(&buffer.path);
            self.survey_around(&buffer.path);
        }
    }

    /// Looks at the grammars in a file's folder and the one above, which no editor need have named.
    pub fn survey_around(&mut self, file: &Path) {
        let listed = file.ancestors().skip(1).take(2).filter_map(|folder| list(folder).ok());
        for file in listed.flat_map(|(files, _)| files).filter(|it| grammar_files::is_grammar(it)) {
            self.note(&file);
        }
    }

    /// Looks at what a file includes now.
    pub fn note(&mut self, path: &Path) {
        let document = self.read(path).ok().filter(|it| it.text.contains(".INCLUDE"));
        match document.and_then(|document| Includer::of(&document)) {
            Some(includer) => self.includers.insert(identity(path), includer),
            None => self.includers.remove(&identity(path)),
        };
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Rc<Document>> {
        self.buffers.values()
    }

    pub fn document(&self, uri: &Uri) -> Option<Rc<Document>> {
        self.read(&uri::to_path(uri)).ok()
    }

    pub fn read(&self, path: &Path) -> Result<Rc<Document>, Failure> {
        if let Some(buffer) = self.buffers.get(&identity(path)) {
            return Ok(buffer.clone());
        }
        let unreadable = |why| Failure::usage(format!("cannot read `{}`: {why}", path.display()));
        let uri = uri::from_path(path).ok_or_else(|| unreadable("it has no URI"))?;
        // A pipe would stop the server, and `-` would be the editor's messages.
        let path = &uri::to_path(&uri);
        if path.exists() && !path.is_file() {
            return Err(unreadable("it is not a file"));
        }
        let input = self.context.read_grammar(path)?;
        let text = input.text()?;
        // Editors hide a byte order mark.
        let text = text[text_start(&text)..].to_owned();
        Ok(Rc::new(Document::new(uri, path.clone(), text, self.encoding)))
    }

    /// The outermost files that include this one, or else itself. Whole grammars outrank parts.
    pub fn roots(&self, file: &Document) -> Vec<PathBuf> {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![&file.identity]);
        let mut outermost = Vec::new();
        while let Some(inner) = waiting.pop() {
            let outer = self.includers.iter().filter(|(_, it)| it.included.contains(inner));
            if outer.clone().next().is_none() {
                outermost.extend(self.includers.get(inner));
            }
            waiting.extend(outer.map(|(outer, _)| outer).filter(|&outer| seen.insert(outer)));
        }
        if outermost.iter().any(|root| root.has_start) {
            outermost.retain(|root| root.has_start);
        }
        let mut roots: Vec<_> = outermost.iter().map(|root| root.path.clone()).collect();
        roots.sort();
        if roots.is_empty() { vec![file.path.clone()] } else { roots }
    }

    /// Hands `work` the analysis of a grammar, and its files as [`Span::file`] numbers them.
    ///
    /// [`Span::file`]: treemeta::ast::Span::file
    pub fn analyse<R>(
        &self,
        root: &Path,
        work: impl FnOnce(&Analysis, &[Rc<Document>]) -> R,
    ) -> Option<R> {
        let files = RefCell::new(Vec::new());
        let read = |path: &Path| {
            let document = self.read(path)?;
            files.borrow_mut().push(document.clone());
            Ok(document.text.clone())
        };
        let loader = Loader::new().read_with(&read);
        loader.analyse(root, |analysis| work(&analysis, &files.borrow())).ok()
    }

    /// The names of all the grammars that `file` is part of.
    pub fn index(&self, file: &Document) -> Index {
        let mut index = Index::default();
        index.extend(self, file);
        index
    }
}

impl Includer {
    fn of(file: &Document) -> Option<Includer> {
        crate::format::read_alone(&file.path, &file.text, |read| {
            let (items, folder) = (read.files[0]?, file.path.parent()?);
            let included = items.iter().filter_map(|item| match item.kind {
                ItemKind::Include(name) => Some(identity(&folder.join(name.value))),
                _ => None,
            });
            let has_start = items.iter().any(|item| matches!(item.kind, ItemKind::Start(_)));
            Some(Includer { path: file.path.clone(), has_start, included: included.collect() })
        })
        .ok()?
    }
}
