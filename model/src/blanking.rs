//! Sync, blanking and burst gates, and the last step of every composite encoder.

use widecast_spec::blanking::{Edges, GATE_BITS, LineShape};
use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS, Levels};
use widecast_spec::shape::Edge;
use widecast_spec::system::System;

use crate::dsp::product;

/// Samples from 0H that hold the whole burst, in every system.
pub(crate) const BACK_PORCH_END: usize = 128;

/// The three waveforms of one kind of line, in the units of [`Edges`].
pub struct Waveforms {
    pub sync: Vec<i16>,
    pub gate: Vec<i16>,
    /// In even and in odd frames of the colour sequence.
    pub burst: [Vec<i16>; 2],
}

/// The waveforms of every line of a system.
pub struct Blanking {
    levels: Levels,
    kinds: Vec<(LineShape, Waveforms)>,
    kind_of_line: Vec<usize>,
}

impl Blanking {
    pub fn new(system: &System) -> Self {
        let (edges, length) = (Edges::of_system(system), system.raster.line_samples);
        let mut kinds: Vec<(LineShape, Waveforms)> = Vec::new();
        let kind = |line| {
            let shape = LineShape::of_system(system, line);
            kinds.iter().position(|(known, _)| *known == shape).unwrap_or_else(|| {
                let waveforms = Waveforms {
                    sync: draw(length, &edges.sync, &shape.sync_edges()),
                    gate: draw(length, &edges.gate, &shape.gate_edges()),
                    burst: shape.burst.map(|sent| draw(length, &edges.burst, &[sent; 2])),
                };
                kinds.push((shape, waveforms));
                kinds.len() - 1
            })
        };
        let kind_of_line = (1..=system.standard().lines()).map(kind).collect();
        Self { levels: system.levels, kinds, kind_of_line }
    }

    pub fn line(&self, line: usize) -> &Waveforms {
        &self.kinds[self.kind_of_line[line - 1]].1
    }

    /// Makes the output codes of a line. `video` passes through the blanking gate and `inserted`
    /// does not; both are above blanking, with [`FRACTION_BITS`] fractional bits.
    pub(crate) fn compose(&self, line: usize, video: &[i16], inserted: &[i16], codes: &mut [i16]) {
        let Waveforms { sync, gate, .. } = self.line(line);
        compose(self.levels.blanking, sync, gate, video, inserted, codes);
    }
}

fn draw(length: usize, edges: &[Edge], present: &[bool]) -> Vec<i16> {
    let mut line = vec![0; length];
    for (edge, _) in edges.iter().zip(present).filter(|(_, present)| **present) {
        let (during, after) = line[edge.first_sample..].split_at_mut(edge.levels.len());
        during.copy_from_slice(&edge.levels);
        after.fill(edge.levels[edge.levels.len() - 1]);
    }
    line
}

#[vectorised]
fn compose(
    blanking: i16,
    sync: &[i16],
    gate: &[i16],
    video: &[i16],
    inserted: &[i16],
    codes: &mut [i16],
) {
    let n = codes.len();
    let (sync, gate, video, inserted) = (&sync[..n], &gate[..n], &video[..n], &inserted[..n]);
    for i in 0..n {
        let rest = inserted[i] - sync[i] + (1 << FRACTION_BITS >> 1);
        let level = product(video[i], gate[i], GATE_BITS).saturating_add(rest) >> FRACTION_BITS;
        codes[i] = (level + blanking).clamp(CODE_MIN, CODE_MAX);
    }
}
