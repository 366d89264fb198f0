//! Plants faults in each block, and writes `docs/faults.md`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use widecast_faults::{BENCH_SEED, Fate, Kind, Report, Share, Subject};
use widecast_registry::{Block, Configured};

const PAGE: &str = "docs/faults.md";
const TEMPLATE: &str = include_str!("faults.md");
/// The sample on the page.
const COUNT: usize = 20;
const SEED: u64 = 15;
/// The least share of faults that must be caught, in per cent.
const TARGET: usize = 95;

#[derive(Clone, Copy, Default)]
struct Row {
    lines: Share,
    toggles: Share,
    sites: usize,
    caught: usize,
    proved: usize,
    survived: usize,
    /// How many of the lost resets were caught, of those that are not proved harmless.
    resets: Share,
}

impl Row {
    fn of(report: &Report) -> Self {
        let [caught, proved, survived] =
            [Fate::Caught, Fate::Equivalent, Fate::Survived].map(|fate| report.count(fate));
        let Report { lines, toggles, sites, .. } = *report;
        let resets = |fate| {
            report
                .faults
                .iter()
                .filter(|(fault, own)| (fault.kind, *own) == (Kind::LostReset, fate))
                .count()
        };
        let part = resets(Fate::Caught);
        let resets = Share { part, whole: part + resets(Fate::Survived) };
        Self { lines, toggles, sites, caught, proved, survived, resets }
    }

    fn text(&self, name: &str) -> String {
        let Self { lines, toggles, sites, caught, proved, survived, resets } = *self;
        let planted = caught + proved + survived;
        format!(
            "| {name} | {}/{} | {}/{} | {sites} | {planted} | {caught} | {proved} | {survived} | {}/{} |",
            lines.part, lines.whole, toggles.part, toggles.whole, resets.part, resets.whole
        )
    }

    /// A block's name and its row, from a line of the page.
    fn read(line: &str) -> Option<(String, Self)> {
        let (name, cells) = line.strip_prefix("| `")?.split_once("` |")?;
        let numbers = cells.strip_suffix('|')?.split(['|', '/']).map(|n| n.trim().parse().ok());
        let [ran, lines, toggled, bits, sites, _, caught, proved, survived, found, resets] =
            numbers.collect::<Option<Vec<usize>>>()?.try_into().ok()?;
        let [lines, toggles, resets] = [(ran, lines), (toggled, bits), (found, resets)]
            .map(|(part, whole)| Share { part, whole });
        Some((name.into(), Self { lines, toggles, sites, caught, proved, survived, resets }))
    }

    fn total<'a>(rows: impl Iterator<Item = &'a Self>) -> Self {
        rows.fold(Self::default(), |mut total, row| {
            total.lines += row.lines;
            total.toggles += row.toggles;
            total.sites += row.sites;
            total.caught += row.caught;
            total.proved += row.proved;
            total.survived += row.survived;
            total.resets += row.resets;
            total
        })
    }

    /// A fault that is proved to change nothing counts neither way.
    fn score(&self) -> Share {
        Share { part: self.caught, whole: self.caught + self.survived }
    }
}

/// Rounded down, so that a near miss never reads as the target.
fn per_cent(Share { part, whole }: Share) -> String {
    let tenths = (1000 * part).checked_div(whole).unwrap_or(1000);
    format!("{}.{}%", tenths / 10, tenths % 10)
}

fn examine(block: &Configured<Block>, count: usize, seed: u64) -> Result<Report> {
    let (exported, simulated) = (&block.core()?, &block.simulated_core()?);
    let benches = &block.strict_benches(BENCH_SEED);
    Subject { exported, simulated, timing: block.timing, benches }.examine(count, seed)
}

/// What someone who would strengthen the benches needs to know.
fn findings(name: &str, report: &Report, with_coverage: bool) -> Result<String> {
    let mut text = Row::of(report).text(name) + "\n";
    for (fault, _) in report.faults.iter().filter(|(_, fate)| *fate == Fate::Survived) {
        writeln!(text, "    survived: {fault}")?;
    }
    if with_coverage {
        writeln!(text, "    lines with a branch that never ran: {:?}", report.missed_lines)?;
        for (net, bits) in &report.still_bits {
            writeln!(text, "    never toggled: bits {bits:#x} of {net}")?;
        }
    }
    Ok(text)
}

