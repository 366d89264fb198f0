//! Turns writes to the picture registers into pixel words.

use widecast_rtl_common::prelude::*;
use widecast_spec::control::{MOST_REPEATS, PICTURE, PIXELS, REPEAT, WORD_BYTES};

use crate::synchroniser::PixelWord;

#[derive(LogicBlock, Default)]
pub(crate) struct Upload {
    pub write: Signal<In, Bit>,
    pub register: Signal<In, U<6>>,
    pub value: Signal<In, U<7>>,
    pub word: Signal<Out, PixelWord>,
    gathered: Reg<U<35>>,
    bytes: Reg<U<3>>,
    owed: Reg<U<4>>,
    first: Reg<Bit>,
}

impl Logic for Upload {
    #[hdl_gen]
    fn update(&mut self) {
        self.word.next.valid = self.owed.val() != 0;
        self.word.next.first = self.first.val();
        self.word.next.pixels = self.gathered.val().into();
        if self.word.val().valid {
            self.owed.next = (self.owed.val() - 1).into();
            self.first.next = false;
        }
        if self.write.val() && self.register.val() == PICTURE {
            self.first.next = true;
            self.bytes.next = 0.into();
        } else if self.write.val() && self.register.val() == PIXELS {
            self.gathered.next = ((self.value.val() << 28) | (self.gathered.val() >> 7)).into();
            self.bytes.next = (self.bytes.val() + 1).into();
            if self.bytes.val() == WORD_BYTES - 1 {
                self.bytes.next = 0.into();
                self.owed.next = 1.into();
            }
        } else if self.write.val()
            && self.register.val() == REPEAT
            && self.value.val() <= MOST_REPEATS
        {
            self.owed.next = self.value.val().into();
        }
    }
}
