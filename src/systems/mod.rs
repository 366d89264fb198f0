//! The systems that `encode` makes, each with its own options.

mod edtv2;
mod ntsc;
mod pal;
mod palplus;
mod studio;

use anyhow::{Result, ensure};
use clap::builder::TypedValueParser;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args};
use widecast_capture::decode::System::{
    self as Composite, Edtv2, Ntsc, NtscJ, Pal, PalMacp, Palplus,
};
use widecast_host::output::refuse_same_file;
use widecast_spec::ntsc::Setup;
use widecast_spec::studio::link::Link;

use crate::choices::one_of;
use crate::job::Job;
use crate::signalling::SignallingOptions;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Composite(Composite),
    Link(Link),
}

/// Headings in `encode --help`. An option under one is refused for the systems that it leaves out.
pub mod headings {
    pub const COMPOSITE: &str = "Composite systems";
    pub const LINES_625: &str = "pal, pal-macp and palplus";
    pub const LINES_525: &str = "ntsc, ntsc-j and edtv2";
    pub const ENHANCED: &str = "pal-macp, palplus and edtv2";
    pub const PALPLUS: &str = "pal-macp and palplus";
    pub const EDTV2: &str = "edtv2";
    pub const STUDIO: &str = "Studio links";
}

impl System {
    pub fn name(self) -> &'static str {
        match self {
            Self::Composite(system) => system.name(),
            Self::Link(link) => link.name(),
        }
    }

    pub fn parser() -> impl TypedValueParser<Value = Self> {
        let links = Link::ALL.map(Self::Link);
        one_of(Composite::ALL.map(Self::Composite).into_iter().chain(links), Self::name)
    }

    fn headings(self) -> &'static [&'static str] {
        use headings::{COMPOSITE, EDTV2, ENHANCED, LINES_525, LINES_625, PALPLUS, STUDIO};
        match self {
            Self::Composite(Pal) => &[COMPOSITE, LINES_625],
            Self::Composite(PalMacp | Palplus) => &[COMPOSITE, LINES_625, ENHANCED, PALPLUS],
            Self::Composite(Ntsc | NtscJ) => &[COMPOSITE, LINES_525],
            Self::Composite(Edtv2) => &[COMPOSITE, LINES_525, ENHANCED, EDTV2],
            Self::Link(_) => &[STUDIO],
        }
    }
}

#[derive(Args)]
pub struct Encode {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    signalling: SignallingOptions,
    /// Sends the ghost-cancellation reference
    #[arg(long, help_heading = headings::ENHANCED)]
    gcr: bool,
    #[command(flatten, next_help_heading = headings::PALPLUS)]
    palplus: palplus::PalplusOptions,
    #[command(flatten, next_help_heading = headings::EDTV2)]
    edtv2: edtv2::Edtv2Options,
    #[command(flatten, next_help_heading = headings::STUDIO)]
    studio: studio::StudioOptions,
}

impl Encode {
    pub fn run(&self, given: &ArgMatches) -> Result<()> {
        let Self { job, signalling, gcr, .. } = self;
        for option in Self::augment_args(clap::Command::new("encode")).get_arguments() {
            let used =
                given.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine);
            let applies = option
                .get_help_heading()
                .is_none_or(|heading| job.system.headings().contains(&heading));
            ensure!(
                applies || !used,
                "--{} does not apply to --system {}",
                option.get_long().unwrap_or_default(),
                job.system.name()
            );
        }
        job.format()?;
        refuse_same_file(&job.input, &job.output)?;
        if let Some(vcd) = &job.vcd {
            ensure!(
                job.engine().is_some(),
                "--vcd traces hardware, so it needs --engine rtl or --engine netlist"
            );
            ensure!(
                *vcd != job.output,
                "{}: the VCD and the signal need a file each",
                vcd.display()
            );
            refuse_same_file(&job.input, vcd)?;
        }
        match job.system {
            System::Composite(Pal) => pal::encode(job, signalling),
            System::Composite(Ntsc) => ntsc::encode(job, signalling, Setup::Ire7_5),
            System::Composite(NtscJ) => ntsc::encode(job, signalling, Setup::None),
            System::Composite(PalMacp | Palplus) => {
                palplus::encode(job, signalling, *gcr, &self.palplus)
            }
            System::Composite(Edtv2) => edtv2::encode(job, signalling, *gcr, &self.edtv2),
            System::Link(link) => studio::encode(job, link, &self.studio),
        }
    }
}
