//! The size of a signal. No one thing that tells it can be trusted: a sidecar may be wrong, sync
//! may be clipped or crushed, and the burst depends on the bandwidth. So they are weighed together.
//!
//! A size is in steps of the file for each code.

use widecast_spec::blanking::{LineShape, Pulse};
use widecast_spec::raster::Standard;
use widecast_spec::system::Colour;
use widecast_spec::wss625;

use super::levels::{FRONT_PORCH_US, Lines, Measured, average};
use super::{mean, median, quantile};
use crate::carried::Carried;
use crate::source::Scale;

/// The steady part of the burst, after 0H.
const BURST_US: [f64; 2] = [6.0, 7.4];
const PICTURE_US: [f64; 2] = [12.0, 61.0];

/// What the size is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reference {
    /// A sidecar, or the levels that the format usually has.
    Stated,
    Sync,
    Burst,
    Wss,
}

/// The size that each reference gives.
#[derive(Clone, Copy, Debug)]
struct Sizes {
    stated: Option<f64>,
    sync: f64,
    burst: Option<f64>,
    wss: Option<f64>,
    /// The size at which the brightest part of the picture is white.
    picture: f64,
}

fn near(a: f64, b: f64, share: f64) -> bool {
    (a / b - 1.0).abs() < share
}

impl Sizes {
    fn of(self, reference: Reference) -> Option<f64> {
        match reference {
            Reference::Stated => self.stated,
            Reference::Sync => Some(self.sync),
            // Each may be out by a few per cent, and for reasons of its own.
            Reference::Burst => self.burst.map(|burst| {
                self.wss
                    .filter(|&wss| near(wss, burst, 0.06))
                    .map_or(burst, |wss| burst.midpoint(wss))
            }),
            Reference::Wss => self.wss,
        }
    }

    /// Whether a witness is near to a size, and much nearer to it than to sync.
    fn backs(self, witness: Option<f64>, size: f64, share: f64) -> bool {
        witness.is_some_and(|it| {
            near(it, size, share) && 2.0 * (it - size).abs() < (it - self.sync).abs()
        })
    }

    fn stated_is_backed(self) -> bool {
        self.stated.is_some_and(|stated| {
            self.backs(self.burst, stated, 0.03) || self.backs(self.wss, stated, 0.06)
        })
    }

    /// `last` widens the margin, so that the choice does not flicker.
    fn sync_is_backed(self, last: Reference) -> bool {
        let share = if last == Reference::Sync { 0.05 } else { 0.03 };
        self.wss.or(self.burst).is_some_and(|witness| near(witness, self.sync, share))
    }

    /// A sidecar counts unless the signal agrees with itself on another size. Nothing that befalls
    /// sync makes it much deeper.
    fn with_sidecar(self, stated: f64, last: Reference) -> Reference {
        let deeper = self.sync > stated * if last == Reference::Sync { 1.1 } else { 1.15 };
        let overruled = !self.stated_is_backed() && (self.sync_is_backed(last) || deeper);
        if overruled { Reference::Sync } else { Reference::Stated }
    }

    /// Sync counts unless two others agree that the signal is larger.
    fn without_sidecar(self, last: Reference) -> Reference {
        use Reference::{Burst, Stated, Sync, Wss};
        let larger = |reference| self.of(reference).filter(|&size| size > 1.06 * self.sync);
        let holds_picture = |&it: &Reference| larger(it).is_some_and(|s| self.picture < 1.1 * s);
        if self.stated.is_some_and(|stated| stated > self.sync) && self.stated_is_backed() {
            let by_chance = self.wss.is_some_and(|wss| near(wss, self.sync, 0.02));
            if by_chance { Sync } else { Stated }
        } else if self.sync_is_backed(last) {
            Sync
        } else if larger(Burst).is_some_and(|burst| self.backs(self.wss, burst, 0.06)) {
            Burst
        } else if larger(last).is_some() {
            last
        } else if self.picture > 1.12 * self.sync {
            [Wss, Burst, Stated].into_iter().find(holds_picture).unwrap_or(Sync)
        } else {
            // No encoder's burst is this far out, unless white shows that sync is right.
            let strong = self.burst.is_some_and(|burst| burst > 1.3 * self.sync);
            let white = near(self.picture, self.sync, 0.04);
            if strong && !white && self.wss.is_none() { Burst } else { Sync }
        }
    }
}

