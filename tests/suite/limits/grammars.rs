//! Grammars that are themselves deep or long.

use super::{nested, on_small_stack};
use treemeta::{Failure, Grammar};

/// A grammar is `before`, `open` many times, `middle`, `close` as often, and `after`.
type Shape = [&'static str; 5];

const CODE: &str = "top = .ID :N[1] * ; M[-] => *1 ; N[*x] => ";

/// Each of these translates `x` to `x`.
const NESTS: &[(&str, Shape)] = &[
    ("groups", ["top = ", "( ", ".ID", " )", " * ;"]),
    ("choices", ["top = ", "( 'a' / ", ".ID", " )", " * ;"]),
    ("backing", ["top = ", "( <- ", ".ID", " )", " * ;"]),
    ("optionals", ["top = ", "[ ", ".ID", " ]", " * ;"]),
    ("repeats", ["top = ", "1$", ".ID", "", " * ;"]),
    ("look_aheads", ["top = ", "&", ".ID", "", " .ID * ;"]),
    ("negations", ["top = ", "!!", ".ID", "", " .ID * ;"]),
    ("drops", ["top = .ID ", "~", ".EMPTY", "", " * ;"]),
    ("tight", ["top = ", ".TIGHT( ", ".ID", " )", " * ;"]),
    ("nodes", ["M[-] => *1 ; top = ", "( ", ".ID", " :M[1] )", " * ;"]),
    ("recoveries", ["top = ", ".RECOVER( ", ".ID", " ; ';' )", " * ;"]),
    ("bindings", ["top = ", ".WITH( A <- 1 ; ", ".ID", " )", " * ;"]),
    ("operator_tables", ["top = ", "( .OPERATORS ", ".ID", " .LEFT '+' :M )", " * ;"]),
    ("recogniser", ["top = .x * ; .x = ", "( 'a' / ", "'x'", " [ 'b' ] )", " ;"]),
    ("output_groups", [CODE, "( ", "*x", " )", " ;"]),
    ("output_choices", [CODE, "( < A = 1 > / ", "*x", " '' )", " ;"]),
    ("captures", [CODE, "M[{ ", "*x", " }]", " ;"]),
    ("arguments", [CODE, "M[", "*x", "]", " ;"]),
    ("output_bindings", [CODE, ".WITH( A <- 1 ; ", "*x", " )", " ;"]),
    ("parentheses", ["top = .ID * < A <- ", "(1 + ", "1", ")", " > ;"]),
    ("functions", ["top = .ID * < A <- ", "PUSH[", "1", "]", " > ;"]),
    ("operations", ["top = .ID * < A <- 1", " + 1", "", "", " > ;"]),
    ("patterns", ["top = .ID :N[1] * ; N[", "M[", "-", "]", "] => 'y' [-] => *1 ;"]),
    ("paths", ["top = .ID * ; N[-] => *1", ":*1", "", "", " ;"]),
];

/// These stand side by side as they are written, and translate `x` to `x` too.
const ROWS: &[(&str, Shape)] = &[
    ("tests", ["top = .ID ", "[ 'a' ] ", "", "", " * ;"]),
    ("leading_optionals", ["top = ", "[ 'a' ] ", "", "", " .ID * ;"]),
    ("leading_negations", ["top = ", "!'a' ", "", "", " .ID * ;"]),
    ("alternatives", ["top = ", "'a' / ", "", "", " .ID * ;"]),
    ("brackets", ["top = .ID * / 'a' ", "'(' ", "", "')' ", " ;"]),
    ("open_brackets", ["top = .ID * / 'a' ", "'(' ", "", "", " ;"]),
    ("many_bindings", ["top = .WITH( A <- 1", ", A <- 1", "", "", " ; .ID * ) ;"]),
    ("statements", ["top = .ID * < A <- 1", " ; A <- 1", "", "", " > ;"]),
    ("items", [CODE, "M[''] ", "*x", "", " ;"]),
    ("clauses", [CODE, "*1 [-, -] => ", "*1", "", " ;"]),
];

const SLOW: [&str; 13] = [
    "captures",
    "choices",
    "repeats",
    "look_aheads",
    "negations",
    "nodes",
    "operator_tables",
    "recogniser",
    "patterns",
    "leading_negations",
    "alternatives",
    "brackets",
    "open_brackets",
];

fn load([before, open, middle, close, after]: Shape, depth: usize) -> Result<Grammar, Failure> {
    let body = nested(open, middle, close, depth);
    Grammar::from_text("deep.meta", &format!(".META top {before}{body}{after} .END"))
}

/// Loading, translating, checking, generating and dropping all cope.
fn exercise(name: &str, grammar: Result<Grammar, Failure>) {
    let grammar = grammar.unwrap_or_else(|failure| panic!("{name}: {failure}"));
    assert_eq!(grammar.translate("x").unwrap(), "x", "{name}");
    grammar.warnings();
    if let Err(failure) = grammar.generate() {
        assert!(failure.to_string().contains("depth limit"), "{name}: {failure}");
    }
}

#[test]
fn ten_thousand_levels_fit_on_a_small_stack() {
    on_small_stack(|| {
        for &(name, shape) in NESTS.iter().chain(ROWS) {
            // These take quadratic time, which is too long here in a debug build.
            let is_slow = SLOW.contains(&name);
            let grammar = load(shape, if is_slow { 1_000 } else { 10_000 }).expect(name);
            assert_eq!(grammar.translate("x").unwrap(), "x", "{name}");
        }
    });
}

#[test]
fn deep_grammars_are_checked_and_generated_on_a_small_stack() {
    on_small_stack(|| {
        NESTS.iter().chain(ROWS).for_each(|&(name, shape)| exercise(name, load(shape, 600)));
    });
}

#[test]
fn a_long_chain_of_rules_fits_on_a_small_stack() {
    on_small_stack(|| {
        let link = |n| format!("r{n} = r{0} ; .t{n} = .t{0} ; C{n}[-] => C{0}[*1] ;\n", n + 1);
        let links: String = (0..3_000).map(link).collect();
        let end = "r3000 = .t0 :C0[1] * ; .t3000 = 'x' ; C3000[-] => *1 ;";
        exercise("chain", Grammar::from_text("long.meta", &format!(".META r0 {links}{end} .END")));
    });
}

#[test]
fn deeper_grammars_meet_the_depth_limit() {
    on_small_stack(|| {
        for &(name, shape) in NESTS.iter().step_by(3) {
            let failure = load(shape, 61_000).err().unwrap_or_else(|| panic!("{name} loads"));
            assert!(failure.to_string().contains("depth limit"), "{name}: {failure}");
        }
    });
}
