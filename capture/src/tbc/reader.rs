//! Reading a `.tbc` file, and the chrominance file that vhs-decode puts beside it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use widecast_host::output::is_standard_stream;

use super::{Video, chroma_path, sidecar};
use crate::lock::{Framed, MARGIN, Next, median};
use crate::source::{Bytes, open_bytes, read_fully, widen};

pub(crate) struct Reader {
    video: Video,
    first_fields: Vec<bool>,
    /// The main file, then any chrominance file.
    files: Vec<Bytes>,
    buffer: Vec<u8>,
    /// Fields read.
    taken: usize,
    any_sync: bool,
}

impl Reader {
    pub fn open(path: &Path, bytes: Bytes) -> Result<Self> {
        ensure!(!is_standard_stream(path), "a .tbc needs its sidecar, so give it by name");
        let (video, first_fields) = sidecar::read(path)?;
        let mut files = vec![bytes];
        let chroma = chroma_path(path);
        if chroma.exists() {
            let name = chroma.display();
            files.push(open_bytes(&chroma).with_context(|| format!("its chrominance, {name}"))?);
        }
        let buffer = vec![0; 2 * video.field_samples()];
        Ok(Self { video, first_fields, files, buffer, taken: 0, any_sync: false })
    }

    pub fn video(&self) -> Video {
        self.video
    }

    pub fn next(&mut self) -> Result<Next> {
        let (video, listed) = (self.video, self.first_fields.len());
        // A field without its partner is skipped. That is usual only at the start.
        let pairs = self.first_fields[self.taken..].windows(2);
        let skipped = pairs.take_while(|pair| pair != &[true, false]).count();
        let in_mid_file = self.taken > 0 && skipped > 0;
        let blanking = video.scale().blanking as i16;
        let mut planes: Vec<_> =
            [blanking, 0].iter().take(self.files.len()).map(|&fill| vec![fill; MARGIN]).collect();
        for field in 0..if in_mid_file { skipped } else { skipped + 2 } {
            if self.taken == listed {
                let more = read_fully(&mut self.files[0], &mut [0])? > 0;
                let message =
                    format!("its sidecar lists only {listed} fields, so the rest is left out");
                return Ok(Next::End(more.then_some(message)));
            }
            for (n, (file, plane)) in self.files.iter_mut().zip(&mut planes).enumerate() {
                let length = read_fully(file, &mut self.buffer)?;
                if length < self.buffer.len() {
                    ensure!(length > 0 || self.taken > 0 || n > 0, "it is empty");
                    let (file, taken) = (["it", "its chrominance file"][n], self.taken);
                    let message = format!(
                        "{file} is cut short after {taken} of the sidecar's {listed} fields"
                    );
                    ensure!(taken >= 2, message);
                    return Ok(Next::End(Some(message)));
                }
                if field >= skipped {
                    widen(&self.buffer, 2, false, plane);
                }
            }
            self.taken += 1;
        }
        if in_mid_file {
            return Ok(Next::Gap(0, format!("{skipped} fields have no partner")));
        }
        for (plane, fill) in planes.iter_mut().zip([blanking, 0]) {
            plane.truncate(MARGIN + video.frame_samples());
            plane.resize(2 * MARGIN + video.frame_samples(), fill);
        }
        let samples = planes.remove(0);
        self.frame(samples, planes.pop())
    }

    fn frame(&mut self, samples: Vec<i16>, chroma: Option<Vec<i16>>) -> Result<Next> {
        let (video, lines) = (self.video, self.video.layout.system.standard().lines());
        let first = (MARGIN + video.burst_start - video.layout.burst_delay) as f64;
        let starts: Vec<f64> =
            (0..=lines).map(|line| first + line as f64 * video.period()).collect();
        // A porch against the tip, with a second look at each in case 0H is a little out.
        let level = |at: f64| median(samples[at as usize..][..7].iter().map(|&x| f64::from(x)));
        let depth = |start: &f64| {
            let [high, low] =
                [[-17.0, 120.0], [15.0, 36.0]].map(|at| at.map(|at| level(start + at)));
            (high[0].max(high[1]) - low[0].min(low[1])) * video.scale().gain
        };
        let seen: Vec<bool> = starts.iter().map(|start| depth(start) > 40.0).collect();
        let lost = seen[1..lines].iter().filter(|&&seen| !seen).count();
        self.any_sync |= lost < lines / 8;
        if !self.any_sync && (self.taken >= 500 || self.taken + 2 > self.first_fields.len()) {
            bail!(
                "its rows do not start with sync pulses: it is silence or noise, or the sidecar is another file's"
            );
        }
        let fault = (lost > 2).then(|| format!("sync drops out on {lost} lines"));
        Ok(Next::Frame(Framed { samples, chroma, starts, seen }, fault))
    }
}
