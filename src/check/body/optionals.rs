//! `let .. else` and `?.`, the short ways past a `null`.

use super::aliases::Subject;
use super::matching::is_plain;
use super::{Access, Body, Selection, Selector};
use crate::check::errors;
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, LocalId, Mode, Pattern, node};
use crate::types::Type;

/// One `?.field` of a chain.
struct FieldLink<'a> {
    sign: Span,
    field: &'a ast::Name,
    /// From the start of the chain to here.
    span: Span,
}

/// Splits `base?.a?.b` into its base and its links.
fn field_links(mut chain: &ast::Expr) -> (&ast::Expr, Vec<FieldLink<'_>>) {
    let mut links = Vec::new();
    while let ast::ExprKind::OptionalLink { optional, name, link } = &chain.kind
        && let ast::ExprKind::Field { name: field, .. } = &link.kind
    {
        links.push(FieldLink { sign: name.span, field, span: link.span });
        chain = optional;
    }
    links.reverse();
    (chain, links)
}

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
        let follow = |this: &mut Self, inner| {
            let id = this.declare(name, inner);
            (this.variables[id].local, this.expr(link, hint))
        };
        let (base, links) = field_links(optional);
        let mut access = self.access(base);
        let Some(method) = self.changing_link(&access, &links, link) else {
            let value = self.read(access);
            let value = self.require_value(value, base.span);
            let value = links.iter().fold(value, |value, link| self.linked_field(value, link));
            return self.if_present(Subject { value, path: None }, name.span, follow);
        };
        let setup = self.make_writable(&mut access);
        let subject = self.subject_in_place(access, links.iter().map(|link| link.field));
        let call = self.if_present(subject, name.span, follow);
        self.change_of_receiver(setup, call, (method, base.span), hint)
    }

    /// The method that `last` calls, if that changes its receiver. The receiver is then the place
    /// that `links` lead to from `base`, inside its optionals.
    fn changing_link(
        &mut self,
        base: &Access<'a>,
        links: &[FieldLink],
        last: &'a ast::Expr,
    ) -> Option<&'a ast::Name> {
        let ast::ExprKind::MethodCall { name, arguments, .. } = &last.kind else { return None };
        let mut ty = match self.types.present(base.ty) {
            _ if base.is_entry => base.ty,
            Some(inner) => inner,
            None => Some(base.ty).filter(|_| self.is_generic())?,
        };
        for link in links {
            let (_, field) = self.find_field(ty, &link.field.text)?;
            ty = self.types.present(field).unwrap_or(field);
        }
        let receiver = Access { ty, ..base.clone() };
        self.changing_method(&receiver, name, arguments.len() + 1).map(|_| name)
    }

    fn linked_field(&mut self, optional: Expr, link: &FieldLink<'a>) -> Expr {
        let &FieldLink { sign, field, span } = link;
        self.if_present(Subject { value: optional, path: None }, sign, |this, inner| {
            let local = this.temporary(inner, Mode::Immutable, sign);
            let selection = Selection { selector: Selector::Field(field), span, checked: true };
            (local, this.select(node::local(local, inner, sign), selection))
        })
    }

    /// The step at the `?.` at `sign`. Given the type inside the optional, `follow` makes a local
    /// for that value and the code that uses it.
    fn if_present(
        &mut self,
        subject: Subject,
        sign: Span,
        follow: impl FnOnce(&mut Self, Type) -> (LocalId, Expr),
    ) -> Expr {
        let subject = self.lift_subject(subject, true);
        let inner = match (subject.value.ty, self.types.present(subject.value.ty)) {
            (_, Some(inner)) | (inner @ (Type::NEVER | Type::ERROR), _) => inner,
            (ty, None) => {
                let is_result = self.types.result_parts(ty).is_some();
                self.fail(errors::link_on_plain(&self.types.name(ty), is_result, sign)).ty
            }
        };
        let fork = self.flow.fork();
        let (local, value) = follow(self, inner);
        self.flow.rewind(fork);
        let value = match value.ty {
            _ if subject.value.ty == Type::NEVER => return subject.value,
            Type::ERROR => return value,
            ty if ty == Type::VOID || self.types.present(ty).is_some() => value,
            ty => node::present(value, self.types.optional(ty)),
        };
        let (span, ty) = (subject.value.span.to(value.span), value.ty);
        let mut pattern = Pattern::Present(Box::new(Pattern::Bind(local)));
        let aliases = self.take_aliases(&mut pattern, &subject);
        let value = self.with_aliases(&aliases, value);
        let is_present = node::matches(subject.value, pattern, span);
        node::choose(is_present, value, node::zero(ty, span), ty, span)
    }

    /// Offers `?.name` in the error just reported, if that is about an optional without a `name`.
    pub fn suggest_link(&mut self, name: &ast::Name) {
        let Some(error) = self.draft.diagnostics.last_mut() else { return };
        if error.hints.iter().any(|hint| hint == errors::UNWRAP_FIRST) {
            error.hints.insert(0, errors::use_link(name));
        }
    }
}
