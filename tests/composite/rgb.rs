//! `rgb-to-composite`. Its benches hold the hardware to the model that is measured here.

use widecast_model::rgb::{Beat, Converter, Outputs};
use widecast_spec::rgb::Design;

use super::scope::{NTSC, PAL, Scope, System, degrees};
use super::within;
use crate::captures::inspect;
use crate::support::Sandbox;

/// White, then 75% yellow, cyan, green, magenta, red and blue, then black.
fn bar(n: usize) -> [u8; 3] {
    [2, 4, 1].map(|bit| {
        if n & bit != 0 {
            0
        } else if n == 0 {
            255
        } else {
            191
        }
    })
}

/// A core with plain syncs, and bars from 12 to 60 microseconds.
struct Core {
    system: System,
    clock_hz: u32,
    line_clocks: usize,
    half_lines: usize,
}

impl Core {
    fn design(&self) -> Design {
        Design::new(widecast::System::named(self.system.name).unwrap(), self.clock_hz)
    }

    fn play(&self, design: Design, fields: usize, wss: u16) -> Outputs {
        let field = self.half_lines * self.line_clocks / 2;
        let beat = |n: usize| {
            let us = (n % self.line_clocks) as f64 * 1e6 / f64::from(self.clock_hz);
            let line = n % field / self.line_clocks;
            let has_picture = (12.0..60.0).contains(&us) && (30..250).contains(&line);
            let rgb = has_picture.then(|| bar((us - 12.0) as usize / 6));
            Beat { rgb, hsync: us < 2.0, vsync: line < 2, wss: Some(wss) }
        };
        Converter::new(design).convert(&Vec::from_iter((0..fields * field).map(beat)))
    }

    fn scope(&self, codes: &[i16]) -> Scope {
        let mut system = self.system;
        (system.sample_mhz, system.first_sample_us) = (f64::from(self.clock_hz) / 1e6, 0.0);
        system.line_us = self.line_clocks as f64 / system.sample_mhz;
        system.read(&bytes(codes))
    }
}

fn bytes(codes: &[i16]) -> Vec<u8> {
    codes.iter().flat_map(|code| code.to_le_bytes()).collect()
}

const AMIGA: Core = Core { system: PAL, clock_hz: 28_375_160, line_clocks: 1816, half_lines: 624 };
const CORES: [Core; 5] = [
    AMIGA,
    Core { system: NTSC, clock_hz: 21_477_270, line_clocks: 1364, half_lines: 524 },
    Core { system: NTSC, clock_hz: 50_000_000, line_clocks: 3178, half_lines: 525 },
    Core { system: PAL, clock_hz: 20_000_000, line_clocks: 1280, half_lines: 625 },
    Core { system: PAL, clock_hz: 80_000_000, line_clocks: 5121, half_lines: 626 },
];

