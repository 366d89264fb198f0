//! The pieces that the stages of the letterbox's decoder share.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::RowWindow;
use widecast_spec::edtv2::filters::Filter;
use widecast_spec::receiver::edtv2::SHARE_BITS;

/// From 0 to [`widecast_spec::receiver::edtv2::WHOLE`].
pub(super) type Share = U<4>;

const HALF: i32 = 1 << (SHARE_BITS - 1);

/// A filter with a gain of 2 to the power `shift`, for the four clocks of the row decoder's beats.
pub(super) fn fir<const I: usize, const O: usize, const N: usize>(
    filter: &Filter<N>,
    shift: i32,
) -> Fir<I, O> {
    Fir::new(&filter.taps, filter.bits.strict_sub_signed(shift)).folded(0)
}

/// The beat of a turn, and whether the rows move on after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Pace {
    pub beat: U<10>,
    pub keep: Bit,
}

/// The last rows of a stream, a beat later. `rows[k]` is from k rows above the newest.
#[derive(LogicBlock, Default)]
pub(super) struct Window<const BITS: usize> {
    pub pace: Signal<In, Pace>,
    pub x: Signal<In, S<BITS>>,
    pub rows: Vec<Signal<Out, S<BITS>>>,
    window: RowWindow<BITS, 1>,
}

pub(super) const WINDOW_LATENCY: usize = RowWindow::<1, 1>::LATENCY;

impl<const BITS: usize> Window<BITS> {
    pub fn new(rows: usize) -> Self {
        Self { rows: many(rows), window: RowWindow::new(rows), ..Self::default() }
    }
}

impl<const BITS: usize> Logic for Window<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.window.column.next = self.pace.val().beat;
        self.window.keep.next = self.pace.val().keep;
        self.window.top.next = false;
        self.window.beyond.next = false;
        self.window.x[0].next = self.x.val();
        for k in 0..self.rows.len() {
            self.rows[k].next = self.window.rows[k].val();
        }
    }
}

/// A share of the way from one sample to another.
#[derive(LogicBlock, Default)]
pub(super) struct Mix<const BITS: usize> {
    pub share: Signal<In, Share>,
    pub from: Signal<In, S<BITS>>,
    pub to: Signal<In, S<BITS>>,
    pub y: Reg<S<BITS>, Out>,
    late_share: Reg<Share>,
    late_from: Reg<S<BITS>>,
    way: Reg<S<14>>,
}

pub(super) const MIX_LATENCY: usize = latency::REGISTER + latency::MUL;

impl<const BITS: usize> Logic for Mix<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: share as late_share, from as late_from);
        self.way.next = (self.to.val() - self.from.val()).into();
        self.y.next = (self.late_from.val()
            + ((self.way.val() * self.late_share.val() + HALF) >> SHARE_BITS))
            .into();
    }
}
