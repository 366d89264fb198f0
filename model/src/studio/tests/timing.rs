use widecast_spec::raster::Standard;
use widecast_spec::studio::link::Link;
use widecast_spec::studio::timing::{FLYWHEEL_LINES, XY};

use super::{deframe, stream};
use crate::studio::flywheel::{Code, Flywheel, Place, Reading};

/// The first word from which every place is locked and right, in a stream that ends with a frame.
fn settles_at(link: Link, words: &[u16]) -> usize {
    let right = |at: usize| {
        let word = link.frame_words() - 1 - (words.len() - 1 - at) % link.frame_words();
        let (line, index) = (word / link.line_words() + 1, word % link.line_words());
        Place { link, line, index, aligned: true, locked: true }
    };
    let places = Flywheel::follow(words);
    let jumps = |pair: &[Place]| {
        let next_line = pair[0].line % pair[0].link.standard.lines() + 1;
        let steady = [(pair[0].line, pair[0].index + 1), (next_line, 0)]
            .contains(&(pair[1].line, pair[1].index));
        pair[1].locked && !steady
    };
    assert!(!places.windows(2).any(jumps), "the position jumped under lock");
    (0..places.len()).rfind(|&at| places[at] != right(at)).map_or(0, |at| at + 1)
}

#[test]
fn xy_follows_the_parity_equations() {
    for (fvh, xy) in (0..).zip(XY) {
        let (f, v, h) = (fvh >> 2, fvh >> 1 & 1, fvh & 1);
        assert_eq!(
            xy,
            0x200 | fvh << 6 | (v ^ h) << 5 | (f ^ h) << 4 | (f ^ v) << 3 | (f ^ v ^ h) << 2
        );
    }
}

#[test]
fn one_wrong_bit_is_corrected_and_two_are_detected() {
    for (fvh, xy) in XY.into_iter().enumerate() {
        let code = |corrected| {
            Reading::Code(Code { f: fvh >= 4, v: fvh & 2 == 2, h: fvh % 2 == 1, corrected })
        };
        for error in (0..128_u16).filter(|error| error.count_ones() <= 2) {
            let expected =
                [code(false), code(true), Reading::Uncorrectable][error.count_ones() as usize];
            assert_eq!(Reading::of(&[0x3ff, 0, 0, xy ^ error << 2]), expected);
        }
    }
}

#[test]
fn lock_returns_within_two_fields_of_garbage_a_cut_or_another_standard() {
    let streams = Link::ALL.map(|link| stream(link, 2));
    let (mut random, mut worst_fields) = (fastrand::Rng::with_seed(1), 0.0_f64);
    for trial in 0..48 {
        let (before, after) = (Link::ALL[trial % 4], Link::ALL[trial / 4 % 4]);
        // The third round cuts on line boundaries, where only F and V give the cut away.
        let mut place = |link: Link| {
            let at = random.usize(..link.frame_words());
            if trial >= 32 { at - at % link.line_words() } else { at }
        };
        let mut words = streams[before.code()][..before.frame_words() + place(before)].to_vec();
        let resumed = &streams[after.code()][place(after)..];
        if trial < 16 {
            words.extend(
                (0..random.usize(..200_000))
                    .map(|_| random.choice([0, 0, 0x3ff, 0x274, 0x3c4]).unwrap()),
            );
        }
        let restart = words.len();
        words.extend(resumed);
        let taken = settles_at(after, &words).saturating_sub(restart);
        worst_fields = worst_fields.max(2.0 * taken as f64 / after.frame_words() as f64);
    }
    println!("lock returns within {worst_fields:.3} fields");
    assert!(worst_fields < 1.03, "{worst_fields} fields");
}

#[test]
fn the_flywheel_carries_lock_over_lost_codes() {
    let link = Link::ALL[0];
    let clean = stream(link, 2);
    for (lost, holds) in [(FLYWHEEL_LINES, true), (FLYWHEEL_LINES + 1, false)] {
        let mut words = clean.clone();
        // The gap spans the change of field.
        for line in words.chunks_mut(link.line_words()).skip(610).take(lost) {
            (line[0], line[link.sav()]) = (0x200, 0x200);
        }
        assert_eq!(settles_at(link, &words) == settles_at(link, &clean), holds);
    }
}

#[test]
fn the_older_525_line_v_timing_and_an_8_bit_bus_are_accepted() {
    let link = Link::bt656(Standard::Lines525);
    let clean = stream(link, 2);
    let mut words: Vec<_> = clean.iter().map(|word| word & !3).collect();
    for (n, line) in words.chunks_mut(link.line_words()).enumerate() {
        if let number @ (10..20 | 273..283) = n % 525 + 1 {
            let f = usize::from(number > 266) << 2;
            (line[3], line[link.sav() + 3]) = (XY[f | 1], XY[f]);
        }
    }
    assert_eq!(settles_at(link, &words), settles_at(link, &clean));
    assert!(settles_at(link, &words) < link.frame_words());
}

#[test]
fn a_recording_gives_its_whole_frames_wherever_it_starts_and_ends() {
    for link in Link::ALL {
        let (words, line, frame) = (stream(link, 3), link.line_words(), link.frame_words());
        for (head, tail, first, count) in
            [(0, 0, 0, 3), (line - 1, line - 1, 0, 3), (line, line, 1, 1), (frame - 7, 0, 1, 2)]
        {
            let frames = deframe(&words[head..words.len() - tail]);
            assert_eq!(frames.len(), count, "{link:?} without {head} and {tail} words");
            assert!(frames.iter().all(|received| received.missing_lines() == 0));
            assert!(frames[1 - first].frame.words == words[frame..2 * frame]);
        }
    }
}

#[test]
fn a_recording_keeps_a_frame_that_lost_some_lines() {
    let link = Link::ALL[0];
    let mut words = stream(link, 3);
    let whole = words.clone();
    words.drain(link.frame_words() + 200_003..link.frame_words() + 300_000);
    let frames = deframe(&words);
    assert_eq!(
        frames.iter().map(|received| received.missing_lines() > 0).collect::<Vec<_>>(),
        [false, true, false]
    );
    assert!(frames[2].frame.words == whole[2 * link.frame_words()..]);
}

#[test]
fn lines_that_wait_for_their_numbers_are_dropped_when_a_shorter_link_takes_over() {
    for (old, new) in Link::ALL.into_iter().flat_map(|old| Link::ALL.map(|new| (old, new))) {
        if new.line_words() >= old.line_words() {
            continue;
        }
        let (before, after) = (stream(old, 1), stream(new, 2));
        let words = [&before[100 * old.line_words()..120 * old.line_words()], &after].concat();
        let frames = deframe(&words);
        assert!(
            frames.last().unwrap().frame.words == after[new.frame_words()..],
            "{old:?}, {new:?}"
        );
    }
}
