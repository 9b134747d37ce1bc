//! Asks for instances, and checks each one that is needed.

mod entry;
mod reach;
mod solve;

use rustc_hash::FxHashMap;

pub use reach::Reached;
pub use solve::{Dependence, Solver};

use super::body::Body;
use super::errors;
use crate::instances::{Key, MAX_INSTANCES, MAX_INSTANTIATION_DEPTH, Source, Use};
use crate::resolve::Known;
use crate::source::Span;
use crate::syntax::ast::Linkage;
use crate::tree::{Constant, ConstantId, FunctionId};
use crate::types::Type;

/// The constants that something has asked for.
#[derive(Default)]
pub struct Constants {
    pub all: Vec<Constant>,
    /// By the position of the declaration.
    ids: FxHashMap<usize, ConstantId>,
}

impl Body<'_, '_> {
    /// Finds or makes an instance, and notes that the current function uses it. `None` after an
    /// error.
    pub fn instantiate(&mut self, key: Key, span: Span) -> Option<FunctionId> {
        let (name, is_generic) = match key.source {
            Source::Function(function) => {
                let is_generic = self.items.signature(function).is_generic();
                if is_generic && key.parameters.iter().any(|&ty| self.types.has_error(ty)) {
                    return None;
                }
                (self.items.functions[function].syntax.name.text.as_str(), is_generic)
            }
            Source::Default(ty, _) => ("default", self.types.size(ty) > 1),
            source => ("closure", matches!(source, Source::Closure | Source::Adapter(_))),
        };
        let id = self.checker.instances.request(key, is_generic, &mut self.draft, span);
        if self.instances[id].depth > MAX_INSTANTIATION_DEPTH {
            self.checker.pass_limit(errors::instantiation_too_deep(name, self.user_place(span)));
        } else if self.instances.generic_count > MAX_INSTANCES {
            self.checker.pass_limit(errors::too_many_instances(self.user_place(span)));
        }
        if is_generic && self.is_over_limit {
            self.draft.uses.pop();
            return None;
        }
        Some(id)
    }

    pub fn function_instance(
        &mut self,
        function: usize,
        type_arguments: &[Type],
        parameters: Vec<Type>,
        span: Span,
    ) -> Option<FunctionId> {
        if type_arguments.iter().any(|&ty| self.types.has_error(ty)) {
            return None;
        }
        let result = self.items.signature(function).result.as_ref();
        let result = result.map(|it| self.substitute(it, type_arguments));
        let id =
            self.instantiate(Key { source: Source::Function(function), parameters, result }, span)?;
        self.instances[id].type_arguments.get_or_insert_with(|| type_arguments.into());
        Some(id)
    }

    /// The one instance of a function that is not generic.
    pub fn plain_instance(&mut self, function: usize, span: Span) -> Option<FunctionId> {
        let signature = self.items.signature(function);
        if signature.is_generic() {
            return None;
        }
        let templates = signature.parameters.iter().filter_map(|it| it.template.as_ref());
        let parameters = templates.map(|template| self.substitute(template, &[])).collect();
        self.function_instance(function, &[], parameters, span)
    }

    /// The instance of a `std` function for arguments of exactly these types, with its result.
    pub fn library_instance(
        &mut self,
        function: Known,
        types: &[Type],
        span: Span,
    ) -> (FunctionId, Type) {
        let function = self.items.known_function(function, types.len());
        let type_arguments = self.infer_exactly(self.items.signature(function), types);
        match self.function_instance(function, &type_arguments, types.to_vec(), span) {
            Some(instance) => (instance, self.result_of(instance)),
            None => (self.instances.reserve(), Type::ERROR),
        }
    }

    /// The id of a declared constant, and the function that computes it.
    pub fn constant(&mut self, declaration: usize, span: Span) -> (ConstantId, FunctionId) {
        if let Some(&id) = self.constants.ids.get(&declaration) {
            let instance = self.constants.all[id.0 as usize].initializer;
            self.draft.uses.push(Use { instance, span });
            return (id, instance);
        }
        let item = &self.items.constants[declaration];
        let result =
            item.written().as_ref().map(|ty| self.for_declaration(|this| this.substitute(ty, &[])));
        let key = Key { source: Source::Constant(declaration), parameters: Vec::new(), result };
        let initializer = self.instances.add(key);
        let id = ConstantId(self.constants.all.len() as u32);
        let name = self.items.qualified_name(item.module, &item.syntax.name.text);
        self.constants.all.push(Constant { name, initializer });
        self.constants.ids.insert(declaration, id);
        self.constant(declaration, span)
    }

    /// Checks the user's types, and marks as used all of the user's code that is not generic.
    pub fn require_user_code(&mut self) {
        let items = self.items;
        let is_users = |module| !items.module(module).is_library;
        for (declaration, item) in items.types.iter().enumerate().filter(|it| is_users(it.1.module))
        {
            // The arguments of a generic type are unknown here, and `Never` fits every use.
            let arguments = vec![Type::NEVER; item.syntax.parameters().len()];
            let ty = self.substitute(
                &items.declared_template(declaration, item.syntax.name().span),
                &arguments,
            );
            self.c_struct(ty);
            for (at, field) in item.syntax.fields().iter().enumerate() {
                if arguments.is_empty() && ty != Type::ERROR {
                    self.field_default(ty, at, field.name.span);
                }
            }
        }
        for (constant, item) in
            items.constants.iter().enumerate().filter(|it| is_users(it.1.module))
        {
            self.constant(constant, item.syntax.name.span);
        }
        for function in
            (0..items.functions.len()).filter(|&it| is_users(items.functions[it].module))
        {
            self.require_function(function);
        }
        if self.goal.checks_tests() {
            for test in (0..items.tests.len()).filter(|&it| is_users(items.tests[it].module)) {
                self.test_instance(test);
            }
        }
    }

    fn require_function(&mut self, function: usize) {
        let syntax = self.items.functions[function].syntax;
        if syntax.linkage == Linkage::Extern {
            self.extern_id(function);
            return;
        }
        let instance = self.plain_instance(function, syntax.name.span);
        if syntax.linkage == Linkage::Export {
            self.export(function, instance);
        }
    }

    fn test_instance(&mut self, test: usize) -> Option<FunctionId> {
        let key = Key { source: Source::Test(test), parameters: Vec::new(), result: None };
        self.instantiate(key, self.items.tests[test].syntax.name.span)
    }
}
