//! Making frames of a file's fields, so that they last as long as the recording did.

use crate::carried::Carried;
use crate::lock::Clock;

/// A longer jump than this, a minute, is a join of two recordings and not a loss.
const MOST_LOST_FIELDS: f64 = 3000.0;

/// What a sidecar says of a field's place in time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Listed {
    pub first: bool,
    /// Whether it only fills a gap.
    pub pad: bool,
    /// Its place in the colour sequence, from 1. Zero if that is not known.
    pub phase: u8,
    /// How far into the recording it was found, in fields.
    pub place: Option<f64>,
}

/// What comes next. Fields are given by their number in the file.
#[derive(Debug, PartialEq)]
pub(super) enum Step {
    /// This first field and its second.
    Frame(usize),
    /// This field and the next, which are of the wrong kinds.
    Pair(usize),
    Lone(usize),
    /// A lone field that there is no time to show.
    Surplus,
    /// So many frames.
    Lost(u64),
    End,
}

pub(super) struct Order {
    pub fields: Vec<Listed>,
    /// Fields in the colour sequence.
    sequence: u8,
    next: usize,
    clock: Clock,
}

impl Order {
    pub fn new(fields: Vec<Listed>, colour_frames: usize) -> Self {
        let mut order =
            Self { fields, sequence: 2 * colour_frames as u8, next: 0, clock: Clock::default() };
        // A recording seldom starts between frames.
        order.next = usize::from(order.opens_frame(1) && !order.fields[0].first);
        order
    }

    pub fn step(&mut self) -> Step {
        let at = self.next;
        if at + 1 >= self.fields.len() {
            return Step::End;
        }
        if let frames @ 1.. = self.clock.stand_ins(0.75) {
            return Step::Lost(frames);
        }
        let (step, count) = if self.opens_frame(at) {
            (Step::Frame(at), 2)
        } else if self.lost_after(at) == 0 && !self.opens_frame(at + 1) {
            (Step::Pair(at), 2)
        } else if self.clock.showings(0.5) > 0 {
            (Step::Lone(at), 1)
        } else {
            (Step::Surplus, 1)
        };
        self.next += count;
        self.clock.pass(f64::from(self.lost_after(self.next - 1)) / 2.0);
        step
    }

    /// How many frames come next, up to `most`, with nothing amiss in or between them.
    pub fn sound_frames(&self, most: u64) -> u64 {
        let runs_on = |at: usize| {
            !self.fields[at].pad
                && self.lost_after(at) == 0
                && self.advance(at).is_none_or(|by| by == 1)
        };
        let sound = |&at: &usize| self.opens_frame(at) && runs_on(at) && runs_on(at + 1);
        let on_time = { self.clock }.stand_ins(0.75) == 0;
        (self.next..)
            .step_by(2)
            .take(if on_time { most as usize } else { 0 })
            .take_while(sound)
            .count() as u64
    }

    /// They must be sound.
    pub fn pass_over(&mut self, frames: u64) {
        self.next += 2 * frames as usize;
    }

    /// The number of the next field.
    pub fn next_field(&self) -> usize {
        self.next
    }

    pub fn carry(&mut self, carried: &mut Carried<'_>) {
        carried.whole(&mut self.next);
        self.clock.carry(carried);
    }

    fn opens_frame(&self, at: usize) -> bool {
        matches!(self.fields.get(at..at + 2), Some([a, b]) if a.first && !b.first)
            && self.lost_after(at) == 0
    }

