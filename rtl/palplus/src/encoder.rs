//! The encoder core.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_qmf::palplus::PalplusQmf;
use widecast_spec::palplus::Coefficients;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines625;

use crate::placement::WholeLine;
use crate::row_encoder::{BANDS, PLACED, RowEncoder};
use crate::sequencer::{EXTRA_LINES, Sequencer};
use crate::stores::{FINISHED, MEMORY_WORDS, MOTION, SOURCE_C, SOURCE_Y, Stores};
use crate::transmitter::Transmitter;

const FIRST_SAMPLE: usize = Lines625.first_picture_sample();
/// The sample at which column 0 of a source row enters the vertical converter.
const SOURCE: usize = BANDS - PalplusQmf::LATENCY;
const SOURCE_PLANES: usize = SOURCE_C + 1;

/// Taken at sample 0 of line 1, for the frame that begins there.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct PalplusSettings {
    /// PALplus. Otherwise Colour Plus alone, on 574 lines.
    pub letterbox: Bit,
    pub film: Bit,
    pub ghost_reference: Bit,
    pub send_wss: Bit,
    /// Sent as it is. It should agree with `letterbox` (b6) and `film` (b4), and have b5 set.
    pub wss: U<14>,
}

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
#[derive(LogicBlock, SmartDefault)]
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
    incoming: WholeLine,
    wanted: WholeLine,
    in_picture: Signal<Local, Bit>,
    qmf: PalplusQmf,
    rows: Strobed<RowEncoder>,
    transmitter: Strobed<Transmitter>,
    #[default(constants![FINISHED, FIRST_SAMPLE, MOTION, PICTURE_WIDTH, PLACED, SOURCE, SOURCE_C, SOURCE_PLANES, SOURCE_Y])]
    constants: Constants,
}

impl PalplusEncoder {
    /// In beats: a frame and 35 lines, or 42.2 ms, and a few samples.
    pub const LATENCY: usize =
        (Lines625.lines() + EXTRA_LINES) * Lines625.bt601().line_samples + 1 + Transmitter::LATENCY;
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
        self.stores.valid.next = self.valid.val();
        self.stores.new_turn.next = self.at.val().sample == PLACED;
        self.stores.reply.next = self.memory_reply.val();
        connect!(self.stores => self: request as memory_request, overrun);

        // Source lines go in as they come, and come out in frame order.
        self.in_picture.next = self.at.val().sample >= FIRST_SAMPLE
            && self.at.val().sample < FIRST_SAMPLE + PICTURE_WIDTH;
        self.incoming.line.next = self.at.val().line;
        self.wanted.line.next = self.sequencer.next_source_line.val();
        for plane in 0..SOURCE_PLANES {
            self.stores.store[plane].next = self.in_picture.val() && self.incoming.whole.val();
            self.stores.store_row[plane].next = self.at.val().line.into();
            self.stores.fetch[plane].next = self.wanted.whole.val();
            self.stores.fetch_row[plane].next = self.wanted.line.val().into();
            self.stores.play[plane].next = self.at.val().sample >= SOURCE - 1
                && self.at.val().sample < SOURCE - 1 + PICTURE_WIDTH;
        }
        self.stores.x[SOURCE_Y].next = self.y.val();
        self.stores.x[SOURCE_C].next = self.c.val();

        self.qmf.valid.next = self.valid.val();
        self.qmf.letterbox.next = self.sequencer.work.val().letterbox;
        self.qmf.film.next = self.sequencer.work.val().film;
        self.qmf.row.next = self.sequencer.work.val().row;
        self.qmf.column.next = (self.at.val().sample - SOURCE).into();
        self.qmf.y.next = self.stores.y[SOURCE_Y].val();
        self.qmf.c.next = self.stores.y[SOURCE_C].val();

        self.rows.valid.next = self.valid.val();
        self.rows.sample.next = self.at.val().sample;
        self.rows.work.next = self.sequencer.work.val();
        connect!(self.qmf => self.rows: helper as in_helper, out_row as band_row, out_y, out_c);
        self.stores.store[MOTION].next = self.rows.store_record.val();
        self.stores.store_row[MOTION].next = self.rows.pair.val();
        self.stores.x[MOTION].next = self.rows.record.val();
        self.stores.fetch[MOTION].next = self.rows.fetch_record.val();
        self.stores.fetch_row[MOTION].next = self.rows.next_pair.val();
        self.stores.play[MOTION].next = self.rows.recall.val();
        self.rows.recalled.next = self.stores.y[MOTION].val();

        // Finished lines go in in frame order, and come out as they are sent.
        self.stores.store[FINISHED].next = self.rows.store.val();
        self.stores.store_row[FINISHED].next = self.rows.store_row.val();
        self.stores.x[FINISHED].next = self.rows.code.val();
        self.stores.fetch[FINISHED].next = self.transmitter.fetch.val();
        self.stores.fetch_row[FINISHED].next = self.transmitter.fetch_row.val();
        self.stores.play[FINISHED].next = self.in_picture.val();

        self.transmitter.valid.next = self.valid.val();
        connect!(self.sequencer => self.transmitter: out_at, sending as settings);
        connect!(self.sequencer => self.transmitter: sending_whole as ready);
        self.transmitter.stored.next = self.stores.y[FINISHED].val();
        connect!(self.transmitter => self: out_at, code);
    }
}
