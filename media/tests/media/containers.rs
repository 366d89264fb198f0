//! Files that pass through ffmpeg, in and out.

use std::path::Path;
use std::process::Command;

use widecast_host::interrupt::Child;
use widecast_media::fit::{Scan, Target};
use widecast_media::sink::{Layout, PictureWriter};
use widecast_media::source::Source;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use crate::support::*;

const RED: &str = "-f lavfi -i color=c=0xff0000:s=64x48:r=25:d=0.12,format=rgb24";
const RED_CODES: [i16; 3] = [326, 361, 960];
const WIDE: Layout = Layout {
    standard: Standard::Lines625,
    scan: Scan::Interlaced,
    aspect: Aspect::Full16x9,
    depth: 10,
};

fn write(path: &Path, layout: Layout, pictures: &[Picture]) -> anyhow::Result<()> {
    let mut writer = PictureWriter::create(path, layout)?;
    pictures.iter().try_for_each(|picture| writer.write(picture))?;
    writer.finish()
}

fn probe(path: &Path) -> String {
    let mut command = Command::new("ffprobe");
    command.args(["-v", "error", "-show_streams"]).arg(path);
    String::from_utf8(Child::output(&mut command).unwrap().stdout).unwrap()
}

#[test]
fn range_and_matrix_are_honoured() {
    let folder = Folder::new();
    let cases = [
        ("-c:v ffv1 -pix_fmt bgr0", "rgb.mkv"),
        ("-c:v ffv1 -pix_fmt yuv420p", "untagged.mkv"),
        (
            "-c:v ffv1 -vf scale=out_color_matrix=bt709,format=yuv444p12 -colorspace bt709",
            "709.mkv",
        ),
        ("-c:v ffv1 -vf scale=1280:720:out_color_matrix=bt709,format=yuv420p", "hd.mkv"),
        ("-c:v ffv1 -vf scale=out_range=pc,format=yuv422p -color_range pc", "full.mkv"),
        ("-c:v mjpeg -q:v 1 -s 1280x720", "jpeg.avi"),
        ("-c:v rawvideo -pix_fmt uyvy422", "packed.avi"),
    ];
    for (options, name) in cases {
        let pictures = read(&folder.ffmpeg(&format!("{RED} {options}"), name), PAL);
        assert_eq!(pictures.len(), 3, "{name}");
        assert_near(middle(&pictures[2]), RED_CODES, 5, name);
    }
    for (pixels, colour, code) in
        [("gray", "white", 940), ("gray", "black", 64), ("bgr0", "white", 940)]
    {
        let options = format!(
            "-f lavfi -i color={colour}:s=64x48:d=0.04,format=rgb24 -c:v ffv1 -pix_fmt {pixels}"
        );
        let picture = &read(&folder.ffmpeg(&options, "grey.mkv"), PAL)[0];
        assert_near(middle(picture), [code, 512, 512], 1, pixels);
    }
}

#[test]
fn sample_aspect_and_rotation_are_honoured() {
    let folder = Folder::new();
    let wide = folder.ffmpeg(&format!("{RED} -vf setsar=4/3 -c:v mpeg4"), "wide.mp4");
    assert!((Source::open(&wide).unwrap().display_aspect() - 16.0 / 9.0).abs() < 1e-6);

    // A quarter turn in the track header's matrix, as a telephone writes it.
    let mut bytes = std::fs::read(wide).unwrap();
    let matrix = bytes.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    bytes[matrix..][..20]
        .copy_from_slice([0, 1 << 16, 0, -1 << 16, 0].map(i32::to_be_bytes).as_flattened());
    let upright = Source::open(&folder.file("upright.mp4", bytes)).unwrap();
    assert!((upright.display_aspect() - 9.0 / 16.0).abs() < 1e-6);
}

#[test]
fn file_names_are_only_names() {
    let folder = Folder::new();
    let jpeg = std::fs::read(folder.ffmpeg(&format!("{RED} -frames:v 1"), "red.jpg")).unwrap();
    for name in ["-i.jpg", "take 1: é 'a' $b.JPG", "100%d.jpg", "what?*.jpg"] {
        let source = Source::open(&folder.file(name, &jpeg)).unwrap();
        assert!(source.is_still(), "{name}");
        assert_near(middle(&source.fit(PAL).next().unwrap().unwrap()), RED_CODES, 8, name);
    }
    let path = folder.path("-take: 100%d.mkv");
    write(&path, WIDE, &[Picture::black(Standard::Lines625)]).unwrap();
    assert_eq!(read(&path, PAL).len(), 1);
}