    /// How many fields are missing between this one and the next.
    fn lost_after(&self, at: usize) -> u32 {
        let Some([this, next]) = self.fields.get(at..at + 2) else { return 0 };
        if let Some(lost) = self.lost_by_place(at) {
            return lost;
        }
        let beside = [at.wrapping_sub(1), at + 1];
        if this.first != next.first {
            // The sequence may break between frames, at an edit. Within one it does not.
            let runs_on = beside.iter().all(|&at| self.advance(at) == Some(1));
            let lost = self.advance(at).filter(|advance| this.first && runs_on && advance % 2 == 1);
            return lost.map_or(0, |advance| u32::from(advance) - 1);
        }
        // Two of a kind have lost the field between them, unless they are one field twice.
        let alike = |at: usize| matches!(self.fields.get(at..at.wrapping_add(2)), Some([a, b]) if a.first == b.first);
        let counts = beside.iter().any(|&at| self.advance(at).is_some_and(|advance| advance > 0));
        let lost = match self.advance(at).filter(|_| counts) {
            Some(advance) => {
                advance == 2 && beside.iter().all(|&at| !alike(at) || self.advance(at) == Some(2))
            }
            None => !beside.into_iter().any(alike),
        };
        lost.into()
    }

    /// How far the colour sequence moves on from a field to the next.
    fn advance(&self, at: usize) -> Option<u8> {
        let [from, to] = [self.fields.get(at)?.phase, self.fields.get(at + 1)?.phase];
        let known = [from, to].iter().all(|phase| (1..=self.sequence).contains(phase));
        known.then(|| (to + self.sequence - from) % self.sequence)
    }

    fn lost_by_place(&self, at: usize) -> Option<u32> {
        let place = |at: usize| self.fields.get(at).filter(|field| !field.pad)?.place;
        // A decoder may fill a gap itself, with a copy of an earlier field.
        let earlier = (1..=at.min(2)).filter_map(|back| Some(place(at - back)? + back as f64));
        let (reached, next) = (earlier.fold(place(at)?, f64::max), place(at + 1)?);
        let lost = (next - reached - 0.6).floor();
        // A long jump counts only if the recording goes on from there.
        let goes_on = place(at + 2).is_some_and(|after| after > next);
        let real = lost == 1.0 || (goes_on && (2.0..=MOST_LOST_FIELDS).contains(&lost));
        Some(if real { lost as u32 } else { 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What becomes of these fields of a PAL recording.
    fn film(kept: &[u8], phases: bool, places: bool) -> String {
        let listed = |&n: &u8| Listed {
            first: n.is_multiple_of(2),
            pad: false,
            phase: if phases { n % 8 + 1 } else { 0 },
            place: places.then_some(f64::from(n) + 0.3),
        };
        let mut order = Order::new(kept.iter().map(listed).collect(), 4);
        let steps = std::iter::from_fn(|| match order.step() {
            Step::Frame(_) => Some("F".into()),
            Step::Pair(_) => Some("P".into()),
            Step::Lone(_) => Some("L".into()),
            Step::Surplus => Some(String::new()),
            Step::Lost(frames) => Some("-".repeat(frames as usize)),
            Step::End => None,
        });
        steps.collect()
    }

    #[test]
    fn single_losses_and_pauses_are_told_apart_by_any_sidecar() {
        for (phases, places) in [(false, false), (true, false), (true, true)] {
            assert_eq!(film(&[1, 2, 3, 4, 6, 7, 9, 10, 11], phases, places), "FLFLF");
            assert_eq!(film(&[0, 0, 2, 2, 4, 4, 6, 6], phases, places), "PPPP");
            assert_eq!(film(&[0, 1, 2, 2, 2, 2, 2, 3, 4, 5], phases, places), "FPPFF");
        }
    }

    #[test]
    fn phases_and_places_tell_more() {
        assert_eq!(film(&[0, 1, 2, 2, 3, 4, 5, 5, 6, 7], true, false), "FLFFF");
        assert_eq!(film(&[0, 1, 2, 4, 6, 7], true, false), "FLLF");
        assert_eq!(film(&[0, 1, 2, 5, 6, 7], true, false), "FLLF");
        assert_eq!(film(&[0, 1, 8, 9, 10, 11], true, true), "F---FF");
        assert_eq!(film(&[0, 1, 0, 3, 4, 5], true, true), "FFF");
        assert_eq!(film(&[0, 1, 2, 33], true, true), "FF");
    }
}
