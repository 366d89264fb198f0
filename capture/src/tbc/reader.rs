//! Reading a `.tbc` file, and the chrominance file that vhs-decode puts beside it.

use anyhow::{Context, Result, bail, ensure};

use super::order::{Order, Step};
use super::{Stored, Video, rows};
use crate::carried::Carried;
use crate::lock::{Field, Framed, MARGIN, Next};
use crate::source::{Bytes, read_fully, widen};

pub(crate) struct Reader {
    video: Video,
    order: Order,
    /// The main file, then any chrominance file.
    files: Vec<Bytes>,
    buffer: Vec<u8>,
    /// Fields read.
    taken: usize,
    /// Fields read that are not listed as padding, until one has sync.
    unsynced: Option<usize>,
    /// Whether it has yet to be seen if the samples are locked as the sidecar says.
    lock_unchecked: bool,
}

/// Fields one after the other, with a margin before them.
struct Planes {
    /// The main file's, then any chrominance file's.
    planes: Vec<Vec<i16>>,
    /// Whether each field is padding.
    pads: Vec<bool>,
}

impl Reader {
    pub fn new(stored: Stored) -> Self {
        let Stored { listing: (video, fields), files, .. } = stored;
        let buffer = vec![0; 2 * video.field_samples()];
        let order = Order::new(fields, video.layout.system.colour_frames);
        Self { video, order, files, buffer, taken: 0, unsynced: Some(0), lock_unchecked: true }
    }

    pub fn video(&self) -> Video {
        self.video
    }

    /// How many frames come next, up to `most`, that the files hold and the sidecar finds no fault in.
    pub fn sound_frames(&mut self, most: u64) -> u64 {
        let left = self.files.iter_mut().map(|file| file.known_left()).min().unwrap_or(0);
        let held = (left / self.buffer.len() as u64 + self.taken as u64)
            .saturating_sub(self.order.next_field() as u64);
        self.order.sound_frames(most.min(held / 2))
    }

