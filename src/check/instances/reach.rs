//! Finds the instances that the final rounds use. The others were made for types that inference
//! later revised, so their errors do not count.

use std::collections::VecDeque;
use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::checker::Checker;
use crate::check::errors;
use crate::diagnostic::{Diagnostic, Label};
use crate::instances::{Instances, Source, Use};
use crate::source::{FileId, Span};
use crate::tree::{ConstantId, Function, FunctionId, Origin, node};
use crate::types::Type;

/// An error shows this many of the calls that led to it, and then the outermost.
const CALLS_SHOWN: usize = 3;

#[derive(Default)]
pub struct Reached {
    pub order: Vec<FunctionId>,
    /// For each instance, the one that first used it and where. A root has no such user.
    callers: FxHashMap<FunctionId, (Option<FunctionId>, Span)>,
}

impl Reached {
    pub fn contains(&self, id: FunctionId) -> bool {
        self.callers.contains_key(&id)
    }

    /// The function of each instance. One that was not reached is no root of the compiled program.
    pub fn functions(&self, instances: Instances) -> Vec<Function> {
        let instances = instances.into_vec().into_iter().enumerate();
        instances
            .map(|(index, instance)| {
                let mut function = instance.function.unwrap_or_else(unused_function);
                if !self.contains(FunctionId(index as u32)) {
                    function.origin = Origin::Library;
                }
                function
            })
            .collect()
    }
}

/// Fills the place of an instance that was never checked, because nothing uses it.
fn unused_function() -> Function {
    let span = Span { file: FileId(0), start: 0, end: 0 };
    let (name, parameter_count, locals, usages) = Default::default();
    let (origin, result, body) = (Origin::Library, Type::VOID, node::nothing(span));
    Function { name, origin, span, parameter_count, locals, result, body, usages }
}

