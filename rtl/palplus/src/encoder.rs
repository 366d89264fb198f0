//! The encoder core.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_qmf::palplus::PalplusQmf;
use widecast_spec::palplus::Coefficients;
use widecast_spec::raster::Standard::Lines625;

use crate::row_encoder::RowEncoder;
use crate::sequencer::{EXTRA_LINES, Sequencer};
use crate::settings::PalplusSettings;
use crate::stores::{MEMORY_WORDS, SOURCE, Stores};
use crate::transmitter::Transmitter;

/// From BT.601 4:2:2 at 16:9 to PALplus at 13.5 MHz, with the same delay in every mode.
///
/// ```text
/// in -> source store -> vertical -+-> Colour Plus -> PAL modulator -+-> line store -> sync, burst,
///       (line order)   conversion |   (motion store)                |   (two frames)  signalling,
///                    (frame order)+-> helper encoder ---------------+                 references -> out
/// ```
///
/// The middle takes one row a line, from line 338 of the frame that is coming in. Beats are four
/// clocks apart or more. The memory port must move up to 1,680 words in each line, in runs of 240.
/// After a reset the output is black until the first whole frame has come through.
#[derive(LogicBlock, Default)]
pub struct PalplusEncoder {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub settings: Signal<In, PalplusSettings>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,
    /// The memory was too slow for some line since the reset.
    pub overrun: Signal<Out, Bit>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    sequencer: Strobed<Sequencer>,
    stores: Stores,
    qmf: PalplusQmf,
    rows: Strobed<RowEncoder>,
    transmitter: Strobed<Transmitter>,
}

impl PalplusEncoder {
    /// In beats: a frame and 35 lines, or 42.2 ms, and a few samples.
    pub const LATENCY: usize = (Lines625.lines() + EXTRA_LINES) * Lines625.bt601().line_samples
        + Sequencer::LATENCY
        + Transmitter::LATENCY;
    /// The encoder uses the addresses from 0 up to this.
    pub const MEMORY_WORDS: usize = MEMORY_WORDS;

    pub fn new(tables: &Coefficients) -> Self {
        Self {
            qmf: PalplusQmf::new(tables),
            rows: Strobed::new(RowEncoder::new(tables)),
            ..Self::default()
        }
    }
}

impl Logic for PalplusEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.sequencer: valid, at, settings);
        connect!(self => self.stores: valid, at, y, c, memory_reply as reply);
        connect!(self.sequencer => self.stores: next_source_line);
        connect!(self.stores => self: request as memory_request, overrun);

        connect!(self => self.qmf: valid);
        self.qmf.letterbox.next = self.sequencer.work.val().letterbox;
        self.qmf.film.next = self.sequencer.work.val().film;
        self.qmf.row.next = self.sequencer.work.val().row;
        self.qmf.column.next = (self.at.val().sample - SOURCE).into();
        connect!(self.stores => self.qmf: out_y, out_c);

        connect!(self => self.rows: valid);
        self.rows.sample.next = self.at.val().sample;
        connect!(self.sequencer => self.rows: work);
        connect!(self.qmf => self.rows: helper as in_helper, out_row as band_row, out_y, out_c);
        connect!(self.rows => self.stores: store_record, pair, record, fetch_record, next_pair);
        connect!(self.stores => self.rows: recalled);
        connect!(self.rows => self.stores: store, store_row, code);

        connect!(self => self.transmitter: valid);
        connect!(self.sequencer => self.transmitter: out_at, sending as settings, sending_whole);
        connect!(self.transmitter => self.stores: fetch, fetch_row);
        connect!(self.stores => self.transmitter: stored);
        connect!(self.transmitter => self: out_at, code);
    }
}
