//! The names that a kernel can use, with structs split into one net for each field.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use rust_hdl_core::prelude::{AtomKind, Synth, TypeDescriptor, TypeKind, VCDValue};

use super::design::{Field, Instance};
use super::names::legal;
use super::{Direction, Port};

pub(super) type NetId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Local,
    Port(Direction),
    Child(Direction),
}

/// What the operators mean on a signal.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Kind {
    Bit,
    /// `U`, `S` and all that is worked out from them.
    Exact,
    /// rust-hdl's `Bits`, which wrap at their width.
    Wrapping(usize),
    State(String),
    /// A struct or a user's own type, which can only be copied.
    Opaque(String),
}

impl Kind {
    pub fn of(descriptor: &TypeDescriptor) -> Self {
        match (&descriptor.kind, descriptor.name.split('<').next()) {
            (TypeKind::Bits(1), Some("Bit")) => Self::Bit,
            (TypeKind::Bits(_), Some("U")) | (TypeKind::Signed(_), Some("S")) => Self::Exact,
            (TypeKind::Bits(width @ ..=100), Some("Bits::")) => Self::Wrapping(*width),
            (TypeKind::Enum(_), _) => Self::State(descriptor.name.clone()),
            _ => Self::Opaque(descriptor.name.clone()),
        }
    }
}

pub(super) struct Net {
    pub name: String,
    /// As in [`Nets::symbols`].
    pub path: String,
    pub width: usize,
    pub signed: bool,
    pub boolean: bool,
    pub owner: Owner,
    /// Only a register has one.
    pub reset_value: Option<i128>,
}

impl Net {
    pub fn port(&self) -> Option<Port> {
        let Owner::Port(direction) = self.owner else { return None };
        Some(Port { name: self.name.clone(), direction, width: self.width, signed: self.signed })
    }

    /// Whether this module's kernel gives it its value.
    pub fn is_driven_here(&self) -> bool {
        matches!(
            self.owner,
            Owner::Local
                | Owner::Port(Direction::Output)
                | Owner::Child(Direction::Input | Direction::Inout)
        )
    }

    /// Whether the kernel gives it its value at once.
    pub fn is_wire(&self) -> bool {
        self.is_driven_here() && self.reset_value.is_none()
    }
}

/// A signal, a constant or a field of one.
pub(super) struct Symbol {
    pub kind: Kind,
    /// Whether `.val()` and `.next` go on it, and not on a struct round it.
    pub whole: bool,
    /// A struct has several, and a constant none.
    pub nets: Range<NetId>,
    pub constant: Option<i128>,
}

#[derive(Default)]
pub(super) struct Nets {
    pub all: Vec<Net>,
    /// By path, such as `taps$3$x`.
    pub symbols: BTreeMap<String, Symbol>,
    /// By the child's path and its port's Verilog name.
    of_children: BTreeMap<(String, String), NetId>,
}

impl Nets {
    pub fn of(block: &Instance) -> Result<Self> {
        let mut nets = Self::default();
        for field in &block.fields {
            let owner = direction(field).map_or(Owner::Local, Owner::Port);
            let is_constant = field.kind == AtomKind::Constant;
            ensure!(
                field.value.is_none()
                    || !matches!(owner, Owner::Port(Direction::Input | Direction::Inout)),
                "the register {} is an input",
                field.name
            );
            let owner = Some(owner).filter(|_| !is_constant);
            nets.declare(None, &field.name, &field.descriptor, owner, field.value.as_ref(), true)?;
        }
        for child in &block.children {
            let controls = [
                ("valid", child.domain.strobed),
                ("clock", child.domain.clocked),
                ("reset", child.domain.clocked),
            ];
            for (name, _) in controls.into_iter().filter(|(_, present)| *present) {
                let owner = Some(Owner::Child(Direction::Input));
                nets.declare(Some(&child.name), name, &bool::descriptor(), owner, None, true)?;
            }
            for (field, direction) in child.fields.iter().filter_map(|f| Some((f, direction(f)?))) {
                let owner = Some(Owner::Child(direction));
                nets.declare(Some(&child.name), &field.name, &field.descriptor, owner, None, true)?;
            }
        }
        Ok(nets)
    }

