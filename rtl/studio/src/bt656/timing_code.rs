//! Reads EAV and SAV.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::link::CODE_WORDS;

/// Finds a timing code, and corrects one wrong bit among F, V, H and P3 to P0 or detects two.
///
/// The outputs belong to the code's first word. Only the upper eight bits of a word are read.
#[derive(LogicBlock, Default)]
pub(super) struct TimingCode {
    pub word: Signal<In, U<10>>,
    /// A code that can be used, with its flags.
    pub found: Reg<Bit, Out>,
    pub f: Reg<Bit, Out>,
    pub v: Reg<Bit, Out>,
    pub h: Reg<Bit, Out>,
    pub corrected: Reg<Bit, Out>,
    pub uncorrectable: Reg<Bit, Out>,
    /// The latest words were FF; FF 00; FF 00 00.
    after_one: Reg<Bit>,
    after_two: Reg<Bit>,
    after_preamble: Reg<Bit>,
    syndrome: Signal<Local, U<4>>,
    usable: Signal<Local, Bit>,
}

impl TimingCode {
    /// The flags are in the code's last word.
    pub const LATENCY: usize = CODE_WORDS - 1 + latency::REGISTER;
}

impl Logic for TimingCode {
    #[hdl_gen]
    fn update(&mut self) {
        self.after_one.next = self.word.val().get_bits::<8>(2) == 0xff;
        self.after_two.next = self.after_one.val() && self.word.val().get_bits::<8>(2) == 0;
        self.after_preamble.next = self.after_two.val() && self.word.val().get_bits::<8>(2) == 0;

        // F feeds P2, P1 and P0; V feeds P3, P1 and P0; H feeds P3, P2 and P0.
        self.syndrome.next = (self.word.val().get_bits::<4>(2)
            ^ (self.word.val().get_bits::<1>(8) * 0b0111)
            ^ (self.word.val().get_bits::<1>(7) * 0b1011)
            ^ (self.word.val().get_bits::<1>(6) * 0b1101))
            .into();
        self.f.next = self.word.val().get_bit(8) ^ (self.syndrome.val() == 0b0111);
        self.v.next = self.word.val().get_bit(7) ^ (self.syndrome.val() == 0b1011);
        self.h.next = self.word.val().get_bit(6) ^ (self.syndrome.val() == 0b1101);
        // One wrong bit leaves an odd syndrome, and no single bit gives 1110.
        self.usable.next = self.syndrome.val() == 0
            || (self.syndrome.val().xor() && self.syndrome.val() != 0b1110);

        self.found.next = self.after_preamble.val() && self.usable.val();
        self.corrected.next =
            self.after_preamble.val() && self.usable.val() && self.syndrome.val() != 0;
        self.uncorrectable.next = self.after_preamble.val() && !self.usable.val();
    }
}
