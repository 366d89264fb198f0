//! The SECAM encoder (BT.470 table 2, BT.1700 Part C).

use widecast_spec::band::{self, Filter};
use widecast_spec::blanking::GATE_BITS;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pal::{CARRIER_BITS, GAIN_BITS, Y_GAIN};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::secam::{
    self, CARRIER_RISE_US, CARRIER_SAMPLES, DEVIATION_BITS, EMPHASIS_BITS, EMPHASIS_LAG,
    FIRST_COLOUR_SAMPLE, HALF_LINE_SAMPLES, IDENTIFICATION_LINES, LATE_CARRIER_SAMPLE, Modulation,
    PHASE_BITS, PICTURE_LINES, REST_END, SAMPLE_HZ, SLOPE_BITS,
};
use widecast_spec::system::System;
use widecast_spec::{rgb, wss625};

use crate::blanking::Blanking;
use crate::dsp::{filtered, plane_of_rows, ramped, round};
use crate::signalling::add_wss625;

/// What the modulator is told on one clock.
#[derive(Clone, Copy, Default)]
pub(crate) struct Control {
    pub red: bool,
    /// It waits, to start at 0 degrees, or at 180 if `inverted`.
    pub resting: bool,
    pub inverted: bool,
    pub carrier: bool,
    /// The identification's ramp takes the picture's place.
    pub identifying: bool,
}

/// Low-pass, pre-emphasis, limiter, frequency modulator and bell, at any clock.
pub(crate) struct Modulator {
    numbers: Modulation,
    low_pass: Filter,
    envelope: Vec<i16>,
    sines: Vec<i16>,
}

impl Modulator {
    pub fn new(clock_hz: f64) -> Self {
        Self {
            numbers: Modulation::at(clock_hz),
            low_pass: band::CHROMA.at(clock_hz),
            envelope: band::ramp(CARRIER_RISE_US, clock_hz, 1 << GATE_BITS),
            sines: (0..1 << rgb::PHASE_BITS).map(rgb::sine).collect(),
        }
    }

    /// Chrominance, from the deviation that each clock's colour calls for.
    pub fn modulate(&self, mut deviations: Vec<i16>, controls: &[Control]) -> Vec<i16> {
        self.identify(&mut deviations, controls);
        let frequencies = self.frequencies(&filtered(&self.low_pass, &deviations), controls);
        let mut chroma = ramped(&self.envelope, controls.iter().map(|control| control.carrier));
        let (Modulation { lowest, bell, bell_shift, .. }, mut phase) = (&self.numbers, 0);
        let each = chroma.iter_mut().zip(controls).zip(frequencies.array_windows());
        for ((level, control), [now, next]) in each {
            phase = match control.resting {
                true => i32::from(control.inverted) << (PHASE_BITS - 1),
                false => (phase + lowest + now) % (1 << PHASE_BITS),
            };
            let step = phase as usize >> (PHASE_BITS - rgb::PHASE_BITS);
            let turn = self.sines.len();
            let [sin, cos] = [step, (step + turn / 4) % turn].map(|n| i32::from(self.sines[n]));
            // The frequency at a sample is that of the steps either side of it.
            let [of_sin, of_cos] = bell[(now + next) as usize >> (bell_shift + 1)].map(i32::from);
            let carrier = round(of_sin * sin + of_cos * cos, CARRIER_BITS);
            *level = round(carrier * i32::from(*level), GATE_BITS) as i16;
        }
        chroma
    }

    fn identify(&self, deviations: &mut [i16], controls: &[Control]) {
        let mut ramp = 0;
        for (deviation, control) in deviations.iter_mut().zip(controls) {
            if !control.identifying {
                ramp = 0;
                continue;
            }
            if ramp >> SLOPE_BITS < self.numbers.identification {
                ramp += self.numbers.slopes[usize::from(control.red)];
            }
            *deviation = (ramp >> SLOPE_BITS) as i16 * if control.red { 1 } else { -1 };
        }
    }

    /// Above the lowest. The pre-emphasis is three times the signal, less twice its low-pass.
    fn frequencies(&self, deviations: &[i16], controls: &[Control]) -> Vec<i32> {
        let Modulation { emphasis, rest, span, .. } = self.numbers;
        let mut lows = [0; EMPHASIS_LAG];
        let frequency = |(&deviation, control): (&i16, &Control)| {
            let error = i32::from(deviation) - (lows[EMPHASIS_LAG - 1] >> EMPHASIS_BITS);
            let low = if control.resting { 0 } else { lows[0] + emphasis * error };
            lows = [low, lows[0], lows[1]];
            let emphasised = 3 * i32::from(deviation) - 2 * (low >> EMPHASIS_BITS);
            (rest[usize::from(control.red)] + emphasised).clamp(0, span)
        };
        deviations.iter().zip(controls).map(frequency).collect()
    }
}

