//! An SDRAM chip for simulation, which enforces its data sheet.

use widecast_rtl_common::prelude::*;
use widecast_spec::sdram::command::{ACTIVE, MODE, NOP, PRECHARGE, READ, REFRESH, WRITE};
use widecast_spec::sdram::{CAS_LATENCY, MODE_CLOCKS, POWER_UP_REFRESHES, Sdram};

use crate::SdramPins;

/// What each bit of [`SdramChip::violations`] means.
pub const VIOLATIONS: [&str; 12] = [
    "a command before power-up and initialisation were complete",
    "an unsupported mode, command or address",
    "a command to a bank in the wrong state",
    "tRCD",
    "tRP",
    "tRAS",
    "tRC",
    "tRFC",
    "tWR",
    "tMRD",
    "refresh fell behind",
    "a fight on the data bus, or write data missing",
];

/// Times are counted in picoseconds and stop here, beyond any command time.
const LONG_AGO_PS: u32 = 200_000;
/// A refresh may be this many intervals late. Data sheets allow eight.
const LATE_REFRESHES: u32 = 2;

/// Measures the time since an event.
#[derive(LogicBlock, SmartDefault)]
struct Stopwatch {
    pub restart: Signal<In, Bit>,
    #[default(Reg::new(LONG_AGO_PS))]
    pub ps: Reg<U<18>, Out>,
    period_ps: Param,
}

impl Logic for Stopwatch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.restart.val() {
            self.ps.next = self.period_ps.val().into();
        } else if self.ps.val() < LONG_AGO_PS {
            self.ps.next = (self.ps.val() + self.period_ps.val()).into();
        }
    }
}

/// The first 8 MB of a chip, on the controller's clock. Its reset is the power coming on.
///
/// It checks times in picoseconds, so it shares no rounding with the controller. Each limit is
/// applied across all banks, which is stricter than a chip. Data is wrong outside a read burst.
#[derive(LogicBlock, SmartDefault)]
pub struct SdramChip {
    pub sdram: Signal<In, SdramPins>,
    pub read_data: Reg<U<32>, Out>,
    /// One bit for each of [`VIOLATIONS`], set until reset.
    pub violations: Reg<U<12>, Out>,
    /// The data bus carries data in this clock.
    pub transferring: Signal<Out, Bit>,

    uptime_ps: Reg<U<30>>,
    precharged_all: Reg<Bit>,
    refreshes: Reg<U<4>>,
    configured: Reg<Bit>,
    refresh_debt_ps: Reg<S<30>>,
    open: Reg<U<4>>,
    #[default(many(4))]
    open_row: Vec<Reg<U<13>>>,
    /// Since the last active, precharge, refresh, write data and mode command.
    since: Vec<Stopwatch>,
    #[default(many(VIOLATIONS.len()))]
    broken: Vec<Signal<Local, Bit>>,
    now_broken: Signal<Local, U<12>>,

    given: Signal<Local, U<3>>,
    accessing: Signal<Local, Bit>,
    row: Signal<Local, U<13>>,
    location: Signal<Local, U<25>>,
    next_location: Reg<U<22>>,
    second_read: Reg<Bit>,
    second_write: Reg<Bit>,
    reading: Reg<U<4>>,
    cells: Ram<22, U<32>>,
    fetched: Reg<U<32>>,

    period_ps: Param,
    burst_length: Param,
    column_bits: Param,
    data_mask: Param,
    power_up_ps: Param,
    t_rcd_ps: Param,
    t_rp_ps: Param,
    t_ras_ps: Param,
    t_rc_ps: Param,
    t_rfc_ps: Param,
    t_wr_ps: Param,
    t_refi_ps: Param,
}

const _: () = assert!(CAS_LATENCY == 3, "the read pipeline has three registers");

