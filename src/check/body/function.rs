//! Sets up a pass for each kind of instance, and keeps its results.

use std::mem;

use super::Body;
use super::exits::Exits;
use super::variables::{Role, Variable};
use crate::check::calls::Input;
use crate::check::checker::Checker;
use crate::check::index::Symbol;
use crate::check::instances::{Dependence, Key, Source};
use crate::check::items::ModuleId;
use crate::check::operators::Host;
use crate::check::tree::{Expr, FunctionId, Mode, Origin};
use crate::check::{Goal, errors, node};
use crate::source::Span;
use crate::syntax::ast::{self, ParameterMode};
use crate::types::Type;

/// The longest list of types in a function's name.
const MAX_NAMED_TYPES: u32 = 24;

pub struct Outcome {
    pub result: Type,
    /// Whether every exit already has the result's type, though the pass did not know it.
    pub exits_agree: bool,
    pub dependence: Dependence,
}

impl<'a> Checker<'a> {
    /// Runs one pass. `assumed` is the result type that the last one found, or `Never`.
    pub fn check_instance(&mut self, id: FunctionId, assumed: Type) -> Outcome {
        let key = self.instances[id].key.clone();
        let outer = Box::new(mem::replace(&mut self.body, Body::new(ModuleId::ROOT)));
        self.body.instance = Some(id);
        self.body.type_arguments = key.type_arguments.clone();
        self.body.exits = Exits::new(key.result, assumed);
        let (span, code) = match key.source {
            Source::Function(function) => self.check_function(function, &key),
            Source::Constant(constant) => self.check_constant(constant),
            Source::Test(test) => self.check_test(test),
            Source::Closure => self.check_closure(&key),
            Source::Adapter(span) => (span, self.check_adapter(&key, span)),
            Source::Synthesized => unreachable!("a synthesized function has no source"),
        };
        let (result, exits_agree) = self.inferred_result();
        self.settle_open_variables();
        self.warn_of_unused_variables();

        let mut body = mem::replace(&mut self.body, *outer);
        let name = mem::take(&mut body.name);
        let mut function = body.take_function(name, key.parameters.len(), result, code);
        function.span = span;
        if !self.items.is_library(span) {
            function.origin = Origin::User;
        }
        let instance = &mut self.instances[id];
        instance.function = Some(function);
        (instance.diagnostics, instance.uses) = (body.diagnostics, body.uses);
        instance.occurrences = body.occurrences;
        Outcome { result, exits_agree, dependence: body.dependence }
    }

    pub fn qualified_name(&self, module: ModuleId, name: &str) -> String {
        match self.items.module(module).name {
            "" => name.to_owned(),
            prefix => format!("{prefix}.{name}"),
        }
    }

    /// Takes on the names and the rules of the file that `span` is in.
    fn enter(&mut self, span: Span, name: &str) {
        self.body.module = self.items.module_at(span);
        self.body.rules = self.items.file_at(span).rules;
        self.body.name = self.qualified_name(self.body.module, name);
    }

    fn check_function(&mut self, function: usize, key: &Key) -> (Span, Expr) {
        let syntax = self.items.functions[function].syntax;
        self.enter(syntax.name.span, &syntax.name.text);
        self.body.type_parameters = &syntax.type_parameters;
        if self.signature(function).is_generic() {
            let is_typed = syntax.parameters.iter().all(|parameter| parameter.ty.is_some());
            self.add_types_to_name(if is_typed { &key.type_arguments } else { &key.parameters });
        }
        let (parameters, types) = (&syntax.parameters, &key.parameters);
        let code = match &syntax.body {
            ast::FunctionBody::Block(block) => {
                self.with_parameters(parameters, types, block.span, |this| this.block_body(block))
            }
            ast::FunctionBody::Expr(value) => {
                self.with_parameters(parameters, types, value.span, |this| this.value_body(value))
            }
            ast::FunctionBody::Extern => node::invalid(syntax.name.span),
        };
        (syntax.name.span, code)
    }

    fn add_types_to_name(&mut self, types: &[Type]) {
        let size = types.iter().fold(0, |sum: u32, &ty| sum.saturating_add(self.types.size(ty)));
        let names = if size > MAX_NAMED_TYPES { "...".into() } else { self.types.names(types) };
        self.body.name += &format!("<{names}>");
    }

