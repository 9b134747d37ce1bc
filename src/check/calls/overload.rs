//! How well an argument fits a parameter, and which function of a name the first argument asks for.

use rustc_hash::FxHashSet;

use super::arguments::is_literal;
use super::bindings::{Bindings, Hold};
use super::{Input, Site};
use crate::check::body::Body;
use crate::check::errors;
use crate::resolve::index::Symbol;
use crate::resolve::{Constructor, Overloads, Template};
use crate::source::Span;
use crate::tree::{Expr, node};
use crate::types::{Type, TypeKind};

/// A name that is called, with all that it may mean.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Callable<'a> {
    pub name: &'a str,
    /// Where the name is written, if it is.
    pub span: Option<Span>,
    pub overloads: Overloads,
}

/// How well an argument fits, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// A type with parameters in it. The more it spells out, the better.
    Pattern(std::cmp::Reverse<usize>),
    Anything,
    /// A `&` argument, once a store has filled the gaps of its type.
    Completed,
    /// By its [`distance`].
    Converted(u32),
}

/// How far a conversion takes a value. A sized number goes to the narrowest type that holds it, and
/// anything else prefers the usual types.
fn distance(from: Type, to: Type) -> u32 {
    let narrowness = || 2 * to.bits() + u32::from(to.is_signed() != from.is_signed());
    match to {
        _ if from.is_sized() && to.is_integer() => narrowness(),
        Type::INT => 0,
        Type::UINT => 1,
        _ if to.is_integer() && to.is_sized() => 100 - narrowness(),
        Type::FLOAT => 200,
        Type::BYTE => 201,
        Type::F32 => 202,
        Type::ANY => 204,
        _ => 203,
    }
}

