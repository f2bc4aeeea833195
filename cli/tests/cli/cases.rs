//! `treemeta test`, and the format of its files.

use crate::support::{Done, NAMES, Scratch, UNUSED_RULE, repository};

const BAD_GRAMMAR: &str = ".META a\na = b ;\n.END\n";

fn with_grammar() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("names.meta", NAMES);
    scratch
}

#[test]
fn the_projects_own_cases_pass() {
    let folders = ["examples", "cli/template", "tests/diagnostics"].map(repository);
    let folders = folders.iter().filter(|folder| folder.exists());
    Done::of(Scratch::new().command("test").args(folders)).prints(0, &[" 0 failed"]);
}

#[test]
fn cases_are_found_in_each_place() {
    let scratch = with_grammar();
    let inputs = ["names.in", "names.two.txt", "loose.txt", "cases/bare", "cases/names/a/b.meta"];
    for input in inputs {
        let stem = input.rsplit_once('.').map_or(input, |(stem, _)| stem);
        scratch.write(input, "a").write(&format!("{stem}.expected"), "1 a\n");
    }
    for other in ["names.rs", "notes.txt", "cases/README.md", "cases/.hidden", "cases/bare~"] {
        scratch.write(other, "?");
    }
    scratch.write("target/g.meta", BAD_GRAMMAR).write(".git/g.meta", BAD_GRAMMAR);
    scratch.treemeta("test").gives("5 passed, 0 failed\n");
    scratch.treemeta("test names.meta . cases").gives("5 passed, 0 failed\n");
    scratch.treemeta("test cases").gives("2 passed, 0 failed\n");
    for one in ["loose.txt", "loose.expected", "cases/names/a/b.meta", "cases/names"] {
        scratch.treemeta(&format!("test {one}")).gives("1 passed, 0 failed\n");
    }
    let mut from_inside = scratch.command("test");
    Done::of(from_inside.current_dir(scratch.path("cases/names"))).gives("1 passed, 0 failed\n");
}

#[test]
fn a_case_belongs_to_the_grammar_with_the_longest_name() {
    let scratch = with_grammar();
    scratch.write("names.plain.meta", UNUSED_RULE);
    scratch.write("names.plain.x.in", "a").write("names.plain.x.expected", "a");
    scratch.write("names.plainer.in", "a").write("names.plainer.expected", "1 a\n");
    scratch.treemeta("test").gives("2 passed, 0 failed\n");
    scratch.write("other.in", "a").write("cases/misspelt/x.in", "a");
    let reason = "its name and its folder do not say which grammar";
    scratch.treemeta("test").prints(1, &["other.in: ", "x.in: ", reason, "2 passed, 2 failed"]);
}

#[test]
fn a_file_that_is_only_included_is_no_grammar() {
    let scratch = Scratch::new();
    scratch
        .write("main.meta", ".META a\n.INCLUDE \"part.meta\" ;\n.INCLUDE 'in/code.meta' ;\n.END");
    scratch.write("part.meta", "a = .ID :A[1] * ;").write("in/code.meta", "A[-] => *1 ;");
    scratch.write("x.txt", "x").write("x.expected", "x");
    scratch.treemeta("test").gives("1 passed, 0 failed\n");
}

