//! `treemeta::Build`. What it tells cargo is read from a copy of this program, run as a script.

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};
use tempfile::TempDir;
use treemeta::{Build, FailureKind};

const WHOLE: &str = ".META a\n.INCLUDE \"part.meta\" ;\n.END\n";
const PART: &str = "a = .ID * ;\n";
const WARNED: &str = ".META a\na = .ID * ;\nb = .NUM ;\n.END\n";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn list(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
#[ignore = "the build script that `run_script` starts"]
fn script() {
    if env::var_os("IS_BUILD_SCRIPT").is_some() {
        treemeta::build("g.meta");
    }
}

fn run_script(folder: &TempDir) -> (Option<i32>, String, String) {
    let mut script = Command::new(env::current_exe().unwrap());
    script.args(["--exact", "build_script::script", "--ignored", "--nocapture", "--quiet"]);
    script.current_dir(folder).env("IS_BUILD_SCRIPT", "1").env("OUT_DIR", "out");
    let Output { status, stdout, stderr } = script.output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn an_error_is_our_diagnostic_and_every_file_is_still_watched() {
    let folder = folder_with(&[("g.meta", WHOLE), ("part.meta", "\ta = 'e\u{301}日' bee ;\n")]);
    let (status, stdout, stderr) = run_script(&folder);
    assert_eq!(status, Some(1));
    assert!(stderr.starts_with("part.meta:1:12: error: "), "{stderr}");
    let rows = ["    1 |     a = 'e\u{301}日' bee ;", "      |               ^^^"];
    assert!(stderr.contains(&rows.join("\n")), "{stderr}");
    for file in ["g.meta", "part.meta"] {
        assert!(stdout.contains(&format!("\ncargo::rerun-if-changed={file}\n")), "{stdout}");
    }
    assert_eq!(list(folder.path()), ["g.meta", "part.meta"]);
}

#[test]
fn warnings_become_cargos_unless_they_are_denied() {
    let folder = folder_with(&[("g.meta", WARNED)]);
    let (status, stdout, _) = run_script(&folder);
    assert_eq!(status, Some(0));
    assert!(stdout.contains("\ncargo::warning=g.meta:3:1: "), "{stdout}");
    assert_eq!(list(&folder.path().join("out")), ["g.rs"]);

    let denying = Build::new().folder(&folder).out_dir(&folder).deny_warnings(true);
    assert_eq!(denying.try_run().unwrap_err().kind(), FailureKind::Grammar);
}

#[test]
fn a_folder_gives_a_module_for_each_grammar_that_is_not_a_part() {
    let files = [("a-b.meta", WHOLE), ("2d.meta", WHOLE), ("part.meta", PART), ("notes", "")];
    let folder = folder_with(&files);
    let out = folder.path().join("out");
    let build = Build::new().folder(&folder).out_dir(&out);
    let refusal = build.clone().try_run().unwrap_err().to_string();
    assert!(refusal.ends_with("cannot be `2d`: that is not an identifier"), "{refusal}");
    build.grammar_as(folder.path().join("2d.meta"), "flat").try_run().unwrap();
    assert_eq!(list(&out), ["a_b.rs", "flat.rs"]);
}

#[test]
fn two_modules_cannot_share_a_name_and_nothing_to_build_is_a_mistake() {
    let folder = folder_with(&[("a-b.meta", WARNED), ("a_b.meta", WARNED)]);
    let build = Build::new().out_dir(&folder);
    let refusal = |build: Build| build.try_run().unwrap_err().to_string();
    assert!(refusal(build.clone().folder(&folder)).ends_with("a-b.meta` has that name too"));
    assert!(refusal(build.clone().folder(folder_with(&[]))).contains("cannot read"));
    assert!(refusal(build).contains("no grammar to build"));
}
