//! The settings, which follow each frame through the encoder.

use widecast_rtl_common::prelude::*;

/// Taken at sample 0 of line 1, for the frame that begins there.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct PalplusSettings {
    /// PALplus. Otherwise Colour Plus alone, on 574 lines.
    pub letterbox: Bit,
    pub film: Bit,
    pub ghost_reference: Bit,
    pub send_wss: Bit,
    /// Sent as it is. It should agree with `letterbox` (b6) and `film` (b4), and have b5 set.
    pub wss: U<14>,
}
