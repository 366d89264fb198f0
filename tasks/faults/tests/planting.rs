//! The machinery on small blocks.

use widecast_faults::{BENCH_SEED, Fate, Fault, Kind, Report, Subject};
use widecast_sim::{Bench, Stimulus};

/// A fault at every site.
fn examine(name: &str, benches: Option<Vec<Bench>>) -> Report {
    let block = widecast_registry::block(name).unwrap();
    let (core, timing) = (&block.core().unwrap(), block.timing);
    let benches = &benches.unwrap_or_else(|| block.strict_benches(BENCH_SEED));
    Subject { exported: core, simulated: core, timing, benches }.examine(usize::MAX, 1).unwrap()
}

/// Also shows that the prover calls no fault harmless which a bench can catch.
#[test]
fn a_weakened_bench_covers_less_and_lets_faults_survive() {
    let strong = examine("crc6", None);
    assert!(strong.sites > 10 && strong.count(Fate::Caught) == strong.sites);
    assert_eq!(
        [strong.lines.part, strong.toggles.part],
        [strong.lines.whole, strong.toggles.whole]
    );

    let never_shifts =
        Stimulus::idle(20).constant("preset", 1).constant("shift", 0).constant("data", 0);
    let weak = examine(
        "crc6",
        Some(vec![Bench::new("presets", never_shifts).expect("remainder", [63; 20])]),
    );
    assert!(weak.count(Fate::Caught) > 0 && weak.count(Fate::Survived) > 5);
    assert_eq!(weak.count(Fate::Equivalent), 0);
    assert!(!weak.missed_lines.is_empty() && weak.lines.part < weak.lines.whole);
    assert!(weak.still_bits.contains(&("widecast_crc6.remainder".into(), 63)));
}

#[test]
fn a_fault_that_changes_nothing_is_proved_so() {
    // It makes no difference whether a value at a limit is passed on or is replaced by the limit.
    let report = examine("saturate", None);
    let proved = report.faults.iter().filter(|(_, fate)| *fate == Fate::Equivalent);
    assert!(proved.count() > 0 && report.count(Fate::Survived) == 0);

    // The product's register is overwritten before the first output that has a meaning.
    let benches = widecast_registry::block("multiplier").unwrap().benches(BENCH_SEED);
    let is_lost_reset = |(fault, _): &&(Fault, Fate)| fault.kind == Kind::LostReset;
    let fate =
        |benches| examine("multiplier", benches).faults.iter().find(is_lost_reset).unwrap().1;
    assert_eq!([fate(Some(benches)), fate(None)], [Fate::Equivalent, Fate::Caught]);
}
