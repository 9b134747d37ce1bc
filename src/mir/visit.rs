//! The operands and places that a statement mentions, and what it does to each.

use super::{
    Argument, Callee, Check, Index, Label, Local, Operand, Place, Projection, Rvalue, StatementKind,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Looks at a length, tag or count, and at no part of the value.
    Inspect,
    /// Reads the value, and may copy parts of it.
    Read,
    /// Keeps the value, and so needs a count.
    Consume,
    /// Gives the place a buffer or box of its own, which leaves its value as it is.
    Unshare,
    /// Replaces the value without reading it.
    Overwrite,
    /// Reads the value and changes it.
    Modify,
}

impl Access {
    pub fn changes_value(self) -> bool {
        matches!(self, Access::Overwrite | Access::Modify)
    }
}

/// A mention is an operand or a bare place.
enum Mention<O, P> {
    Operand(O),
    Place(P),
}

/// Writes the one traversal twice, for shared and for mutable references.
macro_rules! traversal {
    ($name:ident $(, $mutable:tt)?) => {
        fn $name<'a>(
            statement: &'a $($mutable)? StatementKind,
            visit: &mut dyn FnMut(Mention<&'a $($mutable)? Operand, &'a $($mutable)? Place>, Access),
        ) {
            use Access::*;
            use Mention::{Operand as O, Place as P};
            match statement {
                StatementKind::Let(_, rvalue) => match rvalue {
                    Rvalue::Use(value) => visit(O(value), Consume),
                    Rvalue::Take(place) => visit(P(place), Modify),
                    Rvalue::Unary(_, value, _) | Rvalue::Convert(value) | Rvalue::Borrow(value) => visit(O(value), Read),
                    Rvalue::Binary(_, a, b, _) => [a, b].into_iter().for_each(|x| visit(O(x), Read)),
                    Rvalue::Select(c, a, b) => [c, a, b].into_iter().for_each(|x| visit(O(x), Read)),
                    Rvalue::Query(_, place) => visit(P(place), Inspect),
                    Rvalue::Character { text, index, .. } => {
                        visit(P(text), Read);
                        visit(O(index), Read);
                    }
                    Rvalue::FromAny(place) => visit(P(place), Read),
                    Rvalue::Aggregate(_, parts) | Rvalue::StackArray(parts) => {
                        for part in parts {
                            visit(O(part), Consume);
                        }
                    }
                    Rvalue::Filled(length, value) => {
                        visit(O(length), Read);
                        visit(O(value), Consume);
                    }
                    Rvalue::Call(callee, arguments) => {
                        if let Callee::Value(place) = callee {
                            visit(P(place), Read);
                        }
                        for argument in arguments {
                            match argument {
                                Argument::Owned(value) => visit(O(value), Consume),
                                Argument::Borrowed(value) => visit(O(value), Read),
                                Argument::InOut(place) => visit(P(place), Modify),
                            }
                        }
                    }
                },
                StatementKind::Store(place, value) => {
                    visit(O(value), Consume);
                    visit(P(place), Overwrite);
                }
                StatementKind::Check(Check::Bounds(array, index)) => {
                    visit(P(array), Inspect);
                    visit(O(index), Read);
                }
                StatementKind::Check(Check::Present(place)) => visit(P(place), Inspect),
                StatementKind::MakeUnique(place) => visit(P(place), Unshare),
                StatementKind::Retain(place)
                | StatementKind::Release(place)
                | StatementKind::KeepAlive(place) => visit(P(place), Read),
                StatementKind::Check(Check::NonZeroStep(value))
                | StatementKind::Branch { condition: value, .. } => visit(O(value), Read),
                StatementKind::LoopStart(_, Some(range)) => {
                    visit(O(&$($mutable)? range.low), Read);
                    visit(O(&$($mutable)? range.high), Read);
                }
                StatementKind::Return(value) => visit(O(value), Consume),
                StatementKind::Label(_)
                | StatementKind::Jump(_)
                | StatementKind::LoopStart(_, None)
                | StatementKind::LoopEnd(_)
                | StatementKind::Unreachable => {}
            }
        }
    };
}

traversal!(mentions);
traversal!(mentions_mut, mut);

impl StatementKind {
    /// Visits every place, those in operands too, but not the local that a `Let` sets.
    pub fn visit_places<'a>(&'a self, mut visit: impl FnMut(&'a Place, Access)) {
        mentions(self, &mut |mention, access| match mention {
            Mention::Operand(Operand::Constant(_)) => {}
            Mention::Operand(Operand::Copy(place) | Operand::Move(place))
            | Mention::Place(place) => visit(place, access),
        });
    }

    pub fn any_place(&self, mut test: impl FnMut(&Place, Access) -> bool) -> bool {
        let mut found = false;
        self.visit_places(|place, access| found |= test(place, access));
        found
    }

    pub fn visit_places_mut(&mut self, mut visit: impl FnMut(&mut Place)) {
        mentions_mut(self, &mut |mention, _| match mention {
            Mention::Operand(Operand::Constant(_)) => {}
            Mention::Operand(Operand::Copy(place) | Operand::Move(place))
            | Mention::Place(place) => visit(place),
        });
    }

    pub fn visit_operands<'a>(&'a self, mut visit: impl FnMut(&'a Operand, Access)) {
        mentions(self, &mut |mention, access| {
            if let Mention::Operand(operand) = mention {
                visit(operand, access);
            }
        });
    }

    pub fn visit_operands_mut(&mut self, mut visit: impl FnMut(&mut Operand, Access)) {
        mentions_mut(self, &mut |mention, access| {
            if let Mention::Operand(operand) = mention {
                visit(operand, access);
            }
        });
    }

    /// Replaces every local that serves as an index.
    pub fn map_indices(&mut self, replace: impl Fn(Local) -> Index) {
        self.visit_places_mut(|place| {
            for step in &mut place.path {
                if let Projection::Element(Index::Local(local)) = *step {
                    *step = Projection::Element(replace(local));
                }
            }
        });
    }

    /// Replaces every label, where it is defined and where it is jumped to.
    pub fn map_labels(&mut self, replace: impl Fn(Label) -> Label) {
        match self {
            StatementKind::Label(label)
            | StatementKind::Jump(label)
            | StatementKind::LoopStart(label, _)
            | StatementKind::LoopEnd(label) => *label = replace(*label),
            StatementKind::Branch { then, otherwise, .. } => {
                (*then, *otherwise) = (replace(*then), replace(*otherwise));
            }
            _ => {}
        }
    }

    /// Whether this sets the local that `place` starts from, or changes one of its indices.
    pub fn may_redirect(&self, place: &Place) -> bool {
        self.defined() == Some(place.local) || place.index_locals().any(|index| self.writes(index))
    }

    pub fn writes(&self, local: Local) -> bool {
        self.defined() == Some(local)
            || self.any_place(|place, access| access.changes_value() && place.local == local)
    }
}
