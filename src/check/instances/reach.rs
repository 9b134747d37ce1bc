//! Finds the instances that the final passes use. The others were made for types that inference
//! later revised, so their errors do not count.

use std::collections::VecDeque;
use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Instances, Source, Use};
use crate::check::body::Body;
use crate::check::checker::Checker;
use crate::check::items::ModuleId;
use crate::check::tree::{ConstantId, Function, FunctionId, Origin};
use crate::check::{errors, node};
use crate::diagnostic::{Diagnostic, Label};
use crate::source::{FileId, Span};
use crate::types::Type;

/// An error shows this many of the calls that led to it, and then the outermost.
const CALLS_SHOWN: usize = 3;

#[derive(Default)]
pub struct Reached {
    pub order: Vec<FunctionId>,
    /// The first use of each: the user, unless it is a root, and the place.
    callers: FxHashMap<FunctionId, (Option<FunctionId>, Span)>,
}

impl Instances<'_> {
    pub fn take_functions(&mut self, reached: &Reached) -> Vec<Function> {
        let instances = mem::take(&mut self.all).into_iter().enumerate();
        instances
            .map(|(index, instance)| {
                let mut function = instance.function.unwrap_or_else(unused_function);
                let is_reached = reached.callers.contains_key(&FunctionId(index as u32));
                if !is_reached && instance.key.source != Source::Synthesized {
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
    Body::new(ModuleId::ROOT).take_function(String::new(), 0, Type::VOID, node::nothing(span))
}

impl Checker<'_> {
    /// Checks everything that `roots` lead to.
    pub fn reach(&mut self, roots: &[Use]) -> Reached {
        let mut reached = Reached::default();
        let mut pending: VecDeque<_> = roots.iter().map(|&root| (None, root)).collect();
        while let Some((caller, Use { instance, span })) = pending.pop_front() {
            if reached.callers.contains_key(&instance) {
                continue;
            }
            reached.callers.insert(instance, (caller, span));
            reached.order.push(instance);
            self.ensure_checked(instance);
            pending.extend(self.instances[instance].uses.iter().map(|&it| (Some(instance), it)));
        }
        self.check_library_instances();
        reached
    }

    /// Checks the `std` functions that operators call, and those that they call in turn.
    pub fn check_library_instances(&mut self) {
        while let Some(Use { instance, .. }) = self.instances.library_uses.pop() {
            if self.instances.swept.insert(instance) {
                self.ensure_checked(instance);
                let uses = self.instances[instance].uses.clone();
                self.instances.library_uses.extend(uses);
            }
        }
    }

    pub fn has_errors(&self, reached: &Reached) -> bool {
        let inner = reached.order.iter().flat_map(|&id| &self.instances[id].diagnostics);
        self.is_broken || self.diagnostics.iter().chain(inner).any(Diagnostic::is_error)
    }

    /// Every diagnostic once, in source order.
    pub fn gather_diagnostics(&mut self, reached: &Reached) -> Vec<Diagnostic> {
        let mut all = mem::take(&mut self.diagnostics);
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

    /// Adds the user's calls that instantiated the faulty code. An error inside `std` moves to the
    /// nearest of them, since that is what the user can change.
    fn with_calls(&self, mut error: Diagnostic, id: FunctionId, reached: &Reached) -> Diagnostic {
        let (mut calls, mut nearest, mut hiding) = (Vec::new(), None, None);
        let mut is_blank = None;
        let mut current = Some(id);
        while let Some(id) = current.filter(|&id| self.instances[id].depth > 0) {
            let (instance, (caller, span)) = (&self.instances[id], reached.callers[&id]);
            if let Some(name) = instance.generic_name.filter(|_| !self.items.is_library(span)) {
                let types = self.types.names(&instance.key.parameters);
                calls.push(Label { span, message: errors::instantiated_here(name, &types) });
                nearest = nearest.or(Some(name));
                is_blank.get_or_insert(matches!(instance.key.parameters[..], [only] if self.types.element(only) == Some(Type::NEVER)));
                hiding = hiding.or(caller.filter(|&it| self.hides_library(id, it)).map(|_| name));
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
        for id in self.instances.constants.iter().map(|it| it.initializer).collect::<Vec<_>>() {
            if reached.callers.contains_key(&id) || self.instances.swept.contains(&id) {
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
        order.extend(self.items.constants[declaration].resolved);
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
