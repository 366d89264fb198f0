//! Save files for GTKWave and Surfer, which lay a waveform out and draw its video as analogue.

use std::path::Path;

use anyhow::Result;
use widecast_host::output;

use super::View;
use super::file::{is_fst, with_range};
use super::signals::{CLOCK, MODEL, RTL, Signal};

/// Signals that are drawn as analogue, by the last word of their names. So is any wide, signed one.
const VIDEO: [&str; 15] = [
    "code",
    "level",
    "video",
    "y",
    "cb",
    "cr",
    "r",
    "g",
    "b",
    "luma",
    "chroma",
    "composite",
    "sum",
    "helper",
    "dac",
];
/// The most signals that are laid out. The viewer's tree has the rest.
const MOST_SHOWN: usize = 100;
/// The height of an analogue trace.
const ANALOGUE_ROWS: usize = 4;
const GTKWAVE_WINDOW: [u32; 2] = [1240, 740];
/// What is left of that window's width for the waves.
const GTKWAVE_WAVE_PIXELS: f64 = 690.0;
const SURFER_STATE: &str = include_str!("state.surf.ron");

/// Lays out the ports, or the signals that the view chooses.
pub(super) fn write(
    view: &View,
    signals: &[Signal],
    length_ps: u64,
    marker_ps: Option<u64>,
) -> Result<()> {
    if output::is_standard_stream(&view.path) {
        return Ok(());
    }
    let shown =
        |signal: &&Signal| signal.is_port || !view.signals.is_empty() && signal.net != CLOCK;
    let shown = Vec::from_iter(signals.iter().filter(shown).take(MOST_SHOWN));
    let [gtkw, ron] = ["gtkw", "surf.ron"].map(|extension| view.path.with_extension(extension));
    output::write(&gtkw, gtkwave([&view.path, &gtkw], &shown, length_ps, marker_ps))?;
    output::write(&ron, surfer(&view.path, &shown))
}

fn is_analogue(signal: &Signal) -> bool {
    let is_video = signal.name().rsplit('_').next().is_some_and(|word| VIDEO.contains(&word));
    signal.width > 3 && is_video || signal.width > 7 && signal.signed
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.replace(|c: char| c.is_control() || ['"', '\\'].contains(&c), "_")
}

fn gtkwave(paths: [&Path; 2], shown: &[&Signal], length_ps: u64, marker_ps: Option<u64>) -> String {
    // GTKWave's trace flags.
    const DECIMAL: u32 = 0x24;
    const SIGNED: u32 = 0x400;
    const ANALOGUE_STEPS: u32 = 0x8000;
    const EXTRA_HEIGHT: u32 = 0x2_0000;
    const ORANGE: u32 = 2;
    let trace = |signal: &&Signal| {
        let flags = DECIMAL | if signal.signed { SIGNED } else { 0 };
        let name = format!("{}.{}", signal.scopes().join("."), with_range(signal, ""));
        // GTKWave would show no scopes, and it cuts an alias at a full stop too.
        let name = match &signal.path[..] {
            [top, _] if top == RTL => name,
            [top, ..] if top == MODEL => {
                format!("[color] {ORANGE}\n+{{{}}} {name}", signal.path.join("/"))
            }
            path => format!("+{{{}}} {name}", path[1..].join("/")),
        };
        let blanks = "-\n".repeat(ANALOGUE_ROWS - 1);
        match is_analogue(signal) {
            true => format!("@{:x}\n{name}\n@{EXTRA_HEIGHT:x}\n{blanks}", flags | ANALOGUE_STEPS),
            false => format!("@{flags:x}\n{name}\n"),
        }
    };
    // At zoom z, 200 pixels span 2 to the power -z units of time, about.
    let zoom = -(length_ps.max(1000) as f64 * 200.0 / GTKWAVE_WAVE_PIXELS).log2();
    let marker = marker_ps.map_or(-1, |ps| ps as i64);
    // Given both names, GTKWave looks for the waveform beside the save file, wherever that is now.
    let ([dump, save], [width, height]) = (paths.map(file_name), GTKWAVE_WINDOW);
    format!(
        "[dumpfile] \"{dump}\"\n[savefile] \"{save}\"\n[timestart] 0\n[size] {width} {height}\n\
         *{zoom:.6} {marker}\n[treeopen] rtl.\n[sst_width] 200\n[signals_width] 230\n{}",
        String::from_iter(shown.iter().map(trace))
    )
}

/// Surfer's commands cannot ask for an analogue trace, and its state can.
fn surfer(path: &Path, shown: &[&Signal]) -> String {
    let node =
        |n| format!("            (item_ref: ({n}), level: 0, unfolded: true, selected: false),");
    let item = |(n, signal): (usize, &&Signal)| {
        let format = match (signal.width, signal.signed) {
            (1, _) => "Bit",
            (_, true) => "Signed",
            (_, false) => "Unsigned",
        };
        let analogue = format!(
            ", height_scaling_factor: Some({ANALOGUE_ROWS}.0), \
             analog: Some((settings: (render_style: Step, y_axis_scale: Global)))"
        );
        format!(
            "            ({n}): Variable((variable_ref: (path: (strs: {:?}, id: r#None), name: {:?}, id: r#None), \
             display_name: {:?}, display_name_type: Global, format: Some({format:?}), field_formats: []{})),",
            signal.scopes(),
            signal.name(),
            signal.path.join("."),
            if is_analogue(signal) { &analogue } else { "" }
        )
    };
    let slots = [
        ("NODES", Vec::from_iter((0..shown.len()).map(node)).join("\n")),
        ("ITEMS", Vec::from_iter(shown.iter().enumerate().map(item)).join("\n")),
        ("COUNT", shown.len().to_string()),
        ("FORMAT", if is_fst(path) { "Fst" } else { "Vcd" }.into()),
        ("FILE", file_name(path)),
    ];
    crate::fill(SURFER_STATE, &slots)
}
