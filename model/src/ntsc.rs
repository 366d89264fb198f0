//! The NTSC encoder.

use widecast_spec::blanking::GATE_BITS;
use widecast_spec::ntsc::{self, Gains, LINE_PIXELS, Setup};
use widecast_spec::pal::GAIN_BITS;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;
use widecast_spec::wss525::CrcCircuit;
use widecast_spec::{id1, wss525};

use crate::blanking::{BACK_PORCH_END, Blanking};
use crate::codec::Memoryless;
use crate::component::ComponentLine;
use crate::dsp::{Line, Resampler, Rounding, apply, plane_of_rows, sum_of};
use crate::signalling::{add_id1, add_wss525_by, add_wss525_luminance};

const STANDARD: Standard = Standard::Lines525;

/// The carriers from sample 0, for two lines' length, since a filtered line may run past its end.
pub(crate) const I_CARRIER: &[i16] = [[0, -1, 0, 1]; LINE_PIXELS / 2].as_flattened();
pub(crate) const Q_CARRIER: &[i16] = [[1, 0, -1, 0]; LINE_PIXELS / 2].as_flattened();

/// Adds I and Q on their carriers to a line from sample 0. At 4fsc that is only a choice of
/// one of them, and of its sign.
#[vectorised]
pub(crate) fn modulate(inverted: bool, i: &[i16], q: &[i16], video: &mut [i16]) {
    let (n, sign) = (video.len(), if inverted { -1 } else { 1 });
    let (i, q, i_carrier, q_carrier) = (&i[..n], &q[..n], &I_CARRIER[..n], &Q_CARRIER[..n]);
    for s in 0..n {
        video[s] += sign * (i[s] * i_carrier[s] + q[s] * q_carrier[s]);
    }
}

/// What the signalling lines carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signalling {
    /// B3 to B17, for lines 22 and 285.
    pub wss: Option<u16>,
    /// The payload for lines 20 and 283.
    pub id1: Option<u16>,
}

/// The burst and the signalling of a line: all that bypasses the blanking gate.
pub(crate) fn inserted_line(
    blanking: &Blanking,
    (signalling, circuit): (Signalling, CrcCircuit),
    colour_frame: usize,
    line: usize,
) -> Line {
    let envelope = &blanking.line(line).burst[colour_frame % 2][..BACK_PORCH_END];
    let [i, q] = ntsc::BURST_IQ.map(|part| sum_of(&[(part, envelope)], Rounding::drop(GATE_BITS)));
    let mut inserted = Line::filled(LINE_PIXELS, 0);
    modulate(ntsc::carrier_inverted(colour_frame, line), &i, &q, &mut inserted[..BACK_PORCH_END]);
    if let Some((word, parity)) = signalling.wss.zip(wss525::LINES.iter().position(|&l| l == line))
    {
        add_wss525_by(circuit, word, 2 * colour_frame + parity, &mut inserted);
    }
    if let Some(payload) = signalling.id1.filter(|_| id1::LINES.contains(&line)) {
        add_id1(payload, &mut inserted);
    }
    inserted
}

/// Turns band-limited Cb and Cr at 13.5 MHz into chrominance at 4fsc.
pub(crate) struct ChromaModulator {
    gains: Gains,
    resampler: Resampler,
}

impl ChromaModulator {
    pub fn new(setup: Setup) -> Self {
        Self { gains: setup.gains(), resampler: Resampler::new(ntsc::CHROMA_RESAMPLE_LENGTH) }
    }

    pub fn add(&self, [cb, cr]: [&[i16]; 2], inverted: bool, video: &mut [i16]) {
        let axis = |[from_cb, from_cr]: [i16; 2]| {
            self.resampler
                .apply(&sum_of(&[(from_cb, cb), (from_cr, cr)], Rounding::drop(GAIN_BITS)))
        };
        modulate(inverted, &axis(self.gains.i), &axis(self.gains.q), video);
    }
}

/// Encodes BT.601 pictures as NTSC at 4fsc.
pub struct NtscEncoder {
    gains: Gains,
    signalling: Signalling,
    blanking: Blanking,
    luma: Resampler,
    chroma: ChromaModulator,
}

impl NtscEncoder {
    pub fn new(setup: Setup, signalling: Signalling) -> Self {
        Self {
            gains: setup.gains(),
            signalling,
            blanking: Blanking::new(&System::NTSC),
            luma: Resampler::new(ntsc::LUMA_RESAMPLE_LENGTH),
            chroma: ChromaModulator::new(setup),
        }
    }

    pub fn encode(&self, index: u64, picture: &Picture) -> SignalFrame {
        self.signalled(index, picture, self.signalling)
    }

    /// With other words than its own.
    #[doc(hidden)]
    pub fn signalled(&self, index: u64, picture: &Picture, words: Signalling) -> SignalFrame {
        let colour_frame = STANDARD.colour_frame(index);
        let colour = |line, source: &ComponentLine, video: &mut [i16]| {
            let inverted = ntsc::carrier_inverted(colour_frame, line);
            self.chroma.add([&source.cb, &source.cr], inverted, video);
        };
        self.composed(colour_frame, picture, colour, |line| {
            inserted_line(&self.blanking, (words, CrcCircuit::Id1), colour_frame, line)
        })
    }

    /// The same with nothing on the subcarrier.
    #[doc(hidden)]
    pub fn luminance(&self, index: u64, picture: &Picture, words: Signalling) -> SignalFrame {
        let colour_frame = STANDARD.colour_frame(index);
        let inserted = |line| {
            let mut inserted = Line::filled(LINE_PIXELS, 0);
            if let Some((word, parity)) =
                words.wss.zip(wss525::LINES.iter().position(|&l| l == line))
            {
                add_wss525_luminance(word, 2 * colour_frame + parity, &mut inserted);
            }
            if let Some(payload) = words.id1.filter(|_| id1::LINES.contains(&line)) {
                add_id1(payload, &mut inserted);
            }
            inserted
        };
        self.composed(colour_frame, picture, |_, _, _| (), inserted)
    }

    /// `colour` adds to the luminance of a line.
    fn composed(
        &self,
        colour_frame: usize,
        picture: &Picture,
        colour: impl Fn(usize, &ComponentLine, &mut [i16]),
        inserted: impl Fn(usize) -> Line,
    ) -> SignalFrame {
        let Gains { y: gain, pedestal, .. } = self.gains;
        let codes = plane_of_rows(LINE_PIXELS, STANDARD.lines(), |lines_before, codes| {
            let line = lines_before + 1;
            let video = match STANDARD.row_of_line(line) {
                Some(row) => {
                    let source = ComponentLine::new(STANDARD, picture, row);
                    let scaled = sum_of(&[(gain, &source.y)], Rounding::drop(GAIN_BITS));
                    let mut video = self.luma.apply(&scaled);
                    apply(&mut video, move |level| level + pedestal);
                    colour(line, &source, &mut video);
                    video
                }
                None => Line::filled(LINE_PIXELS, pedestal),
            };
            self.blanking.compose(line, &video, &inserted(line), codes);
        });
        SignalFrame { standard: STANDARD, colour_frame, codes }
    }
}

impl Memoryless for NtscEncoder {
    type Input = Picture;
    type Output = SignalFrame;

    fn frame(&self, index: u64, picture: &Picture) -> SignalFrame {
        self.encode(index, picture)
    }
}
