//! Runs the property wrappers in proofs/. docs/proofs.md says what each proves.

use std::path::Path;

use widecast_flow::board::Board;
use widecast_flow::tools::Tool;
use widecast_flow::verilog::{Core, Hardware};
use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::RasterGenerator;
use widecast_rtl_memory::{Arbiter, AsyncFifo, SdramController};
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::sdram::Sdram;

use super::planted;
use crate::support::Sandbox;

const RAM_OUTPUT: &str = "assign read_data = word;";
/// A read port that only the wrappers see, so that a lemma can speak of one word of a RAM.
const RAM_PROBE: &str = "wire [15:0] probe_address; wire [31:0] probe = words[probe_address];";

/// A promise that must break, and the change to the Verilog that breaks it.
type Fault<'a> = (&'a str, &'a str, &'a str);

struct Proof {
    wrapper: &'static str,
    verilog: String,
    defines: String,
}

impl Proof {
    fn new(wrapper: &'static str, hardware: &dyn Hardware, defines: String) -> Self {
        let verilog = Core::export("proved", hardware).unwrap().verilog;
        Self {
            wrapper,
            verilog: verilog.replace(RAM_OUTPUT, &[RAM_OUTPUT, RAM_PROBE].concat()),
            defines,
        }
    }

    /// The log of `sat`.
    fn solve(&self, verilog: &str, defines: &str, choose: &str, sat: &str) -> String {
        let (sandbox, wrapper) = (Sandbox::new(), format!("proofs/{}.sv", self.wrapper));
        sandbox.write("core.v", verilog);
        sandbox.write(
            "proof.sv",
            std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(wrapper)).unwrap(),
        );
        // With one clock a step is a clock. With two, a step is an instant when either may move.
        let clocks = if verilog.contains("write_clock") { "clk2fflogic" } else { "async2sync" };
        let script = format!(
            "read_verilog core.v; read_verilog -formal -sv {} {defines} proof.sv; hierarchy -check -top proof; \
             proc; flatten; {choose} memory -nordff; opt_clean; check -assert; {clocks}; chformal -lower; \
             opt -fast -keepdc; wreduce -keepdc; opt_clean; tee -o sat.log sat -set-assumes -prove-asserts {sat}",
            self.defines
        );
        Tool::Yosys.run(&sandbox.path(""), &["-q", "-p", &script]).unwrap();
        String::from_utf8(sandbox.read("sat.log")).unwrap()
    }

    /// Proves every promise and lemma for all time, by induction over at most `depth` steps.
    fn holds(&self, depth: usize) -> &Self {
        let sat = format!("-tempinduct -initsteps {} -maxsteps {depth}", depth.saturating_sub(5));
        let log = self.solve(&self.verilog, "-DLEMMAS", "", &sat);
        assert!(log.contains("Induction step proven: SUCCESS!"), "{}: {log}", self.defines);
        self
    }

    /// Each fault must break the promise that it names, within `steps` of the start.
    fn catches(&self, steps: usize, faults: &[Fault<'_>]) {
        for (promise, right, wrong) in faults {
            let alone = format!("chformal -assert -remove c:* c:{promise} %d;");
            let verilog = planted(&self.verilog, right, wrong);
            let sat = format!("-tempinduct-baseonly -maxsteps {steps}");
            let log = self.solve(&verilog, "", &alone, &sat);
            assert!(
                log.contains("model found for base case: FAIL!"),
                "`{wrong}` does not break {promise}"
            );
        }
    }
}

#[test]
fn the_fifo_keeps_its_words() {
    fn fifo<const A: usize>() -> Proof {
        Proof::new(
            "fifo",
            &Strobed::new(Fifo::<A, U<10>>::default()),
            format!("-DADDRESS_BITS={A}"),
        )
    }
    fifo::<4>().holds(3);
    fifo::<6>().holds(3);
    fifo::<2>().holds(3).catches(
        8,
        &[
            (
                "words_come_out_whole_and_in_order",
                ".read_address(next_head)",
                ".read_address(head)",
            ),
            ("a_word_shows_two_beats_after_its_push", "next_head != tail", "head != tail"),
            ("the_level_is_right", "if (push && full)", "if (push && full && !pop)"),
            ("overflow_means_a_lost_word", "overflow <= 1'b1", "overflow <= !overflow"),
            ("no_word_is_read_as_it_is_written", "next_head != tail", "next_head != tail || push"),
        ],
    );
}

#[test]
fn the_two_clock_fifo_keeps_its_words() {
    fn fifo<const A: usize, const P: usize>() -> Proof {
        Proof::new(
            "async_fifo",
            &AsyncFifo::<A, P, U<10>>::default(),
            format!("-DADDRESS_BITS={A}"),
        )
    }
    fifo::<4, 5>().holds(4);
    fifo::<2, 3>().holds(4).catches(
        18,
        &[
            (
                "words_come_out_whole_and_in_order",
                ".read_address(head_next_count[1:0])",
                ".read_address(head_next_count[1:0] - head_advance)",
            ),
            ("nothing_comes_from_an_empty_queue", "(next_gray ^ APART)", "(gray ^ APART)"),
            ("nothing_goes_into_a_full_queue", "APART = 6", "APART = 4"),
            ("overflow_means_a_lost_word", "push && full", "full"),
            ("pointers_cross_one_bit_at_a_time", "following ^ (following >> 1)", "following"),
        ],
    );
}

