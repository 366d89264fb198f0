//! The receivers, on signals that wander, jump, fade and stop.

use std::ops::Range;

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::edtv2::Pictures;
use widecast_model::ntsc::{NtscEncoder, Signalling};
use widecast_model::pal::PalEncoder;
use widecast_model::palplus::PalplusEncoder;
use widecast_model::receiver::{Edtv2Receiver, FrontEnd, PalplusReceiver, PlainReceiver, Sample};
use widecast_sim::memory::STARVE;
use widecast_sim::{Bench, Sample as _, Stimulus};
use widecast_spec::edtv2::Settings as Settings525;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::id1;
use widecast_spec::palplus::{Coefficients, Format, Mode, Settings};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::receiver::ADC_HZ;
use widecast_spec::system::{Colour, System};

use super::edtv2::whole::{encode, named};
use crate::ports::receiver::{Output, Ports, Receiver, columns, pixel_ports, wide_pixel_ports};

/// Noise and extremes at the top. Below them are slopes of colour, which change by frame.
fn picture(rng: &mut Rng, standard: Standard, frame: usize) -> Picture {
    Picture::from_fn(standard, |column, row| match row / 24 % 6 {
        0 => [(); 3].map(|()| rng.i16(64..960)),
        1 => [64 + 876 * i16::from(rng.bool()), 512, 512],
        _ => {
            let change = (frame % 3 * column * (row % 24) / 128) as i16;
            let stripe = 40 * (column / 2 + row / 3).is_multiple_of(3) as i16;
            [200 + column as i16 / 2 + stripe, 300 + row as i16 / 2 + change, 700 - change]
        }
    })
}

/// An ADC, and the player that feeds it.
struct Player {
    rng: Rng,
    codes: Vec<u16>,
    /// The share by which the signal is fast, and by which that wanders.
    speed: f64,
    wander: f64,
    gain: f64,
    blanking: f64,
    noise: f64,
}

impl Player {
    fn new(rng: &mut Rng) -> Self {
        let (speed, gain, blanking) = (2e-4 * (rng.f64() - 0.5), 2.0 + rng.f64(), 1100.0);
        Self {
            rng: rng.fork(),
            codes: Vec::new(),
            speed,
            wander: 3e-4,
            gain,
            blanking,
            noise: 12.0,
        }
    }

    /// Lines count from 1, and may be parts of lines.
    fn play(&mut self, frame: &SignalFrame, lines: Range<f64>) {
        let (samples, width) = (frame.codes.samples(), frame.codes.width() as f64);
        let step = 0.5 * width / frame.standard.bt601().line_samples as f64;
        let level = |n: usize| f64::from(samples[n.min(samples.len() - 1)]) - 250.0;
        let mut at = (lines.start - 1.0) * width;
        while at < (lines.end - 1.0) * width {
            let (n, part) = (at as usize, at.fract());
            self.take(level(n) + part * (level(n + 1) - level(n)));
            let swing = (self.codes.len() as f64 * 200.0 / ADC_HZ).sin();
            at += step * (1.0 + self.speed + self.wander * swing);
        }
    }

    fn take(&mut self, level: f64) {
        let noise = self.noise * (self.rng.f64() - self.rng.f64());
        self.codes.push((self.blanking + self.gain * level + noise).clamp(0.0, 4095.0) as u16);
    }

    /// Silence, and then noise over the ADC's whole range.
    fn stop(&mut self, lines: usize) {
        (0..lines * 1700).for_each(|_| self.take(0.0));
        self.codes.extend((0..3000).map(|_| self.rng.u16(..4096)));
    }

    /// Fields of a whole number of lines.
    fn console(&mut self, frame: &SignalFrame, fields: usize) {
        let lines = 1.0..(frame.standard.lines() / 2 + 1) as f64;
        (0..fields).for_each(|_| self.play(frame, lines.clone()));
    }
}

