//! Test pictures.

use widecast_model::pattern::draw;
use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_pattern::Patterns;
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};

use crate::Block;
use crate::ports::multiplex;
use crate::stimuli::per_frame;

const PATTERNS_625: Block = Block {
    name: "patterns-625",
    summary: "Test card, colour bars, multiburst and zone plate on the 864 x 625 raster",
    clause: "BT.471 for the bars; the rest are our own",
    ports: &[(
        "pattern",
        "0 card, 1 bars, 2 bars at 75%, 3 multiburst, 4 zone plate; taken at the start of each frame",
    )],
    timing: Timing { latency: Patterns::LATENCY, spacing: 1, clock_hz: 13.5e6 },
    hardware: |_| Box::new(Strobed::new(Patterns::new(Lines625))),
    simulated: None,
    benches: |_, _| benches(Lines625),
};

pub(crate) const BLOCKS: &[Block] = &[
    PATTERNS_625,
    Block {
        name: "patterns-525",
        summary: "Test card, colour bars, multiburst and zone plate on the 858 x 525 raster",
        hardware: |_| Box::new(Strobed::new(Patterns::new(Lines525))),
        benches: |_, _| benches(Lines525),
        ..PATTERNS_625
    },
];

fn benches(standard: Standard) -> Vec<Bench> {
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
