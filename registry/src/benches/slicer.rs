//! Imperfect signals for the slicers, and what the models make of them.

use fastrand::Rng;
use widecast_model::ntsc::{NtscEncoder, Signalling};
use widecast_model::pal::PalEncoder;
use widecast_model::slicer::{Receiver, Separated, Slicer, SyncSeparator};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::slicer::separator::{BROAD_PULSE, LINE_PULSE};
use widecast_spec::slicer::{RESULT_LINES, Service};
use widecast_spec::wss625::Aspect;

use crate::stimuli::{both_ways, noise};

/// A yellow frame whose services carry words made from `seed`. Its parity holds if `sound`.
fn frame(standard: Standard, index: usize, seed: Option<u16>, sound: bool) -> SignalFrame {
    let (picture, flip) = (Picture::flat(standard, [840, 64, 585]), u16::from(!sound));
    match standard {
        Standard::Lines625 => {
            let word =
                |seed: u16| seed & 0x3ff0 | Aspect::ALL[usize::from(seed & 7)].group1() ^ flip;
            PalEncoder::new(seed.map(word)).encode(index as u64, &picture)
        }
        Standard::Lines525 => {
            let wss = seed.map(|seed| seed & 0x7ff8 | ((seed & 1) * 3) ^ flip);
            let signalling = Signalling { wss, id1: seed.map(|seed| seed >> 2) };
            NtscEncoder::new(Setup::Ire7_5, signalling).encode(index as u64, &picture)
        }
    }
}

/// Codes as an ADC gives them, at some gain and offset, with up to `noise` either way.
fn digitise(rng: &mut Rng, codes: &[i16], noise: i16) -> Vec<i16> {
    let (gain, offset) = (0.6 + 0.5 * rng.f32(), rng.i16(0..60));
    let sample = |&code: &i16| (f32::from(code) * gain) as i16 + offset + rng.i16(-noise..=noise);
    codes.iter().map(sample).map(|code| code.clamp(0, 1023)).collect()
}

/// The lines from just before a field sync to just after its slicers' results.
fn field_start(frame: &SignalFrame, second: bool) -> Vec<i16> {
    let lines = frame.standard.lines();
    let first = if second { lines / 2 - 8 } else { lines - 8 };
    (first..first + 52).flat_map(|index| frame.line(index % lines + 1).to_vec()).collect()
}

fn separate(standard: Standard, codes: &[i16]) -> Vec<Separated> {
    let mut separator = SyncSeparator::new(standard);
    codes.iter().map(|&code| separator.push(code as u16)).collect()
}

/// Pulses of every depth whose widths lie round each limit, with gaps that may lose the lock.
fn pulses(rng: &mut Rng) -> Vec<i16> {
    let mut codes = Vec::new();
    for n in 0..400 {
        let limit =
            [LINE_PULSE[0], LINE_PULSE[1], LINE_PULSE[0], LINE_PULSE[1], BROAD_PULSE][n % 5];
        let porch = [100, 120, 160, 260, 700][n / 80];
        let gap = if n % 50 == 49 { rng.usize(4000..12_000) } else { rng.usize(40..200) };
        codes.extend(noise(rng, limit + n % 7 - 3, 38..=42));
        codes.extend(noise(rng, gap, porch - 2..=porch + 2));
    }
    codes
}

pub fn separator(rng: &mut Rng, standard: Standard) -> Vec<Bench> {
    let frame = frame(standard, 0, Some(rng.u16(..)), true);
    let rest_of_frame = &frame.codes.samples()[standard.composite().frame_samples() / 2 - 9000..];
    let mut codes = digitise(rng, &[rest_of_frame, &field_start(&frame, false)].concat(), 20);
    codes.extend((0..20_000).map(|_| rng.i16(0..1024)));
    codes.extend([1023; 3000].iter().chain(&[0; 3000]));
    codes.extend(digitise(rng, &field_start(&frame, true), 60));
    codes.extend(pulses(rng));
    let found = separate(standard, &codes);
    let bench = Bench::new(
        "a signal, noise, extremes, a signal and odd pulses",
        Stimulus::default().input("code", &codes),
    )
    .expect("out_code", &codes)
    .expect("out_at_field", found.iter().map(|at| at.line >= standard.second_field_line()))
    .expect("out_at_line", found.iter().map(|at| at.line))
    .expect("out_at_sample", found.iter().map(|at| at.sample))
    .expect("out_locked", found.iter().map(|at| at.locked));
    vec![bench]
}

