//! The writer and the reader, round their store.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{ADDRESS_BITS, FrameStore, PAGE_WORDS, Plane, Reply, Request};
use widecast_spec::raster::Standard;

use super::reader::FrameReader;
use super::writer::FrameWriter;
use super::{BUFFERS, Patience, PixelWord, RUN_PIXELS, RUN_WORDS, buffer_rows};

/// Three buffers take turns. The writer fills one that is neither being read nor the newest, and the
/// reader takes the newest at the start of each of its frames. So frames are dropped or repeated
/// whole. They are stored at eight bits, in the upper half of the memory.
#[derive(LogicBlock, Default)]
pub(crate) struct FrameSynchroniser {
    pub word: Signal<In, PixelWord>,
    /// The words are a still: they may come at any pace, and it is kept however old it gets.
    pub still: Signal<In, Bit>,
    /// Show the stored frame if there is one. Otherwise the stream passes through.
    pub wanted: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub showing: Signal<Out, Bit>,
    /// New frames keep coming.
    pub fed: Signal<Out, Bit>,
    pub dropped: Signal<Out, U<7>>,
    pub repeated: Signal<Out, U<7>>,
    pub overrun: Signal<Out, Bit>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    writer: FrameWriter,
    reader: FrameReader,
    frames: FrameStore<1, 1>,
}

impl FrameSynchroniser {
    pub fn new(standard: Standard) -> Self {
        Self::with(standard, Patience::DEFAULT)
    }

    pub fn with(standard: Standard, patience: Patience) -> Self {
        // The reader runs one row past the end of its frame.
        let (base, rows) = (1 << (ADDRESS_BITS - 1), BUFFERS * (buffer_rows(standard) + 1));
        let words = Plane { base, pitch: PAGE_WORDS, rows, samples: RUN_WORDS, bits: 32, step: 1 };
        Self {
            writer: FrameWriter::new(standard, patience.timeout_clocks),
            reader: FrameReader::new(standard, patience.most_showings),
            frames: FrameStore::new([words], [Plane { samples: RUN_PIXELS, bits: 16, ..words }]),
            ..Self::default()
        }
    }
}

impl Logic for FrameSynchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.writer: word, still);
        connect!(self.writer => self.reader: newest, finished);
        connect!(self.reader => self.writer: reading);
        connect!(self => self.reader: still, wanted, valid, at, y, c);
        connect!(self.reader => self: out_at, out_y, out_c, showing, fed, dropped, repeated);

        self.frames.write[0].next = self.writer.write.val();
        self.frames.x[0].next = self.writer.pixels.val();
        self.writer.writing.next = self.frames.writing[0].val();
        self.frames.read[0].next = self.reader.read.val();
        self.reader.pixel.next = self.frames.y[0].val().into();
        connect!(self => self.frames: reply);
        connect!(self.frames => self: request, overrun);
    }
}
