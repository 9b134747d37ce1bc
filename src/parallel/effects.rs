//! Follows the calls of a parallel loop's body to what only one thread may do.
//!
//! A function value may be any function of its type that the program stores, and an `any` may hold
//! any type that the program puts in one.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Context;
use super::uses::{Kind, Uses};
use super::{Handle, errors, for_each_expr};
use crate::abi;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::{Callee, Expr, ExprKind, ForRange, Function, FunctionId, Origin};
use crate::types::{Type, TypeKind, Types};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Forbidden {
    Input,
    Exit,
    C,
    /// A constant of this type.
    File(String),
}

/// One thing that code does.
#[derive(Clone, Copy)]
enum Action {
    Call(FunctionId),
    CallValue(Type),
    Constant(Type),
    Input,
    Exit,
    C,
}

pub struct Effects<'p> {
    types: &'p Types,
    handle: &'p dyn Fn(Type) -> Option<Handle>,
    /// The function types whose values may come from C.
    from_c: &'p FxHashSet<Type>,
    /// An action of the library has no place.
    actions: FxHashMap<FunctionId, Vec<(Action, Option<Span>)>>,
    /// For each function type, the functions that are stored as it.
    stored: FxHashMap<Type, Vec<FunctionId>>,
    /// For `any` and each function type, the types that its values can hide.
    hidden: FxHashMap<Type, FxHashSet<Type>>,
}

fn action_of(expr: &Expr) -> Option<Action> {
    Some(match &expr.kind {
        ExprKind::Constant(_) => Action::Constant(expr.ty),
        ExprKind::Call(Callee::Function(id), _) => Action::Call(*id),
        ExprKind::Call(Callee::Value(function), _) => Action::CallValue(function.ty),
        ExprKind::Call(Callee::Extern(_), _) => Action::C,
        ExprKind::Call(Callee::Runtime(function), _) if function.name == abi::EXIT => Action::Exit,
        ExprKind::Call(Callee::Runtime(function), _) if abi::INPUT.contains(&function.name) => {
            Action::Input
        }
        _ => return None,
    })
}

impl<'p> Effects<'p> {
    pub fn of(
        functions: &mut [(FunctionId, &mut Function)],
        types: &'p Types,
        handle: &'p dyn Fn(Type) -> Option<Handle>,
        from_c: &'p FxHashSet<Type>,
    ) -> Effects<'p> {
        let (actions, stored, hidden) = Default::default();
        let mut effects = Effects { types, handle, from_c, actions, stored, hidden };
        for (id, function) in functions {
            let (is_user, mut actions) = (function.origin == Origin::User, Vec::new());
            for_each_expr(&mut function.body, &mut |expr| {
                actions.extend(action_of(expr).map(|it| (it, is_user.then_some(expr.span))));
                effects.note_hiding(expr);
            });
            effects.actions.insert(*id, actions);
        }
        effects
    }

    fn note_hiding(&mut self, expr: &Expr) {
        if let ExprKind::FunctionValue { function, .. } = expr.kind {
            self.stored.entry(expr.ty).or_default().push(function);
        }
        if let ExprKind::FunctionValue { environment: inner, .. } | ExprKind::ToAny(inner) =
            &expr.kind
        {
            self.hidden.entry(expr.ty).or_default().insert(inner.ty);
        }
    }

    pub fn errors(&self, range: &mut ForRange, uses: &Uses, context: &Context) -> Vec<Diagnostic> {
        let (mut errors, mut seen) = (Vec::new(), FxHashSet::default());
        for_each_expr(&mut range.body, &mut |expr| {
            let found = action_of(expr).and_then(|it| self.follow(it, expr.span, &mut seen));
            errors.extend(found.map(|(forbidden, origin, is_guess)| {
                errors::forbidden(&forbidden, [expr.span, origin, uses.parallel.keyword], is_guess)
            }));
        });
        let mut judged = Vec::new();
        for used in uses.all.iter().filter(|it| matches!(it.kind, Kind::Read | Kind::Write)) {
            let variable = used.path.variable();
            if judged.contains(&variable) {
                continue;
            }
            let ty = variable.read(context.locals, self.types, used.span).ty;
            if let Some(is_guess) = self.finds_file(ty) {
                let name = variable.name(context.locals, self.types);
                let name = if name.is_empty() { "the array".into() } else { format!("`{name}`") };
                let declaration = context.locals[variable.root.0 as usize].span;
                errors.push(errors::outer_file(&name, used.span, declaration, is_guess));
            }
            judged.push(variable);
        }
        errors
    }

    /// The nearest forbidden thing that an action leads to, the last of the user's code on the way
    /// there, and whether the way goes through a function value. `harmless` are the functions that
    /// are known to lead to none.
    fn follow(
        &self,
        start: Action,
        span: Span,
        harmless: &mut FxHashSet<FunctionId>,
    ) -> Option<(Forbidden, Span, bool)> {
        let (mut pending, mut seen) =
            (VecDeque::from([(start, span, false)]), FxHashSet::default());
        while let Some((action, origin, is_guess)) = pending.pop_front() {
            let forbidden = match action {
                Action::Input => Forbidden::Input,
                Action::Exit => Forbidden::Exit,
                Action::C => Forbidden::C,
                Action::Constant(ty) if self.finds_file(ty).is_some() => {
                    Forbidden::File(self.types.name(ty))
                }
                Action::Call(id) if !harmless.contains(&id) && seen.insert(id) => {
                    let actions = self.actions.get(&id).into_iter().flatten();
                    pending.extend(actions.map(|&(it, at)| (it, at.unwrap_or(origin), is_guess)));
                    continue;
                }
                Action::CallValue(ty) => {
                    let stored = self.stored.get(&ty).into_iter().flatten();
                    pending.extend(stored.map(|&id| (Action::Call(id), origin, true)));
                    pending.extend(self.from_c.contains(&ty).then_some((Action::C, origin, true)));
                    continue;
                }
                Action::Call(_) | Action::Constant(_) => continue,
            };
            return Some((forbidden, origin, is_guess));
        }
        harmless.extend(seen);
        None
    }

    /// If a value can hold a `Reader` or `Writer`: whether only behind an `any` or function value.
    fn finds_file(&self, ty: Type) -> Option<bool> {
        let (mut pending, mut seen) = (VecDeque::from([(ty, false)]), FxHashSet::default());
        while let Some((ty, is_hidden)) = pending.pop_front() {
            let handle = (self.handle)(ty);
            if handle == Some(Handle::File) {
                return Some(is_hidden);
            }
            if seen.insert(ty) {
                let is_function = |ty| matches!(self.types.kind(ty), TypeKind::Function(..));
                let parts = self.types.held(ty).into_iter();
                let parts = parts.filter(|&part| handle.is_none() || !is_function(part));
                pending.extend(parts.map(|part| (part, is_hidden)));
                pending.extend(self.hidden.get(&ty).into_iter().flatten().map(|&it| (it, true)));
            }
        }
        None
    }
}
