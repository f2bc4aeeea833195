//! Grammars and inputs as people save them.

use crate::support::{COPY, Done, NAMES, Scratch};
use std::path::Path;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// `text` in each form that needs no option.
fn forms(text: &str) -> [Vec<u8>; 5] {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    [
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        windows.into(),
        text.trim_end().into(),
    ]
}

/// Every form of the grammar and of the input gives the status, output and messages of the clean.
#[track_caller]
fn assert_form_does_not_matter(grammar: &str, input: &str, status: i32) {
    let scratch = Scratch::new();
    let run = |grammar: &[u8], input: &[u8]| {
        scratch.write("g.meta", grammar).write("in", input).treemeta("run g.meta in")
    };
    let clean = run(grammar.as_bytes(), input.as_bytes());
    clean.says(status, &[]);
    for (grammar, input) in forms(grammar).iter().zip(forms(input)) {
        assert_eq!(run(grammar, &input), clean);
    }
}

#[test]
fn every_form_gives_the_result_of_the_clean_file() {
    assert_form_does_not_matter(NAMES, "a\n!b\n", 0);
    assert_form_does_not_matter(NAMES, "a é\n", 1);
    assert_form_does_not_matter(NAMES, "a\n\tb 😀 c\n", 1);
    assert_form_does_not_matter(".META a // é\na = b ;\n.END\n", "", 2);
}

#[test]
fn the_examples_read_every_form() {
    let scratch = Scratch::new();
    for (grammar, input) in [
        ("json/minify.meta", "{\n  \"café\": [1, 2.5, \"😀\"]\n}\n"),
        ("tiny/ast.meta", "// café\nbegin\n  print 2 + 3\nend\n"),
    ] {
        let grammar = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(grammar);
        let run = |input: &[u8]| {
            Done::of(scratch.write("in", input).command("run").arg(&grammar).arg("in"))
        };
        let clean = run(input.as_bytes());
        for form in forms(input) {
            run(&form).gives(&clean.stdout);
        }
    }
}

#[test]
fn classic_strings_line_ends_and_comments_cope_with_every_form() {
    let grammar = "\
.META lines .DELIM(18,29,31)
£ a comment
  of two lines £
lines = line $( @63 [ line ] ) ;
line = .SR :Line[1] * ;
Line[-] => '<' *1 '>' @63 ;
.END
";
    assert_form_does_not_matter(grammar, "\"a\"\n-c\nd/ \"b\"\n", 0);
    assert_form_does_not_matter(grammar, "\"a\n\"b\"\n", 1);
}

#[test]
fn a_grammar_that_reads_carriage_returns_sees_them() {
    let scratch = Scratch::new();
    scratch.write("g.meta", COPY).write("in", "\u{feff}a\r\nb\r");
    scratch.treemeta("run g.meta in").gives("a\r\nb\r");
}

#[test]
fn other_encodings_are_refused_with_their_place_until_they_are_named() {
    let scratch = Scratch::new();
    scratch.write("g.meta", COPY);
    let run = |input: &[u8], options: &str| {
        scratch.write("in", input).treemeta(&format!("run g.meta in {options}"))
    };
    run(b"a\ncaf\xe9 noir", "").says(2, &["in:2:4", "0xE9", "`--encoding latin1`"]);
    for name in ["latin1", "Latin-1", "iso_8859_1", "cp1252"] {
        run(b"caf\xe9", &format!("--encoding {name}")).gives("café");
    }
    run(&b"\x93\xfa".repeat(1000), "--encoding shift_jis").gives(&"日".repeat(1000));
    run("\u{feff}é".as_bytes(), "--encoding latin1").gives("é");
    run(b"a", "--encoding klingon").says(2, &["no such encoding"]);
}

#[test]
fn damaged_text_is_never_replaced() {
    let scratch = Scratch::new();
    scratch.write("g.meta", COPY);
    for (input, options, parts) in [
        (&b"ab\xe6\x97"[..], "--encoding utf8", ["in:1:3", "the bytes 0xE6 0x97"]),
        (b"\xef\xbb\xbfa\xff", "", ["in:1:2", "damaged"]),
        (b"\xff\xfea\0\0\xd8b\0", "", ["in:1:2", "UTF-16: found the bytes 0x00 0xD8"]),
        (b"\xfe\xff\0a\0", "", ["in:1:2", "UTF-16: found the byte 0x00"]),
        (b"\xff\xfe\0\0a\0\0\0", "", ["`in`", "UTF-32"]),
        (b"\x93\xfa\n\x93", "--encoding shift_jis", ["in:2:1", "Shift_JIS: found the byte 0x93"]),
    ] {
        scratch.write("in", input).treemeta(&format!("run g.meta in {options}")).says(2, &parts);
    }
}

#[test]
fn utf16_without_its_mark_gets_a_hint() {
    let scratch = Scratch::with_names();
    scratch.write("in", utf16("a b", u16::to_le_bytes));
    scratch.treemeta("run names.meta in").says(1, &["`--encoding utf-16le`"]);
    scratch.treemeta("run names.meta in --encoding utf16le").gives("1 a\n2 b\n");
    scratch.write("names.meta", utf16(NAMES, u16::to_be_bytes));
    scratch.treemeta("check names.meta").says(2, &["`--grammar-encoding utf-16be`"]);
}

#[test]
fn an_old_grammar_in_latin1_needs_its_option_which_serves_its_includes_too() {
    let scratch = Scratch::new();
    scratch.write("g.meta", b".META a\n\xa3 1974 \xa3\n.INCLUDE \"part.meta\" ;\n.END\n");
    scratch.write("part.meta", b"a = .NUM :P[1] * ;\nP[-] => '\xa3' *1 ;\n").write("in", "5");
    scratch.treemeta("run g.meta in").says(2, &["g.meta:2:1", "`--grammar-encoding latin1`"]);
    scratch.treemeta("run g.meta in --grammar-encoding latin1").gives("£5");
}

#[test]
fn characters_from_a_word_processor_are_named() {
    let scratch = Scratch::new();
    for (rule, name) in [("a = ‘x’ ;", "curly quote"), ("a = \u{a0}'x' ;", "no-break space")] {
        scratch.write("g.meta", format!(".META a\n{rule}\n.END\n"));
        scratch.treemeta("check g.meta").says(2, &["g.meta:2:5", name]);
    }
}
