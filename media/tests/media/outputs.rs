//! Output files, signal files and interruption.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use widecast_host::interrupt::{self, Child, Scratch};
use widecast_host::output::{self, Output};
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;

use crate::support::*;

#[test]
fn an_output_appears_only_on_commit() {
    let folder = Folder::new();
    let path = folder.file("out.s16", "earlier");
    for (commits, expected) in [(false, "earlier"), (true, "later")] {
        let mut output = Output::create(&path).unwrap();
        output.write_all(b"later").and_then(|()| output.flush()).unwrap();
        if commits {
            output.commit().unwrap();
        } else {
            drop(output);
        }
        assert_eq!((fs::read_to_string(&path).unwrap().as_str(), folder.count()), (expected, 1));
    }
}

#[test]
fn links_and_permissions_are_as_for_an_ordinary_write() {
    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode();
    folder.file("plain", "");
    symlink("new", folder.path("link")).unwrap();
    output::write(&folder.path("link"), "one").unwrap();
    assert_eq!(mode("new"), mode("plain"));
    fs::set_permissions(folder.path("new"), fs::Permissions::from_mode(0o640)).unwrap();
    output::write(&folder.path("link"), "two").unwrap();
    assert!(folder.path("link").is_symlink());
    assert_eq!(
        (fs::read(folder.path("new")).unwrap(), mode("new") & 0o777),
        (b"two".to_vec(), 0o640)
    );
}

#[test]
fn failures_name_the_file() {
    let folder = Folder::new();
    output::write(Path::new("/dev/null"), "x").unwrap();
    assert!(message(output::write(Path::new("/dev/full"), "x")).contains("/dev/full: No space"));
    assert!(message(output::write(&folder.path("no/out"), "x")).contains("no/out: its directory"));
    assert!(message(output::write(&folder.path(""), "x")).contains("directory"));
}

#[test]
fn the_input_is_refused_as_the_output_by_any_name() {
    let folder = Folder::new();
    let input = folder.file("in", "x");
    symlink("in", folder.path("soft")).unwrap();
    fs::hard_link(&input, folder.path("hard")).unwrap();
    for name in ["in", "./in", "soft", "hard"] {
        assert!(message(output::refuse_same_file(&input, &folder.path(name))).contains("both"));
    }
    output::refuse_same_file(&input, &folder.file("other", "x")).unwrap();
    output::refuse_same_file(&folder.path("absent"), &folder.path("new")).unwrap();
}

/// The words written for the codes 0 to 1023, and how many were clipped.
fn ramp(standard: Standard, format: SignalFormat) -> (Vec<i16>, u64) {
    let folder = Folder::new();
    let mut frame = SignalFrame::blank(standard, 0);
    frame.codes.samples_mut().iter_mut().zip(0..1024).for_each(|(sample, code)| *sample = code);
    let mut writer = SignalWriter::create(&folder.path("out"), format).unwrap();
    writer.write(&frame).unwrap();
    let clipped = writer.finish().unwrap();
    let bytes = fs::read(folder.path("out")).unwrap();
    assert_eq!(bytes.len(), 2 * standard.composite().frame_samples());
    (bytes.as_chunks().0[..1024].iter().map(|&word| i16::from_le_bytes(word)).collect(), clipped)
}

#[test]
fn s16_is_in_volts_and_saturates_without_wrapping() {
    let (pal, clipped) = ramp(Standard::Lines625, SignalFormat::S16);
    assert_eq!([pal[256], pal[768], pal[987], pal[988]], [0, 22_937, 32_748, 32_767]);
    assert!(pal.is_sorted() && clipped == 1024 - 988);
    let (ntsc, clipped) = ramp(Standard::Lines525, SignalFormat::S16);
    assert_eq!(([ntsc[16], ntsc[240], ntsc[800]], clipped), ([-9362, 0, 23_405], 0));
    assert_eq!(ramp(Standard::Lines625, SignalFormat::U16), ((0..1024).collect(), 0));
}

/// A shell and its own child, which both hold standard output open until they are killed.
fn family() -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", "(echo ready; sleep 20; echo survived) & wait"]).stdin(Stdio::null());
    command
}

/// Waits for a [`family`] to start, does something, and checks that none of it is left.
fn assert_ends(stdout: impl Read, action: impl FnOnce()) {
    let mut lines = BufReader::new(stdout).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.ends_with("ready")));
    action();
    assert_eq!(lines.next(), None);
}

#[test]
fn a_dropped_child_takes_its_descendants_with_it() {
    let mut child = Child::spawn(family().stdout(Stdio::piped())).unwrap();
    assert_ends(child.take_stdout().unwrap(), || drop(child));
    let text = message(Child::spawn(&mut Command::new("widecast-no-such-tool")));
    assert!(text.contains("`widecast-no-such-tool`: it is not installed"));
}

/// Runs itself again as the program to be interrupted.
#[test]
fn an_interrupt_leaves_no_child_and_no_file() {
    const VARIABLE: &str = "WIDECAST_TEST_FOLDER";
    if let Some(folder) = std::env::var_os(VARIABLE) {
        interrupt::install().unwrap();
        let _output = Output::create(&Path::new(&folder).join("out")).unwrap();
        let scratch = Scratch::new_in(&folder).unwrap();
        fs::write(scratch.path().join("work"), "x").unwrap();
        Child::spawn(&mut family()).unwrap().wait().unwrap();
        unreachable!("the interrupt ends the process");
    }
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let folder = Folder::new();
        let earlier = folder.file("out", "earlier");
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "outputs::an_interrupt_leaves_no_child_and_no_file"]);
        let mut program =
            Child::spawn(command.env(VARIABLE, folder.path("")).stdout(Stdio::piped())).unwrap();
        let id = Pid::from_raw(program.id() as i32);
        assert_ends(program.take_stdout().unwrap(), || {
            assert_eq!(folder.count(), 3);
            kill(id, signal).unwrap();
        });
        assert_eq!(program.wait().unwrap().code(), Some(130));
        assert_eq!((fs::read(earlier).unwrap(), folder.count()), (b"earlier".to_vec(), 1));
    }
}
