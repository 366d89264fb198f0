//! One kernel for each construct that is easy to export wrongly, against what Rust makes of it.
#![allow(clippy::all, reason = "these kernels are odd on purpose")]

use widecast_kernels::compare;
use widecast_kernels::prelude::*;

const FLAG: bool = true;
const MASK: u8 = 0x0f;
const ONE: usize = 1;

/// Two of its ports differ by the underscore that a keyword gets.
#[derive(LogicBlock, Default)]
struct Twins {
    x: Signal<In, U<8>>,
    x_: Signal<In, U<8>>,
    y: Signal<Out, S<9>>,
}

impl Logic for Twins {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = (self.x.val() - self.x_.val()).into();
    }
}

macro_rules! kernels {
    ($this:ident, $($name:ident $(refused $reason:literal)? { $($body:tt)* })+) => {
        vec![$({
            #[allow(non_camel_case_types)]
            #[derive(LogicBlock, SmartDefault)]
            struct $name {
                a: Signal<In, U<8>>,
                p: Signal<In, S<8>>,
                n: Signal<In, U<3>>,
                f: Signal<In, Bit>,
                bits: Signal<In, Bits<8>>,
                solo: Signal<In, Solo>,
                y: Reg<S<64>, Out>,
                w: Signal<Out, S<16>>,
                nest: Reg<Nest, Out>,
                twins: Twins,
                #[default(Param::new(i64::MAX))]
                large: Param,
                #[default(Param::each([3, 5, 7, 11]))]
                taps: Vec<Param>,
                #[default(3)]
                _turns: usize,
            }

            impl Logic for $name {
                #[hdl_gen]
                fn update(&mut $this) {
                    connect!($this => $this.twins: a as x);
                    $this.twins.x_.next = $this.n.val().into();
                    $this.w.next = $this.twins.y.val().into();
                    $($body)*
                }
            }

            impl Ports for $name {
                fn drive(&mut self, clock: &mut Clock) {
                    (self.a.next, self.p.next) = (Port::take(clock), Port::take(clock));
                    (self.n.next, self.f.next) = (Port::take(clock), Port::take(clock));
                    (self.bits.next, self.solo.next) = (Port::take(clock), Port::take(clock));
                }

                fn show(&self, outputs: &mut Vec<i64>) {
                    self.y.val().show(outputs);
                    self.w.val().show(outputs);
                    self.nest.val().show(outputs);
                }
            }

            let expect = [$(Expect::Refusal(stringify!($name), $reason),)? Expect::Export][0];
            Case { name: stringify!($name), block: Box::new($name::default()), expect }
        }),+]
    };
}

