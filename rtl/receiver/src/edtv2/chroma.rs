//! From chrominance to each field's chroma, on 480 rows.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::comb::{CHROMA_TAP_BITS, CHROMA_TAPS};
use widecast_spec::receiver::edtv2::program::{HH_ROWS, MADE_ROWS, TURN_BEATS};
use widecast_spec::receiver::edtv2::{
    MIDDLE_BITS, MIDDLE_COLUMN, SUBCARRIER_STEP, TURN_BITS, chroma_carriers,
};

use super::parts::{MIX_LATENCY, Mix, Pace, Share, WINDOW_LATENCY, Window};
use crate::carriers::Carriers;
use crate::demodulator::{Demodulator, demodulator_latency};
use crate::stored::REPLAYED;

/// Demodulates a row that is [`HH_ROWS`] above the newest.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct ChromaDecoder {
    pub pace: Signal<In, Pace>,
    pub chrominance: Signal<In, S<11>>,
    /// The newest row's subcarrier, as it is replayed.
    pub phase: Signal<In, U<24>>,
    pub c: Signal<Out, S<10>>,
    /// The phase in the middle of each row, from the newest up.
    #[default(many(HH_ROWS + 1))]
    middle: Vec<Reg<U<12>>>,
    running_phase: Reg<U<16>>,
    #[default(Carriers::new(&chroma_carriers()))]
    carriers: Carriers,
    #[default(Demodulator::folded(&CHROMA_TAPS, CHROMA_TAP_BITS))]
    demodulator: Demodulator<11>,
    /// From the middle to beat 1 of a turn.
    first_phase: Param,
    first_beat: Param,
}

impl ChromaDecoder {
    pub const LATENCY: usize = demodulator_latency(CHROMA_TAPS.len());

    /// Column 0 comes in at `beat`.
    pub fn new(beat: usize) -> Self {
        let first = -((MIDDLE_COLUMN + beat - Carriers::LATENCY - 1) as i32) * SUBCARRIER_STEP;
        let first_phase = Param::new(first.rem_euclid(1 << TURN_BITS));
        Self { first_phase, first_beat: Param::new(beat), ..Self::default() }
    }
}

impl Logic for ChromaDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        if self.pace.val().beat == REPLAYED + MIDDLE_COLUMN {
            self.middle[0].next = self.phase.val().get_bits::<12>(24 - MIDDLE_BITS);
        }
        for k in 1..self.middle.len() {
            if self.pace.val().beat == TURN_BEATS - 1 && self.pace.val().keep {
                self.middle[k].next = self.middle[k - 1].val();
            }
        }
        self.running_phase.next = (self.running_phase.val() + SUBCARRIER_STEP).into();
        if self.pace.val().beat == 0 {
            self.running_phase.next = ((self.middle[HH_ROWS].val() << (TURN_BITS - MIDDLE_BITS))
                + self.first_phase.val())
            .into();
        }
        self.carriers.phase.next = self.running_phase.val().get_bits::<9>(TURN_BITS - 9);
        self.carriers.v_inverted.next = false;
        connect!(self.carriers => self.demodulator: sin, cos);
        connect!(self => self.demodulator: chrominance as x);
        self.demodulator.odd.next = (self.pace.val().beat - self.first_beat.val()).get_bit(0);
        connect!(self.demodulator => self: c);
    }
}

/// In the window, the letterbox row above the row that is made.
const UPPER: usize = MADE_ROWS - HH_ROWS;

/// Interpolates between the two nearest rows. That of the other field counts where it is still.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct ChromaSynthesis {
    pub pace: Signal<In, Pace>,
    pub c: Signal<In, S<10>>,
    /// Of the upper row and of the lower, [`Self::STILL_LATENCY`] beats later.
    pub still: [Signal<In, Share>; 2],
    /// The upper row is of the second field, and so many eighths of a row above.
    pub second: Signal<In, Bit>,
    pub eighths: Signal<In, Share>,
    /// For each field.
    pub out_c: [Signal<Out, S<10>>; 2],
    #[default(Window::new(UPPER + 2))]
    window: Window<10>,
    between: [Reg<S<10>>; 2],
    own: [Reg<S<10>>; 2],
    filled: [Mix<10>; 2],
    #[default([(); 2].map(|()| Delay::new(MIX_LATENCY)))]
    late_own: [Delay<S<10>>; 2],
    /// For the field of the upper row, and for that of the lower.
    made: [Mix<10>; 2],
}

impl ChromaSynthesis {
    pub const STILL_LATENCY: usize = WINDOW_LATENCY + latency::REGISTER;
    pub const LATENCY: usize = Self::STILL_LATENCY + 2 * MIX_LATENCY;
}

impl Logic for ChromaSynthesis {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.window: pace, c as x);
        for n in 0..2 {
            self.between[n].next = ((self.window.rows[UPPER + 1 - n].val()
                + self.window.rows[UPPER - 1 - n].val()
                + 1)
                >> 1)
                .into();
            self.own[n].next = self.window.rows[UPPER - n].val();
            self.filled[n].share.next = self.still[n].val();
            self.filled[n].from.next = self.between[n].val();
            self.filled[n].to.next = self.own[n].val();
            self.late_own[n].x.next = self.own[n].val();
            self.made[n].share.next = self.eighths.val();
        }
        self.made[0].from.next = self.late_own[0].y.val();
        self.made[0].to.next = self.filled[1].y.val();
        self.made[1].from.next = self.filled[0].y.val();
        self.made[1].to.next = self.late_own[1].y.val();
        for field in 0..2 {
            self.out_c[field].next = self.made[field].y.val();
            if self.second.val() {
                self.out_c[field].next = self.made[1 - field].y.val();
            }
        }
    }
}