#[test]
fn a_failure_shows_a_diff_that_is_only_text() {
    let scratch = with_grammar();
    scratch.write("names.in", "a b").write("names.expected", "1 a\n2 \x1b[2J");
    let report = "\
FAILED names.in: the output differs
--- names.expected
+++ actual
@@ -1,2 +1,2 @@
 1 a
-2 \\u{1b}[2J
\\ No newline at end of file
+2 b

0 passed, 1 failed
";
    let done = scratch.treemeta("test");
    assert_eq!((done.status, &*done.stdout), (Some(1), report));
}

#[test]
fn a_long_diff_is_cut_where_it_does_not_matter() {
    let scratch = with_grammar();
    let name = "a".repeat(5000);
    scratch.write("wide.in", format!("{name}x")).write("wide.expected", format!("1 {name}y\n"));
    scratch.write("tall.in", "a ".repeat(5000)).write("tall.expected", "");
    let done = scratch.treemeta("test");
    done.prints(1, &["aaay\n", "aaax\n", "… and 4901 more lines"]);
    assert!(done.stdout.len() < 2000, "{}", done.stdout);
}

#[test]
fn line_ends_count_in_output_but_not_in_messages() {
    let scratch = with_grammar();
    scratch.write("good.in", "a\r\n").write("bad.in", "a\r\n?\r\n");
    scratch.treemeta("test --bless").prints(0, &["2 blessed"]);
    for file in ["good.expected", "bad.error"] {
        scratch.write(file, scratch.read(file).replace('\n', "\r\n"));
    }
    scratch.treemeta("test").prints(1, &["only the line ends differ", "1 passed, 1 failed"]);
}

#[test]
fn blessing_writes_and_removes_expectations() {
    let scratch = with_grammar();
    scratch.write("names.in", "!a");
    scratch.treemeta("test").prints(1, &["no expectation yet"]);
    scratch.treemeta("test --bless").prints(0, &["wrote names.expected", "wrote names.warnings"]);
    assert_eq!(scratch.read("names.expected"), "1 a\n");
    assert_eq!(scratch.read("names.warnings"), scratch.treemeta("run names.meta names.in").stderr);
    scratch.treemeta("test --bless").gives("1 passed, 0 failed\n");

    scratch.write("names.in", "a").treemeta("test").prints(1, &["the warnings differ"]);
    scratch.write("names.in", "?").treemeta("test").prints(1, &["has errors, but no `.error`"]);
    scratch.treemeta("test --bless").prints(0, &["removed names.expected"]);
    assert_eq!(scratch.list(), ["names.error", "names.in", "names.meta"]);
    assert_eq!(scratch.read("names.error"), scratch.treemeta("run names.meta names.in").stderr);

    scratch
        .write("new.txt", "b")
        .treemeta("test --bless new.txt")
        .prints(0, &["wrote new.expected"]);
}

#[test]
fn messages_do_not_depend_on_where_the_tests_start() {
    let scratch = Scratch::new();
    scratch.write("in/g.meta", ".META a\na = .ID :A[1] * ;\n.END\n").write("in/cases/g/x.txt", "x");
    scratch.write("in/bad.meta", BAD_GRAMMAR).treemeta("test --bless").prints(0, &["2 blessed"]);
    assert!(scratch.read("in/bad.meta.error").contains("--> bad.meta:2:5"));
    let errors = scratch.read("in/cases/g/x.error");
    assert!(errors.contains("--> x.txt:1:1") && errors.contains("--> g.meta:2:"), "{errors}");
}

#[test]
fn an_error_file_may_ask_only_for_a_place_and_some_words() {
    let scratch = with_grammar();
    scratch.write("names.in", "a\n  ?");
    let rows = [("", 0), ("2", 0), ("2:3\r\n", 0), ("\nexpected\n`?`", 0), ("2:3\nfound", 0)];
    let misses = [("1", 1), ("2:30", 1), ("2:3:1", 1), ("2\nunheard of", 1), ("error", 1)];
    for (expectation, status) in rows.into_iter().chain(misses) {
        let done = scratch.write("names.error", expectation).treemeta("test");
        assert_eq!(done.status, Some(status), "{expectation:?}: {}", done.stdout);
    }
    scratch.write("names.error", "2").treemeta("test --bless").gives("1 passed, 0 failed\n");
    scratch.write("names.in", "a").write("names.error", "");
    scratch.treemeta("test").prints(1, &["has no errors"]);
}

#[test]
fn a_grammar_has_expectations_of_its_own() {
    let scratch = Scratch::new();
    scratch.write("bad.meta", BAD_GRAMMAR).write("warned.meta", UNUSED_RULE);
    scratch.write("short.meta", BAD_GRAMMAR).write("short.error", "2:5\n`b`\n");
    scratch.treemeta("test").prints(1, &["bad.meta: it has errors", "1 passed, 2 failed"]);
    scratch.treemeta("test --bless").prints(0, &["bad.meta.error", "warned.meta.warnings"]);
    assert_eq!(scratch.read("bad.meta.error"), scratch.treemeta("check bad.meta").stderr);
    scratch.treemeta("test").gives("3 passed, 0 failed\n");
    scratch.write("bad.meta", NAMES).treemeta("test").prints(1, &["bad.meta: it has no errors"]);
}

#[test]
fn the_warnings_of_a_grammar_with_cases_count_only_if_asked_for() {
    let scratch = Scratch::new();
    scratch.write("g.meta", UNUSED_RULE).write("g.in", "a").write("g.expected", "a");
    scratch.treemeta("test").gives("1 passed, 0 failed\n");
    scratch
        .write("g.meta.warnings", "")
        .treemeta("test")
        .prints(1, &["g.meta: the warnings differ"]);
}

#[test]
fn a_slip_in_a_grammar_with_cases_is_never_blessed() {
    let scratch = Scratch::new();
    scratch.write("g.meta", BAD_GRAMMAR).write("g.in", "a").write("g.expected", "a");
    scratch.treemeta("test --bless").prints(1, &["g.meta:2:5", "1 failed, 1 skipped"]);
    assert_eq!(scratch.list(), ["g.expected", "g.in", "g.meta"]);
}

#[test]
fn files_that_make_no_case_are_failures_and_are_kept() {
    let scratch = with_grammar();
    scratch.write("lost.expected", "x").write("cases/twin.a", "a").write("cases/twin.b", "b");
    let reasons = ["lost.expected: it has no input", "twin.b: another input has the same name"];
    scratch.treemeta("test --bless").prints(1, &reasons);
    assert_eq!(scratch.read("lost.expected"), "x");
}

#[test]
fn finding_nothing_to_run_is_an_error() {
    Scratch::new().treemeta("test").says(2, &["found no grammar"]);
    let scratch = with_grammar();
    scratch.treemeta("test").says(2, &["found no case"]);
    scratch.treemeta("test nowhere").refuses_in_one_line("nowhere");
}

#[test]
fn cases_that_need_a_host_are_skipped_aloud() {
    let scratch = with_grammar();
    scratch.write("names.in", "a").write("names.expected", "1 a\n").write("host.in", "a");
    scratch.write("host.meta", ".META a\n.EXTERN Shout ;\na = .ID :Shout[1] * ;\n.END\n");
    scratch.treemeta("test").prints(0, &["need a Rust host", "1 passed, 0 failed, 1 skipped"]);
}

#[test]
fn coverage_lists_what_no_case_of_any_grammar_reaches() {
    let scratch = Scratch::new();
    let rules = "a = ( <- .ID '!' / .ID / .NUM ) :A[1] * ;\nA['x'] => 'X'\n [-] => B[*1] / '?' ;\nB[-] => *1 ;";
    scratch.write("part.meta", rules);
    for (name, input) in [("one", "y"), ("two", "2")] {
        scratch.write(&format!("{name}.meta"), ".META a\n.INCLUDE 'part.meta' ;\n.END\n");
        scratch.write(&format!("{name}.in"), input).write(&format!("{name}.expected"), input);
    }
    scratch.treemeta("test --coverage").gives(
        "\
part.meta:1:7: no case reaches this alternative of `a`: <- .ID '!'
part.meta:2:2: no case reaches this pattern of `A`: ['x']
part.meta:3:17: no case reaches this output of `A`: '?'
6 of 9 alternatives and patterns reached
2 passed, 0 failed
",
    );
}

#[test]
fn compiled_code_is_held_to_the_same_cases() {
    let scratch = with_grammar();
    scratch.write("cases/-warns", "a !b").write("cases/fails", "a ?").write("cases/bytes", b"\xff");
    scratch.treemeta("test --bless").prints(0, &["3 blessed"]);
    scratch.write("cases/wrong.in", "a").write("cases/wrong.expected", "1 b\n");
    scratch.treemeta("test --compiled").prints(1, &["-1 b\n+1 a\n", "3 passed, 1 failed"]);
    Done::of(scratch.command("test --compiled").env("PATH", "")).says(2, &["needs cargo"]);
}
