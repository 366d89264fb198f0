//! Where built things are kept: `$XDG_CACHE_HOME/widecast`, else `~/.cache/widecast`.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use widecast_host::interrupt::Scratch;

/// The cache's folder, which is made if need be.
pub fn root() -> Result<PathBuf> {
    let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = set("XDG_CACHE_HOME").or_else(|| Some(set("HOME")?.join(".cache")));
    let root = std::path::absolute(
        base.context("there is nowhere for the cache: set HOME or XDG_CACHE_HOME")?,
    )?
    .join("widecast");
    fs::create_dir_all(&root).with_context(|| {
        format!("cannot make {}; set XDG_CACHE_HOME to a writable folder", root.display())
    })?;
    Ok(root)
}

/// SHA-256, in hexadecimal.
pub(crate) fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Waits until no other process or thread holds the lock at `path`, and holds it until dropped.
pub(crate) fn lock(path: &Path) -> Result<File> {
    let file = File::create(path).and_then(|file| file.lock().map(|()| file));
    file.with_context(|| format!("cannot lock {}", path.display()))
}

/// The folder that `build` fills from `inputs`. It is built once, and appears whole or not at all.
pub fn entry(
    kind: &str,
    inputs: &[&str],
    build: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let shelf = root()?.join(kind);
    let folder = shelf.join(&sha256(&inputs.join("\0"))[..32]);
    if !folder.exists() {
        fs::create_dir_all(&shelf).with_context(|| format!("cannot make {}", shelf.display()))?;
        let _held = lock(&folder.with_extension("lock"))?;
        if !folder.exists() {
            let scratch = Scratch::new_in(&shelf)?;
            build(scratch.path())?;
            scratch
                .persist(&folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
        }
    }
    Ok(folder)
}
