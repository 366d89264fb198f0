//! Planar samples, as Y4M and ffmpeg store them.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;

use anyhow::Result;
use widecast_spec::levels::{C_SPAN, C_ZERO, Y_BLACK, Y_WHITE};
use widecast_spec::picture::{Picture, Plane};

use super::header::Header;

/// Bytes read at once: few enough to stay in the cache.
const CHUNK_BYTES: usize = 1 << 16;

/// Where a frame is.
#[derive(Clone, Copy)]
pub(super) enum Stored<'a> {
    /// From this offset.
    File(&'a File, u64),
    Memory(&'a [u8]),
}

impl Stored<'_> {
    pub(super) fn picture(self, header: &Header) -> Result<Picture> {
        let [luma_bytes, chroma_bytes] = header.plane_bytes();
        // Not kept between frames, which may be read from different cores.
        let mut buffer = vec![0; CHUNK_BYTES];
        let mut plane = |width: usize, bytes: Range<usize>, is_chroma: bool| -> Result<Plane> {
            let mut codes = Vec::with_capacity(bytes.len() / header.bits.div_ceil(8) as usize);
            for start in bytes.clone().step_by(CHUNK_BYTES) {
                let length = CHUNK_BYTES.min(bytes.end - start);
                let chunk = match self {
                    Self::File(file, offset) => {
                        file.read_exact_at(&mut buffer[..length], offset + start as u64)?;
                        &buffer[..length]
                    }
                    Self::Memory(frame) => &frame[start..][..length],
                };
                unpack(chunk, header, is_chroma, &mut codes);
            }
            Ok(Plane::new(width, codes))
        };
        let y = plane(header.format.width, 0..luma_bytes, false)?;
        let [across, down] = header.format.chroma_size();
        let [cb, cr] = [luma_bytes, luma_bytes + chroma_bytes].map(|start| match header.planes {
            1 => Ok(Plane::filled(across, down, C_ZERO)),
            _ => plane(across, start..start + chroma_bytes, true),
        });
        Ok(Picture { y, cb: cb?, cr: cr? })
    }
}

/// Appends samples as 10-bit studio-range codes.
#[vectorised]
fn unpack(bytes: &[u8], header: &Header, is_chroma: bool, codes: &mut Vec<i16>) {
    const FRACTION: u32 = 20;
    let top = (1 << header.bits) - 1;
    let (zero_in, zero_out, span) =
        if is_chroma { (top / 2 + 1, C_ZERO, C_SPAN) } else { (0, Y_BLACK, Y_WHITE - Y_BLACK) };
    let (gain, offset) = if header.full_range {
        let gain = ((i32::from(span) << FRACTION) + top / 2) / top;
        (gain, (i32::from(zero_out) << FRACTION) - gain * zero_in)
    } else {
        (1 << (FRACTION + 10 - header.bits), 0)
    };
    let offset = offset + (1 << (FRACTION - 1));
    let code = |value: i32| ((value.min(top) * gain + offset) >> FRACTION).min(1023) as i16;

    if header.bits > 8 {
        codes.extend(bytes.as_chunks().0.iter().map(|&word| code(u16::from_le_bytes(word).into())));
    } else if header.full_range {
        codes.extend(bytes.iter().map(|&byte| code(byte.into())));
    } else {
        codes.extend(bytes.iter().map(|&byte| i16::from(byte) << 2));
    }
}
