//! Levels, timings and phases, against the standards' tolerances.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rustfft::num_complex::Complex64;
use serde::Serialize;
use widecast_spec::blanking::{LineShape, Timing};
use widecast_spec::levels::Levels;
use widecast_spec::palplus::{HELPER_ROWS, helper_line, reference};
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::system;
use widecast_spec::{edtv2, id1, ntsc, wss525, wss625};

use super::trace::{Trace, Waveform};
use crate::decode::System;
use crate::frame::{ChromaGain, Frame};
use crate::front_end::Description;
use crate::lock::{Burst, SyncShape, burst_phase, line_phase, mean, quantile};

/// Waveforms are averaged over the first this many undamaged frames that have them.
const FRAMES: usize = 8;

/// These say nothing of the source once sync has been clipped or crushed, so they get no verdict.
const SHAPE_OF_SYNC: [&str; 4] =
    ["Sync depth", "Line sync width", "Sync rise time", "Equalising pulse width"];
const BURST: &str = "Burst, peak to peak";

/// A figure, and what a standard allows it to be.
#[derive(Clone, Debug, Serialize)]
pub struct Measurement {
    pub name: &'static str,
    pub value: f64,
    pub unit: &'static str,
    /// The least and the most.
    pub limits: Option<[f64; 2]>,
    pub within_limits: Option<bool>,
    /// Where the limits come from.
    pub source: Option<&'static str>,
}

impl Measurement {
    /// The value, the limits and the verdict.
    pub(super) fn columns(&self) -> [String; 3] {
        let (unit, places) = (self.unit, places(self.unit));
        [
            format!("{:.places$} {unit}", self.value),
            self.limits.map(|[a, b]| format!("{a:.places$} to {b:.places$}")).unwrap_or_default(),
            self.within_limits.map_or("", |within| if within { "ok" } else { "OUTSIDE" }).into(),
        ]
    }
}

fn places(unit: &str) -> usize {
    match unit {
        "us" | "Hz" => 2,
        "ns" => 0,
        _ => 1,
    }
}

