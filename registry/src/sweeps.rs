//! The whole frames in each encoder's exported vectors. They reach every field of the colour
//! sequence, and every bit of every setting is both 0 and 1 in them.

use widecast_model::codec::run_all;
use widecast_model::edtv2::Pictures;
use widecast_model::ntsc::{self, NtscEncoder};
use widecast_model::pal::PalEncoder;
use widecast_model::palplus::{PalplusEncoder, Schedule};
use widecast_model::secam::SecamEncoder;
use widecast_sim::vectors::sweep::{Clip, Frame, Sweep, picture};
use widecast_spec::edtv2;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::palplus::{Coefficients, Format, Mode, Settings};
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::system::{Colour, Enhancement, System};

use crate::benches::edtv2::whole::{encode, named};
use crate::{Block, Configured, ports};

/// Any word will do, with its complement.
const WORDS: [u16; 2] = [0x2d93, !0x2d93];
const ONE_CLIP: &str = "a colour sequence";

impl Configured<Block> {
    /// There is one for each block that is named after a system.
    pub fn sweep(&self) -> Option<Sweep> {
        let system = System::named(self.name.strip_suffix("-encoder")?)?;
        let clips = match (system.enhancement, system.colour) {
            (Enhancement::Palplus, _) => palplus(&self.parameters.coefficients),
            (Enhancement::Edtv2, _) => {
                vec![Clip { name: ONE_CLIP, frames: edtv2(&self.parameters.coefficients.edtv2) }]
            }
            (_, Colour::Ntsc) => vec![Clip { name: ONE_CLIP, frames: ntsc(system) }],
            _ => vec![Clip { name: ONE_CLIP, frames: pal_or_secam(system) }],
        };
        Some(Sweep { system, clips })
    }
}

fn words(bits: u32) -> [Option<u16>; 2] {
    WORDS.map(|word| Some(word & ((1 << bits) - 1)))
}

/// A word that is not sent is on its port all the same.
fn optional(
    present: &'static str,
    port: &'static str,
    word: Option<u16>,
) -> [(&'static str, u16); 2] {
    [(present, word.is_some().into()), (port, word.unwrap_or(0x0707))]
}

fn pal_or_secam(system: System) -> Vec<Frame> {
    let [word, other] = words(14);
    let frame = |(n, wss): (usize, _)| {
        let (index, picture) = (n as u64, picture(system.standard(), n, false));
        let signal = match system.colour {
            Colour::Secam => SecamEncoder::default().encode(index, &picture, wss),
            _ => PalEncoder::of(system, wss).encode(index, &picture),
        };
        Frame { settings: optional("send_wss", "wss", wss).into(), signal }
    };
    [word, other, None, word].into_iter().enumerate().map(frame).collect()
}

fn ntsc(system: System) -> Vec<Frame> {
    let [wss, id1] = [15, 14].map(words);
    let frame = |(n, (wss, id1)): (usize, _)| {
        let encoder = NtscEncoder::new(system.setup, ntsc::Signalling { wss, id1 });
        Frame {
            settings: [optional("send_wss", "wss", wss), optional("send_id1", "id1", id1)].concat(),
            signal: encoder.encode(n as u64, &picture(Lines525, n, false)),
        }
    };
    [(wss[0], None), (wss[1], id1[0]), (None, id1[1])].into_iter().enumerate().map(frame).collect()
}

/// A change of format or mode blacks out eight frames, so each has a clip of its own.
fn palplus(tables: &Coefficients) -> Vec<Clip> {
    let clip = |name, settings: &[Settings]| {
        let change = |schedule: Schedule, (n, &settings)| schedule.change(n, settings);
        let schedule = (0..).zip(settings).fold(settings[0].into(), change);
        let pictures = (0..settings.len()).map(|n| picture(Lines625, n, false));
        let signal = run_all(&PalplusEncoder::new(tables, schedule), pictures);
        let frame = |(&settings, signal)| Frame {
            settings: ports::palplus::setting_ports(settings).into(),
            signal,
        };
        Clip { name, frames: settings.iter().zip(signal).map(frame).collect() }
    };
    let (camera, [word, other]) = (Settings::signalled(Format::Letterbox, Mode::Camera), words(14));
    let sequence = [(camera.wss, true), (word, true), (other, false), (None, false)]
        .map(|(wss, ghost_reference)| Settings { wss, ghost_reference, ..camera });
    vec![
        clip("camera mode", &sequence),
        clip("film mode", &[Settings::signalled(Format::Letterbox, Mode::Film)]),
        clip("Colour Plus alone", &[Settings::signalled(Format::FullHeight, Mode::Camera)]),
    ]
}

/// The first two frames have settings that need no earlier ones.
fn edtv2(guesses: &Guesses) -> Vec<Frame> {
    use edtv2::Settings;
    let [wss, id1] = [15, 14].map(words);
    let settings = [
        Settings { wss: None, id1: id1[0], ..named(false, false, true, true) },
        Settings {
            wss: wss[0],
            id1: id1[1],
            ghost_reference: true,
            ..named(true, false, true, true)
        },
        Settings { ghost_reference: true, ..named(true, true, true, false) },
        Settings { wss: wss[1], ghost_reference: true, ..named(false, true, false, false) },
    ];
    let clip = [
        progressive(0),
        progressive(1),
        Pictures::Interlaced(picture(Lines525, 2, false)),
        Pictures::Interlaced(picture(Lines525, 3, false)),
    ];
    let frame = |(n, signal): (usize, _)| {
        let mut settings = Vec::from(ports::edtv2::setting_ports(&settings[n], &clip[n], n != 2));
        settings.push(("settings_ghost_swapped", (n == 3).into()));
        Frame { settings, signal }
    };
    // To swap the ghost reference's halves is to be two frames further on.
    encode(&clip, &settings, &[0, 1, 2, 5], guesses).into_iter().enumerate().map(frame).collect()
}

/// Each field's picture has that field's rows, and between them the other row of each pair.
fn progressive(frame: usize) -> Pictures {
    let ports = [false, true].map(|other| picture(Lines525, frame, other));
    Pictures::Progressive([0, 1].map(|field| {
        Picture::from_fn(Lines525, |column, row| {
            let (Picture { y, cb, cr }, row) = (&ports[(row % 2) ^ field], row & !1 | field);
            [y.row(row)[column], cb.row(row)[column / 2], cr.row(row)[column / 2]]
        })
    }))
}
