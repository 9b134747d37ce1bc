//! One pass over one function.

mod access;
mod assign;
mod complete;
mod convert;
mod exhaustive;
mod exits;
mod expression;
mod flow;
mod function;
mod literal;
mod loops;
mod matching;
mod names;
mod operation;
mod optionals;
mod pattern;
mod place;
mod statement;
mod stores;
mod variables;
mod warnings;

use std::mem;
use std::rc::Rc;

pub use access::Access;
pub use names::Meaning;
pub use place::may_overlap;

use super::index::Occurrence;
use super::instances::{Dependence, Use};
use super::items::{ModuleId, TypeScope};
use super::tree::{Expr, Function, FunctionId, Local, LocalId, Origin};
use crate::diagnostic::Diagnostic;
use crate::rules::{RuleSet, Usage};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

/// What a pass knows and has produced so far. An unstable pass is thrown away whole.
pub struct Body<'a> {
    pub module: ModuleId,
    pub rules: &'static RuleSet,
    /// `None` outside every function.
    pub instance: Option<FunctionId>,
    /// The function's name in the generated code.
    pub name: String,
    pub type_parameters: &'a [ast::Name],
    pub type_arguments: Rc<[Type]>,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    pub occurrences: Vec<Occurrence>,
    pub usages: Vec<(Span, Usage)>,
    pub dependence: Dependence,
    pub variables: variables::Variables<'a>,
    locals: Vec<Local>,
    flow: flow::Flow,
    exits: exits::Exits,
    /// Whether a statement did not parse. It may have declared, used or returned anything.
    pub has_syntax_error: bool,
}

impl<'a> Body<'a> {
    pub fn new(module: ModuleId) -> Body<'a> {
        Body {
            module,
            rules: RuleSet::standard(),
            instance: None,
            name: String::new(),
            type_parameters: &[],
            type_arguments: Rc::default(),
            diagnostics: Vec::new(),
            uses: Vec::new(),
            occurrences: Vec::new(),
            usages: Vec::new(),
            dependence: Dependence::default(),
            variables: variables::Variables::default(),
            locals: Vec::new(),
            flow: flow::Flow::default(),
            exits: exits::Exits::default(),
            has_syntax_error: false,
        }
    }

    pub fn type_scope(&self) -> TypeScope<'a> {
        TypeScope { module: self.module, parameters: self.type_parameters }
    }

    pub fn add_local(&mut self, local: Local) -> LocalId {
        self.locals.push(local);
        LocalId(self.locals.len() as u32 - 1)
    }

    /// Makes a library function of `body` and the locals so far.
    pub fn take_function(
        &mut self,
        name: String,
        parameter_count: usize,
        result: Type,
        body: Expr,
    ) -> Function {
        let (locals, span) = (mem::take(&mut self.locals), body.span);
        let (origin, usages) = (Origin::Library, mem::take(&mut self.usages));
        Function { name, origin, span, parameter_count, locals, result, body, usages }
    }
}
