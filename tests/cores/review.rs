//! Exported Verilog as a reviewer meets it: its lint, its waivers and its comments.

use widecast_flow::verilog::Core;
use widecast_registry::blocks;
use widecast_rtl_common::prelude::*;

use super::planted;
use crate::support::Sandbox;

/// What Verilator says of one file, with every warning on.
fn lint(name: &str, verilog: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{name}.v"), verilog);
    let output = sandbox.output(&format!("verilator --lint-only -Wall {name}.v"));
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success() || !said.is_empty(), "Verilator failed on {name}");
    said
}

/// The first line of a waiver that has no reason, covers more than one declaration or connection,
/// or hides a kind of warning that the exporter should not cause.
fn broad_waiver(verilog: &str) -> Option<&str> {
    let (mut open, mut covered) = (Vec::new(), 0);
    verilog.lines().map(str::trim).find(|line| {
        if let Some(rest) = line.strip_prefix("/* verilator lint_off ") {
            let (rule, reason) = rest.split_once(" */ // ").unwrap_or_default();
            open.push(rule);
            let allowed = ["DECLFILENAME", "PINCONNECTEMPTY", "UNUSEDSIGNAL", "VARHIDDEN"];
            !allowed.contains(&rule) || reason.split(' ').count() < 4
        } else if let Some(rest) = line.strip_prefix("/* verilator lint_on ") {
            open.retain(|rule| Some(*rule) != rest.strip_suffix(" */"));
            covered *= usize::from(!open.is_empty());
            false
        } else {
            covered = if open.is_empty() { 0 } else { covered + 1 };
            let is_one = line.matches([';', ',']).count() <= 1 || line.contains(" = ");
            covered > 1 || covered == 1 && !is_one || line.contains("lint_")
        }
    })
}

#[test]
fn every_core_passes_verilators_lint_with_narrow_waivers() {
    let mut faults = Vec::new();
    for block in blocks() {
        let verilog = block.core().unwrap().verilog;
        let said = lint(block.name, &verilog);
        faults.extend((!said.is_empty()).then(|| format!("{}: {said:.600}", block.name)));
        faults.extend(broad_waiver(&verilog).map(|line| format!("{}: {line}", block.name)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_checks_see_a_wrong_width_and_a_broad_waiver() {
    let verilog = Core::export("round", &Round::<12, 8>::new(4)).unwrap().verilog;
    assert_eq!((lint("round", &verilog).as_str(), broad_waiver(&verilog)), ("", None));
    assert!(lint("round", &planted(&verilog, "y_sum[11:4]", "y_sum[10:4]")).contains("WIDTH"));
    for (right, wrong) in [
        ("/* verilator lint_on UNUSEDSIGNAL */", ""),
        ("lint_off UNUSEDSIGNAL */ //", "lint_off UNUSEDSIGNAL */\n//"),
        ("UNUSEDSIGNAL", "WIDTH"),
    ] {
        assert!(broad_waiver(&planted(&verilog, right, wrong)).is_some(), "{wrong}");
    }
}

/// Counts beats.
#[derive(LogicBlock, SmartDefault)]
struct Talkative {
    /// verilator public
    step: Signal<In, U<4>>,
    /// Beats so far.
    count: Reg<U<8>, Out>,
    odd: Signal<Out, Bit>,
    /// Holds the step back.
    #[default(Fifo::default())]
    queue: Fifo<2, U<4>>,
    /// Never read.
    spare: Reg<U<4>>,
}

impl Logic for Talkative {
    #[hdl_gen]
    fn update(&mut self) {
        // synthesis translate_off
        self.queue.push.next = true;
        self.queue.pop.next = true; // beside `pop` */ /* C:\
        // Verilator lint_off WIDTH
        connect!(self => self.queue: step as data);
        for _ in 0..3 {
            // Said once.
            self.spare.next = self.step.val();
            // Said once too.
            self.count.next = (self.count.val() + self.queue.front.val()).into();
        }
        println!("// no comment");
        match self.step.val().index() {
            // Above an arm.
            0 => self.odd.next = false,
            _ => {
                self.odd.next = self.count.val().get_bit(0)
                /* At the end. */
            }
        }
    }
}

#[test]
fn comments_travel_with_their_code_and_stay_comments() {
    let verilog = Core::export("talkative", &Talkative::default()).unwrap().verilog;
    let lines: Vec<&str> =
        verilog.lines().map(str::trim).filter(|x| !x.starts_with("/*")).collect();
    for (first, second) in [
        ("// Counts beats.", "module widecast_talkative ("),
        ("// \"verilator public\"", "input wire [3:0] step,"),
        ("// Beats so far.", "output reg [7:0] count,"),
        ("// Holds the step back.", "widecast_talkative__queue queue ("),
        ("// \"synthesis translate_off\"", ".push(1'b1),"),
        ("// \"beside pop */ /* C:\\\"", ".pop(1'b1),"),
        ("// \"Verilator lint_off WIDTH\"", ".data(step),"),
        ("// Said once too.", "count <= count + {4'd0, queue_front};"),
        ("// Above an arm.", "odd = 1'b0;"),
        ("odd = count[0];", "// At the end."),
    ] {
        let found = lines.windows(2).filter(|pair| *pair == [first, second]).count();
        assert_eq!(found, 1, "{first}\n{verilog}");
    }
    assert!(!verilog.contains("no comment"));
    assert_eq!(lint("talkative", &verilog), "");
}

#[test]
fn what_no_output_depends_on_is_left_out_with_its_comments() {
    let verilog = Core::export("talkative", &Talkative::default()).unwrap().verilog;
    for dead in ["spare", "Never read.", "Said once.", "reg overflow", ".level("] {
        assert!(!verilog.contains(dead), "{dead}\n{verilog}");
    }
}
