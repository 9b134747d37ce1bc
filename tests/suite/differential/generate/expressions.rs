//! Expressions of a given type.

use super::Generator;
use crate::differential::ast::{Expr, Kind};
use crate::differential::operators::{Rules, is_sequence};
use crate::differential::types::{SIMPLE_TYPES, Type};

/// Writes an expression of a type, given the depth of its operands. It gives `None` if it cannot.
type Form = fn(&mut Generator, &Type, usize) -> Option<Expr>;

const PLAIN_FORMS: [(usize, Form); 4] = [
    (8, |g, ty, _| Some(g.leaf(ty))),
    (10, Generator::binary),
    (1, Generator::cast),
    (1, Generator::choice),
];

const FORMS: &[(usize, Form)] = &[
    (14, |g, ty, _| Some(g.leaf(ty))),
    (12, Generator::binary),
    (8, |g, ty, depth| (!ty.is_simple()).then(|| g.construct(ty, depth))),
    (10, Generator::call),
    (4, Generator::own_operator),
    (5, Generator::invoke),
    (5, Generator::library_call),
    (4, |g, ty, _| g.effect(ty)),
    (4, Generator::projection),
    (4, Generator::optional_member),
    (4, Generator::choice),
    (3, Generator::unwrapped),
    (2, Generator::match_expression),
    (3, Generator::cast),
    (2, Generator::unary),
    (2, Generator::logic),
    (6, Generator::particular),
];

impl Generator {
    pub(super) fn expression(&mut self, ty: &Type, depth: usize) -> Expr {
        if depth == 0 || matches!(ty, Type::Function(..)) {
            return self.leaf(ty);
        }
        let forms: &[_] = if self.scope.plain { &PLAIN_FORMS } else { FORMS };
        loop {
            if let Some(expr) = self.random.weighted(forms)(self, ty, depth - 1) {
                return expr;
            }
        }
    }

    pub(super) fn compose(&mut self, kind: Kind, ty: &Type, parts: &[Type], depth: usize) -> Expr {
        kind.of(ty, parts.iter().map(|part| self.expression(part, depth)).collect())
    }

    fn leaf(&mut self, ty: &Type) -> Expr {
        let reads = self.random.chance(if ty.is_simple() { 70 } else { 90 });
        let path = if reads { self.read(&|found| found == ty) } else { None };
        path.unwrap_or_else(|| self.literal(ty))
    }

    /// An expression that changes a variable on the way to its value.
    pub(super) fn effect(&mut self, ty: &Type) -> Option<Expr> {
        match self.random.below(4) {
            0 => {
                let place = self.place(&|found| found == ty)?;
                Some(place.assign(self.leaf(ty)))
            }
            1 => {
                let place = self.place(&|found| found == ty)?;
                self.updated(place, 0)
            }
            _ => {
                let place = self.owning_place()?;
                self.call_with(ty, vec![place.reference()], 0)
            }
        }
    }

    /// A part of a temporary value.
    fn projection(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let ways = self.known_types().into_iter().flat_map(|whole| {
            let steps = self.steps(&whole).into_iter().filter(|(_, part)| part == ty);
            steps.map(move |(kind, _)| (whole.clone(), kind))
        });
        let characters = (*ty == Type::Char).then_some((Type::Text, Kind::Index));
        let (whole, kind) = self.random.choose(ways.chain(characters))?;
        let base = self.expression(&whole, depth.max(1));
        Some(self.step(base, kind, ty))
    }

    fn optional_member(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let records = self.known_types().into_iter().filter(|it| matches!(it, Type::Named(_)));
        let ways = records.flat_map(|record| {
            let members = self.program.declarations.members(&record).into_iter().flatten();
            let fits = |member: &Type| match member {
                Type::Optional(_) => member == ty,
                _ => member.optional().as_ref() == Some(ty),
            };
            members.enumerate().filter(move |it| fits(&it.1)).map(move |it| (record.clone(), it.0))
        });
        let (record, index) = self.random.choose(ways)?;
        Some(self.compose(Kind::OptionalMember(index), ty, &[record.optional()?], depth))
    }

