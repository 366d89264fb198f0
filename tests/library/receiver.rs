//! The ports of `bt656-receiver`: words in, and pictures out.

use anyhow::Result;
use widecast_model::studio::multiplex::Multiplex;
use widecast_registry::ports::studio::word_raster;
use widecast_registry::ports::{Adapter, Readout, column};
use widecast_registry::{Block, Configured};
use widecast_sim::Stimulus;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::Raster;
use widecast_spec::studio::link::Link;

/// Lines of black before the first frame, so that the flywheel sees the field change.
const LOCKING_LINES: usize = 4;

/// It is its own [`Readout`], of pictures as wide as the link's active line.
#[derive(Clone, Copy)]
pub struct Receiver(pub Link);

impl Adapter for Receiver {
    type Input = Multiplex;
    type Readout = Self;

    fn block(&self) -> Result<Configured<Block>> {
        widecast_registry::block("bt656-receiver")
    }

    fn readout(&self) -> Self {
        *self
    }

    fn lead_in_beats(&self) -> usize {
        LOCKING_LINES * self.0.line_words()
    }

    fn lead_in(&mut self, _: u64, _: &[Multiplex]) -> impl Iterator<Item = Stimulus> {
        let last_lines = self.0.frame_words() - self.lead_in_beats()..;
        let black = Multiplex::black(self.0);
        std::iter::once(Stimulus::default().input("word", &black.words[last_lines]))
    }

    fn stimulus(&self, _: u64, frame: &Multiplex, most_beats: usize) -> Stimulus {
        Stimulus::default().input("word", frame.words.iter().take(most_beats))
    }
}

impl Receiver {
    /// The beat that carries a column of a row: that of its luma word.
    fn beat(self, x: usize, row: usize) -> usize {
        let line = self.0.standard.line_of_row(row);
        (line - 1) * self.0.line_words() + self.0.active().start + 2 * x + 1
    }
}

impl Readout for Receiver {
    type Model = Picture;
    type Frame = Picture;

    fn ports(&self) -> &'static [&'static str] {
        &["out_y", "out_c", "out_sample_valid"]
    }

    fn raster(&self) -> Raster {
        word_raster(self.0)
    }

    fn modelled(&mut self, picture: Picture) -> Picture {
        picture
    }

    fn expected(&self, picture: &Picture) -> Vec<Vec<Option<i32>>> {
        let beats = self.0.frame_words();
        let [mut y, mut c] = [(); 2].map(|()| vec![None; beats]);
        for row in 0..picture.y.height() {
            for (x, &luma) in picture.y.row(row).iter().enumerate() {
                let chroma = [&picture.cb, &picture.cr][x % 2].row(row)[x / 2];
                let beat = self.beat(x, row);
                (y[beat], c[beat]) = (Some(luma.into()), Some(chroma.into()));
            }
        }
        vec![y, c, column((0..beats).map(|beat| beat % 2 == 1))]
    }

    fn frame(&self, _: u64, values: &[&[i32]]) -> Picture {
        let plane = |port: usize, first: usize, step: usize| {
            Plane::from_fn(self.0.width() / step, self.0.standard.picture_rows(), |x, row| {
                values[port][self.beat(first + step * x, row)] as i16
            })
        };
        Picture { y: plane(0, 0, 1), cb: plane(1, 0, 2), cr: plane(1, 1, 2) }
    }
}
