//! One stage of a pipeline, on a thread of its own.

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

/// Items that another thread makes while these are used. It stops when this is dropped.
pub struct Ahead<T> {
    items: Receiver<T>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Ahead<T> {
    /// So many may wait.
    pub fn new(mut items: impl Iterator<Item = T> + Send + 'static, waiting: usize) -> Self {
        let (sender, receiver) = sync_channel(waiting);
        let thread = thread::spawn(move || _ = items.try_for_each(|item| sender.send(item)));
        Self { items: receiver, thread: Some(thread) }
    }
}

impl<T> Iterator for Ahead<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let item = self.items.recv().ok();
        if item.is_none() {
            joined(self.thread.take()?);
        }
        item
    }
}

/// What a thread gave. If it panicked, so does this one.
pub fn joined<T>(thread: JoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
