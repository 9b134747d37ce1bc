//! Calls of C functions: their callbacks, and the arguments that stand for `...`.

use std::mem;
use std::rc::Rc;

use super::{Callee, Crossing};
use crate::check::body::Body;
use crate::check::calls::{Input, Site};
use crate::check::errors;
use crate::instances::Use;
use crate::resolve::{Parameter, Signature};
use crate::source::Span;
use crate::syntax::ast::{self, ParameterMode};
use crate::tree::{
    self, Argument, CParameter, CSignature, CType, Expr, ExprKind, Form, FunctionId, Intrinsic,
    Place, node,
};
use crate::types::{Type, TypeKind};

/// A function whose address is given to C.
pub(super) struct Callback {
    /// The type that stands for the function, before it became a function value.
    closure: Type,
    pub signature: Rc<CSignature>,
    /// It takes the closure, which holds nothing, before the arguments.
    pub instance: FunctionId,
}

fn mode_of(input: &Input) -> ParameterMode {
    match input {
        Input::Place(_) | Input::Syntax(ast::Expr { kind: ast::ExprKind::InOut(_), .. }) => {
            ParameterMode::InOut
        }
        _ => ParameterMode::Plain,
    }
}

/// Whether two signatures of one function type are the same to C.
fn is_same(first: &CSignature, second: &CSignature) -> bool {
    let is_like = |first: &CType, second: &CType| match (&first.form, &second.form) {
        (Form::Function(one), Form::Function(other)) => {
            first.ty == second.ty && is_same(one, other)
        }
        (Form::Elements(one), Form::Elements(other)) => {
            first.ty == second.ty && one.number() == other.number()
        }
        _ => (first.ty, first.number()) == (second.ty, second.number()),
    };
    let mut pairs = first.parameters.iter().zip(&second.parameters);
    first.parameters.len() == second.parameters.len()
        && is_like(&first.result, &second.result)
        && pairs.all(|(one, other)| is_like(&one.ty, &other.ty))
}

