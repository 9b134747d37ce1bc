//! `let .. else` and `?.`, the short ways past a `null`.

use super::Body;
use super::matching::is_plain;
use crate::check::errors;
use crate::syntax::ast;
use crate::tree::{Expr, ExprKind, Pattern, node};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    /// `let pattern: ty = value else { .. };`
    pub fn let_else(
        &mut self,
        pattern: &'a ast::Pattern,

        ty: Option<Type>,
        value: &'a ast::Expr,
        otherwise: &'a ast::Block,
    ) -> Expr {
        let ty = ty.map(|ty| if is_plain(pattern) { self.types.optional(ty) } else { ty });
        let mut subject = self.value(value, ty);
        if let Some(ty) = ty {
            subject = self.convert(subject, ty, value.span);
        }
        let fork = self.flow.fork();
        let exit = self.block(otherwise);
        if self.flow.is_reachable && !self.has_syntax_error {
            self.report(errors::else_must_leave(otherwise.span));
        }
        self.flow.rewind(fork);
        let matches = self.conditional_binding(pattern, subject, value);
        let span = pattern.span.to(otherwise.span);
        node::choose(matches, node::nothing(span), exit, Type::VOID, span)
    }

    /// `optional?.link`, where `link` reads the variable `name`.
    pub fn optional_link(
        &mut self,
        optional: &'a ast::Expr,
        name: &'a ast::Name,
        link: &'a ast::Expr,
        hint: Option<Type>,
    ) -> Expr {
        let subject = self.value(optional, None);
        let subject = self.lift_subject(subject, true);
        let inner = match self.types.present(subject.ty) {
            Some(inner) => inner,
            None if matches!(subject.ty, Type::NEVER | Type::ERROR) => subject.ty,
            None => self.fail(errors::link_on_plain(&self.types.name(subject.ty), name.span)).ty,
        };
        let fork = self.flow.fork();
        let id = self.declare(name, inner);
        let (local, value) = (self.variables[id].local, self.expr(link, hint));
        self.flow.rewind(fork);
        let (span, ty) = (link.span, value.ty);
        let value = match ty {
            _ if subject.ty == Type::NEVER => return subject,
            Type::ERROR => return value,
            _ if ty == Type::VOID || self.types.present(ty).is_some() => value,
            _ => node::present(value, self.types.optional(ty)),
        };
        let ty = value.ty;
        let pattern = Pattern::Present(Box::new(Pattern::Bind(local)));
        let matches = ExprKind::Matches(Box::new(subject), Box::new(pattern));
        node::choose(node::expr(matches, Type::BOOL, span), value, node::zero(ty, span), ty, span)
    }
}
