//! What is kept of a frame as it comes in: its lines, its demodulated bands and its signalling.

use widecast_spec::edtv2::SOURCE_ROWS;
use widecast_spec::levels::Levels;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::receiver::edtv2::program::{HANDOVER_SAMPLE, STORE_LAG, TURN_BEATS};
use widecast_spec::receiver::edtv2::{BAND_PRODUCT_BITS, BAND_SAMPLE, BASEBAND, band_carrier};
use widecast_spec::receiver::{HEADER_LEAD, PHASE_BITS};
use widecast_spec::slicer::id1_program;

use super::identification::Identification;
use super::is_letterbox_with_helper;
use crate::dsp::round;
use crate::receiver::stored::{LineOrder, Listener, StoredLine};
use crate::receiver::{Sample, filter};

const FIRST_SAMPLE: usize = Lines525.first_picture_sample();

/// By the rows of the picture.
#[derive(Clone)]
pub(super) struct StoredFrame {
    pub lines: Vec<StoredLine>,
    /// Each sample of a line times the helper's carrier.
    products: Vec<[i16; TURN_BEATS]>,
}

impl StoredFrame {
    /// A line of a band, as it is stored.
    pub fn band(&self, row: usize) -> Vec<i16> {
        filter(&self.products[row], &BASEBAND.taps, BASEBAND.bits, 10).split_off(BAND_SAMPLE)
    }
}

pub(super) struct Recorder {
    pub frame: StoredFrame,
    /// The word by which the frame is stored, and whether that is as EDTV-II.
    pub wss: u16,
    pub wide: bool,
    pub identification: Identification,
    pub id1: Listener,
    order: LineOrder,
    carrier: Vec<i16>,
}

impl Recorder {
    pub fn new() -> Self {
        let (lines, products) = (vec![StoredLine::BLACK; SOURCE_ROWS], vec![[0; _]; SOURCE_ROWS]);
        Self {
            frame: StoredFrame { lines, products },
            wss: 0,
            wide: false,
            identification: Identification::new(),
            id1: Listener::new(id1_program(Lines525.bt601()), 0),
            order: LineOrder::default(),
            carrier: band_carrier(),
        }
    }

    /// Says whether the sample completes a frame.
    #[inline]
    pub fn push(&mut self, sample: &Sample, default_wss: u16) -> bool {
        let (at, level) = (sample.at, sample.code - Levels::NTSC.blanking);
        self.identification.push(at, level, sample.phase);
        self.id1.push(at, sample.code);
        let Some(row) = Lines525.row_of_line(at.line) else { return false };
        if at.sample == 0 {
            self.order.start_line(Lines525, at.line, sample.locked);
            if row == 0 {
                self.wss = self.identification.word.unwrap_or(default_wss);
                self.wide = is_letterbox_with_helper(self.wss) && !sample.progressive;
            }
        }
        let stored = &mut self.frame.lines[row];
        if let Some(place) = stored.levels.get_mut(at.sample.wrapping_sub(FIRST_SAMPLE)) {
            *place = level;
        }
        if at.sample == FIRST_SAMPLE - HEADER_LEAD + STORE_LAG {
            stored.take_subcarrier(sample, STORE_LAG);
        }
        let carrier = i32::from(self.carrier[(sample.phase >> (PHASE_BITS - 8)) as usize]);
        self.frame.products[row][at.sample] =
            round(i32::from(level) * carrier, BAND_PRODUCT_BITS) as i16;
        at.sample == HANDOVER_SAMPLE && row == SOURCE_ROWS - 1 && self.order.0 == Some(at.line)
    }
}
