//! A kernel as statements over nets, with its loops unrolled.

use super::expression::Expr;
use super::nets::NetId;

#[derive(Clone)]
pub(super) enum Statement {
    Assign(NetId, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The arms with their values, then the default.
    Case(Expr, Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
}

impl Statement {
    pub fn branches(&self) -> Vec<&[Statement]> {
        match self {
            Self::Assign(..) => vec![],
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Case(_, arms, default) => {
                arms.iter().map(|(_, arm)| arm).chain([default]).map(Vec::as_slice).collect()
            }
        }
    }

    /// The value assigned, or the value tested.
    pub fn expression(&self) -> &Expr {
        let (Self::Assign(_, expr) | Self::If(expr, ..) | Self::Case(expr, ..)) = self;
        expr
    }

    /// Whether every path through this statement assigns the net.
    pub fn always_assigns(&self, net: NetId) -> bool {
        match self {
            Self::Assign(target, _) => *target == net,
            _ => self.branches().iter().all(|branch| branch.iter().any(|s| s.always_assigns(net))),
        }
    }
}

/// Calls `visit` on every statement, in the order written.
pub(super) fn walk<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        statement.branches().into_iter().for_each(|branch| walk(branch, visit));
    }
}

/// The statements that decide some nets, and nothing else.
pub(super) fn project(statements: &[Statement], keep: &impl Fn(NetId) -> bool) -> Vec<Statement> {
    let part = |statement: &Statement| {
        let kept = match statement {
            Statement::Assign(net, _) => return keep(*net).then(|| statement.clone()),
            Statement::If(test, then, otherwise) => {
                Statement::If(test.clone(), project(then, keep), project(otherwise, keep))
            }
            Statement::Case(test, arms, default) => {
                let default = project(default, keep);
                let arms = arms.iter().map(|(value, arm)| (value.clone(), project(arm, keep)));
                Statement::Case(
                    test.clone(),
                    arms.filter(|(_, arm)| !arm.is_empty() || !default.is_empty()).collect(),
                    default,
                )
            }
        };
        kept.branches().iter().any(|branch| !branch.is_empty()).then_some(kept)
    };
    statements.iter().filter_map(part).collect()
}
