//! The channel code: x^9 + x^4 + 1, then x + 1. Bit 0 of ten is the first on the line.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::sdi::SCRAMBLER_DELAYS;

const NEAR: usize = SCRAMBLER_DELAYS[0];
const FAR: usize = SCRAMBLER_DELAYS[1];
/// A preamble of three words, at any offset.
const WINDOW_WORDS: usize = 4;

/// Scrambler and NRZI coder.
#[derive(LogicBlock, SmartDefault)]
pub struct Scrambler {
    pub word: Signal<In, U<10>>,
    pub out_bits: Reg<U<10>, Out>,
    /// The last word's scrambled bits.
    before: Reg<U<10>>,
    first_half: Signal<Local, U<5>>,
    history: Signal<Local, U<15>>,
    scrambled: Signal<Local, U<10>>,
    /// The running sum of the scrambled bits, over ever longer spans.
    #[default(many(5))]
    sums: Vec<Signal<Local, U<10>>>,
}

impl Scrambler {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for Scrambler {
    #[hdl_gen]
    fn update(&mut self) {
        // The nearer tap is five bits back, so each half of a word depends only on what came before it.
        self.first_half.next = (self.word.val()
            ^ (self.before.val() >> (10 - NEAR))
            ^ (self.before.val() >> (10 - FAR)))
            .into();
        self.history.next = (self.before.val() | (self.first_half.val() << 10)).into();
        self.scrambled.next = (self.word.val()
            ^ (self.history.val() >> (10 - NEAR))
            ^ (self.history.val() >> (10 - FAR)))
            .into();
        self.before.next = self.scrambled.val();

        self.sums[0].next = (self.scrambled.val() ^ self.out_bits.val().get_bit(9)).into();
        for i in 0..4 {
            self.sums[i + 1].next = (self.sums[i].val() ^ (self.sums[i].val() << (1 << i))).into();
        }
        self.out_bits.next = self.sums[4].val();
    }
}

/// NRZI decoder, descrambler and word aligner: any ten bits a beat in, and whole words out.
///
/// The line's polarity does not matter. Each timing code sets the word boundary, from its own first word on.
#[derive(LogicBlock, Default)]
pub struct Descrambler {
    pub bits: Signal<In, U<10>>,
    pub out_word: Reg<U<10>, Out>,
    last_bits: Reg<U<10>>,
    levels: Signal<Local, U<20>>,
    scrambled: Signal<Local, U<20>>,
    /// The last forty bits of data, oldest lowest.
    window: Reg<U<{ 10 * WINDOW_WORDS }>>,
    oldest: Reg<U<19>>,
    offset: Reg<U<4>>,
}

impl Descrambler {
    /// From the beat that holds a word's first bit: through `window`, `oldest` and `out_word`.
    pub const LATENCY: usize = WINDOW_WORDS + 2 * latency::REGISTER;
}

impl Logic for Descrambler {
    #[hdl_gen]
    fn update(&mut self) {
        self.last_bits.next = self.bits.val();
        self.levels.next = (self.last_bits.val() | (self.bits.val() << 10)).into();
        self.scrambled.next = (self.levels.val() ^ (self.levels.val() << 1)).into();
        self.window.next = ((self.window.val() >> 10)
            | ((self.scrambled.val().get_bits::<10>(10)
                ^ self.scrambled.val().get_bits::<10>(10 - NEAR)
                ^ self.scrambled.val().get_bits::<10>(10 - FAR))
                << 30))
            .into();

        // Eight ones and twenty zeros: an 8-bit source may send 3FC for 3FF.
        for i in 0..10 {
            if self.window.val().get_bits::<28>(i + 2) == 0xff {
                self.offset.next = i.into();
            }
        }
        self.oldest.next = self.window.val().into();
        self.out_word.next = self.oldest.val().get_bits::<10>(self.offset.val());
    }
}
