//! The operators that types define for themselves.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::values;
use super::hints::UNWRAP;
use super::{Builder, errors};
use crate::diagnostic::Diagnostic;
use crate::instances::{Source, Use};
use crate::rules::{BinaryOp, RuleSet};
use crate::syntax::ast::{Overloaded, ParameterMode};
use crate::tree::{Expr, ExprKind, FunctionId, LocalId, node};
use crate::types::{Type, TypeKind};

/// An operator with the types of its operands, and the rule set whose conversions they get.
type Question = (Overloaded, Vec<Type>, &'static RuleSet);

/// The own rows for what an `any` may hold. Only the checker can choose among declared functions,
/// so a derived function leaves its questions here and is written again once they have answers.
#[derive(Default)]
pub struct OwnRows {
    pub open: Vec<Question>,
    /// A function that takes exactly those operands, with its result; `None` if there is no row.
    pub answers: FxHashMap<Question, Option<(FunctionId, Type)>>,
    /// The types that reach an `any` only as the result of a generic row.
    pub grown: FxHashSet<Type>,
}

/// The item that would give a type this operator, if there is one.
pub(super) fn defining(op: BinaryOp) -> Option<Overloaded> {
    let defined = match op {
        BinaryOp::FloorDivide | BinaryOp::AndNot => return None,
        _ if op.is_equality() => BinaryOp::Equal,
        _ if op.is_comparison() => BinaryOp::Order,
        _ if op.has_compound_form() || op == BinaryOp::Order => op,
        _ => return None,
    };
    Some(Overloaded::Binary(defined))
}

impl Builder<'_> {
    /// Calls a type's own `==`, `<=>` or `string`.
    pub(super) fn call_replacement(&mut self, function: usize, operands: Vec<Expr>) -> Expr {
        let syntax = self.items.functions[function].syntax;
        let result = syntax.operator.and_then(Overloaded::fixed_result).expect("a replacement");
        let is_inside = self
            .draft
            .instance
            .is_some_and(|id| self.instances[id].key.source == Source::Function(function));
        let is_parameter = |(at, operand): (u32, &Expr)| matches!(operand.kind, ExprKind::Local(local) if local == LocalId(at));
        let is_constant = syntax.parameters.iter().all(|it| it.mode == ParameterMode::Plain);
        if is_inside && is_constant && (0..).zip(&operands).all(is_parameter) {
            self.report(errors::operator_calls_itself(&syntax.name.text, operands[0].span));
        }
        let types = operands.iter().map(|operand| operand.ty).collect();
        self.call_declared(function, values(operands), types, result)
    }

    /// Applies the own row for values that came out of an `any`, if there is one.
    pub fn try_own_row(&mut self, operator: Overloaded, operands: &[&Expr]) -> Option<Expr> {
        let types: Vec<_> = operands.iter().map(|operand| operand.ty).collect();
        if self.items.operators_for(operator, &types, self.types).is_empty() {
            return None;
        }
        let (question, rows) = ((operator, types, self.rules), &mut self.derived.own_rows);
        let Some(&answer) = rows.answers.get(&question) else {
            rows.open.push(question);
            return None;
        };
        let (instance, result) = answer?;
        self.draft.uses.push(Use { instance, span: self.span });
        let operands = operands.iter().copied().cloned().collect();
        Some(node::call(instance, values(operands), result, self.span))
    }

    /// Adds to an error about operands the rows that their types define, and how to define another.
    pub(super) fn with_own_rows(
        &self,
        mut error: Diagnostic,
        operator: Option<Overloaded>,
        operands: &[Type],
    ) -> Diagnostic {
        let Some(operator) = operator else { return error };
        let plain: Vec<_> =
            operands.iter().map(|&ty| self.types.present(ty).unwrap_or(ty)).collect();
        let is_arithmetic = operator.fixed_result().is_none();
        if is_arithmetic
            && plain != operands
            && !self.items.operators_for(operator, &plain, self.types).is_empty()
        {
            error.hints = vec![format!("an operand is optional, so {UNWRAP}")];
            return error;
        }
        for function in self.items.operators_for(operator, operands, self.types).concat() {
            let syntax = self.items.functions[function].syntax;
            let last = syntax.parameters.last().expect("an operator has an operand");
            error = error.also(syntax.name.span.to(last.span), "this row does not fit");
        }
        let is_users = |&ty: &Type| match self.types.kind(ty) {
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => {
                let module = self.items.types[nominal.declaration as usize].module;
                !self.items.module(module).is_library
            }
            _ => false,
        };
        let is_unfinished =
            |&ty: &Type| self.types.present(ty).is_some() || self.types.is_partial(ty);
        let may_define = is_arithmetic || operands.iter().all(|&it| it == operands[0]);
        if may_define && operands.iter().any(is_users) && !operands.iter().any(is_unfinished) {
            error = error.hint(errors::define_operator(self.types, operator, operands));
        }
        error
    }
}
