//! The settings, which follow each frame through the encoder.

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::UPPER_BAND_LINE;

/// By this line the last frame has been coded, and the next has not begun.
const CHANGE_LINE: usize = UPPER_BAND_LINE - 3;
/// B3 and B4 of a letterbox picture, and the place of B8.
const LETTERBOX: u16 = 0b11;
const HELPER_BITS: usize = 5;
/// B12 and B13.
const STATION: u16 = 0b11 << 9;

/// The hardware form of [`widecast_spec::edtv2::Settings`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Settings {
    pub progressive: Bit,
    pub vt: Bit,
    pub vh: Bit,
    pub hh: Bit,
    pub precombing: Bit,
    pub ghost_reference: Bit,
    /// Exchange the halves of its eight fields, which count from the first colour sequence after reset.
    pub ghost_swapped: Bit,
    pub send_wss: Bit,
    /// Send all of `wss`. Otherwise only its B12 and B13 count, and the rest match these settings.
    pub raw_wss: Bit,
    pub wss: U<15>,
    pub send_id1: Bit,
    pub id1: U<14>,
}

/// Takes the settings on the first beat of each input frame, and hands them on in time for it.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct SettingsLatch {
    pub at: Signal<In, Position>,
    pub settings: Signal<In, Settings>,
    /// For the frame that is being coded, and for the one that is going out.
    pub coding: Reg<Settings, Out>,
    pub sending: Reg<Settings, Out>,
    /// The output is in the second of a pair of colour sequences.
    pub later: Reg<Bit, Out>,
    taken: Reg<Settings>,
    #[default(Reg::new(true))]
    taken_later: Reg<Bit>,
    /// B8 to B11.
    flags: [Signal<Local, U<1>>; 4],
}

impl Logic for SettingsLatch {
    #[hdl_gen]
    fn update(&mut self) {
        self.flags[0].next = self.taken.val().vt.into();
        self.flags[1].next = self.taken.val().vh.into();
        self.flags[2].next = self.taken.val().hh.into();
        self.flags[3].next = (self.taken.val().hh && self.taken.val().precombing).into();
        if self.at.val().line == 1 && self.at.val().sample == 0 {
            self.taken.next = self.settings.val();
            if self.at.val().field == 0 {
                self.taken_later.next = !self.taken_later.val();
            }
            self.later.next = self.taken_later.val() ^ self.taken.val().ghost_swapped;
            self.sending.next = self.taken.val();
            if !self.taken.val().raw_wss {
                self.sending.next.wss = (self.taken.val().wss & STATION
                    | (self.flags[0].val()
                        | self.flags[1].val() << 1
                        | self.flags[2].val() << 2
                        | self.flags[3].val() << 3)
                        << HELPER_BITS
                    | LETTERBOX)
                    .into();
            }
        }
        if self.at.val().line == CHANGE_LINE {
            self.coding.next = self.taken.val();
        }
    }
}
