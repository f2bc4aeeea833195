//! Renames everywhere or not at all: whatever might change a grammar's meaning is refused.

use super::built_ins;
use super::index::{Cursor, Index, Mention, Space};
use super::workspace::Workspace;
use lsp_types::{PrepareRenameResponse, TextDocumentPositionParams, TextEdit, WorkspaceEdit};
use std::collections::HashMap;

pub fn prepare(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, String> {
    let Some(name) = Cursor::new(workspace, at).and_then(|it| it.mention()) else {
        return Ok(None);
    };
    check_not_built_in(name.space, name.name())?;
    Ok(Some(PrepareRenameResponse::Range(name.location().range)))
}

pub fn rename(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
    new: &str,
) -> Result<Option<WorkspaceEdit>, String> {
    let Some(cursor) = Cursor::new(workspace, at) else { return Ok(None) };
    let (Some(name), mut index) = (cursor.mention(), cursor.index) else { return Ok(None) };
    let new = spelling(name.space, new)?;
    check_not_built_in(name.space, name.name())?;
    check_not_built_in(name.space, &new)?;
    index.follow(workspace, &name);
    check_all_is_read(&index, &name)?;
    check_is_free(&index, &name, &new)?;

    #[allow(clippy::mutable_key_type, reason = "the protocol's crate has it so")]
    let mut changes: HashMap<_, Vec<_>> = HashMap::new();
    for location in index.mentions_of(&name).map(Mention::location) {
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, new.clone()));
    }
    Ok(Some(WorkspaceEdit::new(changes)))
}

/// The new name as it is written. A recogniser's dot may be given or not.
fn spelling(space: Space, new: &str) -> Result<String, String> {
    let dot = if space == Space::Recogniser { "." } else { "" };
    let plain = new.strip_prefix(dot).unwrap_or(new);
    if !plain.starts_with(|it: char| it.is_ascii_alphabetic())
        || !plain.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
    {
        return Err(format!("`{new}` is not a name: a letter, then letters, digits or `_`"));
    }
    Ok(format!("{dot}{plain}"))
}

fn check_not_built_in(space: Space, name: &str) -> Result<(), String> {
    let is_kept = space == Space::Recogniser && name == name.to_uppercase();
    if is_kept || built_ins::named(space, name).is_some() {
        return Err(format!("`{name}` is a name that the language keeps for itself"));
    }
    Ok(())
}

fn place(mention: &Mention) -> String {
    format!("line {} of `{}`", mention.location().range.start.line + 1, mention.file.name())
}

fn check_all_is_read(index: &Index, name: &Mention) -> Result<(), String> {
    let is_in_doubt = |it: &&Mention| {
        it.is_guess && it.name() == name.name() && name.reaches(&it.file, it.bytes.start)
    };
    index.mentions.iter().find(is_in_doubt).map_or(Ok(()), |unread| {
        Err(format!("`{}` is in a rule with a syntax error, at {}", name.name(), place(unread)))
    })
}

fn check_is_free(index: &Index, name: &Mention, new: &str) -> Result<(), String> {
    // A parameter hides a syntax rule, and a table cannot have the name of a variable.
    let family = |space| match space {
        Space::Parameter => Space::SyntaxRule,
        Space::Table => Space::Variable,
        other => other,
    };
    let meets = |other: &Mention| {
        index.mentions_of(name).any(|own| {
            own.reaches(&other.file, other.bytes.start) && other.reaches(&own.file, own.bytes.start)
        })
    };
    let mut rivals = index.mentions.iter().filter(|it| it.name() == new && new != name.name());
    rivals.find(|it| family(it.space) == family(name.space) && meets(it)).map_or(Ok(()), |rival| {
        Err(format!("there is a {} `{new}` already, at {}", rival.space.noun(), place(rival)))
    })
}
