//! The decoder. BT.1197 specifies none, so this is our design, guided by Appendix 2.
//!
//! Every sample is worked in fixed point, a pair of lines at a time, with two frames of history for
//! the motion detector. Floating point is only used to design the filters from the encoder's tables.

mod helper;
mod levels;
mod noise;
mod separation;
mod synthesis;

use std::sync::OnceLock;

use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::palplus::{Coefficients, Format, Mode, inverse};
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;
use widecast_spec::wss625::{Flags, OpenSubtitles};

use self::helper::HelperDecoder;
use self::levels::ReceivedLevels;
use self::separation::{Separator, Still};
use self::synthesis::{SplitSynthesis, Synthesis, interpolate_chroma};
use super::motion::{self, Colours};
use crate::codec::{Codec, Reach, Window};
use crate::dsp::{merge, plane_of_rows};
use crate::hanover;
use crate::plain::{self, FOLLOWED_FRAMES, Tracker};

/// Fractional bits of a BT.601 code that luma and helper carry until the last rounding.
const FRACTION_BITS: u32 = 2;

/// Decodes PALplus to 576 lines at 16:9, and Colour Plus alone to its own 576 lines.
///
/// Each frame comes with its signalling. `helper` selects the letterbox format and `film_mode` the
/// mode; Colour Plus is taken for granted.
pub struct PalplusDecoder {
    tables: Coefficients,
    use_helper: bool,
    separator: Separator,
    helper: HelperDecoder,
    /// By mode.
    synthesis: [OnceLock<Synthesis>; 2],
    /// By format and mode, if it is to give its best.
    split: Option<[[OnceLock<SplitSynthesis>; 2]; 2]>,
    /// If it follows motion, to take noise out.
    tracker: Option<Tracker>,
}

/// A frame decoded as if nothing moved.
pub struct Prepared {
    format: Format,
    mode: Mode,
    still: Still,
    colours: Colours,
    helper: Option<Plane>,
    tracked: Option<plain::Prepared>,
}

impl PalplusDecoder {
    /// Without `use_helper`, the letterbox alone is enlarged.
    pub fn new(tables: &Coefficients, use_helper: bool) -> Self {
        Self {
            tables: tables.clone(),
            use_helper,
            separator: Separator::new(tables),
            helper: HelperDecoder::new(tables),
            synthesis: Default::default(),
            split: None,
            tracker: None,
        }
    }

    /// Whether it is to give its best, and whether that leaves the noise in.
    #[doc(hidden)]
    pub fn with_care(self, best: bool, keeps_noise: bool) -> Self {
        let tracker = (best && !keeps_noise).then(|| Tracker::new(System::PAL, false));
        Self { split: best.then(Default::default), tracker, ..self }
    }

    fn still(&self, frame: &SignalFrame, levels: ReceivedLevels, format: Format) -> Still {
        let mut still = self.separator.still(frame, levels, format);
        // Before the motion detector, which would take the bars for movement.
        hanover::cancel(still.chroma.each_mut(), 1, 0);
        still
    }

    fn synthesis(&self, mode: Mode) -> &Synthesis {
        self.synthesis[mode as usize]
            .get_or_init(|| Synthesis(inverse::inverting(&self.tables, mode)))
    }

    fn helper(&self, frame: &SignalFrame, flags: Flags, levels: ReceivedLevels) -> Option<Plane> {
        // Appendix 2: subtitles in the black bands have overwritten the helper.
        let intact = flags.helper && flags.open_subtitles != OpenSubtitles::OutsidePicture;
        (intact && self.use_helper).then(|| self.helper.rows(frame, levels, mode_of(flags)))
    }

    /// For a frame that has the helper without Colour Plus, and so is left to a plain PAL decoder.
    #[doc(hidden)]
    pub fn bands(&self, frame: &SignalFrame, flags: Flags) -> Bands {
        Bands {
            mode: mode_of(flags),
            helper: self.helper(frame, flags, ReceivedLevels::measure(frame)),
        }
    }

