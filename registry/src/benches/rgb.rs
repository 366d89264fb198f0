//! `rgb-to-composite`.

use fastrand::Rng;
use widecast_model::rgb::{Beat, Converter, Outputs};
use widecast_sim::Bench;
use widecast_spec::rgb::{Design, MOST_CLOCKS};
use widecast_spec::system::Signalling;

use crate::ports::rgb::stimulus;
use crate::stimuli::both_ways;

/// Half lines in each field. They are short, which the block allows. The first two are interlaced,
/// the next three progressive, and the rest change their length.
const FIELDS: [usize; 7] = [71, 71, 72, 72, 72, 68, 75];

pub fn fields(rng: &mut Rng, design: Design) -> Vec<Bench> {
    let (times, mut beats) = (design.times(), Vec::<Beat>::new());
    let mut starts = Vec::new();
    for line in 0..FIELDS.iter().sum::<usize>() / 2 + 12 {
        // A source may be a little off the standard, and may stop.
        let clocks = match line {
            ..100 => times.line,
            200 => MOST_CLOCKS + 50,
            _ => times.line + line / 50 * 3 - 8,
        };
        starts.extend([beats.len(), beats.len() + clocks / 2]);
        beats.extend((0..clocks).map(|clock| {
            let colour =
                [(); 3].map(|()| if line % 4 < 2 { rng.u8(..) } else { 255 * rng.u8(..2) });
            let has_picture =
                line % 9 == 0 || (times.blanking_end..clocks * 39 / 40).contains(&clock);
            // A pulse in mid-line must be ignored.
            let hsync = clock < 1 + line % 7 * 30 || line % 11 == 5 && clock == clocks / 2;
            Beat { rgb: has_picture.then_some(colour), hsync, ..Beat::default() }
        }));
        if line % 3 == 0 {
            // Whole runs of one colour reach the highest levels.
            let first = beats.len() - clocks;
            (first..beats.len()).for_each(|n| beats[n].rgb = beats[n - (n - first) % 64].rgb);
        }
    }
    let bits = if design.system.signalling == Signalling::Wss525 { 15 } else { 14 };
    let (words, mut half_line) = (both_ways::<8>(rng, bits), 0);
    for (field, word) in words.into_iter().enumerate() {
        // Vertical sync is on time, early, late or serrated.
        let start = starts[half_line] + [0, 0, 0, 0, 150, 3, 0, 0][field]
            - [0, 0, 0, 90, 0, 0, 1, 0][field];
        for (clock, beat) in beats[start..].iter_mut().enumerate() {
            beat.vsync = clock < 3 * times.line && (field != 2 || clock % 500 < 400);
            // The word changes in mid-field, where the block must not heed it.
            let is_held = clock < times.line;
            beat.wss = Some(if is_held { word } else { !word & ((1 << bits) - 1) });
            beat.wss = beat.wss.filter(|_| (field != 4) == is_held);
        }
        half_line += FIELDS.get(field).unwrap_or(&0);
    }
    let Outputs { code, luma, chroma } = Converter::new(design).convert(&beats);
    let bench = Bench::new("short fields of harsh colours", stimulus(&beats, [255, 0, 170]));
    let shown = 19 * times.line..25 * times.line;
    vec![bench.expect("code", code).expect("luma", luma).expect("chroma", chroma).showing(shown)]
}
