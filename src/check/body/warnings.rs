//! Code that is valid, but most likely not what was meant.

use super::Body;
use super::operation::{integer_literal, without_groups};
use super::variables::Variable;
use crate::check::errors;
use crate::diagnostic::{Diagnostic, closest};
use crate::instances::Source;
use crate::resolve::{Binding, Known, Role, TypeSyntax};
use crate::rules::UnaryOp;
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Argument, Callee, Expr, ExprKind};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    pub fn warn_of_unused_variables(&mut self) {
        // Checking skips parts of faulty code, and those may hold the uses.
        if self.has_syntax_error || self.draft.diagnostics.iter().any(|it| it.is_error()) {
            return;
        }
        if let Some(mistakes) = self.names.mistakes.get(&self.owner) {
            self.draft.diagnostics.extend_from_slice(&mistakes.unused);
        }
        for at in 0..self.variables.all.len() {
            let Variable { name, binding, ty, .. } = self.variables.all[at];
            let Binding { role, is_read, is_called, .. } = *self.names.binding(binding);
            let warning = match role {
                _ if is_read || name.text.starts_with('_') || ty == Type::ERROR => None,
                _ if is_called && self.is_callable(ty) => None,
                // The call was of a function that has the variable's name.
                Role::Declared if is_called => Some(errors::unused(name)),
                Role::Matched => self.misspelled_pattern(name, ty),
                _ => None,
            };
            self.draft.diagnostics.extend(warning);
        }
    }

    /// A pattern's name that looks like a variant of `ty` or a constant, but binds a variable.
    fn misspelled_pattern(&mut self, name: &ast::Name, ty: Type) -> Option<Diagnostic> {
        if !name.text.starts_with(char::is_uppercase) || !self.items.may_suggest(0) {
            return None;
        }
        let variants = match self.type_syntax(self.without_optionals(ty)) {
            Some(TypeSyntax::Enum(syntax)) => &syntax.variants[..],
            _ => &[],
        };
        let variant = |text: &str| variants.iter().find(|variant| variant.name.text == text);
        let constants = self.items.constants.iter().filter(|it| it.module == self.module);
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
        if let Some((function, [Argument::Value(condition), ..])) = self.library_call(&value)
            && self.items.known.identify(function) == Some(Known::Assert)
        {
            self.operators().warn_of_condition(condition);
        }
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
        let (function, arguments) = self.library_call(call)?;
        let name = &self.items.functions[function].syntax.name;
        // All input and output is in the one file of `std` that has `read_line`.
        let system = self.items.functions[self.items.known_function(Known::ReadLine, 0)]
            .syntax
            .name
            .span
            .file;
        // A function that is passed may do anything when it is called.
        let is_data = |it: &Argument| matches!(it, Argument::Value(it) if !self.is_callable(it.ty));
        let is_imported = self.items.module_at(name.span) != self.items.library();
        (!is_imported && name.span.file != system && arguments.iter().all(is_data))
            .then_some(&name.text)
    }

    /// The declaration and the arguments, if `call` calls a function of `std`.
    fn library_call<'e>(&self, call: &'e Expr) -> Option<(usize, &'e [Argument])> {
        let ExprKind::Call(Callee::Function(id), arguments) = &call.kind else { return None };
        let Source::Function(function) = self.instances[*id].key.source else { return None };
        let name = &self.items.functions[function].syntax.name;
        self.items.is_library(name.span).then_some((function, arguments))
    }

    /// For `*`, which looks as if it opened a `Result` too.
    pub fn warn_of_unopened_result(&mut self, operand: Type, span: Span) {
        if self.types.result_parts(operand).is_some() {
            self.warn_unless_generic(errors::unopened_result(span));
        }
    }

    /// For `left << count`, which has the type `result`.
    pub fn warn_of_lost_byte(&mut self, result: Type, count: &ast::Expr, span: Span) {
        let count = integer_literal(count).filter(|&count| result == Type::BYTE && count >= 8);
        if let Some(count) = count {
            self.warn_unless_generic(errors::byte_shifted_away(count, span));
        }
    }

    /// For `operand ~ T`, where the operand has the type `from`.
    pub fn warn_of_loose_test(&mut self, operand: &ast::Expr, from: Type, to: Type, span: Span) {
        let is_operation =
            matches!(operand.kind, ast::ExprKind::Binary { .. } | ast::ExprKind::Unary { .. });
        if is_operation && from.is_scalar() && from != to && to != Type::ERROR {
            let warning = errors::tests_whole_operation(&self.types.name(from), operand.span, span);
            self.warn_unless_generic(warning);
        }
    }

    /// What is pointless for one instance's types may be needed for another's.
    fn warn_unless_generic(&mut self, warning: Diagnostic) {
        if self.draft.instance.is_none_or(|id| !self.instances[id].is_generic_function()) {
            self.report(warning);
        }
    }
}
