//! The composite signal file, or the two of S-Video, that `encode` writes.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use widecast_capture::tbc::{CvbsWriter, Sampling, TbcWriter};
use widecast_media::signal::{SignalFormat, SignalWriter};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::rgb::CHROMA_ZERO;
use widecast_spec::system::System;

use crate::format::Format;
use crate::monitor::{Reporter, WarningKind};

/// A frame of composite video, and perhaps its luminance and its chrominance about [`CHROMA_ZERO`].
pub(super) struct Signal {
    pub composite: SignalFrame,
    pub apart: Option<[Plane; 2]>,
}

impl From<SignalFrame> for Signal {
    fn from(composite: SignalFrame) -> Self {
        Self { composite, apart: None }
    }
}

impl Signal {
    /// The chrominance is all the rest.
    pub fn parted(composite: SignalFrame, luma: Plane) -> Self {
        let pairs = composite.codes.samples().iter().zip(luma.samples());
        let chroma =
            Plane::new(luma.width(), pairs.map(|(all, y)| all - y + CHROMA_ZERO).collect());
        Self { composite, apart: Some([luma, chroma]) }
    }
}

pub(super) struct SignalFiles {
    main: SignalFile,
    chroma: Option<Chroma>,
}

enum Chroma {
    /// With the code that the file's writer takes for none.
    Raw(SignalWriter, i16),
    /// The main file's writer has it.
    Tbc(i16),
}

impl SignalFiles {
    /// With `chroma`, the main file has luminance alone.
    pub fn create(
        path: &Path,
        chroma: Option<&Path>,
        format: Format,
        system: System,
        anamorphic: bool,
    ) -> Result<Self> {
        let Some(chroma) = chroma else {
            return Ok(Self {
                main: SignalFile::create(path, format, system, anamorphic)?,
                chroma: None,
            });
        };
        ensure!(
            std::path::absolute(chroma)? != std::path::absolute(path)?,
            "{}: luminance and chrominance need a file each",
            path.display()
        );
        let blanking = system.levels.blanking;
        if format == Format::Tbc {
            let main =
                SignalFile::Tbc(Box::new(TbcWriter::apart(path, chroma, system, anamorphic)?));
            return Ok(Self { main, chroma: Some(Chroma::Tbc(blanking)) });
        }
        let (own, zero) = match (format, Format::of_path(chroma).unwrap_or(format)) {
            (Format::S16 | Format::U16, Format::S16) => (SignalFormat::S16, blanking),
            (Format::S16 | Format::U16, Format::U16) => (SignalFormat::U16, CHROMA_ZERO),
            _ => {
                bail!("{}: S-Video is two files of .s16 or .u16, or two of .tbc", chroma.display())
            }
        };
        Ok(Self {
            main: SignalFile::create(path, format, system, anamorphic)?,
            chroma: Some(Chroma::Raw(SignalWriter::create(chroma, own)?, zero)),
        })
    }

    pub fn write(&mut self, Signal { composite, apart }: Signal) -> Result<()> {
        let (Some(file), Some([luma, mut chroma])) = (&mut self.chroma, apart) else {
            return self.main.write(&composite);
        };
        let (Chroma::Raw(_, zero) | Chroma::Tbc(zero)) = *file;
        chroma.samples_mut().iter_mut().for_each(|code| *code += zero - CHROMA_ZERO);
        let [luma, chroma] = [luma, chroma].map(|codes| SignalFrame { codes, ..composite });
        match (file, &mut self.main) {
            (Chroma::Raw(writer, _), _) => writer.write(&chroma)?,
            (_, SignalFile::Tbc(writer)) => writer.write_chroma(&chroma)?,
            _ => unreachable!("a chrominance .tbc goes with a .tbc"),
        }
        self.main.write(&luma)
    }

    pub fn finish(self, path: &Path, reporter: &Reporter) -> Result<()> {
        if let Some(Chroma::Raw(writer, _)) = self.chroma {
            writer.finish()?;
        }
        self.main.finish(path, reporter)
    }
}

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
