//! An image to draw on.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::{Alignment, Baseline, Text, TextStyleBuilder};
use widecast_media::png::Rgb8;

pub const PAPER: Rgb888 = Rgb888::new(22, 25, 31);
pub const INK: Rgb888 = Rgb888::new(236, 239, 244);
pub const FAINT_INK: Rgb888 = Rgb888::new(156, 166, 180);

pub struct Canvas(pub Rgb8);

impl Canvas {
    pub fn new(size: Size) -> Self {
        let (width, height) = (size.width as usize, size.height as usize);
        Self(Rgb8 { width, height, pixels: vec![components(PAPER); width * height] })
    }

    pub fn fill(&mut self, area: Rectangle, colour: Rgb888) {
        let Ok(()) = self.fill_solid(&area, colour);
    }

    pub fn paste(&mut self, image: &Rgb8, top_left: Point) {
        let area = Rectangle::new(top_left, Size::new(image.width as u32, image.height as u32));
        let colours = image.pixels.iter().map(|&[r, g, b]| Rgb888::new(r, g, b));
        let Ok(()) = self.fill_contiguous(&area, colours);
    }

    /// Writes a line whose middle is level with `at`.
    pub fn text(&mut self, text: &str, at: Point, font: &MonoFont, ink: Rgb888, align: Alignment) {
        let placing = TextStyleBuilder::new().alignment(align).baseline(Baseline::Middle).build();
        let Ok(_) =
            Text::with_text_style(text, at, MonoTextStyle::new(font, ink), placing).draw(self);
    }

    /// Moves a pixel a share of the way to a colour. There are no pixels beyond the edges.
    pub fn blend(&mut self, at: Point, colour: Rgb888, share: f32) {
        if self.bounding_box().contains(at) {
            let pixel = &mut self.0.pixels[at.y as usize * self.0.width + at.x as usize];
            for (old, new) in pixel.iter_mut().zip(components(colour)) {
                *old = (f32::from(*old) * (1.0 - share) + f32::from(new) * share).round() as u8;
            }
        }
    }
}

fn components(colour: Rgb888) -> [u8; 3] {
    [colour.r(), colour.g(), colour.b()]
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(self.0.width as u32, self.0.height as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        pixels.into_iter().for_each(|Pixel(at, colour)| self.blend(at, colour, 1.0));
        Ok(())
    }
}