#[test]
fn the_arbiter_is_exact_and_fair() {
    let arbiter = |clients: usize, turn_words: usize| {
        let ports = ["", "-DTHIRD", "-DTHIRD -DFOURTH"][clients - 2];
        Proof::new(
            "arbiter",
            &Arbiter::new(clients).with_turn(turn_words),
            format!("-DCLIENTS={clients} -DTURN_WORDS={turn_words} {ports}"),
        )
    };
    arbiter(4, 256).holds(3);
    arbiter(3, 256).holds(3).catches(
        7,
        &[
            ("one_client_at_a_time", "route_2_owner = owner == 2'd2", "route_2_owner = owner != 0"),
            ("no_request_is_lost_or_made_up", "= request_1_valid", "= request_2_valid"),
            ("requests_pass_unchanged", "= request_2_data", "= request_1_data"),
            ("no_answer_is_made_up", "memory_reply_valid && reader", "reader"),
            ("data_goes_to_whoever_asked", "readers_front == 2'd1", "owner == 1"),
        ],
    );
    arbiter(2, 256).holds(3);
    // Turns of four words bring starvation within reach of a search from reset.
    arbiter(2, 4).holds(3).catches(8, &[("no_client_starves", "LAST_WORD = 3", "LAST_WORD = 4")]);
}

#[test]
fn the_raster_counters_miss_no_beat() {
    // The figures are the standards', not the tables' that the counters are built from.
    let raster = |raster, [lines, samples, second_field, frames]: [usize; 4]| {
        let defines = format!(
            "-DLINES={lines} -DLINE_SAMPLES={samples} -DSECOND_FIELD_LINE={second_field} -DFRAMES={frames}"
        );
        Proof::new("raster", &Strobed::new(RasterGenerator::new(raster)), defines)
    };
    raster(Lines525.bt601(), [525, 858, 264, 2]).holds(2);
    raster(Lines525.composite(), [525, 910, 264, 2]).holds(2);
    raster(Lines625.bt601(), [625, 864, 314, 4]).holds(2).catches(
        2,
        &[
            ("the_position_is_in_the_raster", "LINES = 625", "LINES = 626"),
            ("the_field_changes_on_its_line", "FIELD_LINE = 314", "FIELD_LINE = 313"),
            ("no_beat_is_missed_or_repeated", "FIELD_MASK = 7", "FIELD_MASK = 3"),
        ],
    );
}

fn sdram(chip: Sdram) -> Proof {
    let figures = [
        ("MHZ", chip.clock_mhz),
        ("DATA_BITS", chip.data_bits),
        ("COLUMN_BITS", chip.column_bits),
        ("T_RCD_NS", chip.t_rcd_ns),
        ("T_RP_NS", chip.t_rp_ns),
        ("T_RAS_NS", chip.t_ras_ns),
        ("T_RC_NS", chip.t_rc_ns),
        ("T_RFC_NS", chip.t_rfc_ns),
        ("T_WR_NS", chip.t_wr_ns),
        ("T_REFI_NS", chip.t_refi_ns),
        ("POWER_UP_US", chip.power_up_us),
    ];
    let defines = figures.map(|(name, value)| format!("-D{name}={value}")).join(" ");
    Proof::new("sdram", &SdramController::new(chip, f64::from(chip.clock_mhz) * 1e6), defines)
}

#[test]
fn the_sdram_controller_keeps_to_each_boards_data_sheet() {
    let mut chips = Board::names().map(|name| Board::find(name).unwrap().sdram.unwrap()).to_vec();
    chips.dedup();
    for chip in chips {
        sdram(chip).holds(20);
    }
}

/// This chip starts, and needs refreshing, soon enough for a search from reset to get there.
#[test]
fn the_sdram_proof_catches_commands_a_clock_early() {
    sdram(Sdram { power_up_us: 0, t_rfc_ns: 20, t_refi_ns: 360, ..Sdram::ULX3S })
        .holds(20)
        .catches(
            60,
            &[
                ("t_rcd", "AFTER_ACTIVE = 3", "AFTER_ACTIVE = 1"),
                ("t_rp", "AFTER_PRECHARGE = 3", "AFTER_PRECHARGE = 1"),
                ("t_rfc", "AFTER_REFRESH = 1", "AFTER_REFRESH = 0"),
                ("t_mrd", "AFTER_MODE = 1", "AFTER_MODE = 0"),
                ("t_ras", "OPEN_AFTER_ACTIVE = 15", "OPEN_AFTER_ACTIVE = 7"),
                ("t_wr", "OPEN_AFTER_WRITE = 3", "OPEN_AFTER_WRITE = 1"),
                ("the_bus_rests_after_read_data", "TAKEN_AFTER_READ = 31", "TAKEN_AFTER_READ = 15"),
                ("an_access_is_the_one_asked_for", "refresh_due || !hit", "refresh_due"),
                ("every_interval_has_its_refresh", "if (refresh_due || !hit)", "if (!hit)"),
            ],
        );
}
