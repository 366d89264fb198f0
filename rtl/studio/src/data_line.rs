//! Writes WSS or ID-1 into the active line of BT.656.

use widecast_rtl_common::prelude::*;
use widecast_spec::id1::PAYLOAD_BITS;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::raster::Standard;
use widecast_spec::studio::data_line::DataLine;
use widecast_spec::studio::link::CODE_WORDS;
use widecast_spec::wss525::{CRC_BITS, CRC_POLYNOMIAL};
use widecast_spec::wss625::{
    BIT_ELEMENTS, RUN_IN, RUN_IN_ELEMENTS, START_CODE, START_CODE_ELEMENTS, WORD_BITS,
};

use crate::place::{ByLink, Landmarks, Place};

/// In a cell's recipe, five bits name a bit of the message, and the next inverts it.
const ALWAYS_ZERO: usize = 31;
const INVERTED: usize = 32;
/// Entries in each standard's half of a ROM.
const HALF: usize = 256;

/// Draws WSS on line 23 at 625 lines, or ID-1 on lines 20 and 283 at 525, with no colour.
///
/// Both are rows of equal cells, so one counter and two ROMs serve both: one says which bit a cell
/// sends, and one has the edge between cells. BT.1302 passes unchanged.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct DataLineWriter {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// The WSS word or ID-1 payload, with the first bit lowest. It is taken at SAV.
    pub payload: Signal<In, U<14>>,
    /// Clears the two lowest bits of the new luma.
    pub eight_bits: Signal<In, Bit>,
    pub out_word: Reg<U<10>, Out>,
    pub out_place: Reg<Place, Out>,

    #[default(Landmarks::new(|standard, line| DataLine::lines(standard).contains(&line)))]
    marks: Landmarks,
    #[default(table(|line| 2 * line.first_column + CODE_WORDS))]
    first_word: ByLink,
    #[default(table(|line| 2 * line.end_column + CODE_WORDS))]
    end_word: ByLink,
    #[default(table(|line| line.first_step))]
    first_step: ByLink,
    #[default(table(|line| line.sample_steps))]
    sample_steps: ByLink,
    #[default(table(|line| line.cell_steps))]
    cell_steps: ByLink,
    #[default(table(|line| line.amplitude as usize))]
    amplitude: ByLink,
    #[default(Rom::new(recipes()))]
    recipe: Rom<9, U<6>>,
    #[default(Rom::new(edges()))]
    rise: Rom<9, U<10>>,

    /// The ID-1 check register, before each bit of the payload and after the last.
    #[default(many(PAYLOAD_BITS + 1))]
    check: Vec<Signal<Local, U<6>>>,
    message: Reg<U<20>>,
    step: Reg<U<11>>,
    cell: Reg<U<8>>,
    was_high: Reg<Bit>,
    high: Signal<Local, Bit>,
    started: Signal<Local, Bit>,
    luma: Signal<Local, U<10>>,
}

fn table(value: impl Fn(DataLine) -> usize) -> ByLink {
    ByLink::new(|link| value(DataLine::of(link.standard)))
}

fn recipes() -> impl Iterator<Item = usize> {
    let fixed = |code: u32, count: usize| {
        (0..count).rev().map(move |n| ALWAYS_ZERO + INVERTED * (code >> n & 1) as usize)
    };
    let biphase = (0..WORD_BITS * BIT_ELEMENTS)
        .map(|n| n / BIT_ELEMENTS + INVERTED * (2 * n / BIT_ELEMENTS % 2));
    let wss =
        fixed(RUN_IN, RUN_IN_ELEMENTS).chain(fixed(START_CODE, START_CODE_ELEMENTS)).chain(biphase);
    // The check register sends its top bit first.
    let id1 =
        fixed(0b10, 2).chain(0..PAYLOAD_BITS).chain((PAYLOAD_BITS..PAYLOAD_BITS + CRC_BITS).rev());
    let rest = std::iter::repeat(ALWAYS_ZERO);
    wss.chain(rest.clone()).take(HALF).chain(id1.chain(rest).take(HALF))
}

fn edges() -> impl Iterator<Item = i16> {
    let lines = [Standard::Lines625, Standard::Lines525].map(DataLine::of).into_iter();
    lines.flat_map(|line| line.rise.into_iter().chain(std::iter::repeat(line.amplitude)).take(HALF))
}

impl DataLineWriter {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for DataLineWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        self.first_word.link.next = self.place.val().link;
        self.end_word.link.next = self.place.val().link;
        self.first_step.link.next = self.place.val().link;
        self.sample_steps.link.next = self.place.val().link;
        self.cell_steps.link.next = self.place.val().link;
        self.amplitude.link.next = self.place.val().link;

        self.check[0].next = 0x3f.into();
        for i in 1..self.check.len() {
            self.check[i].next = (self.check[i - 1].val() << 1).into();
            if self.check[i - 1].val().get_bit(5) != self.payload.val().get_bit(i - 1) {
                self.check[i].next = ((self.check[i - 1].val() << 1) ^ CRC_POLYNOMIAL).into();
            }
        }

        // The ROMs are read on the chroma word, for the luma word that follows.
        self.recipe.address.next = ((self.place.val().link << 8) | self.cell.val()).into();
        self.rise.address.next =
            ((self.place.val().link << 8) | self.step.val().get_bits::<8>(0)).into();
        if self.step.val() > 0xff {
            self.rise.address.next = ((self.place.val().link << 8) | 0xff).into();
        }
        self.high.next = self.message.val().get_bit(self.recipe.data.val().get_bits::<5>(0))
            != self.recipe.data.val().get_bit(5);
        self.started.next = self.marks.from_sav.val() >= self.first_word.value.val();
        if !self.started.val() || (!self.high.val() && !self.was_high.val()) {
            self.luma.next = Y_BLACK.into();
        } else if !self.was_high.val() {
            self.luma.next = (self.rise.data.val() + Y_BLACK).into();
        } else if !self.high.val() {
            self.luma.next = (self.amplitude.value.val() - self.rise.data.val() + Y_BLACK).into();
        } else {
            self.luma.next = (self.amplitude.value.val() + Y_BLACK).into();
        }

        if self.marks.from_sav.val() == 0 {
            self.message.next =
                (self.payload.val() | (self.check[PAYLOAD_BITS].val() << PAYLOAD_BITS)).into();
            self.step.next = self.first_step.value.val().into();
            self.cell.next = 0.into();
            self.was_high.next = false;
        } else if self.started.val() && self.place.val().index.get_bit(0) {
            self.step.next = (self.step.val() + self.sample_steps.value.val()).into();
            if self.step.val() + self.sample_steps.value.val() >= self.cell_steps.value.val() {
                self.step.next = (self.step.val() + self.sample_steps.value.val()
                    - self.cell_steps.value.val())
                .into();
                self.cell.next = (self.cell.val() + 1).into();
                self.was_high.next = self.high.val();
            }
        }

        connect!(self => self: place as out_place, word as out_word);
        if self.marks.on_line.val()
            && !self.place.val().link.get_bit(1)
            && self.marks.in_active.val()
            && self.marks.from_sav.val() < self.end_word.value.val()
        {
            if !self.place.val().index.get_bit(0) {
                self.out_word.next = C_ZERO.into();
            } else if self.eight_bits.val() {
                self.out_word.next = (self.luma.val() & 0x3fc).into();
            } else {
                self.out_word.next = self.luma.val();
            }
        }
    }
}
