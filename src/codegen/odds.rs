//! Guesses which way a branch goes: seldom towards a failure. LLVM then inlines little on the way
//! there, and lays that code out of the hot path.

use super::unit::Unit;
use super::writer::Odds;
use crate::mir::{Aggregate, Function, FunctionId, Label, Local, Rvalue, StatementKind};
use crate::types::Type;

/// For each label of a function, whether every path from it ends in a failure: a fault, or a
/// result that reports an error.
pub(super) struct Failures {
    labels: Vec<bool>,
}

impl Failures {
    pub fn of(unit: &Unit, function: &Function) -> Failures {
        Failures::walk(unit, function, &|id| Failures::is_certain(unit, id)).0
    }

    /// Whether every call of the function ends in a failure.
    pub fn is_certain(unit: &Unit, id: FunctionId) -> bool {
        let function = &unit.program.functions[id.0];
        unit.always_fails.get_or(id, || Failures::walk(unit, function, &|_| false).1)
    }

    /// The odds that a branch takes the first of these ways.
    pub fn odds(&self, then: Label, otherwise: Label) -> Odds {
        match (self.labels[then.0], self.labels[otherwise.0]) {
            (true, false) => Odds::Rare,
            (false, true) => Odds::Likely,
            _ => Odds::Unknown,
        }
    }

    /// Also says whether the whole function fails. Jumps go forward, so one walk back is enough.
    fn walk(
        unit: &Unit,
        function: &Function,
        always_fails: &dyn Fn(FunctionId) -> bool,
    ) -> (Failures, bool) {
        let mut labels = vec![Fate::Unknown; function.labels.len()];
        let mut fate = Fate::Unknown;
        for statement in function.body.iter().rev() {
            fate = match &statement.kind {
                StatementKind::Unreachable => Fate::Fails,
                StatementKind::Return(value) => {
                    value.as_local().map_or(Fate::Unknown, Fate::Returns)
                }
                StatementKind::Jump(label) => labels[label.0],
                StatementKind::Branch { then, otherwise, .. } => {
                    if labels[then.0] == labels[otherwise.0] {
                        labels[then.0]
                    } else {
                        Fate::Unknown
                    }
                }
                StatementKind::LoopEnd(_) | StatementKind::LoopStart(..) => Fate::Unknown,
                StatementKind::Label(label) => {
                    labels[label.0] = fate;
                    fate
                }
                call @ StatementKind::Let(local, value) if fate == Fate::Returns(*local) => {
                    match value {
                        Rvalue::Use(value) => value.as_local().map_or(Fate::Unknown, Fate::Returns),
                        Rvalue::Aggregate(Aggregate::Variant(variant), _)
                            if reports_error(unit, function.result, *variant) =>
                        {
                            Fate::Fails
                        }
                        _ if call.called_function().is_some_and(always_fails) => Fate::Fails,
                        _ => Fate::Unknown,
                    }
                }
                _ => fate,
            };
        }
        let labels = labels.into_iter().map(|fate| fate == Fate::Fails).collect();
        (Failures { labels }, fate == Fate::Fails)
    }
}

/// How every path from some point in a function ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Unknown,
    Fails,
    /// In returning what this local holds now.
    Returns(Local),
}

/// Goes by the shape of a `Result`: two cases that both hold something, and the error second. To be
/// wrong about another enum of that shape costs only a little speed.
fn reports_error(unit: &Unit, ty: Type, variant: usize) -> bool {
    let variants = unit.shapes.types.variants(ty);
    variant == 1
        && variants.len() == 2
        && variants.iter().all(|case| case.payload.len() == 1)
        && !unit.shapes.is_boxed(ty)
}
