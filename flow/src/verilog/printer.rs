//! The Verilog that computes an expression, with every operand at the width of its operator.
//!
//! The low bits of a sum or a product need only the low bits of its operands. So each expression is
//! asked for just the bits that are wanted, and nothing is left to Verilog's rules for widening.
//! Verilog cannot slice an expression, so one whose upper bits alone are wanted gets a wire.

use std::collections::{BTreeMap, BTreeSet};

use super::expression::{Expr, Op, bits_for, wrap};
use super::names::fresh;
use super::nets::{Net, NetId};
use super::vector::Vector;

/// A `localparam`, as wide as its widest use.
#[derive(Clone, Copy)]
pub(super) struct Constant {
    pub value: i128,
    pub width: usize,
    pub signed: bool,
}

/// A net for a part of an expression.
pub(super) struct Intermediate {
    pub name: String,
    pub width: usize,
    pub signed: bool,
    pub value: String,
    /// It reads the wire that is being worked out, so it is assigned within that wire's process.
    pub procedural: bool,
}

/// What the first of a module's two printings finds out for the second.
#[derive(Default)]
pub(super) struct Plan {
    pub constants: BTreeMap<String, Constant>,
    /// How many low bits of each sum and product are wanted, in all its places.
    widths: BTreeMap<Expr, BTreeSet<usize>>,
    pub settled: bool,
}

#[derive(Default)]
pub(super) struct Printer<'a> {
    pub nets: &'a [Net],
    /// The names that an intermediate may not have.
    pub taken: BTreeSet<String>,
    /// The net whose logic this is, which lends intermediates its name.
    pub subject: NetId,
    pub plan: Plan,
    /// Whether it is within an expression that several places share.
    pub sharing: bool,
    pub intermediates: Vec<Intermediate>,
    pub nets_read: BTreeSet<NetId>,
    /// By name, for nets and intermediates.
    pub bits_read: BTreeMap<String, BTreeSet<usize>>,
}

