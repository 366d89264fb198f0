//! Between ten bits at the word clock and two bits at five times that, for a DDR pin.

use widecast_rtl_common::prelude::*;

const PAIRS: usize = 5;

/// Shifts ten bits out as five pairs, lowest first. It runs on the fast clock.
///
/// `bits` and `toggle` come straight from registers on the word clock, which must share its source.
/// A ring of five loads the bits in the middle of their stable time. `toggle` restarts the ring only
/// when it is more than one clock out, so no skew between the clocks can make the ring stutter.
#[derive(LogicBlock, Default)]
pub struct Serialiser {
    pub bits: Signal<In, U<10>>,
    /// It changes with every word.
    pub toggle: Signal<In, Bit>,
    /// Bit 0 goes first.
    pub pair: Signal<Out, U<2>>,
    toggles: Reg<U<2>>,
    /// One bit is set, and bit 0 loads. It is empty after reset.
    ring: Reg<U<PAIRS>>,
    shift: Reg<U<10>>,
}

impl Serialiser {
    /// Fast clocks from a change of `toggle` to the word's first pair: through `toggles`, `ring`
    /// and `shift`.
    pub const LATENCY: usize = 3 * latency::REGISTER;
}

impl Logic for Serialiser {
    #[hdl_gen]
    fn update(&mut self) {
        self.toggles.next = ((self.toggles.val() << 1) | self.toggle.val()).into();
        self.ring.next = ((self.ring.val() << 1) | self.ring.val().get_bit(4)).into();
        if self.toggles.val().xor() && (self.ring.val() & 0b11001) == 0 {
            self.ring.next = 1.into();
        }
        self.shift.next = (self.shift.val() >> 2).into();
        if self.ring.val().get_bit(0) {
            self.shift.next = self.bits.val();
        }
        self.pair.next = self.shift.val().get_bits::<2>(0);
    }
}

/// Gathers five pairs of recovered bits, with no regard to word boundaries.
#[derive(LogicBlock, SmartDefault)]
pub struct Deserialiser {
    /// Bit 0 came first.
    pub pair: Signal<In, U<2>>,
    /// It holds for five beats, so that a word clock from the same source can take it.
    pub out_bits: Reg<U<10>, Out>,
    /// High on the first of them.
    pub out_bits_valid: Reg<Bit, Out>,
    #[default(Reg::new(1))]
    ring: Reg<U<PAIRS>>,
    shift: Reg<U<8>>,
}

impl Deserialiser {
    /// From the first of five pairs.
    pub const LATENCY: usize = PAIRS - 1 + latency::REGISTER;
}

impl Logic for Deserialiser {
    #[hdl_gen]
    fn update(&mut self) {
        self.ring.next = ((self.ring.val() << 1) | self.ring.val().get_bit(4)).into();
        self.shift.next = ((self.shift.val() >> 2) | (self.pair.val() << 6)).into();
        self.out_bits_valid.next = self.ring.val().get_bit(4);
        if self.ring.val().get_bit(4) {
            self.out_bits.next = (self.shift.val() | (self.pair.val() << 8)).into();
        }
    }
}
