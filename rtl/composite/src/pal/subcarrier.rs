//! The PAL subcarrier (BT.470 table 2).

use widecast_rtl_common::prelude::*;
use widecast_spec::pal::{PHASE_BITS, sine};
use widecast_spec::system::{Subcarrier, System};

const FIRST_SAMPLE: u32 = PalSubcarrier::FIRST_SAMPLE as u32;
const QUARTER_BITS: u32 = PHASE_BITS - 2;
/// The beat at which the table answers.
const LOOKED_UP: usize = latency::REGISTER + latency::ROM;

/// Sine and cosine of the subcarrier, with 1024 for one.
///
/// The phase is a function of the position alone, so it cannot drift, and lines may come in any
/// order. A line is an odd number of quarter cycles, and at 625 lines 1/625 of a cycle more. During
/// sync, long division finds the 625ths for this line; from there an accumulator with a remainder
/// follows the exact ratio.
#[derive(LogicBlock, SmartDefault)]
pub struct PalSubcarrier {
    pub at: Signal<In, Position>,
    /// The U axis.
    pub sin: Reg<S<12>, Out>,
    /// The V axis, before and after the PAL switch.
    pub cos: Reg<S<12>, Out>,
    pub v_cos: Reg<S<12>, Out>,

    #[default(Phase::of(&System::PAL))]
    phase: Phase,
    /// Sine and cosine over the first quadrant.
    #[default(Rom::new((0..512).map(|phase| i32::from(sine(phase)) << 11 | i32::from(sine(phase + 512)))))]
    table: Rom<9, U<22>>,
    quadrant: Reg<U<2>>,
    #[default(Delay::new(LOOKED_UP))]
    v_inverted: Delay<Bit>,
    /// The table's values for each axis, before their signs.
    sin_size: Signal<Local, U<11>>,
    cos_size: Signal<Local, U<11>>,
}

impl PalSubcarrier {
    pub const LATENCY: usize = LOOKED_UP + latency::REGISTER;
    /// The outputs are right from this sample of each line, long before the burst.
    pub const FIRST_SAMPLE: usize = PHASE_BITS as usize + 2;

    pub fn of(system: &System) -> Self {
        Self { phase: Phase::of(system), ..Self::default() }
    }
}

impl Logic for PalSubcarrier {
    #[hdl_gen]
    fn update(&mut self) {
        self.phase.at.next = self.at.val();
        self.table.address.next = self.phase.phase.val().into();
        self.quadrant.next = self.phase.phase.val().get_bits::<2>(QUARTER_BITS);
        self.v_inverted.x.next = self.phase.v_inverted.val();

        if self.quadrant.val().get_bit(0) {
            self.sin_size.next = self.table.data.val().get_bits::<11>(0);
            self.cos_size.next = self.table.data.val().get_bits::<11>(11);
        } else {
            self.sin_size.next = self.table.data.val().get_bits::<11>(11);
            self.cos_size.next = self.table.data.val().get_bits::<11>(0);
        }
        self.sin.next = self.sin_size.val().into();
        self.cos.next = self.cos_size.val().into();
        self.v_cos.next = self.cos_size.val().into();
        if self.quadrant.val().get_bit(1) {
            self.sin.next = (-self.sin_size.val()).into();
        }
        if self.quadrant.val().xor() {
            self.cos.next = (-self.cos_size.val()).into();
        }
        if self.quadrant.val().xor() != self.v_inverted.y.val() {
            self.v_cos.next = (-self.cos_size.val()).into();
        }
    }
}

/// The subcarrier's phase, a beat later, in 2^[`PHASE_BITS`] steps to the cycle.
#[derive(LogicBlock, Default)]
struct Phase {
    pub at: Signal<In, Position>,
    pub phase: Reg<U<11>, Out>,
    /// The PAL switch, at once.
    pub v_inverted: Signal<Out, Bit>,

