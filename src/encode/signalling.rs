//! From the options to the words on the signalling lines.

use anyhow::{Result, bail, ensure};
use widecast_model::ntsc::Signalling as Words;
use widecast_spec::palplus::Mode;
use widecast_spec::system::{Signalling, System};
use widecast_spec::wss625::Aspect;
use widecast_spec::{id1, wss525, wss625};

use super::job::Job;
use super::options::Word;
use crate::monitor::WarningKind;

const BAD_PARITY: &str = "its parity is wrong, so receivers will ignore it";

/// The shape that `--aspect` gives, or else that a raw `--wss` word declares.
pub(super) fn asked_aspect(job: &Job<'_>, system: System) -> Option<Aspect> {
    job.options.aspect.or_else(|| match (job.options.wss, system.signalling) {
        (Word::Raw(word), Signalling::Wss625) => Some(wss625::Flags::from_word(word)?.aspect),
        (Word::Raw(word), Signalling::Wss525) => {
            wss525::Flags::from_word(word)?.letterbox.then_some(Aspect::Letterbox16x9)
        }
        _ => None,
    })
}

/// The word for line 23. `flags` has what the system itself decides: aspect, Colour Plus, helper.
pub(super) fn wss625(job: &Job<'_>, flags: wss625::Flags) -> Result<Option<u16>> {
    let options = job.options;
    let flags = wss625::Flags {
        film_mode: options.mode == Mode::Film,
        teletext_subtitles: options.teletext_subtitles,
        open_subtitles: options.open_subtitles,
        surround_sound: options.surround,
        copyright: options.copyright,
        copy_restricted: options.copy_restricted,
        ..flags
    };
    let fault = |word| {
        wss625::Flags::from_word(word)
            .map_or(Some(BAD_PARITY.into()), |flags| Some(flags.word().err()?.to_string()))
    };
    match options.wss {
        Word::Auto => Ok(Some(flags.word()?)),
        given => raw(job, given, "--wss", wss625::WORD_BITS, fault),
    }
}

/// The words for lines 22 and 20. `flags` has the helpers.
pub(super) fn wss525(job: &Job<'_>, aspect: Aspect, flags: wss525::Flags) -> Result<Words> {
    let options = job.options;
    let shape = match aspect {
        Aspect::Full4x3 => id1::Shape::Full4x3,
        Aspect::Full16x9 => id1::Shape::Squeezed16x9,
        Aspect::Letterbox16x9 => id1::Shape::Letterbox,
        _ => bail!(
            "525-line signalling has no code for {aspect}: use --aspect 4:3, 16:9-letterbox or 16:9 (BT.1119 Annex 2, table 8)"
        ),
    };
    let station = [1, 2].map(|bit| options.station_bits & bit != 0);
    let flags = wss525::Flags { letterbox: shape == id1::Shape::Letterbox, station, ..flags };
    let fault = |word| {
        wss525::Flags::from_word(word)
            .map_or(Some(BAD_PARITY.into()), |flags| Some(flags.word().err()?.to_string()))
    };
    let wss = match options.wss {
        Word::Auto => Some(flags.word()?),
        given => raw(job, given, "--wss", wss525::WORD_BITS, fault)?,
    };
    let copy_control =
        options.cgms.map(|copying| id1::CopyControl { copying, ..Default::default() });
    let id1 = match options.id1 {
        Word::Auto => (wss.is_some() || copy_control.is_some())
            .then(|| id1::Flags { shape, copy_control }.payload()),
        given => raw(job, given, "--id1", id1::PAYLOAD_BITS, |_| None)?,
    };
    Ok(Words { wss, id1 })
}

/// A raw word is for testing receivers, so only its length can be wrong. The rest is a warning.
fn raw(
    job: &Job<'_>,
    given: Word,
    option: &str,
    bits: usize,
    fault: impl Fn(u16) -> Option<String>,
) -> Result<Option<u16>> {
    let Word::Raw(word) = given else { return Ok(None) };
    ensure!(word >> bits == 0, "{option} {word:#06x} has more than {bits} bits");
    if let Some(fault) = fault(word) {
        let message = format!("{option} {word:#06x} is sent as given, but {fault}");
        job.reporter.warn(WarningKind::Signalling, message);
    }
    Ok(Some(word))
}
