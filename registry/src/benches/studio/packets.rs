//! Ancillary packets that are nearly right, in the places where a reader is most likely to slip.

use fastrand::Rng;
use widecast_model::studio::anc::{self, Found, Packet};
use widecast_spec::studio::anc::{FLAG, HEADER_WORDS};
use widecast_spec::studio::link::Link;
use widecast_spec::studio::{afd, edh};

/// It has none of the IDs that our blocks heed.
pub fn random_packet(rng: &mut Rng, most_words: usize) -> Packet {
    let count = if rng.bool() { rng.usize(..4) } else { rng.usize(..=most_words) };
    let did = rng.u8(0x50..0xf0);
    Packet::of_bytes(did, rng.u8(..), &Vec::from_iter((0..count).map(|_| rng.u8(..))))
}

/// Words of any nine bits, as audio has them.
pub fn nine_bit_words(rng: &mut Rng, count: usize) -> Vec<u16> {
    (0..count).map(|_| rng.u16(..0x200)).map(|bits| bits | (!bits & 0x100) << 1).collect()
}

/// The packet's words: as they should be, or as an 8-bit path leaves the flag, or wrong in one way.
pub fn mangled(rng: &mut Rng, mut packet: Packet) -> Vec<u16> {
    let way = rng.u8(..16);
    match way {
        0 => packet.did ^= 1 << rng.u8(..8),
        1 => packet.sdid ^= 1 << rng.u8(..8),
        2 => packet.data.truncate(packet.data.len().saturating_sub(1)),
        3 if packet.data.len() < 255 => packet.data.push(0x200),
        _ => {}
    }
    let mut words = packet.words();
    let last = words.len() - 1;
    match way {
        4 | 5 => words[rng.usize(..FLAG.len())] ^= 1 << rng.u8(2..10),
        6 => words[rng.usize(FLAG.len()..HEADER_WORDS)] ^= 1 << rng.u8(..10),
        7 => words[rng.usize(HEADER_WORDS..=last)] ^= 1 << rng.u8(..9),
        8 => words[last] ^= 0x200,
        // Only the parity is wrong: the checksum follows it.
        9 => [rng.usize(FLAG.len()..HEADER_WORDS), last].iter().for_each(|&at| words[at] ^= 0x300),
        10 => words[..FLAG.len()].iter_mut().for_each(|word| *word ^= rng.u16(..4)),
        11 => _ = words.splice(..0, FLAG[..rng.usize(1..3)].iter().copied()),
        _ => {}
    }
    words
}

/// Writes words at the start of a space, straight after another packet, at its end, or so near its
/// end that they are cut short.
pub fn place(rng: &mut Rng, words: &[u16], space: &mut [u16]) {
    let last_start = space.len().saturating_sub(words.len());
    let start = match rng.u8(..6) {
        0 | 1 => 0,
        2 | 3 => {
            random_packet(rng, 255.min(last_start.saturating_sub(HEADER_WORDS + 1))).write(space, 0)
        }
        4 => last_start,
        _ => last_start + if rng.bool() { 1 } else { rng.usize(..words.len().min(space.len())) },
    };
    space[start..].iter_mut().zip(words).for_each(|(word, new)| *word = *new);
}

/// Gives the AFD packets in some whole lines any code and the EDH packets any flags, and mangles both.
pub fn disturb(rng: &mut Rng, link: Link, words: &mut [u16]) {
    for line in words.chunks_mut(link.line_words()) {
        for Found { start, end, packet, .. } in anc::find(link, line) {
            let free = match packet.did {
                afd::DID => 0..1,
                edh::DID => 6..9,
                _ => continue,
            };
            let mut bytes = Vec::from_iter(packet.data.iter().map(|&word| word as u8));
            bytes[free].fill_with(|| rng.u8(..32) << 2);
            let new = mangled(rng, Packet::of_bytes(packet.did, packet.sdid, &bytes));
            line[start..end].iter_mut().zip(new).for_each(|(word, new)| *word = new);
        }
    }
}
