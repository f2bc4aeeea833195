//! The options, exit statuses and message formats of `run` and `check`.

use crate::support::{Done, Scratch, UNUSED_RULE};
use serde_json::{Value, json};
use std::fs::File;

#[test]
fn the_input_is_a_file_or_standard_input() {
    let scratch = Scratch::with_names();
    scratch.treemeta("run names.meta in").gives("1 a\n2 b\n");
    for arguments in ["run names.meta", "run names.meta - -o -"] {
        let input = File::open(scratch.path("in")).unwrap();
        Done::of(scratch.command(arguments).stdin(input)).gives("1 a\n2 b\n");
    }
}

#[test]
fn the_grammar_can_be_standard_input_but_nothing_else_with_it() {
    let scratch = Scratch::with_names();
    let piped = |arguments| {
        Done::of(scratch.command(arguments).stdin(File::open(scratch.path("names.meta")).unwrap()))
    };
    piped("run - in").gives("1 a\n2 b\n");
    piped("run -").refuses_in_one_line("cannot both be standard input");
    scratch.write("g.meta", ".META names\n.INCLUDE \"-\" ;\n.END\n");
    piped("check g.meta").says(2, &["cannot read `./-`"]);
}

#[test]
fn the_status_tells_whose_fault_it_is() {
    let scratch = Scratch::with_names();
    scratch.write("bad", "a\n b ?").write("bad.meta", ".META a\na = b ;\n.END\n");
    scratch.treemeta("run names.meta bad").says(1, &["bad:2:4", " b ?"]);
    scratch.treemeta("run bad.meta in").says(2, &["bad.meta:2:5", "a = b ;"]);
    scratch.treemeta("run names.meta in --unheard-of").says(2, &["--unheard-of"]);
}

#[test]
fn globals_are_set_from_the_command_line() {
    let scratch = Scratch::with_names();
    scratch.treemeta("run names.meta in -D N=-5").gives("-4 a\n-3 b\n");
    scratch.treemeta("run names.meta in -D M=1").says(2, &["no variable `M`"]);
    scratch.treemeta("run names.meta in -D N").says(2, &["NAME=VALUE"]);
    scratch.treemeta("run names.meta in -D N=x").says(2, &["integer"]);
}

#[test]
fn the_depth_limit_is_an_option() {
    let scratch = Scratch::new();
    scratch.write("g.meta", ".META a\na = b * ;\nb = '(' b ')' / .ID ;\n.END\n");
    scratch.write("in", format!("{}x{}", "(".repeat(50), ")".repeat(50)));
    scratch.treemeta("run g.meta in --max-depth 100").gives("x");
    scratch.treemeta("run g.meta in --max-depth 20").says(1, &["depth limit"]);
    scratch.treemeta("run g.meta in --max-depth 0").says(2, &["from 1 to"]);
}

#[test]
fn messages_come_in_three_formats() {
    let scratch = Scratch::with_names();
    scratch.write("in", "a\n!loud");
    let said =
        |format| scratch.treemeta(&format!("run names.meta in --message-format {format}")).stderr;
    assert_eq!(said("human"), "warning: too loud\n  --> in:2:2\n  |\n2 | !loud\n  |  ^^^^\n");
    assert_eq!(said("short"), "in:2:2: warning: too loud\n");
    let label = json!({
        "file": "in", "span": [3, 7], "line": 2, "column": 2, "end_line": 2, "end_column": 6,
        "message": "",
    });
    let expected = json!({
        "severity": "warning", "code": null, "message": "too loud", "labels": [label], "notes": [],
    });
    assert_eq!(serde_json::from_str::<Value>(&said("json")).unwrap(), expected);
}

#[test]
fn no_format_lets_a_name_steer_the_terminal() {
    let name = "\x1b[2J\u{9b}\n";
    for format in ["human", "short", "json"] {
        let scratch = Scratch::new();
        let done = Done::of(scratch.command("check --message-format").args([format, name]));
        done.refuses_in_one_line("[2J");
        assert!(!done.stderr.trim_end().contains(char::is_control), "{:?}", done.stderr);
    }
}

#[test]
fn warnings_are_left_to_check_and_can_be_denied() {
    let scratch = Scratch::new();
    scratch.write("g.meta", UNUSED_RULE).write("in", "x");
    scratch.treemeta("run g.meta in").gives("x");
    scratch.treemeta("check g.meta").says(0, &["warning[", "g.meta:3:1"]);
    scratch.treemeta("gen g.meta").says(0, &["warning[", "g.meta:3:1"]);
    scratch.treemeta("check g.meta --deny warnings").says(2, &["error[", "g.meta:3:1"]);
}

#[test]
fn check_goes_through_all_grammars_and_shows_errors_first_and_once() {
    let scratch = Scratch::new();
    scratch.write("warned.meta", UNUSED_RULE).write("part.meta", "a = b ;\n");
    for name in ["one.meta", "two.meta"] {
        scratch.write(name, ".META a\n.INCLUDE \"part.meta\" ;\n.END\n");
    }
    let done = scratch.treemeta("check --message-format short warned.meta one.meta two.meta");
    done.says(2, &["part.meta:1:5: error"]);
    assert!(done.stderr.starts_with("part.meta:1:5"), "{}", done.stderr);
    assert_eq!(done.stderr.matches("part.meta").count(), 1, "{}", done.stderr);
}

#[test]
fn a_grammar_with_extern_rules_needs_a_host() {
    let scratch = Scratch::new();
    scratch.write("g.meta", ".META a\n.EXTERN Shout ;\na = .ID :Shout[1] * ;\n.END\n");
    scratch.treemeta("check g.meta").gives("");
    for arguments in ["run g.meta", "build g.meta -o g"] {
        scratch.treemeta(arguments).says(2, &["needs a Rust host", "`Shout`"]);
    }
}

#[test]
fn the_output_cannot_be_the_grammar() {
    let scratch = Scratch::with_names();
    for command in ["run", "gen", "build"] {
        let done = scratch.treemeta(&format!("{command} names.meta -o ./names.meta"));
        done.refuses_in_one_line("would overwrite the grammar");
    }
}

#[test]
fn each_command_has_an_example_and_completions() {
    let scratch = Scratch::new();
    let (help, script) = (scratch.treemeta("--help"), scratch.treemeta("completions fish"));
    let listed = help.stdout.lines().skip_while(|line| *line != "Commands:").skip(1);
    let mut commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    commands.retain(|command| *command != "help");
    assert!(commands.contains(&"run"), "{}", help.stdout);
    for command in commands {
        let help = scratch.treemeta(&format!("{command} --help")).stdout;
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("treemeta {command}")), "{help}");
        assert!(script.stdout.contains(&format!("-a \"{command}\"")), "{command}");
    }
}
