//! Expressions whose meaning Verilog's rules for width and sign would change, against plain Rust.
#![allow(clippy::precedence)]

use std::collections::BTreeMap;

use widecast_flow::verilog::{Core, Direction};
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Engine, Stimulus, check};

use super::{SEED, timing};
use crate::support::Sandbox;

const LOW: i32 = i32::MIN;

#[derive(LogicBlock, SmartDefault)]
struct Expressions {
    a: Signal<In, U<8>>,
    b: Signal<In, U<8>>,
    p: Signal<In, S<8>>,
    q: Signal<In, S<8>>,
    n: Signal<In, U<3>>,
    s: Signal<In, U<5>>,
    u: Signal<In, U<32>>,
    v: Signal<In, S<31>>,
    w: Signal<In, S<32>>,
    t: Signal<In, S<1>>,
    f: Signal<In, Bit>,
    #[default(many(63))]
    wide: Vec<Signal<Out, S<32>>>,
    #[default(many(9))]
    narrow: Vec<Signal<Out, U<4>>>,
    #[default(many(21))]
    flag: Vec<Signal<Out, Bit>>,
    product: Signal<Local, S<62>>,
    #[default(Param::new(-3))]
    k: Param,
}

impl Logic for Expressions {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide[0].next = ((self.a.val() >> 4) + (self.b.val() >> 4) * 40).into();
        self.wide[1].next = (self.a.val() + self.b.val()).into();
        self.wide[2].next = (self.a.val() << 4).into();
        self.wide[3].next = (!self.a.val()).into();
        self.wide[4].next = ((self.a.val() + 1) >> 1).into();
        self.wide[5].next = ((self.a.val() - self.b.val()) >> 1).into();
        self.wide[6].next = (-self.a.val() >> 3).into();
        self.wide[7].next = (!self.a.val() >> 2).into();
        self.wide[8].next = (self.a.val() - (self.b.val() - self.n.val())).into();
        self.wide[9].next = (self.p.val() + 1).into();
        self.wide[10].next = (self.p.val() + self.a.val()).into();
        self.wide[11].next = (self.p.val() * self.a.val()).into();
        self.wide[12].next = (self.p.val() * self.q.val()).into();
        self.wide[13].next = ((self.p.val() * self.q.val()) >> self.n.val()).into();
        self.wide[14].next = (self.a.val() * -3).into();
        self.wide[15].next = (-7 * self.p.val() - -5).into();
        self.wide[16].next = (self.a.val() * self.k.val()).into();
        self.wide[17].next = ((self.a.val() + self.k.val()) >> 1).into();
        self.wide[18].next = (self.k.val() >> self.n.val()).into();
        self.wide[19].next = ((self.a.val() * LOW) >> 9).into();
        self.wide[20].next = (self.w.val() * LOW >> 40).into();
        self.wide[21].next = ((self.u.val() * self.v.val()) >> 31).into();
        self.wide[22].next = ((self.w.val() * self.v.val()) >> 30).into();
        self.wide[23].next = ((self.u.val() + self.u.val() + 1) >> 2).into();
        self.wide[24].next = ((self.u.val() - self.w.val()) >> 3).into();
        self.wide[25].next = ((self.u.val() + 5_000_000_000_u64) >> 4).into();
        self.wide[26].next =
            ((self.p.val() * self.q.val() * self.p.val() * self.a.val()) >> 7).into();
        self.wide[27].next = ((1 << self.s.val()) >> 3).into();
        self.wide[28].next = ((-1 << self.s.val()) >> self.n.val()).into();
        self.wide[29].next =
            ((self.p.val() << self.s.val()) >> (self.s.val() + self.n.val())).into();
        self.wide[30].next = (self.w.val() >> self.s.val()).into();
        self.wide[31].next = (self.u.val() >> (31 - self.s.val())).into();
        self.wide[32].next = (self.a.val() << (self.p.val() & 7)).into();
        self.wide[33].next = ((self.a.val() << 24) >> 20).into();
        self.wide[34].next = ((self.p.val() & self.a.val()) >> 1).into();
        self.wide[35].next = ((self.p.val() | self.a.val()) >> 1).into();
        self.wide[36].next = ((self.p.val() ^ self.u.val()) >> 4).into();
        self.wide[37].next = ((self.a.val() & -4) - (self.p.val() | 3)).into();
        self.wide[38].next = ((self.p.val() >> 2) + (self.a.val() >> 2)).into();
        self.wide[39].next =
            (((self.a.val() - self.b.val()) >> 2) * ((self.b.val() - self.p.val()) >> 3)).into();
        self.wide[40].next = (self.a.val() + !self.f.val()).into();
        self.wide[41].next = (self.p.val() - self.f.val()).into();
        self.wide[42].next = (self.k.val() * self.f.val()).into();
        self.wide[43].next = (self.p.val() + (self.a.val() < self.p.val())).into();
        self.wide[44].next = (self.a.val() - (self.f.val() ^ (self.p.val() < 0))).into();
        self.wide[45].next = (self.p.val() + self.a.val().get_bits::<4>(4)).into();
        self.wide[46].next = self.p.val().get_bits::<6>(5).into();
        self.wide[47].next = self.w.val().get_bits::<9>(self.s.val()).into();
        self.wide[48].next = (self.a.val() - self.b.val()).get_bits::<4>(7).into();
        self.wide[49].next = (self.a.val().to_signed_bits() + self.b.val()).into();
        self.wide[50].next = (self.a.val().get_bits::<4>(2).to_signed_bits() >> 1).into();
        self.wide[51].next = (self.p.val() + self.a.val().xor()).into();
        self.wide[52].next = (self.t.val() * self.a.val() + self.t.val()).into();
        self.wide[53].next = (self.t.val() != 0).into();
        self.wide[54].next = (self.k.val() + (self.t.val() != 0)).into();
        self.wide[55].next = (!(self.a.val().get_bits::<1>(0))).into();
        self.product.next = (self.v.val() * self.a.val() - self.u.val()).into();
        self.wide[56].next = (self.product.val() >> 20).into();
        self.wide[57].next = (self.a.val() << self.n.val().to_signed_bits()).into();
        self.wide[58].next = (self.w.val() >> self.n.val().to_signed_bits()).into();
        self.wide[59].next = (self.u.val() >> self.p.val()).into();
        // These need more than the 64 bits that Rust has for an `Int`.
        self.wide[60].next = ((self.u.val() * self.u.val() * self.w.val()) >> 70).into();
        self.wide[61].next = ((self.w.val() << (self.s.val() + 40)) >> 66).into();
        self.wide[62].next = ((self.p.val() << self.a.val()).get_bits::<20>(0) >> 3).into();

