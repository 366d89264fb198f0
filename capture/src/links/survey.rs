//! What each frame of a link carries beside its picture, and what is wrong with it.

use std::fmt;

use serde::Serialize;
use widecast_model::studio::anc::{self, Found};
use widecast_model::studio::audio::{self, Subframe};
use widecast_model::studio::deframer::Received;
use widecast_model::studio::edh::{Checker, Verdict};
use widecast_model::studio::flywheel::Reading;
use widecast_spec::studio::afd::Afd;
use widecast_spec::studio::edh::{Coverage, EDA, EDH, IDA, IDH};
use widecast_spec::studio::link::{Fields, Link};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Fault {
    Break,
    TimingCodeCorrected,
    TimingCodeUncorrectable,
    TimingCodeLost,
    TimingFlags,
    PacketDamaged,
    AudioParity,
    EdhActivePicture,
    EdhFullField,
    EdhUpstream,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Break => "the stream resumes after a break",
            Self::TimingCodeCorrected => "one wrong bit in a timing code, corrected",
            Self::TimingCodeUncorrectable => "two wrong bits in a timing code",
            Self::TimingCodeLost => "a timing code is missing",
            Self::TimingFlags => "F or V is wrong for this line",
            Self::PacketDamaged => "an ancillary packet fails its parity or checksum",
            Self::AudioParity => "an audio sample fails its parity",
            Self::EdhActivePicture => "EDH: the active picture's CRC is wrong",
            Self::EdhFullField => "EDH: the full field's CRC is wrong",
            Self::EdhUpstream => "EDH: equipment upstream reports an error",
        })
    }
}

/// A fault and its place. An EDH fault is placed in the field that was checked, and on the line of
/// the packet that showed it, which for field 2 is early in the next frame.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Error {
    pub(super) frame: u64,
    pub(super) field: usize,
    pub(super) line: usize,
    pub(super) kind: Fault,
}

#[derive(Default)]
pub(super) struct Findings {
    /// Each with its line.
    pub(super) packets: Vec<(usize, Found)>,
    pub(super) sound: Vec<Subframe>,
    pub(super) errors: Vec<Error>,
}

impl Findings {
    pub(super) fn afd(&self) -> Option<Afd> {
        self.packets
            .iter()
            .filter(|(_, found)| found.intact)
            .find_map(|(_, found)| found.packet.afd())
    }
}

/// Follows a stream frame by frame.
#[derive(Default)]
pub(super) struct Surveyor {
    frames: u64,
    checker: Checker,
    /// The link, number and start of the next line, if the stream is unbroken.
    expected: Option<(Link, usize, i64)>,
}

impl Surveyor {
    pub(super) fn survey(&mut self, received: &Received) -> Findings {
        let (link, frame) = (received.frame.link, self.frames);
        let mut findings = Findings::default();
        for ((line, words), &start) in received.frame.lines().zip(&received.starts) {
            let Some(start) = start else { continue };
            let mut faults = Vec::new();
            let next = (link, line % link.standard.lines() + 1, start + link.line_words() as i64);
            if self.expected.replace(next).is_some_and(|expected| expected != (link, line, start)) {
                self.checker = Checker::default();
                faults.push(Fault::Break);
            }
            // A recording's ends may cut a code, and a descrambler needs ten bits to start.
            let recorded = |&(at, _): &(usize, bool)| {
                start + at as i64 > 0 && start + at as i64 + 4 <= received.end
            };
            let codes = [(0, true), (link.sav(), false)].into_iter().filter(recorded);
            faults.extend(
                codes.filter_map(|(at, h)| timing_fault(link, line, h, Reading::of(&words[at..]))),
            );

            let packets = anc::find(link, words);
            faults
                .extend(packets.iter().filter(|found| !found.intact).map(|_| Fault::PacketDamaged));
            let sound = audio::extract(&packets);
            faults.extend(
                sound.iter().any(|subframe| subframe.parity_error).then_some(Fault::AudioParity),
            );
            let field = 1 + usize::from(line >= Fields::of(link.standard).first_lines[1]);
            findings.errors.extend(faults.into_iter().map(|kind| Error {
                frame,
                field,
                line,
                kind,
            }));

            if let Some(verdict) = self.checker.check_line(link, line, words, &packets) {
                let second = line == Coverage::of(link.standard).packet_lines[1];
                if let Some(frame) = frame.checked_sub(second.into()) {
                    let field = 1 + usize::from(second);
                    findings.errors.extend(edh_faults(verdict).map(|kind| Error {
                        frame,
                        field,
                        line,
                        kind,
                    }));
                }
            }
            findings.sound.extend(sound);
            findings.packets.extend(packets.into_iter().map(|found| (line, found)));
        }
        self.frames += 1;
        findings
    }
}

fn timing_fault(link: Link, line: usize, h: bool, reading: Reading) -> Option<Fault> {
    match reading.code(h) {
        Some(code) if !Fields::of(link.standard).accepts(line, code.f, code.v) => {
            Some(Fault::TimingFlags)
        }
        Some(code) => code.corrected.then_some(Fault::TimingCodeCorrected),
        None if reading == Reading::Uncorrectable => Some(Fault::TimingCodeUncorrectable),
        None => Some(Fault::TimingCodeLost),
    }
}

fn edh_faults(verdict: Verdict) -> impl Iterator<Item = Fault> {
    let upstream =
        verdict.received.iter().flatten().any(|flags| flags & (EDH | EDA | IDH | IDA) != 0);
    let [_, active, full] = verdict.errors;
    [(active, Fault::EdhActivePicture), (full, Fault::EdhFullField), (upstream, Fault::EdhUpstream)]
        .into_iter()
        .filter_map(|(raised, fault)| raised.then_some(fault))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "frame {}, field {}, line {}: {}", self.frame, self.field, self.line, self.kind)
    }
}
