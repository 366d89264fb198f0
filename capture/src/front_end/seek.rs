//! Going to a later frame without reading all those before it.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::Capture;
use super::feed::{Finder, Source};
use super::index::{Index, Mark};
use crate::carried::Carried;
use crate::lock::{colour_systems, on_raster_of};
use crate::resample::Resampler;

/// Frames from one mark of an index to the next, at least.
const MARK_FRAMES: u64 = 25;
/// Frames that are read after a sidecar's fault, and before the one that is wanted. In fewer, the
/// signalling and the echoes might not settle.
const SETTLING_FRAMES: u64 = 16;
/// Frames are passed over in runs of whole colour sequences, and of the canceller's blocks.
const RUN_FRAMES: u64 = 4;

#[doc(hidden)]
impl Capture {
    /// Reads to the end, and tells `each` of every frame.
    pub fn index(mut self, mut each: impl FnMut()) -> Result<Index> {
        let mut marks = Vec::<Mark>::new();
        while self.next().transpose()?.is_some() {
            each();
            let due = self.count >= marks.last().map_or(0, |mark| mark.frame) + MARK_FRAMES;
            if due && self.is_between_frames() {
                let mut carried = Vec::new();
                self.carry(&mut Carried::Saving(&mut carried))?;
                marks.push(Mark { frame: self.count, carried });
            }
        }
        Ok(Index::new(self.identity, self.count, marks))
    }

    /// Leaves out as many frames before `frame` as its index or its sidecar allows. Those from
    /// `frame` on are as they would have been. Reading then runs ahead on other threads.
    pub fn go_towards(&mut self, frame: u64) -> Result<()> {
        if self.tap.is_some() {
            return Ok(());
        }
        if frame > self.count + SETTLING_FRAMES {
            let name = self.description.name.clone();
            if !self.go_by_index(frame).context(name.clone())? {
                self.go_by_sidecar(frame).context(name)?;
            }
        }
        self.feed.run_ahead();
        Ok(())
    }

    /// How many frames have been given or left out.
    pub fn frames_gone(&self) -> u64 {
        self.count - self.queue.len() as u64
    }
}

impl Capture {
    /// Whether it has an index that holds.
    fn go_by_index(&mut self, frame: u64) -> Result<bool> {
        let Some(path) = &self.path else { return Ok(false) };
        let index = Index::read(path, &self.identity).unwrap_or_else(|error| {
            let name = Index::path(path);
            (self.warn)(format!(
                "{} is not used: {error:#}; run `widecast index` again",
                name.display()
            ));
            None
        });
        let Some(Index { marks, .. }) = index else { return Ok(false) };
        let mark =
            marks.iter().rfind(|mark| (self.count + MARK_FRAMES..=frame).contains(&mark.frame));
        if let Some(mark) = mark
            && self.carry(&mut Carried::Restoring(mark.carried.iter()))?
        {
            self.queue.clear();
            (self.count, self.owed, self.opened) = (mark.frame, 0, true);
        }
        Ok(true)
    }

    /// Passes over the stretches in which the sidecar lists no fault.
    fn go_by_sidecar(&mut self, frame: u64) -> Result<()> {
        let mut settled = 0;
        while !self.ended && self.count + SETTLING_FRAMES + RUN_FRAMES <= frame {
            let Some(Finder { source: Source::Tbc(reader), .. }) = &mut self.feed.finder else {
                break;
            };
            let sound =
                reader.sound_frames(if settled < SETTLING_FRAMES { 1 } else { frame - self.count });
            settled = if sound > 0 && self.owed == 0 { settled + 1 } else { 0 };
            let passed = sound.saturating_sub(SETTLING_FRAMES) / RUN_FRAMES * RUN_FRAMES;
            if passed > 0 && settled > 0 {
                reader.pass_over(passed);
                self.count += passed;
            }
            self.queue.clear();
            self.fill()?;
        }
        Ok(())
    }

    fn is_between_frames(&self) -> bool {
        self.queue.is_empty()
            && self.owed == 0
            && self.opened
            && !self.ended
            && self.watchers.iter().all(|watcher| watcher.is_settled())
            && self.feed.finder.as_ref().is_some_and(Finder::is_between_frames)
    }

    fn carry(&mut self, carried: &mut Carried<'_>) -> Result<bool> {
        let Some(finder) = &mut self.feed.finder else { return Ok(false) };
        if !finder.carry(carried)? {
            return Ok(false);
        }
        let first = self.description.system;
        let others = colour_systems(first.standard()).map(|system| on_raster_of(system, &first));
        carried.one_of(&mut self.system, &Vec::from_iter([first].into_iter().chain(others)));
        self.time_base.carry(self.system, carried);
        self.watchers.iter_mut().for_each(|watcher| watcher.carry(carried));
        carried.real(&mut self.period);
        let mut step = self.resampler.step();
        carried.real(&mut step);
        if step != self.resampler.step() {
            self.resampler = Arc::new(Resampler::new(step));
        }
        Ok(true)
    }
}
