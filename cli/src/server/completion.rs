//! The names that fit where the cursor is.

use super::built_ins;
use super::guess::{Guesser, Mode};
use super::index::{Cursor, Mention, Role, Space};
use super::workspace::Workspace;
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, Documentation, TextDocumentPositionParams, TextEdit,
};
use std::collections::{BTreeMap, BTreeSet};
use treemeta::lint;

pub fn complete(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
) -> Option<Vec<CompletionItem>> {
    let cursor = Cursor::new(workspace, at)?;
    let text = &cursor.file.text;
    let (guess, word) = Guesser::up_to(text, cursor.item_start(), cursor.offset)?;
    let (mode, space) = (guess.mode, guess.space());
    // After a sign, only names of one space can follow; after the `*` that writes, any test.
    let has_sign =
        matches!((mode, space), (Mode::Tests, Some(Space::Node)) | (_, Some(Space::Branch)));
    if word.is_empty() && text[..word.start].ends_with([':', '*']) && !has_sign {
        return None;
    }

    let others = cursor.index.mentions.iter().filter(|it| !cursor.is_on(&it.file, &it.bytes));
    let known: Vec<&Mention> =
        others.filter(|it| it.reaches(&cursor.file, cursor.offset)).collect();
    let definitions = known.iter().filter(|it| it.role == Role::Definition);
    let defined: BTreeSet<_> = definitions.map(|it| (it.space, it.name())).collect();
    let fits = |name: &Mention| {
        let is_defined = defined.contains(&(name.space, name.name()));
        match (mode, name.space) {
            // What is still to be written.
            (Mode::Items, Space::SyntaxRule | Space::Recogniser | Space::Node) => !is_defined,
            (Mode::Tests | Mode::Patterns, Space::Recogniser) | (Mode::Tests, Space::Parameter) => {
                is_defined && !has_sign
            }
            (Mode::Output, Space::Node) => is_defined && !has_sign,
            (_, Space::Node | Space::Variable) => space == Some(name.space),
            _ => is_defined && space == Some(name.space),
        }
    };

    let mut items = BTreeMap::new();
    for name in known.into_iter().filter(|name| fits(name)) {
        let is_built_in = built_ins::named(name.space, name.name()).is_some();
        if !(is_built_in && mode == Mode::Items && name.space == Space::Recogniser) {
            items.insert(name.name(), item(kind(name.space), name.space.noun(), None));
        }
    }
    for built_in in built_ins::all().filter(|it| it.belongs_in(mode) && !has_sign) {
        items.insert(built_in.name, item(Kind::KEYWORD, built_in.form, Some(built_in.meaning)));
    }
    if mode == Mode::Allowances {
        items.extend(lint::NAMES.iter().map(|&name| (name, item(Kind::VALUE, "warning", None))));
    }

    // Editors differ on whether a dot is part of a word, so each item says what it replaces.
    let range = cursor.file.range(word.start..cursor.offset);
    items.retain(|name, _| name.starts_with('.') || !text[word.clone()].starts_with('.'));
    let finish = |(name, item): (&str, CompletionItem)| CompletionItem {
        label: name.to_owned(),
        text_edit: Some(TextEdit::new(range, name.to_owned()).into()),
        ..item
    };
    Some(items.into_iter().map(finish).collect())
}

fn item(kind: Kind, detail: &str, meaning: Option<&str>) -> CompletionItem {
    CompletionItem {
        kind: Some(kind),
        detail: Some(detail.to_owned()),
        documentation: meaning.map(|meaning| Documentation::String(meaning.to_owned())),
        ..Default::default()
    }
}

fn kind(space: Space) -> Kind {
    match space {
        Space::Branch => Kind::FIELD,
        Space::Parameter => Kind::TYPE_PARAMETER,
        Space::SyntaxRule => Kind::FUNCTION,
        Space::Recogniser => Kind::CONSTANT,
        Space::Node => Kind::CLASS,
        Space::Variable => Kind::VARIABLE,
        Space::Table => Kind::STRUCT,
    }
}
