//! Which source moment each output field shows.

use proptest::prelude::*;
use widecast_media::fit::{Fitted, Scan, Target};

use crate::support::*;

/// A clip whose every moment is a flat grey that tells its number.
pub fn clip([width, height]: [usize; 2], rate: &str, order: char, frames: usize) -> Vec<u8> {
    let frame = |n: usize| {
        plane(width, height, |_, y| {
            let moment = match order {
                'p' => n,
                't' => 2 * n + y % 2,
                _ => 2 * n + 1 - y % 2,
            };
            20 + moment as u8
        })
    };
    y4m(&format!("W{width} H{height} F{rate} I{order} Cmono"), (0..frames).map(frame))
}

pub fn moments_of(pictures: Fitted, scan: Scan) -> Vec<i16> {
    let rows: &[usize] = if scan == Scan::Interlaced { &[240, 241] } else { &[240] };
    let pictures = pictures.map(Result::unwrap);
    pictures.flat_map(|p| rows.iter().map(move |&row| p.y.row(row)[360] / 4 - 20)).collect()
}

pub fn moments(file: &[u8], target: Target) -> Vec<i16> {
    moments_of(open(file).unwrap().fit(target), target.scan)
}

#[test]
fn fields_keep_their_order_whichever_comes_first() {
    for (target, rate, rows) in
        [(PAL, "25:1", 576), (NTSC, "30000:1001", 480), (PROGRESSIVE, "30000:1001", 480)]
    {
        for size in [[720, rows], [64, 48], [720, 486]] {
            for order in ['t', 'b'] {
                assert_eq!(moments(&clip(size, rate, order, 3), target), [0, 1, 2, 3, 4, 5]);
            }
        }
    }
}

#[test]
fn whole_frames_never_change_picture_between_their_fields() {
    let film = Target { whole_frames: true, ..PAL };
    let repeated: Vec<i16> = [0].into_iter().chain(0..24).flat_map(|n| [n, n]).collect();
    assert_eq!(moments(&clip([64, 48], "24:1", 'p', 24), film), repeated);
    assert_eq!(moments(&clip([64, 48], "50:1", 'p', 5), film), [0, 0, 2, 2, 4, 4]);
}

#[test]
fn bottom_first_input_moves_down_one_row() {
    let file = y4m("W720 H576 F25:1 Ib Cmono", [plane(720, 576, |_, y| y as u8)]);
    let picture = &fit(&file, PAL)[0];
    assert!((1..576).all(|row| picture.y.row(row) == [4 * ((row as i16 - 1) % 256); 720]));
}

#[test]
fn studio_ntsc_loses_three_rows_at_each_edge_and_is_not_scaled() {
    let file = y4m(
        "W720 H486 F30000:1001 Ib A10:11 Cmono",
        [plane(720, 486, |_, y| 20 + (y * 7 % 200) as u8)],
    );
    let picture = &fit(&file, NTSC)[0];
    assert!((0..480).all(|row| picture.y.row(row) == [4 * (20 + (row as i16 + 3) * 7 % 200); 720]));
}

#[test]
fn other_rates_go_by_the_time_of_each_field() {
    let small = [8, 6];
    assert_eq!(moments(&clip(small, "50:1", 'p', 5), PAL), [0, 1, 2, 3, 4, 4]);
    assert_eq!(moments(&clip([720, 480], "60000:1001", 'p', 4), NTSC), [0, 1, 2, 3]);
    assert_eq!(moments(&clip([720, 480], "60000:1001", 'p', 3), PROGRESSIVE), [0, 1, 2, 2]);
    assert_eq!(moments(&clip(small, "24000:1001", 'p', 4), NTSC), [0, 0, 0, 1, 1, 2, 2, 2, 3, 3]);
    assert_eq!(moments(&clip(small, "60:1", 'p', 12), PAL), [0, 1, 2, 3, 4, 6, 7, 8, 9, 11]);
}

#[test]
fn edtv2_takes_progressive_sources_as_progressive() {
    let scan = |size, rate, order| open(&clip(size, rate, order, 1)).unwrap().best_scan();
    assert_eq!(scan([720, 480], "60000:1001", 'p'), Scan::Progressive);
    assert_eq!(scan([64, 36], "25:1", 'p'), Scan::Progressive);
    assert_eq!(scan([64, 36], "25:1", 't'), Scan::Interlaced);
    assert_eq!(scan([64, 576], "25:1", 't'), Scan::Interlaced);
    assert_eq!(scan([64, 1080], "25:1", 't'), Scan::Progressive);
    assert_eq!(scan([720, 480], "30000:1001", 'p'), Scan::Interlaced);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn nothing_is_lost_at_either_end_and_pieces_join(
        rate in 12..200u32,
        order in prop::sample::select(vec!['p', 't', 'b']),
        frames in 1..9usize,
        start in 0..6usize,
        target in prop::sample::select(vec![PAL, NTSC, PROGRESSIVE]),
    ) {
        let file = clip([8, 6], &format!("{rate}:1"), order, frames);
        let fitted = || open(&file).unwrap().fit(target);
        let whole = moments_of(fitted(), target.scan);
        let last = frames as i16 * if order == 'p' { 1 } else { 2 } - 1;
        prop_assert!(whole.is_sorted() && whole[0] == 0 && whole.last() == Some(&last), "{whole:?}");
        prop_assert!(whole.len() as u64 <= 2 * fitted().frames_hint().unwrap());
        let piece = moments_of(fitted().skip_frames(start as u64), target.scan);
        prop_assert_eq!(&piece, whole.get(2 * start..).unwrap_or_default());
    }
}
