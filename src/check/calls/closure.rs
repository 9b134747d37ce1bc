//! Closures, and named functions used as values.
//!
//! Each has a type of its own, so a call goes straight to an instance for the argument types. It
//! becomes a function value, which is called through a pointer, only where one is needed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arguments::Style;
use super::{Callable, Input, Site};
use crate::check::body::Body;
use crate::check::checker::Checker;
use crate::check::errors;
use crate::instances::{Key, Source};
use crate::resolve::index::Symbol;
use crate::resolve::{BindingId, Builtin, Names, Signature, Template};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Argument, Expr, ExprKind, Mode, node};
use crate::types::{Field, Type, TypeKind};

pub struct Literal<'a> {
    pub syntax: &'a ast::Closure,
    pub span: Span,
    pub name: String,
    pub names: &'a Names,
    /// The declarations of the captured variables, in the order of the type's fields.
    pub captures: Vec<(BindingId, &'a ast::Name)>,
    pub type_arguments: Rc<[Type]>,
    signature: Signature,
}

#[derive(Clone)]
enum Closure<'a> {
    Literal(Rc<Literal<'a>>),
    Named(Rc<Callable<'a>>),
    /// A wrapper whose one field is another closure, which it makes behave as the `function` type
    /// of a parameter. `result` is the type that the inner one must convert its result to, if any.
    Pinned {
        function: Type,
        result: Option<Type>,
    },
}

/// What makes a closure the same in every round, so that its instances are found again.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Literal(Span, Rc<[Type]>),
    Named(Callable<'a>),
    Pinned(Type, Option<Type>),
}

#[derive(Default)]
pub struct Closures<'a> {
    /// Indexed by the number in [`TypeKind::Closure`].
    all: Vec<Closure<'a>>,
    types: FxHashMap<(Identity<'a>, Vec<Type>), Type>,
}

impl<'a> Checker<'a> {
    fn closure_type(
        &mut self,
        identity: Identity<'a>,
        fields: Vec<Field>,
        closure: Closure<'a>,
    ) -> Type {
        let key = (identity, fields.iter().map(|field| field.ty).collect());
        let Checker { closures, types, .. } = self;
        *closures.types.entry(key).or_insert_with(|| {
            let ty = types.intern(TypeKind::Closure(closures.all.len() as u32));
            types.define_fields(ty, fields);
            closures.all.push(closure);
            ty
        })
    }

    fn closure_of(&self, ty: Type) -> Closure<'a> {
        let TypeKind::Closure(at) = *self.types.kind(ty) else { unreachable!("it is a closure") };
        self.closures.all[at as usize].clone()
    }

    pub fn closure_literal_of(&self, ty: Type) -> Option<Rc<Literal<'a>>> {
        if let Closure::Literal(literal) = self.closure_of(ty) { Some(literal) } else { None }
    }

    /// For each closure literal so far: its place, and an instance of it with unknown arguments.
    pub fn closure_stand_ins(&self) -> Vec<(Span, Key)> {
        let literals = self.closures.types.values().filter_map(|&ty| {
            let literal = self.closure_literal_of(ty)?;
            let unknown = literal.signature.parameters.iter().map(|_| Type::ERROR);
            let parameters = [ty].into_iter().chain(unknown).collect();
            Some((literal.span, Key { source: Source::Closure, parameters, result: None }))
        });
        literals.collect()
    }
}

