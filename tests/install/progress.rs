//! Progress, when standard error is a file or a pipe.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::support::Sandbox;

/// The job stalls on its full output until we have seen progress, so no speed is assumed.
#[test]
fn a_redirected_job_says_how_far_it_is_in_plain_lines() {
    let sandbox = Sandbox::new();
    let mut command =
        sandbox.command("widecast encode pattern:bars --system pal --frames 3 --format u16 -o -");
    command.env("WIDECAST_PROGRESS", "0.05").stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut said = BufReader::new(child.stderr.take().unwrap());
    for _ in 0..2 {
        let mut line = String::new();
        said.read_line(&mut line).unwrap();
        assert!(
            line.starts_with("widecast: encoding: ") && line.contains(" of 3 frames"),
            "{line}"
        );
        assert!(line.ends_with(" s\n") && !line.contains(['\r', '\x1b']), "{line:?}");
    }
    let output = child.wait_with_output().unwrap();
    said.read_to_end(&mut Vec::new()).unwrap();
    assert!(output.status.success());
    assert_eq!(output.stdout.len(), 3 * 2 * 864 * 625);
}
