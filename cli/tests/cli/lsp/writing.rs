//! Completion and formatting, and every answer at every stage of typing a grammar.

use super::client::{Editor, list};
use super::{FILES, INFIX, PART};
use serde_json::Value;

#[test]
fn completion_offers_what_fits() {
    let mut editor = Editor::new(FILES);
    for (typed, offered, withheld) in [
        ("x = at|", "atom list .word .ID .TIGHT", "Add .JSON N item"),
        ("x = ( atom .|", ".word .EOF", "atom"),
        ("x = atom :|", "Add Word", "atom .ID .word"),
        ("x<p> = list<|", "p atom", "item N"),
        ("x = atom < |", "N TYPE LOOK", "atom seen"),
        ("x = < N > 1 > |", "atom", "N"),
        ("x = .WITH( N <- 1 ; |", "atom", "N"),
        ("x = .CHECK( |", "Add .ERROR", "atom"),
        ("X[|", "Add .word .NUM Entry", "atom .JSON"),
        ("X[*one, Add[*two, -]] => *|", "one two", "a Add .JSON"),
        ("X[*one] => *o| ;", "one", "a o"),
        ("X[-] => 'x' % |", "Add .INDENT .GET", "atom .ID"),
        ("X[-] => 'x' [|", ".NUM", ".INDENT"),
        ("X[-] => < HAS[|", "seen", "N Add"),
        ("X[-] => .GET[seen, |", "Add .ALL", "seen"),
        ("X[-] => Add[<|", "N LEN", "Add"),
        ("x = y :Z[0] ;\n|", "y Z .TABLE .SKIP", "atom Add .ID"),
        (".ALLOW |", "unused_rule", "atom .SKIP"),
        ("x = 'a|b' ;", "", "atom"),
        ("x = 'open |", "", "atom"),
        ("x = // at|", "", "atom"),
        ("x = atom *|", "", "atom"),
    ] {
        editor.set("infix.meta", &INFIX.replace(".END", &(typed.replace('|', "") + "\n.END")));
        let answer = editor.ask("completion", "infix.meta", &format!("> ;\n{typed}"));
        let labels: Vec<_> = list(&answer).iter().map(|it| it["label"].as_str().unwrap()).collect();
        let has = |name| labels.contains(&name);
        let is_right = offered.split_whitespace().all(has) && !withheld.split(' ').any(has);
        assert!(is_right, "{typed} gives {labels:?}");
    }
}

#[test]
fn a_completion_replaces_the_dot_too() {
    let mut editor = Editor::new(FILES);
    let answer = editor.ask("completion", PART, "/ .N|UM");
    assert_eq!(editor.quote(PART, &answer[0]["textEdit"]["range"]), "6:.N");
}

#[test]
fn formatting_edits_only_the_lines_that_change() {
    let mut editor = Editor::new(&[]);
    editor.set("a.meta", "a='😀';\r\n\r\nb = a ;\r\n\r\n\r\nc=b;");
    let edits = editor.ask("formatting", "a.meta", "|");
    assert_eq!(editor.edited("a.meta", &edits), "a = '😀' ;\r\n\r\nb = a ;\r\n\r\nc = b ;\r\n");
    assert_eq!(list(&edits).len(), 2);
    assert_eq!(editor.set("a.meta", "a=(;").ask("formatting", "a.meta", "|"), Value::Null);
}

#[test]
fn every_stage_of_typing_is_served() {
    let mut editor = Editor::new(FILES);
    let text = INFIX.replace(".TABLE", "£é£ % 😀 % t<x> = .[\\]é] \"\\é\"i /* é */ ;\n.TABLE");
    for (end, _) in text.char_indices() {
        editor.set("infix.meta", &text[..end]);
        for method in ["completion", "hover", "definition", "documentSymbol", "formatting"] {
            editor.ask(method, "infix.meta", &format!("{}|", &text[..end]));
        }
    }
    assert_eq!(editor.set("infix.meta", INFIX).diagnostics("infix.meta"), [Value::Null; 0]);
}
