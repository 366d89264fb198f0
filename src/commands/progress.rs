//! Progress and warnings, on standard error.
//!
//! Progress is drawn only on a terminal, and clears itself when dropped.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use widecast::{Event, Monitor, Warning, WarningKind};

/// What stands before a warning.
pub const WARNING: &str = "warning: ";
pub const NAMED_WARNING: &str = "widecast: warning: ";

/// A worn tape would otherwise bury everything else under its warnings.
const MAX_WARNINGS: usize = 20;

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
                (Some(line), Some(bar)) => bar.suspend(|| eprintln!("{line}")),
                (Some(line), None) => eprintln!("{line}"),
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

fn styled(bar: ProgressBar, template: &str, message: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template)
        .expect("the templates are fixed")
        .progress_chars("=> ");
    let bar = bar
        .with_style(style)
        .with_message(message.to_owned())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// Counts frames, towards a total if one is known.
fn frames(message: &str, total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(
            ProgressBar::new(total),
            "{msg} [{bar:30}] {pos}/{len} frames, {eta} left",
            message,
        ),
        None => {
            styled(ProgressBar::no_length(), "{spinner} {msg}: {pos} frames, {elapsed}", message)
        }
    }
}

/// Counts the steps of a longer job, each named with `set_message`.
pub fn steps(total: u64) -> ProgressBar {
    styled(ProgressBar::new(total), "[{bar:20}] {pos}/{len} {msg} ({elapsed})", "")
}

/// For work of unknown length.
pub fn spinner(message: &str) -> ProgressBar {
    styled(ProgressBar::no_length(), "{spinner} {msg} ({elapsed})", message)
}
