//! Which systems each option of `encode` applies to.

use anyhow::{Result, ensure};
use widecast_spec::system::{Enhancement, Signalling};

use crate::systems::AnySystem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Composite,
    Wss625,
    Wss525,
    Enhanced,
    ColourPlus,
    Edtv2,
    Links,
}

impl Scope {
    pub const ALL: [Self; 7] = [
        Self::Composite,
        Self::Wss625,
        Self::Wss525,
        Self::Enhanced,
        Self::ColourPlus,
        Self::Edtv2,
        Self::Links,
    ];

    pub fn holds(self, system: AnySystem) -> bool {
        use Enhancement::{ColourPlus, Edtv2, Palplus};
        let AnySystem::Composite(system) = system else { return self == Self::Links };
        match self {
            Self::Composite => true,
            Self::Wss625 => system.signalling == Signalling::Wss625,
            Self::Wss525 => system.signalling == Signalling::Wss525,
            Self::Enhanced => system.enhancement != Enhancement::None,
            Self::ColourPlus => matches!(system.enhancement, ColourPlus | Palplus),
            Self::Edtv2 => system.enhancement == Edtv2,
            Self::Links => false,
        }
    }

    /// Refuses an option of this scope for a system that it leaves out.
    pub fn allow(self, flag: &str, system: AnySystem) -> Result<()> {
        ensure!(self.holds(system), "--{flag} does not apply to --system {}", system.name());
        Ok(())
    }
}
