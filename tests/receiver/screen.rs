//! `sim` of each receiver, from the ADC's pins to the TMDS pins. Its reader fails if the timing falters.

use widecast_spec::raster::Standard::{Lines525, Lines625};

use super::*;

/// The pictures on the screen, and what the command said.
fn watch(sandbox: &Sandbox, system: &str, frames: usize) -> (Vec<Picture>, String) {
    let said = sandbox.run(&format!(
        "widecast sim {system}-receiver --board ulx3s-45f --input adc.s16 --frames {frames} -o screen.y4m"
    ));
    (Clip::parse(&sandbox.read("screen.y4m")).pictures, said)
}

#[test]
fn the_card_gives_way_to_moving_video_that_is_not_combed() {
    let sandbox = Sandbox::new();
    // A bar that moves 24 samples a field, beside still stripes that only weaving can show.
    let picture = |frame: usize| {
        Picture::from_fn(Lines625, |column, row| {
            let bar = (40..100).contains(&column.wrapping_sub(48 * frame + 24 * (row % 2)));
            let stripe = column > 500 && row % 3 == 0;
            [if bar || stripe { 700 } else { 300 }, 512, 512]
        })
    };
    sandbox.write_y4m("clip.y4m", Lines625, &Vec::from_iter((0..6).map(picture)));
    sandbox.run("widecast encode clip.y4m -o x.u16 --system palplus --mode camera");
    spoil(&sandbox, "--snr 55 --skip 30000");
    let (screen, said) = watch(&sandbox, "palplus", 5);
    assert!(said.contains("VIC 18, 16:9"), "{said}");
    assert!(colour_at(&screen[0], 100, 100)[1] > 650.0, "the card is blue");

    let bar = |picture: &Picture, row| picture.y.row(row).iter().position(|&y| y > 500).unwrap();
    for pair in screen[screen.len() - 3..].windows(2) {
        let (y, left) = (&pair[1].y, bar(&pair[1], 100));
        assert!((left - bar(&pair[0], 100)).abs_diff(24) <= 1, "each field is shown in its turn");
        for row in 100..480 {
            let comb = (30..480).map(|x| (y.row(row)[x] - y.row(row + 1)[x]).abs()).max();
            assert!(comb < Some(40), "row {row} is combed by {comb:?}");
        }
    }
    // Only the last picture has had a frame before it.
    let (last, sent) = (&screen[screen.len() - 1].y, picture(0).y);
    for row in 100..480 {
        let error = last.row(row)[600] - sent.row(row)[600];
        assert!(error.abs() < 80, "row {row} is {error} from its stripe");
    }
}

#[test]
fn edtv2_reaches_the_screen_as_the_decoder_gives_it_and_plain_ntsc_in_its_shape() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("edtv2", 2), ("ntsc-j --aspect 4:3", 4)]);
    spoil(&sandbox, "--snr 55");
    let (screen, said) = watch(&sandbox, "edtv2", 6);
    assert!(said.contains("VIC 2, 4:3"), "{said}");
    assert_eq!(screen[0].y.height(), Lines525.picture_rows());
    // Frame 0 is lost to locking, and frame 2 still goes by the word before it.
    let decoded = receive(&sandbox, "adc.s16");
    let shown = |wanted: &Picture| {
        let figures = screen.iter().map(|picture| psnr(&picture.y, &wanted.y));
        figures.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    };
    let [first, second] = [&decoded[2], &decoded[3]].map(shown);
    assert!(first.1.min(second.1) > 40.0 && second.0 == first.0 + 1, "{first:?}, {second:?}");
}

#[test]
#[ignore = "needs the reference data"]
fn the_philips_film_card_reaches_the_screen() {
    let sandbox = Sandbox::new();
    philips(&sandbox, "philips_film");
    spoil(&sandbox, "--snr 55 --skip 30000");
    let (screen, wanted) = (watch(&sandbox, "palplus", 4).0, decode(&sandbox, "x.u16").pictures);
    let figure = psnr(&screen.last().unwrap().y, &wanted[2].y);
    println!("{figure:.1} dB");
    assert!(figure >= 44.0);
}