    /// They must be sound.
    pub fn pass_over(&mut self, frames: u64) {
        self.order.pass_over(frames);
    }

    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        self.order.carry(carried);
        carried.maybe(&mut self.unsynced, Carried::whole);
        for flag in
            [&mut self.lock_unchecked, &mut self.video.subcarrier_locked, &mut self.video.slanted]
        {
            carried.flag(flag);
        }
    }

    pub fn next(&mut self) -> Result<Next> {
        let listed = self.order.fields.len();
        let (first, count, fault) = match self.order.step() {
            Step::Frame(first) => (first, 2, None),
            Step::Pair(first) => (first, 2, Some("its fields are out of order, as in a pause")),
            Step::Lone(first) => (first, 1, Some("a field has no partner")),
            Step::Surplus => return Ok(Next::Gap(0, "a field has no partner".into())),
            Step::Lost(frames) => return Ok(Next::Gap(frames, "fields are missing".into())),
            Step::End => (listed, 0, None),
        };
        let Planes { planes, pads } = match self.read(first, count)? {
            Ok(planes) => planes,
            Err(cut_short) => return Ok(Next::End(Some(cut_short))),
        };
        if count == 0 {
            let more = read_fully(&mut self.files[0], &mut [0])? > 0;
            let message =
                format!("its sidecar lists only {listed} fields, so the rest is left out");
            return Ok(Next::End(more.then_some(message)));
        }

        let mut framed = self.frame(planes);
        framed.origin = [first, first + 1].map(|field| Some(field as u64));
        let standard = self.video.layout.system.standard();
        let (lines, rows) = (standard.lines(), self.video.layout.field_size[1]);
        let fields = [&framed.seen[1..rows - 1], &framed.seen[rows..lines]];
        let shown = fields.iter().zip(&pads).filter(|(_, pad)| !**pad);
        let lost = shown.flat_map(|(seen, _)| *seen).filter(|&&seen| !seen).count();
        self.check_sync(first, &pads, lost)?;
        let padded = pads.contains(&true).then_some("it is padding");
        let Some(fault) = padded.or(fault) else {
            let fault = (lost > 2).then(|| format!("sync drops out on {lost} lines"));
            return Ok(Next::Frame(framed, fault));
        };
        let fields = framed.split(standard, self.video.scale().blanking as i16).into_iter();
        let fields =
            fields.zip(pads).zip(&self.order.fields[first..]).map(|((field, pad), listed)| Field {
                framed: field.framed.filter(|_| !pad),
                second: !listed.first,
                ..field
            });
        Ok(Next::Fields(fields.collect(), Some(fault.into())))
    }

    /// So many fields from `first` on, or how the file is cut short.
    fn read(&mut self, first: usize, count: usize) -> Result<Result<Planes, String>> {
        let fills = [self.video.scale().blanking as i16, 0];
        let mut planes: Vec<_> =
            fills.iter().take(self.files.len()).map(|&fill| vec![fill; MARGIN]).collect();
        let (listed, mut pads) = (self.order.fields.len(), Vec::new());
        // A field or two are read in passing, in case the file ends there.
        if let passed @ 3.. = first.saturating_sub(self.taken) {
            let bytes = passed as u64 * self.buffer.len() as u64;
            self.files
                .iter_mut()
                .try_for_each(|file| file.skip(bytes))
                .context("cannot read it")?;
            self.taken = first;
        }
        while self.taken < first + count {
            for (n, (file, plane)) in self.files.iter_mut().zip(&mut planes).enumerate() {
                let length = read_fully(file, &mut self.buffer)?;
                if length < self.buffer.len() {
                    ensure!(length > 0 || self.taken > 0 || n > 0, "it is empty");
                    let (file, taken) = (["it", "its chrominance file"][n], self.taken);
                    let message = format!(
                        "{file} is cut short after {taken} of the sidecar's {listed} fields"
                    );
                    ensure!(taken >= 2, message);
                    return Ok(Err(message));
                }
                if self.taken >= first {
                    widen(&self.buffer, 2, false, plane);
                }
            }
            if self.taken >= first {
                let field = &planes[0][planes[0].len() - self.video.field_samples()..];
                pads.push(
                    self.order.fields[self.taken].pad || field.iter().all(|&x| x == field[0]),
                );
            }
            self.taken += 1;
        }
        Ok(Ok(Planes { planes, pads }))
    }

    fn frame(&mut self, mut planes: Vec<Vec<i16>>) -> Framed {
        let fills = [self.video.scale().blanking as i16, 0];
        let whole = planes[0].len() > MARGIN + self.video.field_samples();
        if self.lock_unchecked
            && whole
            && let Some(locked) = rows::subcarrier_locked(self.video, &planes[0])
        {
            self.video.subcarrier_locked = locked;
            self.video.slanted &= locked;
            self.lock_unchecked = false;
        }
        for (plane, fill) in planes.iter_mut().zip(fills) {
            plane.truncate(MARGIN + self.video.frame_samples());
            plane.resize(2 * MARGIN + self.video.frame_samples(), fill);
        }
        let (samples, starts) = (planes.remove(0), rows::starts(self.video));
        let seen = rows::with_sync(self.video, &samples, &starts);
        Framed::new(samples, planes.pop(), starts, seen)
    }

    /// Refuses a file in which no field has sync, once enough have been read to tell.
    fn check_sync(&mut self, first: usize, pads: &[bool], lost: usize) -> Result<()> {
        let Some(unsynced) = self.unsynced else { return Ok(()) };
        let rows = pads.iter().filter(|&&pad| !pad).count() * self.video.layout.field_size[1];
        let listed = &self.order.fields[first..self.taken];
        let unsynced = unsynced + listed.iter().filter(|field| !field.pad).count();
        self.unsynced = (lost >= rows / 8).then_some(unsynced);
        if self.unsynced.is_some() && (unsynced >= 500 || self.taken + 2 > self.order.fields.len())
        {
            bail!(
                "its rows do not start with sync pulses: it is silence or noise, or the sidecar is another file's"
            );
        }
        Ok(())
    }
}
