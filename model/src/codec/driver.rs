//! Runs a codec over a clip.
//!
//! Each thread takes a frame all the way from the input to the output, so the frame stays in one
//! core's cache. Threads read, share what they have prepared, and write in turn.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::iter::Fuse;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Codec, MAX_REACH, Window};

/// Outputs that a thread may keep while it goes on to its next frame.
const MOST_HELD: usize = 2;

/// Runs a codec over a clip that is in memory.
pub fn run_all<C: Codec>(codec: &C, inputs: impl IntoIterator<Item = C::Input>) -> Vec<C::Output> {
    let mut outputs = Vec::new();
    let keep = |_, output| {
        outputs.push(output);
        Ok::<_, Infallible>(())
    };
    let Ok(()) = run_on_this_thread(codec, 0, inputs.into_iter().map(Ok), 0..u64::MAX, keep);
    outputs
}

/// Runs a codec over a stream whose first frame has the index `first`, on several threads, and
/// hands the outputs with `wanted` indices to `sink` in order. For those to equal the outputs of
/// a whole run, the stream must start [`super::Reach::past`] frames before them, or at the clip's
/// start.
pub fn run<C: Codec, E: Send>(
    codec: &C,
    first: u64,
    inputs: impl Iterator<Item = Result<C::Input, E>> + Send,
    wanted: Range<u64>,
    sink: impl FnMut(u64, C::Output) -> Result<(), E> + Send,
) -> Result<(), E> {
    let driver = Driver::new(codec, first, inputs, wanted, sink);
    let threads = widecast_spec::machine::threads();
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(|| driver.work())).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a codec thread panicked"))
    })
}

/// As [`run`], for an input or a sink that cannot be shared between threads.
pub fn run_on_this_thread<C: Codec, E>(
    codec: &C,
    first: u64,
    inputs: impl Iterator<Item = Result<C::Input, E>>,
    wanted: Range<u64>,
    sink: impl FnMut(u64, C::Output) -> Result<(), E>,
) -> Result<(), E> {
    Driver::new(codec, first, inputs, wanted, sink).work()
}

struct Driver<'a, C: Codec, I, S> {
    codec: &'a C,
    wanted: Range<u64>,
    /// The indices that have yet to be read, and the inputs.
    inputs: Mutex<(Range<u64>, Fuse<I>)>,
    /// The latest frames, newest first, with `None` beyond the ends of the clip.
    history: InTurn<VecDeque<Option<Arc<C::Prepared>>>>,
    sink: InTurn<S>,
}

impl<'a, C, I, S, E> Driver<'a, C, I, S>
where
    C: Codec,
    I: Iterator<Item = Result<C::Input, E>>,
    S: FnMut(u64, C::Output) -> Result<(), E>,
{
    fn new(codec: &'a C, first: u64, inputs: I, wanted: Range<u64>, sink: S) -> Self {
        let reach = codec.reach();
        assert!(reach.past.max(reach.future) <= MAX_REACH, "a codec reaches too far");
        let indices = first..wanted.end.saturating_add(reach.future as u64);
        Self {
            codec,
            wanted,
            inputs: Mutex::new((indices, inputs.fuse())),
            history: InTurn::new(first, vec![None; reach.future + 1 + reach.past].into()),
            sink: InTurn::new(first, sink),
        }
    }

    fn work(&self) -> Result<(), E> {
        let _on_panic = OnPanic(|| self.stop());
        // An output that is early waits here, so that a quick core is not held to a slow one's pace.
        let mut held = VecDeque::new();
        loop {
            let next = self.read();
            let room = if next.is_some() { MOST_HELD } else { 0 };
            if let Some((index, input)) = next {
                held.push_back((index, input.transpose().map(|input| self.process(index, input))));
            }
            let overdue = held.len().saturating_sub(room);
            for n in 0.. {
                let due = |(index, _): &mut _| n < overdue || self.sink.is_free_for(*index);
                let Some((index, output)) = held.pop_front_if(due) else { break };
                let written = self.sink.take(index, |sink| {
                    output?.map_or(Ok(()), |(index, output)| sink(index, output))
                });
                let Some(written) = written else { return Ok(()) };
                written.inspect_err(|_| self.stop())?;
            }
            if room == 0 {
                return Ok(());
            }
        }
    }

    /// The next index and its input. Indices run on past the clip's end, to push its last frames out.
    fn read(&self) -> Option<(u64, Option<I::Item>)> {
        let (indices, inputs) = &mut *lock_eagerly(&self.inputs);
        let (index, input) = (indices.next()?, inputs.next());
        match input {
            Some(Ok(_)) => {}
            Some(Err(_)) => indices.end = index,
            None => indices.end = indices.end.min(index + self.codec.reach().future as u64),
        }
        Some((index, input))
    }

    /// Prepares a frame, and finishes the one that was waiting for it.
    fn process(&self, index: u64, input: Option<C::Input>) -> Option<(u64, C::Output)> {
        let prepared = input.map(|input| Arc::new(self.codec.prepare(index, input)));
        let frames = self.history.take(index, |history| {
            history.pop_back();
            history.push_front(prepared);
            Ok::<_, Infallible>(history.clone())
        })?;
        let (Ok(frames), future) = (frames, self.codec.reach().future);
        let index = index.checked_sub(future as u64).filter(|index| self.wanted.contains(index))?;
        let at = |offset: isize| frames.get(future.checked_add_signed(-offset)?)?.as_deref();
        Some((index, self.codec.finish(index, &Window::new(at(0)?, at))))
    }

    fn stop(&self) {
        self.history.close();
        self.sink.close();
    }
}

