//! Every core's wrapper, compiled against stock rust-hdl. `examples/run rust-hdl` simulates some.

use std::path::PathBuf;

use widecast::{ExportOptions, export};
use widecast_flow::integration::{DescribedPort, Description};
use widecast_flow::verilog::Core;
use widecast_registry::blocks;
use widecast_rtl_common::prelude::*;

use crate::support::Sandbox;

/// Every kind of port that no core has yet.
#[derive(LogicBlock, Default)]
struct Awkward {
    pad: Signal<InOut, Bit>,
    next: Signal<In, S<1>>,
    next_: Signal<In, Bit>,
    input: Signal<In, U<40>>,
    seen: Signal<Out, Bit>,
}

impl Logic for Awkward {
    primitive!(|_this| "assign pad = next ? next_ : 1'bz;\nassign seen = pad ^ ^input_;");
}

fn write_awkward(sandbox: &Sandbox) {
    let mut core = Core::export("awkward", &Awkward::default()).unwrap();
    // No Rust field has such a name, but a struct's path could.
    core.verilog = core.verilog.replace("seen", "loop");
    core.ports.last_mut().unwrap().name = "loop".into();
    let description = Description {
        name: "awkward",
        summary: "Two lines,\n\"quoted\" {braces} \\",
        standard: "",
        version: "0",
        module: &core.module,
        verilog: "awkward.v".into(),
        rust_hdl: "awkward.rs".into(),
        latency_beats: 0,
        least_clocks_per_beat: 1,
        real_time_clock_hz: 1.0,
        ports: core.ports.iter().map(|port| DescribedPort::new(port, None)).collect(),
        vectors: None,
    };
    sandbox.write("awkward.rs", description.wrapper(&core));
    sandbox.write("awkward.v", &core.verilog);
}

/// The folder of this test's own libraries, and the newest build of rust-hdl in it.
fn rust_hdl() -> (PathBuf, PathBuf) {
    let folder = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let builds = folder.read_dir().unwrap().map(Result::unwrap).filter(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        name.starts_with("librust_hdl-") && name.ends_with(".rlib")
    });
    let newest = builds.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap());
    (folder, newest.expect("cargo has built rust-hdl").path())
}

/// Prints a design with two of a block. Their inputs are open, so rust-hdl checks one alone.
const PROGRAM: &str = r#"
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
struct Two<B: Block> { a: B, b: B }

impl<B: Block> Logic for Two<B> {
    fn update(&mut self) {}
}

fn print(name: &str, design: &dyn Block) {
    let mut modules = ModuleDefines::default();
    design.accept(name, &mut modules);
    println!("{}", modules.defines());
}

fn show<B: Block + Default>(name: &str) {
    let mut block = B::default();
    block.connect_all();
    check_all(&block).unwrap();
    print(name, &Two::<B>::default());
}
"#;

#[test]
fn every_wrapper_compiles_and_two_of_its_core_elaborate() {
    let (sandbox, mut options) = (Sandbox::new(), ExportOptions::default());
    options.beats = Some(0);
    write_awkward(&sandbox);
    let mut files = vec![sandbox.path("awkward.rs")];
    for block in blocks() {
        files.extend(export(block.name, sandbox.path(""), &options).unwrap().value.pop());
    }

    let (mut modules, mut main) = (String::new(), String::new());
    for file in &files {
        let (module, text) = (file.file_stem().unwrap().display(), std::fs::read_to_string(file));
        let text = text.unwrap();
        let block = text.split_once("pub struct ").unwrap().1.split(' ').next().unwrap();
        modules += &format!("mod {module};\n");
        main += &format!("show::<{module}::{block}>(\"two_{module}\");\n");
    }
    sandbox.write("main.rs", format!("{modules}{PROGRAM}fn main() {{\n{main}}}\n"));
    let (libraries, rust_hdl) = rust_hdl();
    // In the project's folder, rustup picks the project's compiler.
    let mut rustc = sandbox.command("rustc --edition 2021 -D warnings -C debuginfo=0");
    rustc.current_dir(env!("CARGO_MANIFEST_DIR")).arg(sandbox.path("main.rs"));
    rustc.arg("--out-dir").arg(sandbox.path("")).arg("-L").arg(libraries);
    let compiled = rustc.arg(format!("--extern=rust_hdl={}", rust_hdl.display())).output().unwrap();
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));

    let verilog = sandbox.run(&sandbox.path("main").to_string_lossy());
    assert_eq!(verilog.matches(" widecast_core (").count(), 2 * files.len());
    assert!(verilog.contains(".loop(loop_)") && verilog.contains(".next(next__)"));
    sandbox.write("all.v", verilog);
    // Icarus warns of a port of the wrong width, and of an input that is left out.
    let said = sandbox.output("iverilog -g2005 -Wportbind -t null all.v");
    assert_eq!(String::from_utf8_lossy(&said.stderr), "");
    assert!(said.status.success());
}
