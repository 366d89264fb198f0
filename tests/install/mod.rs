//! The command as it is installed: away from the checkout, beside other runs, and interrupted.

mod demo;
mod environment;
mod interrupts;
mod progress;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::Sandbox;

/// The names in a folder, in order.
fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A command line whose cache starts empty, in the sandbox.
fn with_own_cache(sandbox: &Sandbox, line: &str) -> Command {
    let mut command = sandbox.command(line);
    command.env("XDG_CACHE_HOME", sandbox.path("cache"));
    command
}

/// What is in that cache's shelf of models, but for the locks.
fn cached_models(sandbox: &Sandbox) -> Vec<String> {
    let mut models = names(&sandbox.path("cache/widecast/models"));
    models.retain(|name| !name.ends_with(".lock"));
    models
}

#[test]
fn a_copy_of_the_binary_needs_no_checkout_home_or_tool() {
    let (sandbox, home) = (Sandbox::new(), Sandbox::new());
    let copy = sandbox.path("copy");
    // A file that this process had open for writing could be busy when it came to run it.
    let copied = sandbox.command("cp").arg(env!("CARGO_BIN_EXE_widecast")).arg(&copy).status();
    assert!(copied.unwrap().success());
    let run = |line: &str| {
        let mut command = Command::new(&copy);
        command.env_clear().env("HOME", home.path("")).env("PATH", home.path(""));
        let output = command.current_dir(sandbox.path("")).args(line.split(' ')).output().unwrap();
        assert!(output.status.success(), "`{line}`: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };

    let listed = run("list");
    for name in ["palplus-encoder", "palplus-testcard", "ulx3s-25f", "colorlight-i9"] {
        assert!(listed.contains(name), "{name} is not listed");
    }
    run("verilog wss625-gen -o core");
    let verilog = String::from_utf8(sandbox.read("core/wss625-gen.v")).unwrap();
    assert!(verilog.contains("module widecast_wss625_gen"));

    let encode = "encode pattern:card --system palplus --frames 2 -o";
    run(&format!("{encode} copy.s16"));
    run("decode copy.s16 -o copy.y4m");
    sandbox.run(&format!("widecast {encode} built.s16"));
    sandbox.run("widecast decode built.s16 -o built.y4m");
    assert!(sandbox.read("copy.y4m").len() > 2 * 720 * 576 * 2);
    assert!(sandbox.read("copy.y4m") == sandbox.read("built.y4m"));
}

#[test]
fn two_simulations_at_once_share_a_fresh_cache() {
    let sandbox = Sandbox::new();
    let start = |seed| {
        let mut command = with_own_cache(
            &sandbox,
            &format!("widecast sim multiplier --engine rtl --seed {seed}"),
        );
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for output in [1, 2].map(start).map(|run| run.wait_with_output().unwrap()) {
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    assert_eq!(cached_models(&sandbox).len(), 3, "Verilator's header, its runtime and one model");
}

/// Each subcommand that `--help` lists, with the long options in its own help.
fn subcommands(sandbox: &Sandbox) -> Vec<(String, Vec<String>)> {
    let help = sandbox.run("widecast --help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let options = |name: &str| {
        let help = sandbox.run(&format!("widecast {name} --help"));
        let lines = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let long = |line: &str| Some(line.split_once("--")?.1.split([' ', '[']).next()?.to_owned());
        lines.filter_map(long).collect()
    };
    let found: Vec<(String, Vec<String>)> = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(|name| (name.to_owned(), options(name)))
        .collect();
    assert!(
        found.iter().any(|(name, options)| name == "encode" && options.contains(&"vcd".into()))
    );
    found
}

#[test]
fn completions_name_every_subcommand_and_option() {
    let sandbox = Sandbox::new();
    let subcommands = subcommands(&sandbox);
    for shell in ["bash", "zsh", "fish"] {
        let script = sandbox.run(&format!("widecast completions {shell}"));
        for word in subcommands.iter().flat_map(|(name, options)| options.iter().chain([name])) {
            assert!(script.contains(word), "{shell} does not complete {word}");
        }
        sandbox.write(shell, script);
    }
    sandbox.write(
        "try",
        "source ./bash; COMP_WORDS=(widecast encode --system palp); COMP_CWORD=3\n\
         _widecast widecast palp --system; echo \"${COMPREPLY[@]}\"",
    );
    assert_eq!(sandbox.run("bash try"), "palplus\n");
}

#[test]
fn the_manual_has_every_subcommand_with_its_options() {
    let sandbox = Sandbox::new();
    let page = sandbox.run("widecast manual").replace("\\-", "-");
    for (name, options) in subcommands(&sandbox) {
        let heading = format!("\"widecast {name}\"\n");
        let section = page.split("\n.SH ").find(|section| section.starts_with(&heading));
        let section = section.unwrap_or_else(|| panic!("{name} has no section"));
        for option in options {
            assert!(section.contains(&format!("--{option}")), "{name} lacks --{option}");
        }
    }
}