    fn choice(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let is_kept = self.program.rules.computed_as(ty) == *ty;
        if self.random.chance(15) && is_kept && !matches!(ty, Type::Optional(_)) {
            return Some(self.compose(Kind::Elvis, ty, &[ty.clone(), ty.clone()], depth));
        }
        let condition = self.condition(depth);
        let operands = vec![condition, self.expression(ty, depth), self.expression(ty, depth)];
        Some(Kind::Choose.of(ty, operands))
    }

    /// `try` where the function can pass the failure on, and otherwise `??`.
    pub(super) fn unwrapped(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let function = self.scope.function.as_ref().filter(|function| function.annotated);
        let depth = depth.max(1);
        Some(match function.map(|function| &function.result) {
            Some(Type::Optional(_)) => self.compose(Kind::Try, ty, &[ty.optional()?], depth),
            Some(Type::Result(_)) if self.program.declarations.is_printable(ty) => {
                self.compose(Kind::Try, ty, &[Type::Result(Box::new(ty.clone()))], depth)
            }
            _ => {
                let optional = ty.optional()?;
                let found = self.searched(&optional, ty, 0);
                let optional = found.unwrap_or_else(|| self.expression(&optional, depth));
                Kind::Coalesce.of(ty, vec![optional, self.leaf(ty)])
            }
        })
    }

    fn cast(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let source = match ty {
            Type::Text | Type::Bool => self.some_type(),
            _ if ty.is_scalar() => {
                self.random.choose(SIMPLE_TYPES.into_iter().filter(Type::is_scalar))?
            }
            _ => return None,
        };
        let widens = self.program.rules != Rules::Strict
            && source != *ty
            && (ty.holds(&source) || source.is_number() && *ty == Type::Float);
        let kind = if widens { Kind::Widen } else { Kind::Cast };
        let is_data = self.program.declarations.is_printable(&source);
        is_data.then(|| self.compose(kind, ty, &[source], depth))
    }

    /// The forms that only some types have.
    fn particular(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        match ty {
            Type::Int => {
                Some(self.read(&|ty| is_sequence(ty) || matches!(ty, Type::Map(..)))?.length())
            }
            _ if is_sequence(ty) && self.random.chance(40) => {
                let (start, end) = (self.random.between(0, 1), self.random.between(1, 3));
                let sequence = self.expression(ty, depth);
                Some(Kind::Slice.of(ty, vec![sequence, Expr::int(start), Expr::int(end)]))
            }
            Type::Text => {
                let fields = [self.simple_type(), self.boxable_type()];
                Some(self.compose(Kind::Format, ty, &fields, 0))
            }
            Type::Array(_) => self.zeroed(ty),
            Type::Optional(inner) => self.searched(ty, inner, depth),
            _ => None,
        }
    }

    /// `new T[n]` or `new T[m][n]`.
    pub(super) fn zeroed(&mut self, ty: &Type) -> Option<Expr> {
        let (mut element, mut lengths) = (ty, Vec::new());
        while let Some(inner) = element.element() {
            lengths.push(Expr::int(self.length_for(inner)));
            element = inner;
        }
        let is_plain = element.is_simple() || matches!(element, Type::Named(_));
        let fits = is_plain && !lengths.is_empty() && self.program.declarations.has_zero(element);
        fits.then(|| Kind::New.of(ty, lengths))
    }

    /// An optional from a map or an `any`.
    fn searched(&mut self, ty: &Type, inner: &Type, depth: usize) -> Option<Expr> {
        if self.palette.contains(&Type::Any) && self.random.chance(70) {
            return Some(self.compose(Kind::Downcast, ty, &[Type::Any], depth));
        }
        let map = self.read(&|ty| matches!(ty, Type::Map(_, value) if **value == *inner))?;
        Some(self.step(map, Kind::Lookup, ty))
    }
}
