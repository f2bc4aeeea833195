//! Definitions, references, renaming, hover and the outline.

use super::client::{Editor, list};
use super::{FILES, INFIX, PART, POSTFIX, SYNTAX};
use serde_json::{Value, json};

#[test]
fn definitions() {
    let mut editor = Editor::new(FILES);
    for (file, place, expected) in [
        (PART, "|:Add", "infix.meta:5:Add other/postfix.meta:4:Add"),
        (PART, "<sum|>", "é parts/syntax.meta:5:sum"),
        (PART, "li|st<sum", "é parts/syntax.meta:2:list"),
        (PART, "',' it|em", "é parts/syntax.meta:2:item"),
        (PART, "😀' .wo|rd", "é parts/syntax.meta:7:.word"),
        (PART, "Groups t|o", ""),
        ("infix.meta", ".META t|op", "é parts/syntax.meta:1:top"),
        ("infix.meta", "par|ts", "é parts/syntax.meta:1:"),
        ("infix.meta", ", W|ord[", "infix.meta:7:Word"),
        ("infix.meta", "*|b ;", "infix.meta:6:b"),
        ("infix.meta", "OUT[|N", "infix.meta:5:N"),
        ("infix.meta", "L|EN", ""),
    ] {
        assert_eq!(editor.places("definition", file, place), expected, "{place}");
    }
}

#[test]
fn references_reach_the_other_back_end() {
    let mut editor = Editor::new(FILES);
    assert_eq!(
        editor.places("references", "other/postfix.meta", "|Word"),
        "infix.meta:5:Word infix.meta:7:Word other/postfix.meta:5:Word é parts/syntax.meta:6:Word"
    );
    let highlights = editor.places("documentHighlight", "infix.meta", "Word[*|a");
    assert_eq!(highlights, "infix.meta:7:a infix.meta:7:a");
}

#[test]
fn a_rule_with_a_syntax_error_is_still_navigated() {
    let mut editor = Editor::new(FILES);
    editor.open(PART).replace(PART, ":Add[2] / atom ;", "( :Add[2] / atom");
    assert_eq!(editor.places("definition", PART, "'+' at|om"), "é parts/syntax.meta:6:atom");
    assert_eq!(editor.places("definition", PART, "<s|um"), "é parts/syntax.meta:5:sum");
    let refusal = editor.rename("infix.meta", "|Add", "Plus").unwrap_err();
    assert_eq!(refusal, "`Add` is in a rule with a syntax error, at line 5 of `syntax.meta`");
}

#[test]
fn renaming_changes_every_mention() {
    for (file, place, old, new) in [
        ("other/postfix.meta", "|Add", "Add", "Plus"),
        ("infix.meta", "t|op", "top", "Lines"),
        (PART, "|.word", ".word", ".name"),
        (PART, "it|em", "item", "atom"),
        ("infix.meta", "se|en", "seen", "Word"),
    ] {
        let mut editor = Editor::new(FILES);
        editor.rename(file, place, new).unwrap();
        for (name, text) in FILES {
            assert_eq!(editor.text(name), text.replace(old, new));
        }
    }
}

#[test]
fn renaming_keeps_to_one_name_space_and_one_pattern() {
    let mut editor = Editor::new(FILES);
    editor.rename("infix.meta", "Word[*|a", "b").unwrap();
    editor.rename("infix.meta", "< |N", "Add").unwrap();
    let expected = INFIX.replace("Word[*a] => *a", "Word[*b] => *b").replace("[N]", "[Add]");
    assert_eq!(editor.text("infix.meta"), expected.replace("N <- N", "Add <- Add"));
    assert_eq!([editor.text(PART), editor.text("other/postfix.meta")], [SYNTAX, POSTFIX]);
}

#[test]
fn renaming_that_would_change_the_meaning_is_refused() {
    let mut editor = Editor::new(FILES);
    for (file, place, new, reason) in [
        (PART, "|sum =", "atom", "there is a syntax rule `atom` already, at line 5"),
        (PART, "|sum =", "2x", "`2x` is not a name"),
        (PART, "|sum =", "", "`` is not a name"),
        (PART, "|.word", "WORD", "`.WORD` is a name that the language keeps"),
        (PART, ".N|UM", "number", "`.NUM` is a name that the language keeps"),
        (PART, ":A|dd", "Entry", "`Entry` is a name that the language keeps"),
        ("infix.meta", "< |N", "TYPE", "`TYPE` is a name that the language keeps"),
        ("infix.meta", "< |N", "seen", "there is a table `seen` already"),
        ("infix.meta", "Add[*|a", "b", "there is a branch `b` already"),
    ] {
        let refusal = editor.rename(file, place, new).unwrap_err();
        assert!(refusal.starts_with(reason), "{refusal}");
    }
    let range = editor.ask("prepareRename", PART, "|:Add");
    assert_eq!(editor.quote(PART, &range), "5:Add");
    assert!(editor.ask_with("prepareRename", PART, ".N|UM", "").is_err());
    assert_eq!(editor.ask("prepareRename", PART, "Groups t|o"), Value::Null);
}

#[test]
fn hover_shows_definitions_shapes_and_the_languages_words() {
    let mut editor = Editor::new(FILES);
    let mut hover = |file, place| editor.ask("hover", file, place)["contents"]["value"].clone();
    assert_eq!(
        hover(PART, "<su|m"),
        "syntax rule `sum`\n\n// Groups to the left.\nsum = sum '+' atom :Add[2] / atom"
    );
    assert_eq!(
        hover(PART, ":Wo|rd"),
        "node `Word`\n\nWord[.word]\n\n\
         // infix.meta\nWord[*a] => *a < OUT[N] >\n\n// postfix.meta\nWord[-] => *1"
    );
    assert_eq!(hover(PART, ".N|UM"), ".NUM\n\n`.NUM` reads decimal digits.");
    assert_eq!(hover("infix.meta", "L|EN"), "LEN[x]\n\n`LEN` is a leaf's length in characters.");
    assert_eq!(hover(PART, "'|+'"), Value::Null);
}

#[test]
fn a_grammars_text_cannot_leave_its_fence_in_markdown() {
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut editor = Editor::able_to(markdown, &[("a.meta", "/*\n```\n<b>\n*/\na = a ;")]);
    let expected = "syntax rule `a`\n\n````treemeta\n/*\n```\n<b>\n*/\na = a\n````";
    assert_eq!(editor.ask("hover", "a.meta", "= |a")["contents"]["value"], expected);
}

#[test]
fn the_outline_has_half_written_rules_too() {
    let nested = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut editor = Editor::able_to(json!({ "textDocument": nested }), &[]);
    editor.set("a.meta", ".TABLE t ;\na = (\n.b = 'b' ;\nC[-] => *1 ;");
    let outline = editor.ask("documentSymbol", "a.meta", "|");
    let quoted: Vec<_> =
        list(&outline).iter().map(|it| editor.quote("a.meta", &it["range"])).collect();
    assert_eq!(quoted, ["1:.TABLE t", "2:a = (", "3:.b = 'b' ;", "4:C[-] => *1"]);

    let flat = Editor::new(FILES).ask("documentSymbol", PART, "|");
    assert!(flat[4]["name"] == ".word" && flat[4]["location"].is_object(), "{flat}");
}
