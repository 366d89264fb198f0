//! The options that fill the signalling lines.

use widecast::scope::Scope::{Id1, Wss, Wss525, Wss625};
use widecast::{Copying, EncodeOptions, Mode, OpenSubtitles, Word};

use super::headings::heading;
use crate::commands::choices::named;

pub const MODES: [(&str, Mode); 2] = [("camera", Mode::Camera), ("film", Mode::Film)];
const SUBTITLES: [(&str, OpenSubtitles); 3] = [
    ("none", OpenSubtitles::None),
    ("inside", OpenSubtitles::InsidePicture),
    ("outside", OpenSubtitles::OutsidePicture),
];
const COPYING: [(&str, Copying); 3] =
    [("free", Copying::Free), ("once", Copying::Once), ("never", Copying::Never)];

#[derive(clap::Args)]
pub struct Signalling {
    /// `off`, or a raw word such as 0x096B, which overrides the named flags
    #[arg(long, value_name = "WORD", value_parser = word, help_heading = heading(Wss))]
    wss: Option<Word>,

    /// Whether both fields of a frame show one instant (b4)
    #[arg(long, default_value = "camera", value_parser = named(MODES), help_heading = heading(Wss625))]
    mode: Mode,
    /// Teletext carries subtitles (b8)
    #[arg(long, help_heading = heading(Wss625))]
    teletext_subtitles: bool,
    /// Where the picture has subtitles of its own (b9, b10)
    #[arg(long, value_name = "WHERE", value_parser = named(SUBTITLES), help_heading = heading(Wss625))]
    open_subtitles: Option<OpenSubtitles>,
    /// The sound is surround sound (b11)
    #[arg(long, help_heading = heading(Wss625))]
    surround: bool,
    /// Copyright is asserted (b12)
    #[arg(long, help_heading = heading(Wss625))]
    copyright: bool,
    /// Copying is restricted (b13)
    #[arg(long, help_heading = heading(Wss625))]
    copy_restricted: bool,

    /// The two bits that are the station's own: 1 sets B12, 2 sets B13, 3 both
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=3), help_heading = heading(Wss525))]
    station_bits: u8,
    /// `off`, or a raw ID-1 payload [default: the aspect; off with `--wss off`]
    #[arg(long, value_name = "WORD", value_parser = word, help_heading = heading(Id1))]
    id1: Option<Word>,
    /// What ID-1 says about copying (CGMS-A) [default: nothing]
    #[arg(long, value_parser = named(COPYING), conflicts_with = "id1", help_heading = heading(Id1))]
    cgms: Option<Copying>,
}

fn word(text: &str) -> Result<Word, String> {
    let text = text.trim().to_lowercase();
    let (digits, radix) = [("0x", 16), ("0b", 2)]
        .iter()
        .find_map(|&(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)))
        .unwrap_or((&text, 10));
    match u16::from_str_radix(digits, radix) {
        Ok(word) => Ok(Word::Raw(word)),
        Err(_) if text == "off" => Ok(Word::Off),
        Err(_) => Err("give `off`, or a word such as 0x096B".into()),
    }
}

impl Signalling {
    pub fn fill(self, options: &mut EncodeOptions) {
        options.wss = self.wss.unwrap_or_default();
        options.mode = self.mode;
        options.teletext_subtitles = self.teletext_subtitles;
        options.open_subtitles = self.open_subtitles.unwrap_or_default();
        options.surround = self.surround;
        options.copyright = self.copyright;
        options.copy_restricted = self.copy_restricted;
        options.station_bits = self.station_bits;
        options.id1 = self.id1.unwrap_or_default();
        options.cgms = self.cgms;
    }
}
