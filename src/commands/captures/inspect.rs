//! `widecast inspect`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use widecast_capture::inspect::Inspection;
use widecast_host::output::{Output, is_standard_stream, refuse_same_file};

use super::Input;
use crate::links;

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
    let input = &args.input.path;
    if let Some(format) = args.input.link() {
        ensure!(
            args.report.is_none(),
            "{} is component video, and --report plots composite",
            input.display()
        );
        return links::inspect(input, format, args.json);
    }
    let create = |path: &Path| refuse_same_file(input, path).and_then(|()| Output::create(path));
    let report = args.report.as_deref().map(create).transpose()?;
    let (capture, progress) = args.input.open()?;
    let inspection = Inspection::of(capture, || progress.count_frame())?;
    drop(progress);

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
        report.write_all(inspection.report()?.as_bytes())?;
        report.commit()?;
    }
    Ok(())
}
