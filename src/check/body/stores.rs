//! Variables that take their type from later stores, as in `var xs = [];`.
//!
//! A store fills the gaps of the variable's type at once. The next round starts the variable with
//! the filled type, so that uses before the store see it too.

use super::Body;
use super::access::{Access, Root, Selection, Selector, constant_index};
use super::variables::VariableId;
use crate::check::errors;
use crate::resolve::Constructor;
use crate::syntax::ast;
use crate::tree::node;
use crate::types::{Type, TypeKind};

pub struct Open {
    /// The type that this round declared the variable with.
    declared: Type,
    /// What the stores of this round alone say.
    found: Type,
    /// Whether it is an error if nothing is stored.
    needs_store: bool,
    has_store: bool,
    /// Whether an error hides what a store would have said.
    is_spoiled: bool,
}

impl<'a> Body<'_, 'a> {
    /// The type that an earlier round found for the variable of this name.
    pub fn solution(&self, name: &ast::Name) -> Option<Type> {
        self.solver.solution(self.draft.instance?, name.span)
    }

    /// Declares a mutable variable whose first value has the type `initial`.
    pub fn declare_inferred(
        &mut self,
        name: &'a ast::Name,
        initial: Type,

        needs_store: bool,
    ) -> VariableId {
        let found = self.storable(initial);
        if !self.types.is_partial(found) || self.types.has_error(found) {
            return self.declare(name, found);
        }
        let declared = self.solution(name).map_or(found, |solution| self.fill(found, solution));
        let id = self.declare(name, declared);
        let open = Open { declared, found, needs_store, has_store: false, is_spoiled: false };
        self.variables[id].open = Some(open);
        id
    }

    pub fn is_open(&self, access: &Access) -> bool {
        matches!(access.root, Root::Variable(id, _) if self.variables[id].open.is_some())
    }

    /// Learns from a value of type `stored` that is written to `access`.
    pub fn note_store(&mut self, access: &mut Access<'a>, stored: Type) {
        let Root::Variable(id, span) = access.root else { return };
        let variable = &self.variables[id];
        let Some(found) = variable.open.as_ref().map(|open| open.found) else { return };
        let (current, local) = (variable.ty, variable.local);
        let whole = self.whole_with(current, &access.selections, stored, false);
        let is_spoiled = self.types.has_error(whole);
        let said = if is_spoiled { Type::NEVER } else { whole };
        let (found, current) = (self.fill(found, said), self.fill(current, said));
        let variable = &mut self.variables[id];
        variable.ty = current;
        variable.open = variable.open.take().map(|open| Open {
            found,
            has_store: true,
            is_spoiled: open.is_spoiled || is_spoiled,
            ..open
        });
        self.draft.locals[local.0 as usize].ty = current;
        access.ty = self.selected_type(current, &access.selections);
        if is_spoiled && access.ty != Type::ERROR && self.types.is_partial(current) {
            // An error left the variable's type with gaps. Checking the store would only report
            // another.
            self.flow.assign(id);
            self.mention_variable(id, span);
            access.root = Root::Temporary(node::invalid(span));
        }
    }

    /// The type that a `whole` must have for its selected part to be a `stored`.
    fn whole_with(&mut self, whole: Type, path: &[Selection], stored: Type, in_map: bool) -> Type {
        let Some((Selection { selector, span, .. }, rest)) = path.split_first() else {
            return stored;
        };
        let (constructor, mut parts) = match self.split(whole) {
            Some(split) => split,
            // A value that starts from zero and is written at an index can only be a map.
            None if whole == Type::NEVER && in_map => (Constructor::Map, vec![whole, whole]),
            None => return whole,
        };
        let at = match (selector, constructor) {
            (Selector::Index(key, _), Constructor::Map) => {
                parts[0] = self.fill(parts[0], key.ty);
                Some(1)
            }
            (Selector::Index(..), Constructor::Array) => Some(0),
            (Selector::Unwrap(_), Constructor::Optional) => Some(0),
            (Selector::Index(index, _), Constructor::Tuple) => constant_index(index),
            (Selector::Field(name), Constructor::Nominal(declaration)) => {
                return self.struct_with(whole, declaration, name, rest, stored);
            }
            _ => None,
        };
        let Some(at) = at.filter(|&at| at < parts.len()) else { return whole };
        parts[at] = self.whole_with(parts[at], rest, stored, constructor == Constructor::Map);
        self.compose_at(constructor, parts, *span)
    }

    fn struct_with(
        &mut self,
        whole: Type,
        declaration: usize,
        name: &ast::Name,
        rest: &[Selection],
        stored: Type,
    ) -> Type {
        let Some((at, field)) = self.find_field(whole, &name.text) else { return whole };
        let field = self.whole_with(field, rest, stored, false);
        let template = &self.items.members(declaration)[0][at];
        let count = self.types.kind(whole).parts().len();
        let arguments = self.type_arguments_for(count, template, field);
        self.compose_at(Constructor::Nominal(declaration), arguments, name.span)
    }

    /// Keeps what this round found for the next, which is needed if that is news.
    pub fn settle_open_variables(&mut self) {
        let Some(instance) = self.draft.instance else { return };
        let mut is_incomplete = false;
        for at in 0..self.variables.all.len() {
            let variable = &mut self.variables.all[at];
            let (name, Some(open)) = (variable.name, variable.open.take()) else { continue };
            let solution = self.fill(open.found, open.declared);
            self.solver.inference(instance).solutions.insert(name.span, solution);
            self.dependence.is_stable &= solution == open.declared;
            let content = self.types.kind(solution).parts().first().copied().unwrap_or(solution);
            let is_unknown = open.needs_store && !open.has_store && content == Type::NEVER;
            if is_unknown && !self.has_syntax_error {
                self.report(errors::needs_annotation(name, example(self.types.kind(solution))));
            }
            is_incomplete |= is_unknown || open.is_spoiled;
        }
        let mut reported = self.draft.diagnostics.iter().chain(&self.diagnostics);
        if is_incomplete && (self.is_broken || reported.any(|it| it.is_error())) {
            // An error in a function that was called with the unknown type would be a second one.
            let checker = &*self.checker;
            self.draft.uses.retain(|used| {
                let parameters = &checker.instances[used.instance].key.parameters;
                checker.solver.has_diverged(used.instance)
                    || parameters.iter().all(|&ty| !checker.types.is_partial(ty))
            });
        }
    }
}

/// A complete type of the same kind, to show in a hint.
pub fn example(partial: &TypeKind) -> &'static str {
    match partial {
        TypeKind::Array(_) => "[int]",
        TypeKind::Map(..) => "{string: int}",
        TypeKind::Optional(_) | TypeKind::Null => "int?",
        _ => "int",
    }
}
