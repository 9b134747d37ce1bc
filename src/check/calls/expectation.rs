//! Carries an expected type through `try` and the methods of `Result`, to a call such as
//! `json::decode(text)` whose type arguments nothing else can tell. No other call gets one that way,
//! since it could change the type that the call computes in.

use crate::check::body::Body;
use crate::resolve::{Constructor, Meaning, Signature, Template};
use crate::syntax::ast::{self, ExprKind};
use crate::types::Type;

impl<'a> Body<'_, 'a> {
    /// What to expect of the operand of `try`.
    pub fn hint_under_try(&mut self, operand: &ast::Expr, hint: Option<Type>) -> Option<Type> {
        let hint = hint.filter(|&ty| ty != Type::VOID && !self.types.has_error(ty))?;
        Some(match self.undecided_callee(operand)?.result {
            Some(Template::Compound(Constructor::Optional, ..)) => self.types.optional(hint),
            _ => self.result_type(hint, Type::NEVER),
        })
    }

    /// What to expect of the receiver of the method `name`.
    pub(super) fn hint_under_method(
        &mut self,
        receiver: &ast::Expr,
        name: &str,
        hint: Option<Type>,
    ) -> Option<Type> {
        let method = hint.and(self.undecided_callee(receiver)).and(self.result_method(name))?;
        let expected = self.expected_bindings(method, hint);
        Some(self.substitute(method.parameters[0].template.as_ref()?, &expected.types))
    }

    /// The last function of a chain of calls, if the first has a type parameter in its result alone.
    fn undecided_callee(&self, syntax: &ast::Expr) -> Option<&'a Signature> {
        match &syntax.kind {
            ExprKind::Group(inner) => self.undecided_callee(inner),
            ExprKind::MethodCall { receiver, name, .. } => {
                self.result_method(&name.text).filter(|_| self.undecided_callee(receiver).is_some())
            }
            ExprKind::Call { callee, .. } => {
                let ExprKind::Path(path) = &callee.kind else { return None };
                let Meaning::Callable(overloads) = self.names.meaning(path) else { return None };
                let nearest = overloads.modules.first()?.iter();
                nearest.map(|&it| self.items.signature(it)).find(|it| is_undecided(it))
            }
            _ => None,
        }
    }

    /// The library's function of this name that takes a `Result` first.
    fn result_method(&self, name: &str) -> Option<&'a Signature> {
        let (items, result) = (self.items, Constructor::Nominal(self.items.known.result));
        let functions = items.visible_functions(items.library(), self.module, name);
        functions.into_iter().map(|function| items.signature(function)).find(|signature| {
            let first = signature.parameters.first().and_then(|it| it.template.as_ref());
            matches!(first, Some(Template::Compound(constructor, ..)) if *constructor == result)
        })
    }
}

fn is_undecided(signature: &Signature) -> bool {
    let templates = || signature.parameters.iter().filter_map(|it| it.template.as_ref());
    (0..signature.type_parameter_count).any(|at| !templates().any(|it| it.mentions(at)))
}
