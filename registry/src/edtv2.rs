//! EDTV-II blocks.

use widecast_rtl_common::prelude::*;
use widecast_rtl_edtv2::{Edtv2Encoder, LineEncoder};
use widecast_rtl_helper_mod::edtv2::{BandModulator, GainControl, GhostReference, HhModulator};
use widecast_rtl_qmf::edtv2::{Converter, Deinterlacer, VtBank};

use crate::benches::edtv2::{horizontal, vertical, whole};
use crate::block::Benches::Model;
use crate::block::{Block, at_4fsc, at_bt601};

const OTHER_Y: (&str, &str) =
    ("other_y", "progressive luma of the other row of this line's pair, 2k and 2k + 1");
const OTHER_C: (&str, &str) = ("other_c", "its chroma");
const PRECOMBING: (&str, &str) = ("precombing", "whether to pre-comb");
const SEND_HH: (&str, &str) = ("send_hh", "whether to add HH");
const LUMA: (&str, &str) = ("luma", "luminance: composite codes above blanking, 2 fractional bits");
const HELPER: (&str, &str) =
    ("helper", "the vertical helper: composite codes, signed, 2 fractional bits");
const CARRYING_LINE: (&str, &str) = ("at_line", "the line that will carry this one; 0 when idle");

const ENCODER: Block = Block {
    name: "edtv2-encoder",
    summary: "16:9 BT.601 4:2:2 to EDTV-II at 4fsc, with VT, VH and HH, on one memory port",
    clause: "BT.1298",
    ports: &[
        OTHER_Y,
        OTHER_C,
        ("ready", "the input is taken on this beat: 33 in every 35"),
        (
            "settings_progressive",
            "use other_y and other_c; all settings are taken at the start of each input frame",
        ),
        ("settings_vt", "send the vertical-temporal helper"),
        ("settings_vh", "send the vertical high-resolution helper"),
        ("settings_hh", "send the horizontal helper"),
        ("settings_precombing", "pre-comb Y, HH, I and Q"),
        ("settings_ghost_reference", "send the ghost-cancellation reference"),
        (
            "settings_ghost_swapped",
            "exchange the halves of its eight fields, which count from the first colour sequence after reset",
        ),
        (
            "settings_send_wss",
            "send wide-screen signalling, with the bits that match these settings",
        ),
        ("settings_raw_wss", "send all of settings_wss instead"),
        ("settings_wss", "B3 to B17, B3 lowest; only B12 and B13 count without settings_raw_wss"),
        ("settings_send_id1", "send ID-1"),
        ("settings_id1", "bits 1 to 14, bit 1 lowest"),
        (
            "code",
            "composite video: sync 16, blanking 240, white 800; defined from the third frame after reset",
        ),
        ("overrun", "since reset, the memory has failed to move a line within a line's time"),
    ],
    timing: at_4fsc(Edtv2Encoder::LATENCY, 4),
    hardware: |given| Box::new(Edtv2Encoder::guessing(&given.coefficients.edtv2)),
    benches: Model(|rng, given| whole::benches(rng, &given.coefficients.edtv2)),
};

