//! The SDRAM controller against its chip model, and the model against a controller that cheats.

use widecast_flow::board::Board;
use widecast_flow::verilog::Core;
use widecast_registry::SdramUnderTest;
use widecast_rtl_memory::VIOLATIONS;
use widecast_sim::Simulator;
use widecast_spec::sdram::Sdram;

/// `wrong`, `served`, `violations` and `overflow` after random traffic, with the clocks at 100 and
/// 54 MHz. The slower one misses its turns in the first `pause` of every 1,000 edges.
fn outcome(assumed: Sdram, fitted: Sdram, pause: usize) -> [i32; 4] {
    let core = Core::export("sdram", &SdramUnderTest::new(assumed, fitted, 100e6)).unwrap();
    let (mut simulator, mut rng) = (Simulator::new(&core, 1).unwrap(), fastrand::Rng::with_seed(1));
    let (port, memory) =
        (simulator.clock("port_clock").unwrap(), simulator.clock("memory_clock").unwrap());
    simulator.run(&[port | memory, 1, 1, 0]);
    let is_port = |n: usize| n * 54 / 154 != (n + 1) * 54 / 154 && n % 1000 >= pause;
    let clock = |n: usize| if is_port(n) { port } else { memory };
    let rows: Vec<_> = (0..400_000).flat_map(|n| [clock(n), 0, 0, rng.i32(..)]).collect();
    *simulator.run(&rows).last_chunk().unwrap()
}

/// The rules broken while both clocks run steadily.
fn violations(assumed: Sdram, fitted: Sdram) -> Vec<&'static str> {
    let [wrong, served, violations, overflow] = outcome(assumed, fitted, 0);
    assert_eq!((wrong, served, overflow), (0, 1, 0), "words must keep coming back right");
    (0..)
        .zip(VIOLATIONS)
        .filter(|(bit, _)| violations >> bit & 1 == 1)
        .map(|(_, rule)| rule)
        .collect()
}

#[test]
fn both_boards_chips_are_driven_within_their_data_sheets() {
    for board in ["ulx3s-25f", "colorlight-i9"] {
        let chip = Board::find(board).unwrap().sdram.unwrap();
        assert_eq!(violations(chip, chip), [""; 0]);
    }
}

#[test]
fn a_port_clock_that_pauses_raises_overflow() {
    let [_, served, violations, overflow] = outcome(Sdram::ULX3S, Sdram::ULX3S, 100);
    assert_eq!((overflow, violations), (1, 0));
    assert_eq!(served, 0, "the client waits for the word that was lost");
}

#[test]
fn the_chip_model_catches_each_time_that_is_cut_short() {
    let fitted = Sdram { t_ras_ns: 90, t_rc_ns: 100, t_wr_ns: 50, ..Sdram::ULX3S };
    let hasty = Sdram {
        t_rcd_ns: 10,
        t_rp_ns: 10,
        t_ras_ns: 10,
        t_rc_ns: 10,
        t_rfc_ns: 10,
        t_wr_ns: 10,
        t_refi_ns: 8000,
        power_up_us: 100,
        ..fitted
    };
    let expected =
        [VIOLATIONS[0], "tRCD", "tRP", "tRAS", "tRC", "tRFC", "tWR", "refresh fell behind"];
    assert_eq!(violations(hasty, fitted), expected);
}
