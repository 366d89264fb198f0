//! Models of the Wishbone adapters, against masters and slaves that take their time.

use fastrand::Rng;
use widecast_rtl_adapters::IDENTITY;
use widecast_sim::{Bench, Script};

use super::queue::Queue;

const CLOCKS: usize = 4000;

pub fn settings(rng: &mut Rng) -> Vec<Bench> {
    const WRITABLE: [u32; 4] = [0xFF01_7FFF, 0x0001_3FFF, 0, 0];
    let mut script = Script::new(1);
    let mut words = [0, 0, 0, IDENTITY];
    for _ in 0..CLOCKS / 2 {
        let [write, address, bytes, status] = [2, 4, 16, 256].map(|limit| rng.u32(..limit));
        let (data, index) = (rng.u32(..), address as usize);
        words[2] = status;
        // A whole access, one that the master gives up, or a clock that is not for this slave.
        let clocks: &[[u32; 3]] = match rng.u8(..8) {
            0 => &[[1, 1, 0], [0, 0, 0]],
            1 => &[[1, 0, 0]],
            2 => &[[0, 1, 0]],
            _ => &[[1, 1, 0], [1, 1, 1]],
        };
        for &[cycle, strobe, ack] in clocks {
            let [video, id1, ..] = words;
            let read = (ack == 1 && write == 0).then_some(words[index]);
            script.step().hold("wb_cyc", cycle).hold("wb_stb", strobe).hold("wb_we", write);
            script.hold("wb_adr", address).hold("wb_sel", bytes).hold("wb_dat_w", data);
            script.hold("status", status).shows("wb_ack", ack).may_show("wb_dat_r", read);
            script.shows("wss", video & 0x7FFF).shows("send_wss", video >> 16 & 1);
            script
                .shows("mode", video >> 24)
                .shows("id1", id1 & 0x3FFF)
                .shows("send_id1", id1 >> 16);
            let selected = u32::from_le_bytes([0, 1, 2, 3].map(|n| 255 * (bytes >> n & 1) as u8));
            let changed = ack * write * (selected & WRITABLE[index]);
            words[index] = words[index] & !changed | data & changed;
        }
    }
    vec![script.bench("reads, writes of every width, and abandoned cycles")]
}

#[derive(Clone, Copy)]
struct Request {
    write: bool,
    address: u32,
    data: u32,
}

/// A memory of 16 words, which every address falls into.
#[derive(Default)]
struct Words([u32; 16]);

impl Words {
    fn serve(&mut self, Request { write, address, data }: Request) -> Option<u32> {
        let word = &mut self.0[address as usize % 16];
        *word = if write { data } else { *word };
        (!write).then_some(*word)
    }
}

pub fn memory(rng: &mut Rng, in_flight: usize) -> Vec<Bench> {
    let slow = in_flight * 3 / 2;
    vec![
        slave("a slave that stalls and answers late", rng, in_flight, 1..12, 3),
        slave("a slave that answers in the same clock", rng, in_flight, 0..1, 4),
        slave("a slave too slow for the requests in flight", rng, in_flight, slow..slow + 10, 0),
    ]
}

/// The slave answers in order after `delay` clocks, and stalls some of every eight clocks.
fn slave(
    name: &str,
    rng: &mut Rng,
    in_flight: usize,
    delay: std::ops::Range<usize>,
    stalls: u8,
) -> Bench {
    let mut script = Script::new(1);
    // Replies come from a second memory that the client's requests reach directly.
    let (mut behind_bus, mut direct) = (Words::default(), Words::default());
    let (mut answers, mut replies) = (Queue::new(), Queue::new());
    let (mut on_bus, mut answered, mut bus_error) = (None::<Request>, false, false);
    for now in 0..CLOCKS {
        let request = Request { write: rng.bool(), address: rng.u32(..1 << 21), data: rng.u32(..) };
        let (valid, stall) = (
            now % (8 * in_flight.max(63)) < 5 * in_flight.max(63) && rng.u8(..8) > 0,
            rng.u8(..8) < stalls,
        );
        let waiting = on_bus.filter(|_| stall);
        if let Some(taken) = on_bus.filter(|_| !stall) {
            answers.push(now + rng.usize(delay.clone()), behind_bus.serve(taken));
        }
        let (answer, fails) = (answers.pop(now), now > CLOCKS / 2 && rng.u8(..16) == 0);
        let (ack, error) = (answer.is_some() && !fails, answer.is_some() && fails);
        let (cycle, ready) = (replies.len() > 0, replies.len() < in_flight && waiting.is_none());
        let reply: Option<u32> = if answered { replies.pop(now).flatten() } else { None };
        let Request { write, address, data } = request;
        script.step().hold("memory_request_valid", valid).hold("memory_request_write", write);
        script.hold("memory_request_address", address).hold("memory_request_data", data);
        script.hold("wb_stall", stall).hold("wb_ack", ack).hold("wb_err", error);
        script.hold("wb_dat_r", answer.flatten().unwrap_or_else(|| rng.u32(..)));
        script.shows("memory_reply_ready", ready).shows("memory_reply_valid", reply.is_some());
        script.may_show("memory_reply_data", reply).shows("bus_error", bus_error);
        script.shows("wb_cyc", cycle).shows("wb_stb", on_bus.is_some()).shows("wb_sel", 15);
        if let Some(Request { write, address, data }) = on_bus {
            script.shows("wb_we", write).shows("wb_adr", address);
            script.may_show("wb_dat_w", write.then_some(data));
        }
        let taken = (valid && ready).then_some(request);
        taken.into_iter().for_each(|taken| replies.push(now, direct.serve(taken)));
        (on_bus, answered) = (waiting.or(taken), answer.is_some());
        bus_error |= error;
    }
    script.bench(name).steady("wb_sel", "the memory port moves whole words")
}
