//! Casts, and the types that may be an index or a key.

use super::{Builder, Job, Operand, Operators, errors};
use crate::rules::kinds;
use crate::source::Span;
use crate::tree::{Expr, ExprKind};
use crate::types::{Type, TypeKind};

impl Operators<'_> {
    /// `value : to` and `to(value)`.
    pub fn cast(&mut self, value: Operand, to: Type, span: Span) -> Expr {
        let operand_span = value.span;
        let builder = self.at(span);
        let value = builder.settle(value, Some(to));
        builder.record_conversion(value.ty, to, true);
        match to {
            _ if builder.fits(&value, to) => {
                let converted = builder.coerce(value, to);
                return builder.seal(converted);
            }
            Type::BOOL => return builder.truth(value),
            Type::STRING => return builder.printed_form(value),
            _ if to.is_scalar() && value.ty.is_scalar() => return builder.scalar(value, to),
            _ => {
                let error = errors::no_cast(builder.types, value.ty, to, span, operand_span);
                builder.report(error);
            }
        }
        builder.sequence([value], builder.zero(to))
    }

    /// `value ~ to`
    pub fn dynamic_cast(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        let builder = self.at(span);
        if builder.is_unknown(&[value.ty, to]) {
            return builder.failure([value]);
        }
        builder.dynamic_cast(value, to)
    }

    /// Checks that `index` may index or slice `container`: an array, a string or a tuple. Gives it
    /// back as it is: an integer, or else of type `Error`.
    pub fn index(&mut self, container: Type, index: Expr, span: Span) -> Expr {
        let builder = self.at(span);
        let allowed = builder.index_kinds(container);
        if index.ty == Type::NEVER || kinds::includes(allowed, builder.types, index.ty) {
            return index;
        }
        if !builder.is_unknown(&[index.ty]) {
            let error = errors::bad_index(builder.types, builder.rules, allowed, index.ty, span);
            builder.report(errors::with_power_hint(error, &[&index]));
        }
        builder.failure([index])
    }

    /// Reads `container[index]` where one of the two is an `any`.
    pub fn dynamic_index(&mut self, container: Expr, index: Expr, span: Span) -> Expr {
        let builder = self.at(span);
        if builder.is_unknown(&[container.ty, index.ty]) {
            return builder.failure([container, index]);
        }
        let job = Job::Index { rules: builder.rules, container: container.ty, index: index.ty };
        builder.call_derived(job, vec![container, index])
    }
}

impl Builder<'_> {
    pub fn index_kinds(&self, container: Type) -> kinds::Kinds {
        if container == Type::STRING { kinds::INTEGER } else { self.rules.indices }
    }

    /// An optional holds its value as an `any` does, so `m[k] ~ int` looks through both.
    fn dynamic_cast(&mut self, value: Expr, to: Type) -> Expr {
        let result = self.types.optional(to);
        if value.ty == to || value.ty == Type::NEVER {
            let value = self.coerce(value, to);
            return self.node(ExprKind::Present(Box::new(value)), result);
        }
        let (save, value) = self.hold(value);
        let cases = match self.kind(value.ty) {
            TypeKind::Any => {
                let exact = ExprKind::Present(Box::new(self.unbox(value.clone(), to)));
                vec![
                    (self.holds(value.clone(), to), self.node(exact, result)),
                    (self.holds(value.clone(), result), self.unbox(value, result)),
                ]
            }
            TypeKind::Optional(_) => {
                vec![(self.is_present(value.clone()), self.dynamic_cast(self.payload(value), to))]
            }
            _ => Vec::new(),
        };
        self.sequence([save], self.branch(cases, self.zero(result), result))
    }
}
