//! A Verilog module that holds one core and makes its strobe.

use widecast_flow::verilog::{Core, Direction, Port};
use widecast_registry::{Block, Configured};
use widecast_sim::Timing;

const COLUMNS: usize = 100;

/// What goes on a group of ports, by one input of it.
const NEIGHBOURS: [(&str, &str); 3] = [
    ("at_sample", "at_* counts the whole raster, blanking and all, as the raster-* blocks do."),
    ("source_at_sample", "source_* takes the stream of bt656-receiver or sdi-receiver."),
    ("memory_reply_ready", "memory_* goes to sdram-controller, memory-arbiter or wishbone-memory."),
];

pub(super) fn example(block: &Configured<Block>, core: &Core) -> String {
    let has = |name: &str, direction| {
        core.ports.iter().any(|port| port.name == name && port.direction == direction)
    };
    let strobed = has("valid", Direction::Input);
    let mut notes: Vec<&str> = NEIGHBOURS
        .iter()
        .filter_map(|&(port, note)| has(port, Direction::Input).then_some(note))
        .collect();
    if strobed && has("ready", Direction::Output) {
        notes.push("It pulls its input: strobe the source with valid && ready.");
    }
    let settings: String =
        block.changes().iter().map(|change| format!(" --set {change}")).collect();
    let notes: String = notes.iter().map(|note| format!("// {note}\n")).collect();
    let (name, module) = (block.name, &core.module);
    let stem = name.replace('-', "_");
    let connections = core.ports.iter().map(|Port { name, .. }| format!(".{name}({name})"));
    format!(
        "// `widecast verilog {name}{settings} -o .` writes the core.\n{notes}\
         module {stem}_example (\n{}\n);\n{}    {module} {stem}_0 (\n{}\n    );\nendmodule\n",
        declarations(core),
        if strobed { strobe(block.timing) } else { String::new() },
        wrapped("        ", "        ", connections),
    )
}

/// The core's ports, with those of one type together. The strobe is made here, so it goes out.
fn declarations(core: &Core) -> String {
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for Port { name, direction, width, signed } in &core.ports {
        let comes_in = *direction == Direction::Input && name != "valid";
        let kind = format!(
            "    {} wire {}{}",
            if comes_in { "input " } else { "output" },
            if *signed { "signed " } else { "" },
            if *width > 1 { format!("[{}:0] ", width - 1) } else { String::new() }
        );
        match groups.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, names)) => names.push(name.clone()),
            None => groups.push((kind, vec![name.clone()])),
        }
    }
    groups.sort_by_key(|(kind, _)| kind.contains("output"));
    let lines = groups.into_iter().map(|(kind, names)| wrapped(&kind, "        ", names));
    lines.collect::<Vec<_>>().join(",\n")
}

fn strobe(Timing { spacing, clock_hz, .. }: Timing) -> String {
    let real_time = format!("which is real time at {:.3} MHz", clock_hz / 1e6);
    if spacing == 1 {
        return format!("    // A beat on every clock, {real_time}.\n    assign valid = 1'b1;\n\n");
    }
    let (last, bits) = (spacing - 1, (spacing - 1).ilog2() + 1);
    format!(
        "    // A beat every {spacing} clocks, {real_time}.
    reg [{}:0] beat_clock;
    assign valid = beat_clock == {bits}'d{last};
    always @(posedge clock) beat_clock <= reset || valid ? {bits}'d0 : beat_clock + {bits}'d1;\n\n",
        bits - 1
    )
}

/// A list with commas, after `start`, on as many lines as it needs.
fn wrapped(start: &str, indent: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = start.to_owned();
    for (n, item) in items.into_iter().enumerate() {
        let column = text.len() - text.rfind('\n').map_or(0, |end| end + 1);
        if n > 0 && column + item.len() + 3 > COLUMNS {
            text += &format!(",\n{indent}");
        } else if n > 0 {
            text += ", ";
        }
        text += &item;
    }
    text
}
