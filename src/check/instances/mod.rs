//! Instances: a function, closure, constant or test together with the types of its arguments.

mod entry;
mod reach;
mod solve;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use reach::Reached;
pub use solve::Dependence;

use super::checker::Checker;
use super::index::Occurrence;
use super::items::TypeScope;
use super::operators::Host;
use super::tree::{Constant, ConstantId, Function, FunctionId};
use super::{MAX_INSTANCES, MAX_INSTANTIATION_DEPTH, errors};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Linkage;
use crate::types::Type;

/// What an instance is made from. A number is a position in the matching list of the items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Function(usize),
    Constant(usize),
    Test(usize),
    /// The closure literal whose type is the first parameter's.
    Closure,
    /// Calls the closure that is its first parameter, to give it an exact function type.
    Adapter(Span),
    /// Built directly as a tree.
    Synthesized,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub source: Source,
    pub type_arguments: Rc<[Type]>,
    pub parameters: Vec<Type>,
    /// `None` if it is inferred.
    pub result: Option<Type>,
}

impl Key {
    pub fn new(source: Source, parameters: Vec<Type>, result: Option<Type>) -> Key {
        Key { source, type_arguments: Rc::default(), parameters, result }
    }
}

/// A mention of an instance, usually a call.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub instance: FunctionId,
    pub span: Span,
}

pub struct Instance<'a> {
    pub key: Key,
    /// The instance that first asked for this one, and where.
    parent: Option<Use>,
    /// The number of generic instances that led to this one.
    depth: usize,
    progress: solve::Progress,
    /// The types of the variables that are inferred from later stores, by their names' places.
    pub solutions: FxHashMap<Span, Type>,
    /// Whether inference gave up on it.
    pub has_diverged: bool,
    pub function: Option<Function>,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    pub occurrences: Vec<Occurrence>,
    /// The name that a call of a generic function is shown with.
    generic_name: Option<&'a str>,
}

impl Instance<'_> {
    pub fn is_generic(&self) -> bool {
        self.generic_name.is_some()
    }
}

#[derive(Default)]
pub struct Instances<'a> {
    /// Indexed by [`FunctionId`].
    all: Vec<Instance<'a>>,
    ids: FxHashMap<Key, FunctionId>,
    pub constants: Vec<Constant>,
    /// The functions that fill the gaps of a partly known type.
    pub completions: FxHashMap<(Type, Type), FunctionId>,
    /// What operators call. They keep their functions across passes, so no use may lead here.
    library_uses: Vec<Use>,
    /// Those of them that are checked, with all that they use.
    swept: FxHashSet<FunctionId>,
    solver: solve::Solver,
    generic_count: usize,
}

impl<'a> Index<FunctionId> for Instances<'a> {
    type Output = Instance<'a>;

    fn index(&self, id: FunctionId) -> &Instance<'a> {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<FunctionId> for Instances<'_> {
    fn index_mut(&mut self, id: FunctionId) -> &mut Self::Output {
        &mut self.all[id.0 as usize]
    }
}

impl Instances<'_> {
    pub fn reserve(&mut self, source: Source) -> FunctionId {
        self.add(Key::new(source, Vec::new(), None))
    }

    pub fn add(&mut self, key: Key) -> FunctionId {
        let (solutions, diagnostics, uses, occurrences) = Default::default();
        self.all.push(Instance {
            progress: solve::Progress::new(key.source),
            key,
            parent: None,
            depth: 0,
            solutions,
            has_diverged: false,
            function: None,
            diagnostics,
            uses,
            occurrences,
            generic_name: None,
        });
        FunctionId(self.all.len() as u32 - 1)
    }

    /// `id` and the instances that led to it, innermost first, as long as they are generic.
    fn lineage(&self, id: Option<FunctionId>) -> impl Iterator<Item = &Instance<'_>> {
        std::iter::successors(id.map(|id| &self[id]), |instance| {
            instance.parent.filter(|_| instance.depth > 0).map(|parent| &self[parent.instance])
        })
    }
}

impl<'a> Checker<'a> {
    /// Finds or makes an instance, and notes that the current function uses it. `None` after an
    /// error.
    pub fn instantiate(&mut self, key: Key, span: Span) -> Option<FunctionId> {
        let mut types = key.parameters.iter().chain(key.type_arguments.iter());
        let generic_name = self.generic_name(key.source);
        if generic_name.is_some() && types.any(|&ty| self.types.has_error(ty)) {
            return None;
        }
        let instance = match self.instances.ids.get(&key) {
            Some(&known) => known,
            None => self.add_instance(key, generic_name, span)?,
        };
        self.body.uses.push(Use { instance, span });
        Some(instance)
    }

