//! The sum of a FIR filter, with each adder used four times in a beat.
//!
//! ```text
//! delay line -+-> ring, oldest first -+
//!             |                       +-> pair -> products -> adders -> total
//!             +-> ring, newest first -+
//! ```
//!
//! A lane takes four pairs of mirrored taps, one pair on each step. Its samples go round in two
//! rings, which take in one new sample a beat, so no wide multiplexer picks them. Its product comes
//! from a multiplier, or else from one shift for each signed digit of its weights.

use super::adders::{Register, Term, Tree, listed, output, width_of};
use super::plan::{Lane, Plan};
use crate::steps::{COUNTER, STEPS, by_step};

/// Steps from a sample's turn, through its ring, to its pair.
const TO_PAIR: usize = 2;

/// What is written so far.
#[derive(Default)]
struct Circuit {
    rings: Vec<Register>,
    tree: Tree,
    /// What the inverted products lack of being negated ones.
    owed: i64,
}

impl Circuit {
    /// A ring of some length that takes `sample` on one step. It gives the ring's first register.
    fn ring(&mut self, sample: &Term, length: usize, step: usize) -> Term {
        let name = |n: usize| format!("r{}", self.rings.len() + n);
        let taken = |n: usize| match n {
            0 => format!(
                "step == 2'd{step} ? {} : {}",
                sample.widened(0, sample.width),
                name(length - 1)
            ),
            _ => name(n - 1),
        };
        let (first, ring) =
            (name(0), Vec::from_iter((0..length).map(|n| (name(n), sample.width, taken(n)))));
        self.rings.extend(ring);
        Term { name: Some(first), ..sample.clone() }
    }

    /// On each step, a signal times a signed power of two, or nothing.
    fn shifts(&mut self, terms: [Option<Term>; STEPS], first: usize) -> Term {
        let unit = terms.iter().flatten().map(|t| t.weight.abs()).min().unwrap_or(1);
        let shift = |t: &Term| (t.weight / unit).trailing_zeros();
        let width = terms.iter().flatten().map(|t| t.width + shift(t)).max().unwrap_or(1);
        self.owed += unit * terms.iter().flatten().filter(|t| t.weight < 0).count() as i64;
        let values = terms.each_ref().map(|term| match term {
            Some(t) => {
                format!("{}{}", if t.weight < 0 { "~" } else { "" }, t.widened(shift(t), width))
            }
            None => format!("{width}'d0"),
        });
        let range = [-1 << (width - 1), (1 << (width - 1)) - 1];
        Term { weight: unit, ..self.tree.register(by_step(&values, first), range, width) }
    }

    /// On each step, a pair times a weight.
    fn multiply(&mut self, pair: &Term, weights: [i64; STEPS]) -> Term {
        let unit = 1 << weights.iter().fold(0, |all, weight| all | weight).trailing_zeros();
        let most = weights.iter().map(|weight| (weight / unit).abs()).max().unwrap_or(1);
        let width = width_of([-most, most]);
        let literal = |weight: i64| {
            format!("{}{width}'d{}", if weight < 0 { "-" } else { "" }, weight.abs() / unit)
        };
        let factor =
            self.tree.register(by_step(&weights.map(literal), TO_PAIR - 1), [-most, most], width);
        let [a, b] = [pair, &factor].map(|t| t.widened(0, t.width));
        let size = most * pair.range[1].max(-pair.range[0]);
        Term {
            weight: unit,
            ..self.tree.register(format!("{a} * {b}"), [-size, size], pair.width + width)
        }
    }
}

