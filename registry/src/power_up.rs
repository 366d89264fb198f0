//! The trials of reset that every block gets.

use widecast_sim::Bench;

/// A register of one bit that misses its reset escapes a round one time in two, or more often.
const ROUNDS: usize = 16;

/// The starts of the names of a block's outputs that may show a word of RAM before it is written.
fn showing_ram(block: &str) -> &'static [&'static str] {
    match block {
        "fifo" | "async-fifo" => &["front"],
        "wishbone-memory" => &["memory_reply_valid"],
        "palplus-encoder" | "edtv2-encoder" => &["code"],
        "edtv2-converter" => &["kept", "dropped", "vh", "out_c"],
        "edtv2-vt-bank" => &["luma", "helper", "out_c"],
        "edtv2-gain-control" => &["out_helper"],
        "macp" => &["record", "out_y", "out_c"],
        "anc-inserter" => &["out_word"],
        "chroma-422-to-420" | "chroma-420-to-422" | "palplus-qmf" => &["out_y", "out_c"],
        "axis-video-out-625" | "axis-video-out-525" => {
            &["m_axis_tdata", "m_axis_tuser", "m_axis_tlast", "m_axis_fid"]
        }
        _ => &[],
    }
}

/// Shares the rounds among a block's benches.
pub fn added(block: &str, benches: Vec<Bench>) -> Vec<Bench> {
    let rounds = ROUNDS.div_ceil(benches.len().max(1));
    benches.into_iter().map(|bench| bench.alike_after_reset(rounds, showing_ram(block))).collect()
}
