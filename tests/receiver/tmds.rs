//! The transmitter's model against the reader, which shares nothing with it.

use widecast_capture::links::tmds::{InfoFrame, Reader, Screen};
use widecast_model::dvi::frame;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::wss625::Aspect;

/// Every value in every lane, in runs and at random.
fn pixels(standard: Standard) -> Vec<[u8; 3]> {
    let pixel = |n: u32| [n.wrapping_mul(2_654_435_761) >> 13, n / 720, n].map(|x| x as u8);
    (0..720 * standard.picture_rows() as u32).map(pixel).collect()
}

/// The screen of a frame that is sent twice.
fn read(symbols: &[[u16; 3]]) -> anyhow::Result<Screen> {
    let (mut reader, mut screens) = (Reader::default(), Vec::new());
    for &symbols in symbols.iter().cycle().take(5 * symbols.len() / 2) {
        screens.extend(reader.push(symbols)?);
    }
    Ok(screens.pop().unwrap())
}

#[test]
fn both_modes_have_the_timing_of_cta_861_and_carry_every_pixel() {
    for (standard, timing, vics) in [
        (Lines625, [[720, 12, 64, 68], [576, 5, 5, 39]], [17, 18]),
        (Lines525, [[720, 16, 62, 60], [480, 9, 6, 30]], [2, 3]),
    ] {
        let rgb = pixels(standard);
        for (aspect, said) in [
            (None, None),
            (Some(Aspect::Full4x3), Some(InfoFrame { vic: vics[0], wide: false, afd: 9 })),
            (Some(Aspect::Full16x9), Some(InfoFrame { vic: vics[1], wide: true, afd: 10 })),
        ] {
            let screen = read(&frame(standard, &rgb, aspect)).unwrap();
            assert_eq!(([screen.pixels, screen.lines], screen.info_frame), (timing, said));
            assert!(screen.rgb == rgb);
        }
    }
}

#[test]
fn the_reader_refuses_what_a_screen_would() {
    let good = frame(Lines625, &pixels(Lines625), Some(Aspect::Full16x9));
    let island = good.iter().position(|symbols| symbols[1] == 0b01_0011_0011).unwrap();
    let video = 49 * 864 + 144;
    let refusal = |spoil: &dyn Fn(&mut Vec<[u16; 3]>)| {
        let mut symbols = good.clone();
        spoil(&mut symbols);
        read(&symbols).unwrap_err().to_string()
    };
    for (said, wanted) in [
        (refusal(&|all| all.insert(100 * 864, good[100 * 864])), "timing falters"),
        (refusal(&|all| all[video - 1][1] ^= 1), "guard band"),
        (refusal(&|all| all[video - 10] = good[video - 11]), "preamble"),
        (refusal(&|all| all[video..video + 9].fill([0x1ff; 3])), "balance"),
        (refusal(&|all| all[island + 25][1] = 0b10_1100_0011), "parity"),
    ] {
        assert!(said.contains(wanted), "{said}");
    }
}
