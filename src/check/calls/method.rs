//! `receiver.name(arguments)`

use super::{Callable, Input, Site};
use crate::check::body::{Access, Body};
use crate::check::errors;
use crate::diagnostic::closest;
use crate::resolve::{Builtin, ModuleId, Overloads};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, node};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    pub fn method_call(
        &mut self,
        receiver: &'a ast::Expr,
        name: &'a ast::Name,
        arguments: &'a [ast::Expr],
        hint: Option<Type>,
    ) -> Expr {
        // Starting at the name tells the calls of a chain apart, in errors and in faults.
        let span =
            Span { end: arguments.last().map_or(name.span.end, |it| it.span.end), ..name.span };
        let site = Site { name: &name.text, span, hint, declaration: None };
        let mut inputs: Vec<_> = arguments.iter().map(Input::Syntax).collect();
        let mut access = match self.hint_under_method(receiver, &name.text, hint) {
            None => self.access(receiver),
            expected => Access::of_value(self.value(receiver, expected)),
        };
        self.record_member(name, access.ty);
        if let Some(function) = self.changing_method(&access, name, inputs.len() + 1) {
            let methods = self.methods(access.ty, &name.text);
            let setup = self.make_writable(&mut access);
            let (place, has_gaps) = (access.span, self.types.is_partial(access.ty));
            inputs.insert(0, Input::Place(access));
            let mut chosen = self.choose_by_all(&methods, function, inputs, true, site);
            if !self.changes_receiver(chosen.function) {
                let Input::Place(access) = chosen.inputs.remove(0) else {
                    unreachable!("the receiver")
                };
                chosen.inputs.insert(0, Input::Value(self.read(access), receiver.span));
                return node::after(setup, self.call_choice(chosen, Some(name.span), site));
            }
            let (call, errors) =
                self.attempt(|this| this.call_choice(chosen, Some(name.span), site));
            // No store fills the gaps in the type of a temporary, so the call failed on those.
            let is_unfilled = !setup.is_empty()
                && has_gaps
                && call.ty == Type::ERROR
                && errors.first().is_some_and(|it| it.span() == Some(place));
            self.draft.diagnostics.extend(errors.into_iter().skip(is_unfilled.into()));
            if is_unfilled {
                return self.fail(errors::change_is_lost(name, receiver.span));
            }
            return self.change_of_receiver(setup, call, (name, receiver.span), hint);
        }
        let open = self.is_open(&access).then(|| access.clone());
        let value = self.read(access);
        let call = self.call_method(value, receiver.span, name, inputs, site);
        if let Some(mut access) = open.filter(|_| call.ty == Type::ERROR) {
            self.note_store(&mut access, Type::ERROR);
        }
        call
    }

    /// Finishes the `call` of a method that changes its receiver. There is `setup` only if that is a
    /// temporary, and the call is then good for nothing but its result.
    pub fn change_of_receiver(
        &mut self,
        setup: Vec<Expr>,
        call: Expr,
        (method, receiver): (&ast::Name, Span),
        hint: Option<Type>,
    ) -> Expr {
        match call.ty {
            _ if setup.is_empty() => {}
            Type::VOID => return self.fail(errors::change_is_lost(method, receiver)),
            Type::ERROR => {}
            _ if hint == Some(Type::VOID) => {
                self.report(errors::only_copy_changes(method, receiver))
            }
            _ => {}
        }
        node::after(setup, call)
    }

    /// The method that is meant, if it may take its receiver with `&`.
    pub fn changing_method(
        &mut self,
        access: &Access,
        name: &'a ast::Name,
        count: usize,
    ) -> Option<usize> {
        if access.ty == Type::ERROR || self.function_field(access.ty, name) {
            return None;
        }
        let methods = self.methods(access.ty, &name.text);
        let function = self.choose(&methods, Some(&node::zero(access.ty, access.span)), count)?;
        let is_known = access.ty != Type::NEVER || self.is_open(access);
        // Later arguments may yet choose another function that takes the receiver's type alike.
        let own = self.items.signature(function).parameters.first()?;
        let is_twin = |&other: &usize| {
            let parameters = &self.items.signature(other).parameters;
            other == function || parameters.len() == count && parameters[0].is_like(own)
        };
        let neighbours = methods.overloads.modules.iter().find(|it| it.contains(&function))?;
        let changes =
            neighbours.iter().copied().filter(is_twin).any(|it| self.changes_receiver(it));
        (is_known && changes).then_some(function)
    }

    fn changes_receiver(&self, function: usize) -> bool {
        self.items.signature(function).parameters.first().is_some_and(|it| it.is_in_out())
    }

    /// The call that a `for` makes, if the value has a `next` that takes it with `&`.
    pub fn call_next(&mut self, value: Access<'a>) -> Option<Expr> {
        let (mut methods, span) = (self.methods(value.ty, "next"), value.span);
        // Like an operator, the type's own `next` goes wherever the type goes, `pub` or not.
        let owner = self.items.types[self.declaration_of(value.ty)?].module;
        methods.overloads.modules.extend(self.items.module(owner).functions.get("next").cloned());
        let function = self.choose(&methods, Some(&node::zero(value.ty, span)), 1)?;
        let takes_place =
            matches!(&self.items.signature(function).parameters[..], [it] if it.is_in_out());
        let site = Site { name: "next", span, hint: None, declaration: None };
        takes_place.then(|| self.call_function(function, vec![Input::Place(value)], None, site))
    }

    fn call_method(
        &mut self,
        receiver: Expr,
        at: Span,
        name: &'a ast::Name,
        mut inputs: Vec<Input<'a>>,
        site: Site,
    ) -> Expr {
        let ty = receiver.ty;
        if matches!(ty, Type::NEVER | Type::ERROR) {
            let methods = self.methods(ty, &name.text);
            self.record_guess(&methods, name.span);
            self.abandon(inputs, site.span);
            return receiver;
        }
        if self.function_field(ty, name)
            && let Some((index, field)) = self.field(ty, name)
        {
            return self.call_value(node::field(receiver, index, field, name.span), inputs, site);
        }
        let methods = self.methods(ty, &name.text);
        let chosen = self.choose(&methods, Some(&receiver), inputs.len() + 1);
        inputs.insert(0, Input::Value(receiver, at));
        match (chosen, methods.overloads.builtin) {
            (Some(leader), _) => {
                let chosen = self.choose_by_all(&methods, leader, inputs, true, site);
                self.call_choice(chosen, Some(name.span), site)
            }
            (None, Some(builtin)) => self.call_builtin(builtin, inputs, site),
            (None, None) => {
                self.report_no_method(&methods, ty, name);
                if self.types.present(ty).is_some_and(|inner| {
                    self.items.may_suggest(0) && self.has_method(inner, &name.text)
                }) {
                    self.suggest_link(name);
                }
                self.abandon(inputs, site.span)
            }
        }
    }

    /// Whether `name` is a field that holds a function, and no function of the user's takes its place.
    fn function_field(&mut self, ty: Type, name: &'a ast::Name) -> bool {
        if !self.find_field(ty, &name.text).is_some_and(|(_, field)| self.is_callable(field)) {
            return false;
        }
        let mut methods = self.methods(ty, &name.text);
        let library = self.items.library();
        methods
            .overloads
            .modules
            .retain(|functions| self.items.functions[functions[0]].module != library);
        self.choose(&methods, Some(&node::zero(ty, name.span)), 0).is_none()
    }

    /// The modules that hold the methods of `ty`, in order.
    fn method_modules(&self, ty: Type) -> Vec<ModuleId> {
        let owner = self.declaration_of(ty).map(|declaration| self.items.types[declaration].module);
        let mut modules = vec![self.module];
        for module in owner.into_iter().chain([self.items.library()]) {
            if !modules.contains(&module) {
                modules.push(module);
            }
        }
        modules
    }

    fn methods(&mut self, ty: Type, name: &'a str) -> Callable<'a> {
        let (from, searched) = (self.module, self.method_modules(ty));
        let modules = searched.iter().map(|&owner| {
            // A module that hands its type to an import's generic function lends it the methods.
            let lends = self.items.is_imported_by(from, owner);
            self.items.visible_functions(owner, if lends { owner } else { from }, name)
        });
        let modules = modules.filter(|functions| !functions.is_empty()).collect();
        let builtin = self.items.builtin_named(&searched, from, name);
        let builtin = builtin.filter(|builtin| !matches!(builtin, Builtin::Variant { .. }));
        Callable { name, span: None, overloads: Overloads { modules, builtin } }
    }

    pub fn has_method(&mut self, ty: Type, name: &str) -> bool {
        self.method_names(ty).contains(&name)
    }

    fn method_names(&mut self, ty: Type) -> Vec<&'a str> {
        let functions = self.method_functions(ty).into_iter();
        functions.map(|function| self.items.functions[function].syntax.name.text.as_str()).collect()
    }

    /// For each name, the function that takes a `ty` first.
    pub fn method_functions(&mut self, ty: Type) -> Vec<usize> {
        let from = self.module;
        let searched = self.method_modules(ty).into_iter();
        let mut names: Vec<_> =
            searched.flat_map(|owner| self.items.value_names(owner, from)).collect();
        let receiver = node::zero(ty, self.items.start());
        names.sort_unstable();
        names.dedup();
        let chosen = names.into_iter().filter_map(|name| {
            let mut methods = self.methods(ty, name);
            methods.overloads.builtin = None;
            self.choose(&methods, Some(&receiver), 1)
        });
        chosen.collect()
    }

    fn report_no_method(&mut self, methods: &Callable, ty: Type, name: &ast::Name) {
        let searched = self.method_modules(ty);
        if self.items.did_not_parse(&searched, &name.text) {
            self.is_broken = true;
            return;
        }
        if let Some(error) = self.items.privacy_error(&searched, self.module, name) {
            return self.report(error);
        }
        if !methods.overloads.is_empty() {
            return self.report_no_overload(methods, ty, name.span);
        }
        let known = if self.items.may_suggest(0) { self.method_names(ty) } else { Vec::new() };
        let is_field = self.find_field(ty, &name.text).is_some();
        let hint = self
            .imported_hint(&name.text)
            .or_else(|| errors::method_habit(&name.text, is_field, &known))
            .or_else(|| closest(&name.text, known).map(errors::did_you_mean))
            .or_else(|| self.unwrap_hint(ty).map(str::to_owned));
        self.report(errors::unknown_method(&self.types.name(ty), name).maybe_hint(hint));
    }
}
