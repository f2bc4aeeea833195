//! What `.JSON`, `.RUST`, `.C` and `.XML` write, a real reader of that language reads back.

use crate::back_ends::driven;
use crate::corpus::driven_literals;
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use treemeta::Options;

fn texts() -> Vec<String> {
    let nasty = [
        "",
        "plain",
        r#"" ' \ \\ \" \n \u{41} \x41 %s {} {{"#,
        "??= ??/ ??' ??( ??) ??! ??< ??> ??- ???/ ?\\? ends in ??/",
        "\x001 \x017 \x1bF \x7f0 \u{80}a \u{ff}f é9",
        "a\r\nb\rc\n\td \\\n",
        "<a b=\"c\">&amp; &#0; ]]> <!-- --> <?x?>",
        "\u{202e}reversed\u{2066} \u{2028}\u{2029}\u{85} \u{feff}\u{200b} e\u{301} 😀\u{10ffff}",
    ];
    let each_character = ('\0'..='\u{17f}').map(|character| format!("{character}7"));
    nasty.map(str::to_owned).into_iter().chain(each_character).collect()
}

fn literals(language: char) -> Vec<String> {
    let back_ends = driven!(driven_literals);
    texts().iter().map(|text| back_ends.output(&format!("{language}{text}"))).collect()
}

/// Compiles and runs a program, which must write all the texts.
fn assert_writes_texts(compiler: &mut Command, file: &str, source: &str) {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
    let program = file.with_extension(env::consts::EXE_EXTENSION);
    fs::write(&file, source).unwrap();
    let compiled = compiler.arg(&file).arg("-o").arg(&program).output().unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    let output = Command::new(program).output().unwrap().stdout;
    assert_eq!(String::from_utf8_lossy(&output), texts().concat());
}

#[test]
fn serde_json_reads_json() {
    for (literal, text) in literals('j').iter().zip(texts()) {
        assert_eq!(serde_json::from_str::<String>(literal).unwrap(), text);
    }
}

#[test]
fn rustc_reads_rust() {
    let source =
        format!("fn main() {{ print!(\"{{}}\", [{}].concat()); }}", literals('r').join(",\n"));
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    assert_writes_texts(rustc.arg("-Dwarnings"), "rust_literals.rs", &source);
}

#[test]
#[cfg(unix)]
fn cc_reads_c() {
    let write = |literal| format!("fwrite({literal}, 1, sizeof {literal} - 1, stdout);\n");
    let body: String = literals('c').iter().map(write).collect();
    let source = format!("#include <stdio.h>\nint main(void) {{\n{body}}}\n");
    // A strict standard turns trigraphs on.
    let flags = ["-std=c99", "-pedantic", "-Wall", "-Werror"];
    assert_writes_texts(Command::new("cc").args(flags), "c_literals.c", &source);
}

#[test]
fn roxmltree_reads_xml_or_no_xml_can_hold_it() {
    let back_ends = driven!(driven_literals);
    for text in texts() {
        let outcome = back_ends.translate_with(&format!("x{text}"), &Options::new());
        let references: String = text.chars().map(|it| format!("&#{};", u32::from(it))).collect();
        let is_possible = roxmltree::Document::parse(&format!("<a>{references}</a>")).is_ok();
        assert_eq!(outcome.is_success, is_possible, "{text:?}");
        if is_possible {
            let document = format!("<a>{}</a>", outcome.output);
            let document = roxmltree::Document::parse(&document).unwrap();
            assert_eq!(document.root_element().text().unwrap_or_default(), text);
        }
    }
}
