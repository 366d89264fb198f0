//! The demo's picture: three views of one frame, over three lines of its signal.

use embedded_graphics::mono_font::iso_8859_1::{FONT_9X15_BOLD, FONT_10X20};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::Alignment::Left;
use widecast_media::png::Rgb8;
use widecast_spec::picture::{Picture, Plane};

use super::canvas::{Canvas, FAINT_INK, INK};
use super::scope::Scope;

const MARGIN: i32 = 20;
const CAPTION_HEIGHT: i32 = 30;
/// Half the picture's rows, so that each row here has both fields in equal shares.
const PICTURE_HEIGHT: i32 = 288;
const WIDE: i32 = PICTURE_HEIGHT * 16 / 9;
const NARROW: i32 = PICTURE_HEIGHT * 4 / 3;
const SCALE_WIDTH: i32 = 72;
const SCOPE_HEIGHT: i32 = 112;
const WIDTH: i32 = 2 * WIDE + NARROW + 4 * MARGIN;
const SCOPES_TOP: i32 = 2 * MARGIN + CAPTION_HEIGHT + PICTURE_HEIGHT - 8;
const SCOPE_PITCH: i32 = CAPTION_HEIGHT + SCOPE_HEIGHT + 6;
const HEIGHT: i32 = SCOPES_TOP + TRACES.len() as i32 * SCOPE_PITCH + MARGIN + 8;

struct Trace {
    line: usize,
    caption: &'static str,
    /// Each with its place, in µs and mV.
    notes: &'static [(f64, f64, &'static str)],
}

const TRACES: [Trace; 3] = [
    Trace {
        line: 23,
        caption: "signalling, which tells the receiver that this is PALplus",
        notes: &[
            (2.35, 150.0, "sync"),
            (6.8, 330.0, "burst"),
            (24.7, 820.0, "WSS: run-in, start code and 14 bits"),
            (56.0, 330.0, "helper reference"),
        ],
    },
    Trace {
        line: 286,
        caption: "the helper, hidden in the black bands",
        notes: &[(36.0, 450.0, "the vertical detail that the letterbox lost, on the subcarrier")],
    },
    Trace {
        line: 133,
        caption: "the letterbox picture, which any PAL set can show",
        notes: &[(41.0, 820.0, "colour bars")],
    },
];

pub struct Sheet {
    pub source: Picture,
    /// The signal as a plain PAL decoder sees it.
    pub plain: Picture,
    pub decoded: Picture,
    /// A frame of the signal, from line 1.
    pub codes: Plane,
}

impl Sheet {
    pub fn draw(&self) -> Rgb8 {
        let mut canvas = Canvas::new(Size::new(WIDTH as u32, HEIGHT as u32));
        let mut corner = Point::new(MARGIN, MARGIN - 8);
        for (picture, width, title, remark) in [
            (&self.source, WIDE, "Source", "16:9, 576 lines"),
            (&self.plain, NARROW, "On a 4:3 set", "430 lines of PAL"),
            (&self.decoded, WIDE, "Decoded as PALplus", "the helper restores the rest"),
        ] {
            caption(&mut canvas, corner, title, remark);
            let image = Rgb8::from_picture(picture, width as usize, PICTURE_HEIGHT as usize);
            canvas.paste(&image, corner + Point::new(0, CAPTION_HEIGHT));
            corner.x += width + MARGIN;
        }

        let size = Size::new((WIDTH - 2 * MARGIN - SCALE_WIDTH) as u32, SCOPE_HEIGHT as u32);
        for (n, trace) in TRACES.iter().enumerate() {
            let corner = Point::new(MARGIN + SCALE_WIDTH, SCOPES_TOP + n as i32 * SCOPE_PITCH);
            caption(&mut canvas, corner, &format!("Line {}", trace.line), trace.caption);
            let scope = Scope(Rectangle::new(corner + Point::new(0, CAPTION_HEIGHT), size));
            scope.trace(&mut canvas, self.codes.row(trace.line - 1));
            for &(us, mv, text) in trace.notes {
                scope.note(&mut canvas, us, mv, text);
            }
            if n + 1 == TRACES.len() {
                scope.time_scale(&mut canvas);
            }
        }
        canvas.0
    }
}

fn caption(canvas: &mut Canvas, corner: Point, title: &str, remark: &str) {
    let at = corner + Point::new(0, CAPTION_HEIGHT / 2);
    canvas.text(title, at, &FONT_10X20, INK, Left);
    let indent = (title.len() as u32 + 2) * FONT_10X20.character_size.width;
    canvas.text(remark, at + Size::new(indent, 1), &FONT_9X15_BOLD, FAINT_INK, Left);
}
