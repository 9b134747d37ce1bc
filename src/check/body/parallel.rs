//! Marks a `parallel for`, as a loop over a range. `check/parallel.rs` has it proved safe later.

use super::Body;
use crate::check::errors;
use crate::source::Span;
use crate::syntax::ast::{self, ForSource};
use crate::tree::{Expr, ExprKind, Parallel, node};

/// The loop that ends what a `for` has become, after its setup and the test for a missing key.
fn loop_in(code: &mut Expr) -> &mut Expr {
    let has_inner = match &code.kind {
        ExprKind::Block(statements) => !statements.is_empty(),
        other => matches!(other, ExprKind::If(..)),
    };
    if !has_inner {
        return code;
    }
    match &mut code.kind {
        ExprKind::If(branches, _) => loop_in(&mut branches[0].1),
        ExprKind::Block(statements) => loop_in(statements.last_mut().expect("it is not empty")),
        _ => unreachable!("nothing else has a loop inside"),
    }
}

impl<'a> Body<'_, 'a> {
    pub fn parallel_for(&mut self, syntax: &'a ast::For, keyword: Span, span: Span) -> Expr {
        self.has_parallel_loops = true;
        let (mut code, source) = match &syntax.source {
            ForSource::Range { .. } => (self.for_loop(syntax, span), None),
            ForSource::Collection(source @ ast::Expr { kind: ast::ExprKind::InOut(_), .. }) => {
                (self.for_loop(syntax, span), Some(source.span))
            }
            ForSource::Collection(source) => {
                (Expr { span, ..self.by_index(syntax, source) }, Some(source.span))
            }
        };
        match (&mut loop_in(&mut code).kind, source) {
            // The walk through a map is a range too, but it starts at the oldest entry.
            (ExprKind::ForRange(range), _)
                if source.is_none() || matches!(range.start.kind, ExprKind::Integer(0)) =>
            {
                range.parallel = Some(Parallel { keyword, first_local: range.counter });
            }
            (ExprKind::ForRange(_) | ExprKind::While { .. }, Some(source)) => {
                self.report(errors::not_divisible(source, keyword));
            }
            _ => {}
        }
        code
    }

    /// Walks an array by its indices, and anything else as a plain loop does.
    fn by_index(&mut self, syntax: &'a ast::For, source: &'a ast::Expr) -> Expr {
        let (collection, span) = (self.value(source, None), source.span);
        if self.types.element(collection.ty).is_none() {
            return self.for_collection(syntax, collection, span);
        }
        let mut setup = Vec::new();
        let array = self.hold(collection, &mut setup);
        let walk = self.for_elements(syntax, array, |this, pattern, element, prologue| {
            let local = this.loop_variable(pattern, element.ty, prologue);
            prologue.insert(0, node::bind(local, element, span));
        });
        node::after(setup, walk)
    }
}
