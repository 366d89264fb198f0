//! What a command costs, and what each further frame adds to that.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use wait4::Wait4;

/// Processors, as `taskset` names them.
pub const ONE_CORE: &str = "0";
pub const TWO_CORES: &str = "0,1";

#[derive(Clone, Copy)]
pub struct Cost {
    pub user_s: f64,
    pub wall_s: f64,
    pub peak_mb: f64,
}

/// The costs of a short run and a long one.
pub struct Pair {
    pub costs: [Cost; 2],
    pub frames: [u64; 2],
}

impl Pair {
    /// Start-up is in both runs, so it is not in their difference.
    fn per_frame(&self, part: fn(Cost) -> f64) -> f64 {
        (part(self.costs[1]) - part(self.costs[0])) / (self.frames[1] - self.frames[0]) as f64
    }

    pub fn user_s(&self) -> f64 {
        self.per_frame(|cost| cost.user_s)
    }

    pub fn wall_s(&self) -> f64 {
        self.per_frame(|cost| cost.wall_s)
    }
}

/// A scratch folder in which commands run. Lines are split at spaces.
pub struct Rig {
    pub folder: TempDir,
    pub binary: PathBuf,
    /// The build that a line calls `other`.
    pub other: Option<PathBuf>,
    pub simd: String,
    pub rounds: usize,
}

impl Rig {
    /// Runs a line once. It must fail with `refusal`, if there is one, and else succeed.
    pub fn cost(&self, cores: &str, line: &str, refusal: Option<&str>) -> Result<Cost> {
        let log = self.folder.path().join("log");
        let mut command = Command::new("taskset");
        command.args(["-c", cores]).current_dir(&self.folder).env("WIDECAST_SIMD", &self.simd);
        for word in line.split_whitespace() {
            command.arg(match (word, &self.other) {
                ("widecast", _) => self.binary.as_os_str(),
                ("other", Some(other)) => other.as_os_str(),
                _ => word.as_ref(),
            });
        }
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&log)?);
        let start = Instant::now();
        let used = command.spawn().context("taskset (util-linux) is needed")?.wait4()?;
        let wall_s = start.elapsed().as_secs_f64();
        let said = String::from_utf8_lossy(&fs::read(log)?).into_owned();
        let expected = refusal.map_or(used.status.success(), |words| said.contains(words));
        ensure!(expected, "`{line}` gave {}:\n{said}", used.status);
        let (user_s, peak_mb) = (used.rusage.utime.as_secs_f64(), used.rusage.maxrss as f64 / 1e6);
        Ok(Cost { user_s, wall_s, peak_mb })
    }

    /// Runs a line that is not measured.
    pub fn prepare(&self, line: &str) -> Result<()> {
        self.cost(TWO_CORES, line, None).map(drop)
    }

    /// Measures a line with each number of frames as its last word.
    pub fn pair(&self, cores: &str, line: &str, frames: [u64; 2]) -> Result<Pair> {
        let [short, long] =
            frames.map(|frames| self.cost(cores, &format!("{line} {frames}"), None));
        Ok(Pair { costs: [short?, long?], frames })
    }
}

/// The figures of several rounds. A shared machine changes pace from second to second, so ratios
/// are taken within a round, and the middle one counts.
pub struct Rounds<T>(Vec<T>);

impl<T> Rounds<T> {
    pub fn run(rig: &Rig, name: &str, round: impl Fn() -> Result<T>) -> Result<Self> {
        let announced = |number| {
            eprintln!("{name}: round {number} of {}", rig.rounds);
            round()
        };
        (1..=rig.rounds).map(announced).collect::<Result<_>>().map(Self)
    }

    /// The least, the median and the most.
    pub fn spread(&self, figure: impl Fn(&T) -> f64) -> [f64; 3] {
        let mut figures: Vec<_> = self.0.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        [0, figures.len() / 2, figures.len() - 1].map(|rank| figures[rank])
    }

    pub fn median(&self, figure: impl Fn(&T) -> f64) -> f64 {
        self.spread(figure)[1]
    }
}
