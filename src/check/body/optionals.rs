//! `let .. else` and `?.`, the short ways past a `null`.

use super::aliases::Subject;
use super::matching::is_plain;
use super::{Access, Body};
use crate::check::errors;
use crate::syntax::ast;
use crate::tree::{Expr, Pattern, node};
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
        let subject = Subject { value: subject, path: None };
        let (matches, _) = self.conditional_binding(pattern, subject, value.span);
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
        let subject = self.link_subject(optional, link);
        let subject = self.lift_subject(subject, true);
        let inner = match (subject.value.ty, self.types.present(subject.value.ty)) {
            (_, Some(inner)) | (inner @ (Type::NEVER | Type::ERROR), _) => inner,
            (ty, None) => self.fail(errors::link_on_plain(&self.types.name(ty), name.span)).ty,
        };
        let (fork, id) = (self.flow.fork(), self.declare(name, inner));
        let local = self.variables[id].local;
        self.draft.locals[local.0 as usize].name = None;
        let value = self.expr(link, hint);
        self.flow.rewind(fork);
        let value = match value.ty {
            _ if subject.value.ty == Type::NEVER => return subject.value,
            Type::ERROR => return value,
            ty if ty == Type::VOID || self.types.present(ty).is_some() => value,
            ty => node::present(value, self.types.optional(ty)),
        };
        let (span, ty) = (link.span, value.ty);
        let mut pattern = Pattern::Present(Box::new(Pattern::Bind(local)));
        let aliases = self.take_aliases(&mut pattern, &subject);
        let value = self.with_aliases(&aliases, value);
        node::choose(
            node::matches(subject.value, pattern, span),
            value,
            node::zero(ty, span),
            ty,
            span,
        )
    }

    /// A method that changes its receiver changes the value inside the optional.
    fn link_subject(&mut self, optional: &'a ast::Expr, link: &'a ast::Expr) -> Subject {
        let access = self.access(optional);
        if let ast::ExprKind::MethodCall { name, arguments, .. } = &link.kind {
            let ty =
                self.types.present(access.ty).filter(|_| !access.is_entry).unwrap_or(access.ty);
            let receiver = Access { ty, ..access.clone() };
            if self.changing_method(&receiver, name, arguments.len() + 1).is_some() {
                return self.subject_in_place(access);
            }
        }
        let value = self.read(access);
        Subject { value: self.require_value(value, optional.span), path: None }
    }
}
