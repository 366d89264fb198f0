//! The 625-line generator (BT.1119 Annex 1, 4.1).

use widecast_rtl_common::prelude::*;
use widecast_spec::wss625::{
    self, BIT_ELEMENTS, ELEMENT_STEPS, FIRST_SAMPLE, FIRST_STEP, LINE, PREAMBLE_ELEMENTS,
    SAMPLE_STEPS, WORD_BITS,
};

/// Run-in and start code, with the last element as the lowest bit.
const PREAMBLE: u64 =
    (wss625::RUN_IN as u64) << wss625::START_CODE_ELEMENTS | wss625::START_CODE as u64;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Idle,
    Preamble,
    Data,
}

/// Draws line 23 at 13.5 MHz.
///
/// Elements come at 5 MHz, 27 samples for every 10. Each high one is a sine-squared pulse two
/// elements wide, so a sample is the rise of one element plus the fall of the one before.
#[derive(LogicBlock, SmartDefault)]
pub struct Wss625Generator {
    pub at: Signal<In, Position>,
    pub send: Signal<In, Bit>,
    pub word: Signal<In, U<WORD_BITS>>,
    pub level: Reg<S<14>, Out>,

    sending: Reg<Bit>,
    bits: Reg<U<WORD_BITS>>,
    part: Reg<Part>,
    /// Elements of the preamble, or data bits, that follow this one.
    remaining: Reg<U<6>>,
    element_of_bit: Reg<U<3>>,
    step: Reg<U<5>>,
    element: Signal<Local, Bit>,
    last_element: Reg<Bit>,

    #[default(Rom::new(wss625::rise()))]
    rise: Rom<5, U<13>>,
    rising: Reg<Bit>,
    falling: Reg<Bit>,

    #[default(Param::new(PREAMBLE))]
    preamble: Param,
    #[default(Param::new(wss625::amplitude()))]
    amplitude: Param,
}

impl Wss625Generator {
    /// Through `step`, the table and `level`.
    pub(crate) const LATENCY: usize = latency::REGISTER + latency::ROM + latency::REGISTER;
}

impl Logic for Wss625Generator {
    #[hdl_gen]
    fn update(&mut self) {
        match self.part.val() {
            Part::Preamble => self.element.next = self.preamble.val().get_bit(self.remaining.val()),
            Part::Data => {
                self.element.next = self.bits.val().get_bit(0) ^ (self.element_of_bit.val() >= 3)
            }
            Part::Idle => self.element.next = false,
        }

        if self.step.val() < ELEMENT_STEPS - SAMPLE_STEPS {
            self.step.next = (self.step.val() + SAMPLE_STEPS).into();
        } else {
            self.step.next = (self.step.val() + SAMPLE_STEPS - ELEMENT_STEPS).into();
            self.last_element.next = self.element.val();
            self.element_of_bit.next = 0.into();
            if self.part.val() == Part::Preamble {
                self.remaining.next = (self.remaining.val() - 1).into();
                if self.remaining.val() == 0 {
                    self.part.next = Part::Data;
                    self.remaining.next = (WORD_BITS - 1).into();
                }
            } else if self.element_of_bit.val() != BIT_ELEMENTS - 1 {
                self.element_of_bit.next = (self.element_of_bit.val() + 1).into();
            } else if self.part.val() == Part::Data {
                self.bits.next = (self.bits.val() >> 1).into();
                self.remaining.next = (self.remaining.val() - 1).into();
                if self.remaining.val() == 0 {
                    self.part.next = Part::Idle;
                }
            }
        }

        if self.at.val().line == 1 && self.at.val().sample == 0 {
            self.sending.next = self.send.val();
            self.bits.next = self.word.val();
        }
        if self.sending.val() && self.at.val().line == LINE && self.at.val().sample == FIRST_SAMPLE
        {
            self.part.next = Part::Preamble;
            self.remaining.next = (PREAMBLE_ELEMENTS - 1).into();
            self.step.next = FIRST_STEP.into();
        }

        self.rise.address.next = self.step.val();
        self.rising.next = self.element.val();
        self.falling.next = self.last_element.val();

        if self.rising.val() && self.falling.val() {
            self.level.next = self.amplitude.val().into();
        } else if self.rising.val() {
            self.level.next = self.rise.data.val().into();
        } else if self.falling.val() {
            self.level.next = (self.amplitude.val() - self.rise.data.val()).into();
        } else {
            self.level.next = 0.into();
        }
    }
}
