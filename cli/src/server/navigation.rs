//! From a name to its definition and to its other mentions.

use super::index::{Cursor, Mention, Role};
use super::workspace::Workspace;
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, TextDocumentPositionParams};

/// A node has a code rule in each back end, so there may be several.
pub fn definitions(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
) -> Option<Vec<Location>> {
    let cursor = Cursor::new(workspace, at)?;
    let mut includes = cursor.index.includes.iter();
    if let Some((.., path)) = includes.find(|(file, bytes, _)| cursor.is_on(file, bytes)) {
        return Some(vec![workspace.read(path).ok()?.location(0..0)]);
    }
    Some(cursor.index.definitions(&cursor.mention()?).into_iter().map(Mention::location).collect())
}

pub fn references(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let mut cursor = Cursor::new(workspace, at)?;
    let name = cursor.mention()?;
    cursor.index.follow(workspace, &name);
    let mentions = cursor.index.mentions_of(&name);
    let wanted = mentions.filter(|mention| with_definitions || mention.role != Role::Definition);
    Some(wanted.map(Mention::location).collect())
}

pub fn highlights(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
) -> Option<Vec<DocumentHighlight>> {
    let cursor = Cursor::new(workspace, at)?;
    let name = cursor.mention()?;
    let own = cursor.index.mentions_of(&name).filter(|it| it.file.identity == cursor.file.identity);
    let highlight = |mention: &Mention| DocumentHighlight {
        range: mention.location().range,
        kind: Some(match mention.role {
            Role::Use => DocumentHighlightKind::READ,
            Role::Definition | Role::Origin => DocumentHighlightKind::WRITE,
        }),
    };
    Some(own.map(highlight).collect())
}
