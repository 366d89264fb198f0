//! Wide-screen signalling at any clock: a row of cells, each of which opens with an edge.

use std::f64::consts::TAU;

use super::Design;
use crate::levels::FRACTION_BITS;
use crate::shape::{nearest, sine_squared};
use crate::system::{Signalling, System};
use crate::{ntsc, wss525, wss625};

/// Fractional bits of a place among the cells.
pub const PLACE_BITS: u32 = 18;
/// A cell's waveform has 2 to this power of steps.
pub const STEP_BITS: u32 = 7;
/// Its bit of [`DataLine::shapes`]' address for the tone, for the cell before and for this one.
pub const TONE_ROW: usize = 4;
pub const WAS_ROW: usize = 2;
pub const NOW_ROW: usize = 1;

pub struct DataLine {
    /// The first clock from 0H that lies in cell 0, and its place there.
    pub first_clock: usize,
    pub first_place: u32,
    /// The advance on each clock.
    pub pace: u32,
    /// The step of a cell at which its edge is half done.
    pub edge_step: u32,
    /// Luminance, in rows of a cell each. Levels are codes with [`FRACTION_BITS`] fractional bits.
    pub shapes: Vec<i16>,
    /// The peak of a bit that is sent on the subcarrier.
    pub subcarrier: i16,
}

impl DataLine {
    /// `None` for a system that has no signalling.
    pub fn of(design: &Design) -> Option<Self> {
        const STEPS: usize = 1 << STEP_BITS;
        let ire = design.system.levels.codes_per_ire() * f64::from(1 << FRACTION_BITS);
        let [nrz, subcarrier, tone] = wss525::SYMBOL_IRE.map(|size| size * ire);
        let pixel_us = 0.25e6 / ntsc::SUBCARRIER_HZ;
        let (first_edge_us, cell_us, edge_step, rise_us, high) = match design.system.signalling {
            Signalling::None => return None,
            Signalling::Wss625 => {
                // An edge lasts a whole element.
                let cell_us = 1e6 / wss625::ELEMENT_HZ;
                (wss625::START_US, cell_us, STEPS / 2, 0.59 * cell_us, wss625::amplitude().into())
            }
            Signalling::Wss525 => {
                let [first, cell] = [wss525::bit_start(1), wss525::CELL_SAMPLES].map(|n| n as f64);
                (first * pixel_us, cell * pixel_us, STEPS / 8, 0.145, nrz)
            }
        };
        let since_edge_us =
            |step: usize| (step as f64 + 0.5 - edge_step as f64) / STEPS as f64 * cell_us;
        // The tone first rises through zero at pixel 680.
        let tone_zero = (ntsc::sample_of_pixel(680) - wss525::bit_start(25)) as f64;
        let tone_zero = tone_zero + System::NTSC.sample_offset;
        let level = |address: usize| {
            let (row, us) = (address / STEPS, since_edge_us(address % STEPS));
            let [was, now] = [WAS_ROW, NOW_ROW].map(|bit| f64::from(row & bit != 0));
            let keyed = |rise_us| was + (now - was) * sine_squared(us, rise_us);
            nearest(match row & TONE_ROW {
                0 => high * keyed(rise_us),
                _ => tone * keyed(0.29) * (TAU * (us / pixel_us - tone_zero) / 7.0).sin(),
            })
        };
        let per_us = design.clock_hz / 1e6;
        let start = (first_edge_us - cell_us * edge_step as f64 / STEPS as f64) * per_us;
        let pace = f64::from(1 << PLACE_BITS) / (cell_us * per_us);
        Some(Self {
            first_clock: start.ceil() as usize,
            first_place: ((start.ceil() - start) * pace) as u32,
            pace: pace.round() as u32,
            edge_step: edge_step as u32,
            shapes: (0..2 * TONE_ROW * STEPS).map(level).collect(),
            subcarrier: nearest(subcarrier),
        })
    }
}
