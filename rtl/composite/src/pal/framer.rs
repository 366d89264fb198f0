//! All of a PAL signal but its picture.

use widecast_rtl_common::prelude::*;
use widecast_rtl_wss_gen::Wss625Generator;
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::pal::{CARRIER_BITS, Gains};
use widecast_spec::system::{Signalling, System};

use super::PalSubcarrier;
use crate::{Blanking, Composer};

/// The beat at which the burst's size and axis meet.
const AXIS: usize = PalSubcarrier::LATENCY + latency::REGISTER;
const BURST: usize = AXIS + latency::MUL;
/// The beat at which burst and signalling have been added up.
const INSERTED: usize = BURST + latency::REGISTER;

/// Blanks `video`, and adds sync, the swinging burst and line 23.
#[derive(LogicBlock, SmartDefault)]
pub struct PalFramer {
    pub at: Signal<In, Position>,
    pub video: Signal<In, S<16>>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<14>>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,

    subcarrier: PalSubcarrier,
    /// Empty in a system that has none.
    #[default(many(1))]
    signalling: Vec<Wss625Generator>,
    #[default(burst_size(&System::PAL))]
    burst_size: WeightedSum<10, 12>,
    /// -U plus the switched V.
    burst_axis: Reg<S<13>>,
    burst_product: Mul<12, 13, 25>,
    #[default(Round::new(CARRIER_BITS))]
    burst: Round<25, 15>,
    inserted: Reg<S<16>>,

    #[default(Delay::new(BURST - widecast_rtl_wss_gen::LATENCY))]
    signalling_delay: Delay<S<14>>,
    #[default(Composer::of(&System::PAL, INSERTED))]
    composer: Composer,
}

fn burst_size(system: &System) -> WeightedSum<10, 12> {
    WeightedSum::new(&[Gains::of(system).burst_part], GATE_BITS, AXIS - Blanking::LATENCY)
}

impl PalFramer {
    pub const LATENCY: usize = INSERTED + Composer::LATENCY;

    pub fn of(system: &System) -> Self {
        Self {
            subcarrier: PalSubcarrier::of(system),
            signalling: many(usize::from(system.signalling == Signalling::Wss625)),
            burst_size: burst_size(system),
            composer: Composer::of(system, INSERTED),
            ..Self::default()
        }
    }
}

impl Logic for PalFramer {
    #[hdl_gen]
    fn update(&mut self) {
        self.subcarrier.at.next = self.at.val();
        self.burst_size.x[0].next = self.composer.burst.val().into();
        self.burst_axis.next = (self.subcarrier.v_cos.val() - self.subcarrier.sin.val()).into();
        self.burst_product.a.next = self.burst_size.sum.val();
        self.burst_product.b.next = self.burst_axis.val();
        self.burst.x.next = self.burst_product.p.val();

        self.signalling_delay.x.next = 0.into();
        for n in 0..self.signalling.len() {
            connect!(self => self.signalling[n]: at, send_wss as send, wss as word);
            self.signalling_delay.x.next = self.signalling[n].level.val();
        }
        self.inserted.next = (self.burst.y.val() + self.signalling_delay.y.val()).into();

        connect!(self => self.composer: at, video, inserted);
        connect!(self.composer => self: out_at, code);
    }
}