        self.narrow[0].next = ((self.a.val() + self.b.val()) >> 5).into();
        self.narrow[1].next = ((self.a.val() - self.b.val()) >> 7).into();
        self.narrow[2].next = (self.p.val() >> 6).into();
        self.narrow[3].next = (self.p.val() >> self.s.val()).into();
        self.narrow[4].next = ((self.a.val() * self.b.val()) >> 12).into();
        self.narrow[5].next = ((self.u.val() * self.v.val()) >> 58).into();
        self.narrow[6].next = ((self.a.val() << self.n.val()) >> 9).into();
        self.narrow[7].next = self.t.val().into();
        match (self.n.val() + self.n.val()).index() {
            2 => self.narrow[8].next = 1.into(),
            10 => self.narrow[8].next = 2.into(),
            _ => self.narrow[8].next = 3.into(),
        }

        self.flag[0].next = self.a.val() + 1 == 0;
        self.flag[1].next = self.a.val() + 1 == 256;
        self.flag[2].next = self.a.val() - self.b.val() < 200;
        self.flag[3].next = self.a.val() - self.b.val() < 0;
        self.flag[4].next = !self.a.val() == 0;
        self.flag[5].next = self.a.val() & 3 == self.b.val();
        self.flag[6].next = self.p.val() < 0;
        self.flag[7].next = self.p.val() < self.a.val();
        self.flag[8].next = self.a.val() > self.k.val();
        self.flag[9].next = self.w.val() < self.u.val();
        self.flag[10].next = self.u.val() + self.u.val() > self.u.val();
        self.flag[11].next = -self.w.val() > 0;
        self.flag[12].next = self.p.val() * self.q.val() >= self.a.val() * self.b.val();
        self.flag[13].next = self.u.val() * self.v.val() > self.w.val() * self.v.val();
        self.flag[14].next = (self.a.val() << self.s.val()) > self.u.val();
        self.flag[15].next = self.u.val() >= 0x8000_0000_u32;
        self.flag[16].next = self.w.val() > LOW;
        self.flag[17].next = self.p.val().get_bits::<4>(4) < self.q.val().get_bits::<4>(4);
        self.flag[18].next = self.p.val().get_bit(self.s.val());
        self.flag[19].next = (self.a.val() < self.b.val()) == (self.p.val() < self.q.val());
        self.flag[20].next = !(self.f.val() || self.a.val() < self.b.val())
            && (self.p.val() < self.q.val() || !self.f.val());
    }
}

