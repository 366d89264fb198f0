//! EDTV-II.

use anyhow::{Context, Result, ensure};
use widecast_media::fit::{Fitted, Scan, Target};
use widecast_model::edtv2::{Edtv2Encoder, Pictures};
use widecast_model::ntsc::Signalling;
use widecast_registry::Parameters;
use widecast_registry::ports::edtv2::Edtv2;
use widecast_spec::edtv2::Settings;
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;
use widecast_spec::wss525::Flags;
use widecast_spec::wss625::Aspect;

use super::job::{Destination, Encoder, Job};
use super::options::{EncodeOptions, Helper};
use super::signalling;
use crate::input::Input;

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    ensure!(
        job.options.aspect.is_none_or(|aspect| aspect == Aspect::Letterbox16x9),
        "EDTV-II is always a 16:9 letterbox (BT.1298 table 1): leave out --aspect, or use --system ntsc-j"
    );
    let settings = settings(job)?;
    let source = job.open(input, system)?;
    let scan = source.best_scan();
    let vertical_prefilter =
        job.options.prefilter.unwrap_or(!source.is_still() && !source.is_525p());
    let target =
        Target { scan, vertical_prefilter, ..Target::new(system.standard(), Aspect::Full16x9) };
    let parameters = Parameters::new(job.options.coefficients.clone());
    let model = Edtv2Encoder::guessing(settings, &parameters.coefficients.edtv2);
    let encoder = Encoder { model, adapter: Edtv2::new(settings, parameters) };
    job.composite(encoder, (source, target), |pictures| frames(pictures, scan), to)
}

fn settings(job: &Job<'_>) -> Result<Settings> {
    let &EncodeOptions { ref helpers, precomb, gcr, .. } = job.options;
    let [vt, vh, hh] = [Helper::Vt, Helper::Vh, Helper::Hh]
        .map(|helper| helpers.is_empty() || helpers.contains(&helper));
    ensure!(hh || !precomb, "--precomb is for the horizontal helper: add hh to --helpers");
    let named = Flags { vt, vh, hh, hh_precombed: precomb, ..Flags::default() };
    let Signalling { wss, id1 } = signalling::wss525(job, Aspect::Letterbox16x9, named)?;
    let signalled = wss.and_then(Flags::from_word).filter(|f| f.vt || f.vh || f.hh);
    let Flags { vt, vh, hh, hh_precombed, .. } =
        signalled.filter(|_| helpers.is_empty()).unwrap_or(named);
    let precombing = hh && (hh_precombed || precomb);
    Ok(Settings { vt, vh, hh, precombing, ghost_reference: gcr, wss, id1 })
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
