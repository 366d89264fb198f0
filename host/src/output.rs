//! Output files that appear whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::interrupt::Temporary;

/// Linux's limit on a chain of symbolic links.
const MAX_LINKS: usize = 40;

/// A buffered file that takes its name only on [`commit`](Self::commit). Dropped before that, it
/// leaves nothing behind, and an earlier file of the same name is untouched.
pub struct Output {
    name: String,
    file: BufWriter<File>,
    /// The file being written and the name that it will take. Pipes and devices have neither.
    pending: Option<(Temporary, PathBuf)>,
}

impl Output {
    /// `-` is standard output. Pipes and devices are written directly.
    pub fn create(path: &Path) -> Result<Self> {
        let (name, opened) = if is_standard_stream(path) {
            let stdout = io::stdout().as_fd().try_clone_to_owned();
            ("standard output".to_owned(), stdout.map(|fd| (File::from(fd), None)))
        } else {
            (path.display().to_string(), open(path))
        };
        let (file, pending) = opened.map_err(|error| named(&name, error))?;
        Ok(Self { name, file: BufWriter::with_capacity(1 << 16, file), pending })
    }

    /// As [`create`](Self::create), but refuses to write to a terminal.
    pub fn create_binary(path: &Path) -> Result<Self> {
        let output = Self::create(path)?;
        ensure!(
            !output.file.get_ref().is_terminal(),
            "{} is a terminal: name a file with -o, or pipe the output",
            output.name
        );
        Ok(output)
    }

    /// The file's name, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The empty file that [`commit`](Self::commit) will rename, for a tool that must write it
    /// itself. It is absolute and has the target's extension. Pipes and devices have none.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|(temporary, _)| temporary.path())
    }

    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        if let Some((temporary, target)) = self.pending {
            temporary.rename(&target).map_err(|error| named(&self.name, error))?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| named(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| named(&self.name, error))
    }
}

/// Writes a whole file through an [`Output`].
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(bytes.as_ref())?;
    output.commit()
}

/// Fails if both paths lead to one file, by whatever links.
pub fn refuse_same_file(input: &Path, output: &Path) -> Result<()> {
    let identity = |path: &Path, stream: &str| {
        let path = if is_standard_stream(path) { Path::new(stream) } else { path };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|m| (m.dev(), m.ino()))
    };
    let source = identity(input, "/dev/stdin");
    ensure!(
        source.is_none() || source != identity(output, "/dev/stdout"),
        "{} is both the input and the output: choose another name for the output",
        output.display()
    );
    Ok(())
}

/// Whether a path is `-`.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn named(name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

fn open(path: &Path) -> io::Result<(File, Option<(Temporary, PathBuf)>)> {
    let earlier = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        other => Some(other?),
    };
    let target = follow_links(path)?.filter(|_| earlier.as_ref().is_none_or(fs::Metadata::is_file));
    let Some(target) = target else {
        return Ok((OpenOptions::new().append(true).open(path)?, None));
    };
    if earlier.is_some() {
        // A rename would replace a write-protected file.
        OpenOptions::new().write(true).open(path)?;
    }
    let directory = target.parent().unwrap_or(Path::new("/"));
    if !directory.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::Error::new(io::ErrorKind::NotFound, "its directory does not exist"));
    }
    let mut suffix = OsString::from(".");
    suffix.push(path.extension().filter(|e| e.len() < 16).unwrap_or("part".as_ref()));
    let (file, temporary) = Temporary::create(|| {
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".widecast-").suffix(&suffix);
        Ok(made.make_in(directory, |path| File::create_new(path))?.keep()?)
    })?;
    if let Some(earlier) = earlier {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(earlier.permissions());
    }
    Ok((file, Some((temporary, target))))
}

/// The absolute path that a chain of links ends at, whether or not it exists. `None` for an open
/// descriptor such as /dev/stdout, whose file must not be replaced.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
            return Ok(None);
        }
        let Ok(link) = fs::read_link(&path) else { break };
        path.pop();
        path.push(link);
    }
    Ok(Some(path))
}
