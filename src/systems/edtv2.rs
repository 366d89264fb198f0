//! `encode --system edtv2`.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, OnceLock};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use widecast_media::fit::{Fitted, Scan, Target};
use widecast_model::edtv2::{Edtv2Encoder, Pictures};
use widecast_model::ntsc::Signalling;
use widecast_registry::ports::edtv2::frame_stimulus;
use widecast_sim::Stimulus;
use widecast_spec::edtv2::{HISTORY_FRAMES, Settings};
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::wss525::Flags;
use widecast_spec::wss625::Aspect;

use crate::job::{Encoder, Job};
use crate::signalling::SignallingOptions;

#[derive(clap::Args)]
pub struct Edtv2Options {
    /// The helpers to send: at least one [default: vt,vh,hh, or those that a raw --wss word names]
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    helpers: Vec<Helper>,
    /// Pre-combs Y, HH, I and Q, which trades diagonal detail for less crosstalk (B11)
    #[arg(long, alias = "precombing", alias = "pre-comb")]
    precomb: bool,
    /// The vertical prefilter for sources that are scaled [default: on, but off for a still]
    #[arg(long, value_enum)]
    prefilter: Option<Switch>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Helper {
    /// Vertical-temporal: restores progressive scan
    Vt,
    /// Vertical: up to 480 lines, where the picture is still
    Vh,
    /// Horizontal: 4.2 to 6 MHz
    Hh,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Edtv2Options {
    fn settings(&self, signalling: &SignallingOptions, ghost_reference: bool) -> Result<Settings> {
        let [vt, vh, hh] = [Helper::Vt, Helper::Vh, Helper::Hh]
            .map(|helper| self.helpers.is_empty() || self.helpers.contains(&helper));
        ensure!(hh || !self.precomb, "--precomb is for the horizontal helper: add hh to --helpers");
        let named = Flags { vt, vh, hh, hh_precombed: self.precomb, ..Flags::default() };
        let Signalling { wss, id1 } = signalling.lines525(Aspect::Letterbox16x9, named)?;
        let signalled = wss.and_then(Flags::from_word).filter(|f| f.vt || f.vh || f.hh);
        let Flags { vt, vh, hh, hh_precombed, .. } =
            signalled.filter(|_| self.helpers.is_empty()).unwrap_or(named);
        let precombing = hh && (hh_precombed || self.precomb);
        Ok(Settings { vt, vh, hh, precombing, ghost_reference, wss, id1 })
    }
}

pub fn encode(
    job: &Job,
    signalling: &SignallingOptions,
    gcr: bool,
    options: &Edtv2Options,
) -> Result<()> {
    ensure!(
        job.aspect.is_none_or(|aspect| aspect == Aspect::Letterbox16x9),
        "EDTV-II is always a 16:9 letterbox (BT.1298 table 1): leave out --aspect, or use --system ntsc-j"
    );
    let settings = options.settings(signalling, gcr)?;
    let source = job.open(Lines525)?;
    let scan = source.best_scan();
    let vertical_prefilter = options.prefilter.map_or(!source.is_still(), |on| on == Switch::On);
    let target = Target { scan, vertical_prefilter, ..Target::new(Lines525, Aspect::Full16x9) };

    let mut block = widecast_registry::block("edtv2-encoder")?;
    block.timing.latency += HISTORY_FRAMES * Lines525.composite().frame_samples();
    let lead_in = LeadIn::default();
    let encoder = Encoder {
        model: &Edtv2Encoder::new(settings),
        block: &block,
        stimulus: &|index, pictures| lead_in.stimulus(index, pictures, &settings),
    };
    job.encode(encoder, source, target, |pictures| {
        frames(pictures, scan).enumerate().map(|(n, frame)| {
            if let (0..HISTORY_FRAMES, Ok(pictures), Some(_)) = (n, &frame, job.engine()) {
                lead_in.waiting().push_back(pictures.clone());
            }
            frame
        })
    })
}

/// Fills the hardware's field stores as the model's are filled at the start of a run: with the
/// first two frames, or the only one. To the engine that is just a longer latency.
#[derive(Default)]
struct LeadIn {
    waiting: Mutex<VecDeque<Pictures>>,
    after_reset: OnceLock<u64>,
}

impl LeadIn {
    fn waiting(&self) -> MutexGuard<'_, VecDeque<Pictures>> {
        self.waiting.lock().expect("no thread has panicked")
    }

    fn stimulus(&self, index: u64, pictures: &Pictures, settings: &Settings) -> Stimulus {
        let mut waiting = self.waiting();
        waiting.resize(HISTORY_FRAMES + 1, pictures.clone());
        // Only the place in the eight-field sequence matters, so wrapping does no harm.
        let index = index.wrapping_sub(HISTORY_FRAMES as u64);
        let after_reset = *self.after_reset.get_or_init(|| index);
        let stimulus = frame_stimulus(index, &waiting[0], settings, after_reset);
        waiting.pop_front();
        stimulus
    }
}

fn frames(mut pictures: Fitted, scan: Scan) -> impl Iterator<Item = Result<Pictures>> {
    std::iter::from_fn(move || {
        Some(pictures.next()?.and_then(|first| match scan {
            Scan::Interlaced => Ok(Pictures::Interlaced(first)),
            Scan::Progressive => {
                let second =
                    pictures.next().context("a progressive frame lacks its second picture")??;
                Ok(Pictures::Progressive([first, second]))
            }
        }))
    })
}
