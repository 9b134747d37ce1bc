//! Changing a part in place: `match &place`, `if let P = &place` and `for x in &place`.
//!
//! A name that such a form binds is an *alias*: it has no value of its own, and stands for a path
//! from a variable whose indices were fixed when the name was bound. Once the function is checked,
//! [`conflicts`] makes sure that each path still leads somewhere wherever it is used, and
//! [`substitute`] writes the path in place of the name. So later layers see ordinary places, and
//! no pointer is kept that a write could leave dangling.

mod conflicts;
mod loops;
mod patterns;
mod subject;
mod substitute;

pub use patterns::Aliases;
pub use subject::Subject;

use super::Body;
use crate::source::Span;
use crate::tree::{Expr, ExprKind, LocalId, Mode, node};
use crate::types::Type;

impl Body<'_, '_> {
    /// Checks the aliases of a finished body, and replaces them with their paths. Until then they
    /// are the in-out locals that are no parameters.
    pub fn settle_aliases(&mut self, body: &mut Expr, parameter_count: usize) {
        let locals = self.draft.locals.iter_mut().skip(parameter_count);
        let aliases = locals.filter(|local| local.mode == Mode::InOut);
        let count = aliases.map(|local| local.mode = Mode::Mutable).count();
        if count > 0 && !self.draft.diagnostics.iter().any(|it| it.is_error()) {
            let found = conflicts::find(body, &self.draft.locals);
            self.draft.diagnostics.extend(found);
            substitute::apply(body, &mut self.draft);
        }
    }

    /// An alias without a name, and the statement that binds it.
    fn hold_place(&mut self, path: Expr, span: Span) -> (Expr, Expr) {
        let local = self.temporary(path.ty, Mode::InOut, span);
        (node::local(local, path.ty, span), bind_alias(local, path))
    }
}

fn bind_alias(alias: LocalId, path: Expr) -> Expr {
    let span = path.span;
    node::expr(ExprKind::Alias(alias, Box::new(path)), Type::VOID, span)
}
