//! The SDRAM controller.

use widecast_rtl_common::prelude::*;
use widecast_spec::sdram::command::{ACTIVE, MODE, NOP, PRECHARGE, READ, REFRESH, WRITE};
use widecast_spec::sdram::{CAS_LATENCY, MODE_CLOCKS, POWER_UP_REFRESHES, Sdram};

use crate::{Reply, Request};

/// The address bit that makes a precharge close every bank.
const ALL_BANKS: u32 = 1 << 10;
/// Clocks that the pads add to a read: one register out, and one back.
const PAD_CLOCKS: u32 = 2;

/// What goes to the chip. CS# and DQM stay low and CKE high.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct SdramPins {
    /// RAS#, CAS# and WE#, from the highest bit.
    pub command: U<3>,
    pub bank: U<2>,
    pub address: U<13>,
    pub data: U<32>,
    /// Whether `data` is on the bus.
    pub drive: Bit,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    PoweringUp,
    Refreshing,
    Closed,
    Open,
}

/// Puts a memory port on a 16- or 32-bit SDRAM, at one word in two clocks.
///
/// One row is open at a time, and stays open until a request misses it or a refresh is due. A word's
/// address is its row, its bank and its column, from the top. Outside this block, every pin must
/// pass through one more register, in its pad, and the chip's clock must be this one inverted.
#[derive(LogicBlock, SmartDefault)]
pub struct SdramController {
    pub request: Signal<In, Request>,
    pub reply: Signal<Out, Reply>,
    #[default(Reg::new(SdramPins { command: NOP.into(), ..SdramPins::default() }))]
    pub sdram: Reg<SdramPins, Out>,
    pub sdram_read_data: Signal<In, U<32>>,

    state: Reg<State>,
    held: Reg<Request>,
    /// The held request is in the open row.
    hit: Reg<Bit>,
    /// Each of these shifts towards bit 0, which forbids something while it is set: any command,
    /// closing the row, and driving the bus.
    busy: Reg<U<16>>,
    keep_open: Reg<U<16>>,
    bus_taken: Reg<U<8>>,
    timer: Reg<U<16>>,
    #[default(Reg::new(POWER_UP_REFRESHES))]
    refreshes_owed: Reg<U<4>>,
    refresh_due: Reg<Bit>,

    second_write: Reg<Bit>,
    upper_half: Reg<U<16>>,
    reads: Reg<U<8>>,
    captured: Reg<U<32>>,
    lower_half: Reg<U<16>>,

    /// Bits of a word's address that choose its column.
    word_bits: Param,
    burst_length: Param,
    after_precharge: Param,
    after_refresh: Param,
    after_mode: Param,
    after_active: Param,
    open_after_active: Param,
    open_after_write: Param,
    taken_after_read: Param,
    refresh_clocks: Param,
}

impl SdramController {
    pub fn new(chip: Sdram, clock_hz: f64) -> Self {
        let clocks = |ns: u32| (f64::from(ns) * 1e-9 * clock_hz - 1e-6).ceil() as u32;
        // What a shifting register needs to forbid something until `clocks` after this command.
        let for_clocks = |clocks: u32| Param::new((1 << (clocks.max(1) - 1)) - 1);
        let burst = chip.burst_length();
        Self {
            timer: Reg::new(clocks(chip.power_up_us * 1000)),
            word_bits: Param::new(chip.column_bits - burst.ilog2()),
            burst_length: Param::new(burst),
            after_precharge: for_clocks(clocks(chip.t_rp_ns)),
            after_refresh: for_clocks(clocks(chip.t_rfc_ns)),
            after_mode: for_clocks(MODE_CLOCKS),
            after_active: for_clocks(clocks(chip.t_rcd_ns)),
            open_after_active: for_clocks(
                clocks(chip.t_ras_ns)
                    .max(clocks(chip.t_rc_ns).saturating_sub(clocks(chip.t_rp_ns))),
            ),
            open_after_write: for_clocks(burst - 1 + clocks(chip.t_wr_ns)),
            taken_after_read: for_clocks(CAS_LATENCY + burst + 1),
            refresh_clocks: Param::new((f64::from(chip.t_refi_ns) * 1e-9 * clock_hz) as u32 - 1),
            ..Self::default()
        }
    }
}

