//! A PNG as a source of one frame.

use std::io::{Cursor, Read};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use png::{BitDepth, Decoder, Transformations};
use widecast_spec::picture::{Picture, Plane};

use super::orientation::Orientation;
use super::{FRAME_TICKS, Frames, Kind, Look, Source};
use crate::colour::Matrix;
use crate::format::{Chroma, Format, check_size};
use crate::scale::nearest_code;
use crate::tone::Hdr;

const MAX_FILE_BYTES: u64 = 1 << 30;
const DAMAGED: &str = "it is a damaged or incomplete PNG";

struct Still {
    /// Grey or R'G'B', with or without alpha, in big-endian samples.
    pixels: Vec<u8>,
    format: Format,
    channels: usize,
    sample_bytes: usize,
    is_read: bool,
}

pub(super) fn open(input: impl Read) -> Result<Source> {
    let mut file = Vec::new();
    input.take(MAX_FILE_BYTES + 1).read_to_end(&mut file)?;
    ensure!(file.len() as u64 <= MAX_FILE_BYTES, "it is over the limit of 1 GiB for a PNG");
    let orientation = Orientation::read(&mut Cursor::new(&file));
    let mut decoder = Decoder::new(Cursor::new(file));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().context(DAMAGED)?.size();
    let mut format = Format::still(width as usize, height as usize, Chroma::C444);
    check_size(format.width, format.height)?;

    let mut reader = decoder.read_info().context(DAMAGED)?;
    if let Some(density) = reader.info().pixel_dims.filter(|d| d.xppu > 0 && d.yppu > 0) {
        format.pixel_aspect = f64::from(density.yppu) / f64::from(density.xppu);
    }
    // The numbers are H.273's.
    format.hdr = match reader.info().coding_independent_code_points.map(|it| it.transfer_function) {
        Some(16) => Some(Hdr::Pq),
        Some(18) => Some(Hdr::Hlg),
        _ => None,
    };
    let mut pixels = vec![0; reader.output_buffer_size().context(DAMAGED)?];
    let frame = reader.next_frame(&mut pixels).context(DAMAGED)?;
    ensure!((frame.width, frame.height) == (width, height), DAMAGED);
    let still = Still {
        pixels,
        format,
        channels: frame.color_type.samples(),
        sample_bytes: if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 },
        is_read: false,
    };
    let source = Source::new(Kind::Still, Some(1), still)?;
    Ok(match orientation {
        Some(orientation) => orientation.apply(source),
        None => source,
    })
}

impl Frames for Still {
    fn advance(&mut self) -> Result<Option<Range<u64>>> {
        Ok((!std::mem::replace(&mut self.is_read, true)).then_some(0..FRAME_TICKS))
    }

    fn look(&mut self) -> Result<Look> {
        Ok(self.format.into())
    }

    /// Transparent parts are laid over black.
    fn picture(&mut self) -> Result<Picture> {
        let pixels = self.pixels.chunks_exact(self.channels * self.sample_bytes);
        let mut planes = [(); 3].map(|()| Vec::with_capacity(pixels.len()));
        for pixel in pixels {
            let channel = |index: usize| match self.sample_bytes {
                1 => f32::from(pixel[index]) / 255.0,
                _ => {
                    f32::from(u16::from_be_bytes([pixel[2 * index], pixel[2 * index + 1]]))
                        / 65535.0
                }
            };
            let alpha =
                if self.channels.is_multiple_of(2) { channel(self.channels - 1) } else { 1.0 };
            let colour = if self.channels < 3 { [0; 3] } else { [0, 1, 2] };
            let codes = Matrix::BT601.codes(colour.map(|index| channel(index) * alpha));
            for (plane, code) in planes.iter_mut().zip(codes) {
                plane.push(nearest_code(code));
            }
        }
        let [y, cb, cr] = planes.map(|samples| Plane::new(self.format.width, samples));
        Ok(Picture { y, cb, cr })
    }
}
