//! One lane of TMDS (DVI 1.0, 3.2.2).

use widecast_rtl_common::prelude::*;

/// How many bits are set, at once.
#[derive(LogicBlock, SmartDefault)]
struct Ones {
    pub x: Signal<In, U<8>>,
    pub count: Signal<Out, U<4>>,
    pairs: Signal<Local, U<8>>,
}

impl Logic for Ones {
    #[hdl_gen]
    fn update(&mut self) {
        self.pairs.next = ((self.x.val() & 0x55) + ((self.x.val() >> 1) & 0x55)).into();
        self.count.next = (self.pairs.val().get_bits::<2>(0)
            + self.pairs.val().get_bits::<2>(2)
            + self.pairs.val().get_bits::<2>(4)
            + self.pairs.val().get_bits::<2>(6))
        .into();
    }
}

/// Codes a byte with few transitions, and then inverts it or not to keep the line balanced.
#[derive(LogicBlock, Default)]
pub(crate) struct TmdsEncoder {
    pub byte: Signal<In, U<8>>,
    /// These two come [`Self::LATENCY`] - 1 beats after the byte. `other` is sent unless it is video.
    pub video: Signal<In, Bit>,
    pub other: Signal<In, U<10>>,
    pub symbol: Reg<U<10>, Out>,
    ones: [Ones; 2],
    /// The parity of each bit and of the one, three and seven below it.
    parity: [Signal<Local, U<8>>; 3],
    /// Bit 8 is low where XNOR was used.
    coded: [Reg<U<9>>; 2],
    /// Ones less zeros, halved: in the eight coded bits, and in all since the video began.
    excess: Reg<S<4>>,
    disparity: Reg<S<5>>,
    inverted: Signal<Local, Bit>,
}

impl TmdsEncoder {
    pub const LATENCY: usize = 3 * latency::REGISTER;
}

impl Logic for TmdsEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.ones[0].x.next = self.byte.val();
        self.parity[0].next = (self.byte.val() ^ (self.byte.val() << 1)).into();
        self.parity[1].next = (self.parity[0].val() ^ (self.parity[0].val() << 2)).into();
        self.parity[2].next = (self.parity[1].val() ^ (self.parity[1].val() << 4)).into();
        self.coded[0].next = (self.parity[2].val() | 0x100).into();
        if self.ones[0].count.val() + !self.byte.val().get_bit(0) > 4 {
            self.coded[0].next = (self.parity[2].val() ^ 0xaa).into();
        }
        self.ones[1].x.next = self.coded[0].val().into();
        self.excess.next = (self.ones[1].count.val() - 4).into();
        self.coded[1].next = self.coded[0].val();

        self.inverted.next = (self.disparity.val() < 0) == (self.excess.val() < 0);
        if self.disparity.val() == 0 || self.excess.val() == 0 {
            self.inverted.next = !self.coded[1].val().get_bit(8);
        }
        if !self.video.val() {
            self.symbol.next = self.other.val();
            self.disparity.next = 0.into();
        } else if self.inverted.val() {
            self.symbol.next = (self.coded[1].val() ^ 0x2ff).into();
            self.disparity.next =
                (self.disparity.val() - self.excess.val() + self.coded[1].val().get_bit(8)).into();
        } else {
            self.symbol.next = self.coded[1].val().into();
            self.disparity.next =
                (self.disparity.val() + self.excess.val() - !self.coded[1].val().get_bit(8)).into();
        }
    }
}
