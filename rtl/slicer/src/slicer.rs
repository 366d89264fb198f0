//! One slicer for 625-line WSS, 525-line WSS (BT.1119) and ID-1. Only its tables differ.

use widecast_rtl_common::prelude::*;
use widecast_rtl_wss_gen::Crc6;
use widecast_spec::slicer::{Anchor, Check, Program, RESULT_LINES, Role, Service};
use widecast_spec::wss525::CRC_BITS;

use crate::correlator::{Correlator, Sum};

const FROM_TIMING: usize = Anchor::Timing as usize;
const FROM_CARRIER: usize = Anchor::Carrier as usize;
const TIMING: usize = Role::Timing as usize;
const PHASE: usize = Role::Phase as usize;
const REFERENCE: usize = Role::Reference as usize;
const SPACE: usize = Role::Space as usize;
const BIT: usize = Role::Bit as usize;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Store,
    Fetch,
    Start,
    Correlate,
    Judge,
}

/// Stores a signalling line, and runs the service's [`widecast_spec::slicer::Program`] over it.
///
/// The input is at the native rate, at any offset, and at 0.4 to 1.5 times the nominal level. The
/// line is the samples that follow sample 0, whatever their own positions say. The outputs change
/// at sample 0 of the line [`RESULT_LINES`] later, and then hold.
#[derive(LogicBlock, Default)]
pub struct Slicer {
    pub code: Signal<In, U<10>>,
    pub at: Signal<In, Position>,
    /// High for one beat with each result.
    pub out_fresh: Reg<Bit, Out>,
    pub out_second_field: Reg<Bit, Out>,
    /// The line code and the check bits hold.
    pub out_found: Reg<Bit, Out>,
    /// Zero unless found.
    pub out_word: Reg<U<15>, Out>,
    correlator: Correlator,
    roles: Rom<5, U<3>>,
    anchors: Rom<5, U<2>>,
    relatives: Rom<5, U<1>>,
    floors: Rom<5, U<14>>,
    crc: Crc6,
    stage: Reg<Stage>,
    address: Reg<U<10>>,
    probe: Reg<U<5>>,
    timing: Reg<U<6>>,
    phase: Reg<U<2>>,
    threshold: Reg<Sum>,
    value: Reg<Sum>,
    bits: Reg<U<21>>,
    /// Every probe so far has reached its floor.
    sound: Reg<Bit>,
    high: Signal<Local, Bit>,
    low: Signal<Local, Bit>,
    parity: Signal<Local, U<4>>,
    checked: Signal<Local, Bit>,
    /// The line of each field, which at 625 lines is the same one.
    line: Vec<Param>,
    last_sample: Param,
    last_probe: Param,
    /// Where a bit enters `bits`, so that the first ends up lowest.
    top_bit: Param,
    word_mask: Param,
    parity_mask: Param,
    odd_parity: Param,
    has_crc: Param,
}

impl Slicer {
    pub const LATENCY: usize = latency::REGISTER;

    pub fn new(service: Service) -> Self {
        Self::running(&service.program())
    }

    pub(crate) fn running(program: &Program) -> Self {
        let (probes, line_samples) = (&program.probes, program.line_samples);
        let beats: usize = probes.iter().map(|p| p.tries * (p.weights.len() + 2) + 4).sum();
        assert!(beats < (RESULT_LINES - 2) * line_samples, "the program is too long");
        let (parity_mask, odd_parity, crc_bits) = match program.check {
            Check::OddParity => (0b1111, 1, 0),
            Check::Crc => (0, 0, CRC_BITS),
            Check::CrcAndEvenParity => (0b111, 0, CRC_BITS),
        };
        Self {
            correlator: Correlator::new(probes),
            roles: Rom::new(probes.iter().map(|probe| probe.role as u8)),
            anchors: Rom::new(probes.iter().map(|probe| probe.anchor as u8)),
            relatives: Rom::new(probes.iter().map(|probe| u8::from(probe.relative))),
            floors: Rom::new(probes.iter().map(|probe| probe.floor)),
            line: Param::each([program.lines[0], program.lines[program.lines.len() - 1]]),
            last_sample: Param::new(line_samples - 1),
            last_probe: Param::new(probes.len() - 1),
            top_bit: Param::new(1 << (program.word_bits + crc_bits - 1)),
            word_mask: Param::new((1 << program.word_bits) - 1),
            parity_mask: Param::new(parity_mask),
            odd_parity: Param::new(odd_parity),
            has_crc: Param::new(crc_bits),
            ..Self::default()
        }
    }
}

