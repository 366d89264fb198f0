//! The report's plots, as SVG.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fmt::Write;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;
use widecast_spec::levels::{C_SPAN, C_ZERO, U_PER_CB, V_PER_CR};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::System;

use super::trace::{Trace, Waveform};
use crate::lock::mean;

/// From, to, the distance between grid lines, and the unit.
struct Axis(f64, f64, f64, &'static str);

impl Axis {
    fn ticks(&self) -> impl Iterator<Item = f64> {
        ((self.0 / self.2).ceil() as i32..=(self.1 / self.2) as i32).map(|n| f64::from(n) * self.2)
    }

    fn share(&self, value: f64) -> f64 {
        ((value - self.0) / (self.1 - self.0)).clamp(0.0, 1.0)
    }
}

/// A curve on a grid, with a marked place along it.
fn chart(
    [width, height]: [f64; 2],
    [x, y]: [Axis; 2],
    points: impl Iterator<Item = (f64, f64)>,
    mark: Option<(f64, &str)>,
) -> String {
    let (left, right, top, bottom) = (44.0, width - 30.0, 22.0, height - 22.0);
    let across = |value| left + x.share(value) * (right - left);
    let up = |value| bottom - y.share(value) * (bottom - top);
    let mut svg = format!("<svg viewBox='0 0 {width} {height}' role='img'>");
    let mut label = |x: f64, y: f64, anchor, text: &dyn std::fmt::Display| {
        let _ = write!(svg, "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{text}</text>");
    };
    x.ticks().for_each(|tick| label(across(tick), bottom + 16.0, "middle", &tick));
    y.ticks().for_each(|tick| label(left - 6.0, up(tick) + 4.0, "end", &tick));
    label(width, bottom + 16.0, "end", &x.3);
    label(left - 6.0, 12.0, "end", &y.3);
    mark.inspect(|(at, name)| label(across(*at), 16.0, "middle", name));
    let upright = |at| format!("M{:.1} {top}V{bottom}", across(at));
    let level = |at| format!("M{left} {:.1}H{right}", up(at));
    let grid: String = x.ticks().map(upright).chain(y.ticks().map(level)).collect();
    let mark = mark.map(|(at, _)| upright(at)).unwrap_or_default();
    let curve: String = points.map(|(x, y)| format!("{:.1},{:.1} ", across(x), up(y))).collect();
    format!(
        "{svg}<path class='grid' d='{grid}'/><path class='target' d='{mark}'/>\
         <polyline class='trace' points='{curve}'/></svg>"
    )
}

/// One line against time.
pub(super) fn waveform(system: &System, signal: &SignalFrame, line: usize) -> String {
    let (levels, mut trace) = (system.levels, Trace::default());
    trace.add(signal.line(line).iter().map(|&code| levels.millivolts(code.into())));
    let span = trace.waveform(system).map(|w| w.span(0.0..63.5)).unwrap_or_default();
    let points =
        span.iter().enumerate().step_by(5).map(|(n, &mv)| (n as f64 * Waveform::STEP_US, mv));
    let axes = [Axis(0.0, 64.0, 5.0, "µs"), Axis(-350.0, 1000.0, 250.0, "mV")];
    chart([1000.0, 190.0], axes, points, None)
}

/// The mean power spectrum of the picture's lines, against a sine from black to white.
pub(super) fn spectrum(system: &System, signal: &SignalFrame) -> String {
    const LENGTH: usize = 512;
    let (standard, fft) = (signal.standard, FftPlanner::new().plan_fft_forward(LENGTH));
    let mut power = [0.0; LENGTH / 2];
    for row in 0..standard.picture_rows() {
        for start in [160, 315] {
            let codes = &signal.line(standard.line_of_row(row))[start..][..LENGTH];
            let average = mean(codes.iter().map(|&code| f64::from(code)));
            let window = |n: usize| (PI * n as f64 / LENGTH as f64).sin().powi(2);
            let sample = |n| Complex64::from((f64::from(codes[n]) - average) * window(n));
            let mut bins: Vec<_> = (0..LENGTH).map(sample).collect();
            fft.process(&mut bins);
            power.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        }
    }
    let levels = system.levels;
    let full = (f64::from(levels.white - levels.blanking) * LENGTH as f64 / 8.0).powi(2);
    let full = full * 2.0 * standard.picture_rows() as f64;
    let bin_mhz = system.raster.sample_rate_hz() / 1e6 / LENGTH as f64;
    let point = |n: usize| (n as f64 * bin_mhz, 10.0 * (power[n] / full + 1e-12).log10());
    let axes = [Axis(0.0, 7.4, 1.0, "MHz"), Axis(-90.0, 0.0, 20.0, "dB")];
    let subcarrier = (system.subcarrier_hz() / 1e6, "subcarrier");
    chart([600.0, 380.0], axes, (1..LENGTH / 2).map(point), Some(subcarrier))
}

/// The picture's colours on the U and V axes, with boxes for 75% bars.
pub(super) fn vectorscope(picture: &Picture) -> String {
    const RADIUS: f64 = 175.0;
    // Cb and Cr run from -0.5 to 0.5. The circle is at 0.7 of white, just beyond 100% red.
    let place = |cb: f64, cr: f64| {
        [cb * U_PER_CB, -cr * V_PER_CR].map(|share| (share / 0.7 * RADIUS).round() as i32)
    };
    let mut hits = BTreeMap::new();
    for (&cb, &cr) in picture.cb.samples().iter().zip(picture.cr.samples()) {
        let [cb, cr] = [cb, cr].map(|code| f64::from(code - C_ZERO) / f64::from(C_SPAN));
        *hits.entry(place(cb, cr)).or_insert(0_u32) += 1;
    }
    let mut svg = format!(
        "<svg viewBox='-190 -190 380 380' role='img'><circle class='grid' r='{RADIUS}'/>\
         <path class='grid' d='M-175 0H175M0 -175V175'/><text x='179' y='4'>U</text>\
         <text x='-4' y='-179'>V</text>"
    );
    for (counts, opacity, size) in
        [(1..4, 0.25, 1.2), (4..32, 0.55, 1.4), (32..512, 0.9, 1.8), (512..u32::MAX, 1.0, 4.0)]
    {
        let hits = hits.iter().filter(|(_, count)| counts.contains(count));
        let dots: String = hits.map(|([x, y], _)| format!("M{x} {y}h0")).collect();
        let _ = write!(
            svg,
            "<path class='dots' opacity='{opacity}' stroke-width='{size}' d='{dots}'/>"
        );
    }
    for (name, bar) in [("R", 4), ("G", 2), ("B", 1), ("Cy", 3), ("Mg", 5), ("Yl", 6)] {
        let [red, green, blue] = [4, 2, 1].map(|bit| if bar & bit == 0 { 0.0 } else { 0.75 });
        let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
        let [x, y] = place((blue - luma) / 1.772, (red - luma) / 1.402);
        let _ = write!(
            svg,
            "<rect class='target' x='{}' y='{}' width='14' height='14'/><text x='{}' y='{}'>{name}</text>",
            x - 7,
            y - 7,
            x + 10,
            y - 8
        );
    }
    svg + "</svg>"
}
