//! Reading WSS in noise that covers the whole signal, sync included.

use std::io::Write;
use std::process::Stdio;

use widecast_capture::channel::{Channel, Impairments, to_s16};
use widecast_model::ntsc::{NtscEncoder, Signalling};
use widecast_model::pal::PalEncoder;
use widecast_model::signalling::add_wss625;
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::ntsc::Setup;
use widecast_spec::raster::Standard;
use widecast_spec::slicer::Service;
use widecast_spec::wss625::Aspect;

use super::*;

const STANDARD: Standard = Standard::Lines625;

/// Valid words, chosen at random.
fn random_words(count: usize) -> Vec<Option<u16>> {
    let mut random = fastrand::Rng::with_seed(23);
    (0..count)
        .map(|_| Some(random.u16(..) & 0x3ff0 | Aspect::ALL[random.usize(..8)].group1()))
        .collect()
}

/// Sends a frame for each word through noise. Returns what `inspect` read from each, and its line 23.
fn transmit(sent: &[Option<u16>], snr_db: f64) -> (Vec<Option<u16>>, Vec<Vec<i16>>) {
    let colour =
        |x: usize, row: usize| [64 + ((x + row) % 800) as i16, 300 + (x % 400) as i16, 560];
    let picture = Picture::from_fn(STANDARD, colour);
    let frames = [0, 1, 2, 3].map(|index| PalEncoder::new(None).encode(index, &picture));
    let mut channel =
        Channel::new(STANDARD, Impairments { snr_db: Some(snr_db), seed: 6, ..Default::default() });

    let sandbox = Sandbox::new();
    let mut command = sandbox.command("widecast inspect - --format s16 --json");
    let mut inspect = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut pipe, mut lines, mut count) = (inspect.stdin.take().unwrap(), Vec::new(), 0);
    for (word, frame) in sent.iter().zip(frames.iter().cycle()) {
        let (mut frame, mut wss) = (frame.clone(), [0; 864]);
        word.inspect(|&word| add_wss625(word, &mut wss));
        frame
            .line_mut(23)
            .iter_mut()
            .zip(wss)
            .for_each(|(code, level)| *code += level >> FRACTION_BITS);
        let mv = channel.push(&frame);
        let line = &mv[lines.len() * 540_000 + 22 * 864 - count..][..864];
        lines.push(line.iter().map(|mv| 256 + (mv * 512.0 / 700.0) as i16).collect());
        count += mv.len();
        pipe.write_all(to_s16(&mv).as_flattened()).unwrap();
    }
    pipe.write_all(to_s16(&channel.finish()).as_flattened()).unwrap();
    drop(pipe);
    let output = inspect.wait_with_output().unwrap();
    let read =
        serde_json::from_slice(&output.stdout).map(|found| words(&found)).unwrap_or_default();
    (read.into_iter().map(|word| word.map(|word| word as u16)).collect(), lines)
}

/// What libzvbi reads from each line, given perfect line timing.
pub fn libzvbi(lines: &[Vec<i16>]) -> Vec<Option<u16>> {
    let sandbox = Sandbox::new();
    sandbox.write("zvbi.c", include_str!("zvbi.c"));
    sandbox.run("cc zvbi.c -o zvbi -lzvbi");
    // Its own levels: blanking at 60 and white at 200.
    let byte = |code: &i16| (60 + (i32::from(*code) - 256) * 140 / 512).clamp(0, 255) as u8;
    sandbox.write("lines", lines.iter().flatten().map(byte).collect::<Vec<_>>());
    sandbox.run("sh -c ./zvbi<lines").lines().map(|word| word.parse().ok()).collect()
}

/// The percentages that are right and wrong. The rest were read as having no WSS.
fn score(sent: &[Option<u16>], read: &[Option<u16>]) -> [f64; 2] {
    [true, false].map(|right| {
        let found =
            sent.iter().zip(read).filter(|(sent, read)| read.is_some() && (sent == read) == right);
        100.0 * found.count() as f64 / sent.len() as f64
    })
}