pub(crate) const BLOCKS: &[Block] = &[
    ENCODER,
    Block {
        name: "edtv2-deinterlacer",
        summary: "Motion-adaptive conversion of a 525-line field to pairs of progressive rows",
        clause: "BT.1298 3; the method is our own",
        ports: &[
            ("at_line", "line in the field: 1 to 240 hold the picture"),
            ("progressive", "take the missing row from other_y and other_c"),
            OTHER_Y,
            OTHER_C,
            (
                "stored_y",
                "8-bit luma by age in fields: 0 and 2 of this line, 1 and 3 of the missing row",
            ),
            ("previous_c", "8-bit chroma of the missing row, one field ago"),
            ("out_at_line", "q + 2 for rows 2q and 2q + 1"),
            ("out_y", "BT.601 luma of those rows"),
            ("out_c", "their chroma"),
            ("motion", "0 where still, up to 4"),
        ],
        timing: at_bt601(Deinterlacer::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(Deinterlacer::default())),
        benches: Model(|rng, _| vertical::deinterlacer(rng)),
    },
    Block {
        name: "edtv2-converter",
        summary: "Converts 480 progressive rows to 360, and makes VH where they are still",
        clause: "BT.1298 4 and 5.1.1",
        ports: &[
            ("at_line", "q + 2 for rows 2q and 2q + 1"),
            PRECOMBING,
            ("pair_y", "BT.601 luma of those rows"),
            ("pair_c", "their chroma"),
            ("motion", "0 where still"),
            (
                "out_at_line",
                "s + 3 for letterbox row 2s in the first field, 2s + 1 in the second; 0 when idle",
            ),
            ("kept", "its luminance: composite codes above blanking, 2 fractional bits"),
            ("dropped", "that of the row above"),
            ("vh", "its VH, likewise"),
            ("out_c", "its BT.601 chroma"),
        ],
        timing: at_bt601(Converter::LATENCY, 4),
        hardware: |_| Box::new(Converter::default()),
        benches: Model(|rng, _| vertical::converter(rng)),
    },
    Block {
        name: "edtv2-vt-bank",
        summary: "The 5/3 filter bank: interlaces the letterbox, makes VT, adds VH to it, and pre-combs",
        clause: "BT.1298 5.1.2, 5.1.3 and Appendix 1",
        ports: &[
            ("at_line", "as edtv2-converter gives it"),
            ("send_vt", "whether to apply H0 and make VT"),
            ("send_vh", "whether to add VH"),
            PRECOMBING,
            ("kept", "from edtv2-converter"),
            ("dropped", "likewise"),
            ("vh", "likewise"),
            ("out_at_line", CARRYING_LINE.1),
            LUMA,
            HELPER,
            ("out_c", "BT.601 chroma"),
        ],
        timing: at_bt601(VtBank::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(VtBank::default())),
        benches: Model(|rng, _| vertical::vt_bank(rng)),
    },
    Block {
        name: "edtv2-line-encoder",
        summary: "Pulls picture lines at 13.5 MHz and gives them at 4fsc, with HH and chrominance",
        clause: "BT.1298 2.5 and 5.2",
        ports: &[
            CARRYING_LINE,
            SEND_HH,
            LUMA,
            HELPER,
            ("resampled_at", "position of resampled_luma and resampled_helper, which come earlier"),
            ("resampled_luma", "luma at 4fsc, with its edge columns repeated"),
            ("resampled_helper", "helper at 4fsc"),
            ("code", "composite video, not yet blanked: blanking 240, white 800"),
        ],
        timing: at_4fsc(LineEncoder::LATENCY, 4),
        hardware: |given| Box::new(LineEncoder::guessing(&given.coefficients.edtv2)),
        benches: Model(|rng, given| horizontal::line_encoder(rng, &given.coefficients.edtv2)),
    },
    Block {
        name: "edtv2-hh",
        summary: "Limits luminance to 4.2 MHz and adds the rest as HH",
        clause: "BT.1298 5.2",
        ports: &[CARRYING_LINE, SEND_HH, LUMA, ("out_luma", "luminance and HH, likewise")],
        timing: at_4fsc(HhModulator::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(HhModulator::guessing(&given.coefficients.edtv2))),
        benches: Model(|rng, given| horizontal::hh(rng, &given.coefficients.edtv2)),
    },
    Block {
        name: "edtv2-gain-control",
        summary: "Limits the vertical helper to 1 MHz, controls its gain, and limits it to 15 IRE",
        clause: "BT.1298 5.1.3 and 5.3.1",
        ports: &[
            CARRYING_LINE,
            LUMA,
            HELPER,
            ("reference_at", "position of reference_y and previous"),
            ("reference_y", "filtered luminance to store: whole codes, 128 at blanking"),
            ("previous", "the last field's reference for the line that is leaving"),
            ("out_helper", "the helper; in the first field, that of the line above"),
        ],
        timing: at_4fsc(GainControl::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(GainControl::guessing(&given.coefficients.edtv2))),
        benches: Model(|rng, given| horizontal::gain_control(rng, &given.coefficients.edtv2)),
    },
    Block {
        name: "edtv2-band-modulator",
        summary: "Modulates the vertical helper, with the Nyquist filter and the adaptive set-up",
        clause: "BT.1298 5.1.3 and 5.3.2",
        ports: &[HELPER, ("video", "composite codes above blanking, 4 fractional bits")],
        timing: at_4fsc(BandModulator::LATENCY, 1),
        hardware: |given| {
            Box::new(Strobed::new(BandModulator::guessing(&given.coefficients.edtv2)))
        },
        benches: Model(|rng, given| horizontal::band_modulator(rng, &given.coefficients.edtv2)),
    },
    Block {
        name: "ghost-reference-525",
        summary: "Adds the ghost-cancellation reference to lines 19 and 282",
        clause: "BT.1298 table 1; BT.1124 signal C, with unchecked constants",
        ports: &[
            ("send", "whether to add it"),
            ("later", "high in the second of each pair of colour sequences"),
            ("code", "composite video, at blanking on those lines"),
            ("out_code", "the same, with the reference"),
        ],
        timing: at_4fsc(GhostReference::LATENCY, 1),
        hardware: |given| {
            Box::new(Strobed::new(GhostReference::guessing(&given.coefficients.edtv2)))
        },
        benches: Model(|rng, given| horizontal::ghost_reference(rng, &given.coefficients.edtv2)),
    },
];
