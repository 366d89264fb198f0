//! Everything on the video clock, from the raster to the DAC.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_rtl_memory::{Arbiter, Reply, Request};
use widecast_rtl_pattern::Patterns;
use widecast_spec::control::{SOURCE_PATTERN, SOURCE_STILL};
use widecast_spec::dac::{PREVIEW_BITS, UNITY_GAIN, preview_gain};
use widecast_spec::i2c::I2cWrite;
use widecast_spec::palplus::Coefficients;
use widecast_spec::sdram::Sdram;
use widecast_spec::system::System;

use crate::control::{Controls, Panel, Status};
use crate::encoders::Encoder;
use crate::synchroniser::{FrameSynchroniser, PixelWord};
use crate::{Interpolator, NoiseShaper};

/// What a [`crate::Station`] is built with.
pub struct Equipment {
    pub system: System,
    pub coefficients: Coefficients,
    /// Bits of the DAC on the header, up to 10.
    pub dac_bits: u32,
    /// Needed by the enhanced systems.
    pub sdram: Option<Sdram>,
    /// It has a BT.656 input and a frame synchroniser.
    pub live: bool,
    /// Gives it a UART, with this many half clocks in a bit.
    pub uart_half_clocks: Option<u32>,
    /// Sent after reset.
    pub i2c: Vec<I2cWrite>,
}

/// ```text
/// raster -> patterns -> [frame synchroniser] -> encoder -> interpolator -> noise shapers
///      live or uploaded words --^
/// ```
///
/// The raster runs free, so nothing at the input can disturb sync or the colour sequence.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Transmitter {
    pub buttons: Signal<In, U<6>>,
    pub leds: Signal<Out, U<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub live: Signal<In, PixelWord>,
    /// Overflows of the input's crossing and of the memory's, each on its own clock.
    pub overflows: Signal<In, U<2>>,
    pub i2c_state: Signal<In, U<2>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pub dac: Signal<Out, U<10>>,
    pub preview: Signal<Out, U<4>>,
    /// The first code of a frame is going into the noise shapers.
    pub frame_starts: Reg<Bit, Out>,

    panel: Panel,
    controls: Signal<Local, Controls>,
    status: Signal<Local, Status>,
    far_faults: Synchroniser<U<2>>,
    store_fault: Signal<Local, U<1>>,

    /// Nothing moves until its top bit is set, 570 us or more after reset, when the SDRAM is ready.
    warm_up: Reg<U<16>>,
    phase: Reg<U<2>>,
    sample_strobe: Reg<Bit>,
    /// The encoder's strobe, from when its input has a real position; and its source's.
    encode_strobe: Reg<Bit>,
    source_strobe: Reg<Bit>,
    raster: Strobed<RasterGenerator>,
    patterns: Strobed<Patterns>,
    /// These two are there in a live design.
    synchroniser: Vec<FrameSynchroniser>,
    arbiter: Vec<Arbiter>,
    incoming: Reg<PixelWord>,
    encoder: Encoder,

    code: Reg<U<10>>,
    interpolator: Strobed<Interpolator>,
    oversampled: Reg<U<10>>,
    /// Marks a frame's first sample, through `code` and the interpolator.
    #[default(Strobed::new(Delay::new(latency::REGISTER + Interpolator::LATENCY)))]
    first_sample: Strobed<Delay<Bit>>,
    /// Frame 0 has left the encoder. Before it, one with a frame store sends the end of a sequence.
    sending: Reg<Bit>,
    dac_shaper: NoiseShaper,
    preview_shaper: NoiseShaper,

    sample_clocks: Param,
    has_memory: Param,
}

