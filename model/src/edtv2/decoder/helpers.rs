//! Recovers VT and VH from the bands, and undoes the VT filter bank.

use widecast_spec::edtv2::choices::vt_is_below;
use widecast_spec::edtv2::filters::Filter;
use widecast_spec::edtv2::{
    FINE_BITS, FIRST_TAKEN_SAMPLE, GAIN_BITS, HELPER_SAMPLES, LETTERBOX_ROWS, PICTURE_LINES,
    SEGMENT_SAMPLES, SEGMENTS, helper_line, vh_inverted,
};
use widecast_spec::levels::{FRACTION_BITS, Levels};
use widecast_spec::ntsc::{LINE_PIXELS, carrier_inverted};
use widecast_spec::picture::{Plane, SignalFrame};

use super::motion::{Stillness, alternating, where_still};
use super::{BETWEEN, Gains, Received, VH_NOISE, VT_NOISE, neighbour};
use crate::codec::Window;
use crate::dsp::{Fir, Line, apply, gate, look_up, merge};
use crate::edtv2::lines::{LONG_LINE, filter, filter_rows, plane_of, saturate};
use crate::edtv2::multiplex::{changes, on_q, segment};
use crate::plain::nearest;

/// H1 / H0 up to 300 lines: the VT of a still picture, from its two fields woven together.
const STILL_VT: Filter<13> = Filter::mirror(&[4, -20, 51, -107, 186, -319, 410], 8);
/// Fills in the two samples after each of a segment's.
const EXPAND: Fir = filter(&Filter::<11>::mirror(&[-13, -16, 0, 95, 190, 256], 8), 0);
/// Follows the demodulator. It is flat to 2.8 MHz, and stops fsc, where the set-up lands, whatever NL
/// made it.
const BASEBAND: Filter<41> = Filter::mirror(
    &[2, 7, 0, -9, -3, 11, 9, -11, -16, 8, 25, 0, -34, -14, 43, 40, -49, -92, 49, 320, 452],
    10,
);

/// The helper's part of a line, in levels with [`FINE_BITS`] more.
pub(super) fn band(codes: &[i16]) -> Line {
    let mut signal = Line::filled(LINE_PIXELS, 0);
    merge(&mut signal[HELPER_SAMPLES], &codes[HELPER_SAMPLES], |_, code| {
        saturate((code - Levels::NTSC.blanking) << FRACTION_BITS)
    });
    signal
}

/// The segments of both fields, in levels.
pub(super) fn demodulate(frame: &SignalFrame) -> Plane {
    let mut segments = Plane::filled(SEGMENT_SAMPLES, LETTERBOX_ROWS, 0);
    for (field, first) in
        (0..2).flat_map(|f| (0..PICTURE_LINES).step_by(SEGMENTS).map(move |i| (f, i)))
    {
        let line = helper_line(field, first);
        let product = on_q(carrier_inverted(frame.colour_frame, line), &band(frame.line(line)));
        let baseband = const { &filter(&BASEBAND, 1 - FINE_BITS as i32) }.apply(&product);
        for (k, segment) in baseband[HELPER_SAMPLES].chunks(SEGMENT_SAMPLES).enumerate() {
            segments.row_mut(2 * (first + k) + field).copy_from_slice(segment);
        }
    }
    segments
}

/// What looked up the gain of a row's segment, in the frame `offset` away.
pub(super) fn changes_of(window: &Window<'_, Received>, offset: isize, row: usize) -> Line {
    let frame = window.at(offset).unwrap_or(window.current());
    // At the start of a clip, the encoder takes the second frame for the one before.
    let before = window.at(offset - 1).or(window.at(offset + 1)).unwrap_or(frame);
    let (field, [first, second]) = (row % 2, &frame.references);
    let (own, before) = if field == 0 { (first, &before.references[1]) } else { (second, first) };
    changes(field, row / 2, own, before)
}

/// The segments of the frame `offset` away, with the gain control undone.
fn levelled(window: &Window<'_, Received>, offset: isize, gains: &Gains) -> Option<Plane> {
    let segments = neighbour(window, offset)?.segments.as_ref()?;
    Some(plane_of(LETTERBOX_ROWS, |row| {
        let (mut segment, mut gain) =
            (Line::of(segments.row(row)), changes_of(window, offset, row));
        look_up(gains, &mut gain);
        merge(&mut segment, &gain, |level, gain| {
            nearest(f32::from(level) * (1 << GAIN_BITS) as f32 / f32::from(gain))
        });
        segment
    }))
}

/// The power of the noise in each row of [`levelled`].
fn noise_by_row(window: &Window<'_, Received>, gains: &Gains) -> Vec<f32> {
    let noise = window.current().noise;
    let of_row = |row| {
        let mut gain = changes_of(window, 0, row);
        look_up(gains, &mut gain);
        let raised = gain.iter().map(|&gain| ((1 << GAIN_BITS) as f32 / f32::from(gain)).powi(2));
        noise * raised.sum::<f32>() / gain.len() as f32
    };
    (0..LETTERBOX_ROWS).map(|row| if noise > 0.0 { of_row(row) } else { 0.0 }).collect()
}