impl Checker<'_> {
    /// Checks everything that the `uses` of `user` lead to.
    pub fn reach(&mut self, reached: &mut Reached, user: Option<FunctionId>, uses: Vec<Use>) {
        let mut pending: VecDeque<_> = uses.into_iter().map(|it| (user, it)).collect();
        while let Some((caller, Use { instance, span })) = pending.pop_front() {
            if reached.callers.contains_key(&instance) {
                continue;
            }
            reached.callers.insert(instance, (caller, span));
            reached.order.push(instance);
            self.solve(instance);
            pending.extend(self.instances[instance].uses.iter().map(|&it| (Some(instance), it)));
        }
    }

    pub fn has_errors(&self, reached: &Reached) -> bool {
        let inner = reached.order.iter().flat_map(|&id| &self.instances[id].diagnostics);
        self.is_broken || self.diagnostics.iter().chain(inner).any(Diagnostic::is_error)
    }

    /// Every diagnostic once, in source order.
    pub fn gather_diagnostics(&mut self, reached: &Reached) -> Vec<Diagnostic> {
        let mut all = mem::take(&mut self.diagnostics);
        all.extend(self.warnings_of_unchecked_code(reached));
        let mut blamed_calls = FxHashSet::default();
        for &id in &reached.order {
            for diagnostic in mem::take(&mut self.instances[id].diagnostics) {
                let is_in_library = diagnostic.span().is_some_and(|it| self.items.is_library(it));
                if diagnostic.is_error() {
                    let error = self.with_calls(diagnostic, id, reached);
                    // One wrong call is one mistake, however many lines of `std` it breaks.
                    if !is_in_library || blamed_calls.insert(error.span()) {
                        all.push(error);
                    }
                } else if !is_in_library {
                    all.push(diagnostic);
                }
            }
        }
        let mut seen = FxHashSet::default();
        all.retain(|it| seen.insert((it.span(), it.message.clone())));
        all.sort_by_key(Diagnostic::span);
        all
    }

    /// What `resolve` found in the generic functions and closures that have no instance.
    fn warnings_of_unchecked_code(&self, reached: &Reached) -> Vec<Diagnostic> {
        let functions = reached.order.iter().map(|&id| &self.instances[id]);
        let written = functions.filter(|it| it.key.source != Source::Synthesized);
        let checked: FxHashSet<_> = written.flat_map(|it| &it.function).map(|it| it.span).collect();
        let mistakes = self.items.user_bodies(self.goal.checks_tests()).flat_map(|it| &it.mistakes);
        let unchecked = mistakes.filter(|(owner, _)| !checked.contains(owner));
        unchecked.flat_map(|(_, mistakes)| mistakes.as_warnings()).collect()
    }

    /// Adds the user's calls that instantiated the faulty code. An error inside `std` moves to the
    /// nearest of them, since that is what the user can change.
    fn with_calls(&self, mut error: Diagnostic, id: FunctionId, reached: &Reached) -> Diagnostic {
        let (mut calls, mut nearest, mut hiding) = (Vec::new(), None, None);
        let mut is_blank = None;
        let mut current = Some(id);
        while let Some(id) = current.filter(|&id| self.instances[id].depth > 0) {
            let (instance, (caller, span)) = (&self.instances[id], reached.callers[&id]);
            if let (Source::Function(function), false) =
                (instance.key.source, self.items.is_library(span))
            {
                let name = self.items.functions[function].syntax.name.text.as_str();
                let types = self.types.names(&instance.key.parameters);
                calls.push(Label { span, message: errors::instantiated_here(name, &types) });
                nearest = nearest.or(Some(name));
                let is_empty_array = |&ty: &Type| self.types.element(ty) == Some(Type::NEVER);
                is_blank.get_or_insert(
                    matches!(&instance.key.parameters[..], [it] if is_empty_array(it)),
                );
                hiding = hiding.or(caller.filter(|&it| self.hides_library(id, it)).map(|_| name));
            }
            if let Source::Default(record, _) = instance.key.source {
                let message = format!("for this `{}`", self.types.name(record));
                calls.extend((!self.items.is_library(span)).then_some(Label { span, message }));
            }
            current = caller;
        }
        if calls.len() > CALLS_SHOWN + 1 {
            calls.drain(CALLS_SHOWN..calls.len() - 1);
        }
        if error.span().is_some_and(|span| self.items.is_library(span)) && !calls.is_empty() {
            let (call, name) = (calls.remove(0), nearest.unwrap_or_default());
            error = match is_blank {
                Some(true) => errors::unknown_elements(name, call.span),
                _ => errors::wrong_for_library(error, name, call),
            };
        }
        error.secondary.extend(calls);
        error.maybe_hint(hiding.map(errors::hides_library))
    }

    /// Whether a function with a name that `std` has too called itself for another type, only
    /// because its untyped first parameter takes anything.
    fn hides_library(&self, callee: FunctionId, caller: FunctionId) -> bool {
        let (callee, caller) = (&self.instances[callee].key, &self.instances[caller].key);
        let Source::Function(function) = callee.source else { return false };
        let item = &self.items.functions[function];
        let (library, name) = (self.items.library(), &item.syntax.name.text);
        callee.source == caller.source
            && callee.parameters.first() != caller.parameters.first()
            && item.syntax.parameters.first().is_some_and(|first| first.ty.is_none())
            && !self.items.visible_functions(library, item.module, name).is_empty()
    }

    /// Puts each constant after those that it needs, and reports any that needs itself.
    pub fn order_constants(&mut self, reached: &Reached) -> Vec<ConstantId> {
        let mut order = Vec::new();
        let mut visits = FxHashMap::default();
        for id in self.constants.all.iter().map(|it| it.initializer).collect::<Vec<_>>() {
            if reached.contains(id) {
                self.visit_constant(id, &mut visits, &mut Vec::new(), &mut order);
            }
        }
        order
    }

    /// `visits` holds whether each constant that was started is finished too.
    fn visit_constant(
        &mut self,
        initializer: FunctionId,
        visits: &mut FxHashMap<FunctionId, bool>,
        path: &mut Vec<usize>,
        order: &mut Vec<ConstantId>,
    ) {
        let Source::Constant(declaration) = self.instances[initializer].key.source else { return };
        match visits.get(&initializer) {
            Some(true) => return,
            Some(false) => {
                let cycle = path.iter().skip_while(|&&member| member != declaration);
                let names: Vec<_> =
                    cycle.map(|&it| &self.items.constants[it].syntax.name).collect();
                return self.diagnostics.push(errors::constant_cycle(&names));
            }
            None => visits.insert(initializer, false),
        };
        path.push(declaration);
        for needed in self.constants_used_by(initializer) {
            self.visit_constant(needed, visits, path, order);
        }
        path.pop();
        visits.insert(initializer, true);
        order.extend(self.constants.ids.get(&declaration));
    }

    /// The initializers of the constants that `start` reads, itself or through calls.
    fn constants_used_by(&self, start: FunctionId) -> Vec<FunctionId> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![start]);
        while let Some(user) = pending.pop() {
            for used in self.instances[user].uses.iter().filter(|it| seen.insert(it.instance)) {
                match self.instances[used.instance].key.source {
                    Source::Constant(_) => found.push(used.instance),
                    _ => pending.push(used.instance),
                }
            }
        }
        found
    }
}
