//! The deinterlacer and the DVI transmitter.

use fastrand::Rng;
use widecast_model::deinterlacer::{Input, deinterlace};
use widecast_model::dvi;
use widecast_sim::{Bench, Sample as _, Stimulus};
use widecast_spec::dvi::Blanking;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

/// Rows in which ever more samples change, by ever more.
pub fn deinterlacer(rng: &mut Rng, standard: Standard) -> Vec<Bench> {
    const ROWS: usize = 40;
    let line = standard.bt601().line_samples;
    let input = |n: usize| {
        let (row, [y, c]) = (n / line, [(); 2].map(|()| rng.i16(0..256)));
        let most = if rng.usize(..300) < row { 2 << (n % line / 108) } else { 1 };
        let last_y = (y + rng.i16(-most..=most)).clamp(0, 255);
        Input { y, c, last_y: (row != 30).then_some(last_y), missing: !row.is_multiple_of(3) }
    };
    let inputs: Vec<Input> = (0..ROWS * line).map(input).collect();
    let ports = |x: &Input| {
        [x.y, x.c, x.last_y.unwrap_or(x.y), x.last_y.is_some().into(), x.missing.into()]
    };
    let stimulus = Stimulus::default()
        .rows(["y", "c", "last_y", "history", "missing"], inputs.iter().map(ports));
    let outputs = deinterlace(&inputs, line).into_iter().map(Some);
    vec![Bench::new("still and moving", stimulus).expect_rows(["out_y", "out_c"], outputs)]
}

/// A frame of HDMI and the start of one of DVI; and the first line with each aspect.
pub fn dvi(rng: &mut Rng, standard: Standard) -> Vec<Bench> {
    let raster = standard.bt601();
    let [blank_pixels, blank_lines] = Blanking::of(standard).size().map(usize::bits);
    let place = |beat: usize| {
        let at = raster.position(beat);
        [at.sample.bits() - blank_pixels, at.line.bits() - 1 - blank_lines]
    };
    let pixels = PICTURE_WIDTH * standard.picture_rows();
    let rgb: Vec<[u8; 3]> = (0..pixels).map(|_| [(); 3].map(|()| rng.u8(..))).collect();
    let bench = |name: &str, aspects: &[Option<Aspect>], beats: usize| {
        let pixel = |beat: usize| match place(beat).map(usize::try_from) {
            [Ok(column), Ok(row)] => rgb[row * PICTURE_WIDTH + column],
            _ => rgb[beat % pixels],
        };
        let settings = (0..beats).map(|beat| {
            let aspect = aspects[beat / raster.frame_samples()];
            [aspect.is_some().into(), aspect.map_or(0, |aspect| aspect as u8)]
        });
        let stimulus = Stimulus::default().rows(["r", "g", "b"], (0..beats).map(pixel));
        let stimulus = stimulus.rows(["info_frame", "aspect"], settings);
        let stimulus =
            stimulus.garbled(&["info_frame", "aspect"], |beat| beat % raster.frame_samples() == 0);
        let symbols = aspects.iter().flat_map(|&aspect| dvi::frame(standard, &rgb, aspect));
        Bench::new(name, stimulus)
            .expect_rows(["symbol_0", "symbol_1", "symbol_2"], symbols.take(beats).map(Some))
            .expect("column", (0..beats).map(|beat| place(beat)[0]))
            .after(0)
            .expect("row", (0..beats).map(|beat| place(beat)[1]))
            .after(0)
    };
    let beats = raster.frame_samples() + 60 * raster.line_samples;
    let mut benches = vec![bench("HDMI, then DVI", &[Some(Aspect::Full16x9), None], beats)];
    benches.extend(Aspect::ALL.map(|aspect| bench(aspect.name(), &[Some(aspect)], 200)));
    benches
}
