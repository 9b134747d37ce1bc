//! Calls of every kind of callee.

mod arguments;
mod bindings;
mod builtin;
mod candidates;
mod closure;
mod expectation;
mod method;
mod operator;
mod overload;
mod privileged;
mod shape;

pub use closure::Closures;
pub use overload::Callable;
pub use privileged::MATH;

use super::body::{Access, Body, Referent};
use super::errors;
use crate::resolve::index::Symbol;
use crate::resolve::{Known, Signature};
use crate::source::Span;
use crate::syntax::ast::{self, Linkage};
use crate::tree::{Argument, Callee, Expr, ExprKind, FunctionId, node};
use crate::types::{Type, TypeKind};
use arguments::{Matched, Style};

/// An argument, at whatever stage of checking it is.
pub enum Input<'a> {
    Syntax(&'a ast::Expr),
    Value(Expr, Span),
    Place(Access<'a>),
}

/// What is known about a call besides its arguments.
#[derive(Clone, Copy)]
pub struct Site<'n> {
    /// The callee, as errors name it.
    pub name: &'n str,
    pub span: Span,
    pub hint: Option<Type>,
    pub declaration: Option<Span>,
}

impl<'a> Body<'_, 'a> {
    pub fn call(
        &mut self,
        whole: &'a ast::Expr,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Expr],
        hint: Option<Type>,
    ) -> Expr {
        let inputs = arguments.iter().map(Input::Syntax).collect();
        let mut site = Site { name: "this function", span: whole.span, hint, declaration: None };
        let ast::ExprKind::Path(path) = &callee.kind else {
            let callee = self.value(callee, None);
            return self.call_value(callee, inputs, site);
        };
        site.name = &path.name.text;
        if let Some(call) = self.shape_intrinsic(path, arguments, site) {
            return call;
        }
        if let Some(call) = self.privileged_call(whole, path, arguments, site) {
            return call;
        }
        match self.referent(path, true) {
            Referent::Callable(callable) => self.call_callable(
                &Callable { span: Some(path.name.span), ..callable },
                inputs,
                site,
            ),
            referent => {
                let callee = self.referent_value(referent, path, None);
                self.call_value(callee, inputs, site)
            }
        }
    }

    pub fn is_callable(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), TypeKind::Function(..) | TypeKind::Closure(_))
    }

    fn call_value(&mut self, callee: Expr, inputs: Vec<Input<'a>>, site: Site) -> Expr {
        let (parameters, result) = match self.types.kind(callee.ty) {
            TypeKind::Function(parameters, result) => (parameters, *result),
            TypeKind::Closure(_) => return self.call_closure(callee, inputs, None, site.span),
            kind => {
                if !matches!(kind, TypeKind::Never | TypeKind::Error) {
                    let error = errors::not_callable(&self.types.name(callee.ty), callee.span);
                    self.report(error.maybe_hint(self.unwrap_hint(callee.ty)));
                }
                let invalid = self.abandon(inputs, site.span);
                return if callee.ty == Type::NEVER { callee } else { invalid };
            }
        };
        let signature = Signature::concrete(parameters, result);
        self.call_fixed(Callee::Value(Box::new(callee)), &signature, inputs, site)
    }

    /// Calls something whose signature states its result, and that needs no instance.
    fn call_fixed(
        &mut self,
        callee: Callee,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        match self.fixed_arguments(signature, inputs, site) {
            Ok((arguments, _, result)) => {
                node::expr(ExprKind::Call(callee, arguments), result, site.span)
            }
            Err(instead) => instead,
        }
    }

    /// The arguments for such a call, their types and its result; or else what to use instead.
    pub fn fixed_arguments(
        &mut self,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Result<(Vec<Argument>, Vec<Type>, Type), Expr> {
        let matched = self.match_arguments(signature, inputs, site, Style::Call)?;
        let result = self.matched_result(signature, &matched);
        Ok((matched.arguments, matched.types, result))
    }

    fn matched_result(&mut self, signature: &Signature, matched: &Matched) -> Type {
        let result = signature.result.as_ref();
        result.map_or(Type::VOID, |result| self.substitute(result, &matched.type_arguments))
    }

    /// Checks the parts of a struct or variant. Gives them and the type, or else what to use
    /// instead.
    pub fn construct(
        &mut self,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Result<(Vec<Expr>, Type), Expr> {
        let matched = self.match_arguments(signature, inputs, site, Style::Construction)?;
        let ty = self.matched_result(signature, &matched);
        Ok((matched.into_values(), ty))
    }

    /// Calls a declared function. `name` is where the call names it.
    fn call_function(
        &mut self,
        function: usize,
        inputs: Vec<Input<'a>>,
        name: Option<Span>,
        site: Site,
    ) -> Expr {
        let syntax = self.items.functions[function].syntax;
        let signature = self.items.signature(function);
        let site = Site { declaration: Some(syntax.name.span), ..site };
        let call = if syntax.linkage == Linkage::Extern {
            self.call_extern(function, inputs, site)
        } else {
            self.call_instance(function, signature, inputs, site).unwrap_or_else(|instead| instead)
        };
        if let Some(name) = name {
            self.record_name(name, syntax.name.span, Symbol::Function, Some(call.ty));
        }
        call
    }

    fn call_instance(
        &mut self,
        function: usize,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Result<Expr, Expr> {
        let style = if signature.is_generic() { Style::Generic(function) } else { Style::Call };
        let mut matched = self.match_arguments(signature, inputs, site, style)?;
        let types = matched.types.clone();
        let instance = self.function_instance(function, &matched.type_arguments, types, site.span);
        let instance = instance.ok_or_else(|| node::invalid(site.span))?;
        self.learn_from_callee(
            instance,
            &self.items.functions[function].syntax.parameters,
            &mut matched,
        );
        Ok(node::call(instance, matched.arguments, self.result_of(instance), site.span))
    }

    /// A `&` parameter without a type passes on what its stores say about a `var xs = [];`.
    fn learn_from_callee(
        &mut self,
        callee: FunctionId,
        parameters: &[ast::Parameter],
        matched: &mut Matched<'a>,
    ) {
        for (at, access) in &mut matched.open_places {
            self.ensure_checked(callee);
            if self.solver.has_diverged(callee) {
                self.note_store(access, Type::ERROR);
                continue;
            }
            let given = matched.types[*at];
            let solution = self.solver.solution(callee, parameters[*at].name.span);
            if let Some(wanted) = solution.filter(|&wanted| wanted != given) {
                self.note_store(access, wanted);
                let (wanted, given) = (self.types.name(wanted), self.types.name(given));
                // If the store filled the variable's type, this round and its errors are discarded.
                self.report(errors::in_out_type(&wanted, &given, access.span));
            }
        }
    }

    /// Calls a function of `std` that takes exactly these values.
    pub fn call_library(&mut self, function: Known, values: Vec<Expr>, span: Span) -> Expr {
        let values = match self.all_yield(values, span) {
            Ok(values) => values,
            Err(instead) => return instead,
        };
        let types: Vec<_> = values.iter().map(|value| value.ty).collect();
        let (function, result) = self.library_instance(function, &types, span);
        node::call(function, values.into_iter().map(Argument::Value).collect(), result, span)
    }

    /// The values, unless one is faulty or never yields; then what stands for the whole call.
    fn all_yield(&self, values: Vec<Expr>, span: Span) -> Result<Vec<Expr>, Expr> {
        if values.iter().any(|value| self.types.has_error(value.ty)) {
            Err(node::invalid(span))
        } else if values.iter().any(|value| value.ty == Type::NEVER) {
            Err(node::block(values, Type::NEVER, span))
        } else {
            Ok(values)
        }
    }

    /// Gives up on a call after an error, but still checks its arguments.
    pub fn abandon(&mut self, inputs: Vec<Input<'a>>, span: Span) -> Expr {
        for input in inputs {
            if let Input::Place(mut access) = self.check_input(input, Some(Type::ERROR)) {
                self.note_store(&mut access, Type::ERROR);
                if access.ty == Type::ERROR {
                    // This reports why the place has no type.
                    self.in_out_place(access);
                } else {
                    self.speculate(|this| this.read(access));
                }
            }
        }
        node::invalid(span)
    }

    fn check_input(&mut self, input: Input<'a>, hint: Option<Type>) -> Input<'a> {
        let Input::Syntax(syntax) = input else { return input };
        match &syntax.kind {
            ast::ExprKind::InOut(place) => {
                Input::Place(Access { span: syntax.span, ..self.access(place) })
            }
            _ => Input::Value(self.expr(syntax, hint.filter(|&ty| ty != Type::VOID)), syntax.span),
        }
    }
}
