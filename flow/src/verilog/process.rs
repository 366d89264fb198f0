//! Statements as the body of an `always` block.

use std::collections::BTreeSet;

use super::expression::{Expr, Op};
use super::layout::{comment, indent, wrapped};
use super::nets::{Net, NetId};
use super::printer::Printer;
use super::statement::{Statement, targets};

/// The nets that the Verilog for some statements reads. Constants may rule out some that they name.
pub(super) fn reads(logic: &[Statement], nets: &[Net]) -> BTreeSet<NetId> {
    let mut printer = Printer { nets, ..Printer::default() };
    Process::new(&mut printer, "=", &|_| false).body(logic);
    printer.nets_read
}

pub(super) struct Process<'a, 'b> {
    printer: &'a mut Printer<'b>,
    assign: &'static str,
    /// Whether a comment about these nets belongs in this process.
    owns: &'a dyn Fn(&[NetId]) -> bool,
    /// How many of the printer's intermediates are dealt with.
    placed: usize,
}

impl<'a, 'b> Process<'a, 'b> {
    pub fn new(
        printer: &'a mut Printer<'b>,
        assign: &'static str,
        owns: &'a dyn Fn(&[NetId]) -> bool,
    ) -> Self {
        Self { placed: printer.intermediates.len(), printer, assign, owns }
    }

    pub fn body(&mut self, statements: &[Statement]) -> String {
        let mut text = String::new();
        for statement in statements {
            let mut before = String::new();
            let code = self.statement(statement, &mut before);
            text += &(before + &code);
        }
        text
    }

    /// Prints an expression of a statement, and adds to `before` what must be worked out first.
    fn print(
        &mut self,
        statement: &Statement,
        before: &mut String,
        print: impl FnOnce(&mut Printer<'b>) -> String,
    ) -> String {
        if let Some(&net) = targets(std::slice::from_ref(statement)).first() {
            self.printer.subject = net;
        }
        let text = print(self.printer);
        for net in self.printer.intermediates[self.placed..].iter().filter(|net| net.procedural) {
            *before += &wrapped(&format!("{} = {};\n", net.name, net.value));
        }
        self.placed = self.printer.intermediates.len();
        text
    }

    fn block(&mut self, body: &[Statement]) -> String {
        format!("begin\n{}end", indent(&self.body(body)))
    }

    fn statement(&mut self, statement: &Statement, before: &mut String) -> String {
        let nets = self.printer.nets;
        match statement {
            Statement::Remark(about, text) if (self.owns)(about) => comment(text),
            Statement::Remark(..) => String::new(),
            Statement::Assign(net, value) => {
                let Net { name, width, .. } = &nets[*net];
                let value = self.print(statement, before, |x| x.assigned(value, *width));
                wrapped(&format!("{name} {} {value};\n", self.assign))
            }
            // Another process has all that the first branch did.
            Statement::If(test, then, otherwise) if then.is_empty() && !otherwise.is_empty() => {
                let (test, body) = match &otherwise[..] {
                    [Statement::If(next, body, rest)] if rest.is_empty() => {
                        (Expr::binary(test.negation(nets), Op::And, next.clone()), body)
                    }
                    _ => (test.negation(nets), otherwise),
                };
                self.statement(&Statement::If(test, body.clone(), Vec::new()), before)
            }
            Statement::If(test, then, otherwise) => {
                let test = self.print(statement, before, |x| x.bits(test, 0, 1).text);
                let then = self.block(then);
                let rest = match &otherwise[..] {
                    [] => "\n".into(),
                    [next @ Statement::If(..)] => format!(" else {}", self.statement(next, before)),
                    _ => format!(" else {}\n", self.block(otherwise)),
                };
                format!("{} {then}{rest}", wrapped(&format!("if ({test})")))
            }
            Statement::Case(test, arms, default) => {
                let (width, _) = self.printer.size(test);
                let test = self.print(statement, before, |x| x.bits(test, 0, width).text);
                let mut text = String::new();
                for (value, arm) in arms {
                    text += &format!("{}: ", self.printer.bits(value, 0, width).text);
                    text += &self.arm(arm);
                }
                text += &format!("default: {}", self.arm(default));
                format!("case ({test})\n{}endcase\n", indent(&text))
            }
        }
    }

    fn arm(&mut self, body: &[Statement]) -> String {
        let text = self.body(body);
        match text.lines().count() {
            0 => ";\n".into(),
            1 => text,
            _ => format!("begin\n{}end\n", indent(&text)),
        }
    }
}