pub(super) fn verilog(
    [input_bits, output_bits]: [usize; 2],
    taps: &[i16],
    bits: u32,
    stages: usize,
    plan: &Plan,
) -> Option<String> {
    let mirrors = |sign: &i16| taps.iter().zip(taps.iter().rev()).all(|(a, b)| *a == sign * b);
    let sign = [1, -1].into_iter().find(mirrors)?;
    let sample = |tap: usize, weight: i64| Term::input(tap, input_bits, weight);
    let (mut circuit, mut terms) = (Circuit::default(), Vec::new());

    for &Lane { newest, weights, ref digits } in &plan.lanes {
        let (span, mirrored) =
            (STEPS * plan.spacing, taps.len() - 1 - newest - (STEPS - 1) * plan.spacing);
        let nearer = circuit.ring(&sample(newest, 1), span - 1, STEPS - 1);
        let further = circuit.ring(&sample(mirrored, sign.into()), span + 1, 0);
        let pair = circuit.tree.add(&[nearer, further]);
        if digits.is_empty() {
            terms.push(circuit.multiply(&pair, weights));
        }
        for digits in digits {
            let shifted =
                digits.map(|weight| (weight != 0).then(|| Term { weight, ..pair.clone() }));
            terms.push(circuit.shifts(shifted, TO_PAIR));
        }
    }
    for four in plan.loose.chunks(STEPS) {
        let term = |step: usize| four.get(step).map(|&(tap, digit)| sample(tap, digit));
        let early = circuit.shifts(std::array::from_fn(term), 0);
        terms.push((0..TO_PAIR).fold(early, |term, _| circuit.tree.add(&[term])));
    }

    // The step on which the last of a sample's four sums is added.
    let mut last = STEPS + TO_PAIR;
    while terms.len() > 1 || last % STEPS == STEPS - 1 {
        terms.sort_by_key(|t| t.weight * t.range[1]);
        terms = terms.chunks(2).map(|two| circuit.tree.add(two)).collect();
        last += 1;
    }
    let (sum, shift) = terms.first().map(|sum| (sum, sum.weight.trailing_zeros()))?;
    let gain: i64 = taps.iter().map(|&tap| 2 * i64::from(tap).abs()).sum();
    let size = (gain << (input_bits - 1)) + (1 << bits);
    let width = width_of([-size, size]).max(sum.width + shift).max(bits + 2);
    let (start, kept) = ((1 << bits >> 1 << 1) + circuit.owed, width - bits - 1);
    let beats = last / STEPS + 1;
    let waits = (stages + 1).checked_sub(beats).filter(|&waits| waits > 0)?;

    let each = |registers: &[Register], line: fn(&Register) -> String| {
        registers.iter().map(line).collect::<String>()
    };
    let (rings, adders) = (&circuit.rings, &circuit.tree.adders);
    let waiting = |n: usize| match n {
        0 => ("y0".into(), kept, format!("filled[{}] ? result : {kept}'d0", beats - 1)),
        _ => (format!("y{n}"), kept, format!("y{}", n - 1)),
    };
    let waiting = Vec::from_iter((0..waits).map(waiting));
    let declared = |(name, width, _): &Register| format!("reg signed [{}:0] {name};\n", width - 1);
    let cleared = |(name, width, _): &Register| format!("        {name} <= {width}'d0;\n");
    let taken = |(name, _, value): &Register| format!("        {name} <= {value};\n");
    let answer =
        Term { name: Some(format!("y{}", waits - 1)), width: kept, range: [0; 2], weight: 1 };
    Some(format!(
        "{}
{COUNTER}
reg [{}:0] filled;
{}{}reg [{top}:0] total;
reg [{}:0] result;
{}wire [{top}:0] next_total = total + {};

always @(posedge clock) begin
    if (reset) begin
{}    end else if (stepping) begin
{}    end
end

// These are not reset. Nothing is taken from them until they have filled.
always @(posedge clock) begin
    if (stepping) begin
{}        total <= next_total;
        if (step == 2'd{}) begin
            total <= {width}'d{start};
            result <= next_total[{top}:{}];
        end
    end
end

always @(posedge clock) begin
    if (reset) begin
        filled <= {beats}'d0;
{}    end else if (enable) begin
        filled <= {{filled[{}:0], 1'b1}};
{}    end
end

{}",
        listed(taps, bits),
        beats - 1,
        each(rings, declared),
        each(adders, declared),
        kept - 1,
        each(&waiting, declared),
        sum.widened(shift, width),
        each(rings, cleared),
        each(rings, taken),
        each(adders, taken),
        last % STEPS,
        bits + 1,
        each(&waiting, cleared),
        beats - 2,
        each(&waiting, taken),
        output(&answer, 0, output_bits as u32),
        top = width - 1,
    ))
}
