//! The synchroniser as a core: from one 4:2:2 stream to another.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{AsyncFifo, Reply, Request};
use widecast_spec::raster::Standard;

use super::packer::Pairer;
use super::{FrameSynchroniser, Patience, PixelWord};

/// Takes pictures from a stream on a clock of its own, and shows the newest whole frame in place of
/// the picture of a local stream.
#[derive(LogicBlock, Default)]
pub struct StreamSynchroniser {
    pub source_clock: Signal<In, Bit>,
    pub source_reset: Signal<In, Bit>,
    pub source_valid: Signal<In, Bit>,
    pub source_locked: Signal<In, Bit>,
    pub source_at: Signal<In, Position>,
    pub source_y: Signal<In, U<10>>,
    pub source_c: Signal<In, U<10>>,
    pub wanted: Signal<In, Bit>,
    pub still: Signal<In, Bit>,
    pub video_valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub showing: Signal<Out, Bit>,
    pub fed: Signal<Out, Bit>,
    pub dropped: Signal<Out, U<7>>,
    pub repeated: Signal<Out, U<7>>,
    pub overrun: Signal<Out, Bit>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pairer: Clocked<Pairer>,
    /// A word that is lost here leaves its frame short, and so never shown.
    crossing: AsyncFifo<4, 5, PixelWord>,
    frames: FrameSynchroniser,
}

impl StreamSynchroniser {
    pub fn new(standard: Standard, patience: Patience) -> Self {
        Self {
            pairer: Clocked::new(Pairer::new(standard)),
            frames: FrameSynchroniser::with(standard, patience),
            ..Self::default()
        }
    }
}

impl Logic for StreamSynchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.pairer: source_clock as clock, source_reset as reset);
        connect!(self => self.pairer: source_valid as valid, source_locked as locked);
        connect!(self => self.pairer: source_at as at, source_y as y, source_c as c);
        connect!(self => self.crossing: source_clock as write_clock, source_reset as write_reset);
        self.crossing.push.next = self.pairer.packed.val().valid;
        self.crossing.data.next = self.pairer.packed.val();
        self.crossing.pop.next = true;
        self.frames.word.next = self.crossing.front.val();
        self.frames.word.next.valid = self.crossing.available.val();

        connect!(self => self.frames: wanted, still, video_valid as valid, at, y, c);
        connect!(self.frames => self: out_at, out_y, out_c, showing, fed, dropped, repeated);
        connect!(self => self.frames: memory_reply as reply);
        connect!(self.frames => self: request as memory_request, overrun);
    }
}
