//! From BT.656 to pixel words, on the source's clock.

use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::bt656::Receiver;
use widecast_spec::raster::Standard;

use super::PixelWord;

/// Gives the words of a frame only while the receiver has been locked, to our standard, since that
/// frame began.
#[derive(LogicBlock, Default)]
pub(crate) struct Packer {
    pub word: Signal<In, U<10>>,
    pub packed: Reg<PixelWord, Out>,
    receiver: Receiver,
    area: Strobed<PictureArea>,
    sampled: Reg<Bit>,
    /// The last sample's chroma and luma at eight bits, and the sample before it.
    pair: Reg<U<32>>,
    luma: Signal<Local, U<8>>,
    chroma: Signal<Local, U<8>>,
    first: Signal<Local, Bit>,
    unbroken: Reg<Bit>,
    link: Param,
}

impl Packer {
    pub fn new(standard: Standard) -> Self {
        Self {
            area: Strobed::new(PictureArea::new(standard)),
            link: Param::new(standard == Standard::Lines525),
            ..Self::default()
        }
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        self.receiver.word.next = self.word.val();
        connect!(self.receiver => self.area: out_sample_valid as valid, out_at);
        // The receiver gives no code above 1019, so rounding cannot overflow.
        self.luma.next = ((self.receiver.out_y.val() + 2) >> 2).into();
        self.chroma.next = ((self.receiver.out_c.val() + 2) >> 2).into();
        self.sampled.next = self.receiver.out_sample_valid.val();
        if self.receiver.out_sample_valid.val() {
            self.pair.next =
                ((self.luma.val() << 24) | (self.chroma.val() << 16) | (self.pair.val() >> 16))
                    .into();
        }

        self.first.next = self.area.row.val() == 0 && self.area.column.val() == 1;
        if !self.receiver.out_place.val().locked
            || self.receiver.out_place.val().link != self.link.val()
        {
            self.unbroken.next = false;
        } else if self.area.row.val() == 0 && self.area.column.val() == 0 {
            self.unbroken.next = true;
        }
        self.packed.next.valid = self.sampled.val()
            && self.unbroken.val()
            && self.area.in_picture.val()
            && self.area.column.val().get_bit(0);
        self.packed.next.first = self.first.val();
        self.packed.next.pixels = self.pair.val();
    }
}
