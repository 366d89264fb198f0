//! The size of a signed number.

use widecast_rtl_common::prelude::*;

/// `y` is `x` without its sign, a beat later.
#[derive(LogicBlock, Default)]
pub(crate) struct Size<const N: usize> {
    pub x: Signal<In, S<N>>,
    pub y: Reg<U<N>, Out>,
}

impl<const N: usize> Logic for Size<N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.x.val().into();
        if self.x.val() < 0 {
            self.y.next = (-self.x.val()).into();
        }
    }
}
