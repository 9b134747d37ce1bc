//! Gives values the types that their places need. The rule set decides the conversions; this adds
//! what holds in all of them: a literal is rebuilt around converted parts, and gaps are filled.

use crate::check::checker::Checker;
use crate::check::items::Constructor;
use crate::check::operators::Operand;
use crate::check::tree::{Expr, ExprKind};
use crate::check::{errors, node};
use crate::source::Span;
use crate::types::{Type, TypeKind};

impl Checker<'_> {
    /// Converts as assignment does, or reports the mismatch at `span`.
    pub fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        if value.ty == to || value.ty == Type::NEVER {
            value
        } else if self.types.has_error(value.ty) || self.types.has_error(to) {
            node::invalid(span)
        } else if self.refits(&value, to) {
            self.refit(value, to)
        } else if self.is_untyped_closure(to) && self.is_callable(value.ty) {
            let literal =
                self.closure_literal_of(to).filter(|_| !self.is_untyped_closure(value.ty));
            self.fail(errors::untyped_closures(literal.map_or(span, |literal| literal.span)))
        } else if let Some(namesakes) = self.namesakes(value.ty, to) {
            let [found, wanted] = namesakes.map(|declaration| {
                let item = &self.items.types[declaration];
                let name = item.syntax.name();
                (self.qualified_name(item.module, &name.text).replace('.', "::"), name.span)
            });
            self.fail(errors::namesakes(wanted, found, span))
        } else {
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
            || self.operators().can_convert(value, to)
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

    /// Gives the branches of a choice one type, unless one has no value or none is wanted.
    pub fn unify_branches(
        &mut self,
        mut values: Vec<(Expr, Span)>,
        hint: Option<Type>,
    ) -> (Type, Vec<Expr>) {
        let is_map =
            |(value, _): &(Expr, Span)| matches!(self.types.kind(value.ty), TypeKind::Map(..));
        if hint != Some(Type::VOID) && values.iter().any(is_map) {
            // Beside a map, `{}` is no block.
            for (value, span) in &mut values {
                if matches!(&value.kind, ExprKind::Block(statements) if statements.is_empty()) {
                    *value = node::zero(self.types.map(Type::NEVER, Type::NEVER), *span);
                }
            }
        }
        let has = |ty| values.iter().any(|(value, _)| value.ty == ty);
        let all_diverge = values.iter().all(|(value, _)| value.ty == Type::NEVER);
        let void = values.iter().find(|(value, _)| value.ty == Type::VOID);
        let has_value = values.iter().any(|(it, _)| !matches!(it.ty, Type::VOID | Type::NEVER));
        let ty = match (hint, void) {
            _ if all_diverge => Type::NEVER,
            (Some(Type::VOID), _) => Type::VOID,
            _ if has(Type::ERROR) => Type::ERROR,
            (Some(_), Some(&(_, span))) if has_value => self.fail(errors::void_branch(span)).ty,
            (_, Some(_)) => Type::VOID,
            (Some(Type::ANY), _) => return self.unify_for_any(values),
            _ => return self.unify(values, hint),
        };
        (ty, values.into_iter().map(|(value, _)| value).collect())
    }

    /// Converts values to the hinted type if they all fit it, and else to their common type.
    pub fn unify(&mut self, values: Vec<(Expr, Span)>, hint: Option<Type>) -> (Type, Vec<Expr>) {
        let hinted = hint.filter(|&ty| ty != Type::NEVER && self.all_fit(&values, ty));
        let is_faulty = hint == Some(Type::ERROR) || values.iter().any(|it| it.0.ty == Type::ERROR);
        let ty = if is_faulty { Some(Type::ERROR) } else { hinted };
        let joined =
            ty.or_else(|| self.joined_type(&values).filter(|&ty| self.all_fit(&values, ty)));
        match joined {
            Some(ty) => {
                let values = values.into_iter().map(|(value, span)| self.convert(value, ty, span));
                (ty, values.collect())
            }
            None if values.iter().all(|(value, _)| self.is_untyped_closure(value.ty)) => {
                (self.fail(errors::untyped_closures(values[0].1)).ty, Vec::new())
            }
            None => {
                let operands = values.into_iter().map(|(value, span)| match value.kind {
                    ExprKind::Integer(bits) if value.ty == Type::INT => {
                        Operand::integer((bits as i64).into(), span)
                    }
                    _ => Operand::value(value, span),
                });
                self.operators().unify(operands.collect())
            }
        }
    }

    /// Values on their way into an `any` take their common type, if they have one.
    pub fn unify_for_any(&mut self, values: Vec<(Expr, Span)>) -> (Type, Vec<Expr>) {
        let joined = self.joined_type(&values).filter(|&ty| self.all_fit(&values, ty));
        self.unify(values, joined.or(Some(Type::ANY)).filter(|&ty| ty != Type::NEVER))
    }

    fn is_untyped_closure(&self, ty: Type) -> bool {
        matches!(self.types.kind(self.as_function(ty)), TypeKind::Closure(_))
    }

    fn all_fit(&mut self, values: &[(Expr, Span)], ty: Type) -> bool {
        values.iter().all(|(value, _)| self.fits(value, ty))
    }

    fn joined_type(&mut self, values: &[(Expr, Span)]) -> Option<Type> {
        values.iter().try_fold(Type::NEVER, |joined, (value, _)| self.join(joined, value.ty))
    }

    /// The parts of a hint that is, or is an optional of, a type made with `constructor`.
    pub fn hinted_parts(&self, hint: Option<Type>, constructor: Constructor) -> Vec<Type> {
        let split = hint.and_then(|hint| self.split(self.without_optionals(hint)));
        split.filter(|split| split.0 == constructor).map(|split| split.1).unwrap_or_default()
    }

    /// Advice for an optional or a `Result` that is used as if it were its value.
    pub fn unwrap_hint(&self, ty: Type) -> Option<&'static str> {
        let for_result = self.result_parts(ty).map(|_| errors::TRY_FIRST);
        self.types.present(ty).map(|_| errors::UNWRAP_FIRST).or(for_result)
    }
}
