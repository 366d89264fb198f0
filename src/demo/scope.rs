//! One line of the signal, as a waveform monitor would show it.

use std::f64::consts::PI;
use std::ops::Range;

use embedded_graphics::mono_font::iso_8859_1::FONT_9X15_BOLD;
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::Alignment;
use widecast_spec::levels::Levels;

use super::canvas::{Canvas, FAINT_INK};

const SCREEN: Rgb888 = Rgb888::new(8, 12, 14);
const GRATICULE: Rgb888 = Rgb888::new(40, 52, 56);
const BEAM: Rgb888 = Rgb888::new(110, 255, 170);
const NOTE: Rgb888 = Rgb888::new(255, 200, 100);

const LINE_US: f64 = 64.0;
const RULED_US: [f64; 6] = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0];
const RULED_MV: [f64; 3] = [-300.0, 0.0, 700.0];
const SHOWN_MV: Range<f64> = -420.0..980.0;
/// Enough that the beam never jumps a pixel.
const SPOTS_PER_SAMPLE: usize = 128;

/// The screen's place on the canvas. Its scales are written outside it.
pub struct Scope(pub Rectangle);

impl Scope {
    /// Draws the graticule and a whole line of codes.
    pub fn trace(&self, canvas: &mut Canvas, codes: &[i16]) {
        let Rectangle { top_left, size } = self.0;
        canvas.fill(self.0, SCREEN);
        for us in RULED_US {
            let top = self.point(us, SHOWN_MV.end);
            canvas.fill(Rectangle::new(top, Size::new(1, size.height)), GRATICULE);
        }
        for mv in RULED_MV {
            let left = self.point(0.0, mv);
            canvas.fill(Rectangle::new(left, Size::new(size.width, 1)), GRATICULE);
            let at = left - Point::new(8, 0);
            canvas.text(&format!("{mv} mV"), at, &FONT_9X15_BOLD, FAINT_INK, Alignment::Right);
        }

        // As on a phosphor, a pixel glows the more, the longer the beam is near it.
        let (width, spots) = (size.width as usize, codes.len() * SPOTS_PER_SAMPLE);
        let mut dwell = vec![0.0; width * size.height as usize];
        for spot in 0..spots {
            let code = reconstruct(codes, spot as f64 / SPOTS_PER_SAMPLE as f64);
            let [x, y] =
                self.offset(LINE_US * spot as f64 / spots as f64, Levels::PAL.millivolts(code));
            for (row, share) in [(y as usize, 1.0 - y.fract()), (y as usize + 1, y.fract())] {
                if let Some(pixel) = dwell.get_mut(row * width + x as usize) {
                    *pixel += share;
                }
            }
        }
        let steady = spots as f64 / width as f64;
        for (n, dwell) in dwell.into_iter().enumerate() {
            let at = top_left + Point::new((n % width) as i32, (n / width) as i32);
            canvas.blend(at, BEAM, (3.0 * dwell / steady).min(1.0).powf(0.4) as f32);
        }
    }

    /// Writes a note, centred on a time and a level.
    pub fn note(&self, canvas: &mut Canvas, us: f64, mv: f64, text: &str) {
        canvas.text(text, self.point(us, mv), &FONT_9X15_BOLD, NOTE, Alignment::Center);
    }

    /// Writes the times from 0H under the screen.
    pub fn time_scale(&self, canvas: &mut Canvas) {
        for us in RULED_US {
            let at = self.point(us, SHOWN_MV.start) + Point::new(0, 14);
            canvas.text(&format!("{us} µs"), at, &FONT_9X15_BOLD, FAINT_INK, Alignment::Center);
        }
    }

    /// Pixels from the screen's top left corner.
    fn offset(&self, us: f64, mv: f64) -> [f64; 2] {
        let down = (SHOWN_MV.end - mv) / (SHOWN_MV.end - SHOWN_MV.start);
        [us / LINE_US * f64::from(self.0.size.width), down * f64::from(self.0.size.height)]
    }

    fn point(&self, us: f64, mv: f64) -> Point {
        let [x, y] = self.offset(us, mv).map(|pixels| pixels.round() as i32);
        self.0.top_left + Point::new(x, y)
    }
}

/// The level between samples, by a Lanczos filter in the place of the one that follows a DAC.
fn reconstruct(codes: &[i16], position: f64) -> f64 {
    const LOBES: isize = 6;
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let (mut sum, mut weights) = (0.0, 0.0);
    for n in position as isize + 1 - LOBES..=position as isize + LOBES {
        let distance = position - n as f64;
        let weight = sinc(distance) * sinc(distance / LOBES as f64);
        sum += weight * f64::from(codes[n.clamp(0, codes.len() as isize - 1) as usize]);
        weights += weight;
    }
    sum / weights
}
