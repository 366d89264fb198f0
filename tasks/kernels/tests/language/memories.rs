//! A struct goes through each memory and comes out whole.

use widecast_flow::verilog::Core;
use widecast_kernels::prelude::*;
use widecast_sim::{Bench, Engine, Stimulus, Timing, check};

#[derive(LogicBlock, Default)]
struct Memories {
    x: Signal<In, Nest>,
    write_clock: Signal<In, Bit>,
    y: [Signal<Out, Nest>; 3],
    address: Reg<U<2>>,
    ram: Ram<2, Nest>,
    dual: DualClockRam<2, Nest>,
    fifo: Fifo<2, Nest>,
}

impl Logic for Memories {
    #[hdl_gen]
    fn update(&mut self) {
        self.address.next = (self.address.val() + 1).into();
        self.ram.write.next = true;
        self.ram.read_address.next = (self.address.val() - 1).into();
        connect!(self => self.ram: x as write_data, address as write_address);
        connect!(self.ram => self.dual:
            write, write_address, write_data,
            read_address,
        );
        connect!(self => self.dual: write_clock);
        self.fifo.push.next = true;
        self.fifo.pop.next = true;
        connect!(self => self.fifo: x as data);
        self.y[0].next = self.ram.read_data.val();
        self.y[1].next = self.dual.read_data.val();
        self.y[2].next = self.fifo.front.val();
    }
}

#[test]
fn a_ram_a_dual_clock_ram_and_a_fifo_hold_a_struct() {
    let mut rng = fastrand::Rng::with_seed(1);
    let fields =
        [("inner_a", 0..32), ("inner_b", -64..64), ("inner_f", 0..2), ("mode", 0..4), ("n", 0..8)];
    let fields = fields.map(|(name, range)| (name, [(); 200].map(|()| rng.i32(range.clone()))));
    let stimulus = fields
        .iter()
        .fold(Stimulus::default(), |so_far, (name, x)| so_far.input(&format!("x_{name}"), x));
    let mut bench = Bench::new("noise", stimulus);
    for (name, x) in fields {
        bench = (0..3).fold(bench, |bench, n| bench.expect(&format!("y_{n}_{name}"), x));
    }
    let core = Core::export("memories", &Strobed::new(Memories::default())).unwrap();
    let timing = Timing { latency: latency::FIFO, spacing: 1, clock_hz: 13.5e6 };
    check(&core, timing, &[bench], Engine::Rtl, 1, None).unwrap();
}
