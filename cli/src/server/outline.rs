//! The rules and tables of a file.
#![allow(deprecated, reason = "the protocol's structs have a field `deprecated`")]

use super::index::{Mention, Role, Space};
use super::workspace::Workspace;
use lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind, Uri};

/// Only a client that `is_nested` takes the form that has both a rule's extent and its name's.
pub fn outline(
    workspace: &Workspace,
    uri: &Uri,
    is_nested: bool,
) -> Option<DocumentSymbolResponse> {
    let file = workspace.document(uri)?;
    let index = workspace.index(&file);
    let is_listed = |it: &&Mention| {
        it.file.identity == file.identity && it.role == Role::Definition && !it.space.is_local()
    };
    let symbols = index.mentions.iter().filter(is_listed).map(symbol);
    let flat = |symbol: DocumentSymbol| SymbolInformation {
        name: symbol.name,
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: lsp_types::Location::new(uri.clone(), symbol.range),
        container_name: None,
    };
    Some(match is_nested {
        true => DocumentSymbolResponse::Nested(symbols.collect()),
        false => DocumentSymbolResponse::Flat(symbols.map(flat).collect()),
    })
}

fn symbol(definition: &Mention) -> DocumentSymbol {
    let (kind, detail) = match definition.space {
        Space::Node => (SymbolKind::CLASS, "code rule"),
        space @ Space::Recogniser => (SymbolKind::CONSTANT, space.noun()),
        space @ Space::Table => (SymbolKind::STRUCT, space.noun()),
        space => (SymbolKind::FUNCTION, space.noun()),
    };
    DocumentSymbol {
        name: definition.name().to_owned(),
        detail: Some(detail.to_owned()),
        kind,
        tags: None,
        deprecated: None,
        range: definition.file.range(definition.scope.clone()),
        selection_range: definition.location().range,
        children: None,
    }
}
