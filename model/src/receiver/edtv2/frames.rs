//! From a stored frame, and the two before it, to its pictures.

use widecast_spec::edtv2::SOURCE_ROWS;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::comb::Comb;
use widecast_spec::receiver::edtv2::program::{self, TURN_BEATS, TURNS};
use widecast_spec::receiver::edtv2::{HH_PER_ORIGIN, TURN_BITS, hh_phase, loss_slope};
use widecast_spec::system::System;
use widecast_spec::wss525::{HH_BIT, VH_BIT, VT_BIT};

use super::recorder::{Recorder, StoredFrame};
use super::rows::Rows;
use super::{helpers, separation, synthesis};
use crate::receiver::comb::{Input, separate, to_codes};
use crate::receiver::{Sample, saturate};

/// A row's number, and its luma and chroma in each of the frame's pictures.
pub(super) type Row = (usize, Vec<Vec<[i16; 2]>>);

pub(super) struct FrameDecoder {
    comb: Comb,
    hh_phase: i32,
    loss_slope: i32,
    /// The last frames of EDTV-II, the nearer first, and whether that was not the reference frame.
    history: Vec<(StoredFrame, Rows)>,
    other_frame: bool,
}

impl FrameDecoder {
    pub fn new(guesses: &Guesses) -> Self {
        Self {
            comb: Comb::of(&System::NTSC_J),
            hh_phase: hh_phase(guesses.hh),
            loss_slope: loss_slope(guesses.e_in_unit_ire),
            history: Vec::new(),
            other_frame: false,
        }
    }

    /// What each turn makes. `last` is the frame's last sample.
    pub fn decode(&mut self, from: &Recorder, last: &Sample, use_helper: bool) -> Vec<Option<Row>> {
        let other_frame = from.identification.other_frame;
        if !from.wide || std::mem::replace(&mut self.other_frame, other_frame) == other_frame {
            self.history.clear();
        }
        let (turns, mut rows) = match from.wide {
            true => (program::letterbox(), self.letterbox(from, last, use_helper).into_iter()),
            false => (program::plain(), self.plain(&from.frame, last).into_iter()),
        };
        turns.iter().map(|turn| turn.shown.then(|| rows.next()).flatten()).collect()
    }

    fn plain(&self, frame: &StoredFrame, last: &Sample) -> Vec<Row> {
        let black = Input { saturation: last.saturation, noise: last.noise, ..Input::default() };
        let (mut inputs, mut rows) = (vec![black; TURNS * TURN_BEATS], Vec::new());
        for (turn, beat) in program::plain().iter().zip((0..).step_by(TURN_BEATS)) {
            if let Some(row) = turn.row {
                frame.lines[row].replay(&mut inputs[beat..]);
                rows.push((row, beat));
            }
        }
        let separated = separate(&self.comb, TURN_BEATS, &inputs);
        let row = |(row, beat): (_, usize)| (row, vec![separated[beat..][..PICTURE_WIDTH].into()]);
        rows.into_iter().map(row).collect()
    }

    fn letterbox(&mut self, from: &Recorder, last: &Sample, use_helper: bool) -> Vec<Row> {
        let [has_vt, has_vh, has_hh] = [VT_BIT, VH_BIT, HH_BIT].map(|bit| from.wss >> bit & 1 == 1);
        let (frame, origin, before) =
            (&from.frame, from.identification.origin, self.history.first());
        let composite = separation::composite(frame);
        let [change, older] =
            [0, 1].map(|age| separation::change(&composite, self.history.get(age).map(|it| &it.1)));
        let still = separation::stillness([&change, &older], before.is_some(), last.noise);
        let [luma, carried] = separation::separate(&composite, &change, &still);
        let hh = separation::hh(&carried, &still, has_hh);
        let chroma = separation::chroma(frame, &carried, &hh);
        let detail =
            separation::detail(&hh, self.hh_phase - origin * HH_PER_ORIGIN, self.other_frame);
        if use_helper && separation::contradicts(&luma, &detail) {
            self.hh_phase ^= 1 << (TURN_BITS - 1);
        }
        let luma = Rows::new(|row| {
            let (luma, detail) = (luma.at(row), detail.at(row));
            move |n| saturate(luma(n) + if use_helper { detail(n) } else { 0 }, 12)
        });

        // Parting VT from VH takes two frames.
        let usable = use_helper && (has_vt && !has_vh || has_vh && before.is_some());
        let segments = helpers::segments(usable.then_some(frame), origin);
        let earlier =
            before.filter(|_| usable && has_vh).map(|it| helpers::segments(Some(&it.0), origin));
        let [vt, vh] = helpers::separate(
            [&segments, &separation::change(&segments, earlier.as_ref())],
            [&helpers::losses(&composite, &change, self.loss_slope), &still],
            self.other_frame,
        );
        let progressive = synthesis::progressive(&luma, &still, has_vt.then_some(&vt));
        self.history.insert(0, (frame.clone(), composite));
        self.history.truncate(2);

        let codes = |row: usize, field: usize| {
            let y = synthesis::luma_row(&progressive, &vh, field, row);
            let samples = y.into_iter().zip(synthesis::chroma_row(&chroma, &still, field, row));
            samples.map(|(y, c)| to_codes(y, c, last.saturation)).collect()
        };
        (0..SOURCE_ROWS).map(|row| (row, vec![codes(row, 0), codes(row, 1)])).collect()
    }
}