/// Each input's name, width and whether it is signed.
const INPUTS: [(&str, u32, bool); 11] = [
    ("a", 8, false),
    ("b", 8, false),
    ("p", 8, true),
    ("q", 8, true),
    ("n", 3, false),
    ("s", 5, false),
    ("u", 32, false),
    ("v", 31, true),
    ("w", 32, true),
    ("t", 1, true),
    ("f", 1, false),
];

/// The same expressions in the same order, by port.
fn outputs([a, b, p, q, n, s, u, v, w, t, f]: [i64; 11]) -> BTreeMap<String, i32> {
    let low = i64::from(LOW);
    let wide = [
        (a >> 4) + (b >> 4) * 40,
        a + b,
        a << 4,
        !a,
        (a + 1) >> 1,
        (a - b) >> 1,
        -a >> 3,
        !a >> 2,
        a - (b - n),
        p + 1,
        p + a,
        p * a,
        p * q,
        (p * q) >> n,
        a * -3,
        -7 * p - -5,
        a * -3,
        (a - 3) >> 1,
        -3 >> n,
        (a * low) >> 9,
        w * low >> 40,
        (u * v) >> 31,
        (w * v) >> 30,
        (u + u + 1) >> 2,
        (u - w) >> 3,
        (u + 5_000_000_000) >> 4,
        (p * q * p * a) >> 7,
        (1 << s) >> 3,
        (-1 << s) >> n,
        (p << s) >> (s + n),
        w >> s,
        u >> (31 - s),
        a << (p & 7),
        (a << 24) >> 20,
        (p & a) >> 1,
        (p | a) >> 1,
        (p ^ u) >> 4,
        (a & -4) - (p | 3),
        (p >> 2) + (a >> 2),
        ((a - b) >> 2) * ((b - p) >> 3),
        a + 1 - f,
        p - f,
        -3 * f,
        p + i64::from(a < p),
        a - (f ^ i64::from(p < 0)),
        p + (a >> 4),
        p >> 5 & 63,
        w >> s & 511,
        (a - b) >> 7 & 15,
        i64::from(a as i8) + b,
        a << 58 >> 61,
        p + i64::from(a.count_ones() % 2),
        t * a + t,
        -t,
        -3 - t,
        !(a & 1),
        (v * a - u) >> 20,
        if n < 4 { a << n } else { 0 },
        w >> if n < 4 { n } else { 63 },
        u >> if p < 0 { 63 } else { p.min(63) },
        ((i128::from(u) * i128::from(u) * i128::from(w)) >> 70) as i64,
        ((i128::from(w) << (s + 40)) >> 66) as i64,
        (p << a.min(20) & 0xf_ffff) >> 3,
    ];
    let narrow = [
        (a + b) >> 5,
        (a - b) >> 7,
        p >> 6,
        p >> s,
        (a * b) >> 12,
        (u * v) >> 58,
        (a << n) >> 9,
        t,
        [3, 1, 3, 3, 3, 2, 3, 3][n as usize],
    ];
    let flag = [
        a + 1 == 0,
        a + 1 == 256,
        a - b < 200,
        a - b < 0,
        !a == 0,
        a & 3 == b,
        p < 0,
        p < a,
        a > -3,
        w < u,
        u + u > u,
        -w > 0,
        p * q >= a * b,
        u * v > w * v,
        (a << s) > u,
        u >= 0x8000_0000,
        w > low,
        (p >> 4 & 15) < (q >> 4 & 15),
        p >> s & 1 == 1,
        (a < b) == (p < q),
        f == 0 && a >= b,
    ];
    let groups =
        [("wide", &wide[..]), ("narrow", &narrow.map(|x| x & 15)), ("flag", &flag.map(i64::from))];
    let ports = groups.into_iter().flat_map(|(name, values)| {
        values.iter().enumerate().map(move |(i, &value)| (format!("{name}_{i}"), value as i32))
    });
    ports.collect()
}

