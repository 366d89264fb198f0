//! What the frame store promises beyond the encoders' needs: full rates, and lines with no gap.

use widecast_flow::verilog::Core;
use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Access, FrameStore, IdealMemory, PAGE_WORDS, Plane, READ_LEAD};
use widecast_sim::Simulator;

const SAMPLES: usize = 3 * PAGE_WORDS;
const PLANE: Plane =
    Plane { base: 1 << 12, pitch: PAGE_WORDS, rows: 8, samples: SAMPLES, bits: 10, step: 1 };

#[derive(LogicBlock, SmartDefault)]
struct WithMemory {
    pub write: Signal<In, Access>,
    pub x: Signal<In, U<16>>,
    pub read: Signal<In, Access>,
    pub y: Signal<Out, U<16>>,
    pub overrun: Signal<Out, Bit>,
    #[default(FrameStore::new([PLANE], [PLANE]))]
    store: FrameStore<1, 1>,
    memory: IdealMemory,
}

impl Logic for WithMemory {
    #[hdl_gen]
    fn update(&mut self) {
        self.store.write[0].next = self.write.val();
        self.store.x[0].next = self.x.val().into();
        self.store.read[0].next = self.read.val();
        self.y.next = self.store.y[0].val().into();
        connect!(self.store => self: overrun);
        connect!(self.store => self.memory: request);
        connect!(self.memory => self.store: reply);
    }
}

struct Rig(Simulator);

impl Rig {
    fn new() -> Self {
        let core = Core::export("store", &WithMemory::default()).unwrap();
        let mut rig = Self(Simulator::new(&core, 1).unwrap());
        rig.clock(&[("reset", 1)]);
        rig
    }

    /// Gives `y` and `overrun`. The inputs that are not named are low.
    fn clock(&mut self, inputs: &[(&str, usize)]) -> [usize; 2] {
        let mut row = vec![0; self.0.row_length()];
        row[0] = self.0.clock("clock").unwrap();
        inputs.iter().for_each(|(name, value)| row[self.0.input(name).unwrap()] = *value as i32);
        let outputs = self.0.run(&row);
        ["y", "overrun"].map(|name| outputs[self.0.output(name).unwrap()] as usize)
    }

    /// A sample on every clock.
    fn write(&mut self, row: Option<usize>, line: &[usize]) {
        for (n, &x) in line.iter().enumerate() {
            self.clock(&[
                ("write_valid", 1),
                ("write_start", usize::from(n == 0)),
                ("write_wanted", usize::from(row.is_some())),
                ("write_row", row.unwrap_or(0)),
                ("x", x),
            ]);
        }
    }

    /// A beat on every other clock.
    fn read(&mut self, row: Option<usize>, beats: usize) -> Vec<usize> {
        let beat = |n: usize| {
            self.clock(&[]);
            self.clock(&[
                ("read_valid", 1),
                ("read_start", usize::from(n == 0)),
                ("read_wanted", usize::from(row.is_some())),
                ("read_row", row.unwrap_or(0)),
            ])[0]
        };
        (0..beats).map(beat).collect()
    }

    fn overrun(&mut self) -> bool {
        self.clock(&[])[1] == 1
    }
}

#[test]
fn lines_with_no_gap_come_back_whole() {
    let (mut rig, mut rng) = (Rig::new(), fastrand::Rng::with_seed(1));
    let lines: Vec<Vec<usize>> =
        (0..PLANE.rows).map(|_| (0..SAMPLES).map(|_| rng.usize(..1 << 16)).collect()).collect();
    for (row, line) in lines.iter().enumerate() {
        rig.write(Some(row), line);
        // Neither an unfinished line nor an unwanted one reaches row 0.
        if row == 3 {
            rig.write(Some(0), &line[1..]);
            rig.write(None, line);
        }
    }

    let fetched = [Some(5), Some(0), None, Some(7), Some(4), None, None];
    let played: Vec<usize> = fetched.iter().flat_map(|&row| rig.read(row, SAMPLES)).collect();
    assert!(!rig.overrun());
    let expected: Vec<usize> = [5, 0, 0, 7, 4]
        .iter()
        .flat_map(|&row| &lines[row])
        .map(|x| x % (1 << PLANE.bits))
        .collect();
    assert_eq!(played[SAMPLES + READ_LEAD..][..expected.len()], expected);
}

#[test]
fn a_line_that_is_not_fetched_in_time_is_an_overrun() {
    // The shorter line has a clock for each word, and none for the memory's latency.
    for (beats, overrun) in [(SAMPLES, false), (PLANE.row_words() / 2, true)] {
        let mut rig = Rig::new();
        rig.read(Some(0), beats);
        rig.read(None, SAMPLES);
        rig.read(Some(1), SAMPLES);
        assert_eq!(rig.overrun(), overrun, "{beats} beats");
    }
}

#[test]
#[should_panic(expected = "the base has a bit of the row")]
fn a_plane_whose_rows_would_coincide_is_refused() {
    FrameStore::new([Plane { base: PAGE_WORDS, ..PLANE }], []);
}
