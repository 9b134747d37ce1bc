//! What can be called but is not a declared function.

use super::{Callable, Input, Site};
use crate::check::body::Body;
use crate::check::errors;
use crate::operators::Operand;
use crate::resolve::{Builtin, Parameter, Signature};
use crate::source::Span;
use crate::tree::{Expr, ExprKind, node};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    /// Whether this is a variant without a payload, which is a value and needs no call.
    pub fn is_plain_variant(&self, callable: &Callable) -> bool {
        matches!(callable.overloads.builtin, Some(Builtin::Variant { declaration, variant, .. })
            if self.items.members(declaration)[variant].is_empty())
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        mut inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        let span = site.span;
        match builtin {
            Builtin::Print { to_error, ends_line } => {
                let operands = inputs.into_iter().map(|input| match input {
                    Input::Syntax(syntax) => self.operand(syntax),
                    input => Operand::value(self.input_value(input), span),
                });
                let operands = operands.collect();
                self.operators().print(operands, to_error, ends_line, span)
            }
            Builtin::Variant { declaration, variant, named } => {
                let hint = self.aliased_type(named, span).or(site.hint);
                self.variant(declaration, variant, inputs, Site { hint, ..site })
            }
            _ if inputs.len() != 1 => {
                self.report(errors::argument_count(site.name, 1, inputs.len(), span, None));
                self.abandon(inputs, span)
            }
            Builtin::Cast(ty) => match inputs.remove(0) {
                Input::Syntax(syntax) => self.cast(syntax, ty, span),
                input => {
                    let value = self.input_value(input);
                    self.cast_value(value, ty, span)
                }
            },
            Builtin::TypeName => {
                let value = self.input_value(inputs.remove(0));
                self.type_name(value, span)
            }
        }
    }

    fn input_value(&mut self, input: Input<'a>) -> Expr {
        match input {
            Input::Syntax(syntax) => self.value(syntax, None),
            Input::Value(value, span) => self.require_value(value, span),
            Input::Place(access) => self.fail(errors::unexpected_in_out(access.span)),
        }
    }

    fn type_name(&mut self, value: Expr, span: Span) -> Expr {
        let name = node::string(self.types.name(value.ty), span);
        match value.kind {
            _ if value.ty == Type::ERROR => value,
            ExprKind::Local(_) => name,
            _ => node::after(vec![value], name),
        }
    }

    pub(super) fn variant_signature(
        &mut self,
        declaration: usize,
        variant: usize,
        span: Span,
    ) -> Signature {
        let payload = self.items.members(declaration)[variant].clone();
        Signature {
            type_parameter_count: self.items.types[declaration].syntax.parameters().len(),
            parameters: payload.into_iter().map(Parameter::plain).collect(),
            result: Some(self.items.declared_template(declaration, span)),
        }
    }

    fn variant(
        &mut self,
        declaration: usize,
        variant: usize,
        mut inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        let signature = self.variant_signature(declaration, variant, site.span);
        if inputs.is_empty() && declaration == self.items.known.result {
            inputs.push(Input::Value(node::nothing(site.span), site.span));
        }
        match self.construct(&signature, inputs, site) {
            Ok((payload, ty)) => node::expr(ExprKind::Variant(variant, payload), ty, site.span),
            Err(instead) => instead,
        }
    }
}
