//! The functions that C calls: exports and callbacks.

use inkwell::module::Linkage;
use inkwell::values::{BasicValueEnum, FunctionValue, PointerValue};

use super::abi::{Passing, Plan};
use super::values::Source;
use crate::codegen::counting::Change;
use crate::codegen::unit::Unit;
use crate::codegen::value::Value;
use crate::codegen::writer::{Built, Writer};
use crate::mir::{FunctionId, Holding};
use crate::tree::{CSignature, CType, Form};

/// An argument from C. One with `&` is a copy of what is at `origin`, since C may pass one address
/// twice, and Ferrule counts on two `&` parameters being apart.
struct Received<'ctx> {
    value: Value<'ctx>,
    origin: Option<PointerValue<'ctx>>,
}

impl<'ctx> Unit<'_, 'ctx> {
    /// The function with C's convention that calls `target`, after `prepare`.
    pub fn define_export(
        &self,
        signature: &CSignature,
        target: FunctionId,
        prepare: FunctionValue<'ctx>,
    ) {
        let plan = self.plan(signature);
        let linkage = if signature.is_callback() { Linkage::Internal } else { Linkage::External };
        let function =
            self.add_function(&signature.symbol, self.c_function_type(&plan, None), linkage);
        for (at, attribute) in self.c_attributes(&plan) {
            function.add_attribute(at, attribute);
        }
        let w = Writer::new(self, function);
        w.call(prepare, &[]);
        let site = self.site(self.program.functions[target.0].span);
        let received = w.receive_from_c(signature, &plan, site);
        let result = w.call_for_c(target, &received, site);
        for (parameter, Received { value, origin }) in signature.parameters.iter().zip(&received) {
            origin.iter().for_each(|&origin| w.write_for_c(&parameter.ty, value, origin));
        }
        w.return_to_c(&signature.result, &plan.result, &result, site);
    }

    pub fn callback(&self, number: u32) -> PointerValue<'ctx> {
        let function = self.module.get_function(&CSignature::callback_symbol(number));
        function.expect("the ways in are defined first").as_global_value().as_pointer_value()
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    fn receive_from_c(
        &self,
        signature: &CSignature,
        plan: &Plan<'ctx>,
        site: PointerValue<'ctx>,
    ) -> Vec<Received<'ctx>> {
        let for_result = usize::from(matches!(plan.result, Passing::Addressed(_)));
        let mut incoming = self.function.get_param_iter().skip(for_result).peekable();
        let mut received = Vec::new();
        for (parameter, passing) in signature.parameters.iter().zip(&plan.parameters) {
            let first = *incoming.peek().expect("the plan counted them");
            first.set_name(&parameter.name);
            let description = match signature.is_callback() {
                true => format!("argument {} of a callback", received.len() + 1),
                false => format!("the argument `{}` of `{}`", parameter.name, signature.symbol),
            };
            let source = Source { description: &description, site };
            let origin =
                incoming.next_if(|_| parameter.is_in_out).map(|it| it.into_pointer_value());
            let value = match origin {
                Some(origin) => {
                    self.require_address(origin, source);
                    self.copy_from_c(&parameter.ty, origin)
                }
                None => self.accept(&parameter.ty, passing, &mut incoming, source),
            };
            received.push(Received { value, origin });
        }
        received
    }

    /// Calls `target`, and releases the arguments that it only borrows.
    fn call_for_c(
        &self,
        target: FunctionId,
        received: &[Received<'ctx>],
        site: PointerValue<'ctx>,
    ) -> Value<'ctx> {
        let (unit, callee) = (self.unit, &self.unit.program.functions[target.0]);
        let room = unit.stays_in_memory(callee.result);
        let room = room.then(|| self.alloca(unit.layout(callee.result).llvm, "result"));
        let mut arguments: Vec<BasicValueEnum> = room.into_iter().map(Into::into).collect();
        // A callback first takes its closure, which has no parts to pass.
        let parameters = &callee.parameters()[callee.parameter_count - received.len()..];
        for (parameter, Received { value, origin }) in parameters.iter().zip(received) {
            match origin {
                Some(_) => arguments.push(value.address().pointer.into()),
                None => self.pass(parameter.ty, value, &mut arguments),
            }
        }
        arguments.extend(callee.takes_site.then_some(BasicValueEnum::from(site)));
        let call = self.call(unit.function(target), &arguments);
        let result = room.map_or_else(|| self.receive(call), Value::at);
        for (parameter, Received { value, .. }) in parameters.iter().zip(received) {
            if parameter.holding == Holding::Borrowed {
                self.change_counts(Change::Release(None), parameter.ty, value);
            }
        }
        result
    }

    fn return_to_c(
        &self,
        c: &CType,
        passing: &Passing<'ctx>,
        result: &Value<'ctx>,
        site: PointerValue<'ctx>,
    ) {
        match (passing, &c.form) {
            (Passing::Nothing, _) => self.return_void(),
            (Passing::Addressed(_), _) => {
                self.write_for_c(c, result, self.parameter(0, "result").into_pointer_value());
                self.return_void();
            }
            (_, Form::Text) => {
                let is_measured = || self.unit.context.bool_type().const_zero();
                let copy = self.text_for_c(c, result, is_measured, site);
                self.change_counts(Change::Release(None), c.ty, result);
                self.return_scalar(copy);
            }
            _ => match &self.send(c, passing, result)[..] {
                [only] => self.return_scalar(*only),
                several => _ = self.builder.build_aggregate_return(several).built(),
            },
        }
    }
}
