//! What a source hands to the time base: frames, and fields that do not make one together.

use widecast_spec::raster::Standard;

/// Samples that a [`Framed`] holds, at least, before its first line and after its last.
pub(crate) const MARGIN: usize = 2048;

/// The samples of one frame, and roughly where its lines start.
#[derive(Clone)]
pub(crate) struct Framed {
    pub samples: Vec<i16>,
    /// Chrominance that was recorded apart, sample for sample.
    pub chroma: Option<Vec<i16>>,
    /// 0H of each line and of the line after the last, within `samples`.
    pub starts: Vec<f64>,
    /// Whether each of those was seen, rather than assumed.
    pub seen: Vec<bool>,
    /// The number of each field in a file of fields.
    pub origin: [Option<u64>; 2],
    /// The sample at which its first line starts in a stream.
    pub place: Option<f64>,
}

/// A field that is to be locked to on its own.
#[derive(Clone)]
pub(crate) struct Field {
    /// It is the first field of this frame, which is otherwise blank. `None` for padding.
    pub framed: Option<Framed>,
    /// Whether it was sent as a second field.
    pub second: bool,
    pub origin: Option<u64>,
}

/// What a stream holds next.
#[derive(Clone)]
pub(crate) enum Next {
    /// A frame, and what is wrong with it.
    Frame(Framed, Option<String>),
    /// One or two fields that last a frame, and what is wrong with them.
    Fields(Vec<Field>, Option<String>),
    /// A stretch with no frame in it, as long as this many.
    Gap(u64, String),
    /// The end, and what was left over.
    End(Option<String>),
}

fn is_lost(seen: &[bool]) -> bool {
    seen.iter().filter(|&&seen| seen).count() < 8
}

impl Framed {
    pub fn new(
        samples: Vec<i16>,
        chroma: Option<Vec<i16>>,
        starts: Vec<f64>,
        seen: Vec<bool>,
    ) -> Self {
        Self { samples, chroma, starts, seen, origin: [None; 2], place: None }
    }

    /// A frame that opens with the field whose lines are at `starts`, and goes on at `blanking`.
    pub fn of_field(
        standard: Standard,
        (samples, chroma): (&[i16], Option<&[i16]>),
        starts: &[f64],
        seen: &[bool],
        blanking: i16,
    ) -> Self {
        let (lines, rows) = (standard.lines(), standard.lines() / 2);
        let period = (starts[rows] - starts[0]) / rows as f64;
        let from = starts[0] as isize - MARGIN as isize;
        let start = |line: usize| {
            starts[line.min(rows)] + line.saturating_sub(rows) as f64 * period - from as f64
        };
        let plane = |samples: &[i16], fill| {
            let [first, end] = [from, (starts[rows] + period / 2.0) as isize]
                .map(|at| (at.max(0) as usize).min(samples.len()));
            let mut plane = vec![fill; from.min(0).unsigned_abs()];
            plane.extend_from_slice(&samples[first..end]);
            plane.resize(start(lines) as usize + MARGIN, fill);
            plane
        };
        Self::new(
            plane(samples, blanking),
            chroma.map(|chroma| plane(chroma, 0)),
            (0..=lines).map(start).collect(),
            (0..=lines).map(|line| line < rows && seen[line]).collect(),
        )
    }

    /// Whether one half has next to no sync, and so no picture.
    pub fn lacks_a_field(&self) -> bool {
        self.seen.chunks(self.seen.len().div_ceil(2)).any(is_lost)
    }

    /// Its two fields. One without sync is taken for padding.
    pub fn split(&self, standard: Standard, blanking: i16) -> Vec<Field> {
        let field = |n: usize| {
            let (first, planes) =
                (n * (standard.second_field_line() - 1), (&*self.samples, self.chroma.as_deref()));
            let (starts, seen) = (&self.starts[first..], &self.seen[first..]);
            let place = self.place.map(|place| place + starts[0] - self.starts[0]);
            let framed =
                Some(Self { place, ..Self::of_field(standard, planes, starts, seen, blanking) });
            let framed = framed.filter(|framed| !is_lost(&framed.seen));
            Field { framed, second: n == 1, origin: self.origin[n] }
        };
        vec![field(0), field(1)]
    }
}