impl SdramChip {
    pub fn new(chip: Sdram, clock_hz: f64) -> Self {
        // Rounded up, or three clocks at 120 MHz would fall short of 25 ns.
        let (period_ps, ps) =
            (Param::new((1e12 / clock_hz).ceil()), |ns: u32| Param::new(ns * 1000));
        Self {
            since: (0..5).map(|_| Stopwatch { period_ps, ..Stopwatch::default() }).collect(),
            period_ps,
            burst_length: Param::new(chip.burst_length()),
            column_bits: Param::new(chip.column_bits),
            data_mask: Param::new((1_u64 << chip.data_bits) - 1),
            power_up_ps: ps(chip.power_up_us * 1000),
            t_rcd_ps: ps(chip.t_rcd_ns),
            t_rp_ps: ps(chip.t_rp_ns),
            t_ras_ps: ps(chip.t_ras_ns),
            t_rc_ps: ps(chip.t_rc_ns),
            t_rfc_ps: ps(chip.t_rfc_ns),
            t_wr_ps: ps(chip.t_wr_ns),
            t_refi_ps: ps(chip.t_refi_ns),
            ..Self::default()
        }
    }
}

impl Logic for SdramChip {
    #[hdl_gen]
    fn update(&mut self) {
        self.given.next = self.sdram.val().command;
        self.accessing.next = self.given.val() == READ || self.given.val() == WRITE;

        // Banks, initialisation and refresh.
        self.row.next = 0.into();
        for bank in 0..4 {
            if self.sdram.val().bank == bank {
                self.row.next = self.open_row[bank].val();
                if self.given.val() == ACTIVE {
                    self.open_row[bank].next = self.sdram.val().address;
                }
            }
        }
        if self.uptime_ps.val() < self.power_up_ps.val() {
            self.uptime_ps.next = (self.uptime_ps.val() + self.period_ps.val()).into();
        }
        if self.configured.val() {
            self.refresh_debt_ps.next = (self.refresh_debt_ps.val() + self.period_ps.val()).into();
        }
        if self.given.val() == ACTIVE {
            self.open.next = (self.open.val() | (1 << self.sdram.val().bank)).into();
        } else if self.given.val() == PRECHARGE && self.sdram.val().address.get_bit(10) {
            self.open.next = 0.into();
            self.precharged_all.next = true;
        } else if self.given.val() == PRECHARGE {
            self.open.next = (self.open.val() & !(1 << self.sdram.val().bank)).into();
        } else if self.given.val() == MODE {
            self.configured.next = true;
        } else if self.given.val() == REFRESH && !self.configured.val() {
            self.refreshes.next =
                (self.refreshes.val() + (self.refreshes.val() < POWER_UP_REFRESHES)).into();
        } else if self.given.val() == REFRESH && self.refresh_debt_ps.val() > -self.t_refi_ps.val()
        {
            self.refresh_debt_ps.next =
                (self.refresh_debt_ps.val() + self.period_ps.val() - self.t_refi_ps.val()).into();
        }

        // Data.
        self.location.next = ((((self.row.val() << 2) | self.sdram.val().bank)
            << self.column_bits.val())
            | (self.sdram.val().address & ((1 << self.column_bits.val()) - 1)))
            .into();
        self.next_location.next = (self.location.val() ^ 1).into();
        self.second_read.next = self.given.val() == READ && self.burst_length.val() == 2;
        self.second_write.next = self.given.val() == WRITE && self.burst_length.val() == 2;
        self.cells.write.next =
            self.given.val() == WRITE || (self.second_write.val() && self.given.val() != READ);
        self.cells.write_address.next = self.next_location.val();
        if self.accessing.val() {
            self.cells.write_address.next = self.location.val().into();
        }
        self.cells.read_address.next = self.cells.write_address.val();
        self.cells.write_data.next = self.sdram.val().data;
        self.reading.next = ((self.reading.val() << 1)
            | (self.given.val() == READ || self.second_read.val()))
        .into();
        self.fetched.next = self.cells.read_data.val();
        self.read_data.next = (!self.read_data.val() & self.data_mask.val()).into();
        if self.reading.val().get_bit(1) {
            self.read_data.next = (self.fetched.val() & self.data_mask.val()).into();
        }
        self.transferring.next = self.cells.write.val() || self.reading.val().get_bit(2);

        // The rules, in the order of `VIOLATIONS`.
        self.since[0].restart.next = self.given.val() == ACTIVE;
        self.since[1].restart.next = self.given.val() == PRECHARGE;
        self.since[2].restart.next = self.given.val() == REFRESH;
        self.since[3].restart.next = self.cells.write.val();
        self.since[4].restart.next = self.given.val() == MODE;
        self.broken[0].next = (self.given.val() != NOP
            && self.uptime_ps.val() < self.power_up_ps.val())
            || (self.given.val() == REFRESH && !self.precharged_all.val())
            || (self.given.val() == MODE && self.refreshes.val() < POWER_UP_REFRESHES)
            || (self.given.val() == ACTIVE && !self.configured.val());
        self.broken[1].next = self.given.val() == 0b110
            || (self.accessing.val()
                && (self.sdram.val().address.get_bit(10)
                    || (self.location.val() >> 21) >= self.burst_length.val()))
            || (self.given.val() == MODE
                && (self.sdram.val().bank != 0
                    || self.sdram.val().address
                        != ((self.burst_length.val() - 1) | (CAS_LATENCY << 4))));
        self.broken[2].next = (self.accessing.val()
            && !self.open.val().get_bit(self.sdram.val().bank))
            || (self.given.val() == ACTIVE && self.open.val().get_bit(self.sdram.val().bank))
            || ((self.given.val() == REFRESH || self.given.val() == MODE) && self.open.val() != 0)
            || (self.given.val() == PRECHARGE && self.second_read.val());
        self.broken[3].next = self.accessing.val() && self.since[0].ps.val() < self.t_rcd_ps.val();
        self.broken[4].next =
            self.given.val() != NOP && self.since[1].ps.val() < self.t_rp_ps.val();
        self.broken[5].next =
            self.given.val() == PRECHARGE && self.since[0].ps.val() < self.t_ras_ps.val();
        self.broken[6].next = (self.given.val() == ACTIVE || self.given.val() == REFRESH)
            && self.since[0].ps.val() < self.t_rc_ps.val();
        self.broken[7].next =
            self.given.val() != NOP && self.since[2].ps.val() < self.t_rfc_ps.val();
        self.broken[8].next = self.given.val() == PRECHARGE
            && (self.second_write.val() || self.since[3].ps.val() < self.t_wr_ps.val());
        self.broken[9].next =
            self.given.val() != NOP && self.since[4].ps.val() < self.period_ps.val() * MODE_CLOCKS;
        self.broken[10].next = self.refresh_debt_ps.val() > self.t_refi_ps.val() * LATE_REFRESHES;
        // The chip needs a clock to let go of the bus.
        self.broken[11].next = (self.sdram.val().drive && self.reading.val() != 0)
            || (self.cells.write.val() && !self.sdram.val().drive);

        self.now_broken.next = 0.into();
        for rule in 0..self.broken.len() {
            if self.broken[rule].val() {
                self.now_broken.next = (self.now_broken.val() | (1 << rule)).into();
            }
        }
        self.violations.next = (self.violations.val() | self.now_broken.val()).into();
    }
}

/// A chip behind the registers in the FPGA's pads, as an [`crate::SdramController`] sees it.
#[derive(LogicBlock, SmartDefault)]
pub struct SdramOnBoard {
    pub sdram: Signal<In, SdramPins>,
    pub read_data: Reg<U<32>, Out>,
    pub violations: Signal<Out, U<12>>,
    pub transferring: Signal<Out, Bit>,
    #[default(Reg::new(SdramPins { command: NOP.into(), ..SdramPins::default() }))]
    pads: Reg<SdramPins>,
    chip: SdramChip,
}

impl SdramOnBoard {
    pub fn new(chip: Sdram, clock_hz: f64) -> Self {
        Self { chip: SdramChip::new(chip, clock_hz), ..Self::default() }
    }
}

impl Logic for SdramOnBoard {
    #[hdl_gen]
    fn update(&mut self) {
        self.pads.next = self.sdram.val();
        self.chip.sdram.next = self.pads.val();
        connect!(self.chip => self: read_data, violations, transferring);
    }
}
