//! A sum of constant multiples, as a pipelined tree of adders that are each just wide enough.

mod adders;
mod folded;
mod plan;

use widecast_spec::digits::signed_digits;

use self::adders::{Register, Term, Tree, listed, output};
use self::plan::Plan;
use crate::chosen::width;
use crate::prelude::*;

/// `sum = weights[0] x[0] + weights[1] x[1] + ...`, rounded once, a chosen number of beats later.
///
/// Inputs with weights of equal size are added first, in pairs. Each weight then becomes its signed
/// binary digits, so no multiplier is used. With enough stages, every adder has two inputs.
#[derive(LogicBlock, Default)]
pub struct WeightedSum<const I: usize, const O: usize> {
    pub x: Vec<Signal<In, S<I>>>,
    pub sum: Signal<Out, S<O>>,
    _verilog: String,
}

impl<const I: usize, const O: usize> WeightedSum<I, O> {
    /// Drops `bits` fractional bits, to the nearest with halves going up, and keeps the low `O`.
    pub fn new(weights: &[i16], bits: u32, stages: usize) -> Self {
        assert!(stages > 0, "a sum takes at least one beat");
        Self {
            x: many(weights.len()),
            _verilog: verilog(width(I), width(O), weights, bits, stages),
            ..Self::default()
        }
    }

    /// The sum of a filter whose beats are four clocks apart or more. `None` unless its taps mirror
    /// each other.
    ///
    /// The inputs must be the registers of a delay line. With `spacings` of 2 alone, they may be
    /// those of two lines in turn.
    #[doc(hidden)]
    pub fn folded(
        (taps, bits): (&[i16], u32),
        stages: usize,
        spacings: &[usize],
        multipliers: usize,
    ) -> Option<Self> {
        let plans = spacings.iter().map(|&spacing| Plan::new(taps, spacing, multipliers));
        let plan = plans.min_by_key(Plan::cost)?;
        let _verilog = folded::verilog([width(I), width(O)], taps, bits, stages, &plan)?;
        Some(Self { x: many(taps.len()), _verilog, ..Self::default() })
    }
}

impl<const I: usize, const O: usize> Logic for WeightedSum<I, O> {
    primitive!(|this| this._verilog.clone());
}

fn verilog(
    input_bits: usize,
    output_bits: usize,
    weights: &[i16],
    bits: u32,
    mut stages: usize,
) -> String {
    let input = |(k, &weight): (usize, &i16)| Term::input(k, input_bits, weight.into());
    let mut terms: Vec<Term> =
        weights.iter().enumerate().map(input).filter(|t| t.weight != 0).collect();
    let mut tree = Tree::default();

    terms.sort_by_key(|t| t.weight.abs());
    let pairs: Vec<&[Term]> =
        terms.chunk_by(|a, b| a.weight.abs() == b.weight.abs()).flat_map(|c| c.chunks(2)).collect();
    if stages > 1 && pairs.len() < terms.len() {
        terms = pairs.into_iter().map(|pair| tree.add(pair)).collect();
        stages -= 1;
    }

    let digits = |t: &Term| {
        signed_digits(t.weight)
            .into_iter()
            .map(|weight| Term { weight, ..t.clone() })
            .collect::<Vec<_>>()
    };
    let mut terms: Vec<Term> = terms.iter().flat_map(digits).collect();
    if terms.is_empty() {
        return format!("assign sum = {output_bits}'d0;");
    }
    if bits > 0 {
        terms.push(Term { name: None, width: 2, range: [0, 1], weight: 1 << (bits - 1) });
    }
    for left in (1..=stages as u32).rev() {
        let inputs = (2_usize..).find(|n| n.saturating_pow(left) >= terms.len()).unwrap_or(2);
        terms.sort_by_key(|t| t.weight.abs());
        terms = terms.chunks(inputs).map(|group| tree.add(group)).collect();
    }

    let each = |line: fn(&Register) -> String| tree.adders.iter().map(line).collect::<String>();
    format!(
        "{}
{}
always @(posedge clock) begin
    if (reset) begin
{}    end else if (enable) begin
{}    end
end

{}",
        listed(weights, bits),
        each(|(name, width, _)| format!("reg signed [{}:0] {name};\n", width - 1)),
        each(|(name, width, _)| format!("        {name} <= {width}'d0;\n")),
        each(|(name, _, sum)| format!("        {name} <= {sum};\n")),
        output(&terms[0], bits, output_bits as u32),
    )
}
