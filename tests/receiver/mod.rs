//! The hardware receivers: their pictures, their lock, their Verilog, and the whole board.

mod edtv2;
mod engines;
mod instrument;
mod locking;
mod pictures;
mod screen;
mod station;
mod tmds;

use widecast_spec::picture::Picture;

use crate::captures::{BARS_75, Clip, colour_at, decode, decode_warned, inspect, psnr, record};
use crate::support::{Sandbox, reference_bytes};

/// An ADC on a clock that is 80 ppm fast, at 0.7 of full gain with an offset.
const ADC: &str = "--output-rate 27002160 --gain 0.7 --offset=-90";

/// Passes `x.u16` through the channel and that ADC, into `adc.s16`.
fn spoil(sandbox: &Sandbox, options: &str) {
    sandbox.run(&format!("widecast channel x.u16 -o adc.s16 {ADC} {options}"));
}

fn receive(sandbox: &Sandbox, arguments: &str) -> Vec<Picture> {
    decode_warned(sandbox, &format!("{arguments} --decoder hardware")).0.pictures
}

/// The PSNR of each frame's luma, with the clips' ends together.
fn luma_psnrs(ours: &[Picture], wanted: &[Picture]) -> Vec<f64> {
    let wanted = &wanted[wanted.len() - ours.len()..];
    ours.iter().zip(wanted).map(|(a, b)| psnr(&a.y, &b.y)).collect()
}

fn least(figures: &[f64]) -> f64 {
    figures.iter().copied().reduce(f64::min).unwrap()
}

/// Two colour sequences of a Philips card, as `x.u16`.
fn philips(sandbox: &Sandbox, name: &str) {
    let bytes = reference_bytes(&format!("signals/philips/{name}.u16.xz"));
    sandbox.write("x.u16", bytes.repeat(2));
}

/// The 75% bars that are not grey, each within `tolerance` codes.
fn assert_bars(picture: &Picture, tolerance: f64, what: &str) {
    for (n, bar) in BARS_75.into_iter().enumerate() {
        let found = colour_at(picture, 128 + 88 * n, 100);
        let near = (0..3).all(|k| (found[k] - f64::from(bar[k])).abs() <= tolerance);
        assert!(near, "{what}: {found:.0?} is not {bar:?}");
    }
}