    fn generic_name(&mut self, source: Source) -> Option<&'a str> {
        let Source::Function(function) = source else { return None };
        let name = &self.items.functions[function].syntax.name.text;
        self.signature(function).is_generic().then_some(name)
    }

    fn add_instance(&mut self, key: Key, name: Option<&'a str>, span: Span) -> Option<FunctionId> {
        let parent = self.body.instance.map(|instance| Use { instance, span });
        let is_nested =
            name.is_some() || matches!(key.source, Source::Closure | Source::Adapter(_));
        let mut depth = 0;
        if is_nested {
            depth = parent.map_or(0, |parent| self.instances[parent.instance].depth);
            depth += usize::from(depth == 0 || self.is_instantiating(key.source));
            self.instances.generic_count += 1;
            self.check_instance_limits(name.unwrap_or("closure"), depth, span)?;
        }
        let id = self.instances.add(key.clone());
        self.instances.ids.insert(key, id);
        let instance = &mut self.instances[id];
        (instance.parent, instance.depth, instance.generic_name) = (parent, depth, name);
        Some(id)
    }

    fn check_instance_limits(&mut self, name: &str, depth: usize, span: Span) -> Option<()> {
        if depth > MAX_INSTANTIATION_DEPTH {
            self.pass_limit(errors::instantiation_too_deep(name, self.user_place(span)));
        } else if self.instances.generic_count > MAX_INSTANCES {
            self.pass_limit(errors::too_many_instances(self.user_place(span)));
        }
        (!self.is_over_limit).then_some(())
    }

    /// `span`, or if that is in `std`, the user's call that led there.
    pub fn user_place(&self, span: Span) -> Span {
        let calls = self.instances.lineage(self.body.instance).filter_map(|it| it.parent);
        let mut places = std::iter::once(span).chain(calls.map(|call| call.span));
        places.find(|&place| !self.items.is_library(place)).unwrap_or(span)
    }

    /// Whether the current function is, or was instantiated for, an instance of `source`.
    pub fn is_instantiating(&self, source: Source) -> bool {
        let mut lineage = self.instances.lineage(self.body.instance);
        // A longer cycle still meets the limit on instances, and a bound keeps long chains linear.
        lineage.by_ref().take(MAX_INSTANTIATION_DEPTH).any(|it| it.key.source == source)
    }

    pub fn function_instance(
        &mut self,
        function: usize,
        type_arguments: &[Type],
        parameters: Vec<Type>,
        span: Span,
    ) -> Option<FunctionId> {
        let signature = self.signature(function);
        let result = signature.result.as_ref().map(|it| self.substitute(it, type_arguments));
        let type_arguments = type_arguments.into();
        let source = Source::Function(function);
        self.instantiate(Key { source, type_arguments, parameters, result }, span)
    }

    /// The one instance of a function that is not generic.
    pub fn plain_instance(&mut self, function: usize, span: Span) -> Option<FunctionId> {
        let signature = self.signature(function);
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
        name: &str,
        types: &[Type],
        span: Span,
    ) -> (FunctionId, Type) {
        let overloads = &self.items.module(self.items.library()).functions;
        let overloads = overloads.get(name).unwrap_or_else(|| panic!("std has no `{name}`"));
        let function = self.library_overload(&overloads.clone(), types, span);
        let signature = self.signature(function);
        let type_arguments = self.infer_exactly(&signature, types);
        match self.function_instance(function, &type_arguments, types.to_vec(), span) {
            Some(instance) => {
                self.instances.library_uses.push(Use { instance, span });
                (instance, self.result_of(instance))
            }
            None => (self.reserve_function(), Type::ERROR),
        }
    }

    /// The id of a declared constant, and the function that computes it.
    pub fn constant(&mut self, declaration: usize, span: Span) -> (ConstantId, FunctionId) {
        if let Some(id) = self.items.constants[declaration].resolved {
            let instance = self.instances.constants[id.0 as usize].initializer;
            self.body.uses.push(Use { instance, span });
            return (id, instance);
        }
        let item = &self.items.constants[declaration];
        let (syntax, scope) = (item.syntax, TypeScope { module: item.module, parameters: &[] });
        let result = syntax.ty.as_ref().map(|ty| {
            self.for_declaration(|this| {
                let template = this.value_template(ty, scope);
                this.substitute(&template, &[])
            })
        });
        let key = Key::new(Source::Constant(declaration), Vec::new(), result);
        let initializer = self.instances.add(key);
        let id = ConstantId(self.instances.constants.len() as u32);
        let name = self.qualified_name(scope.module, &syntax.name.text);
        self.instances.constants.push(Constant { name, initializer });
        self.items.constants[declaration].resolved = Some(id);
        self.constant(declaration, span)
    }

    /// Marks as used all of the user's code that is not generic.
    pub fn require_user_code(&mut self) {
        for constant in 0..self.items.constants.len() {
            let item = &self.items.constants[constant];
            if !self.items.module(item.module).is_library {
                self.constant(constant, item.syntax.name.span);
            }
        }
        for function in 0..self.items.functions.len() {
            if !self.items.module(self.items.functions[function].module).is_library {
                self.require_function(function);
            }
        }
        if self.goal.checks_tests() {
            for test in 0..self.items.tests.len() {
                self.test_instance(test);
            }
        }
    }

    fn require_function(&mut self, function: usize) {
        let syntax = self.items.functions[function].syntax;
        self.check_overload(function);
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
        let span = self.items.tests[test].1.name.span;
        self.instantiate(Key::new(Source::Test(test), Vec::new(), None), span)
    }
}
