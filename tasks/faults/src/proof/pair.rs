//! One clock of a sound core and a faulty one, side by side on the same inputs.
//!
//! Whatever is made from the same bits on both sides is the same bit. A RAM gives any data, but the
//! same to both sides while they read at one address and have always written alike.

use anyhow::{Result, ensure};
use widecast_sim::faults::CHOSEN;

use super::circuit::Circuit;
use super::gates::{Bit, Gates, HIGH, LOW};

/// A bit on the sound side, and on the faulty one.
pub type Both = [Bit; 2];

pub struct Output {
    pub name: String,
    /// It has a meaning on each beat from this one after a reset. With none, it has on every clock.
    pub first_beat: Option<usize>,
}

pub struct Pair<'a> {
    pub circuit: &'a Circuit,
    pub outputs: &'a [Output],
    pub fault: usize,
}

pub struct Step {
    /// The registers, then a pair for each RAM that differs if its contents may.
    pub next: Vec<Both>,
    /// For each output, whether it differs before the edge.
    pub differs: Vec<Bit>,
}

struct Values(Vec<Both>);

impl Values {
    fn of(&self, bit: Bit) -> Both {
        self.0[bit as usize / 2].map(|value| value ^ bit & 1)
    }

    fn set(&mut self, bit: Bit, value: Both) {
        self.0[bit as usize / 2] = value;
    }

    fn all(&self, bits: &[Bit]) -> Vec<Both> {
        bits.iter().map(|&bit| self.of(bit)).collect()
    }

    /// Works out the gates that follow a node which has `changed`.
    fn settle(&mut self, circuit: &Circuit, gates: &mut Gates, mut changed: Vec<bool>) {
        for &[out, a, b] in &circuit.gates {
            if changed[a as usize / 2] || changed[b as usize / 2] {
                let (a, b) = (self.of(a), self.of(b));
                let sound = gates.and(a[0], b[0]);
                let same = a[0] == a[1] && b[0] == b[1];
                self.set(out, [sound, if same { sound } else { gates.and(a[1], b[1]) }]);
                changed[out as usize / 2] = true;
            }
        }
    }
}

impl Pair<'_> {
    pub fn state_length(&self) -> usize {
        self.circuit.registers.len() + self.circuit.rams().count()
    }

    pub fn is_strobed(&self) -> bool {
        self.circuit.inputs.contains_key("valid")
    }

    /// Every input but `reset` and `valid` is free.
    pub fn step(&self, gates: &mut Gates, state: &[Both], reset: Bit, valid: Bit) -> Result<Step> {
        let circuit = self.circuit;
        let mut values = Values(vec![[LOW; 2]; circuit.nodes]);
        for (name, bits) in &circuit.inputs {
            for (index, &bit) in bits.iter().enumerate() {
                let value = match name.as_str() {
                    CHOSEN => [LOW, if self.fault >> index & 1 == 1 { HIGH } else { LOW }],
                    "reset" => [reset; 2],
                    "valid" => [valid; 2],
                    _ => [gates.free(); 2],
                };
                values.set(bit, value);
            }
        }
        circuit.registers.iter().zip(state).for_each(|([bit, _], both)| values.set(*bit, *both));
        values.settle(circuit, gates, vec![true; circuit.nodes]);

        let port = |values: &Values, ram: &str, port: &str| {
            circuit.output(&format!("{ram}.{port}")).map(|bits| values.all(bits))
        };
        let (mut rams, mut changed) = (Vec::new(), vec![false; circuit.nodes]);
        for (ram, &contents) in circuit.rams().zip(&state[circuit.registers.len()..]) {
            let address = port(&values, ram, "RD_ADDR")?;
            let apart = gates.differ(address.iter().copied().chain([contents]));
            for &bit in circuit.inputs[&format!("{ram}.RD_DATA")].iter().filter(|_| apart != LOW) {
                let ([sound, _], other) = (values.of(bit), gates.free());
                values.set(bit, [sound, gates.choose(apart, other, sound)]);
                changed[bit as usize / 2] = true;
            }
            rams.push((ram, contents, address));
        }
        if changed.contains(&true) {
            values.settle(circuit, gates, changed);
        }

        let mut next = Vec::from_iter(circuit.registers.iter().map(|[_, next]| values.of(*next)));
        for (ram, contents, address) in rams {
            ensure!(port(&values, ram, "RD_ADDR")? == address, "a RAM's read has no register");
            let enables = port(&values, ram, "WR_EN")?;
            let writes = gates.differ(enables.iter().map(|[sound, _]| [*sound, LOW]));
            let word = [port(&values, ram, "WR_ADDR")?, port(&values, ram, "WR_DATA")?];
            let other_word = gates.differ(word.concat());
            let spoils = gates.and(writes, other_word);
            next.push([LOW, gates.differ(enables.into_iter().chain([contents, [LOW, spoils]]))]);
        }
        let differs = |output: &Output| Ok(gates.differ(values.all(circuit.output(&output.name)?)));
        Ok(Step { next, differs: self.outputs.iter().map(differs).collect::<Result<_>>()? })
    }
}
