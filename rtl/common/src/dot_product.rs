//! A sum of products, with one multiplier for every four.

use crate::prelude::*;
use crate::steps::{COUNTER, STEPS, by_step};

/// `sum = a[0] b[0] + a[1] b[1] + ...` in `O` bits, two beats later.
///
/// Beats are four clocks apart or more. The inputs must hold from one to the next, as the registers
/// of a strobed block do.
#[derive(LogicBlock, Default)]
pub struct DotProduct<const A: usize, const B: usize, const O: usize> {
    pub a: Vec<Signal<In, S<A>>>,
    pub b: Vec<Signal<In, S<B>>>,
    pub sum: Signal<Out, S<O>>,
}

impl<const A: usize, const B: usize, const O: usize> DotProduct<A, B, O> {
    pub const LATENCY: usize = 2;

    pub fn new(terms: usize) -> Self {
        Self { a: many(terms), b: many(terms), ..Self::default() }
    }

    fn verilog(&self) -> String {
        let lanes = 0..self.a.len().div_ceil(STEPS);
        let picked = |port: &str, bits: usize, lane: usize| {
            let term = |step: usize| match STEPS * lane + step {
                n if n < self.a.len() => format!("{port}_{n}"),
                _ => format!("{bits}'d0"),
            };
            by_step(&std::array::from_fn(term), 0)
        };
        let (mut declared, mut cleared, mut taken) = (String::new(), String::new(), String::new());
        let mut register = |name: String, bits: usize, value: String| {
            declared += &format!("reg signed [{}:0] {name};\n", bits - 1);
            cleared += &format!("        {name} <= {bits}'d0;\n");
            taken += &format!("        {name} <= {value};\n");
        };
        for lane in lanes.clone() {
            register(format!("left{lane}"), A, picked("a", A, lane));
            register(format!("right{lane}"), B, picked("b", B, lane));
            register(format!("product{lane}"), O, format!("left{lane} * right{lane}"));
        }
        let products = Vec::from_iter(lanes.map(|lane| format!("product{lane}")));
        register("products".into(), O, products.join(" + "));
        register("total".into(), O, format!("step == 2'd2 ? {O}'d0 : next_total"));
        register("result".into(), O, "step == 2'd2 ? next_total : result".into());
        format!(
            "{COUNTER}
{declared}reg [{top}:0] held;
wire [{top}:0] next_total = total + products;
always @(posedge clock) begin
    if (reset) begin
{cleared}    end else if (stepping) begin
{taken}    end
    if (reset) held <= {O}'d0;
    else if (enable) held <= result;
end
assign sum = held;",
            top = O - 1
        )
    }
}

impl<const A: usize, const B: usize, const O: usize> Logic for DotProduct<A, B, O> {
    primitive!(|this| this.verilog());
}
