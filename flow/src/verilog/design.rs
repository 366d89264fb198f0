//! Reads a rust-hdl design into a tree of plain data.

use anyhow::{Result, bail};
use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, TypeDescriptor, VCDValue, Verilog};
use widecast_rtl_common::kernel::{Body, Notes, describe};

/// A field of a block that is not itself a block.
pub(super) struct Field {
    pub name: String,
    pub kind: AtomKind,
    pub descriptor: TypeDescriptor,
    /// That of a constant, or of a register after reset.
    pub value: Option<VCDValue>,
}

/// What a block's wrappers give it in place of its parent's clock, reset and enable.
#[derive(Clone, Copy, Default)]
pub(super) struct Domain {
    pub clocked: bool,
    pub strobed: bool,
}

#[derive(Default)]
pub(super) struct Instance {
    pub name: String,
    /// Its path from the top and its Rust type, for errors.
    pub title: String,
    pub domain: Domain,
    pub notes: Notes,
    pub fields: Vec<Field>,
    pub children: Vec<Instance>,
    pub body: Option<Body>,
    /// Why it cannot be exported.
    pub fault: Option<String>,
}

pub(super) fn read(name: &str, hardware: &dyn Block) -> Result<Instance> {
    let mut reader = Reader { open: vec![Instance::default()], ..Reader::default() };
    hardware.accept(name, &mut reader);
    let Instance { mut children, fault, .. } = reader.open.swap_remove(0);
    match (children.pop(), fault) {
        (_, Some(fault)) => bail!(fault),
        (Some(top), _) if children.is_empty() => Ok(top),
        _ => bail!("the design is not one block"),
    }
}

#[derive(Default)]
struct Reader {
    open: Vec<Instance>,
    namespace: Option<String>,
}

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let path = self.open.iter().skip(1).map(|outer| outer.name.as_str()).chain([name]);
        let mut title = path.collect::<Vec<_>>().join(".").replace('$', ".");
        let body = match describe(node) {
            Ok((rust_type, body)) => {
                title += &format!(" ({rust_type})");
                Ok(body)
            }
            Err(Verilog::Custom(text)) => Ok(Body::Verilog(text)),
            Err(Verilog::Combinatorial(kernel)) if kernel.is_empty() => {
                Ok(Body::Kernel("{}", Vec::new()))
            }
            // Even a plain copy may hide something, as `x.val().into::<U<4>>().into()` does.
            Err(Verilog::Combinatorial(_)) => {
                Err("rust-hdl's own #[hdl_gen] drops guards, `..=`, `#[cfg]` and changes of width \
                without a trace: mark the kernel with widecast_rtl_common::prelude::hdl_gen")
            }
            Err(_) => Err("the block has neither a kernel nor Verilog of its own"),
        };
        let fault = body.as_ref().err().map(|fault| fault.to_string());
        let (name, body, notes) = (name.into(), body.ok(), Notes::current());
        self.open.push(Instance { name, title, notes, body, fault, ..Instance::default() });
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if let (Some(child), Some(parent)) = (self.open.pop(), self.open.last_mut()) {
            parent.children.push(child);
        }
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.namespace = Some(name.into());
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.namespace = None;
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let Some(block) = self.open.last_mut() else { return };
        let field = |name: &str| Field {
            name: name.into(),
            kind: atom.kind(),
            descriptor: atom.descriptor(),
            value: (atom.kind() == AtomKind::Constant).then(|| atom.vcd()),
        };
        // Registers and the domain wrappers each come as a namespace, with names that no field has.
        match (self.namespace.clone(), name) {
            (None, _) => block.fields.push(field(name)),
            (Some(register), "$q") => block.fields.push(field(&register)),
            (Some(_), "$reset_value") => {
                block.fields.iter_mut().rev().take(1).for_each(|q| q.value = Some(atom.vcd()))
            }
            (Some(_), "$reset") => {}
            (Some(wrapper), "$valid" | "$clock") => {
                let child = block.children.last_mut().filter(|child| child.name == wrapper);
                let mark = child.map(|Instance { domain, .. }| match name {
                    "$valid" => &mut domain.strobed,
                    _ => &mut domain.clocked,
                });
                let fault = match mark.map(|mark| std::mem::replace(mark, true)) {
                    Some(false) => return,
                    Some(true) => "has the same wrapper twice",
                    None => "is Strobed or Clocked, but does not hold one block",
                };
                block.fault = Some(format!("{wrapper} {fault}"));
            }
            (Some(bus), _) => {
                block.fault = Some(format!("{bus} is a LogicInterface; use a LogicStruct each way"))
            }
        }
    }
}
