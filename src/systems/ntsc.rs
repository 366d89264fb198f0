//! `encode --system ntsc` and `ntsc-j`.

use anyhow::Result;
use widecast_media::fit::Target;
use widecast_model::ntsc::NtscEncoder;
use widecast_registry::ports::pulled_frame;
use widecast_spec::ntsc::Setup;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::wss525::Flags;

use crate::job::{Encoder, Job};
use crate::signalling::SignallingOptions;

pub fn encode(job: &Job, signalling: &SignallingOptions, setup: Setup) -> Result<()> {
    let source = job.open(Lines525)?;
    let aspect = job
        .aspect
        .or(signalling.raw_aspect(Lines525))
        .unwrap_or_else(|| source.default_aspect(Lines525));
    let words = signalling.lines525(aspect, Flags::default())?;
    let encoder = Encoder {
        model: &NtscEncoder::new(setup, words),
        block: &widecast_registry::block(if setup == Setup::None {
            "ntsc-j-encoder"
        } else {
            "ntsc-encoder"
        })?,
        stimulus: &|index, picture| {
            pulled_frame(index, picture)
                .optional("send_wss", "wss", words.wss)
                .optional("send_id1", "id1", words.id1)
        },
    };
    job.encode(encoder, source, Target::new(Lines525, aspect), |pictures| pictures)
}
