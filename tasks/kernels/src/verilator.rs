//! Runs many cores side by side in one unoptimised Verilator build, with ports of up to 64 bits.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use widecast_flow::verilog::{Core, Direction, Port};
use widecast_flow::{cache, tools};
use widecast_host::interrupt::Scratch;

use crate::ports::{Clock, INPUTS};

/// The data-flow optimiser of Verilator 5.006 folds a signed `0 <= 0` to false, so it is off.
/// The exporter leaves no width to Verilog's rules, so a warning about one is a fault.
const VERILATOR_FLAGS: &str = "--cc --prefix Vtop --Mdir obj --top-module batch --output-split 0 \
    -fno-dfg -Wno-fatal -Wno-lint -Wno-style -Wwarn-WIDTH -Werror-WIDTH batch.sv";

const LOOSE: &str = "/* verilator lint_off WIDTH */\n";
const STRICT: &str = "/* verilator lint_on WIDTH */\n";

/// Every core's outputs just before each clock's edge.
pub(crate) fn run(cores: &[Core], clocks: &[Clock]) -> Result<Vec<Vec<i64>>> {
    let scratch = Scratch::new()?;
    let (folder, (verilog, outputs)) = (scratch.path(), batch(cores)?);
    fs::write(folder.join("batch.sv"), verilog)?;
    tools::run(
        Command::new("verilator").current_dir(folder).args(VERILATOR_FLAGS.split_whitespace()),
    )?;

    let mut program = String::new();
    for entry in fs::read_dir(folder.join("obj"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".cpp") {
            writeln!(program, "#include \"obj/{name}\"")?;
        }
    }
    fs::write(folder.join("main.cpp"), program + &main(clocks, outputs))?;
    let version = tools::ask_version(Command::new("verilator"))?;
    let runtime = cache::entry("models", &["kernels", &version], |folder| {
        let source = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
        fs::write(folder.join("runtime.cpp"), source)?;
        tools::run(compiler(folder)?.args(["-c", "runtime.cpp"])).map(drop)
    })?;
    tools::run(compiler(folder)?.args(["-o", "batch", "main.cpp"]).arg(runtime.join("runtime.o")))?;

    let printed = tools::run(&mut Command::new(folder.join("batch")))?;
    let row = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<Vec<i64>, _>>();
    let rows: Vec<_> =
        printed.lines().map(row).collect::<Result<_, _>>().context(printed.clone())?;
    ensure!(rows.len() == clocks.len(), "Verilator ran {} clocks", rows.len());
    Ok(rows)
}

fn compiler(folder: &Path) -> Result<Command> {
    let root = tools::run(Command::new("verilator").args(["--getenv", "VERILATOR_ROOT"]))?;
    let (mut command, include) = (Command::new("c++"), Path::new(root.trim()).join("include"));
    command.current_dir(folder).args(["-std=gnu++17", "-w", "-pthread"]);
    command.arg("-I").arg(include.join("vltstd")).arg("-I").arg(include);
    Ok(command)
}

/// The top module and all the cores, and how many outputs they have.
fn batch(cores: &[Core]) -> Result<(String, usize)> {
    let (mut body, mut outputs) = (String::new(), 0);
    for Core { module, ports, .. } in cores {
        let (mut connections, mut inputs) = (Vec::new(), 0);
        for port @ Port { name, width, signed, .. } in ports {
            let signal = if port.direction == Direction::Output {
                let sign = if *signed { "signed" } else { "" };
                writeln!(
                    body,
                    "wire {sign} [{width}-1:0] o{outputs}; assign out[{outputs}] = o{outputs};"
                )?;
                outputs += 1;
                format!("o{}", outputs - 1)
            } else if port.is_clock() || port.is_reset() || name == "valid" {
                name.clone()
            } else {
                let top = inputs % INPUTS * 2;
                inputs += 1;
                format!("words[{top}][63-:{width}] ^ words[{top} + 1][0+:{width}]")
            };
            connections.push(format!(".{name}({signal})"));
        }
        writeln!(body, "{module} {module}_instance ({});", connections.join(", "))?;
    }
    let cores: String = cores.iter().map(|core| core.verilog.as_str()).collect();
    let header = format!(
        "module batch (input clock, reset, valid, other_clock, other_reset, \
        input [63:0] words [0:{INPUTS} * 2 - 1], output [63:0] out [0:{outputs}]);"
    );
    Ok((format!("{LOOSE}{header}\n{body}endmodule\n{STRICT}{cores}"), outputs))
}

fn main(clocks: &[Clock], outputs: usize) -> String {
    let row = |x: &Clock| {
        let flags = [x.reset, x.valid, x.other_clock, x.other_reset].map(u64::from);
        let numbers = flags.iter().chain(x.words.as_flattened()).map(|n| format!("{n}u,"));
        format!("{{{}}},\n", numbers.collect::<String>())
    };
    let rows: String = clocks.iter().map(row).collect();
    format!(
        r#"const uint64_t rows[][4 + 2 * {INPUTS}] = {{{rows}}};
double sc_time_stamp() {{ return 0; }}
int main() {{
    Verilated::defaultContextp()->threads(1);
    Vtop top;
    for (auto& row : rows) {{
        top.clock = top.other_clock = 0;
        top.reset = row[0], top.valid = row[1], top.other_reset = row[3];
        for (int n = 0; n < 2 * {INPUTS}; n++) top.words[n] = row[4 + n];
        top.eval();
        for (int n = 0; n < {outputs}; n++) printf("%lld ", (long long) top.out[n]);
        puts("");
        top.clock = 1, top.other_clock = row[2];
        top.eval();
    }}
}}
"#
    )
}
