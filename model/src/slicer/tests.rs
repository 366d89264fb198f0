use widecast_spec::levels::{FRACTION_BITS, Levels};
use widecast_spec::ntsc::Setup;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::system::System;
use widecast_spec::{wss525, wss625};

use super::*;
use crate::blanking::Blanking;
use crate::ntsc::{NtscEncoder, Signalling, inserted_line};
use crate::pal::PalEncoder;
use crate::signalling::add_wss625;

fn codes(standard: Standard, line: &[i16]) -> Vec<i16> {
    line.iter().map(|level| (level >> FRACTION_BITS) + Levels::of(standard).blanking).collect()
}

fn line23(word: u16) -> Vec<i16> {
    let mut line = vec![0; 864];
    add_wss625(word, &mut line);
    codes(Standard::Lines625, &line)
}

fn line525(blanking: &Blanking, signalling: Signalling, frame: usize, line: usize) -> Vec<i16> {
    codes(
        Standard::Lines525,
        &inserted_line(blanking, (signalling, Default::default()), frame, line),
    )
}

fn word(slicer: &Slicer, line: &[i16]) -> Option<u16> {
    slicer.slice(line).map(|sliced| sliced.word)
}

#[test]
fn every_625_line_word_is_read_if_its_parity_holds() {
    let slicer = Slicer::new(Service::Wss625);
    for sent in 0..1 << wss625::WORD_BITS {
        assert_eq!(word(&slicer, &line23(sent)), wss625::Flags::from_word(sent).map(|_| sent));
    }
}

#[test]
fn level_offset_and_timing_may_be_off() {
    let slicer = Slicer::new(Service::Wss625);
    for (gain, late) in [(0.4, 0), (1.5, 0), (1.0, -15), (1.0, 45)] {
        let mut line: Vec<i16> =
            line23(0x096b).iter().map(|&code| (f64::from(code) * gain) as i16 + 30).collect();
        line.rotate_right((864 + late) as usize % 864);
        let sliced = slicer.slice(&line).unwrap();
        assert_eq!(sliced.word, 0x096b);
        assert!((sliced.late_samples - late).abs() <= 1);
    }
}

#[test]
fn a_cell_without_its_transition_breaks_the_biphase_code() {
    let slicer = Slicer::new(Service::Wss625);
    for (bit, level) in (0..14).flat_map(|bit| [(bit, 256), (bit, 622)]) {
        let mut line = line23(0x096b);
        line[292 + bit * 162 / 10..][..16].fill(level);
        assert_eq!(slicer.slice(&line), None, "b{bit} at {level}");
    }
}

#[test]
fn every_id1_payload_is_read_in_both_fields_and_a_flipped_bit_is_not() {
    let (slicer, blanking) = (Slicer::new(Service::Id1), Blanking::new(&System::NTSC));
    for sent in 0..1 << 14 {
        for &number in slicer.lines() {
            let mut line = line525(&blanking, Signalling { wss: None, id1: Some(sent) }, 0, number);
            assert_eq!(word(&slicer, &line), Some(sent));
            let cell = &mut line[160 + 32 * (2 + usize::from(sent) % 20)..][..32];
            cell.iter_mut().for_each(|code| *code = 240 + 632 - *code);
            assert_eq!(word(&slicer, &line), None);
        }
    }
}

#[test]
fn the_525_line_word_needs_its_crc_parity_and_confirmation() {
    let (slicer, blanking) = (Slicer::new(Service::Wss525), Blanking::new(&System::NTSC));
    for sent in (0..1 << wss525::WORD_BITS).step_by(13) {
        let (field, frame) = (usize::from(sent >> 3 & 1), usize::from(sent >> 4 & 1));
        let signalling = Signalling { wss: Some(sent), id1: None };
        let line = line525(&blanking, signalling, frame, wss525::LINES[field]);
        assert_eq!(word(&slicer, &line), wss525::Flags::from_word(sent).map(|_| sent));
        let mut flipped = line.clone();
        let cell = &mut flipped[272 + 28 * (usize::from(sent) % 18)..][..28];
        cell.iter_mut().for_each(|code| *code = 480 - *code);
        assert_eq!(word(&slicer, &flipped), None);
        let mut unconfirmed = line;
        unconfirmed[800..].fill(240);
        assert_eq!(word(&slicer, &unconfirmed), None);
    }
}

#[test]
fn the_receiver_ignores_one_bad_frame_and_follows_within_three() {
    let (a, b) = (Some(8), Some(7));
    let mut receiver = Receiver::default();
    let readings = [a, a, b, a, None, None, a, b, b, None, None, None, a, b, a];
    let expected = [None, a, a, a, a, a, a, a, b, b, b, None, None, None, a];
    assert_eq!(readings.map(|reading| receiver.push(reading)), expected);
}

#[test]
fn the_separator_locks_from_anywhere_at_any_likely_level() {
    for (standard, gain) in
        [Standard::Lines625, Standard::Lines525].into_iter().flat_map(|s| [(s, 0.5), (s, 1.1)])
    {
        let picture = Picture::flat(standard, [840, 64, 585]);
        let frame = match standard {
            Standard::Lines625 => PalEncoder::new(Some(8)).encode(0, &picture),
            Standard::Lines525 => {
                NtscEncoder::new(Setup::Ire7_5, Signalling::default()).encode(0, &picture)
            }
        };
        let (raster, mut separator) = (standard.composite(), SyncSeparator::new(standard));
        for beat in 123_456..2 * raster.frame_samples() {
            let code = frame.codes.samples()[beat % raster.frame_samples()];
            let found = separator.push((f64::from(code) * gain) as u16 + 9);
            let truth = raster.position(beat);
            if beat >= raster.frame_samples() && truth.sample == 400 {
                assert!(found.locked && found.line == truth.line, "{found:?} at {truth:?}");
                assert!(found.sample.abs_diff(400) <= 2, "{found:?} at {truth:?}");
            }
        }
        assert!(!(0..20_000).map(|_| separator.push(300)).last().unwrap().locked);
    }
}
