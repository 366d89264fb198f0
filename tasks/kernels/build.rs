//! Writes the kernels of the short run, which `tests/language/random.rs` includes.

#[path = "src/generate/mod.rs"]
mod generate;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src/generate");
    let folder = std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    let seeds = generate::BATCH - 80..generate::BATCH + 80;
    std::fs::write(std::path::Path::new(&folder).join("kernels.rs"), generate::source(seeds))
}
