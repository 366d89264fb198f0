//! PALplus blocks.

use widecast_rtl_common::prelude::*;
use widecast_rtl_helper_mod::palplus::HelperEncoder;
use widecast_rtl_macp::{ColourPlus, MotionDetector};
use widecast_rtl_palplus::{PalplusEncoder, References};
use widecast_rtl_qmf::palplus::PalplusQmf;

use crate::benches::palplus::{parts, whole};
use crate::block::Benches::Model;
use crate::block::{Block, at_bt601};

const COLUMN: (&str, &str) =
    ("column", "counts the beats of a line modulo 1024; the picture is in 0 to 719");
const FILM: (&str, &str) = ("film", "film mode instead of camera mode");
const HISTORY: (&str, &str) = ("history", "there is a record of the last frame");
const RECALLED: (&str, &str) =
    ("recalled", "the last frame's record, one beat ahead of this frame's");

pub(crate) const BLOCKS: &[Block] = &[
    Block {
        name: "palplus-encoder",
        summary: "BT.601 4:2:2 to PALplus, or to PAL with Colour Plus alone, with one memory port",
        clause: "BT.1197 Annex 1, and Appendix 4 for changes of mode",
        ports: &[
            (
                "settings_letterbox",
                "PALplus; otherwise Colour Plus alone. All settings are taken as line 1 starts",
            ),
            ("settings_film", "film mode instead of camera mode"),
            ("settings_ghost_reference", "send the ghost-cancellation reference on line 318"),
            ("settings_send_wss", "send the word on line 23"),
            (
                "settings_wss",
                "b0 to b13, with b0 lowest: 0x06B for camera mode, 0x07B for film mode",
            ),
            ("code", "composite: 256 is blanking, 768 white"),
            (
                "overrun",
                "the memory has been too slow for a line; it needs up to 1,680 words in each",
            ),
        ],
        timing: at_bt601(PalplusEncoder::LATENCY, 4),
        hardware: |given| Box::new(PalplusEncoder::new(&given.coefficients)),
        benches: Model(|rng, given| whole::benches(rng, &given.coefficients)),
    },
    Block {
        name: "palplus-qmf",
        summary: "Vertical conversion of 576 rows to 430 of letterbox and 144 of helper",
        clause: "BT.1197 Annex 1, 3.1; the taps are measured",
        ports: &[
            COLUMN,
            FILM,
            ("letterbox", "convert; otherwise rows 1 to 574 pass unchanged"),
            (
                "row",
                "source row in frame order, 0 to 624; it and the modes lead column 0 by 3 beats",
            ),
            ("c", "BT.601 Cb at even columns and Cr at odd ones: 512 is no colour"),
            ("helper", "the row coming out is in the helper band"),
            ("out_row", "its number in its band, modulo 1024; rows past either end are black"),
            ("out_y", "letterbox or helper, signed BT.601 codes with zero for black"),
            ("out_c", "letterbox chroma, likewise"),
        ],
        timing: at_bt601(PalplusQmf::LATENCY, 4),
        hardware: |given| Box::new(PalplusQmf::new(&given.coefficients)),
        benches: Model(|rng, given| parts::qmf(rng, &given.coefficients)),
    },
    Block {
        name: "macp-motion",
        summary: "Motion detector of Colour Plus, which sees only the averaged chroma",
        clause: "BT.1197 Annex 1, 3.3.2; the filter and thresholds are our own",
        ports: &[
            COLUMN,
            HISTORY,
            RECALLED,
            ("c", "averaged Cb and Cr in turn, signed BT.601 codes, zero outside the picture"),
            ("record", "Cb, Cr, unused and level of each four columns, 22 beats after them"),
            ("level", "L falls from 1 at level 0 to 0 at level 4; level 5 selects direct chroma"),
        ],
        timing: at_bt601(MotionDetector::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(MotionDetector::new(&given.coefficients))),
        benches: Model(|rng, given| parts::motion(rng, &given.coefficients)),
    },
    Block {
        name: "macp",
        summary: "Motion Adaptive Colour Plus on rows in frame order, five rows late",
        clause: "BT.1197 Annex 1, 3.3.1; the filters are measured",
        ports: &[
            COLUMN,
            HISTORY,
            RECALLED,
            ("advance", "this line has a row; twelve black rows go before a frame and five after"),
            ("lower", "the row coming out is the lower of its pair"),
            ("adaptive", "follow the motion detector, as in camera mode"),
            ("y", "signed BT.601 codes, zero for black and outside the picture"),
            ("c", "Cb and Cr in turn, likewise"),
            ("record", "the motion detector's, for the pair coming out, 45 beats after its column"),
            ("out_y", "luma whose band above 3 MHz is shared by the pair"),
            ("out_c", "chroma limited to 1.4 MHz, and shared by the pair unless it moves"),
        ],
        timing: at_bt601(ColourPlus::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(ColourPlus::new(&given.coefficients))),
        benches: Model(|rng, given| parts::colour_plus(rng, &given.coefficients)),
    },
    Block {
        name: "palplus-helper",
        summary: "Helper coring, companding, spectrum shaping and vestigial-sideband modulation",
        clause: "BT.1197 Annex 1, 3.2; the tables are measured",
        ports: &[
            COLUMN,
            FILM,
            ("burst", "make the reference burst of line 23 instead"),
            ("x", "the helper band, signed BT.601 codes, zero outside the picture"),
            ("sin", "the U carrier, with 1024 for one, 47 beats after its column"),
            ("cos", "the V carrier without the PAL switch, likewise"),
            ("level", "signed composite codes above black, within 150 mV"),
        ],
        timing: at_bt601(HelperEncoder::LATENCY, 1),
        hardware: |given| Box::new(Strobed::new(HelperEncoder::new(&given.coefficients))),
        benches: Model(|rng, given| parts::helper(rng, &given.coefficients)),
    },
    Block {
        name: "palplus-references",
        summary: "White reference of line 623 and ghost-cancellation reference of line 318",
        clause: "BT.1197 Annex 1, 3.4, and BT.1124 system C; the timings are measured",
        ports: &[
            ("white", "send the white bar"),
            ("ghost", "send the ghost-cancellation reference"),
            ("level", "composite codes above blanking"),
        ],
        timing: at_bt601(References::LATENCY, 1),
        hardware: |_| Box::new(Strobed::new(References::default())),
        benches: Model(|_, given| parts::references(&given.coefficients)),
    },
];