impl Logic for SdramController {
    #[hdl_gen]
    fn update(&mut self) {
        self.reply.next.ready = !self.held.val().valid;
        if self.request.val().valid && !self.held.val().valid {
            self.held.next = self.request.val();
            self.hit.next = (self.request.val().address >> self.word_bits.val())
                == (self.held.val().address >> self.word_bits.val());
        }

        self.busy.next = (self.busy.val() >> 1).into();
        self.keep_open.next = (self.keep_open.val() >> 1).into();
        self.bus_taken.next = (self.bus_taken.val() >> 1).into();
        self.reads.next = (self.reads.val() << 1).into();
        self.sdram.next.command = NOP.into();
        self.sdram.next.bank = (self.held.val().address >> self.word_bits.val()).into();
        self.second_write.next = false;
        self.sdram.next.drive = self.second_write.val();
        self.sdram.next.data = self.held.val().data;
        self.upper_half.next = self.held.val().data.get_bits::<16>(16);
        if self.second_write.val() {
            self.sdram.next.data = self.upper_half.val().into();
        }

        // The address suits whichever command this state could give.
        match self.state.val() {
            State::PoweringUp => self.sdram.next.address = ALL_BANKS.into(),
            State::Refreshing => {
                self.sdram.next.bank = 0.into();
                self.sdram.next.address =
                    ((self.burst_length.val() - 1) | (CAS_LATENCY << 4)).into();
            }
            State::Closed => {
                self.sdram.next.address =
                    (self.held.val().address >> (self.word_bits.val() + 2)).into()
            }
            State::Open => {
                self.sdram.next.address = ((self.held.val().address
                    & ((1 << self.word_bits.val()) - 1))
                    * self.burst_length.val())
                .into();
                if self.refresh_due.val() || !self.hit.val() {
                    self.sdram.next.address = ALL_BANKS.into();
                }
            }
        }

        if !self.busy.val().get_bit(0) {
            match self.state.val() {
                State::PoweringUp => {
                    if self.refresh_due.val() {
                        self.sdram.next.command = PRECHARGE.into();
                        self.busy.next = self.after_precharge.val().into();
                        self.state.next = State::Refreshing;
                    }
                }
                State::Refreshing => {
                    if self.refreshes_owed.val() == 0 {
                        self.sdram.next.command = MODE.into();
                        self.busy.next = self.after_mode.val().into();
                        self.state.next = State::Closed;
                    } else {
                        self.sdram.next.command = REFRESH.into();
                        self.busy.next = self.after_refresh.val().into();
                        self.refreshes_owed.next = (self.refreshes_owed.val() - 1).into();
                    }
                }
                State::Closed => {
                    if self.refresh_due.val() {
                        self.sdram.next.command = REFRESH.into();
                        self.busy.next = self.after_refresh.val().into();
                        self.refresh_due.next = false;
                    } else if self.held.val().valid {
                        self.sdram.next.command = ACTIVE.into();
                        self.busy.next = self.after_active.val().into();
                        self.keep_open.next = self.open_after_active.val().into();
                        self.hit.next = true;
                        self.state.next = State::Open;
                    }
                }
                State::Open => {
                    if self.refresh_due.val() || !self.hit.val() {
                        if !self.keep_open.val().get_bit(0) {
                            self.sdram.next.command = PRECHARGE.into();
                            self.busy.next = self.after_precharge.val().into();
                            self.state.next = State::Closed;
                        }
                    } else if self.held.val().valid && !self.held.val().write {
                        self.sdram.next.command = READ.into();
                        self.held.next.valid = false;
                        self.busy.next = 1.into();
                        self.bus_taken.next = self.taken_after_read.val().into();
                        self.reads.next = ((self.reads.val() << 1) | 1).into();
                    } else if self.held.val().valid && !self.bus_taken.val().get_bit(0) {
                        self.sdram.next.command = WRITE.into();
                        self.sdram.next.drive = true;
                        self.second_write.next = self.burst_length.val() == 2;
                        self.held.next.valid = false;
                        self.busy.next = 1.into();
                        self.keep_open.next =
                            ((self.keep_open.val() >> 1) | self.open_after_write.val()).into();
                    }
                }
            }
        }

        // The timer runs on whatever happens, so a late refresh does not delay the next.
        self.timer.next = (self.timer.val() - 1).into();
        if self.timer.val() == 0 {
            self.timer.next = self.refresh_clocks.val().into();
            self.refresh_due.next = true;
        }

        self.captured.next = self.sdram_read_data.val();
        self.lower_half.next = self.captured.val().get_bits::<16>(0);
        self.reply.next.valid =
            self.reads.val().get_bit(self.burst_length.val() + CAS_LATENCY + PAD_CLOCKS);
        self.reply.next.data = self.captured.val();
        if self.burst_length.val() == 2 {
            self.reply.next.data = ((self.captured.val() << 16) | self.lower_half.val()).into();
        }
    }
}
