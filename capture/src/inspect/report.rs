//! The findings as one HTML page, which loads nothing and runs nothing.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use widecast_media::png::Rgb8;
use widecast_spec::raster::Standard;
use widecast_spec::system::Enhancement;
use widecast_spec::wss625::Aspect;

use super::text::{self, LISTED};
use super::{Inspection, Shown, plots};

fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.into(), |text, (plain, entity)| text.replace(*plain, entity))
}

fn figure(caption: &str, body: &str) -> String {
    format!("<figure><figcaption>{caption}</figcaption>{body}</figure>\n")
}

pub(super) fn page(found: &Inspection, shown: &Shown) -> Result<String> {
    let (name, headline) = (escape(&found.description.name), text::headline(found));
    let sentences = escape(&text::sentences(found).join(" "));
    let standard = shown.signal.standard;
    let height = standard.picture_rows();
    let width = if shown.aspect == Aspect::Full16x9 { height * 16 / 9 } else { height * 4 / 3 };
    let png = STANDARD.encode(Rgb8::from_picture(&shown.picture, width, height).encode()?);

    let change = |change: &super::Change| {
        let meaning = escape(&text::change(found, change));
        format!("<tr><td class='number'>{}</td><td>{meaning}</td></tr>\n", change.frame)
    };
    let mut changes: String = found.changes.iter().take(LISTED).map(change).collect();
    if found.changes.len() > LISTED {
        changes += &format!("<tr><td></td><td>and {} more</td></tr>", found.changes.len() - LISTED);
    }
    let measurement = |measurement: &super::Measurement| {
        let [value, limits, verdict] = measurement.columns();
        format!(
            "<tr><td>{}</td><td class='number'>{}</td><td class='number'>{limits}</td>\
             <td class='{}'>{verdict}</td><td class='quiet'>{}</td></tr>\n",
            measurement.name,
            value.replace(" us", " µs").replace(" deg", "°"),
            verdict.to_lowercase(),
            measurement.source.unwrap_or_default()
        )
    };
    let measurements: String = found.measurements.iter().map(measurement).collect();

    let lines: &[(usize, &str)] = match (standard, found.system.enhancement) {
        (_, Enhancement::Palplus) => &[
            (23, "wide-screen signalling and the helper's reference"),
            (623, "black and white references"),
            (45, "helper"),
        ],
        (Standard::Lines625, _) => &[(23, "wide-screen signalling")],
        (Standard::Lines525, _) => &[
            (20, "ID-1"),
            (22, "wide-screen signalling"),
            (283, "ID-1, second field"),
            (285, "wide-screen signalling, second field"),
        ],
    };
    let line = |&(line, role): &(usize, &str)| {
        figure(
            &format!("Line {line}: {role}"),
            &plots::waveform(&shown.system, &shown.signal, line),
        )
    };
    let lines: String = lines.iter().chain(&[(150, "picture")]).map(line).collect();
    let scope = figure("Vectorscope, with boxes for 75% bars", &plots::vectorscope(&shown.picture));
    let spectrum = figure(
        "Spectrum of the picture's lines; 0 dB is a sine from black to white",
        &plots::spectrum(&shown.system, &shown.signal),
    );
    let (style, index) = (include_str!("report.css"), shown.index);
    Ok(format!(
        "<!doctype html>
<html lang='en'>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width, initial-scale=1'>
<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">
<title>{name}: widecast report</title>
<style>{style}</style>
<h1>{name}</h1>
<p class='headline'>{headline}</p>
<p>{sentences}</p>
<figure><figcaption>Frame {index}, decoded. The plots below are of the same frame.</figcaption>
<img alt='Frame {index}, decoded' width='{width}' height='{height}' src='data:image/png;base64,{png}'></figure>
<h2>Signalling</h2>
<table><tr><th class='number'>From frame</th><th>Flags</th></tr>
{changes}</table>
<h2>Measurements</h2>
<div class='scroll'><table><tr><th>Figure</th><th class='number'>Value</th><th class='number'>Limits</th><th>Verdict</th><th>Source</th></tr>
{measurements}</table></div>
<h2>Lines</h2>
{lines}<h2>Colour and spectrum</h2>
<div class='pair'>{scope}{spectrum}</div>
</html>
"
    ))
}