/// A tape from just before a field sync, with a head switch; its end; and then a weak, noisy console.
fn programme(rng: &mut Rng, system: &System) -> Vec<u16> {
    let (standard, end) = (system.standard(), system.standard().lines() as f64 + 1.0);
    let pictures = [0, 1].map(|frame| picture(rng, standard, frame));
    // No encoder makes PAL-60 or NTSC-4.43, which get bursts of the wrong frequency.
    let frames = match system.colour {
        Colour::Pal if system.subcarrier_is_tied() => {
            run_all(&PalEncoder::of(*system, None), pictures)
        }
        _ => run_all(&NtscEncoder::new(system.setup, Signalling::default()), pictures),
    };
    let mut player = Player::new(rng);
    player.play(&frames[0], end / 2.0 - 20.3..end);
    player.play(&frames[1], 1.0..100.5);
    player.play(&frames[1], 100.45..140.2);
    player.play(&frames[1], 140.3..end / 2.0 + 40.0);
    player.stop(20);
    (player.speed, player.gain, player.blanking, player.noise) = (0.012, 1.5, 2500.0, 90.0);
    player.play(&frames[0], end - 40.0..end);
    player.console(&frames[1], 2);
    player.play(&frames[1], 1.0..40.0);
    player.codes
}

fn expecting<const N: usize>(
    bench: Bench,
    ports: &[&'static str],
    outputs: &[(usize, [i32; N])],
    beats: usize,
) -> Bench {
    let columns = columns(ports, outputs, beats).into_iter();
    columns.fold(bench, |bench, (port, values)| bench.expect_where(port, values))
}

const TAPE: &str = "a tape, no signal, and a console";

pub fn front_end(rng: &mut Rng, system: &System) -> Vec<Bench> {
    let (codes, mut outputs) = (programme(rng, system), Vec::new());
    FrontEnd::new(system).push(&codes, |beat, sample| {
        let Some(x) = sample else { return };
        let [field, line, sample] = [x.at.field, x.at.line, x.at.sample].map(usize::bits);
        let [inverted, locked, progressive] =
            [x.v_inverted, x.locked, x.progressive].map(bool::bits);
        let [code, saturation, noise, gain] =
            [x.code, x.saturation, x.noise, x.gain].map(i16::bits);
        let row = [
            code,
            field,
            line,
            sample,
            x.phase,
            x.step,
            inverted,
            locked,
            progressive,
            saturation,
            noise,
            gain,
        ];
        outputs.push((beat, row));
    });
    let ports = [
        "out_code",
        "out_at_field",
        "out_at_line",
        "out_at_sample",
        "out_phase",
        "out_step",
        "out_v_inverted",
        "out_locked",
        "out_progressive",
        "out_saturation",
        "out_noise",
        "out_gain",
    ];
    let bench = Bench::new(TAPE, Stimulus::default().input("adc", &codes));
    let bench = expecting(bench, &ports, &outputs, codes.len());
    vec![match system.colour {
        Colour::Pal => bench,
        _ => bench.steady("out_v_inverted", "NTSC has no PAL switch"),
    }]
}

pub fn plain(rng: &mut Rng, system: &System) -> Vec<Bench> {
    let codes = programme(rng, system);
    let mut model = Receiver::Plain(system.standard(), Box::new(PlainReceiver::new(system)));
    let (bench, outputs) = (Bench::new(TAPE, model.stimulus(&codes)), model.push(&codes));
    vec![expecting(bench, model.ports(), &outputs, codes.len()).showing(700_000..704_096)]
}

pub fn palplus(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let word = |format, mode| Settings::signalled(format, mode).wss.unwrap_or(0);
    let [film, camera] = [Mode::Film, Mode::Camera].map(|mode| word(Format::Letterbox, mode));
    let colour_plus = word(Format::FullHeight, Mode::Camera);
    // What is sent, and what is given. A word is in force from its second frame.
    let parts = [
        (Format::Letterbox, Mode::Film, None, film, true),
        (Format::Letterbox, Mode::Camera, None, camera | 0x3a80, true),
        (Format::Letterbox, Mode::Camera, Some(colour_plus), camera | 0x0500, true),
        (Format::FullHeight, Mode::Camera, Some(colour_plus), 0, false),
    ];
    let encode = |frame: usize| {
        let (format, mode, wss, ..) = parts[frame];
        let encoder =
            PalplusEncoder::new(tables, Settings { format, mode, wss, ghost_reference: false });
        let pictures = vec![picture(rng, Standard::Lines625, frame); frame + 1];
        run_all(&encoder, pictures).swap_remove(frame)
    };
    let frames: Vec<_> = (0..parts.len()).map(encode).collect();

    let (mut player, mut ends) = (Player::new(rng), Vec::new());
    player.play(&frames[3], 300.4..626.0);
    for (frame, &(.., default_wss, use_helper)) in frames.iter().zip(&parts) {
        player.play(frame, 1.0..626.0);
        ends.push((player.codes.len() + 100, default_wss, use_helper));
        player.noise += 14.0;
    }
    player.console(&frames[3], 2);
    player.play(&frames[0], 1.0..30.0);
    player.stop(120);
    ends.push((player.codes.len(), 0, true));

    let mut model = PalplusReceiver::new(tables);
    let mut heard = Heard::default();
    for (end, default_wss, use_helper) in ends {
        (model.default_wss, model.use_helper) = (default_wss, use_helper);
        let start = heard.set(end, default_wss, use_helper);
        model.push(&player.codes[start..end], |beat, sample, pixel| {
            heard.add(start, beat, sample, pixel.map(pixel_ports));
        });
    }
    heard.benches(&Receiver::Palplus(Box::new(model)), &player.codes)
}

/// Gratings for each helper, and colour. Beside them are still noise, and parts that change by more and
/// more.
fn wide_picture(rng: &mut Rng, still: &Picture, frame: usize) -> Picture {
    Picture::from_fn(Standard::Lines525, |column, row| {
        let wave = |size: f64, across: f64, down: f64| {
            (size * (across * column as f64 + down * row as f64).sin()) as i16
        };
        let step = if (column / 19 + row / 60).is_multiple_of(2) { 200 } else { 700 };
        match column / 120 {
            0 => [still.y.row(row)[column], still.cb.row(row)[column / 2], 512],
            1 | 2 => [step, 450, 600],
            3 => [400 + wave(row as f64 / 6.0, 0.1, 2.7) + wave(60.0, 2.3, 0.0), 512, 512],
            4 => [500 + wave(100.0, 0.2, 1.4) + (frame * row / 12) as i16, 600, 300],
            _ => [(); 3].map(|()| rng.i16(64..960)),
        }
    })
}

pub fn edtv2(rng: &mut Rng, guesses: &Guesses) -> Vec<Bench> {
    let [all, only_vh, only_vt] = [
        named(true, true, true, false),
        named(false, true, false, false),
        named(true, false, true, true),
    ];
    let squeezed =
        Some(id1::Flags { shape: id1::Shape::Squeezed16x9, copy_control: None }.payload());
    // What is sent, how many samples late, and what is given. A word is in force from its second line,
    // so it counts for the next frame.
    let parts = [
        (all, 0, 0x7fff, true),
        (all, 0, 0, true),
        (Settings525 { wss: only_vh.wss.map(|word| word ^ 0x7e00), ..all }, 8, 0, true),
        (only_vt, -8, 0, true),
        (Settings525 { wss: Some(3), ..only_vt }, -8, 0, false),
        (Settings525 { id1: squeezed, wss: Some(0), ..only_vt }, 0, 0, true),
    ];
    // HH is sent inverted, so that the decoder must find its sign.
    let mut sent = guesses.clone();
    sent.hh = sent.hh.inverted();
    let still = picture(rng, Standard::Lines525, 0);
    let clip = (0..parts.len()).map(|frame| Pictures::Interlaced(wide_picture(rng, &still, frame)));
    let indices = Vec::from_iter(0..parts.len() as u64);
    let mut frames = encode(&Vec::from_iter(clip), &parts.map(|part| part.0), &indices, &sent);

    let (mut player, mut ends) = (Player::new(rng), Vec::new());
    (player.wander, player.noise) = (2e-6, 4.0);
    for (n, (frame, (_, late, default_wss, use_helper))) in frames.iter_mut().zip(parts).enumerate()
    {
        for line in (22..=262).chain(285..=525) {
            let picture = &mut frame.line_mut(line)[116..904];
            picture.rotate_right((late as isize).rem_euclid(picture.len() as isize) as usize);
        }
        player.play(frame, if n == 0 { 250.4 } else { 1.0 }..526.0);
        ends.push((player.codes.len() + 100, default_wss, use_helper));
    }
    player.noise = 60.0;
    player.console(&frames[5], 2);
    player.play(&frames[5], 1.0..30.0);
    player.stop(60);
    ends.push((player.codes.len(), 0, true));

    let mut model = Edtv2Receiver::new(guesses);
    let mut heard = Heard::default();
    for (end, default_wss, use_helper) in ends {
        (model.default_wss, model.use_helper) = (default_wss, use_helper);
        let start = heard.set(end, default_wss, use_helper);
        model.push(&player.codes[start..end], |beat, sample, pixel| {
            heard.add(start, beat, sample, pixel.map(wide_pixel_ports));
        });
    }
    heard.benches(&Receiver::Edtv2(Box::new(model)), &player.codes)
}

/// What a receiver with a frame store is given, and what it gives.
#[derive(Default)]
struct Heard {
    settings: Vec<[u16; 2]>,
    pixels: Vec<Output>,
    /// The front end's, for the first frame or two.
    readings: Vec<Option<[i16; 4]>>,
}

impl Heard {
    /// Gives the beat from which the settings hold.
    fn set(&mut self, end: usize, default_wss: u16, use_helper: bool) -> usize {
        let start = self.settings.len();
        self.settings.resize(end, [default_wss, use_helper.into()]);
        start
    }

    fn add(&mut self, start: usize, beat: usize, sample: Option<Sample>, pixel: Option<Ports>) {
        self.pixels.extend(pixel.map(|ports| (start + beat, ports)));
        let reading = sample.map(|x| [x.locked.into(), x.gain, x.saturation, x.noise]);
        self.readings.extend((start + beat < 1_600_000).then_some(reading));
    }

    fn benches(self, model: &Receiver, codes: &[u16]) -> Vec<Bench> {
        let stimulus = Stimulus::default().input("adc", codes);
        let stimulus = stimulus.rows(["default_wss", "use_helper"], self.settings);
        let bench = Bench::new("each kind of frame", stimulus);
        let bench = expecting(bench, model.ports(), &self.pixels, codes.len())
            .expect_rows(["out_locked", "out_gain", "out_saturation", "out_noise"], self.readings)
            .expect("overrun", vec![false; codes.len()])
            .showing(1_700_000..1_704_096);
        vec![bench, starved()]
    }
}

/// A line that is not stored by the end of the next.
fn starved() -> Bench {
    const LINE: usize = 1728;
    // By then the count of lines, which runs free, has come to the picture.
    let [stopped, failed, end] = [26, 31, 32].map(|lines| lines * LINE);
    let stimulus = Stimulus::default().input("adc", vec![0; end]).constant("use_helper", true);
    let stimulus = stimulus.constant("default_wss", 0).input(STARVE, (0..end).map(|n| n > stopped));
    let overrun = (0..end).map(|n| (!(stopped..failed).contains(&n)).then_some(n > stopped));
    Bench::new("a memory that stops", stimulus).expect_where("overrun", overrun)
}
