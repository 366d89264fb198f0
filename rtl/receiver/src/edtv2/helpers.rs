//! VT and VH, from the stored bands (BT.1298 5.1.3 and 5.3.1).

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::READ_LEAD;
use widecast_spec::edtv2::SEGMENTS;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::{
    EXPAND, HELPER_COLUMNS, LOSS_BITS, ORIGIN_BITS, ORIGIN_GAIN, SHARE_BITS, segment_leads,
};

use super::parts::{Share, fir};

// The beats of a turn at which column 0 leaves the store, has been smoothed, and comes out.
const READ: usize = 60;
const EXPANDED: usize = READ + latency::REGISTER + fir_latency(EXPAND.taps.len());
/// That at which its loss and its stillness are wanted.
pub(super) const CONTROLLED: usize = EXPANDED - latency::MUL;
pub(super) const HELPED: usize = EXPANDED + latency::MUL + latency::REGISTER;

const FIRST_COLUMN: i32 = HELPER_COLUMNS[0];
const END_COLUMN: i32 = HELPER_COLUMNS[1];
const ORIGIN_HALF: i32 = 1 << (ORIGIN_BITS - 1);
/// The store has quarter codes, and a row half codes.
const BOTH_BITS: u32 = LOSS_BITS + 1;
const BOTH_HALF: i32 = 1 << (BOTH_BITS - 1);
const VH_BITS: u32 = BOTH_BITS + SHARE_BITS;
const VH_HALF: i32 = 1 << (VH_BITS - 1);

/// A segment is read at a third of the rate, which undoes its compression. When the reading starts
/// depends on the origin, so that it lines up with its picture.
///
/// Where the picture is still, VH is the part of the helper that inverts from frame to frame.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct HelperDecoder {
    pub beat: Signal<In, U<10>>,
    pub origin: Signal<In, S<11>>,
    /// Which third of its line this turn's segment is.
    pub place: Signal<In, U<2>>,
    pub vh_inverted: Signal<In, Bit>,
    /// The segments are to be used, and they have VH.
    pub usable: Signal<In, Bit>,
    pub has_vh: Signal<In, Bit>,
    pub starts: Signal<Out, Bit>,
    /// Of this frame and of the last.
    pub stored: [Signal<In, S<10>>; 2],
    pub loss: Signal<In, U<8>>,
    pub still: Signal<In, Share>,
    pub vt: Reg<S<12>, Out>,
    pub vh: Reg<S<11>, Out>,
    half_samples: Reg<S<6>>,
    start_beat: Reg<U<6>>,
    column: Signal<Local, S<11>>,
    inside: Reg<Bit>,
    segment: Reg<S<10>>,
    change: Reg<S<11>>,
    #[default(fir(&EXPAND, 0))]
    smooth_segment: Fir<10, 11>,
    #[default(fir(&EXPAND, 0))]
    smooth_change: Fir<11, 12>,
    late_loss: Reg<U<8>>,
    still_loss: Reg<U<11>>,
    both: Reg<S<12>>,
    /// VH was halved before it was sent.
    doubled: Reg<S<12>>,
    limit: Resize<13, 11>,
    #[default(Param::each(segment_leads().map(|lead| (READ - READ_LEAD) as i32 - lead)))]
    nominal_start: Vec<Param>,
}

impl Logic for HelperDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.half_samples.next =
            ((self.origin.val() * ORIGIN_GAIN + ORIGIN_HALF) >> ORIGIN_BITS).into();
        for k in 0..SEGMENTS {
            if k == 0 || self.place.val() == k {
                self.start_beat.next =
                    (self.nominal_start[k].val() - self.half_samples.val()).into();
            }
        }
        self.starts.next = self.beat.val() == self.start_beat.val();

        self.column.next = (self.beat.val() + 1 - READ).into();
        self.inside.next = self.usable.val()
            && self.column.val() >= 0
            && self.column.val() < PICTURE_WIDTH
            && self.column.val() >= (self.half_samples.val() >> 1) + FIRST_COLUMN
            && self.column.val() < (self.half_samples.val() >> 1) + END_COLUMN;
        self.segment.next = 0.into();
        self.change.next = 0.into();
        if self.inside.val() {
            self.segment.next = self.stored[0].val();
        }
        if self.inside.val() && self.has_vh.val() {
            self.change.next = (self.stored[0].val() - self.stored[1].val()).into();
        }
        self.smooth_segment.x.next = self.segment.val();
        self.smooth_change.x.next = self.change.val();

        self.late_loss.next = self.loss.val();
        self.still_loss.next = (self.loss.val() * self.still.val()).into();
        self.both.next =
            ((self.smooth_segment.y.val() * self.late_loss.val() + BOTH_HALF) >> BOTH_BITS).into();
        self.doubled.next =
            ((self.smooth_change.y.val() * self.still_loss.val() + VH_HALF) >> VH_BITS).into();
        self.vt.next = (self.both.val() - (self.doubled.val() >> 1)).into();
        self.limit.x.next = self.doubled.val().into();
        if self.vh_inverted.val() {
            self.limit.x.next = (-self.doubled.val()).into();
        }
        self.vh.next = self.limit.y.val();
    }
}