/// Something that threads use in the order of their frames.
struct InTurn<T> {
    /// Whose turn it is, until it is closed.
    state: Mutex<(Option<u64>, T)>,
    passed: Condvar,
}

impl<T> InTurn<T> {
    fn new(first: u64, value: T) -> Self {
        Self { state: Mutex::new((Some(first), value)), passed: Condvar::new() }
    }

    /// Waits for a frame's turn. It gives `None` once closed, and an error closes it.
    fn take<R, E>(
        &self,
        index: u64,
        f: impl FnOnce(&mut T) -> Result<R, E>,
    ) -> Option<Result<R, E>> {
        let waiting = |(turn, _): &mut (Option<u64>, T)| turn.is_some_and(|turn| turn != index);
        let mut state = self.passed.wait_while(lock(&self.state), waiting).ok()?;
        state.0?;
        let result = f(&mut state.1);
        state.0 = result.is_ok().then_some(index + 1);
        drop(state);
        self.passed.notify_all();
        Some(result)
    }

    /// Whether [`Self::take`] would return at once.
    fn is_free_for(&self, index: u64) -> bool {
        self.state.try_lock().is_ok_and(|state| state.0.is_none_or(|turn| turn == index))
    }

    fn close(&self) {
        lock(&self.state).0 = None;
        self.passed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// As [`lock`], but it tries for a moment before it sleeps. Reading a frame from a file takes
/// little longer than waking a thread does.
fn lock_eagerly<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let start = Instant::now();
    while start.elapsed() < Duration::from_micros(200) {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        thread::yield_now();
    }
    lock(mutex)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::Reach;

    struct Neighbourhood;

    impl Codec for Neighbourhood {
        type Input = u64;
        type Prepared = u64;
        type Output = [Option<u64>; 6];

        fn reach(&self) -> Reach {
            Reach { past: 2, future: 1 }
        }

        fn prepare(&self, index: u64, input: u64) -> u64 {
            assert_eq!(index, input);
            input
        }

        fn finish(&self, _: u64, window: &Window<'_, u64>) -> Self::Output {
            [-3, -2, -1, 0, 1, 2].map(|offset| window.at(offset).copied())
        }
    }

    #[test]
    fn a_window_holds_the_frames_within_reach() {
        let outputs = run_all(&Neighbourhood, 0..9);
        assert_eq!(outputs.len(), 9);
        assert_eq!(outputs[0], [None, None, None, Some(0), Some(1), None]);
        assert_eq!(outputs[5], [None, Some(3), Some(4), Some(5), Some(6), None]);
        assert_eq!(outputs[8], [None, Some(6), Some(7), Some(8), None, None]);
    }

    #[test]
    fn a_piece_equals_its_part_of_the_whole() {
        let mut piece = Vec::new();
        let keep = |_, output| {
            piece.push(output);
            Ok::<_, ()>(())
        };
        run(&Neighbourhood, 2, (2..).map(Ok), 4..7, keep).unwrap();
        assert_eq!(piece, run_all(&Neighbourhood, 0..9)[4..7]);
    }

    #[test]
    fn an_error_at_either_end_stops_the_run_after_the_frames_before_it() {
        let mut seen = Vec::new();
        let inputs = (0..).map(|index| if index == 5 { Err("input") } else { Ok(index) });
        let keep = |index, _| {
            seen.push(index);
            Ok(())
        };
        assert_eq!(run(&Neighbourhood, 0, inputs, 0..u64::MAX, keep), Err("input"));
        assert_eq!(seen, [0, 1, 2, 3]);

        let refuse = |index, _| if index == 5 { Err(index) } else { Ok(()) };
        assert_eq!(run(&Neighbourhood, 0, (0..).map(Ok), 0..u64::MAX, refuse), Err(5));
    }

    #[test]
    #[should_panic]
    fn a_panic_on_one_thread_leaves_no_other_waiting() {
        let inputs = (0..).map(|index| Ok::<_, ()>(index + u64::from(index == 5)));
        _ = run(&Neighbourhood, 0, inputs, 0..u64::MAX, |_, _| Ok(()));
    }
}
