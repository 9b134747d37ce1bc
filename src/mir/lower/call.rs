//! Calls.

use super::assign::Target;
use super::builder::Builder;
use crate::mir::*;
use crate::tree::{self, Intrinsic};
use crate::types::Type;

enum Evaluated<'e> {
    Value(Operand),
    InOut(Target<'e>),
}

impl Builder<'_, '_> {
    pub fn call(&mut self, callee: &tree::Callee, arguments: &[tree::Argument]) -> Rvalue {
        let callee = match callee {
            tree::Callee::Function(id) => Callee::Function(self.unit.function(*id)),
            tree::Callee::Value(value) => Callee::Value(self.stable_place(value)),
            tree::Callee::Intrinsic(intrinsic) => Callee::Intrinsic(*intrinsic),
            tree::Callee::Runtime(function) => Callee::Runtime(function),
            tree::Callee::Extern(id) => Callee::Extern(*id),
        };
        let arguments = self.arguments(&callee, arguments);
        if writes_elements_directly(&callee) {
            for argument in &arguments {
                if let Argument::InOut(array) = argument
                    && self.is_array(array)
                {
                    self.emit(StatementKind::MakeUnique(array.clone()));
                }
            }
        }
        match (&callee, arguments.as_slice()) {
            (Callee::Intrinsic(Intrinsic::Take), [Argument::InOut(place)]) => {
                Rvalue::Take(place.clone())
            }
            (Callee::Intrinsic(Intrinsic::Filled), [Argument::Owned(n), Argument::Owned(x)]) => {
                Rvalue::Filled(n.clone(), x.clone())
            }
            (
                Callee::Intrinsic(Intrinsic::TextAt),
                [Argument::Borrowed(s), Argument::Borrowed(i)],
            ) => {
                let text = self.place_of(Type::STRING, s.clone());
                self.emit(StatementKind::Check(Check::Bounds(text.clone(), i.clone())));
                Rvalue::Character { text, index: i.clone(), known_ascii: false }
            }
            _ => Rvalue::Call(callee, arguments),
        }
    }

    fn is_array(&self, place: &Place) -> bool {
        let shapes = self.unit.shapes;
        shapes.types.element(shapes.place_type(&self.function, place)).is_some()
    }

    fn arguments<'e>(&mut self, callee: &Callee, arguments: &'e [tree::Argument]) -> Vec<Argument> {
        let evaluate = |argument: &'e tree::Argument| match argument {
            tree::Argument::Value(value) => Evaluated::Value(self.operand(value)),
            tree::Argument::InOut(place) => Evaluated::InOut(self.target(place)),
        };
        let evaluated: Vec<Evaluated> = arguments.iter().map(evaluate).collect();
        let pass = |argument| match argument {
            Evaluated::Value(value) if may_keep_arguments(callee) => Argument::Owned(value),
            Evaluated::Value(value) => Argument::Borrowed(value),
            Evaluated::InOut(target) => Argument::InOut(self.write_path(target)),
        };
        evaluated.into_iter().map(pass).collect()
    }
}

fn may_keep_arguments(callee: &Callee) -> bool {
    match callee {
        Callee::Function(_) | Callee::Value(_) => true,
        Callee::Intrinsic(intrinsic) => {
            use Intrinsic::{Compacted, Defer, Filled, Narrowed, Push};
            matches!(intrinsic, Push | Filled | Narrowed | Compacted | Defer)
        }
        Callee::Runtime(_) | Callee::Extern(_) => false,
    }
}

/// Whether the callee counts on its in-out arrays being unique.
fn writes_elements_directly(callee: &Callee) -> bool {
    use Intrinsic::{PopLast, Relocate, Truncate};
    matches!(callee, Callee::Extern(_) | Callee::Intrinsic(PopLast | Truncate | Relocate))
}
