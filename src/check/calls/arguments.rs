//! Matches arguments to a signature: checks them, infers the type arguments, and converts them.

use super::bindings::{Bindings, Hold};
use super::{Input, Site};
use crate::check::body::{Access, Body, may_overlap};
use crate::check::errors;
use crate::instances::Source;
use crate::operators::is_adaptable;
use crate::resolve::{Constructor, Known, Parameter, Signature, Template};
use crate::source::Span;
use crate::syntax::ast::ParameterMode;
use crate::tree::{Argument, Expr, ExprKind, node};
use crate::types::{Type, TypeKind};

/// A closure's result can widen its own parameter, as in a fold from 0 that adds floats.
const MAX_CLOSURE_ROUNDS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Call,
    /// A call of this generic function, which gets an instance for each closure that it is given.
    Generic(usize),
    /// A struct or variant, which stores its arguments.
    Construction,
}

pub struct Matched<'a> {
    pub type_arguments: Vec<Type>,
    pub arguments: Vec<Argument>,
    /// The type of each argument.
    pub types: Vec<Type>,
    /// The `&` arguments with partly known types that go to untyped parameters, by position.
    pub open_places: Vec<(usize, Access<'a>)>,
}

impl Matched<'_> {
    /// The arguments for a signature that has no `&` parameter.
    pub fn into_values(self) -> Vec<Expr> {
        let values = self.arguments.into_iter().filter_map(|argument| match argument {
            Argument::Value(value) => Some(value),
            Argument::InOut(_) => None,
        });
        values.collect()
    }
}

impl Input<'_> {
    pub(super) fn ty(&self) -> Type {
        match self {
            Input::Value(value, _) => value.ty,
            Input::Place(access) => access.ty,
            Input::Syntax(_) => unreachable!("an argument is checked before its type is asked for"),
        }
    }
}

/// Whether a value could as well have been written for another type.
pub(super) fn is_literal(value: &Expr) -> bool {
    match value.kind {
        ExprKind::Integer(_) => value.ty == Type::INT,
        ExprKind::Array(_) | ExprKind::Record(_) | ExprKind::Variant(..) => true,
        _ => false,
    }
}

/// A bare `T` as the result converts after the call, so its hint decides nothing before.
fn result_guides(signature: &Signature) -> bool {
    !matches!(signature.result, Some(Template::Parameter(_)))
}