#[test]
fn sound_alone_is_refused() {
    let folder = Folder::new();
    let message = message(Source::open(&folder.ffmpeg("-f lavfi -i sine=d=0.1", "tone.wav")));
    assert!(message.contains("tone.wav") && message.contains("no video"), "{message}");
}

#[test]
fn bottom_first_containers_read_as_their_y4m_does() {
    let folder = Folder::new();
    let frame = |n: usize| {
        [plane(720, 480, |x, y| (x + 3 * y + n) as u8 / 2 + 20), vec![90; 720 * 480]].concat()
    };
    let file = y4m("W720 H480 F30000:1001 Ib A8:9 C422", (0..3).map(frame));
    folder.file("in.y4m", &file);
    for (options, name) in [("-c:v ffv1", "out.mkv"), ("-c:v v210 -field_order bt", "out.mov")] {
        let path = folder.ffmpeg(&format!("-i in.y4m {options}"), name);
        assert!(read(&path, NTSC) == fit(&file, NTSC), "{name}");
    }
}

#[test]
fn y4m_and_mkv_are_lossless() {
    let folder = Folder::new();
    for target in [PAL, NTSC, PROGRESSIVE] {
        let Target { standard, scan, .. } = target;
        let pictures = [noise(standard, 1), noise(standard, 2)];
        for name in ["out.y4m", "out.mkv"] {
            write(&folder.path(name), Layout { standard, scan, ..WIDE }, &pictures).unwrap();
            let framing = Source::open(&folder.path(name)).unwrap().default_aspect(standard);
            assert_eq!(framing, Aspect::Full16x9);
            assert!(read(&folder.path(name), Target { framing, ..target }) == pictures, "{name}");
        }
    }
}

#[test]
fn eight_bits_round_and_saturate() {
    let folder = Folder::new();
    let picture = Picture::flat(Standard::Lines625, [1023, 513, 514]);
    write(&folder.path("out.y4m"), Layout { depth: 8, ..WIDE }, &[picture]).unwrap();
    let wide = Target { framing: Aspect::Full16x9, ..PAL };
    assert_eq!(middle(&read(&folder.path("out.y4m"), wide)[0]), [1020, 512, 516]);
}

#[test]
fn every_container_carries_the_aspect_and_field_order() {
    let folder = Folder::new();
    let picture = Picture::from_fn(Standard::Lines625, |_, row| [400, [400, 600][row % 2], 512]);
    for extension in ["y4m", "mkv", "avi", "mov", "mp4", "ts", "mpg", "mxf"] {
        let path = folder.path(&format!("out.{extension}"));
        write(&path, WIDE, &vec![picture.clone(); 3]).unwrap();
        let report = probe(&path);
        // MPEG-2 can say only 16:9 over the whole width.
        let is_wide =
            ["16:11", "64:45"].iter().any(|r| report.contains(&format!("sample_aspect_ratio={r}")));
        assert!(is_wide, "{report}");
        assert!(report.contains("field_order=t") || extension == "avi", "{report}");
        let back = read(&path, Target { framing: Aspect::Full16x9, ..PAL });
        assert_eq!(back.len(), 3, "{extension}");
        let fields = [back[1].cb.row(240)[180], back[1].cb.row(241)[180], 0];
        assert_near(fields, [400, 600, 0], 12, extension);
    }
}

#[test]
fn a_png_is_the_first_picture_in_square_pixels() {
    let folder = Folder::new();
    let pictures =
        [RED_CODES, [64, 512, 512]].map(|codes| Picture::flat(Standard::Lines625, codes));
    write(&folder.path("out.PNG"), WIDE, &pictures).unwrap();
    assert!(probe(&folder.path("out.PNG")).contains("width=1024\nheight=576"));
    assert_eq!(middle(&read(&folder.path("out.PNG"), PAL)[0]), RED_CODES);
}

#[test]
fn a_failure_names_the_file_and_keeps_the_earlier_one() {
    let folder = Folder::new();
    let pictures = vec![noise(Standard::Lines625, 1); 3];
    let path = folder.file("out.unheard", "earlier");
    let text = message(write(&path, WIDE, &pictures));
    assert!(
        text.contains("out.unheard") && !text.replace("out.unheard", "").contains("unheard"),
        "{text}"
    );
    assert_eq!((std::fs::read(path).unwrap(), folder.count()), (b"earlier".to_vec(), 1));

    for name in ["full.y4m", "full.mkv", "full.png"] {
        std::os::unix::fs::symlink("/dev/full", folder.path(name)).unwrap();
        let text = message(write(&folder.path(name), WIDE, &pictures));
        assert!(text.contains(name) && text.contains("No space left"), "{text}");
    }
}
