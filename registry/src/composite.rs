//! Rasters, and the PAL, NTSC and SECAM encoders with their parts.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::{Cadence, NtscEncoder, Resampler};
use widecast_rtl_composite::pal::{PalEncoder, PalSubcarrier};
use widecast_rtl_composite::secam::SecamEncoder;
use widecast_rtl_composite::{Blanking, Component, RasterGenerator};
use widecast_spec::ntsc::{LUMA_RESAMPLE_LENGTH, Setup, resample_taps};
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::system::System;

use crate::benches::composite::{
    component, conversion, ntsc_encoder, pal_encoder, raster, secam_encoder, subcarrier, sync,
};
use crate::block::Benches::Model;
use crate::block::{Block, at_composite_rate};

const READY: (&str, &str) = ("ready", "the input is taken on this beat: 33 in every 35");
const SEND_WSS: (&str, &str) =
    ("send_wss", "whether to send wide-screen signalling; taken at the start of each frame");
const BLANKING_PORTS: &[(&str, &str)] = &[
    ("sync", "depth below blanking, in codes with 4 fractional bits"),
    ("gate", "gain of the picture: 256 is one"),
    ("burst", "envelope of the burst: 256 is one"),
];
const NTSC_PORTS: &[(&str, &str)] = &[
    READY,
    SEND_WSS,
    ("wss", "B3 to B17, B3 lowest; B6 and B7 are ignored"),
    ("send_id1", "whether to send ID-1; taken at the start of each frame"),
    ("id1", "bits 1 to 14, bit 1 lowest"),
    ("pixel", "SMPTE 244M number of the output sample"),
    ("code", "composite video: sync 16, blanking 240, white 800"),
];

const NTSC: Block = Block {
    name: "ntsc-encoder",
    summary: "BT.601 4:2:2 to NTSC at 4fsc, with 7.5 IRE set-up, wide-screen signalling and ID-1",
    clause: "SMPTE 170M, SMPTE 244M, BT.1119 Annex 2",
    ports: NTSC_PORTS,
    timing: at_composite_rate(Lines525, NtscEncoder::LATENCY),
    hardware: |_| Box::new(Strobed::new(NtscEncoder::new(Setup::Ire7_5))),
    benches: Model(|rng, _| ntsc_encoder(rng, Setup::Ire7_5)),
};

const PAL: Block = Block {
    name: "pal-encoder",
    summary: "BT.601 4:2:2 to PAL at 13.5 MHz, with wide-screen signalling",
    clause: "BT.470, BT.1197 2.1.2, BT.1119 Annex 1",
    ports: &[
        SEND_WSS,
        ("wss", "b0 to b13, b0 lowest"),
        ("code", "composite video: sync 37, blanking 256, white 768"),
    ],
    timing: at_composite_rate(Lines625, PalEncoder::LATENCY),
    hardware: |_| Box::new(Strobed::new(PalEncoder::default())),
    benches: Model(|rng, _| pal_encoder(rng, System::PAL)),
};