pub(super) struct Vt {
    segments: Plane,
    noise_by_row: Vec<f32>,
}

/// VT, and VH at 4fsc. Where the picture is still, VH is the part of the helper that
/// inverts from frame to frame. A lone frame with both helpers gives neither.
pub(super) fn separate(
    window: &Window<'_, Received>,
    still: &Stillness,
    gains: &Gains,
) -> (Option<Vt>, Option<Plane>) {
    let Received { flags, helper_frame, .. } = window.current();
    let Some(mut helper) = levelled(window, 0, gains) else { return (None, None) };
    let noise_by_row = noise_by_row(window, gains);
    if !flags.vh {
        return (Some(Vt { segments: helper, noise_by_row }), None);
    }
    let neighbours: Vec<_> = [-1, 1].iter().filter_map(|&at| levelled(window, at, gains)).collect();
    if flags.vt && neighbours.is_empty() {
        return (None, None);
    }
    let vh = plane_of(LETTERBOX_ROWS, |row| {
        let others: Vec<_> = neighbours.iter().map(|other| other.row(row)).collect();
        let mut half = match alternating(helper.row(row), &others).filter(|_| flags.vt) {
            Some(part) => where_still(still.at_segment(row), &part),
            None => Line::of(helper.row(row)),
        };
        merge(helper.row_mut(row), &half, |both, half| both - half);
        gate(VH_NOISE * noise_by_row[row], &mut half);
        let gain = if vh_inverted(*helper_frame, row / 2) { -2 } else { 2 };
        apply(&mut half, |level| saturate(gain * level));
        expand(&half)
    });
    (flags.vt.then_some(Vt { segments: helper, noise_by_row }), Some(vh))
}

/// Undoes the compression to a third.
fn expand(segment: &[i16]) -> Line {
    let mut line = Line::filled(LONG_LINE, 0);
    let places = line[FIRST_TAKEN_SAMPLE..].iter_mut().step_by(SEGMENTS);
    places.zip(segment).for_each(|(place, &level)| *place = level);
    EXPAND.apply(&line)
}

pub(super) fn still_vt(woven: &Plane, dropped: usize) -> Line {
    let mut vt = filter_rows(woven, dropped, &STILL_VT);
    apply(&mut vt, saturate);
    vt
}

/// The 360 progressive rows of a field (figure 4). Where the picture is still, the other field
/// gives an estimate of VT at every horizontal frequency. Below 1 MHz the helper replaces it.
pub(super) fn synthesise(
    woven: &Plane,
    sent: Option<&Vt>,
    still: &Stillness,
    field: usize,
) -> Plane {
    let vt = plane_of(PICTURE_LINES, |i| {
        let (kept, dropped) = (2 * i + field, 2 * i + 1 - field);
        let mut vt = where_still(still.at_4fsc(dropped), &still_vt(woven, dropped));
        if let Some(sent) = sent {
            let mut lacking = segment(&vt);
            merge(&mut lacking, sent.segments.row(kept), |known, sent| saturate(sent - known));
            gate(VT_NOISE * sent.noise_by_row[kept], &mut lacking);
            merge(&mut vt, &expand(&lacking), |known, lacking| saturate(known + lacking));
        }
        vt
    });
    unlift(woven, &vt, field)
}

/// G0 and G1 as two lifting steps, from the rows of one field in `woven` and a VT for each.
fn unlift(woven: &Plane, vt: &Plane, field: usize) -> Plane {
    let is_kept = |row: usize| row.is_multiple_of(2) == vt_is_below(field);
    let mut rows = plane_of(LETTERBOX_ROWS, |row| {
        Line::of(if is_kept(row) { woven.row(row) } else { vt.row(row / 2) })
    });
    for kept in [true, false] {
        for row in (0..LETTERBOX_ROWS).filter(|&row| is_kept(row) == kept) {
            let between = filter_rows(&rows, row, &BETWEEN);
            merge(rows.row_mut(row), &between, |level, between| {
                saturate(if kept { level - between } else { 2 * level + between })
            });
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use widecast_spec::edtv2::filters::H0;

    use super::*;
    use crate::edtv2::vertical;

    /// The worst error of the bank on random rows whose levels are multiples of `step`.
    fn worst_error(step: i16, field: usize) -> i16 {
        let mut random = fastrand::Rng::with_seed(1298);
        let rows = Plane::from_fn(64, LETTERBOX_ROWS, |_, _| step * random.i16(0..2240 / step));
        let low = plane_of(LETTERBOX_ROWS, |row| filter_rows(&rows, row, &H0));
        let vt = plane_of(PICTURE_LINES, |i| vertical::vt(|row| rows.row(row), 2 * i + field));
        let back = unlift(&low, &vt, field);
        back.samples().iter().zip(rows.samples()).map(|(a, b)| (a - b).abs()).max().unwrap()
    }

    #[test]
    fn the_vt_bank_reconstructs_perfectly() {
        for field in 0..2 {
            // With three bits to spare nothing is rounded. Otherwise the error is under a code.
            assert_eq!(worst_error(8, field), 0);
            assert!(worst_error(1, field) <= 2);
        }
    }
}
