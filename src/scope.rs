//! Which systems each option of `encode` applies to.

use anyhow::{Result, ensure};
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::system::{Enhancement, Signalling};

use crate::systems::AnySystem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Wss,
    Wss625,
    Wss525,
    Id1,
    Plain,
    Enhanced,
    ColourPlus,
    Palplus,
    Edtv2,
    Links,
}

impl Scope {
    pub const ALL: [Self; 10] = [
        Self::Wss,
        Self::Wss625,
        Self::Wss525,
        Self::Id1,
        Self::Plain,
        Self::Enhanced,
        Self::ColourPlus,
        Self::Palplus,
        Self::Edtv2,
        Self::Links,
    ];

    pub fn holds(self, system: AnySystem) -> bool {
        use Enhancement::{ColourPlus, Edtv2, Palplus};
        let system = match (system, self) {
            (AnySystem::Composite(system), _) => system,
            (AnySystem::Link(link), Self::Wss | Self::Wss625) => return link.standard == Lines625,
            (AnySystem::Link(link), Self::Id1) => return link.standard != Lines625,
            _ => return self == Self::Links,
        };
        match self {
            Self::Wss => true,
            Self::Wss625 => system.signalling == Signalling::Wss625,
            Self::Wss525 | Self::Id1 => system.signalling == Signalling::Wss525,
            Self::Plain => system.enhancement == Enhancement::None,
            Self::Palplus => system.enhancement == Palplus,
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
