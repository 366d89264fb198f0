//! Safe code cannot take a `Simulator` out of bounds.

use widecast_flow::verilog::{Core, Direction, Port};
use widecast_sim::Simulator;

/// A table of 16 words, written and read at `address`, with `extra` in its body.
fn table(extra: &str) -> Core {
    let port =
        |name: &str, direction, width| Port { name: name.into(), direction, width, signed: false };
    let ports = vec![
        port("clock", Direction::Input, 1),
        port("address", Direction::Input, 4),
        port("word", Direction::Output, 8),
    ];
    let verilog = format!(
        "module small_table(input clock, input [3:0] address, output [7:0] word);
            reg [7:0] words [0:15];
            always @(posedge clock) words[address] <= address + 100;
            assign word = words[address];
            {extra}
        endmodule\n"
    );
    Core { module: "small_table".into(), ports, verilog }
}

fn assert_refused(core: &Core, cause: &str) {
    let said =
        Simulator::new(core, 1).map_or_else(|error| format!("{error:#}"), |_| "accepted".into());
    assert!(said.contains(cause), "{cause}: {said}");
}

#[test]
fn rows_keep_their_shape_whatever_is_done_to_the_lists_of_ports() {
    // None of this is C++.
    let harmless = "`define ONE 1\n// import \"DPI-C\", $c(1)\nwire [1:0] a$c = $clog2(4) + `ONE;";
    let mut simulator = Simulator::new(&table(harmless), 1).unwrap();
    simulator.run(&[1, 3, 1, 15]);
    let changes: [fn(&mut Vec<Port>); 3] =
        [|_| {}, |ports| ports.extend_from_within(..), Vec::clear];
    for change in changes {
        change(&mut simulator.inputs);
        change(&mut simulator.outputs);
        assert_eq!(simulator.row_length(), 2);
        // Bits above a port's width are dropped, and so is part of a row.
        assert_eq!(simulator.run(&[0, 3, 0, -1, 0]), [103, 115]);
        assert!(simulator.run(&[0]).is_empty());
    }
}

#[test]
fn a_core_that_misdescribes_its_ports_is_refused() {
    type Change = fn(&mut Core);
    let changes: [(Change, &str); 8] = [
        (|core| core.ports[1].width = 8, "claims 8 bits, and the Verilog has 4"),
        (|core| core.ports[2].direction = Direction::Input, "has no input word"),
        (|core| core.ports[1].width = 0, "has no bits"),
        (|core| core.ports[2].width = 33, "wider than the 32 bits"),
        (|core| core.ports[2].name = "word + out[9]".into(), "cannot name"),
        (|core| core.ports[2].name.clear(), "cannot name"),
        (|core| core.module = "--help".into(), "cannot name"),
        (|core| core.ports.extend(vec![core.ports[0].clone(); 32]), "33 clocks"),
    ];
    for (change, cause) in changes {
        let mut core = table("");
        change(&mut core);
        assert_refused(&core, cause);
    }
}

#[test]
fn verilog_that_calls_cpp_is_refused() {
    for (extra, cause) in [
        ("initial $c(\";\");", "has $c"),
        ("`define JOIN(a, b) a``b\nwire [7:0] x = `JOIN($, c8)(\"1\");", "has $c"),
        ("import /* a comment */ \"DPI-C\" function int abs(int x);", "has a DPI import"),
        ("\n`systemc_ctor\n;\n`verilog\n", "has `systemc"),
    ] {
        assert_refused(&table(extra), cause);
    }
}
