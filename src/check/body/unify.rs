//! The common type of values that stand side by side: branches, elements or results.

use super::Body;
use crate::check::errors;
use crate::operators::{self, Operand, literal_value};
use crate::source::Span;
use crate::tree::{Expr, ExprKind, node};
use crate::types::{Type, TypeKind};

impl Body<'_, '_> {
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
            _ => {
                let hint = self.kept_narrow(&values, hint).or(hint);
                return self.unify(values, hint);
            }
        };
        (ty, values.into_iter().map(|(value, _)| value).collect())
    }

    /// The sized type that branches can keep though the hint is a wider number, if widening the
    /// result gives the same values as widening each branch. `sqrt(c ? a : b)` can then stay an
    /// `f32`.
    fn kept_narrow(&mut self, values: &[(Expr, Span)], hint: Option<Type>) -> Option<Type> {
        let wide = hint.filter(|ty| ty.is_number())?;
        let is_exact = |(value, _): &(Expr, Span)| match value.kind {
            ExprKind::Float(wide, narrow) => value.ty.is_sized() || wide == f64::from(narrow),
            _ => true,
        };
        self.sized_type(values).filter(|ty| ty.widens_to(wide) && values.iter().all(is_exact))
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
                        (Operand::integer((bits as i64).into(), span), span)
                    }
                    _ => (Operand::value(value, span), span),
                });
                self.unify_by_rules(operands.collect())
            }
        }
    }

    /// Values on their way into an `any` take their common type, if they have one.
    pub fn unify_for_any(&mut self, values: Vec<(Expr, Span)>) -> (Type, Vec<Expr>) {
        let joined = self.joined_type(&values).filter(|&ty| self.all_fit(&values, ty));
        self.unify(values, joined.or(Some(Type::ANY)).filter(|&ty| ty != Type::NEVER))
    }

    fn all_fit(&mut self, values: &[(Expr, Span)], ty: Type) -> bool {
        values.iter().all(|(value, _)| self.fits(value, ty))
    }

    fn joined_type(&mut self, values: &[(Expr, Span)]) -> Option<Type> {
        self.sized_type(values).or_else(|| {
            values.iter().try_fold(Type::NEVER, |joined, (value, _)| self.join(joined, value.ty))
        })
    }

    /// The type of the values that hold sized numbers, if the others are literals that can follow.
    fn sized_type(&mut self, values: &[(Expr, Span)]) -> Option<Type> {
        let types = values.iter().map(|(value, _)| value.ty);
        let leaders: Vec<_> =
            types.filter(|&ty| ty == Type::NULL || self.types.has_sized(ty)).collect();
        let ty = leaders.into_iter().try_fold(Type::NEVER, |joined, ty| self.join(joined, ty))?;
        let is_followed = self.rules.keeps_widths && self.types.has_sized(ty);
        (is_followed && self.all_fit(values, ty)).then_some(ty)
    }

    /// The type that values of both types can take, if they are written as literals.
    pub fn join(&mut self, first: Type, second: Type) -> Option<Type> {
        if first == second || second == Type::NEVER {
            return Some(first);
        }
        if first == Type::NEVER {
            return Some(second);
        }
        let (first, second) = (self.as_function(first), self.as_function(second));
        match (self.types.kind(first), self.types.kind(second)) {
            (TypeKind::Function(..), TypeKind::Closure(_)) => return Some(first),
            (TypeKind::Closure(_), TypeKind::Function(..)) => return Some(second),
            _ => {}
        }
        if self.types.is_partial(first) || self.types.is_partial(second) {
            self.join_parts(first, second)
                .or_else(|| self.rules.common_type(&mut self.checker.types, first, second))
        } else {
            self.rules
                .common_type(&mut self.checker.types, first, second)
                .or_else(|| self.join_parts(first, second))
        }
    }

    fn join_parts(&mut self, first: Type, second: Type) -> Option<Type> {
        if let Some((constructor, pairs)) = self.align(first, second) {
            let parts = pairs.into_iter().map(|(first, second)| self.join(first, second));
            let parts = parts.collect::<Option<_>>()?;
            return Some(self.compose(constructor, parts));
        }
        let value = match (self.types.present(first), self.types.present(second)) {
            (Some(value), _) if second != Type::NULL => self.join(value, second)?,
            (_, Some(value)) if first != Type::NULL => self.join(first, value)?,
            _ => return None,
        };
        (value != Type::ANY).then(|| self.types.optional(value))
    }

    /// Converts branches or elements to their common type, which it returns too: `Never` if none
    /// of them yields, and `Error` after a mismatch.
    fn unify_by_rules(&mut self, operands: Vec<(Operand, Span)>) -> (Type, Vec<Expr>) {
        let (operands, spans): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
        let values = self.operators().0.settle_together(operands);
        if values.iter().any(|value| self.types.has_error(value.ty)) {
            return (Type::ERROR, values);
        }
        let Some(ty) = self.common_type_of(&values) else {
            let [first, second] = self.first_clash(&values).map(|i| (values[i].ty, spans[i]));
            let error = operators::errors::no_common_type(&self.types, self.rules, first, second);
            self.report(error);
            return (Type::ERROR, values);
        };
        let converted = values.into_iter().zip(spans);
        (ty, converted.map(|(value, span)| self.convert(value, ty, span)).collect())
    }

    /// The type of one of the values, or its optional, that all the others convert to.
    fn common_type_of(&mut self, values: &[Expr]) -> Option<Type> {
        let first = values[0].ty;
        if values.iter().all(|value| value.ty == first) {
            return Some(first);
        }
        let mut candidates: Vec<_> =
            values.iter().map(|value| self.as_function(value.ty)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let has_optional = |ty| ty == Type::NULL || self.types.present(ty).is_some();
        if candidates.iter().copied().any(has_optional) {
            for index in 0..candidates.len() {
                candidates.push(self.types.optional(candidates[index]));
            }
        }
        candidates.extend(self.rules.mixes_to_any.then_some(Type::ANY));
        candidates.into_iter().find(|&ty| values.iter().all(|value| self.joins(value, ty)))
    }

    /// Whether `value` converts to `ty`. Nothing is expected here, so a bare literal does not
    /// adapt.
    fn joins(&mut self, value: &Expr, ty: Type) -> bool {
        match literal_value(value) {
            Some(_) => self.rules.converts(&self.types, value.ty, ty),
            None => self.fits(value, ty),
        }
    }

    /// The positions of two values to blame for having no common type.
    fn first_clash(&mut self, values: &[Expr]) -> [usize; 2] {
        let is_telling = |value: &Expr| !matches!(value.ty, Type::NEVER | Type::NULL);
        let first = values.iter().position(is_telling).unwrap_or(0);
        let mut common = values[first].ty;
        let second = values.iter().position(|value| {
            let joined = self.rules.common_type(&mut self.checker.types, common, value.ty);
            common = joined.unwrap_or(common);
            joined.is_none() && !self.joins(value, common)
        });
        [first, second.unwrap_or(values.len() - 1)]
    }
}
