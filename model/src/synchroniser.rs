//! The frame synchroniser: which frame is shown when, and at what precision. It knows nothing of
//! buffers or of memory.

use std::rc::Rc;

use widecast_spec::raster::{PICTURE_WIDTH, Position, Standard};

/// A beat of a 4:2:2 stream.
#[derive(Clone, Copy)]
pub struct Beat {
    pub at: Position,
    pub y: u16,
    pub c: u16,
}

/// Luma and chroma of each pixel, row by row.
type Frame = Vec<[u16; 2]>;

pub struct Synchroniser {
    /// Whether to show a stored frame at all.
    pub wanted: bool,
    /// A frame counts as soon as it is whole, however long it took, and is shown for ever.
    pub still: bool,
    pub dropped: usize,
    pub repeated: usize,
    /// Clocks since the source's last pixel.
    pub silence: usize,
    standard: Standard,
    most_showings: usize,
    timeout_clocks: usize,
    /// The source has been locked since its frame began.
    unbroken: bool,
    /// The frame that is coming in, with its pixels so far, while it is sound.
    incoming: Option<(Frame, usize)>,
    /// With the times that it has been shown.
    newest: Option<(Rc<Frame>, usize)>,
    shown: Option<Rc<Frame>>,
}

impl Synchroniser {
    pub fn new(standard: Standard, most_showings: usize, timeout_clocks: usize) -> Self {
        Self {
            wanted: true,
            still: false,
            dropped: 0,
            repeated: 0,
            silence: 0,
            standard,
            most_showings,
            timeout_clocks,
            unbroken: false,
            incoming: None,
            newest: None,
            shown: None,
        }
    }

    fn pixel(&self, at: Position) -> Option<usize> {
        let column = at.sample.checked_sub(self.standard.first_picture_sample())?;
        let row = self.standard.row_of_line(at.line).filter(|_| column < PICTURE_WIDTH)?;
        Some(row * PICTURE_WIDTH + column)
    }

    /// One clock of the source. A live frame counts when the next one starts, if it had every pixel
    /// and no more, and no long silence.
    pub fn receive(&mut self, locked: bool, beat: Option<Beat>) {
        self.silence += 1;
        if self.silence > self.timeout_clocks && !self.still {
            self.spoil();
        }
        let pixel = beat.and_then(|beat| Some((self.pixel(beat.at)?, beat)));
        self.unbroken = locked && (self.unbroken || matches!(pixel, Some((0, _))));
        let Some((pixel, Beat { y, c, .. })) = pixel.filter(|_| self.unbroken) else { return };
        self.silence = 0;
        if pixel == 0 {
            self.accept_if_whole();
            self.incoming = Some((vec![[0; 2]; self.standard.picture_rows() * PICTURE_WIDTH], 0));
        }
        if let Some((frame, pixels)) = &mut self.incoming {
            frame[pixel] = [y, c].map(|code| ((code + 2) / 4).min(255) * 4);
            *pixels += 1;
        }
        if self.still {
            self.accept_if_whole();
        }
    }

    /// Some of the frame that is coming in has not reached the memory in time.
    pub fn spoil(&mut self) {
        self.incoming = None;
    }

    fn accept_if_whole(&mut self) {
        if let Some((frame, _)) = self.incoming.take_if(|(frame, pixels)| frame.len() == *pixels) {
            self.dropped += usize::from(matches!(self.newest, Some((_, 0))));
            self.newest = Some((frame.into(), 0));
        }
    }

    /// Whether the newest frame may still be shown as a live one.
    pub fn fed(&self) -> bool {
        self.newest.as_ref().is_some_and(|(_, showings)| *showings < self.most_showings)
    }

    pub fn showing(&self) -> bool {
        self.shown.is_some()
    }

    /// The local raster starts a frame.
    pub fn start_frame(&mut self) {
        let fed = self.fed();
        let Some((frame, showings)) = &mut self.newest else { return };
        self.shown = (self.wanted && (fed || self.still)).then(|| frame.clone());
        self.repeated += usize::from(fed && *showings > 0 && !self.still);
        *showings += 1;
    }

    /// What leaves for a beat of the local stream.
    pub fn show(&self, beat: Beat) -> Beat {
        let stored = self.shown.as_ref().zip(self.pixel(beat.at)).map(|(frame, n)| frame[n]);
        stored.map_or(beat, |[y, c]| Beat { y, c, ..beat })
    }
}
