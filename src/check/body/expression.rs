//! Expressions.
//!
//! A *hint* is the type that the context would like. It decides what literals become, but it
//! converts nothing else and is no error to miss. The hint `void` says that the value is unused.

use super::Body;
use crate::check::errors;
use crate::operators::narrows_to;
use crate::resolve::Constructor;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind};
use crate::tree::{Expr, node};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    pub fn expr(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> Expr {
        let hint = hint.filter(|&ty| ty != Type::NEVER);
        let is_call = matches!(syntax.kind, ExprKind::Call { .. } | ExprKind::MethodCall { .. });
        let reported = self.draft.diagnostics.len();
        let checked = self
            .nested(if is_call { 3 } else { 1 }, syntax.span, |this| {
                this.expr_of_kind(syntax, hint)
            })
            .unwrap_or_else(|| node::invalid(syntax.span));
        errors::explain_misreading(syntax, &mut self.draft.diagnostics[reported..]);
        if hint == Some(Type::VOID) {
            self.warn_of_dropped_value(syntax, &checked);
        }
        if checked.ty == Type::NEVER {
            let flow = &mut self.flow;
            flow.is_reachable = false;
            flow.depends_on_types |= !matches!(
                syntax.kind,
                ExprKind::Call { .. } | ExprKind::Block { .. } | ExprKind::Match { .. }
            );
        }
        checked
    }

    /// An expression that must have a value.
    pub fn value(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> Expr {
        let checked = self.expr(syntax, hint.filter(|&ty| ty != Type::VOID));
        self.require_value(checked, syntax.span)
    }

    pub fn require_value(&mut self, checked: Expr, span: Span) -> Expr {
        if checked.ty == Type::VOID { self.fail(errors::void_value(span)) } else { checked }
    }

    /// A condition, as a `bool`.
    pub fn truth(&mut self, syntax: &'a ast::Expr) -> Expr {
        let value = self.value(syntax, None);
        if value.ty == Type::NEVER { value } else { self.operators().truth(value) }
    }

    fn expr_of_kind(&mut self, syntax: &'a ast::Expr, hint: Option<Type>) -> Expr {
        let span = syntax.span;
        if let Some(value) = super::operation::integer_literal(syntax) {
            let hint = hint.map(|ty| self.without_optionals(ty));
            return self.operators().integer(value, hint, span);
        }
        if let Some(literal) = super::operation::float_literal(syntax) {
            let value = super::literal::scalar(&literal, span);
            let narrows = hint.is_some_and(|ty| narrows_to(&self.types, &value, ty));
            return if narrows { Expr { ty: Type::F32, ..value } } else { value };
        }
        match &syntax.kind {
            ExprKind::Literal(literal) => super::literal::scalar(literal, span),
            ExprKind::Format(parts) => {
                let pieces = self.pieces(parts);
                self.operators().text(pieces, span)
            }
            ExprKind::Path(path) => self.path_value(path, hint),
            ExprKind::Group(inner) => self.expr(inner, hint),
            ExprKind::Array(elements) => self.array_literal(elements, hint, span),
            ExprKind::Tuple(members) => self.tuple_literal(members, hint, span),
            ExprKind::Map(entries) => self.map_literal(entries, hint, span),
            ExprKind::Struct { path, fields } => self.struct_literal(path, fields, hint, span),
            ExprKind::New { element, sizes } => self.new_array(element, sizes, span),
            ExprKind::Closure(closure) => self.closure_literal(closure, span),
            ExprKind::Call { callee, arguments } => self.call(syntax, callee, arguments, hint),
            ExprKind::MethodCall { receiver, name, arguments } => {
                self.method_call(receiver, name, arguments, hint)
            }
            ExprKind::InOut(inner) => {
                self.expr(inner, None);
                self.fail(errors::unexpected_in_out(span))
            }
            ExprKind::OptionalLink { optional, name, link } => {
                self.optional_link(optional, name, link, hint)
            }
            ExprKind::Range { start, end, inclusive } => {
                self.range_array([start, end], *inclusive, span)
            }
            ExprKind::Field { .. } | ExprKind::Index { .. } => self.selection(syntax),
            ExprKind::Slice { base, start, end, inclusive } => {
                self.slice(base, [start.as_deref(), end.as_deref()], *inclusive, span)
            }
            ExprKind::Unary { operator, operand } => self.unary(*operator, operand, span),
            ExprKind::Binary { operator, left, right } => self.binary(*operator, left, right, hint),
            ExprKind::Chain { first, links } => self.chain(first, links),
            ExprKind::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], hint, span)
            }
            ExprKind::Cast { operand, ty, operator } => {
                let ty = self.written_type(ty);
                self.cast(operand, ty, *operator)
            }
            ExprKind::DynamicCast { operand, ty, operator } => {
                self.dynamic_cast(operand, ty, *operator)
            }
            ExprKind::Try(operand) => self.try_expression(operand, hint, span),
            ExprKind::Assign { operator, target, value } => {
                self.assignment(*operator, target, value, hint != Some(Type::VOID))
            }
            ExprKind::Match { subject, arms } => self.match_expression(subject, arms, hint, span),
            ExprKind::Block { statements, value } => {
                self.block_expression(statements, value.as_deref(), hint, span)
            }
            ExprKind::Error => {
                (self.is_broken, self.has_syntax_error) = (true, true);
                node::invalid(span)
            }
        }
    }

    pub fn without_optionals(&self, ty: Type) -> Type {
        self.types.present(ty).map_or(ty, |value| self.without_optionals(value))
    }

    fn block_expression(
        &mut self,
        statements: &'a [ast::Statement],
        value: Option<&'a ast::Expr>,
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let wants_map = !self.hinted_parts(hint, Constructor::Map).is_empty();
        if wants_map && statements.is_empty() && value.is_none() {
            return self.map_literal(&[], hint, span);
        }
        let code = self.statements(statements);
        match value {
            Some(value) => node::after(code, self.expr(value, hint)),
            None if self.has_syntax_error => node::invalid(span),
            None => node::block(code, self.statement_type(), span),
        }
    }

    fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        branches: [&'a ast::Expr; 2],
        hint: Option<Type>,
        span: Span,
    ) -> Expr {
        let condition = self.truth(condition);
        let fork = self.flow.fork();
        let (mut values, mut outcomes) = (Vec::new(), Vec::new());
        for branch in branches {
            values.push((self.expr(branch, hint), branch.span));
            outcomes.push(self.flow.outcome(fork));
            self.flow.rewind(fork);
        }
        self.flow.merge(fork, outcomes);
        let (ty, values) = self.unify_branches(values, hint);
        match <[Expr; 2]>::try_from(values) {
            Ok([then, otherwise]) => node::choose(condition, then, otherwise, ty, span),
            Err(_) => node::invalid(span),
        }
    }
}
