//! The polyphase vertical filter.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::palplus::{Coefficients, Step, TAP_BITS, VERTICAL_TAPS};
use widecast_spec::raster::PICTURE_WIDTH;

const TICKS: usize = VERTICAL_TAPS / 2;
const HALF: i32 = 1 << (TAP_BITS - 1);

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Pixel {
    y: U<10>,
    c: U<10>,
}

/// Eight rows. Block RAMs are 18 bits wide, so two bits of each pixel lie apart.
#[derive(LogicBlock, SmartDefault)]
struct Bank {
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, U<13>>,
    pub write_data: Signal<In, Pixel>,
    pub read_address: Signal<In, U<13>>,
    pub read_data: Signal<Out, Pixel>,
    #[default(Ram::new(8 * PICTURE_WIDTH))]
    most: Ram<13, U<18>>,
    #[default(Ram::new(8 * PICTURE_WIDTH))]
    rest: Ram<13, U<2>>,
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.most: write, write_address, read_address);
        connect!(self => self.rest: write, write_address, read_address);
        self.most.write_data.next =
            (self.write_data.val().c << 10 | self.write_data.val().y).into();
        self.rest.write_data.next = (self.write_data.val().c >> 8).into();
        self.read_data.next.y = self.most.read_data.val().into();
        self.read_data.next.c =
            (self.rest.read_data.val() << 8 | self.most.read_data.val() >> 10).into();
    }
}

/// Eight taps over the last 16 rows, for luma and chroma, in four ticks of two taps each.
///
/// The rows lie in a ring that is split between two RAMs by bit 1 of the slot. The two taps of a
/// tick, `near` and `far`, are two rows apart, so each RAM holds one of them. A `RowWindow` would give
/// all the rows at once, and need a multiplexer to choose two.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct RowFilter {
    /// The inputs are taken at tick 0.
    pub tick: Reg<U<2>, Out>,
    pub phase: Signal<In, U<4>>,
    /// Taps are two rows apart instead of one.
    pub within_field: Signal<In, Bit>,
    pub black: Signal<In, Bit>,
    pub column: Signal<In, U<10>>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub out_y: Signal<Out, S<12>>,
    pub out_c: Signal<Out, S<12>>,
    banks: [Bank; 2],
    newest: Signal<Local, Pixel>,
    newest_slot: Reg<U<4>>,
    read_column: Reg<U<10>>,
    /// The slot and the pair of taps that are being read, and those that have just been.
    near_slot: Reg<U<4>>,
    far_slot: Signal<Local, U<4>>,
    pair: Reg<U<2>>,
    near_in_bank_1: Reg<Bit>,
    near: Signal<Local, Pixel>,
    far: Signal<Local, Pixel>,
    #[default(many(2))]
    lanes: Vec<Lane>,
}

impl RowFilter {
    /// In beats. Ticks go to `pair`, through a lane, and to the other pairs of the sum.
    pub const LATENCY: usize = (latency::REGISTER + Lane::LATENCY + (TICKS - 1)).div_ceil(TICKS);

    pub fn new(tables: &Coefficients) -> Self {
        let lanes = tables.vertical.iter().zip([Y_BLACK, C_ZERO]);
        Self { lanes: lanes.map(|(taps, zero)| Lane::new(taps, zero)).collect(), ..Self::default() }
    }
}