impl<'a> Body<'_, 'a> {
    /// On failure, gives the expression that stands for the whole call.
    pub(super) fn match_arguments(
        &mut self,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        site: Site,
        style: Style,
    ) -> Result<Matched<'a>, Expr> {
        if inputs.len() != signature.parameters.len() {
            let (wanted, given) = (signature.parameters.len(), inputs.len());
            let declaration = site.declaration.filter(|&span| !self.items.is_library(span));
            let habit = errors::misuse_habit(site.name).filter(|_| declaration != site.declaration);
            let error = errors::argument_count(site.name, wanted, given, site.span, declaration);
            self.report(error.maybe_hint(habit));
            return Err(self.abandon(inputs, site.span));
        }
        let expected = self.expected_bindings(signature, site.hint);
        let mut bindings = Bindings::new(signature.type_parameter_count);
        let is_assert_eq = matches!(style, Style::Generic(function) if self.items.known.identify(function) == Some(Known::AssertEq));
        let mut checked = Vec::with_capacity(inputs.len());
        for (parameter, input) in signature.parameters.iter().zip(inputs) {
            let hint = self.parameter_hint(signature, parameter, &bindings, &expected);
            // The second argument of `assert_eq` is a literal for the type of the first, as after `==`.
            let beside = checked.first().filter(|_| is_assert_eq).map(Input::ty);
            let input = self.check_input(input, hint.or(beside));
            let input = self.check_mode(parameter, input, style);
            self.bind_input(&mut bindings, parameter, &input);
            checked.push(input);
        }
        let inputs = self.require_values(checked, style, site.span)?;
        if signature.type_parameter_count > 0 {
            if inputs.iter().any(|input| self.types.has_sized(input.ty())) {
                bindings = self.bindings_without_numbers(signature, &inputs);
            }
            self.bind_literals(&mut bindings, signature, &inputs);
            if !self.bind_closures(&mut bindings, &expected, signature, &inputs) {
                return Err(self.abandon(inputs, site.span));
            }
            let (preferred, completed) = (expected.or(&bindings), bindings.or(&expected));
            let mut candidates =
                result_guides(signature).then_some(preferred).into_iter().chain([completed]);
            let found =
                candidates.find(|it| *it == bindings || self.accepts(signature, it, &inputs));
            bindings = found.unwrap_or(bindings);
        }
        self.convert_inputs(signature, inputs, bindings.types, style)
            .ok_or_else(|| node::invalid(site.span))
    }

    /// The type of a parameter, if the earlier arguments or the expected result have decided it.
    fn parameter_hint(
        &mut self,
        signature: &Signature,
        parameter: &Parameter,
        bindings: &Bindings,
        expected: &Bindings,
    ) -> Option<Type> {
        let known = if result_guides(signature) { bindings.or(expected) } else { bindings.clone() };
        let template = parameter.template.as_ref().filter(|it| known.cover(it))?;
        Some(self.substitute(template, &known.types))
    }

    /// The hint that a call of `function` would give the argument after those that are `checked`.
    pub(super) fn next_hint(
        &mut self,
        function: usize,
        checked: &[Input],
        site: Site,
    ) -> Option<Type> {
        let signature = self.items.signature(function);
        let expected = self.expected_bindings(signature, site.hint);
        let mut bindings = Bindings::new(signature.type_parameter_count);
        for (parameter, input) in signature.parameters.iter().zip(checked) {
            self.bind_input(&mut bindings, parameter, input);
        }
        let next = signature.parameters.get(checked.len())?;
        self.speculate(|this| this.parameter_hint(signature, next, &bindings, &expected)).0
    }

    /// Reports a `&` that is missing or not wanted.
    fn check_mode(&mut self, parameter: &Parameter, input: Input<'a>, style: Style) -> Input<'a> {
        let error = match &input {
            Input::Place(access) if !parameter.is_in_out() => {
                errors::unexpected_in_out(access.span)
            }
            Input::Value(value, _) if value.ty == Type::ERROR => return input,
            Input::Value(_, span) if parameter.is_in_out() => errors::missing_in_out(*span),
            Input::Value(value, span) if value.ty == Type::VOID && style != Style::Construction => {
                errors::void_value(*span)
            }
            _ => return input,
        };
        let invalid = self.fail(error);
        let span = invalid.span;
        self.abandon(vec![input], span);
        Input::Value(invalid, span)
    }

    fn bind_input(&mut self, bindings: &mut Bindings, parameter: &Parameter, input: &Input) {
        let Some(template) = &parameter.template else { return };
        match input {
            Input::Value(value, _) if self.is_passed_as_function(template, value) => {}
            Input::Value(value, _) if is_literal(value) => {}
            Input::Value(value, _) => self.bind(bindings, template, value.ty, Hold::Loose),
            _ => self.bind(bindings, template, input.ty(), Hold::Fixed),
        }
    }

    /// What the arguments decide if float literals wait too, so that they can follow an `f32`.
    fn bindings_without_numbers(&mut self, signature: &Signature, inputs: &[Input]) -> Bindings {
        let mut bindings = Bindings::new(signature.type_parameter_count);
        for (parameter, input) in signature.parameters.iter().zip(inputs) {
            if !matches!(input, Input::Value(value, _) if is_adaptable(value)) {
                self.bind_input(&mut bindings, parameter, input);
            }
        }
        bindings
    }

    fn is_passed_as_function(&self, template: &Template, value: &Expr) -> bool {
        matches!(self.types.kind(value.ty), TypeKind::Closure(_))
            && matches!(template, Template::Compound(Constructor::Function, ..))
    }

    /// Ends the call early if an argument is faulty, or never yields.
    fn require_values(
        &mut self,
        inputs: Vec<Input<'a>>,
        style: Style,
        span: Span,
    ) -> Result<Vec<Input<'a>>, Expr> {
        let is_never =
            |input: &Input| matches!(input, Input::Value(value, _) if value.ty == Type::NEVER);
        if inputs.iter().any(|input| self.types.has_error(input.ty())) {
            return Err(self.abandon(inputs, span));
        }
        if style == Style::Construction || !inputs.iter().any(is_never) {
            return Ok(inputs);
        }
        let values = inputs.into_iter().map(|input| match input {
            Input::Place(mut access) => {
                self.note_store(&mut access, Type::NEVER);
                let span = access.span;
                self.in_out_place(access);
                node::nothing(span)
            }
            Input::Value(value, _) => value,
            Input::Syntax(_) => unreachable!("every argument is checked by now"),
        });
        Err(node::block(values.collect(), Type::NEVER, span))
    }

    /// Literals come after other arguments, since they can take the types that those decide.
    fn bind_literals(&mut self, bindings: &mut Bindings, signature: &Signature, inputs: &[Input]) {
        for (parameter, input) in signature.parameters.iter().zip(inputs) {
            let (Some(template), Input::Value(value, _)) = (&parameter.template, input) else {
                continue;
            };
            if !(is_literal(value) || is_adaptable(value))
                || self.is_passed_as_function(template, value)
            {
                continue;
            }
            let wanted =
                bindings.cover(template).then(|| self.substitute(template, &bindings.types));
            if !wanted.is_some_and(|wanted| self.fits(value, wanted)) {
                self.bind(bindings, template, value.ty, Hold::Literal);
            }
        }
    }

    /// Learns from the result of each closure, now that its parameters are known. Returns false
    /// after an error in one.
    fn bind_closures(
        &mut self,
        bindings: &mut Bindings,
        expected: &Bindings,
        signature: &Signature,
        inputs: &[Input],
    ) -> bool {
        for (parameter, input) in signature.parameters.iter().zip(inputs) {
            if let (Some(template), Input::Value(value, span)) = (&parameter.template, input)
                && self.is_passed_as_function(template, value)
                && !self.bind_closure(bindings, expected, template, (value.ty, *span))
            {
                return false;
            }
        }
        true
    }

    fn bind_closure(
        &mut self,
        bindings: &mut Bindings,
        expected: &Bindings,
        template: &Template,
        (closure, span): (Type, Span),
    ) -> bool {
        let (result, parameters) = template.parts().split_last().expect("a function has a result");
        let own = self.types.kind(self.as_function(closure)).parts();
        for (parameter, &ty) in parameters.iter().zip(&own) {
            if !bindings.cover(parameter) {
                self.bind(bindings, parameter, ty, Hold::Loose);
            }
        }
        for _ in 0..MAX_CLOSURE_ROUNDS {
            let before = bindings.clone();
            let types: Vec<_> =
                parameters.iter().map(|it| self.substitute(it, &before.types)).collect();
            let (found, _) =
                self.speculate(|this| this.closure_result(closure, &types, None, span));
            if found == Type::ERROR && !bindings.or(expected).cover(result) {
                self.closure_result(closure, &types, None, span);
                return false;
            }
            if found != Type::ERROR {
                self.bind(bindings, result, self.as_function(found), Hold::Loose);
            }
            if *bindings == before {
                break;
            }
        }
        true
    }

    /// Whether some type arguments make `function` take all of these checked arguments.
    pub(super) fn agree(&mut self, function: usize, inputs: &[Input]) -> bool {
        let signature = self.items.signature(function);
        let test = |this: &mut Self| {
            let mut bindings = this.bindings_without_numbers(signature, inputs);
            this.bind_literals(&mut bindings, signature, inputs);
            this.accepts(signature, &bindings, inputs)
        };
        signature.type_parameter_count == 0 || self.speculate(test).0
    }

    /// Whether every argument fits under these bindings.
    fn accepts(&mut self, signature: &Signature, bindings: &Bindings, inputs: &[Input]) -> bool {
        signature.parameters.iter().zip(inputs).all(|(parameter, input)| {
            let Some(template) = &parameter.template else { return true };
            let wanted = self.substitute(template, &bindings.types);
            match input {
                Input::Value(value, _) => self.fits(value, wanted),
                // Only a store can fill the gaps of a place, and a hint is none.
                _ => input.ty() == wanted,
            }
        })
    }

    fn convert_inputs(
        &mut self,
        signature: &Signature,
        inputs: Vec<Input<'a>>,
        mut type_arguments: Vec<Type>,
        style: Style,
    ) -> Option<Matched<'a>> {
        // A closure that ends up in the result is stored, so it becomes a function value.
        for (at, ty) in type_arguments.iter_mut().enumerate() {
            if signature.result.as_ref().is_some_and(|result| result.mentions(at)) {
                *ty = self.as_function(*ty);
            }
        }
        let (arguments, types, open_places) = Default::default();
        let mut matched = Matched { type_arguments, arguments, types, open_places };
        for (at, (parameter, input)) in signature.parameters.iter().zip(inputs).enumerate() {
            let template = parameter.template.as_ref();
            let wanted =
                template.map_or(input.ty(), |it| self.substitute(it, &matched.type_arguments));
            let (argument, ty) = match input {
                Input::Place(access) => {
                    if template.is_none() && self.types.is_partial(wanted) {
                        matched.open_places.push((at, access.clone()));
                    }
                    self.pass_place(access, wanted, &matched.arguments)
                }
                Input::Value(value, span) => {
                    let value = self.pass_value(value, wanted, parameter, style, span);
                    let ty = if value.ty == Type::NEVER { wanted } else { value.ty };
                    (Argument::Value(value), ty)
                }
                Input::Syntax(_) => unreachable!("every argument is checked by now"),
            };
            matched.arguments.push(argument);
            matched.types.push(ty);
        }
        (!matched.types.contains(&Type::ERROR)).then_some(matched)
    }

    fn pass_value(
        &mut self,
        value: Expr,
        wanted: Type,
        parameter: &Parameter,
        style: Style,
        span: Span,
    ) -> Expr {
        let is_function = matches!(self.types.kind(wanted), TypeKind::Function(..));
        let Style::Generic(function) = style else { return self.convert(value, wanted, span) };
        let is_closure = matches!(self.types.kind(value.ty), TypeKind::Closure(_));
        let is_declared = matches!(parameter.template, Some(Template::Compound(..)));
        if !(is_function && is_closure && is_declared && parameter.mode == ParameterMode::Plain) {
            return self.convert(value, wanted, span);
        }
        // A recursive function that wraps its closure in a new one would never run out of instances.
        let is_recursive =
            self.instances.descends_from(self.draft.instance, Source::Function(function));
        if is_recursive && !self.is_pinned(value.ty, wanted) {
            return self.convert(value, wanted, span);
        }
        self.pin(value, wanted, span)
    }

    fn pass_place(
        &mut self,
        mut access: Access<'a>,
        wanted: Type,
        earlier: &[Argument],
    ) -> (Argument, Type) {
        let span = access.span;
        if wanted != access.ty || !self.types.is_partial(wanted) {
            self.note_store(&mut access, wanted);
        }
        let failure = (Argument::Value(node::invalid(span)), Type::ERROR);
        let Some((place, ty)) = self.in_out_place(access) else { return failure };
        if ty != wanted {
            if !self.types.has_error(wanted) {
                let error =
                    errors::in_out_type(&self.types.name(wanted), &self.types.name(ty), span);
                self.report(error.maybe_hint(self.unwrap_hint(ty)));
            }
            return failure;
        }
        let overlapping = earlier.iter().find_map(|argument| match argument {
            Argument::InOut(other) if may_overlap(other, &place) => Some(other.span),
            _ => None,
        });
        if let Some(first) = overlapping {
            self.report(errors::overlap(first, span));
        }
        (Argument::InOut(place), ty)
    }
}
