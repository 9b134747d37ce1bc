//! Calls of Ferrule functions, function values and the runtime.

use inkwell::values::{BasicValueEnum, CallSiteValue};

use super::body::Body;
use super::layout::{CELL_HEADER, leaf};
use super::value::Value;
use super::writer::{Built, as_arguments};
use crate::abi::{Kind, RuntimeFunction};
use crate::mir::{Argument, Callee, FunctionId, Local, Place};
use crate::tree::Intrinsic;
use crate::tree::Origin;
use crate::types::Type;

impl<'ctx> Body<'_, 'ctx> {
    pub fn call(
        &mut self,
        destination: Local,
        callee: &Callee,
        arguments: &[Argument],
    ) -> Value<'ctx> {
        let result = self.source.variable(destination).ty;
        let slot = self.unit.stays_in_memory(result).then(|| self.slot(destination));
        let values: Vec<BasicValueEnum> =
            slot.map(|slot| slot.pointer.into()).into_iter().collect();
        let call = match callee {
            Callee::Intrinsic(Intrinsic::Callback(number)) => {
                return Value::scalar(self.unit.callback(*number));
            }
            Callee::Intrinsic(intrinsic) => return self.intrinsic(*intrinsic, arguments, result),
            Callee::Function(id)
                if let Some(outlined) = self.unit.program.functions[id.0].parallel =>
            {
                self.run_in_parallel(*id, outlined, arguments);
                return Value::none();
            }
            Callee::Extern(id) => return self.call_extern(*id, arguments),
            Callee::Runtime(function) => return self.call_runtime(function, arguments),
            Callee::Value(function) => self.call_value(function, result, values, arguments),
            Callee::Function(id) => self.call_function(*id, values, arguments),
        };
        slot.map_or_else(|| self.w.receive(call), Value::Memory)
    }

    pub fn argument(&mut self, argument: &Argument) -> (Type, Value<'ctx>) {
        match argument {
            Argument::Owned(value) | Argument::Borrowed(value) => self.operand(value),
            Argument::InOut(place) => self.place(place),
        }
    }

    pub fn pass(&mut self, argument: &Argument, values: &mut Vec<BasicValueEnum<'ctx>>) {
        let (ty, value) = self.argument(argument);
        match argument {
            Argument::InOut(_) => values.push(value.address().pointer.into()),
            _ => self.w.pass(ty, &value, values),
        }
    }

    fn call_function(
        &mut self,
        id: FunctionId,
        mut values: Vec<BasicValueEnum<'ctx>>,
        arguments: &[Argument],
    ) -> CallSiteValue<'ctx> {
        let (callee, function) = (&self.unit.program.functions[id.0], self.unit.function(id));
        arguments.iter().for_each(|argument| self.pass(argument, &mut values));
        values.extend(callee.takes_site.then(|| BasicValueEnum::from(self.site())));
        match callee.origin {
            Origin::User => self.w.call(function, &values),
            Origin::Library => self.w.call_support(function, &values),
        }
    }

    fn call_value(
        &mut self,
        function: &Place,
        result: Type,
        mut values: Vec<BasicValueEnum<'ctx>>,
        arguments: &[Argument],
    ) -> CallSiteValue<'ctx> {
        let (ty, function) = self.place(function);
        let [code, cell] = [leaf::CODE, leaf::ENVIRONMENT]
            .map(|i| self.w.get(ty, &function, i).into_pointer_value());
        let (byte, header) = (self.unit.context.i8_type(), self.w.int(CELL_HEADER as i64));
        let first_argument = values.len();
        // SAFETY: one index suits any type. It is not `inbounds`, since the cell may be null.
        values.push(
            unsafe { self.w.builder.build_gep(byte, cell, &[header], "captures") }.built().into(),
        );
        arguments.iter().for_each(|argument| self.pass(argument, &mut values));
        let parameters = values[first_argument..].iter().map(BasicValueEnum::get_type).collect();
        let signature = self.unit.signature_returning(result, parameters);
        self.w.builder.build_indirect_call(signature, code, &as_arguments(&values), "").built()
    }

    fn call_runtime(&mut self, function: &RuntimeFunction, arguments: &[Argument]) -> Value<'ctx> {
        let (mut values, mut arguments) = (Vec::new(), arguments.iter());
        for kind in function.parameters {
            match kind {
                Kind::Site => values.push(self.site().into()),
                _ => self.pass(arguments.next().expect("the checker counted them"), &mut values),
            }
        }
        let call = || self.w.receive(self.w.call(self.unit.runtime_function(function), &values));
        self.w.compare_texts(function.name, &values).map_or_else(call, Value::scalar)
    }
}
