//! Between RGB and YCbCr.

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::matrix::{Matrix, WEIGHT_BITS};

const SUM_STAGES: usize = 4;

/// A colour matrix for `N`-bit components, with no multiplier. It rounds once, and then limits.
#[derive(LogicBlock, SmartDefault)]
pub struct ColourMatrix<const N: usize> {
    /// R, G, B or Y, Cb, Cr.
    #[default(many(3))]
    pub pixel: Vec<Signal<In, U<N>>>,
    #[default(many(3))]
    pub out_pixel: Vec<Reg<U<N>, Out>>,
    input_zero: Vec<Param>,
    output_zero: Vec<Param>,
    rows: Vec<WeightedSum<11, 13>>,
    limits: Vec<Saturate<14, 11>>,
}

impl<const N: usize> ColourMatrix<N> {
    pub const LATENCY: usize = SUM_STAGES + latency::REGISTER;

    pub fn new(matrix: &Matrix) -> Self {
        Self {
            input_zero: Param::each(matrix.input_zero),
            output_zero: Param::each(matrix.output_zero),
            rows: matrix.weights.map(|row| WeightedSum::new(&row, WEIGHT_BITS, SUM_STAGES)).into(),
            limits: (0..3).map(|_| Saturate::new(matrix.limits[0], matrix.limits[1])).collect(),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for ColourMatrix<N> {
    #[hdl_gen]
    fn update(&mut self) {
        for row in 0..3 {
            for k in 0..3 {
                self.rows[row].x[k].next = (self.pixel[k].val() - self.input_zero[k].val()).into();
            }
            self.limits[row].x.next =
                (self.rows[row].sum.val() + self.output_zero[row].val()).into();
            self.out_pixel[row].next = self.limits[row].y.val().into();
        }
    }
}
