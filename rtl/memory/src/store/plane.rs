//! Where samples lie in memory.

use crate::ADDRESS_BITS;

/// A row stays within a page of addresses, which every supported SDRAM can hold open at once.
pub const PAGE_WORDS: usize = 256;
const MOST_SAMPLES_PER_WORD: usize = 4;
const LONGEST_STEP: usize = 4;

/// Rows of samples in memory. Row r starts at word `base` + r × `pitch`.
///
/// That sum takes no adder: the pitch is a power of two, and `base` has none of the bits that the
/// rows count in. Planes of a wider pitch can lie between each other's rows.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub base: usize,
    pub pitch: usize,
    pub rows: usize,
    /// Samples in a row. They fill whole words, up to four in each, from the lowest bit.
    pub samples: usize,
    pub bits: usize,
    /// Beats from one sample to the next, up to four.
    pub step: usize,
}

impl Plane {
    pub const fn row_words(&self) -> usize {
        self.samples / self.samples_per_word()
    }

    /// The address after the last that it uses.
    pub const fn end(&self) -> usize {
        self.base + (self.rows - 1) * self.pitch + self.row_words()
    }

    pub(super) const fn samples_per_word(&self) -> usize {
        let room = 32 / self.bits;
        if room < MOST_SAMPLES_PER_WORD { room } else { MOST_SAMPLES_PER_WORD }
    }

    pub(super) const fn sample_mask(&self) -> u64 {
        (1 << self.bits) - 1
    }

    pub(super) const fn row_mask(&self) -> usize {
        self.rows.next_power_of_two() - 1
    }

    pub(super) fn check(&self) {
        let rules = [
            (self.samples.is_multiple_of(self.samples_per_word()), "a row must be whole words"),
            (self.base % PAGE_WORDS + self.row_words() <= PAGE_WORDS, "a row must fit its page"),
            (self.pitch.is_power_of_two(), "the pitch must be a power of two"),
            (self.base & (self.row_mask() * self.pitch) == 0, "the base has a bit of the row"),
            (self.end() <= 1 << ADDRESS_BITS, "it runs past the last address"),
            ((1..=LONGEST_STEP).contains(&self.step), "the step is out of range"),
        ];
        for (holds, rule) in rules {
            assert!(holds, "{self:?}: {rule}");
        }
    }
}