impl<'a> Body<'_, 'a> {
    pub fn call_extern(&mut self, function: usize, inputs: Vec<Input<'a>>, site: Site) -> Expr {
        let (mut id, mut signature) =
            (self.extern_id(function), Signature::clone(self.items.signature(function)));
        let fixed = signature.parameters.len();
        if self.items.functions[function].syntax.is_variadic {
            let further = inputs.iter().skip(fixed);
            let further = further.map(|input| Parameter { template: None, mode: mode_of(input) });
            signature.parameters.extend(further);
        }
        let (mut arguments, types, result) = match self.fixed_arguments(&signature, inputs, site) {
            Ok(matched) => matched,
            Err(instead) => return instead,
        };
        let mut declared = self.foreign.externs[id.0 as usize].clone();
        for (argument, parameter) in arguments.iter_mut().zip(&declared.parameters) {
            if let (Argument::Value(value), Form::Function(code)) = (argument, &parameter.ty.form) {
                *value = self.callback(mem::replace(value, node::nothing(site.span)), code);
            }
        }
        if self.items.functions[function].syntax.is_variadic {
            let further = arguments.iter_mut().zip(types).skip(fixed);
            declared.parameters.extend(further.map(|(argument, ty)| self.promote(argument, ty)));
            let key = declared.parameters[fixed..].iter().map(|it| (it.ty.ty, it.is_in_out));
            let callee = Callee::Variadic(function, key.collect());
            id = self.foreign.add(callee, CSignature { fixed: Some(fixed), ..declared });
        }
        node::expr(ExprKind::Call(tree::Callee::Extern(id), arguments), result, site.span)
    }

    /// Applies C's promotions to an argument of type `ty` that has no parameter, and makes it one.
    fn promote(&mut self, argument: &mut Argument, ty: Type) -> CParameter {
        let (ty, crossing, span) = match argument {
            Argument::InOut(place) => (ty, Crossing::Changed, place.span),
            Argument::Value(value) => {
                let (given, span) = (mem::replace(value, node::nothing(value.span)), value.span);
                *value = match self.types.kind(ty) {
                    TypeKind::Null | TypeKind::Optional(Type::NEVER) => {
                        node::after(vec![given], node::zero(Type::C_POINTER, span))
                    }
                    _ if ty.is_float() => node::scalar_as(given, Type::FLOAT),
                    _ if ty == Type::CHAR || ty.is_scalar() && ty.bits() < Type::I32.bits() => {
                        node::scalar_as(given, Type::I32)
                    }
                    _ => given,
                };
                (value.ty, Crossing::Lent, span)
            }
        };
        let ty = self.c_type(ty, None, crossing).unwrap_or_else(|obstacle| {
            self.report(errors::not_a_c_argument(&self.types, obstacle, span));
            CType::plain(Type::ERROR)
        });
        CParameter { name: String::new(), ty, is_in_out: crossing == Crossing::Changed }
    }

    /// Turns a function value, or an optional one, into the address that C is to call.
    fn callback(&mut self, value: Expr, signature: &Rc<CSignature>) -> Expr {
        let span = value.span;
        match value.kind {
            ExprKind::Zero => node::zero(Type::C_POINTER, span),
            ExprKind::Present(function) => self.callback(*function, signature),
            ExprKind::FunctionValue { function, environment } if self.is_bare(environment.ty) => {
                let number = self.callback_number(environment.ty, signature, function, span);
                let address = Intrinsic::Callback(number);
                let address = node::intrinsic(address, Vec::new(), Type::C_POINTER, span);
                node::after(vec![*environment], address)
            }
            ExprKind::FunctionValue { environment, .. } => {
                let captured = self.types.fields(environment.ty)[0].name.clone();
                self.fail(errors::not_a_callback(Some(&captured), span))
            }
            _ => self.fail(errors::not_a_callback(None, span)),
        }
    }

    /// Whether a value of this type is a function with nothing captured.
    fn is_bare(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), TypeKind::Closure(_))
            && self.types.fields(ty).iter().all(|field| self.is_bare(field.ty))
    }

    /// A function has one address for each signature, since C may look it up by that to remove it.
    fn callback_number(
        &mut self,
        closure: Type,
        signature: &Rc<CSignature>,
        instance: FunctionId,
        span: Span,
    ) -> u32 {
        let callbacks = &mut self.checker.foreign.callbacks;
        let is_twin = |it: &Callback| it.closure == closure && is_same(&it.signature, signature);
        let number = callbacks.iter().position(is_twin).unwrap_or_else(|| {
            callbacks.push(Callback { closure, signature: signature.clone(), instance });
            callbacks.len() - 1
        });
        self.draft.uses.push(Use { instance: callbacks[number].instance, span });
        number as u32
    }

    /// `intrinsic::c_copy(&value, pointer, index, to_c)`: a call of the runtime as if it were C,
    /// which gives `value` its form in C.
    pub fn c_copy(&mut self, (value, ty): (Place, Type), mut rest: Vec<Expr>, span: Span) -> Expr {
        let stored = match self.c_type(ty, None, Crossing::Stored) {
            Ok(stored) => stored,
            Err(_) if ty == Type::NEVER => return self.fail(errors::unknown_c_value(span)),
            Err(obstacle) => return self.fail(errors::not_a_c_type(&self.types, obstacle, span)),
        };
        rest.push(node::integer(stored.size(), Type::INT, span));
        let parameter = |ty, is_in_out| CParameter { name: String::new(), ty, is_in_out };
        let plain = rest.iter().map(|value| parameter(CType::plain(value.ty), false));
        let parameters = [parameter(stored, true)].into_iter().chain(plain).collect();
        let (symbol, result) = ("ferrule_c_copy".to_owned(), CType::plain(Type::VOID));
        let signature = CSignature { symbol, parameters, fixed: None, result };
        let callee = tree::Callee::Extern(self.foreign.add(Callee::Copy(ty), signature));
        let arguments =
            [Argument::InOut(value)].into_iter().chain(rest.into_iter().map(Argument::Value));
        node::expr(ExprKind::Call(callee, arguments.collect()), Type::VOID, span)
    }
}
