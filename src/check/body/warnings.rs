//! Code that is valid, but most likely not what was meant.

use super::Body;
use super::operation::integer_literal;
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
        value
    }

    /// For an expression whose value nothing takes. One that only passes on the value of a part, as
    /// a `match` does, leaves the warning to that part.
    pub fn warn_of_dropped_value(&mut self, syntax: &ast::Expr, value: &Expr) {
        use ast::ExprKind::{Binary, Call, MethodCall, Try, Unary};
        if matches!(value.ty, Type::VOID | Type::NEVER | Type::ERROR) {
            return;
        }
        let outcome = self.types.result_parts(self.without_optionals(value.ty));
        let may_fail = outcome.is_some_and(|(_, error)| error != Type::NEVER);
        let warning = match &syntax.kind {
            Binary { operator, .. } if operator.op.has_compound_form() => {
                Some(errors::unused_operation(operator.op.spelling(), true, syntax.span))
            }
            Unary { operator, .. } if operator.op == UnaryOp::Negate => {
                Some(errors::unused_operation(operator.op.spelling(), false, syntax.span))
            }
            Call { .. } | MethodCall { .. }
                if let Some(name) = self.callee_without_effect(value) =>
            {
                let is_array = self.types.element(value.ty).is_some();
                Some(errors::unused_result(name, is_array, syntax.span))
            }
            // An element that is removed or popped is no news of a failure.
            Call { .. } | MethodCall { .. } | Try(_) if may_fail && !self.takes_element(value) => {
                Some(errors::dropped_result(syntax.span))
            }
            _ => None,
        };
        self.draft.diagnostics.extend(warning);
    }

    fn takes_element(&self, call: &Expr) -> bool {
        matches!(self.library_call(call), Some((_, [Argument::InOut(_), ..])))
    }

    /// The name of the function that `call` calls, if that is in `std` and only computes a value.
    fn callee_without_effect(&self, call: &Expr) -> Option<&'a str> {
        let (function, arguments) = self.library_call(call)?;
        let name = &self.items.functions[function].syntax.name;
        // All input and output is in the one file of `std` that has `read_line`.
        let read_line = &self.items.functions[self.items.known_function(Known::ReadLine, 0)];
        let has_effect = name.span.file == read_line.syntax.name.span.file
            || self.items.module_at(name.span) != self.items.library()
            || self.items.known.identify(function) == Some(Known::Unwrap);
        // A function that is passed may do anything when it is called.
        let is_data = |it: &Argument| matches!(it, Argument::Value(it) if !self.is_callable(it.ty));
        (!has_effect && arguments.iter().all(is_data)).then_some(&name.text)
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
    pub fn warn_of_lost_bits(&mut self, result: Type, [left, count]: [&ast::Expr; 2], span: Span) {
        let loses_all = |&count: &i128| result.is_narrow() && count >= result.bits().into();
        if let Some(count) = integer_literal(count).filter(loses_all) {
            let warning = errors::shifted_away(&self.types.name(result), left, count, span);
            self.warn_unless_generic(warning);
        }
    }

    /// For an index of `base`, or a bound of a slice of it, where `base` has the type `ty`.
    pub fn warn_of_negative_index(&mut self, base: &ast::Expr, ty: Type, index: &ast::Expr) {
        let is_sequence = ty == Type::STRING || self.types.element(ty).is_some();
        if let Some(value) = integer_literal(index).filter(|&value| is_sequence && value < 0) {
            self.report(errors::negative_index(base, -value, index.span));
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
        if !self.is_generic() {
            self.report(warning);
        }
    }

    pub fn is_generic(&self) -> bool {
        self.draft.instance.is_some_and(|id| self.instances[id].is_generic_function())
    }
}
