//! Legal signals that our encoder does not make: the tolerances of BT.1119 Annex 2 and BT.1298, drawn together.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use widecast_model::dsp::fir;
use widecast_model::plain::windowed_sinc;
use widecast_model::signalling::crc6;
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::wss525::{FIELD_BIT, LINES, WORD_BITS};

use super::masks::Filters;
use super::scene::leaves;
use super::*;
use crate::captures::{decode_warned, psnr};

const FRAMES: usize = 4;
const TAP_BITS: u32 = 14;
const IRE: f64 = 5.6;

/// Gratings for the letterbox, for HH at 4.8 MHz and for VH at 420 lines, so many samples late.
fn scene(late_samples: f64) -> Picture {
    Picture::from_fn(Lines525, |column, row| {
        let (us, down) = ((column as f64 - late_samples * 33.0 / 35.0) / 13.5, row as f64 / 480.0);
        let y = 60.0 * (TAU * 0.7 * us + PI * 40.0 * down).sin()
            + 50.0 * (TAU * 4.8 * us).sin()
            + 50.0 * (TAU * 0.3 * us).sin() * (PI * 420.0 * down).cos();
        [500 + y.round() as i16, 470, 560]
    })
}

fn delay(samples: f64) -> Vec<i16> {
    let ideal = (-32..=32).map(|k| windowed_sinc(f64::from(k) - samples, 0.5, 20.0));
    let scale = f64::from(1 << TAP_BITS) / ideal.clone().sum::<f64>();
    ideal.map(|tap| (tap * scale).round() as i16).collect()
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerances {
    /// The burst is late against sync by any phase, and all that follows it by whole cycles more.
    burst_samples: f64,
    cycles: i32,
    amplitude_ire: f64,
    setup_ire: f64,
    no_field_bit: bool,
    /// Line 22 is lost in one frame.
    dropout: bool,
}

impl Tolerances {
    pub fn draw(rng: &mut Rng) -> Self {
        let mut within_2 = || 4.0 * rng.f64() - 2.0;
        Self {
            burst_samples: within_2(),
            amplitude_ire: within_2(),
            setup_ire: within_2(),
            cycles: rng.i32(-2..=2),
            no_field_bit: rng.bool(),
            dropout: rng.bool(),
        }
    }

    fn late_samples(&self) -> f64 {
        self.burst_samples + 4.0 * f64::from(self.cycles)
    }

    /// A picture's luma, where such a signal has it.
    pub fn moved(&self, y: &Plane) -> Plane {
        let taps = delay(self.late_samples() * 33.0 / 35.0);
        Plane::new(720, y.samples().chunks(720).flat_map(|row| fir(row, &taps, TAP_BITS)).collect())
    }

    pub fn write(&self, sandbox: &Sandbox, name: &str, frames: &[SignalFrame]) {
        let planes = frames.iter().enumerate().map(|(n, frame)| self.apply(n, frame));
        let bytes =
            |plane: Plane| Vec::from_iter(plane.samples().iter().flat_map(|x| x.to_le_bytes()));
        sandbox.write(name, Vec::from_iter(planes.flat_map(bytes)));
    }

    fn apply(&self, index: usize, frame: &SignalFrame) -> Plane {
        let mut codes = frame.codes.clone();
        let delays = [self.burst_samples, self.late_samples()].map(delay);
        for line in (10..=262).chain(273..=525) {
            let mut levels: Vec<_> =
                frame.line(line).iter().map(|&code| f64::from(code - 240)).collect();
            if LINES.contains(&line) {
                self.identify(line, &mut levels);
                if self.dropout && index == 2 && line == LINES[0] {
                    levels[120..900].fill(0.0);
                }
            }
            for (part, taps) in [70..118, 118..904].into_iter().zip(&delays) {
                let mut alone = vec![0; levels.len()];
                part.clone().for_each(|n| alone[n] = levels[n].round() as i16);
                let moved = fir(&alone, taps, TAP_BITS);
                part.for_each(|n| codes.row_mut(line - 1)[n] = 240 + moved[n]);
            }
            // Blanking stays where it is.
            if !LINES.contains(&line) {
                codes.row_mut(line - 1)[118..131].fill(240);
            }
        }
        codes
    }

    fn identify(&self, line: usize, levels: &mut [f64]) {
        let checks = crc6(1 << FIELD_BIT, WORD_BITS) ^ crc6(0, WORD_BITS);
        let field_bits = 1 << FIELD_BIT | u32::from(checks) << WORD_BITS;
        for (bit, cell) in (1..).zip(levels[132..888].chunks_mut(28)) {
            let nominal_ire = match bit {
                6..=23 => 20.0,
                25.. => 15.0,
                _ => 40.0,
            };
            let inverted =
                self.no_field_bit && line == LINES[1] && (field_bits << 3) >> bit & 1 == 1;
            let gain = (1.0 + self.amplitude_ire / nominal_ire) * if inverted { -1.0 } else { 1.0 };
            cell.iter_mut().for_each(|level| *level = *level * gain + self.setup_ire * IRE);
        }
    }
}

#[test]
fn any_legal_signal_decodes_as_well_as_the_nominal_one() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1298));
    sandbox.write_y4m("in.y4m", Lines525, &vec![scene(0.0); FRAMES]);
    encode(&sandbox, "in.y4m");
    let frames = sandbox.signal("out.u16", Lines525);
    let quality_db = |tolerances: Tolerances, options: &str| {
        tolerances.write(&sandbox, "legal.u16", &frames);
        let picture = decode_warned(&sandbox, &format!("legal.u16 {options}")).0.pictures.remove(4);
        let wanted = scene(tolerances.late_samples());
        assert!(
            psnr(&picture.cb, &wanted.cb).min(psnr(&picture.cr, &wanted.cr)) > 40.0,
            "{tolerances:?}"
        );
        psnr(&picture.y, &wanted.y)
    };
    let nominal_db = quality_db(Tolerances::default(), "");
    assert!(nominal_db > quality_db(Tolerances::default(), "--no-helper") + 6.0);
    let shortfall_db = |_| {
        let tolerances = Tolerances::draw(&mut rng);
        let db = quality_db(tolerances, "");
        println!("{db:.2} dB against {nominal_db:.2}: {tolerances:.2?}");
        nominal_db - db
    };
    assert!((0..10).map(shortfall_db).fold(0.0, f64::max) < 0.7);
}

