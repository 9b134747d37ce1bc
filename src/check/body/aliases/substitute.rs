//! Replaces each alias with the path that it stands for.

use std::mem;

use rustc_hash::FxHashMap;

use super::bind_alias;
use crate::instances::Draft;
use crate::source::Span;
use crate::tree::{Expr, ExprKind, LocalId, Mode, Part, Place, node};
use crate::types::Type;

pub fn apply(body: &mut Expr, draft: &mut Draft) {
    Substitution { draft, aliases: FxHashMap::default() }.rewrite(body);
}

struct Alias {
    /// From a variable that is no alias.
    path: Expr,
    /// The variable, or other alias, that it is a part of.
    whole: LocalId,
}

struct Substitution<'d> {
    draft: &'d mut Draft,
    aliases: FxHashMap<LocalId, Alias>,
}

impl Substitution<'_> {
    fn rewrite(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Alias(alias, path) => {
                let whole = Place::read_by(path, expr.span).local;
                self.rewrite(path);
                self.aliases.insert(*alias, Alias { path: Expr::clone(path), whole });
            }
            ExprKind::Local(local) if self.aliases.contains_key(local) => {
                let mut path = self.aliases[local].path.clone();
                move_to(&mut path, expr.span);
                *expr = path;
            }
            _ => self.rewrite_parts(expr),
        }
    }

    fn rewrite_parts(&mut self, expr: &mut Expr) {
        let mut written = Vec::new();
        expr.for_each_part(&mut |part| match part {
            Part::Value(value) => self.rewrite(value),
            Part::Place(place) => {
                if let Some(alias) = self.aliases.get(&place.local) {
                    let base = Place::read_by(&alias.path, place.span);
                    written.push(mem::replace(&mut place.local, base.local));
                    place.steps.splice(..0, base.steps);
                }
            }
        });
        if !written.is_empty() && expr.ty != Type::NEVER {
            self.show_again(expr, written);
        }
    }

    /// Makes a debugger see the new values of the aliases that `write` changes.
    fn show_again(&mut self, write: &mut Expr, mut changed: Vec<LocalId>) {
        let (ty, span) = (write.ty, write.span);
        let mut statements = vec![mem::replace(write, node::nothing(span))];
        if ty != Type::VOID {
            let result = self.draft.add_local(None, ty, Mode::Immutable, span);
            statements = vec![node::bind(result, statements.remove(0), span)];
            *write = node::local(result, ty, span);
        }
        while let Some(local) = changed.pop() {
            if let Some(Alias { path, whole }) = self.aliases.get(&local) {
                statements.push(bind_alias(local, Expr { span, ..path.clone() }));
                changed.push(*whole);
            }
        }
        *write = node::after(statements, write.clone());
    }
}

/// A debugger should not leap to the pattern at each use of a name.
fn move_to(expr: &mut Expr, span: Span) {
    expr.span = span;
    expr.for_each_part(&mut |part| {
        if let Part::Value(value) = part {
            move_to(value, span);
        }
    });
}
