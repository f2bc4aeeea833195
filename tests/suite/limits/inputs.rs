//! Inputs that are deep, long, or made to be slow.

use super::{nested, on_small_stack};
use crate::back_ends::driven;
use crate::corpus::*;
use std::io;
use treemeta::{FailureKind, MAX_INPUT_BYTES, Options, Step};

const DEPTH: usize = 10_000;
/// More branches than 16 bits can count, and more nodes than the default depth limit.
const LENGTH: usize = 260_000;

#[test]
fn ten_thousand_levels_fit_on_a_small_stack() {
    on_small_stack(|| {
        let back_ends = driven!(driven_nesting);
        let (brackets, nest) = (nested("[", "x", "]", DEPTH), nested("(", "", ")", DEPTH));
        for (input, expected) in [
            (format!("rules {}", nested("(", "x", ")", DEPTH)), &brackets),
            (format!("operators {}", nested("-", "x", "", DEPTH)), &brackets),
            (format!("operators {}", nested("x^", "x", "", DEPTH)), &"x".repeat(DEPTH + 1)),
            (format!("recogniser {nest}"), &nest),
            (format!("skip {} x", nested("{", "", "}", DEPTH)), &"x".to_owned()),
        ] {
            assert!(back_ends.output(&input) == *expected, "{input:.20}");
        }
    });
}

#[test]
fn deeper_input_meets_the_depth_limit() {
    on_small_stack(|| {
        let back_ends = driven!(driven_nesting);
        for (form, opening) in
            [("rules", "("), ("operators", "-"), ("recogniser", "("), ("skip", "{")]
        {
            let input = format!("{form} {}", opening.repeat(20_000_000));
            let errors = back_ends.errors(&input, &Options::new());
            assert!(errors.contains("depth limit of 250000"), "{errors}");
        }
    });
}

#[test]
fn the_depth_limit_counts_rule_calls() {
    let (back_ends, options) = (driven!(driven_nesting), Options::new().max_depth(50));
    // `top` is one call, and the innermost `group` another.
    let input = |depth| format!("rules {}", nested("(", "x", ")", depth));
    assert!(back_ends.translate_with(&input(48), &options).is_success);
    assert!(back_ends.errors(&input(49), &options).contains("depth limit of 50"));
}

#[test]
fn a_long_list_is_not_nesting() {
    on_small_stack(|| {
        let back_ends = driven!(driven_lists);
        let (chain, letters) = ("x,".repeat(LENGTH - 1) + "x", "x".repeat(LENGTH));
        assert!(back_ends.output(&format!("chain {chain};{chain}")) == format!("equal {letters}"));
        assert_eq!(back_ends.output(&format!("chain {chain};y{chain}")), "unequal");
        for form in ["wide", "stream"] {
            assert!(back_ends.output(&format!("{form} {}", "x ".repeat(LENGTH))) == letters);
        }
    });
}

#[test]
fn a_long_list_can_be_walked_printed_and_dropped() {
    on_small_stack(|| {
        let input = format!("chain x{};y", ",x".repeat(LENGTH));
        let forest = driven_lists::parse(&input).unwrap();
        let chain = forest.root().unwrap().branch(0).unwrap();
        let entered = chain.walk().filter(|step| matches!(step, Step::Enter(_)));
        assert_eq!(entered.count(), 2 * LENGTH + 1);
        assert!(chain.to_string() == nested("(More ", "\"x\"", " \"x\")", LENGTH));
    });
}

#[test]
fn endless_recursion_is_stopped_at_its_rule() {
    on_small_stack(|| {
        let back_ends = driven!(driven_endless);
        for (input, limit, rule) in [
            ("plain", "depth limit", "Plain"),
            ("mutual", "depth limit", "Ping"),
            ("tree", "depth limit", "Tree"),
            ("capture", "depth limit", "Capture"),
            ("indent", "depth limit", "Indent"),
            ("syntax", "depth limit", "spin"),
            ("text", "limit of 64 MB", "Text"),
            ("list", "limit of 64 MB", "List"),
        ] {
            let errors = back_ends.errors(input, &Options::new().max_depth(20_000));
            assert!(errors.contains(limit) && errors.contains(&format!("`{rule}`")), "{errors}");
        }
    });
}

