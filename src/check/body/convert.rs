//! Gives values the types that their places need. The rule set decides the conversions; this adds
//! what holds in all of them: a literal is rebuilt around converted parts, and gaps are filled.

use super::Body;
use crate::check::errors;
use crate::resolve::Constructor;
use crate::source::Span;
use crate::tree::{Expr, ExprKind, node};
use crate::types::{Type, TypeKind};

impl Body<'_, '_> {
    /// Converts as assignment does, or reports the mismatch at `span`.
    pub fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        if value.ty == to || value.ty == Type::NEVER {
            value
        } else if self.types.has_error(value.ty) || self.types.has_error(to) {
            node::invalid(span)
        } else if self.refits(&value, to) {
            self.refit(value, to)
        } else if let Some(function) = self.function_type_for(value.ty, to) {
            let value = self.function_value(value, function);
            self.convert(value, to, span)
        } else if self.is_untyped_closure(to) && self.is_callable(value.ty) {
            let literal =
                self.closure_literal_of(to).filter(|_| !self.is_untyped_closure(value.ty));
            self.fail(errors::untyped_closures(literal.map_or(span, |literal| literal.span)))
        } else if let Some(namesakes) = self.namesakes(value.ty, to) {
            let [found, wanted] = namesakes.map(|declaration| {
                let item = &self.items.types[declaration];
                let name = item.syntax.name();
                (self.items.qualified_name(item.module, &name.text).replace('.', "::"), name.span)
            });
            self.fail(errors::namesakes(wanted, found, span))
        } else {
            self.warn_of_wrap_before_conversion(&value, to);
            self.operators().convert(value, to, span)
        }
    }

    /// The declarations that keep two types apart, if they are written alike.
    fn namesakes(&self, first: Type, second: Type) -> Option<[usize; 2]> {
        let (first, second) = (self.without_optionals(first), self.without_optionals(second));
        if let Some((_, parts)) = self.align(first, second) {
            let mut differing = parts.into_iter().filter(|(first, second)| first != second);
            return differing.find_map(|(first, second)| self.namesakes(first, second));
        }
        let declarations = [self.declaration_of(first)?, self.declaration_of(second)?];
        let [first, second] = declarations.map(|it| &self.items.types[it].syntax.name().text);
        (declarations[0] != declarations[1] && first == second).then_some(declarations)
    }

    /// Whether [`Self::convert`] would succeed.
    pub fn fits(&mut self, value: &Expr, to: Type) -> bool {
        value.ty == to
            || value.ty == Type::NEVER
            || self.refits(value, to)
            || self.function_type_for(value.ty, to).is_some()
            || self.operators().can_convert(value, to)
    }

    /// The function type that a value of type `from` takes on its way to `to`, if it is a closure.
    fn function_type_for(&self, from: Type, to: Type) -> Option<Type> {
        let TypeKind::Closure(_) = self.types.kind(from) else { return None };
        let wanted = self.without_optionals(to);
        match self.types.kind(wanted) {
            TypeKind::Function(..) => Some(wanted),
            TypeKind::Any => self.types.signature(from),
            _ => None,
        }
    }

    fn refits(&mut self, value: &Expr, to: Type) -> bool {
        if self.split(value.ty).is_none() {
            return false;
        }
        if self.align(value.ty, to).is_none() {
            return self.types.present(to).is_some_and(|inner| self.refits(value, inner));
        }
        let mut all_fit = |parts: &mut dyn Iterator<Item = (usize, &Expr)>, variant| {
            for (index, part) in parts {
                if !self.fits(part, self.part_type(to, variant, index)) {
                    return false;
                }
            }
            true
        };
        match &value.kind {
            ExprKind::Array(parts) => all_fit(&mut parts.iter().enumerate(), None),
            ExprKind::Record(parts) => all_fit(&mut parts.iter().map(|(at, it)| (*at, it)), None),
            ExprKind::Variant(at, parts) => all_fit(&mut parts.iter().enumerate(), Some(*at)),
            _ => self.widens(value.ty, to),
        }
    }

    /// The type of an element, a field or a part of a variant.
    fn part_type(&self, whole: Type, variant: Option<usize>, index: usize) -> Type {
        match (self.types.element(whole), variant) {
            (Some(element), _) => element,
            (None, Some(variant)) => self.types.variants(whole)[variant].payload[index],
            (None, None) => self.types.fields(whole)[index].ty,
        }
    }

    fn refit(&mut self, value: Expr, to: Type) -> Expr {
        if let (None, Some(inner)) = (self.align(value.ty, to), self.types.present(to)) {
            return node::present(self.refit(value, inner), to);
        }
        let mut part = |index, part: Expr, variant| {
            let span = part.span;
            self.convert(part, self.part_type(to, variant, index), span)
        };
        let kind = match value.kind {
            ExprKind::Array(parts) => {
                ExprKind::Array(parts.into_iter().map(|it| part(0, it, None)).collect())
            }
            ExprKind::Record(parts) => ExprKind::Record(
                parts.into_iter().map(|(at, it)| (at, part(at, it, None))).collect(),
            ),
            ExprKind::Variant(variant, parts) => {
                let parts = parts.into_iter().enumerate();
                ExprKind::Variant(
                    variant,
                    parts.map(|(at, it)| part(at, it, Some(variant))).collect(),
                )
            }
            _ => return self.complete(value, to),
        };
        node::expr(kind, to, value.span)
    }

    pub(super) fn is_untyped_closure(&self, ty: Type) -> bool {
        matches!(self.types.kind(self.as_function(ty)), TypeKind::Closure(_))
    }

    /// The parts of a hint that is, or is an optional of, a type made with `constructor`.
    pub fn hinted_parts(&self, hint: Option<Type>, constructor: Constructor) -> Vec<Type> {
        let split = hint.and_then(|hint| self.split(self.without_optionals(hint)));
        split.filter(|split| split.0 == constructor).map(|split| split.1).unwrap_or_default()
    }

    /// Advice for an optional or a `Result` that is used as if it were its value.
    pub fn unwrap_hint(&self, ty: Type) -> Option<&'static str> {
        let for_result = self.types.result_parts(ty).map(|_| errors::TRY_FIRST);
        self.types.present(ty).map(|_| errors::UNWRAP_FIRST).or(for_result)
    }
}
