//! What the encoder keeps in memory, and when it moves it.
//!
//! Each plane has 256 rows for each field of the colour sequence.
//!
//! | Plane | Holds | Words a row | Written a line | Read a line |
//! |---|---|---|---|---|
//! | `SOURCE_Y` | Source luma | 180 | 1 | 3 |
//! | `SOURCE_C` | Source chroma | 180 | 1 | 1 |
//! | `SIGNALS` | Picture lines and band lines | 256 | 3/4, and 1/4 of a band line | 1 |
//! | `REFERENCES` | Luminance for the gain control | 84 | 3/4 | 3/4 |

use widecast_rtl_common::prelude::*;
use widecast_rtl_helper_mod::edtv2::PictureIndex;
use widecast_rtl_memory::{FrameStore, PAGE_WORDS, Plane, READ_LEAD, Reply, Request};
use widecast_rtl_qmf::edtv2::FieldLines;
use widecast_spec::edtv2::choices::HISTORY_DROPPED_BITS;
use widecast_spec::edtv2::{
    BAND_LINES, FIRST_TAKEN_SAMPLE, HELPER_SAMPLES, PICTURE_LINES, PICTURE_SAMPLES,
    SEGMENT_SAMPLES, SEGMENTS, SOURCE_ROWS, UPPER_BAND_LINE, helper_line,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

const FIELD_ROWS: usize = 256;
const FIELD_WORDS: usize = FIELD_ROWS * PAGE_WORDS;
const PLANE_WORDS: usize = 4 * FIELD_WORDS;

const fn plane(number: usize, samples: usize, bits: usize, step: usize) -> Plane {
    Plane {
        base: number * PLANE_WORDS,
        pitch: PAGE_WORDS,
        rows: 4 * FIELD_ROWS,
        samples,
        bits,
        step,
    }
}

const SOURCE_Y: Plane = plane(0, PICTURE_WIDTH, 8, 1);
const SOURCE_C: Plane = plane(1, PICTURE_WIDTH, 8, 1);
const SIGNALS: Plane = plane(2, PICTURE_SAMPLES.end - PICTURE_SAMPLES.start, 10, 1);
const REFERENCES: Plane = plane(3, SEGMENT_SAMPLES, 10, SEGMENTS);
/// Segments lie within the rows of `SIGNALS`, so one may start at any word.
const HELPERS: Plane = Plane { base: SIGNALS.base, pitch: 1, rows: PLANE_WORDS, ..REFERENCES };

// The streams that are written, and those that are read. Luma is read at three ages, in fields.
const WRITTEN: [Plane; 5] = [SOURCE_Y, SOURCE_C, SIGNALS, HELPERS, REFERENCES];
const LUMA: usize = 0;
const CHROMA: usize = 1;
const PICTURE: usize = 2;
const HELPER: usize = 3;
const REFERENCE: usize = 4;
const READ: [Plane; 6] = [SIGNALS, REFERENCES, SOURCE_C, SOURCE_Y, SOURCE_Y, SOURCE_Y];
const SIGNAL: usize = 0;
const PREVIOUS: usize = 1;
const AGED: usize = 2;

const FIRST_COLUMN: usize = Standard::Lines525.first_picture_sample();
const FIRST_SAMPLE: usize = PICTURE_SAMPLES.start;
const SOURCE_LINES: usize = SOURCE_ROWS / 2;
const SENT_LINES: usize = BAND_LINES + PICTURE_LINES + BAND_LINES;

/// Where in a field the segment of a picture line goes: the map of BT.1298 5.1.3.
fn segment_place(index: usize) -> usize {
    let sample = HELPER_SAMPLES.start + index % SEGMENTS * SEGMENT_SAMPLES - FIRST_SAMPLE;
    assert!(sample.is_multiple_of(3), "a segment starts a word");
    (helper_line(0, index) - UPPER_BAND_LINE) * PAGE_WORDS + sample / 3
}

/// Each stream has its own position. The source advances on `taking`, the rest on `valid`.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Store {
    pub valid: Signal<In, Bit>,
    pub taking: Signal<In, Bit>,
    /// As [`FieldLines`] gives it. The stored samples are as the deinterlacer takes them.
    pub source_at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub stored_y: [Signal<Out, U<8>>; 4],
    pub previous_c: Signal<Out, U<8>>,
    pub picture_at: Signal<In, Position>,
    pub picture: Signal<In, U<10>>,
    pub helper_at: Signal<In, Position>,
    pub helper: Signal<In, S<10>>,
    pub reference_at: Signal<In, Position>,
    pub reference_y: Signal<In, U<10>>,
    pub previous: Signal<Out, U<10>>,
    pub signal_at: Signal<In, Position>,
    pub signal: Signal<Out, U<10>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,

    /// Luma and chroma.
    history: [History; 2],
    /// By age, the field that is read and the line of it that the next line needs.
    field: [Signal<Local, U<2>>; 4],
    line: [Signal<Local, U<8>>; 4],
    picture_line: Strobed<PictureIndex>,
    helper_line: Strobed<PictureIndex>,
    reference_line: Strobed<PictureIndex>,
    #[default(Rom::new((0..PICTURE_LINES).map(segment_place)))]
    places: Rom<8, U<16>>,
    /// Of the last field, B' for the next line.
    line_between: Signal<Local, U<8>>,
    signal_lines: FieldLines,
    #[default(FrameStore::new(WRITTEN, READ))]
    frames: FrameStore<5, 6>,
}

