//! The chapters of a LaserDisc, from the codes on lines 17 and 18 (IEC 60856 and 60857).

use crate::frame::Frame;
use crate::tbc::Records;

const LINES: [usize; 2] = [17, 18];
const CELL_US: f64 = 2.0;
/// Where the middle of the first of the 24 cells may be, after 0H.
const FIRST_US: [f64; 2] = [10.0, 14.0];

/// Follows the chapter number from frame to frame.
#[derive(Debug, Default)]
pub struct Chapters {
    /// Each chapter's first frame and its number.
    pub starts: Vec<(u64, u8)>,
    /// A new number that has been read only once.
    doubted: Option<(u64, u8)>,
}

impl Chapters {
    /// Takes the codes that a sidecar lists, or else reads them from the signal.
    pub fn watch(&mut self, frame: &Frame, records: Option<&Records>) {
        for (field, origin) in frame.origin().into_iter().enumerate() {
            let listed =
                origin.and_then(|origin| records?.disc_codes.get(origin as usize).copied());
            let codes = listed
                .filter(|codes| *codes != [0; 2])
                .unwrap_or_else(|| LINES.map(|line| slice(frame, field, line).unwrap_or(0)));
            codes.into_iter().filter_map(chapter).for_each(|number| self.hear(frame.index, number));
        }
    }

    fn hear(&mut self, frame: u64, number: u8) {
        let doubted = self.doubted.take().filter(|(_, doubted)| *doubted == number);
        if self.starts.last().is_none_or(|(_, current)| *current != number) {
            self.starts.extend(doubted);
            self.doubted = doubted.is_none().then_some((frame, number));
        }
    }
}

/// A chapter's code is 8xyDDD, in which x has a flag in its top bit.
fn chapter(code: u32) -> Option<u8> {
    let (tens, units) = ((code >> 16 & 7) as u8, (code >> 12 & 15) as u8);
    (code & 0xf0_0fff == 0x80_0ddd && units < 10).then_some(10 * tens + units)
}

/// Reads 24 bits, each of which is a rise or a fall in the middle of its cell. The first is a rise.
fn slice(frame: &Frame, field: usize, line: usize) -> Option<u32> {
    let (codes, levels) = (frame.field_line(field, line)?, frame.system.levels);
    let us = frame.system.raster.sample_rate_hz() / 1e6;
    let high = |at: f64| Some(*codes.get(at as usize)? > (levels.blanking + levels.white) / 2);
    let edge = |from: f64, to: f64, level| {
        (from as usize..to as usize).map(|at| at as f64).find(|&at| high(at) == Some(level))
    };
    let (mut middle, mut code) = (edge(FIRST_US[0] * us, FIRST_US[1] * us, true)?, 0);
    for _ in 0..24 {
        let [from, to] = [-0.25, 0.25].map(|cells| middle + cells * CELL_US * us);
        let bit = high(to).filter(|&after| high(from) == Some(!after))?;
        middle = edge(from, to + 1.0, bit)? + CELL_US * us;
        code = code << 1 | u32::from(bit);
    }
    Some(code)
}
