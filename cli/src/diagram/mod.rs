//! The page of `treemeta diagram`: each syntax rule and recogniser with its comments, its railroad
//! diagram and its links. It needs no other file and has no script.

mod comments;
mod tracks;

use crate::text::markup;
use comments::Comments;
use std::collections::{HashMap, HashSet};
use tracks::Tracks;
use treemeta::analysis::Analysis;
use treemeta::ast::{Fixity, ItemKind, Level, SyntaxRule, TestKind, walk_tests};

const STYLE: &str = include_str!("page.css");

struct Section<'a> {
    rule: &'a SyntaxRule<'a>,
    /// The rule as it is written.
    source: &'a str,
    comments: Comments,
}

/// The grammar must have no errors.
pub fn page(analysis: &Analysis) -> String {
    let (introduction, sections) = gather(analysis);
    let defined: HashSet<_> = sections.iter().map(|section| section.rule.name.text).collect();
    let users = users(&sections);
    let title = markup(&analysis.sources.files[0].short_name);
    let start = analysis.rules.start.map_or(String::new(), |start| link(start.text));
    let index: Vec<_> = sections.iter().map(|section| link(section.rule.name.text)).collect();

    let mut page = format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<nav aria-label="Rules">
{index}
</nav>
<main>
<h1>{title}</h1>
{introduction}<p class="links">The start rule is {start}.</p>
"#,
        index = index.join("\n"),
        introduction = paragraphs("comment", &introduction),
    );
    for section in &sections {
        let tracks = Tracks::new(&analysis.sources, &defined, section.rule);
        page +=
            &section.html(&tracks, users.get(section.rule.name.text).map_or(&[], Vec::as_slice));
    }
    page + "</main>\n</body>\n</html>\n"
}

/// The comments at the top of the main file, and the rules of all files.
fn gather<'a>(analysis: &Analysis<'a>) -> (Vec<String>, Vec<Section<'a>>) {
    let (mut introduction, mut sections) = (Vec::new(), Vec::new());
    for (file, items) in analysis.sources.files.iter().zip(&analysis.files) {
        let (text, mut end, mut comments) = (file.source.text, 0, Comments::default());
        for item in items.unwrap_or_default() {
            comments.read(&text[end..item.span.start], end == 0);
            end = item.span.end;
            match &item.kind {
                // What is said above it is said of the rule that follows.
                ItemKind::Allow(_) => continue,
                ItemKind::Start(_) if item.span.file == 0 => {
                    introduction = [comments.apart, comments.attached].concat();
                }
                ItemKind::Syntax(rule) | ItemKind::Recogniser(rule) => {
                    sections.push(Section { rule, source: &text[item.span.range()], comments });
                }
                _ => {}
            }
            comments = Comments::default();
        }
    }
    (introduction, sections)
}

/// For each rule, the others that name it.
fn users<'a>(sections: &[Section<'a>]) -> HashMap<&'a str, Vec<&'a str>> {
    let mut users: HashMap<_, Vec<_>> = HashMap::new();
    for Section { rule, .. } in sections {
        walk_tests(rule.body, &mut |test| {
            let (TestKind::Call(name, _) | TestKind::Recognise(name)) = test.kind else { return };
            let is_own =
                rule.parameters.iter().chain([&rule.name]).any(|own| own.text == name.text);
            let known = users.entry(name.text).or_default();
            if !is_own && known.last() != Some(&rule.name.text) {
                known.push(rule.name.text);
            }
        });
    }
    users
}

impl Section<'_> {
    fn html(&self, tracks: &Tracks, users: &[&str]) -> String {
        let name = self.rule.name.text;
        let mut heading = name.to_owned();
        if !self.rule.parameters.is_empty() {
            let parameters: Vec<_> = self.rule.parameters.iter().map(|it| it.text).collect();
            heading += &format!("<{}>", parameters.join(", "));
        }
        let mut html = paragraphs("comment apart", &self.comments.apart);
        html += &format!("<section id=\"{}\">\n<h2>{}</h2>\n", markup(name), markup(&heading));
        html += &paragraphs("comment", &self.comments.attached);
        html += &format!("<figure>{}</figure>\n", tracks.svg());
        walk_tests(self.rule.body, &mut |test| {
            if let TestKind::Operators { levels, .. } = test.kind {
                html += &precedence_table(levels, tracks);
            }
        });
        if !users.is_empty() {
            let links: Vec<_> = users.iter().map(|user| link(user)).collect();
            html += &format!("<p class=\"links\">Used by {}.</p>\n", links.join(", "));
        }
        let source = lines(&self.source.replace('\t', "    "));
        html + &format!(
            "<details><summary>Source</summary><pre>{source} ;</pre></details>\n</section>\n"
        )
    }
}

fn precedence_table(levels: &[Level], tracks: &Tracks) -> String {
    let row = |level: &Level| {
        let fixity = match level.fixity {
            Fixity::Left => "groups to the left",
            Fixity::Right => "groups to the right",
            Fixity::None => "does not chain",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
        };
        let code = |operator| format!("<code>{}</code>", markup(&tracks.spelling(operator)));
        let operators: Vec<_> = level.operators.iter().map(code).collect();
        format!("<tr><td>{fixity}</td><td>{}</td></tr>\n", operators.join(" "))
    };
    let rows: String = levels.iter().map(row).collect();
    format!(
        "<table>\n<caption>Operators, from the loosest to the tightest</caption>\n{rows}</table>\n"
    )
}

fn link(rule: &str) -> String {
    format!("<a href=\"#{0}\">{0}</a>", markup(rule))
}

fn lines(text: &str) -> String {
    text.lines().map(markup).collect::<Vec<_>>().join("\n")
}

/// Text between backquotes is set as code.
fn paragraphs(class: &str, texts: &[String]) -> String {
    let paragraph = |text: &String| {
        let text = lines(&text.replace('\t', " "));
        let (mut html, mut rest) = (String::new(), &text[..]);
        while let [before, code, after] = rest.splitn(3, '`').collect::<Vec<_>>()[..] {
            html += &format!("{before}<code>{code}</code>");
            rest = after;
        }
        format!("<p class=\"{class}\">{html}{rest}</p>\n")
    };
    texts.iter().map(paragraph).collect()
}
