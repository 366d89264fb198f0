//! Orientation tags, and high dynamic range.

use crate::support::*;

/// A TIFF's header and one directory, whose entries each hold one short number.
fn tiff(entries: &[[u16; 2]]) -> Vec<u8> {
    let entries = entries.iter().flat_map(|&[tag, value]| [tag, 3, 1, 0, value, 0]);
    let words = [0x4949, 42, 8, 0, entries.clone().count() as u16 / 6].into_iter().chain(entries);
    words.chain([0, 0]).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn png_and_tiff_are_turned_as_their_tags_say() {
    // It is 40 by 20, and lit where its first row meets its first column.
    let pixels = plane(40, 20, |x, y| if x < 8 && y < 8 { 255 } else { 0 });
    // Exif 2.32, table 4: whether that corner is on the right, and at the bottom.
    let corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0], [1, 0], [1, 1], [0, 1]];
    for (tag, corner) in (1..).zip(corners) {
        let layout = [
            [256, 40],
            [257, 20],
            [258, 8],
            [259, 1],
            [262, 1],
            [273, 122],
            [274, tag],
            [278, 20],
            [279, 800],
        ];
        let mut png = Vec::new();
        let mut writer = png::Encoder::new(&mut png, 40, 20).write_header().unwrap();
        writer.write_chunk(png::chunk::ChunkType(*b"eXIf"), &tiff(&[[274, tag]])).unwrap();
        writer.write_image_data(&pixels).unwrap();
        drop(writer);
        for file in [png, [tiff(&layout), pixels.clone()].concat()] {
            let source = open(&file).unwrap();
            assert_eq!(source.display_aspect(), if tag < 5 { 2.0 } else { 0.5 }, "tag {tag}");
            let [left, _, top, _] = bright_box(&source.fit(PAL).next().unwrap().unwrap().y);
            assert_eq!([left > 360, top > 288].map(u8::from), corner, "tag {tag}");
        }
    }
}

#[test]
fn hdr_is_tone_mapped() {
    let folder = Folder::new();
    // BT.2408 table 1: black, an 18% grey card and reference white; then the peak.
    for (curve, signals) in
        [("smpte2084", [0.0, 0.38, 0.58, 1.0]), ("arib-std-b67", [0.0, 0.38, 0.75, 1.0])]
    {
        let frames = signals.map(|signal: f64| plane(64, 48, |_, _| (16.5 + 219.0 * signal) as u8));
        folder.file("x.y4m", y4m("W64 H48 F25:1 Ip Cmono XCOLORRANGE=LIMITED", frames));
        let tags = format!(
            "-color_trc {curve} -color_primaries bt2020 -colorspace bt2020nc -color_range tv"
        );
        let path = folder.ffmpeg(
            &format!("-i x.y4m -vf scale=in_range=tv,format=yuv420p10le -c:v ffv1 {tags}"),
            "x.mkv",
        );
        // 26 cd/m2 of 203 is 42% in BT.1886, and our shoulder puts white at 91%.
        for (picture, share) in read(&path, PAL).iter().zip([0.0, 0.42, 0.91, 0.99]) {
            assert_near(middle(picture), [(64.0 + 876.0 * share) as i16, 512, 512], 14, curve);
        }
    }
}
