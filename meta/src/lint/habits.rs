//! Text that is legal, but means something else than it would in other tools.

use super::findings::{Finding, Findings, PATH_AS_COMMENT, POSTFIX_REPEAT};
use super::parts::{self, Part};
use crate::analysis::Analysis;
use crate::ast::*;

/// Tells whether it found any.
pub fn check(analysis: &Analysis, findings: &mut Findings) -> bool {
    let mut found = Vec::new();
    for rule in &analysis.rules.syntax.list {
        let inner = parts::tests(rule.body).into_iter().flat_map(parts::choices);
        for alternative in inner.chain([rule.body]).flatten() {
            let pairs = alternative.tests.windows(2);
            found.extend(pairs.filter_map(|pair| postfix(analysis, &pair[0], &pair[1])));
        }
    }
    for clause in analysis.rules.code.list.iter().flat_map(parts::clauses) {
        for part in parts::all(vec![Part::Output(clause.output)]) {
            if let Part::Item(item) = part {
                found.extend(comment_after(analysis, item.span, clause));
            }
        }
    }
    let mut is_misread = false;
    found.into_iter().for_each(|finding| is_misread |= findings.add(finding));
    is_misread
}

/// A `*` or a `+` that touches the test before it.
fn postfix(analysis: &Analysis, test: &Test, next: &Test) -> Option<Finding> {
    let builds = matches!(test.kind, TestKind::Node { .. } | TestKind::Push(_) | TestKind::Write);
    if test.span.end != next.span.start || builds {
        return None;
    }
    let (sign, does, repeat) = match next.kind {
        TestKind::Write => ('*', "writes the top tree", "$"),
        TestKind::Push(value) if value.span.start > next.span.start + 1 => {
            ('+', "pushes what follows it", "1$")
        }
        _ => return None,
    };
    let text = Some(analysis.sources.text(test.span)).filter(|text| text.len() <= 32);
    let note = format!(
        "to repeat, write `{repeat}{}`; otherwise put a space before the `{sign}`",
        text.unwrap_or("( … )")
    );
    let finding = Finding::new(POSTFIX_REPEAT, format!("`{sign}` does not repeat: it {does}"));
    Some(finding.at(Span { end: next.span.start + 1, ..next.span }, "").note(&note))
}

/// A comment just after an output item that begins with the name of one of the clause's branches.
fn comment_after<'a>(analysis: &Analysis, item: Span, clause: &Clause<'a>) -> Option<Finding> {
    let text = analysis.sources.files[item.file].source.text;
    let comment = text[item.end..].trim_start().strip_prefix("/*")?;
    let word = comment.split(|next: char| !next.is_ascii_alphanumeric() && next != '_').next()?;
    let is_word = |pattern: &&Pattern| match pattern.kind {
        PatternKind::Named(name, _) | PatternKind::Remaining(Some(name)) => name.text == word,
        _ => false,
    };
    parts::patterns(parts::patterns_of(clause)).into_iter().find(is_word)?;
    let (start, length) = (text.len() - comment.len() - 2, comment.find("*/")?);
    // `/*name*/` is plainly a comment.
    comment[..length].contains([';', '\n']).then(|| {
        let end = start + 2 + length;
        Finding::new(PATH_AS_COMMENT, format!("`/*{word}` opens a comment"))
            .at(Span { start, end: start + 2 + word.len(), ..item }, "")
            .at(Span { start: end, end: end + 2, ..item }, "which ends here")
            .note(&format!("for `/` and a path, write `/ *{word}`"))
    })
}
