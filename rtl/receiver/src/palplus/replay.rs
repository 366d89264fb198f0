//! A stored line, with its subcarrier made again.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::READ_LEAD;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::palplus::{GAIN_BITS, HEADER_PHASE_BITS};

use super::recorder::{BLANKING, HEADER_SAMPLES};
use super::sequencer::Sequencer;

// The beats of a turn at which its lines start, their headers are in, and column 0 comes out.
pub(super) const FETCHED: usize = Sequencer::LEAD;
const HEADED: usize = FETCHED + READ_LEAD + HEADER_SAMPLES;
pub(super) const REPLAYED: usize = HEADED + latency::REGISTER + HEADER_SAMPLES + 1;
/// That at which it has been scaled.
pub(super) const SCALED: usize = REPLAYED + latency::MUL + latency::REGISTER;
const HALF: i32 = 1 << (GAIN_BITS - 1);

/// All its outputs are zero outside the picture.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Replay {
    pub beat: Signal<In, U<10>>,
    pub stored: Signal<In, U<10>>,
    /// This turn has such a line.
    pub wanted: Signal<In, Bit>,
    pub gain: Signal<In, U<15>>,
    pub level: Signal<Out, S<11>>,
    pub phase: Signal<Out, U<24>>,
    pub v_inverted: Signal<Out, Bit>,
    /// The level times the gain.
    pub row: Reg<S<14>, Out>,
    header: Reg<U<40>>,
    running_phase: Reg<U<24>>,
    #[default(Delay::new(REPLAYED - HEADED))]
    late_level: Delay<S<11>>,
    in_picture: Reg<Bit>,
    product: Reg<S<16>>,
    limit: Resize<16, 14>,
}

impl Logic for Replay {
    #[hdl_gen]
    fn update(&mut self) {
        if self.beat.val() < HEADED {
            self.header.next = ((self.stored.val() << 30) | (self.header.val() >> 10)).into();
        }
        self.running_phase.next =
            (self.running_phase.val() + (self.header.val() >> (HEADER_PHASE_BITS + 1))).into();
        if self.beat.val() == HEADED {
            self.running_phase.next =
                (self.header.val() << (PHASE_BITS - HEADER_PHASE_BITS)).into();
        }
        self.late_level.x.next = (self.stored.val() - BLANKING).into();

        self.in_picture.next = self.wanted.val()
            && self.beat.val() >= REPLAYED - 1
            && self.beat.val() < REPLAYED - 1 + PICTURE_WIDTH;
        self.level.next = 0.into();
        self.phase.next = 0.into();
        if self.in_picture.val() {
            self.level.next = self.late_level.y.val();
            self.phase.next = self.running_phase.val();
        }
        self.v_inverted.next =
            self.in_picture.val() && self.header.val().get_bit(HEADER_PHASE_BITS);

        self.product.next = ((self.level.val() * self.gain.val() + HALF) >> GAIN_BITS).into();
        self.limit.x.next = self.product.val();
        self.row.next = self.limit.y.val();
    }
}
