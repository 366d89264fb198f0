//! The TMDS symbols of a progressive picture.

use widecast_spec::dvi::{
    Blanking, CONTROL, GUARD_PIXELS, ISLAND_GUARD, ISLAND_PIXEL, PACKET_PIXELS, PREAMBLE_PIXELS,
    TERC4, VIDEO_GUARD, info_frame,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::wss625::Aspect;

/// One lane's run of video (DVI 1.0, 3.2.2).
fn encode(bytes: impl Iterator<Item = u8>) -> Vec<u16> {
    let mut disparity = 0;
    let symbol = |byte: u8| {
        let xnor = byte.count_ones() + u32::from(byte & 1 == 0) > 4;
        let next =
            |bits: u8, n: u32| bits | ((bits << 1) ^ byte ^ (u8::from(xnor) << n)) & (1 << n);
        let bits = (1..8).fold(byte & 1, next);
        let excess = 2 * bits.count_ones() as i32 - 8;
        let inverted = if disparity * excess == 0 { xnor } else { disparity * excess > 0 };
        let sent = if inverted { !bits } else { bits };
        let symbol = u16::from(inverted) << 9 | u16::from(!xnor) << 8 | u16::from(sent);
        disparity += 2 * symbol.count_ones() as i32 - 10;
        symbol
    };
    bytes.map(symbol).collect()
}

/// A frame from the start of its blanking, with blue on lane 0. `rgb` has the picture row by row.
/// With an aspect it is HDMI, and has an InfoFrame.
pub fn frame(standard: Standard, rgb: &[[u8; 3]], aspect: Option<Aspect>) -> Vec<[u16; 3]> {
    let Blanking { pixels, lines } = Blanking::of(standard);
    let ([blank_pixels, blank_lines], raster) = (Blanking::of(standard).size(), standard.bt601());
    let vertical =
        [lines[0], lines[0] + lines[1]].map(|line| line * raster.line_samples + pixels[0]);
    let syncs = |beat: usize| {
        let horizontal = (pixels[0]..pixels[0] + pixels[1]).contains(&(beat % raster.line_samples));
        usize::from(!horizontal) | usize::from(!(vertical[0]..vertical[1]).contains(&beat)) << 1
    };
    let control = |beat, [a, b]: [usize; 2]| [CONTROL[syncs(beat)], CONTROL[a], CONTROL[b]];
    let mut symbols: Vec<_> =
        (0..raster.frame_samples()).map(|beat| control(beat, [0, 0])).collect();

    for (row, rgb) in rgb.chunks(PICTURE_WIDTH).enumerate() {
        let start = (blank_lines + row) * raster.line_samples + blank_pixels;
        let lanes = [2, 1, 0].map(|colour| encode(rgb.iter().map(|pixel| pixel[colour])));
        (0..PICTURE_WIDTH).for_each(|n| symbols[start + n] = lanes.each_ref().map(|lane| lane[n]));
        if aspect.is_some() {
            let guard = start - GUARD_PIXELS;
            (guard - PREAMBLE_PIXELS..guard).for_each(|beat| symbols[beat] = control(beat, [1, 0]));
            symbols[guard..start].fill(VIDEO_GUARD);
        }
    }
    if let Some(aspect) = aspect {
        let guard = ISLAND_PIXEL + PREAMBLE_PIXELS;
        (ISLAND_PIXEL..guard).for_each(|beat| symbols[beat] = control(beat, [1, 1]));
        for beat in guard..guard + PACKET_PIXELS + 2 * GUARD_PIXELS {
            symbols[beat] = [TERC4[0xc | syncs(beat)], ISLAND_GUARD, ISLAND_GUARD];
        }
        for (n, bits) in info_frame(standard, aspect).map(usize::from).into_iter().enumerate() {
            let beat = guard + GUARD_PIXELS + n;
            let first = usize::from(n > 0) << 3 | (bits & 1) << 2 | syncs(beat);
            symbols[beat] = [first, bits >> 1 & 0xf, bits >> 5].map(|nibble| TERC4[nibble]);
        }
    }
    symbols
}
