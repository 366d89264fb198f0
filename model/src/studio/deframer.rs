//! Cuts a recorded stream of words into frames, wherever it starts.
//!
//! It follows the receiver's [`Flywheel`], and adds what a recording allows: once lock is found, the
//! lines that led to it are numbered backwards and kept.

use std::collections::VecDeque;

use widecast_spec::studio::link::{BLANKING, CODE_WORDS, Link};

use super::flywheel::{Flywheel, Place, Reading};
use super::multiplex::Multiplex;

/// Words kept behind the flywheel: two of the longest lines.
const HISTORY: usize = 2 * Link::ALL[2].line_words();

/// A frame as it was received.
#[derive(Clone, Debug)]
pub struct Received {
    /// Lines that never came are black.
    pub frame: Multiplex,
    /// Where each line started in the stream. A line cut by the stream's start has a negative place.
    pub starts: Vec<Option<i64>>,
    /// How long the stream was by then. The last line may run past its end.
    pub end: i64,
}

impl Received {
    pub(crate) fn missing_lines(&self) -> usize {
        self.starts.iter().filter(|start| start.is_none()).count()
    }
}

pub struct Deframer {
    flywheel: Flywheel,
    /// Words from `origin` in the stream, of which `next` is the first that the flywheel has not seen.
    words: Vec<u16>,
    origin: i64,
    next: usize,
    length: i64,
    /// The start of the line in progress, while the flywheel is aligned.
    line_start: Option<i64>,
    /// Consecutive lines that wait for their numbers, each with its start.
    unnumbered: VecDeque<(i64, Vec<u16>)>,
    current: Option<Received>,
    last_number: usize,
    started: bool,
    ready: VecDeque<Received>,
}

impl Default for Deframer {
    fn default() -> Self {
        Self {
            flywheel: Flywheel::default(),
            words: BLANKING.repeat(HISTORY / 2),
            origin: -(HISTORY as i64),
            next: HISTORY,
            length: 0,
            line_start: None,
            unnumbered: VecDeque::new(),
            current: None,
            last_number: 0,
            started: false,
            ready: VecDeque::new(),
        }
    }
}

impl Deframer {
    pub fn push(&mut self, words: &[u16]) {
        self.length += words.len() as i64;
        self.follow(words);
    }

    fn follow(&mut self, words: &[u16]) {
        let spent = self.next - HISTORY;
        self.words.drain(..spent);
        (self.origin, self.next) = (self.origin + spent as i64, HISTORY);
        self.words.extend_from_slice(words);
        let end = self.words.len() - (CODE_WORDS - 1);
        while self.next < end {
            let place = self.flywheel.step(&self.words[self.next..]);
            if place.index == 0 {
                self.end_line(place);
            }
            self.next += 1;
            self.next += self.flywheel.skip(&self.words[self.next..end]);
        }
    }

    /// Ends the stream. A frame short by less than a line counts as whole.
    pub fn finish(&mut self) {
        // Enough blanking to end the last line that began, and too little to end another.
        while self.line_start.is_some_and(|start| start < self.length) {
            self.follow(&BLANKING);
        }
        self.current = None;
    }

    /// The next frame. Part of a frame at either end of the stream is left out. Within the stream,
    /// a frame is given if at least half of it came.
    pub fn pop(&mut self) -> Option<Received> {
        self.ready.pop_front()
    }

    /// The flywheel has opened a line at `next`, so the words before are a whole line too.
    fn end_line(&mut self, place: Place) {
        let (link, now) = (place.link, self.origin + self.next as i64);
        let length = link.line_words();
        let same_link = self.unnumbered.back().is_none_or(|(_, line)| line.len() == length);
        let continued = same_link && self.line_start == Some(now - length as i64);
        self.line_start = place.aligned.then_some(now);
        if !place.aligned {
            return;
        }
        let back = |lines: usize| {
            (now - (lines * length) as i64, &self.words[self.next - lines * length..][..length])
        };
        if !continued {
            self.unnumbered.clear();
            // The line before the first good EAV is worth having if the stream began in it, or its SAV is there.
            let (start, line) = back(2);
            if (1 - length as i64..=0).contains(&start)
                || Reading::of(&line[link.sav()..]).code(false).is_some()
            {
                self.unnumbered.push_back((start, line.to_vec()));
            }
        }
        let (start, line) = back(1);
        self.unnumbered.push_back((start, line.to_vec()));
        let lines = link.standard.lines();
        if self.unnumbered.len() > lines {
            self.unnumbered.pop_front();
        }
        while place.locked
            && let Some((start, line)) = self.unnumbered.pop_front()
        {
            let number = (place.line + 2 * lines - self.unnumbered.len() - 2) % lines + 1;
            self.keep(link, number, start, &line);
        }
    }

    fn keep(&mut self, link: Link, number: usize, start: i64, line: &[u16]) {
        if number <= self.last_number || self.current.as_ref().is_some_and(|c| c.frame.link != link)
        {
            self.close_frame();
        }
        let lines = link.standard.lines();
        let current = self.current.get_or_insert_with(|| Received {
            frame: Multiplex::black(link),
            starts: vec![None; lines],
            end: 0,
        });
        current.frame.line_mut(number).copy_from_slice(line);
        current.starts[number - 1] = Some(start);
        self.last_number = number;
        if number == lines {
            self.close_frame();
        }
    }

    fn close_frame(&mut self) {
        let Some(received) = self.current.take() else { return };
        let cut_by_start =
            !std::mem::replace(&mut self.started, true) && received.starts[0].is_none();
        if !cut_by_start && 2 * received.missing_lines() <= received.starts.len() {
            self.ready.push_back(Received { end: self.length, ..received });
        }
    }
}
