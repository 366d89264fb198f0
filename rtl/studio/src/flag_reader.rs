//! Reads WSS or ID-1 from the active line of BT.656.

use widecast_rtl_common::prelude::*;
use widecast_spec::id1::{CELLS, PAYLOAD_BITS};
use widecast_spec::levels::Y_BLACK;
use widecast_spec::raster::Standard;
use widecast_spec::studio::data_line::DataLine;
use widecast_spec::wss525::CRC_POLYNOMIAL;
use widecast_spec::wss625::{BIT_ELEMENTS, PREAMBLE_ELEMENTS, WORD_BITS};

use crate::place::{ByLink, Landmarks, Place};

/// Times a line from its first edge, and looks at the middle of each bit, or of each half of a
/// bi-phase bit. It is meant for a digital source, and does not filter noise.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct FlagReader {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// What the last such line held, from the start of the line after it, and whether that passed
    /// its checks.
    pub payload: Reg<U<14>, Out>,
    pub present: Reg<Bit, Out>,

    #[default(Landmarks::new(|standard, line| DataLine::lines(standard).contains(&line)))]
    marks: Landmarks,
    #[default(table(|line, _| (Y_BLACK + line.amplitude / 2) as usize))]
    threshold: ByLink,
    #[default(table(|line, _| line.sample_steps))]
    sample_steps: ByLink,
    /// Steps from the sample after the first edge to the first look, and from each look to the next.
    #[default(table(|line, wss| if wss { (2 * PREAMBLE_ELEMENTS + BIT_ELEMENTS / 2) * line.cell_steps / 2 } else { line.cell_steps / 2 } - line.sample_steps))]
    first_wait: ByLink,
    #[default(table(|line, wss| line.cell_steps * if wss { BIT_ELEMENTS / 2 } else { 1 }))]
    wait: ByLink,
    #[default(table(|_, wss| if wss { 2 * WORD_BITS } else { CELLS }))]
    looks: ByLink,

    started: Reg<Bit>,
    steps: Reg<S<13>>,
    count: Reg<U<5>>,
    bits: Reg<U<14>>,
    /// At 525 lines, the CRC's register.
    check: Reg<U<6>>,
    broken: Reg<Bit>,
    was_on_line: Reg<Bit>,
    high: Signal<Local, Bit>,
    is_id1: Signal<Local, Bit>,
    aspect: Signal<Local, U<4>>,
}

fn table(value: impl Fn(DataLine, bool) -> usize) -> ByLink {
    ByLink::new(|link| value(DataLine::of(link.standard), link.standard == Standard::Lines625))
}

impl Logic for FlagReader {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        self.threshold.link.next = self.place.val().link;
        self.sample_steps.link.next = self.place.val().link;
        self.first_wait.link.next = self.place.val().link;
        self.wait.link.next = self.place.val().link;
        self.looks.link.next = self.place.val().link;
        self.high.next = self.word.val() > self.threshold.value.val();
        self.is_id1.next = self.place.val().link.get_bit(0);
        self.aspect.next = self.bits.val().get_bits::<4>(0);

        self.was_on_line.next = self.marks.on_line.val();
        if !self.marks.on_line.val() {
            if self.was_on_line.val() {
                self.payload.next = self.bits.val();
                self.present.next = !self.broken.val()
                    && self.count.val() == self.looks.value.val()
                    && ((self.is_id1.val() && self.check.val() == 0)
                        || (!self.is_id1.val() && self.aspect.val().xor()));
            }
            self.started.next = false;
            self.count.next = 0.into();
            self.check.next = (-1).into();
            self.broken.next = false;
        } else if self.marks.in_active.val() && self.place.val().index.get_bit(0) {
            self.steps.next = (self.steps.val() - self.sample_steps.value.val()).into();
            if !self.started.val() {
                self.started.next = self.high.val();
                self.steps.next = self.first_wait.value.val().into();
            } else if self.steps.val() <= self.sample_steps.value.val()
                && self.count.val() != self.looks.value.val()
            {
                self.steps.next = (self.steps.val() - self.sample_steps.value.val()
                    + self.wait.value.val())
                .into();
                self.count.next = (self.count.val() + 1).into();
                // A bit of WSS is followed by its inverse. ID-1 has 1 and 0, its payload and a CRC.
                if !self.is_id1.val() && self.count.val().get_bit(0) {
                    if self.high.val() == self.bits.val().get_bit(WORD_BITS - 1) {
                        self.broken.next = true;
                    }
                } else if self.is_id1.val() && self.count.val() < 2 {
                    if self.high.val() == self.count.val().get_bit(0) {
                        self.broken.next = true;
                    }
                } else {
                    if !self.is_id1.val() || self.count.val() < 2 + PAYLOAD_BITS {
                        self.bits.next = (self.bits.val() >> 1).into();
                        if self.high.val() {
                            self.bits.next =
                                ((self.bits.val() >> 1) | (1 << (WORD_BITS - 1))).into();
                        }
                    }
                    self.check.next = (self.check.val() << 1).into();
                    if self.check.val().get_bit(5) != self.high.val() {
                        self.check.next = ((self.check.val() << 1) ^ CRC_POLYNOMIAL).into();
                    }
                }
            }
        }
    }
}
