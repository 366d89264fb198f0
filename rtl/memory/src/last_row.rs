//! One row of a picture.

use widecast_rtl_common::prelude::*;

/// `y` is what `x` was at the same `column`, on the last line that was kept. It starts unknown.
///
/// `column` may be any count that is the same on each line and does not repeat within one.
#[derive(LogicBlock, Default)]
pub struct LastRow<T: Synth> {
    pub column: Signal<In, U<10>>,
    pub keep: Signal<In, Bit>,
    pub x: Signal<In, T>,
    pub y: Signal<Out, T>,
    /// A sample is stored under the column before its own, and so is read a beat ahead.
    last_column: Reg<U<10>>,
    ram: Ram<10, T>,
}

impl<T: Synth> Logic for LastRow<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.last_column.next = self.column.val();
        connect!(self => self.ram: keep as write, last_column as write_address, x as write_data);
        connect!(self => self.ram: column as read_address);
        self.y.next = self.ram.read_data.val();
    }
}
