//! The blocks of the receivers, from an ADC to a screen.

use widecast_rtl_common::prelude::Strobed;
use widecast_rtl_display::{Deinterlacer, DviTransmitter};
use widecast_rtl_receiver::{Edtv2Decoder, FrontEnd, PalplusDecoder, PlainDecoder};
use widecast_sim::Timing;
use widecast_spec::dvi::PIXEL_HZ;
use widecast_spec::raster::Standard::{self, Lines525, Lines625};
use widecast_spec::receiver::ADC_HZ;
use widecast_spec::system::Colour;

use crate::benches::{display, receiver};
use crate::block::Benches::Model;
use crate::block::{AT_ONCE, Block};
use crate::parameters::{Adjustable, Parameter, Parameters};

const MEANING: &str = "the raster, the subcarrier and the levels";
const PLAIN_SYSTEM: Parameter =
    Parameter::system(|row| row.colour != Colour::Secam && !row.is_enhanced(), MEANING);
const PAL_SYSTEM: Parameter =
    Parameter::system(|row| row.colour == Colour::Pal && !row.is_enhanced(), MEANING);
const NTSC_SYSTEM: Parameter =
    Parameter::system(|row| row.colour == Colour::Ntsc && !row.is_enhanced(), MEANING);
const LINES: Parameter =
    Parameter::one_of("lines", 625, &[525, 625], "625 for 576p50, and 525 for 480p59.94");

pub(crate) const ADJUSTABLE: &[Adjustable] = &[
    Adjustable::freely(&["adc-front-end"], &[PLAIN_SYSTEM]),
    Adjustable::freely(&["pal-decoder"], &[PAL_SYSTEM]),
    Adjustable::freely(&["ntsc-decoder"], &[NTSC_SYSTEM]),
    Adjustable::freely(&["dvi-transmitter"], &[LINES]),
    Adjustable {
        blocks: &["deinterlacer"],
        parameters: &[LINES],
        settle: |given, timing| {
            timing.latency = deinterlacer_latency(standard(given));
            Ok(())
        },
    },
];

fn standard(given: &Parameters) -> Standard {
    if given.number::<usize>(&LINES) == Lines625.lines() { Lines625 } else { Lines525 }
}

const fn deinterlacer_latency(standard: Standard) -> usize {
    standard.bt601().line_samples + Deinterlacer::LAG
}

/// A beat is an ADC sample, and the model says what shows on each.
const fn at_adc_rate(spacing: usize) -> Timing {
    Timing { latency: AT_ONCE, spacing, clock_hz: ADC_HZ * spacing as f64 }
}

const ADC: (&str, &str) = (
    "adc",
    "a free-running ADC at 27 MHz, with fewer bits at the top; any offset, and 1 V across 25% to 90% of it",
);
const SAMPLE: (&str, &str) = (
    "out_valid",
    "this beat has a sample of the 13.5 MHz raster; the other outputs hold only then",
);
const LOCKED: (&str, &str) =
    ("out_locked", "a field sync has been seen, and line syncs for 255 lines since");
const PROGRESSIVE: (&str, &str) = (
    "out_progressive",
    "each field is a whole picture of 288 or 240 rows; every other one counts as a second field",
);
const SATURATION: (&str, &str) =
    ("out_saturation", "the gain that the burst needs, in 256ths; 0 if there is no colour");
const NOISE: (&str, &str) = ("out_noise", "the mean size of the noise, in eighths of a code");
const GAIN: (&str, &str) = ("out_gain", "the gain that the ADC's codes need, in 16ths");

