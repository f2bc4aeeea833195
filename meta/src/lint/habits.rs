//! Text that is legal, but means something else than it would in other tools.

use super::findings::{Finding, Findings, PATH_AS_COMMENT, POSTFIX_OPERATOR};
use super::parts;
use crate::analysis::Analysis;
use crate::ast::*;
use crate::read::path_comments::{PathComment, path_comments};

/// Tells whether it found any.
pub fn check(analysis: &Analysis, findings: &mut Findings) -> bool {
    let mut found = Vec::new();
    for rule in analysis.rules.readers() {
        let inner = parts::tests(rule.body).into_iter().flat_map(parts::choices);
        for alternative in inner.chain([rule.body]).flatten() {
            let pairs = alternative.tests.windows(2);
            found.extend(pairs.filter_map(|pair| postfix(analysis, &pair[0], &pair[1])));
            found.extend(alternative.tests.iter().filter_map(|test| question_mark(analysis, test)));
        }
    }
    for PathComment { opening, closing, message, note } in path_comments(&analysis.sources) {
        let finding = Finding::new(PATH_AS_COMMENT, message).at(opening, "");
        found.push(finding.at(closing, "which ends here").note(&note));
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
    let finding = Finding::new(POSTFIX_OPERATOR, format!("`{sign}` does not repeat: it {does}"));
    Some(finding.at(Span { end: next.span.start + 1, ..next.span }, "").note(&note))
}

/// `a? "b"?`, which gives `a` the message "b".
fn question_mark(analysis: &Analysis, test: &Test) -> Option<Finding> {
    let TestKind::Explained(inner, _) = test.kind else { return None };
    let after = Span { start: inner.span.end, ..test.span };
    analysis.sources.text(after).starts_with("? ").then(|| {
        Finding::new(POSTFIX_OPERATOR, "`?` does not make a test optional".into())
            .at(after, "this is the message of its syntax error")
            .note("an optional test is `[ test ]`; otherwise put a space before the `?`")
    })
}
