//! Statements that Rust compiles and the exporter must refuse, each with part of the reason. Every
//! block has the unsigned input `x0` and the unsigned output wire `y0`, and assigns `y0` last.

pub const ALL: [(&str, &str); 25] = [
    ("let t = self.x0.val(); self.y0.next = t.into();", "no `let`"),
    ("if self.x0.val().get_bit(0).into() { self.y0.next = 1.into(); }", "last step"),
    ("self.y0.next = (self.x0.val().index() as u8).into();", "no `as`"),
    ("self.y0.next = if self.x0.val() > 3 { 1.into() } else { 2.into() };", "`if` as a value"),
    ("self.y0.next = U::from(3);", "no calls"),
    ("self.y0.next = (self.x0.next + 1).into();", "read with .val()"),
    ("self.y0.changed = true;", "written with .next"),
    ("self.y0.next = self.x0.val().index().min(3).into();", "no method min()"),
    ("self.y0.next = (self.x0.val().index() / 3).into();", "can be divided"),
    ("self.y0.next = (self.x0.val() + (200_u8 << 1)).into();", "overflow Rust's u8"),
    ("self.y0.next = (self.x0.val().index() - 1).into();", "overflow Rust's u"),
    ("self.y0.next = (self.x0.val() + u64::MAX).into();", "fit an i64"),
    ("self.y0.next = (self.x0.val() >> -1).into();", "a constant shift"),
    ("if 0.5 < 1.5 { self.y0.next = 1.into(); }", "a literal is"),
    ("#[cfg(any())] if self.x0.val() > 0 { self.y0.next = 1.into(); }", "no attributes"),
    ("assert!(self.x0.val() > 0);", "may fail"),
    ("if self.x0.val() > 0 { return; }", "no `return`"),
    ("for i in 0..2 { if self.x0.val() > i { break; } }", "no `break`"),
    ("for i in (0..4).rev() { self.y0.next = i.into(); }", "a loop runs over"),
    ("for i in 0..self.x0.val().index() { self.y0.next = i.into(); }", "a loop's bound"),
    ("while self.y0.val() > 0 { self.y0.next = 0.into(); }", "no loop but"),
    (
        "match self.x0.val().index() { n if n > 3 => self.y0.next = 1.into(), _ => {} }",
        "binds a name",
    ),
    ("if let 3 = self.x0.val().index() { self.y0.next = 1.into(); }", "no `if let`"),
    ("self.x0.next = 0.into();", "driven from outside"),
    ("self.y0.next = (self.x0.val() + 1).get_bits::<3>(0).xor().into();", "xor() needs"),
];