#[test]
fn constructs_mean_the_same_in_rust_and_verilog() {
    let cases = kernels! { self,
        guard {
            match self.n.val().index() {
                1 if self.a.val() > 7 => self.w.next = 1.into(),
                _ => self.w.next = 2.into(),
            }
        }
        not_on_a_constant {
            if !FLAG { self.w.next = 1.into(); }
            if !(FLAG && self.f.val()) { self.y.next = self.a.val().into(); }
        }
        inclusive_range {
            for i in 0..=3 { self.w.next = (self.w.val() + self.taps[i].val()).into(); }
        }
        wildcard_first {
            match self.n.val().index() {
                0 => self.w.next = 0.into(),
                _ => self.w.next = 1.into(),
                2 => self.w.next = 2.into(),
            }
        }
        repeated_arm {
            match self.n.val().index() {
                1 => self.y.next = 5.into(),
                ONE => self.w.next = 1.into(),
                _ => {}
            }
        }
        patterns_on_a_negative_index {
            match self.p.val().index() {
                0 | 0o7 => self.w.next = 1.into(),
                ..=3_usize => self.w.next = 2.into(),
                100.. => self.w.next = 3.into(),
                _other => (),
            }
        }
        not_at_rusts_width {
            self.w.next = (self.p.val() & !MASK).into();
            self.y.next = (self.a.val() + ((!3 >> 1) | MASK) + (self.a.val() & !MASK)).into();
        }
        not_on_a_product_with_one {
            self.w.next = (!((self.taps[0].val() - 2) * self.f.val())).into();
        }
        wrapping_bits {
            self.w.next = ((self.bits.val() + 200_u64) >> 1_u64).index().into();
            self.y.next = (!self.bits.val()).index().into();
        }
        shifts_out_of_range {
            self.w.next = (self.a.val() << self.n.val().to_signed_bits()).into();
            self.y.next = (self.large.val() >> self.a.val()).into();
        }
        count_that_verilator_finds_constant {
            self.w.next = 3.into();
            self.y.next = (self.a.val() >> (self.w.val() << 40)).into();
        }
        into_within_an_expression {
            self.w.next = ((self.a.val() + 200).into::<U<8>>() >> 1).into();
            self.y.next = (self.a.val().into::<S<5>>() * self.p.val()).into::<U<9>>().into::<S<_>>();
        }
        wire_of_constants_alone {
            self.w.next = 0.into();
            for i in 0..4 {
                match self.w.val().get_bits::<2>(0).index() {
                    0 => self.w.next = (self.w.val() - self.taps[i].val()).into(),
                    _ => self.w.next = (self.w.val() * 1001).into(),
                }
            }
        }
        signed_comparison_that_verilator_finds_constant {
            self.w.next = self.n.val().get_bits::<8>(6).into();
            self.y.next = (self.w.val() >= 0).into();
        }
        comparison_that_verilator_takes_for_a_sign {
            self.w.next = (self.n.val() << 7).into();
            self.y.next = (self.p.val() + (self.a.val().get_bit(1) > self.w.val().get_bit(0))).into();
        }
        wide_count_that_verilator_finds_zero {
            self.w.next = 0.into();
            self.y.next = ((self.w.val() - 5) >> (self.w.val() << 40)).into();
        }
        wide_count {
            self.w.next = (self.p.val() >> ((self.large.val() & self.n.val()) << (40 * self.a.val().get_bits::<1>(0)))).into();
        }
        exclusive_or_in_an_index {
            for i in 0..self._turns { self.w.next = (self.w.val() * 2 + self.taps[i ^ 1].val()).into(); }
        }
        bound_on_an_outer_loop {
            for i in 0..self.taps.len() {
                for j in i..3 { self.w.next = (self.w.val() + self.taps[j].val()).into(); }
            }
        }
        nested_and_one_field_structs {
            self.nest.next.inner.b = self.solo.val().only.into();
            self.nest.next.n = self.nest.val().inner.b.into();
            self.w.next = self.solo.val().only.get_bits::<4>(0).into();
        }
        sure_assertion {
            assert!(MASK > 3, "known at export");
            self.y.next = self.twins.x_.val().into();
        }
        loop_of_wires refused "form a loop" {
            self.twins.x.next = self.twins.y.val().into();
        }
        childs_input_read_back refused "twins_x_ depends on itself" {
            self.twins.x_.next = (self.twins.x_.val() + 1).into();
        }
        hidden_loop_variable refused "hides a loop's variable" {
            for i in 0..2 { match self.n.val().index() { i => self.w.next = i.into() } let _ = i; }
        }
        not_on_a_loop_variable refused "the loop variable's type" {
            for i in 0..2 { self.w.next = (self.taps[i].val() + (!i >> 60)).into(); }
        }
        unbounded refused "more than 120 bits" {
            self.w.next = ((self.p.val() << self.a.val()) >> 1).into();
        }
    };
    compare(cases, |verilog| verilog).unwrap();
}

#[test]
fn a_macros_argument_keeps_its_grouping() {
    macro_rules! block {
        ($offset:expr) => {
            #[derive(LogicBlock, Default)]
            struct Scaled {
                y: Signal<Out, U<8>>,
            }

            impl Logic for Scaled {
                #[hdl_gen]
                fn update(&mut self) {
                    self.y.next = ($offset * 4).into();
                }
            }
        };
    }
    block!(1 + 2);
    let core = widecast_flow::verilog::Core::export("scaled", &Scaled::default()).unwrap();
    assert!(core.verilog.contains("assign y = 8'd12;"), "{}", core.verilog);
}

#[test]
fn a_wire_made_from_its_own_last_value_is_refused() {
    #[derive(LogicBlock, Default)]
    struct Counter {
        count: Signal<Out, U<8>>,
    }

    impl Logic for Counter {
        #[hdl_gen]
        fn update(&mut self) {
            self.count.next = (self.count.val() + 1).into();
        }
    }

    let error = widecast_flow::verilog::Core::export("bad", &Counter::default()).unwrap_err();
    assert!(format!("{error:#}").contains("count depends on itself"), "{error:#}");
}

/// Icarus never runs an `always @(*)` that no net wakes.
#[test]
fn a_wire_of_constants_alone_needs_no_process() {
    #[derive(LogicBlock, Default)]
    struct Total {
        sum: Signal<Out, U<8>>,
    }

    impl Logic for Total {
        #[hdl_gen]
        fn update(&mut self) {
            self.sum.next = 0.into();
            for i in 1..=4 {
                self.sum.next = (self.sum.val() + i).into();
            }
        }
    }

    let core = widecast_flow::verilog::Core::export("total", &Total::default()).unwrap();
    assert!(core.verilog.contains("assign sum = 8'd10;"), "{}", core.verilog);
}
