//! Whether a 525-line picture stands on a pedestal.

use widecast_spec::ntsc::Setup;

use crate::frame::Frame;
use crate::lock::{mean, quantile};

/// The picture is looked at in blocks of this many samples.
const BLOCK: usize = 48;

/// What the frame shows. A sidecar's `claim` holds unless the picture proves it wrong.
pub(crate) fn find(frame: &Frame, claim: Option<Setup>) -> Setup {
    let (levels, samples) = (frame.system.levels, frame.system.raster.line_samples);
    let ire = |block: &[i16]| {
        mean(block.iter().map(|&code| f64::from(code - levels.blanking))) / levels.codes_per_ire()
    };
    // The span is in samples at 910 to the line.
    let blocks = |line: usize, end: usize| {
        let codes = frame.line(line).unwrap_or_default();
        let codes = codes.get(160 * samples / 910..end * samples / 910).unwrap_or_default();
        codes.chunks_exact(BLOCK).map(ire).collect::<Vec<_>>()
    };
    let picture: Vec<f64> = (23..=261).flat_map(|line| blocks(line, 870)).collect();
    let [darkest, brightest] = [0.01, 0.99].map(|share| quantile(picture.iter().copied(), share));
    // The half line after the picture is usually black. A field on its own may not have one.
    let half_line = frame.apart.is_none().then(|| mean(blocks(263, 420)));
    let is_pedestal = |level: f64| (6.0..9.0).contains(&level);
    let shown = half_line.is_some_and(is_pedestal);
    let pedestal = match (claim, half_line) {
        // Discs often open with frames that are all at blanking.
        (Some(Setup::Ire7_5), _) => shown || darkest > 2.0 || brightest < 15.0,
        (Some(Setup::None), _) => {
            let black = picture.iter().filter(|level| (*level - 7.5).abs() < 0.5).count();
            darkest > 5.0 && (shown || (is_pedestal(darkest) && 20 * black > picture.len()))
        }
        (None, Some(half_line)) => shown || half_line.min(darkest) > 3.0,
        (None, None) => (3.0..10.0).contains(&darkest),
    };
    if pedestal { Setup::Ire7_5 } else { Setup::None }
}
