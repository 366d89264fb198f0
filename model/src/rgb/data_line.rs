//! Wide-screen signalling at any clock.

use widecast_spec::rgb::data_line::{DataLine, NOW_ROW, PLACE_BITS, STEP_BITS, TONE_ROW, WAS_ROW};
use widecast_spec::system::Signalling;
use widecast_spec::wss525::{CONFIRMATION, CrcCircuit, NRZ, SUBCARRIER};

use crate::signalling::{wss525_cells, wss625_elements};

/// Adds a word to luminance and to U, which both start at the line's first clock.
pub(super) fn add(
    (table, signalling): (&DataLine, Signalling),
    (word, field): (u16, usize),
    luma: &mut [i16],
    u: &mut [i16],
) {
    let cells: Vec<_> = match signalling {
        Signalling::Wss625 => wss625_elements(word).into_iter().map(|high| (NRZ, high)).collect(),
        _ => wss525_cells(CrcCircuit::Id1, word, field).collect(),
    };
    let cell = |n: Option<usize>| n.and_then(|n| cells.get(n)).copied().unwrap_or((NRZ, false));
    let places = (table.first_place..).step_by(table.pace as usize);
    let places = places.take_while(|place| (place >> PLACE_BITS) as usize <= cells.len());
    for ((luma, u), place) in luma.iter_mut().zip(u).zip(places) {
        let number = (place >> PLACE_BITS) as usize;
        let step = (place % (1 << PLACE_BITS)) >> (PLACE_BITS - STEP_BITS);
        let pair = [cell(number.checked_sub(1)), cell(Some(number))];
        let has_tone = pair.iter().any(|&(symbol, _)| symbol == CONFIRMATION);
        let [was, now] = pair.map(|(symbol, bit)| usize::from(bit && symbol != SUBCARRIER));
        let row = usize::from(has_tone) * TONE_ROW + was * WAS_ROW + now * NOW_ROW;
        *luma += table.shapes[(row << STEP_BITS) + step as usize];
        // A zero has the burst's phase.
        if let (SUBCARRIER, bit) = pair[usize::from(step >= table.edge_step)] {
            *u += if bit { table.subcarrier } else { -table.subcarrier };
        }
    }
}
