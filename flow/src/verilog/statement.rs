//! A kernel as statements over nets, with its loops unrolled.

use super::expression::Expr;
use super::nets::NetId;

#[derive(Clone)]
pub(super) enum Statement {
    Assign(NetId, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The arms with their values, then the default.
    Case(Expr, Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    /// A comment, and the nets that the statement beside it assigns.
    Remark(Vec<NetId>, String),
}

impl Statement {
    pub fn branches(&self) -> Vec<&[Statement]> {
        match self {
            Self::Assign(..) | Self::Remark(..) => vec![],
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Case(_, arms, default) => {
                arms.iter().map(|(_, arm)| arm).chain([default]).map(Vec::as_slice).collect()
            }
        }
    }

    pub fn is_remark(&self) -> bool {
        matches!(self, Self::Remark(..))
    }

    /// The value assigned, or the value tested and what it is held against.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Assign(_, expr) | Self::If(expr, ..) => vec![expr],
            Self::Case(test, arms, _) => {
                [test].into_iter().chain(arms.iter().map(|x| &x.0)).collect()
            }
            Self::Remark(..) => vec![],
        }
    }

    /// The nets that it names itself, outside its branches.
    pub fn reads(&self) -> Vec<NetId> {
        self.expressions().into_iter().flat_map(Expr::nets).collect()
    }

    /// Whether every path through this statement assigns the net.
    pub fn always_assigns(&self, net: NetId) -> bool {
        match self {
            Self::Assign(target, _) => *target == net,
            Self::Remark(..) => false,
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

/// The nets that some statements assign, in the order of their first assignments.
pub(super) fn targets(statements: &[Statement]) -> Vec<NetId> {
    let mut nets = Vec::new();
    walk(statements, &mut |statement| match statement {
        Statement::Assign(net, _) if !nets.contains(net) => nets.push(*net),
        _ => {}
    });
    nets
}

/// The value of logic that is one assignment and no more.
pub(super) fn only_value(logic: &[Statement]) -> Option<&Expr> {
    let mut code = logic.iter().filter(|statement| !statement.is_remark());
    match (code.next(), code.next()) {
        (Some(Statement::Assign(_, value)), None) => Some(value),
        _ => None,
    }
}

/// The statements that decide some nets, and nothing else.
pub(super) fn project(statements: &[Statement], keep: &impl Fn(NetId) -> bool) -> Vec<Statement> {
    let part = |statement: &Statement| {
        let kept = match statement {
            Statement::Assign(net, _) => return keep(*net).then(|| statement.clone()),
            Statement::Remark(nets, _) => {
                return nets.iter().any(|&net| keep(net)).then(|| statement.clone());
            }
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
