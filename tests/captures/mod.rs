//! Captures: `decode`, `inspect`, `convert` and `channel`, on files as people have them.

mod bad_files;
pub mod colour;
mod containers;
mod damage;
mod decoding;
mod echoes;
mod fields;
mod films;
mod levels;
mod locking;
mod measuring;
pub mod noise;
mod quality;
mod seeking;
mod sidecars;
mod tbc;
pub mod time;

use serde_json::Value;
use widecast_spec::picture::{Picture, Plane};

use crate::support::Sandbox;

/// Bytes in a frame of `.u16` or `.s16` at 625 lines.
const PAL_FRAME_BYTES: usize = 1_080_000;

/// Y, Cb and Cr of 75% yellow, cyan, green, magenta, red and blue.
pub const BARS_75: [[i32; 3]; 6] = [
    [646, 176, 567],
    [525, 625, 176],
    [450, 289, 231],
    [335, 735, 793],
    [260, 399, 848],
    [139, 848, 457],
];

/// A decoded Y4M, in 10-bit codes whatever its depth.
pub struct Clip {
    pub header: String,
    pub pictures: Vec<Picture>,
}

impl Clip {
    pub fn parse(bytes: &[u8]) -> Self {
        let (header, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap());
        let header = String::from_utf8(header.to_vec()).unwrap();
        let rows: usize =
            header.split(' ').find_map(|tag| tag.strip_prefix('H')?.parse().ok()).unwrap();
        let width = if header.contains("C422p10") { 2 } else { 1 };
        let picture = |frame: &[u8]| {
            let mut codes = frame[b"FRAME\n".len()..].chunks(width).map(|bytes| match *bytes {
                [low, high] => i16::from_le_bytes([low, high]),
                _ => 4 * i16::from(bytes[0]),
            });
            let mut plane =
                |columns| Plane::new(columns, codes.by_ref().take(columns * rows).collect());
            Picture { y: plane(720), cb: plane(360), cr: plane(360) }
        };
        Self { pictures: rest[1..].chunks(6 + 1440 * rows * width).map(picture).collect(), header }
    }

    fn display_aspect(&self) -> f64 {
        let tag = self.header.split(' ').find_map(|tag| tag.strip_prefix('A')).unwrap();
        let [across, down] =
            <[&str; 2]>::from(tag.split_once(':').unwrap()).map(|n| n.parse::<f64>().unwrap());
        across / down * 704.0 / self.pictures[0].y.height() as f64
    }

    pub fn is_wide(&self) -> bool {
        let aspect = self.display_aspect();
        assert!(
            [4.0 / 3.0, 16.0 / 9.0].iter().any(|a| (aspect / a - 1.0).abs() < 0.03),
            "{aspect}"
        );
        aspect > 1.5
    }
}

/// The pictures, and the warnings.
pub fn decode_warned(sandbox: &Sandbox, arguments: &str) -> (Clip, String) {
    let output = sandbox.output(&format!("widecast decode {arguments} -o - --depth 10"));
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "decode {arguments}: {said}");
    (Clip::parse(&output.stdout), said)
}

/// There must be no warning.
pub fn decode(sandbox: &Sandbox, arguments: &str) -> Clip {
    let (clip, said) = decode_warned(sandbox, arguments);
    assert_eq!(said, "", "decode {arguments}");
    clip
}

pub fn inspect(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("widecast inspect {arguments} --json"))).unwrap()
}

fn words(found: &Value) -> Vec<Option<u64>> {
    found["wss"].as_array().unwrap().iter().map(|entry| entry["word"].as_u64()).collect()
}

/// Encodes the moving test card, in parts that each have their own options and number of frames.
pub fn record(sandbox: &Sandbox, name: &str, parts: &[(&str, usize)]) {
    let (mut bytes, mut start) = (Vec::new(), 0);
    for (options, frames) in parts {
        let part = format!("part.{}", name.rsplit('.').next().unwrap());
        sandbox.run(&format!(
            "widecast encode pattern:card -o {part} --system {options} --start {start} --frames {frames}"
        ));
        bytes.extend(sandbox.read(&part));
        start += frames;
    }
    sandbox.write(name, bytes);
}

/// Against a peak of 255 at eight bits, leaving out a border of a thirtieth of the width.
pub fn psnr(a: &Plane, b: &Plane) -> f64 {
    let (columns, rows) = (a.width() / 30..a.width() - a.width() / 30, 8..a.height() - 8);
    let count = (columns.len() * rows.len()) as f64;
    let error =
        |row| columns.clone().map(move |x| f64::from(a.row(row)[x] - b.row(row)[x]).powi(2));
    10.0 * (1020.0 * 1020.0 * count / rows.flat_map(error).sum::<f64>()).log10()
}

/// The lowest PSNR of any plane of any pair of pictures.
pub fn worst_psnr(a: &[Picture], b: &[Picture]) -> f64 {
    assert!(a.len() == b.len() && !a.is_empty(), "{} pictures against {}", a.len(), b.len());
    let planes =
        |(a, b): (&Picture, &Picture)| [psnr(&a.y, &b.y), psnr(&a.cb, &b.cb), psnr(&a.cr, &b.cr)];
    a.iter().zip(b).flat_map(planes).fold(f64::INFINITY, f64::min)
}

/// The mean Y, Cb and Cr of a patch of 16 by 8.
pub fn colour_at(picture: &Picture, column: usize, row: usize) -> [f64; 3] {
    [(&picture.y, 1), (&picture.cb, 2), (&picture.cr, 2)].map(|(plane, step)| {
        let patch = (row..row + 8).flat_map(|row| &plane.row(row)[column / step..][..16 / step]);
        patch.map(|&code| f64::from(code)).sum::<f64>() * step as f64 / 128.0
    })
}
