//! Pipes, disks, links and permissions.

use crate::support::{Done, Scratch};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

fn mode(scratch: &Scratch, name: &str) -> u32 {
    fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777
}

/// Runs a line of shell, in which `$0` is `treemeta`.
fn shell(scratch: &Scratch, line: &str) -> Done {
    Done::of(scratch.program("sh", "-c").args([line, env!("CARGO_BIN_EXE_treemeta")]))
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = Scratch::with_names();
    for arguments in ["run names.meta in", "gen names.meta", "completions bash"] {
        let (_, closed) = std::io::pipe().unwrap();
        Done::of(scratch.command(arguments).stdout(closed)).gives("");
    }
    let (_, closed) = std::io::pipe().unwrap();
    Done::of(scratch.command("run names.meta missing").stderr(closed)).says(2, &[]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_one_line() {
    let scratch = Scratch::with_names();
    let full = File::create("/dev/full").unwrap();
    let done = Done::of(scratch.command("run names.meta in").stdout(full));
    done.refuses_in_one_line("cannot write to standard output: No space left");
    let done = scratch.treemeta("run names.meta in -o /dev/full");
    done.refuses_in_one_line("cannot write `/dev/full`: No space left");
}

#[test]
fn a_file_that_cannot_be_used_is_named_in_one_line() {
    let scratch = Scratch::with_names();
    fs::create_dir(scratch.path("folder")).unwrap();
    for (arguments, message) in [
        ("run missing.meta in", "cannot read `missing.meta`"),
        ("run names.meta missing", "cannot read `missing`"),
        ("check folder", "cannot read `folder`: it is a folder"),
        ("run names.meta folder", "cannot read `folder`: it is a folder"),
        ("run names.meta in -o folder", "cannot write `folder`: it is a folder"),
        ("run names.meta in -o missing/out", "cannot write `missing/out`"),
        ("run names.meta in -o missing/", "cannot write `missing/`"),
        ("build names.meta -o missing/out", "cannot write `missing/out`"),
    ] {
        scratch.treemeta(arguments).refuses_in_one_line(message);
    }
    assert_eq!(scratch.list(), ["folder", "in", "names.meta"]);
}

#[test]
fn too_large_an_input_is_refused_unread() {
    let scratch = Scratch::with_names();
    File::create(scratch.path("huge")).unwrap().set_len(1 << 40).unwrap();
    let message = "it is too large: the limit is 2147483647 bytes";
    scratch.treemeta("run names.meta huge").refuses_in_one_line(message);
    shell(&scratch, "$0 run names.meta < huge").refuses_in_one_line(message);
}

#[test]
fn a_failure_leaves_the_old_output_and_nothing_else() {
    let scratch = Scratch::with_names();
    let long = "name ".repeat(50_000);
    scratch.write("out", "old").write("bad", format!("{long}?")).write("in", long);
    scratch.treemeta("run names.meta bad -o out").says(1, &[]);
    scratch.treemeta("run names.meta bad -o new").says(1, &[]);
    // A limit on the size of files fails the write or, if its signal is heeded, kills the program.
    let limited = "ulimit -c 0; ulimit -f 8; exec $0 run names.meta in -o out";
    shell(&scratch, &format!("trap '' XFSZ; {limited}")).refuses_in_one_line("cannot write `out`");
    assert_ne!(shell(&scratch, limited).status, Some(0));
    assert_eq!(scratch.read("out"), "old");
    assert_eq!(scratch.list(), ["bad", "in", "names.meta", "out"]);
}

#[test]
fn an_old_output_keeps_its_permissions_and_a_new_one_heeds_the_umask() {
    let scratch = Scratch::with_names();
    fs::set_permissions(scratch.path("in"), Permissions::from_mode(0o764)).unwrap();
    shell(&scratch, "umask 027; $0 run names.meta in -o new && $0 run names.meta in -o in")
        .gives("");
    assert_eq!((mode(&scratch, "in"), mode(&scratch, "new")), (0o764, 0o640));
    assert_eq!(scratch.read("in"), "1 a\n2 b\n");
}

#[test]
fn the_output_goes_through_links_even_to_a_file_that_is_not_there_yet() {
    let scratch = Scratch::with_names();
    scratch.write("far/old", "old");
    symlink("far/next", scratch.path("first")).unwrap();
    symlink("old", scratch.path("far/next")).unwrap();
    symlink("far/new", scratch.path("dangling")).unwrap();
    for (link, target) in [("first", "far/old"), ("dangling", "far/new")] {
        scratch.treemeta(&format!("run names.meta in -o {link}")).gives("");
        assert!(scratch.path(link).is_symlink());
        assert_eq!(scratch.read(target), "1 a\n2 b\n");
    }
    symlink("circle", scratch.path("circle")).unwrap();
    scratch.treemeta("run names.meta in -o circle").refuses_in_one_line("cannot write `circle`");
}

#[test]
fn devices_and_descriptors_are_written_and_not_replaced() {
    let scratch = Scratch::with_names();
    scratch.treemeta("run names.meta in -o /dev/null").gives("");
    assert!(fs::metadata("/dev/null").unwrap().file_type().is_char_device());
    scratch.write("log", "before\n");
    shell(&scratch, "{ $0 run names.meta in -o /dev/stdout; echo after; } >> log").gives("");
    assert_eq!(scratch.read("log"), "before\n1 a\n2 b\nafter\n");
}
