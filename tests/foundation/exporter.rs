//! Designs that the exporter must refuse. `tasks/kernels` tries the constructs within a kernel.

use widecast_flow::verilog::{Core, Hardware};
use widecast_rtl_common::prelude::*;

fn assert_refused(hardware: &dyn Hardware, reason: &str) {
    let said = format!("{:#}", Core::export("bad", hardware).unwrap_err());
    assert!(said.contains(reason), "{said}");
}

#[test]
fn a_latch() {
    #[derive(LogicBlock, Default)]
    struct Latch {
        open: Signal<In, Bit>,
        held: Signal<Out, Bit>,
    }

    impl Logic for Latch {
        #[hdl_gen]
        fn update(&mut self) {
            if self.open.val() {
                self.held.next = true;
            }
        }
    }

    assert_refused(&Latch::default(), "held is not assigned on every path");
}

#[test]
fn names_that_collide_in_verilog() {
    #[derive(LogicBlock, Default)]
    struct Collision {
        at: Signal<In, Position>,
        at_line: Signal<Out, U<10>>,
    }

    impl Logic for Collision {
        #[hdl_gen]
        fn update(&mut self) {
            self.at_line.next = self.at.val().line.into();
        }
    }

    assert_refused(&Collision::default(), "two things would be called at_line");
}

#[test]
fn a_wire_that_is_read_between_its_assignments() {
    #[derive(LogicBlock, Default)]
    struct Reread {
        x: Signal<In, U<8>>,
        y: Signal<Out, U<8>>,
        scratch: Signal<Local, U<8>>,
    }

    impl Logic for Reread {
        #[hdl_gen]
        fn update(&mut self) {
            self.scratch.next = self.x.val();
            self.y.next = self.scratch.val();
            self.scratch.next = (self.x.val() + 1).into();
        }
    }

    assert_refused(&Reread::default(), "scratch is read between two of its assignments");
}

#[test]
fn a_child_whose_input_is_not_driven() {
    #[derive(LogicBlock, SmartDefault)]
    struct Undriven {
        y: Signal<Out, S<11>>,
        #[default(Saturate::new(4, 1019))]
        limit: Saturate<12, 11>,
    }

    impl Logic for Undriven {
        #[hdl_gen]
        fn update(&mut self) {
            self.y.next = self.limit.y.val();
        }
    }

    assert_refused(&Undriven::default(), "limit_x is not assigned");
}

#[test]
fn a_refusal_names_the_instance_its_type_and_the_construct() {
    #[derive(LogicBlock, Default)]
    struct Inner {
        y: Signal<Out, U<8>>,
    }

    impl Logic for Inner {
        #[hdl_gen]
        fn update(&mut self) {
            self.y.next = (300_u16 as u8).into();
        }
    }

    #[derive(LogicBlock, Default)]
    struct Outer {
        lanes: [Strobed<Inner>; 1],
    }

    impl Logic for Outer {
        #[hdl_gen]
        fn update(&mut self) {
            self.lanes[0].valid.next = true;
        }
    }

    let place = format!("in bad.lanes.0 ({})", std::any::type_name::<Inner>());
    assert_refused(&Outer::default(), &place);
    assert_refused(&Outer::default(), "at `self.y.next`: a kernel has no `as`: `300_u16 as u8`");
}

#[test]
fn a_loop_through_a_child() {
    #[derive(LogicBlock, Default)]
    struct Ring {
        stage: Delay<Bit>,
    }

    impl Logic for Ring {
        #[hdl_gen]
        fn update(&mut self) {
            self.stage.x.next = !self.stage.y.val();
        }
    }

    let ring = |beats| Ring { stage: Delay::new(beats) };
    assert_refused(&ring(0), "stage_x, stage_y form a loop");
    assert!(Core::export("good", &ring(1)).is_ok());
}

#[test]
fn constants_that_differ_but_share_a_name_in_verilog() {
    const LAG: i32 = 3;

    #[derive(LogicBlock, Default)]
    struct Lags {
        y: Signal<Out, U<8>>,
        lag: Param,
    }

    impl Logic for Lags {
        #[hdl_gen]
        fn update(&mut self) {
            self.y.next = (self.lag.val() + LAG).into();
        }
    }

    assert_refused(&Lags::default(), "two things would be called LAG");
}

#[test]
fn fields_that_have_no_hardware_form() {
    #[derive(LogicBlock, Default)]
    struct Holder<B: Block> {
        part: B,
    }

    impl<B: Block> Logic for Holder<B> {
        #[hdl_gen]
        fn update(&mut self) {}
    }

    fn refused(part: impl Block, reason: &str) {
        assert_refused(&Holder { part }, reason);
    }

    refused(Signal::<In, U<64>>::default(), "part cannot be a U<64>");
    refused(Signal::<In, S<0>>::default(), "part cannot be a S<0>");
    refused(Reg::<Bit, In>::default(), "the register part is an input");
    refused(Strobed::new(Reg::<Bit>::default()), "does not hold one block");
    refused(Strobed::new(many::<Delay<Bit>>(2)), "does not hold one block");
    refused(Strobed::new(Strobed::new(Delay::<Bit>::new(1))), "the same wrapper twice");
    assert_refused(&many::<Delay<Bit>>(2), "the design is not one block");
}
