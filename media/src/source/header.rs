//! The header line of a Y4M stream.

use anyhow::{Context, Result, bail, ensure};
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use crate::colour::Matrix;
use crate::format::{Chroma, FieldOrder, Format, check_size, checked_rate};
use crate::geometry::pixel_aspect;

pub(super) const MAGIC: &str = "YUV4MPEG2";

const JPEG: Chroma = Chroma { pitch: [2, 2], centred: [true, true] };
const MPEG2: Chroma = Chroma { pitch: [2, 2], centred: [false, true] };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    pub(super) format: Format,
    /// 1 for grey, 3 for colour, 4 with alpha.
    pub(super) planes: usize,
    pub(super) bits: u32,
    pub(super) full_range: bool,
    /// Whether each frame may give its own scan.
    pub(super) is_mixed: bool,
}

impl Header {
    /// Parses the tags that follow [`MAGIC`].
    pub(super) fn parse(tags: &str) -> Result<Self> {
        let tag =
            |name: &str| tags.split_ascii_whitespace().rev().find_map(|t| t.strip_prefix(name));
        let side = |name: &str, what: &str| -> Result<usize> {
            let value = tag(name).with_context(|| format!("its header gives no {what}"))?;
            value
                .parse()
                .ok()
                .with_context(|| format!("its {what} is {value:?}, which is not a size"))
        };
        let ratio = |name: &str, what: &str| {
            let parse = |value: &str| {
                let (above, below) = value.split_once(':').unwrap_or((value, "1"));
                let ratio: Option<(u32, u32)> = above.parse().ok().zip(below.parse().ok());
                ratio.with_context(|| format!("its {what} is {value:?}, which is not a ratio"))
            };
            tag(name).map(parse).transpose()
        };

        let (width, height) = (side("W", "width")?, side("H", "height")?);
        check_size(width, height)?;
        let sampling = tag("C").or(tag("XYSCSS=")).unwrap_or("420jpeg");
        let (chroma, planes, bits) = parse_sampling(&sampling.to_lowercase()).with_context(|| {
            format!("its colour space is {sampling:?}, and it must be 444, 422, 420, 411 or mono, at 8 to 16 bits")
        })?;
        let mut format = Format::still(width, height, chroma);
        let raster = format.raster();
        format.matrix = Matrix::usual(width, height);
        format.rate = match ratio("F", "frame rate")? {
            Some((frames, seconds)) => checked_rate(frames, seconds)?,
            None => raster.unwrap_or(Standard::Lines625).frame_rate(),
        };
        format.pixel_aspect = match ratio("A", "pixel aspect")? {
            Some((wide @ 1.., high @ 1..)) => f64::from(wide) / f64::from(high),
            _ if raster.is_some() => pixel_aspect(Aspect::Full4x3, height),
            _ => 1.0,
        };
        ensure!(
            (0.01..=100.0).contains(&format.pixel_aspect),
            "its pixel aspect is {}, and it must be from 1:100 to 100:1",
            tag("A").unwrap_or_default()
        );
        let is_television = raster.is_some_and(|standard| format.has_rate(standard, 1));
        let order = match tag("I").unwrap_or("?") {
            "t" | "m" => FieldOrder::TopFirst,
            "b" => FieldOrder::BottomFirst,
            "?" if is_television => FieldOrder::TopFirst,
            "p" | "?" => FieldOrder::Progressive,
            other => bail!("its field order is {other:?}, and it must be p, t, b or m"),
        };
        format.set_order(order);
        let full_range =
            tag("XCOLORRANGE=").is_some_and(|range| range.eq_ignore_ascii_case("full"));
        Ok(Self { format, planes, bits, full_range, is_mixed: tag("I") == Some("m") })
    }

    /// Bytes in a luma plane and in a chroma plane.
    pub(super) fn plane_bytes(&self) -> [usize; 2] {
        let [across, down] = self.format.chroma_size();
        [self.format.width * self.format.height, across * down]
            .map(|n| n * self.bits.div_ceil(8) as usize)
    }

    pub(super) fn frame_bytes(&self) -> usize {
        let [luma, chroma] = self.plane_bytes();
        [luma, chroma, chroma, luma][..self.planes].iter().sum()
    }
}

/// Chroma layout, planes and bits.
fn parse_sampling(name: &str) -> Option<(Chroma, usize, u32)> {
    let depth = |digits: &str| match digits {
        "" => Some(8),
        _ => digits.parse().ok().filter(|bits| (8..=16).contains(bits)),
    };
    if let Some(digits) = name.strip_prefix("mono") {
        return Some((Chroma::C422, 1, depth(digits)?));
    }
    let (chroma, rest) = match name.split_at_checked(3)? {
        ("444", "alpha") => return Some((Chroma::C444, 4, 8)),
        ("420", "" | "jpeg") => (JPEG, ""),
        ("420", "mpeg2") => (MPEG2, ""),
        ("420", "paldv") => (Chroma::cosited(2, 2), ""),
        // Deeper forms have no way to state their siting, and come from MPEG codecs.
        ("420", rest) => (MPEG2, rest),
        ("411", rest) => (Chroma::cosited(4, 1), rest),
        ("422", rest) => (Chroma::C422, rest),
        ("444", rest) => (Chroma::C444, rest),
        _ => return None,
    };
    Some((chroma, 3, depth(rest.strip_prefix('p').unwrap_or(rest))?))
}
