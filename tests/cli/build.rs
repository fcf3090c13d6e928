//! `build` and `extract`, and what every command shares.

use std::io::Read;

use crate::harness::{DEN, Folder};

#[test]
fn a_file_comes_back_from_every_layout() {
    let folder = Folder::new();
    for layout in ["auto", "xbwt", "chains", "top-dag"] {
        assert_eq!(
            folder.xbwt(&["build", "den.xml", "--layout", layout]).ok(),
            ""
        );
        assert_eq!(folder.xbwt(&["extract", "den.xml.xbwt"]).ok(), DEN);
        assert_eq!(folder.xbwt(&["verify", "den.xml.xbwt"]).ok(), "ok\n");
    }
    folder
        .xbwt(&["extract", "den.xml.xbwt", "-o", "copy.xml"])
        .ok();
    assert_eq!(folder.read("copy.xml"), DEN.as_bytes());
    assert_eq!(
        folder.xbwt(&["extract", "den.xml.xbwt", "4"]).ok(),
        "<fox>Vixen</fox>\n"
    );
}

#[test]
fn standard_streams_stand_for_files() {
    let folder = Folder::new();
    folder.xbwt(&["build", "den.xml"]).ok();
    let index = folder
        .xbwt_with_input(&["build", "-", "-o", "-"], DEN)
        .0
        .stdout;
    assert_eq!(index, folder.read("den.xml.xbwt"));
    assert_eq!(folder.xbwt_with_input(&["extract", "-"], index).ok(), DEN);
    assert_eq!(folder.xbwt_with_input(&["extract", "-"], DEN).ok(), DEN);
    folder
        .xbwt_with_input(&["build", "-"], DEN)
        .fails_with("-o");
}

#[test]
fn bad_input_names_its_place_and_spares_the_old_index() {
    let folder = Folder::new();
    folder.xbwt(&["build", "den.xml"]).ok();
    let (index, names) = (folder.read("den.xml.xbwt"), folder.names());
    folder.write("den.xml", "<den>\n<fox></den>");
    folder.xbwt(&["build", "den.xml"]).fails_with("den.xml:2:");
    folder
        .xbwt(&["build", "absent.xml"])
        .fails_with("absent.xml: ");
    folder
        .xbwt(&["build", "den.xml.xbwt"])
        .fails_with("not a source file");
    assert_eq!(
        (folder.read("den.xml.xbwt"), folder.names()),
        (index, names)
    );
}

#[test]
fn chain_options_contradict_other_layouts() {
    let folder = Folder::new();
    for option in [["--chains", "2"], ["--solver", "hungarian"]] {
        let build = [&["build", "den.xml"], &option[..]].concat();
        folder.xbwt(&build).ok();
        assert!(
            folder
                .xbwt(&["stats", "den.xml.xbwt", "--json"])
                .ok()
                .contains(r#""layout":"chains""#)
        );
        folder
            .xbwt(&[&build[..], &["--layout", "xbwt"]].concat())
            .fails_with("chains layout");
    }
    folder
        .xbwt(&["build", "den.xml", "--chains", "0"])
        .fails_with("--chains");
}

#[test]
fn a_structure_only_index_says_how_to_get_text() {
    let folder = Folder::new();
    folder.xbwt(&["build", "den.xml", "--structure-only"]).ok();
    folder
        .xbwt(&["extract", "den.xml.xbwt"])
        .fails_with("without --structure-only");
    folder.xbwt(&["verify", "den.xml.xbwt"]).ok();
}

#[test]
fn warnings_go_to_standard_error() {
    let run = Folder::new().xbwt_with_input(&["extract", "-"], "((a,b),c)");
    assert_eq!((run.status(), &*run.stdout()), (Some(0), "((a,b),c)"));
    assert!(run.stderr().starts_with("xbwt: warning: "), "{run:?}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write("long.xml", format!("<a>{}</a>", "fox ".repeat(1 << 18)));
    let mut child = folder.command(&["extract", "long.xml"]).spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 3])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[test]
fn every_command_has_its_summary_and_an_example_in_its_help() {
    let folder = Folder::new();
    let mut unseen = vec![(Vec::<String>::new(), String::new())];
    let mut seen = 0;
    while let Some((command, summary)) = unseen.pop() {
        let args: Vec<_> = command
            .iter()
            .map(String::as_str)
            .chain(["--help"])
            .collect();
        let help = folder.xbwt(&args).ok();
        assert!(help.starts_with(&summary), "{help}");
        let example = help
            .split_once("\nExample")
            .map_or("", |(_, example)| example);
        assert!(
            example.contains(&format!("xbwt {}", command.join(" "))),
            "{help}"
        );
        let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
        let rows = listed.map_while(|line| line.trim().split_once(' '));
        for (name, summary) in rows.filter(|&(name, _)| name != "help") {
            let command = [&command[..], &[name.to_owned()]].concat();
            unseen.push((command, summary.trim().to_owned()));
        }
        seen += 1;
    }
    assert!(seen > 6);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            Folder::new()
                .xbwt(&["completions", shell])
                .ok()
                .contains("structure-only")
        );
    }
}
