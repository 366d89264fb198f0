//! From the rows of the two bands to finished lines.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::pal::PalSubcarrier;
use widecast_rtl_helper_mod::palplus::HelperEncoder;
use widecast_rtl_macp::ColourPlus;
use widecast_rtl_qmf::palplus::PalplusQmf;
use widecast_spec::levels::Levels;
use widecast_spec::palplus::Coefficients;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::modulator::PictureModulator;
use crate::placement::Placement;
use crate::sequencer::{Sequencer, Work};

// The sample of the line at which column 0 reaches each stage. The subcarrier needs a line of its
// own, from when the placement is known; the rest is counted back from there.
pub(crate) const PLACED: usize = Sequencer::LATENCY + PalplusQmf::NAMED + Placement::LATENCY;
const CARRIER: usize = PLACED + Standard::Lines625.first_picture_sample() + PalSubcarrier::LATENCY;
const MODULATOR: usize = CARRIER - PictureModulator::CARRIER;
pub(crate) const BANDS: usize = MODULATOR - ColourPlus::LATENCY;
const HELPER: usize = CARRIER - HelperEncoder::CARRIER;
pub(crate) const FINISHED: usize = MODULATOR + PictureModulator::LATENCY + latency::REGISTER;
pub(crate) const RECALL: usize = BANDS + ColourPlus::RECALL;
pub(crate) const RECORD: usize = BANDS + ColourPlus::RECORD;
const _: () = assert!(FINISHED == HELPER + HelperEncoder::LATENCY + latency::REGISTER);
const _: () = assert!(BANDS >= Sequencer::LATENCY + PalplusQmf::SETUP + PalplusQmf::LATENCY);
// A row is through before the next begins, so that each line's controls hold for every stage.
const _: () = assert!(FINISHED + PICTURE_WIDTH <= Standard::Lines625.bt601().line_samples);

const BLACK: i16 = Levels::PAL.blanking;
/// Rows count modulo 1024.
const ROW_BEFORE_FIRST: usize = 1023;

/// Passes a picture row through Colour Plus and the PAL modulator, or a helper row through its
/// encoder. The carrier has the phase of the line on which the row will be sent.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct RowEncoder {
    pub sample: Signal<In, U<11>>,
    pub work: Signal<In, Work>,
    /// From the vertical converter, with column 0 at sample [`BANDS`].
    pub in_helper: Signal<In, Bit>,
    pub band_row: Signal<In, U<10>>,
    pub y: Signal<In, S<12>>,
    pub c: Signal<In, S<12>>,
    /// The motion detector's store, with column 0 at samples [`RECORD`] and [`RECALL`].
    pub store_record: Signal<Out, Bit>,
    pub pair: Signal<Out, U<9>>,
    pub record: Signal<Out, S<10>>,
    pub fetch_record: Signal<Out, Bit>,
    pub next_pair: Signal<Out, U<9>>,
    pub recalled: Signal<In, S<10>>,
    /// The finished line, with column 0 at sample [`FINISHED`], and its row in the store.
    pub store: Signal<Out, Bit>,
    pub store_row: Signal<Out, U<11>>,
    pub code: Reg<U<10>, Out>,
    placement: Placement,
    colour_plus: ColourPlus,
    modulator: PictureModulator,
    #[default(Delay::new(HELPER - BANDS))]
    helper_band: Delay<S<12>>,
    helper: HelperEncoder,
    subcarrier: PalSubcarrier,
}

impl RowEncoder {
    pub fn new(tables: &Coefficients) -> Self {
        Self {
            colour_plus: ColourPlus::new(tables).folded(),
            helper: HelperEncoder::new(tables).folded(),
            ..Self::default()
        }
    }
}

impl Logic for RowEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.placement.letterbox.next = self.work.val().letterbox;
        self.placement.source_row.next = self.work.val().row;
        connect!(self => self.placement: in_helper, band_row);
        self.subcarrier.at.next.field = (self.work.val().colour_frame << 1).into();
        self.subcarrier.at.next.line = self.placement.line.val();
        self.subcarrier.at.next.sample = (self.sample.val() - PLACED).into();

        self.colour_plus.advance.next = !self.in_helper.val();
        self.colour_plus.lower.next = self.placement.row.val().get_bit(0);
        self.colour_plus.adaptive.next = !self.work.val().film;
        self.colour_plus.history.next = self.work.val().history;
        self.colour_plus.column.next = (self.sample.val() - BANDS).into();
        connect!(self => self.colour_plus: y, c, recalled);
        connect!(self.colour_plus => self: record);

        // The lower row of a pair stores the pair's record, and fetches that of the next.
        self.store_record.next = self.placement.picture.val() && self.colour_plus.lower.val();
        self.pair.next = (self.placement.row.val() >> 1).into();
        self.fetch_record.next = self.store_record.val()
            || !self.in_helper.val() && self.placement.row.val() == ROW_BEFORE_FIRST;
        self.next_pair.next = (self.pair.val() + 1).into();

        self.modulator.column.next = (self.sample.val() - MODULATOR).into();
        connect!(self.colour_plus => self.modulator: out_y, out_c);
        connect!(self.subcarrier => self.modulator: sin, v_cos);

        self.helper_band.x.next = self.y.val();
        self.helper.x.next = self.helper_band.y.val();
        self.helper.column.next = (self.sample.val() - HELPER).into();
        self.helper.film.next = self.work.val().film;
        self.helper.burst.next = self.placement.burst.val();
        connect!(self.subcarrier => self.helper: sin, cos);

        self.code.next = BLACK.into();
        if self.placement.burst.val()
            || self.placement.helper.val() && !self.work.val().black_helper
        {
            self.code.next = (self.helper.level.val() + BLACK).into();
        } else if self.placement.picture.val() && !self.work.val().black_picture {
            self.code.next = (self.modulator.level.val() + BLACK).into();
        }
        self.store.next = self.placement.picture.val()
            || self.placement.helper.val()
            || self.placement.burst.val();
        self.store_row.next =
            (self.placement.line.val() << 1 | self.work.val().colour_frame.get_bit(0)).into();
    }
}
