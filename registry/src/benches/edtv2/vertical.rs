//! Benches of the stages at 13.5 MHz. Each ends with an idle line, which flushes its block.

use fastrand::Rng;
use widecast_model::dsp::Line;
use widecast_model::edtv2::deinterlace::{Field, Progressive, Source};
use widecast_model::edtv2::{Pictures, multiplex, vertical};
use widecast_sim::{Bench, Script};
use widecast_spec::edtv2::filters::last_pair;
use widecast_spec::edtv2::{
    FIELD_LINES, LETTERBOX_ROWS, PICTURE_LINE, PICTURE_LINES, SOURCE_ROWS, Settings, vh_inverted,
};
use widecast_spec::picture::Plane;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::wss525::Flags;

use super::whole::restless_clip;
use crate::stimuli::noise;

const LINE_SAMPLES: usize = Lines525.bt601().line_samples;
const FIRST_COLUMN: usize = Lines525.first_picture_sample();
const PAIRS: usize = SOURCE_ROWS / 2;

/// Three interlaced frames, and a progressive one.
fn sources(rng: &mut Rng) -> [Source; 4] {
    let [a, b, c, d, e] = restless_clip(rng);
    let [a, b, c] = [a, b, c].map(Pictures::Interlaced);
    [a, b, c, Pictures::Progressive([d, e])].map(Source::from)
}

/// Field `newest` of the sources, and the three before it.
fn fields(sources: &[Source], newest: usize) -> [Field<'_>; 4] {
    [0, 1, 2, 3]
        .map(|age| Field { source: &sources[(newest - age) / 2], parity: (newest - age) % 2 })
}

pub fn deinterlacer(rng: &mut Rng) -> Vec<Bench> {
    let (sources, mut script) = (sources(rng), Script::new(LINE_SAMPLES));
    let stored = |field: Field, component, line| -> Vec<i16> {
        field.stored(component, line)[..PICTURE_WIDTH].iter().map(|&code| code.into()).collect()
    };
    for field in 4..8 {
        let (fields, parity, progressive) = (fields(&sources, field), field % 2, field >= 6);
        let mut picture = Progressive::new(fields);
        for line in 0..=PAIRS + 1 {
            script.line(field % 4, line).hold("progressive", progressive);
            script.want_position("out_at", field % 4, line + parity);
            if let Some(k) = line.checked_sub(1).filter(|&k| k < PAIRS) {
                let [y, c] = fields[0].read(2 * k + parity);
                script.give("y", FIRST_COLUMN, &y).give("c", FIRST_COLUMN, &c);
                script.give("stored_y_0", FIRST_COLUMN, &stored(fields[0], 0, k));
                script.give("stored_y_2", FIRST_COLUMN, &stored(fields[2], 0, k));
                if progressive {
                    let [y, c] = fields[0].read((2 * k + parity) ^ 1);
                    script.give("other_y", FIRST_COLUMN, &y).give("other_c", FIRST_COLUMN, &c);
                }
            }
            let Some(pair) = (line + parity).checked_sub(2).filter(|&q| q < PAIRS) else {
                continue;
            };
            picture.advance_to(pair);
            script.give("stored_y_1", FIRST_COLUMN, &stored(fields[1], 0, pair));
            script.give("stored_y_3", FIRST_COLUMN, &stored(fields[3], 0, pair));
            script.give("previous_c", FIRST_COLUMN, &stored(fields[1], 1, pair));
            script.want("motion", FIRST_COLUMN, picture.motion(pair));
            for n in 0..2 {
                let row = (2 * pair + n) as isize;
                script.want(&format!("out_y_{n}"), FIRST_COLUMN, picture.y(row));
                script.want(&format!("out_c_{n}"), FIRST_COLUMN, picture.c(row));
            }
        }
    }
    vec![script.line(0, 0).bench("two interlaced fields and two progressive ones")]
}