fn write_page(rows: &BTreeMap<String, Row>) -> Result<()> {
    let blocks = widecast_registry::blocks();
    let rows = Vec::from_iter(blocks.filter_map(|block| Some((block.name, rows.get(block.name)?))));
    let total = Row::total(rows.iter().map(|(_, row)| *row));
    let table = rows.iter().map(|(name, row)| row.text(&format!("`{name}`")) + "\n");
    let (Share { part, whole }, resets) = (total.score(), total.resets);
    let without_resets = Share { part: part - resets.part, whole: whole - resets.whole };
    let is_missing = |block: &Configured<Block>| rows.iter().all(|(name, _)| *name != block.name);
    let missing =
        widecast_registry::blocks().filter(is_missing).map(|block| format!("`{}`", block.name));
    let missing = match Vec::from_iter(missing).join(", ") {
        names if names.is_empty() => names,
        names => {
            format!("These blocks are not measured, and are left out of every figure: {names}.\n\n")
        }
    };
    let slots = [
        ("MISSING", missing),
        ("COUNT", COUNT.to_string()),
        ("SEED", SEED.to_string()),
        ("TARGET", TARGET.to_string()),
        ("BLOCKS", rows.len().to_string()),
        ("CLEAN", rows.iter().filter(|(_, row)| row.survived == 0).count().to_string()),
        ("CAUGHT", per_cent(total.score())),
        ("WITHOUT_RESETS", per_cent(without_resets)),
        ("LINES", per_cent(total.lines)),
        ("TOGGLES", per_cent(total.toggles)),
        ("TABLE", table.collect::<String>() + &total.text("**All**")),
    ];
    let fill = |page: String, (slot, text): &(_, String)| page.replace(&format!("@{slot}@"), text);
    widecast_host::output::write(Path::new(PAGE), slots.iter().fold(TEMPLATE.into(), fill))
}

/// With any names, the other blocks keep their rows. Another sample than the page's is only printed.
pub fn run(mut words: &[&str]) -> Result<()> {
    let (mut count, mut seed, mut blocks) = (COUNT, SEED, Vec::new());
    let number = |text: &str| text.parse::<u64>().with_context(|| format!("{text} is no number"));
    while let [word, rest @ ..] = words {
        words = rest;
        match (*word, rest) {
            ("--count", [value, rest @ ..]) => (count, words) = (number(value)?.try_into()?, rest),
            ("--seed", [value, rest @ ..]) => (seed, words) = (number(value)?, rest),
            _ if word.starts_with('-') => bail!("usage: faults [--count N] [--seed N] [BLOCK...]"),
            _ if blocks.iter().any(|block: &Configured<Block>| block.name == *word) => {}
            _ => blocks.push(widecast_registry::block(word)?),
        }
    }
    let named = !blocks.is_empty();
    if !named {
        blocks.extend(widecast_registry::blocks());
    }
    let old_page = std::fs::read_to_string(PAGE).unwrap_or_default();
    let page = Mutex::new(BTreeMap::from_iter(old_page.lines().filter_map(Row::read)));
    println!(
        "| Block | Lines | Toggles | Sites | Planted | Caught | Proved | Survived | Lost resets |"
    );
    let rows = crate::in_parallel(&blocks, |block| {
        let report = examine(block, count, seed).context(block.name)?;
        print!("{}", findings(block.name, &report, named)?);
        if (count, seed) == (COUNT, SEED) {
            let mut page = page.lock().expect("a job panicked");
            page.insert(block.name.into(), Row::of(&report));
            write_page(&page)?;
        }
        Ok(Row::of(&report))
    })?;
    let total = Row::total(rows.iter());
    let score = total.score();
    println!("{}\n{} of the faults were caught", total.text("All"), per_cent(score));
    ensure!(named || 100 * score.part >= TARGET * score.whole, "that is less than {TARGET}%");
    Ok(())
}
