//! The rows that `operator` items add. They come before those of the rule set, and are chosen among
//! as functions of one name are.

use std::mem;

use super::{Input, Site};
use crate::check::body::{Body, Term};
use crate::check::checker::Checker;
use crate::check::instances::Reached;
use crate::instances::{Draft, Use};
use crate::rules::{Action, BinaryOp, Choice, Plan, UnaryAction, UnaryOp, UnaryPlan, Usage};
use crate::source::Span;
use crate::syntax::ast::{Operator, Overloaded};
use crate::tree::{Argument, Callee, Expr, ExprKind, FunctionId, Mode, Place, Update, node};
use crate::types::Type;

impl Body<'_, '_> {
    /// Calls the own row for the operands, or gives them back if they have none.
    pub fn own_row<const N: usize>(
        &mut self,
        Operator { op, span }: Operator<Overloaded>,
        operands: [Term; N],
    ) -> Result<Expr, [Term; N]> {
        let types = operands.each_ref().map(Term::ty);
        let modules = self.items.operators_for(op, &types, &self.types);
        if modules.is_empty() || op.fixed_result().is_some() {
            return Err(operands);
        }
        let inputs =
            operands.map(|operand| self.built(operand)).map(|(it, at)| Input::Value(it, at));
        let Some(function) = self.best_for(&modules, &inputs) else {
            return Err(inputs.map(|input| match input {
                Input::Value(value, at) => Term::Value(value, at),
                _ => unreachable!("an operand is a value"),
            }));
        };
        let name = &self.items.functions[function].syntax.name.text;
        let site = Site { name, span, hint: None, declaration: None };
        let call = self.call_function(function, inputs.into(), Some(span), site);
        self.record_row(op, &types, &call);
        Ok(call)
    }

    fn record_row(&mut self, operator: Overloaded, written: &[Type], call: &Expr) {
        let ExprKind::Call(Callee::Function(instance), _) = call.kind else { return };
        let (rules, result) = (self.rules, call.ty);
        let usage = match (operator, &self.instances[instance].key.parameters[..]) {
            (Overloaded::Binary(op), &[left, right]) => {
                let plan = Plan { op, left, right, action: Action::Own, result };
                Usage::infix(rules, op, [written[0], written[1]], Choice::Row(plan))
            }
            (_, taken) => {
                let (op, action) = (UnaryOp::Negate, UnaryAction::Own);
                let choice = Choice::Row(UnaryPlan { op, operand: taken[0], action, result });
                Usage::Prefix { rules, op, operand: written[0], choice }
            }
        };
        self.draft.usages.push((call.span, usage));
    }

    /// `target op= operand` by an own row. Gives the operand back if there is none.
    pub fn own_update(
        &mut self,
        Operator { op, span }: Operator<BinaryOp>,
        (target, ty): (&Place, Type),
        operand: Term,
    ) -> Result<Option<Update>, Term> {
        let own = Operator { op: Overloaded::Binary(op), span };
        if self.items.operators_for(own.op, &[ty, operand.ty()], &self.types).is_empty() {
            return Err(operand);
        }
        let left = self.temporary(ty, Mode::Immutable, span);
        let old = Term::Value(node::local(left, ty, span), target.span);
        let mut call = self.own_row(own, [old, operand]).map_err(|[_, operand]| operand)?;
        // The operand runs before the target is read, so it moves out of the call.
        let ExprKind::Call(_, arguments) = &mut call.kind else { return Ok(None) };
        let Argument::Value(argument) = &mut arguments[1] else { return Ok(None) };
        let right = self.temporary(argument.ty, Mode::Immutable, span);
        let operand = mem::replace(argument, node::local(right, argument.ty, span));
        let result = self.convert(call, ty, span);
        Ok(Some(Update { target: target.clone(), operand, left, right, result }))
    }

    /// Makes the current draft a function that applies the own row to operands of these types.
    fn define_row(mut self, operator: Operator<Overloaded>, types: &[Type]) -> Option<Type> {
        let span = operator.span;
        let mut operand = |ty| {
            Term::Value(node::local(self.temporary(ty, Mode::Immutable, span), ty, span), span)
        };
        let call = match *types {
            [left, right] => {
                let operands = [left, right].map(operand);
                self.own_row(operator, operands).ok()?
            }
            _ => {
                let operands = [operand(types[0])];
                self.own_row(operator, operands).ok()?
            }
        };
        if !self.keeps_types_finite(&call, types) {
            return None;
        }
        let (name, result) = (format!("std.row<{}>", self.types.names(types)), call.ty);
        self.draft.usages.clear();
        self.checker.instances.define(self.draft, name, types.len(), result, call);
        (!matches!(result, Type::VOID | Type::ERROR)).then_some(result)
    }
}

impl Checker<'_> {
    /// A row such as `W<A> + W<B> -> W<(A, B)>` would fill `any` with ever larger types. So a type
    /// that only a generic row made cannot be used to make yet another.
    fn keeps_types_finite(&mut self, call: &Expr, operands: &[Type]) -> bool {
        let ExprKind::Call(Callee::Function(row), _) = call.kind else { return true };
        let (derived, is_generic) = (&mut self.derived, self.instances[row].is_generic_function());
        if !is_generic || derived.boxed.contains(&call.ty) || self.types.size(call.ty) == 1 {
            return true;
        }
        let is_first = !operands.iter().any(|ty| derived.own_rows.grown.contains(ty));
        derived.own_rows.grown.extend(is_first.then_some(call.ty));
        is_first
    }

    /// Finds the own rows that a derived function asked for. Says whether it asked for any.
    pub fn answer_own_rows(&mut self, span: Span) -> bool {
        let questions = mem::take(&mut self.derived.own_rows.open);
        for question @ (op, types, rules) in &questions {
            let id = self.instances.reserve();
            let mut body = Body::new(self, Draft::of(id));
            body.rules = rules;
            let result = body.define_row(Operator { op: *op, span }, types);
            // A generic row need not suit everything that the program puts in an `any`.
            let answer = result.filter(|_| self.compiles(id, span)).map(|result| (id, result));
            self.derived.own_rows.answers.insert(question.clone(), answer);
        }
        !questions.is_empty()
    }

    fn compiles(&mut self, instance: FunctionId, span: Span) -> bool {
        let mut reached = Reached::default();
        self.reach(&mut reached, None, vec![Use { instance, span }]);
        !self.has_errors(&reached)
    }
}
