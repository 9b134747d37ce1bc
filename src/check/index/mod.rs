//! What every name means, for editors. Nothing is recorded for any other goal.

mod suggestions;

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

pub use suggestions::{Suggestion, Suggestions};

use super::checker::Checker;
use super::errors;
use super::instances::{Key, Reached, Source};
use super::tree::FunctionId;
use crate::rules::Usage;
use crate::source::Span;
use crate::syntax::ast::{self, ParameterMode};
use crate::types::{Type, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// At its declaration, `scope_end` is the offset up to which it is visible.
    Variable {
        scope_end: u32,
    },
    Function,
    Constant,
    Type,
    Field,
    Variant,
    Module,
    /// What follows a dot, be it known or not.
    Member,
}

/// A name in the user's files. Generic code has one for each of its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    pub span: Span,
    /// The name in the declaration. At the declaration itself, that is `span`.
    pub definition: Span,
    pub symbol: Symbol,
    /// For a function its result, and for a [`Symbol::Member`] the receiver's type.
    pub ty: Option<Type>,
}

pub struct Index {
    pub types: Types,
    /// In source order.
    pub occurrences: Vec<Occurrence>,
    /// The rule of each operator, once for each instance.
    pub operators: Vec<(Span, Usage)>,
    /// The head of each function's declaration, by the place of its name.
    pub signatures: FxHashMap<Span, String>,
    pub suggestions: Suggestions,
}

fn spell_signature(function: &ast::Function) -> String {
    let generics: Vec<_> = function.type_parameters.iter().map(|name| &*name.text).collect();
    let generics = if generics.is_empty() { "" } else { &format!("<{}>", generics.join(", ")) };
    let parameters = function.parameters.iter().map(|parameter| {
        let (name, ty) = (&parameter.name.text, parameter.ty.as_ref().map(errors::spell_type));
        match (parameter.mode == ParameterMode::InOut, ty) {
            (true, Some(ty)) => format!("{name}: &{ty}"),
            (false, Some(ty)) => format!("{name}: {ty}"),
            (true, None) => format!("&{name}"),
            (false, None) => name.clone(),
        }
    });
    let parameters = parameters.collect::<Vec<_>>().join(", ");
    let result = function.result.as_ref().map(|ty| format!(" -> {}", errors::spell_type(ty)));
    format!("function {}{generics}({parameters}){}", function.name.text, result.unwrap_or_default())
}

impl Checker<'_> {
    pub(super) fn record_name(
        &mut self,
        span: Span,
        definition: Span,
        symbol: Symbol,
        ty: Option<Type>,
    ) {
        if self.goal.is_for_editor() && !self.items.is_library(span) {
            let ty = ty.filter(|&ty| !self.types.has_error(ty));
            self.body.occurrences.push(Occurrence { span, definition, symbol, ty });
        }
    }

    pub(super) fn record_definition(&mut self, name: &ast::Name, symbol: Symbol, ty: Option<Type>) {
        self.record_name(name.span, name.span, symbol, ty);
    }

    pub(super) fn record_member(&mut self, name: &ast::Name, receiver: Type) {
        self.record_definition(name, Symbol::Member, Some(receiver));
    }

    pub(super) fn into_index(mut self, reached: &Reached) -> Index {
        let mut instances = reached.order.clone();
        self.check_uncalled_code(&mut instances);
        let (mut occurrences, mut operators) = (mem::take(&mut self.occurrences), Vec::new());
        for id in instances {
            let instance = &mut self.instances[id];
            occurrences.append(&mut instance.occurrences);
            let function = instance.function.take();
            let Some(function) = function.filter(|it| !self.items.is_library(it.span)) else {
                continue;
            };
            let is_operator = |(_, it): &(Span, Usage)| !matches!(it, Usage::Conversion { .. });
            operators.extend(function.usages.into_iter().filter(is_operator));
            if let Source::Function(_) = instance.key.source {
                self.record_name(
                    function.span,
                    function.span,
                    Symbol::Function,
                    Some(function.result),
                );
            }
        }
        occurrences.append(&mut self.body.occurrences);
        occurrences.sort_unstable();
        occurrences.dedup();
        let functions = self.items.functions.iter().map(|item| item.syntax);
        let signatures = functions.map(|it| (it.name.span, spell_signature(it))).collect();
        let suggestions = self.suggestions(&occurrences);
        Index { types: self.types, occurrences, operators, signatures, suggestions }
    }

    /// Generic functions and closures that nothing calls have no instance, but their names must be
    /// found all the same. So they are checked with arguments of unknown type.
    fn check_uncalled_code(&mut self, instances: &mut Vec<FunctionId>) {
        let functions = instances.iter().filter_map(|&id| self.instances[id].function.as_ref());
        let mut covered: FxHashSet<Span> = functions.map(|function| function.span).collect();
        let mut pending = self.function_stand_ins();
        loop {
            pending.extend(self.closure_stand_ins());
            pending.retain(|&(span, _)| !self.items.is_library(span) && covered.insert(span));
            if pending.is_empty() {
                return;
            }
            for (_, key) in pending.drain(..) {
                let id = self.instances.add(key);
                self.ensure_checked(id);
                instances.push(id);
            }
        }
    }

    fn function_stand_ins(&mut self) -> Vec<(Span, Key)> {
        let mut stand_ins = Vec::new();
        for function in 0..self.items.functions.len() {
            let span = self.items.functions[function].syntax.name.span;
            if self.items.is_library(span) {
                break;
            }
            let signature = self.signature(function);
            let unknown = vec![Type::ERROR; signature.type_parameter_count];
            let parameters = signature.parameters.iter().map(|parameter| {
                parameter.template.as_ref().map_or(Type::ERROR, |it| self.substitute(it, &unknown))
            });
            let key = Key::new(Source::Function(function), parameters.collect(), Some(Type::ERROR));
            stand_ins.push((span, Key { type_arguments: unknown.into(), ..key }));
        }
        stand_ins
    }
}