/// Chooses the scale of each frame.
pub(super) struct Gain {
    pub stated: Option<Scale>,
    /// Whether a sidecar states it.
    sidecar: bool,
    last: Reference,
}

/// The scale of one frame.
pub(super) struct Chosen {
    pub reference: Reference,
    /// Codes for each step of a sample.
    pub gain: f64,
    /// The stated level of blanking, if that is what every line has.
    pub blanking: Option<f64>,
    /// The upper half of the burst as a share of the nominal, if it had to be measured.
    pub upper_burst: Option<f64>,
}

impl Gain {
    pub fn new(stated: Option<Scale>, sidecar: bool) -> Self {
        Self { stated, sidecar, last: if sidecar { Reference::Stated } else { Reference::Sync } }
    }

    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        use Reference::{Burst, Stated, Sync, Wss};
        carried.one_of(&mut self.last, &[Stated, Sync, Burst, Wss]);
    }

    pub fn choose(&mut self, lines: Lines, measured: &Measured) -> Chosen {
        let Measured { depth, noise, .. } = *measured;
        let levels = lines.system.levels;
        let sync = depth / f64::from(levels.blanking - levels.sync);
        let stated = self.stated.map(|scale| scale.gain.recip());
        let slack = 0.01 + 0.2 * noise.microsecond / depth;
        let blanking = self.stated.map(|scale| scale.blanking).filter(|blanking| {
            let slack = depth * if self.sidecar { slack / 2.0 } else { slack };
            !measured.sound || measured.porches.iter().all(|porch| (porch - blanking).abs() < slack)
        });
        let margin = slack * if self.sidecar || measured.busy { 4.0 } else { 2.0 };
        // PAL at 525 lines is also made with the 300 mV sync of PAL at 625.
        let pal_sync =
            (lines.system.colour == Colour::Pal).then(|| depth / (300.0 * levels.codes_per_mv()));
        let plain = |&stated: &f64| {
            let fits = [sync].into_iter().chain(pal_sync).any(|sync| near(sync, stated, margin));
            !measured.sound || (fits && (self.sidecar || blanking.is_some()))
        };
        let mut upper_burst = None;
        let (reference, size) = if let Some(stated) = stated.filter(plain) {
            (Reference::Stated, stated)
        } else {
            let (burst, wss) = (burst(lines, measured), wss(lines, measured));
            upper_burst = burst;
            let sizes = Sizes { stated, sync, burst, wss, picture: picture(lines, measured) };
            self.last = match stated.filter(|_| self.sidecar) {
                Some(stated) => sizes.with_sidecar(stated, self.last),
                None => sizes.without_sidecar(self.last),
            };
            (self.last, sizes.of(self.last).unwrap_or(sync))
        };
        let as_stated = self.stated.filter(|_| reference == Reference::Stated);
        let gain = as_stated.map_or(size.recip(), |scale| scale.gain);
        Chosen {
            reference,
            gain,
            blanking: as_stated.and(blanking),
            upper_burst: upper_burst.map(|size| size * gain),
        }
    }
}

/// From the burst's upper half, which is spared when sync is crushed.
fn burst(lines: Lines, measured: &Measured) -> Option<f64> {
    let system = lines.system;
    let sent = |line: &usize| LineShape::of_system(system, line + 1).burst == [true; 2];
    let some = || lines.opening_with(Pulse::Line).filter(sent).step_by(3);
    let noise = measured.noise.sample;
    let tone = median(some().map(|line| lines.rms(line, FRONT_PORCH_US)));
    let usable = matches!(system.colour, Colour::Pal | Colour::Ntsc)
        && lines.framed.chroma.is_none()
        && tone < 2.0 * noise + 0.1 * measured.depth;
    let power = |line: usize| {
        let above = |&x: &i16| (f64::from(x) - measured.porches[line]).max(0.0).powi(2);
        let about = lines.rms(line, BURST_US).powi(2);
        // A pulse under the burst lifts it bodily.
        Some(4.0 * mean(lines.span(line, BURST_US).iter().map(above))).filter(|&p| p < 5.0 * about)
    };
    let powers: Vec<f64> = some().filter_map(power).collect();
    let typical = median(powers.iter().copied());
    let power = mean(powers.into_iter().filter(|&power| power < 2.5 * typical));
    let peak = (power - 2.0 * noise * noise).max(0.0).sqrt();
    let nominal = system.burst.peak_to_peak_mv / 2.0 * system.levels.codes_per_mv();
    (usable && peak > 0.1 * measured.depth).then_some(peak / nominal)
}

