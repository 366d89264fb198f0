//! EDTV-II: the stages at 13.5 MHz and at 4fsc, and the whole encoder.

pub mod horizontal;
pub mod vertical;
pub mod whole;
