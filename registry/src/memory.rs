//! The clock crossing, the arbiter and the SDRAM controller.

use anyhow::anyhow;
use widecast_rtl_common::chosen::{W0, W1, W2};
use widecast_rtl_common::prelude::U;
use widecast_rtl_memory::{Arbiter, AsyncFifo, SdramBridge};
use widecast_sim::Timing;
use widecast_spec::sdram::Sdram;

use crate::benches::memory::{self, SdramUnderTest, SharedMemory};
use crate::benches::primitives::async_fifo;
use crate::block::Benches::{Clients, Model};
use crate::block::{AT_ONCE, Block};
use crate::parameters::{Adjustable, Parameter, Parameters};
use crate::primitives::{WIDTH, sized};

const CHIP: Sdram = Sdram::ULX3S;
const MEMORY_HZ: f64 = clock_hz(CHIP);

const DEPTH: Parameter = Parameter::depth("depth", 16, [4, 65_536], "words that it holds");
const CLIENTS: Parameter = Parameter::between("clients", 3, [2, 4], "ports that share the memory");
const TURN: Parameter =
    Parameter::between("turn_words", 256, [1, 256], "the most words in one client's turn");

const fn of_chip(
    name: &'static str,
    default: u32,
    ends: [i64; 2],
    meaning: &'static str,
) -> Parameter {
    Parameter::between(name, default as i64, ends, meaning)
}

const COMMAND_NS: [i64; 2] = [1, 100];

/// The keys of `[sdram]` in a board's file.
const SDRAM: [Parameter; 12] = [
    of_chip("clock_mhz", CHIP.clock_mhz, [50, 143], "memory_clock"),
    Parameter::one_of("data_bits", CHIP.data_bits as i64, &[16, 32], "the chip's data bus"),
    of_chip("row_bits", CHIP.row_bits, [11, 13], "address bits of a row"),
    of_chip("column_bits", CHIP.column_bits, [8, 10], "address bits of a column"),
    of_chip("t_rcd_ns", CHIP.t_rcd_ns, COMMAND_NS, "active to read or write"),
    of_chip("t_rp_ns", CHIP.t_rp_ns, COMMAND_NS, "precharge to the next command"),
    of_chip("t_ras_ns", CHIP.t_ras_ns, COMMAND_NS, "active to precharge"),
    of_chip("t_rc_ns", CHIP.t_rc_ns, COMMAND_NS, "active to active"),
    of_chip("t_rfc_ns", CHIP.t_rfc_ns, COMMAND_NS, "refresh to the next command"),
    of_chip("t_wr_ns", CHIP.t_wr_ns, COMMAND_NS, "write data to precharge"),
    of_chip("t_refi_ns", CHIP.t_refi_ns, [1000, 16_000], "between refreshes"),
    of_chip("power_up_us", CHIP.power_up_us, [1, 400], "the wait before the first command"),
];

fn chip(given: &Parameters) -> Sdram {
    let [clock_mhz, data_bits, row_bits, column_bits, times @ .., t_refi_ns, power_up_us] =
        SDRAM.map(|parameter| given.number(&parameter));
    let [t_rcd_ns, t_rp_ns, t_ras_ns, t_rc_ns, t_rfc_ns, t_wr_ns] = times;
    Sdram {
        clock_mhz,
        data_bits,
        row_bits,
        column_bits,
        t_rcd_ns,
        t_rp_ns,
        t_ras_ns,
        t_rc_ns,
        t_rfc_ns,
        t_wr_ns,
        t_refi_ns,
        power_up_us,
    }
}

const fn clock_hz(chip: Sdram) -> f64 {
    chip.clock_mhz as f64 * 1e6
}

pub(crate) const ADJUSTABLE: &[Adjustable] = &[
    Adjustable::freely(&["async-fifo"], &[DEPTH, WIDTH]),
    Adjustable::freely(&["memory-arbiter"], &[CLIENTS, TURN]),
    Adjustable {
        blocks: &["sdram-controller"],
        parameters: &SDRAM,
        settle: |given, timing| {
            timing.clock_hz = clock_hz(chip(given));
            chip(given).fault().map_or(Ok(()), |fault| Err(anyhow!(fault)))
        },
    },
];

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "async-fifo",
        summary: "A queue between two clocks, showing its oldest word",
        clause: "no standard",
        ports: &[
            ("write_clock", "the clock of push, data, full and overflow"),
            ("write_reset", "its reset, which must overlap the other"),
            ("push", "takes data"),
            ("data", "the word to add"),
            ("full", "a push would be lost"),
            ("overflow", "a word was lost since reset"),
            ("pop", "drops the oldest word"),
            ("front", "the oldest word, while available is high"),
            ("available", "there is a word to pop"),
        ],
        timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: MEMORY_HZ },
        hardware: |given| {
            let bits = given.address_bits(&DEPTH);
            sized(&[bits, bits + 1, given.number(&WIDTH)], AsyncFifo::<W0, W1, U<W2>>::default)
        },
        benches: Model(|rng, given| async_fifo(rng, given.number(&DEPTH), given.number(&WIDTH))),
    },
    Block {
        name: "memory-arbiter",
        summary: "Shares one memory port between clients, in turns",
        clause: "no standard",
        ports: &[
            ("request", "from each client, as memory_request"),
            ("reply", "to each client, as memory_reply"),
        ],
        timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: 54e6 },
        hardware: |given| {
            Box::new(Arbiter::new(given.number(&CLIENTS)).with_turn(given.number(&TURN)))
        },
        benches: Clients(
            |given| Box::new(SharedMemory::new(given.number(&CLIENTS), given.number(&TURN))),
            |rng, given| vec![memory::arbiter(rng, given.number(&CLIENTS))],
        ),
    },
    Block {
        name: "sdram-controller",
        summary: "A memory port on SDRAM, by default the ULX3S's, with its clock crossings",
        clause: "JEDEC single-data-rate SDRAM",
        ports: &[
            ("port_clock", "the clock of request and reply: at least half of memory_clock"),
            ("port_reset", "its reset, which must overlap the other"),
            ("request", "32-bit words; taken when valid and reply_ready are high"),
            ("reply", "read data comes in order, with one clock of valid"),
            ("overflow", "read data was lost, because port_clock is too slow"),
            ("memory_clock", "at clock_mhz; the chip takes it inverted"),
            ("memory_reset", "its reset"),
            ("sdram_command", "RAS#, CAS# and WE#, from the highest bit"),
            (
                "sdram",
                "to the chip, through a register in each pad; data goes on the bus while drive is high",
            ),
            (
                "sdram_address",
                "to the chip, through a register in each pad; it takes the low row_bits",
            ),
            (
                "sdram_read_data",
                "the data bus in its low data_bits, through a register in each pad",
            ),
        ],
        timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: MEMORY_HZ },
        hardware: |given| Box::new(SdramBridge::new(chip(given), clock_hz(chip(given)))),
        benches: Clients(
            |given| Box::new(SdramUnderTest::new(chip(given), chip(given), clock_hz(chip(given)))),
            |rng, given| vec![memory::sdram_controller(rng, chip(given))],
        ),
    },
    crate::synchroniser::BLOCK,
];
