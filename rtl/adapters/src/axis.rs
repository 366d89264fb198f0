//! Between AXI4-Stream video and our streams.
//!
//! AXI4-Stream carries the picture alone, a field at a time: a pixel in each transfer, with luma in
//! bits 9:0 of `tdata` and Cb or Cr above it. `tuser` marks a field's first pixel, and `tlast` each
//! row's last. `fid` is low for the top field.

use widecast_rtl_common::chosen::{Chosen, W0};
use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::queue;

/// What each adapter's FIFO holds by default: more than a row.
pub const FIFO_PIXELS: usize = 1023;

/// How far `area` looks ahead: through its own latency, to the beat after the one that shows.
const LOOK_AHEAD: usize = PictureArea::LATENCY + latency::REGISTER;
// The output adapter takes the pixel past its `area` in one register.
const _: () = assert!(PictureArea::LATENCY == latency::REGISTER);

/// A pixel with its markers.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Transfer {
    y: U<10>,
    c: U<10>,
    user: Bit,
    last: Bit,
    fid: Bit,
}

/// Makes a raster, and fills its picture from an AXI4-Stream.
///
/// The outputs show a beat until `video_valid` takes it. The raster never waits. If a pixel is late
/// or wrongly marked, the rest of that field is black, a flag stays high until reset, and the
/// picture comes back with the next field that the stream starts.
#[derive(LogicBlock, SmartDefault)]
pub struct AxisVideoIn {
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_tdata: Signal<In, U<24>>,
    pub s_axis_tuser: Signal<In, U<1>>,
    pub s_axis_tlast: Signal<In, U<1>>,
    pub s_axis_fid: Signal<In, U<1>>,
    pub video_valid: Signal<In, Bit>,
    pub out_at: Signal<Out, Position>,
    #[default(Reg::new(Y_BLACK))]
    pub y: Reg<U<10>, Out>,
    #[default(Reg::new(C_ZERO))]
    pub c: Reg<U<10>, Out>,
    /// The last pixel of the picture came from the stream.
    pub locked: Reg<Bit, Out>,
    pub underflow: Reg<Bit, Out>,
    pub misframed: Reg<Bit, Out>,
    #[default(queue(FIFO_PIXELS))]
    fifo: Chosen<Fifo<W0, Transfer>>,
    raster: Strobed<RasterGenerator>,
    /// Of the beat after the one that shows.
    area: Strobed<PictureArea>,
    first: Signal<Local, Bit>,
    starts_field: Signal<Local, Bit>,
    fits: Signal<Local, Bit>,
}

impl AxisVideoIn {
    pub fn new(standard: Standard) -> Self {
        Self {
            raster: Strobed::new(RasterGenerator::new(standard.bt601())),
            area: Strobed::new(PictureArea::new(standard)),
            ..Self::default()
        }
    }

    /// With a FIFO of this many pixels, which is one less than a power of two.
    pub fn with_fifo(self, pixels: usize) -> Self {
        Self { fifo: queue(pixels), ..self }
    }
}

