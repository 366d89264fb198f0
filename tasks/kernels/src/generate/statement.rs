//! Assignments, `if`, `match` and `for`.

use super::block::{LENGTH, Writer};
use super::types::{Place, Type, with_fields};

impl Writer {
    /// Gives each wire a value, and then changes some of the wires and registers.
    pub fn paragraph(&mut self, wires: &[Place], registers: &[Place]) -> String {
        let next = |(name, of): &Place| (format!("self.{name}.next"), *of);
        let mut text = String::new();
        for (target, of) in wires.iter().map(next) {
            text += &match self.rng.u8(..16) {
                0 if self.wild => String::new(),
                _ if target.contains('#') => {
                    let range = self.pick(&[format!("0..{LENGTH}"), format!("0..={}", LENGTH - 1)]);
                    self.repeat(&range, |w, i| w.assign(&target.replace('#', i), of))
                }
                1 => {
                    let [test, then, otherwise] =
                        [self.bit(2), self.assign(&target, of), self.assign(&target, of)];
                    format!("if {test} {{ {then}}} else {{ {otherwise}}}\n")
                }
                _ => self.assign(&target, of),
            };
        }
        let (mut targets, readable) = (wires.to_vec(), self.readable.len());
        match wires {
            // A wire of the block's own may be worked out from its value so far.
            [(name, of @ (Type::U(_) | Type::S(_) | Type::Bit))]
                if !name.contains(['.', '#']) && self.chance(3) =>
            {
                self.readable.push((format!("self.{name}.val()"), *of));
            }
            _ => targets.extend_from_slice(registers),
        }
        let targets: Vec<Place> = targets.iter().map(next).flat_map(with_fields).collect();
        if !targets.is_empty() && (wires.is_empty() || self.rng.bool()) {
            text += &self.statement(&targets, 2);
        }
        self.readable.truncate(readable);
        text
    }

    fn assign(&mut self, target: &str, of: Type) -> String {
        let depth = self.rng.u32(1..=3);
        let value = match of {
            Type::Bit => self.bit(depth),
            Type::U(_) | Type::S(_) if self.chance(8) => format!("({}).into()", self.operand(1).0),
            Type::Bits(bits) if let Some(value) = self.wrapping(bits, depth) => value,
            Type::U(_) | Type::S(_) | Type::Bits(_) => format!("{}.into()", self.number(depth).0),
            Type::State(..) => self
                .read(|x| x == of)
                .filter(|_| self.rng.bool())
                .map_or_else(|| self.state(of), |x| x.0),
            Type::Struct(_, fields) => match self.read(|x| x == of) {
                Some((whole, _)) if self.rng.bool() => whole,
                _ => {
                    return fields
                        .iter()
                        .map(|(name, of)| self.assign(&format!("{target}.{name}"), *of))
                        .collect();
                }
            },
        };
        format!("{target} = {value};\n")
    }

    fn repeat(&mut self, range: &str, body: impl FnOnce(&mut Self, &str) -> String) -> String {
        let counter = format!("i{}", self.counters.len());
        self.counters.push(counter.clone());
        let body = body(self, &counter);
        self.counters.pop();
        format!("for {counter} in {range} {{\n{body}}}\n")
    }

    fn body(&mut self, targets: &[Place], depth: u32) -> String {
        let count = self.pick(&[0, 1, 1, 1, 1, 1, 2]);
        format!(
            "{{\n{}}}",
            (0..count).map(|_| self.statement(targets, depth - 1)).collect::<String>()
        )
    }

    fn statement(&mut self, targets: &[Place], depth: u32) -> String {
        match self.rng.u32(..[1, 20, 10][depth as usize]) {
            1..4 => {
                let mut text = format!("if {} {}", self.bit(2), self.body(targets, depth));
                if self.chance(4) {
                    text += &format!(" else if {} {}", self.bit(1), self.body(targets, depth));
                }
                if self.rng.bool() {
                    text += &format!(" else {}", self.body(targets, depth));
                }
                text + "\n"
            }
            4..7 => self.matching(targets, depth),
            7 | 8 => {
                let start = self.rng.usize(..3);
                let end = match (self.rng.u8(..5), self.counters.last().cloned()) {
                    (0..2, Some(outer)) => format!("={outer}"),
                    (0, _) => format!("self.{}.len()", self.params().0),
                    (1, _) => self.constant("usize", LENGTH - 1),
                    (2, _) => self.rng.usize(..=LENGTH).to_string(),
                    _ => format!("={}", self.rng.usize(..LENGTH)),
                };
                self.repeat(&format!("{start}..{end}"), |w, _| w.statement(targets, depth - 1))
            }
            _ => {
                let (target, of) = self.pick(targets);
                let target = self.indexed(&target);
                self.assign(&target, of)
            }
        }
    }

    fn matching(&mut self, targets: &[Place], depth: u32) -> String {
        let (test, of) = match self.read(|of| matches!(of, Type::State(..))) {
            Some(state) if self.rng.bool() => state,
            _ if self.chance(6) => (self.bit(1), Type::Bit),
            _ => (self.index(), Type::U(0)),
        };
        let (plain, mut arms) = (self.rng.bool(), String::new());
        for _ in 0..self.rng.u8(1..=3) {
            let (a, b) = (self.rng.u8(..5), self.rng.u8(5..9));
            let pattern = match (self.rng.u8(..if plain { 8 } else { 16 }), of) {
                (0, _) if self.chance(3) => "_".into(),
                (8..11, _) => format!("{} | {}", self.pattern(of), self.pattern(of)),
                (11..13, Type::U(_)) => {
                    self.pick(&[format!("{a}..={b}"), format!("{a}..{b}"), format!("{a}..")])
                }
                _ => self.pattern(of),
            };
            let guard = if !plain && self.rng.bool() {
                format!(" if {}", self.bit(1))
            } else {
                String::new()
            };
            arms += &format!("{pattern}{guard} => {}\n", self.body(targets, depth));
        }
        let last = match of {
            Type::Bit if self.rng.bool() => "true | false",
            _ => self.pick(&["_", "_", "_other"]),
        };
        format!("match {test} {{\n{arms}{last} => {}\n}}\n", self.body(targets, depth))
    }

    fn pattern(&mut self, of: Type) -> String {
        let value = self.rng.u8(..4);
        match of {
            Type::State(..) => self.state(of),
            Type::Bit if self.chance(3) => self.constant("bool", value < 2),
            Type::Bit => (value < 2).to_string(),
            _ if self.chance(4) => self.constant("usize", value),
            _ => {
                self.pick(&[format!("{value}"), format!("{value:#o}"), format!("{value:#b}_usize")])
            }
        }
    }

    /// A `usize` to match. It is small, and may be that of a negative number.
    fn index(&mut self) -> String {
        let small = match self.rng.u8(..4) {
            0 => format!("({} - {})", self.small(2), self.small(2)),
            1 => format!("{}.get_bits::<2>(0)", self.number(2).0),
            2 => format!("{}.to_signed_bits()", self.small(3)),
            _ => self.small(2),
        };
        match self.wild && self.chance(3) {
            true => format!("({small}.index() {} 1)", self.pick(&["+", "-", ">>"])),
            false => format!("{small}.index()"),
        }
    }
}
