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
            _verilog: verilog(width(I), width(O), weights, bits, stages),
            ..Self::default()
        }
    }
}

impl<const I: usize, const O: usize> Logic for WeightedSum<I, O> {
    primitive!(|this| this._verilog.clone());
}

/// A signal that counts `weight` times, and lies within `range`. Without a name, it is the number 1.
#[derive(Clone)]
struct Term {
    name: Option<String>,
    width: u32,
    range: [i64; 2],
    weight: i64,
}

impl Term {
    /// Its value shifted left, as exactly `width` bits, which hold it.
    fn widened(&self, shift: u32, width: u32) -> String {
        let Some(name) = &self.name else { return format!("{width}'d{}", 1_u64 << shift) };
        let sign = format!("{name}[{}]", self.width - 1);
        let sign = if self.width == 1 { name } else { &sign };
        let above = match width - self.width - shift {
            0 => String::new(),
            1 => format!("{sign}, "),
            copies => format!("{{{copies}{{{sign}}}}}, "),
        };
        match shift {
            0 if above.is_empty() => name.clone(),
            0 => format!("{{{above}{name}}}"),
            _ => format!("{{{above}{name}, {shift}'d0}}"),
        }
    }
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
        let end = |upper: bool| {
            let part = |t: &Term| {
                t.weight / weight * t.range[usize::from(upper == (t.weight / weight > 0))]
            };
            terms.iter().map(part).sum::<i64>()
        };
        let (name, range) = (format!("s{}", self.adders.len()), [end(false), end(true)]);
        let width = 65 - range[1].max(!range[0]).max(1).leading_zeros();
        let shift = |t: &Term| (t.weight / weight).trailing_zeros();
        let width = terms.iter().map(|t| t.width + shift(t)).fold(width, u32::max);
        let addend = |t: &Term| {
            let sign = if t.weight / weight < 0 { '-' } else { '+' };
            format!(" {sign} {}", t.widened(shift(t), width))
        };
        let sum: String = terms.iter().map(addend).collect();
        self.adders.push((name.clone(), width, sum[3..].to_owned()));
        Term { name: Some(name), width, range, weight }
    }
}

fn verilog(
    input_bits: usize,
    output_bits: usize,
    weights: &[i16],
    bits: u32,
    mut stages: usize,
) -> String {
    let input = |(k, &weight): (usize, &i16)| Term {
        name: Some(format!("x_{k}")),
        width: input_bits as u32,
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

    let each = |line: fn(&(String, u32, String)) -> String| {
        tree.adders.iter().map(line).collect::<String>()
    };
    let rows =
        weights.chunks(16).map(|row| row.iter().map(|x| format!(" {x}")).collect::<String>());
    format!(
        "// The weights, over 2^{bits}:
//  {}
{}
always @(posedge clock) begin
    if (reset) begin
{}    end else if (enable) begin
{}    end
end

{}",
        rows.collect::<Vec<_>>().join("\n//  "),
        each(|(name, width, _)| format!("reg signed [{}:0] {name};\n", width - 1)),
        each(|(name, width, _)| format!("        {name} <= {width}'d0;\n")),
        each(|(name, _, sum)| format!("        {name} <= {sum};\n")),
        output(&terms[0], bits, output_bits as u32),
    )
}

/// Assigns `sum` from the last adder, without its fraction.
fn output(last: &Term, fraction_bits: u32, output_bits: u32) -> String {
    let scale = last.weight.trailing_zeros();
    let (up, down) = (scale.saturating_sub(fraction_bits), fraction_bits.saturating_sub(scale));
    let width = (last.width + up).max(output_bits + down);
    let total = format!("{}{}", if last.weight < 0 { "-" } else { "" }, last.widened(up, width));
    if width == output_bits {
        return format!("assign sum = {total};");
    }
    format!(
        "/* verilator lint_off UNUSEDSIGNAL */ // Only {output_bits} whole bits of this leave the module.
wire [{}:0] full_sum = {total};
/* verilator lint_on UNUSEDSIGNAL */
assign sum = full_sum[{}:{down}];",
        width - 1,
        down + output_bits - 1
    )
}
