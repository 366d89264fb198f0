//! BT.1119's receiver: what to act on, given what each frame seems to say.

use widecast_spec::slicer::RESPONSE_FRAMES;

/// Debounces a slicer. A word is taken once two frames running carry it. When the word in force
/// has been missing for [`RESPONSE_FRAMES`], the latest reading is taken, whatever it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Receiver {
    word: Option<u16>,
    previous: Option<u16>,
    doubts: usize,
    prompt_bits: u16,
}

impl Receiver {
    /// A change in these bits alone is taken at once.
    pub(crate) fn with_prompt(prompt_bits: u16) -> Self {
        Self { prompt_bits, ..Self::default() }
    }

    /// Takes a frame's reading and returns the word in force. `None` is the default mode.
    pub fn push(&mut self, reading: Option<u16>) -> Option<u16> {
        self.doubts += 1;
        let repeated = reading.is_some() && reading == self.previous;
        let doubted = |word: Option<u16>| word.map(|word| word & !self.prompt_bits);
        if doubted(reading) == doubted(self.word) || repeated || self.doubts == RESPONSE_FRAMES {
            (self.word, self.doubts) = (reading, 0);
        }
        self.previous = reading;
        self.word
    }

    /// The word in force.
    #[doc(hidden)]
    pub fn word(&self) -> Option<u16> {
        self.word
    }

    /// Whether the last reading agreed with the word in force.
    pub fn is_settled(&self) -> bool {
        self.doubts == 0
    }
}
