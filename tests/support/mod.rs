//! What many tests need: the command, the reference data, and files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::raster::Standard;

/// A scratch folder in which the command runs.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command line, split at spaces, that is ready to run here. `widecast` is the one just built.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words
            .next()
            .map(|name| if name == "widecast" { env!("CARGO_BIN_EXE_widecast") } else { name });
        let mut command = Command::new(program.unwrap());
        command.current_dir(self.0.path()).args(words);
        // On a busy machine, lines of progress would come among the warnings that tests read.
        command.env("WIDECAST_PROGRESS", "0");
        command
    }

    pub fn output(&self, line: &str) -> Output {
        self.command(line).output().unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"))
    }

    /// Runs a command that must succeed, and returns its standard output.
    pub fn run(&self, line: &str) -> String {
        let output = self.output(line);
        let [out, err] = [&output.stdout, &output.stderr]
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        assert!(output.status.success(), "`{line}` failed:\n{err}{out}");
        out
    }

    /// Runs a command that must fail without a panic, and returns its standard error.
    pub fn refused(&self, line: &str) -> String {
        let output = self.output(line);
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "`{line}` gave {}:\n{said}",
            output.status
        );
        said
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Runs statements on an SQLite file.
    pub fn sql(&self, name: &str, script: &str) {
        rusqlite::Connection::open(self.path(name)).unwrap().execute_batch(script).unwrap();
    }

    /// Makes a file of the reference data appear here, unpacked if it ends in `.xz`.
    pub fn borrow(&self, reference_path: &str, name: &str) {
        self.write(name, reference_bytes(reference_path));
    }

    /// The frames of a `.u16` file.
    pub fn signal(&self, name: &str, standard: Standard) -> Vec<SignalFrame> {
        signal_frames(&self.read(name), standard)
    }

    /// Writes interlaced pictures as a 10-bit 4:2:2 Y4M at the native raster.
    pub fn write_y4m(&self, name: &str, standard: Standard, pictures: &[Picture]) {
        let (rows, (frames, seconds)) = (standard.picture_rows(), standard.frame_rate());
        let mut bytes =
            format!("YUV4MPEG2 W720 H{rows} F{frames}:{seconds} It C422p10\n").into_bytes();
        for picture in pictures {
            bytes.extend(b"FRAME\n");
            bytes.extend(
                [&picture.y, &picture.cb, &picture.cr]
                    .iter()
                    .flat_map(|p| p.samples())
                    .flat_map(|s| s.to_le_bytes()),
            );
        }
        self.write(name, bytes);
    }
}

/// A file of the reference data, which other people made and which is not in this repository.
pub fn reference(path: &str) -> PathBuf {
    let folder = std::env::var_os("WIDECAST_REFERENCE")
        .expect("WIDECAST_REFERENCE must name the reference data's folder");
    let file = std::path::absolute(Path::new(&folder).join(path)).unwrap();
    assert!(file.exists(), "{} is missing", file.display());
    file
}

/// Its contents, unpacked if it ends in `.xz`.
pub fn reference_bytes(path: &str) -> Vec<u8> {
    if !path.ends_with(".xz") {
        return fs::read(reference(path)).unwrap();
    }
    let output = Command::new("xz").arg("-dc").arg(reference(path)).output().expect("xz is needed");
    assert!(output.status.success(), "cannot unpack {path}");
    output.stdout
}

/// The frames in the bytes of a `.u16` file.
pub fn signal_frames(bytes: &[u8], standard: Standard) -> Vec<SignalFrame> {
    let raster = standard.composite();
    assert_eq!(bytes.len() % (2 * raster.frame_samples()), 0, "the signal is not whole frames");
    let frame = |(index, bytes): (usize, &[u8])| SignalFrame {
        standard,
        colour_frame: index % standard.colour_frames(),
        codes: Plane::new(
            raster.line_samples,
            bytes.chunks(2).map(|b| i16::from_le_bytes([b[0], b[1]])).collect(),
        ),
    };
    bytes.chunks(2 * raster.frame_samples()).enumerate().map(frame).collect()
}
