//! Pictures and sound to the multiplex, with AFD and EDH.

use widecast_spec::id1;
use widecast_spec::levels::C_ZERO;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::studio::afd::{self, Afd};
use widecast_spec::studio::link::{Depth, Link};

use super::anc::Packet;
use super::audio::{self, Sample};
use super::convert::resample;
use super::edh::{self, Crcs};
use super::inserter::data_line_luma;
use super::multiplex::Multiplex;
use crate::codec::{Codec, Reach, Window};

/// What one frame carries.
#[derive(Clone, Debug)]
pub struct Programme {
    /// At either sampling rate.
    pub picture: Picture,
    /// As many samples as the frame lasts, where audio is sent.
    pub sound: Vec<Sample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoder {
    pub link: Link,
    pub depth: Depth,
    /// The check field takes the picture's place.
    pub check_field: bool,
    pub audio: Option<audio::Format>,
    pub afd: Option<Afd>,
    pub edh: bool,
}

impl Encoder {
    /// A picture at the link's sampling rate.
    pub fn sampled(&self, picture: Picture) -> Picture {
        if picture.y.width() == self.link.width() {
            picture
        } else {
            resample(&picture, self.link.sampling)
        }
    }

    /// Ten bits, with EDH and nothing else.
    pub fn new(link: Link) -> Self {
        Self { link, depth: Depth::Ten, check_field: false, audio: None, afd: None, edh: true }
    }
}

impl Codec for Encoder {
    type Input = Programme;
    type Prepared = Multiplex;
    type Output = Multiplex;

    /// The first EDH packet of a frame checks the last field of the frame before.
    fn reach(&self) -> Reach {
        Reach { past: self.edh.into(), future: 0 }
    }

    fn prepare(&self, index: u64, Programme { picture, sound }: Programme) -> Multiplex {
        let link = self.link;
        let mut frame = match self.check_field {
            true => Multiplex::check_field(link),
            false => Multiplex::new(link, &self.sampled(picture), self.depth),
        };
        if let Some(format) = self.audio {
            format.embed(index, &sound, &mut frame);
        }
        if let Some(packet) = self.afd.map(Packet::of_afd) {
            for number in afd::lines(link.standard) {
                packet.write(frame.line_mut(number), link.active().start);
            }
        }
        frame
    }

    fn finish(&self, _: u64, window: &Window<'_, Multiplex>) -> Multiplex {
        let (mut frame, mut crcs) = (window.current().clone(), Crcs::default());
        if self.edh {
            let second_field = window
                .at(-1)
                .into_iter()
                .flat_map(Multiplex::lines)
                .skip(self.link.standard.lines() / 2);
            second_field.for_each(|(number, line)| crcs.add_line(self.link, number, line));
            for (number, line) in frame.lines_mut() {
                edh::write_line(&mut crcs, self.link, number, line, Some([0; 3]));
            }
        }
        frame
    }
}

/// What may change from frame to frame, beside the picture and the sound.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Beside {
    pub afd: Option<Afd>,
    /// For lines 20 and 283, which are above the picture.
    pub id1: Option<u16>,
}

/// An encoder that takes a [`Beside`] with each frame.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Signalled(pub Encoder);

impl Signalled {
    /// ID-1 as one row of picture, at the link's sampling rate.
    pub fn id1_row(&self, payload: u16) -> Picture {
        let y = Plane::new(PICTURE_WIDTH, data_line_luma(Standard::Lines525, payload));
        let grey = Plane::filled(PICTURE_WIDTH / 2, 1, C_ZERO);
        self.0.sampled(Picture { y, cb: grey.clone(), cr: grey })
    }
}

impl Codec for Signalled {
    type Input = (Programme, Beside);
    type Prepared = Multiplex;
    type Output = Multiplex;

    fn reach(&self) -> Reach {
        self.0.reach()
    }

    fn prepare(&self, index: u64, (programme, Beside { afd, id1 }): Self::Input) -> Multiplex {
        let mut frame = Encoder { afd, ..self.0 }.prepare(index, programme);
        if let Some(row) = id1.map(|payload| self.id1_row(payload)) {
            id1::LINES.iter().for_each(|&line| frame.write_row(line, &row, 0, self.0.depth));
        }
        frame
    }

    fn finish(&self, index: u64, window: &Window<'_, Multiplex>) -> Multiplex {
        self.0.finish(index, window)
    }
}
