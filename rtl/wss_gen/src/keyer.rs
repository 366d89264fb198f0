//! Draws a data line of equal cells from the tables of a [`Keying`].

use widecast_rtl_common::prelude::*;
use widecast_spec::shape::{Keying, Symbol};

const MAX_CELL_SAMPLES: usize = 32;

/// Counts the cells of two lines, asks its parent what each holds, and overlaps the symbols.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Keyer {
    pub at: Signal<In, Position>,
    pub send: Signal<In, Bit>,
    /// The first cell comes next.
    pub start: Signal<Out, Bit>,
    #[default(Reg::new(-1))]
    pub cell_number: Reg<U<5>, Out>,
    /// This is the cell's last sample.
    pub cell_ends: Signal<Out, Bit>,
    /// What the cell holds: whether anything, which symbol, and which way up.
    pub keyed: Signal<In, Bit>,
    pub symbol: Signal<In, U<2>>,
    pub inverted: Signal<In, Bit>,
    pub level: Reg<S<14>, Out>,

    sample_of_cell: Reg<U<5>>,
    /// The row of the tables, where row 0 is empty, for this cell and the last.
    row: Signal<Local, U<2>>,
    last_row: Reg<U<2>>,
    last_inverted: Reg<Bit>,
    head: Rom<7, S<14>>,
    tail: Rom<7, S<14>>,
    head_inverted: Reg<Bit>,
    tail_inverted: Reg<Bit>,
    sum: Signal<Local, S<14>>,

    lines: Vec<Param>,
    first_sample: Param,
    cell_samples: Param,
    cells: Param,
}

impl Keyer {
    /// Through the count of samples, the tables and `level`.
    pub const LATENCY: usize = latency::REGISTER + latency::ROM + latency::REGISTER;

    pub fn new(lines: [usize; 2], keying: &Keying) -> Self {
        let table =
            |part: fn(&Symbol) -> &[i16]| {
                let rows = [&[][..]].into_iter().chain(keying.symbols.iter().map(part));
                Rom::new(rows.flat_map(|row| {
                    (0..MAX_CELL_SAMPLES).map(|n| row.get(n).copied().unwrap_or(0))
                }))
            };
        // Several symbols would take 150 LUTs.
        let place =
            if keying.symbols.len() > 1 { Rom::in_block_ram } else { std::convert::identity };
        Self {
            head: place(table(|symbol| &symbol.head)),
            tail: place(table(|symbol| &symbol.tail)),
            lines: Param::each(lines),
            first_sample: Param::new(keying.first_sample),
            cell_samples: Param::new(keying.cell_samples),
            cells: Param::new(keying.cells),
            ..Self::default()
        }
    }
}

impl Logic for Keyer {
    #[hdl_gen]
    fn update(&mut self) {
        self.start.next = self.send.val()
            && (self.at.val().line == self.lines[0].val()
                || self.at.val().line == self.lines[1].val())
            && self.at.val().sample == self.first_sample.val();
        self.cell_ends.next = self.sample_of_cell.val() == self.cell_samples.val() - 1;
        self.row.next = 0.into();
        if self.keyed.val() && self.cell_number.val() < self.cells.val() {
            self.row.next = (self.symbol.val() + 1).into();
        }

        self.sample_of_cell.next = (self.sample_of_cell.val() + 1).into();
        if self.start.val() {
            self.sample_of_cell.next = 0.into();
            self.cell_number.next = 0.into();
        } else if self.cell_ends.val() {
            self.sample_of_cell.next = 0.into();
            self.cell_number.next =
                (self.cell_number.val() + (self.cell_number.val() < self.cells.val())).into();
            self.last_row.next = self.row.val();
            self.last_inverted.next = self.inverted.val();
        }

        self.head.address.next = ((self.row.val() << 5) | self.sample_of_cell.val()).into();
        self.tail.address.next = ((self.last_row.val() << 5) | self.sample_of_cell.val()).into();
        self.head_inverted.next = self.inverted.val();
        self.tail_inverted.next = self.last_inverted.val();

        self.sum.next = (self.head.data.val() + self.tail.data.val()).into();
        if self.head_inverted.val() != self.tail_inverted.val() {
            self.sum.next = (self.head.data.val() - self.tail.data.val()).into();
        }
        self.level.next = self.sum.val();
        if self.head_inverted.val() {
            self.level.next = (-self.sum.val()).into();
        }
    }
}
