//! What a name means: its definition with the comments above it, and the shapes of a node.

use super::built_ins::{self, BuiltIn};
use super::guess::Guesser;
use super::index::{Cursor, Index, Mention, Role, Space};
use super::workspace::Workspace;
use crate::text::shortened;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};
use treemeta::lint;

const MOST_LINES: usize = 20;
const MOST_COLUMNS: usize = 200;

/// Paragraphs. All that comes from a grammar is shown as code, so that it stays text.
struct Card {
    is_markdown: bool,
    paragraphs: Vec<String>,
}

pub fn hover(
    workspace: &Workspace,
    at: &TextDocumentPositionParams,
    is_markdown: bool,
) -> Option<Hover> {
    let cursor = Cursor::new(workspace, at)?;
    let mut card = Card { is_markdown, paragraphs: Vec::new() };
    let bytes = if let Some(name) = cursor.mention() {
        card.name(workspace, &cursor.index, &name);
        name.bytes
    } else {
        let (_, word) = Guesser::up_to(&cursor.file.text, cursor.item_start(), cursor.offset)?;
        card.built_in(&built_ins::all().find(|it| it.name == &cursor.file.text[word.clone()])?);
        word
    };
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let content = MarkupContent { kind, value: card.paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(cursor.file.range(bytes)) })
}

impl Card {
    fn name(&mut self, workspace: &Workspace, index: &Index, name: &Mention) {
        let mut definitions = index.definitions(name);
        definitions.retain(|it| it.role == Role::Definition && !it.space.is_local());
        match built_ins::named(name.space, name.name()) {
            Some(built_in) if definitions.is_empty() => self.built_in(&built_in),
            _ => self.paragraphs.push(format!("{} `{}`", name.space.noun(), name.name())),
        }
        if name.space == Space::Node {
            self.shapes(workspace, index, name.name());
        }
        for definition in definitions {
            let file = definition.file.name();
            let is_elsewhere = definition.file.identity != name.file.identity;
            let heading = if is_elsewhere { format!("// {file}\n") } else { String::new() };
            self.code(&(heading + source(index, definition)));
        }
    }

    fn shapes(&mut self, workspace: &Workspace, index: &Index, node: &str) {
        let mut shapes: Vec<String> = Vec::new();
        for root in &index.roots {
            let found = workspace.analyse(root, |analysis, _| {
                analysis.errors.is_empty().then(|| lint::shapes(analysis, node))
            });
            for shape in found.flatten().into_iter().flatten() {
                if !shapes.contains(&shape) {
                    shapes.push(shape);
                }
            }
        }
        if !shapes.is_empty() {
            self.code(&shapes.join("\n"));
        }
    }

    fn built_in(&mut self, built_in: &BuiltIn) {
        self.code(built_in.form);
        self.paragraphs.push(format!("`{}` {}.", built_in.name, built_in.meaning));
    }

    fn code(&mut self, text: &str) {
        let cut = |line: &str| shortened(line.chars(), MOST_COLUMNS);
        let mut lines: Vec<_> = text.lines().take(MOST_LINES).map(cut).collect();
        lines.extend(text.lines().nth(MOST_LINES).map(|_| "…".to_owned()));
        let text = lines.join("\n");
        let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        let fenced = || format!("{fence}treemeta\n{text}\n{fence}");
        self.paragraphs.push(if self.is_markdown { fenced() } else { text.clone() });
    }
}

/// The text of a definition, from the comments that stand directly above it.
fn source<'m>(index: &Index, definition: &'m Mention) -> &'m str {
    let (file, item) = (&definition.file, &definition.scope);
    let own = index.items.iter().filter(|(other, _)| other.identity == file.identity);
    let earlier = own.map(|(_, bytes)| bytes.end).filter(|&end| end <= item.start).max();
    let gap = file.text[earlier.unwrap_or(0)..item.start].split_inclusive('\n');
    // The first line of the gap ends the item before.
    let lines: Vec<&str> = gap.skip(usize::from(earlier.is_some())).collect();
    let above =
        lines.iter().rev().take_while(|line| !(line.ends_with('\n') && line.trim().is_empty()));
    &file.text[item.start - above.map(|line| line.len()).sum::<usize>()..item.end]
}
