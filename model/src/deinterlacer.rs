//! From a frame of two fields to a whole picture for one of them. The design is our own.
//!
//! A row of the other field may move towards the mean of its neighbours, as far as the picture round
//! it has changed since the last frame. So what is still is woven, and what moves is interpolated.

use widecast_spec::dvi::{MOTION_REACH, STILL_CODES};

/// One sample of the frame, in 8-bit codes.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub y: i16,
    pub c: i16,
    /// The same sample's luma in the last frame, if there was one.
    pub last_y: Option<i16>,
    /// Its row is of the other field, and that is of another instant.
    pub missing: bool,
}

/// Luma and chroma for each sample of some rows. Beyond them all is zero, and still.
pub fn deinterlace(inputs: &[Input], line_samples: usize) -> Vec<[i16; 2]> {
    let change = |input: &Input| input.last_y.map_or(255, |last| (input.y - last).abs());
    let column =
        |n: usize| [n.wrapping_sub(line_samples), n, n + line_samples].map(|n| inputs.get(n));
    let most = |n: usize| column(n).into_iter().flatten().map(change).fold(0, i16::max);
    let changes: Vec<i16> = (0..inputs.len()).map(most).collect();
    let output = |(n, own): (usize, &Input)| {
        let near = &changes[n.saturating_sub(MOTION_REACH)..inputs.len().min(n + MOTION_REACH + 1)];
        let motion = near.iter().copied().fold(0, i16::max);
        let allowance = if own.missing { 2 * (motion - STILL_CODES).max(0) } else { 0 };
        let [above, own, below] = column(n).map(|input| input.map_or([0; 2], |x| [x.y, x.c]));
        [0, 1]
            .map(|k| ((above[k] + below[k] + 1) >> 1).clamp(own[k] - allowance, own[k] + allowance))
    };
    inputs.iter().enumerate().map(output).collect()
}
