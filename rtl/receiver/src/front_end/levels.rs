//! The clamp, the gain control and the measure of noise.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::front_end::{
    CLAMP_BITS, CLAMP_ERROR_BITS, CLAMP_SAMPLE, COARSE_SAMPLE, EDGE_REACH, FIRST_GAIN, GAIN_BITS,
    GAIN_ERROR_BITS, GAIN_LOOP_BITS, GAIN_SAMPLE, LEAST_GAIN, LEVEL_FRACTION_BITS, MOST_GAIN,
    NOISE_BITS, PORCH, QUIET, SETTINGS_LINE, TIP, sync_depth,
};
use widecast_spec::system::System;

use crate::size::Size;

const HALF: i32 = 1 << (LEVEL_FRACTION_BITS - 1);
const LEAST_GAIN_BITS: u32 = LEAST_GAIN.ilog2();
const MOST_GAIN_BITS: u32 = (MOST_GAIN + 1).ilog2();
const QUIET_START: usize = QUIET.start;
const QUIET_END: usize = QUIET.end;
const QUIET_BITS: u32 = (QUIET_END - QUIET_START).ilog2();
const _: () = assert!(CLAMP_SAMPLE >= PORCH.end && GAIN_SAMPLE > PORCH.end);

/// Brings sync to its nominal depth, and the back porch to blanking.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Levels {
    pub sample: Signal<In, S<14>>,
    pub at: Signal<In, Position>,
    pub measured: Signal<In, Bit>,
    pub locked: Signal<In, Bit>,
    pub out_code: Reg<U<10>, Out>,
    pub out_noise: Reg<U<8>, Out>,
    pub out_gain: Signal<Out, U<7>>,
    /// The levels across sync's leading edge, and along its tip.
    pub edge_sum: Signal<Out, S<20>>,
    pub tip_sum: Signal<Out, S<20>>,

    #[default(Reg::new(FIRST_GAIN))]
    gain: Reg<U<25>>,
    offset: Reg<S<24>>,
    scaled: Reg<S<18>>,
    level_limit: Resize<19, 14>,
    clamped: Reg<S<14>>,
    /// It goes with `at`, in eighths of a code above blanking.
    level: Reg<S<14>>,
    /// About the middle code.
    code_limit: Resize<12, 10>,
    edge_gate: Gate,
    #[default(Gate::new(TIP.start, TIP.end))]
    tip_gate: Gate,
    #[default(Gate::new(PORCH.start, PORCH.end))]
    porch_gate: Gate,
    /// The depth of sync beyond nominal, times twice the porch's samples.
    excess: Reg<S<23>>,
    excess_limit: Resize<23, { GAIN_ERROR_BITS as usize }>,
    porch_limit: Resize<20, { CLAMP_ERROR_BITS as usize }>,
    /// What the gain loses and the offset gains.
    change: Signal<Local, S<26>>,
    lift: Signal<Local, S<20>>,
    new_gain: Signal<Local, S<27>>,
    size: Size<14>,
    noise: Reg<U<18>>,
    blanking: Param,
    nominal_depth: Param,
}

impl Levels {
    pub fn new(system: &System) -> Self {
        let line_samples = system.standard().bt601().line_samples;
        Self {
            edge_gate: Gate::new(line_samples - EDGE_REACH, EDGE_REACH + 1),
            out_code: Reg::new(system.levels.blanking),
            blanking: Param::new(system.levels.blanking),
            nominal_depth: Param::new(2 * PORCH.len() as i32 * sync_depth(system)),
            ..Self::default()
        }
    }
}

impl Logic for Levels {
    #[hdl_gen]
    fn update(&mut self) {
        self.scaled.next = ((self.sample.val() * self.gain.val().get_bits::<17>(GAIN_LOOP_BITS))
            >> GAIN_BITS)
            .into();
        self.level_limit.x.next = (self.scaled.val() - (self.offset.val() >> CLAMP_BITS)).into();
        self.clamped.next = self.level_limit.y.val();
        self.level.next = self.clamped.val();
        self.code_limit.x.next = ((self.clamped.val()
            + (((self.blanking.val() - 512) << LEVEL_FRACTION_BITS) + HALF))
            >> LEVEL_FRACTION_BITS)
            .into();
        self.out_code.next = (self.code_limit.y.val() ^ 512).into();

        connect!(self => self.edge_gate: at, level);
        connect!(self => self.tip_gate: at, level);
        connect!(self => self.porch_gate: at, level);
        self.edge_sum.next = self.edge_gate.sum.val();
        self.tip_sum.next = self.tip_gate.sum.val();

        self.excess.next = (self.porch_gate.sum.val() * 2
            - self.tip_gate.sum.val() * 3
            - self.nominal_depth.val())
        .into();
        self.change.next = (self.excess.val() << 3).into();
        self.lift.next = self.porch_gate.sum.val();
        self.excess_limit.x.next = self.excess.val();
        self.porch_limit.x.next = self.porch_gate.sum.val();
        if self.locked.val() {
            self.change.next = (self.excess_limit.y.val() >> 2).into();
            self.lift.next = self.porch_limit.y.val().into();
        }
        self.new_gain.next = (self.gain.val() - self.change.val()).into();
        self.out_gain.next = self.gain.val().get_bits::<7>(18);

        self.size.x.next = self.clamped.val();
        if self.measured.val() {
            if self.at.val().sample == CLAMP_SAMPLE {
                self.offset.next = (self.offset.val() + self.lift.val()).into();
                self.noise.next = (self.noise.val() - (self.noise.val() >> NOISE_BITS)).into();
            } else if self.at.val().sample == GAIN_SAMPLE {
                if self.new_gain.val() >> MOST_GAIN_BITS == 0
                    && self.new_gain.val() >> LEAST_GAIN_BITS != 0
                {
                    self.gain.next = self.new_gain.val().into();
                }
            } else if self.at.val().sample >= QUIET_START && self.at.val().sample < QUIET_END {
                self.noise.next = (self.noise.val() + self.size.y.val().get_bits::<8>(0)).into();
                if self.size.y.val() > 255 {
                    self.noise.next = (self.noise.val() + 255).into();
                }
            }
        }
        if self.at.val().line == SETTINGS_LINE && self.at.val().sample == COARSE_SAMPLE {
            self.out_noise.next = (self.noise.val() >> (NOISE_BITS + QUIET_BITS)).into();
        }
    }
}

/// The sum of the levels over some samples. It holds until just before they come again.
#[derive(LogicBlock, Default)]
struct Gate {
    pub at: Signal<In, Position>,
    pub level: Signal<In, S<14>>,
    pub sum: Reg<S<20>, Out>,
    open: Reg<Bit>,
    before: Param,
    last: Param,
}

impl Gate {
    fn new(start: usize, end: usize) -> Self {
        Self { before: Param::new(start - 1), last: Param::new(end - 1), ..Self::default() }
    }
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().sample == self.before.val() {
            self.open.next = true;
            self.sum.next = 0.into();
        } else if self.open.val() {
            self.open.next = self.at.val().sample != self.last.val();
            self.sum.next = (self.sum.val() + self.level.val()).into();
        }
    }
}
