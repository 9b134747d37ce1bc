//! Patterns that may fail.

use super::exhaustive::{Case, Shape};
use super::variables::VariableId;
use super::{Body, Referent};
use crate::check::errors;
use crate::operators::Operand;
use crate::resolve::index::Symbol;
use crate::resolve::{Builtin, TypeSyntax};
use crate::rules::{BinaryOp, RuleSet};
use crate::source::Span;
use crate::syntax::ast::{self, Operator, PatternKind};
use crate::tree::{Expr, ExprKind, LocalId, Mode, Pattern, node};
use crate::types::Type;

/// A pattern as the program runs it, and the values that it is known to match.
pub type Checked = (Pattern, Shape);

const ANYTHING: Checked = (Pattern::Wildcard, Shape::Anything);

/// The names that one pattern binds.
struct Binder {
    bound: Vec<VariableId>,
    /// What the first alternative bound. The others use the same variables.
    shared: Vec<VariableId>,
}

pub fn present((pattern, shape): Checked) -> Checked {
    (Pattern::Present(Box::new(pattern)), Shape::Case(Case::Present, vec![shape]))
}

pub fn is_null(syntax: &ast::Expr) -> bool {
    matches!(syntax.kind, ast::ExprKind::Literal(ast::Literal::Null))
}

/// The value of an integer, `bool` or `char` literal.
fn ordinal(value: &Expr) -> Option<i128> {
    match &value.kind {
        ExprKind::Integer(bits) if value.ty.is_signed() => Some(i128::from(*bits as i64)),
        ExprKind::Integer(bits) => Some(i128::from(*bits)),
        ExprKind::Block(parts) if parts.len() == 1 => ordinal(&parts[0]),
        _ => None,
    }
}

