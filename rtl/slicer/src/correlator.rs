//! A line store, and the weighted sums that a slicer takes from it.

use widecast_rtl_common::prelude::*;
use widecast_spec::slicer::Probe;

/// A sum of up to 256 ten-bit codes, with either sign.
pub(crate) type Sum = S<19>;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Idle,
    Add,
    Drain,
    Compare,
}

/// Finds the first best of a probe's tries, at one sample a beat.
///
/// `probe` and `origin` must be steady from the beat before `start` until `done`.
#[derive(LogicBlock, Default)]
pub(crate) struct Correlator {
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, U<10>>,
    pub code: Signal<In, U<10>>,
    pub probe: Signal<In, U<5>>,
    /// The sample from which the probe's own start is counted.
    pub origin: Signal<In, U<7>>,
    pub start: Signal<In, Bit>,
    pub done: Reg<Bit, Out>,
    pub best: Reg<Sum, Out>,
    pub best_try: Reg<U<6>, Out>,
    line: Ram<10, U<10>>,
    weights: Rom<10, S<2>>,
    first_sample: Rom<5, U<10>>,
    first_weight: Rom<5, U<10>>,
    last_index: Rom<5, U<8>>,
    last_try: Rom<5, U<6>>,
    step: Reg<Step>,
    attempt: Reg<U<6>>,
    index: Reg<U<8>>,
    /// The sample at index 0 of this try.
    base: Reg<U<10>>,
    /// A sample and its weight are coming out of the memories.
    fetched: Reg<Bit>,
    sum: Reg<Sum>,
}

impl Correlator {
    pub fn new(probes: &[Probe]) -> Self {
        let before = |n: usize| probes[..n].iter().map(|probe| probe.weights.len()).sum::<usize>();
        Self {
            weights: Rom::new(probes.iter().flat_map(|probe| probe.weights.clone())),
            first_sample: Rom::new(probes.iter().map(|probe| probe.start)),
            first_weight: Rom::new((0..probes.len()).map(before)),
            last_index: Rom::new(probes.iter().map(|probe| probe.weights.len() - 1)),
            last_try: Rom::new(probes.iter().map(|probe| probe.tries - 1)),
            ..Self::default()
        }
    }
}

// One step of `Drain` empties both memories.
const _: () = assert!(latency::RAM == 1 && latency::ROM == 1);

impl Logic for Correlator {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.line: write, write_address, code as write_data);
        self.first_sample.address.next = self.probe.val();
        self.first_weight.address.next = self.probe.val();
        self.last_index.address.next = self.probe.val();
        self.last_try.address.next = self.probe.val();
        self.line.read_address.next = (self.base.val() + self.index.val()).into();
        self.weights.address.next = (self.first_weight.data.val() + self.index.val()).into();

        self.fetched.next = self.step.val() == Step::Add;
        if self.fetched.val() && self.weights.data.val() > 0 {
            self.sum.next = (self.sum.val() + self.line.read_data.val()).into();
        } else if self.fetched.val() && self.weights.data.val() < 0 {
            self.sum.next = (self.sum.val() - self.line.read_data.val()).into();
        }

        self.done.next = false;
        match self.step.val() {
            Step::Idle => {
                self.base.next = (self.first_sample.data.val() + self.origin.val()).into();
                self.attempt.next = 0.into();
                if self.start.val() {
                    self.step.next = Step::Add;
                }
            }
            Step::Add => {
                self.index.next = (self.index.val() + 1).into();
                if self.index.val() == self.last_index.data.val() {
                    self.step.next = Step::Drain;
                }
            }
            Step::Drain => {
                self.step.next = Step::Compare;
            }
            Step::Compare => {
                if self.attempt.val() == 0 || self.sum.val() > self.best.val() {
                    self.best.next = self.sum.val();
                    self.best_try.next = self.attempt.val();
                }
                self.sum.next = 0.into();
                self.index.next = 0.into();
                self.attempt.next = (self.attempt.val() + 1).into();
                self.base.next = (self.base.val() + 1).into();
                self.step.next = Step::Add;
                if self.attempt.val() == self.last_try.data.val() {
                    self.done.next = true;
                    self.step.next = Step::Idle;
                }
            }
        }
    }
}
