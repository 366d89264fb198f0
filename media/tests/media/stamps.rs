//! Files whose frames each have a time and a scan of their own.

use std::path::Path;

use crate::support::*;
use crate::timing::{clip, moments, moments_of};

fn shown(path: &Path, target: widecast_media::fit::Target) -> Vec<i16> {
    moments_of(widecast_media::source::Source::open(path).unwrap().fit(target), target.scan)
}

/// For how many fields each moment is shown, to the nearest code.
fn lengths(moments: &[i16]) -> Vec<usize> {
    moments.chunk_by(|a, b| a == b).map(<[_]>::len).collect()
}

#[test]
fn a_pause_keeps_its_length_and_the_frames_round_it_their_rate() {
    let folder = Folder::new();
    folder.file("x.y4m", clip([64, 48], "50:1", 'p', 8));
    let late = "-i x.y4m -vf geq=40+4*N,setpts=PTS+gte(N\\,4)*30 -vsync passthrough -pix_fmt gray";
    for (options, name) in [("-c:v ffv1", "x.mkv"), ("-c:v png", "x.mov")] {
        let path = folder.ffmpeg(&format!("{late} {options}"), name);
        assert_eq!(lengths(&shown(&path, PAL))[..7], [1, 1, 1, 31, 1, 1, 1], "{name}");
    }
}

#[test]
fn a_gif_keeps_each_delay_and_its_last() {
    let folder = Folder::new();
    let options = "-f lavfi -i color=s=64x48:r=25:d=0.12,geq=30+80*N:128:128,setpts=N*N*2 -vsync passthrough -pix_fmt gray -final_delay 60";
    assert_eq!(lengths(&shown(&folder.ffmpeg(options, "x.gif"), PAL)), [4, 12, 30]);
}

#[test]
fn rounded_timestamps_do_not_disturb_a_steady_rate() {
    let folder = Folder::new();
    folder.file("x.y4m", clip([64, 48], "24000:1001", 'p', 40));
    let path = folder.ffmpeg("-i x.y4m -vf geq=40+4*N -c:v ffv1", "x.mkv");
    assert_eq!(lengths(&shown(&path, NTSC)), [3, 2].repeat(20));
}

const MPEG2: &str =
    "-c:v mpeg2video -q:v 1 -qmin 1 -g 1 -dc 10 -vf scale=in_range=tv,format=yuv420p";

#[test]
fn soft_pulldown_is_played_as_its_flags_say() {
    let folder = Folder::new();
    folder.file("x.y4m", clip([64, 48], "30000:1001", 'p', 12));
    let mut bytes = std::fs::read(folder.ffmpeg(&format!("-i x.y4m {MPEG2}"), "x.m2v")).unwrap();
    // H.262 6.2.2.3 and 6.2.3.1: progressive_sequence, top_field_first and repeat_first_field.
    let extensions: Vec<usize> =
        (0..bytes.len()).filter(|&n| bytes[n..].starts_with(&[0, 0, 1, 0xb5])).collect();
    let mut flags = [0x82, 0, 2, 0x80].into_iter().cycle();
    for at in extensions {
        match bytes[at + 4] >> 4 {
            1 => bytes[at + 5] &= !8,
            8 => bytes[at + 7] = bytes[at + 7] & !0x82 | flags.next().unwrap(),
            _ => {}
        }
    }
    folder.file("flagged.m2v", bytes);
    let path = folder.ffmpeg("-fflags +genpts -i flagged.m2v -c copy -f dvd", "x.vob");
    let lengths = lengths(&shown(&path, NTSC));
    assert!(lengths[1..10].windows(2).all(|pair| pair[0] + pair[1] == 5), "{lengths:?}");
}

#[test]
fn scan_and_field_order_may_change_in_mid_stream() {
    let folder = Folder::new();
    let part = |order: char, options: &str| {
        folder.file("x.y4m", clip([64, 64], "25:1", order, 2));
        std::fs::read(folder.ffmpeg(&format!("-i x.y4m {MPEG2} {options}"), "part.m2v")).unwrap()
    };
    let parts =
        [part('p', ""), part('t', "-flags +ildct -top 1"), part('b', "-flags +ildct -top 0")];
    let path = folder.file("x.m2v", parts.concat());
    assert_eq!(shown(&path, PAL), [0, 0, 1, 1, 0, 1, 2, 3, 0, 1, 2, 3]);
}

#[test]
fn a_mixed_y4m_keeps_its_fields_in_order_after_a_repeated_one() {
    let mut file = b"YUV4MPEG2 W720 H480 F30000:1001 Im Cmono\n".to_vec();
    for (tag, rows) in [("Tpp", [0, 0]), ("bii", [2, 1]), ("tii", [3, 4]), ("Bpp", [5, 5])] {
        file.extend(format!("FRAME I{tag}\n").bytes());
        file.extend(plane(720, 480, |_, y| 20 + rows[y % 2]));
    }
    assert_eq!(moments(&file, NTSC), [0, 0, 0, 1, 2, 3, 4, 5, 5, 5]);
}
