//! Whatever goes wrong while writing, the old file stays whole and nothing is left beside it.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::thread;
use std::time::Duration;

use crate::harness::{DEN, Folder};

const OLD: &[u8] = b"the old index";

fn folder_with_old_index() -> Folder {
    let folder = Folder::new();
    folder.write("out", OLD);
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.names(), ["data", "den.xml", "out"]);
    assert_eq!(folder.read("out"), OLD);
    assert_eq!(folder.read("den.xml"), DEN.as_bytes());
}

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name))
        .unwrap()
        .permissions()
        .mode()
        & 0o777
}

#[test]
fn a_write_that_finds_no_room() {
    let folder = folder_with_old_index();
    for command in ["build", "extract"] {
        let script = format!("ulimit -f 0; xbwt {command} den.xml -o out");
        folder.shell(&script).fails_with("out: ");
        assert_untouched(&folder);
    }
}

#[test]
fn a_signal_during_the_build() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
        let folder = folder_with_old_index();
        // A shell's background job inherits Ctrl-C as ignored, and `xbwt` keeps it so.
        if name == "INT" && folder.shell("kill -INT $$").status().is_some() {
            continue;
        }
        // The build waits for its standard input, which stays open.
        let mut child = folder
            .command(&["build", "-", "-o", "out"])
            .spawn()
            .unwrap();
        let stdin = child.stdin.take();
        while folder.names().len() == 3 {
            assert_eq!(child.try_wait().unwrap(), None);
            thread::sleep(Duration::from_millis(2));
        }
        folder.shell(&format!("kill -{name} {}", child.id())).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        drop(stdin);
        match name {
            "KILL" => assert_eq!(folder.read("out"), OLD),
            _ => assert_untouched(&folder),
        }
    }
}

#[test]
fn an_unwritable_output_is_reported_before_the_source_is_read() {
    let folder = folder_with_old_index();
    fs::set_permissions(folder.path("data"), Permissions::from_mode(0o555)).unwrap();
    // Permissions do not bind the superuser.
    let locked = fs::write(folder.path("data/probe"), "")
        .is_err()
        .then_some("data/out");
    for output in ["absent/out", "absent/", "out/below", "data"]
        .into_iter()
        .chain(locked)
    {
        let run = folder.xbwt_with_input(&["build", "-", "-o", output], "<malformed");
        run.fails_with(&format!("{output}: "));
    }
    fs::set_permissions(folder.path("data"), Permissions::from_mode(0o755)).unwrap();
    assert_untouched(&folder);
}

#[test]
fn the_input_is_refused_as_the_output() {
    let folder = folder_with_old_index();
    symlink("../den.xml", folder.path("data/soft")).unwrap();
    fs::hard_link(folder.path("den.xml"), folder.path("data/hard")).unwrap();
    for output in ["den.xml", "./data/../den.xml", "data/soft", "data/hard"] {
        for command in ["build", "extract"] {
            folder
                .xbwt(&[command, "den.xml", "-o", output])
                .fails_with("also an input");
        }
    }
    folder
        .shell("xbwt build - -o den.xml < den.xml")
        .fails_with("also an input");
    folder
        .xbwt(&["build", "den.xml", "--dtd", "out", "-o", "out"])
        .fails_with("also an input");
    assert_untouched(&folder);
}

#[test]
fn a_pipe_or_an_open_descriptor_is_written_to_and_not_replaced() {
    let folder = folder_with_old_index();
    let script = "mkfifo pipe; xbwt build den.xml -o pipe & xbwt extract pipe; wait";
    assert_eq!(folder.shell(script).ok(), DEN);
    assert!(
        fs::metadata(folder.path("pipe"))
            .unwrap()
            .file_type()
            .is_fifo()
    );

    folder
        .shell("xbwt extract den.xml -o /dev/fd/1 >> out")
        .ok();
    assert_eq!(folder.read("out"), [OLD, DEN.as_bytes()].concat());
}

#[test]
fn links_and_permissions_are_kept() {
    let folder = Folder::new();
    symlink("../target", folder.path("data/link")).unwrap();
    folder
        .shell("umask 027; xbwt build den.xml -o data/link")
        .ok();
    assert_eq!(mode(&folder, "target"), 0o640);

    fs::set_permissions(folder.path("target"), Permissions::from_mode(0o600)).unwrap();
    folder.xbwt(&["extract", "den.xml", "-o", "data/link"]).ok();
    assert!(folder.path("data/link").is_symlink());
    assert_eq!(
        (mode(&folder, "target"), folder.read("target")),
        (0o600, DEN.into())
    );
}
