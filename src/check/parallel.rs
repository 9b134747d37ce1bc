//! Has the parallel loops proved safe, once every function that they may call is checked.

use super::checker::Checker;
use super::errors;
use super::instances::Reached;
use crate::instances::Source;
use crate::library;
use crate::parallel::{self, Handle, Verbs};
use crate::resolve::{Items, Known};
use crate::syntax::ast::Name;
use crate::tree::Verb;
use crate::types::{Type, TypeKind, Types};

/// The structs of `std::fs` whose copies share an open file.
const FILES: [&str; 2] = ["Reader", "Writer"];

impl Checker<'_> {
    /// Returns the instances that a loop's body may use in a special way.
    pub fn check_parallel_loops(&mut self, reached: &Reached) -> Verbs {
        if !self.has_parallel_loops {
            return Verbs::default();
        }
        let needed =
            self.foreign.exported_at.iter().filter(|(name, _)| library::threads_import(name));
        let names = needed.map(|(text, &span)| Name { text: text.clone(), span });
        self.diagnostics.extend(names.map(|name| errors::reserved_symbol(&name)));
        let verb = |source| match source {
            Source::Function(function) if is_deque_push(self.items, function) => Some(Verb::Push),
            Source::Function(function) => match self.items.known.identify(function)? {
                Known::Push => Some(Verb::Push),
                Known::Min | Known::Max => Some(Verb::Extreme),
                Known::Len => Some(Verb::Length),
                _ => None,
            },
            _ => None,
        };
        let ids = reached.order.iter().copied();
        let verbs = ids.filter_map(|id| Some((id, verb(self.instances[id].key.source)?))).collect();
        // After an error, a function's tree may say anything.
        let sound = self.instances.iter_mut().filter(|(id, instance)| {
            reached.contains(*id) && !instance.diagnostics.iter().any(|it| it.is_error())
        });
        let mut functions: Vec<_> =
            sound.filter_map(|(id, instance)| Some((id, instance.function.as_mut()?))).collect();
        let handle = |ty| handle(self.items, &self.types, ty);
        for (id, error) in parallel::check(
            &mut functions,
            &self.types,
            &verbs,
            &handle,
            &self.foreign.function_types,
        ) {
            self.instances[id].diagnostics.push(error);
        }
        verbs
    }
}

/// A deque's is the only `push` in the library's modules.
fn is_deque_push(items: &Items, function: usize) -> bool {
    let module = items.module(items.functions[function].module);
    module.is_library && module.functions.get("push").is_some_and(|all| all.contains(&function))
}

fn handle(items: &Items, types: &Types, ty: Type) -> Option<Handle> {
    let TypeKind::Struct(nominal) = types.kind(ty) else { return None };
    let name = items.types[nominal.declaration as usize].syntax.name();
    let kind = if FILES.contains(&name.text.as_str()) { Handle::File } else { Handle::Harmless };
    (items.is_library(name.span) && nominal.arguments.is_empty()).then_some(kind)
}
