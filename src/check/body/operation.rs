//! Checks the operands of operators and casts, and hands them to the rule set.

use super::Body;
use crate::operators::{Operand, Side};
use crate::rules::{BinaryOp, UnaryOp};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Operator, Overloaded};
use crate::tree::{Expr, node};
use crate::types::{Type, TypeKind};

/// The value of an integer literal without a suffix, negated or not.
pub fn integer_literal(syntax: &ast::Expr) -> Option<i128> {
    let magnitude = |syntax: &ast::Expr| match without_groups(syntax).kind {
        ExprKind::Literal(ast::Literal::Integer(value)) => Some(i128::from(value)),
        _ => None,
    };
    match &without_groups(syntax).kind {
        ExprKind::Unary { operator: Operator { op: UnaryOp::Negate, .. }, operand } => {
            magnitude(operand).map(|value| -value)
        }
        _ => magnitude(syntax),
    }
}

/// A float literal, negated or not. With its sign in it, a table of them can be static data.
pub fn float_literal(syntax: &ast::Expr) -> Option<ast::Literal> {
    let (magnitude, sign) = match &syntax.kind {
        ExprKind::Unary { operator: Operator { op: UnaryOp::Negate, .. }, operand } => {
            (without_groups(operand), -1.0)
        }
        _ => (syntax, 1.0),
    };
    let ExprKind::Literal(ast::Literal::Float(wide, narrow)) = magnitude.kind else { return None };
    Some(ast::Literal::Float(wide * f64::from(sign), narrow * sign))
}

/// Whether this is made of number literals and `+ - * /` alone.
fn is_literal_arithmetic(syntax: &ast::Expr) -> bool {
    match &without_groups(syntax).kind {
        ExprKind::Binary { operator, left, right } => {
            operator.op.is_in(BinaryOp::set("+ - * /"))
                && is_literal_arithmetic(left)
                && is_literal_arithmetic(right)
        }
        _ => Body::is_free_literal(syntax),
    }
}

pub fn without_groups(mut syntax: &ast::Expr) -> &ast::Expr {
    while let ExprKind::Group(inner) = &syntax.kind {
        syntax = inner;
    }
    syntax
}

/// A checked operand.
pub enum Term {
    Value(Expr, Span),
    /// An integer literal or f-string, whose form is left to the operator, and its usual type.
    Unbuilt(Operand, Type),
}

impl Term {
    pub fn ty(&self) -> Type {
        match self {
            Term::Value(value, _) => value.ty,
            Term::Unbuilt(_, ty) => *ty,
        }
    }

    pub fn into_operand(self) -> Operand {
        match self {
            Term::Value(value, span) => Operand::value(value, span),
            Term::Unbuilt(operand, _) => operand,
        }
    }
}

