//! What running code can do besides computing values.

use super::{Callee, Function, Rvalue, Statement, StatementKind, call_graph};
use crate::abi::{self, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// It may stop the program, but does the same each time that it gets the same values. Running
    /// out of memory does not count, and running out of stack does.
    Fault,
    /// It may print, read or do anything else that the order of calls would show.
    Action,
}

/// The greatest effect of each function.
pub struct Effects(Vec<Effect>);

impl Effects {
    pub fn of(functions: &[Function]) -> Effects {
        let mut effects = Effects(vec![Effect::Fault; functions.len()]);
        // A call within the group reads the starting value, so that recursion may fault.
        for group in call_graph::bottom_up(functions) {
            let effect = effects.of_all(group.iter().flat_map(|id| &functions[id.0].body));
            group.iter().for_each(|id| effects.0[id.0] = effect);
        }
        effects
    }

    pub fn of_all<'s>(&self, statements: impl IntoIterator<Item = &'s Statement>) -> Effect {
        let effects = statements.into_iter().map(|statement| match &statement.kind {
            StatementKind::Check(_) => Effect::Fault,
            StatementKind::Let(_, rvalue) => self.of_rvalue(rvalue),
            _ => Effect::None,
        });
        effects.max().unwrap_or(Effect::None)
    }

    pub fn of_rvalue(&self, rvalue: &Rvalue) -> Effect {
        match rvalue {
            Rvalue::Call(Callee::Function(id), _) => self.0[id.0],
            Rvalue::Call(Callee::Intrinsic(_), _) => Effect::None,
            Rvalue::Call(Callee::Runtime(function), _) if abi::only_computes(function) => {
                if function.parameters.contains(&Kind::Site) {
                    Effect::Fault
                } else {
                    Effect::None
                }
            }
            Rvalue::Call(..) => Effect::Action,
            _ if rvalue.may_fault() => Effect::Fault,
            _ => Effect::None,
        }
    }
}
