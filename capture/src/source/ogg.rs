//! What the pages of an Ogg file hold (RFC 3533). FLAC's blocks delimit and check themselves, so
//! packets need not be told apart, nor pages checked.

use std::io::{self, BufReader, Read};

use super::Bytes;

/// How far to look for the next page.
const MAX_LOST_BYTES: usize = 64 << 20;

struct Pages {
    bytes: BufReader<Bytes>,
    /// The serial number of the stream that is read: the first.
    serial: Option<[u8; 4]>,
    /// What is left of the current page.
    left: u64,
}

pub(super) fn contents(bytes: Bytes) -> Bytes {
    Box::new(Pages { bytes: BufReader::new(bytes), serial: None, left: 0 })
}

impl Pages {
    fn turn(&mut self) -> io::Result<()> {
        let (mut pattern, mut lost) = ([0; 4], 0);
        while lost < MAX_LOST_BYTES {
            pattern.rotate_left(1);
            self.bytes.read_exact(&mut pattern[3..])?;
            lost += 1;
            if &pattern != b"OggS" {
                continue;
            }
            let (mut header, mut lacing) = ([0; 23], [0; 255]);
            self.bytes.read_exact(&mut header)?;
            let lacing = &mut lacing[..header[22].into()];
            self.bytes.read_exact(lacing)?;
            let serial = [header[10], header[11], header[12], header[13]];
            self.left = lacing.iter().map(|&length| u64::from(length)).sum();
            if *self.serial.get_or_insert(serial) == serial && self.left > 0 {
                return Ok(());
            }
            io::copy(&mut self.bytes.by_ref().take(self.left), &mut io::sink())?;
        }
        Err(io::Error::other("there is no Ogg page in 64 MB"))
    }
}

impl super::Skip for Pages {}

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            match self.turn() {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(0),
                turned => turned?,
            }
        }
        let count = self.bytes.by_ref().take(self.left).read(buffer)?;
        self.left -= count as u64;
        Ok(count)
    }
}
