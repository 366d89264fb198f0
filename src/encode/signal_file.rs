//! The composite signal file that `encode` writes.

use std::path::Path;

use anyhow::{Result, bail};
use widecast_capture::tbc::{CvbsWriter, Sampling, TbcWriter};
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_spec::picture::SignalFrame;
use widecast_spec::system::System;

use crate::format::Format;
use crate::monitor::{Reporter, WarningKind};

pub(crate) enum SignalFile {
    Raw(SignalWriter),
    Tbc(Box<TbcWriter>),
    Cvbs(Box<CvbsWriter>),
}

impl SignalFile {
    /// `anamorphic` goes in the sidecars of a `.tbc`.
    pub fn create(path: &Path, format: Format, system: System, anamorphic: bool) -> Result<Self> {
        Ok(match format {
            Format::S16 => Self::Raw(SignalWriter::create(path, SignalFormat::S16)?),
            Format::U16 => Self::Raw(SignalWriter::create(path, SignalFormat::U16)?),
            Format::Tbc => {
                Self::Tbc(Box::new(TbcWriter::of(path, system, anamorphic, Sampling::default())?))
            }
            Format::Cvbs => Self::Cvbs(Box::new(CvbsWriter::create(path, system)?)),
            _ => {
                bail!(
                    "{}: a composite signal is written as .s16, .u16, .tbc or .cvbs",
                    path.display()
                )
            }
        })
    }

    pub fn write(&mut self, frame: &SignalFrame) -> Result<()> {
        match self {
            Self::Raw(writer) => writer.write(frame),
            Self::Tbc(writer) => writer.write(frame),
            Self::Cvbs(writer) => writer.write(frame),
        }
    }

    /// Warns of samples that the format could not hold.
    pub fn finish(self, path: &Path, reporter: &Reporter) -> Result<()> {
        let clipped = match self {
            Self::Raw(writer) => writer.finish(),
            Self::Tbc(writer) => writer.finish(),
            Self::Cvbs(writer) => writer.finish(),
        };
        if let clipped @ 1.. = clipped? {
            let message = format!(
                "{clipped} samples were clipped, since {} lacks the headroom; .u16 holds them",
                path.display()
            );
            reporter.warn(WarningKind::Clipping, message);
        }
        Ok(())
    }
}