impl Logic for Store {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.frames: reply);
        connect!(self.frames => self: request, overrun);

        // The source goes in as it comes.
        for age in 0..4 {
            self.field[age].next = (self.source_at.val().field - age).into();
        }
        self.line[0].next = self.source_at.val().line.into();
        self.history[LUMA].x.next = self.y.val();
        self.history[CHROMA].x.next = self.c.val();
        self.frames.write[LUMA].next.valid = self.taking.val();
        self.frames.write[LUMA].next.start = self.source_at.val().sample == FIRST_COLUMN;
        self.frames.write[LUMA].next.wanted =
            self.source_at.val().line != 0 && self.source_at.val().line <= SOURCE_LINES;
        self.frames.write[LUMA].next.row =
            ((self.field[0].val() * FIELD_ROWS) | self.line[0].val()).into();
        self.frames.write[CHROMA].next = self.frames.write[LUMA].val();
        for n in 0..2 {
            self.frames.x[n].next = self.history[n].y.val().into();
        }

        // Two fields ago, the next line is the same row. At odd ages it is the missing row of the
        // pair, which is a line later in the second field than in the first.
        self.line[2].next = (self.line[0].val() + 1).into();
        self.line[1].next = (self.line[0].val() + self.field[0].val().get_bit(0)).into();
        self.line[3].next = self.line[1].val();
        self.frames.read[AGED].next.valid = self.taking.val();
        self.frames.read[AGED].next.start = self.source_at.val().sample == FIRST_COLUMN - READ_LEAD;
        self.frames.read[AGED].next.wanted = self.source_at.val().line <= SOURCE_LINES + 1;
        self.frames.read[AGED].next.row =
            ((self.field[1].val() * FIELD_ROWS) | self.line[1].val()).into();
        self.previous_c.next = self.frames.y[AGED].val().into();
        self.stored_y[0].next = self.history[LUMA].y.val();
        for age in 1..4 {
            self.frames.read[AGED + age].next = self.frames.read[AGED].val();
            self.stored_y[age].next = self.frames.y[AGED + age].val().into();
        }
        self.frames.read[AGED + 2].next.row =
            ((self.field[2].val() * FIELD_ROWS) | self.line[2].val()).into();
        self.frames.read[AGED + 3].next.row =
            ((self.field[3].val() * FIELD_ROWS) | self.line[3].val()).into();

        // Picture lines and their segments go where they will be sent, and come out a frame later.
        connect!(self => self.picture_line: valid, picture_at as at);
        self.frames.write[PICTURE].next.valid = self.valid.val();
        self.frames.write[PICTURE].next.start = self.picture_at.val().sample == FIRST_SAMPLE;
        self.frames.write[PICTURE].next.wanted =
            self.picture_line.index.val() >= 0 && self.picture_line.index.val() < PICTURE_LINES;
        self.frames.write[PICTURE].next.row = ((self.picture_at.val().field * FIELD_ROWS)
            | (self.picture_line.index.val() + BAND_LINES).get_bits::<8>(0))
        .into();
        self.frames.x[PICTURE].next = self.picture.val().into();

        connect!(self => self.helper_line: valid, helper_at as at);
        self.places.address.next = self.helper_line.index.val().into();
        self.frames.write[HELPER].next.valid = self.valid.val();
        self.frames.write[HELPER].next.start = self.helper_at.val().sample == FIRST_TAKEN_SAMPLE;
        self.frames.write[HELPER].next.wanted =
            self.helper_line.index.val() >= 0 && self.helper_line.index.val() < PICTURE_LINES;
        self.frames.write[HELPER].next.row =
            ((self.helper_at.val().field * FIELD_WORDS) | self.places.data.val()).into();
        self.frames.x[HELPER].next = self.helper.val().into();

        // `FieldLines` counts the upper band's first line as 1, so its line is the next one's row.
        connect!(self => self.signal_lines: signal_at as at);
        self.frames.read[SIGNAL].next.valid = self.valid.val();
        self.frames.read[SIGNAL].next.start =
            self.signal_at.val().sample == FIRST_SAMPLE - READ_LEAD;
        self.frames.read[SIGNAL].next.wanted = self.signal_lines.out_at.val().line <= SENT_LINES;
        self.frames.read[SIGNAL].next.row = ((self.signal_at.val().field * FIELD_ROWS)
            | self.signal_lines.out_at.val().line.get_bits::<8>(0))
        .into();
        self.signal.next = self.frames.y[SIGNAL].val().into();

        // The gain control's reference comes back in the next field.
        connect!(self => self.reference_line: valid, reference_at as at);
        self.frames.write[REFERENCE].next.valid = self.valid.val();
        self.frames.write[REFERENCE].next.start =
            self.reference_at.val().sample == FIRST_TAKEN_SAMPLE;
        self.frames.write[REFERENCE].next.wanted =
            self.reference_line.index.val() >= 0 && self.reference_line.index.val() < PICTURE_LINES;
        self.frames.write[REFERENCE].next.row = ((self.reference_at.val().field * FIELD_ROWS)
            | self.reference_line.index.val().get_bits::<8>(0))
        .into();
        self.frames.x[REFERENCE].next = self.reference_y.val().into();

        self.line_between.next =
            (self.reference_line.index.val() + self.reference_at.val().field.get_bit(0)).into();
        self.frames.read[PREVIOUS].next.valid = self.valid.val();
        self.frames.read[PREVIOUS].next.start =
            self.reference_at.val().sample == FIRST_TAKEN_SAMPLE - READ_LEAD;
        self.frames.read[PREVIOUS].next.wanted = self.reference_line.index.val() >= -1
            && self.reference_line.index.val() <= PICTURE_LINES;
        self.frames.read[PREVIOUS].next.row =
            ((((self.reference_at.val().field - 1) & 3) * FIELD_ROWS) | self.line_between.val())
                .into();
        self.previous.next = self.frames.y[PREVIOUS].val().into();
    }
}

/// Rounds a code to the eight bits that are kept of past fields.
#[derive(LogicBlock, Default)]
struct History {
    pub x: Signal<In, U<10>>,
    pub y: Signal<Out, U<8>>,
    rounded: Signal<Local, U<9>>,
}

impl Logic for History {
    #[hdl_gen]
    fn update(&mut self) {
        self.rounded.next = (((self.x.val() >> (HISTORY_DROPPED_BITS - 1)) + 1) >> 1).into();
        self.y.next = self.rounded.val().into();
        if self.rounded.val() > 255 {
            self.y.next = 255.into();
        }
    }
}
