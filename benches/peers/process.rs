//! The time and memory of whole processes.

use std::ffi::{OsStr, OsString};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use crate::Result;

/// A command line that can be run many times.
pub struct Run(Vec<OsString>);

impl Run {
    pub fn new(program: &str) -> Self {
        Self(vec![program.into()])
    }

    /// The command of this crate, with these first words.
    pub fn xbwt(words: &str) -> Self {
        (words.split(' ')).fold(Self::new(env!("CARGO_BIN_EXE_xbwt")), Self::arg)
    }

    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.0.push(argument.as_ref().into());
        self
    }

    pub fn output(&self) -> Result<Vec<u8>> {
        Ok(finish(self.command())?.stdout)
    }

    pub fn text(&self) -> Result<String> {
        Ok(String::from_utf8(self.output()?)?.trim().to_owned())
    }

    /// The wall time of one run, with the output thrown away.
    pub fn seconds(&self) -> Result<f64> {
        let mut command = self.command();
        command.stdout(Stdio::null());
        let start = Instant::now();
        finish(command)?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// The peak resident memory, from GNU time.
    pub fn peak_bytes(&self) -> Result<f64> {
        let mut command = Command::new("time");
        command
            .args(["-f", "%M"])
            .args(&self.0)
            .stdout(Stdio::null());
        let report = String::from_utf8(finish(command)?.stderr)?;
        Ok(1024.0 * report.lines().last().unwrap_or_default().parse::<f64>()?)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]);
        command
    }
}

fn finish(mut command: Command) -> Result<Output> {
    let program = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|error| format!("{program}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output)
}
