//! What some of a block's outputs have carried.

use anyhow::Result;
use widecast_sim::Run;

/// Each port's place among the outputs, and its values.
pub struct Taps(Vec<(usize, Vec<i32>)>);

impl Taps {
    pub fn new(run: &Run, ports: &[&str]) -> Result<Self> {
        let tap = |port: &&str| Ok((run.output(port)?, Vec::new()));
        ports.iter().map(tap).collect::<Result<_>>().map(Self)
    }

    /// Adds one beat of all the outputs.
    pub fn push(&mut self, outputs: &[i32]) {
        for (place, values) in &mut self.0 {
            values.push(outputs[*place]);
        }
    }

    /// Takes the oldest beats out through `read`, if there are that many.
    pub fn pop<T>(&mut self, beats: usize, read: impl FnOnce(&[&[i32]]) -> T) -> Option<T> {
        let columns = self.0.iter().map(|(_, values)| values.get(..beats));
        let taken = read(&columns.collect::<Option<Vec<_>>>()?);
        self.0.iter_mut().for_each(|(_, values)| drop(values.drain(..beats)));
        Some(taken)
    }
}
