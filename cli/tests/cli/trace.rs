//! `treemeta run --trace`

use crate::support::{Done, Scratch};

const SUMS: &str = "\
.META top
top = e * ;
e = <- < N <- N + 1 > a '+' e :Add[2] / a ;
a = '(' e ')' / .NUM ;
Add[-, '0'] => *1
   ['1', -] => 'next ' *2 ;
.END
";

fn trace(grammar: &str, input: &str, option: &str) -> Done {
    let scratch = Scratch::new();
    scratch.write("g.meta", grammar).write("in", input).treemeta(&format!("run g.meta {option} in"))
}

#[test]
fn a_trace_shows_rules_backing_up_patterns_and_variables() {
    let done = trace(SUMS, "1+2", "--trace -D N=5");
    let expected = r#"   1:1    top at "1+2"
   1:1      e at "1+2"
   1:1        N <- 6, was 5
   1:1        a matched "1"
   1:3        e at "2"
   1:3          N <- 7, was 6
   1:3          a matched "2"
   1:3          backs up over "2" out of <- < N <- N + 1 > a '+' e :Add[2]  (g.meta:3:5)
   1:3          N <- 6, was 7
   1:3          a matched "2"
   1:3        e matched "2"
   1:1      e matched "1+2"
   1:1      Add on (Add "1" "2")
   1:1        pattern ['1', -]  (g.meta:6:4)
   1:1      Add is true
   1:1    top matched "1+2"
"#;
    assert_eq!((done.status, &*done.stdout, &*done.stderr), (Some(0), "next 2", expected));
}

#[test]
fn a_trace_can_be_narrowed_to_one_rule() {
    assert_eq!(trace(SUMS, "1+2", "--trace=Add").stderr.lines().count(), 3);
    trace(SUMS, "1", "--trace=Ad").says(2, &["no syntax rule or code rule `Ad`", "`Add`"]);
    let template = ".META a\ntwo<x> = x x ;\na = two<.ID> two<.NUM> ;\n.END\n";
    let expected = "   1:1    two<.ID> matched \"a b\"\n   1:5    two<.NUM> matched \"1 2\"\n";
    assert_eq!(trace(template, "a b 1 2", "--trace=two").stderr, expected);
}

#[test]
fn a_failure_follows_its_trace() {
    trace(SUMS, "2+3", "--trace").says(1, &["no pattern fits\n", "stopped at a fault\nerror"]);
    let done = trace(SUMS, "(\x1b", "--trace");
    done.says(1, &["e did not match", "a met a syntax error after \"(\"", "at \"\\u{1b}\""]);
    assert!(!done.stderr.contains('\x1b'));
}

#[test]
fn output_that_is_written_is_not_said_to_be_backed_over() {
    let done = trace(".META a\na = <- .ID * '!' / .ID ;\n.END\n", "x", "--trace");
    done.says(1, &["a met a syntax error"]);
    assert!(!done.stderr.contains("backs up over"), "{}", done.stderr);
}

#[test]
fn a_trace_of_deep_input_grows_in_proportion_to_it() {
    const DEPTH: usize = 3000;
    let grammar = SUMS.replace("< N <- N + 1 >", "");
    let done = trace(&grammar, &format!("{}1{}", "(".repeat(DEPTH), ")".repeat(DEPTH)), "--trace");
    assert_eq!((done.status, &*done.stdout), (Some(0), "1"));
    assert!(done.stderr.contains("[+5984] ") && done.stderr.len() < DEPTH * 2000);
}
