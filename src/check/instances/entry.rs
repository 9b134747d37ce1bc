//! The function that an executable starts in.

use crate::check::body::Body;
use crate::check::{Goal, errors};
use crate::diagnostic::closest;
use crate::operators::Operand;
use crate::resolve::{Known, ModuleId, Template};
use crate::source::Span;
use crate::syntax::ast::Linkage;
use crate::tree::{Argument, Expr, ExprKind, Mode, Pattern, Relation, node};
use crate::types::Type;

impl Body<'_, '_> {
    /// The body of the entry, if the goal has one. A `main` is checked whatever the goal.
    pub fn exit_status_of_program(&mut self) -> Option<Expr> {
        let span = self.items.start();
        let main = self.call_main();
        match self.goal {
            Goal::Executable => Some(main.unwrap_or_else(|| self.missing_main(span))),
            Goal::Tests => Some(self.run_chosen_test(span)),
            Goal::Eval => Some(self.print_constant()),
            Goal::Check | Goal::Editor | Goal::Members(_) | Goal::Library => None,
        }
    }

    fn missing_main(&mut self, span: Span) -> Expr {
        let root = self.items.module(ModuleId::ROOT);
        if root.broken.is_empty() {
            let similar = closest("main", root.functions.keys().copied());
            self.report(errors::missing_main(span, similar));
        }
        self.is_broken = true;
        node::invalid(span)
    }

    /// The exit status of a call of `main`, if there is one.
    fn call_main(&mut self) -> Option<Expr> {
        let overloads = self.items.module(ModuleId::ROOT).functions.get("main")?;
        let (main, last) = (overloads[0], overloads[overloads.len() - 1]);
        let syntax = self.items.functions[main].syntax;
        let span = syntax.name.span;
        if last != main {
            let name = &self.items.functions[last].syntax.name;
            return Some(self.fail(errors::duplicate("function", name, span)));
        }
        let Some(parameters) = self.main_parameters(main) else {
            return Some(self.fail(errors::main_parameters(span)));
        };
        let arguments = parameters.iter().map(|_| Argument::Value(self.program_arguments(span)));
        let arguments = arguments.collect();
        let instance = self.function_instance(main, &[], parameters, span)?;
        let result = self.result_of(instance);
        let status = self.exit_status(node::call(instance, arguments, result, span));
        Some(
            status
                .unwrap_or_else(|| self.fail(errors::main_result(&self.types.name(result), span))),
        )
    }

    fn main_parameters(&mut self, main: usize) -> Option<Vec<Type>> {
        let signature = self.items.signature(main);
        let is_extern = self.items.functions[main].syntax.linkage == Linkage::Extern;
        let strings = self.types.array(Type::STRING);
        match &signature.parameters[..] {
            _ if signature.type_parameter_count > 0 || is_extern => None,
            [] => Some(Vec::new()),
            [only] if !only.is_in_out() => {
                let untyped = Template::Known(strings);
                let ty = self.substitute(only.template.as_ref().unwrap_or(&untyped), &[]);
                (ty == strings || ty == Type::ERROR).then(|| vec![ty])
            }
            _ => None,
        }
    }

    fn program_arguments(&mut self, span: Span) -> Expr {
        self.call_library(Known::Args, Vec::new(), span)
    }

    /// Turns what `main` or a test returns into a status, if it has a type that can be one.
    fn exit_status(&mut self, call: Expr) -> Option<Expr> {
        let span = call.span;
        let status = |code| node::integer(code, Type::INT, span);
        match call.ty {
            Type::INT | Type::NEVER | Type::ERROR => return Some(call),
            Type::VOID => return Some(node::after(vec![call], status(0))),
            _ => {}
        }
        let (value_type, error_type) = self.types.result_parts(call.ty)?;
        let value = self.temporary(value_type, Mode::Immutable, span);
        let error = self.temporary(error_type, Mode::Immutable, span);
        let success =
            if value_type == Type::INT { node::local(value, Type::INT, span) } else { status(0) };
        let mut message = vec![node::string("error:", span)];
        if !matches!(error_type, Type::VOID | Type::NEVER) {
            message.push(node::local(error, error_type, span));
        }
        let failure = node::after(vec![self.print_line(message, true, span)], status(1));
        let arm = |variant, local| Pattern::Variant(variant, vec![Pattern::Bind(local)]);
        let arms = vec![(arm(0, value), success), (arm(1, error), failure)];
        Some(node::matching(call, arms, Type::INT, span))
    }

    fn print_line(&mut self, values: Vec<Expr>, to_error: bool, span: Span) -> Expr {
        let operands = values.into_iter().map(|value| Operand::value(value, span)).collect();
        self.operators().print(operands, to_error, true, span)
    }

    fn run_chosen_test(&mut self, span: Span) -> Expr {
        let array = Box::new(self.program_arguments(span));
        let index = Box::new(node::integer(0, Type::INT, span));
        let text =
            node::expr(ExprKind::Element { array, index, checked: true }, Type::STRING, span);
        let optional = Box::new(self.call_library(Known::ParseInt, vec![text], span));
        let number = node::expr(ExprKind::Unwrap { optional, checked: true }, Type::INT, span);
        let chosen = self.temporary(Type::INT, Mode::Immutable, span);
        let mut branches = Vec::new();
        for (test, syntax) in self.items.root_tests().collect::<Vec<_>>() {
            let position = node::integer(branches.len() as u64, Type::INT, span);
            let is_chosen =
                node::compare(node::local(chosen, Type::INT, span), Relation::Equal, position);
            branches.push((is_chosen, self.run_test(test, syntax.name.span)));
        }
        let no_such_test = Box::new(node::integer(2, Type::INT, span));
        let status = node::expr(ExprKind::If(branches, no_such_test), Type::INT, span);
        node::after(vec![node::bind(chosen, number, span)], status)
    }

    fn run_test(&mut self, test: usize, span: Span) -> Expr {
        let Some(instance) = self.test_instance(test) else { return node::invalid(span) };
        let result = self.result_of(instance);
        let status = self.exit_status(node::call(instance, Vec::new(), result, span));
        status.unwrap_or_else(|| self.fail(errors::test_result(&self.types.name(result), span)))
    }

    fn print_constant(&mut self) -> Expr {
        let span = self.items.constants[0].syntax.value.span;
        let value = self.constant_value(0, span);
        let mut statements = Vec::new();
        if !matches!(value.ty, Type::VOID | Type::NEVER) {
            let suffix = node::string(format!(": {}", self.types.name(value.ty)), span);
            statements.push(self.print_line(vec![value, suffix], false, span));
        }
        node::after(statements, node::integer(0, Type::INT, span))
    }
}