/// The vectors are taken against a subcarrier that has run since the first clock, so any drift shows.
#[test]
fn bars_and_burst_have_their_levels_and_phases_at_any_clock() {
    for core in CORES {
        let outputs = core.play(core.design(), 2, 0);
        let [code, luma] = [&outputs.code, &outputs.luma].map(|codes| core.scope(codes));
        let mut apart = outputs.luma.iter().zip(&outputs.chroma).zip(&outputs.code);
        assert!(apart.all(|((y, c), &code)| y + c - 512 == code));
        let (system, [mut bursts, mut levels, mut sizes, mut angles, mut leaks]) =
            (code.system, [const { Vec::new() }; 5]);
        let span = system.white_mv - system.black_mv;
        for line in [50, 51, 400, 401] {
            let (zero, sign) = (system.line(0, line), system.v_sign(0, line));
            let burst = code.burst(zero);
            bursts.push(2.0 * burst[0].hypot(burst[1]) - system.burst_mv);
            angles.push(degrees([-1.0, if system.pal { sign } else { 0.0 }], burst));
            leaks.extend(luma.burst(zero));
            for n in 0..8 {
                let [r, g, b] = bar(n).map(|gun| f64::from(gun) / 255.0 * span);
                let y = 0.299 * r + 0.587 * g + 0.114 * b;
                let ideal = [0.493 * (b - y), 0.877 * (r - y) * sign];
                let part = zero + 13.0 + 6.0 * n as f64..zero + 17.0 + 6.0 * n as f64;
                let found = code.vector(part.clone());
                levels.push(code.mean(part.clone()) - system.black_mv - y);
                sizes.push(found[0].hypot(found[1]) - ideal[0].hypot(ideal[1]));
                angles.extend((1..7).contains(&n).then(|| degrees(ideal, found)));
                leaks.extend(luma.vector(part));
            }
        }
        let name = format!("{} at {} Hz", system.name, core.clock_hz);
        within(&format!("{name}: burst, mV"), 3.0, bursts);
        within(&format!("{name}: luminance, mV"), 2.5, levels);
        within(&format!("{name}: chrominance, mV"), 3.0, sizes);
        within(&format!("{name}: phase, degrees"), 1.0, angles);
        within(&format!("{name}: subcarrier on luma, mV"), 0.5, leaks);
    }
}

#[test]
fn plain_pulses_become_shaped_and_serrated_sync() {
    for core in CORES {
        let scope = core.scope(&core.play(core.design(), 3, 0).luma);
        let (system, half_us) = (scope.system, scope.system.line_us / 2.0);
        let (equalising, broad) = if system.pal { (2.35, 0..5) } else { (2.3, 6..12) };
        // A 625-line field has pulses before it starts, from the first or second half of a line.
        let early = if system.pal { 4 + core.half_lines % 2 } else { 0 } as isize;
        let (mut times, mut rises) = (Vec::new(), Vec::new());
        // The first field is expected to have the usual length.
        let first = |field| if field == 1 && core.half_lines > 625 { 0 } else { -8 };
        let places = [1, 2].into_iter().flat_map(|it| (first(it)..22).map(move |n| (it, n)));
        for (field, n) in places {
            let half_line = (field * core.half_lines).strict_add_signed(n);
            let start = half_line as f64 * half_us;
            let width = match n {
                _ if broad.contains(&n) => half_us - 4.7,
                _ if (-early..if system.pal { 10 } else { 18 }).contains(&n) => equalising,
                _ if half_line.is_multiple_of(2) => 4.7,
                _ => {
                    assert!(scope.at(start + 1.0) > -20.0, "a pulse in half line {n}");
                    continue;
                }
            };
            for at in [start, start + width] {
                times.push((scope.edge(at, system.sync_mv) - at) * system.sample_mhz);
                rises.push(
                    1e3 * scope.rise(at, system.sync_mv) - if system.pal { 200.0 } else { 140.0 },
                );
            }
        }
        within(&format!("sync's edges at {} Hz, clocks", core.clock_hz), 1.1, times);
        within(&format!("its rise times at {} Hz, ns", core.clock_hz), 10.0, rises);
    }
}

#[test]
fn inspect_reads_the_scan_and_the_word() {
    let sandbox = Sandbox::new();
    for core in &CORES[..3] {
        let word = if core.system.pal { 0x3917 } else { 0x0603 };
        sandbox.write("x.u16", bytes(&core.play(core.design(), 8, word).code));
        let found = inspect(&sandbox, &format!("x.u16 --rate {}", core.clock_hz));
        let scan = if core.half_lines % 2 == 1 { "interlaced" } else { "progressive" };
        // A border at blanking looks like NTSC-J's black.
        assert!(found["system"].as_str().unwrap().starts_with(core.system.name));
        assert_eq!(found["scan"], scan);
        // B6 and B7 follow the raster.
        let read = found["wss"].as_array().unwrap().last().unwrap()["word"].as_u64().unwrap();
        assert_eq!(read & if core.system.pal { !0 } else { !0x18 }, u64::from(word));
    }
}