    fn with_parameters(
        &mut self,
        parameters: &'a [ast::Parameter],
        types: &[Type],
        span: Span,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        self.scoped(span, |this| {
            let mut open_copies = Vec::new();
            for (parameter, &ty) in parameters.iter().zip(types) {
                let (name, is_untyped) = (&parameter.name, parameter.ty.is_none());
                let is_open =
                    is_untyped && (this.types.is_partial(ty) || this.as_function(ty) != ty);
                match parameter.mode {
                    ParameterMode::InOut if is_untyped => {
                        this.declare_inferred(name, ty, (Mode::InOut, Role::Parameter), false)
                    }
                    ParameterMode::InOut => this.declare(name, ty, Mode::InOut, Role::Parameter),
                    ParameterMode::Mutable if !is_open => {
                        this.declare(name, ty, Mode::Mutable, Role::Parameter)
                    }
                    mode => {
                        let id = this.declare(name, ty, Mode::Immutable, Role::Parameter);
                        open_copies.extend((mode == ParameterMode::Mutable).then_some((name, id)));
                        id
                    }
                };
            }
            // Stores may give a `var` parameter a fuller type than its argument had.
            let copies = open_copies.into_iter().map(|(name, id)| {
                let value = this.read_variable(id, name.span);
                this.initialize(name, value, (Mode::Mutable, Role::Parameter), false)
            });
            let copies = copies.collect();
            node::after(copies, body(this))
        })
    }

    fn block_body(&mut self, block: &'a ast::Block) -> Expr {
        let mut statements = self.scoped(block.span, |this| this.statements(&block.statements));
        let end = Span { start: block.span.end.saturating_sub(1), ..block.span };
        let last = self.fall_off_end(end);
        let ty = last.as_ref().map_or(Type::NEVER, |last| last.ty);
        statements.extend(last.filter(|last| last.ty != Type::VOID));
        node::block(statements, ty, block.span)
    }

    fn value_body(&mut self, value: &'a ast::Expr) -> Expr {
        let code = self.expr(value, self.body.exits.target());
        if code.ty == Type::VOID && matches!(value.kind, ast::ExprKind::Block { .. }) {
            let end = Span { start: value.span.end.saturating_sub(1), ..value.span };
            let last = self.fall_off_end(end).unwrap_or_else(|| node::nothing(end));
            return node::after(vec![code], last);
        }
        self.last_value(code, value.span)
    }

    fn check_constant(&mut self, constant: usize) -> (Span, Expr) {
        let syntax = self.items.constants[constant].syntax;
        let is_evaluated = self.goal == Goal::Eval && constant == 0;
        self.enter(syntax.name.span, &syntax.name.text);
        self.body.exits.forbid_returns();
        let (span, hint) = (syntax.value.span, self.body.exits.target());
        let value = self.expr(&syntax.value, hint);
        let value = if is_evaluated { value } else { self.require_value(value, span) };
        if !is_evaluated && hint.is_none() && super::statement::is_blank(&syntax.value) {
            let example = super::stores::example(self.types.kind(value.ty));
            return (span, self.fail(errors::needs_annotation(&syntax.name, example)));
        }
        let value = self.last_value(value, span);
        self.record_definition(&syntax.name, Symbol::Constant, Some(value.ty));
        (syntax.name.span, value)
    }

    fn check_test(&mut self, test: usize) -> (Span, Expr) {
        let syntax = self.items.tests[test].1;
        self.enter(
            syntax.name.span,
            &format!("test.{}", syntax.name.text.replace(char::is_control, " ")),
        );
        (syntax.name.span, self.block_body(&syntax.body))
    }

    fn check_closure(&mut self, key: &Key) -> (Span, Expr) {
        let ty = key.parameters[0];
        let literal = self.closure_literal_of(ty).expect("the instance is of a closure literal");
        self.enter(literal.span, "closure");
        self.body.type_parameters = literal.scope.parameters;
        self.body.name = literal.name.clone();
        let local = self.temporary(ty, Mode::Immutable, literal.span);
        for (index, &name) in literal.captures.iter().enumerate() {
            let (ty, role) = (self.types.fields(ty)[index].ty, Role::Captured(index));
            let mode = Mode::Immutable;
            let variable = Variable { name, local, ty, mode, role, is_used: true, open: None };
            self.body.variables.add(variable);
        }
        let ast::Closure { parameters, body, .. } = literal.syntax;
        let types = &key.parameters[1..];
        (literal.span, self.with_parameters(parameters, types, body.span, |it| it.value_body(body)))
    }

    fn check_adapter(&mut self, key: &Key, span: Span) -> Expr {
        self.enter(span, "adapter");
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
