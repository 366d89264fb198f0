//! Benches of the stages at 4fsc. Each ends with an idle line, which flushes its block.

use std::ops::Range;

use fastrand::Rng;
use widecast_model::dsp::{Line, round};
use widecast_model::edtv2::ghost::GhostReference;
use widecast_model::edtv2::horizontal::{Horizontal, add_luma};
use widecast_model::edtv2::multiplex::{self, Multiplex};
use widecast_rtl_edtv2::LineEncoder;
use widecast_rtl_helper_mod::edtv2::GainControl;
use widecast_sim::{Bench, Script};
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{
    FIELD_LINES, FIRST_TAKEN_SAMPLE, HELPER_LIMIT, HELPER_SAMPLES, PICTURE_LINE, PICTURE_LINES,
    PICTURE_SAMPLES, SEGMENT_SAMPLES, SEGMENTS, hh_inverted,
};
use widecast_spec::levels::{FRACTION_BITS, Levels};
use widecast_spec::ntsc::{LINE_PIXELS, carrier_inverted};
use widecast_spec::picture::Plane;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines525;

use crate::stimuli::noise;

const FIRST_COLUMN: usize = Lines525.first_picture_sample();
/// The samples whose filters reach no further than their own line.
const INSIDE: Range<usize> = 64..LINE_PIXELS - 32;

/// Noise, the two extremes at random, or gentler noise, by turns.
fn trial(rng: &mut Rng, turn: usize, count: usize, peak: i16) -> Vec<i16> {
    match turn % 3 {
        0 => noise(rng, count, -peak..=peak),
        1 => (0..count).map(|_| if rng.bool() { peak } else { -peak }).collect(),
        _ => noise(rng, count, -peak / 4..=peak / 4),
    }
}

/// Field, index and line of the first few picture lines of each field.
fn some_lines() -> impl Iterator<Item = (usize, usize, usize)> {
    (0..4).flat_map(|field| {
        (0..6).map(move |i| (field, i, PICTURE_LINE + FIELD_LINES * (field % 2) + i))
    })
}

pub fn hh(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let (model, mut script) = (Horizontal::new(guesses.hh), Script::new(LINE_PIXELS));
    for (field, i, line) in some_lines() {
        let (luma, send) = (trial(rng, i, LINE_PIXELS, 4095), i != 5);
        let folded = model.fold(&Line::of(&luma), send.then_some(hh_inverted(field / 2, i)));
        script.line(field, line).hold("send_hh", send).give("luma", 0, &luma);
        script.want("out_luma", INSIDE.start, &folded[INSIDE.start..INSIDE.end - 8]);
    }
    vec![script.line(0, 0).bench("noise and extremes")]
}

pub fn line_encoder(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let (model, helper_model, mut script) = (
        Horizontal::new(guesses.hh),
        Multiplex::new(guesses),
        Script::pulled(Lines525.bt601().line_samples, LINE_PIXELS),
    );
    for (field, i, line) in some_lines() {
        let [luma, helper] = [(); 2].map(|()| trial(rng, i, PICTURE_WIDTH, 4095));
        let c: Vec<i16> = trial(rng, i, PICTURE_WIDTH, 511).iter().map(|c| c + 512).collect();
        script.line(field, line).hold("send_hh", true).give("luma", FIRST_COLUMN, &luma);
        script.give("helper", FIRST_COLUMN, &helper).give("c", FIRST_COLUMN, &c);
        let luma = model.resample(&luma);
        let mut video = model.chrominance(&c, carrier_inverted(field / 2, line));
        add_luma(&mut video, &model.fold(&luma, Some(hh_inverted(field / 2, i))));
        let code = |level: &i16| (level >> FRACTION_BITS) + Levels::NTSC.blanking;
        let codes: Vec<i16> = video[PICTURE_SAMPLES].iter().map(code).collect();
        script.want("code", PICTURE_SAMPLES.start, &codes).want_position("out_at", field, line);
        script.want("resampled_luma", 80, &luma[80..LINE_PIXELS]);
        script.want("resampled_helper", 0, &helper_model.resample(&helper));
        script.want_position("resampled_at", field, line);
    }
    script.line(0, 0).hold("send_hh", true).line(0, 0);
    vec![script.bench("noise and extremes").all_after("resampled", LineEncoder::RESAMPLED_LATENCY)]
}