#[test]
fn a_locked_subcarrier_gives_every_frame_alike() {
    let core = &CORES[1];
    let field = core.half_lines / 2 * core.line_clocks;
    for (design, is_still) in [(core.design(), false), (core.design().locked(field as u32), true)] {
        let code = core.play(design, 3, 0).code;
        let [second, third] = [1, 2].map(|n| &code[n * field..][50 * core.line_clocks..][..20_000]);
        assert_eq!(second == third, is_still);
    }
}

#[test]
fn a_progressive_file_has_whole_lines_and_pieces_that_join() {
    let sandbox = Sandbox::new();
    for (system, samples) in [("pal", 624 * 864), ("ntsc", 524 * 910), ("secam", 624 * 864)] {
        let encode = format!("widecast encode pattern:card --system {system} --scan progressive");
        sandbox.run(&format!("{encode} --frames 4 -o x.u16"));
        sandbox.run(&format!("{encode} --start 3 --frames 1 -o last.u16"));
        assert!(sandbox.read("x.u16")[3 * 2 * samples..] == sandbox.read("last.u16"), "{system}");
        let found = inspect(&sandbox, "x.u16");
        assert_eq!([&found["system"], &found["scan"]], [system, "progressive"]);
    }
    let refusal = |options: &str| {
        sandbox.refused(&format!("widecast encode pattern:bars --scan progressive {options}"))
    };
    assert!(refusal("--system palplus -o x.u16").contains("--scan does not apply"));
    assert!(refusal("--system pal -o x.tbc").contains(".s16 or .u16"));
}

#[test]
fn the_hardware_writes_the_models_files() {
    let sandbox = Sandbox::new();
    let encode = "widecast encode pattern:card --system pal-60 --cgms once --start 2 --frames 1";
    for engine in ["model", "rtl"] {
        sandbox.run(&format!("{encode} --engine {engine} -o {engine}.u16"));
    }
    assert!(sandbox.read("model.u16") == sandbox.read("rtl.u16"));
}

#[test]
fn s_video_is_the_composite_signal_in_two_parts() {
    let sandbox = Sandbox::new();
    let codes = |name: &str| -> Vec<i16> {
        sandbox.read(name).as_chunks().0.iter().map(|&word| i16::from_le_bytes(word)).collect()
    };
    for system in ["pal", "ntsc", "secam", "ntsc-443", "pal --scan progressive"] {
        let encode =
            format!("widecast encode pattern:bars75 --start 1 --frames 1 --system {system}");
        sandbox.run(&format!("{encode} -o all.u16"));
        sandbox.run(&format!("{encode} -o y.u16 --chroma-output c.u16"));
        let [all, y, c] = ["all.u16", "y.u16", "c.u16"].map(codes);
        assert!(y.iter().zip(&c).map(|(y, c)| y + c - 512).eq(all), "{system}");
        // The burst, and the middle of the green bar.
        let line = 100 * if system.starts_with("ntsc") { 910 } else { 864 };
        for part in [line + 85..line + 100, line + 435..line + 470] {
            assert!(y[part.clone()].iter().all(|&code| code == y[part.start]), "{system}");
            assert!(c[part].iter().any(|&code| code > 550), "{system}");
        }
    }
    let encode = "widecast encode pattern:bars75 --frames 2 --system pal -o y.tbc --chroma-output";
    assert!(sandbox.refused(&format!("{encode} c.tbc")).contains("y_chroma.tbc"));
    sandbox.run(&format!("{encode} y_chroma.tbc"));
    let green = &crate::captures::decode(&sandbox, "y.tbc").pictures[1];
    let found = [green.y.row(200)[316], green.cb.row(200)[158], green.cr.row(200)[158]];
    assert!(found.iter().zip([450, 289, 231]).all(|(a, b)| (a - b).abs() <= 6), "{found:?}");
}
