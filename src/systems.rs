//! Everything that `--system` can name.

use widecast_spec::studio::link::Link;
use widecast_spec::system::System;

/// A composite system, or a studio link.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a row of the table is passed by value")]
pub enum AnySystem {
    Composite(System),
    Link(Link),
}

impl AnySystem {
    /// Those that can be encoded.
    pub fn all() -> impl Iterator<Item = Self> {
        System::ALL.iter().copied().map(Self::Composite).chain(Link::ALL.map(Self::Link))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|system| system.name() == name)
    }

    /// As the command line spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Composite(system) => system.name,
            Self::Link(link) => link.name(),
        }
    }
}

impl From<System> for AnySystem {
    fn from(system: System) -> Self {
        Self::Composite(system)
    }
}

impl From<Link> for AnySystem {
    fn from(link: Link) -> Self {
        Self::Link(link)
    }
}
