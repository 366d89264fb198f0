//! Everything that the encoder keeps in memory.
//!
//! An address is a region, the field of the colour sequence, a row of 256 words, and a word.
//!
//! | Region | Holds | Words a row | Written a line | Read a line |
//! |---|---|---|---|---|
//! | 0 | Source luma, 8 bits | 180 | 1 | 3 |
//! | 1 | Source chroma, 8 bits | 180 | 1 | 1 |
//! | 2 | Picture lines and band lines, 10 bits | 256 | 3/4, and 1/4 of a band line | 1 |
//! | 3 | Luminance for the gain control, 10 bits | 84 | 3/4 | 3/4 |

mod channel;
mod mover;

use widecast_rtl_common::prelude::*;
use widecast_rtl_helper_mod::edtv2::PictureIndex;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_qmf::edtv2::FieldLines;
use widecast_spec::edtv2::choices::HISTORY_DROPPED_BITS;
use widecast_spec::edtv2::{
    BAND_LINES, FIRST_TAKEN_SAMPLE, HELPER_SAMPLES, PICTURE_LINES, PICTURE_SAMPLES,
    SEGMENT_SAMPLES, SEGMENTS, SOURCE_ROWS, UPPER_BAND_LINE, helper_line,
};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use self::channel::{Layout, LineReader, LineWriter};
use self::mover::Mover;

const SOURCE: Layout = Layout {
    first: Standard::Lines525.first_picture_sample(),
    count: PICTURE_WIDTH,
    step: 1,
    bits: 8,
};
const SIGNAL: Layout = Layout {
    first: PICTURE_SAMPLES.start,
    count: PICTURE_SAMPLES.end - PICTURE_SAMPLES.start,
    step: 1,
    bits: 10,
};
const SEGMENT: Layout =
    Layout { first: FIRST_TAKEN_SAMPLE, count: SEGMENT_SAMPLES, step: SEGMENTS, bits: 10 };

const ROW: usize = 1 << 8;
const FIELD: usize = ROW << 8;
const REGION: usize = 4 * FIELD;
const SIGNALS: usize = 2 * REGION;
const REFERENCES: usize = 3 * REGION;
const FIELD_ROWS: usize = SOURCE_ROWS / 2;

/// Where in a field the segment of a picture line goes: the map of BT.1298 5.1.3.
fn segment_place(index: usize) -> usize {
    let sample = HELPER_SAMPLES.start + index % SEGMENTS * SEGMENT_SAMPLES - SIGNAL.first;
    assert!(sample.is_multiple_of(3), "a segment starts a word");
    (helper_line(0, index) - UPPER_BAND_LINE) * ROW + sample / 3
}

/// Four streams, each with its own position. The source advances on `taking`, the rest on `valid`.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Store {
    pub valid: Signal<In, Bit>,
    pub taking: Signal<In, Bit>,
    /// As [`FieldLines`] gives it. The stored samples are as the deinterlacer takes them.
    pub source_at: Signal<In, Position>,
    pub source: [Signal<In, U<10>>; 2],
    pub stored_y: [Signal<Out, U<8>>; 4],
    pub previous_c: Signal<Out, U<8>>,
    pub picture_at: Signal<In, Position>,
    pub picture: Signal<In, U<10>>,
    pub helper_at: Signal<In, Position>,
    pub helper: Signal<In, S<10>>,
    pub reference_at: Signal<In, Position>,
    pub reference: Signal<In, U<10>>,
    pub previous: Signal<Out, U<10>>,
    pub signal_at: Signal<In, Position>,
    pub signal: Signal<Out, U<10>>,
    pub request: Signal<Out, Request>,
    pub reply: Signal<In, Reply>,
    /// The memory has missed a line, since reset.
    pub late: Signal<Out, Bit>,

    rounded: [Signal<Local, U<9>>; 2],
    /// Luma and chroma.
    #[default([SOURCE; 2].map(LineWriter::new))]
    source_writers: [LineWriter<8>; 2],
    /// Chroma one field ago, and luma one, two and three fields ago.
    #[default([SOURCE; 4].map(LineReader::new))]
    source_readers: [LineReader<8>; 4],
    /// Picture, helper and reference.
    #[default([SIGNAL, SEGMENT, SEGMENT].map(LineWriter::new))]
    writers: [LineWriter<10>; 3],
    indices: [Strobed<PictureIndex>; 3],
    #[default(Rom::new((0..PICTURE_LINES).map(segment_place)))]
    places: Rom<8, U<16>>,
    /// Signal and reference.
    #[default([SIGNAL, SEGMENT].map(LineReader::new))]
    readers: [LineReader<10>; 2],
    signal_lines: FieldLines,
    #[default(Mover::new(
        &[SOURCE, SOURCE, SIGNAL, SEGMENT, SEGMENT].map(Layout::words),
        &[SIGNAL, SEGMENT, SOURCE, SOURCE, SOURCE, SOURCE].map(Layout::words),
    ))]
    mover: Mover,
    #[default(constants![
        ROW, FIELD, REGION, SIGNALS, REFERENCES, FIELD_ROWS, BAND_LINES, PICTURE_LINES,
        HISTORY_DROPPED_BITS,
    ])]
    constants: Constants,
}

