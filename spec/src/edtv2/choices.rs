//! Every value that BT.1298's text leaves open or puts in a figure that our copy lacks, but for
//! the taps in [`super::filters`] and those that a file can change, in [`super::guesses`].

/// Each step of motion is a frame difference of 2 to this power, in 8-bit luma codes. VH is sent
/// only at step 0.
pub const MOTION_STEP_BITS: u32 = 2;
/// The step at which a missing line comes from its own field alone.
pub const FULL_MOTION: i16 = 1 << FULL_MOTION_BITS;
pub const FULL_MOTION_BITS: u32 = 2;

/// Bits dropped from the samples of past fields, which are stored at 8 bits.
pub const HISTORY_DROPPED_BITS: u32 = 2;
/// A stored sample this close to the mean of its neighbours is taken to equal it, so that the
/// dropped bits do not show as detail.
pub const HISTORY_CORING: i16 = 2;

/// Whether the VT of a picture line is that of the letterbox row below it, or else above. So
/// line i of either field stands for rows 2i and 2i + 1.
pub const fn vt_is_below(field: usize) -> bool {
    field == 0
}
