//! Cancelling echoes, as the ghost-cancellation reference shows them. The design is our own.
//!
//! It comes before the time base, on the file's own samples, since echoes also upset sync, the
//! porches and the burst.

mod filter;
mod fit;
mod reference;

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::Result;
use filter::Inverse;
pub use fit::Echo;
use reference::{Readings, Reference};
use widecast_spec::raster::Standard;

use crate::carried::Carried;
use crate::lock::{Framed, Next, walk_again};

/// Frames that are learnt from together. Bursts and test lines cancel over this many.
const BLOCK_FRAMES: usize = 4;

/// The echoes in a frame. `None` if it has no reference to show them.
pub(crate) type Echoes = Option<Arc<[Echo]>>;

/// Reads ahead while there is a reference, so that the first frame is cleared like the rest.
pub(crate) struct Canceller {
    reference: Reference,
    standard: Standard,
    cancels: bool,
    ahead: VecDeque<(Result<Next>, Echoes)>,
    /// What was last learnt. It serves for frames that are damaged, or too few to learn from.
    learnt: Echoes,
    /// Those of the frame that was last given out, and the filter that undoes them, with its rate.
    current: Echoes,
    inverse: Option<(f64, Inverse)>,
}

impl Canceller {
    /// Unless it `cancels`, it only measures.
    pub fn new(standard: Standard, cancels: bool) -> Self {
        Self {
            reference: Reference::new(standard),
            standard,
            cancels,
            ahead: VecDeque::new(),
            learnt: None,
            current: None,
            inverse: None,
        }
    }

    /// The echoes that were found in the frame that [`Self::next`] last gave.
    pub fn echoes(&self) -> Echoes {
        self.current.clone()
    }

    /// Whether it has given all that it has read.
    pub fn is_empty(&self) -> bool {
        self.ahead.is_empty()
    }

    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        for echoes in [&mut self.learnt, &mut self.current] {
            let mut list = echoes.as_deref().map(<[Echo]>::to_vec);
            carried.maybe(&mut list, |carried, list| {
                let mut count = list.len();
                carried.whole(&mut count);
                list.resize(count, Echo { delay_us: 0.0, gain: 0.0, quadrature: 0.0 });
                let numbers = list
                    .iter_mut()
                    .flat_map(|it| [&mut it.delay_us, &mut it.gain, &mut it.quadrature]);
                numbers.for_each(|number| carried.real(number));
            });
            *echoes = list.map(Into::into);
        }
        let mut rate_hz = self.inverse.as_ref().map(|(rate_hz, _)| *rate_hz);
        carried.maybe(&mut rate_hz, Carried::real);
        let inverse = |(rate_hz, echoes)| (rate_hz, Inverse::of(echoes, rate_hz));
        self.inverse = rate_hz.zip(self.current.as_deref()).map(inverse);
        self.ahead.clear();
    }

    /// What `read` gives, in order. A frame without echoes keeps every sample.
    pub fn next(&mut self, mut read: impl FnMut() -> Result<Next>) -> Result<Next> {
        if self.ahead.is_empty() {
            self.read_block(&mut read);
        }
        let (mut next, echoes) = self.ahead.pop_front().expect("a block is never empty");
        if echoes != self.current {
            (self.current, self.inverse) = (echoes, None);
        }
        let echoes = self.current.as_deref().filter(|echoes| self.cancels && !echoes.is_empty());
        let frames: Vec<&mut Framed> = match &mut next {
            Ok(Next::Frame(framed, _)) => vec![framed],
            Ok(Next::Fields(fields, _)) => {
                fields.iter_mut().flat_map(|it| &mut it.framed).collect()
            }
            _ => Vec::new(),
        };
        for framed in frames {
            let Some(echoes) = echoes else { break };
            let rate_hz = self.reference.rate_hz(framed);
            self.inverse
                .get_or_insert_with(|| (rate_hz, Inverse::of(echoes, rate_hz)))
                .1
                .apply(framed);
        }
        // A strong echo of the picture hides sync pulses, which are now back.
        if let (Ok(Next::Frame(framed, fault)), Some(_)) = (&mut next, echoes)
            && walk_again(framed, self.standard)
        {
            *fault = None;
        }
        next
    }

    fn read_block(&mut self, read: &mut impl FnMut() -> Result<Next>) {
        let (mut readings, mut block) = (Readings::default(), Vec::new());
        // A whole frame without the reference comes from somewhere else.
        let (mut more, mut elsewhere) = (true, false);
        while more && block.len() < BLOCK_FRAMES {
            let next = read();
            more = false;
            if let Ok(Next::Frame(framed, fault)) = &next {
                more = self.reference.add(framed, &mut readings);
                elsewhere = !more && fault.is_none();
            }
            block.push(next);
        }
        if let Some(response) = self.reference.response(&readings) {
            self.learnt = Some(fit::echoes(&response).into());
        }
        self.ahead.extend(block.into_iter().map(|next| (next, self.learnt.clone())));
        if let Some((_, echoes)) = self.ahead.back_mut().filter(|_| elsewhere) {
            (*echoes, self.learnt) = (None, None);
        }
    }
}
