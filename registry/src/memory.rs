//! The clock crossing, the arbiter and the SDRAM controller.

use widecast_rtl_common::prelude::U;
use widecast_rtl_memory::{Arbiter, AsyncFifo, SdramBridge};
use widecast_sim::Timing;
use widecast_spec::sdram::Sdram;

use crate::benches::memory::{self, SdramUnderTest, SharedMemory};
use crate::benches::primitives::async_fifo;
use crate::block::Benches::{Clients, Model};
use crate::block::{AT_ONCE, Block};

const MEMORY_HZ: f64 = 100e6;

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "async-fifo",
        summary: "A queue of 16 words between two clocks, showing its oldest",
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
        hardware: |_| Box::new(AsyncFifo::<4, 5, U<10>>::default()),
        benches: Model(|rng, _| async_fifo(rng)),
    },
    Block {
        name: "memory-arbiter",
        summary: "Shares one memory port between three clients, in turns of up to 256 words",
        clause: "no standard",
        ports: &[
            ("request", "from each client, as memory_request"),
            ("reply", "to each client, as memory_reply"),
        ],
        timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: 54e6 },
        hardware: |_| Box::new(Arbiter::new(3)),
        benches: Clients(
            |_| Box::new(SharedMemory::default()),
            |rng, _| vec![memory::arbiter(rng)],
        ),
    },
    Block {
        name: "sdram-controller",
        summary: "A memory port on the ULX3S's 16-bit SDRAM at 100 MHz, with its clock crossings",
        clause: "JEDEC single-data-rate SDRAM",
        ports: &[
            ("port_clock", "the clock of request and reply: at least half of memory_clock"),
            ("port_reset", "its reset, which must overlap the other"),
            ("request", "32-bit words; taken when valid and reply_ready are high"),
            ("reply", "read data comes in order, with one clock of valid"),
            ("overflow", "read data was lost, because port_clock is too slow"),
            ("memory_clock", "100 MHz; the chip takes it inverted"),
            ("memory_reset", "its reset"),
            ("sdram_command", "RAS#, CAS# and WE#, from the highest bit"),
            (
                "sdram",
                "to the chip, through a register in each pad; data goes on the bus while drive is high",
            ),
            ("sdram_read_data", "the data bus, through a register in each pad"),
        ],
        timing: Timing { latency: AT_ONCE, spacing: 1, clock_hz: MEMORY_HZ },
        hardware: |_| Box::new(SdramBridge::new(Sdram::ULX3S, MEMORY_HZ)),
        benches: Clients(
            |_| Box::new(SdramUnderTest::new(Sdram::ULX3S, Sdram::ULX3S, MEMORY_HZ)),
            |rng, _| vec![memory::sdram_controller(rng)],
        ),
    },
];
