//! The whole encoder.

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::palplus::{self as model, Schedule};
use widecast_rtl_palplus::PalplusEncoder;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::palplus::{Coefficients, Format, Mode, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::Lines625;

use crate::benches::memory::starved;
use crate::ports::palplus::frame_stimulus;
use crate::stimuli::{both_ways, harsh_picture};

/// Every code, and in the right half colours that move enough for every motion level.
fn picture(rng: &mut Rng) -> Picture {
    let mut picture = harsh_picture(rng, Lines625);
    for plane in [&mut picture.cb, &mut picture.cr] {
        for rows in plane.samples_mut().chunks_mut(8 * 360) {
            for start in (180..360).step_by(20) {
                let colour = rng.i16(484..540);
                rows.chunks_mut(360).for_each(|row| row[start..start + 20].fill(colour));
            }
        }
    }
    picture
}

pub fn benches(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let [word, other] = both_ways(rng, 14).map(Some);
    let camera = Settings {
        format: Format::Letterbox,
        mode: Mode::Camera,
        wss: word,
        ghost_reference: true,
    };
    let cases = [
        ("camera mode", camera, 3),
        (
            "film mode",
            Settings { mode: Mode::Film, wss: other, ghost_reference: false, ..camera },
            2,
        ),
        ("Colour Plus alone", Settings { format: Format::FullHeight, wss: None, ..camera }, 2),
    ];
    let bench = |(name, settings, frames): (&str, Settings, usize)| {
        let clip: Vec<_> = (0..frames).map(|_| picture(rng)).collect();
        let encoder = model::PalplusEncoder::new(tables, Schedule::from(settings));
        let signal = run_all(&encoder, clip.clone());
        let beats = frames * Lines625.composite().frame_samples();
        let whole = (0..).zip(&clip);
        let whole = whole.map(|(index, picture)| frame_stimulus(index, picture, settings));
        let flush = beats..beats + PalplusEncoder::LATENCY;
        let flush = Stimulus::default().positions("at", Lines625.bt601(), flush);
        let stimulus = whole.reduce(Stimulus::then).unwrap_or_default().then(flush);
        Bench::new(name, stimulus)
            .expect_positions("out_at", Lines625.composite())
            .expect("code", signal.iter().flat_map(|frame| frame.codes.samples()))
            .expect("overrun", vec![false; beats])
            .showing(158 * 864..162 * 864)
    };
    // A reset loses the motion detector's history, so only film mode is right again at once.
    let [first, film, alone] = cases.map(bench);
    let film = film.recovers_at(Lines625.composite().frame_samples());
    vec![first, film, alone, starved(frame_stimulus(0, &picture(rng), camera), 864)]
}