impl Transmitter {
    pub fn new(equipment: &Equipment) -> Self {
        let (system, standard) = (equipment.system, equipment.system.standard());
        let live = 0..usize::from(equipment.live);
        Self {
            panel: Panel::new(system, equipment.live, equipment.uart_half_clocks),
            raster: Strobed::new(RasterGenerator::new(standard.bt601())),
            patterns: Strobed::new(Patterns::new(standard)),
            synchroniser: live.clone().map(|_| FrameSynchroniser::new(standard)).collect(),
            arbiter: live.map(|_| Arbiter::new(2)).collect(),
            encoder: Encoder::new(system, &equipment.coefficients),
            interpolator: Strobed::new(match system.sample_clocks() {
                4.. => Interpolator::default().folded(),
                _ => Interpolator::default(),
            }),
            dac_shaper: NoiseShaper::new(equipment.dac_bits, UNITY_GAIN),
            preview_shaper: NoiseShaper::new(PREVIEW_BITS, preview_gain(standard)),
            has_memory: Param::new(equipment.sdram.is_some()),
            sample_clocks: Param::new(system.sample_clocks()),
            ..Self::default()
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.panel: buttons, uart_rx);
        connect!(self.panel => self: leds, uart_tx, controls);

        // The strobes are decided a clock ahead, since each drives thousands of enables.
        self.phase.next = ((self.phase.val() + 1) & (self.sample_clocks.val() - 1)).into();
        if self.has_memory.val() == 1 && !self.warm_up.val().get_bit(15) {
            self.warm_up.next = (self.warm_up.val() + 1).into();
            self.phase.next = 0.into();
        }
        self.sample_strobe.next = self.phase.val() == self.sample_clocks.val() - 1;
        connect!(self => self.raster: source_strobe as valid);
        connect!(self => self.patterns: source_strobe as valid);
        connect!(self.raster => self.patterns: out_at);
        self.patterns.pattern.next = self.controls.val().pattern;

        connect!(self => self.encoder: encode_strobe as valid, controls, memory_reply);
        connect!(self.patterns => self.encoder: out_at, y, c);
        connect!(self.encoder => self: memory_request);
        self.status.next.locked = false;
        self.status.next.showing = false;
        self.status.next.dropped = 0.into();
        self.status.next.repeated = 0.into();
        self.store_fault.next = 0.into();

        self.incoming.next = self.live.val();
        if self.controls.val().source == SOURCE_STILL {
            self.incoming.next = self.panel.uploaded.val();
        }
        for n in 0..self.synchroniser.len() {
            connect!(self => self.synchroniser[n]: incoming as word, source_strobe as valid);
            self.synchroniser[n].still.next = self.controls.val().source == SOURCE_STILL;
            self.synchroniser[n].wanted.next = self.controls.val().source != SOURCE_PATTERN;
            connect!(self.patterns => self.synchroniser[n]: out_at, y, c);
            connect!(self.synchroniser[n] => self.encoder: out_at, out_y, out_c);

            self.arbiter[n].request[0].next = self.encoder.memory_request.val();
            self.arbiter[n].request[1].next = self.synchroniser[n].request.val();
            self.encoder.memory_reply.next = self.arbiter[n].reply[0].val();
            self.synchroniser[n].reply.next = self.arbiter[n].reply[1].val();
            connect!(self => self.arbiter[n]: memory_reply);
            connect!(self.arbiter[n] => self: memory_request);

            self.status.next.locked =
                self.synchroniser[n].fed.val() && self.controls.val().source != SOURCE_STILL;
            self.status.next.showing = self.synchroniser[n].showing.val();
            self.status.next.dropped = self.synchroniser[n].dropped.val();
            self.status.next.repeated = self.synchroniser[n].repeated.val();
            self.store_fault.next = self.synchroniser[n].overrun.val().into();
        }
        self.encode_strobe.next =
            self.phase.val() == self.sample_clocks.val() - 1 && self.encoder.at.val().line != 0;
        self.source_strobe.next = self.phase.val() == self.sample_clocks.val() - 1
            && (self.encoder.at.val().line == 0 || self.encoder.ready.val());

        self.far_faults.x.next = self.overflows.val();
        self.status.next.faults = ((self.far_faults.y.val() << 2)
            | (self.store_fault.val() << 1)
            | self.encoder.overrun.val())
        .into();
        self.status.next.i2c = self.i2c_state.val();
        self.panel.status.next = self.status.val();

        connect!(self => self.interpolator: sample_strobe as valid, code);
        if self.sample_strobe.val() {
            self.code.next = self.encoder.code.val();
        }
        if self.phase.val() == 1 {
            self.oversampled.next = self.interpolator.first_code.val();
        } else if self.phase.val()
            == (((self.sample_clocks.val() >> 1) + 1) & (self.sample_clocks.val() - 1))
        {
            self.oversampled.next = self.interpolator.second_code.val();
        }

        connect!(self => self.first_sample: sample_strobe as valid);
        self.first_sample.x.next = self.encoder.out_at.val().line == 1
            && self.encoder.out_at.val().sample == 0
            && (self.sending.val() || self.encoder.out_at.val().field == 0);
        self.frame_starts.next = self.phase.val() == 1 && self.first_sample.y.val();
        if self.frame_starts.val() {
            self.sending.next = true;
        }
        connect!(self => self.panel: oversampled as code, frame_starts);

        self.dac_shaper.code.next = self.oversampled.val();
        self.preview_shaper.code.next = self.oversampled.val();
        self.dac.next = self.dac_shaper.out_code.val();
        self.preview.next = self.preview_shaper.out_code.val().into();
    }
}
