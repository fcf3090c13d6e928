//! A temporary folder in which to run the command.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, thread};

use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_xbwt");

pub const DEN: &str = "<den id=\"7\">\n  <fox>Reynard</fox>\n  <fox>Vixen</fox>\n</den>\n";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Holds a copy of the repository's `data/`, and [`DEN`] as `den.xml`.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::create_dir(folder.path("data")).unwrap();
        for sample in fs::read_dir(repository().join("data")).unwrap() {
            let sample = sample.unwrap();
            fs::copy(sample.path(), folder.path("data").join(sample.file_name())).unwrap();
        }
        folder.write("den.xml", DEN);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones included, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }

    /// Runs `xbwt` with empty standard input.
    pub fn xbwt(&self, args: &[&str]) -> Run {
        self.xbwt_with_input(args, "")
    }

    /// What a command that succeeds prints with `--json`.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.xbwt(&[args, &["--json"]].concat()).ok()).unwrap()
    }

    pub fn xbwt_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(args).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        thread::scope(|scope| {
            // The command may rightly end without reading it all.
            scope.spawn(move || stdin.write_all(input).ok());
            Run(child.wait_with_output().unwrap())
        })
    }

    /// `xbwt` with all three streams piped, not yet started.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(args).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a script in `sh`, with `xbwt` on the path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let binaries = Path::new(BINARY).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell.env("PATH", format!("{binaries}:{}", env::var("PATH").unwrap()));
        Run(shell
            .args(["-c", script])
            .current_dir(self.0.path())
            .output()
            .unwrap())
    }
}

/// A finished command.
#[derive(Debug)]
pub struct Run(pub Output);

impl Run {
    /// The exit status, or `None` if a signal ended the command.
    pub fn status(&self) -> Option<i32> {
        self.0.status.code()
    }

    pub fn stdout(&self) -> String {
        String::from_utf8(self.0.stdout.clone()).unwrap()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8(self.0.stderr.clone()).unwrap()
    }

    /// Asserts success with nothing on standard error, and returns standard output.
    #[track_caller]
    pub fn ok(&self) -> String {
        assert_eq!((self.status(), &*self.stderr()), (Some(0), ""));
        self.stdout()
    }

    /// Asserts exit status 2 with a message that holds `words`.
    #[track_caller]
    pub fn fails_with(&self, words: &str) {
        assert_eq!(self.status(), Some(2), "{self:?}");
        assert!(self.stderr().contains(words), "{words:?} not in {self:?}");
    }
}
