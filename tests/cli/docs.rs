//! Runs the `console` blocks of the README and of `docs/`, and compares their output.
//!
//! A page's commands run in order in one folder. Standard error counts as output. With
//! `XBWT_UPDATE_DOCS=1`, the pages are rewritten with what the commands print.

use std::path::PathBuf;
use std::{env, fs};

use crate::harness::{Folder, repository};

fn pages() -> Vec<PathBuf> {
    let mut unseen = vec![repository().join("README.md"), repository().join("docs")];
    let mut pages = Vec::new();
    while let Some(path) = unseen.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            unseen.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.is_file() && path.extension() == Some("md".as_ref()) {
            pages.push(path);
        }
    }
    pages
}

/// The page with each command followed by what it prints now, and the number of commands.
fn rerun(page: &str) -> (String, usize) {
    let folder = Folder::new();
    let (mut rewritten, mut commands, mut in_console) = (String::new(), 0, false);
    let mut lines = page.split_inclusive('\n');
    while let Some(line) = lines.next() {
        if !in_console || line == "```\n" {
            in_console = line.trim() == "```console";
            assert!(
                !(in_console && line.starts_with(' ')),
                "an indented console block"
            );
            rewritten += line;
        } else if let Some(command) = line.strip_prefix("$ ") {
            let mut command = command.to_owned();
            while command.ends_with("\\\n") {
                command += lines.next().unwrap();
            }
            let output = folder.shell(&format!("exec 2>&1\n{command}")).stdout();
            let line_end = if output.is_empty() || output.ends_with('\n') {
                ""
            } else {
                "\n"
            };
            rewritten += &format!("$ {command}{output}{line_end}");
            commands += 1;
        }
    }
    (rewritten, commands)
}

#[test]
fn every_command_prints_what_the_docs_show() {
    let (mut commands, mut stale) = (0, String::new());
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let (rewritten, count) = rerun(&page);
        commands += count;
        if rewritten == page {
            continue;
        }
        if env::var_os("XBWT_UPDATE_DOCS").is_some() {
            fs::write(&path, rewritten).unwrap();
            continue;
        }
        let same = page
            .lines()
            .zip(rewritten.lines())
            .take_while(|(a, b)| a == b)
            .count();
        let [shown, printed] = [&page, &rewritten].map(|text| text.lines().nth(same));
        let place = format!("{}:{}", path.display(), same + 1);
        stale += &format!("{place}\n  shown:   {shown:?}\n  printed: {printed:?}\n");
    }
    assert!(commands > 0, "no command was found");
    assert!(
        stale.is_empty(),
        "{stale}set XBWT_UPDATE_DOCS=1 to rewrite the pages"
    );
}
