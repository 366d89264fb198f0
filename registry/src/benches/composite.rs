//! Rasters, and the PAL, NTSC and SECAM encoders with their parts.

use fastrand::Rng;
use widecast_model::blanking::{self, Waveforms};
use widecast_model::component::ComponentLine;
use widecast_model::dsp::{self, Line};
use widecast_model::{ntsc, pal, secam};
use widecast_rtl_composite::pal::PalSubcarrier;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::ntsc::{FIRST_PIXEL, LINE_PIXELS, LUMA_RESAMPLE_LENGTH, Setup};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::system::System;

use crate::ports::{bt601_frame, multiplex, pulled_frame, pulled_sample};
use crate::stimuli::{both_ways, harsh_picture, noise, per_frame};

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
    // The settings are taken as the frame's start passes through the encoder.
    let is_taken = |beat| beat % raster.frame_samples() < raster.line_samples / 8;
    let stimulus = stimulus.garbled(&["send_", "wss", "id1"], is_taken);
    Bench::new("a colour sequence of harsh pictures", stimulus)
        .expect("code", frames.iter().flat_map(|frame| frame.codes.samples()))
        .expect_positions("out_at", system.sequence())
        .recovers_at(raster.frame_samples())
        .showing(19 * raster.line_samples..25 * raster.line_samples)
}

pub fn pal_encoder(rng: &mut Rng, system: System) -> Vec<Bench> {
    let model =
        |index, picture: &Picture, wss| pal::PalEncoder::of(system, wss).encode(index, picture);
    line_23_encoder(rng, system, model)
}

pub fn secam_encoder(rng: &mut Rng) -> Vec<Bench> {
    let model = secam::SecamEncoder::default();
    line_23_encoder(rng, System::SECAM, |index, picture, wss| model.encode(index, picture, wss))
}

fn line_23_encoder(
    rng: &mut Rng,
    system: System,
    model: impl Fn(u64, &Picture, Option<u16>) -> SignalFrame,
) -> Vec<Bench> {
    let (pictures, stimulus) =
        clip(rng, system, |index, picture| bt601_frame(system, index, picture));
    let (words, sent) = (both_ways::<5>(rng, 14), [true, true, false, true, true]);
    let encode =
        |(n, picture): (usize, &Picture)| model(n as u64, picture, sent[n].then_some(words[n]));
    let (raster, frames) = (system.raster, pictures.len());
    let stimulus = stimulus
        .input("wss", per_frame(raster, &words[..frames]))
        .input("send_wss", per_frame(raster, &sent[..frames]));
    vec![encoder_bench(system, stimulus, pictures.iter().enumerate().map(encode).collect())]
}

pub fn ntsc_encoder(rng: &mut Rng, setup: Setup) -> Vec<Bench> {
    let (pictures, stimulus) = clip(rng, System::NTSC, pulled_frame);
    let [wss, mut id1] = [15, 14].map(|bits| both_ways::<3>(rng, bits));
    id1.reverse();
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

pub fn raster(system: System) -> Vec<Bench> {
    let beats = system.bt601().raster.frame_samples() * system.colour_frames + 5000;
    vec![
        Bench::new("a colour sequence", Stimulus::idle(beats))
            .expect_positions("out_at", system.bt601()),
    ]
}

pub fn sync(standard: Standard) -> Vec<Bench> {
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

pub fn subcarrier() -> Vec<Bench> {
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
pub fn component(rng: &mut Rng) -> Vec<Bench> {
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

pub fn conversion(rng: &mut Rng) -> Vec<Bench> {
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
