//! Adders that are each just wide enough, as Verilog.

/// A signal that counts `weight` times, and lies within `range`. Without a name, it is the number 1.
#[derive(Clone)]
pub(super) struct Term {
    pub name: Option<String>,
    pub width: u32,
    pub range: [i64; 2],
    pub weight: i64,
}

impl Term {
    pub fn input(number: usize, bits: usize, weight: i64) -> Self {
        let range = [-1 << (bits - 1), (1 << (bits - 1)) - 1];
        Self { name: Some(format!("x_{number}")), width: bits as u32, range, weight }
    }

    /// Its value shifted left, as exactly `width` bits, which hold it.
    pub fn widened(&self, shift: u32, width: u32) -> String {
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

/// Its name, its width, and what it takes.
pub(super) type Register = (String, u32, String);

#[derive(Default)]
pub(super) struct Tree {
    pub adders: Vec<Register>,
}

impl Tree {
    /// Registers the sum of terms whose weights differ only in sign and by powers of two.
    pub fn add(&mut self, terms: &[Term]) -> Term {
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
        let range = [end(false), end(true)];
        let width = width_of(range);
        let shift = |t: &Term| (t.weight / weight).trailing_zeros();
        let width = terms.iter().map(|t| t.width + shift(t)).fold(width, u32::max);
        let addend = |t: &Term| {
            let sign = if t.weight / weight < 0 { '-' } else { '+' };
            format!(" {sign} {}", t.widened(shift(t), width))
        };
        let sum: String = terms.iter().map(addend).collect();
        Term { weight, ..self.register(sum[3..].to_owned(), range, width) }
    }

    pub fn register(&mut self, value: String, range: [i64; 2], width: u32) -> Term {
        let name = format!("s{}", self.adders.len());
        self.adders.push((name.clone(), width, value));
        Term { name: Some(name), width, range, weight: 1 }
    }
}

/// The bits of a signed number that has a range.
pub(super) fn width_of([least, most]: [i64; 2]) -> u32 {
    65 - most.max(!least).max(1).leading_zeros()
}

/// A comment that lists weights.
pub(super) fn listed(weights: &[i16], bits: u32) -> String {
    let rows =
        weights.chunks(16).map(|row| row.iter().map(|x| format!(" {x}")).collect::<String>());
    format!("// The weights, over 2^{bits}:\n//  {}", rows.collect::<Vec<_>>().join("\n//  "))
}

/// Assigns `sum` from the last adder, without its fraction.
pub(super) fn output(last: &Term, fraction_bits: u32, output_bits: u32) -> String {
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
