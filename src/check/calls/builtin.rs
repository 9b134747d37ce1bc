//! What can be called but is not a declared function.

use super::{Callable, Input, Site};
use crate::check::checker::Checker;
use crate::check::items::{ModuleId, Parameter, Signature, primitive};
use crate::check::operators::{Host, Operand};
use crate::check::tree::{Expr, ExprKind};
use crate::check::{errors, node};
use crate::source::Span;
use crate::types::Type;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Builtin {
    Print {
        to_error: bool,
        ends_line: bool,
    },
    TypeName,
    Cast(Type),
    /// `exact` is the enum's type if the path that named it leaves no type argument open.
    Variant {
        declaration: usize,
        variant: usize,
        exact: Option<Type>,
    },
}

impl Builtin {
    pub const NAMES: [&'static str; 7] =
        ["print", "println", "eprint", "eprintln", "type_name", "Ok", "Err"];
}

impl<'a> Checker<'a> {
    pub(super) fn builtin_named(&mut self, searched: &[ModuleId], name: &str) -> Option<Builtin> {
        let (from, library) = (self.body.module, self.items.library());
        if let Some(alias) = searched.iter().find_map(|&it| self.items.visible_type(it, from, name))
        {
            let ty = self.aliased_type(alias, self.items.types[alias].syntax.name().span);
            return ty.filter(|&ty| ty.is_scalar() || ty == Type::STRING).map(Builtin::Cast);
        }
        if !searched.contains(&library) {
            return None;
        }
        Some(match name {
            "print" | "println" | "eprint" | "eprintln" => {
                Builtin::Print { to_error: name.starts_with('e'), ends_line: name.ends_with("ln") }
            }
            "type_name" => Builtin::TypeName,
            "Ok" | "Err" => {
                let (declaration, variant) =
                    (self.result_declaration(), usize::from(name == "Err"));
                Builtin::Variant { declaration, variant, exact: None }
            }
            _ => Builtin::Cast(primitive(name).filter(|&ty| ty != Type::VOID)?),
        })
    }

    /// Whether this is a variant without a payload, which is a value and needs no call.
    pub fn is_plain_variant(&mut self, callable: &Callable) -> bool {
        matches!(callable.builtin, Some(Builtin::Variant { declaration, variant, .. })
            if self.members(declaration)[variant].is_empty())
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
            Builtin::Variant { declaration, variant, exact } => self.variant(
                declaration,
                variant,
                inputs,
                Site { hint: exact.or(site.hint), ..site },
            ),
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
        let payload = self.members(declaration)[variant].clone();
        Signature {
            type_parameter_count: self.items.types[declaration].syntax.parameters().len(),
            parameters: payload.into_iter().map(Parameter::plain).collect(),
            result: Some(self.declared_template(declaration, span)),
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
        if inputs.is_empty() && declaration == self.result_declaration() {
            inputs.push(Input::Value(node::nothing(site.span), site.span));
        }
        match self.construct(&signature, inputs, site) {
            Ok((payload, ty)) => node::expr(ExprKind::Variant(variant, payload), ty, site.span),
            Err(instead) => instead,
        }
    }
}