    /// Brings that decoder's letterbox to full height.
    #[doc(hidden)]
    pub fn widen(&self, letterboxed: &Picture, Bands { mode, helper }: &Bands) -> Picture {
        let format = Format::Letterbox;
        let received = |plane: &Plane, zero: i16, bits: u32| {
            plane_of_rows(plane.width(), format.rows(), |row, out| {
                let row = Standard::Lines625.row_of_line(format.line(row)).unwrap_or_default();
                merge(out, plane.row(row), |_, code| (code - zero) << bits);
            })
        };
        let luma = received(&letterboxed.y, Y_BLACK, FRACTION_BITS);
        let [cb, cr] = [&letterboxed.cb, &letterboxed.cr].map(|plane| {
            let chroma = received(plane, C_ZERO, 0);
            interpolate_chroma(format, |row| chroma.row(row))
        });
        Picture { y: self.synthesis(*mode).apply(|row| luma.row(row), helper.as_ref()), cb, cr }
    }
}

/// What a frame has outside its letterbox.
#[doc(hidden)]
pub struct Bands {
    mode: Mode,
    helper: Option<Plane>,
}

fn mode_of(flags: Flags) -> Mode {
    if flags.film_mode { Mode::Film } else { Mode::Camera }
}

impl Codec for PalplusDecoder {
    type Input = (SignalFrame, Flags);
    type Prepared = Prepared;
    type Output = Picture;

    fn reach(&self) -> Reach {
        match self.tracker {
            Some(_) => Reach { past: FOLLOWED_FRAMES, future: FOLLOWED_FRAMES },
            None => Reach { past: 2, future: 0 },
        }
    }

    fn prepare(&self, _: u64, (frame, flags): Self::Input) -> Prepared {
        assert_eq!(frame.standard, Standard::Lines625, "PALplus has 625 lines");
        let format = if flags.helper { Format::Letterbox } else { Format::FullHeight };
        let (mode, levels) = (mode_of(flags), ReceivedLevels::measure(&frame));
        let (still, helper) =
            (self.still(&frame, levels, format), self.helper(&frame, flags, levels));
        let colours = Colours::of(&self.tables, &still.chroma);
        let tracked = self.tracker.as_ref().and_then(|tracker| tracker.prepare_if_noisy(frame));
        Prepared { format, mode, still, colours, helper, tracked }
    }

    fn finish(&self, _: u64, window: &Window<'_, Prepared>) -> Picture {
        let &Prepared { format, mode, ref still, ref colours, ref helper, .. } = window.current();
        let tracked = self.tracker.as_ref().zip(window.filter_map(|it| it.tracked.as_ref()));
        let cleaned = tracked.map(|(tracker, window)| {
            let frame = tracker.cleaned(&window);
            self.still(&frame, ReceivedLevels::measure(&frame), format)
        });
        let before = |offset| window.at(offset).filter(|_| mode == Mode::Camera);
        let levels =
            motion::levels(&self.tables, colours, [-1, -2].map(|at| Some(&before(at)?.colours)));
        let rows = self.separator.adapt(cleaned.as_ref().unwrap_or(still), &levels, format);
        let synthesis = match format {
            Format::Letterbox => self.synthesis(mode),
            Format::FullHeight => &Synthesis(inverse::direct()),
        };
        let y = match &self.split {
            Some(split) => split[format as usize][mode as usize]
                .get_or_init(|| SplitSynthesis::new(&self.tables, format, mode, synthesis))
                .apply(|row| rows.y(row), helper.as_ref()),
            None => synthesis.apply(|row| rows.y(row), helper.as_ref()),
        };
        let [cb, cr] = [0, 1].map(|c| interpolate_chroma(format, |row| rows.chroma(c, row)));
        Picture { y, cb, cr }
    }
}