/// What a slicer reports on each beat: the field and the word, where a result is due.
fn results(
    service: Service,
    codes: &[i16],
    places: &[Separated],
) -> Vec<Option<(bool, Option<u16>)>> {
    let (slicer, mut word) = (Slicer::new(service), None);
    let result = |(beat, at): (usize, &Separated)| {
        let field =
            |lag| slicer.lines().iter().position(|line| at.sample == 0 && line + lag == at.line);
        if field(0).is_some() && beat + 1024 < codes.len() {
            word = slicer.slice(&codes[beat..]).map(|sliced| sliced.word);
        }
        field(RESULT_LINES).map(|field| (field == 1, word.take()))
    };
    places.iter().enumerate().map(result).collect()
}

/// Each value until the next.
fn held<T: Copy + Default>(events: impl Iterator<Item = Option<T>>) -> Vec<T> {
    let hold = |last: &mut T, event: Option<T>| {
        *last = event.unwrap_or(*last);
        Some(*last)
    };
    events.scan(T::default(), hold).collect()
}

/// Fades a part of a good line until the model only just reads it, or only just fails to. So a slip
/// in any sum shows, which a sound signal's margin would hide.
fn to_the_brink(rng: &mut Rng, slicer: &Slicer, line: &mut [i16], readable: bool) {
    const STEPS: i32 = 1 << 20;
    let (good, word) = (line.to_vec(), |line: &[i16]| slicer.slice(line).map(|sliced| sliced.word));
    let dither = Vec::from_iter(good.iter().map(|_| rng.i32(0..STEPS)));
    for _ in 0..100 {
        let start = rng.usize(70..800);
        let part =
            if rng.u8(..4) == 0 { 70..840 } else { start..840.min(start + rng.usize(16..64)) };
        let level = good[rng.usize(part.clone())];
        let faded = |step: i32| {
            let mut line = good.clone();
            for n in part.clone() {
                line[n] += (i32::from(level - good[n]) * step + dither[n]).div_euclid(STEPS) as i16;
            }
            line
        };
        let (mut read, mut lost) = (0, STEPS);
        if word(&faded(lost)) != word(&good) {
            while lost - read > 1 {
                let middle = read.midpoint(lost);
                *(if word(&faded(middle)) == word(&good) { &mut read } else { &mut lost }) = middle;
            }
            return line.copy_from_slice(&faded(if readable { read } else { lost }));
        }
    }
}

