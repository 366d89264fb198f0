//! Whole frames of an encoder in little room: the bench makes the pictures, and holds a checksum of
//! each line that the model makes of them. `sweep.v` repeats the arithmetic here.

use std::fmt::Write;

use anyhow::{Result, bail};
use widecast_flow::verilog::Port;
use widecast_spec::ntsc::FIRST_PIXEL;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

const TEMPLATE: &str = include_str!("sweep.v");
const FNV_BASIS: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;
const MIX: [u32; 2] = [0x9e37_79b1, 0x85eb_ca6b];

pub struct Sweep {
    pub system: System,
    pub clips: Vec<Clip>,
}

/// Frames that follow a reset, from the start of a colour sequence.
pub struct Clip {
    pub name: &'static str,
    pub frames: Vec<Frame>,
}

pub struct Frame {
    /// The value of each input that is no part of the video.
    pub settings: Vec<(&'static str, u16)>,
    pub signal: SignalFrame,
}

/// What the bench gives `y` and `c` in a frame of a clip, or `other_y` and `other_c`.
pub fn picture(standard: Standard, frame: usize, other: bool) -> Picture {
    let hash = |key: usize| {
        let mixed = (key as u32).wrapping_mul(MIX[0]);
        (mixed ^ mixed >> 15).wrapping_mul(MIX[1])
    };
    let code = |line: usize, sample: usize, lowest_bit: u32| {
        let place = usize::from(other) << 20 | line << 10 | sample;
        let noise =
            |key, shift| (((hash(key) >> lowest_bit & 1023) as i32) >> shift) - (512 >> shift);
        let still = noise(place, line >> 4 & 7);
        let moving = noise((frame + 1) << 21 | place, (sample >> 6).wrapping_sub(2) & 15);
        ((512 + still + moving) & 1023) as i16
    };
    Picture::from_fn(standard, |column, row| {
        let (line, sample) = (standard.line_of_row(row), standard.first_picture_sample() + column);
        [code(line, sample, 22), code(line, sample, 12), code(line, sample + 1, 12)]
    })
}

fn checksum(codes: &[i16]) -> u32 {
    codes.iter().fold(FNV_BASIS, |sum, &code| (sum ^ code as u32).wrapping_mul(FNV_PRIME))
}

impl Sweep {
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.clips.iter().flat_map(|clip| &clip.frames)
    }

    pub(super) fn lines(&self) -> usize {
        self.frames().count() * self.system.standard().lines()
    }

    /// The part of the bench that has the task `play_frames`.
    pub(super) fn verilog(
        &self,
        inputs: &[&Port],
        outputs: &[&Port],
        latency: usize,
    ) -> Result<String> {
        let (system, standard) = (self.system, self.system.standard());
        let mut pixels = String::from("                {port_y, port_c} = pixel(0);");
        if inputs.iter().any(|port| port.name == "other_y") {
            pixels += "\n                {port_other_y, port_other_c} = pixel(1);";
        }
        let [input_checks, output_checks] = checks(outputs)?;
        let slots = [
            ("FRAMES", self.frames().count().to_string()),
            ("LINES", standard.lines().to_string()),
            ("SECOND_FIELD_LINE", standard.second_field_line().to_string()),
            ("COLOUR_FRAMES", system.colour_frames.to_string()),
            ("LATENCY", latency.to_string()),
            ("IN_SAMPLES", standard.bt601().line_samples.to_string()),
            ("OUT_SAMPLES", system.raster.line_samples.to_string()),
            ("FNV_BASIS", format!("32'h{FNV_BASIS:08x}")),
            ("FNV_PRIME", format!("32'h{FNV_PRIME:08x}")),
            ("MIX_0", format!("32'h{:08x}", MIX[0])),
            ("MIX_1", format!("32'h{:08x}", MIX[1])),
            ("PIXELS", pixels),
            ("INPUT_CHECKS", input_checks),
            ("OUTPUT_CHECKS", output_checks),
            ("SETTINGS", self.settings()?),
            ("CLIPS", self.clips()),
            ("CHECKSUMS", self.checksums()),
        ];
        Ok(crate::fill(TEMPLATE, &slots))
    }

    fn settings(&self) -> Result<String> {
        let mut text = String::new();
        for (n, frame) in self.frames().enumerate() {
            writeln!(text, "            {n}: begin")?;
            for (port, value) in &frame.settings {
                writeln!(text, "                port_{port} = 'h{value:x};")?;
            }
            writeln!(text, "            end")?;
        }
        Ok(text + "            default: ;")
    }

    fn clips(&self) -> String {
        let mut first = 0;
        let play = |Clip { name, frames }: &Clip| {
            first += frames.len();
            format!(
                "            play_clip(\"{name}\", {}, {});",
                first - frames.len(),
                frames.len()
            )
        };
        self.clips.iter().map(play).collect::<Vec<_>>().join("\n")
    }

    fn checksums(&self) -> String {
        let samples = self.system.raster.line_samples;
        let lines = self.frames().flat_map(|frame| frame.signal.codes.samples().chunks(samples));
        let each = |(n, line)| format!("checksums[{n}] = 32'h{:08x};", checksum(line));
        let all = Vec::from_iter(lines.enumerate().map(each));
        all.chunks(3).map(|row| format!("        {}", row.join(" "))).collect::<Vec<_>>().join("\n")
    }
}

/// Compares each output but `code` on every beat: those that belong to the input, then the others.
fn checks(outputs: &[&Port]) -> Result<[String; 2]> {
    let mut checks = [Vec::new(), Vec::new()];
    for Port { name, .. } in outputs {
        let (late, model) = match name.as_str() {
            "code" => continue,
            "ready" => (0, "taken".into()),
            "overrun" => (0, "0".into()),
            "out_at_field" => (1, "field(out_frame, out_line)".into()),
            "out_at_line" => (1, "out_line".into()),
            "out_at_sample" => (1, "out_sample".into()),
            "pixel" => (1, format!("(out_sample + {FIRST_PIXEL}) % OUT_SAMPLES")),
            _ => bail!("the bench does not know what an encoder's {name} should be"),
        };
        let check =
            format!("if (port_{name} !== {model}) differs(\"{name}\", port_{name}, {model});");
        checks[late].push(" ".repeat(16 + 4 * late) + &check);
    }
    Ok(checks.map(|lines| lines.join("\n")))
}
