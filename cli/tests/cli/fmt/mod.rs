//! `treemeta fmt`: the style, as pairs of files in `layouts`, and how it treats files.

mod generated;
mod meaning;

use crate::support::{Done, Scratch};
use std::fs::{self, File};
use std::path::Path;

const UNTIDY: &str = ".META a a=.ID:Name[1]*;Name[-]=>'£ '*1%;.END";
const TIDY: &str = ".META a\na = .ID :Name[1] * ;\nName[-] => '£ ' *1 % ;\n.END\n";

/// Each `NAME.in` becomes `NAME.expected`, which stays as it is.
#[test]
fn layouts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/fmt/layouts");
    let files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let expected = fs::read_to_string(file.with_extension("expected")).unwrap();
        Done::of(Scratch::new().command("fmt -").stdin(File::open(file).unwrap())).gives(&expected);
    }
}

#[test]
fn a_folder_is_searched_for_grammars() {
    let scratch = Scratch::new();
    let (found, passed) = (
        ["a.meta", "deep/er/b.meta"],
        ["a.txt", ".hidden/c.meta", "target/d.meta", "refused.meta", "refused.meta.error"],
    );
    found.iter().chain(&passed).for_each(|name| _ = scratch.write(name, UNTIDY));
    scratch.treemeta("fmt").gives("");
    found.iter().for_each(|name| assert_eq!(scratch.read(name), TIDY));
    passed.iter().for_each(|name| assert_eq!(scratch.read(name), UNTIDY));
}

#[test]
fn check_points_at_the_first_change_and_writes_nothing() {
    let scratch = Scratch::new();
    let untidy = TIDY.replace("=> ", "=>  ");
    scratch.write("tidy.meta", TIDY).write("untidy.meta", &untidy);
    scratch.treemeta("fmt --check tidy.meta").gives("");
    let done = scratch.treemeta("fmt --check tidy.meta untidy.meta");
    done.says(1, &["untidy.meta:3:12", "is not formatted"]);
    assert_eq!(scratch.read("untidy.meta"), untidy);
}

#[test]
fn a_file_with_errors_is_left_alone_and_stops_no_other() {
    let scratch = Scratch::new();
    for (bad, place) in [
        ("a=(.ID;", "bad.meta:1:7"),
        ("a=.ID\nb=.NUM;", "bad.meta:1:6"),
        ("a=\"\\q\";", "bad.meta:1:4"),
        ("a=.ID; /* open", "bad.meta:1:"),
    ] {
        scratch.write("bad.meta", bad).write("good.meta", UNTIDY);
        scratch.treemeta("fmt bad.meta missing.meta good.meta").says(2, &[place, "missing.meta"]);
        assert_eq!((&*scratch.read("bad.meta"), &*scratch.read("good.meta")), (bad, TIDY));
    }
}

#[test]
fn a_part_of_a_grammar_needs_nothing_else() {
    let scratch = Scratch::new();
    scratch.write("part.meta", ".INCLUDE'missing.meta';a=elsewhere;").write("empty.meta", "\n\n");
    scratch.treemeta("fmt .").gives("");
    assert_eq!(scratch.read("part.meta"), ".INCLUDE 'missing.meta' ;\na = elsewhere ;\n");
    assert_eq!(scratch.read("empty.meta"), "");
}

#[test]
fn encodings_and_line_ends_are_kept() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(&str, Save); 6] = [
        ("", |text| format!("\u{feff}{text}").into()),
        ("", |text| text.replace('\n', "\r\n").into()),
        ("", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("", |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_be_bytes)),
        ("--grammar-encoding utf-16le", |text| utf16(text, u16::to_le_bytes)),
        ("--grammar-encoding latin1", |text| text.chars().map(|it| it as u8).collect()),
    ];
    let (scratch, heading) = (Scratch::new(), "// One\n/* Two\n   three */\n");
    for (flag, save) in ways {
        scratch.write("a.meta", save(&format!("{heading}{UNTIDY}")));
        scratch.treemeta(&format!("fmt {flag} a.meta")).gives("");
        assert_eq!(fs::read(scratch.path("a.meta")).unwrap(), save(&format!("{heading}{TIDY}")));
    }
}

#[test]
fn deep_nesting_neither_crashes_nor_swells() {
    let scratch = Scratch::new();
    let nest = |open: &str, close: &str| open.repeat(10_000) + "'x'" + &close.repeat(10_000);
    let text = format!(
        "a={};\nb={};\nC[{}]=>{};\n",
        nest("('a'", "/'b')"),
        nest("(\n", ")"),
        nest("N[", "]"),
        nest("F[", "]")
    );
    scratch.write("deep.meta", &text).treemeta("fmt deep.meta").gives("");
    let formatted = scratch.read("deep.meta");
    assert!(formatted.split_whitespace().collect::<String>() == text.replace('\n', ""));
    assert!(formatted.len() < 10 * text.len());
}
