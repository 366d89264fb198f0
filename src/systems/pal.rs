//! `encode --system pal`.

use anyhow::Result;
use widecast_media::fit::Target;
use widecast_model::pal::PalEncoder;
use widecast_registry::ports::bt601_frame;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::system::System;
use widecast_spec::wss625::Flags;

use crate::job::{Encoder, Job};
use crate::signalling::SignallingOptions;

pub fn encode(job: &Job, signalling: &SignallingOptions) -> Result<()> {
    let source = job.open(Lines625)?;
    let aspect = job
        .aspect
        .or(signalling.raw_aspect(Lines625))
        .unwrap_or_else(|| source.default_aspect(Lines625));
    let wss = signalling.wss625(Flags { aspect, ..Flags::default() })?;
    let encoder = Encoder {
        model: &PalEncoder::new(wss),
        block: &widecast_registry::block("pal-encoder")?,
        stimulus: &|index, picture| {
            bt601_frame(System::PAL, index, picture).optional("send_wss", "wss", wss)
        },
    };
    job.encode(encoder, source, Target::new(Lines625, aspect), |pictures| pictures)
}