/// From the longest runs of the run-in and the start code of line 23.
fn wss(lines: Lines, measured: &Measured) -> Option<f64> {
    let line = wss625::LINE - 1;
    if lines.system.standard() != Standard::Lines625 || !lines.framed.seen[line] {
        return None;
    }
    let [first, last, gap, long_gap] =
        [[0.3, 0.7], [9.9, 10.3], [1.2, 1.4], [8.9, 9.3]].map(|span| {
            lines.level(line, span.map(|us| us + wss625::START_US)) - measured.porches[line]
        });
    let high = (first + last) / 2.0;
    let found = high > measured.depth / 2.0
        && near(first, last, 0.15)
        && gap.abs().max(long_gap.abs()) < 0.2 * high;
    found.then(|| high / (wss625::AMPLITUDE_MV * lines.system.levels.codes_per_mv()))
}

fn picture(lines: Lines, measured: &Measured) -> f64 {
    let (levels, standard) = (lines.system.levels, lines.system.standard());
    let shown = |line: &usize| standard.row_of_line(line + 1).is_some();
    let blocks = lines.opening_with(Pulse::Line).filter(shown).step_by(8).flat_map(|line| {
        let blocks = lines.span(line, PICTURE_US).chunks_exact((2.0 * lines.us) as usize);
        blocks.map(move |block| average(block) - measured.porches[line])
    });
    quantile(blocks, 0.995) / f64::from(levels.white - levels.blanking)
}

#[cfg(test)]
mod tests {
    use super::Reference::{Burst, Stated, Sync};
    use super::*;

    fn sizes(sync: f64, burst: Option<f64>, wss: Option<f64>, picture: f64) -> Sizes {
        Sizes { stated: Some(1.0), sync, burst, wss, picture }
    }

    #[test]
    fn sync_gives_way_only_to_two_that_agree() {
        for (what, sizes, reference) in [
            ("low gain", sizes(0.7, Some(0.7), None, 0.7), Sync),
            ("low gain and bandwidth", sizes(0.7, Some(0.4), None, 0.5), Sync),
            ("strong chrominance", sizes(0.7, Some(1.0), Some(0.7), 0.5), Sync),
            ("strong chrominance and white", sizes(0.6, Some(0.9), None, 0.6), Sync),
            ("clipped", sizes(0.6, Some(1.0), None, 0.2), Stated),
            ("clipped, at low gain", sizes(0.6, Some(0.7), Some(0.7), 0.2), Burst),
            ("clipped, and bright", sizes(0.6, Some(0.7), None, 0.7), Burst),
            ("clipped, with no colour", sizes(0.6, None, None, 0.9), Stated),
        ] {
            assert_eq!(sizes.without_sidecar(Sync), reference, "{what}");
        }
        assert_eq!(sizes(0.6, Some(0.7), None, 0.1).without_sidecar(Burst), Burst, "a fade");
    }

    #[test]
    fn a_sidecar_gives_way_to_a_signal_that_agrees_with_itself() {
        assert_eq!(sizes(0.85, Some(0.85), None, 0.5).with_sidecar(1.0, Stated), Sync);
        assert_eq!(sizes(0.92, Some(0.83), None, 0.97).with_sidecar(1.0, Stated), Stated);
        assert_eq!(sizes(1.3, None, None, 1.0).with_sidecar(1.0, Stated), Sync);
    }
}
