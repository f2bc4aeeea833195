//! `treemeta tree`

use crate::support::{Done, Scratch, repository};
use serde_json::{Value, json};
use std::fs;

const FORMATS: [&str; 5] = ["text", "json", "sexp", "dot", "svg"];

const LISTS: &str = r#".META lists
.text = '`' { $.[^`] } '`' ;
lists = $.RECOVER( list ';' * ; ';' ) ;
list = item $( ',' item :More[2] ) ;
item = .ID / .text / .'+' / '(' $item ')' :Group[*] ;
.END
"#;

fn tree(input: &str, format: &str) -> Done {
    let scratch = Scratch::new();
    scratch.write("g.meta", LISTS).write("in", input);
    scratch.treemeta(&format!("tree g.meta in --format {format}"))
}

#[test]
fn each_format_shows_all_trees() {
    let input = "(a ()),+;\nb;";
    tree(input, "sexp").gives("(More (Group \"a\" (Group)) \"+\")\n\"b\"\n");
    tree(input, "text").gives(
        r#"More  1:1
├─ Group  1:1
│  ├─ .ID "a"  1:2
│  └─ Group  1:4
└─ "+"  1:8
.ID "b"  2:1
"#,
    );
    let leaf = |name, at: usize, text| json!({ "leaf": name, "span": [at, at + 1], "text": text });
    let empty = json!({ "node": "Group", "span": [3, 5], "branches": [] });
    let group =
        json!({ "node": "Group", "span": [0, 6], "branches": [leaf(".ID", 1, "a"), empty] });
    let more = json!({ "node": "More", "span": [0, 8], "branches": [group, leaf("", 7, "+")] });
    let found: Value = serde_json::from_str(&tree(input, "json").stdout).unwrap();
    assert_eq!(found, json!([more, leaf(".ID", 10, "b")]));
    let dot = ["n0 [label=\"More\"];", "n1 -> n3;", "n0 -> n4;", "n5 [label=\"b\", shape=box];\n}"];
    tree(input, "dot").prints(0, &dot);
}

#[test]
fn input_text_stays_text() {
    let text = "</text>&lt;\"\\N\n\x1b\u{ffff}";
    let shown = |format| tree(&format!("`{text}`;"), format);
    shown("text").gives(".text \"</text>&lt;\\\"\\\\N\\n\\u{1b}\\u{ffff}\"  1:1\n");
    shown("dot").prints(0, &[r#"label="</text>&amp;lt;\"\\N\\n\\u{1b}\\u{ffff}""#]);
    shown("svg").prints(0, &[r">&lt;/text&gt;&amp;lt;&quot;\N\n\u{1b}\u{ffff}</text>"]);
    assert_eq!(serde_json::from_str::<String>(&shown("sexp").stdout).unwrap(), text);
    assert_eq!(serde_json::from_str::<Value>(&shown("json").stdout).unwrap()[0]["text"], text);
}

#[test]
fn a_deep_tree_takes_room_in_proportion_to_its_size() {
    const LENGTH: usize = 50_000;
    for format in FORMATS {
        let done = tree(&format!("x{};", ",x".repeat(LENGTH)), format);
        assert_eq!(done.status, Some(0), "{format}: {}", done.stderr);
        assert!(done.stdout.matches("More").count() >= LENGTH, "{format}");
        assert!(done.stdout.len() < LENGTH * 600, "{format}: {}", done.stdout.len());
    }
    tree(&format!("x{};", ",x".repeat(40)), "text").prints(0, &["\n[+32] │  ├─ More"]);
}

#[test]
fn no_two_boxes_of_a_picture_touch() {
    let svg =
        tree("((a (b c `a wide leaf` d)) e ((((f g h)))) i),(j),k; (l (m (n o p))); q;", "svg")
            .stdout;
    let number = |tag: &str, name: &str| -> i64 {
        tag.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let rectangles = svg.split("</title><rect").skip(1);
    let mut boxes: Vec<_> =
        rectangles.map(|tag| ["y", "x", "width"].map(|name| number(tag, name))).collect();
    assert_eq!(boxes.len(), 31);
    // Stable, so each row stays in source order.
    boxes.sort_by_key(|[y, ..]| *y);
    assert!(boxes.iter().all(|[_, x, width]| *x > 0 && x + width < number(&svg, "width")));
    assert!(boxes.is_sorted_by(|[y1, x1, width], [y2, x2, _]| y1 < y2 || x1 + width < *x2));
}

#[test]
fn trees_are_shown_as_far_as_they_were_built() {
    let done = tree("a; b,?; c;", "sexp");
    done.says(1, &["in:1:6"]);
    assert_eq!(done.stdout, "\"a\"\n\"c\"\n(Error)\n");
    for format in FORMATS {
        let done = tree("?", format);
        done.says(1, &["in:1:1"]);
        assert_eq!(done.stdout, "");
    }
    let scratch = Scratch::new();
    scratch.write("g.meta", LISTS).write("in", "a,?;").write("out", "old");
    scratch.treemeta("tree g.meta in -o out").says(1, &["in:1:3"]);
    assert_eq!(scratch.read("out"), "old");
}

#[test]
fn a_host_is_needed_only_if_parsing_calls_it() {
    let scratch = Scratch::new();
    let grammar = |rule| format!(".META a\n.EXTERN Ask ;\na = .ID {rule} ;\n.END\n");
    scratch.write("in", "x").write("g.meta", grammar(":Ask[1] *"));
    scratch.treemeta("tree g.meta in --format sexp").gives("(Ask \"x\")\n");
    scratch.write("g.meta", grammar(".CHECK( Ask[*1] )"));
    scratch.treemeta("tree g.meta in").says(1, &["no Rust host"]);
}

#[test]
fn bad_arguments_are_refused() {
    let scratch = Scratch::with_names();
    scratch.treemeta("tree names.meta in --format png").says(2, &["sexp"]);
    scratch.treemeta("tree names.meta lost").refuses_in_one_line("lost");
    scratch.treemeta("tree names.meta in -o names.meta").refuses_in_one_line("would overwrite");
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let page = fs::read_to_string(repository("docs/tools.md")).unwrap();
    let command = page.lines().find_map(|line| line.strip_suffix(" -o docs/tree.svg")).unwrap();
    let (input, arguments) =
        command.strip_prefix("echo '").unwrap().split_once("' | treemeta ").unwrap();
    let scratch = Scratch::new();
    let mut command = scratch.write("in", input).command(arguments);
    let done = Done::of(command.arg(scratch.path("in")).current_dir(repository("")));
    done.gives(&fs::read_to_string(repository("docs/tree.svg")).unwrap());
}
