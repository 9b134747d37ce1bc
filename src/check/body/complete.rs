//! Fills the gaps of a computed value's type, as from `Result<int, Never>` to `Result<int, string>`.
//! The layouts differ, so a function rebuilds the value.

use super::Body;
use crate::instances::{Draft, Use};
use crate::resolve::Known;
use crate::source::Span;
use crate::tree::{Argument, Expr, ExprKind, FunctionId, Intrinsic, Mode, Pattern, node};
use crate::types::{Type, TypeKind};

impl Body<'_, '_> {
    /// Converts to a type that the value's own [widens](Self::widens) to.
    pub fn complete(&mut self, value: Expr, to: Type) -> Expr {
        let span = value.span;
        let first_part = self.types.kind(value.ty).parts().first().copied();
        let is_empty = match self.types.kind(value.ty) {
            _ if value.ty == to || value.ty == Type::NEVER => return value,
            TypeKind::Array(_) | TypeKind::Map(..) | TypeKind::Optional(_) => {
                first_part == Some(Type::NEVER)
            }
            kind => *kind == TypeKind::Null,
        };
        match value.kind {
            ExprKind::Zero if is_empty => node::zero(to, span),
            _ if is_empty => node::after(vec![value], node::zero(to, span)),
            _ => {
                let function = self.completion(value.ty, to, span);
                node::call(function, vec![Argument::Value(value)], to, span)
            }
        }
    }

    fn completion(&mut self, from: Type, to: Type, span: Span) -> FunctionId {
        let known = self.solver.completions.get(&(from, to)).copied();
        let instance = known.unwrap_or_else(|| {
            let id = self.instances.reserve();
            self.solver.completions.insert((from, to), id);
            Body::new(self.checker, Draft::of(id)).write_completion(from, to, span);
            id
        });
        self.draft.uses.push(Use { instance, span });
        instance
    }

    fn write_completion(mut self, from: Type, to: Type, span: Span) {
        let value = node::local(self.temporary(from, Mode::Immutable, span), from, span);
        let code = match *self.types.kind(to) {
            TypeKind::Array(element) => self.complete_array(value, to, element),
            TypeKind::Optional(inner) => self.complete_optional(value, to, inner),
            TypeKind::Enum(_) => self.complete_enum(value, to),
            TypeKind::Map(key, inner) => self.complete_map(value, key, inner),
            _ => self.complete_record(value, to),
        };
        let name = format!("std.complete<{}>", self.types.name(to));
        self.checker.instances.define(self.draft, name, 1, to, code);
    }

    fn complete_array(&mut self, array: Expr, to: Type, wanted: Type) -> Expr {
        let span = array.span;
        let from = self.types.element(array.ty).expect("only an array widens to one");
        let element = self.temporary(from, Mode::Immutable, span);
        let result = self.temporary(to, Mode::Mutable, span);
        let converted = Argument::Value(self.complete(node::local(element, from, span), wanted));
        let arguments = vec![Argument::InOut(node::whole(result, span)), converted];
        let push = node::intrinsic(Intrinsic::Push, arguments, Type::VOID, span);
        let start = node::bind(result, node::zero(to, span), span);
        let fill = node::for_each(None, element, array, push);
        node::after(vec![start, fill], node::local(result, to, span))
    }

    fn complete_optional(&mut self, optional: Expr, to: Type, inner: Type) -> Expr {
        let span = optional.span;
        let from = self.types.present(optional.ty).expect("only an optional widens to one");
        let value = self.temporary(from, Mode::Immutable, span);
        let present = node::present(self.complete(node::local(value, from, span), inner), to);
        let arms = vec![
            (Pattern::Present(Box::new(Pattern::Bind(value))), present),
            (Pattern::Null, node::zero(to, span)),
        ];
        node::matching(optional, arms, to, span)
    }

    fn complete_enum(&mut self, value: Expr, to: Type) -> Expr {
        let span = value.span;
        let mut arms = Vec::new();
        for (at, variant) in self.types.variants(value.ty).to_vec().into_iter().enumerate() {
            let (mut patterns, mut parts) = (Vec::new(), Vec::new());
            for (index, ty) in variant.payload.into_iter().enumerate() {
                let part = self.temporary(ty, Mode::Immutable, span);
                patterns.push(Pattern::Bind(part));
                let wanted = self.types.variants(to)[at].payload[index];
                parts.push(self.complete(node::local(part, ty, span), wanted));
            }
            let rebuilt = node::expr(ExprKind::Variant(at, parts), to, span);
            arms.push((Pattern::Variant(at, patterns), rebuilt));
        }
        node::matching(value, arms, to, span)
    }

    /// Inserts the entries anew, since a key of another type may have another hash.
    fn complete_map(&mut self, map: Expr, key: Type, value: Type) -> Expr {
        let span = map.span;
        let pair = self.types.tuple(vec![key, value]);
        let pairs = self.types.array(pair);
        let old = self.call_library(Known::MapPairs, vec![map], span);
        let new = self.complete(old, pairs);
        self.call_library(Known::MapFrom, vec![new], span)
    }

    fn complete_record(&mut self, record: Expr, to: Type) -> Expr {
        let span = record.span;
        let fields = (0..self.types.fields(to).len()).map(|at| {
            let field = node::field(record.clone(), at, self.types.fields(record.ty)[at].ty, span);
            self.complete(field, self.types.fields(to)[at].ty)
        });
        node::record(fields.collect(), to, span)
    }
}
