//! Finds the nets and expressions in the Verilog that the exporter writes. It refuses what it does
//! not know, so that no logic goes without faults unnoticed.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Context, Result, bail};

use crate::tokens::{Token, find, text, tokens};

pub struct Net<'a> {
    pub name: &'a str,
    pub width: usize,
    pub is_input: bool,
    /// A RAM or a table.
    pub is_array: bool,
}

pub enum Role<'a> {
    /// Assigned to whole nets, the highest first, or to part of one if there are none.
    Value(Vec<&'a str>),
    /// Assigned to a register by reset.
    Reset(&'a str),
    Condition,
    /// What a `case` tests, the value of one of its arms, or what a port is joined to.
    Other,
}

/// An expression that is part of no other.
pub struct Expression<'a> {
    pub span: Range<usize>,
    pub role: Role<'a>,
}

/// Places are indices of `tokens`, which run from `module` to `endmodule`.
#[derive(Default)]
pub struct Module<'a> {
    pub tokens: Vec<Token<'a>>,
    pub nets: Vec<Net<'a>>,
    pub constants: BTreeSet<&'a str>,
    pub expressions: Vec<Expression<'a>>,
    /// The bracket that opens its own ports, and each child's.
    pub port_lists: Vec<usize>,
    /// If an `initial` fills its words: how many there are before the zeros that pad them.
    pub table_words: Option<usize>,
}

pub fn modules(verilog: &str) -> Result<Vec<Module<'_>>> {
    let read = |tokens: &[_]| {
        let mut module = Module { tokens: tokens.to_vec(), ..Module::default() };
        module
            .read()
            .with_context(|| format!("in the module at line {}", module.tokens[0].line))?;
        Ok(module)
    };
    tokens(verilog).split_inclusive(|token| token.text == "endmodule").map(read).collect()
}

impl<'a> Module<'a> {
    pub fn net(&self, name: &str) -> Option<&Net<'a>> {
        self.nets.iter().find(|net| net.name == name)
    }

    pub fn text(&self, span: Range<usize>) -> String {
        text(&self.tokens, span)
    }

    /// Whether only the names of modules tell them apart.
    pub fn is_like(&self, other: &Self) -> bool {
        let alike = |(a, b): (&Token<'_>, &Token<'_>)| {
            a.text == b.text || [a, b].iter().all(|token| token.text.starts_with("widecast_"))
        };
        self.tokens.len() == other.tokens.len() && self.tokens.iter().zip(&other.tokens).all(alike)
    }

    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    fn find(&self, start: usize, wanted: &[&str]) -> Result<usize> {
        find(&self.tokens, start, wanted).with_context(|| format!("{wanted:?} is missing"))
    }

    fn read(&mut self) -> Result<()> {
        self.port_lists.push(2);
        let mut at = 2;
        while self.word(at) != ")" {
            at = self.declaration(at + 1)?;
        }
        at += 2;
        while self.word(at) != "endmodule" {
            at = self.statement(at, false)?;
        }
        Ok(())
    }

    /// Reads one net, and gives the place of what ends it.
    fn declaration(&mut self, start: usize) -> Result<usize> {
        let end = self.find(start, &[",", ";", ")", "="])?;
        let number = |at: usize| self.word(at).parse::<usize>().context("a range is no number");
        let kinds = ["input", "output", "wire", "reg", "signed"];
        let mut at = (start..end).find(|&at| !kinds.contains(&self.word(at))).unwrap_or(end);
        let mut width = 1;
        if self.word(at) == "[" {
            (width, at) = (number(at + 1)? + 1, at + 5);
        }
        let (name, is_input) = (self.word(at), self.word(start) == "input");
        self.nets.push(Net { name, width, is_input, is_array: self.word(at + 1) == "[" });
        Ok(end)
    }

    /// Reads a statement or an item of the module, and gives the place after it.
    fn statement(&mut self, at: usize, in_reset: bool) -> Result<usize> {
        match self.word(at) {
            "localparam" => {
                self.constants.insert(self.word(self.find(at, &["="])? - 1));
                Ok(self.find(at, &[";"])? + 1)
            }
            "wire" | "reg" => {
                let mut end = self.declaration(at)?;
                while self.word(end) == "," {
                    let width = self.nets.last().map_or(1, |net| net.width);
                    let name = self.word(end + 1);
                    self.nets.push(Net { name, width, is_input: false, is_array: false });
                    end += 2;
                }
                if self.word(end) == "=" { self.statement(end - 1, false) } else { Ok(end + 1) }
            }
            "initial" => {
                let end = self.find(at, &["end"])?;
                let values = (at..end).filter(|&at| self.word(at) == "=");
                let values = Vec::from_iter(values.map(|at| self.word(at + 1)));
                let is_zero = |value: &str| value.rsplit(['d', 'h']).next() == Some("0");
                let last = values.iter().rposition(|value| !is_zero(value));
                self.table_words = Some(last.unwrap_or(0) + 1);
                Ok(end + 1)
            }
            ";" => Ok(at + 1),
            "assign" => self.statement(at + 1, false),
            "always" => self.statement(self.find(at + 3, &[")"])? + 1, false),
            "begin" => {
                let mut at = at + 1;
                while self.word(at) != "end" {
                    at = self.statement(at, in_reset)?;
                }
                Ok(at + 1)
            }
            "if" => {
                let end = self.expression(at + 2, ")", Role::Condition)?;
                let after = self.statement(end, in_reset || self.text(at + 1..end) == "(reset)")?;
                if self.word(after) == "else" {
                    self.statement(after + 1, in_reset)
                } else {
                    Ok(after)
                }
            }
            "case" => {
                let mut at = self.expression(at + 2, ")", Role::Other)?;
                while self.word(at) != "endcase" {
                    let arm = self.expression(at, ":", Role::Other)?;
                    at = self.statement(arm, in_reset)?;
                }
                Ok(at + 1)
            }
            word if word.starts_with("widecast_") => {
                self.port_lists.push(at + 2);
                let mut at = at + 2;
                while self.word(at + 1) == "." {
                    at = self.expression(at + 4, ")", Role::Other)?;
                }
                Ok(self.find(at + 1, &[";"])? + 1)
            }
            word if word == "{" || self.net(word).is_some() => self.assignment(at, in_reset),
            word => bail!("the planter does not know `{word}`"),
        }
    }

    fn assignment(&mut self, at: usize, in_reset: bool) -> Result<usize> {
        let sign = self.find(at, &["=", "<="])?;
        let target = &self.tokens[at..sign];
        let is_whole = target.iter().all(|token| token.text != "[");
        let names = target.iter().filter(|token| is_whole && token.is_name());
        let role = match Vec::from_iter(names.map(|token| token.text)) {
            names if in_reset && names.len() == 1 => Role::Reset(names[0]),
            names => Role::Value(names),
        };
        self.expression(sign + 1, ";", role)
    }

    /// Gives the place after the token that ends it.
    fn expression(&mut self, start: usize, end: &str, role: Role<'a>) -> Result<usize> {
        let end = self.find(start, &[end])?;
        self.expressions.push(Expression { span: start..end, role });
        Ok(end + 1)
    }
}