/// Random inputs, half of them at the ends of their range or next to zero.
fn vectors() -> Vec<[i64; 11]> {
    let mut rng = fastrand::Rng::with_seed(SEED);
    let mut pick = |(_, bits, signed): (&str, u32, bool)| {
        let low = if signed { -1 << (bits - 1) } else { 0 };
        let high = low + (1_i64 << bits) - 1;
        let corner = [low, high, -1, 0, 1][rng.usize(..5)].clamp(low, high);
        if rng.bool() { corner } else { rng.i64(low..=high) }
    };
    (0..2000).map(|_| INPUTS.map(&mut pick)).collect()
}

fn core() -> Core {
    Core::export("probe", &Expressions::default()).unwrap()
}

fn in_verilator(engine: Engine) {
    let vectors = vectors();
    let stimulus = INPUTS.iter().enumerate().fold(Stimulus::default(), |stimulus, (i, input)| {
        stimulus.input(input.0, vectors.iter().map(|vector| vector[i]))
    });
    let expected: Vec<_> = vectors.into_iter().map(outputs).collect();
    let bench = expected[0].keys().fold(Bench::new("corners", stimulus), |bench, port| {
        bench.expect(port, expected.iter().map(|values| values[port]))
    });
    let bench = ["flag_0", "flag_4", "flag_8"].iter().fold(bench, |bench, port| {
        bench.steady(port, "only a comparison at the wrong width or sign would change")
    });
    check(&core(), timing(0), &[bench], engine, SEED, None).unwrap();
}

fn in_icarus(vectors: &[[i64; 11]]) -> Vec<BTreeMap<String, i32>> {
    let (core, sandbox) = (core(), Sandbox::new());
    let ports = core.ports.iter().filter(|port| port.direction == Direction::Output);
    let ports: Vec<String> = ports.map(|port| port.name.clone()).collect();
    let registers = INPUTS.map(|(name, bits, _)| format!("reg [{}:0] {name};", bits - 1)).concat();
    let joined = INPUTS.map(|(name, ..)| format!(".{name}({name})")).join(", ");
    let shown: String = ports.iter().map(|port| format!(", dut.{port}, \" \"")).collect();
    let step = |vector: &[i64; 11]| {
        let set = INPUTS.iter().zip(vector).map(|(input, x)| format!("{} = 64'h{x:x};", input.0));
        set.collect::<String>() + " #1 show;\n"
    };
    let steps: String = vectors.iter().map(step).collect();
    let bench = format!(
        "module bench; {registers} widecast_probe dut ({joined});
        task show; $display(\"\"{shown}); endtask
        initial begin #1 {steps} end endmodule"
    );
    sandbox.write("probe.v", core.verilog + &bench);
    sandbox.run("iverilog -g2005 -o probe probe.v");
    let values = |line: &str| {
        ports.iter().cloned().zip(line.split_whitespace().map(|x| x.parse().unwrap())).collect()
    };
    sandbox.run("vvp probe").lines().map(values).collect()
}

#[test]
fn the_verilog_is_exact() {
    in_verilator(Engine::Rtl);
}

#[test]
fn the_netlist_is_exact() {
    in_verilator(Engine::Netlist);
}

#[test]
fn icarus_agrees() {
    let vectors = vectors();
    let (shown, mut wrong) = (in_icarus(&vectors), BTreeMap::new());
    assert_eq!(shown.len(), vectors.len());
    for (vector, shown) in vectors.into_iter().zip(shown) {
        for (port, right) in outputs(vector).into_iter().filter(|(port, x)| shown[port] != *x) {
            wrong.insert(port.clone(), format!("{vector:?} gives {}, not {right}", shown[&port]));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn grouping_survives_in_an_outside_simulator() {
    assert_eq!(in_icarus(&[[32, 48, 0, 0, 0, 0, 0, 0, 0, 0, 0]])[0]["wide_0"], 122);
}