pub fn converter(rng: &mut Rng) -> Vec<Bench> {
    let (sources, mut script) = (sources(rng), Script::new(LINE_SAMPLES));
    for (field, precombing) in [(0, false), (1, true)] {
        let mut picture = Progressive::new(fields(&sources, 4 + field));
        for pair in 0..PAIRS + 3 {
            picture.advance_to(pair);
            let letterbox = |row| {
                let mut levels = [0; PICTURE_WIDTH];
                vertical::letterbox(&picture, row, &mut levels);
                levels
            };
            script.line(field, pair + 2).hold("precombing", precombing);
            for n in (0..2).filter(|_| pair < PAIRS) {
                let row = (2 * pair + n) as isize;
                script.give(&format!("pair_y_{n}"), FIRST_COLUMN, picture.y(row));
                script.give(&format!("pair_c_{n}"), FIRST_COLUMN, picture.c(row));
                script.give("motion", FIRST_COLUMN, picture.motion(pair));
            }
            match (field..LETTERBOX_ROWS).step_by(2).find(|&row| last_pair(row) == pair) {
                Some(row) => {
                    script.want_position("out_at", field, row / 2 + 3);
                    script.want("kept", FIRST_COLUMN, &letterbox(row));
                    script.want("vh", FIRST_COLUMN, &vertical::vh(&picture, row));
                    let chroma = vertical::chroma(&picture, row, precombing);
                    script.want("out_c", FIRST_COLUMN, &chroma);
                    if row > 0 {
                        script.want("dropped", FIRST_COLUMN, &letterbox(row - 1));
                    }
                }
                None if (2..PAIRS).contains(&pair) => _ = script.want_position("out_at", field, 0),
                None => {}
            }
        }
    }
    vec![script.line(0, 0).bench("two fields")]
}

pub fn vt_bank(rng: &mut Rng) -> Vec<Bench> {
    let mut script = Script::new(LINE_SAMPLES);
    let choices =
        [(true, true, false), (true, true, true), (false, true, true), (true, false, false)];
    for (field, (vt, vh, precombing)) in choices.into_iter().enumerate() {
        let flags = Flags {
            letterbox: true,
            vt,
            vh,
            hh: true,
            hh_precombed: precombing,
            ..Flags::default()
        };
        let settings = Settings::new(flags).expect("these flags are allowed");
        // The extremes are the most that the converter can give.
        let mut plane = |low: i16, high: i16| {
            Plane::from_fn(PICTURE_WIDTH, LETTERBOX_ROWS, |x, _| match x % 64 < 32 {
                true => rng.i16(low..=high),
                false => [low, high][rng.usize(..2)],
            })
        };
        let (letterbox, detail, c) = (plane(-530, 2820), plane(-1700, 1700), plane(0, 1023));
        for step in 0..=PICTURE_LINES {
            let row = 2 * step + field % 2;
            if step % 3 == 0 {
                script.line(field, 0).give("kept", 0, &noise(rng, 858, -530..=2820));
                script.want_position("out_at", field, 0);
            }
            script.line(field, step + 3).hold("send_vt", vt).hold("send_vh", vh);
            script.hold("precombing", precombing);
            for (port, plane, above) in [
                ("kept", &letterbox, 0),
                ("dropped", &letterbox, 1),
                ("vh", &detail, 0),
                ("c", &c, 0),
            ] {
                if let Some(row) = row.checked_sub(above).filter(|&row| row < LETTERBOX_ROWS) {
                    script.give(port, FIRST_COLUMN, plane.row(row));
                }
            }
            let Some(row) = row.checked_sub(2) else { continue };
            let rows = |row| letterbox.row(row);
            let mut helper =
                if vt { vertical::vt(rows, row) } else { Line::filled(PICTURE_WIDTH, 0) };
            if vh {
                multiplex::add_vh(&mut helper, detail.row(row), vh_inverted(field / 2, row / 2));
            }
            let line = PICTURE_LINE + FIELD_LINES * (field % 2) + row / 2;
            script.want_position("out_at", field, line);
            script.want("luma", FIRST_COLUMN, &vertical::luma(rows, row, &settings));
            script.want("helper", FIRST_COLUMN, &helper).want("out_c", FIRST_COLUMN, c.row(row));
        }
    }
    vec![script.line(0, 0).bench("four fields, each with other settings")]
}
