//! A sum of constant multiples, as a pipelined tree of adders that are each just wide enough.

use widecast_spec::digits::signed_digits;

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
            _verilog: verilog(width(I), weights, bits, stages),
            ..Self::default()
        }
    }
}

impl<const I: usize, const O: usize> Logic for WeightedSum<I, O> {
    primitive!(|this| this._verilog.clone());
}

/// A signal that counts `weight` times, and lies within `range`.
#[derive(Clone)]
struct Term {
    name: String,
    range: [i64; 2],
    weight: i64,
}

#[derive(Default)]
struct Tree {
    /// Name, width and sum of each adder.
    adders: Vec<(String, u32, String)>,
}

impl Tree {
    /// Registers the sum of terms whose weights differ only in sign and by powers of two.
    fn add(&mut self, terms: &[Term]) -> Term {
        let unit = terms.iter().map(|t| t.weight.abs()).min().unwrap_or(1);
        let weight = if terms.iter().all(|t| t.weight < 0) { -unit } else { unit };
        let mut terms = terms.to_vec();
        terms.sort_by_key(|t| t.weight / weight < 0);
        let addend = |t: &Term| {
            let (ratio, name) = (t.weight / weight, &t.name);
            let sign = if ratio < 0 { '-' } else { '+' };
            match ratio.trailing_zeros() {
                0 => format!(" {sign} {name}"),
                shift => format!(" {sign} ({name} <<< {shift})"),
            }
        };
        let sum: String = terms.iter().map(addend).collect();
        let end = |upper: bool| {
            let part = |t: &Term| {
                t.weight / weight * t.range[usize::from(upper == (t.weight / weight > 0))]
            };
            terms.iter().map(part).sum::<i64>()
        };
        let (name, range) = (format!("s{}", self.adders.len()), [end(false), end(true)]);
        let width = 65 - range[1].max(!range[0]).max(1).leading_zeros();
        self.adders.push((name.clone(), width, sum[3..].to_owned()));
        Term { name, range, weight }
    }
}

fn verilog(input_bits: usize, weights: &[i16], bits: u32, mut stages: usize) -> String {
    let input = |(k, &weight): (usize, &i16)| Term {
        name: format!("x_{k}"),
        range: [-1 << (input_bits - 1), (1 << (input_bits - 1)) - 1],
        weight: weight.into(),
    };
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
        return "assign sum = 0;".into();
    }
    if bits > 0 {
        terms.push(Term { name: "2'sd1".into(), range: [0, 1], weight: 1 << (bits - 1) });
    }
    for left in (1..=stages as u32).rev() {
        let inputs = (2_usize..).find(|n| n.saturating_pow(left) >= terms.len()).unwrap_or(2);
        terms.sort_by_key(|t| t.weight.abs());
        terms = terms.chunks(inputs).map(|group| tree.add(group)).collect();
    }

    let Term { name, weight, .. } = &terms[0];
    let total = if *weight < 0 { format!("-{name}") } else { name.clone() };
    let total = match weight.trailing_zeros().checked_sub(bits) {
        Some(shift) => format!("{total} <<< {shift}"),
        None => format!("{total} >>> {}", bits - weight.trailing_zeros()),
    };
    let each = |line: fn(&(String, u32, String)) -> String| {
        tree.adders.iter().map(line).collect::<String>()
    };
    format!(
        "// Weights {weights:?} over 2^{bits}.
{}always @(posedge clock) if (reset) begin
{}end else if (enable) begin
{}end
assign sum = {total};",
        each(|(name, width, _)| format!("reg signed [{}:0] {name};\n", width - 1)),
        each(|(name, _, _)| format!("    {name} <= 0;\n")),
        each(|(name, _, sum)| format!("    {name} <= {sum};\n")),
    )
}
