//! The ways out of a function: `return`, `try` and its end.

use super::Body;
use crate::check::errors;
use crate::operators::is_adaptable;
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, ExprKind, Mode, Pattern, node};
use crate::types::Type;

/// The type of a result before conversion, and the result itself if it is a number literal.
type Found = (Type, Option<Expr>);

#[derive(Default)]
pub struct Exits {
    /// The type that results are converted to, once there is one.
    target: Option<Type>,
    is_declared: bool,
    is_constant: bool,
    found: Vec<Found>,
    /// The first `try` on an optional. Its `null` is not in `found`.
    optional_try: Option<Span>,
    /// The first `try` on a `Result`.
    result_try: Option<Span>,
}

impl Exits {
    pub fn new(declared: Option<Type>, assumed: Type) -> Exits {
        let target = declared.or((assumed != Type::NEVER).then_some(assumed));
        Exits { target, is_declared: declared.is_some(), ..Exits::default() }
    }

    /// What a result is expected to be.
    pub fn target(&self) -> Option<Type> {
        // An assumed `void` must not hide the values that would show it to be wrong.
        self.target.filter(|&target| self.is_declared || target != Type::VOID)
    }

    pub fn forbid_returns(&mut self) {
        self.is_constant = true;
    }
}

impl<'a> Body<'_, 'a> {
    pub fn return_statement(&mut self, value: Option<&'a ast::Expr>, span: Span) -> Expr {
        let value = match value {
            Some(syntax) => {
                let value = self.expr(syntax, self.exits.target());
                self.result(value, syntax.span)
            }
            None => self.result(node::nothing(span), span),
        };
        self.leave(value, span)
    }

    fn leave(&mut self, value: Expr, span: Span) -> Expr {
        if self.exits.is_constant {
            return self.fail(errors::return_in_constant(span));
        }
        self.flow.is_reachable = false;
        node::expr(ExprKind::Return(Box::new(value)), Type::NEVER, span)
    }

    /// The value of a `=>` body, which a `void` function discards.
    pub fn last_value(&mut self, value: Expr, span: Span) -> Expr {
        if self.exits.target() == Some(Type::VOID) { value } else { self.result(value, span) }
    }

    /// The result of running past the last statement, if that can happen.
    pub fn fall_off_end(&mut self, end: Span) -> Option<Expr> {
        if self.has_syntax_error {
            return Some(self.result(node::invalid(end), end));
        }
        if !self.flow.is_reachable {
            return None;
        }
        match self.exits.target {
            Some(target) if !self.accepts_nothing(target) => {
                self.exits.found.push((Type::VOID, None));
                Some(self.fail(errors::missing_return(&self.types.name(target), end)))
            }
            _ => Some(self.result(node::nothing(end), end)),
        }
    }

    /// A function that returns `Result<void, E>` succeeds by just ending.
    fn accepts_nothing(&self, target: Type) -> bool {
        matches!(target, Type::VOID | Type::ERROR)
            || self.types.result_parts(target).is_some_and(|(value, _)| value == Type::VOID)
    }

    /// Notes a result, and converts it to the function's result type if that is known.
    fn result(&mut self, value: Expr, span: Span) -> Expr {
        self.exits.found.push((value.ty, is_adaptable(&value).then(|| value.clone())));
        self.converted_result(value, span)
    }

    fn converted_result(&mut self, value: Expr, span: Span) -> Expr {
        let target = self.exits.target;
        match target {
            None => value,
            Some(target) if value.ty == target || target == Type::ERROR => value,
            Some(target) if value.ty == Type::VOID && self.accepts_nothing(target) => {
                let success =
                    node::expr(ExprKind::Variant(0, vec![node::nothing(span)]), target, span);
                node::after(vec![value], success)
            }
            // Only generic code can have such a result: `ok` on a `Result<void, E>`, for one.
            Some(target)
                if value.ty == Type::VOID && self.types.present(target) == Some(Type::VOID) =>
            {
                node::after(vec![value], node::present(node::nothing(span), target))
            }
            Some(target) if value.ty == Type::VOID => {
                self.fail(errors::return_without_value(&self.types.name(target), span))
            }
            Some(Type::VOID) if !matches!(value.ty, Type::NEVER | Type::ERROR) => {
                self.fail(errors::return_with_value(span))
            }
            Some(target) if self.exits.is_declared => self.convert(value, target, span),
            Some(target) if self.lacks_ok(&value, target) => {
                self.fail(errors::results_lack_ok(&self.types.name(target), span))
            }
            Some(target) => {
                self.noting(errors::INFERRED_RESULT, |this| this.convert(value, target, span))
            }
        }
    }

    /// Whether `value` is an `Err` in a function whose other results are plain values.
    fn lacks_ok(&mut self, value: &Expr, target: Type) -> bool {
        self.types.result_parts(value.ty).is_some_and(|(ok, _)| ok == Type::NEVER)
            && self.types.result_parts(self.without_optionals(target)).is_none()
            && !self.fits(value, target)
    }

    /// The common type of the results. Literals follow a sized number, if they all fit it.
    fn joined_result(&mut self, found: &[Found]) -> Type {
        let others = self.join_results(found.iter().filter(|(_, literal)| literal.is_none()));
        let mut literals = found.iter().filter_map(|(_, literal)| literal.as_ref());
        let is_followed = self.rules.keeps_widths
            && self.without_optionals(others).is_sized()
            && literals.all(|literal| self.fits(literal, others));
        if is_followed { others } else { self.join_results(found.iter()) }
    }

    fn join_results<'f>(&mut self, found: impl Iterator<Item = &'f Found>) -> Type {
        let (mut result, mut only_literals) = (Type::NEVER, true);
        for &(ty, ref literal) in found {
            let is_literal = literal.is_some() && ty == Type::INT;
            if ty == Type::VOID || self.types.has_error(ty) {
                continue;
            }
            let ty = self.as_function(ty);
            let adapts = only_literals && ty == Type::UINT;
            result = if adapts { ty } else { self.join(result, ty).unwrap_or(result) };
            only_literals &= is_literal || ty == Type::NEVER;
        }
        result
    }

    /// The result type, and whether the exits of a round that had no target all have it already.
    pub fn inferred_result(&mut self) -> (Type, bool) {
        let Exits { target, is_declared, mut found, optional_try, result_try, .. } =
            std::mem::take(&mut self.exits);
        if let Some(declared) = target.filter(|_| is_declared) {
            return (declared, true);
        }
        let mut result = self.joined_result(&found);
        if let Some(optional_try) = optional_try {
            found.push((Type::NULL, None));
            if self.types.result_parts(result).is_some() {
                // Nobody who has not written `null` or the type means an optional `Result`.
                self.report(errors::mixed_try(optional_try, result_try));
            } else {
                result = self.joined_result(&found);
            }
        }
        let has = |wanted| found.iter().any(|&(ty, _)| ty == wanted);
        match self.types.result_parts(result) {
            Some((Type::NEVER, error)) if has(Type::VOID) => {
                result = self.result_type(Type::VOID, error);
            }
            _ if result == Type::NULL && has(Type::VOID) => result = Type::VOID,
            _ if result == Type::NEVER && has(Type::ERROR) => result = Type::ERROR,
            _ if result == Type::NEVER && has(Type::VOID) => result = Type::VOID,
            _ => {}
        }
        let agrees = |&(ty, _): &Found| ty == result || ty == Type::NEVER;
        (result, target.is_none() && found.iter().all(agrees))
    }

    /// `try operand`
    pub fn try_expression(
        &mut self,
        operand: &'a ast::Expr,
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let hint = self.hint_under_try(operand, hint);
        let subject = self.value(operand, hint);
        let Some((ty, failed, failure)) = self.failure_of(subject.ty, span) else {
            if matches!(subject.ty, Type::NEVER | Type::ERROR) {
                return subject;
            }
            return self.fail(errors::try_operand(&self.types.name(subject.ty), operand.span));
        };
        let fork = self.flow.fork();
        let exit = self.propagate(failure, subject.ty, span);
        self.flow.rewind(fork);
        if exit.ty == Type::ERROR {
            return exit;
        }
        let value = self.temporary(ty, Mode::Immutable, span);
        let succeeded = match failed {
            Pattern::Null => Pattern::Present(Box::new(Pattern::Bind(value))),
            _ => Pattern::Variant(0, vec![Pattern::Bind(value)]),
        };
        let arms = vec![(succeeded, node::local(value, ty, span)), (failed, exit)];
        node::matching(subject, arms, ty, span)
    }

    /// For an operand of `try`: the type of its value, the pattern of failure, and what to return.
    fn failure_of(&mut self, subject: Type, span: Span) -> Option<(Type, Pattern, Expr)> {
        if let Some(value) = self.types.present(subject) {
            return Some((value, Pattern::Null, node::zero(Type::NULL, span)));
        }
        let (value, error_type) = self.types.result_parts(subject)?;
        let error = self.temporary(error_type, Mode::Immutable, span);
        let payload = vec![node::local(error, error_type, span)];
        let ty = self.result_type(Type::NEVER, error_type);
        let failed = Pattern::Variant(1, vec![Pattern::Bind(error)]);
        Some((value, failed, node::expr(ExprKind::Variant(1, payload), ty, span)))
    }

    fn propagate(&mut self, failure: Expr, subject: Type, span: Span) -> Expr {
        let (exits, is_optional) = (&mut self.exits, failure.ty == Type::NULL);
        if is_optional {
            exits.optional_try.get_or_insert(span);
        } else {
            exits.result_try.get_or_insert(span);
            exits.found.push((failure.ty, None));
        }
        let target = exits.target.filter(|&target| target != Type::ERROR);
        let Some(target) = target.filter(|&it| !self.fits(&failure, it)) else {
            let value = self.converted_result(failure, span);
            return self.leave(value, span);
        };
        let is_result = self.types.result_parts(target).is_some();
        if is_optional && is_result && !self.exits.is_declared {
            // `inferred_result` reports this, or else finds another type and so another round.
            return node::zero(Type::NEVER, span);
        }
        let hint = match (is_optional, is_result) {
            (true, true) => errors::USE_OK_OR,
            (true, false) => errors::HANDLE_NULL,
            (false, true) => errors::USE_MAP_ERR,
            (false, false) => errors::HANDLE_ERR,
        };
        let (subject, target) = (self.types.name(subject), self.types.name(target));
        self.fail(errors::try_result(&subject, &target, is_optional, span).hint(hint))
    }
}
