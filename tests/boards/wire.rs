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

    /// Runs the command, with `answer` as the board, which is also asked when nothing has come.
    /// Gives what the command printed, or else its error.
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
        let (mut unsent, mut ended) = (Vec::new(), false);
        loop {
            let mut bytes = [0; 4096];
            let heard = self.master.read(&mut bytes).unwrap_or(0);
            if heard == 0 && ended {
                break;
            }
            if heard > 0 || unsent.is_empty() {
                unsent.extend(answer(&bytes[..heard]));
            }
            let sent = unsent.drain(..self.master.write(&unsent).unwrap_or(0)).count();
            if heard + sent == 0 {
                ended = child.try_wait().unwrap().is_some();
                std::thread::sleep(Duration::from_millis(1));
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
        let (uart, latency_lines) = (Uart::at(rig.system.video_clock_hz()), self.latency_lines);
        self.serve(sandbox, arguments, |bytes| {
            if bytes.is_empty() {
                return Vec::new();
            }
            rig.uart_out.clear();
            rig.uart_in.extend(uart.levels(bytes));
            while !rig.uart_in.is_empty() {
                rig.run_line();
            }
            let answer = uart.bytes(&rig.uart_out);
            if let Some(start) = rig.uart_out.iter().position(|level| !level) {
                let stop = start + (9.5 * uart.bit_clocks) as usize;
                assert!(rig.uart_out[stop..].iter().all(|&high| high), "more than one byte");
            }
            (0..latency_lines * answer.len()).for_each(|_| rig.run_line());
            answer
        })
    }
}

/// The host's end of a UART, as a level at each of the board's clocks.
pub struct Uart {
    bit_clocks: f64,
}

impl Uart {
    pub fn at(clock_hz: f64) -> Self {
        Self { bit_clocks: clock_hz / BAUD }
    }

    fn clocks(&self, bits: f64) -> usize {
        (bits * self.bit_clocks) as usize
    }

    /// They end with time for an answer.
    pub fn levels(&self, bytes: &[u8]) -> Vec<bool> {
        let level = |clock: usize| {
            let bit = (clock as f64 / self.bit_clocks) as usize;
            let byte = bytes.get(bit / 10);
            byte.is_none_or(|&byte| (u16::from(byte) << 1 | 0x200) >> (bit % 10) & 1 == 1)
        };
        (0..self.clocks(10.0 * bytes.len() as f64 + 12.0)).map(level).collect()
    }

    /// A last byte that is cut short is left out.
    pub fn bytes(&self, mut levels: &[bool]) -> Vec<u8> {
        let mut bytes = Vec::new();
        while let Some(start) = levels.iter().position(|level| !level)
            && start + self.clocks(9.5) < levels.len()
        {
            let middle = |bit: u8| levels[start + self.clocks(f64::from(bit) + 0.5)];
            assert!(middle(9), "no stop bit");
            bytes.push((1..=8).rev().fold(0, |byte, bit| byte << 1 | u8::from(middle(bit))));
            levels = &levels[start + self.clocks(9.5)..];
        }
        bytes
    }
}
