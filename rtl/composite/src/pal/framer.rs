//! All of a PAL signal but its picture.

use widecast_rtl_common::prelude::*;
use widecast_rtl_wss_gen::Wss625Generator;
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::pal::{BURST_PART, CARRIER_BITS};
use widecast_spec::raster::Standard::Lines625;

use super::PalSubcarrier;
use crate::{Blanking, Composer};

/// The beat at which burst and signalling have been added up: the subcarrier, the burst's axis,
/// the multiplier and the sum.
const INSERTED: usize = PalSubcarrier::LATENCY + 3;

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
    signalling: Wss625Generator,
    #[default(WeightedSum::new(&[BURST_PART], GATE_BITS, INSERTED - 2 - Blanking::LATENCY))]
    burst_size: WeightedSum<10, 12>,
    /// -U plus the switched V.
    burst_axis: Reg<S<13>>,
    burst_product: Mul<12, 13, 25>,
    #[default(Round::new(CARRIER_BITS))]
    burst: Round<25, 15>,
    inserted: Reg<S<16>>,

    #[default(Delay::new(INSERTED - 1 - widecast_rtl_wss_gen::LATENCY))]
    signalling_delay: Delay<S<14>>,
    #[default(Composer::new(Lines625, INSERTED))]
    composer: Composer,
}

impl PalFramer {
    pub const LATENCY: usize = INSERTED + Composer::LATENCY;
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

        connect!(self => self.signalling: at, send_wss as send, wss as word);
        self.signalling_delay.x.next = self.signalling.level.val();
        self.inserted.next = (self.burst.y.val() + self.signalling_delay.y.val()).into();

        connect!(self => self.composer: at, video, inserted);
        connect!(self.composer => self: out_at, code);
    }
}