impl Logic for AxisVideoIn {
    #[hdl_gen]
    fn update(&mut self) {
        self.s_axis_tready.next = !self.fifo.full.val();
        self.fifo.push.next = self.s_axis_tvalid.val() && !self.fifo.full.val();
        self.fifo.data.next.y = self.s_axis_tdata.val().get_bits::<10>(0);
        self.fifo.data.next.c = self.s_axis_tdata.val().get_bits::<10>(10);
        self.fifo.data.next.user = self.s_axis_tuser.val() == 1;
        self.fifo.data.next.last = self.s_axis_tlast.val() == 1;
        self.fifo.data.next.fid = self.s_axis_fid.val() == 1;

        self.raster.valid.next = self.video_valid.val();
        self.out_at.next = self.raster.out_at.val();
        self.area.valid.next = self.video_valid.val();
        self.area.at.next.field = self.out_at.val().field;
        self.area.at.next.line = self.out_at.val().line;
        self.area.at.next.sample = (self.out_at.val().sample + LOOK_AHEAD).into();

        self.first.next = self.area.column.val() == 0 && self.area.row.val() < 2;
        self.starts_field.next = self.fifo.front.val().user && !self.fifo.front.val().last;
        if self.first.val() {
            self.fits.next = self.starts_field.val()
                && self.fifo.front.val().fid == self.area.row.val().get_bit(0);
        } else {
            self.fits.next = self.locked.val()
                && !self.fifo.front.val().user
                && self.fifo.front.val().last == (self.area.column.val() == PICTURE_WIDTH - 1);
        }

        // Out of lock, all that comes before the start of a field is dropped.
        self.fifo.pop.next = !self.locked.val() && !self.starts_field.val();
        if self.video_valid.val() {
            self.y.next = Y_BLACK.into();
            self.c.next = C_ZERO.into();
        }
        if self.video_valid.val() && self.area.in_picture.val() {
            self.locked.next = false;
            if self.fifo.available.val() && self.fits.val() {
                self.fifo.pop.next = true;
                self.locked.next = true;
                self.y.next = self.fifo.front.val().y;
                self.c.next = self.fifo.front.val().c;
            } else if self.locked.val() && self.fifo.available.val() {
                self.misframed.next = true;
            } else if self.locked.val() {
                self.underflow.next = true;
            }
        }
    }
}

/// Sends the picture of a stream as AXI4-Stream, from the start of the next field.
///
/// If the FIFO fills, the rest of that field is dropped and `overflow` stays high until reset.
#[derive(LogicBlock, SmartDefault)]
pub struct AxisVideoOut {
    pub video_valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub m_axis_tdata: Signal<Out, U<24>>,
    pub m_axis_tuser: Signal<Out, Bit>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_fid: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,
    #[default(queue(FIFO_PIXELS))]
    fifo: Chosen<Fifo<W0, Transfer>>,
    area: PictureArea,
    /// The inputs a clock ago, which `area` describes.
    was_valid: Reg<Bit>,
    last_y: Reg<U<10>>,
    last_c: Reg<U<10>>,
    first: Signal<Local, Bit>,
    sending: Reg<Bit>,
}

impl AxisVideoOut {
    pub fn new(standard: Standard) -> Self {
        Self { area: PictureArea::new(standard), ..Self::default() }
    }

    /// With a FIFO of this many pixels, which is one less than a power of two.
    pub fn with_fifo(self, pixels: usize) -> Self {
        Self { fifo: queue(pixels), ..self }
    }
}

impl Logic for AxisVideoOut {
    #[hdl_gen]
    fn update(&mut self) {
        self.area.at.next = self.at.val();
        connect!(self => self: video_valid as was_valid, y as last_y, c as last_c);

        self.first.next = self.area.column.val() == 0 && self.area.row.val() < 2;
        self.fifo.push.next = self.was_valid.val()
            && self.area.in_picture.val()
            && (self.first.val() || self.sending.val());
        if self.fifo.push.val() {
            self.sending.next = !self.fifo.full.val();
        }
        self.fifo.data.next.y = self.last_y.val();
        self.fifo.data.next.c = self.last_c.val();
        self.fifo.data.next.user = self.first.val();
        self.fifo.data.next.last = self.area.column.val() == PICTURE_WIDTH - 1;
        self.fifo.data.next.fid = self.area.row.val().get_bit(0);
        self.overflow.next = self.fifo.overflow.val();

        self.fifo.pop.next = self.m_axis_tready.val();
        self.m_axis_tvalid.next = self.fifo.available.val();
        self.m_axis_tdata.next = (self.fifo.front.val().c << 10 | self.fifo.front.val().y).into();
        self.m_axis_tuser.next = self.fifo.front.val().user;
        self.m_axis_tlast.next = self.fifo.front.val().last;
        self.m_axis_fid.next = self.fifo.front.val().fid;
    }
}
