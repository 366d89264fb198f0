//! The clock crossing, the arbiter and the SDRAM controller.
//!
//! These have no sample-for-sample model: what they promise is that a memory behaves as one. So
//! each is simulated with clients that write, read back and compare, at whatever pace they are let.

use fastrand::Rng;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{
    Arbiter, AsyncFifo, IdealMemory, Reply, Request, SdramBridge, SdramOnBoard,
};
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::sdram::Sdram;

use crate::Block;
use crate::stimuli::noise;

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
        timing: Timing { latency: 0, spacing: 1, clock_hz: MEMORY_HZ },
        hardware: |_| Box::new(AsyncFifo::<4, 5, U<10>>::default()),
        simulated: None,
        benches: |rng, _| async_fifo(rng),
    },
    Block {
        name: "memory-arbiter",
        summary: "Shares one memory port between three clients, in turns of up to 256 words",
        clause: "no standard",
        ports: &[
            ("request", "from each client, as memory_request"),
            ("reply", "to each client, as memory_reply"),
        ],
        timing: Timing { latency: 0, spacing: 1, clock_hz: 54e6 },
        hardware: |_| Box::new(Arbiter::new(3)),
        simulated: Some(|_| Box::new(SharedMemory::default())),
        benches: |rng, _| memory_test(rng, 3, 0),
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
        timing: Timing { latency: 0, spacing: 1, clock_hz: MEMORY_HZ },
        hardware: |_| Box::new(SdramBridge::new(Sdram::ULX3S, MEMORY_HZ)),
        simulated: Some(|_| Box::new(SdramUnderTest::new(Sdram::ULX3S, Sdram::ULX3S, MEMORY_HZ))),
        benches: |rng, _| {
            memory_test(rng, 1, 21_000)
                .into_iter()
                .map(|bench| bench.expect("violations", vec![0; TEST_CLOCKS]))
                .collect()
        },
    },
];

/// With one clock on both sides, a word shows four clocks after its push, and its place is free
/// four clocks after its pop.
fn async_fifo(rng: &mut Rng) -> Vec<Bench> {
    const CROSSING: usize = 4;
    let beats = 6000;
    let [push, pop] = [0, 1].map(|turn| {
        (0..beats)
            .map(|n| rng.u8(..10) < if n / 200 % 2 == turn { 3 } else { 8 })
            .collect::<Vec<_>>()
    });
    let data = noise(rng, beats, 0..=1023);
    let (mut pushed, mut popped, mut lost) = (Vec::<usize>::new(), Vec::<usize>::new(), false);
    let step = |n: usize| {
        let front = pushed.get(popped.len()).filter(|&&at| at + CROSSING <= n).map(|&at| data[at]);
        let seen =
            (front, pushed.len() - popped.partition_point(|&at| at + CROSSING <= n) == 16, lost);
        lost |= push[n] && seen.1;
        pushed.extend((push[n] && !seen.1).then_some(n));
        popped.extend((pop[n] && front.is_some()).then_some(n));
        seen
    };
    let seen: Vec<_> = (0..beats).map(step).collect();
    let bench = Bench::new(
        "filling and draining",
        Stimulus::default().input("push", &push).input("pop", &pop).input("data", &data),
    )
    .expect_where("front", seen.iter().map(|s| s.0))
    .expect("available", seen.iter().map(|s| s.0.is_some()))
    .expect("full", seen.iter().map(|s| s.1))
    .expect("overflow", seen.iter().map(|s| s.2));
    vec![bench]
}

const TEST_CLOCKS: usize = 200_000;

/// No word may come back wrong, and after `start` clocks every client must keep getting answers.
fn memory_test(rng: &mut Rng, clients: usize, start: usize) -> Vec<Bench> {
    let stimulus = Stimulus::default().input("noise", (0..TEST_CLOCKS).map(|_| rng.u32(..)));
    let bench = Bench::new("runs of random length and place", stimulus)
        .expect("wrong", vec![0; TEST_CLOCKS])
        .expect_where(
            "served",
            (0..TEST_CLOCKS).map(|n| (n > start + 4096).then_some((1 << clients) - 1)),
        );
    vec![bench]
}

/// Writes a run of words at a random place, reads it back and compares, over and over.
#[derive(LogicBlock, Default)]
struct Exerciser {
    pub noise: Signal<In, U<32>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    pub wrong: Reg<Bit, Out>,
    /// A word has come back within the last 4096 clocks.
    pub served: Signal<Out, Bit>,
    /// 0 chooses a run, 1 writes it, 2 reads it and 3 waits for the answers.
    phase: Reg<U<2>>,
    first: Reg<U<21>>,
    length: Reg<U<9>>,
    key: Reg<U<32>>,
    asked: Reg<U<9>>,
    answered: Reg<U<9>>,
    patience: Reg<U<12>>,
    /// Its own quarter of the memory, or -1 for all.
    quarter: Param,
}

