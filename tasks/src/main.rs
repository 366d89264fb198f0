//! `./run bitstreams`, `./run area`, `./run seeds`, `./run kernels` and `./run faults`.
//! All work in the current folder, the checkout.

mod area;
mod bitstreams;
mod faults;
mod kernels;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    widecast_host::interrupt::install()?;
    let words: Vec<String> = std::env::args().skip(1).collect();
    let install = || widecast_flow::tools::install(|step| eprintln!("{step}"));
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["bitstreams", "--check"] => bitstreams::check(),
        ["bitstreams"] => install().and_then(|()| bitstreams::rebuild(false)),
        ["bitstreams", "--all"] => install().and_then(|()| bitstreams::rebuild(true)),
        ["seeds", ref names @ ..] => install().and_then(|()| area::sweep(names)),
        ["area", ref names @ ..] => install().and_then(|()| area::measure(names)),
        ["kernels", ref options @ ..] => kernels::run(options),
        ["faults", ref words @ ..] => install().and_then(|()| faults::run(words)),
        _ => bail!(
            "usage: bitstreams [--check | --all] | area [NAME...] | seeds [NAME...] | kernels [--count N] [--seed N] | faults [BLOCK...]"
        ),
    }
}

/// Does a job for each item, on up to four cores, since the tools use one each and much memory.
fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    job: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&n| n < items.len());
        std::iter::from_fn(take).map(|n| (n, job(&items[n]))).collect::<Vec<_>>()
    };
    let mut results: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..thread::available_parallelism().map_or(1, |n| n.get().min(4)))
            .map(|_| scope.spawn(work))
            .collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a job panicked")).collect()
    });
    results.sort_by_key(|(n, _)| *n);
    results.into_iter().map(|(_, result)| result).collect()
}