impl Logic for Store {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..2 {
            self.rounded[n].next =
                (((self.source[n].val() >> (HISTORY_DROPPED_BITS - 1)) + 1) >> 1).into();
            self.source_writers[n].data.next = self.rounded[n].val().into();
            if self.rounded[n].val() > 255 {
                self.source_writers[n].data.next = 255.into();
            }
            self.source_writers[n].valid.next = self.taking.val();
            self.source_writers[n].sample.next = self.source_at.val().sample;
            self.source_writers[n].wanted.next =
                self.source_at.val().line != 0 && self.source_at.val().line <= FIELD_ROWS;
            self.source_writers[n].address.next = (((self.source_at.val().field & 3) * FIELD)
                | (self.source_at.val().line.get_bits::<8>(0) * ROW)
                | (n * REGION))
                .into();
        }

        // Each reader fetches for the next line. The missing row of its pair is a line later in
        // the second field than in the first.
        for age in 1..4 {
            self.source_readers[age].address.next = ((((self.source_at.val().field - age) & 3)
                * FIELD)
                | ((self.source_at.val().line + ((self.source_at.val().field | (age + 1)) & 1))
                    .get_bits::<8>(0)
                    * ROW))
                .into();
            self.stored_y[age].next = self.source_readers[age].data.val();
        }
        self.stored_y[0].next = self.source_writers[0].data.val();
        self.source_readers[0].address.next =
            (self.source_readers[1].address.val() | REGION).into();
        self.previous_c.next = self.source_readers[0].data.val();
        for n in 0..4 {
            self.source_readers[n].valid.next = self.taking.val();
            self.source_readers[n].sample.next = self.source_at.val().sample;
            self.source_readers[n].wanted.next = self.source_at.val().line <= FIELD_ROWS + 1;
        }

        self.indices[0].at.next = self.picture_at.val();
        self.indices[1].at.next = self.helper_at.val();
        self.indices[2].at.next = self.reference_at.val();
        for n in 0..3 {
            self.indices[n].valid.next = self.valid.val();
            self.writers[n].valid.next = self.valid.val();

            self.writers[n].wanted.next =
                self.indices[n].index.val() >= 0 && self.indices[n].index.val() < PICTURE_LINES;
        }
        self.writers[0].sample.next = self.picture_at.val().sample;
        self.writers[0].data.next = self.picture.val();
        self.writers[0].address.next = (((self.picture_at.val().field & 3) * FIELD)
            | ((self.indices[0].index.val() + BAND_LINES).get_bits::<8>(0) * ROW)
            | SIGNALS)
            .into();
        self.places.address.next = self.indices[1].index.val().into();
        self.writers[1].sample.next = self.helper_at.val().sample;
        self.writers[1].data.next = self.helper.val().into();
        self.writers[1].address.next =
            (((self.helper_at.val().field & 3) * FIELD) | self.places.data.val() | SIGNALS).into();
        self.writers[2].sample.next = self.reference_at.val().sample;
        self.writers[2].data.next = self.reference.val();
        self.writers[2].address.next = (((self.reference_at.val().field & 3) * FIELD)
            | (self.indices[2].index.val().get_bits::<8>(0) * ROW)
            | REFERENCES)
            .into();

        self.signal_lines.at.next = self.signal_at.val();
        self.readers[0].sample.next = self.signal_at.val().sample;
        self.readers[0].wanted.next = self.signal_lines.out_at.val().line <= FIELD_ROWS;
        self.readers[0].address.next = (((self.signal_at.val().field & 3) * FIELD)
            | (self.signal_lines.out_at.val().line.get_bits::<8>(0) * ROW)
            | SIGNALS)
            .into();
        self.signal.next = self.readers[0].data.val();
        self.readers[1].sample.next = self.reference_at.val().sample;
        self.readers[1].wanted.next =
            self.indices[2].index.val() >= -1 && self.indices[2].index.val() <= PICTURE_LINES;
        self.readers[1].address.next = ((((self.reference_at.val().field - 1) & 3) * FIELD)
            | ((self.indices[2].index.val() + (self.reference_at.val().field & 1))
                .get_bits::<8>(0)
                * ROW)
            | REFERENCES)
            .into();
        self.previous.next = self.readers[1].data.val();

        for n in 0..2 {
            self.mover.jobs[n].next = self.source_writers[n].job.val();
            self.mover.words[n].next = self.source_writers[n].word.val();
            self.source_writers[n].service.next = self.mover.services[n].val();
            self.readers[n].valid.next = self.valid.val();
            self.mover.jobs[n + 5].next = self.readers[n].job.val();
            self.readers[n].service.next = self.mover.services[n + 5].val();
            self.readers[n].word.next = self.reply.val().data;
        }
        for n in 0..3 {
            self.mover.jobs[n + 2].next = self.writers[n].job.val();
            self.mover.words[n + 2].next = self.writers[n].word.val();
            self.writers[n].service.next = self.mover.services[n + 2].val();
        }
        for n in 0..4 {
            self.mover.jobs[n + 7].next = self.source_readers[n].job.val();
            self.source_readers[n].service.next = self.mover.services[n + 7].val();
            self.source_readers[n].word.next = self.reply.val().data;
        }
        connect!(self.mover => self: request, late);
        self.mover.reply.next = self.reply.val();
    }
}