impl Logic for Exerciser {
    #[hdl_gen]
    fn update(&mut self) {
        self.request.next.valid = (self.phase.val() == 1 || self.phase.val() == 2)
            && self.noise.val().get_bits::<6>(0) != 0;
        self.request.next.write = self.phase.val() == 1;
        self.request.next.address = (self.first.val() + self.asked.val()).into();
        if self.quarter.val() >= 0 {
            self.request.next.address = (((self.first.val() + self.asked.val()) & 0x7_ffff)
                | (self.quarter.val() << 19))
                .into();
        }
        self.request.next.data = (self.key.val() + self.asked.val() * 0x0101_0101).into();

        if self.phase.val() == 0 {
            self.first.next = self.noise.val().get_bits::<21>(11);
            self.length.next =
                ((self.noise.val().get_bits::<8>(0) >> self.noise.val().get_bits::<3>(8)) * 2 + 1)
                    .into();
            self.key.next = self.noise.val();
            self.answered.next = 0.into();
            self.phase.next = 1.into();
        } else if self.request.val().valid && self.reply.val().ready {
            self.asked.next = (self.asked.val() + 1).into();
            if self.asked.val() == self.length.val() - 1 {
                self.asked.next = 0.into();
                self.phase.next = (self.phase.val() + 1).into();
            }
        } else if self.phase.val() == 3 && self.answered.val() == self.length.val() {
            self.phase.next = 0.into();
        }

        self.served.next = self.patience.val() != 0;
        self.patience.next = (self.patience.val() - self.served.val()).into();
        if self.reply.val().valid {
            self.patience.next = 4095.into();
            self.answered.next = (self.answered.val() + 1).into();
            if self.reply.val().data
                != ((self.key.val() + self.answered.val() * 0x0101_0101) & 0xffff_ffffu32)
            {
                self.wrong.next = true;
            }
        }
    }
}

#[derive(LogicBlock, SmartDefault)]
struct SharedMemory {
    pub noise: Signal<In, U<32>>,
    pub wrong: Signal<Out, Bit>,
    pub served: Signal<Out, U<3>>,
    #[default((0..3).map(|n| Exerciser { quarter: Param::new(n), ..Exerciser::default() }).collect())]
    client: Vec<Exerciser>,
    #[default(Arbiter::new(3))]
    arbiter: Arbiter,
    memory: IdealMemory,
}

impl Logic for SharedMemory {
    #[hdl_gen]
    fn update(&mut self) {
        self.wrong.next = false;
        self.served.next = 0.into();
        for n in 0..3 {
            self.client[n].noise.next =
                ((self.noise.val() << (7 * n)) | (self.noise.val() >> (32 - 7 * n))).into();
            self.arbiter.request[n].next = self.client[n].request.val();
            self.client[n].reply.next = self.arbiter.reply[n].val();
            self.wrong.next = self.wrong.val() || self.client[n].wrong.val();
            self.served.next = ((self.served.val() << 1) | self.client[n].served.val()).into();
        }
        self.memory.request.next = self.arbiter.memory_request.val();
        self.arbiter.memory_reply.next = self.memory.reply.val();
    }
}

/// A client, the controller and a chip.
#[derive(LogicBlock, Default)]
pub struct SdramUnderTest {
    pub port_clock: Signal<In, Bit>,
    pub port_reset: Signal<In, Bit>,
    pub memory_clock: Signal<In, Bit>,
    pub memory_reset: Signal<In, Bit>,
    pub noise: Signal<In, U<32>>,
    pub wrong: Signal<Out, Bit>,
    pub served: Signal<Out, Bit>,
    pub violations: Signal<Out, U<12>>,
    client: Clocked<Exerciser>,
    bridge: SdramBridge,
    chip: Clocked<SdramOnBoard>,
}

impl SdramUnderTest {
    /// The controller is built for `assumed`, and the chip is `fitted`.
    pub fn new(assumed: Sdram, fitted: Sdram, clock_hz: f64) -> Self {
        Self {
            client: Clocked::new(Exerciser { quarter: Param::new(-1), ..Exerciser::default() }),
            bridge: SdramBridge::new(assumed, clock_hz),
            chip: Clocked::new(SdramOnBoard::new(fitted, clock_hz)),
            ..Self::default()
        }
    }
}

impl Logic for SdramUnderTest {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.client: port_clock as clock, port_reset as reset, noise);
        self.client.reply.next = self.bridge.reply.val();
        connect!(self => self.bridge: port_clock, port_reset, memory_clock, memory_reset);
        self.bridge.request.next = self.client.request.val();
        self.bridge.sdram_read_data.next = self.chip.read_data.val();
        connect!(self => self.chip: memory_clock as clock, memory_reset as reset);
        self.chip.sdram.next = self.bridge.sdram.val();
        self.wrong.next = self.client.wrong.val() || self.bridge.overflow.val();
        self.served.next = self.client.served.val();
        self.violations.next = self.chip.violations.val();
    }
}
