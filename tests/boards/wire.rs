//! A pseudo-terminal between `widecast board` and a simulated board.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::pty::{OpenptyResult, openpty};
use nix::unistd::ttyname;

use super::rig::Rig;
use crate::support::Sandbox;

/// The ULX3S's.
const BAUD: f64 = 3e6;

pub struct Wire {
    master: File,
    pub port: String,
    /// Lines that the board sends while an answer crosses the USB.
    pub latency_lines: usize,
    _slave: std::os::fd::OwnedFd,
}

impl Wire {
    pub fn new() -> Self {
        let OpenptyResult { master, slave } = openpty(None, None).unwrap();
        fcntl(&master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let port = ttyname(&slave).unwrap().display().to_string();
        Self { master: master.into(), port, latency_lines: 0, _slave: slave }
    }

    /// Runs the command, with `answer` as the board. Gives what it printed, or else its error.
    pub fn serve(
        &mut self,
        sandbox: &Sandbox,
        arguments: &str,
        mut answer: impl FnMut(&[u8]) -> Vec<u8>,
    ) -> Result<String, String> {
        let patience = if arguments.contains("--timeout") { "" } else { "--timeout 600" };
        let line = format!("widecast board {arguments} --port {} {patience}", self.port);
        let mut child =
            sandbox.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            let mut bytes = [0; 4096];
            match self.master.read(&mut bytes) {
                Ok(count @ 1..) => self.master.write_all(&answer(&bytes[..count])).unwrap(),
                _ => std::thread::sleep(Duration::from_millis(1)),
            }
        }
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(matches!(output.status.code(), Some(0..=2)), "{}: {err}", output.status);
        if output.status.success() { Ok(out) } else { Err(err) }
    }

    /// The same with a design, whose time passes only while it has something to hear.
    pub fn run(
        &mut self,
        sandbox: &Sandbox,
        rig: &mut Rig,
        arguments: &str,
    ) -> Result<String, String> {
        let (bit_clocks, latency_lines) = (rig.system.video_clock_hz() / BAUD, self.latency_lines);
        let clocks = |bits: f64| (bits * bit_clocks) as usize;
        self.serve(sandbox, arguments, |bytes| {
            let level = |clock: usize| {
                let bit = (clock as f64 / bit_clocks) as usize;
                let byte = bytes.get(bit / 10);
                byte.is_none_or(|&byte| (u16::from(byte) << 1 | 0x200) >> (bit % 10) & 1 == 1)
            };
            rig.uart_out.clear();
            rig.uart_in.extend((0..clocks(10.0 * bytes.len() as f64 + 12.0)).map(level));
            while !rig.uart_in.is_empty() {
                rig.run_line();
            }
            let Some(start) = rig.uart_out.iter().position(|level| !level) else {
                return Vec::new();
            };
            (0..latency_lines).for_each(|_| rig.run_line());
            let middle = |bit: u8| rig.uart_out[start + clocks(f64::from(bit) + 0.5)];
            assert!(rig.uart_out[start + clocks(9.5)..].iter().all(|&high| high), "no stop bit");
            vec![(1..=8).rev().fold(0, |byte, bit| byte << 1 | u8::from(middle(bit)))]
        })
    }
}
