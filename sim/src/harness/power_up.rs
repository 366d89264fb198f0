//! Shows that reset leaves no trace of the state in which a core powered up.
//!
//! It needs no model, so it can start anywhere in a stimulus, and see outputs that have no meaning.

use std::cell::RefCell;

use anyhow::{Context, Result};
use fastrand::Rng;

use super::{Checked, Steps};
use crate::batch::Reference;
use crate::bench::{Bench, PowerUps};

/// Enough to fill a delay of two lines.
const BEATS: usize = 2048;

pub(super) fn trials(
    bench: &Bench,
    seed: u64,
    trial: &impl Fn(u64, Steps<'_>) -> Result<Checked>,
) -> Result<()> {
    let PowerUps { rounds, except } = bench.power_ups;
    // Each bench of a core draws its own states.
    let mut rng = Rng::with_seed(
        bench.name.bytes().fold(seed, |seed, byte| seed.rotate_left(5) ^ u64::from(byte)),
    );
    for round in 0..rounds {
        let beats = bench.stimulus.beats();
        let start = if round % 4 == 3 { 0 } else { rng.usize(..=beats.saturating_sub(BEATS / 8)) };
        let stretch = start..beats.min(start + BEATS);
        let first = RefCell::new(Vec::new());
        trial(rng.u64(..), &|run| {
            let mut columns =
                Vec::from_iter(run.outputs().map(|port| (port.to_owned(), Vec::new())));
            run.without_latency().play(&bench.stimulus, stretch.clone(), &[], |row| {
                columns
                    .iter_mut()
                    .zip(row)
                    .for_each(|((_, column), &value)| column.push(Some(value)));
            })?;
            first.replace(columns);
            Ok(Checked::default())
        })?;
        let mut first = first.into_inner();
        first.retain(|(port, _)| !except.iter().any(|start| port.starts_with(start)));
        let references =
            Vec::from_iter(first.iter().map(|(port, values)| Reference { port, from: 0, values }));
        let again = trial(rng.u64(..), &|run| {
            run.without_latency().play(&bench.stimulus, stretch.clone(), &references, |_| {})?;
            Ok(Checked::default())
        });
        again.with_context(|| {
            format!(
                "reset leaves a trace of the state at power-up: the stimulus starts at beat {start}, \
                 and the model here is the same core, powered up in another state"
            )
        })?;
    }
    Ok(())
}