pub(crate) const BLOCKS: &[Block] = &[
    PAL,
    Block {
        name: "pal-m-encoder",
        summary: "BT.601 4:2:2 to PAL-M at 13.5 MHz, with 7.5% set-up",
        clause: "BT.1700 part B, BT.470",
        ports: &[
            ("at_field", "field in the eight-field sequence, as raster-pal-m counts it"),
            ("send_wss", "ignored: PAL-M has no wide-screen signalling"),
            ("wss", "ignored"),
            ("code", "composite video: sync 16, blanking 240, white 789"),
        ],
        hardware: |_| Box::new(Strobed::new(PalEncoder::of(&System::PAL_M))),
        benches: Model(|rng, _| pal_encoder(rng, System::PAL_M)),
        ..PAL
    },
    Block {
        name: "pal-n-encoder",
        summary: "BT.601 4:2:2 to Argentina's PAL-N at 13.5 MHz, with wide-screen signalling",
        clause: "BT.1700 part B, BT.1119 Annex 1",
        hardware: |_| Box::new(Strobed::new(PalEncoder::of(&System::PAL_N))),
        benches: Model(|rng, _| pal_encoder(rng, System::PAL_N)),
        ..PAL
    },
    NTSC,
    Block {
        name: "ntsc-j-encoder",
        summary: "BT.601 4:2:2 to NTSC at 4fsc, without set-up, with wide-screen signalling and ID-1",
        hardware: |_| Box::new(Strobed::new(NtscEncoder::new(Setup::None))),
        benches: Model(|rng, _| ntsc_encoder(rng, Setup::None)),
        ..NTSC
    },
    Block {
        name: "secam-encoder",
        summary: "BT.601 4:2:2 to SECAM at 13.5 MHz, with line and field identification and wide-screen signalling",
        clause: "BT.470 table 2, BT.1700 part C, BT.1119 Annex 1",
        timing: at_composite_rate(Lines625, SecamEncoder::LATENCY),
        hardware: |_| Box::new(Strobed::new(SecamEncoder::default())),
        benches: Model(|rng, _| secam_encoder(rng)),
        ..PAL
    },
    crate::rgb::BLOCK,
    Block {
        name: "raster-625",
        summary: "Counts the 864 x 625 raster through the eight-field sequence",
        clause: "BT.470 table 1, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(Lines625.bt601()))),
        benches: Model(|_, _| raster(System::PAL)),
    },
    Block {
        name: "raster-525",
        summary: "Counts the 858 x 525 raster through the four-field sequence",
        clause: "SMPTE 170M 11, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(Lines525.bt601()))),
        benches: Model(|_, _| raster(System::NTSC)),
    },
    Block {
        name: "raster-pal-m",
        summary: "Counts the 858 x 525 raster through PAL-M's eight-field sequence",
        clause: "BT.1700 part B, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(System::PAL_M.bt601()))),
        benches: Model(|_, _| raster(System::PAL_M)),
    },
    Block {
        name: "sync-625",
        summary: "Shaped sync, blanking gate and burst envelope at 13.5 MHz",
        clause: "BT.470 tables 1.1 and 1.2, BT.1700 part B",
        ports: BLANKING_PORTS,
        timing: at_composite_rate(Lines625, Blanking::LATENCY),
        hardware: |_| Box::new(Strobed::new(Blanking::new(Lines625))),
        benches: Model(|_, _| sync(Lines625)),
    },
    Block {
        name: "sync-525",
        summary: "Shaped sync, blanking gate and burst envelope at 4fsc",
        clause: "SMPTE 170M 13",
        ports: BLANKING_PORTS,
        timing: at_composite_rate(Lines525, Blanking::LATENCY),
        hardware: |_| Box::new(Strobed::new(Blanking::new(Lines525))),
        benches: Model(|_, _| sync(Lines525)),
    },
    Block {
        name: "pal-subcarrier",
        summary: "The PAL subcarrier as an exact function of position, right from sample 13 of each line",
        clause: "BT.470 table 2",
        ports: &[
            ("sin", "the U axis: 1024 is one"),
            ("cos", "the V axis"),
            ("v_cos", "the V axis after the PAL switch"),
        ],
        timing: at_composite_rate(Lines625, PalSubcarrier::LATENCY),
        hardware: |_| Box::new(Strobed::new(PalSubcarrier::default())),
        benches: Model(|_, _| subcarrier()),
    },
    Block {
        name: "chroma-interpolator",
        summary: "Takes a 625-line 4:2:2 stream to three signed components, with chroma band-limited",
        clause: "BT.470 table 2, SMPTE 170M 7.2",
        ports: &[
            ("out_y", "BT.601 codes above black; 0 outside the picture"),
            ("out_cb", "signed BT.601 codes, 2 fractional bits"),
            ("out_cr", "likewise"),
        ],
        timing: at_composite_rate(Lines625, Component::LATENCY),
        hardware: |_| Box::new(Strobed::new(Component::new(Lines625))),
        benches: Model(|rng, _| component(rng)),
    },
    Block {
        name: "resampler-33-35",
        summary: "Converts one component from 13.5 MHz to 4fsc, with eight taps",
        clause: "BT.601 to SMPTE 244M; the taps are our own",
        ports: &[("x", "signed, at 13.5 MHz"), READY, ("y", "the same at 4fsc")],
        timing: at_composite_rate(Lines525, Resampler::LATENCY),
        hardware: |_| Box::new(Strobed::new(Conversion::default())),
        benches: Model(|rng, _| conversion(rng)),
    },
];

/// A [`Resampler`] with its [`Cadence`].
#[derive(LogicBlock, SmartDefault)]
struct Conversion {
    pub at: Signal<In, Position>,
    pub x: Signal<In, S<16>>,
    pub ready: Signal<Out, Bit>,
    pub y: Signal<Out, S<16>>,
    cadence: Cadence,
    #[default(Resampler::new(&resample_taps(LUMA_RESAMPLE_LENGTH), 0))]
    filter: Resampler,
}

impl Logic for Conversion {
    #[hdl_gen]
    fn update(&mut self) {
        self.cadence.at.next = self.at.val();
        self.ready.next = self.cadence.ready.val();
        self.filter.x.next = self.x.val();
        connect!(self.cadence => self.filter: ready, phase);
        self.y.next = self.filter.y.val();
    }
}
