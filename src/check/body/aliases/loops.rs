//! `for x in &array` and `for k, v in &map`.

use super::bind_alias;
use crate::check::body::Body;
use crate::check::errors;
use crate::syntax::ast::{self, PatternKind};
use crate::tree::{Expr, Mode, node};
use crate::types::{Type, TypeKind};

impl<'a> Body<'_, 'a> {
    pub fn for_in_place(&mut self, syntax: &'a ast::For, place: &'a ast::Expr) -> Expr {
        let (access, span) = (self.access(place), place.span);
        let Some(fixed) = self.fix(access) else {
            return self.for_collection(syntax, node::invalid(span), span);
        };
        let (whole, binding) = self.hold_place(fixed.path.clone(), span);
        let walk = match self.types.kind(whole.ty) {
            TypeKind::Array(_) => self.for_elements(syntax, whole, Self::alias_parts),
            &TypeKind::Map(key, _) if let (key, Some(value)) = self.entry_patterns(syntax, key) => {
                self.for_entries(syntax, whole, key, |this, path, prologue| {
                    this.alias_parts(value, path, prologue)
                })
            }
            TypeKind::Never | TypeKind::Error => self.for_collection(syntax, whole, span),
            kind => {
                let is_map = matches!(kind, TypeKind::Map(..));
                let error = errors::no_parts_to_change(&self.types.name(whole.ty), is_map, span);
                let invalid = self.fail(error);
                self.for_collection(syntax, invalid, span)
            }
        };
        let walk = fixed.if_found(node::after(vec![binding], walk), node::nothing(span));
        node::after(fixed.setup, walk)
    }

    /// Walks an array by its indices. `bind` gives the element's pattern its meaning.
    pub fn for_elements(
        &mut self,
        syntax: &'a ast::For,
        array: Expr,
        bind: impl FnOnce(&mut Self, &'a ast::Pattern, Expr, &mut Vec<Expr>),
    ) -> Expr {
        let (span, mut prologue) = (array.span, Vec::new());
        let counter = match syntax.second {
            Some(_) => self.loop_variable(&syntax.first, Type::INT, &mut prologue),
            None => self.temporary(Type::INT, Mode::Immutable, span),
        };
        let element = self.element_of(array.clone(), node::local(counter, Type::INT, span), false);
        bind(self, syntax.second.as_ref().unwrap_or(&syntax.first), element, &mut prologue);
        let body = self.loop_body(prologue, syntax);
        node::for_range(counter, node::integer(0, Type::INT, span), node::length(array), body)
    }

    /// Binds the names of a pattern that cannot fail to the parts of a place.
    fn alias_parts(&mut self, pattern: &'a ast::Pattern, path: Expr, prologue: &mut Vec<Expr>) {
        let member_count = match self.types.kind(path.ty) {
            TypeKind::Tuple(members) => Some(members.len()),
            _ => None,
        };
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Name(name) => {
                let id = self.declare(name, path.ty);
                prologue.push(bind_alias(self.variables[id].local, path));
            }
            PatternKind::Tuple(members) if member_count == Some(members.len()) => {
                for (index, member) in members.iter().enumerate() {
                    self.alias_parts(member, self.field_of(path.clone(), index), prologue);
                }
            }
            // It is a mistake, which this reports.
            _ => self.destructure(pattern, path, prologue),
        }
    }
}
