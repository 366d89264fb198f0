//! Child processes and temporary files that do not outlive the program, even on Ctrl-C.

use std::ffi::c_int;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io, thread};

use anyhow::{Context, Result, anyhow};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

const INTERRUPTED_STATUS: i32 = 130;
/// Time for compilers to remove their own temporary files before they are killed.
const GRACE: Duration = Duration::from_millis(100);

struct Registry {
    groups: Vec<Pid>,
    paths: Vec<PathBuf>,
}

/// The handler keeps this lock until the process exits, so no other thread can start a child,
/// create a file or commit an output once the clean-up has begun.
fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(Registry { groups: vec![], paths: vec![] });
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes Ctrl-C, SIGTERM, SIGQUIT and SIGHUP end every [`Child`], remove every [`Scratch`] and
/// uncommitted output, and exit with status 130. A run under `nohup` still ignores SIGHUP.
pub fn install() -> Result<()> {
    let wanted = [SIGINT, SIGTERM, SIGQUIT, SIGHUP];
    let mut signals = Signals::new(wanted.into_iter().filter(|&s| s != SIGHUP || !is_ignored(s)))
        .context("cannot handle Ctrl-C")?;
    thread::spawn(move || {
        if signals.forever().next().is_some() {
            let registry = registry();
            for signal in [Signal::SIGTERM, Signal::SIGKILL] {
                if registry.groups.iter().filter(|&&g| killpg(g, signal).is_ok()).count() > 0 {
                    thread::sleep(GRACE);
                }
            }
            registry.paths.iter().for_each(|path| remove(path));
            process::exit(INTERRUPTED_STATUS);
        }
    });
    Ok(())
}

fn is_ignored(signal: c_int) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn remove(path: &Path) {
    // Another thread may still be adding to a directory, so one attempt is not enough.
    for _ in 0..5 {
        if fs::remove_file(path).is_ok() || fs::remove_dir_all(path).is_ok() || !path.exists() {
            return;
        }
    }
}

/// A child process in a process group of its own, killed with its descendants when dropped.
/// It cannot read from the terminal.
pub struct Child {
    child: process::Child,
    group: Group,
}

/// A registered process group.
struct Group {
    id: Pid,
    program: String,
    ended: bool,
}

impl Group {
    fn end(&mut self) {
        if !std::mem::replace(&mut self.ended, true) {
            let mut registry = registry();
            let _ = killpg(self.id, Signal::SIGKILL);
            registry.groups.retain(|&id| id != self.id);
        }
    }
}

impl Child {
    pub fn spawn(command: &mut Command) -> Result<Self> {
        let program = command.get_program().to_string_lossy().into_owned();
        let mut registry = registry();
        let child = command.process_group(0).spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                anyhow!("cannot run `{program}`: it is not installed, or not on the PATH")
            }
            _ => anyhow!(error).context(format!("cannot run `{program}`")),
        })?;
        let id = Pid::from_raw(child.id() as i32);
        registry.groups.push(id);
        Ok(Self { child, group: Group { id, program, ended: false } })
    }

    /// Runs a command with no input, and collects its status and both its outputs.
    pub fn output(command: &mut Command) -> Result<process::Output> {
        Self::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()))?
            .wait_with_output()
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    pub fn take_stdout(&mut self) -> Option<ChildStdout> {
        self.child.stdout.take()
    }

    pub fn take_stderr(&mut self) -> Option<ChildStderr> {
        self.child.stderr.take()
    }

    /// Waits for the child, then ends any descendants that it left.
    pub fn wait(&mut self) -> Result<ExitStatus> {
        let status = self.child.wait();
        self.group.end();
        status.with_context(|| format!("cannot wait for `{}`", self.group.program))
    }

    /// Waits for the child, collecting whichever of its outputs are piped.
    pub fn wait_with_output(mut self) -> Result<process::Output> {
        fn drain(pipe: Option<impl io::Read>) -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            pipe.map(|mut pipe| pipe.read_to_end(&mut bytes)).transpose()?;
            Ok(bytes)
        }
        drop(self.take_stdin());
        let (stdout, stderr) = (self.take_stdout(), self.take_stderr());
        let (stdout, stderr) = thread::scope(|scope| {
            let stderr = scope.spawn(|| drain(stderr));
            (drain(stdout), stderr.join().expect("reading a pipe does not panic"))
        });
        Ok(process::Output { status: self.wait()?, stdout: stdout?, stderr: stderr? })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.group.end();
        let _ = self.child.wait();
    }
}

/// A temporary file or directory, removed when dropped.
pub struct Temporary(PathBuf);

impl Temporary {
    /// Registers the path that `create` makes, with no gap for an interrupt between the two.
    pub fn create<T>(create: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Self)> {
        let mut registry = registry();
        let (made, path) = create()?;
        registry.paths.push(path.clone());
        Ok((made, Self(path)))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let registry = registry();
        let renamed = fs::rename(&self.0, target);
        drop(registry);
        renamed
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut registry = registry();
        remove(&self.0);
        registry.paths.retain(|path| *path != self.0);
    }
}

/// A temporary directory, removed with its contents when dropped.
pub struct Scratch(Temporary);

impl Scratch {
    /// In the system's temporary directory.
    pub fn new() -> Result<Self> {
        Self::new_in(std::env::temp_dir())
    }

    /// In `parent`, which is created if need be.
    pub fn new_in(parent: impl AsRef<Path>) -> Result<Self> {
        let parent = parent.as_ref();
        let create = || {
            fs::create_dir_all(parent)?;
            Ok(((), tempfile::Builder::new().prefix(".widecast-").tempdir_in(parent)?.keep()))
        };
        let ((), directory) = Temporary::create(create).with_context(|| {
            format!("cannot make a temporary directory in {}", parent.display())
        })?;
        Ok(Self(directory))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Renames the directory to `target` in one step. If that fails, as when another run has
    /// already filled `target`, the directory is removed.
    pub fn persist(self, target: &Path) -> io::Result<()> {
        self.0.rename(target)
    }
}
