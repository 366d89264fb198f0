//! EDTV-II.

use std::iter;

use anyhow::{Context, Result, ensure};
use widecast_media::fit::{Scan, Target};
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
use super::options::{EncodeOptions, Helper, Word};
use super::signalling::{Signaller, shots};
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
    let helpers @ Flags { vt, vh, hh, hh_precombed: precombing, .. } = helpers(job.options)?;
    let source = job.open(input, system)?;
    let scan = source.best_scan();
    let vertical_prefilter =
        job.options.prefilter.unwrap_or(!source.is_still() && !source.is_525p());
    let target =
        Target { scan, vertical_prefilter, ..Target::new(system.standard(), Aspect::Full16x9) };

    // The words are those that a picture of the first one's kind calls for.
    let mut signaller = Signaller::new(job);
    let Signalling { wss, id1 } =
        signaller.wss525(Aspect::Letterbox16x9, &source.shape(target.standard), helpers)?;
    let settings = Settings { vt, vh, hh, precombing, ghost_reference: job.options.gcr, wss, id1 };
    let parameters = Parameters::new(job.options.coefficients.clone());
    let model = Edtv2Encoder::guessing(settings, &parameters.coefficients.edtv2);
    let clip = job.clip(source, target, job.first_for(&model), |pictures| {
        let mut pictures = shots(pictures, job.framer, false).map(move |shot| {
            let shot = shot?;
            signaller.aspect(&shot);
            anyhow::Ok(shot.framed.picture)
        });
        iter::from_fn(move || {
            Some(pictures.next()?.and_then(|first| match scan {
                Scan::Interlaced => Ok(Pictures::Interlaced(first)),
                Scan::Progressive => {
                    let second = pictures.next().context("a frame lacks its second picture")??;
                    Ok(Pictures::Progressive([first, second]))
                }
            }))
        })
    });
    let encoder = Encoder { model, adapter: Edtv2::new(settings, parameters) };
    job.deliver(system, target.framing, to, |write| {
        job.run(encoder, clip, |frame| write(frame.into()))
    })
}

/// Those that the options name, or else those that a raw word does, or else all.
fn helpers(&EncodeOptions { ref helpers, precomb, wss, .. }: &EncodeOptions) -> Result<Flags> {
    let [vt, vh, hh] = [Helper::Vt, Helper::Vh, Helper::Hh]
        .map(|helper| helpers.is_empty() || helpers.contains(&helper));
    ensure!(hh || !precomb, "--precomb is for the horizontal helper: add hh to --helpers");
    let given = if let Word::Raw(word) = wss { Flags::from_word(word) } else { None };
    let given = given.filter(|flags| helpers.is_empty() && (flags.vt || flags.vh || flags.hh));
    let flags = given.unwrap_or(Flags { vt, vh, hh, ..Flags::default() });
    Ok(Flags { hh_precombed: flags.hh && (flags.hh_precombed || precomb), ..flags })
}
