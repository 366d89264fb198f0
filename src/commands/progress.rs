//! Progress and warnings, on standard error.
//!
//! On a terminal, progress is a bar that clears itself when dropped. Elsewhere it is a plain line
//! now and then.

use std::collections::HashMap;
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle, WeakProgressBar};
use widecast::{Event, Monitor, Warning, WarningKind};

use super::output::remark;

/// What stands before a warning.
pub const WARNING: &str = "warning: ";
pub const NAMED_WARNING: &str = "widecast: warning: ";

/// A worn tape would otherwise bury everything else under its warnings.
const MAX_WARNINGS: usize = 20;

/// The wait for the first plain line, and the longest between two. A short job prints none.
const WAITS: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(30)];

/// Shows a job's progress, and prints its warnings after `prefix`.
pub fn monitor(prefix: &'static str) -> Monitor {
    let printer = Mutex::new(Printer { prefix, bar: None, counts: HashMap::new() });
    Monitor::new(move |event| printer.lock().unwrap_or_else(PoisonError::into_inner).show(event))
}

struct Printer {
    prefix: &'static str,
    bar: Option<ProgressBar>,
    counts: HashMap<WarningKind, usize>,
}

impl Printer {
    fn show(&mut self, event: Event<'_>) {
        if matches!(event, Event::Working(_) | Event::Counting(..) | Event::Finished) {
            self.bar = None;
        }
        match event {
            Event::Working(what) => self.bar = Some(spinner(what)),
            Event::Counting(what, total) => self.bar = Some(frames(what, total)),
            Event::Frame => self.bar.iter().for_each(|bar| bar.inc(1)),
            Event::Warning(warning) => match (self.line(warning), &self.bar) {
                (Some(line), Some(bar)) => bar.suspend(|| remark(&line)),
                (Some(line), None) => remark(&line),
                (None, _) => {}
            },
            _ => {}
        }
    }

    /// Only the first few of a kind that can recur are printed.
    fn line(&mut self, warning: &Warning) -> Option<String> {
        let (prefix, recurring) = match warning.kind {
            WarningKind::Damage => {
                (WARNING, "warnings of damage; `inspect --json` lists the frames")
            }
            WarningKind::ShapeChange => (self.prefix, "changes of shape"),
            _ => return Some(format!("{}{warning}", self.prefix)),
        };
        let count = self.counts.entry(warning.kind).or_default();
        *count += 1;
        match *count {
            ..=MAX_WARNINGS => Some(format!("{prefix}{warning}")),
            count => {
                (count == MAX_WARNINGS + 1).then(|| format!("{prefix}there are more {recurring}"))
            }
        }
    }
}

/// `unit` is what the bar counts, after a space.
fn styled(bar: ProgressBar, template: &str, message: &str, unit: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template)
        .expect("the templates are fixed")
        .progress_chars("=> ");
    let bar = bar
        .with_style(style)
        .with_message(message.to_owned())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    } else if let Some(waits) = waits() {
        let bar = bar.downgrade();
        // Progress is not worth failing for, if there is no thread to be had.
        drop(std::thread::Builder::new().spawn(move || narrate(&bar, unit, waits)));
    }
    bar
}

/// [`WAITS`], unless `WIDECAST_PROGRESS` gives other seconds, or 0 for no lines.
fn waits() -> Option<[Duration; 2]> {
    let seconds = std::env::var("WIDECAST_PROGRESS").ok().and_then(|text| text.parse().ok());
    match seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
        None => Some(WAITS),
        Some(wait) => (!wait.is_zero()).then_some([wait; 2]),
    }
}

/// Prints what a hidden bar would show, until it is finished or dropped.
fn narrate(bar: &WeakProgressBar, unit: &str, [mut wait, longest]: [Duration; 2]) {
    loop {
        std::thread::sleep(wait);
        wait = longest.min(wait.saturating_mul(2));
        let Some(bar) = bar.upgrade().filter(|bar| !bar.is_finished()) else { return };
        let count = match (bar.position(), bar.length()) {
            (done, Some(total)) => format!(": {done} of {total}{unit} done"),
            (0, None) => String::new(),
            (done, None) => format!(": {done}{unit} done"),
        };
        let line = format!("widecast: {}{count}, {} s\n", bar.message(), bar.elapsed().as_secs());
        if std::io::stderr().write_all(line.as_bytes()).is_err() {
            return;
        }
    }
}

/// Counts frames, towards a total if one is known.
fn frames(message: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(
            ProgressBar::new(total),
            "{msg} [{bar:30}] {pos}/{len} frames, {eta} left",
            message,
            " frames",
        ),
        None => styled(
            ProgressBar::no_length(),
            "{spinner} {msg}: {pos} frames, {elapsed}",
            message,
            " frames",
        ),
    }
}

/// Counts the steps of a longer job, each named with `set_message`.
pub fn steps(total: u64) -> ProgressBar {
    styled(ProgressBar::new(total), "[{bar:20}] {pos}/{len} {msg} ({elapsed})", "", "")
}

/// For work of unknown length.
pub fn spinner(message: &str) -> ProgressBar {
    styled(ProgressBar::no_length(), "{spinner} {msg} ({elapsed})", message, "")
}
