//! `match`, `if let` and `while let`.

use super::Body;
use super::aliases::{Aliases, Subject};
use super::exhaustive::{self, Shape, Verdict};
use super::pattern::{is_null, present};
use crate::check::errors;
use crate::source::Span;
use crate::syntax::ast::{self, PatternKind};
use crate::tree::{Arm, Expr, ExprKind, Pattern, node};
use crate::types::Type;

fn needs_optional(pattern: &ast::Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Literal(value) => is_null(value),
        kind => matches!(kind, PatternKind::Present(_)),
    }
}

/// Whether the pattern, after a `let` that may fail, stands for the value of an optional.
pub fn is_plain(pattern: &ast::Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Name(_) | PatternKind::Wildcard)
}

impl<'a> Body<'_, 'a> {
    pub fn match_expression(
        &mut self,
        subject: &'a ast::Expr,
        arms: &'a [ast::Arm],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let (subject_span, subject) = (subject.span, self.subject(subject));
        let subject =
            self.lift_subject(subject, arms.iter().any(|arm| needs_optional(&arm.pattern)));
        let value = &subject.value;
        let start = self.flow.fork();
        let (mut heads, mut bodies, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
        let (mut shapes, mut is_faulty) = (Vec::new(), self.types.has_error(value.ty));
        for arm in arms {
            let reported = self.draft.diagnostics.len();
            let (pattern, shape) = self.bind_pattern(&arm.pattern, value.ty);
            is_faulty |= self.draft.diagnostics.len() > reported
                || self.names.has_error_in(self.owner, arm.pattern.span);
            shapes.extend(arm.guard.is_none().then_some(shape));
            heads.push((pattern, arm.guard.as_ref().map(|guard| self.truth(guard))));
            bodies.push((self.expr(&arm.body, hint), arm.body.span));
            outcomes.push(self.flow.outcome(start));
            self.flow.rewind(start);
        }
        self.flow.merge(start, outcomes);
        if !is_faulty && !self.has_syntax_error && value.ty != Type::NEVER {
            self.check_coverage(value.ty, &shapes, subject_span);
            self.warn_of_unreachable_arms(arms, &heads);
        }
        let (ty, bodies) = self.unify_branches(bodies, hint);
        if value.ty == Type::NEVER {
            return subject.value;
        }
        let arms = heads.into_iter().zip(bodies).map(|((mut pattern, guard), body)| {
            let aliases = self.take_aliases(&mut pattern, &subject);
            let guard = guard.map(|guard| self.guard_with_aliases(&aliases, guard));
            Arm { pattern, guard, body: self.with_aliases(&aliases, body) }
        });
        let arms = arms.collect();
        node::expr(ExprKind::Match(Box::new(subject.value), arms), ty, span)
    }

    /// Generic code that takes an optional apart may be given `null` itself, or a plain value, as
    /// a walk over a tree is for the root.
    pub fn lift_subject(&mut self, subject: Subject, needs_optional: bool) -> Subject {
        let Subject { value: subject, path } = subject;
        let is_plain = self.unwrap_hint(subject.ty).is_none()
            && !matches!(subject.ty, Type::NEVER | Type::ERROR | Type::ANY);
        let optional = match subject.ty {
            Type::NULL => self.storable(Type::NULL),
            ty if needs_optional && is_plain && self.is_generic() => self.types.optional(ty),
            ty => ty,
        };
        let span = subject.span;
        Subject { value: self.convert(subject, optional, span), path }
    }

    fn check_coverage(&mut self, ty: Type, shapes: &[Shape], span: Span) {
        match exhaustive::check(&self.types, ty, shapes) {
            Verdict::Complete => {}
            Verdict::Missing(case) => self.report(errors::missing_case(&case, span)),
            Verdict::TooComplex => self.report(errors::match_too_complex(span)),
        }
    }

    fn warn_of_unreachable_arms(&mut self, arms: &[ast::Arm], heads: &[(Pattern, Option<Expr>)]) {
        let takes_all = |(arm, head): (&ast::Arm, &(Pattern, Option<Expr>))| {
            matches!(arm.pattern.kind, PatternKind::Wildcard | PatternKind::Name(_))
                && matches!(head, (Pattern::Wildcard | Pattern::Bind(_), None))
        };
        let Some(at) = arms.iter().zip(heads).position(takes_all) else { return };
        if let Some(next) = arms.get(at + 1) {
            self.report(errors::unreachable_arm(next.pattern.span, arms[at].pattern.span));
        }
    }

    /// `let pattern = value` as a condition. A plain name stands for the value of an optional.
    pub fn conditional_binding(
        &mut self,
        pattern: &'a ast::Pattern,
        subject: Subject,
        at: Span,
    ) -> (Expr, Aliases) {
        let is_plain = is_plain(pattern);
        let subject = self.lift_subject(subject, is_plain || needs_optional(pattern));
        let ty = subject.value.ty;
        let (mut checked, _) = match self.types.present(ty) {
            Some(inner) if is_plain => present(self.bind_pattern(pattern, inner)),
            None if is_plain && !matches!(ty, Type::NEVER | Type::ERROR) => {
                let is_result = self.types.result_parts(ty).is_some();
                let error = errors::not_optional(&self.types.name(ty), at);
                self.report(error.maybe_hint(is_result.then_some(errors::MATCH_OK)));
                self.bind_pattern(pattern, Type::ERROR)
            }
            _ => self.bind_pattern(pattern, ty),
        };
        let aliases = self.take_aliases(&mut checked, &subject);
        (node::matches(subject.value, checked, pattern.span.to(at)), aliases)
    }
}
