//! Following the signalling from frame to frame.

use std::cell::LazyCell;
use std::collections::VecDeque;

use widecast_model::slicer::{Receiver, Sliced, Slicer};
use widecast_spec::edtv2::Grid;
use widecast_spec::slicer::Service;
use widecast_spec::wss525::{CrcCircuit, FIELD_BIT, FRAME_BIT, Flags, LINES};

use crate::carried::Carried;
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
    identity: Option<Identity>,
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
            identity: (service == Service::Wss525).then(Identity::default),
            part,
            mask: service.steady_bits(),
            receiver: Receiver::default(),
            decided: None,
            heard: false,
            undecided: 0,
            held: 0,
        }
    }

    /// Whether nothing waits, and the last reading was the word in force.
    pub fn is_settled(&self) -> bool {
        self.undecided == 0
            && self.heard
            && self.receiver.is_settled()
            && self.decided == Some(self.receiver.word())
    }

    /// It must be settled to be saved.
    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        let mut word = self.decided.flatten();
        carried.maybe(&mut word, Carried::whole);
        // Two frames running settle it.
        (0..2).for_each(|_| _ = self.receiver.push(word));
        (self.decided, self.heard, self.undecided, self.held) = (Some(word), true, 0, 0);
        if let Some(Identity { crc, grid }) = &mut self.identity {
            carried.one_of(crc, &CrcCircuit::ALL);
            carried.whole(&mut grid.late_samples);
            carried.whole(&mut grid.reference_frame);
        }
    }

    /// Reads the newest frame.
    pub fn watch(&mut self, frames: &mut VecDeque<Frame>) {
        let Some(frame) = frames.back_mut() else { return };
        let fields = match &mut self.identity {
            Some(identity) => identity.read(&self.slicer, frame),
            None => [0, 1]
                .map(|field| self.slicer.slice(&frame.line(*self.slicer.lines().get(field)?)?)),
        };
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

/// What is carried from one frame's identification lines to the next.
#[derive(Default)]
struct Identity {
    crc: CrcCircuit,
    grid: Grid,
}

impl Identity {
    /// Each field's word. It also leaves the CRC circuit and the grid in the frame.
    fn read(&mut self, slicer: &Slicer, frame: &mut Frame) -> [Option<Sliced>; 2] {
        let lines = LINES.map(|line| frame.line(line));
        let read = lines.each_ref().map(|line| slicer.slice_without_crc(line.as_ref()?));
        let checked = |crc: CrcCircuit| {
            read.map(|it| it.filter(|(it, checks)| crc.checks(it.word) == *checks).map(|it| it.0))
        };
        // Another circuit takes over when it holds for one word on both lines, as noise will not do.
        let holds = |&crc: &CrcCircuit| match checked(crc) {
            [Some(first), Some(second)] => (first.word ^ second.word) & !(1 << FIELD_BIT) == 0,
            _ => false,
        };
        self.crc = [self.crc].into_iter().chain(CrcCircuit::ALL).find(holds).unwrap_or(self.crc);
        let mut fields = checked(self.crc);
        if let [Some(first), Some(second)] = &lines {
            let both = LazyCell::new(|| Lines::new([first, second]));
            if fields.contains(&None) {
                fields = both.read(self.crc).map_or(fields, |words| words.map(Some));
            }
            if let [Some(first), Some(_)] = fields
                && Flags::from_word(first.word).is_some_and(|flags| flags.letterbox)
            {
                let other_frame = usize::from(first.word >> FRAME_BIT & 1);
                let reference_frame = (frame.colour_frame + other_frame) % 2;
                self.grid = Grid { late_samples: both.late_samples(2), reference_frame };
            }
        }
        (frame.crc, frame.grid) = (self.crc, self.grid);
        fields
    }
}
