//! A piece of Verilog whose width is its own, and how such pieces combine.

use super::expression::{bits_for, wrap};

#[derive(Clone)]
enum Form {
    Atom,
    Zeros(usize),
    Joined(Vec<Vector>),
    Unary,
    Binary(&'static str),
}

#[derive(Clone)]
pub(super) struct Vector {
    pub text: String,
    /// Whether Verilog takes it as signed.
    pub signed: bool,
    form: Form,
}

impl Vector {
    pub fn atom(text: String, signed: bool) -> Self {
        Self { text, signed, form: Form::Atom }
    }

    pub fn zeros(width: usize) -> Self {
        let text = if width == 1 { "1'b0".into() } else { format!("{width}'d0") };
        Self { text, signed: false, form: Form::Zeros(width) }
    }

    /// The low bits of a number.
    pub fn literal(value: i128, width: usize, signed: bool) -> Self {
        let fits = width > 1 && bits_for((value, value), signed || value < 0) <= width;
        let value = if fits { value } else { wrap(value, width, signed) };
        let size = value.unsigned_abs();
        // Masks and long patterns read best in hexadecimal.
        let digits = match size >> 32 > 0 || size >= 255 && (size + 1).is_power_of_two() {
            true => format!("h{size:x}"),
            false if width == 1 => format!("b{size}"),
            false => format!("d{size}"),
        };
        let text = format!("{width}'{}{digits}", if signed { "s" } else { "" });
        match value {
            0 if !signed => Self::zeros(width),
            ..0 => Self::atom(text, signed).under("-"),
            _ => Self::atom(text, signed),
        }
    }

    /// A concatenation, from its highest part down.
    pub fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = parts.into_iter().flat_map(|part| match part.form {
            Form::Joined(inner) => inner,
            Form::Zeros(0) => Vec::new(),
            _ => vec![part],
        });
        let mut parts: Vec<Self> = Vec::new();
        for part in flat {
            match (parts.last_mut(), &part.form) {
                (Some(last), Form::Zeros(more)) if let Form::Zeros(some) = last.form => {
                    *last = Self::zeros(some + more);
                }
                _ => parts.push(part),
            }
        }
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let texts: Vec<&str> = parts.iter().map(|part| part.text.as_str()).collect();
        Self { text: format!("{{{}}}", texts.join(", ")), signed: false, form: Form::Joined(parts) }
    }

    /// The same bits as an operand of that signedness, which nothing round it can widen.
    pub fn sealed(self, signed: bool) -> Self {
        match self.form {
            Form::Unary | Form::Binary(_) => self.cast(signed),
            _ => self.typed(signed),
        }
    }

    /// The same bits with that signedness.
    pub fn typed(self, signed: bool) -> Self {
        if self.signed == signed { self } else { self.cast(signed) }
    }

    fn cast(self, signed: bool) -> Self {
        let text = self.text;
        Self::atom(if signed { format!("$signed({text})") } else { format!("{{{text}}}") }, signed)
    }

    /// With a unary operator before it.
    pub fn under(self, operator: &str) -> Self {
        let text = match self.form {
            Form::Unary | Form::Binary(_) => format!("{operator}({})", self.text),
            _ => format!("{operator}{}", self.text),
        };
        Self { text, signed: self.signed && operator != "!", form: Form::Unary }
    }

    /// Brackets are left out only where every reader knows the precedence.
    pub fn with(self, operator: &'static str, right: Self) -> Self {
        let is_sum = |x| matches!(x, "+" | "-");
        let is_logic = |x| matches!(x, "&&" | "||");
        let compares = |x| matches!(x, "==" | "!=" | "<" | "<=" | ">" | ">=");
        let operand = |x: &Self, first: bool| {
            let bare = match x.form {
                Form::Binary(inner) if is_logic(operator) => inner == operator || compares(inner),
                Form::Binary(inner) if compares(operator) => is_sum(inner),
                Form::Binary(inner) => {
                    first && (inner == operator || is_sum(inner) && is_sum(operator))
                }
                Form::Unary => first || compares(operator) || !x.text.starts_with('-'),
                _ => true,
            };
            if bare { x.text.clone() } else { format!("({})", x.text) }
        };
        let signed = match operator {
            "<<" | ">>" | ">>>" => self.signed,
            _ => self.signed && right.signed && !compares(operator) && !is_logic(operator),
        };
        let text = format!("{} {operator} {}", operand(&self, true), operand(&right, false));
        Self { text, signed, form: Form::Binary(operator) }
    }
}
