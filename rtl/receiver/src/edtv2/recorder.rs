//! What is kept of a frame as it comes in: its lines, its demodulated bands and its signalling.

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::{BAND_LINES, LETTERBOX_ROWS, SOURCE_ROWS};
use widecast_spec::id1::Shape;
use widecast_spec::levels::Levels;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::edtv2::program::{HANDOVER_SAMPLE, STORE_LAG};
use widecast_spec::receiver::edtv2::{BAND_PRODUCT_BITS, BAND_SAMPLE, BASEBAND, band_carrier};
use widecast_spec::slicer::id1_program;
use widecast_spec::wss525::VT_BIT;
use widecast_spec::wss625::Aspect;

use super::identification::Identification;
use crate::stored::{Header, LineOrder, Listener};

const BLANKING: i16 = Levels::NTSC.blanking;
const COLUMN_SAMPLE: i32 = (Lines525.first_picture_sample() + STORE_LAG) as i32;
const FIRST_LINE: usize = Lines525.line_of_row(0);
const LAST_LINE: usize = Lines525.line_of_row(SOURCE_ROWS - 1);
const TOP_ROW: usize = 2 * BAND_LINES;
const HALF: i32 = 1 << (BAND_PRODUCT_BITS - 1);
const _: () = assert!(STORE_LAG == latency::ROM + latency::MUL + fir_latency(BASEBAND.taps.len()));

const WHOLE: usize = Aspect::Full4x3 as usize;
const LETTERBOX: usize = Aspect::Letterbox16x9 as usize;
const WIDE: usize = Aspect::Full16x9 as usize;
const ID1_SQUEEZED: usize = Shape::Squeezed16x9 as usize;
const ID1_LETTERBOX: usize = Shape::Letterbox as usize;

/// A line of picture is stored after its subcarrier. In EDTV-II a line of a band is stored
/// demodulated, which also takes its set-up out.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Recorder {
    pub at: Signal<In, Position>,
    pub code: Signal<In, U<10>>,
    pub phase: Signal<In, U<24>>,
    pub step: Signal<In, U<24>>,
    pub locked: Signal<In, Bit>,
    pub progressive: Signal<In, Bit>,
    pub default_wss: Signal<In, U<15>>,
    /// A line for the store, and its row if it is of the picture.
    pub starts: Signal<Out, Bit>,
    pub wanted: Signal<Out, Bit>,
    pub row: Signal<Out, U<9>>,
    pub stored: Signal<Out, U<10>>,
    /// This sample completes a frame whose lines have all come in order and under lock.
    pub whole: Signal<Out, Bit>,
    /// The word by which the frame is stored, and whether that is as EDTV-II.
    pub wss: Reg<U<15>, Out>,
    pub wide: Reg<Bit, Out>,
    pub aspect: Signal<Out, U<3>>,
    pub origin: Signal<Out, S<11>>,
    pub other_frame: Signal<Out, Bit>,

    level: Signal<Local, S<11>>,
    identification: Identification,
    word: Signal<Local, U<15>>,
    #[default(Listener::new(&id1_program(Lines525.bt601()), 0))]
    id1: Listener,
    #[default(LineOrder::new(Lines525))]
    order: LineOrder,
    #[default(PictureArea::new(Lines525))]
    area: PictureArea,
    #[default(LineDelay::new(STORE_LAG))]
    late_code: LineDelay<4, U<10>>,
    header: Header,
    #[default(Rom::new(band_carrier()))]
    carrier: Rom<8, S<9>>,
    late_level: Reg<S<11>>,
    product: Reg<S<14>>,
    #[default(Fir::new(&BASEBAND.taps, BASEBAND.bits))]
    baseband: Fir<14, 10>,
    /// The line that is being stored is of a band. It runs on into the next.
    in_band: Reg<Bit>,
}

impl Logic for Recorder {
    #[hdl_gen]
    fn update(&mut self) {
        self.level.next = (self.code.val() - BLANKING).into();
        connect!(self => self.identification: at, level);
        self.identification.phase.next = self.phase.val().get_bits::<8>(PHASE_BITS - 8);
        connect!(self.identification => self: origin, other_frame);
        self.word.next = self.default_wss.val();
        if self.identification.present.val() {
            self.word.next = self.identification.word.val();
        }
        // B3 is the letterbox, and B8 to B10 are the helpers.
        if self.at.val().line == FIRST_LINE && self.at.val().sample == 0 {
            self.wss.next = self.word.val();
            self.wide.next = self.word.val().get_bit(0)
                && self.word.val().get_bits::<3>(VT_BIT) != 0
                && !self.progressive.val();
        }
        connect!(self => self.id1: at, code);
        if self.wide.val() {
            self.aspect.next = WIDE.into();
        } else if self.wss.val().get_bit(0) || self.id1.word.val().get_bits::<2>(0) == ID1_LETTERBOX
        {
            self.aspect.next = LETTERBOX.into();
        } else if self.id1.word.val().get_bits::<2>(0) == ID1_SQUEEZED {
            self.aspect.next = WIDE.into();
        } else {
            self.aspect.next = WHOLE.into();
        }

        connect!(self => self.order: at, locked);
        self.whole.next = self.order.in_order.val()
            && self.at.val().line == LAST_LINE
            && self.at.val().sample == HANDOVER_SAMPLE;
        connect!(self => self.area: at);
        self.wanted.next = self.area.row.val() >= 0 && self.area.row.val() < SOURCE_ROWS;
        self.row.next = self.area.row.val().into();

        self.late_code.x.next = self.code.val();
        self.header.lead.next = (COLUMN_SAMPLE - self.at.val().sample).into();
        self.header.code.next = self.late_code.y.val();
        self.header.phase.next = (self.phase.val() - self.step.val() * STORE_LAG).into();
        self.header.v_inverted.next = false;
        connect!(self => self.header: step);

        self.carrier.address.next = self.phase.val().get_bits::<8>(PHASE_BITS - 8);
        self.late_level.next = self.level.val();
        self.product.next =
            ((self.late_level.val() * self.carrier.data.val() + HALF) >> BAND_PRODUCT_BITS).into();
        self.baseband.x.next = self.product.val();
        if self.at.val().sample == BAND_SAMPLE {
            self.in_band.next = self.wide.val()
                && (self.area.row.val() < TOP_ROW
                    || self.area.row.val() >= TOP_ROW + LETTERBOX_ROWS);
        }
        connect!(self.header => self: starts, stored);
        if self.in_band.val() {
            self.starts.next = self.at.val().sample == BAND_SAMPLE + STORE_LAG;
            self.stored.next = self.baseband.y.val().into();
        }
    }
}
