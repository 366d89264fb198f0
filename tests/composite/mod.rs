//! PAL, NTSC and SECAM, measured on the command's output. Every expected value here comes from the
//! standards, and none from `spec`.

mod colour;
mod options;
mod philips;
mod raster;
mod rgb;
pub mod scope;
mod secam;
pub mod signalling;
pub mod trace;

/// Requires the errors to be within a limit, and prints the worst.
#[track_caller]
fn within(what: &str, limit: f64, errors: impl IntoIterator<Item = f64>) {
    let worst = errors.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap();
    println!("{what}: worst error {worst:+.4}, limit {limit}");
    assert!(worst.abs() <= limit, "{what}: {worst} is beyond {limit}");
}
