//! "Did you mean": the known name that is nearest to an unknown one.

use treemeta_runtime::Diagnostic;

/// Names longer than this get no suggestion, which bounds the cost of one.
const LONGEST: usize = 64;

pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (name.len() / 3).max(1);
    let candidates = known.into_iter().filter(|known| *known != name && known.len() <= LONGEST);
    let scored = candidates.filter_map(|known| {
        let is_near_in_length = known.len().abs_diff(name.len()) <= allowed;
        let distance = is_near_in_length.then(|| distance(name, known))?;
        (distance <= allowed && distance < name.len()).then_some((distance, known))
    });
    scored.min().map(|(_, known)| known)
}

pub fn with_suggestion<'a>(
    diagnostic: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match nearest(name, known) {
        Some(known) => diagnostic.with_note(format!("did you mean `{known}`?")),
        None => diagnostic,
    }
}

/// Counts insertions, deletions, changes and swaps of neighbours, and ignores case.
fn distance(left: &str, right: &str) -> usize {
    let (left, right) = (left.to_ascii_lowercase(), right.to_ascii_lowercase());
    let (left, right) = (left.as_bytes(), right.as_bytes());
    let mut rows = vec![(0..=right.len()).collect::<Vec<_>>()];
    for (i, a) in left.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, b) in right.iter().enumerate() {
            let mut best = (rows[i][j] + usize::from(a != b)).min(rows[i][j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && *a == right[j - 1] && *b == left[i - 1] {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[left.len()][right.len()]
}
