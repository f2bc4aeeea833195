//! What the warnings promise, tried on random grammars.

use crate::random::Sample;
use treemeta::{Diagnostic, Grammar};

/// The variable `GRAMMARS` asks for more.
const GRAMMARS: u64 = 500;
const INPUTS: usize = 20;

fn is_about(warning: &Diagnostic, names: &[&str]) -> bool {
    names.contains(&warning.code().unwrap())
}

/// A grammar with no warnings never fails but for a syntax error; and a pattern of which a
/// warning says that it is never chosen, never is.
#[test]
fn a_silent_grammar_does_not_fail_and_a_dead_pattern_does_not_run() {
    let (mut silent, mut translations, mut caught, mut dead) = (0, 0, 0, 0);
    let count = std::env::var("GRAMMARS").map_or(GRAMMARS, |count| count.parse().unwrap());
    for seed in 0..count {
        let mut sample = Sample::new(seed);
        let text = sample.text.clone();
        let grammar = Grammar::from_text("random.meta", &text);
        let grammar = grammar.unwrap_or_else(|failure| panic!("{failure}\n{text}"));
        let warnings = grammar.warnings();
        // These say that something is idle, and excuse no failure.
        let idle = ["unused_rule", "unreachable_pattern", "unreachable_alternative"];
        let is_safe = warnings.iter().all(|warning| is_about(warning, &idle));
        let never_chosen = ["impossible_pattern", "unreachable_pattern"];
        let dead_patterns = warnings.iter().filter(|warning| is_about(warning, &never_chosen));
        let dead_lines: Vec<_> = dead_patterns.map(|warning| warning.labels()[0].line()).collect();

        let mut has_failed = false;
        for _ in 0..INPUTS {
            let input = sample.input();
            match grammar.translate(&input) {
                Ok(output) => {
                    translations += usize::from(warnings.is_empty());
                    let has_run = |line: &&usize| output.contains(&format!("<{line}>"));
                    let line = dead_lines.iter().find(has_run);
                    assert_eq!(line, None, "seed {seed}: this line ran on {input:?}\n{text}");
                }
                Err(failure) if failure.diagnostics()[0].message().starts_with("expected") => {}
                Err(failure) => {
                    assert!(!is_safe, "seed {seed}: {failure}\non {input:?}\n{text}");
                    has_failed = true;
                }
            }
        }
        silent += usize::from(warnings.is_empty() && sample.has_narrow_patterns);
        caught += usize::from(has_failed);
        dead += dead_lines.len();
    }
    println!("{silent} silent, {translations} translations, {caught} caught, {dead} dead patterns");
    assert!(silent >= 80, "only {silent} silent grammars had patterns");
    assert!(translations >= 2_000, "only {translations} inputs were translated");
    assert!(caught >= 80, "only {caught} grammars had a fault to find");
    assert!(dead >= 40, "only {dead} patterns were dead");
}