impl<'a> Body<'_, 'a> {
    pub fn closure_literal(&mut self, syntax: &'a ast::Closure, span: Span) -> Expr {
        let (mut captures, mut fields, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (names, type_arguments) = (self.names, self.type_arguments.clone());
        for &(binding, mention) in &names.closure(syntax).captures {
            let Some(id) = self.variables.find(binding, names) else { continue };
            let (value, name) = (self.read_variable(id, mention), self.variables[id].name);
            captures.push((binding, name));
            fields.push(Field { name: name.text.clone(), ty: value.ty });
            values.push(value);
        }
        let signature = self.closure_literal_signature(syntax);
        let parameters = self.typed_parameters(&signature);
        let name = format!("{}.closure", self.name.trim_end_matches(".closure"));
        let literal = Literal { syntax, span, name, names, captures, type_arguments, signature };
        let identity = Identity::Literal(span, self.type_arguments.clone());
        let ty = self.closure_type(identity, fields, Closure::Literal(Rc::new(literal)));
        self.check_weight(ty, span);
        self.with_signature(node::record(values, ty, span), parameters)
    }

    /// The written types of a closure, with the enclosing function's type arguments put in.
    fn closure_literal_signature(&mut self, syntax: &ast::Closure) -> Signature {
        let arguments = self.type_arguments.clone();
        let mut signature = self.names.closure(syntax).signature.clone();
        let parameters = signature.parameters.iter_mut().map(|parameter| &mut parameter.template);
        for template in parameters.chain([&mut signature.result]).flatten() {
            *template = Template::Known(self.substitute(template, &arguments));
        }
        Signature { type_parameter_count: 0, ..signature }
    }

    /// The types of the parameters, if they make a function type.
    fn typed_parameters(&mut self, signature: &Signature) -> Option<Vec<Type>> {
        let plain = signature.parameters.iter().map(|parameter| {
            let template = parameter.template.as_ref().filter(|it| !it.is_generic());
            template.filter(|_| !parameter.is_in_out()).map(|it| self.substitute(it, &[]))
        });
        plain.collect()
    }

    /// Checks a closure whose parameters are known, and notes its function type.
    fn with_signature(&mut self, closure: Expr, parameters: Option<Vec<Type>>) -> Expr {
        let Some(parameters) = parameters else { return closure };
        let result = self.closure_result(closure.ty, &parameters, None, closure.span);
        if result == Type::ERROR {
            return node::invalid(closure.span);
        }
        let function = self.types.intern(TypeKind::Function(parameters, result));
        self.types.define_signature(closure.ty, function);
        closure
    }

    pub fn named_closure(&mut self, callable: Callable<'a>, span: Span) -> Expr {
        let signature =
            match (self.items.principal(&callable.overloads), callable.overloads.builtin) {
                (Some(function), _) => {
                    let declaration = self.items.functions[function].syntax.name.span;
                    self.record_name(span, declaration, Symbol::Function, None);
                    Some(self.items.signature(function).clone())
                }
                (_, Some(Builtin::Variant { declaration, variant, .. })) => {
                    Some(self.variant_signature(declaration, variant, span))
                }
                _ => None,
            };
        let parameters = signature.and_then(|signature| self.typed_parameters(&signature));
        let closure = Closure::Named(Rc::new(callable.clone()));
        let ty = self.closure_type(Identity::Named(callable), Vec::new(), closure);
        self.with_signature(node::record(Vec::new(), ty, span), parameters)
    }

    /// What a closure returns for arguments of these types.
    pub(super) fn closure_result(
        &mut self,
        closure: Type,
        parameters: &[Type],
        result: Option<Type>,
        span: Span,
    ) -> Type {
        let mut stand_in = |ty| node::local(self.temporary(ty, Mode::Immutable, span), ty, span);
        let closure = stand_in(closure);
        let inputs = parameters.iter().map(|&ty| Input::Value(stand_in(ty), span)).collect();
        self.call_closure(closure, inputs, result, span).ty
    }

    /// `result` is the type that the closure must return, if the caller has a demand.
    pub fn call_closure(
        &mut self,
        closure: Expr,
        inputs: Vec<Input<'a>>,
        result: Option<Type>,
        span: Span,
    ) -> Expr {
        let site = Site { name: "this closure", span, hint: result, declaration: None };
        let call = match self.closure_of(closure.ty) {
            Closure::Literal(literal) => {
                let site = Site { declaration: Some(literal.span), ..site };
                self.call_literal(closure, &literal, inputs, site).unwrap_or_else(|instead| instead)
            }
            Closure::Named(callable) => {
                let call =
                    self.call_callable(&callable, inputs, Site { name: callable.name, ..site });
                let is_inert = matches!(closure.kind, ExprKind::Local(_) | ExprKind::Record(_));
                if is_inert { call } else { node::after(vec![closure], call) }
            }
            Closure::Pinned { function, result } => {
                self.call_pinned(closure, function, result, inputs, site)
            }
        };
        match result {
            Some(Type::VOID) if !matches!(call.ty, Type::VOID | Type::ERROR) => {
                node::block(vec![call], Type::VOID, span)
            }
            Some(result) => self.convert(call, result, span),
            None => call,
        }
    }

    fn call_literal(
        &mut self,
        closure: Expr,
        literal: &Literal<'a>,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Result<Expr, Expr> {
        let mut matched = self.match_arguments(&literal.signature, inputs, site, Style::Call)?;
        let written = literal.signature.result.as_ref().map(|it| self.substitute(it, &[]));
        let key = Key {
            source: Source::Closure,
            parameters: [&[closure.ty], &matched.types[..]].concat(),
            result: written.or(site.hint),
        };
        let instance = self.instantiate(key, site.span).ok_or_else(|| node::invalid(site.span))?;
        self.learn_from_callee(instance, &literal.syntax.parameters, &mut matched);
        matched.arguments.insert(0, Argument::Value(closure));
        Ok(node::call(instance, matched.arguments, self.result_of(instance), site.span))
    }

    fn call_pinned(
        &mut self,
        closure: Expr,
        function: Type,
        result: Option<Type>,
        inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        let (parameters, declared) = self.function_parts(function);
        let signature = Signature::concrete(&parameters, declared);
        let values = match self.match_arguments(&signature, inputs, site, Style::Call) {
            Ok(matched) => matched.into_values(),
            Err(instead) => return instead,
        };
        let inner = self.types.fields(closure.ty)[0].ty;
        let inputs = values.into_iter().map(|value| Input::Value(value, site.span)).collect();
        self.call_closure(node::field(closure, 0, inner, site.span), inputs, result, site.span)
    }

    fn function_parts(&self, function: Type) -> (Vec<Type>, Type) {
        let mut parameters = self.types.kind(function).parts();
        let result = parameters.pop().expect("a function type has a result");
        (parameters, result)
    }

    /// Checks a closure against a function type. Gives the result that it must be told to return,
    /// which is none if it does so anyway and can share that instance. `None` after an error.
    fn conform(&mut self, closure: Type, function: Type, span: Span) -> Option<Option<Type>> {
        let (parameters, wanted) = self.function_parts(function);
        let (own, _) = self.speculate(|this| this.closure_result(closure, &parameters, None, span));
        let demand = (own != wanted).then_some(wanted);
        let note = errors::used_as_function(&self.types.name(function));
        let result =
            self.noting(&note, |this| this.closure_result(closure, &parameters, demand, span));
        (result != Type::ERROR).then_some(demand)
    }

    pub(super) fn is_pinned(&self, closure: Type, to: Type) -> bool {
        matches!(self.closure_of(closure), Closure::Pinned { function, .. } if function == to)
    }

    /// Makes a closure behave as a value of a function type while it is still called directly.
    pub(super) fn pin(&mut self, closure: Expr, function: Type, span: Span) -> Expr {
        if self.is_pinned(closure.ty, function) {
            return closure;
        }
        let Some(result) = self.conform(closure.ty, function, span) else {
            return node::invalid(span);
        };
        let fields = vec![Field { name: "closure".into(), ty: closure.ty }];
        let identity = Identity::Pinned(function, result);
        let ty = self.closure_type(identity, fields, Closure::Pinned { function, result });
        self.types.define_signature(ty, function);
        node::record(vec![closure], ty, span)
    }

    pub fn function_value(&mut self, closure: Expr, ty: Type) -> Expr {
        let span = closure.span;
        let Some(demand) = self.conform(closure.ty, ty, span) else { return node::invalid(span) };
        let (parameters, result) = self.function_parts(ty);
        let all = [&[closure.ty], &parameters[..]].concat();
        let mut key = Key { source: Source::Adapter(span), parameters: all, result: Some(result) };
        if let Some(literal) = self.closure_literal_of(closure.ty) {
            let written = literal.signature.result.as_ref().map(|it| self.substitute(it, &[]));
            let agrees = |template: Option<&Template>, ty| {
                template
                    .is_none_or(|template| matches!(template, Template::Known(own) if *own == ty))
            };
            let mut pairs = literal.signature.parameters.iter().zip(&parameters);
            if pairs.all(|(own, &ty)| agrees(own.template.as_ref(), ty))
                && written.is_none_or(|it| it == result)
            {
                key = Key { source: Source::Closure, result: written.or(demand), ..key };
            }
        }
        let Some(function) = self.instantiate(key, span) else { return node::invalid(span) };
        node::expr(ExprKind::FunctionValue { function, environment: Box::new(closure) }, ty, span)
    }
}