type Limits = Option<([f64; 2], &'static str)>;

fn about(nominal: f64, tolerance: f64, source: &'static str) -> Limits {
    Some(([nominal - tolerance, nominal + tolerance], source))
}

/// Gathers the measurements of a capture.
pub(super) struct Meter {
    standard: Standard,
    system: system::System,
    stated_rate_hz: Option<f64>,
    /// Each figure's name and unit, its limits, and the sum and count of its values.
    means: Vec<(&'static str, &'static str, Limits, f64, f64)>,
    /// For each speed of play: whether its frames are whole, and the sum and count of their periods.
    periods: Vec<(bool, f64, f64)>,
    /// That of the last frame whose waveform was taken.
    sync: Option<SyncShape>,
    line: Trace,
    equalising: Trace,
    envelope: Trace,
    /// For WSS and ID-1: the lines, and the sum of how late the slicer found them.
    services: [(Trace, isize); 2],
    plain_frames: usize,
    helper_frames: usize,
}

impl Meter {
    pub fn new(description: &Description) -> Self {
        Self {
            standard: description.standard,
            system: description.system,
            stated_rate_hz: description.stated_rate_hz,
            means: Vec::new(),
            periods: Vec::new(),
            sync: None,
            line: Trace::default(),
            equalising: Trace::default(),
            envelope: Trace::default(),
            services: Default::default(),
            plain_frames: 0,
            helper_frames: 0,
        }
    }

    fn is_625(&self) -> bool {
        self.standard == Standard::Lines625
    }

    fn note(&mut self, name: &'static str, value: f64, unit: &'static str, limits: Limits) {
        let value = if unit == "IRE" { value * 100.0 / Levels::NTSC.white_mv } else { value };
        match self.means.iter_mut().find(|known| known.0 == name) {
            _ if !value.is_finite() => {}
            Some((.., sum, count)) => (*sum, *count) = (*sum + value, *count + 1.0),
            None => self.means.push((name, unit, limits, value, 1.0)),
        }
    }

    /// A level in millivolts, which is shown in IRE at 525 lines.
    fn level(&mut self, name: &'static str, mv: f64, pal: Limits, ntsc: Limits) {
        let (unit, limits) = if self.is_625() { ("mV", pal) } else { ("IRE", ntsc) };
        self.note(name, mv, unit, limits);
    }

    /// A figure with its tolerances in BT.1700 and in SMPTE 170M.
    fn timing(
        &mut self,
        name: &'static str,
        value: f64,
        unit: &'static str,
        nominal: f64,
        tolerances: [f64; 2],
    ) {
        let which = usize::from(!self.is_625());
        self.note(
            name,
            value,
            unit,
            about(nominal, tolerances[which], ["BT.1700", "SMPTE 170M"][which]),
        );
    }

    fn millivolts(&self, codes: &[i16]) -> Vec<f64> {
        codes.iter().map(|&code| self.system.levels.millivolts(code.into())).collect()
    }

    pub fn add(&mut self, frame: &Frame, system: System) {
        let Some(lock) = frame.lock() else { return };
        let same = |(whole, sum, count): &&mut (bool, f64, f64)| {
            *whole != frame.damaged && (sum / count / lock.period - 1.0).abs() < 0.005
        };
        match self.periods.iter_mut().find(same) {
            Some((_, sum, count)) => (*sum, *count) = (*sum + lock.period, *count + 1.0),
            None => self.periods.push((!frame.damaged, lock.period, 1.0)),
        }
        if frame.damaged {
            return;
        }
        self.system = frame.system;
        let smpte = |nominal, tolerance| about(nominal, tolerance, "SMPTE 170M");
        if let Some(rate_hz) = self.stated_rate_hz {
            self.note("Line frequency", rate_hz / lock.period, "Hz", None);
        }
        self.note("Time-base error, rms", lock.wander_ns, "ns", None);
        self.note("Noise on sync, rms", lock.noise_mv, "mV", None);
        let sync = about(300.0, 9.0, "our own limit");
        self.level("Sync depth", lock.sync_mv.unwrap_or(f64::NAN), sync, smpte(40.0, 1.0));
        lock.burst.inspect(|burst| self.add_burst(burst));

        let lines: [&[usize]; 2] =
            [if self.is_625() { &[wss625::LINE] } else { &wss525::LINES }, &id1::LINES];
        for (service, signalled) in [frame.wss, frame.id1].iter().enumerate() {
            let wanted = signalled.fields[0].filter(|_| self.services[service].0.count < FRAMES);
            if let Some((sliced, codes)) =
                wanted.and_then(|s| Some((s, frame.line(lines[service][0])?)))
            {
                let line = self.millivolts(&codes);
                self.services[service].0.add(line);
                self.services[service].1 += sliced.late_samples;
            }
        }
        let helper =
            matches!(system, System::Palplus | System::Edtv2) && self.helper_frames < FRAMES;
        // Fields that are apart are put together with new sync, which is not worth measuring.
        if let Some(located) =
            frame.located.as_ref().filter(|_| self.plain_frames < FRAMES || helper)
        {
            self.sync = Some(located.sync);
            let (signal, _) = frame.signal(ChromaGain::AsRecorded);
            self.add_lines(&signal, lock.burst.is_some() && self.system.subcarrier_is_tied());
            match system {
                System::Palplus => self.add_palplus(&signal),
                System::Edtv2 => self.add_edtv2(&signal),
                _ => {}
            }
            self.plain_frames += 1;
            self.helper_frames += usize::from(helper);
        }
    }

    /// PAL-60 and NTSC-4.43 have no standard, and so no limits.
    fn add_burst(&mut self, burst: &Burst) {
        let (colour, mv) = (self.system.colour, burst.peak_to_peak_mv);
        if colour == system::Colour::Secam {
            return self.note("Carrier on porch, peak to peak", mv, "mV", None);
        }
        let tied = self.system.subcarrier_is_tied();
        let smpte = |nominal, tolerance| about(nominal, tolerance, "SMPTE 170M").filter(|_| tied);
        let (name, ntsc) = (BURST, colour == system::Colour::Ntsc);
        if ntsc {
            self.note(name, mv, "IRE", smpte(40.0, 1.0));
        } else {
            let nominal = self.system.burst.peak_to_peak_mv;
            self.note(name, mv, "mV", about(nominal, 0.1 * nominal, "BT.1700").filter(|_| tied));
        }
        let sc_h = burst.sc_h_degrees.unwrap_or(f64::NAN);
        self.note("Subcarrier-to-sync phase", sc_h, "deg", smpte(0.0, 10.0).filter(|_| ntsc));
        if !ntsc {
            self.note("Burst swing", burst.swing_degrees, "deg", about(45.0, 1.0, "our own limit"));
        }
    }

    /// The U carrier along a line, advanced by `lead` radians.
    fn carrier(
        &self,
        signal: &SignalFrame,
        line: usize,
        lead: f64,
    ) -> impl Fn(usize) -> f64 + use<> {
        let step = TAU * self.system.subcarrier_hz() / self.system.raster.sample_rate_hz();
        let offset = self.system.sample_offset;
        let start = line_phase(&self.system, signal.colour_frame, line) + lead;
        move |sample| (start + step * (sample as f64 + offset)).sin()
    }

    fn add_lines(&mut self, signal: &SignalFrame, colour: bool) {
        const BACK_PORCH: usize = 160;
        let standard = self.standard;
        for line in
            (24..standard.lines() - 4).filter(|&l| LineShape::of(standard, l).picture == [true; 2])
        {
            let mv = self.millivolts(signal.line(line));
            if colour {
                let carrier = self.carrier(
                    signal,
                    line,
                    burst_phase(&self.system, signal.colour_frame, line),
                );
                let product: Vec<f64> = (0..BACK_PORCH).map(|n| 2.0 * mv[n] * carrier(n)).collect();
                let smooth = product.windows(3).map(|w| (w[0] + 2.0 * w[1] + w[2]) / 4.0);
                self.envelope.add([0.0].into_iter().chain(smooth));
            }
            self.line.add(mv);
        }
        for line in if self.is_625() { [5, 312, 317] } else { [2, 8, 271] } {
            self.equalising.add(self.millivolts(signal.line(line)));
        }
    }

    /// The level that one sample in ten thousand of some lines exceeds, either side of blanking.
    fn peak(&self, signal: &SignalFrame, lines: impl Iterator<Item = usize>) -> f64 {
        quantile(
            lines.flat_map(|line| self.millivolts(&signal.line(line)[160..830])).map(f64::abs),
            0.9999,
        )
    }

    fn add_palplus(&mut self, signal: &SignalFrame) {
        let mv = self.millivolts(signal.line(reference::BURST_LINE));
        let [along, across] = [PI, 1.5 * PI].map(|lead| {
            let carrier = self.carrier(signal, reference::BURST_LINE, lead);
            mean(reference::STEADY_BURST.map(|n| 2.0 * mv[n] * carrier(n)))
        });
        let (peak, phase) = Complex64::new(along, across).to_polar();
        let ours =
            |nominal, tolerance| about(nominal, tolerance, "BT.1197, with our own tolerance");
        self.note("Helper reference, peak", peak, "mV", ours(150.0, 15.0));
        self.note("Helper reference, from -U", phase.to_degrees(), "deg", ours(0.0, 5.0));
        let mv = self.millivolts(signal.line(reference::WHITE_LINE));
        let [white, black] = [reference::STEADY_WHITE, reference::STEADY_BLACK]
            .map(|span| mean(span.map(|n| mv[n])));
        self.note("White reference", white - black, "mV", ours(700.0, 21.0));
        let peak = self.peak(signal, (0..HELPER_ROWS).map(helper_line));
        self.note("Helper, peak", peak, "mV", Some(([0.0, 150.0], "BT.1197")));
    }

    fn add_edtv2(&mut self, signal: &SignalFrame) {
        let bands = [edtv2::UPPER_BAND_LINE, edtv2::LOWER_BAND_LINE];
        let firsts = bands.into_iter().flat_map(|line| [line, line + 263]);
        let peak = self.peak(signal, firsts.flat_map(|first| first..first + edtv2::BAND_LINES));
        // BT.1298's limit of 15 IRE comes before modulation and the adaptive set-up.
        self.note("Vertical helper, peak", peak, "IRE", None);
    }

    /// The stated rate, or else the one at which the line frequency is nominal.
    pub fn sample_rate_hz(&self) -> f64 {
        let usual = self.periods.iter().max_by_key(|(whole, _, count)| (*whole, *count as u64));
        let found = usual.map_or(0.0, |(_, sum, count)| sum / count) * self.system.line_hz();
        // A frame times its lines to a part in ten million or so.
        let round = (found / 1e4).round() * 1e4;
        self.stated_rate_hz.unwrap_or(if (round / found - 1.0).abs() < 1e-6 {
            round
        } else {
            found
        })
    }

    pub fn finish(mut self) -> Vec<Measurement> {
        if let Some(line) = self.line.waveform(&self.system) {
            let zero_h = self.finish_sync(&line);
            self.finish_signalling(zero_h);
        }
        let lopsided = self.sync.is_some_and(|sync| sync.burst_crushed);
        let shallow = self.sync.is_some_and(SyncShape::is_shallow);
        let measurement = |(name, unit, limits, sum, count): (_, _, Limits, f64, f64)| {
            let spoilt = (shallow && SHAPE_OF_SYNC.contains(&name)) || (lopsided && name == BURST);
            let limits = limits.filter(|_| !spoilt);
            let scale = 10_f64.powi(places(unit) as i32);
            let value = (sum / count * scale).round() / scale + 0.0;
            let (limits, source) = limits.unzip();
            let within_limits =
                limits.map(|[least, most]| value >= least - 1e-9 && value <= most + 1e-9);
            Measurement { name, value, unit, limits, within_limits, source }
        };
        self.means.into_iter().map(measurement).collect()
    }

    /// Returns the time of 0H, which locking to the burst may have moved.
    fn finish_sync(&mut self, line: &Waveform) -> f64 {
        let (timing, system) = (Timing::of_system(&self.system), self.system);
        let (levels, sync) = (self.system.levels, self.sync);
        let busy = sync.filter(|sync| sync.busy);
        let nominal_mv = levels.millivolts(levels.sync.into());
        let tip = busy.map_or_else(|| line.level(1.0..3.7), |sync| sync.depth * nominal_mv);
        // Blanking is at zero, whatever pulses the porches carry.
        let share = |share: f64| (1.0 - share) * tip;
        // A trailing edge is found from the porch if the tip is busy.
        let way = if busy.is_some() { -0.7 } else { 1.0 };
        let zero_h = line.crossing(share(0.5), 0.0, 0.8);
        let end = |part| line.crossing(share(part), timing.sync_us, 0.6 * way);
        self.timing("Line sync width", end(0.5) - zero_h, "us", timing.sync_us, [0.2, 0.1]);
        let rise_ns = 1e3 * (end(0.9) - end(0.1));
        self.timing("Sync rise time", rise_ns, "ns", 1e3 * timing.sync_rise_us, [100.0, 20.0]);
        if let Some(line) = self.equalising.waveform(&system) {
            let width = line.crossing(share(0.5), timing.equalising_us, 0.8 * way) - zero_h;
            self.timing("Equalising pulse width", width, "us", timing.equalising_us, [0.1, 0.1]);
        }
        // Clipping widens a pulse alike at both ends.
        let clipped = sync.is_some_and(SyncShape::is_shallow);
        let zero_h = zero_h
            + if clipped { (end(0.5) - zero_h - timing.sync_us).max(0.0) / 2.0 } else { 0.0 };
        if let Some(envelope) = self.envelope.waveform(&system) {
            let half = envelope.level(6.2..7.2) / 2.0;
            let start = envelope.crossing(half, timing.burst_start_us + 0.1, 0.5);
            let end = envelope.crossing(half, timing.burst_start_us + timing.burst_us, 0.7);
            // SMPTE 170M gives the start in whole cycles.
            self.timing("Burst start", start - zero_h, "us", timing.burst_start_us, [0.1, 0.14]);
            self.timing("Burst length", end - start, "us", timing.burst_us, [0.23, 0.28]);
        }
        zero_h
    }

    fn finish_signalling(&mut self, zero_h: f64) {
        let per_us = self.system.raster.sample_rate_hz() / 1e6;
        let [wss, id1] = self.services.each_ref().map(|(trace, late)| {
            Some((trace.waveform(&self.system)?, *late as f64 / trace.count as f64 / per_us))
        });
        // The step between the flat parts either side of an edge, and the edge's time.
        let step = |(line, late): &(Waveform, f64), edge: f64, flat: Range<f64>| {
            let edge = edge + late;
            let before = line.level(edge - flat.end..edge - flat.start);
            let after = line.level(edge + flat.start..edge + flat.end);
            ((after - before).abs(), line.crossing((before + after) / 2.0, edge, 0.4) - zero_h)
        };
        let bt1119 = |nominal, tolerance| about(nominal, tolerance, "BT.1119");
        if let Some(wss) = wss.as_ref().filter(|_| self.is_625()) {
            let (amplitude, start) = step(wss, wss625::START_US, 0.25..0.75);
            self.note("WSS amplitude", amplitude, "mV", bt1119(wss625::AMPLITUDE_MV, 25.0));
            self.note("WSS start", start, "us", bt1119(wss625::START_US, 0.25));
        } else if let Some(wss) = &wss {
            let t1_us = wss525::T1_CYCLES / ntsc::SUBCARRIER_HZ * 1e6;
            let (amplitude, t1) = step(wss, t1_us, 0.4..1.5);
            self.note("WSS B1 amplitude", amplitude, "IRE", bt1119(40.0, 2.0));
            self.note("WSS T1", t1, "us", bt1119(t1_us, 0.71));
        }
        if let Some(id1) = &id1 {
            let (amplitude, start) = step(id1, id1::START_US, 0.4..1.5);
            self.note(
                "ID-1 amplitude",
                amplitude,
                "IRE",
                about(id1::AMPLITUDE_IRE, 10.0, "data sheets"),
            );
            self.note("ID-1 start", start, "us", about(id1::START_US, 0.3, "data sheets"));
        }
    }
}
