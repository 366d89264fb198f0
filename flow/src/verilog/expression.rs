//! Exact integer expressions, and the Verilog that computes them.
//!
//! Verilog evaluates a tree of arithmetic at one width, that of its widest operand or its target,
//! and signed only if every operand is. An expression here knows the range of each of its parts, so
//! it is printed signed when it needs to be, and widened when a comparison or a right shift would
//! otherwise see a wrapped value.

use widecast_spec::digits::signed_digits;

use super::nets::{Net, NetId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// A comparison, with its Verilog operator.
    Compare(&'static str),
}

#[derive(Clone)]
pub(super) enum Expr {
    Net(NetId),
    Constant {
        value: i128,
        name: Option<String>,
    },
    Flag(bool),
    Slice {
        net: NetId,
        lowest: usize,
        width: usize,
    },
    /// A net or slice, read as two's complement.
    Signed(Box<Expr>),
    /// The parity of a net or slice.
    Parity(Box<Expr>),
    Not(Box<Expr>),
    Neg(Box<Expr>),
    Binary(Box<Expr>, Op, Box<Expr>),
}

type Range = (i128, i128);

/// A range that reaches this stands for any integer. Only the low bits of such a value can be used.
const UNBOUNDED: i128 = 1 << 120;

fn bits_for((low, high): Range, signed: bool) -> usize {
    let magnitude = 128 - high.max(!low).max(0).leading_zeros() as usize;
    magnitude + usize::from(signed)
}

/// The low bits of a value.
pub(super) fn wrap(value: i128, width: usize, signed: bool) -> i128 {
    let spare = 128 - width.min(127);
    if signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
}

impl Expr {
    pub fn number(value: i128) -> Self {
        Self::Constant { value, name: None }
    }

    pub fn binary(left: Self, op: Op, right: Self) -> Self {
        Self::Binary(Box::new(left), op, Box::new(right))
    }

    pub fn low_bits(self, width: usize) -> Self {
        Self::binary(self, Op::And, Self::number((1 << width) - 1))
    }

    /// The product with a constant, as shifts and adds, so that it takes no multiplier.
    pub fn times(self, factor: i128) -> Self {
        let term = |digit: i64| match digit.trailing_zeros() {
            0 => self.clone(),
            shift => Self::binary(self.clone(), Op::Shl, Self::number(shift.into())),
        };
        let sum = signed_digits(factor as i64).into_iter().rev().fold(None, |sum, digit| {
            Some(match sum {
                None if digit < 0 => Self::Neg(Box::new(term(digit))),
                None => term(digit),
                Some(sum) => {
                    Self::binary(sum, if digit < 0 { Op::Sub } else { Op::Add }, term(digit))
                }
            })
        });
        sum.unwrap_or(Self::number(0))
    }

    /// Calls `visit` on this expression and all inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Signed(x) | Self::Parity(x) | Self::Not(x) | Self::Neg(x) => x.walk(visit),
            Self::Binary(left, _, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            _ => {}
        }
    }

    pub fn nets(&self) -> Vec<NetId> {
        let mut nets = Vec::new();
        self.walk(&mut |part| {
            if let Self::Net(net) | Self::Slice { net, .. } = part {
                nets.push(*net);
            }
        });
        nets
    }

    /// The value, if no net can change it.
    pub fn constant(&self, nets: &[Net]) -> Option<i128> {
        let (low, high) = self.range(nets);
        (low == high).then_some(low)
    }

    /// This expression, if every net in it had the one value.
    pub fn given(&self, value: i128, nets: &[Net]) -> Self {
        let inner = |x: &Self| x.given(value, nets);
        let bits = |x: &Self| inner(x).range(nets).0;
        match self {
            Self::Net(net) if nets[*net].boolean => Self::Flag(value == 1),
            Self::Net(_) => Self::number(value),
            Self::Slice { lowest, width, .. } => Self::number(wrap(value >> lowest, *width, false)),
            Self::Signed(x) => Self::number(wrap(bits(x), x.width(nets).unwrap_or(1), true)),
            Self::Parity(x) => {
                Self::Flag(wrap(bits(x), x.width(nets).unwrap_or(1), false).count_ones() % 2 == 1)
            }
            Self::Not(x) => Self::Not(Box::new(inner(x))),
            Self::Neg(x) => Self::Neg(Box::new(inner(x))),
            Self::Binary(left, op, right) => Self::binary(inner(left), *op, inner(right)),
            Self::Constant { .. } | Self::Flag(_) => self.clone(),
        }
    }

    pub fn is_bounded(&self, nets: &[Net]) -> bool {
        self.range(nets).1 < UNBOUNDED
    }

    pub fn is_boolean(&self, nets: &[Net]) -> bool {
        match self {
            Self::Net(id) => nets[*id].boolean,
            Self::Flag(_) | Self::Parity(_) | Self::Binary(_, Op::Compare(_), _) => true,
            Self::Not(x) => x.is_boolean(nets),
            Self::Binary(left, Op::And | Op::Or | Op::Xor, right) => {
                left.is_boolean(nets) && right.is_boolean(nets)
            }
            _ => false,
        }
    }

    /// The bits of a net or slice.
    pub fn width(&self, nets: &[Net]) -> Option<usize> {
        match self {
            Self::Net(id) => Some(nets[*id].width),
            Self::Slice { width, .. } => Some(*width),
            Self::Signed(x) => x.width(nets),
            _ => None,
        }
    }

    pub fn range(&self, nets: &[Net]) -> Range {
        let span = |signed: bool| {
            let count = 1 << self.width(nets).unwrap_or(1).min(122);
            if signed { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
        };
        let (low, high) = match self {
            Self::Net(id) => span(nets[*id].signed),
            Self::Slice { .. } | Self::Parity(_) => span(false),
            Self::Signed(_) => span(true),
            Self::Constant { value, .. } => (*value, *value),
            Self::Flag(flag) => ((*flag).into(), (*flag).into()),
            Self::Not(x) | Self::Neg(x) => {
                let (low, high) = x.range(nets);
                let offset = if matches!(self, Self::Neg(_)) {
                    0
                } else if x.is_boolean(nets) {
                    1
                } else {
                    -1
                };
                (offset - high, offset - low)
            }
            Self::Binary(left, op, right) => binary_range(left.range(nets), *op, right.range(nets)),
        };
        if low <= -UNBOUNDED || high >= UNBOUNDED { (-UNBOUNDED, UNBOUNDED) } else { (low, high) }
    }

    /// Verilog for the right-hand side of an assignment to `width` bits.
    pub fn assigned(&self, width: usize, nets: &[Net]) -> String {
        let mut context = Context { width, ..Context::default() };
        context.survey(self, nets);
        context.print_widened(self, nets)
    }

    /// Verilog for a place where nothing else sets the width: a condition or a shift count.
    pub fn alone(&self, nets: &[Net]) -> String {
        let mut context = Context { exact: true, ..Context::default() };
        context.survey(self, nets);
        context.print_widened(self, nets)
    }

    /// A count that shifts alike, is not negative, and has at most 32 bits. Verilog would read a
    /// negative one as unsigned. Verilator 5.006 folds a wider constant one wrongly, or stops.
    fn as_count(&self, nets: &[Net]) -> Self {
        let ((low, high), mut context) = (self.range(nets), Context::default());
        context.survey(self, nets);
        let narrow = context.width.max(bits_for(context.range, true)) <= 32;
        let any = |bits: Self| Self::binary(bits, Op::Compare("!="), Self::number(0));
        let or = |a, b| Self::binary(a, Op::Or, b);
        let near = match self {
            _ if narrow && low >= 0 && high < 1 << 16 => return self.clone(),
            _ if low == high && (0..128).contains(&low) => return Self::number(low),
            _ if narrow => self.clone().low_bits(7),
            Self::Net(net) => Self::Slice { net: *net, lowest: 0, width: 7 },
            // Verilog cannot slice an expression, but a comparison has one bit.
            _ => {
                let bit =
                    |n: i128| any(Self::binary(self.clone(), Op::And, Self::number(n))).times(n);
                [2, 4, 8, 16, 32, 64].map(bit).into_iter().fold(bit(1), or)
            }
        };
        or(near, any(Self::binary(self.clone(), Op::Shr, Self::number(7))).times(128))
    }

    /// Verilog for an expression whose width and sign are its own.
    fn leaf(&self, nets: &[Net]) -> Option<String> {
        let operand = |x: &Self| match x {
            Self::Binary(..) => format!("({})", x.alone(nets)),
            _ => x.alone(nets),
        };
        Some(match self {
            Self::Net(id) => nets[*id].name.clone(),
            Self::Constant { name: Some(name), .. } => name.clone(),
            Self::Constant { value, .. } => literal(*value),
            Self::Flag(flag) => format!("1'b{}", u8::from(*flag)),
            Self::Slice { net, .. } if nets[*net].width == 1 => format!("{{{}}}", nets[*net].name),
            Self::Slice { net, lowest, width: 1 } => format!("{}[{lowest}]", nets[*net].name),
            Self::Slice { net, lowest, width } => {
                format!("{}[{}:{lowest}]", nets[*net].name, lowest + width - 1)
            }
            Self::Signed(x) => format!("$signed({})", x.alone(nets)),
            Self::Parity(x) => format!("(^{})", x.alone(nets)),
            _ if !self.is_boolean(nets) => return None,
            Self::Not(x) if matches!(**x, Self::Not(_)) => format!("!({})", x.alone(nets)),
            Self::Not(x) => format!("!{}", operand(x)),
            // A single bit reads better without its comparison.
            Self::Binary(bit, Op::Compare("!="), zero)
                if bit.width(nets) == Some(1)
                    && bit.range(nets) == (0, 1)
                    && zero.constant(nets) == Some(0) =>
            {
                bit.alone(nets)
            }
            Self::Binary(left, Op::Compare(sign), right) => {
                let mut context = Context { exact: true, ..Context::default() };
                context.survey(left, nets);
                context.survey(right, nets);
                let (text, widened) = (context.print_widened(left, nets), context.needs_widening());
                let bare = !widened && !context.is_compound(left, nets);
                format!(
                    "{} {sign} {}",
                    if bare { text } else { format!("({text})") },
                    context.operand(right, nets)
                )
            }
            Self::Binary(left, op, right) => {
                let side = |x: &Self| match x {
                    Self::Binary(_, inner, _) if inner == op || matches!(inner, Op::Compare(_)) => {
                        x.alone(nets)
                    }
                    _ => operand(x),
                };
                let sign = if *op == Op::And {
                    "&&"
                } else if *op == Op::Or {
                    "||"
                } else {
                    "^"
                };
                format!("{} {sign} {}", side(left), side(right))
            }
            Self::Neg(_) => return None,
        })
    }
}

fn binary_range((a, b): Range, op: Op, (c, d): Range) -> Range {
    let corners = |f: fn(i128, i128) -> i128| {
        let values = [f(a, c), f(a, d), f(b, c), f(b, d)];
        values.into_iter().fold((i128::MAX, i128::MIN), |(low, high), v| (low.min(v), high.max(v)))
    };
    let fixed = a == b && c == d;
    let point = |value: i128| (value, value);
    match op {
        Op::Add => (a + c, b + d),
        Op::Sub => (a - d, b - c),
        Op::Mul => corners(i128::saturating_mul),
        // A negative count shifts every bit out.
        Op::Shl if d < 0 => point(0),
        Op::Shr if d < 0 => (a >> 127, b >> 127),
        Op::Shl | Op::Shr if c < 0 => {
            let (low, high) = binary_range((a, b), op, (0, d));
            (low.min(0), high.max(if op == Op::Shl || b >= 0 { 0 } else { -1 }))
        }
        Op::Shl => corners(|x, by| x.saturating_mul(1 << by.min(121))),
        Op::Shr => corners(|x, by| x >> by.min(121)),
        Op::Compare(sign) if fixed => {
            let holds = [('<', a < c), ('>', a > c), ('=', a == c)]
                .iter()
                .any(|&(part, holds)| holds && sign.contains(part));
            point((holds != (sign == "!=")).into())
        }
        Op::Compare(_) => (0, 1),
        Op::And if fixed => point(a & c),
        Op::Or if fixed => point(a | c),
        Op::Xor if fixed => point(a ^ c),
        Op::And if a >= 0 || c >= 0 => (
            0,
            if a < 0 {
                d
            } else if c < 0 {
                b
            } else {
                b.min(d)
            },
        ),
        Op::And | Op::Or | Op::Xor => {
            let count = 1 << bits_for((a.min(c), b.max(d)), false);
            (if a.min(c) < 0 { -count } else { 0 }, count - 1)
        }
    }
}

/// A number that Verilog reads as signed.
pub(super) fn literal(value: i128) -> String {
    match bits_for((-value.abs(), value.abs()), true) {
        ..=32 => value.to_string(),
        width => format!("{}{width}'sd{}", if value < 0 { "-" } else { "" }, value.abs()),
    }
}

/// One tree of arithmetic, which Verilog evaluates at one width and signedness.
#[derive(Default)]
struct Context {
    /// Whether the upper bits matter too.
    exact: bool,
    signed_operand: bool,
    /// The width that Verilog will use.
    width: usize,
    /// The range of all parts.
    range: Range,
}

impl Context {
    fn survey(&mut self, expr: &Expr, nets: &[Net]) {
        let (low, high) = expr.range(nets);
        self.range = (self.range.0.min(low), self.range.1.max(high));
        match expr {
            _ if expr.is_boolean(nets) => self.width = self.width.max(1),
            Expr::Not(x) | Expr::Neg(x) => self.survey(x, nets),
            Expr::Binary(left, op, right) => {
                self.exact |= *op == Op::Shr;
                self.survey(left, nets);
                if !matches!(op, Op::Shl | Op::Shr) {
                    self.survey(right, nets);
                }
            }
            _ => {
                self.signed_operand |= low < 0;
                // An unsized number has 32 bits, one of them its sign.
                self.width = self.width.max(expr.width(nets).unwrap_or(31));
            }
        }
    }

    fn is_signed(&self) -> bool {
        self.signed_operand || self.exact && self.range.0 < 0
    }

    fn needs_widening(&self) -> bool {
        self.exact && self.width < bits_for(self.range, self.is_signed())
    }

    fn print_widened(&self, expr: &Expr, nets: &[Net]) -> String {
        match self.needs_widening() {
            true => format!("{} + {}'sd0", self.operand(expr, nets), bits_for(self.range, true)),
            false => self.print(expr, nets),
        }
    }

    fn is_compound(&self, expr: &Expr, nets: &[Net]) -> bool {
        match expr {
            Expr::Binary(..) => !(self.is_signed() && expr.is_boolean(nets)),
            Expr::Constant { value, name: None } => *value < 0,
            Expr::Neg(_) | Expr::Not(_) => true,
            _ => false,
        }
    }

    fn operand(&self, expr: &Expr, nets: &[Net]) -> String {
        let text = self.print(expr, nets);
        if self.is_compound(expr, nets) { format!("({text})") } else { text }
    }

    fn print(&self, expr: &Expr, nets: &[Net]) -> String {
        if let Some(text) = expr.leaf(nets) {
            let already_signed = matches!(expr, Expr::Constant { .. }) || expr.range(nets).0 < 0;
            let mut orders = false;
            expr.walk(&mut |part| {
                orders |= matches!(part, Expr::Binary(_, Op::Compare("<" | "<=" | ">" | ">="), _));
            });
            return match (self.is_signed() && !already_signed, orders && expr.is_boolean(nets)) {
                (false, _) => text,
                // Verilator 5.006 can lose the zero above such a bit, and take the bit for a sign.
                (true, true) => format!("({text} ? 2'sd1 : 2'sd0)"),
                (true, false) => format!("$signed({{1'b0, {text}}})"),
            };
        }
        match expr {
            Expr::Not(x) => format!("~{}", self.operand(x, nets)),
            Expr::Neg(x) => format!("-{}", self.operand(x, nets)),
            Expr::Binary(left, op @ (Op::Shl | Op::Shr), count) => {
                let sign = if *op == Op::Shl {
                    "<<"
                } else if self.is_signed() {
                    ">>>"
                } else {
                    ">>"
                };
                let text = count.as_count(nets).alone(nets);
                let count = if text.contains(' ') { format!("({text})") } else { text };
                format!("{} {sign} {count}", self.operand(left, nets))
            }
            Expr::Binary(left, op, right) => {
                let is_sum = |op: &Op| matches!(op, Op::Add | Op::Sub);
                let chained = matches!(&**left, Expr::Binary(_, inner, _) if inner == op || is_sum(inner) && is_sum(op));
                let left = if chained && !left.is_boolean(nets) {
                    self.print(left, nets)
                } else {
                    self.operand(left, nets)
                };
                let sign = match op {
                    Op::Add => '+',
                    Op::Sub => '-',
                    Op::Mul => '*',
                    Op::And => '&',
                    Op::Or => '|',
                    _ => '^',
                };
                format!("{left} {sign} {}", self.operand(right, nets))
            }
            _ => unreachable!("every other expression is a leaf"),
        }
    }
}
