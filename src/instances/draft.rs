//! A function while it is being written.

use super::{Instances, Use};
use crate::diagnostic::Diagnostic;
use crate::rules::Usage;
use crate::source::Span;
use crate::tree::{Expr, Function, FunctionId, Local, LocalId, Mode, Origin};
use crate::types::Type;

/// What gathers on the side while a function's body is built.
#[derive(Default)]
pub struct Draft {
    /// `None` outside every function.
    pub instance: Option<FunctionId>,
    pub locals: Vec<Local>,
    /// The rule of each operator.
    pub usages: Vec<(Span, Usage)>,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
}

impl Draft {
    pub fn of(instance: FunctionId) -> Draft {
        Draft { instance: Some(instance), ..Draft::default() }
    }

    pub fn add_local(&mut self, name: Option<&str>, ty: Type, mode: Mode, span: Span) -> LocalId {
        self.locals.push(Local { name: name.map(str::to_owned), ty, mode, span });
        LocalId(self.locals.len() as u32 - 1)
    }
}

impl Instances {
    /// Makes a library function of a draft, in place of any earlier one for its instance.
    pub fn define(
        &mut self,
        draft: Draft,
        name: String,
        parameter_count: usize,
        result: Type,
        body: Expr,
    ) -> &mut Function {
        let Draft { instance, locals, usages, diagnostics, uses } = draft;
        let instance = &mut self[instance.expect("only a function's draft is defined")];
        (instance.diagnostics, instance.uses) = (diagnostics, uses);
        let (origin, span) = (Origin::Library, body.span);
        let function =
            Function { name, origin, span, parameter_count, locals, result, body, usages };
        instance.function.insert(function)
    }
}
