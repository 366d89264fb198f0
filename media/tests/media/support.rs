use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};
use widecast_host::interrupt::{Child, Scratch};
use widecast_media::fit::{Scan, Target};
use widecast_media::source::Source;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

const fn narrow(standard: Standard, scan: Scan) -> Target {
    Target {
        standard,
        scan,
        framing: Aspect::Full4x3,
        vertical_prefilter: false,
        paired_rows: false,
        whole_frames: false,
    }
}

pub const PAL: Target = narrow(Standard::Lines625, Scan::Interlaced);
pub const NTSC: Target = narrow(Standard::Lines525, Scan::Interlaced);
pub const PROGRESSIVE: Target = narrow(Standard::Lines525, Scan::Progressive);

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub struct Folder(Scratch);

impl Folder {
    pub fn new() -> Self {
        Self(Scratch::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    /// Runs ffmpeg here, to make the file `name`.
    pub fn ffmpeg(&self, options: &str, name: &str) -> PathBuf {
        let mut command = Command::new("ffmpeg");
        command.current_dir(self.0.path()).args(["-v", "error", "-y"]);
        let output = Child::output(command.args(options.split_whitespace()).arg(name)).unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        self.path(name)
    }
}

pub fn y4m(tags: &str, frames: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut bytes = format!("YUV4MPEG2 {tags}\n").into_bytes();
    for frame in frames {
        bytes.extend(b"FRAME\n");
        bytes.extend(frame);
    }
    bytes
}

pub fn plane(width: usize, height: usize, f: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    (0..width * height).map(|i| f(i % width, i / width)).collect()
}

pub fn open(bytes: &[u8]) -> anyhow::Result<Source> {
    Source::open(&Folder::new().file("input", bytes))
}

pub fn fit(bytes: &[u8], target: Target) -> Vec<Picture> {
    open(bytes).unwrap().fit(target).map(Result::unwrap).collect()
}

pub fn read(path: &Path, target: Target) -> Vec<Picture> {
    Source::open(path).unwrap().fit(target).map(Result::unwrap).collect()
}

pub fn message<T>(result: anyhow::Result<T>) -> String {
    format!("{:#}", result.err().expect("this must fail"))
}

/// Y, Cb and Cr in the middle of a picture.
pub fn middle(picture: &Picture) -> [i16; 3] {
    [&picture.y, &picture.cb, &picture.cr].map(|plane| plane.row(240)[plane.width() / 2])
}

#[track_caller]
pub fn assert_near(found: [i16; 3], wanted: [i16; 3], codes: i16, case: &str) {
    assert!(
        (0..3).all(|i| (found[i] - wanted[i]).abs() <= codes),
        "{case}: {found:?}, not {wanted:?}"
    );
}

/// The first and last column, then the first and last row, with a sample above mid-range.
pub fn bright_box(plane: &Plane) -> [usize; 4] {
    let mut bounds = [usize::MAX, 0, usize::MAX, 0];
    for (i, _) in plane.samples().iter().enumerate().filter(|&(_, &sample)| sample > 502) {
        let (x, y) = (i % plane.width(), i / plane.width());
        bounds = [bounds[0].min(x), bounds[1].max(x), bounds[2].min(y), bounds[3].max(y)];
    }
    bounds
}

/// Legal codes that differ from sample to sample.
pub fn noise(standard: Standard, seed: u64) -> Picture {
    let mut rng = fastrand::Rng::with_seed(seed);
    Picture::from_fn(standard, |_, _| [(); 3].map(|()| rng.i16(64..940)))
}