#[test]
fn at_12_db_single_frames_are_right_and_nothing_is_invented() {
    let sent = [random_words(400), vec![None; 100]].concat();
    let (read, lines) = transmit(&sent, 12.0);
    assert_eq!(read.len(), sent.len());
    let [right, wrong] = score(&sent[..400], &read[..400]);
    assert!(right >= 99.0 && wrong <= 0.5, "{right}% right and {wrong}% wrong");
    assert_eq!(read[400..], [None; 100]);
    assert!(score(&sent[..400], &libzvbi(&lines))[0] < right);
}

#[test]
fn at_525_lines_too() {
    let standard = Standard::Lines525;
    let mut random = fastrand::Rng::with_seed(22);
    let word = |_| Some(random.u16(..) & 0x07e0 | if random.bool() { 0b11 } else { 0 });
    let sent = [Vec::from_iter((0..300).map(word)), vec![None; 100]].concat();
    let picture = Picture::from_fn(standard, |x, row| [64 + ((x + row) % 800) as i16, 400, 560]);
    let mut channel =
        Channel::new(standard, Impairments { snr_db: Some(12.0), seed: 6, ..Default::default() });
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("widecast inspect - --format s16 --json");
    let mut inspect = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = inspect.stdin.take().unwrap();
    for (index, &wss) in (0..).zip(&sent) {
        let frame =
            NtscEncoder::new(Setup::None, Signalling { wss, id1: None }).encode(index, &picture);
        pipe.write_all(to_s16(&channel.push(&frame)).as_flattened()).unwrap();
    }
    pipe.write_all(to_s16(&channel.finish()).as_flattened()).unwrap();
    drop(pipe);
    let found = serde_json::from_slice(&inspect.wait_with_output().unwrap().stdout).unwrap();
    let steady = |word: Option<u64>| Some(word? as u16 & Service::Wss525.steady_bits());
    let read = Vec::from_iter(words(&found).into_iter().map(steady));
    let [right, wrong] = score(&sent[..300], &read[..300]);
    println!("{right:.1}% right");
    assert!(right >= 99.0 && wrong == 0.0, "{right}% right and {wrong}% wrong");
    assert_eq!(read[300..], [None; 100]);
}

/// The curve in `docs/decoding.md`, which is drawn with `WIDECAST_CURVE_FRAMES=500`.
#[test]
fn we_do_no_worse_than_libzvbi_at_any_noise() {
    let frames = std::env::var("WIDECAST_CURVE_FRAMES").map_or(10, |count| count.parse().unwrap());
    let sent = random_words(frames);
    for snr_db in [24.0, 20.0, 18.0, 16.0, 14.0, 12.0, 10.0, 8.0] {
        let (read, lines) = transmit(&sent, snr_db);
        let (ours, theirs) = (score(&sent, &read), score(&sent, &libzvbi(&lines)));
        println!("{snr_db} dB, right and wrong: widecast {ours:.1?}, libzvbi {theirs:.1?}");
        assert!(
            ours[0] >= theirs[0] && ours[1] <= theirs[1] && (snr_db < 24.0 || theirs[0] > 95.0)
        );
    }
}

#[test]
fn no_word_is_invented_from_noise_or_from_other_data() {
    use widecast_model::slicer::Slicer;
    let mut random = fastrand::Rng::with_seed(23);
    for service in [Service::Wss625, Service::Wss525] {
        let slicer = Slicer::new(service);
        for n in 0..20_000 {
            // Noise down to 9 dB, and data from teletext's rate to a tenth of it.
            let (spread, hold) =
                if n % 2 == 0 { (random.i16(1..320), 1) } else { (300, random.usize(2..20)) };
            let cell = |_| std::iter::repeat_n(500 + random.i16(-spread..=spread), hold);
            assert_eq!(
                slicer.slice(&(0..910).flat_map(cell).take(910).collect::<Vec<_>>()),
                None,
                "{service:?} {n}"
            );
        }
    }
}
