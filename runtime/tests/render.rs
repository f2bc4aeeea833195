//! Carets stand under the right characters, and no text can steer the terminal.
#![cfg(feature = "render")]

use treemeta_runtime::Diagnostic;
use treemeta_runtime::engine::Source;

/// An error with a label at the first of each of `marks` in `text`.
fn error_at(text: &str, marks: &[&str]) -> Diagnostic {
    let source = Source::new("in", text);
    marks.iter().fold(Diagnostic::error("bad"), |error, mark| {
        let start = text.find(mark).expect("the mark is in the text");
        error.with_label(source.label(start..start + mark.len(), ""))
    })
}

#[track_caller]
fn assert_shows(text: &str, marks: &[&str], place: &str, rows: &[&str]) {
    let expected = format!("error: bad\n  --> in:{place}\n  |\n{}\n", rows.join("\n"));
    assert_eq!(error_at(text, marks).render(), expected);
}

#[test]
fn carets_follow_the_width_of_what_stands_before() {
    assert_shows("a\tb ?", &["?"], "1:5", &["1 | a   b ?", "  |       ^"]);
    assert_shows("é e\u{301} ?", &["?"], "1:6", &["1 | é e\u{301} ?", "  |     ^"]);
    assert_shows("日本 語", &["語"], "1:4", &["1 | 日本 語", "  |      ^^"]);
    assert_shows("\u{feff}a ?", &["?"], "1:3", &["1 | a ?", "  |   ^"]);
    assert_shows("a\r\nb ?\r\nc", &["?"], "2:3", &["2 | b ?", "  |   ^"]);
}

#[test]
fn the_end_of_a_line_and_an_unseen_character_get_a_caret() {
    assert_shows("ab\r\nc", &["\r\nc"], "1:3", &["1 | ab", "  |   ^"]);
    assert_shows("a\u{200b}b", &["\u{200b}"], "1:2", &[r"1 | a\u{200b}b", "  |  ^^^^^^^^"]);
}

#[test]
fn labels_of_one_file_share_a_snippet_under_the_first_label() {
    assert_shows("( a ?", &["?", "("], "1:5", &["1 | ( a ?", "  | -   ^"]);
    assert_shows("(\n?", &["?", "("], "2:1", &["1 | (", "  | -", "2 | ?", "  | ^"]);
    assert_shows("(\n\n?", &["?", "("], "3:1", &["1 | (", "  | -", "  .", "3 | ?", "  | ^"]);
    let wide = format!("({}?", " ".repeat(100));
    let marks = format!("  | -{}^", " ".repeat(100));
    assert_shows(&wide, &["?", "("], "1:102", &[&format!("1 | {wide}"), &marks]);
}

#[test]
fn a_long_line_is_a_window_with_its_true_column() {
    let text = format!("{}?{}", "a".repeat(5000), "b".repeat(5000));
    let line = format!("1 | …{}?{}…", "a".repeat(60), "b".repeat(79));
    assert_shows(&text, &["?"], "1:5001", &[&line, &format!("  | {}^", " ".repeat(61))]);
}

#[test]
fn each_file_has_its_snippet() {
    let rule = Source::new("g.meta", "\nA = 'x' ;").label(1..2, "in this rule");
    let expected = "\
error: bad
  --> in:1:1
  |
1 | ?
  | ^
  |
  --> g.meta:2:1
  |
2 | A = 'x' ;
  | - in this rule
  |
  = a note
";
    assert_eq!(error_at("?", &["?"]).with_label(rule).with_note("a note").render(), expected);
}

#[test]
fn control_characters_are_escaped_everywhere() {
    let hostile = "\x1b[2J\u{9b}\r\u{202e}\0";
    let label = Source::new(hostile, hostile).label(1..2, hostile);
    let shown = Diagnostic::error(hostile).with_label(label).with_note(hostile).render();
    assert_eq!(shown.matches(r"\u{1b}[2J\u{9b}\r\u{202e}\u{0}").count(), 5, "{shown}");
    assert!(shown.contains("\n  |       ^ "), "{shown}");
}

#[test]
fn an_error_without_a_place_is_one_line() {
    assert_eq!(Diagnostic::error("bad").render(), "error: bad\n");
}
