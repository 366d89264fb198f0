//! All of an NTSC signal but its picture.

use widecast_rtl_common::prelude::*;
use widecast_rtl_wss_gen::{Id1Generator, Wss525Generator};
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::ntsc::BURST_IQ;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::wss525::CrcCircuit;

use super::IqModulator;
use crate::{Blanking, Composer};

/// The beat at which the burst's I and Q are ready, as the signalling levels are.
const SCALED: usize = widecast_rtl_wss_gen::LATENCY;
/// The beat at which burst and signalling have been added up.
const INSERTED: usize = SCALED + IqModulator::LATENCY + latency::REGISTER;

/// Blanks `video`, and adds sync, the burst, wide-screen signalling and ID-1.
#[derive(LogicBlock, SmartDefault)]
pub struct NtscFramer {
    pub at: Signal<In, Position>,
    pub video: Signal<In, S<16>>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<15>>,
    pub send_id1: Signal<In, Bit>,
    pub id1: Signal<In, U<14>>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,

    #[default(WeightedSum::new(&BURST_IQ[..1], GATE_BITS, SCALED - Blanking::LATENCY))]
    scaled_i: WeightedSum<10, 16>,
    #[default(WeightedSum::new(&BURST_IQ[1..], GATE_BITS, SCALED - Blanking::LATENCY))]
    scaled_q: WeightedSum<10, 16>,
    #[default(PositionDelay::new(SCALED))]
    after_scaling: PositionDelay,
    burst: IqModulator,
    line22: Wss525Generator,
    line20: Id1Generator,
    signalling: Reg<S<14>>,
    inserted: Reg<S<16>>,
    #[default(Composer::new(Lines525, INSERTED))]
    composer: Composer,
}

impl NtscFramer {
    pub const LATENCY: usize = INSERTED + Composer::LATENCY;

    #[doc(hidden)]
    pub fn with_crc(circuit: CrcCircuit) -> Self {
        Self { line22: Wss525Generator::with_crc(circuit), ..Self::default() }
    }
}

impl Logic for NtscFramer {
    #[hdl_gen]
    fn update(&mut self) {
        self.scaled_i.x[0].next = self.composer.burst.val().into();
        self.scaled_q.x[0].next = self.composer.burst.val().into();
        self.after_scaling.at.next = self.at.val();
        self.burst.at.next = self.after_scaling.out_at.val();
        self.burst.i.next = self.scaled_i.sum.val();
        self.burst.q.next = self.scaled_q.sum.val();

        connect!(self => self.line22: at, send_wss as send, wss as word);
        connect!(self => self.line20: at, send_id1 as send, id1 as payload);
        self.signalling.next = (self.line22.level.val() | self.line20.level.val()).into();
        self.inserted.next = (self.burst.chroma.val() + self.signalling.val()).into();

        connect!(self => self.composer: at, video, inserted);
        connect!(self.composer => self: out_at, code);
    }
}
