//! `treemeta lsp`: its life cycle and its diagnostics here, and its answers in the modules.

mod client;
mod names;
mod writing;

use crate::support::{Done, Scratch};
use client::Editor;
use serde_json::{Value, json};
use std::fs::File;

const SYNTAX: &str = "\
top = list<sum> :Lines[*] * ;
list<item> = item $( ',' item ) ;

// Groups to the left.
sum = sum '+' atom :Add[2] / atom ;
atom = '😀' .word :Word[1] / .NUM ;
.word = 1$.[a-z] ;
";

const INFIX: &str = "\
.META top
.INCLUDE 'é parts/syntax.meta' ;
.TABLE seen ;
Lines[*all...] => $( *all % ) ;
Add[*a, Word[*b]] => *a '+' *b < N <- N + LEN[*b] ; SET[seen, *b] >
   [*a, *b] => *a '+' *b ;
Word[*a] => *a < OUT[N] > ;
.END
";

const POSTFIX: &str = "\
.META top
.INCLUDE '../é parts/syntax.meta' ;
Lines[*all...] => $( *all % ) ;
Add[-, -] => *1 *2 '+' ;
Word[-] => *1 ;
.END
";

const PART: &str = "é parts/syntax.meta";

/// One syntax with two back ends.
const FILES: &[(&str, &str)] =
    &[(PART, SYNTAX), ("infix.meta", INFIX), ("other/postfix.meta", POSTFIX)];

/// `LINE:TEXT MESSAGE` for each diagnostic of a file.
fn shown(editor: &mut Editor, name: &str) -> Vec<String> {
    let diagnostics = editor.diagnostics(name);
    let show = |it: &Value| {
        format!("{} {}", editor.quote(name, &it["range"]), it["message"].as_str().unwrap())
    };
    diagnostics.iter().map(show).collect()
}

#[track_caller]
fn assert_one(shown: Vec<String>, parts: &[&str]) {
    assert!(shown.len() == 1 && parts.iter().all(|part| shown[0].contains(part)), "{shown:#?}");
}

#[test]
fn it_ends_well_only_after_a_shutdown() {
    assert_eq!(Editor::new(&[]).exit(), Some(1));
    let mut editor = Editor::new(&[]);
    assert_eq!(editor.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32600);
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn what_is_not_the_protocol_is_refused() {
    let scratch = Scratch::new();
    scratch.write("in", "Content-Length: 3\r\n\r\n{{{");
    let done = Done::of(scratch.command("lsp").stdin(File::open(scratch.path("in")).unwrap()));
    done.says(2, &["cannot talk to the editor"]);
}

#[test]
fn bad_messages_cost_only_their_own_answers() {
    let mut editor = Editor::new(FILES);
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(editor.request("textDocument/hover", json!([])).unwrap_err().code, -32602);
    assert_eq!(editor.request("no/such", json!({})).unwrap_err().code, -32601);
    for name in ["infix.meta", "missing.meta", "other"] {
        let far = json!({ "line": 99, "character": 99 });
        let params = json!({ "textDocument": { "uri": editor.uri(name) }, "position": far });
        assert_eq!(editor.request("textDocument/definition", params).unwrap(), Value::Null);
    }
    assert_eq!(editor.places("definition", "infix.meta", "[s|een"), "infix.meta:3:seen");
}

#[test]
fn diagnostics_follow_the_typing_in_an_included_file() {
    let mut editor = Editor::new(FILES);
    assert_eq!(shown(editor.open(PART), PART), [""; 0]);
    editor.replace(PART, ".word :", ".wrod :");
    assert_one(shown(&mut editor, PART), &["6:.wrod there is no", "did you mean `.word`?"]);
    editor.replace(PART, "atom :Add[2] / atom ;", "( atom ;");
    assert_eq!(shown(&mut editor, PART).len(), 2);
    editor.close(PART);
    assert_eq!(shown(&mut editor, PART), [""; 0]);
}

#[test]
fn a_buffer_that_is_not_saved_counts_in_other_files() {
    let mut editor = Editor::new(FILES);
    editor.open(PART).replace(PART, "top =", "pot =");
    assert_one(shown(&mut editor, "other/postfix.meta"), &["1:top there is no"]);
}

#[test]
fn a_fault_of_one_back_end_names_it() {
    let mut editor = Editor::new(FILES);
    editor.open(PART).open("infix.meta").replace("infix.meta", ".END", "atom = .ID ;\n.END");
    assert_one(shown(&mut editor, PART), &["6:atom", "twice", "as a part of `infix.meta`"]);
    let related = &editor.diagnostics(PART)[0]["relatedInformation"][0]["location"];
    assert_eq!(editor.quote("infix.meta", &related["range"]), "8:atom");
}

#[test]
fn warnings_have_their_names() {
    let mut editor = Editor::new(&[]);
    let found = editor.set("untitled:1", crate::support::UNUSED_RULE).diagnostics("untitled:1");
    assert_eq!((&found[0]["severity"], &found[0]["code"]), (&json!(2), &json!("unused_rule")));
}

#[test]
fn a_grammar_that_appears_on_disk_adopts_its_part() {
    let mut editor = Editor::new(&[(PART, SYNTAX)]);
    assert!(shown(editor.open(PART), PART)[0].contains("`.META`"));
    editor.scratch.write("other/postfix.meta", format!("\u{feff}{POSTFIX}"));
    let change = json!({ "uri": editor.uri("other/postfix.meta"), "type": 1 });
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    assert_eq!(shown(&mut editor, PART), [""; 0]);
    assert!(editor.places("references", PART, "|top").starts_with("other/postfix.meta:1:top "));
}

#[test]
fn includes_that_cannot_be_read_are_errors() {
    let mut editor = Editor::new(&[("b.meta", ".INCLUDE 'a.meta' ;")]);
    let grammar = |name: &str| format!(".META a .INCLUDE '{name}' ; a = .ID ; .END");
    for name in ["-", ".", "missing.meta"] {
        editor.set("untitled:1", &grammar(name));
        assert_one(shown(&mut editor, "untitled:1"), &[&format!("1:'{name}' cannot read")]);
    }
    assert_one(shown(editor.set("a.meta", &grammar("b.meta")), "b.meta"), &["cycle"]);
}

#[test]
fn positions_count_what_was_agreed() {
    for (offers, agreed, character) in [
        (json!(null), "utf-16", 10),
        (json!(["ebcdic", "utf-8", "utf-16"]), "utf-8", 13),
        (json!(["utf-32"]), "utf-32", 9),
    ] {
        let mut editor =
            Editor::able_to(json!({ "general": { "positionEncodings": offers } }), &[]);
        assert_eq!(editor.introduction["capabilities"]["positionEncoding"], agreed);
        let found = editor.set("a.meta", ".META a\r\n\ra = '😀é' b ; .END").diagnostics("a.meta");
        assert_eq!(found[0]["range"]["start"], json!({ "line": 2, "character": character }));
    }
}

#[test]
fn deep_nesting_is_served() {
    let text = format!(".META a a = {}b{} ; b = .ID ; .END", "(".repeat(2_000), ")".repeat(2_000));
    assert_eq!(
        Editor::new(&[("a.meta", &text)]).places("definition", "a.meta", "|b)"),
        "a.meta:1:b"
    );
}
