//! The signalling lines: wide-screen signalling at 625 and 525 lines, and ID-1.
//!
//! Each function adds its waveform to a whole composite line, which is above blanking with
//! [`widecast_spec::levels::FRACTION_BITS`] fractional bits.

use widecast_spec::shape::Keying;
use widecast_spec::wss525::CrcCircuit;
use widecast_spec::{id1, ntsc, wss525, wss625};

fn bits_of(word: u16, count: usize) -> impl Iterator<Item = bool> + Clone {
    (0..count).map(move |n| word >> n & 1 == 1)
}

/// The 137 elements of line 23.
pub(crate) fn wss625_elements(word: u16) -> Vec<bool> {
    let code = |value: u32, count: usize| (0..count).rev().map(move |n| value >> n & 1 == 1);
    let biphase = |bit: bool| [bit, bit, bit, !bit, !bit, !bit];
    code(wss625::RUN_IN, wss625::RUN_IN_ELEMENTS)
        .chain(code(wss625::START_CODE, wss625::START_CODE_ELEMENTS))
        .chain(bits_of(word, wss625::WORD_BITS).flat_map(biphase))
        .collect()
}

/// Adds a sine-squared pulse for each high element of line 23.
pub fn add_wss625(word: u16, line: &mut [i16]) {
    let (elements, rise, amplitude) = (wss625_elements(word), wss625::rise(), wss625::amplitude());
    let high = |element: Option<usize>| element.is_some_and(|e| elements.get(e) == Some(&true));
    for (n, level) in line[wss625::FIRST_SAMPLE..].iter_mut().enumerate() {
        let steps = wss625::FIRST_STEP + n * wss625::SAMPLE_STEPS;
        let (rising, step) = (steps / wss625::ELEMENT_STEPS, steps % wss625::ELEMENT_STEPS);
        *level += i16::from(high(Some(rising))) * rise[step];
        *level += i16::from(high(rising.checked_sub(1))) * (amplitude - rise[step]);
    }
}

/// The six check bits over the low `count` bits of a word, with the first sent as the lowest.
pub fn crc6(word: u16, count: usize) -> u16 {
    // Long division of the message times x^6. Presetting to ones inverts its first six bits.
    let message = u32::from(word.reverse_bits() >> (16 - count)) << wss525::CRC_BITS;
    let divisor = 1 << wss525::CRC_BITS | u32::from(wss525::CRC_POLYNOMIAL);
    let mut remainder = message ^ 0x3f << count;
    for power in (0..count).rev() {
        if remainder >> (power + wss525::CRC_BITS) & 1 == 1 {
            remainder ^= divisor << power;
        }
    }
    (remainder as u16).reverse_bits() >> (16 - wss525::CRC_BITS)
}

/// Adds each cell's symbol, times -1, 0 or 1.
fn add_keyed(keying: &Keying, cells: impl Iterator<Item = (usize, i16)>, line: &mut [i16]) {
    for (cell, (symbol, sign)) in cells.enumerate() {
        let symbol = &keying.symbols[symbol];
        let start = keying.first_sample + cell * keying.cell_samples;
        for (level, sample) in line[start..].iter_mut().zip(symbol.head.iter().chain(&symbol.tail))
        {
            *level += sign * sample;
        }
    }
}

/// Adds B1 to B27 for a field of the colour sequence, which sets B6 and B7 whatever the word holds.
pub fn add_wss525(word: u16, field: usize, line: &mut [i16]) {
    add_wss525_by(CrcCircuit::Id1, word, field, line);
}

pub(crate) fn add_wss525_by(circuit: CrcCircuit, word: u16, field: usize, line: &mut [i16]) {
    let inverted = ntsc::carrier_inverted(field / 2, wss525::LINES[field % 2]);
    let cells = wss525_cells(circuit, word, field).map(|(symbol, bit)| match symbol {
        wss525::SUBCARRIER => (symbol, if bit == inverted { 1 } else { -1 }),
        _ => (symbol, i16::from(bit)),
    });
    add_keyed(&wss525::keying(), cells, line);
}

/// The same without the bits that are on the subcarrier.
pub(crate) fn add_wss525_luminance(word: u16, field: usize, line: &mut [i16]) {
    let cells = wss525_cells(CrcCircuit::Id1, word, field);
    let cells = cells.map(|(symbol, bit)| (symbol, i16::from(bit && symbol != wss525::SUBCARRIER)));
    add_keyed(&wss525::keying(), cells, line);
}

/// The symbol and the value of B1 to B27.
pub(crate) fn wss525_cells(
    circuit: CrcCircuit,
    word: u16,
    field: usize,
) -> impl Iterator<Item = (usize, bool)> {
    use wss525::{CONFIRMATION, FIELD_BIT, FRAME_BIT, NRZ, SUBCARRIER};
    let (frame, parity) = (field / 2, field % 2);
    let word = word & !(1 << FIELD_BIT | 1 << FRAME_BIT)
        | (parity << FIELD_BIT | frame << FRAME_BIT) as u16;
    let checks = crc6(word, wss525::WORD_BITS) ^ circuit.changes(word);
    let checked = bits_of(word, wss525::WORD_BITS).chain(bits_of(checks, wss525::CRC_BITS));
    let bits = [true, false].into_iter().chain(checked).chain([false, true, true, true]);
    (1..).zip(bits).map(|(n, bit)| match n {
        1..=5 | 24 => (NRZ, bit),
        6..=23 => (SUBCARRIER, bit),
        _ => (CONFIRMATION, bit),
    })
}

/// Adds the reference bits, a 14-bit payload and its CRC.
pub fn add_id1(payload: u16, line: &mut [i16]) {
    let checks = bits_of(crc6(payload, id1::PAYLOAD_BITS), wss525::CRC_BITS);
    let bits = [true, false].into_iter().chain(bits_of(payload, id1::PAYLOAD_BITS)).chain(checks);
    add_keyed(&id1::keying(), bits.map(|bit| (0, i16::from(bit))), line);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crc_of(sent: &str) -> String {
        let word = sent.bytes().rev().fold(0, |word, digit| word << 1 | u16::from(digit == b'1'));
        bits_of(crc6(word, sent.len()), 6).map(|bit| if bit { '1' } else { '0' }).collect()
    }

    #[test]
    fn the_crc_gives_the_known_vectors() {
        assert_eq!(crc_of("00000000000000"), "011000");
        assert_eq!(crc_of("10000000000000"), "000110");
        assert_eq!(crc_of("01000000000000"), "010111");
        assert_eq!(crc_of("110000000000000"), "010010");
        assert_eq!(crc_of("110001110000000"), "100100");
        assert_eq!(crc_of("110111110000000"), "010001");
    }

    #[test]
    fn any_flipped_id1_bit_fails_the_crc() {
        for payload in 0..1 << 14 {
            assert!((0..14).all(|bit| crc6(payload ^ 1 << bit, 14) != crc6(payload, 14)));
        }
    }
}
