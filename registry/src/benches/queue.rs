//! The model of every queue.

use std::collections::VecDeque;

/// Words on their way, each of which shows from some clock on.
pub(super) struct Queue<T>(VecDeque<(usize, T)>);

impl<T: Copy> Queue<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, shows_at: usize, word: T) {
        self.0.push_back((shows_at, word));
    }

    pub fn front(&self, now: usize) -> Option<T> {
        self.0.front().filter(|(shows_at, _)| *shows_at <= now).map(|(_, word)| *word)
    }

    pub fn pop(&mut self, now: usize) -> Option<T> {
        self.0.pop_front_if(|(shows_at, _)| *shows_at <= now).map(|(_, word)| word)
    }
}
