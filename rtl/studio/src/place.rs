//! Where a word lies, and the look-ups that depend on it.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::Standard;
use widecast_spec::studio::link::{CODE_WORDS, Link};

/// Where a word lies in the multiplex.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Place {
    /// Bit 0 is set for 525 lines, and bit 1 for 18 MHz.
    pub link: U<2>,
    /// The digital line, which opens with EAV.
    pub line: U<10>,
    /// Words since the first of EAV.
    pub index: U<12>,
    /// The other fields can be trusted. They never jump while it is high.
    pub locked: Bit,
}

/// A constant for each link, at once.
#[derive(LogicBlock, Default)]
pub(crate) struct ByLink {
    pub link: Signal<In, U<2>>,
    pub value: Signal<Out, U<12>>,
    values: Vec<Param>,
}

impl ByLink {
    pub fn new(value: impl Fn(Link) -> usize) -> Self {
        Self { values: Param::each(Link::ALL.map(value)), ..Self::default() }
    }
}

impl Logic for ByLink {
    #[hdl_gen]
    fn update(&mut self) {
        self.value.next = self.values[0].val().into();
        for i in 1..self.values.len() {
            if self.link.val() == i {
                self.value.next = self.values[i].val().into();
            }
        }
    }
}

/// Whether a line is in a set, at once. The set may differ between the standards.
#[derive(LogicBlock, Default)]
pub(crate) struct LineSet {
    pub link: Signal<In, U<2>>,
    pub line: Signal<In, U<10>>,
    pub holds: Signal<Out, Bit>,
    standard: Vec<Param>,
    first: Vec<Param>,
    last: Vec<Param>,
}

impl LineSet {
    pub fn new(holds: impl Fn(Standard, usize) -> bool) -> Self {
        let mut set = Self::default();
        for standard in [Standard::Lines625, Standard::Lines525] {
            let lines: Vec<_> =
                (1..=standard.lines()).filter(|&line| holds(standard, line)).collect();
            for run in lines.chunk_by(|a, b| a + 1 == *b) {
                set.standard.push(Param::new(standard as usize));
                set.first.push(Param::new(run[0]));
                set.last.push(Param::new(run[run.len() - 1]));
            }
        }
        set
    }
}

impl Logic for LineSet {
    #[hdl_gen]
    fn update(&mut self) {
        self.holds.next = false;
        for i in 0..self.first.len() {
            if self.link.val().get_bits::<1>(0) == self.standard[i].val() {
                if self.first[i].val() == self.last[i].val() {
                    if self.line.val() == self.first[i].val() {
                        self.holds.next = true;
                    }
                } else if self.line.val() >= self.first[i].val()
                    && self.line.val() <= self.last[i].val()
                {
                    self.holds.next = true;
                }
            }
        }
    }
}

/// What a place means, at once.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Landmarks {
    pub place: Signal<In, Place>,
    /// Words since the first of SAV: negative before it.
    pub from_sav: Signal<Out, S<13>>,
    pub in_hanc: Signal<Out, Bit>,
    pub in_active: Signal<Out, Bit>,
    /// The receiver is locked, and the line is one of those given to `new`.
    pub on_line: Signal<Out, Bit>,
    /// Settings are taken here: at the first word of a frame, and all the time without lock.
    pub frame_start: Signal<Out, Bit>,
    #[default(ByLink::new(Link::sav))]
    sav: ByLink,
    lines: LineSet,
}

impl Landmarks {
    pub fn new(lines: impl Fn(Standard, usize) -> bool) -> Self {
        Self { lines: LineSet::new(lines), ..Self::default() }
    }

    pub fn every_line() -> Self {
        Self::new(|_, _| true)
    }
}

impl Logic for Landmarks {
    #[hdl_gen]
    fn update(&mut self) {
        self.sav.link.next = self.place.val().link;
        self.from_sav.next = (self.place.val().index - self.sav.value.val()).into();
        self.in_hanc.next = self.place.val().index >= CODE_WORDS && self.from_sav.val() < 0;
        self.in_active.next = self.from_sav.val() >= CODE_WORDS;

        self.lines.link.next = self.place.val().link;
        self.lines.line.next = self.place.val().line;
        self.on_line.next = self.place.val().locked && self.lines.holds.val();
        self.frame_start.next =
            !self.place.val().locked || (self.place.val().line == 1 && self.place.val().index == 0);
    }
}

/// The nearest code that is not reserved for timing, at once.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Unreserved {
    pub x: Signal<In, S<13>>,
    pub y: Signal<Out, U<10>>,
    #[default(Saturate::new(widecast_spec::levels::CODE_MIN, widecast_spec::levels::CODE_MAX))]
    limit: Saturate<13, 11>,
}

impl Logic for Unreserved {
    #[hdl_gen]
    fn update(&mut self) {
        self.limit.x.next = self.x.val();
        self.y.next = self.limit.y.val().into();
    }
}
