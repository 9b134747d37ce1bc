//! Sets up a round for each kind of instance, and keeps its results.

use super::Body;
use super::exits::Exits;
use super::variables::Variable;
use crate::check::calls::Input;
use crate::check::instances::Dependence;
use crate::check::{Goal, errors};
use crate::instances::{Key, Source};
use crate::resolve::Names;
use crate::resolve::index::Symbol;
use crate::source::Span;
use crate::syntax::ast::{self, ParameterMode};
use crate::tree::{Expr, FunctionId, Mode, Origin, node};
use crate::types::Type;

/// The longest list of types in a function's name.
const MAX_NAMED_TYPES: u32 = 24;

pub struct Outcome {
    pub result: Type,
    /// Whether every exit already has the result's type, though the round did not know it.
    pub exits_agree: bool,
    pub dependence: Dependence,
}

impl<'a> Body<'_, 'a> {
    /// Runs the round. `assumed` is the result type that the last one found, or `Never`.
    pub fn check_instance(mut self, id: FunctionId, assumed: Type) -> Outcome {
        let key = self.instances[id].key.clone();
        self.exits = Exits::new(key.result, assumed);
        let mut code = match key.source {
            Source::Function(function) => self.check_function(function, id, &key),
            Source::Constant(constant) => self.check_constant(constant),
            Source::Test(test) => self.check_test(test),
            Source::Default(ty, field) => self.check_default(ty, field),
            Source::Closure => self.check_closure(&key),
            Source::Adapter(span) => self.check_adapter(&key, span),
            Source::Synthesized => unreachable!("a synthesized function has no source"),
        };
        let (result, exits_agree) = self.inferred_result();
        self.settle_open_variables();
        self.settle_aliases(&mut code, key.parameters.len());
        self.warn_of_unused_variables();
        self.record_variables();
        let Body { checker, draft, name, owner, occurrences, dependence, .. } = self;
        let function = checker.instances.define(draft, name, key.parameters.len(), result, code);
        function.span = owner;
        if !checker.items.is_library(owner) {
            function.origin = Origin::User;
        }
        checker.solver.inference(id).occurrences = occurrences;
        Outcome { result, exits_agree, dependence }
    }

    /// Takes on the module and the rules of the code at `owner`, and the errors in its names.
    fn enter(&mut self, owner: Span, name: &str, names: &'a Names) {
        (self.owner, self.names) = (owner, names);
        self.module = self.items.module_at(owner);
        self.rules = self.items.file_at(owner).rules;
        self.name = self.items.qualified_name(self.module, name);
        self.is_broken |= names.is_broken;
        if let Some(mistakes) = names.mistakes.get(&owner) {
            self.draft.diagnostics.extend_from_slice(&mistakes.errors);
        }
    }

    fn check_function(&mut self, function: usize, id: FunctionId, key: &Key) -> Expr {
        let (syntax, signature) =
            (self.items.functions[function].syntax, self.items.signature(function));
        self.enter(syntax.name.span, &syntax.name.text, self.items.function_names(function));
        if signature.is_generic() {
            let given = self.instances[id].type_arguments.clone();
            let arguments =
                given.unwrap_or_else(|| self.infer_exactly(signature, &key.parameters).into());
            let is_typed = syntax.parameters.iter().all(|parameter| parameter.ty.is_some());
            self.add_types_to_name(if is_typed { &arguments } else { &key.parameters });
            self.type_arguments = arguments;
        }
        let copies = self.parameters(&syntax.parameters, &key.parameters);
        let code = match &syntax.body {
            ast::FunctionBody::Block(block) => self.block_body(block),
            ast::FunctionBody::Expr(value) => self.value_body(value),
            ast::FunctionBody::Extern => node::invalid(syntax.name.span),
        };
        node::after(copies, code)
    }

    fn add_types_to_name(&mut self, types: &[Type]) {
        let size = types.iter().fold(0, |sum: u32, &ty| sum.saturating_add(self.types.size(ty)));
        let names = if size > MAX_NAMED_TYPES { "...".into() } else { self.types.names(types) };
        self.name += &format!("<{names}>");
    }

    /// Declares the parameters. Stores may give a `var` parameter a fuller type than its argument
    /// had, so such a one is a copy; this returns the statements that make the copies.
    fn parameters(&mut self, parameters: &'a [ast::Parameter], types: &[Type]) -> Vec<Expr> {
        let mut originals = Vec::new();
        for (ast::Parameter { name, mode, ty: written, .. }, &ty) in parameters.iter().zip(types) {
            let is_open = self.types.is_partial(ty) || self.as_function(ty) != ty;
            match (mode, written) {
                (ParameterMode::InOut, None) => drop(self.declare_inferred(name, ty, false)),
                (ParameterMode::Mutable, None) if is_open => {
                    let local =
                        self.draft.add_local(Some(&name.text), ty, Mode::Immutable, name.span);
                    originals.push((name, node::local(local, ty, name.span)));
                }
                _ => drop(self.declare(name, ty)),
            }
        }
        originals.into_iter().map(|(name, value)| self.initialize(name, value, false)).collect()
    }

    fn block_body(&mut self, block: &'a ast::Block) -> Expr {
        let mut statements = self.statements(&block.statements);
        let end = Span { start: block.span.end.saturating_sub(1), ..block.span };
        let last = self.fall_off_end(end);
        let ty = last.as_ref().map_or(Type::NEVER, |last| last.ty);
        statements.extend(last.filter(|last| last.ty != Type::VOID));
        node::block(statements, ty, block.span)
    }

    fn value_body(&mut self, value: &'a ast::Expr) -> Expr {
        let code = self.expr(value, self.exits.target());
        if code.ty == Type::VOID && matches!(value.kind, ast::ExprKind::Block { .. }) {
            let end = Span { start: value.span.end.saturating_sub(1), ..value.span };
            let last = self.fall_off_end(end).unwrap_or_else(|| node::nothing(end));
            return node::after(vec![code], last);
        }
        self.last_value(code, value.span)
    }

    fn check_constant(&mut self, constant: usize) -> Expr {
        let syntax = self.items.constants[constant].syntax;
        let is_evaluated = self.goal == Goal::Eval && constant == 0;
        self.enter(syntax.name.span, &syntax.name.text, self.items.constant_names(constant));
        self.exits.forbid_returns();
        let (span, hint) = (syntax.value.span, self.exits.target());
        let value = self.expr(&syntax.value, hint);
        let value = if is_evaluated { value } else { self.require_value(value, span) };
        if !is_evaluated && hint.is_none() && super::statement::is_blank(&syntax.value) {
            let example = super::stores::example(self.types.kind(value.ty));
            return self.fail(errors::needs_annotation(&syntax.name, example));
        }
        let value = self.last_value(value, span);
        self.record_definition(&syntax.name, Symbol::Constant, Some(value.ty));
        value
    }

    fn check_default(&mut self, ty: Type, field: usize) -> Expr {
        let declaration = self.declaration_of(ty).expect("only a struct has defaults");
        let syntax = self.items.types[declaration].syntax;
        let ast::Field { name, default, .. } = &syntax.fields()[field];
        let shown = format!("{}.{}", syntax.name().text, name.text);
        self.enter(name.span, &shown, self.items.default_names(declaration));
        self.type_arguments = self.types.kind(ty).parts().into();
        self.exits.forbid_returns();
        let default = default.as_ref().expect("the field has a default");
        let value = self.value(default, self.exits.target());
        self.last_value(value, default.span)
    }

    fn check_test(&mut self, test: usize) -> Expr {
        let ast::Test { name, body } = self.items.tests[test].syntax;
        let shown = format!("test.{}", name.text.replace(char::is_control, " "));
        self.enter(name.span, &shown, self.items.test_names(test));
        self.block_body(body)
    }

    fn check_closure(&mut self, key: &Key) -> Expr {
        let ty = key.parameters[0];
        let literal = self.closure_literal_of(ty).expect("the instance is of a closure literal");
        self.enter(literal.span, "closure", literal.names);
        (self.name, self.type_arguments) = (literal.name.clone(), literal.type_arguments.clone());
        let local = self.temporary(ty, Mode::Immutable, literal.span);
        for (index, &(binding, name)) in literal.captures.iter().enumerate() {
            let (ty, captured) = (self.types.fields(ty)[index].ty, Some(index));
            self.variables.add(Variable { name, binding, local, ty, captured, open: None });
        }
        let copies = self.parameters(&literal.syntax.parameters, &key.parameters[1..]);
        node::after(copies, self.value_body(&literal.syntax.body))
    }

    fn check_adapter(&mut self, key: &Key, span: Span) -> Expr {
        self.enter(span, "adapter", self.declarations);
        let mut values = Vec::new();
        for &ty in &key.parameters {
            values.push(node::local(self.temporary(ty, Mode::Immutable, span), ty, span));
        }
        let closure = values.remove(0);
        let inputs = values.into_iter().map(|value| Input::Value(value, span)).collect();
        let call = self.call_closure(closure, inputs, key.result, span);
        self.last_value(call, span)
    }
}
