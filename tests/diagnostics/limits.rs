//! The checks end, and raise no false alarm, on grammars that are huge, deep or explosive.

use treemeta::Grammar;

fn assert_silent(rules: &str) {
    let grammar = Grammar::from_text("big.meta", &format!(".META top {rules} .END")).unwrap();
    let warnings = grammar.warnings();
    assert!(warnings.is_empty(), "{}", warnings[0]);
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

fn numbered(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn deep_nesting() {
    assert_silent(&format!("top = {} :A[1] * ; A[-] => *1 ;", nested("(", ".ID", ")", 10_000)));
    assert_silent(&format!("top = .ID :A[1] * ; A[-] => {} ;", nested("(", "*1", " 'x')", 10_000)));
    assert_silent(&format!("top = {} :A[*] * ; A /=> % ;", nested("$('x' .ID ", "", ")", 2_000)));
    let (argument, pattern) = (nested("W[", "*1", "]", 300), nested("W[", "-", "]", 300));
    assert_silent(&format!("top = .ID :A[1] * ; A[-] => B[{argument}] ; B[{pattern}] => % ;"));
}

#[test]
fn thousands_of_rules_in_one_cycle() {
    let rules = numbered(2_000, |n| {
        let next = (n + 1) % 2_000;
        format!("r{n} = 'a' r{next} :N{n}[1] / .ID ; N{n}[*x] => *x 'a' ;\n")
    });
    assert_silent(&format!("top = r0 * ; {rules}"));
}

#[test]
fn choices_that_multiply() {
    let optionals = numbered(200, |n| format!("[ 'k{n};' .ID :N[1] ] ( .NUM / .ID .ID ) "));
    assert_silent(&format!("top = {optionals} :A[*] * ; A[*x...] => $( *x ) ; N[-] => % ;"));
    let doubling = numbered(100, |n| format!("r{n} = r{0} r{0} ;\n", n + 1));
    assert_silent(&format!("top = r0 :A[*] * ; {doubling} r100 = .ID ; A /=> % ;"));
}

#[test]
fn patterns_that_multiply() {
    let clauses = numbered(30, |n| {
        let branch = |at: usize| if at / 2 == n { ".ID" } else { "-" };
        format!("[{}] => % ", (0..60).map(branch).collect::<Vec<_>>().join(", "))
    });
    assert_silent(&format!("top = 60$60 ( .ID / .NUM ) :A[60] * ; A {clauses} [...] => % ;"));
}

#[test]
fn arguments_that_grow() {
    assert_silent(
        "top = $.ID :A[*] * ;
         A[*all...] => Fold[Nil[], *all...] ;
         Fold[-] => % [*tree, *x, *rest...] => Fold[L[*tree], *rest...] Fold[R[*tree], *rest...] ;",
    );
}
