//! The whole encoder.

use fastrand::Rng;
use widecast_model::edtv2::deinterlace::Source;
use widecast_model::edtv2::{self, Pictures};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::edtv2::Settings;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::wss525::Flags;

use crate::benches::memory::starved;
use crate::ports::edtv2::{frame_stimulus, setting_ports, stream};
use crate::ports::pulled_sample;
use crate::stimuli::{both_ways, harsh_picture, per_frame};

/// A clip whose pictures are harsh on the left and gentle on the right, and which is still in
/// some bands of columns and changes by more and more in others.
pub(super) fn restless_clip<const N: usize>(rng: &mut Rng) -> [Picture; N] {
    let harsh = harsh_picture(rng, Lines525);
    let gentle = |x: usize, y: usize| 400 + harsh.y.row(y)[x] * (y as i16 / 60) / 128;
    [(); N].map(|()| {
        Picture::from_fn(Lines525, |x, y| {
            let still = match x < 300 || x > 700 {
                true => [harsh.y.row(y)[x], harsh.cb.row(y)[x / 2], harsh.cr.row(y)[x / 2]],
                false => [gentle(x, y); 3],
            };
            let change = [0, 9, 0, 14, 24, 40, 300][(x / 24 + y / 40) % 7];
            still.map(|code| (code + rng.i16(-change..=change)).clamp(0, 1023))
        })
    })
}

/// A letterbox with these helpers, which signals them.
pub(crate) fn named(vt: bool, vh: bool, hh: bool, hh_precombed: bool) -> Settings {
    let flags = Flags { letterbox: true, vt, vh, hh, hh_precombed, station: [true, false] };
    Settings::new(flags).expect("these flags are allowed")
}

/// The first frames of a clip, each with settings of its own, and coded as the frame of some index.
pub(crate) fn encode(
    clip: &[Pictures],
    settings: &[Settings],
    indices: &[u64],
    guesses: &Guesses,
) -> Vec<SignalFrame> {
    let sources = Vec::from_iter(clip[..indices.len()].iter().cloned().map(Source::from));
    let frame = |(k, &index): (usize, _)| {
        let [oldest, before] = [2, 1].map(|age| k.saturating_sub(age));
        let sources = [&sources[oldest], &sources[before], &sources[k]];
        edtv2::Edtv2Encoder::guessing(settings[k], guesses).encode(
            index,
            sources,
            &settings[before],
        )
    };
    indices.iter().enumerate().map(frame).collect()
}

/// The first two frames have settings that need no earlier ones.
pub fn benches(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let [a, b, c, d, e, f] = restless_clip(rng);
    let last = Pictures::Interlaced(f);
    let clip = [
        Pictures::Progressive([a, b]),
        Pictures::Progressive([c, d]),
        Pictures::Interlaced(e),
        last.clone(),
        last,
    ];
    let [wss, id1] = [15, 14].map(|bits| both_ways::<2>(rng, bits).map(Some));
    let settings = [
        Settings { id1: id1[0], ..named(false, false, true, true) },
        Settings { ghost_reference: true, wss: wss[0], ..named(true, false, true, true) },
        Settings { ghost_reference: true, id1: id1[1], ..named(true, true, true, false) },
        Settings { wss: wss[1], ..named(false, true, false, false) },
        Settings { wss: None, ..named(true, true, true, false) },
    ];
    let frames = encode(&clip, &settings, &[0, 1, 2, 3], guesses);

    let raster = Lines525.composite();
    let ports: [_; 5] = std::array::from_fn(|k| setting_ports(&settings[k], &clip[k], k % 2 == 1));
    let video = (0..).zip(&clip).map(|(k, pictures)| stream(k, pictures)).reduce(Stimulus::then);
    let stimulus = (0..ports[0].len()).fold(video.unwrap_or_default(), |stimulus, n| {
        stimulus.input(ports[0][n].0, per_frame(raster, &ports.map(|frame| frame[n].1)))
    });
    let (beats, stimulus) = (stimulus.beats(), stimulus.constant("settings_ghost_swapped", false));
    let bench = Bench::new("four frames, each with other settings", stimulus)
        .expect("code", frames.iter().flat_map(|frame| frame.codes.samples()))
        .expect_positions("out_at", raster)
        .expect("ready", (0..beats).map(|beat| pulled_sample(beat + 1) != pulled_sample(beat)))
        .after(0)
        .expect("overrun", vec![false; beats])
        .after(0)
        .showing(50 * raster.line_samples..54 * raster.line_samples);
    vec![bench, starved(frame_stimulus(0, &clip[0], &settings[0], 0), raster.line_samples)]
}