impl<'a> Body<'_, 'a> {
    pub fn term(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> Term {
        if let Some(value) = integer_literal(syntax) {
            return Term::Unbuilt(Operand::integer(value, syntax.span), Type::INT);
        }
        match &syntax.kind {
            ExprKind::Format(parts) => {
                Term::Unbuilt(Operand::text(self.pieces(parts), syntax.span), Type::STRING)
            }
            _ => Term::Value(self.value(syntax, hint), syntax.span),
        }
    }

    /// Whether this is a number literal that needs no hint, since it can still adapt once checked.
    pub fn is_free_literal(syntax: &ast::Expr) -> bool {
        integer_literal(syntax).is_some_and(|value| i64::try_from(value).is_ok())
            || float_literal(without_groups(syntax)).is_some()
    }

    pub fn operand(&mut self, syntax: &'a ast::Expr) -> Operand {
        self.term(syntax, None).into_operand()
    }

    /// The value of a term that no operator has a say in, and its place.
    pub fn built(&mut self, term: Term) -> (Expr, Span) {
        match term {
            Term::Value(value, span) => (value, span),
            Term::Unbuilt(operand, _) => {
                let span = operand.span;
                (self.operators().built(operand), span)
            }
        }
    }

    pub fn unary(
        &mut self,
        operator: Operator<UnaryOp>,
        operand: &'a ast::Expr,
        span: Span,
    ) -> Expr {
        let operand = self.value(operand, None);
        if operator.op == UnaryOp::Unwrap {
            self.warn_of_unopened_result(operand.ty, operator.span);
        }
        if operator.op != UnaryOp::Negate {
            return self.apply_unary(operator, operand, span);
        }
        let own = Operator { op: Overloaded::Negate, span: operator.span };
        self.own_row(own, [Term::Value(operand, span)]).unwrap_or_else(|[operand]| {
            let (operand, span) = self.built(operand);
            self.apply_unary(operator, operand, span)
        })
    }

    pub fn apply_unary(&mut self, operator: Operator<UnaryOp>, operand: Expr, span: Span) -> Expr {
        if operand.ty == Type::NEVER {
            operand
        } else {
            self.operators().unary(operator, operand, span)
        }
    }

    pub fn binary(
        &mut self,
        operator: Operator<BinaryOp>,
        left: &'a ast::Expr,
        right: &'a ast::Expr,
        hint: Option<Type>,
    ) -> Expr {
        // In `[0] * n` the literal decides the type of the result, so the hint is meant for it.
        let is_repeated =
            operator.op == BinaryOp::Multiply && matches!(left.kind, ExprKind::Array(_));
        let syntax = [left, right];
        // So it is in `let step: f32 = 1.0 / 60.0`.
        let single = hint.filter(|&ty| {
            self.without_optionals(ty) == Type::F32
                && self.rules.keeps_widths
                && is_literal_arithmetic(left)
                && is_literal_arithmetic(right)
        });
        let left = self.term(left, single.or(hint.filter(|_| is_repeated)));
        let fork = self.flow.fork();
        let right = self.term(right, single.or(self.right_hint(operator.op, left.ty(), right)));
        let may_skip_right = self.rules.short_circuits(operator.op);
        if may_skip_right {
            self.flow.rewind(fork);
        }
        match (left, right) {
            (Term::Value(left, _), _) if left.ty == Type::NEVER => left,
            (left, Term::Value(right, _)) if right.ty == Type::NEVER && !may_skip_right => {
                let evaluated =
                    if let Term::Value(left, _) = left { vec![left] } else { Vec::new() };
                node::after(evaluated, right)
            }
            (left, right) => {
                let own = Operator { op: Overloaded::Binary(operator.op), span: operator.span };
                let [left, right] = match self.own_row(own, [left, right]) {
                    Ok(call) => return call,
                    Err(operands) => operands,
                };
                let left = self.complete_beside(left, operator.op, right.ty());
                let right = self.complete_operand(right, left.ty());
                let right = self.adapted(right, operator.op, Side::Right, left.ty());
                let left = self.adapted(left, operator.op, Side::Left, right.ty());
                let wraps = [&left, &right].map(|term| self.narrow.wrap_of(term));
                let result = self.watching_wraps(&wraps, |this| {
                    this.operators().binary(operator, left.into_operand(), right.into_operand())
                });
                self.narrow.note(&result, operator, syntax);
                if operator.op == BinaryOp::ShiftLeft {
                    self.warn_of_lost_bits(result.ty, syntax, operator.span);
                }
                result
            }
        }
    }

    /// Lets `[1, 2]` be bytes beside bytes, and a closure be an element beside an array of
    /// functions. Any other closure whose type is known becomes a function value.
    pub fn adapted(&mut self, term: Term, op: BinaryOp, side: Side, other: Type) -> Term {
        use crate::tree::ExprKind::{Array, Record, Variant};
        let Term::Value(value, span) = term else { return term };
        let is_flexible = matches!(value.kind, Array(_) | Record(_) | Variant(..))
            || matches!(self.types.kind(value.ty), TypeKind::Closure(_));
        if !is_flexible {
            return Term::Value(value, span);
        }
        let is_settled = value.ty == other
            || matches!(side, Side::Left)
                && self.rules.choose(&mut self.checker.types, op, value.ty, other).is_some();
        let candidates = [self.types.present(other), Some(other), self.types.element(other)];
        let expected = candidates.into_iter().flatten().filter(|_| !is_settled).find(|&ty| {
            // Whether the value may go into an optional or an `any` is for the rows to say.
            let is_wrapper = ty == Type::ANY || self.types.present(ty).is_some();
            !is_wrapper && self.fits(&value, ty) && self.operators().0.expects(op, side, ty, other)
        });
        let (ty, at) = (expected.unwrap_or(self.as_function(value.ty)), value.span);
        Term::Value(if ty == value.ty { value } else { self.convert(value, ty, at) }, span)
    }

    pub fn right_hint(&self, op: BinaryOp, left: Type, right: &ast::Expr) -> Option<Type> {
        match right.kind {
            _ if op == BinaryOp::Coalesce => self.types.present(left),
            ExprKind::Map(_) | ExprKind::Call { .. } | ExprKind::Struct { .. } => Some(left),
            _ => None,
        }
    }

    /// The type that a left operand takes from the right one, as `[]` does in `[] + [1]` or `[] + 1`.
    pub fn filled_beside(&mut self, left: Type, op: BinaryOp, right: Type) -> Type {
        let appends = op == BinaryOp::Add && self.types.element(right).is_none();
        match self.types.element(left) {
            Some(_) if appends => {
                let right = self.types.array(right);
                self.fill(left, right)
            }
            _ => self.checker.fill(left, self.unless_lifted(right, left)),
        }
    }

    fn unless_lifted(&self, ty: Type, beside: Type) -> Type {
        self.types.present(ty).filter(|_| self.types.present(beside).is_none()).unwrap_or(ty)
    }

    fn complete_beside(&mut self, left: Term, op: BinaryOp, right: Type) -> Term {
        self.with_gaps_filled(left, right, |this, ty| this.filled_beside(ty, op, right))
    }

    /// Fills the gaps of a right operand from the left one, or else from its elements.
    pub fn complete_operand(&mut self, right: Term, left: Type) -> Term {
        self.with_gaps_filled(right, left, |this, ty| {
            let wholes = [Some(this.unless_lifted(left, ty)), this.types.element(left)];
            let filled = wholes.into_iter().flatten().map(|whole| this.fill(ty, whole));
            filled.into_iter().find(|&filled| filled != ty).unwrap_or(ty)
        })
    }

    fn with_gaps_filled(
        &mut self,
        term: Term,
        other: Type,
        fill: impl FnOnce(&mut Self, Type) -> Type,
    ) -> Term {
        let has_gaps = self.types.is_partial(term.ty()) && self.split(term.ty()).is_some();
        match term {
            Term::Value(value, span) if has_gaps && !self.types.has_error(other) => {
                let ty = fill(self, value.ty);
                let fits = self.fits(&value, ty);
                Term::Value(if fits { self.convert(value, ty, span) } else { value }, span)
            }
            term => term,
        }
    }

    pub fn chain(
        &mut self,
        first: &'a ast::Expr,
        links: &'a [(Operator<BinaryOp>, ast::Expr)],
    ) -> Expr {
        let mut terms = vec![self.term(first, None)];
        let mut certain = None;
        for (_, operand) in links {
            terms.push(self.term(operand, None));
            certain.get_or_insert(self.flow.fork());
        }
        self.flow.rewind(certain.expect("a chain has links"));
        let types: Vec<_> = terms.iter().map(Term::ty).collect();
        let wraps: Vec<_> = terms.iter().map(|term| self.narrow.wrap_of(term)).collect();
        let mut terms = terms.into_iter();
        let first = terms.next().expect("a chain has a first operand");
        let first = self.adapted(first, links[0].0.op, Side::Left, types[1]).into_operand();
        let rest = links.iter().zip(terms).zip(types).map(|(((operator, _), term), left)| {
            (*operator, self.adapted(term, operator.op, Side::Right, left).into_operand())
        });
        let rest = rest.collect();
        self.watching_wraps(&wraps, |this| this.operators().chain(first, rest))
    }

    pub fn cast(&mut self, operand: &'a ast::Expr, to: Type, span: Span) -> Expr {
        let hint = Some(to).filter(|&to| self.split(to).is_some());
        let term = self.term(operand, hint);
        self.cast_term(term, to, span)
    }

    pub fn cast_value(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        self.cast_term(Term::Value(value, span), to, span)
    }

    fn cast_term(&mut self, term: Term, to: Type, span: Span) -> Expr {
        if let Term::Value(value, _) = &term {
            self.narrow.accept(value);
        }
        match term {
            Term::Value(value, _) if value.ty == Type::NEVER => value,
            Term::Value(value, at)
                if (self.split(to).is_some() || self.is_callable(value.ty))
                    && self.fits(&value, to) =>
            {
                self.convert(value, to, at)
            }
            term => self.operators().cast(term.into_operand(), to, span),
        }
    }

    pub fn dynamic_cast(&mut self, operand: &'a ast::Expr, ty: &ast::Type, span: Span) -> Expr {
        let (value, ty) = (self.value(operand, None), self.written_type(ty));
        let value =
            if self.as_function(value.ty) == ty { self.convert(value, ty, span) } else { value };
        self.warn_of_loose_test(operand, value.ty, ty, span);
        if value.ty == Type::NEVER { value } else { self.operators().dynamic_cast(value, ty, span) }
    }
}
