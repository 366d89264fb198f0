//! The last step of every composite encoder.

use widecast_rtl_common::prelude::*;
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use crate::Blanking;

/// `code = blanking + video x gate + inserted - sync`, rounded and kept within 4 to 1019.
///
/// `burst` is the envelope from [`Blanking`], for the parent to make the burst with. So `inserted`
/// may come some beats after `at` and `video`.
#[derive(LogicBlock, SmartDefault)]
pub struct Composer {
    pub at: Signal<In, Position>,
    pub video: Signal<In, S<16>>,
    pub burst: Signal<Out, U<9>>,
    pub inserted: Signal<In, S<16>>,
    pub out_at: Signal<Out, Position>,
    pub code: Reg<U<10>, Out>,

    waveforms: Blanking,
    video_delay: Delay<S<16>>,
    sync_delay: Delay<U<12>>,
    gate_delay: Delay<U<9>>,
    position: PositionDelay,

    gating: Mul<16, 10, 26>,
    ungated: Reg<S<18>>,
    #[default(Round::new(GATE_BITS))]
    picture: Round<26, 18>,
    level: Reg<S<18>>,
    #[default(Round::new(FRACTION_BITS))]
    whole: Round<18, 15>,
    #[default(Saturate::new(CODE_MIN, CODE_MAX))]
    permitted: Saturate<15, 11>,
    blanking: Param,
}

// `ungated` keeps step with the product.
const _: () = assert!(latency::MUL == latency::REGISTER);

impl Composer {
    /// Beats from `inserted` to `code`.
    pub const LATENCY: usize = latency::MUL + 2 * latency::REGISTER;

    /// For PAL or NTSC.
    pub fn new(standard: Standard, inserted_beats: usize) -> Self {
        Self::of(&System::usual(standard), inserted_beats)
    }

    pub fn of(system: &System, inserted_beats: usize) -> Self {
        Self {
            waveforms: Blanking::of(system),
            video_delay: Delay::new(inserted_beats),
            sync_delay: Delay::new(inserted_beats - Blanking::LATENCY),
            gate_delay: Delay::new(inserted_beats - Blanking::LATENCY),
            position: PositionDelay::new(inserted_beats + Self::LATENCY),
            blanking: Param::new(system.levels.blanking << FRACTION_BITS),
            ..Self::default()
        }
    }
}

impl Logic for Composer {
    #[hdl_gen]
    fn update(&mut self) {
        self.waveforms.at.next = self.at.val();
        self.burst.next = self.waveforms.burst.val();
        self.video_delay.x.next = self.video.val();
        self.sync_delay.x.next = self.waveforms.sync.val();
        self.gate_delay.x.next = self.waveforms.gate.val();
        self.position.at.next = self.at.val();
        self.out_at.next = self.position.out_at.val();

        self.gating.a.next = self.video_delay.y.val();
        self.gating.b.next = self.gate_delay.y.val().into();
        self.ungated.next =
            (self.inserted.val() - self.sync_delay.y.val() + self.blanking.val()).into();

        self.picture.x.next = self.gating.p.val();
        self.level.next = (self.picture.y.val() + self.ungated.val()).into();

        self.whole.x.next = self.level.val();
        self.permitted.x.next = self.whole.y.val();
        self.code.next = self.permitted.y.val().into();
    }
}
