//! `treemeta build`. Its cache is kept in the target folder, so only the first run is slow.

use crate::support::{COPY, Done, Scratch};
use std::process::Stdio;

#[test]
fn two_builds_share_the_cache_and_their_programs_behave_as_run_does() {
    let scratch = Scratch::with_names();
    scratch.write("copy.meta", COPY);
    let start = |name| {
        let mut command = scratch.command(&format!("build {name}.meta -o {name} --quiet"));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for build in ["names", "copy"].map(start) {
        Done::from(build.wait_with_output().unwrap()).gives("");
    }
    let built = |name, arguments| Done::of(&mut scratch.program(scratch.path(name), arguments));
    built("names", "in").gives("1 a\n2 b\n");
    built("copy", "in").gives("a b");

    scratch.write("loud", "a !b").write("bad", "a\n\t?").write("latin", b"a \xe9");
    for arguments in [
        "",
        "in -DN=7 -D N=8",
        "in -D M=1",
        "in --max-depth=1",
        "loud",
        "bad",
        "bad --message-format json",
        "--message-format=short -- bad",
        "latin",
        "latin --encoding latin1",
        "missing",
        "in -o missing/out",
    ] {
        let interpreted = scratch.treemeta(&format!("run names.meta {arguments}"));
        assert_eq!(built("names", arguments), interpreted, "{arguments}");
    }
    built("names", "in -o out").gives("");
    assert_eq!(scratch.read("out"), "1 a\n2 b\n");
    for arguments in ["in in", "--unheard-of", "-o", "-D N", "--encoding x", "--max-depth 0"] {
        built("names", arguments).says(2, &["--help"]);
    }
    assert!(built("names", "--help").stdout.contains("built from names.meta"));

    // The cache now holds all that a build needs.
    let mut offline = scratch.command("build names.meta -o copy");
    Done::of(offline.env("CARGO_NET_OFFLINE", "true")).says(0, &["Finished"]);
    built("copy", "in").gives("1 a\n2 b\n");
}

#[test]
fn without_cargo_it_points_to_run() {
    let scratch = Scratch::with_names();
    let mut build = scratch.command("build names.meta -o names");
    build.env("PATH", scratch.path("nothing")).env("TREEMETA_CACHE_DIR", scratch.path("cache"));
    Done::of(&mut build).says(2, &["needs cargo", "`treemeta run`"]);
    assert_eq!(scratch.list(), ["cache", "in", "names.meta"]);
}

#[test]
fn a_cache_that_cannot_be_used_is_named() {
    let scratch = Scratch::with_names();
    let mut build = scratch.command("build names.meta -o names");
    build.env("TREEMETA_CACHE_DIR", scratch.path("in"));
    Done::of(&mut build).says(2, &["cannot use the cache", "TREEMETA_CACHE_DIR"]);
}