#[test]
fn backing_up_is_not_exponential() {
    let back_ends = driven!(driven_backing);
    let (good, unclosed) = (nested("(", "1", ")", 2_000), nested("(", "1", "", 2_000));
    assert_eq!(back_ends.output(&format!("counting {good}")), "\"1\"\n\"2000\"\n");
    assert_eq!(back_ends.output(&format!("recogniser {good}")), format!("\"{good}\"\n"));
    let casts = nested("(", "1", ")1", 2_000);
    let tree = nested("(Cast ", "\"1\"", " \"1\")", 2_000) + "\n";
    assert_eq!(back_ends.output(&format!("operators {casts}")), tree);
    for form in ["plain", "looking"] {
        assert_eq!(back_ends.output(&format!("{form} {good}")), "\"1\"\n");
    }
    for form in ["plain", "counting", "looking", "operators", "recogniser"] {
        let errors = back_ends.errors(&format!("{form} {unclosed}"), &Options::new());
        assert!(errors.starts_with("error: expected"), "{errors}");
    }
}

#[test]
fn backing_up_is_not_exponential_when_each_level_changes_a_table() {
    let (back_ends, input) = (driven!(driven_backing), nested("(", "1", ")", 100));
    assert_eq!(back_ends.output(&format!("entering {input}")), "\"1\"\n");
    back_ends.errors(&format!("entering ({input}"), &Options::new());
}

#[test]
fn remembering_a_list_that_recurses_is_not_quadratic() {
    let output = driven!(driven_backing).output(&format!("flat {}1", "1,".repeat(100_000)));
    assert!(output.ends_with("\"100001\"\n"));
}

#[test]
fn looking_up_and_undoing_do_not_slow_down() {
    let names: String = (0..50_000).map(|number| format!(" n{number}")).collect();
    let input = format!("names{names}{names} z");
    let expected = format!("\"100000\"\n\"{}\"\n", input.len());
    assert_eq!(driven!(driven_look_ups).output(&input), expected);
}

#[test]
fn reading_blanks_one_by_one_is_not_quadratic() {
    let input = format!("blanks{}x{}", " ".repeat(500_000), "\n".repeat(500_000));
    assert_eq!(driven!(driven_look_ups).output(&input), "\"500001\"\n");
}

#[test]
fn a_million_errors_give_a_hundred_and_a_count() {
    let input = format!("errors {}", "x;".repeat(1_000_000));
    let failure = driven_look_ups::translate(&input).unwrap_err();
    let (count, shown) = failure.diagnostics().split_last().unwrap();
    assert_eq!(shown.len(), 100);
    assert_eq!(count.message(), "only the first 100 of 1000000 errors are shown");
}

#[test]
fn memory_that_is_still_needed_is_not_given_back() {
    let (back_ends, digits) = (driven!(driven_sweeps), |count| "7".repeat(count));
    assert_eq!(back_ends.output(&format!("text {0}, {0}", digits(1_000))), "other made up\n");
    let input = format!("keep {} count {}", digits(70_000), digits(66_000));
    assert_eq!(back_ends.output(&input), "66000 7\n");
}

#[test]
#[cfg(target_pointer_width = "64")]
fn too_large_an_input_is_refused_unread() {
    // Zeroed pages that are only read take no memory.
    let input = String::from_utf8(vec![0; MAX_INPUT_BYTES + 1]).unwrap();
    let failure = driven_lists::translate_to(&input, io::sink(), Options::new()).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Usage);
    assert!(failure.to_string().contains("the limit is 2147483647 bytes"), "{failure}");
}
