//! The ports of the decoders that an ADC feeds.
//!
//! Their outputs keep no fixed place among the beats, so they are told as samples, each with its beat.

use widecast_model::receiver::{Component, PalplusReceiver, Pixel, PlainReceiver};
use widecast_sim::{Sample as _, Stimulus};
use widecast_spec::palplus::reference::WHITE_LINE;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::receiver::program::TURNS;

/// A beat on which `out_valid` is high, and what [`Receiver::ports`] hold then.
pub type Output = (usize, [i32; 7]);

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

/// The model of a decoder.
pub enum Receiver {
    Plain(Standard, Box<PlainReceiver>),
    Palplus(Box<PalplusReceiver>),
}

impl Receiver {
    /// Luma and chroma come first.
    pub fn ports(&self) -> &'static [&'static str] {
        match self {
            Self::Plain(..) => PLAIN_PORTS,
            Self::Palplus(_) => PALPLUS_PORTS,
        }
    }

    pub fn stimulus(&self, codes: &[u16]) -> Stimulus {
        let stimulus = Stimulus::default().input("adc", codes);
        match self {
            Self::Plain(..) => stimulus,
            Self::Palplus(model) => stimulus
                .constant("use_helper", model.use_helper)
                .constant("default_wss", model.default_wss),
        }
    }

    /// Takes some ADC codes. The beats count from the first of them.
    pub fn push(&mut self, codes: &[u16]) -> Vec<Output> {
        let mut outputs = Vec::with_capacity(codes.len() / 2);
        match self {
            Self::Plain(_, model) => model.push(codes, |beat, component| {
                let Component { at, y, c, locked, progressive } = component;
                let [line, sample, field] = [at.line, at.sample, at.field].map(usize::bits);
                let row =
                    [y.bits(), c.bits(), progressive.bits(), line, sample, locked.bits(), field];
                outputs.push((beat, row));
            }),
            Self::Palplus(model) => model.push(codes, |beat, _, pixel| {
                outputs.extend(pixel.map(|pixel| (beat, pixel_ports(pixel))));
            }),
        }
        outputs
    }

    /// The row and column of the picture that the ports hold, if any.
    pub fn place(&self, ports: &[i32; 7]) -> Option<[usize; 2]> {
        let [first, second] = [ports[3], ports[4]].map(|value| value as usize);
        let Self::Plain(standard, _) = self else { return Some([first, second]) };
        let column = second.wrapping_sub(standard.first_picture_sample());
        let row =
            standard.row_of_line(first).filter(|_| ports[5] == 1 && column < PICTURE_WIDTH)?;
        Some([row, column])
    }

    /// Lines from the start of a field at the ADC to its last sample on the ports.
    pub fn field_lag_lines(&self, ports: &[i32; 7]) -> usize {
        let Self::Plain(standard, _) = self else {
            // In film mode the first field is not out until the second is.
            let (wss, first) = (ports[5], ports[3] % 2 == 0);
            let film = wss & 0x50 == 0x50 && ports[2] == 0;
            return WHITE_LINE + if first && film { TURNS } else { TURNS / 2 };
        };
        standard.lines() / 2
    }

    /// Lines after the end of a frame at the ADC by which all of it is out.
    pub fn drain_lines(&self) -> usize {
        if matches!(self, Self::Plain(..)) { 4 } else { TURNS + 4 }
    }
}

pub(crate) fn pixel_ports(Pixel { row, column, y, c, framing }: Pixel) -> [i32; 7] {
    [
        y.bits(),
        c.bits(),
        framing.progressive.bits(),
        row.bits(),
        column.bits(),
        framing.wss.bits(),
        0,
    ]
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
