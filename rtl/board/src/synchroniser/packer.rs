//! From a source's video to pixel words, on its clock.

use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::bt656::Receiver;
use widecast_spec::raster::Standard;

use super::PixelWord;

/// The greatest 10-bit code that rounds to eight bits.
const HIGHEST_ROUNDED: usize = 1021;

/// Rounds a 4:2:2 stream to eight bits, and gives the words of a frame only while `locked` has been
/// high since that frame began.
#[derive(LogicBlock, Default)]
pub(super) struct Pairer {
    pub valid: Signal<In, Bit>,
    pub locked: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub packed: Reg<PixelWord, Out>,
    area: Strobed<PictureArea>,
    sampled: Reg<Bit>,
    /// The last sample's chroma and luma at eight bits, and the sample before it.
    pair: Reg<U<32>>,
    luma: Signal<Local, U<8>>,
    chroma: Signal<Local, U<8>>,
    unbroken: Reg<Bit>,
}

impl Pairer {
    pub fn new(standard: Standard) -> Self {
        Self { area: Strobed::new(PictureArea::new(standard)), ..Self::default() }
    }
}

impl Logic for Pairer {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.area: valid, at);
        self.luma.next = ((self.y.val() + 2) >> 2).into();
        if self.y.val() > HIGHEST_ROUNDED {
            self.luma.next = 255.into();
        }
        self.chroma.next = ((self.c.val() + 2) >> 2).into();
        if self.c.val() > HIGHEST_ROUNDED {
            self.chroma.next = 255.into();
        }
        self.sampled.next = self.valid.val();
        if self.valid.val() {
            self.pair.next =
                ((self.luma.val() << 24) | (self.chroma.val() << 16) | (self.pair.val() >> 16))
                    .into();
        }

        if !self.locked.val() {
            self.unbroken.next = false;
        } else if self.area.row.val() == 0 && self.area.column.val() == 0 {
            self.unbroken.next = true;
        }
        self.packed.next.valid = self.sampled.val()
            && self.unbroken.val()
            && self.area.in_picture.val()
            && self.area.column.val().get_bit(0);
        self.packed.next.first = self.area.row.val() == 0 && self.area.column.val() == 1;
        self.packed.next.pixels = self.pair.val();
    }
}

/// The same from BT.656, which counts as locked only while it is of our standard.
#[derive(LogicBlock, Default)]
pub(crate) struct Packer {
    pub word: Signal<In, U<10>>,
    pub packed: Signal<Out, PixelWord>,
    receiver: Receiver,
    pairer: Pairer,
    link: Param,
}

impl Packer {
    pub fn new(standard: Standard) -> Self {
        Self {
            pairer: Pairer::new(standard),
            link: Param::new(standard == Standard::Lines525),
            ..Self::default()
        }
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.receiver: word);
        connect!(self.receiver => self.pairer: out_sample_valid as valid, out_at, out_y, out_c);
        self.pairer.locked.next = self.receiver.out_place.val().locked
            && self.receiver.out_place.val().link == self.link.val();
        connect!(self.pairer => self: packed);
    }
}
