//! All the patterns, behind one switch.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::C_ZERO;
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard;

use crate::bars::Bars;
use crate::{RowPattern, TestCard, ZonePlate};

const BARS_75: usize = Pattern::Bars75 as usize;
const MULTIBURST: usize = Pattern::Multiburst as usize;
const ZONE_PLATE: usize = Pattern::ZonePlate as usize;
// The card is the slowest, and the others wait for it.
const _: () = assert!(TestCard::LATENCY >= RowPattern::LATENCY);
const _: () = assert!(TestCard::LATENCY >= ZonePlate::LATENCY);

/// Shows the pattern that `pattern` counts to in [`Pattern::ALL`], taken at the start of each frame.
#[derive(LogicBlock, SmartDefault)]
pub struct Patterns {
    pub at: Signal<In, Position>,
    pub pattern: Signal<In, U<3>>,
    pub out_at: Signal<Out, Position>,
    pub y: Signal<Out, U<10>>,
    pub c: Signal<Out, U<10>>,

    shown: Reg<U<3>>,
    card: TestCard,
    bars: Bars,
    multiburst: RowPattern,
    #[default(Delay::new(Self::LATENCY - RowPattern::LATENCY))]
    row_y: Delay<U<10>>,
    #[default(Delay::new(Self::LATENCY - RowPattern::LATENCY))]
    row_c: Delay<U<10>>,
    zone_plate: ZonePlate,
    #[default(Delay::new(Self::LATENCY - ZonePlate::LATENCY))]
    rings: Delay<U<10>>,
}

impl Patterns {
    pub const LATENCY: usize = TestCard::LATENCY;

    pub fn new(standard: Standard) -> Self {
        let multiburst = Pattern::Multiburst.row().expect("a multiburst has one row");
        Self {
            card: TestCard::new(standard),
            bars: Bars::new(standard),
            multiburst: RowPattern::new(standard, &multiburst),
            zone_plate: ZonePlate::new(standard),
            ..Self::default()
        }
    }
}

impl Logic for Patterns {
    #[hdl_gen]
    fn update(&mut self) {
        if self.at.val().line == 1 && self.at.val().sample == 0 {
            self.shown.next = self.pattern.val();
        }
        self.card.at.next = self.at.val();
        self.zone_plate.at.next = self.at.val();
        self.rings.x.next = self.zone_plate.y.val();

        connect!(self => self.bars: at);
        connect!(self => self.multiburst: at);
        self.bars.reduced.next = self.shown.val() == BARS_75;
        self.row_y.x.next = self.bars.y.val();
        self.row_c.x.next = self.bars.c.val();
        if self.shown.val() == MULTIBURST {
            self.row_y.x.next = self.multiburst.y.val();
            self.row_c.x.next = self.multiburst.c.val();
        }

        self.out_at.next = self.card.out_at.val();
        if self.shown.val() == 0 || self.shown.val() > ZONE_PLATE {
            connect!(self.card => self: y, c);
        } else if self.shown.val() == ZONE_PLATE {
            self.y.next = self.rings.y.val();
            self.c.next = C_ZERO.into();
        } else {
            self.y.next = self.row_y.y.val();
            self.c.next = self.row_c.y.val();
        }
    }
}
