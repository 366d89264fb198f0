//! Rasters, and the PAL and NTSC encoders with their parts.

use fastrand::Rng;
use widecast_model::blanking::{self, Waveforms};
use widecast_model::component::ComponentLine;
use widecast_model::dsp::{self, Line};
use widecast_model::{ntsc, pal};
use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::{Cadence, NtscEncoder, Resampler};
use widecast_rtl_composite::pal::{PalEncoder, PalSubcarrier};
use widecast_rtl_composite::{Blanking, Component, RasterGenerator};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::ntsc::{FIRST_PIXEL, LINE_PIXELS, LUMA_RESAMPLE_LENGTH, Setup, resample_taps};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::system::System;

use crate::Block;
use crate::block::at_composite_rate;
use crate::ports::{bt601_frame, multiplex, pulled_frame, pulled_sample};
use crate::stimuli::{harsh_picture, noise, per_frame};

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
    simulated: None,
    benches: |rng, _| ntsc_encoder(rng, Setup::Ire7_5),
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
    simulated: None,
    benches: |rng, _| pal_encoder(rng, System::PAL),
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
        benches: |rng, _| pal_encoder(rng, System::PAL_M),
        ..PAL
    },
    Block {
        name: "pal-n-encoder",
        summary: "BT.601 4:2:2 to Argentina's PAL-N at 13.5 MHz, with wide-screen signalling",
        clause: "BT.1700 part B, BT.1119 Annex 1",
        hardware: |_| Box::new(Strobed::new(PalEncoder::of(&System::PAL_N))),
        benches: |rng, _| pal_encoder(rng, System::PAL_N),
        ..PAL
    },
    NTSC,
    Block {
        name: "ntsc-j-encoder",
        summary: "BT.601 4:2:2 to NTSC at 4fsc, without set-up, with wide-screen signalling and ID-1",
        hardware: |_| Box::new(Strobed::new(NtscEncoder::new(Setup::None))),
        benches: |rng, _| ntsc_encoder(rng, Setup::None),
        ..NTSC
    },
    Block {
        name: "raster-625",
        summary: "Counts the 864 x 625 raster through the eight-field sequence",
        clause: "BT.470 table 1, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(Lines625.bt601()))),
        simulated: None,
        benches: |_, _| raster(System::PAL),
    },
    Block {
        name: "raster-525",
        summary: "Counts the 858 x 525 raster through the four-field sequence",
        clause: "SMPTE 170M 11, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(Lines525.bt601()))),
        simulated: None,
        benches: |_, _| raster(System::NTSC),
    },
    Block {
        name: "raster-pal-m",
        summary: "Counts the 858 x 525 raster through PAL-M's eight-field sequence",
        clause: "BT.1700 part B, BT.601",
        ports: &[],
        timing: at_composite_rate(Lines625, 0),
        hardware: |_| Box::new(Strobed::new(RasterGenerator::new(System::PAL_M.bt601()))),
        simulated: None,
        benches: |_, _| raster(System::PAL_M),
    },
    Block {
        name: "sync-625",
        summary: "Shaped sync, blanking gate and burst envelope at 13.5 MHz",
        clause: "BT.470 tables 1.1 and 1.2, BT.1700 part B",
        ports: BLANKING_PORTS,
        timing: at_composite_rate(Lines625, Blanking::LATENCY),
        hardware: |_| Box::new(Strobed::new(Blanking::new(Lines625))),
        simulated: None,
        benches: |_, _| sync(Lines625),
    },
    Block {
        name: "sync-525",
        summary: "Shaped sync, blanking gate and burst envelope at 4fsc",
        clause: "SMPTE 170M 13",
        ports: BLANKING_PORTS,
        timing: at_composite_rate(Lines525, Blanking::LATENCY),
        hardware: |_| Box::new(Strobed::new(Blanking::new(Lines525))),
        simulated: None,
        benches: |_, _| sync(Lines525),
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
        simulated: None,
        benches: |_, _| subcarrier(),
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
        simulated: None,
        benches: |rng, _| component(rng),
    },
    Block {
        name: "resampler-33-35",
        summary: "Converts one component from 13.5 MHz to 4fsc, with eight taps",
        clause: "BT.601 to SMPTE 244M; the taps are our own",
        ports: &[("x", "signed, at 13.5 MHz"), READY, ("y", "the same at 4fsc")],
        timing: at_composite_rate(Lines525, Resampler::LATENCY),
        hardware: |_| Box::new(Strobed::new(Conversion::default())),
        simulated: None,
        benches: |rng, _| conversion(rng),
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

fn expect_ready(bench: Bench, beats: usize) -> Bench {
    bench
        .expect("ready", (0..beats).map(|beat| pulled_sample(beat + 1) != pulled_sample(beat)))
        .after(0)
}

/// A whole colour sequence of harsh pictures, and the start of the next.
fn clip(
    rng: &mut Rng,
    system: System,
    stream: impl Fn(u64, &Picture) -> Stimulus,
) -> (Vec<Picture>, Stimulus) {
    let pictures: Vec<Picture> =
        (0..=system.colour_frames).map(|_| harsh_picture(rng, system.standard())).collect();
    let stimulus =
        (0..).zip(&pictures).map(|(index, picture)| stream(index, picture)).reduce(Stimulus::then);
    (pictures, stimulus.unwrap_or_default())
}

fn encoder_bench(system: System, stimulus: Stimulus, frames: Vec<SignalFrame>) -> Bench {
    let raster = system.raster;
    Bench::new("a colour sequence of harsh pictures", stimulus)
        .expect("code", frames.iter().flat_map(|frame| frame.codes.samples()))
        .expect_positions("out_at", system.sequence())
        .recovers_at(raster.frame_samples())
        .showing(19 * raster.line_samples..25 * raster.line_samples)
}

fn pal_encoder(rng: &mut Rng, system: System) -> Vec<Bench> {
    let (pictures, stimulus) =
        clip(rng, system, |index, picture| bt601_frame(system, index, picture));
    let (words, sent) = ([(); 5].map(|()| rng.u16(..1 << 14)), [true, true, false, true, true]);
    let encode = |(n, picture): (usize, &Picture)| {
        pal::PalEncoder::of(system, sent[n].then_some(words[n])).encode(n as u64, picture)
    };
    let raster = system.raster;
    let stimulus = stimulus
        .input("wss", per_frame(raster, &words))
        .input("send_wss", per_frame(raster, &sent));
    vec![encoder_bench(system, stimulus, pictures.iter().enumerate().map(encode).collect())]
}

fn ntsc_encoder(rng: &mut Rng, setup: Setup) -> Vec<Bench> {
    let (pictures, stimulus) = clip(rng, System::NTSC, pulled_frame);
    let [wss, id1] = [15, 14].map(|bits| [(); 3].map(|()| rng.u16(..1 << bits)));
    let (send_wss, send_id1) = ([true, true, false], [false, true, true]);
    let encode = |(n, picture): (usize, &Picture)| {
        let signalling = ntsc::Signalling {
            wss: send_wss[n].then_some(wss[n]),
            id1: send_id1[n].then_some(id1[n]),
        };
        ntsc::NtscEncoder::new(setup, signalling).encode(n as u64, picture)
    };
    let (raster, beats) = (Lines525.composite(), stimulus.beats());
    let stimulus = stimulus
        .input("wss", per_frame(raster, &wss))
        .input("send_wss", per_frame(raster, &send_wss))
        .input("id1", per_frame(raster, &id1))
        .input("send_id1", per_frame(raster, &send_id1));
    let bench =
        encoder_bench(System::NTSC, stimulus, pictures.iter().enumerate().map(encode).collect())
            .expect("pixel", (0..beats).map(|beat| (beat + FIRST_PIXEL) % LINE_PIXELS));
    vec![expect_ready(bench, beats)]
}

fn raster(system: System) -> Vec<Bench> {
    let beats = system.bt601().raster.frame_samples() * system.colour_frames + 5000;
    vec![
        Bench::new("a colour sequence", Stimulus::idle(beats))
            .expect_positions("out_at", system.bt601()),
    ]
}

fn sync(standard: Standard) -> Vec<Bench> {
    let (model, raster) = (blanking::Blanking::new(&System::usual(standard)), standard.composite());
    let column = |part: fn(&Waveforms, usize) -> &[i16]| {
        let lines = (0..2).flat_map(|frame| (1..=standard.lines()).map(move |line| (frame, line)));
        lines.flat_map(|(frame, line)| part(model.line(line), frame).to_vec()).collect::<Vec<_>>()
    };
    let bench = Bench::new(
        "two frames",
        Stimulus::default().positions("at", raster, 0..2 * raster.frame_samples()),
    )
    .expect("sync", column(|line, _| &line.sync))
    .expect("gate", column(|line, _| &line.gate))
    .expect("burst", column(|line, frame| &line.burst[frame]));
    vec![bench.on(raster).recovers_at(raster.frame_samples())]
}

fn subcarrier() -> Vec<Bench> {
    let raster = Lines625.composite();
    let lines: Vec<pal::Carrier> =
        (0..4 * 625).map(|n| pal::Carrier::of(n / 625, n % 625 + 1)).collect();
    let column = |value: fn(&pal::Carrier, usize) -> i16| {
        let samples = lines
            .iter()
            .flat_map(|line| (0..raster.line_samples).map(move |sample| (line, sample)));
        samples.map(move |(line, sample)| {
            (sample >= PalSubcarrier::FIRST_SAMPLE).then(|| value(line, sample))
        })
    };
    let bench = Bench::new(
        "eight fields",
        Stimulus::default().positions("at", raster, 0..4 * raster.frame_samples()),
    )
    .expect_where("sin", column(|line, n| line.sin[n]))
    .expect_where("cos", column(|line, n| line.cos[n]))
    .expect_where("v_cos", column(|line, n| line.cos[n] * line.v_sign));
    vec![bench.on(raster)]
}

/// The stream has noise in its blanking too, which must not get through.
fn component(rng: &mut Rng) -> Vec<Bench> {
    let (raster, picture) = (Lines625.bt601(), harsh_picture(rng, Lines625));
    let in_picture = |beat: usize| {
        let at = raster.position(beat);
        Lines625.row_of_line(at.line).is_some() && (132..852).contains(&at.sample)
    };
    let [y, c] = multiplex(Lines625, &picture).map(|column| {
        column
            .into_iter()
            .enumerate()
            .map(|(n, code)| if in_picture(n) { code } else { rng.i16(0..1024) })
            .collect::<Vec<_>>()
    });
    let column = |part: fn(ComponentLine) -> Line| {
        let line = |line| {
            Lines625.row_of_line(line).map_or(vec![0; raster.line_samples], |row| {
                part(ComponentLine::new(Lines625, &picture, row)).to_vec()
            })
        };
        (1..=625).flat_map(line).collect::<Vec<_>>()
    };
    let stimulus = Stimulus::default()
        .positions("at", raster, 0..raster.frame_samples())
        .input("y", y)
        .input("c", c);
    let bench = Bench::new("a harsh picture", stimulus)
        .expect("out_y", column(|line| line.y))
        .expect("out_cb", column(|line| line.cb))
        .expect("out_cr", column(|line| line.cr));
    vec![bench.on(raster)]
}

fn conversion(rng: &mut Rng) -> Vec<Bench> {
    let model = dsp::Resampler::new(LUMA_RESAMPLE_LENGTH);
    let line = |n: usize| {
        let mut active = noise(rng, 842, -16_000..=16_000);
        active.iter_mut().filter(|_| n % 2 == 1).for_each(|x| *x = 16_000 * x.signum());
        [vec![0; 8], active, vec![0; 8]].concat()
    };
    let lines: Vec<Vec<i16>> = (0..12).map(line).collect();
    let (x, beats) = (lines.concat(), lines.len() * LINE_PIXELS);
    let offered = (0..beats).map(pulled_sample);
    let stimulus = Stimulus::default()
        .positions("at", Lines525.bt601(), offered.clone())
        .input("x", offered.map(|n| x[n]));
    let bench = Bench::new("noise and extremes", stimulus)
        .expect("y", lines.iter().flat_map(|line| model.apply(&Line::of(line)).to_vec()));
    vec![expect_ready(bench.on(Lines525.composite()), beats)]
}