const PLAIN_PORTS: &[(&str, &str)] = &[
    ADC,
    SAMPLE,
    LOCKED,
    PROGRESSIVE,
    ("out_y", "BT.601 luma: 64 is black, 940 white; black in blanking and until lock"),
    ("out_c", "BT.601 Cb at even samples and Cr at odd ones: 512 is no colour"),
];

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "adc-front-end",
        summary: "From a free-running ADC to line-locked composite at nominal levels, with its subcarrier",
        clause: "BT.470 and SMPTE 170M signals; our own design",
        ports: &[
            ADC,
            SAMPLE,
            LOCKED,
            PROGRESSIVE,
            SATURATION,
            NOISE,
            GAIN,
            ("out_code", "composite, in the system's 10-bit codes"),
            ("out_phase", "the U carrier is the sine of this, with 2^24 for a turn"),
            ("out_step", "how much further on the next sample's phase will be"),
            ("out_v_inverted", "the PAL switch"),
        ],
        timing: at_adc_rate(1),
        hardware: |given| Box::new(Strobed::new(FrontEnd::new(&given.system(&PLAIN_SYSTEM)))),
        benches: Model(|rng, given| receiver::front_end(rng, &given.system(&PLAIN_SYSTEM))),
    },
    Block {
        name: "pal-decoder",
        summary: "PAL from a free-running ADC to BT.601 4:2:2, with its front end and an adaptive line comb",
        clause: "BT.470 and BT.1700 signals; our own design",
        ports: PLAIN_PORTS,
        timing: at_adc_rate(1),
        hardware: |given| Box::new(Strobed::new(PlainDecoder::new(&given.system(&PAL_SYSTEM)))),
        benches: Model(|rng, given| receiver::plain(rng, &given.system(&PAL_SYSTEM))),
    },
    Block {
        name: "ntsc-decoder",
        summary: "NTSC from a free-running ADC to BT.601 4:2:2, with its front end and an adaptive line comb",
        clause: "SMPTE 170M signals; our own design",
        ports: PLAIN_PORTS,
        timing: at_adc_rate(1),
        hardware: |given| Box::new(Strobed::new(PlainDecoder::new(&given.system(&NTSC_SYSTEM)))),
        benches: Model(|rng, given| receiver::plain(rng, &given.system(&NTSC_SYSTEM))),
    },
    Block {
        name: "palplus-decoder",
        summary: "PALplus, Colour Plus or plain PAL from a free-running ADC to rows of 4:2:2, with one memory port",
        clause: "BT.1197 Annex 1, Appendix 2, and BT.1119 Annex 1, Appendices 1 and 2; our own design",
        ports: &[
            ADC,
            LOCKED,
            SATURATION,
            NOISE,
            GAIN,
            (
                "use_helper",
                "otherwise the letterbox alone is enlarged; it is taken as line 623 ends",
            ),
            (
                "default_wss",
                "the word to decode by while none is in force, likewise: 0 for plain PAL",
            ),
            ("out_valid", "this beat has a sample of the last whole frame's picture"),
            (
                "out_row",
                "its row: 0, 2 ... 574, 1, 3 ... 575, or in PALplus's film mode 0, 1 ... 575",
            ),
            ("out_column", "its column, from 0 to 719 in order"),
            ("out_y", "BT.601 luma: 64 is black, 940 white"),
            ("out_c", "BT.601 Cb at even columns and Cr at odd ones: 512 is no colour"),
            ("out_wss", "the word that the picture is decoded by; with b6 set the picture is 16:9"),
            ("out_progressive", "each field of it is a whole picture of 288 rows"),
            (
                "overrun",
                "the memory has been too slow for a line; it needs up to 1,086 words in each",
            ),
        ],
        timing: at_adc_rate(2),
        hardware: |given| Box::new(PalplusDecoder::new(&given.coefficients)),
        benches: Model(|rng, given| receiver::palplus(rng, &given.coefficients)),
    },
    Block {
        name: "edtv2-decoder",
        summary: "EDTV-II or plain NTSC from a free-running ADC to rows of 4:2:2, with one memory port",
        clause: "BT.1298 Annex 1, and BT.1119 Annex 2; our own design",
        ports: &[
            ADC,
            LOCKED,
            SATURATION,
            NOISE,
            GAIN,
            (
                "use_helper",
                "otherwise the letterbox alone is enlarged; it is taken as line 525 ends",
            ),
            (
                "default_wss",
                "B3 to B17 to decode by while no word is in force, taken as line 23 starts: 0 for plain NTSC",
            ),
            (
                "out_valid",
                "this beat has a sample of the last whole frame's picture, or of one of its two",
            ),
            ("out_paired", "the frame is EDTV-II, and gives a progressive picture for each field"),
            ("out_second", "the sample is of the second of those; their samples come by turns"),
            ("out_row", "its row: 0, 1 ... 479, or in plain NTSC 0, 2 ... 478, 1, 3 ... 479"),
            ("out_column", "its column, from 0 to 719 in order"),
            ("out_y", "BT.601 luma: 64 is black, 940 white. The signal has no set-up"),
            ("out_c", "BT.601 Cb at even columns and Cr at odd ones: 512 is no colour"),
            ("out_wss", "B3 to B17 that the frame is decoded by, without B6 and B7"),
            (
                "out_aspect",
                "its shape, from that word or ID-1, as dvi-transmitter takes it: 0 is 4:3, 3 a letterbox, and 7 is 16:9",
            ),
            ("out_progressive", "each field of it is a whole picture of 240 rows"),
            (
                "overrun",
                "the memory has been too slow for a line; it needs up to 1,144 words in each",
            ),
        ],
        timing: at_adc_rate(2),
        hardware: |given| Box::new(Edtv2Decoder::new(&given.coefficients.edtv2)),
        benches: Model(|rng, given| receiver::edtv2(rng, &given.coefficients.edtv2)),
    },
    Block {
        name: "deinterlacer",
        summary: "Makes a whole picture for one field of a frame: weaves what is still, and interpolates what moves",
        clause: "no standard",
        ports: &[
            ("y", "8-bit luma of the frame, a row in each line, with black between the rows"),
            ("c", "its 8-bit Cb and Cr in turn"),
            ("last_y", "the same sample's luma in the last frame"),
            ("history", "there is a last frame; otherwise everything counts as moving"),
            ("missing", "this row is of the other field; low throughout weaves, as for film"),
            ("out_y", "luma of the whole picture"),
            ("out_c", "its chroma"),
        ],
        timing: Timing { latency: deinterlacer_latency(Lines625), spacing: 1, clock_hz: PIXEL_HZ },
        hardware: |given| {
            Box::new(Strobed::new(Deinterlacer::new(standard(given).bt601().line_samples)))
        },
        benches: Model(|rng, given| display::deinterlacer(rng, standard(given))),
    },
    Block {
        name: "dvi-transmitter",
        summary: "The raster and the TMDS symbols of 576p50 or 480p59.94, with an AVI InfoFrame or as plain DVI",
        clause: "DVI 1.0, 3.2; CEA-861 and HDMI, from open implementations",
        ports: &[
            ("column", "of the pixel that is taken on this beat; negative in blanking"),
            ("row", "likewise. A frame starts with its blanking"),
            (
                "r",
                "red; a television takes 16 to 235 with the InfoFrame, and a monitor 0 to 255 without",
            ),
            ("g", "green"),
            ("b", "blue"),
            ("info_frame", "send HDMI's guard bands and InfoFrame; it is taken as a frame starts"),
            ("aspect", "b0 to b2 of the 625-line WSS word, likewise: 0 is 4:3, and 7 is 16:9"),
            ("symbol", "for blue, green and red; send bit 0 first, and 0x01F on the clock's lane"),
        ],
        timing: Timing { latency: DviTransmitter::LATENCY, spacing: 1, clock_hz: PIXEL_HZ },
        hardware: |given| Box::new(Strobed::new(DviTransmitter::new(standard(given)))),
        benches: Model(|rng, given| display::dvi(rng, standard(given))),
    },
];