/// The masks let an encoder leave out some of the picture, which no decoder can then bring back.
#[test]
fn so_does_that_of_another_encoder_with_any_legal_filters() {
    let (sandbox, mut rng, scene) = (Sandbox::new(), Rng::with_seed(1997), leaves());
    encode(&sandbox, "pattern:bars --frames 4");
    let mut frames = sandbox.signal("out.u16", Lines525);
    let mut quality_db = |filters: Filters, tolerances: Tolerances, options: &str| {
        filters.encode(&scene.y, &mut frames);
        tolerances.write(&sandbox, "legal.u16", &frames);
        let picture = decode_warned(&sandbox, &format!("legal.u16 {options}")).0.pictures.remove(4);
        psnr(&picture.y, &tolerances.moved(&scene.y))
    };
    let [nominal_db, unhelped_db] = ["", "--no-helper"]
        .map(|options| quality_db(Filters::NOMINAL, Tolerances::default(), options));
    println!("{nominal_db:.2} dB, and {unhelped_db:.2} without the helpers");
    assert!(nominal_db > unhelped_db + 2.0);
    for _ in 0..8 {
        let (filters, tolerances) = (Filters::draw(&mut rng), Tolerances::draw(&mut rng));
        let db = quality_db(filters, tolerances, "");
        println!("{db:.2} dB, with {:.0} lines unsent", filters.unsent_lines());
        let allowed_db = if filters.unsent_lines() < 30.0 { 0.7 } else { 1.0 };
        assert!(db > nominal_db - allowed_db, "{filters:.2?} {tolerances:.2?}");
    }
}