impl<'a> Body<'_, 'a> {
    pub fn call_callable(
        &mut self,
        callable: &Callable<'a>,
        mut inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        match (&callable.overloads.modules[..], callable.overloads.builtin) {
            ([], Some(builtin)) => return self.call_builtin(builtin, inputs, site),
            ([only], None) if only.len() == 1 => {
                return self.call_function(only[0], inputs, callable.span, site);
            }
            _ => {}
        }
        let principal = self.items.principal(&callable.overloads);
        if !inputs.is_empty() {
            let hint = principal.and_then(|function| self.first_parameter_type(function));
            let first = self.check_input(inputs.remove(0), hint);
            inputs.insert(0, first);
        }
        let chosen = match inputs.first() {
            Some(first) if first.ty() == Type::ERROR => {
                callable.span.inspect(|&span| self.record_guess(callable, span));
                return self.abandon(inputs, site.span);
            }
            Some(Input::Place(access)) => {
                self.choose(callable, Some(&node::zero(access.ty, site.span)), inputs.len())
            }
            Some(Input::Value(first, _)) => self.choose(callable, Some(first), inputs.len()),
            _ => self.choose(callable, None, 0),
        };
        match (chosen, callable.overloads.builtin, principal) {
            (Some(leader), ..) => {
                let choice = self.choose_by_all(callable, leader, inputs, false, site);
                self.call_choice(choice, callable.span, site)
            }
            (None, None, Some(function)) => {
                self.call_function(function, inputs, callable.span, site)
            }
            (None, Some(builtin), _) => self.call_builtin(builtin, inputs, site),
            (None, None, None) => {
                let given = inputs.first().map_or(Type::VOID, Input::ty);
                self.report_no_overload(callable, given, site.span);
                self.abandon(inputs, site.span)
            }
        }
    }

    fn first_parameter_type(&mut self, function: usize) -> Option<Type> {
        let signature = self.items.signature(function);
        let template = signature.parameters.first()?.template.as_ref()?;
        (!template.is_generic()).then(|| self.substitute(template, &[]))
    }

    pub(super) fn report_no_overload(&mut self, callable: &Callable, given: Type, span: Span) {
        let mut accepted: Vec<_> = callable
            .overloads
            .modules
            .iter()
            .flatten()
            .filter_map(|&function| {
                let first = self.items.functions[function].syntax.parameters.first();
                first.and_then(|parameter| parameter.ty.as_ref()).map(errors::spell_type)
            })
            .collect();
        let mut seen = FxHashSet::default();
        accepted.retain(|ty| seen.insert(ty.clone()));
        let error = errors::no_overload(callable.name, &self.types.name(given), &accepted, span);
        let takes_array = accepted.iter().any(|ty| ty == "[T]");
        let habit = match self.types.kind(given) {
            TypeKind::String if takes_array => Some(errors::string_habit(callable.name)),
            TypeKind::Map(..) if takes_array => Some(errors::map_habit(callable.name)),
            _ => None,
        };
        // Unwrapped, the value may have the method, and an import's namesake is then no help.
        let unwrap = self.unwrap_hint(given);
        let imported = self.imported_hint(callable.name).filter(|_| unwrap.is_none());
        self.report(error.maybe_hint(imported).maybe_hint(unwrap.or(habit)));
    }

    pub(super) fn imported_hint(&self, name: &str) -> Option<String> {
        let path = self.items.imported_path(self.module, name);
        self.items.import_advice(self.module, name).or(path.as_deref().map(errors::call_imported))
    }

    /// Tells editors which function a name most likely means, where the argument's type is unknown.
    pub(super) fn record_guess(&mut self, callable: &Callable, span: Span) {
        if let Some(function) = self.items.principal(&callable.overloads) {
            let definition = self.items.functions[function].syntax.name.span;
            self.record_name(span, definition, Symbol::Function, None);
        }
    }

    /// The best fit of the first module that has one. Only if no function takes `count` arguments
    /// is one with another number chosen, so that the error is about the number.
    pub(super) fn choose(
        &mut self,
        callable: &Callable,
        first: Option<&Expr>,
        count: usize,
    ) -> Option<usize> {
        let mut miscounted = None;
        for functions in &callable.overloads.modules {
            let fits = functions.iter().filter_map(|&function| {
                let takes_count = self.items.functions[function].syntax.takes(count);
                let fit = first.map_or(Some(Fit::Exact), |first| self.fit(function, 0, first))?;
                let is_forced = functions.len() > 1 && self.is_made_optional(function, fit);
                (!is_forced).then_some((!takes_count, fit, function))
            });
            match fits.min() {
                Some((false, _, function)) => return Some(function),
                Some((true, _, function)) => miscounted = miscounted.or(Some(function)),
                None => {}
            }
        }
        miscounted.filter(|_| callable.overloads.builtin.is_none())
    }

    /// Any value converts to an optional, but `"abc".map(f)` must not mean the library's `map` of one.
    fn is_made_optional(&self, function: usize, fit: Fit) -> bool {
        let first = self.items.signature(function).parameters.first();
        let template = first.and_then(|parameter| parameter.template.as_ref());
        matches!(fit, Fit::Converted(_))
            && matches!(template, Some(Template::Compound(Constructor::Optional, ..)))
            && self.items.functions[function].module == self.items.library()
    }

    pub(super) fn fit(&mut self, function: usize, at: usize, value: &Expr) -> Option<Fit> {
        let signature = self.items.signature(function);
        let parameter = signature.parameters.get(at)?;
        let template = match &parameter.template {
            None | Some(Template::Parameter(_)) => return Some(Fit::Anything),
            Some(template) => template,
        };
        if let (Template::Compound(Constructor::Function, parts, _), TypeKind::Closure(_)) =
            (template, self.types.kind(value.ty))
            && self
                .closure_literal_of(value.ty)
                .is_some_and(|it| it.syntax.parameters.len() + 1 != parts.len())
        {
            return None;
        }
        let mut bindings = Bindings::new(signature.type_parameter_count);
        let hold = if at > 0 && is_literal(value) { Hold::Literal } else { Hold::Fixed };
        self.bind(&mut bindings, template, value.ty, hold);
        let (wanted, _) = self.speculate(|this| this.substitute(template, &bindings.types));
        let is_faulty = wanted == Type::ERROR && !template.is_generic();
        let widens = value.ty != Type::NULL && self.widens(value.ty, wanted);
        if self.as_function(value.ty) == wanted || widens && !parameter.is_in_out() || is_faulty {
            let pattern = Fit::Pattern(std::cmp::Reverse(template.size()));
            return Some(if template.is_generic() { pattern } else { Fit::Exact });
        }
        if widens {
            return Some(Fit::Completed);
        }
        let converts = !parameter.is_in_out() && wanted != Type::ERROR && self.fits(value, wanted);
        converts.then(|| Fit::Converted(distance(value.ty, wanted)))
    }
}