pub fn gain_control(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let (model, mut script) = (Multiplex::new(guesses), Script::new(LINE_PIXELS));
    for field in 0..2 {
        // Most lines are gentle, so that every entry of the table of gains is used.
        let mut plane = |width: usize, centre: i16, peak: i16| {
            let peak = |i: usize| if i.is_multiple_of(8) { peak } else { peak >> (i / 8 % 5) };
            let rows = (0..PICTURE_LINES).flat_map(|i| trial(rng, i, width, peak(i)));
            Plane::new(width, rows.map(|level| centre + level).collect())
        };
        let [luma, helper] = [(); 2].map(|()| plane(LINE_PIXELS, 0, 4095));
        let before = plane(SEGMENT_SAMPLES, 128, 128);
        let own =
            (0..PICTURE_LINES).flat_map(|i| multiplex::reference(&Line::of(luma.row(i))).to_vec());
        let own = Plane::new(SEGMENT_SAMPLES, own.collect());
        let first_line = PICTURE_LINE + FIELD_LINES * field;
        for i in 0..=PICTURE_LINES - field {
            if i % 3 == 0 {
                script.line(field, 0).want_position("out_at", field, 0);
            }
            script.line(field, first_line + i).want_position("reference_at", field, first_line + i);
            if i < PICTURE_LINES {
                script.give("luma", 0, luma.row(i)).give("helper", 0, helper.row(i));
                script.want_every(SEGMENTS, "reference_y", FIRST_TAKEN_SAMPLE, own.row(i));
            }
            let Some(leaving) = (i + field).checked_sub(1) else { continue };
            let mut segment = multiplex::segment(&Line::of(helper.row(leaving)));
            multiplex::control(&mut segment, &model.gain(field, leaving, &own, &before));
            let held: Vec<i16> = before.row(leaving).iter().flat_map(|&b| [b; SEGMENTS]).collect();
            script.give("previous", FIRST_TAKEN_SAMPLE + GainControl::REFERENCE_LATENCY, &held);
            script.want_every(SEGMENTS, "out_helper", FIRST_TAKEN_SAMPLE, &segment);
            script.want_position("out_at", field, first_line + leaving);
        }
    }
    vec![
        script
            .line(0, 0)
            .bench("two fields")
            .all_after("reference", GainControl::REFERENCE_LATENCY),
    ]
}

pub fn band_modulator(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let (model, mut script) = (Multiplex::new(guesses), Script::new(LINE_PIXELS));
    for (field, i, line) in some_lines() {
        let (helper, line) = (trial(rng, i, LINE_PIXELS, HELPER_LIMIT), line - 30);
        let video = model.band_line(&helper[HELPER_SAMPLES], carrier_inverted(field / 2, line));
        script.line(field, line).give("helper", 0, &helper);
        script.want("video", PICTURE_SAMPLES.start, &video[PICTURE_SAMPLES]);
    }
    vec![script.line(0, 0).bench("noise and extremes")]
}

pub fn ghost_reference(_: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let (model, mut script) =
        (GhostReference::new(guesses.ghost_reference), Script::new(LINE_PIXELS));
    for (field, line) in
        (0..10).flat_map(|f| (17..21).map(move |line| (f, line + FIELD_LINES * (f % 2))))
    {
        let (mut inserted, send) = (vec![0; LINE_PIXELS], field < 8);
        if send {
            model.add(field as u64 / 2, line, &mut inserted);
        }
        let code = |&level: &i16| Levels::NTSC.blanking + round(level.into(), FRACTION_BITS) as i16;
        script.line(field % 4, line).hold("send", send).hold("later", field / 4 == 1);
        script.hold("code", Levels::NTSC.blanking).want_position("out_at", field % 4, line);
        script.want("out_code", 0, &inserted.iter().map(code).collect::<Vec<_>>());
    }
    vec![script.line(0, 0).bench("eight fields, and two without it")]
}
