//! DVI at 576p50 and 480p59.94, and the part of HDMI that says what shape the picture is.
//!
//! We have not seen CEA-861 or HDMI's specification. Their numbers are from open implementations.

use crate::raster::Standard;
use crate::studio::afd::Afd;
use crate::wss625::Aspect;

/// Pixels a second, in both modes.
pub const PIXEL_HZ: f64 = 27e6;

/// Blanking: the front porch, the sync and the back porch. Both syncs are low, and the vertical one
/// changes as the horizontal one falls.
#[derive(Clone, Copy, Debug)]
pub struct Blanking {
    pub pixels: [usize; 3],
    pub lines: [usize; 3],
}

impl Blanking {
    pub const fn of(standard: Standard) -> Self {
        match standard {
            Standard::Lines625 => Self { pixels: [12, 64, 68], lines: [5, 5, 39] },
            Standard::Lines525 => Self { pixels: [16, 62, 60], lines: [9, 6, 30] },
        }
    }

    /// Pixels and lines in all.
    pub const fn size(self) -> [usize; 2] {
        let Self { pixels: [a, b, c], lines: [d, e, f] } = self;
        [a + b + c, d + e + f]
    }
}

/// Symbols are sent from their lowest bit. These carry two control bits.
pub const CONTROL: [u16; 4] = [0x354, 0x0ab, 0x154, 0x2ab];
/// These carry four bits of a data island.
pub const TERC4: [u16; 16] = [
    0x29c, 0x263, 0x2e4, 0x2e2, 0x171, 0x11e, 0x18e, 0x13c, 0x2cc, 0x139, 0x19c, 0x2c6, 0x28e,
    0x271, 0x163, 0x2c3,
];
/// The guard band before video on each lane, and that round an island on lanes 1 and 2.
pub const VIDEO_GUARD: [u16; 3] = [0x2cc, 0x133, 0x2cc];
pub const ISLAND_GUARD: u16 = 0x133;
/// What the clock lane sends in each pixel.
pub const CLOCK_SYMBOL: u16 = 0x01f;

pub const PREAMBLE_PIXELS: usize = 8;
pub const GUARD_PIXELS: usize = 2;
pub const PACKET_PIXELS: usize = 32;
/// Our own choice: the island's preamble starts this far into the first line of blanking.
pub const ISLAND_PIXEL: usize = 32;

/// Some bytes, and their BCH parity by 1 + x^6 + x^7 + x^8.
fn protected(bytes: &[u8]) -> u64 {
    let data = bytes.iter().rev().fold(0, |data, &byte| data << 8 | u64::from(byte));
    let shift = |parity: u64, bit| (parity >> 1) ^ (0x83 * ((parity ^ (data >> bit)) & 1));
    data | (0..8 * bytes.len()).fold(0, shift) << (8 * bytes.len())
}

/// The AVI InfoFrame of an RGB picture. Each pixel has a bit of the header, then the four bits of
/// lane 1, then those of lane 2.
pub fn info_frame(standard: Standard, aspect: Aspect) -> [u16; PACKET_PIXELS] {
    const HEADER: [u8; 3] = [0x82, 2, 13];
    const HAS_AFD: u8 = 1 << 4;
    const BT601: u8 = 1 << 6;
    let Afd { code, wide } = Afd::from_aspect(aspect);
    let vic = if standard == Standard::Lines625 { 17 } else { 2 } + u8::from(wide);
    let mut body = [0, HAS_AFD, BT601 | (1 + u8::from(wide)) << 4 | code, 0, vic, 0, 0];
    body[0] = HEADER.iter().chain(&body).fold(0, |rest, &byte| rest.wrapping_sub(byte));
    // The other three subpackets are zero, and so is their parity.
    let (header, body) = (protected(&HEADER), protected(&body));
    std::array::from_fn(|n| {
        let [header, even, odd] =
            [header >> n, body >> (2 * n), body >> (2 * n + 1)].map(|x| x & 1);
        (header | even << 1 | odd << 5) as u16
    })
}

/// The deinterlacer, which is our own design. A change between frames spreads this many columns.
pub const MOTION_REACH: usize = 3;
/// So many 8-bit codes of it are taken for noise. A row may then move by twice the rest.
pub const STILL_CODES: i16 = 2;
