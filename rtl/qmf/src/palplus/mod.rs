//! PALplus vertical conversion: BT.1197 3.1.

mod filter;
mod steps;

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::{Coefficients, Step};
use widecast_spec::raster::PICTURE_WIDTH;

use self::filter::RowFilter;
use self::steps::Steps;

/// ENC_Y_QMF and the chroma converters: each source row that goes in brings one row out, three of
/// letterbox for each of helper. Camera mode filters within the field and film mode within the frame.
///
/// Rows come in frame order, one a line, numbered 0 to 624; those outside 1 to 574 count as black.
/// `row`, `letterbox` and `film` must hold from [`Self::SETUP`] beats before column 0 until the row
/// has come out. Without `letterbox`, rows 1 to 574 pass unchanged. Beats are four clocks apart or
/// more. After a reset, 16 rows must pass before any output is used.
#[derive(LogicBlock, SmartDefault)]
pub struct PalplusQmf {
    pub valid: Signal<In, Bit>,
    pub letterbox: Signal<In, Bit>,
    pub film: Signal<In, Bit>,
    pub row: Signal<In, U<10>>,
    /// The picture is in columns 0 to 719.
    pub column: Signal<In, U<10>>,
    /// BT.601 codes.
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    /// Which band the row coming out is in, and its number there, modulo 1024. Numbers run on past
    /// both ends of the band, and those rows are black.
    pub helper: Signal<Out, Bit>,
    pub out_row: Signal<Out, U<10>>,
    /// BT.601 codes, with zero for black and outside the picture.
    pub out_y: Signal<Out, S<12>>,
    pub out_c: Signal<Out, S<12>>,
    steps: Strobed<Steps>,
    filter: Strobed<RowFilter>,
    #[default(Strobed::new(Delay::new(PalplusQmf::LATENCY)))]
    shown: Strobed<Delay<Bit>>,
}

impl PalplusQmf {
    /// Beats from `row` to `helper` and `out_row`.
    #[doc(hidden)]
    pub const NAMED: usize = Steps::NAMED;
    pub const SETUP: usize = Steps::LATENCY;
    pub const LATENCY: usize = RowFilter::LATENCY;

    pub fn new(tables: &Coefficients) -> Self {
        Self { filter: Strobed::new(RowFilter::new(tables)), ..Self::default() }
    }
}

impl Logic for PalplusQmf {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.steps: valid, letterbox, film, row);
        connect!(self.steps => self: helper, out_row);

        // The filter takes exactly four steps a beat, however far apart the beats are.
        self.filter.valid.next = self.valid.val() || self.filter.tick.val() != 0;
        self.filter.phase.next = self.steps.phase.val();
        self.filter.within_field.next = self.steps.phase.val() < Step::FILM_PHASE;
        self.filter.black.next = self.steps.black.val();
        connect!(self => self.filter: column, y, c);

        connect!(self => self.shown: valid);
        self.shown.x.next = self.steps.sent.val() && self.column.val() < PICTURE_WIDTH;
        self.out_y.next = 0.into();
        self.out_c.next = 0.into();
        if self.shown.y.val() {
            connect!(self.filter => self: out_y, out_c);
        }
    }
}