    /// The net behind a child's port.
    pub fn of_child(&self, child: &str, port: &str) -> Option<NetId> {
        self.of_children.get(&(child.into(), port.into())).copied()
    }

    /// A constant has no owner.
    fn declare(
        &mut self,
        child: Option<&str>,
        name: &str,
        of: &TypeDescriptor,
        owner: Option<Owner>,
        value: Option<&VCDValue>,
        whole: bool,
    ) -> Result<()> {
        let path = child.map_or(name.into(), |child| format!("{child}${name}"));
        let (first, mut constant) = (self.all.len(), None);
        match (&of.kind, owner) {
            (TypeKind::Composite(fields), _) => {
                for (n, field) in fields.iter().enumerate() {
                    let value = value.map(|value| match value {
                        VCDValue::Composite(parts) => parts.get(n).map_or(value, |part| part),
                        _ => value,
                    });
                    let name = format!("{name}${}", field.fieldname);
                    self.declare(child, &name, &field.kind, owner, value, false)?;
                }
            }
            (_, None) => constant = value.map(|value| number(value, of)).transpose()?,
            (_, Some(owner)) => {
                let (width, signed) = (width(of), matches!(of.kind, TypeKind::Signed(_)));
                ensure!(
                    width > 0 && (Kind::of(of) != Kind::Exact || width < 64 + usize::from(signed)),
                    "{path} cannot be a {}: a number has 1 to 62 bits",
                    of.name
                );
                self.of_children.extend(child.map(|child| ((child.into(), legal(name)), first)));
                self.all.push(Net {
                    name: legal(&path),
                    path: path.clone(),
                    width,
                    signed,
                    boolean: Kind::of(of) == Kind::Bit,
                    owner,
                    reset_value: value.map(|value| number(value, of)).transpose()?,
                });
            }
        }
        let nets = first..self.all.len();
        self.symbols.insert(path, Symbol { kind: Kind::of(of), whole, nets, constant });
        Ok(())
    }
}

fn direction(field: &Field) -> Option<Direction> {
    match field.kind {
        AtomKind::InputParameter => Some(Direction::Input),
        AtomKind::OutputParameter => Some(Direction::Output),
        AtomKind::InOutParameter => Some(Direction::Inout),
        _ => None,
    }
}

fn width(of: &TypeDescriptor) -> usize {
    match &of.kind {
        TypeKind::Bits(width) | TypeKind::Signed(width) => *width,
        TypeKind::Enum(states) => states.len().next_power_of_two().ilog2().max(1) as usize,
        TypeKind::Composite(fields) => fields.iter().map(|field| width(&field.kind)).sum(),
    }
}

/// A value that is not a struct, as a number.
pub(super) fn number(value: &VCDValue, of: &TypeDescriptor) -> Result<i128> {
    let bits = match (value, &of.kind) {
        (VCDValue::String(name), TypeKind::Enum(states)) => {
            match states.iter().position(|state| state.rsplit("::").next() == Some(name)) {
                Some(position) => return Ok(position as i128),
                None => bail!("{name} is not a state of {}", of.name),
            }
        }
        (VCDValue::Single(bit), _) => std::slice::from_ref(bit),
        (VCDValue::Vector(bits), _) => bits,
        _ => bail!("a {} cannot be a constant", of.name),
    };
    let mut bits = bits.iter().map(|bit| VCDValue::Single(*bit) == true.into()).peekable();
    let negative = matches!(of.kind, TypeKind::Signed(_)) && bits.peek() == Some(&true);
    match bits.try_fold(-i128::from(negative), |x, bit| Some(x.checked_mul(2)? + i128::from(bit))) {
        Some(number) => Ok(number),
        None => bail!("a constant {} is wider than 127 bits", of.name),
    }
}
