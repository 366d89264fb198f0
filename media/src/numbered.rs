//! Names such as `frame%04d.png`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Result;

pub(crate) struct Numbered {
    folder: PathBuf,
    before: Vec<u8>,
    digits: usize,
    after: Vec<u8>,
}

impl Numbered {
    /// `None` unless the file's own name has `%d`, or the like of `%04d`.
    pub(crate) fn parse(path: &Path) -> Option<Self> {
        let name = path.file_name()?.as_bytes();
        let at = |start: usize| {
            let rest = name[start..].strip_prefix(b"%")?;
            let (digits, after) = match rest {
                [b'd', after @ ..] => (1, after),
                [b'0', n @ b'1'..=b'9', b'd', after @ ..] | [n @ b'1'..=b'9', b'd', after @ ..] => {
                    (usize::from(n - b'0'), after)
                }
                _ => return None,
            };
            let folder = path.parent()?.into();
            Some(Self { folder, before: name[..start].into(), digits, after: after.into() })
        };
        (0..name.len()).find_map(at)
    }

    fn name(&self, number: u64) -> Vec<u8> {
        [&self.before, format!("{number:00$}", self.digits).as_bytes(), &self.after].concat()
    }

    pub(crate) fn path(&self, number: u64) -> PathBuf {
        self.folder.join(OsStr::from_bytes(&self.name(number)))
    }

    /// The numbers of the files that exist, in order.
    pub(crate) fn found(&self) -> Result<Vec<u64>> {
        let number = |name: &[u8]| {
            let digits = name.strip_prefix(&self.before[..])?.strip_suffix(&self.after[..])?;
            str::from_utf8(digits).ok()?.parse().ok().filter(|&number| self.name(number) == name)
        };
        let mut numbers = Vec::new();
        for entry in Path::new(".").join(&self.folder).read_dir()? {
            numbers.extend(number(entry?.file_name().as_bytes()));
        }
        numbers.sort_unstable();
        Ok(numbers)
    }
}
