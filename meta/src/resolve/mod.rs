//! Gathers the items of all files into one set of rules and settings, and expands templates.

mod facts;
mod recursion;
mod templates;

pub use facts::{Facts, is_output};
pub use recursion::is_left_recursive;

use crate::ast::*;
use crate::sources::Sources;
use crate::suggest::with_suggestion;
use bumpalo::Bump;
use std::collections::HashMap;
use treemeta_runtime::Diagnostic;
use treemeta_runtime::engine::kinds;

/// How many global integers a grammar has unless it asks for more.
const CLASSIC_GLOBALS: usize = 50;

/// Things of one name space, in the order of their definition.
pub struct Definitions<'a, T> {
    pub list: Vec<T>,
    index: HashMap<&'a str, (usize, Span)>,
}

impl<T> Default for Definitions<'_, T> {
    fn default() -> Self {
        Definitions { list: Vec::new(), index: HashMap::new() }
    }
}

impl<'a, T> Definitions<'a, T> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).map(|&(index, _)| index)
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.find(name).map(|index| &self.list[index])
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.index.keys().copied()
    }

    /// If the name is taken, gives the span of its first definition.
    fn define(&mut self, name: Name<'a>, definition: T) -> Option<Span> {
        if let Some(&(_, first)) = self.index.get(name.text) {
            return Some(first);
        }
        self.index.insert(name.text, (self.list.len(), name.span));
        self.list.push(definition);
        None
    }
}

/// A whole grammar, still as it was written, except that each use of a template has become a
/// call of a rule of its own, named like `list<expr, ",">`.
#[derive(Default)]
pub struct Rules<'a> {
    pub start: Option<Name<'a>>,
    pub syntax: Definitions<'a, SyntaxRule<'a>>,
    pub templates: Definitions<'a, SyntaxRule<'a>>,
    /// The grammar's own, `.SKIP` among them.
    pub recognisers: Definitions<'a, SyntaxRule<'a>>,
    pub code: Definitions<'a, CodeRule<'a>>,
    pub tables: Definitions<'a, Table<'a>>,
    pub reserved: Vec<Text<'a>>,
    pub delimiters: Option<Spanned<[Number; 3]>>,
    pub is_unicode: bool,
    pub max_globals: usize,
    /// Each allowed warning, with the span of the item that is spared it.
    pub allowances: Vec<(Name<'a>, Span)>,
    /// Text that could not be read. A name in it is not reported as undefined.
    broken: Vec<&'a str>,
    is_partial: bool,
}

pub struct Resolver<'r, 'a> {
    pub arena: &'a Bump,
    pub sources: &'r Sources<'a>,
    pub errors: &'r mut Vec<Diagnostic>,
}

