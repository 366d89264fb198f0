//! The I2C writes that wake a board's decoder chip.

use serde::Deserialize;

/// The bus runs in standard mode, at this rate or a little below.
pub const BIT_HZ: f64 = 100e3;
/// The wait after reset, and before a refused write is sent again.
pub const PAUSE_MS: u32 = 10;
/// A list may have this many bytes in all, where an address and a wait count as one each.
pub const MOST_BYTES: usize = 500;

/// One transfer, from its start condition to its stop.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct I2cWrite {
    /// Seven bits.
    pub address: u8,
    /// For most chips a register's number, and then its value.
    pub data: Vec<u8>,
    /// Afterwards.
    #[serde(default)]
    pub wait_ms: u8,
}

impl I2cWrite {
    /// Its share of [`MOST_BYTES`].
    pub fn bytes(&self) -> usize {
        1 + self.data.len() + usize::from(self.wait_ms > 0)
    }

    /// Why it cannot be sent, if so.
    pub fn fault(&self) -> Option<String> {
        match self.address {
            address @ 0x80.. => Some(format!(
                "address {address:#04x} has more than 7 bits; if a data sheet counts the read bit in, give {:#04x}",
                address >> 1
            )),
            address @ (..0x08 | 0x78..) => {
                Some(format!("address {address:#04x} is reserved; chips have 0x08 to 0x77"))
            }
            _ => self.data.is_empty().then(|| "data must have at least one byte".into()),
        }
    }
}
