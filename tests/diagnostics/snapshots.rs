//! Each grammar gives the warnings in its `.meta.warnings` file, and none if it has no such file.

use crate::{grammars, workspace};
use std::fs;
use std::path::Path;
use treemeta::{Diagnostic, Grammar, Loader};

fn rendered_warnings(path: &Path) -> String {
    let warnings = Grammar::load(path).unwrap().warnings();
    let rendered: Vec<_> = warnings.iter().map(Diagnostic::render).collect();
    rendered.join("\n").replace(&*path.with_file_name("").to_string_lossy(), "")
}

#[test]
fn our_own_grammars_and_the_examples_are_silent() {
    let paths = ["meta", "examples"].map(|folder| grammars(&workspace().join(folder))).concat();
    assert!(paths.len() >= 10, "found only {paths:?}");
    for path in paths {
        assert_eq!(rendered_warnings(&path), "", "{}", path.display());
    }
}

#[test]
fn warnings_are_as_recorded() {
    for path in grammars(&workspace().join("tests/diagnostics")) {
        if !path.with_extension("meta.error").exists() {
            let expected = fs::read_to_string(path.with_extension("meta.warnings"));
            let found = rendered_warnings(&path);
            assert!(found == expected.unwrap_or_default(), "{} gave:\n{found}", path.display());
        }
    }
}

#[test]
fn every_warning_has_a_snapshot_a_near_miss_and_a_section_of_the_manual() {
    let manual = fs::read_to_string(workspace().join("docs/warnings.md")).unwrap();
    let folder = workspace().join("tests/diagnostics/warnings");
    for name in treemeta::lint::NAMES {
        let snapshot = fs::read_to_string(folder.join(format!("{name}.meta.warnings"))).unwrap();
        assert!(snapshot.contains(&format!("warning[{name}]")), "{name}");
        assert_eq!(rendered_warnings(&folder.join(format!("{name}_near_miss.meta"))), "");
        assert!(manual.contains(&format!("### `{name}`")), "{name}");
    }
}

#[test]
fn shapes_are_written_like_patterns() {
    let text = r#"
        .META top
        top  = call :Top[1] * ;
        call = .ID $( .NUM / ."nil" ) :Call[*] / "new" :Call[0] ;
        Top[*call] => Show[*call, "x"] ;
        Show[...]  => .EMPTY ;
        .END"#;
    let read = |_: &Path| Ok(text.to_owned());
    let shapes = Loader::new().read_with(&read).analyse(Path::new("shapes.meta"), |analysis| {
        ["Call", "Show", "Nothing"].map(|name| treemeta::lint::shapes(&analysis, name).join("; "))
    });
    let expected =
        [r#"Call[.ID, ( .NUM / "nil" ) ...]; Call[]"#, r#"Show[Call[...] / Call[], "x"]"#, ""];
    assert_eq!(shapes.unwrap(), expected);
}
