//! Hints for code that does not parse as its writer thought. The error turns up in a part of an
//! expression, but only the whole shows what was meant.

use super::{CHANGE_IF_PRESENT, TRY_FIRST, UNWRAP_FIRST, spell, spell_all};
use crate::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::rules::BinaryOp;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

/// Gives better hints to the diagnostics that checking `syntax` has led to.
pub fn explain_misreading(syntax: &Expr, diagnostics: &mut [Diagnostic]) {
    if let ExprKind::Call { arguments, .. } | ExprKind::MethodCall { arguments, .. } = &syntax.kind
    {
        arguments.iter().for_each(|argument| super::explain_named_argument(argument, diagnostics));
    }
    for error in diagnostics.iter_mut().take(MAX_ERRORS).filter(|it| it.is_error()) {
        if let Some(hint) = error.span().and_then(|at| misreading(syntax, error, at)) {
            error.hints = vec![hint];
        }
    }
}

fn misreading(syntax: &Expr, error: &Diagnostic, at: Span) -> Option<String> {
    match &syntax.kind {
        ExprKind::Binary { operator, left, right }
            if operator.op == BinaryOp::Coalesce && operator.span == at =>
        {
            compared_default(left, right)
        }
        ExprKind::Try(operand)
            if error.hints.iter().any(|hint| hint == TRY_FIRST || hint == UNWRAP_FIRST) =>
        {
            early_try(operand, at)
        }
        ExprKind::Assign { target, .. }
            if target.span == at
                && error.code.number == 115
                && matches!(target.kind, ExprKind::OptionalLink { .. }) =>
        {
            Some(CHANGE_IF_PRESENT.into())
        }
        // The error shows the declaration of any function but the library's.
        ExprKind::Call { callee, arguments }
            if syntax.span == at && error.code.number == 126 && error.secondary.is_empty() =>
        {
            many_extremes(callee, arguments)
        }
        _ => None,
    }
}

/// `m[k] ?? 0 > 10`
fn compared_default(optional: &Expr, right: &Expr) -> Option<String> {
    let ExprKind::Binary { operator, left: default, right: other } = &right.kind else {
        return None;
    };
    let op = operator.op;
    op.relation()?;
    let [optional, default, other] = [optional, default, other].map(spell);
    Some(format!("`{op}` binds tighter than `??`: write `({optional} ?? {default}) {op} {other}`"))
}

/// `try read_file(path).lines()`, where the step at `at` met a value that still needs the `try`.
fn early_try(operand: &Expr, at: Span) -> Option<String> {
    let mut step = operand;
    loop {
        let (base, place) = match &step.kind {
            ExprKind::MethodCall { receiver: base, name, .. } | ExprKind::Field { base, name } => {
                (base, name.span)
            }
            ExprKind::Index { base, .. } | ExprKind::Slice { base, .. } => (base, step.span),
            _ => return None,
        };
        if place == at {
            let (whole, base) = (spell(operand), spell(base));
            let rest = whole.strip_prefix(&base)?;
            return Some(format!("`try` applies to the whole chain: write `(try {base}){rest}`"));
        }
        step = base;
    }
}

/// `max(a, b, c)`
fn many_extremes(callee: &Expr, arguments: &[Expr]) -> Option<String> {
    let ExprKind::Path(path) = &callee.kind else { return None };
    let name = path.name.text.as_str();
    (matches!(name, "min" | "max") && arguments.len() > 2).then(|| {
        let values = spell_all(arguments);
        format!("for more than two values write `[{values}].{name}()`, which gives an optional")
    })
}
