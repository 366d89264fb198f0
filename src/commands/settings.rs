//! `--set`.

#[derive(clap::Args)]
pub struct Settings {
    /// Gives a parameter of the block a value, and may be repeated. `describe` names them
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub parameters: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it must be NAME=VALUE, as in depth=255")?;
    Ok((name.trim().into(), value.into()))
}
