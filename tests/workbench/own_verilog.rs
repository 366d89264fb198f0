//! `sim --verilog`.

use widecast_flow::verilog::Port;
use widecast_registry::block;

use super::read_vcd;
use crate::support::Sandbox;

#[test]
fn one_wrong_bit_on_one_line_is_caught_placed_and_shown_from_inside() {
    let (sandbox, core) = (Sandbox::new(), block("pal-encoder").unwrap().core().unwrap());
    let list = |each: fn(&Port) -> String| Vec::from_iter(core.ports.iter().map(each)).join(", ");
    let declared = list(|port| {
        format!("{:?} wire [{}:0] {}", port.direction, port.width - 1, port.name).to_lowercase()
    });
    let joined = list(|port| format!(".{0}({0})", port.name)).replace("(code)", "(good)");
    sandbox
        .write("theirs.v", core.verilog.replace("module widecast_pal_encoder ", "module right "));
    sandbox.write(
        "mine.v",
        format!(
            "module pal_encoder ({declared});
                wire [9:0] good;
                wire spoilt = out_at_line == 10'd40 && out_at_sample == 10'd400;
                right copy ({joined});
                assign code = good ^ {{9'd0, spoilt}};
            endmodule\n"
        ),
    );
    let said = sandbox.refused("widecast sim pal-encoder --verilog mine.v --verilog theirs.v");
    let place = format!("on code at beat {} (field 1, line 40, sample 400)", 39 * 864 + 400);
    assert!(said.contains("pal_encoder (rtl) differs") && said.contains(&place), "{said}");

    let trace = read_vcd(said.trim().rsplit_once("waveform in ").unwrap().1.as_ref());
    let (model, rtl) = (&trace["model.code"], &trace["rtl.code"]);
    let wrong = Vec::from_iter((0..model.len()).filter(|&n| model[n] != rtl[n]));
    assert!(model.len() > 128 && !wrong.is_empty());
    for n in wrong {
        assert_eq!((trace["rtl.spoilt"][n], trace["rtl.copy.code"][n]), (Some(1), model[n]));
        let values = format!("model {}, RTL {}; seed 1", model[n].unwrap(), rtl[n].unwrap());
        assert!(said.contains(&values), "{said}");
    }
}

const SATURATE: &str = "module saturate (input signed [11:0] x, output logic signed [10:0] y);\n";

#[test]
fn a_module_as_people_write_it_passes_both_engines() {
    let sandbox = Sandbox::new();
    sandbox.write("-my rtl/limits.vh", "`define LEAST 4\r\n`define MOST 1019\r\n");
    let text = format!(
        "`timescale 1ns / 1ps\n`include \"limits.vh\"\n{SATURATE}\
         always_comb y = x < `LEAST ? `LEAST : x > `MOST ? `MOST : x;\n\
         wire late; assign #1 late = x[0];\n\
         `ifndef SYNTHESIS\nreal unused = 0.5;\n`endif\nendmodule // "
    );
    sandbox
        .write("-my rtl/clip.sv", [text.replace('\n', "\r\n").as_bytes(), b"\xB5s\r\n"].concat());
    let ours = sandbox.run("widecast sim saturate");
    let mut command = sandbox.command("widecast sim saturate --vcd x.vcd");
    let output = command.arg("--verilog=-my rtl/clip.sv").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), ours, "{output:?}");
    assert!(read_vcd(&sandbox.path("x.vcd")).contains_key("rtl.late"));
}

#[test]
fn what_is_wrong_with_a_file_is_named() {
    let sandbox = Sandbox::new();
    let body = |text: &str| format!("{SATURATE}{text}\nendmodule\n");
    for (text, cause) in [
        (String::new(), "there is no module widecast_saturate or saturate; found none"),
        ("module clip; endmodule".into(), "found clip"),
        (body("assign y = ;"), "mine.v:2:"),
        (body("`include \"gone.vh\""), "gone.vh"),
        (
            body("").replace("[10:0]", "[9:0]"),
            "y is an output of 10 bits, and must be an output of 11",
        ),
        (
            body("").replace(" x,", " in,"),
            "x is missing: an input of 12 bits\n  in is an input that",
        ),
        (body("assign y = $c32(\"0\");"), "would run C++"),
        (body("assign y = 4; always @* if (x == 7) $finish;"), "mine.v:2: $finish, after"),
    ] {
        sandbox.write("mine.v", text);
        let said = sandbox.refused("widecast sim saturate --verilog mine.v");
        assert!(said.contains("mine.v") && said.contains(cause), "{said}");
    }
    assert!(sandbox.refused("widecast sim saturate --verilog gone.v").contains("gone.v: No such"));
    let said = sandbox.refused("widecast sim saturate --verilog mine.v --vcd mine.v");
    assert!(said.contains("both the input and the output"), "{said}");
}

#[test]
fn a_block_that_has_no_model_is_put_among_its_clients() {
    let (sandbox, core) = (Sandbox::new(), block("memory-arbiter").unwrap().core().unwrap());
    let swapped =
        core.verilog.replacen(" reply_1_data,", " spare, output wire [31:0] reply_1_data,", 1);
    let (head, body) = swapped.split_once(" reply_1_data,").unwrap();
    sandbox
        .write("mine.v", format!("{head} reply_1_data,{}", body.replace("reply_1_data", "spare")));
    let said = sandbox.refused("widecast sim memory-arbiter --verilog mine.v --engine rtl");
    assert!(said.contains("differs"), "{said}");
}