impl Logic for Slicer {
    #[hdl_gen]
    fn update(&mut self) {
        self.roles.address.next = self.probe.val();
        self.anchors.address.next = self.probe.val();
        self.relatives.address.next = self.probe.val();
        self.floors.address.next = self.probe.val();

        self.correlator.code.next = self.code.val();
        self.correlator.write.next =
            self.stage.val() == Stage::Idle || self.stage.val() == Stage::Store;
        connect!(self => self.correlator: address as write_address, probe);
        self.correlator.start.next = self.stage.val() == Stage::Start;
        if self.anchors.data.val() == FROM_TIMING {
            self.correlator.origin.next = self.timing.val().into();
        } else if self.anchors.data.val() == FROM_CARRIER {
            self.correlator.origin.next = (self.timing.val() >> 2 << 2 | self.phase.val()).into();
        } else {
            self.correlator.origin.next = 0.into();
        }

        self.high.next = self.value.val() >= self.floors.data.val();
        self.low.next = self.value.val() + self.floors.data.val() <= 0;
        self.crc.preset.next = self.stage.val() == Stage::Store;
        self.crc.shift.next = self.stage.val() == Stage::Judge && self.roles.data.val() == BIT;
        self.crc.data.next = self.high.val();

        match self.stage.val() {
            Stage::Idle => {
                if self.at.val().sample == 0
                    && (self.at.val().line == self.line[0].val()
                        || self.at.val().line == self.line[1].val())
                {
                    self.address.next = 1.into();
                    self.stage.next = Stage::Store;
                }
            }
            Stage::Store => {
                self.address.next = (self.address.val() + 1).into();
                self.probe.next = 0.into();
                self.threshold.next = 0.into();
                self.bits.next = 0.into();
                self.sound.next = true;
                if self.address.val() == self.last_sample.val() {
                    self.address.next = 0.into();
                    self.stage.next = Stage::Fetch;
                }
            }
            Stage::Fetch => {
                self.stage.next = Stage::Start;
            }
            Stage::Start => {
                self.stage.next = Stage::Correlate;
            }
            Stage::Correlate => {
                self.value.next = self.correlator.best.val();
                if self.relatives.data.val() == 1 {
                    self.value.next = (self.correlator.best.val() - self.threshold.val()).into();
                }
                if self.correlator.done.val() {
                    self.stage.next = Stage::Judge;
                }
            }
            Stage::Judge => {
                if self.roles.data.val() == TIMING {
                    self.timing.next = self.correlator.best_try.val();
                }
                if self.roles.data.val() == PHASE {
                    self.phase.next = self.correlator.best_try.val().into();
                }
                if self.roles.data.val() == REFERENCE {
                    self.threshold.next = (self.threshold.val() + (self.value.val() >> 1)).into();
                } else if self.roles.data.val() == SPACE {
                    self.sound.next = self.sound.val() && self.low.val();
                } else if self.roles.data.val() != BIT {
                    self.sound.next = self.sound.val() && self.high.val();
                } else if self.high.val() {
                    self.bits.next = (self.bits.val() >> 1 | self.top_bit.val()).into();
                } else {
                    self.bits.next = (self.bits.val() >> 1).into();
                    self.sound.next = self.sound.val() && self.low.val();
                }
                self.probe.next = (self.probe.val() + 1).into();
                self.stage.next = Stage::Fetch;
                if self.probe.val() == self.last_probe.val() {
                    self.stage.next = Stage::Idle;
                }
            }
        }

        self.parity.next = (self.bits.val() & self.parity_mask.val()).into();
        self.checked.next = self.stage.val() == Stage::Idle
            && self.sound.val()
            && (self.has_crc.val() == 0 || self.crc.remainder.val() == 0)
            && self.parity.val().xor() == (self.odd_parity.val() == 1);
        self.out_fresh.next = false;
        if self.at.val().sample == 0
            && (self.at.val().line == self.line[0].val() + RESULT_LINES
                || self.at.val().line == self.line[1].val() + RESULT_LINES)
        {
            self.out_fresh.next = true;
            self.out_second_field.next = self.at.val().line != self.line[0].val() + RESULT_LINES;
            self.out_found.next = self.checked.val();
            self.out_word.next = 0.into();
            if self.checked.val() {
                self.out_word.next = (self.bits.val() & self.word_mask.val()).into();
            }
            // A line is reported once, even if the next is missed.
            self.sound.next = false;
        }
    }
}
