//! What a tape or a player does to the order and the pace of fields.

use widecast_model::plain::nearest;
use widecast_spec::raster::Raster;

use crate::resample::Resampler;

/// Fields and frames count from 0 at the first that goes in. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Transport {
    /// Fields that are left out.
    pub lost: Vec<u64>,
    /// Fields that give way to silence of the same length.
    pub padded: Vec<u64>,
    /// A field, and how many more times it is played. Each of those is a whole number of lines.
    pub pauses: Vec<(u64, u32)>,
    /// The first frame, how many frames, and their speed.
    pub cues: Vec<(u64, u64, f64)>,
}

impl Transport {
    /// What is played of a frame, piece by piece.
    pub(super) fn play<'a>(
        &'a self,
        raster: Raster,
        index: u64,
        frame: &'a [i16],
    ) -> impl Iterator<Item = Vec<i16>> + 'a {
        let cue =
            self.cues.iter().find(|(first, count, _)| index >= *first && index - first < *count);
        let resampler = cue.map(|&(.., speed)| (speed, Resampler::new(speed)));
        let fields = (2 * index..).zip(frame.chunks(frame.len().div_ceil(2)));
        let pieces = fields.filter(|(n, _)| !self.lost.contains(n)).flat_map(move |(n, field)| {
            let still = &field[..raster.standard.lines() / 2 * raster.line_samples];
            let pauses = self.pauses.iter().filter(move |(at, _)| *at == n);
            let stills =
                pauses.flat_map(move |&(_, count)| (0..count).map(move |_| still.to_vec()));
            stills.chain([if self.padded.contains(&n) {
                vec![0; field.len()]
            } else {
                field.to_vec()
            }])
        });
        pieces.map(move |piece| match &resampler {
            Some((speed, resampler)) => hurried(&piece, *speed, resampler),
            None => piece,
        })
    }
}

fn hurried(piece: &[i16], speed: f64, resampler: &Resampler) -> Vec<i16> {
    let margin = vec![0; 2 * resampler.reach()];
    let mut levels = vec![0.0; (piece.len() as f64 / speed).round() as usize];
    let step = piece.len() as f64 / levels.len() as f64;
    resampler.run(&[&margin, piece, &margin].concat(), margin.len() as f64, step, &mut levels);
    levels.into_iter().map(nearest).collect()
}