impl<'a> Body<'_, 'a> {
    /// Checks a pattern against a value of type `ty`, and declares its names.
    pub fn bind_pattern(&mut self, syntax: &'a ast::Pattern, ty: Type) -> Checked {
        self.pattern(syntax, ty, &mut Binder { bound: Vec::new(), shared: Vec::new() })
    }

    fn pattern(&mut self, syntax: &'a ast::Pattern, ty: Type, binder: &mut Binder) -> Checked {
        let span = syntax.span;
        match (&syntax.kind, self.types.present(ty)) {
            (PatternKind::Wildcard, _) => ANYTHING,
            (PatternKind::Name(name), _) => self.name_pattern(name, ty, binder),
            (PatternKind::Alternatives(all), _) => self.alternatives(all, ty, binder),
            (PatternKind::Literal(value), Some(_)) if is_null(value) => {
                (Pattern::Null, Shape::Case(Case::Null, Vec::new()))
            }
            (PatternKind::Present(inner), Some(value)) => {
                present(self.pattern(inner, value, binder))
            }
            (PatternKind::Present(inner), None) => self.present_in_other(inner, ty, span, binder),
            (PatternKind::Error, _) => {
                (self.is_broken, self.has_syntax_error) = (true, true);
                ANYTHING
            }
            // Any other pattern can only mean the value of an optional.
            (_, Some(value)) => present(self.pattern(syntax, value, binder)),
            (PatternKind::Literal(value), None) => {
                let value = self.value(value, Some(ty));
                self.comparisons(ty, vec![(BinaryOp::Equal, value)], span)
            }
            (PatternKind::Range { low, high, inclusive }, None) => {
                let below = if *inclusive { BinaryOp::LessOrEqual } else { BinaryOp::Less };
                let (low, high) = (self.value(low, Some(ty)), self.value(high, Some(ty)));
                self.comparisons(ty, vec![(BinaryOp::GreaterOrEqual, low), (below, high)], span)
            }
            (PatternKind::Tuple(members), None) if members.is_empty() && ty == Type::VOID => {
                ANYTHING
            }
            (PatternKind::Tuple(members), None) => {
                let types = self.tuple_members(ty, members.len(), span);
                let (patterns, shapes) = self.patterns(members, &types, binder);
                let checked = (Pattern::Tuple(patterns), Shape::Case(Case::Tuple, shapes));
                if types.contains(&ty) { ANYTHING } else { checked }
            }
            (PatternKind::Variant { path, payload }, None) => {
                self.variant_pattern(path, payload.as_deref().unwrap_or_default(), ty, span, binder)
            }
        }
    }

    fn patterns(
        &mut self,
        all: &'a [ast::Pattern],
        types: &[Type],
        binder: &mut Binder,
    ) -> (Vec<Pattern>, Vec<Shape>) {
        all.iter().zip(types).map(|(syntax, &ty)| self.pattern(syntax, ty, binder)).unzip()
    }

    /// `?inner` on a value that is not an optional.
    fn present_in_other(
        &mut self,
        inner: &'a ast::Pattern,
        ty: Type,
        span: Span,
        binder: &mut Binder,
    ) -> Checked {
        let value = match ty {
            Type::NULL | Type::NEVER => Type::NEVER,
            Type::ERROR => ty,
            _ => self.fail(errors::not_optional(&self.types.name(ty), span)).ty,
        };
        self.pattern(inner, value, binder);
        if ty == Type::NULL {
            self.test(ty, span, |_, _| node::integer(0, Type::BOOL, span))
        } else {
            ANYTHING
        }
    }

    /// A name is a variant of the matched enum or a constant of this file, or else a new variable.
    fn name_pattern(&mut self, name: &'a ast::Name, ty: Type, binder: &mut Binder) -> Checked {
        if let Some(TypeSyntax::Enum(syntax)) = self.type_syntax(self.without_optionals(ty))
            && syntax.variants.iter().any(|it| it.name.text == name.text && it.payload.is_empty())
            && let Some(variant) = self.find_variant(syntax, name)
        {
            let mut checked =
                (Pattern::Variant(variant, vec![]), Shape::Case(Case::Variant(variant), vec![]));
            let mut outer = ty;
            while let Some(inner) = self.types.present(outer) {
                (checked, outer) = (present(checked), inner);
            }
            return checked;
        }
        let module = self.module;
        if let Some(constant) = self.items.visible_constant(module, module, &name.text) {
            let value = self.constant_value(constant, name.span);
            return self.comparisons(ty, vec![(BinaryOp::Equal, value)], name.span);
        }
        (Pattern::Bind(self.bind_name(name, ty, binder)), Shape::Anything)
    }

    fn find_variant(&mut self, syntax: &ast::Enum, name: &ast::Name) -> Option<usize> {
        let at = syntax.variants.iter().position(|variant| variant.name.text == name.text)?;
        self.record_name(name.span, syntax.variants[at].name.span, Symbol::Variant, None);
        Some(at)
    }

    fn bind_name(&mut self, name: &'a ast::Name, ty: Type, binder: &mut Binder) -> LocalId {
        let variables = &self.variables;
        let find = |ids: &[VariableId]| {
            ids.iter().copied().find(|&id| variables[id].name.text == name.text)
        };
        let (repeated, shared) = (find(&binder.bound), find(&binder.shared));
        if let Some(first) = repeated {
            self.report(errors::duplicate("name", name, self.variables[first].name.span));
        }
        let id = shared.unwrap_or_else(|| self.declare(name, ty));
        let first = self.variables[id].ty;
        if first != ty && first != Type::ERROR && ty != Type::ERROR {
            self.report(errors::alternative_type(
                name,
                &self.types.name(first),
                &self.types.name(ty),
            ));
        }
        self.mention_variable(id, name.span);
        binder.bound.push(id);
        self.variables[id].local
    }

    fn alternatives(&mut self, all: &'a [ast::Pattern], ty: Type, binder: &mut Binder) -> Checked {
        let before = binder.bound.len();
        let (mut patterns, mut shapes) = (Vec::new(), Vec::new());
        let mut first: Option<Vec<VariableId>> = None;
        let outer_shared = binder.shared.clone();
        for alternative in all {
            let (pattern, shape) = self.pattern(alternative, ty, binder);
            patterns.push(pattern);
            shapes.push(shape);
            let bound = binder.bound.split_off(before);
            let first = first.get_or_insert_with(|| {
                binder.shared.extend(&bound);
                bound.clone()
            });
            let mut either = first.iter().chain(&bound);
            if let Some(&odd) = either.find(|id| !first.contains(id) || !bound.contains(id)) {
                self.report(errors::alternative_name(self.variables[odd].name, alternative.span));
            }
        }
        binder.shared = outer_shared;
        binder.bound.extend(first.into_iter().flatten());
        (Pattern::Either(patterns), Shape::Either(shapes))
    }

    fn variant_pattern(
        &mut self,
        path: &'a ast::Path,
        payload: &'a [ast::Pattern],
        ty: Type,
        span: Span,
        binder: &mut Binder,
    ) -> Checked {
        let variant = match self.variant_in_pattern(path, ty) {
            Ok(variant) => variant,
            Err(Some(constant)) if payload.is_empty() => {
                return self.comparisons(ty, vec![(BinaryOp::Equal, constant)], span);
            }
            Err(constant) => {
                if constant.is_some() {
                    self.report(errors::not_a_variant(&path.name));
                }
                let unknown = if ty == Type::NEVER { ty } else { Type::ERROR };
                self.patterns(payload, &vec![unknown; payload.len()], binder);
                return ANYTHING;
            }
        };
        let mut types = self.types.variants(ty)[variant].payload.clone();
        let (patterns, shapes) = if payload.is_empty() && types == [Type::VOID] {
            (vec![Pattern::Wildcard], vec![Shape::Anything])
        } else {
            if payload.len() != types.len() {
                self.report(errors::payload_count(&path.name, types.len(), payload.len(), span));
                types = vec![Type::ERROR; payload.len()];
            }
            self.patterns(payload, &types, binder)
        };
        (Pattern::Variant(variant, patterns), Shape::Case(Case::Variant(variant), shapes))
    }

    /// The variant of `ty` that `path` names. Failing that, the constant that it names, if any.
    fn variant_in_pattern(&mut self, path: &'a ast::Path, ty: Type) -> Result<usize, Option<Expr>> {
        if path.qualifiers.is_empty() {
            match self.type_syntax(ty) {
                Some(TypeSyntax::Enum(syntax)) => {
                    if let Some(variant) = self.find_variant(syntax, &path.name) {
                        return Ok(variant);
                    }
                }
                _ if matches!(ty, Type::NEVER | Type::ERROR) => return Err(None),
                _ => {}
            }
        }
        let is_bare = path.qualifiers.is_empty();
        let referent =
            if is_bare { self.late_referent(path, true) } else { self.referent(path, true) };
        let builtin = match referent {
            Referent::Constant(constant) => {
                return Err(Some(self.constant_value(constant, path.name.span)));
            }
            Referent::Invalid => return Err(None),
            Referent::Callable(callable) => callable.overloads.builtin,
            Referent::Variable(_) => None,
        };
        match builtin {
            Some(Builtin::Variant { declaration, variant, .. }) => {
                if self.declaration_of(ty) == Some(declaration) {
                    return Ok(variant);
                }
                if !matches!(ty, Type::NEVER | Type::ERROR) {
                    let owner = &self.items.types[declaration].syntax.name().text;
                    self.report(errors::pattern_type(owner, &self.types.name(ty), path.span()));
                }
            }
            _ => self.report(errors::not_a_variant(&path.name)),
        }
        Err(None)
    }

    fn test(
        &mut self,
        ty: Type,
        span: Span,
        build: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Checked {
        let local = self.temporary(ty, Mode::Immutable, span);
        (Pattern::Test(local, build(self, node::local(local, ty, span))), Shape::Unknown)
    }

    /// Matches a value of type `ty` for which every `value op bound` holds.
    fn comparisons(&mut self, ty: Type, bounds: Vec<(BinaryOp, Expr)>, span: Span) -> Checked {
        let is_absent = |ty| matches!(ty, Type::NEVER | Type::ERROR);
        if is_absent(ty) || bounds.iter().any(|(_, bound)| is_absent(bound.ty)) {
            return ANYTHING;
        }
        if ty == Type::NULL && bounds[0].1.ty == ty {
            return ANYTHING;
        }
        if let Some((_, odd)) = bounds.iter().find(|(_, bound)| !self.is_comparable(bound, ty)) {
            self.report(errors::pattern_type(&self.types.name(odd.ty), &self.types.name(ty), span));
            return ANYTHING;
        }
        let ends: Option<Vec<_>> = bounds.iter().map(|(_, bound)| ordinal(bound)).collect();
        let shape = match ends.as_deref().filter(|_| ty.is_scalar() && !ty.is_float()) {
            Some(&[value]) => Shape::Range(value, value),
            Some(&[low, high]) => {
                Shape::Range(low, high - i128::from(bounds[1].0 == BinaryOp::Less))
            }
            _ => Shape::Unknown,
        };
        let (pattern, _) = self.test(ty, span, |this, value| {
            // Patterns mean the same in every rule set, also one that has no `<=`.
            let mut operators = this.operators_of(RuleSet::standard());
            let tests = bounds.into_iter().map(|(op, bound)| {
                let (value, bound) =
                    (Operand::value(value.clone(), span), Operand::value(bound, span));
                operators.binary(Operator { op, span }, value, bound)
            });
            let never = || node::integer(0, Type::BOOL, span);
            tests
                .reduce(|low, high| node::choose(low, high, never(), Type::BOOL, span))
                .unwrap_or_else(never)
        });
        (pattern, shape)
    }

    fn is_comparable(&mut self, bound: &Expr, ty: Type) -> bool {
        let is_code = |first: Type, second: Type| first == Type::CHAR && second.is_integer();
        self.fits(bound, ty)
            || is_code(bound.ty, ty)
            || is_code(ty, bound.ty)
            || ty.is_float() && bound.ty.is_number()
    }
}
