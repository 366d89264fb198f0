//! `completions` and `manual`, both made from the command line's own definition.

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::output::say;

const CLOSING_SECTIONS: &str = r".SH ENVIRONMENT
.TP
.B XDG_CACHE_HOME
Simulation models, netlists and the FPGA tools are kept in its folder \fIwidecast\fR.
The default is \fI~/.cache\fR.
.SH EXIT STATUS
0 for success, 1 for a failure, 2 for a bad command line, 130 if interrupted,
and 141 if the reader of standard output has gone.
";

pub fn completions(mut cli: Command, shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "widecast", &mut script);
    say(String::from_utf8(script)?)
}

/// Prints one page, with a section for each subcommand.
pub fn manual(cli: Command) -> Result<()> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    let (man, mut head) = (Man::new(cli.clone()), Vec::new());
    man.render_title(&mut head)?;
    man.render_name_section(&mut head)?;
    man.render_synopsis_section(&mut head)?;
    man.render_options_section(&mut head)?;
    let mut page = String::from_utf8(head)?;
    for command in cli.get_subcommands() {
        page += &section(command)?;
    }
    say(page + CLOSING_SECTIONS)
}

/// A subcommand's own page, with its sections moved one level down.
fn section(command: &Command) -> Result<String> {
    let (man, mut body) = (Man::new(command.clone()), Vec::new());
    man.render_synopsis_section(&mut body)?;
    man.render_description_section(&mut body)?;
    man.render_options_section(&mut body)?;
    let lowered = |line: &str| match line.strip_prefix(".SH ") {
        Some("SYNOPSIS" | "DESCRIPTION") => ".PP\n".to_owned(),
        Some("OPTIONS") => String::new(),
        Some(heading) => format!(".SS {heading}\n"),
        None => format!("{line}\n"),
    };
    let body: String = String::from_utf8(body)?.lines().map(lowered).collect();
    Ok(format!(".SH \"widecast {}\"\n{body}", command.get_name()))
}