impl Logic for RowFilter {
    #[hdl_gen]
    fn update(&mut self) {
        self.tick.next = (self.tick.val() + 1).into();
        if self.tick.val() == 0 {
            if self.column.val() < PICTURE_WIDTH {
                self.read_column.next = self.column.val();
            } else if self.column.val() == PICTURE_WIDTH + 1 {
                self.newest_slot.next = (self.newest_slot.val() + 1).into();
            }
        }

        self.pair.next = self.tick.val();
        if self.within_field.val() {
            self.near_slot.next = (self.newest_slot.val() - (self.tick.val() << 2)).into();
        } else {
            self.near_slot.next = (self.newest_slot.val()
                - ((self.tick.val() & 2) << 1 | self.tick.val() & 1))
                .into();
        }
        self.far_slot.next = (self.near_slot.val() - 2).into();
        self.near_in_bank_1.next = self.near_slot.val().get_bit(1);

        self.newest.next.y = self.y.val();
        self.newest.next.c = self.c.val();
        if self.black.val() {
            self.newest.next.y = Y_BLACK.into();
            self.newest.next.c = C_ZERO.into();
        }
        for bank in 0..2 {
            self.banks[bank].write.next = self.tick.val() == 0
                && self.column.val() < PICTURE_WIDTH
                && self.newest_slot.val().get_bits::<1>(1) == bank;
            self.banks[bank].write_address.next = (self.column.val() << 3
                | self.newest_slot.val() >> 2 << 1
                | self.newest_slot.val() & 1)
                .into();
            self.banks[bank].write_data.next = self.newest.val();
            if self.near_slot.val().get_bits::<1>(1) == bank {
                self.banks[bank].read_address.next = (self.read_column.val() << 3
                    | self.near_slot.val() >> 2 << 1
                    | self.near_slot.val() & 1)
                    .into();
            } else {
                self.banks[bank].read_address.next = (self.read_column.val() << 3
                    | self.far_slot.val() >> 2 << 1
                    | self.far_slot.val() & 1)
                    .into();
            }
        }

        self.near.next = self.banks[0].read_data.val();
        self.far.next = self.banks[1].read_data.val();
        if self.near_in_bank_1.val() {
            self.near.next = self.banks[1].read_data.val();
            self.far.next = self.banks[0].read_data.val();
        }
        self.lanes[0].x[0].next = self.near.val().y;
        self.lanes[0].x[1].next = self.far.val().y;
        self.lanes[1].x[0].next = self.near.val().c;
        self.lanes[1].x[1].next = self.far.val().c;
        for lane in 0..2 {
            connect!(self => self.lanes[lane]: phase, pair);
        }
        self.out_y.next = self.lanes[0].sum.val();
        self.out_c.next = self.lanes[1].sum.val();
    }
}

/// Two multipliers and an accumulator. The samples of a pair of taps come one tick after its number.
#[derive(LogicBlock, SmartDefault)]
struct Lane {
    pub phase: Signal<In, U<4>>,
    pub pair: Signal<In, U<2>>,
    #[default(many(2))]
    pub x: Vec<Signal<In, U<10>>>,
    /// Rounded, and with zero for black.
    pub sum: Reg<S<12>, Out>,
    zero: Param,
    weights: Vec<Rom<6, S<12>>>,
    #[default(many(2))]
    weight: Vec<Reg<S<12>>>,
    #[default(many(2))]
    sample: Vec<Reg<S<11>>>,
    #[default(many(2))]
    products: Vec<Mul<11, 12, 22>>,
    both: Reg<S<22>>,
    total: Reg<S<22>>,
}

// `both` belongs to the pair of the same number, a beat ago.
const _: () = assert!(Lane::TO_BOTH == TICKS);

impl Lane {
    /// Ticks from the number of a pair, through `weight` and `products`, to `both`.
    const TO_BOTH: usize = latency::ROM + latency::REGISTER + latency::MUL + latency::REGISTER;
    /// On through `total`, to `sum`.
    const LATENCY: usize = Self::TO_BOTH + 2 * latency::REGISTER;

    fn new(phases: &[[i16; VERTICAL_TAPS]], zero: i16) -> Self {
        let weights = |far: usize| {
            Rom::new(phases.iter().enumerate().flat_map(|(phase, taps)| match phase {
                ..Step::FILM_PHASE => [0, 2, 4, 6].map(|near| taps[near + far]),
                _ => [0, 1, 4, 5].map(|near| taps[near + 2 * far]),
            }))
        };
        Self { zero: Param::new(zero), weights: vec![weights(0), weights(1)], ..Self::default() }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        for tap in 0..2 {
            self.weights[tap].address.next = (self.phase.val() << 2 | self.pair.val()).into();
            self.weight[tap].next = self.weights[tap].data.val();
            self.sample[tap].next = (self.x[tap].val() - self.zero.val()).into();
            self.products[tap].a.next = self.sample[tap].val();
            self.products[tap].b.next = self.weight[tap].val();
        }
        self.both.next = (self.products[0].p.val() + self.products[1].p.val()).into();
        if self.pair.val() == 0 {
            self.total.next = (self.both.val() + HALF).into();
            self.sum.next = (self.total.val() >> TAP_BITS).into();
        } else {
            self.total.next = (self.total.val() + self.both.val()).into();
        }
    }
}
