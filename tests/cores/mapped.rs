//! The netlist after `synth_ecp5`, against the model.

use fastrand::Rng;
use widecast_flow::board::Board;
use widecast_flow::netlist::{self, Mapped};
use widecast_flow::verilog::Core;
use widecast_model::dac;
use widecast_model::pal::PalEncoder;
use widecast_model::pattern::draw;
use widecast_registry::ports::bt601_frame;
use widecast_registry::stimuli::harsh_picture;
use widecast_registry::{block, designs};
use widecast_rtl_common::prelude::*;
use widecast_sim::{Bench, Engine, Mismatch, Simulator, Stimulus, Timing, check};
use widecast_spec::pattern::Pattern;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::system::System;

use super::planted;

fn assert_has(mapped: &Mapped, cells: &[&str]) {
    for cell in cells {
        assert!(mapped.cells.contains_key(*cell), "there is no {cell} in {:?}", mapped.cells);
    }
}

#[test]
fn the_mapped_pal_encoder_equals_its_model_for_a_frame() {
    let block = block("pal-encoder").unwrap();
    let mapped = netlist::mapped(&block.simulated_core().unwrap()).unwrap();
    assert_has(&mapped, &["DP16KD", "MULT18X18D"]);

    let (picture, wss) = (harsh_picture(&mut Rng::with_seed(1), Lines625), 0x096B);
    let (frame, raster) = (PalEncoder::new(Some(wss)).encode(0, &picture), Lines625.bt601());
    let flush = raster.frame_samples()..raster.frame_samples() + block.timing.latency;
    let stimulus = bt601_frame(System::PAL, 0, &picture)
        .then(Stimulus::default().positions("at", raster, flush))
        .constant("send_wss", true)
        .constant("wss", wss);
    let bench = Bench::new("a harsh picture", stimulus)
        .expect("code", frame.codes.samples())
        .expect_positions("out_at", raster);
    let checked = check(&mapped.core, block.timing, &[bench], Engine::Rtl, 1, None).unwrap();
    assert!(checked.values >= 4 * raster.frame_samples());
}

/// All of the bitstream's logic but its PLL and pad cells, from power-up, as seen on the DAC's pins.
#[test]
fn the_mapped_pal_testcard_equals_its_model_for_a_frame() {
    const FULL_FORMAT_16_9: u16 = 0x0007;
    let board = Board::find("ulx3s-25f").unwrap();
    let core = designs::find("pal-testcard").unwrap().core(&board).unwrap();
    let mapped = netlist::mapped(&core).unwrap();
    assert_has(&mapped, &["DP16KD", "MULT18X18D"]);

    let encoder = PalEncoder::new(Some(FULL_FORMAT_16_9));
    let frames = [0, 1].map(|n| encoder.encode(n, &draw(Pattern::Card, Lines625, n)));
    let model = dac::interpolate(&frames.map(|frame| frame.codes.samples().to_vec()).concat());
    // A clock is half a sample. The first line holds the start-up, so the frame runs from the second.
    let (line, frame) = (2 * Lines625.bt601().line_samples, 2 * Lines625.bt601().frame_samples());
    let model = &model[line..line + frame];

    let mut simulator = Simulator::new(&mapped.core, 1).unwrap();
    let mut row = vec![0; simulator.row_length()];
    let (reset, pins) = (simulator.input("video_reset").unwrap(), simulator.output("dac").unwrap());
    (row[0], row[reset]) = (simulator.clock("video_clock").unwrap(), 1);
    simulator.run(&row);
    row[reset] = 0;
    let (rows, width) = (row.repeat(line), simulator.outputs.len());
    let lines = (0..Lines625.lines() + 2).flat_map(|_| simulator.run(&rows));
    let shown: Vec<i16> = lines.skip(pins).step_by(width).map(|code| code as i16).collect();

    let start = (line..2 * line).find(|&start| shown[start..].starts_with(&model[..8 * line]));
    let shown = &shown[start.expect("the field sync is not the model's")..][..frame];
    let difference = shown.iter().zip(model).position(|(shown, model)| shown != model);
    assert_eq!(difference.map(|clock| Lines625.bt601().position((line + clock) / 2)), None);
}