const SYSTEM: System = System::SECAM;
const LINE_SAMPLES: usize = SYSTEM.raster.line_samples;
const FIRST_SAMPLE: usize = SYSTEM.standard().first_picture_sample();

/// Encodes BT.601 pictures as SECAM at 13.5 MHz.
pub struct SecamEncoder {
    modulator: Modulator,
    trap: Filter,
    blanking: Blanking,
}

impl Default for SecamEncoder {
    fn default() -> Self {
        Self {
            modulator: Modulator::new(SAMPLE_HZ),
            trap: band::SECAM_LUMA.at(SAMPLE_HZ),
            blanking: Blanking::new(&SYSTEM),
        }
    }
}

impl SecamEncoder {
    /// `wss` is the word for line 23, if any.
    pub fn encode(&self, index: u64, picture: &Picture, wss: Option<u16>) -> SignalFrame {
        let colour_frame = SYSTEM.colour_frame(index);
        self.frame(colour_frame, picture, wss, |line| self.chroma(colour_frame, line, picture))
    }

    /// The same without its carrier.
    pub fn luminance(&self, index: u64, picture: &Picture, wss: Option<u16>) -> SignalFrame {
        self.frame(SYSTEM.colour_frame(index), picture, wss, |_| vec![0; LINE_SAMPLES])
    }

    fn frame(
        &self,
        colour_frame: usize,
        picture: &Picture,
        wss: Option<u16>,
        chroma: impl Fn(usize) -> Vec<i16>,
    ) -> SignalFrame {
        let standard = SYSTEM.standard();
        let codes = plane_of_rows(LINE_SAMPLES, standard.lines(), |lines_before, codes| {
            let (line, mut luma) = (lines_before + 1, [0; LINE_SAMPLES]);
            let row = standard.row_of_line(line).map_or(&[][..], |row| picture.y.row(row));
            for (level, &y) in luma[FIRST_SAMPLE..][..PICTURE_WIDTH].iter_mut().zip(row) {
                *level = round(i32::from(y - Y_BLACK) * i32::from(Y_GAIN), GAIN_BITS) as i16;
            }
            let mut inserted = chroma(line);
            if let Some(word) = wss.filter(|_| line == wss625::LINE) {
                add_wss625(word, &mut inserted);
            }
            self.blanking.compose(line, &filtered(&self.trap, &luma), &inserted, codes);
        });
        SignalFrame { standard, colour_frame, codes }
    }

    fn chroma(&self, colour_frame: usize, line: usize, picture: &Picture) -> Vec<i16> {
        let identifies = IDENTIFICATION_LINES.iter().any(|lines| lines.contains(&line));
        let row = SYSTEM.standard().row_of_line(line);
        let (start, end) = (CARRIER_SAMPLES.start, CARRIER_SAMPLES.end);
        let (carrier, first_colour) = match line {
            _ if line == *PICTURE_LINES[0].start() => {
                (LATE_CARRIER_SAMPLE..end, HALF_LINE_SAMPLES + FIRST_COLOUR_SAMPLE)
            }
            _ if line == *PICTURE_LINES[1].end() => {
                (start..end - HALF_LINE_SAMPLES, FIRST_COLOUR_SAMPLE)
            }
            _ if identifies || row.is_some() => (CARRIER_SAMPLES, FIRST_COLOUR_SAMPLE),
            _ => return vec![0; LINE_SAMPLES],
        };
        let (red, colour) = ((colour_frame + line) % 2 == 1, first_colour..carrier.end);
        let mut deviations = vec![0; LINE_SAMPLES];
        if let Some(codes) = row.map(|row| if red { &picture.cr } else { &picture.cb }.row(row)) {
            let gain = i32::from(secam::deviations()[usize::from(red)]);
            for sample in colour.clone() {
                let code = codes[(sample - FIRST_SAMPLE) / 2] - C_ZERO;
                deviations[sample] = round(i32::from(code) * gain, DEVIATION_BITS) as i16;
            }
        }
        let control = |sample| Control {
            red,
            resting: sample < REST_END,
            inverted: line.is_multiple_of(3) != (colour_frame == 1),
            carrier: carrier.contains(&sample),
            identifying: identifies && colour.contains(&sample),
        };
        self.modulator.modulate(deviations, &std::array::from_fn::<_, LINE_SAMPLES, _>(control))
    }
}
