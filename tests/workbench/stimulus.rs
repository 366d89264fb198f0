//! `sim --stimulus`.

use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;

use super::read_vcd;
use crate::support::Sandbox;

const MATRIX: &str = "widecast sim rgb-to-ycbcr-8 --stimulus in.csv";
const PIXELS: &str = "pixel_0,pixel_1,pixel_2\n255,255,255\n0,0,0\n255,0,0\n";
/// White, black and red, as BT.601 has them.
const CONVERTED: &str = "pixel_0,pixel_1,pixel_2,out_pixel_0,out_pixel_1,out_pixel_2\n\
    255,255,255,235,128,128\n0,0,0,16,128,128\n255,0,0,81,90,240\n";

#[test]
fn each_row_gets_its_outputs_however_a_spreadsheet_saved_it() {
    let sandbox = Sandbox::new();
    let utf16 = format!("\u{FEFF}{}", PIXELS.replace(',', "\t").replace('\n', "\r\n"));
    for bytes in [
        PIXELS.into(),
        CONVERTED.replace("235", "").into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Vec::from(b"sep=;\r\nF\xE4rben;;\r\n;;\r\n\"Pixel_0\"; PIXEL_1 ;pixel_2;\r\n255,00;0xFF;\"255\";\r\n\r\nFALSE;0;0\r\n255;0;0"),
        format!("\u{FEFF}{}", PIXELS.replace('\n', "\r")).into(),
    ] {
        sandbox.write("in.csv", bytes);
        assert_eq!(sandbox.run(MATRIX), CONVERTED);
    }
    sandbox.write("in.csv", PIXELS.replacen('\n', ",note\n", 1));
    let output = sandbox.output(&format!("{MATRIX} -o out.csv --engine netlist"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("has no port \"note\""));
    assert_eq!(sandbox.read("out.csv"), CONVERTED.as_bytes());
}

#[test]
fn the_strobe_and_the_latency_can_be_seen() {
    let sandbox = Sandbox::new();
    let rows = "1,255,255,255\n0,9,9,9\n".to_owned() + &"1,0,0,0\n".repeat(6);
    sandbox.write("in.csv", format!("valid,pixel_0,pixel_1,pixel_2\n{rows}"));
    let luma = |options: &str| {
        let table = sandbox.run(&format!("{MATRIX} {options}"));
        Vec::from_iter(table.lines().skip(1).map(|row| row.split(',').nth(4).unwrap().to_owned()))
    };
    assert_eq!(luma(""), ["235", "", "16", "16", "16", "16", "16", "16"]);
    assert_eq!(luma("--keep-latency --vcd x.vcd")[6..], ["235", "16"]);
    let trace = read_vcd(&sandbox.path("x.vcd"));
    assert_eq!((trace["rtl.reset"][0], trace["rtl.out_pixel_0"][7]), (Some(1), Some(235)));
}

#[test]
fn a_long_file_gives_what_the_model_does() {
    let sandbox = Sandbox::new();
    let row = |n: usize| format!("0,{},{},64,512,1,2411\n", n / 864 + 1, n % 864);
    let rows = String::from_iter((0..24 * 864).map(row));
    sandbox.write("in.csv", format!("at_field,at_line,at_sample,y,c,send_wss,wss\n{rows}"));
    let table = sandbox.run("widecast sim pal-encoder --stimulus in.csv");
    let codes = table.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap());

    sandbox.write_y4m("black.y4m", Standard::Lines625, &[Picture::black(Standard::Lines625)]);
    sandbox.run("widecast encode black.y4m -o x.u16 --system pal --wss 0x096B");
    let model = &sandbox.signal("x.u16", Standard::Lines625)[0].codes;
    assert!(Vec::<i16>::from_iter(codes) == model.samples()[..24 * 864]);
}

#[test]
fn a_bad_cell_is_named_and_nothing_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("out.csv", "earlier");
    for (text, cause) in [
        (PIXELS.replace("0,0,0", "0,grey,0"), "row 3, column 2 (pixel_1): cannot read \"grey\""),
        (
            PIXELS.replace("255,0,0", "\n255,0,256"),
            "row 5, column 3 (pixel_2): 256 is not in 0 to 255",
        ),
        (
            PIXELS.replace("0,0,0", "0,0").replace('\n', "\r\n"),
            "row 3, column 3 (pixel_2): it is empty",
        ),
        (PIXELS.replace("0,0,0", "0,x,0").replace('\n', "\r"), "row 3, column 2"),
        (PIXELS.replace("0,0,0", "0,0,0,5"), "row 3 has 4 cells, and there are 3 headings"),
        (
            PIXELS.replace("pixel_2", "pixl_2"),
            "no column for pixel_2 (and no port is called pixl_2)",
        ),
        (PIXELS.replace("pixel_2", "pixel_1"), "two columns are headed pixel_1"),
        ("pixel_0,pixel_1,pixel_2\n".into(), "no rows below its headings"),
        (String::new(), "the inputs are reset, valid, pixel_0"),
        (PIXELS.to_owned() + &"7".repeat(2 << 20), "row 5 is longer than"),
    ] {
        sandbox.write("in.csv", text);
        let said = sandbox.refused(&format!("{MATRIX} -o out.csv"));
        assert!(said.contains("in.csv: ") && said.contains(cause), "{cause}: {said}");
    }
    assert_eq!(sandbox.read("out.csv"), b"earlier");
    assert!(
        sandbox.refused(&format!("{MATRIX} -o in.csv")).contains("both the input and the output")
    );
}
