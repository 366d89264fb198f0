//! Writes random kernels as Rust source. A kernel depends on its seed alone.
//!
//! Most are sound by construction, and must export. Some are wild: they read wires out of turn and
//! let Rust's integers overflow, so they may be refused. Others hold one construct that must be.

mod block;
mod expression;
mod faults;
mod statement;
mod types;

use fastrand::Rng;

use block::Block;

/// Kernels in a batch. They share their widths, since rustc compiles each operator for each width.
pub const BATCH: u64 = 400;

/// A module `kSEED` for each seed, and `fn cases() -> Vec<Case>`.
pub fn source(seeds: std::ops::Range<u64>) -> String {
    let modules: String = seeds.clone().map(kernel).collect();
    let cases: String = seeds.map(|seed| format!("k{seed}::case(), ")).collect();
    format!("{modules}pub fn cases() -> Vec<widecast_kernels::Case> {{ vec![{cases}] }}\n")
}

fn kernel(seed: u64) -> String {
    let mut shared = Rng::with_seed(!(seed / BATCH));
    let widths = [1..=1, 2..=4, 5..=9, 10..=30, 31..=33, 34..=62].map(|range| shared.u32(range));
    let mut rng = Rng::with_seed(seed);
    let class = rng.u8(..20);
    let fault = (class < 2).then(|| rng.choice(faults::ALL)).flatten();
    let wild = class >= 16;
    let top = Block::generate(rng.fork(), "Top".into(), widths, wild, fault.map(|fault| fault.0));
    let expect = match fault.zip(top.at_fault.as_ref()) {
        Some(((_, reason), block)) => format!("Refusal(\"k{seed}::{block})\", {reason:?})"),
        None if wild => "Either".into(),
        None => "Export".into(),
    };
    let block = if rng.u8(..4) == 0 { "Strobed::new(Top::new())" } else { "Top::new()" };
    format!(
        "#[allow(warnings, arithmetic_overflow, unconditional_panic, clippy::all)]
mod k{seed} {{
use widecast_kernels::prelude::*;
{}{}pub fn case() -> Case {{ Case {{ name: \"k{seed}\", block: Box::new({block}), expect: Expect::{expect} }} }}
}}
",
        top.source,
        top.ports()
    )
}