    dividend: Reg<U<10>>,
    /// The remainder, of `parts_in_step`. It makes every sample's phase exact.
    parts: Reg<U<15>>,
    add: Signal<Local, U<11>>,
    add_parts: Signal<Local, U<15>>,

    parts_in_step: Param,
    /// Whole steps and parts: from each sample to the next, and from 0H to the first right one.
    sample: Vec<Param>,
    jump: Vec<Param>,
    /// Quarter cycles that each line gains, and so each frame too: 1 or -1.
    line_quarters: Param,
    sequence_line: Param,
    lines: Param,
    /// Parts in one 625th of a step, or zero where a frame has no extra cycle.
    offset_parts: Param,
}

impl Phase {
    fn of(system: &System) -> Self {
        let (Subcarrier { cycles, lines, .. }, raster) = (system.subcarrier, system.raster);
        let (samples, frame_lines) = (lines * raster.line_samples as u32, raster.standard.lines());
        let parts = samples >> samples.trailing_zeros();
        let sample = cycles << (PHASE_BITS - samples.trailing_zeros());
        let steps_and_parts = |total: u32| Param::each([total / parts, total % parts]);
        let (quarters, extra) = (4 * cycles / lines, 4 * cycles % lines * frame_lines as u32);
        assert!(
            quarters % 2 == 1 && (extra == 0 || extra == 4 * lines),
            "the subcarrier of {} is not tied to the lines as PAL's is",
            system.name
        );
        Self {
            parts_in_step: Param::new(parts),
            sample: steps_and_parts(sample),
            // The half step rounds the phase.
            jump: steps_and_parts(FIRST_SAMPLE * sample + parts / 2),
            line_quarters: Param::new(if quarters % 4 == 1 { 1 } else { -1 }),
            sequence_line: Param::new(system.sequence_line),
            lines: Param::new(frame_lines),
            offset_parts: Param::new(if extra == 0 { 0 } else { parts / frame_lines as u32 }),
            ..Self::default()
        }
    }
}

impl Logic for Phase {
    #[hdl_gen]
    fn update(&mut self) {
        self.v_inverted.next = self.at.val().field.get_bit(1)
            != (self.at.val().line ^ self.sequence_line.val()).get_bit(0);

        self.add.next = self.sample[0].val().into();
        self.add_parts.next = self.sample[1].val().into();
        if self.at.val().sample == FIRST_SAMPLE {
            self.add.next = self.jump[0].val().into();
            self.add_parts.next = self.jump[1].val().into();
        }

        if self.at.val().sample == 0 {
            if self.offset_parts.val() != 0 {
                self.dividend.next = (self.at.val().line - 1).into();
            }
        } else if self.at.val().sample <= PHASE_BITS {
            self.dividend.next = (self.dividend.val() << 1).into();
            self.phase.next = (self.phase.val() << 1).into();
            if self.dividend.val() > self.lines.val() >> 1 {
                self.dividend.next = ((self.dividend.val() << 1) - self.lines.val()).into();
                self.phase.next = ((self.phase.val() << 1) | 1).into();
            }
        } else if self.at.val().sample == FIRST_SAMPLE - 1 {
            self.phase.next = (self.phase.val()
                + ((((self.at.val().field >> 1) + self.at.val().line - self.sequence_line.val())
                    * self.line_quarters.val())
                    << QUARTER_BITS))
                .into();
            self.parts.next = (self.dividend.val() * self.offset_parts.val()).into();
        } else if self.parts.val() + self.add_parts.val() >= self.parts_in_step.val() {
            self.phase.next = (self.phase.val() + self.add.val() + 1).into();
            self.parts.next =
                (self.parts.val() + self.add_parts.val() - self.parts_in_step.val()).into();
        } else {
            self.phase.next = (self.phase.val() + self.add.val()).into();
            self.parts.next = (self.parts.val() + self.add_parts.val()).into();
        }
    }
}
