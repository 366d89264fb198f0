//! The output of every composite encoder.

use widecast_spec::ntsc::{FIRST_PIXEL, LINE_PIXELS};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::{Raster, Sequence};
use widecast_spec::system::System;

use super::adapter::{Readout, column};
use super::stream::pulled_sample;

/// A system's signal, on the port `code`.
pub struct Codes(pub System);

impl Readout for Codes {
    type Model = SignalFrame;
    type Frame = SignalFrame;

    fn ports(&self) -> &'static [&'static str] {
        &["code"]
    }

    fn raster(&self) -> Raster {
        self.0.raster
    }

    fn sequence(&self) -> Option<Sequence> {
        Some(self.0.sequence())
    }

    fn modelled(&mut self, frame: SignalFrame) -> SignalFrame {
        frame
    }

    fn expected(&self, frame: &SignalFrame) -> Vec<Vec<Option<i32>>> {
        vec![column(frame.codes.samples().iter().copied())]
    }

    fn beside(&self, port: &str, beat: usize, output_beat: usize) -> Option<usize> {
        let at = self.0.sequence().position(output_beat);
        Some(match port {
            "out_at_field" => at.field,
            "out_at_line" => at.line,
            "out_at_sample" => at.sample,
            "pixel" => (at.sample + FIRST_PIXEL) % LINE_PIXELS,
            "ready" => pulled_sample(beat + 1) - pulled_sample(beat),
            "overrun" => 0,
            _ => return None,
        })
    }

    fn frame(&self, index: u64, values: &[&[i32]]) -> SignalFrame {
        let codes = values[0].iter().map(|&code| code as i16).collect();
        SignalFrame {
            standard: self.0.standard(),
            colour_frame: self.0.colour_frame(index),
            codes: Plane::new(self.0.raster.line_samples, codes),
        }
    }
}
