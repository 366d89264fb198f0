//! Verilog as tokens, without its comments, attributes and directives.

use std::ops::Range;

/// The longer of two that begin alike comes first.
const OPERATORS: [&str; 12] =
    [">>>", "<<<", ">>", "<<", ">=", "<=", "==", "!=", "&&", "||", "+:", "-:"];

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// Bytes from the start of the file.
    pub at: usize,
    /// From 1.
    pub line: usize,
}

impl Token<'_> {
    pub fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }

    /// Whether an operator after it has two operands.
    pub fn ends_operand(&self) -> bool {
        self.is_number() || self.is_name() || self.depth_change() < 0
    }

    pub fn depth_change(&self) -> isize {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }
}

pub fn tokens(verilog: &str) -> Vec<Token<'_>> {
    let (mut all, mut at, mut line) = (Vec::new(), 0, 1);
    let in_word = |c: char| c.is_ascii_alphanumeric() || "_$'".contains(c);
    while let Some(first) = verilog[at..].chars().next() {
        let rest = &verilog[at..];
        let through = |end: &str| rest.find(end).map_or(rest.len(), |found| found + end.len());
        let (length, kept) = match first {
            _ if rest.starts_with("//") || first == '`' => (through("\n"), false),
            _ if rest.starts_with("/*") => (through("*/"), false),
            _ if rest.starts_with("(* ") => (through("*)"), false),
            _ if in_word(first) => (rest.find(|c| !in_word(c)).unwrap_or(rest.len()), true),
            _ => {
                let operator = OPERATORS.iter().find(|operator| rest.starts_with(**operator));
                (operator.map_or(first.len_utf8(), |found| found.len()), !first.is_whitespace())
            }
        };
        let text = &rest[..length];
        all.extend(kept.then_some(Token { text, at, line }));
        (at, line) = (at + length, line + text.matches('\n').count());
    }
    all
}

/// The first of some tokens from `start` on that is in no bracket opened there.
pub fn find(tokens: &[Token<'_>], start: usize, wanted: &[&str]) -> Option<usize> {
    let mut depth = 0;
    (start..tokens.len()).find(|&n| {
        let found = depth == 0 && wanted.contains(&tokens[n].text);
        depth += tokens[n].depth_change();
        found
    })
}

/// Some tokens on one line.
pub fn text(tokens: &[Token<'_>], span: Range<usize>) -> String {
    let mut text = String::new();
    for n in span.clone() {
        if n > span.start && tokens[n - 1].end() < tokens[n].at {
            text.push(' ');
        }
        text += tokens[n].text;
    }
    text
}
