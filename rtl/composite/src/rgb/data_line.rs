//! Wide-screen signalling at any clock (BT.1119 Annexes 1 and 2).

use widecast_rtl_common::prelude::*;
use widecast_spec::rgb::data_line::{DataLine, NOW_ROW, PLACE_BITS, STEP_BITS, TONE_ROW, WAS_ROW};
use widecast_spec::system::Signalling;
use widecast_spec::wss525::{self, CONFIRMATION, CrcCircuit, FIELD_BIT, NRZ, SUBCARRIER};
use widecast_spec::wss625;

/// The bit of a message that is always set.
const ONE: u32 = 1 << 15;
const RASTER_BITS: u32 = 0b11 << FIELD_BIT;
const IDLE_CELL: u32 = 255;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Cell {
    symbol: U<2>,
    value: Bit,
}

/// Draws a row of cells. Each sends the parity of some bits of the message, which serves for a
/// constant, a bit, its inverse and a bit of the CRC alike.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct DataLineDrawer {
    pub start: Signal<In, Bit>,
    pub word: Signal<In, U<15>>,
    /// B6 and B7, at 525 lines.
    pub field: Signal<In, U<2>>,
    /// Both in codes with four fractional bits.
    pub luma: Signal<Out, S<14>>,
    pub u: Reg<S<14>, Out>,

    message: Reg<U<16>>,
    /// The cell's number, with a fraction.
    #[default(Reg::new(IDLE_CELL << PLACE_BITS))]
    place: Reg<U<26>>,
    /// A cell's symbol, above the bits that it sends.
    recipes: Rom<8, U<18>>,
    chosen: Signal<Local, U<16>>,
    odd_cell: [Reg<Bit>; 2],
    step: [Reg<U<7>>; 2],
    now: Reg<Cell>,
    was: Reg<Cell>,
    has_tone: Signal<Local, U<1>>,
    was_high: Signal<Local, U<1>>,
    is_high: Signal<Local, U<1>>,
    row: Signal<Local, U<3>>,
    nearest: Signal<Local, Cell>,
    shapes: Rom<10, S<14>>,

    first_place: Param,
    pace: Param,
    edge_step: Param,
    peak: Param,
    has_raster_bits: Param,
}

fn recipes(signalling: Signalling) -> Vec<u32> {
    let cell = |symbol: usize, bits: u32| (symbol as u32) << 16 | bits;
    if signalling == Signalling::Wss625 {
        let fixed = |code: u32, count: usize| (0..count).rev().map(move |n| ONE * (code >> n & 1));
        let biphase = |bit: usize| [0, 0, 0, ONE, ONE, ONE].map(|inverse| inverse | 1 << bit);
        return fixed(wss625::RUN_IN, wss625::RUN_IN_ELEMENTS)
            .chain(fixed(wss625::START_CODE, wss625::START_CODE_ELEMENTS))
            .chain((0..wss625::WORD_BITS).flat_map(biphase))
            .collect();
    }
    let check = |k: usize| {
        let of = |word: u16| u32::from(CrcCircuit::Id1.checks(word) >> k & 1);
        (0..wss525::WORD_BITS).map(|n| (of(1 << n) ^ of(0)) << n).sum::<u32>() + ONE * of(0)
    };
    let bit = |n: usize| match n {
        1 => cell(NRZ, ONE),
        3..=5 => cell(NRZ, 1 << (n - 3)),
        6..=17 => cell(SUBCARRIER, 1 << (n - 3)),
        18..=23 => cell(SUBCARRIER, check(n - 18)),
        25.. => cell(CONFIRMATION, ONE),
        _ => cell(NRZ, 0),
    };
    (1..=wss525::CELLS).map(bit).collect()
}

impl DataLineDrawer {
    /// Through `place`, the recipe, `now` and the shape.
    pub const LATENCY: usize = 2 * (latency::REGISTER + latency::ROM);

    pub fn new(line: DataLine, signalling: Signalling) -> Self {
        Self {
            recipes: Rom::new(recipes(signalling)).in_block_ram(),
            shapes: Rom::new(line.shapes),
            first_place: Param::new(line.first_place),
            pace: Param::new(line.pace),
            edge_step: Param::new(line.edge_step),
            peak: Param::new(line.subcarrier),
            has_raster_bits: Param::new(signalling == Signalling::Wss525),
            ..Self::default()
        }
    }
}

impl Logic for DataLineDrawer {
    #[hdl_gen]
    fn update(&mut self) {
        if self.start.val() {
            self.place.next = self.first_place.val().into();
            self.message.next = (self.word.val() | ONE).into();
            if self.has_raster_bits.val() != 0 {
                self.message.next =
                    ((self.word.val() & !RASTER_BITS) | (self.field.val() << FIELD_BIT) | ONE)
                        .into();
            }
        } else if (self.place.val() >> PLACE_BITS) != IDLE_CELL {
            self.place.next = (self.place.val() + self.pace.val()).into();
        }

        self.recipes.address.next = self.place.val().get_bits::<8>(PLACE_BITS);
        self.odd_cell[0].next = self.place.val().get_bit(PLACE_BITS);
        self.step[0].next = self.place.val().get_bits::<7>(PLACE_BITS - STEP_BITS);

        self.chosen.next = (self.recipes.data.val() & self.message.val()).into();
        self.now.next.symbol = self.recipes.data.val().get_bits::<2>(16);
        self.now.next.value = self.chosen.val().xor();
        self.odd_cell[1].next = self.odd_cell[0].val();
        self.step[1].next = self.step[0].val();
        if self.odd_cell[0].val() != self.odd_cell[1].val() {
            self.was.next = self.now.val();
        }

        self.has_tone.next =
            (self.was.val().symbol == CONFIRMATION || self.now.val().symbol == CONFIRMATION).into();
        self.was_high.next = (self.was.val().value && self.was.val().symbol != SUBCARRIER).into();
        self.is_high.next = (self.now.val().value && self.now.val().symbol != SUBCARRIER).into();
        self.row.next = (self.has_tone.val() * TONE_ROW
            + self.was_high.val() * WAS_ROW
            + self.is_high.val() * NOW_ROW)
            .into();
        self.shapes.address.next = ((self.row.val() << STEP_BITS) | self.step[1].val()).into();
        connect!(self.shapes => self: data as luma);

        self.nearest.next = self.was.val();
        if self.step[1].val() >= self.edge_step.val() {
            self.nearest.next = self.now.val();
        }
        // A zero has the burst's phase.
        if self.nearest.val().symbol != SUBCARRIER {
            self.u.next = 0.into();
        } else if self.nearest.val().value {
            self.u.next = self.peak.val().into();
        } else {
            self.u.next = (-self.peak.val()).into();
        }
    }
}
