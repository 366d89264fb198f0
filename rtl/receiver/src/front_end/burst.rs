//! Burst lock.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::burst::{
    ANGLE_BITS, COLOUR_CREDIT, Loop, MOST_CREDIT, MOST_DETUNING, PENALTY, SEQUENCE_LINE,
    SEQUENCE_SAMPLE, SIZE_BITS, SIZE_STEP_BITS, STEP_BITS, TURN_SAMPLE, sequence_phases,
};
use widecast_spec::receiver::front_end::{COARSE_SAMPLE, SETTINGS_LINE};
use widecast_spec::system::{Colour, System};

use crate::meter::Meter;

/// Makes the subcarrier, and at each burst jumps to its phase. It also follows the PAL switch and the
/// colour sequence, and kills the colour where the bursts are weak or wander.
///
/// The subcarrier keeps time with the ADC and not with the lines, as a player's crystal does.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct BurstLock {
    pub at: Signal<In, Position>,
    pub code: Signal<In, U<10>>,
    pub stretch: Signal<In, S<19>>,
    pub measured: Signal<In, Bit>,
    pub out_phase: Reg<U<24>, Out>,
    pub out_step: Reg<U<24>, Out>,
    pub out_v_inverted: Reg<Bit, Out>,
    pub out_saturation: Reg<U<10>, Out>,
    pub colour_frame: Reg<U<2>, Out>,

    meter: Meter,
    /// How far the burst is from where it should be, and whether there is one.
    error: Reg<S<12>>,
    present: Reg<Bit>,
    far: Signal<Local, Bit>,
    /// The last burst was more than a quarter of a turn out.
    doubted: Reg<Bit>,
    jump: Signal<Local, S<12>>,
    detuning: Reg<S<15>>,
    retuned: Signal<Local, S<15>>,
    credit: Reg<U<8>>,
    size: Reg<U<23>>,
    entry: Resize<13, 9>,
    saturations: Rom<8, U<10>>,
    odd_frame: Signal<Local, Bit>,
    /// The phase from that of the sequence's first half, and a quarter of a turn more.
    lead: Signal<Local, U<8>>,

    blanking: Param,
    step: Param,
    step_per_time: Param,
    least_size: Param,
    /// Zero in NTSC.
    swing: Param,
    first_inverted: Param,
    sequence_phase: Vec<Param>,
    frames: Param,
    lines: Param,
    line_samples: Param,
}

impl BurstLock {
    pub fn new(system: &System) -> Self {
        let tables = Loop::of(system);
        assert!(tables.gate.samples.end + Meter::LATENCY + latency::REGISTER <= TURN_SAMPLE);
        Self {
            meter: Meter::new(&tables.gate),
            saturations: Rom::new(tables.saturations),
            blanking: Param::new(system.levels.blanking),
            step: Param::new(tables.step),
            step_per_time: Param::new(tables.step_per_time),
            least_size: Param::new(tables.least_size),
            swing: Param::new(i32::from(system.colour == Colour::Pal) << (ANGLE_BITS - 3)),
            first_inverted: Param::new(system.v_inverted(0, SEQUENCE_LINE)),
            sequence_phase: Param::each(sequence_phases(system)),
            frames: Param::new(system.colour_frames),
            lines: Param::new(system.standard().lines()),
            line_samples: Param::new(system.standard().bt601().line_samples),
            ..Self::default()
        }
    }
}

impl Logic for BurstLock {
    #[hdl_gen]
    fn update(&mut self) {
        self.meter.sample.next = self.at.val().sample;
        self.meter.level.next = (self.code.val() - self.blanking.val()).into();
        self.meter.phase.next = self.out_phase.val().get_bits::<9>(PHASE_BITS - 9);
        self.error.next = (self.meter.angle.val() + self.swing.val()).into();
        if self.out_v_inverted.val() {
            self.error.next = (self.meter.angle.val() - self.swing.val()).into();
        }
        self.present.next = self.meter.size.val() >= self.least_size.val();
        self.far.next = self.error.val().get_bit(11) != self.error.val().get_bit(10);
        self.retuned.next = (self.detuning.val() + self.error.val()).into();

        self.jump.next = 0.into();
        if self.measured.val() && self.at.val().sample == TURN_SAMPLE {
            if self.present.val() {
                self.jump.next = self.error.val();
            }
            if self.present.val() && !self.far.val() {
                self.size.next = (self.size.val() + self.meter.size.val()
                    - (self.size.val() >> SIZE_BITS))
                    .into();
                if self.credit.val() != MOST_CREDIT {
                    self.credit.next = (self.credit.val() + 1).into();
                }
                self.detuning.next = self.retuned.val();
                if self.retuned.val() > MOST_DETUNING || self.retuned.val() < -MOST_DETUNING {
                    self.detuning.next = 0.into();
                }
            } else if self.credit.val() >= PENALTY {
                self.credit.next = (self.credit.val() - PENALTY).into();
            } else {
                self.credit.next = 0.into();
                self.detuning.next = 0.into();
            }
            // With the PAL switch the wrong way round, every burst is half a turn out.
            self.doubted.next = self.present.val() && self.far.val() && !self.doubted.val();
            if self.present.val() && self.far.val() && self.doubted.val() && self.swing.val() != 0 {
                self.out_v_inverted.next = !self.out_v_inverted.val();
            }
        }
        self.out_step.next = (((self.stretch.val() * self.step_per_time.val()) >> STEP_BITS)
            + self.detuning.val()
            + self.step.val())
        .into();
        self.out_phase.next = (self.out_phase.val()
            + self.out_step.val()
            + (self.jump.val() << (PHASE_BITS - ANGLE_BITS)))
            .into();

        self.entry.x.next = (self.size.val() >> (SIZE_BITS + SIZE_STEP_BITS)).into();
        self.saturations.address.next = self.entry.y.val().into();
        if self.at.val().line == SETTINGS_LINE && self.at.val().sample == COARSE_SAMPLE {
            self.out_saturation.next = 0.into();
            if self.credit.val() >= COLOUR_CREDIT {
                self.out_saturation.next = self.saturations.data.val();
            }
        }

        self.odd_frame.next = self.out_v_inverted.val() != (self.first_inverted.val() == 1);
        self.lead.next =
            ((self.out_phase.val() >> (PHASE_BITS - 8)) - self.sequence_phase[0].val() + 64).into();
        if self.odd_frame.val() {
            self.lead.next =
                ((self.out_phase.val() >> (PHASE_BITS - 8)) - self.sequence_phase[1].val() + 64)
                    .into();
        }
        if self.at.val().sample == self.line_samples.val() - 1 {
            self.out_v_inverted.next = !self.out_v_inverted.val() && self.swing.val() != 0;
            if self.at.val().line == self.lines.val() {
                self.colour_frame.next =
                    ((self.colour_frame.val() + 1) & (self.frames.val() - 1)).into();
            }
        } else if self.at.val().line == SEQUENCE_LINE
            && self.at.val().sample == SEQUENCE_SAMPLE
            && self.credit.val() >= COLOUR_CREDIT
        {
            self.colour_frame.next =
                (((self.lead.val() >> 7) * (self.frames.val() >> 1)) | self.odd_frame.val()).into();
        }
    }
}
