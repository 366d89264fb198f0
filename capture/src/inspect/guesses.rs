//! What a recording says of the choices that EDTV-II's texts leave open.

use serde::Serialize;
use widecast_model::codec::{Codec, Reach, Window, run_all};
use widecast_model::edtv2::{Edtv2Decoder, Evidence, Received};
use widecast_spec::edtv2::ghost::{BAR_IRE, BAR_US, Signal};
use widecast_spec::levels::Levels;
use widecast_spec::system::System;

use crate::decode::edtv2_flags;
use crate::frame::{ChromaGain, Frame};
use crate::lock::{mean, median};

/// So many frames running are examined, once in each period.
const RUN_FRAMES: usize = 3;
const PERIOD_FRAMES: u64 = 30;
/// After this many runs, nothing more is.
const MOST_RUNS: usize = 200;

/// Each has the name of its entry in a coefficients file. `None` where the recording does not say.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Guessed {
    pub crc: Option<&'static str>,
    pub hh_sign: Option<i16>,
    pub hh_zero_pixel: Option<usize>,
    pub e_in_unit: Option<f64>,
    /// How far the set-up sinks, as a share of what our NL does.
    pub nl_share: Option<f64>,
    pub ghost_reference: Option<&'static str>,
}

impl Guessed {
    pub(super) fn sentence(&self) -> String {
        let text = |key: &str, value: Option<String>| (key.to_owned(), value);
        let entries = [
            text("crc", self.crc.map(|name| format!("{name:?}"))),
            text("hh_sign", self.hh_sign.map(|sign| sign.to_string())),
            text("hh_zero_pixel", self.hh_zero_pixel.map(|pixel| pixel.to_string())),
            text("e_in_unit", self.e_in_unit.map(|unit| unit.to_string())),
            text("ghost_reference", self.ghost_reference.map(|name| format!("{name:?}"))),
        ];
        let entry = |(key, value): &(String, Option<String>)| match value {
            Some(value) => format!("{key} = {value}"),
            None => format!("{key} not shown"),
        };
        let setup = match self.nl_share {
            Some(share) => format!("The set-up sinks {share:.1} times as far as with our nl."),
            None => "The bands do not show nl.".into(),
        };
        let entries = entries.iter().map(entry).collect::<Vec<_>>().join(", ");
        format!("Of the choices that EDTV-II leaves open: {entries}. {setup}")
    }
}

/// The decoder, as far as its evidence.
struct Examiner(Edtv2Decoder);

impl Codec for Examiner {
    type Input = Received;
    type Prepared = Received;
    type Output = Option<Evidence>;

    fn reach(&self) -> Reach {
        self.0.reach()
    }

    fn prepare(&self, _: u64, frame: Received) -> Received {
        frame
    }

    /// Only the second frame can have a neighbour on each side.
    fn finish(&self, index: u64, window: &Window<'_, Received>) -> Self::Output {
        (index == 1 || window.at(1).or(window.at(-1)).is_none()).then(|| self.0.examine(window))
    }
}

#[derive(Default)]
pub(super) struct Survey {
    examiner: Option<Examiner>,
    frames: u64,
    run: Vec<Received>,
    evidence: Vec<Evidence>,
    nl_shares: Vec<f64>,
    crc: Option<&'static str>,
    /// Whether signal A's lines have been seen blank and with its bar, and whether C has been read.
    bar: [bool; 2],
    chirp: bool,
}

impl Survey {
    /// Takes each frame of EDTV-II.
    pub fn add(&mut self, frame: &Frame) {
        if frame.damaged || frame.located.is_none() || self.evidence.len() >= MOST_RUNS {
            return;
        }
        if frame.wss.fields.iter().all(Option::is_some) {
            self.crc = Some(frame.crc.name());
        }
        self.chirp |= frame.echoes.is_some();
        let Examiner(decoder) =
            self.examiner.get_or_insert_with(|| Examiner(Edtv2Decoder::new(true)));
        if self.frames % PERIOD_FRAMES < RUN_FRAMES as u64 {
            let (signal, _) = frame.signal(ChromaGain::Automatic);
            for line in Signal::A.lines() {
                bar(signal.line(line)).into_iter().for_each(|on| self.bar[usize::from(on)] = true);
            }
            self.nl_shares.extend(decoder.setup_share(&signal));
            self.run.push(decoder.prepare_on(frame.grid, signal, edtv2_flags(frame)));
        }
        self.frames += 1;
        if self.run.len() == RUN_FRAMES {
            self.examine();
        }
    }

    fn examine(&mut self) {
        let Some(examiner) = &self.examiner else { return };
        self.evidence
            .extend(run_all(examiner, std::mem::take(&mut self.run)).into_iter().flatten());
    }

    /// `None` if no frame was EDTV-II.
    pub fn finish(mut self) -> Option<Guessed> {
        self.examiner.as_ref()?;
        self.examine();
        let hh = commonest(self.evidence.iter().filter_map(|evidence| evidence.hh));
        let nl_share = (!self.nl_shares.is_empty()).then(|| median(self.nl_shares.iter().copied()));
        let signals = [(Signal::A, self.bar == [true; 2]), (Signal::C, self.chirp)];
        Some(Guessed {
            crc: self.crc,
            hh_sign: hh.map(|hh| hh.sign),
            hh_zero_pixel: hh.map(|hh| hh.zero_pixel),
            e_in_unit: commonest(
                self.evidence.iter().filter_map(|evidence| evidence.e_in_unit_ire),
            ),
            nl_share: nl_share.map(|share| (share * 10.0).round() / 10.0 + 0.0),
            ghost_reference: signals
                .iter()
                .find(|(_, seen)| *seen)
                .map(|(signal, _)| signal.name()),
        })
    }
}

fn commonest<T: Copy + PartialEq>(votes: impl Iterator<Item = T> + Clone) -> Option<T> {
    votes.clone().max_by_key(|&vote| votes.clone().filter(|&other| other == vote).count())
}

/// Whether a line has signal A's bar or is blank, if it is either. Its times are only recalled, so
/// the middle alone counts.
fn bar(line: &[i16]) -> Option<bool> {
    const SLACK_US: f64 = 8.0;
    const SLACK_IRE: f64 = 15.0;
    let sample = |us: f64| (us * 1e-6 * System::EDTV2.raster.sample_rate_hz()) as usize;
    let ire = |&code: &i16| f64::from(code - Levels::NTSC.blanking) / Levels::NTSC.codes_per_ire();
    let middle = &line[sample(BAR_US[0] + SLACK_US)..sample(BAR_US[1] - SLACK_US)];
    let is_at = |level: f64| mean(middle.iter().map(|code| (ire(code) - level).abs())) < SLACK_IRE;
    [false, true].into_iter().find(|&on| is_at(if on { BAR_IRE } else { 0.0 }))
}
