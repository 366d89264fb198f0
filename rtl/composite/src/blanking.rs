//! Sync, the blanking gate and the burst envelope (BT.470, SMPTE 170M).

use widecast_rtl_common::prelude::*;
use widecast_spec::blanking::{Edges, LineShape};
use widecast_spec::raster::Standard;
use widecast_spec::shape::{EDGE_SAMPLES, Edge};
use widecast_spec::system::System;

/// Draws the three shaped waveforms of a composite raster, in the units of [`Edges`].
#[derive(LogicBlock, SmartDefault)]
pub struct Blanking {
    pub at: Signal<In, Position>,
    pub sync: Signal<Out, U<12>>,
    pub gate: Signal<Out, U<9>>,
    pub burst: Signal<Out, U<9>>,

    /// Which edges this line has: eight of sync, four of the gate, and the burst in even and odd
    /// frames. It is a beat late, which only the first edge could notice, and every line has that.
    #[default(Reg::new(1))]
    edges: Reg<U<14>>,
    /// The lines where `edges` changes, and what it becomes.
    first_line: Vec<Param>,
    edges_from_there: Vec<Param>,
    sync_shaper: Shaper<7, 12>,
    gate_shaper: Shaper<6, 9>,
    burst_shaper: Shaper<5, 9>,
}

impl Blanking {
    pub const LATENCY: usize = latency::REGISTER + latency::ROM;

    /// For PAL or NTSC.
    pub fn new(standard: Standard) -> Self {
        Self::of(&System::usual(standard))
    }

    pub fn of(system: &System) -> Self {
        let mask = |line| {
            let shape = LineShape::of_system(system, line);
            let present =
                shape.sync_edges().into_iter().chain(shape.gate_edges()).chain(shape.burst);
            present.rev().fold(0, |mask, present| mask << 1 | u16::from(present))
        };
        let changes = (1..=system.standard().lines())
            .filter(|&line| line == 1 || mask(line) != mask(line - 1));
        let edges = Edges::of_system(system);
        Self {
            first_line: Param::each(changes.clone()),
            edges_from_there: Param::each(changes.map(mask)),
            sync_shaper: Shaper::new(&edges.sync),
            gate_shaper: Shaper::new(&edges.gate),
            burst_shaper: Shaper::new(&edges.burst),
            ..Self::default()
        }
    }
}

impl Logic for Blanking {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.first_line.len() {
            if self.at.val().line == self.first_line[i].val() {
                self.edges.next = self.edges_from_there[i].val().into();
            }
        }
        self.sync_shaper.sample.next = self.at.val().sample;
        self.sync_shaper.present.next = self.edges.val().get_bits::<8>(0);
        self.gate_shaper.sample.next = self.at.val().sample;
        self.gate_shaper.present.next = self.edges.val().get_bits::<4>(8).into();
        self.burst_shaper.sample.next = self.at.val().sample;
        self.burst_shaper.present.next = 0.into();
        if self.edges.val().get_bit(self.at.val().field.get_bits::<1>(1) + 12) {
            self.burst_shaper.present.next = 0b11.into();
        }
        self.sync.next = self.sync_shaper.level.val();
        self.gate.next = self.gate_shaper.level.val();
        self.burst.next = self.burst_shaper.level.val();
    }
}

/// Steps through the table of each edge that is present, and holds its last level.
#[derive(LogicBlock, SmartDefault)]
struct Shaper<const A: usize, const N: usize> {
    pub sample: Signal<In, U<11>>,
    pub present: Signal<In, U<8>>,
    pub level: Signal<Out, U<N>>,
    /// It starts at the end of edge 1, which always leads to zero.
    #[default(Reg::new(2 * EDGE_SAMPLES - 1))]
    address: Reg<U<A>>,
    levels: Rom<A, U<N>>,
    first_sample: Vec<Param>,
}

impl<const A: usize, const N: usize> Shaper<A, N> {
    fn new(edges: &[Edge]) -> Self {
        let levels = Rom::new(edges.iter().flat_map(|edge| edge.levels));
        Self {
            // The sync table would take 90 LUTs.
            levels: if A == 7 { levels.in_block_ram() } else { levels },
            first_sample: Param::each(edges.iter().map(|edge| edge.first_sample)),
            ..Self::default()
        }
    }
}

impl<const A: usize, const N: usize> Logic for Shaper<A, N> {
    #[hdl_gen]
    fn update(&mut self) {
        if (self.address.val() & (EDGE_SAMPLES - 1)) != EDGE_SAMPLES - 1 {
            self.address.next = (self.address.val() + 1).into();
        }
        for i in 0..self.first_sample.len() {
            if self.present.val().get_bit(i) && self.sample.val() == self.first_sample[i].val() {
                self.address.next = (i * EDGE_SAMPLES).into();
            }
        }
        self.levels.address.next = self.address.val();
        self.level.next = self.levels.data.val();
    }
}
