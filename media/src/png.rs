//! PNG images.

use std::path::Path;

use anyhow::Result;
use widecast_spec::picture::{Picture, Plane};

use crate::colour::Matrix;
use crate::geometry::{APERTURE, APERTURE_WIDTH};
use crate::scale::{Axis, scale};
use widecast_host::output;

/// An image of square pixels, 8 bits a component, row after row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rgb8 {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 3]>,
}

impl Rgb8 {
    /// Scales the 702 columns that a display shows, and all the rows, to `width` by `height`.
    /// Ask for the picture's own shape, such as 768 by 576 or 1024 by 576.
    pub fn from_picture(picture: &Picture, width: usize, height: usize) -> Self {
        let step = APERTURE_WIDTH as f64 / width as f64;
        Self::sampled(picture, [APERTURE.start as f64 + step / 2.0 - 0.5, step], width, height)
    }

    /// The same for any columns, given the first and the step from each to the next.
    pub fn sampled(
        picture: &Picture,
        [origin, step]: [f64; 2],
        width: usize,
        height: usize,
    ) -> Self {
        let rows = picture.y.height();
        let down = Axis::spanning(rows, 0.0..rows as f64, height);
        let scaled = |plane: &Plane, pitch: f64| {
            scale(plane, &Axis::new(plane.width(), width, origin / pitch, step / pitch), &down)
        };
        let planes = [scaled(&picture.y, 1.0), scaled(&picture.cb, 2.0), scaled(&picture.cr, 2.0)];
        let pixel = |index: usize| {
            let codes = planes.each_ref().map(|plane| f32::from(plane.samples()[index]));
            Matrix::BT601.rgb(codes).map(|value| (value * 255.0 + 0.5) as u8)
        };
        Self { width, height, pixels: (0..width * height).map(pixel).collect() }
    }

    /// The bytes of a PNG file.
    pub fn encode(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, self.width.try_into()?, self.height.try_into()?);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    /// Writes a PNG file.
    pub fn write(&self, path: &Path) -> Result<()> {
        output::write(path, self.encode()?)
    }
}
