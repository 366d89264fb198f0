//! The memory port, from both ends.
//!
//! The arbiter and the SDRAM controller have no model: what they promise is that a memory behaves
//! as one. So each is simulated with clients that write, read back and compare, at whatever pace
//! they are let.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Arbiter, Reply, Request, SdramBridge, SdramOnBoard};
use widecast_sim::memory::STARVE;
use widecast_sim::{Bench, Script, Stimulus};
use widecast_spec::sdram::Sdram;

/// The top of a `frame`, with a memory that stops for four lines of the picture. A client's
/// `overrun` must be low until then, and high from when the memory comes back.
pub(super) fn starved(frame: Stimulus, line_beats: usize) -> Bench {
    let [before, during, after] = [40, 4, 8].map(|lines| lines * line_beats);
    let starving = repeat_n(false, before).chain(repeat_n(true, during)).chain([false]);
    let overrun = repeat_n(Some(false), before).chain(repeat_n(None, during));
    let stimulus = frame.cut_to(before + during + after).input(STARVE, starving);
    Bench::new("a memory that stops for a while", stimulus)
        .expect_where("overrun", overrun.chain(repeat_n(Some(true), after)))
        .after(0)
}

const TEST_CLOCKS: usize = 200_000;

pub fn arbiter(rng: &mut Rng, clients: usize) -> Bench {
    read_back(rng, clients, 0)
}

pub fn sdram_controller(rng: &mut Rng, chip: Sdram) -> Bench {
    read_back(rng, 1, (chip.power_up_us * chip.clock_mhz) as usize + 1000)
        .expect_rows(["violations", "overflow"], repeat_n(Some([0, 0]), TEST_CLOCKS))
        .steady("violations", "only a controller that breaks the chip's data sheet raises it")
        .steady("overflow", "it takes a slow port_clock, and a bench ticks all clocks together")
}

/// No word may come back wrong, and after `start` clocks every client must keep getting answers.
fn read_back(rng: &mut Rng, clients: usize, start: usize) -> Bench {
    let (mut script, noise) = (Script::new(TEST_CLOCKS), (0..TEST_CLOCKS).map(|_| rng.u32(..)));
    script.step().give("noise", 0, &Vec::from_iter(noise)).shows("wrong", false);
    let (all, from) = ((1 << clients) - 1, start + 4097);
    script.want("served", 0, &[0]).want("served", from, &vec![all; TEST_CLOCKS - from]);
    let bench = script.bench("runs of random length and place");
    bench.steady("wrong", "it is the clients' verdict, which only a faulty block raises")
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

/// Up to four clients and the arbiter. A turn of the wrong length is `wrong` too.
#[derive(LogicBlock, Default)]
pub struct SharedMemory {
    pub noise: Signal<In, U<32>>,
    pub wrong: Signal<Out, Bit>,
    pub served: Signal<Out, U<4>>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    client: Vec<Exerciser>,
    arbiter: Arbiter,
    /// The quarter of the memory that was last used, and the words since a pause or another's turn.
    quarter: Reg<U<2>>,
    words: Reg<U<9>>,
    same_client: Signal<Local, Bit>,
    unfair: Reg<Bit>,
    turn_words: Param,
}

impl SharedMemory {
    pub fn new(clients: usize, turn_words: usize) -> Self {
        let client = |n| Exerciser { quarter: Param::new(n), ..Exerciser::default() };
        Self {
            client: (0..clients).map(client).collect(),
            arbiter: Arbiter::new(clients).with_turn(turn_words),
            turn_words: Param::new(turn_words),
            ..Self::default()
        }
    }
}

impl Logic for SharedMemory {
    #[hdl_gen]
    fn update(&mut self) {
        self.wrong.next = self.unfair.val();
        self.served.next = 0.into();
        for n in 0..self.client.len() {
            self.client[n].noise.next =
                ((self.noise.val() << (7 * n)) | (self.noise.val() >> (32 - 7 * n))).into();
            self.arbiter.request[n].next = self.client[n].request.val();
            self.client[n].reply.next = self.arbiter.reply[n].val();
            self.wrong.next = self.wrong.val() || self.client[n].wrong.val();
            self.served.next = ((self.served.val() << 1) | self.client[n].served.val()).into();
        }
        self.memory_request.next = self.arbiter.memory_request.val();
        self.arbiter.memory_reply.next = self.memory_reply.val();

        self.same_client.next = (self.memory_request.val().address >> 19) == self.quarter.val();
        if !self.memory_request.val().valid {
            self.words.next = 0.into();
        } else if self.memory_reply.val().ready {
            self.quarter.next = (self.memory_request.val().address >> 19).into();
            self.words.next = 1.into();
            if self.same_client.val() {
                self.words.next = (self.words.val() + 1).into();
            }
            if self.words.val() != 0
                && self.same_client.val() == (self.words.val() == self.turn_words.val())
            {
                self.unfair.next = true;
            }
        }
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
    pub overflow: Signal<Out, Bit>,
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
        connect!(self.client => self: wrong, served);
        self.overflow.next = self.bridge.overflow.val();
        self.violations.next = self.chip.violations.val();
    }
}
