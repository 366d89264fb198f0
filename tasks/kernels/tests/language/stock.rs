//! rust-hdl's own simulator, generator and `#[hdl_gen]` all fail loudly, and say what to use.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_hdl::prelude::{
    self as stock, Simulation, generate_verilog, generate_verilog_unchecked, simulate,
};
use widecast_flow::verilog::Core;
use widecast_rtl_common::prelude::*;

fn assert_stops<R>(way_in: &str, job: impl FnOnce() -> R) {
    let panic = catch_unwind(AssertUnwindSafe(job)).err().unwrap_or_else(|| panic!("{way_in} ran"));
    let said = panic.downcast_ref::<&str>().unwrap_or(&"");
    assert!(said.contains("use widecast_flow::verilog::Core::export"), "{way_in}: {said}");
}

fn assert_never_built<B: Block + Send + 'static>(new: fn() -> B) {
    assert_stops("Simulation", || Simulation::new().run(Box::new(new()), 100));
    assert_stops("generate_verilog", || {
        let mut block = new();
        block.connect_all();
        generate_verilog(&block)
    });
    assert_stops("generate_verilog_unchecked", || generate_verilog_unchecked(&new()));
}

fn assert_never_run<B: Block + Send + 'static>(new: fn() -> B) {
    assert_never_built(new);
    assert_stops("simulate", || simulate(&mut new(), 10));
    assert_stops("update_all", || new().update_all());
}

#[test]
fn registers_primitives_and_wrappers_stop_every_way_in() {
    assert_never_run(|| Delay::<Bit>::new(1));
    assert_never_run(Mul::<4, 4, 8>::default);
    assert_never_run(Ram::<2, Bit>::default);
    assert_never_run(|| WeightedSum::<4, 8>::new(&[1, 2], 0, 1));
    assert_never_run(|| Strobed::new(Round::<8, 8>::new(1)));
    assert_never_run(|| Clocked::new(Round::<8, 8>::new(1)));
    assert_stops("update", || Delay::<Bit>::new(1).update());
    assert_stops("update", || Ram::<2, Bit>::default().update());
}

#[test]
fn a_block_of_wires_alone_is_right_or_stops() {
    assert_never_built(|| Round::<8, 8>::new(1));
    let mut round = Round::<8, 8>::new(1);
    round.x.next = (-7).into();
    assert!(simulate(&mut round, 10) && round.y.val() == -3);
}

#[test]
fn a_kernel_with_the_stock_attribute_is_refused() {
    macro_rules! copy {
        ($name:ident $(, $($step:tt)+)?) => {
            #[derive(LogicBlock, Default)]
            struct $name {
                x: Signal<In, U<8>>,
                y: Signal<Out, U<8>>,
            }

            impl Logic for $name {
                #[stock::hdl_gen]
                fn update(&mut self) {
                    self.y.next = self.x.val()$($($step)+)?.into();
                }
            }
        };
    }
    copy!(Whole);
    copy!(Narrowed, .into::<U<4>>());

    // Not even a plain copy can be trusted: these two differ, and have one description.
    assert_eq!(format!("{:?}", Whole::default().hdl()), format!("{:?}", Narrowed::default().hdl()));
    let said = format!("{:#}", Core::export("copy", &Whole::default()).unwrap_err());
    assert!(said.contains("mark the kernel with widecast_rtl_common::prelude::hdl_gen"), "{said}");
}

#[test]
fn a_logic_interface_is_refused() {
    use stock::*;

    #[derive(LogicInterface, Default)]
    struct Bus {
        valid: Signal<In, Bit>,
    }

    #[derive(stock::LogicBlock, Default)]
    struct Holder {
        bus: Bus,
    }

    impl Logic for Holder {
        #[widecast_rtl_common::prelude::hdl_gen]
        fn update(&mut self) {}
    }

    let said = format!("{:#}", Core::export("holder", &Holder::default()).unwrap_err());
    assert!(said.contains("bus is a LogicInterface"), "{said}");
}
