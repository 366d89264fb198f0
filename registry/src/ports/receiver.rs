//! The ports of the decoders that an ADC feeds.
//!
//! Their outputs keep no fixed place among the beats, so they are told as samples, each with its beat.

use widecast_model::receiver::{
    Component, Edtv2Receiver, PalplusReceiver, Pixel, PlainReceiver, WidePixel,
};
use widecast_sim::{Sample as _, Stimulus};
use widecast_spec::palplus::reference::WHITE_LINE;
use widecast_spec::raster::Standard::Lines525;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::receiver::edtv2::program;
use widecast_spec::receiver::program::TURNS;

/// A beat on which `out_valid` is high, and what [`Receiver::ports`] hold then.
pub type Output = (usize, Ports);
pub type Ports = [i32; 9];

/// A sample's place in a picture.
pub struct Place {
    pub row: usize,
    pub column: usize,
    /// The field that the whole picture is for, unless its rows are of the two by turns.
    pub field: Option<usize>,
}

const PLAIN_PORTS: &[&str] = &[
    "out_y",
    "out_c",
    "out_progressive",
    "out_at_line",
    "out_at_sample",
    "out_locked",
    "out_at_field",
];
const PALPLUS_PORTS: &[&str] =
    &["out_y", "out_c", "out_progressive", "out_row", "out_column", "out_wss"];
const EDTV2_PORTS: &[&str] = &[
    "out_y",
    "out_c",
    "out_progressive",
    "out_row",
    "out_column",
    "out_wss",
    "out_paired",
    "out_second",
    "out_aspect",
];

/// The model of a decoder.
pub enum Receiver {
    Plain(Standard, Box<PlainReceiver>),
    Palplus(Box<PalplusReceiver>),
    Edtv2(Box<Edtv2Receiver>),
}

impl Receiver {
    /// Luma and chroma come first.
    pub fn ports(&self) -> &'static [&'static str] {
        match self {
            Self::Plain(..) => PLAIN_PORTS,
            Self::Palplus(_) => PALPLUS_PORTS,
            Self::Edtv2(_) => EDTV2_PORTS,
        }
    }

    pub fn stimulus(&self, codes: &[u16]) -> Stimulus {
        let stimulus = Stimulus::default().input("adc", codes);
        let (use_helper, default_wss) = match self {
            Self::Plain(..) => return stimulus,
            Self::Palplus(model) => (model.use_helper, model.default_wss),
            Self::Edtv2(model) => (model.use_helper, model.default_wss),
        };
        stimulus.constant("use_helper", use_helper).constant("default_wss", default_wss)
    }

    /// Takes some ADC codes. The beats count from the first of them.
    pub fn push(&mut self, codes: &[u16]) -> Vec<Output> {
        let mut outputs = Vec::with_capacity(codes.len() / 2);
        match self {
            Self::Plain(_, model) => model.push(codes, |beat, component| {
                let Component { at, y, c, locked, progressive } = component;
                let [line, sample, field] = [at.line, at.sample, at.field].map(usize::bits);
                let row = [
                    y.bits(),
                    c.bits(),
                    progressive.bits(),
                    line,
                    sample,
                    locked.bits(),
                    field,
                    0,
                    0,
                ];
                outputs.push((beat, row));
            }),
            Self::Palplus(model) => model.push(codes, |beat, _, pixel| {
                outputs.extend(pixel.map(|pixel| (beat, pixel_ports(pixel))));
            }),
            Self::Edtv2(model) => model.push(codes, |beat, _, pixel| {
                outputs.extend(pixel.map(|pixel| (beat, wide_pixel_ports(pixel))));
            }),
        }
        outputs
    }

    /// Where in a picture the ports' sample is, if anywhere.
    pub fn place(&self, ports: &Ports) -> Option<Place> {
        let [row, column] = [ports[3], ports[4]].map(|value| value as usize);
        let Self::Plain(standard, _) = self else {
            return Some(Place {
                row,
                column,
                field: (ports[6] == 1).then_some(ports[7] as usize),
            });
        };
        let column = column.wrapping_sub(standard.first_picture_sample());
        let row = standard.row_of_line(row).filter(|_| ports[5] == 1 && column < PICTURE_WIDTH)?;
        Some(Place { row, column, field: None })
    }

    /// Lines from the start of a field at the ADC to its last sample on the ports.
    pub fn field_lag_lines(&self, ports: &Ports) -> usize {
        let (first, progressive) = (ports[3] % 2 == 0, ports[2] == 1);
        match self {
            Self::Plain(standard, _) => standard.lines() / 2,
            // In film mode the first field is not out until the second is.
            Self::Palplus(_) if first && ports[5] & 0x50 == 0x50 && !progressive => {
                WHITE_LINE + TURNS
            }
            Self::Palplus(_) => WHITE_LINE + TURNS / 2,
            // Nor is the first picture of a pair.
            Self::Edtv2(_) if ports[6] == 1 && ports[7] == 0 => Lines525.lines() + program::TURNS,
            Self::Edtv2(_) => Lines525.lines() / 2 + program::TURNS,
        }
    }

    /// Lines after the end of a frame at the ADC by which all of it is out.
    pub fn drain_lines(&self) -> usize {
        4 + match self {
            Self::Plain(..) => 0,
            Self::Palplus(_) => TURNS,
            Self::Edtv2(_) => program::TURNS,
        }
    }
}

pub(crate) fn pixel_ports(Pixel { row, column, y, c, framing }: Pixel) -> Ports {
    let [row, column, wss] = [row, column, framing.wss].map(u16::bits);
    [y.bits(), c.bits(), framing.progressive.bits(), row, column, wss, 0, 0, 0]
}

pub(crate) fn wide_pixel_ports(pixel: WidePixel) -> Ports {
    let WidePixel { row, column, y, c, second, framing } = pixel;
    let [row, column, wss] = [row, column, framing.wss].map(u16::bits);
    let [progressive, paired, second] =
        [framing.progressive, framing.paired, second].map(bool::bits);
    [y.bits(), c.bits(), progressive, row, column, wss, paired, second, framing.aspect as i32]
}

/// What `out_valid` and then each of some ports holds on every beat.
pub fn columns<const N: usize>(
    ports: &[&'static str],
    outputs: &[(usize, [i32; N])],
    beats: usize,
) -> Vec<(&'static str, Vec<Option<i32>>)> {
    let column = |idle, value: &dyn Fn(&[i32; N]) -> i32| {
        let mut column = vec![idle; beats];
        outputs.iter().for_each(|(beat, row)| column[*beat] = Some(value(row)));
        column
    };
    let data = ports.iter().enumerate().map(|(n, &port)| (port, column(None, &|row| row[n])));
    [("out_valid", column(Some(0), &|_| 1))].into_iter().chain(data).collect()
}