impl<'a> Resolver<'_, 'a> {
    pub fn resolve(
        &mut self,
        files: &[Option<&'a [Item<'a>]>],
        is_partial: bool,
    ) -> (Rules<'a>, Facts) {
        let mut rules = Rules { max_globals: CLASSIC_GLOBALS, is_partial, ..Rules::default() };
        if let Some(Some(main)) = files.first() {
            rules.start = self.frame(main);
        }
        for items in files.iter().flatten() {
            for (index, item) in items.iter().enumerate() {
                self.gather(&mut rules, item, index, &items[index + 1..]);
            }
        }
        self.expand_templates(&mut rules);
        let facts = Facts::new(&rules);
        self.check_recursion(&rules, &facts);
        (rules, facts)
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(self.sources.error(span, message));
    }

    /// Checks that the main file has its `.META` and its `.END`, and gives the start rule.
    fn frame(&mut self, items: &[Item<'a>]) -> Option<Name<'a>> {
        let is_broken =
            |item: Option<&Item>| matches!(item, Some(Item { kind: ItemKind::Broken(_), .. }));
        let is_ended = matches!(items.last(), Some(Item { kind: ItemKind::End, .. }));
        let had_errors = !self.errors.is_empty();
        let start = items.iter().find_map(|item| match item.kind {
            ItemKind::Start(name) => Some(name),
            _ => None,
        });
        if start.is_none() && !is_broken(items.first()) {
            let first_rule = items.iter().find_map(|item| match item.kind {
                ItemKind::Syntax(rule) => Some(rule.name.text),
                _ => None,
            });
            let span = items.first().map(|item| Span { end: item.span.start, ..item.span });
            let error =
                self.sources.error(span.unwrap_or_default(), "a grammar begins with `.META`");
            let note =
                format!("name the start rule first: `.META {}`", first_rule.unwrap_or("start"));
            let error = error.with_note(note);
            if !is_ended {
                let note = "and put `.END` last; if this file is only for `.INCLUDE`, check the \
                            grammar that includes it";
                self.errors.push(error.with_note(note));
                return None;
            }
            self.errors.push(error);
        }
        if !(is_ended || had_errors && is_broken(items.last())) {
            let end = self.sources.files[0].source.text.trim_end().len();
            self.error(Span { file: 0, start: end, end }, "a grammar ends with `.END`");
        }
        start
    }

    fn gather(&mut self, rules: &mut Rules<'a>, item: &Item<'a>, index: usize, later: &[Item<'a>]) {
        match item.kind {
            ItemKind::Start(_) if index > 0 => {
                self.error(item.span, "`.META` must come first, and once")
            }
            ItemKind::Start(_) | ItemKind::End | ItemKind::List | ItemKind::Include(_) => {}
            ItemKind::Delim(codes) => {
                let first = rules.delimiters.replace(Spanned { kind: codes, span: item.span });
                self.clash(Name { text: ".DELIM", span: item.span }, first.map(|first| first.span));
            }
            ItemKind::Charset(name) if name.text == "UNICODE" => rules.is_unicode = true,
            ItemKind::Charset(name) => {
                self.error(name.span, "the only other character set is `UNICODE`")
            }
            ItemKind::Globals(count) => rules.max_globals = rules.max_globals.max(count.value),
            ItemKind::Reserved(words) => rules.reserved.extend(words),
            ItemKind::Allow(names) => {
                match later.iter().find(|item| !matches!(item.kind, ItemKind::Allow(_))) {
                    None | Some(Item { kind: ItemKind::End, .. }) => {
                        self.error(item.span, "`.ALLOW` must stand before the rule that it spares");
                    }
                    Some(spared) => {
                        rules.allowances.extend(names.iter().map(|&name| (name, spared.span)))
                    }
                }
            }
            ItemKind::Table(table) => {
                self.clash(table.name, rules.tables.define(table.name, table))
            }
            ItemKind::Code(rule) => {
                let note = "one rule holds all its patterns: `Name[…] => … […] => … ;`";
                let clash = self.clash_error(rule.name, rules.code.define(rule.name, rule));
                self.errors.extend(clash.map(|error| error.with_note(note)));
            }
            ItemKind::Syntax(rule) => {
                let (own, other) = match rule.parameters {
                    [] => (&mut rules.syntax, &rules.templates),
                    _ => (&mut rules.templates, &rules.syntax),
                };
                let first = other.get(rule.name.text).map(|first| first.name.span);
                self.clash(rule.name, first.or_else(|| own.define(rule.name, rule)));
            }
            ItemKind::Recogniser(rule) => {
                if is_kept_for_the_language(rule.name.text) {
                    let message = format!(
                        "`{}` is in capitals, which are kept for the language",
                        rule.name.text
                    );
                    let note = format!("call it `{}`", rule.name.text.to_lowercase());
                    self.errors.push(self.sources.error(rule.name.span, message).with_note(note));
                }
                self.clash(rule.name, rules.recognisers.define(rule.name, rule));
            }
            ItemKind::Broken(text) => rules.broken.push(text),
        }
    }

    fn clash(&mut self, name: Name, first: Option<Span>) {
        self.errors.extend(self.clash_error(name, first));
    }

    fn clash_error(&self, name: Name, first: Option<Span>) -> Option<Diagnostic> {
        let first = self.sources.label(first?, "first defined here");
        let error = self.sources.error(name.span, format!("`{}` is defined twice", name.text));
        Some(error.with_label(first))
    }
}

/// The names of the recognisers that every grammar has.
pub fn built_in_recognisers<'a>() -> impl Iterator<Item = &'a str> {
    kinds::NAMES.into_iter().filter(|name| name.starts_with('.'))
}

fn is_kept_for_the_language(name: &str) -> bool {
    let is_redefinable = name == ".SKIP" || built_in_recognisers().any(|known| known == name);
    !is_redefinable && !name.contains(|letter: char| letter.is_ascii_lowercase())
}

impl<'a> Rules<'a> {
    /// The error for an unknown name, unless text that could not be read may define it.
    /// `what` reads like "syntax rule".
    pub fn undefined<'k>(
        &self,
        sources: &Sources,
        (what, name): (&str, Name),
        known: impl IntoIterator<Item = &'k str>,
    ) -> Option<Diagnostic> {
        let is_separator =
            |character: char| !(character.is_ascii_alphanumeric() || character == '_');
        let mut words = self.broken.iter().flat_map(|text| text.split(is_separator));
        if self.is_partial || words.any(|word| word == name.text.trim_start_matches('.')) {
            return None;
        }
        let error = sources.error(name.span, format!("there is no {what} `{}`", name.text));
        let (plain, dotted) = (name.text.trim_start_matches('.'), format!(".{}", name.text));
        let elsewhere = if self.code.find(plain).is_some() && what != "code rule" {
            format!("`{plain}` is a code rule; `:{plain}[…]` builds a node for it")
        } else if self.syntax.find(plain).is_some() {
            format!("`{plain}` is a syntax rule")
        } else if self.recognisers.find(&dotted).is_some()
            || built_in_recognisers().any(|known| known == dotted)
        {
            format!("did you mean the recogniser `{dotted}`?")
        } else {
            return Some(with_suggestion(error, name.text, known));
        };
        Some(error.with_note(elsewhere))
    }
}
