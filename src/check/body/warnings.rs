//! Code that is valid, but most likely not what was meant.

use super::operation::without_groups;
use super::variables::{Role, Variable};
use crate::check::checker::Checker;
use crate::check::errors;
use crate::check::instances::Source;
use crate::check::items::TypeSyntax;
use crate::check::operators::Host;
use crate::check::tree::{Argument, Callee, Expr, ExprKind};
use crate::diagnostic::{Diagnostic, closest};
use crate::rules::UnaryOp;
use crate::syntax::ast;
use crate::types::Type;

impl<'a> Checker<'a> {
    pub fn warn_of_unused_variables(&mut self) {
        // Checking skips parts of faulty code, and those may hold the uses.
        if self.body.has_syntax_error || self.body.diagnostics.iter().any(|it| it.is_error()) {
            return;
        }
        for at in 0..self.body.variables.all.len() {
            let Variable { name, ty, role, is_used, .. } = self.body.variables.all[at];
            let warning = match role {
                _ if is_used || name.text.starts_with('_') || ty == Type::ERROR => None,
                Role::Declared => Some(errors::unused(name)),
                Role::Matched => self.misspelled_pattern(name, ty),
                _ => None,
            };
            self.body.diagnostics.extend(warning);
        }
    }

    /// A pattern's name that looks like a variant of `ty` or a constant, but binds a variable.
    fn misspelled_pattern(&mut self, name: &ast::Name, ty: Type) -> Option<Diagnostic> {
        if !name.text.starts_with(char::is_uppercase) || !self.may_suggest() {
            return None;
        }
        let variants = match self.type_syntax(self.without_optionals(ty)) {
            Some(TypeSyntax::Enum(syntax)) => &syntax.variants[..],
            _ => &[],
        };
        let variant = |text: &str| variants.iter().find(|variant| variant.name.text == text);
        let constants = self.items.constants.iter().filter(|it| it.module == self.body.module);
        let names = variants.iter().map(|it| &it.name).chain(constants.map(|it| &it.syntax.name));
        // A variant's exact name binds a variable too, if its values are left out.
        let meant = match variant(&name.text) {
            Some(_) => &name.text,
            None => closest(&name.text, names.map(|name| name.text.as_str()))?,
        };
        let values = variant(meant).map_or(0, |variant| variant.payload.len());
        Some(errors::misspelled_pattern(name, meant, values))
    }

    /// Checks an expression that stands as a statement.
    pub fn discarded(&mut self, syntax: &'a ast::Expr) -> Expr {
        let value = self.expr(syntax, Some(Type::VOID));
        if matches!(value.ty, Type::VOID | Type::NEVER | Type::ERROR) {
            return value;
        }
        let warning = match &without_groups(syntax).kind {
            ast::ExprKind::Binary { operator, .. } if operator.op.has_compound_form() => {
                Some(errors::unused_operation(operator.op.spelling(), true, syntax.span))
            }
            ast::ExprKind::Unary { operator, .. } if operator.op == UnaryOp::Negate => {
                Some(errors::unused_operation(operator.op.spelling(), false, syntax.span))
            }
            ast::ExprKind::Call { .. } | ast::ExprKind::MethodCall { .. } => {
                let is_array = self.types.element(value.ty).is_some();
                let name = self.callee_without_effect(&value);
                name.map(|name| errors::unused_result(name, is_array, syntax.span))
            }
            _ => None,
        };
        warning.into_iter().for_each(|warning| self.report(warning));
        value
    }

    /// The name of the function that `call` calls, if that is in `std` and only computes a value.
    fn callee_without_effect(&self, call: &Expr) -> Option<&'a str> {
        let ExprKind::Call(Callee::Function(id), arguments) = &call.kind else { return None };
        let Source::Function(function) = self.instances[*id].key.source else { return None };
        let name = &self.items.functions[function].syntax.name;
        // All input and output is in the one file of `std` that has `read_line`.
        let system = self.items.declaration_of(self.items.library(), "read_line")?.file;
        // A function that is passed may do anything when it is called.
        let is_data = |it: &Argument| matches!(it, Argument::Value(it) if !self.is_callable(it.ty));
        let only_computes = self.items.is_library(name.span) && name.span.file != system;
        (only_computes && arguments.iter().all(is_data)).then_some(&name.text)
    }
}