const ONE_CLOCK: Timing = Timing { latency: 1, spacing: 1, clock_hz: 1e8 };

/// Maps a RAM that fills one block, and compares it with an array.
fn ram<const A: usize, const BITS: usize>(rng: &mut Rng, collide: bool) -> anyhow::Result<()> {
    let mapped =
        netlist::mapped(&Core::export("ram", &Strobed::new(Ram::<A, U<BITS>>::default()))?)?;
    assert_eq!(mapped.cells["DP16KD"], 1);
    let (beats, mut words) = (4 << A, vec![None; 1 << A]);
    let [writes, reads] =
        [(); 2].map(|()| (0..beats).map(|_| rng.usize(..1 << A)).collect::<Vec<_>>());
    let data: Vec<u32> = (0..beats).map(|_| rng.u32(..) >> (32 - BITS)).collect();
    let write: Vec<bool> =
        (0..beats).map(|n| rng.bool() && (collide || writes[n] != reads[n])).collect();
    let reads = if collide { writes.clone() } else { reads };
    let read = (0..beats).map(|n| {
        let word = words[reads[n]];
        words[writes[n]] = write[n].then_some(data[n]).or(words[writes[n]]);
        word
    });
    let stimulus = Stimulus::default()
        .input("write", &write)
        .input("write_address", &writes)
        .input("write_data", &data)
        .input("read_address", &reads);
    let bench = Bench::new("noise", stimulus).expect_where("read_data", read);
    check(&mapped.core, ONE_CLOCK, &[bench], Engine::Rtl, 1, None).map(drop)
}

#[test]
fn the_block_ram_model_works_at_every_width_and_spoils_a_collision() {
    let rng = &mut Rng::with_seed(1);
    for width in
        [ram::<14, 1>, ram::<13, 2>, ram::<12, 4>, ram::<11, 9>, ram::<10, 18>, ram::<9, 32>]
    {
        width(rng, false).unwrap();
    }
    assert!(ram::<10, 18>(rng, true).unwrap_err().is::<Mismatch>());
}

#[test]
fn a_fault_in_the_mapping_shows() {
    let block = block("multiplier").unwrap();
    let core = block.simulated_core().unwrap();
    let run = |core: &Core| {
        let mapped = netlist::mapped(core).unwrap();
        assert_has(&mapped, &["MULT18X18D"]);
        check(&mapped.core, block.timing, &block.benches(1), Engine::Rtl, 1, None)
    };
    run(&core).unwrap();
    let verilog = planted(&core.verilog, "signed [15:0] a", "[15:0] a");
    assert!(run(&Core { verilog, ..core }).unwrap_err().is::<Mismatch>());
}

#[test]
fn modes_that_have_no_model_are_refused() {
    let cases = [
        ("DP16KD #(.REGMODE_B(\"OUTREG\")) u (.DOB0(y), .CLKB(x));", "REGMODE is not modelled"),
        ("DP16KD u (.DOB0(y), .CLKB(x), .CEB(x), .WEB(x));", "proof did fail"),
        ("MULT18X18D u (.P0(y), .A0(x), .SOURCEA(x), .SOURCEB(1'b0));", "proof did fail"),
        ("MULT18X18D #(.REG_OUTPUT_CLK(\"CLK0\")) u (.P0(y), .A0(x));", "REG_OUTPUT_CLK"),
        ("EHXPLLL u (.CLKOP(y), .CLKI(x));", "EHXPLLL"),
    ];
    for (cell, cause) in cases {
        let verilog = format!("module odd(input x, output y); {cell} endmodule");
        let refusal = netlist::mapped(&Core { module: "odd".into(), ports: Vec::new(), verilog });
        let said = format!("{:#}", refusal.err().unwrap_or_else(|| panic!("{cell} was accepted")));
        assert!(said.contains(cause), "{said}");
    }
}
