//! Running ffmpeg and ffprobe.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result, bail};

use widecast_host::interrupt::Child;

const LINE_BYTES: u64 = 4096;
const LOG_LINES: usize = 3;

/// A command that prints only errors.
pub(crate) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-v", "error"]).stdin(Stdio::null()).stdout(Stdio::null());
    command
}

/// A path that ffmpeg cannot take for an option or for another protocol.
pub(crate) fn file_url(path: &Path) -> OsString {
    let mut url = OsString::from("file:");
    url.push(path);
    url
}

/// A running tool, and the start of what it has complained of.
pub(crate) struct Tool {
    pub(crate) child: Child,
    program: String,
    log: JoinHandle<Vec<String>>,
}

impl Tool {
    pub(crate) fn spawn(command: &mut Command) -> Result<Self> {
        Self::spawn_hearing(command, |line| Some(line.into()))
    }

    /// `hear` gets each line of the log, and gives it back if it is a complaint.
    pub(crate) fn spawn_hearing(
        command: &mut Command,
        mut hear: impl FnMut(&str) -> Option<String> + Send + 'static,
    ) -> Result<Self> {
        let mut child = Child::spawn(command.stderr(Stdio::piped()))
            .context("this kind of file needs ffmpeg (install it, or use Y4M or PNG)")?;
        let mut stderr = BufReader::new(child.take_stderr().expect("stderr is piped"));
        let log = thread::spawn(move || {
            let (mut log, mut line) = (Vec::new(), Vec::new());
            while let Ok(1..) = stderr.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line) {
                log.extend(hear(&String::from_utf8_lossy(&line)));
                log.truncate(LOG_LINES);
                line.clear();
            }
            log
        });
        Ok(Self { child, program: command.get_program().to_string_lossy().into_owned(), log })
    }

    /// Waits for the tool to succeed, and returns any complaints that it made on the way.
    pub(crate) fn finish(mut self) -> Result<String> {
        let status = self.child.wait()?;
        let log = self.log.join().unwrap_or_default();
        let lines: Vec<_> = log.iter().map(|line| without_source(line)).collect();
        match (status.success(), lines.join("; ")) {
            (true, complaints) => Ok(complaints),
            (false, complaints) if complaints.is_empty() => {
                bail!("{} ended with {status}", self.program)
            }
            (false, complaints) => bail!("{} says: {complaints}", self.program),
        }
    }
}

/// Drops the `[h264 @ 0x55d0c0]` or the URL that opens a message.
fn without_source(line: &str) -> &str {
    let message = match line {
        _ if line.starts_with('[') => line.split_once("] "),
        _ if line.starts_with("file:") => line.rsplit_once(": "),
        _ => None,
    };
    message.map_or(line, |(_, message)| message).trim()
}