pub fn slicer(rng: &mut Rng, service: Service) -> Vec<Bench> {
    let (program, model) = (service.program(), Slicer::new(service));
    let (raster, mut codes, mut beats) = (program.standard.composite(), Vec::new(), Vec::new());
    for case in 0..56 {
        let frame = frame(raster.standard, case / 2, (case != 5).then(|| rng.u16(..)), case != 3);
        let first = (program.lines[case % program.lines.len()] - 1) * raster.line_samples;
        let span = first - 8..first + RESULT_LINES * raster.line_samples + 8;
        let early = rng.usize(0..20);
        // From clean to so noisy that words are lost.
        let noise = if case < 16 { (case * case) as i16 * 2 } else { 12 };
        let mut lines =
            digitise(rng, &frame.codes.samples()[span.start + early - 10..][..span.len()], noise);
        match case {
            4 => {
                lines[8 + 400..][..40].iter_mut().for_each(|code| *code = 700 - *code.min(&mut 700))
            }
            6 => lines[8 + 790..][..120].fill(200),
            15 => lines.iter_mut().for_each(|code| *code = if *code > 300 { 1023 } else { 0 }),
            16.. => to_the_brink(rng, &model, &mut lines[8..][..1024], case % 4 < 2),
            _ => {}
        }
        codes.extend(lines);
        beats.extend(span);
    }
    let place = |&beat: &usize| {
        let at = raster.position(beat);
        Separated { line: at.line, sample: at.sample, locked: true }
    };
    let results = results(service, &codes, &beats.iter().map(place).collect::<Vec<_>>());
    let latest = held(results.iter().copied());
    let stimulus =
        Stimulus::default().input("code", &codes).positions("at", raster, beats.into_iter());
    let bench = Bench::new("good, noisy, broken and marginal lines", stimulus)
        .expect("out_fresh", results.iter().map(Option::is_some))
        .expect("out_second_field", latest.iter().map(|(second, _)| *second))
        .expect("out_found", latest.iter().map(|(_, word)| word.is_some()))
        .expect("out_word", latest.iter().map(|(_, word)| word.unwrap_or(0)));
    match program.lines.len() {
        1 => vec![bench.steady("out_second_field", "the service has no line in the second field")],
        _ => vec![bench],
    }
}

/// The frames are cut down to the start of a field, which the separator follows just as well.
pub fn receiver(rng: &mut Rng, services: &[(&str, Service)]) -> Vec<Bench> {
    let standard = services[0].1.program().standard;
    let seed = rng.u16(..);
    let (a, b) = (Some(seed), Some(!seed));
    let mut codes = Vec::new();
    for (index, seed) in [a, a, a, b, a, b, b, None, None, None].into_iter().enumerate() {
        let frame = frame(standard, index, seed, true);
        codes.extend(field_start(&frame, false));
        codes.extend(if index == 3 { field_start(&frame, true) } else { Vec::new() });
        // The sample clock slips.
        codes.truncate(codes.len() - rng.usize(0..4));
    }
    let codes = digitise(rng, &codes, 20);
    let (words, changes) = receive("changing words", &codes, services);
    assert!(changes.iter().all(|&n| n == 3), "the receiver must take each word, then its default");

    // Each word comes twice, and is taken only if both are read.
    let seeds = both_ways::<8>(rng, 16).map(|seed| [seed; 2]);
    let field = |(index, seed)| field_start(&frame(standard, index, Some(seed), true), false);
    let codes = Vec::from_iter(seeds.concat().into_iter().enumerate().flat_map(field));
    let mut codes = digitise(rng, &codes, 12);
    let places = separate(standard, &codes);
    for &(_, service) in services {
        let slicer = Slicer::new(service);
        let starts = (0..places.len())
            .filter(|&n| (places[n].line, places[n].sample) == (slicer.lines()[0], 0));
        for (n, start) in starts.enumerate() {
            to_the_brink(rng, &slicer, &mut codes[start..][..1024], n % 8 != 3 && n % 8 != 6);
        }
    }
    vec![words, receive("marginal words", &codes, services).0]
}

/// Also gives how often each service's word changes.
fn receive(name: &str, codes: &[i16], services: &[(&str, Service)]) -> (Bench, Vec<usize>) {
    let places = separate(services[0].1.program().standard, codes);
    let (mut bench, mut changes) =
        (Bench::new(name, Stimulus::default().input("code", codes)), Vec::new());
    for &(port, service) in services {
        let mut receiver = Receiver::default();
        let in_force = held(results(service, codes, &places).into_iter().map(|result| {
            let (_, word) = result.filter(|(second_field, _)| !second_field)?;
            Some(receiver.push(word.map(|word| word & service.steady_bits())))
        }));
        changes.push(in_force.windows(2).filter(|pair| pair[0] != pair[1]).count());
        bench = bench
            .expect(&format!("{port}_present"), in_force.iter().map(Option::is_some))
            .expect(port, in_force.iter().map(|word| word.unwrap_or(0)));
    }
    (bench, changes)
}
