//! What only `rgb-to-composite` makes: a progressive scan, and 4.43 MHz colour at 525 lines.

use std::iter;

use anyhow::{Context, Result};
use widecast_media::fit::{Scan, Target};
use widecast_media::png::Rgb8;
use widecast_model::rgb::frames::{Player, Programme};
use widecast_registry::ports::rgb::Rgb;
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::system::System;

use super::job::{Destination, Encoder, Job};
use super::plain::words;
use super::signal_file::Signal;
use super::signalling::{Signaller, shots};
use crate::engine::Engine;
use crate::input::Input;

pub(super) fn encode(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let (options, standard) = (job.options, system.standard());
    let (source, player) = (job.open(input, system)?, Player::new(system, options.progressive));
    let framing = job.framer.framing(&source.shape(standard));
    let scan = if options.progressive { Scan::Progressive } else { Scan::Interlaced };
    let target = Target { scan, whole_frames: job.is_film(), ..Target::new(standard, framing) };

    let (columns, width) = (player.columns(), player.clocks().len());
    let rows = move |picture: &Picture, first: usize, step: usize| {
        let Rgb8 { pixels, .. } = Rgb8::sampled(picture, columns, width, picture.y.height());
        pixels.chunks(width).skip(first).step_by(step).map(<[_]>::to_vec).collect()
    };
    let mut signaller = Signaller::new(job);
    // The hardware's subcarrier runs from its reset.
    let first = if options.engine == Engine::Model { options.start } else { 0 };
    let clip = job.clip(source, target, first, |pictures| {
        let pictures = if options.progressive { pictures.halved() } else { pictures };
        let mut shots = shots(pictures, job.framer, job.checks_film());
        iter::from_fn(move || {
            Some(shots.next()?.and_then(|shot| {
                let picture = &shot.framed.picture;
                let fields = if options.progressive {
                    let second = shots.next().context("a frame lacks its second picture")??;
                    [rows(picture, 0, 1), rows(&second.framed.picture, 0, 1)]
                } else {
                    [0, 1].map(|parity| rows(picture, parity, 2))
                };
                Ok(Programme { fields, words: words(job, &mut signaller, system, &shot)? })
            }))
        })
    });
    let (encoder, mut index) =
        (Encoder { model: player.clone(), adapter: Rgb(player) }, options.start);
    job.deliver(system, framing, to, |write| {
        job.run(encoder, clip, |outputs| {
            let plane = |codes| Plane::new(system.raster.line_samples, codes);
            let (colour_frame, codes) = (system.colour_frame(index), plane(outputs.code));
            index += 1;
            let apart = Some([outputs.luma, outputs.chroma].map(plane));
            write(Signal { composite: SignalFrame { standard, colour_frame, codes }, apart })
        })
    })
}
