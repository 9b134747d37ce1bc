//! `parallel for`, on the typed tree: the proof that a loop's iterations are independent, and the
//! function that threads run them by. It knows nothing of syntax, counts or LLVM.
//!
//! | file | job |
//! |---|---|
//! | `uses` | lists what a body does with each variable from outside |
//! | `plan` | sorts those variables into the read, the owned and the added to, or finds a conflict |
//! | `effects` | follows a body's calls to anything that only one thread may do |
//! | `outline/` | makes the function |
//!
//! May import: `abi`, `source`, `types`, `diagnostic`, `tree`.

mod effects;
mod errors;
mod outline;
mod path;
mod plan;
mod uses;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::outline::{Outlined, outline_loops};
use crate::diagnostic::Diagnostic;
use crate::tree::{Expr, ExprKind, ForRange, Function, FunctionId, Origin, Part, Verb};
use crate::types::{Type, Types};

pub type Verbs = FxHashMap<FunctionId, Verb>;

/// What a struct of the library is to a parallel loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handle {
    /// Its copies share an open file.
    File,
    /// Any function value in it stands for an object of the runtime that threads can share.
    Harmless,
}

/// The errors in the parallel loops of a program, each with the function that has the loop.
pub fn check(
    functions: &mut [(FunctionId, &mut Function)],
    types: &Types,
    verbs: &Verbs,
    handle: &dyn Fn(Type) -> Option<Handle>,
    from_c: &FxHashSet<Type>,
) -> Vec<(FunctionId, Diagnostic)> {
    let effects = effects::Effects::of(functions, types, handle, from_c);
    let mut found = Vec::new();
    for (id, function) in functions.iter_mut().filter(|(_, it)| it.origin == Origin::User) {
        let Function { body, locals, .. } = &mut **function;
        for_each_loop(body, &mut |range| {
            let uses = uses::Uses::of(range, locals, verbs);
            let context = plan::Context { locals, types };
            let conflicts = plan::Plan::of(&uses, &context).err().unwrap_or_default();
            let errors = conflicts.into_iter().chain(effects.errors(range, &uses, &context));
            found.extend(errors.map(|error| (*id, error)));
        });
    }
    found
}

fn for_each_loop(expr: &mut Expr, visit: &mut dyn FnMut(&mut ForRange)) {
    for_each_expr(expr, &mut |expr| match &mut expr.kind {
        ExprKind::ForRange(range) if range.parallel.is_some() => visit(range),
        _ => {}
    });
}

/// Visits an expression, and then all within what the visit has left there.
fn for_each_expr(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    visit(expr);
    expr.for_each_part(&mut |part| {
        if let Part::Value(value) = part {
            for_each_expr(value, visit);
        }
    });
}
