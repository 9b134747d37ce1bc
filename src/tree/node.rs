//! Short ways to build nodes of the typed tree.

use super::{
    Argument, Arm, Callee, Domain, Expr, ExprKind, ForRange, FunctionId, Intrinsic, LocalId,
    Pattern, Place, Primitive, Relation,
};
use crate::source::Span;
use crate::types::Type;

pub fn expr(kind: ExprKind, ty: Type, span: Span) -> Expr {
    Expr { kind, ty, span }
}

/// Stands in for an expression whose error has been reported.
pub fn invalid(span: Span) -> Expr {
    zero(Type::ERROR, span)
}

pub fn zero(ty: Type, span: Span) -> Expr {
    expr(ExprKind::Zero, ty, span)
}

pub fn nothing(span: Span) -> Expr {
    zero(Type::VOID, span)
}

pub fn integer(bits: u64, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Integer(bits), ty, span)
}

pub fn string(text: impl Into<String>, span: Span) -> Expr {
    expr(ExprKind::String(text.into()), Type::STRING, span)
}

pub fn local(id: LocalId, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Local(id), ty, span)
}

pub fn whole(local: LocalId, span: Span) -> Place {
    Place { local, steps: Vec::new(), span }
}

pub fn field(base: Expr, index: usize, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Field(Box::new(base), index), ty, span)
}

pub fn record(fields: Vec<Expr>, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Record(fields.into_iter().enumerate().collect()), ty, span)
}

pub fn present(value: Expr, optional: Type) -> Expr {
    let span = value.span;
    expr(ExprKind::Present(Box::new(value)), optional, span)
}

pub fn length(value: Expr) -> Expr {
    let span = value.span;
    expr(ExprKind::Length(Box::new(value)), Type::INT, span)
}

/// Casts a scalar, unless it has the type already.
pub fn scalar_as(value: Expr, ty: Type) -> Expr {
    if value.ty == ty || !value.ty.is_scalar() {
        return value;
    }
    let span = value.span;
    expr(ExprKind::Convert(Box::new(value)), ty, span)
}

/// Compares two scalars of one type.
pub fn compare(left: Expr, relation: Relation, right: Expr) -> Expr {
    let domain = if left.ty.is_signed() { Domain::Signed } else { Domain::Unsigned };
    let (primitive, span) = (Primitive::Compare(domain, relation), left.span);
    expr(ExprKind::Binary(primitive, Box::new(left), Box::new(right)), Type::BOOL, span)
}

pub fn plus_one(value: Expr) -> Expr {
    let (ty, span) = (value.ty, value.span);
    let one = integer(1, ty, span);
    expr(ExprKind::Binary(Primitive::Add, Box::new(value), Box::new(one)), ty, span)
}

pub fn call(function: FunctionId, arguments: Vec<Argument>, result: Type, span: Span) -> Expr {
    expr(ExprKind::Call(Callee::Function(function), arguments), result, span)
}

pub fn intrinsic(which: Intrinsic, arguments: Vec<Argument>, result: Type, span: Span) -> Expr {
    expr(ExprKind::Call(Callee::Intrinsic(which), arguments), result, span)
}

pub fn bind(local: LocalId, value: Expr, span: Span) -> Expr {
    expr(ExprKind::Let(local, Box::new(value)), Type::VOID, span)
}

pub fn assign(place: Place, value: Expr, span: Span) -> Expr {
    expr(ExprKind::Assign(vec![place], vec![value]), Type::VOID, span)
}

pub fn block(statements: Vec<Expr>, ty: Type, span: Span) -> Expr {
    expr(ExprKind::Block(statements), ty, span)
}

/// Runs `statements`, then gives `value`.
pub fn after(mut statements: Vec<Expr>, value: Expr) -> Expr {
    if statements.is_empty() {
        return value;
    }
    let (ty, span) = (value.ty, value.span);
    statements.push(value);
    block(statements, ty, span)
}

pub fn choose(condition: Expr, then: Expr, otherwise: Expr, ty: Type, span: Span) -> Expr {
    expr(ExprKind::If(vec![(condition, then)], Box::new(otherwise)), ty, span)
}

pub fn matching(subject: Expr, arms: Vec<(Pattern, Expr)>, ty: Type, span: Span) -> Expr {
    let arms = arms.into_iter().map(|(pattern, body)| Arm { pattern, guard: None, body });
    expr(ExprKind::Match(Box::new(subject), arms.collect()), ty, span)
}

pub fn for_each(index: Option<LocalId>, element: LocalId, array: Expr, body: Expr) -> Expr {
    let span = array.span;
    let (array, body) = (Box::new(array), Box::new(body));
    expr(ExprKind::ForEach { index, element, array, body }, Type::VOID, span)
}

/// Counts from `start` up to `end`, without it.
pub fn for_range(counter: LocalId, start: Expr, end: Expr, body: Expr) -> Expr {
    let span = end.span;
    let range =
        ForRange { counter, start, end, inclusive: false, step: None, body, parallel: None };
    expr(ExprKind::ForRange(Box::new(range)), Type::VOID, span)
}

pub fn matches(subject: Expr, pattern: Pattern, span: Span) -> Expr {
    if subject.ty == Type::NEVER {
        return subject;
    }
    expr(ExprKind::Matches(Box::new(subject), Box::new(pattern)), Type::BOOL, span)
}
