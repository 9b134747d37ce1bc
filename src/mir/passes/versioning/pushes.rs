//! Makes room at once for a loop that pushes one element in every iteration. The pushes become
//! plain stores, which can vectorise.

use super::guard::{Guard, MODEST};
use crate::mir::*;
use crate::tree::{Intrinsic, Primitive};
use crate::types::Type;

impl Guard<'_> {
    pub fn reserve_for_pushes(&mut self, fast: &mut [Statement]) {
        let StatementKind::LoopStart(_, Some(range)) = &self.source.statements[0].kind else {
            return;
        };
        if !range.exclusive || !self.runs_to_the_end(fast) {
            return;
        }
        for statement in fast {
            if let StatementKind::Let(_, Rvalue::Call(callee, arguments)) = &mut statement.kind
                && let (Callee::Intrinsic(Intrinsic::Push), Some(Argument::InOut(array))) =
                    (&callee, arguments.first())
                && self.grows_once_each_time(array)
            {
                self.reserve(array, range);
                *callee = Callee::Intrinsic(Intrinsic::PushReserved);
            }
        }
    }

    /// A loop that can stop early might ask for far more room than it would ever use.
    fn runs_to_the_end(&self, fast: &[Statement]) -> bool {
        let may_fault = |statement: &Statement| match &statement.kind {
            StatementKind::Let(_, rvalue) => rvalue.may_fault(),
            other => matches!(other, StatementKind::Check(_) | StatementKind::Unreachable),
        };
        !self.source.may_exit_before(self.source.statements.len()) && !fast.iter().any(may_fault)
    }

    fn grows_once_each_time(&self, array: &Place) -> bool {
        let resizes = |&position: &usize| {
            let statement = &self.source.statements[position].kind;
            statement.any_place(|other, access| access.changes_value() && other.may_contain(array))
        };
        let resizing: Vec<usize> = (0..self.source.statements.len()).filter(resizes).collect();
        matches!(resizing[..], [only] if !self.source.is_conditional(only))
            && self.stays_unique(array)
    }

    fn reserve(&mut self, array: &Place, range: &CounterRange) {
        let [low, high] = [&range.low, &range.high].map(|end| self.widened(end));
        let count = self.arithmetic(Primitive::Subtract, &high, &low);
        self.require_below(&count, &Operand::int(MODEST));
        let array = self.reach(array);
        array.containers().for_each(|container| self.emit(StatementKind::MakeUnique(container)));
        let arguments = vec![Argument::InOut(array), Argument::Borrowed(count)];
        self.compute(Type::VOID, Rvalue::Call(Callee::Intrinsic(Intrinsic::Reserve), arguments));
        self.has_gained = true;
    }
}
