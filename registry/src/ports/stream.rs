//! Pictures as streams of beats.

use widecast_sim::Stimulus;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::ntsc::{RESAMPLE_IN, RESAMPLE_OUT};
use widecast_spec::picture::Picture;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::system::System;

/// A frame as its `y` and `c` columns on the BT.601 raster, with black in the blanking.
pub(crate) fn multiplex(standard: Standard, picture: &Picture) -> [Vec<i16>; 2] {
    let raster = standard.bt601();
    let [mut y, mut c] = [Y_BLACK, C_ZERO].map(|level| vec![level; raster.frame_samples()]);
    for row in 0..standard.picture_rows() {
        let start =
            (standard.line_of_row(row) - 1) * raster.line_samples + standard.first_picture_sample();
        y[start..][..PICTURE_WIDTH].copy_from_slice(picture.y.row(row));
        for (pair, (&cb, &cr)) in
            c[start..].chunks_mut(2).zip(picture.cb.row(row).iter().zip(picture.cr.row(row)))
        {
            pair.copy_from_slice(&[cb, cr]);
        }
    }
    [y, c]
}

/// Frame `index` of a clip on the ports `at`, `y` and `c`, one BT.601 sample a beat.
pub fn bt601_frame(system: System, index: u64, picture: &Picture) -> Stimulus {
    frame(system, index, picture, 0..system.bt601().raster.frame_samples())
}

/// The BT.601 sample, counted from the start of a frame, that a block which pulls 33 samples in
/// 35 beats is offered at a 4fsc beat. It is `ready` when the next beat's sample is another.
pub(crate) const fn pulled_sample(beat: usize) -> usize {
    beat * RESAMPLE_IN / RESAMPLE_OUT
}

/// Frame `index` of a 525-line clip on `at`, `y` and `c`, as `pulled_sample` offers it.
pub fn pulled_frame(index: u64, picture: &Picture) -> Stimulus {
    frame(System::NTSC, index, picture, (0..System::NTSC.raster.frame_samples()).map(pulled_sample))
}

fn frame(
    system: System,
    index: u64,
    picture: &Picture,
    samples: impl Iterator<Item = usize> + Clone,
) -> Stimulus {
    let ([y, c], sequence) = (multiplex(system.standard(), picture), system.bt601());
    let first = system.colour_frame(index) * sequence.raster.frame_samples();
    Stimulus::default()
        .positions("at", sequence, samples.clone().map(|n| first + n))
        .input("y", samples.clone().map(|n| y[n]))
        .input("c", samples.map(|n| c[n]))
}
