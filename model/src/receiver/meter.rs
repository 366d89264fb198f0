//! The size and the phase of a burst.

use widecast_spec::receiver::burst::{ANGLE_BITS, ARCTANGENTS, Gate, METER_PEAK, PRODUCT_BITS};
use widecast_spec::receiver::{PHASE_BITS, TABLE_BITS, carriers};

use super::wrap;

pub(super) struct Meter {
    gate: Gate,
    carriers: Vec<[i16; 2]>,
    sums: [i32; 2],
}

impl Meter {
    pub fn new(gate: Gate) -> Self {
        Self { gate, carriers: carriers([METER_PEAK; 2]), sums: [0; 2] }
    }

    /// Takes each sample of a line, in codes above blanking, with the subcarrier's phase.
    #[inline]
    pub fn push(&mut self, sample: usize, level: i32, phase: i32) {
        if sample == 0 {
            self.sums = [0; 2];
        } else if self.gate.samples.contains(&sample) {
            let axes = self.carriers[(phase >> (PHASE_BITS - TABLE_BITS)) as usize];
            for (sum, axis) in self.sums.iter_mut().zip(axes) {
                *sum += (level * i32::from(axis)) >> PRODUCT_BITS;
            }
        }
    }

    /// The size, and the angle from -U, by CORDIC.
    pub fn read(&self) -> (i32, i32) {
        let [mut u, mut v] = self.sums.map(|sum| sum >> self.gate.bits);
        let mut angle = 1 << (ANGLE_BITS - 1);
        if u < 0 {
            (u, v, angle) = (-u, -v, 0);
        }
        for (shift, &step) in ARCTANGENTS.iter().enumerate() {
            let sign = if v < 0 { -1 } else { 1 };
            (u, v) = (u + sign * (v >> shift), v - sign * (u >> shift));
            angle += sign * i32::from(step);
        }
        (u, wrap(angle, ANGLE_BITS))
    }
}
