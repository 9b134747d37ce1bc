//! The types of names, and the names that only types can resolve, for editors. Nothing is recorded
//! for any other goal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::checker::Checker;
use super::instances::Reached;
use super::{Goal, errors};
use crate::instances::{Draft, Key, Source};
use crate::resolve::TypeSyntax;
pub use crate::resolve::index::{Occurrence, Suggestion, Suggestions, Symbol};
use crate::rules::Usage;
use crate::source::Span;
use crate::syntax::ast::{self, ParameterMode};
use crate::tree::FunctionId;
use crate::types::{Type, Types};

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
    let dots = function.is_variadic.then(|| "...".to_owned());
    let parameters = parameters.chain(dots).collect::<Vec<_>>().join(", ");
    let result = function.result.as_ref().map(|ty| format!(" -> {}", errors::spell_type(ty)));
    let keyword = if function.operator.is_some() { "" } else { "function " };
    format!("{keyword}{}{generics}({parameters}){}", function.name.text, result.unwrap_or_default())
}

impl Body<'_, '_> {
    pub(super) fn record_name(
        &mut self,
        span: Span,
        definition: Span,
        symbol: Symbol,
        ty: Option<Type>,
    ) {
        if self.goal.is_for_editor() && !self.items.is_library(span) {
            let ty = ty.filter(|&ty| !self.types.has_error(ty));
            self.occurrences.push(Occurrence { span, definition, symbol, ty });
        }
    }

    pub(super) fn record_definition(&mut self, name: &ast::Name, symbol: Symbol, ty: Option<Type>) {
        self.record_name(name.span, name.span, symbol, ty);
    }

    pub(super) fn record_member(&mut self, name: &ast::Name, receiver: Type) {
        self.record_definition(name, Symbol::Member, Some(receiver));
    }

    fn members_of(&mut self, ty: Type) -> Vec<Suggestion> {
        let mut found = Vec::new();
        if let Some(TypeSyntax::Struct(syntax)) = self.type_syntax(ty) {
            let fields = syntax.fields.iter().zip(self.types.fields(ty)).enumerate();
            for (_, (written, field)) in fields.filter(|&(at, _)| !self.is_hidden(ty, at)) {
                let suggestion = Suggestion::declared(&written.name, Symbol::Field);
                found.push(Suggestion { ty: Some(field.ty), ..suggestion });
            }
        }
        for function in self.method_functions(ty) {
            let name = &self.items.functions[function].syntax.name;
            found.push(Suggestion::declared(name, Symbol::Function));
        }
        found
    }
}

impl Checker<'_> {
    pub(super) fn into_index(mut self, reached: &Reached) -> Index {
        let mut instances = reached.order.clone();
        self.check_uncalled_code(&mut instances);
        let names = self.items.user_bodies(true).chain([self.declarations]);
        let mut occurrences: Vec<_> = names.flat_map(|it| &it.occurrences).copied().collect();
        let mut operators = Vec::new();
        for id in instances {
            let instance = &mut self.instances[id];
            occurrences.append(&mut self.solver.inference(id).occurrences);
            let function = instance.function.take();
            let Some(function) = function.filter(|it| !self.items.is_library(it.span)) else {
                continue;
            };
            let is_operator = |(_, it): &(Span, Usage)| !matches!(it, Usage::Conversion { .. });
            operators.extend(function.usages.into_iter().filter(is_operator));
            if let Source::Function(_) = instance.key.source {
                let (span, ty) =
                    (function.span, Some(function.result).filter(|&it| !self.types.has_error(it)));
                occurrences.push(Occurrence {
                    span,
                    definition: span,
                    symbol: Symbol::Function,
                    ty,
                });
            }
        }
        occurrences.sort_unstable();
        occurrences.dedup();
        let functions = self.items.functions.iter().map(|item| item.syntax);
        let signatures = functions.map(|it| (it.name.span, spell_signature(it))).collect();
        let suggestions =
            Suggestions { members: self.members_at_dot(&occurrences), ..self.items.suggestions() };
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
                if let Source::Function(function) = self.instances[id].key.source {
                    let count = self.items.signature(function).type_parameter_count;
                    self.instances[id].type_arguments = Some(vec![Type::ERROR; count].into());
                }
                self.solve(id);
                instances.push(id);
            }
        }
    }

    fn members_at_dot(&mut self, occurrences: &[Occurrence]) -> Vec<Suggestion> {
        let (goal, file) = (self.goal, self.items.start().file);
        let members =
            occurrences.iter().filter(|it| it.symbol == Symbol::Member && it.span.file == file);
        let receivers =
            members.filter(|it| goal == Goal::Members(it.span.start)).filter_map(|it| it.ty);
        let mut root = Body::new(self, Draft::default());
        receivers.flat_map(|ty| root.members_of(ty)).collect()
    }

    fn function_stand_ins(&mut self) -> Vec<(Span, Key)> {
        let mut stand_ins = Vec::new();
        for function in 0..self.items.functions.len() {
            let span = self.items.functions[function].syntax.name.span;
            if self.items.is_library(span) {
                continue;
            }
            let signature = self.items.signature(function);
            let unknown = vec![Type::ERROR; signature.type_parameter_count];
            let parameters = signature.parameters.iter().map(|parameter| {
                parameter
                    .template
                    .as_ref()
                    .map_or(Type::ERROR, |it| self.type_from(it, &unknown, &mut Vec::new()))
            });
            let (source, parameters) = (Source::Function(function), parameters.collect());
            stand_ins.push((span, Key { source, parameters, result: Some(Type::ERROR) }));
        }
        stand_ins
    }
}