impl Printer<'_> {
    /// The right-hand side of an assignment to `width` bits.
    pub fn assigned(&mut self, expr: &Expr, width: usize) -> String {
        match expr {
            Expr::Binary(left, Op::Mul, right) if expr.constant(self.nets).is_none() => {
                if let Some(shared) = self.shared(expr, 0, width) {
                    return shared.text;
                }
                // Synthesis sizes a multiplier by its operands, so they keep their own widths.
                let signed = [left, right].iter().any(|x| x.range(self.nets).0 < 0);
                let [left, right] = [left, right].map(|x| {
                    let own = bits_for(x.range(self.nets), signed).clamp(1, width);
                    self.typed(x, own, signed).sealed(signed)
                });
                left.with("*", right).text
            }
            _ => self.bits(expr, 0, width).text,
        }
    }

    /// The fewest bits that hold every value, and whether one of them is a sign.
    pub fn size(&self, expr: &Expr) -> (usize, bool) {
        let range = expr.range(self.nets);
        (bits_for(range, range.0 < 0).max(1), range.0 < 0)
    }

    /// `width` bits of the value in two's complement, from `lowest` up.
    pub fn bits(&mut self, expr: &Expr, lowest: usize, width: usize) -> Vector {
        let (nets, (size, signed)) = (self.nets, self.size(expr));
        match *expr {
            _ if width == 0 => Vector::zeros(0),
            Expr::Net(net) => self.of_net(net, (0, nets[net].width), signed, lowest, width),
            Expr::Slice { net, lowest: first, width: count } => {
                self.of_net(net, (first, count), false, lowest, width)
            }
            Expr::Signed(ref x) if let Some((net, field)) = x.field(nets) => {
                self.of_net(net, field, true, lowest, width)
            }
            Expr::Constant { value, name: Some(ref name) } if lowest == 0 => {
                self.named(name, value, width, false)
            }
            _ if let Some(value) = expr.constant(nets)
                && (lowest > 0 || !expr.is_formula(nets)) =>
            {
                Vector::literal(value >> lowest.min(127), width, false)
            }
            _ if !signed && lowest >= size => Vector::zeros(width),
            _ if expr.is_boolean(nets) => self.flag(expr, width),
            _ if let Some(shared) = self.shared(expr, lowest, width) => shared,
            Expr::Not(ref x) => self.bits(x, lowest, width).under("~"),
            Expr::Binary(ref left, op @ (Op::And | Op::Or | Op::Xor), ref right) => {
                let varies = !signed && expr.constant(nets).is_none();
                let kept = if varies { width.min(size - lowest) } else { width };
                let low = self.bitwise(left, op, right, lowest, kept);
                Vector::join([Vector::zeros(width - kept), low])
            }
            Expr::Binary(ref x, op @ (Op::Shl | Op::Shr), ref count)
                if let Some(count @ 0..128) = count.constant(nets) =>
            {
                self.shifted(x, op, count as usize, lowest, width)
            }
            Expr::Binary(ref x, Op::Shr, ref count) => {
                let (full, signed) = self.size(x);
                if lowest == 0 && width >= full {
                    return self.shifted_right(x, count, width);
                }
                let value = self.shifted_right(x, count, full).text;
                self.through_wire(expr, value, (full, signed), lowest, width)
            }
            Expr::Binary(_, Op::Mul, _) if expr.constant(nets).is_none() => {
                self.worked_out(expr, lowest, width)
            }
            _ if lowest > 0 => self.worked_out(expr, lowest, width),
            Expr::Neg(ref x) => self.bits(x, 0, width).under("-"),
            Expr::Binary(ref x, Op::Shl, ref count) => {
                self.bits(x, 0, width).with("<<", self.count(count))
            }
            Expr::Binary(ref left, op, ref right) => match (self.bits(left, 0, width), &**right) {
                (left, Expr::Constant { value: 0, name: None }) if op != Op::Mul => left,
                (left, _) => left.with(op.sign(), self.bits(right, 0, width)),
            },
            _ => unreachable!("every other expression is a constant or a flag"),
        }
    }

    /// The low bits, for an operator that minds their signedness.
    fn typed(&mut self, expr: &Expr, width: usize, signed: bool) -> Vector {
        match expr {
            Expr::Constant { value, name: None } => Vector::literal(*value, width, signed),
            Expr::Constant { value, name: Some(name) } => self.named(name, *value, width, signed),
            // Verilator 5.006 merges bits of one net into a test, and takes its result for a sign.
            Expr::Binary(_, Op::And | Op::Or | Op::Xor, _)
                if signed && width > 1 && expr.range(self.nets) == (0, 1) =>
            {
                let bit = self.bits(expr, 0, 1);
                Vector::atom(format!("({} ? {width}'d1 : {width}'d0)", bit.text), false)
            }
            _ => self.bits(expr, 0, width),
        }
        .typed(signed)
    }

    /// Right only once every use has been seen, so a module is printed twice.
    fn named(&mut self, name: &str, value: i128, width: usize, signed: bool) -> Vector {
        let first = Constant { value, width, signed: value < 0 };
        let known = self.plan.constants.entry(name.into()).or_insert(first);
        known.signed |= signed;
        known.width = known.width.max(width).max(bits_for((value, value), known.signed));
        match known.width == width {
            true => Vector::atom(name.into(), known.signed),
            false => Vector::atom(select(name, 0, width), false),
        }
    }

    /// Bits of a field of a net. The field is its lowest bit and its width.
    fn of_net(
        &mut self,
        id: NetId,
        field: (usize, usize),
        signed: bool,
        lowest: usize,
        width: usize,
    ) -> Vector {
        if signed || lowest < field.1 {
            self.nets_read.insert(id);
        }
        let net = &self.nets[id];
        self.extended((&net.name, net.width, net.signed), field, signed, lowest, width)
    }

    fn extended(
        &mut self,
        (name, declared_width, declared_signed): (&str, usize, bool),
        (first, count): (usize, usize),
        signed: bool,
        lowest: usize,
        width: usize,
    ) -> Vector {
        let mut part = |lowest: usize, width: usize| {
            self.bits_read.entry(name.into()).or_default().extend(lowest..lowest + width);
            match width {
                0 => Vector::zeros(0),
                _ if width == declared_width => Vector::atom(name.into(), declared_signed),
                _ => Vector::atom(select(name, lowest, width), false),
            }
        };
        let inside = width.min(count.saturating_sub(lowest));
        let above = match width - inside {
            copies if copies == 0 || !signed => Vector::zeros(copies),
            1 => part(first + count - 1, 1),
            copies => {
                Vector::atom(format!("{{{copies}{{{}}}}}", part(first + count - 1, 1).text), false)
            }
        };
        Vector::join([above, part(first + lowest, inside)])
    }

    /// Synthesis would build a sum or product once for each width, so one that is wanted at several
    /// gets a wire.
    fn shared(&mut self, expr: &Expr, lowest: usize, width: usize) -> Option<Vector> {
        let is_costly = matches!(expr, Expr::Binary(_, Op::Add | Op::Sub | Op::Mul, _));
        let (size, signed) = self.size(expr);
        if !is_costly || self.sharing || expr.constant(self.nets).is_some() {
            return None;
        } else if !self.plan.settled {
            let in_place = lowest == 0 && !matches!(expr, Expr::Binary(_, Op::Mul, _));
            let wanted = if in_place { width } else { size.min(lowest + width) };
            self.plan.widths.entry(expr.clone()).or_default().insert(wanted);
            return None;
        }
        let size = size.min(*self.plan.widths.get(expr).filter(|widths| widths.len() > 1)?.last()?);
        self.sharing = true;
        let value = self.assigned(expr, size);
        self.sharing = false;
        Some(self.through_wire(expr, value, (size, signed), lowest, width))
    }

    fn worked_out(&mut self, expr: &Expr, lowest: usize, width: usize) -> Vector {
        let (size, signed) = self.size(expr);
        let size = size.min(lowest + width);
        let value = self.assigned(expr, size);
        self.through_wire(expr, value, (size, signed), lowest, width)
    }

    fn through_wire(
        &mut self,
        expr: &Expr,
        value: String,
        (size, signed): (usize, bool),
        lowest: usize,
        width: usize,
    ) -> Vector {
        let subject = &self.nets[self.subject];
        let procedural = subject.is_wire() && expr.nets().contains(&self.subject);
        let twin = self.intermediates.iter().find(|known| {
            !procedural && !known.procedural && known.width == size && known.value == value
        });
        let (name, declared_signed) = match twin {
            Some(twin) => (twin.name.clone(), twin.signed),
            None => {
                let stem = match expr {
                    Expr::Binary(_, Op::Mul, _) => format!("{}_product", subject.name),
                    Expr::Binary(_, Op::Shl | Op::Shr, _) => format!("{}_shifted", subject.name),
                    _ => format!("{}_sum", subject.name),
                };
                let name = fresh(&stem, |name| self.taken.contains(name));
                self.taken.insert(name.clone());
                let net =
                    Intermediate { name: name.clone(), width: size, signed, value, procedural };
                self.intermediates.push(net);
                (name, signed)
            }
        };
        self.extended((&name, size, declared_signed), (0, size), signed, lowest, width)
    }

    fn bitwise(
        &mut self,
        left: &Expr,
        op: Op,
        right: &Expr,
        lowest: usize,
        width: usize,
    ) -> Vector {
        let nets = self.nets;
        for (x, other) in [(left, right), (right, left)] {
            // A bare mask that leaves all these bits alone.
            if let Some(value) = other.constant(nets)
                && !matches!(other, Expr::Constant { name: Some(_), .. })
                && wrap(value >> lowest.min(127), width, true) == -i128::from(op == Op::And)
            {
                return self.bits(x, lowest, width);
            }
            // Fields that do not overlap are a concatenation.
            let ((size, signed), gap) = (self.size(other), x.trailing_zeros(nets));
            if op != Op::And && !signed && size <= gap {
                let low = gap.saturating_sub(lowest).min(width);
                let high = self.bits(x, lowest + low, width - low);
                return Vector::join([high, self.bits(other, lowest, low)]);
            }
        }
        self.bits(left, lowest, width).with(op.sign(), self.bits(right, lowest, width))
    }

    fn shifted(&mut self, x: &Expr, op: Op, count: usize, lowest: usize, width: usize) -> Vector {
        let is_whole = x.width(self.nets) == Some(width) && (op == Op::Shl || !self.size(x).1);
        if lowest == 0 && count > 0 && (is_whole || x.is_formula(self.nets) && op == Op::Shl) {
            return self.bits(x, 0, width).with(op.sign(), Vector::atom(count.to_string(), true));
        } else if op == Op::Shr {
            return self.bits(x, lowest + count, width);
        }
        let zeros = count.saturating_sub(lowest).min(width);
        let high = self.bits(x, lowest.saturating_sub(count), width - zeros);
        Vector::join([high, Vector::zeros(zeros)])
    }

    /// `width` holds all of `x`.
    fn shifted_right(&mut self, x: &Expr, count: &Expr, width: usize) -> Vector {
        match self.size(x).1 {
            // An unsigned operand beside it would make the shift a logical one.
            true => self.typed(x, width, true).with(">>>", self.count(count)).sealed(true),
            false => self.bits(x, 0, width).with(">>", self.count(count)),
        }
    }

    /// A count that shifts alike, is not negative, and has at most 16 bits. Verilog would read a
    /// negative one as unsigned. Verilator 5.006 folds a constant of over 32 bits wrongly, or stops.
    fn count(&mut self, count: &Expr) -> Vector {
        match self.size(count) {
            (size @ ..=16, false) => self.bits(count, 0, size).sealed(false),
            _ => {
                let high = Expr::binary(count.clone(), Op::Shr, Expr::number(7));
                let far = Expr::binary(high, Op::Compare("!="), Expr::number(0));
                Vector::join([self.bits(&far, 0, 1), self.bits(count, 0, 7)])
            }
        }
    }

    /// A truth value that is not constant, as a number.
    fn flag(&mut self, expr: &Expr, width: usize) -> Vector {
        let nets = self.nets;
        let bit = match expr {
            Expr::Not(x) => self.bits(x, 0, 1).under("!"),
            Expr::Parity(x) => {
                let all = self.bits(x, 0, x.width(nets).unwrap_or(1));
                Vector::atom(format!("({})", all.under("^").text), false)
            }
            Expr::Binary(left, Op::Compare(sign), right) => self.comparison(left, sign, right),
            Expr::Binary(left, op, right) => {
                let is_idle = |x: &Expr| x.constant(nets) == Some((*op == Op::And).into());
                let sign = match op {
                    Op::And => "&&",
                    Op::Or => "||",
                    _ => "^",
                };
                match (is_idle(left), is_idle(right)) {
                    (true, _) => self.bits(right, 0, 1),
                    (_, true) => self.bits(left, 0, 1),
                    _ => self.bits(left, 0, 1).with(sign, self.bits(right, 0, 1)),
                }
            }
            _ => unreachable!("every other flag is a net or a constant"),
        };
        // Verilator 5.006 can lose the zero above the result of `<` or `>`, and take it for a sign.
        if width > 1 && [" < ", " <= ", " > ", " >= "].iter().any(|sign| bit.text.contains(sign)) {
            return Vector::atom(format!("({} ? {width}'d1 : {width}'d0)", bit.text), false);
        }
        Vector::join([Vector::zeros(width - 1), bit])
    }

    fn comparison(&mut self, left: &Expr, sign: &'static str, right: &Expr) -> Vector {
        let ((a, b), (c, d)) = (left.range(self.nets), right.range(self.nets));
        let signed = a.min(c) < 0;
        let width = bits_for((a.min(c), b.max(d)), signed).max(1);
        let is_zero = matches!(right, Expr::Constant { value: 0, name: None });
        match sign {
            // A single bit reads better without its comparison.
            "!=" if width == 1 && is_zero => self.bits(left, 0, 1),
            "==" if width == 1 && is_zero => self.bits(left, 0, 1).under("!"),
            "==" | "!=" => self.bits(left, 0, width).with(sign, self.bits(right, 0, width)),
            _ if signed => self.typed(left, width, true).with(sign, self.typed(right, width, true)),
            _ => {
                // One unsigned side makes the comparison unsigned.
                let (left, right) = (self.bits(left, 0, width), self.bits(right, 0, width));
                let right = if left.signed { right.typed(false) } else { right };
                left.with(sign, right)
            }
        }
    }
}

pub(super) fn select(name: &str, lowest: usize, width: usize) -> String {
    match width {
        1 => format!("{name}[{lowest}]"),
        _ => format!("{name}[{}:{lowest}]", lowest + width - 1),
    }
}
