//! The findings as sentences, for the terminal and the report.

use std::fmt::{self, Formatter};

use widecast_spec::raster::Standard;

use super::{Change, Echo, Guessed, Inspection};

/// The most changes and damaged frames that are listed. `--json` has them all.
pub(super) const LISTED: usize = 200;

pub(super) fn headline(found: &Inspection) -> String {
    let (frames, seconds) = found.description.standard.frame_rate();
    let duration = found.frames as f64 * f64::from(seconds) / f64::from(frames);
    let mixed = found.changes.iter().any(|change| change.system != found.system);
    format!(
        "{}{}, {} lines, {} {} ({duration:.2} s)",
        if mixed { "mostly " } else { "" },
        found.system.title,
        found.lines,
        found.frames,
        if found.frames == 1 { "frame" } else { "frames" },
    )
}

pub(super) fn sentences(found: &Inspection) -> Vec<String> {
    let (description, mhz) = (&found.description, found.sample_rate as f64 / 1e6);
    let source =
        if description.stated_rate_hz.is_some() { "as stated" } else { "going by the sync pulses" };
    let mut lines = vec![format!("The samples are {} at {mhz:.6} MHz, {source}.", found.format)];
    lines.extend(description.inverted.then(|| "The signal is inverted: sync points up.".into()));
    lines.push(if found.colour && !found.system.subcarrier_is_tied() {
        "There is colour, on a subcarrier that keeps no fixed phase to the fields.".into()
    } else if found.colour {
        let fields = 2 * found.system.colour_frames;
        format!("The first whole frame starts with field {} of {fields}.", found.first_field)
    } else {
        "There is no colour burst, so the picture is black and white.".into()
    });
    if found.levels_from_sync {
        lines.push(
            "Levels are measured against the depth of sync, which is taken as nominal.".into(),
        );
    }
    if description.progressive {
        let rows = description.standard.picture_rows() / 2;
        lines.push(format!("It is progressive: each field is a picture of {rows} rows."));
    }
    if let Some(sync) = found.odd_sync {
        lines.extend(sync.busy.then(|| "The sync tips carry a pilot tone or pulses.".into()));
        lines.extend(sync.is_shallow().then(|| {
            let share = 100.0 * sync.depth;
            format!("Sync is clipped or crushed to {share:.0}% of its depth, so it does not set the levels.")
        }));
    }
    let read = found.wss.iter().filter(|reading| reading.word.is_some()).count() as u64;
    if read > 0 && read < found.frames {
        let line = if description.standard == Standard::Lines625 { 23 } else { 22 };
        lines.push(format!("Line {line} holds a valid word in {read} of the frames."));
    }
    lines.extend(echoes(found));
    lines.extend(found.edtv2.as_ref().map(Guessed::sentence));
    if !found.damaged_frames.is_empty() {
        let some: Vec<_> =
            found.damaged_frames.iter().take(LISTED / 10).map(u64::to_string).collect();
        let more = found.damaged_frames.len() - some.len();
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        lines.push(format!(
            "Cuts, dropouts or lost fields touch these frames: {}{more}.",
            some.join(", ")
        ));
    }
    lines
}

fn echoes(found: &Inspection) -> Option<String> {
    let echo = |echo: &Echo| {
        let (us, when) = (echo.delay_us.abs(), if echo.delay_us < 0.0 { "early" } else { "late" });
        let quadrature = match 100.0 * echo.quadrature {
            share if share.abs() >= 1.0 => format!(" ({share:.1}% in quadrature)"),
            _ => String::new(),
        };
        format!("{:.1}%{quadrature} at {us:.2} us {when}", 100.0 * echo.gain)
    };
    let listed = found.echoes.iter().map(echo).collect::<Vec<_>>().join(", ");
    (found.reference_frames > 0).then(|| match found.echoed_frames {
        0 => "The ghost-cancellation reference shows no echoes.".into(),
        frames => format!(
            "The ghost-cancellation reference shows echoes in {frames} of the frames: {listed}. \
             They are cancelled before anything else is measured."
        ),
    })
}

pub(super) fn change(found: &Inspection, change: &Change) -> String {
    match change.system == found.system {
        true => change.meaning.clone(),
        false => format!("{} ({})", change.meaning, change.system.title),
    }
}

pub(super) fn write(found: &Inspection, f: &mut Formatter<'_>) -> fmt::Result {
    let name: String = found.description.name.chars().filter(|c| !c.is_control()).collect();
    writeln!(f, "{name}: {}", headline(found))?;
    sentences(found).iter().try_for_each(|sentence| writeln!(f, "{sentence}"))?;
    writeln!(f, "\nSignalling")?;
    for each in found.changes.iter().take(LISTED) {
        writeln!(f, "  from frame {}: {}", each.frame, change(found, each))?;
    }
    if found.changes.len() > LISTED {
        writeln!(f, "  and {} more changes, which --json lists", found.changes.len() - LISTED)?;
    }
    writeln!(f, "\n{:<32}{:>16}   {:<22}Verdict", "Measurement", "Value", "Limits")?;
    for measurement in &found.measurements {
        let [value, limits, verdict] = measurement.columns();
        let source = measurement.source.map(|source| format!(" ({source})")).unwrap_or_default();
        let row = format!("  {:<30}{value:>16}   {limits:<22}{verdict}{source}", measurement.name);
        writeln!(f, "{}", row.trim_end())?;
    }
    Ok(())
}
