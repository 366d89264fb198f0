//! Line lock.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::front_end::{
    COARSE_ERROR, COARSE_SAMPLE, FINE_RANGE, FINE_SAMPLE, RATE_BITS, RATE_RANGE_BITS,
    SEPARATOR_LEAD, TIME_BITS, TIP, TIP_COARSE_BITS, TIP_SHARE, TIP_SHARE_BITS, edge_bias,
};
use widecast_spec::system::System;

const EXPECTED_SAMPLE: usize = COARSE_SAMPLE + SEPARATOR_LEAD;
const _: () = assert!(FINE_SAMPLE >= TIP.end + 2 * latency::REGISTER);

/// Stretches and shrinks the time between samples, until sample 0 lies half way down sync's edge.
///
/// The sync separator brings it within a few samples, and the edge itself does the rest. A correction
/// is paid off at half an ADC sample for each sample.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct LineLock {
    pub at: Signal<In, Position>,
    pub ordinary: Signal<In, Bit>,
    pub separated_sample: Signal<In, U<11>>,
    pub edge_sum: Signal<In, S<20>>,
    pub tip_sum: Signal<In, S<20>>,
    pub stretch: Reg<S<19>, Out>,
    /// The last sync was near its place.
    pub steady: Reg<Bit, Out>,

    /// How late the sync is: by its edge, and in whole samples.
    edge_error: Reg<S<18>>,
    edge_limit: Resize<18, 14>,
    fine: Reg<S<16>>,
    coarse: Signal<Local, S<10>>,
    near: Signal<Local, Bit>,
    rate_change: Signal<Local, S<15>>,
    rate_limit: Resize<21, { RATE_RANGE_BITS as usize }>,
    rate: Reg<S<20>>,
    owed: Reg<S<29>>,
    paid: Resize<29, 18>,
    idle: Signal<Local, Bit>,
    line_samples: Param,
    nominal: Param,
}

impl LineLock {
    pub fn new(system: &System) -> Self {
        Self {
            line_samples: Param::new(system.standard().bt601().line_samples),
            nominal: Param::new(edge_bias(system)),
            ..Self::default()
        }
    }
}

impl Logic for LineLock {
    #[hdl_gen]
    fn update(&mut self) {
        self.edge_error.next = (self.edge_sum.val() + self.nominal.val()
            - (((self.tip_sum.val() >> TIP_COARSE_BITS) * TIP_SHARE)
                >> (TIP_SHARE_BITS - TIP_COARSE_BITS)))
            .into();
        self.edge_limit.x.next = self.edge_error.val();
        self.fine.next = (self.edge_limit.y.val() * 3).into();
        self.coarse.next = (-self.separated_sample.val() + EXPECTED_SAMPLE).into();
        if self.separated_sample.val() > (self.line_samples.val() >> 1) + EXPECTED_SAMPLE {
            self.coarse.next =
                (self.line_samples.val() + EXPECTED_SAMPLE - self.separated_sample.val()).into();
        }
        self.near.next = self.separated_sample.val() >= EXPECTED_SAMPLE - FINE_RANGE
            && self.separated_sample.val() <= EXPECTED_SAMPLE + FINE_RANGE;

        self.paid.x.next = self.owed.val();
        self.idle.next = self.owed.val() == 0;
        self.stretch.next = ((self.rate.val() >> RATE_BITS) + self.paid.y.val()).into();
        self.owed.next = (self.owed.val() - self.paid.y.val()).into();

        if self.at.val().sample == FINE_SAMPLE {
            self.rate_change.next = (self.fine.val() >> 1).into();
        } else if self.coarse.val() < 0 {
            self.rate_change.next = (-COARSE_ERROR).into();
        } else {
            self.rate_change.next = COARSE_ERROR.into();
        }
        self.rate_limit.x.next = (self.rate.val() + self.rate_change.val()).into();
        if self.ordinary.val() && self.at.val().sample == FINE_SAMPLE {
            if self.idle.val() && self.steady.val() {
                self.owed.next = (self.fine.val() << 6).into();
                self.rate.next = self.rate_limit.y.val();
            }
        } else if self.ordinary.val() && self.at.val().sample == COARSE_SAMPLE {
            self.steady.next = self.idle.val() && self.near.val();
            if self.idle.val() && !self.near.val() {
                self.owed.next = (self.coarse.val() << (TIME_BITS + 1)).into();
                self.rate.next = self.rate_limit.y.val();
            }
        }
    }
}
