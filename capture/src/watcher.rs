//! Following the signalling from frame to frame.

use std::collections::VecDeque;

use widecast_model::slicer::{Receiver, Sliced, Slicer};
use widecast_spec::edtv2::Grid;
use widecast_spec::slicer::Service;
use widecast_spec::wss525::FRAME_BIT;

use crate::frame::{Frame, Signalled};
use crate::identification::Lines;

/// The most frames that wait through damage for a word: those that hold samples, and all of them.
const MOST_DAMAGED: usize = 12;
pub(crate) const MOST_BLANK: usize = 90_000;

/// Slices one service, and holds back the frames that its receiver has yet to decide on. That way
/// a change takes effect on the frame that first carried it.
pub(crate) struct Watcher {
    slicer: Slicer,
    /// Only 525-line WSS has one.
    grid: Option<Grid>,
    part: fn(&mut Frame) -> &mut Signalled,
    mask: u16,
    receiver: Receiver,
    /// The word in force, once one has been decided on.
    decided: Option<Option<u16>>,
    heard: bool,
    /// The newest frames that wait, and how many of those hold samples.
    pub undecided: usize,
    held: usize,
}

impl Watcher {
    pub fn new(service: Service) -> Self {
        let part: fn(&mut Frame) -> &mut Signalled = match service {
            Service::Wss625 | Service::Wss525 => |frame| &mut frame.wss,
            Service::Id1 => |frame| &mut frame.id1,
        };
        Self {
            slicer: Slicer::new(service),
            grid: (service == Service::Wss525).then(Grid::default),
            part,
            mask: service.steady_bits(),
            receiver: Receiver::default(),
            decided: None,
            heard: false,
            undecided: 0,
            held: 0,
        }
    }

    /// Reads the newest frame.
    pub fn watch(&mut self, frames: &mut VecDeque<Frame>) {
        let Some(frame) = frames.back_mut() else { return };
        let lines = [0, 1].map(|field| frame.line(*self.slicer.lines().get(field)?));
        let mut fields = lines.each_ref().map(|line| self.slicer.slice(line.as_ref()?));
        if let Some(grid) = &mut self.grid {
            if let [Some(first), Some(second)] = &lines {
                identify(&Lines::new([first, second]), &mut fields, frame.colour_frame, grid);
            }
            frame.grid = *grid;
        }
        let reading = fields[0].or(fields[1]).map(|sliced| sliced.word & self.mask);
        let (mut word, waiting) = (self.decided.flatten(), self.undecided > 0);
        self.undecided += 1;
        self.held += usize::from(frame.lock().is_some());
        let settled = if frame.damaged && reading.is_none() {
            // Damage says nothing of the programme.
            (self.decided.is_some() && !waiting)
                || self.held > MOST_DAMAGED
                || self.undecided > MOST_BLANK
        } else {
            word = self.receiver.push(reading);
            // One frame without a word is too little to say that the capture starts without any.
            std::mem::replace(&mut self.heard, true) && self.receiver.is_settled()
        };
        *(self.part)(frame) = Signalled { fields, word: reading.or(word) };
        // If the capture ends before the receiver decides, a reading is better than none.
        if settled || reading.is_some() {
            for frame in frames.iter_mut().rev().take(self.undecided) {
                let signalled = (self.part)(frame);
                signalled.word = if settled { word } else { signalled.word.or(reading) };
            }
        }
        if settled {
            (self.decided, self.undecided, self.held) = (Some(word), 0, 0);
        }
    }
}

/// Reads both lines together where the slicer has missed either, and brings the grid up to date.
fn identify(lines: &Lines, fields: &mut [Option<Sliced>; 2], colour_frame: usize, grid: &mut Grid) {
    if fields.contains(&None)
        && let Some(both) = lines.read()
    {
        *fields = both.map(Some);
    }
    if let [Some(first), Some(_)] = fields {
        let other_frame = usize::from(first.word >> FRAME_BIT & 1);
        let reference_frame = (colour_frame + other_frame) % 2;
        *grid = Grid { late_samples: lines.late_samples(2), reference_frame };
    }
}
