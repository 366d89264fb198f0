//! `widecast inspect`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use widecast::InspectOptions;
use widecast_host::output::{Output, is_standard_stream};

use super::arguments::Input;
use crate::commands::progress;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Print one JSON object, with the word of every frame
    #[arg(long)]
    json: bool,
    /// Also write a page with the picture, the signalling lines, a vectorscope and a spectrum
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let input = args.input.recording();
    ensure!(
        args.report.is_none() || !input.is_link(),
        "{} is component video, and --report plots composite",
        input.path.display()
    );
    let create = |path| input.refuse_as_output(path).and_then(|()| Output::create(path));
    let report = args.report.as_deref().map(create).transpose()?;
    let mut options = InspectOptions::default();
    options.monitor = progress::monitor(progress::WARNING);
    let inspection = widecast::inspect(input, &options)?.value;

    if !args.report.as_deref().is_some_and(is_standard_stream) {
        let mut out = Output::create(Path::new("-"))?;
        if args.json {
            serde_json::to_writer(&mut out, &inspection).map_err(std::io::Error::from)?;
            writeln!(out)?;
        } else {
            write!(out, "{inspection}")?;
        }
        out.commit()?;
    }
    if let Some(mut report) = report {
        report.write_all(inspection.into_page()?.as_bytes())?;
        report.commit()?;
    }
    Ok(())
}
