//! Test pictures.

use widecast_model::pattern::draw;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard;

use crate::ports::multiplex;
use crate::stimuli::per_frame;

pub fn benches(standard: Standard) -> Vec<Bench> {
    let raster = standard.bt601();
    let shown = [&Pattern::ALL[..], &[Pattern::Card]].concat();
    let frames: Vec<_> = (0..)
        .zip(&shown)
        .map(|(index, &pattern)| multiplex(standard, &draw(pattern, standard, index)))
        .collect();
    let stimulus = Stimulus::default()
        .positions("at", raster, 0..shown.len() * raster.frame_samples())
        .input("pattern", per_frame(raster, &shown).map(|pattern| pattern as u8));
    let each = Bench::new("every pattern", stimulus)
        .expect("y", frames.iter().flat_map(|[y, _]| y))
        .expect("c", frames.iter().flat_map(|[_, c]| c))
        .expect_positions("out_at", raster)
        .showing(100 * raster.line_samples..104 * raster.line_samples);

    // One line of each field is enough to follow the block there and back.
    let rows = (0..140).map(|field| (field / 2, standard.picture_rows() / 2 + 20 + field % 2));
    let beats = |(frame, row): (usize, usize)| {
        let first = (standard.line_of_row(row) - 1) * raster.line_samples;
        (first..first + raster.line_samples).map(move |beat| (frame, beat))
    };
    let luma = rows.clone().flat_map(|(frame, row)| {
        let [y, _] = multiplex(standard, &draw(Pattern::Card, standard, frame as u64));
        beats((frame, row)).map(move |(_, beat)| y[beat])
    });
    let positions = rows.flat_map(beats).map(|(frame, beat)| frame * raster.frame_samples() + beat);
    let stimulus = Stimulus::default().positions("at", raster, positions).constant("pattern", 0);
    vec![each, Bench::new("the moving block", stimulus).expect("y", luma)]
}
