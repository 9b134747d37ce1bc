//! Visits the parts of an expression, for work that treats most kinds alike.

use super::{Argument, Callee, Expr, ExprKind, LocalId, Pattern, Place, Step};
use crate::source::Span;

/// Something directly inside an expression.
pub enum Part<'e> {
    Value(&'e mut Expr),
    /// A place that is written. Its indices and keys have been visited as values.
    Place(&'e mut Place),
}

impl Expr {
    /// Visits the parts in the order in which they are first evaluated.
    pub fn for_each_part(&mut self, visit: &mut dyn FnMut(Part)) {
        use ExprKind::*;
        let mut value = |part: &mut Expr| visit(Part::Value(part));
        match &mut self.kind {
            Integer(_)
            | Float(..)
            | String(_)
            | Bytes(_)
            | Zero
            | Vacant
            | Local(_)
            | Constant(_)
            | Jump { .. } => {}
            Array(parts) | NewArray(parts) | Variant(_, parts) | Block(parts) => {
                parts.iter_mut().for_each(value)
            }
            Record(fields) => fields.iter_mut().for_each(|(_, field)| value(field)),
            Present(only)
            | FunctionValue { environment: only, .. }
            | ToAny(only)
            | Field(only, _)
            | Length(only)
            | IsPresent(only)
            | Unwrap { optional: only, .. }
            | VariantIndex(only)
            | Payload { value: only, .. }
            | Holds(only, _)
            | FromAny(only)
            | Unary(_, only)
            | Convert(only)
            | Let(_, only)
            | Alias(_, only)
            | Return(only) => value(only),
            Element { array: first, index: second, .. }
            | Binary(_, first, second)
            | While { condition: first, body: second }
            | ForEach { array: first, body: second, .. } => {
                value(first);
                value(second);
            }
            Call(callee, arguments) => {
                if let Callee::Value(function) = callee {
                    value(function);
                }
                visit_arguments(arguments, visit);
            }
            Assign(targets, values) => {
                targets.iter_mut().flat_map(Place::subscripts).chain(values).for_each(value);
                targets.iter_mut().for_each(|target| visit(Part::Place(target)));
            }
            Update(update) => {
                update.target.subscripts().chain([&mut update.operand]).for_each(value);
                visit(Part::Place(&mut update.target));
                visit(Part::Value(&mut update.result));
            }
            If(branches, otherwise) => {
                let tested = branches.iter_mut().flat_map(|(condition, body)| [condition, body]);
                tested.chain([&mut **otherwise]).for_each(value);
            }
            Match(subject, arms) => {
                value(subject);
                for arm in arms {
                    arm.pattern.for_each_test(&mut value);
                    arm.guard.iter_mut().chain([&mut arm.body]).for_each(&mut value);
                }
            }
            Matches(subject, pattern) => {
                value(subject);
                pattern.for_each_test(&mut value);
            }
            ForRange(range) => {
                let head = [&mut range.start, &mut range.end].into_iter().chain(&mut range.step);
                head.chain([&mut range.body]).for_each(value);
            }
        }
    }

    /// Visits the indices along a path, which is a variable or a part of one.
    pub fn for_each_index(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        let mut is_base = true;
        self.for_each_part(&mut |part| match part {
            Part::Value(base) if std::mem::take(&mut is_base) => base.for_each_index(visit),
            Part::Value(index) => visit(index),
            Part::Place(_) => {}
        });
    }

    /// Visits the locals that this expression names itself, and not those within its values.
    pub fn for_each_local(&mut self, visit: &mut dyn FnMut(&mut LocalId)) {
        match &mut self.kind {
            ExprKind::Local(local) | ExprKind::Let(local, _) | ExprKind::Alias(local, _) => {
                visit(local)
            }
            ExprKind::Update(update) => {
                [&mut update.left, &mut update.right].into_iter().for_each(&mut *visit)
            }
            ExprKind::Match(_, arms) => {
                arms.iter_mut().for_each(|arm| arm.pattern.for_each_local(visit))
            }
            ExprKind::Matches(_, pattern) => pattern.for_each_local(visit),
            ExprKind::ForRange(range) => visit(&mut range.counter),
            ExprKind::ForEach { index, element, .. } => {
                index.iter_mut().chain([element]).for_each(&mut *visit)
            }
            _ => {}
        }
        self.for_each_part(&mut |part| {
            if let Part::Place(place) = part {
                visit(&mut place.local);
            }
        });
    }

    /// The variable that this reads, or reads a part of.
    pub fn root(&self) -> Option<super::LocalId> {
        match &self.kind {
            ExprKind::Local(local) => Some(*local),
            ExprKind::Field(whole, _)
            | ExprKind::Element { array: whole, .. }
            | ExprKind::Unwrap { optional: whole, .. }
            | ExprKind::Payload { value: whole, .. } => whole.root(),
            _ => None,
        }
    }

    /// The number of expressions in this one, itself included.
    pub fn size(&mut self) -> usize {
        let mut size = 1;
        self.for_each_part(&mut |part| {
            if let Part::Value(value) = part {
                size += value.size();
            }
        });
        size
    }
}

fn visit_arguments(arguments: &mut [Argument], visit: &mut dyn FnMut(Part)) {
    for argument in arguments.iter_mut() {
        match argument {
            Argument::Value(value) => visit(Part::Value(value)),
            Argument::InOut(place) => place.subscripts().for_each(|it| visit(Part::Value(it))),
        }
    }
    for argument in arguments {
        if let Argument::InOut(place) = argument {
            visit(Part::Place(place));
        }
    }
}

impl Place {
    /// The place that `path` reads.
    pub fn read_by(path: &Expr, span: Span) -> Place {
        let (base, step) = match &path.kind {
            ExprKind::Local(local) => return Place { local: *local, steps: Vec::new(), span },
            ExprKind::Field(base, index) => (base, Step::Field(*index)),
            ExprKind::Unwrap { optional, .. } => (optional, Step::Unwrap),
            &ExprKind::Payload { ref value, variant, index } => {
                (value, Step::Payload { variant, index })
            }
            ExprKind::Element { array, index, checked } => (
                array,
                Step::Element { index: Expr { span, ..Expr::clone(index) }, checked: *checked },
            ),
            _ => unreachable!("a path is made of selections"),
        };
        let mut place = Place::read_by(base, span);
        place.steps.push(step);
        place
    }

    /// Its indices and keys.
    pub fn subscripts(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.steps.iter_mut().filter_map(|step| match step {
            Step::Element { index: subscript, .. } | Step::Entry { key: subscript, .. } => {
                Some(subscript)
            }
            Step::Field(_) | Step::Payload { .. } | Step::Unwrap => None,
        })
    }
}

impl Pattern {
    fn for_each_local(&mut self, visit: &mut dyn FnMut(&mut LocalId)) {
        match self {
            Pattern::Wildcard | Pattern::Null => {}
            Pattern::Bind(local) | Pattern::Test(local, _) => visit(local),
            Pattern::Present(inner) => inner.for_each_local(visit),
            Pattern::Tuple(parts) | Pattern::Variant(_, parts) | Pattern::Either(parts) => {
                parts.iter_mut().for_each(|part| part.for_each_local(visit))
            }
        }
    }

    fn for_each_test(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        match self {
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Null => {}
            Pattern::Test(_, test) => visit(test),
            Pattern::Present(inner) => inner.for_each_test(visit),
            Pattern::Tuple(parts) | Pattern::Variant(_, parts) | Pattern::Either(parts) => {
                parts.iter_mut().for_each(|part| part.for_each_test(visit))
            }
        }
    }
}
