//! Calls to C. `exports` has the calls from it.

mod abi;
mod exports;
mod values;

use inkwell::IntPredicate;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Linkage;
use inkwell::types::FunctionType;
use inkwell::values::{BasicValueEnum, CallSiteValue, FunctionValue, IntValue, PointerValue};
use smallvec::smallvec;

use self::abi::{Passing, Plan};
use self::values::Source;
use super::body::Body;
use super::counting::Change;
use super::dropping::DESTRUCTOR;
use super::layout::{CELL_HEADER, WORD};
use super::unit::Unit;
use super::value::{Leaves, Value};
use super::writer::{Built, Odds, Writer, as_arguments, returned};
use crate::mir::{Argument, Callee, Program, Rvalue, StatementKind};
use crate::tree::{CParameter, CSignature, CType, ExternId, Form};
use crate::types::Type;

/// What is left to do for an argument once the call has returned.
type Afterwards<'w> = Vec<Box<dyn FnOnce() + 'w>>;

/// Whether the program asks for `c::errno()`. Only then is it kept from one call to the next.
pub(super) fn reads_errno(program: &Program) -> bool {
    program.functions.iter().flat_map(|function| &function.body).any(|statement| {
        matches!(statement.kind, StatementKind::Let(_, Rvalue::Call(Callee::Runtime(function), _))
            if matches!(function.name, "c_errno" | "c_set_errno"))
    })
}

impl<'ctx> Unit<'_, 'ctx> {
    /// LLVM is to assume nothing from the name: a library may give it another meaning.
    fn c_function(
        &self,
        symbol: &str,
        ty: FunctionType<'ctx>,
        attributes: &[(AttributeLoc, Attribute)],
    ) -> PointerValue<'ctx> {
        let of_runtime = symbol.strip_prefix("ferrule_").and_then(crate::abi::function);
        let known = of_runtime.map(|declared| self.runtime_function(declared));
        let function = known.or_else(|| self.module.get_function(symbol)).unwrap_or_else(|| {
            self.make_way_for(symbol);
            let function = self.module.add_function(symbol, ty, Some(Linkage::External));
            self.mark(function, AttributeLoc::Function, &["nobuiltin"]);
            let is_declared =
                |at: &_| matches!(*at, AttributeLoc::Param(at) if at < ty.count_param_types());
            for &(at, attribute) in attributes.iter().filter(|(at, _)| is_declared(at)) {
                function.add_attribute(at, attribute);
            }
            function
        });
        function.as_global_value().as_pointer_value()
    }

    /// The code of a function value whose cell holds the address of a C function.
    fn caller_of(&self, signature: &CSignature) -> FunctionValue<'ctx> {
        let types = || signature.parameters.iter().map(|parameter| parameter.ty.ty);
        let (result, pointer) = (signature.result.ty, self.pointer_type().into());
        let parameters =
            [pointer].into_iter().chain(types().flat_map(|ty| self.argument_types(ty)));
        let ty = self.signature_returning(result, parameters.collect());
        let w = Writer::new(self, self.add_function("fer.call_c", ty, Linkage::Internal));
        let mut incoming = w.function.get_param_iter().skip(self.stays_in_memory(result).into());
        let cell = incoming.next().expect("it comes first").into_pointer_value();
        let code = w.load_untagged(pointer, cell).into_pointer_value();
        let receive = |ty| {
            let leaves: Leaves = incoming.by_ref().take(self.argument_types(ty).len()).collect();
            match self.stays_in_memory(ty) {
                true => Value::at(leaves[0].into_pointer_value()),
                false => Value::Registers(leaves),
            }
        };
        let arguments: Vec<_> = types().map(receive).collect();
        let site = self.pointer_type().const_null();
        let value = w.call_c_function(signature, Some(code), &arguments, site);
        for (ty, argument) in types().zip(&arguments) {
            w.change_counts(Change::Release(None), ty, argument);
        }
        w.return_value(result, &value);
        w.function
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    /// Two modules may declare one symbol differently, so the call states its own type.
    pub fn call_c(
        &self,
        symbol: &str,
        ty: FunctionType<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> CallSiteValue<'ctx> {
        let code = self.unit.c_function(symbol, ty, &[]);
        self.builder.build_indirect_call(ty, code, &as_arguments(arguments), "").built()
    }

    /// Calls the function at `code`, or else the one of the signature's symbol. The result is
    /// taken before the arguments go, since a string may point into one of them.
    fn call_c_function(
        &self,
        signature: &CSignature,
        code: Option<PointerValue<'ctx>>,
        arguments: &[Value<'ctx>],
        site: PointerValue<'ctx>,
    ) -> Value<'ctx> {
        let (plan, mut afterwards) = (self.unit.plan(signature), Afterwards::new());
        let is_addressed = matches!(plan.result, Passing::Addressed(_));
        let room = is_addressed.then(|| self.room_for_c(&signature.result).into());
        let mut values = Vec::from_iter(room);
        for (at, (parameter, value)) in signature.parameters.iter().zip(arguments).enumerate() {
            let c = &parameter.ty;
            match &c.form {
                Form::Text => {
                    let is_measured = || self.is_measured(signature, arguments, at);
                    let copy = self.text_for_c(c, value, is_measured, site);
                    afterwards.push(Box::new(move || _ = self.runtime("c_free", &[copy])));
                    values.push(copy);
                }
                Form::Elements(element) => {
                    values.push(
                        self.lend_elements(parameter, element, value, &mut afterwards).into(),
                    );
                }
                _ if parameter.is_in_out => {
                    values.push(self.lend(c, value, &mut afterwards).into())
                }
                // The checker has put an address in the place of a callback.
                Form::Function(_) => values.push(self.get(Type::C_POINTER, value, 0)),
                _ => values.extend(self.send(c, &plan.parameters[at], value)),
            }
        }
        let results = room.map_or_else(Vec::new, |room| vec![room]);
        let results = [results, self.call_as_planned(signature, &plan, code, &values)].concat();
        let description = match code {
            None => &format!("the result of `{}`", signature.symbol),
            Some(_) => "the result of a C function",
        };
        let source = Source { description, site };
        let result = self.accept(&signature.result, &plan.result, &mut results.into_iter(), source);
        afterwards.into_iter().for_each(|finish| finish());
        result
    }

    /// Gives the parts of the result that come back in registers.
    fn call_as_planned(
        &self,
        signature: &CSignature,
        plan: &Plan<'ctx>,
        code: Option<PointerValue<'ctx>>,
        values: &[BasicValueEnum<'ctx>],
    ) -> Vec<BasicValueEnum<'ctx>> {
        let unit = self.unit;
        let (ty, attributes) = (unit.callee_type(plan, signature.fixed), unit.c_attributes(plan));
        let code = code.unwrap_or_else(|| unit.c_function(&signature.symbol, ty, &attributes));
        let around = |name| unit.reads_errno.then(|| self.runtime(name, &[]));
        around("c_restore_errno");
        let call = self.builder.build_indirect_call(ty, code, &as_arguments(values), "").built();
        attributes.into_iter().for_each(|(at, attribute)| call.add_attribute(at, attribute));
        around("c_save_errno");
        let Value::Registers(parts) = self.receive(call) else {
            unreachable!("they are registers")
        };
        parts.into_vec()
    }

    /// Whether an integer among the later arguments is the size of the string at `at`, as for
    /// `write`. C then needs no NUL to tell where the string ends.
    fn is_measured(
        &self,
        signature: &CSignature,
        arguments: &[Value<'ctx>],
        at: usize,
    ) -> IntValue<'ctx> {
        let later = signature.parameters.iter().zip(arguments).skip(at + 1);
        let integers = later.filter(|(it, _)| it.ty.ty.is_integer() && !it.is_in_out);
        integers.fold(self.unit.context.bool_type().const_zero(), |found, (parameter, value)| {
            let ty = parameter.ty.ty;
            let number = self.widen(self.get(ty, value, 0).into_int_value(), ty.is_signed());
            let is_size = self.compare(number, IntPredicate::EQ, self.text_size(&arguments[at]));
            self.builder.build_or(found, is_size, "").built()
        })
    }

    /// The address for a `&` argument: of the place itself, or of a copy that is then read back.
    fn lend<'w>(
        &'w self,
        c: &'w CType,
        place: &'w Value<'ctx>,
        afterwards: &mut Afterwards<'w>,
    ) -> PointerValue<'ctx> {
        if c.is_shared() {
            return place.address().pointer;
        }
        let copy = self.room_for_c(c);
        self.write_for_c(c, place, copy);
        afterwards.push(Box::new(move || self.read_from_c(c, copy, place.address())));
        copy
    }

    /// As [`Self::lend`], for the elements of an array.
    fn lend_elements<'w>(
        &'w self,
        parameter: &'w CParameter,
        c: &'w CType,
        array: &Value<'ctx>,
        afterwards: &mut Afterwards<'w>,
    ) -> PointerValue<'ctx> {
        let ty = parameter.ty.ty;
        let first = self.first(ty, array);
        if c.is_shared() {
            return first;
        }
        let (length, stride) = (self.length(ty, array), c.size());
        let size = self.builder.build_int_mul(length, self.int(stride as i64), "").built();
        let copy = returned(self.runtime("c_allocate", &[size.into()])).into_pointer_value();
        let item = self.unit.context.i8_type().array_type(stride as u32);
        let pair = move |index| (self.element(ty, first, index), self.item(copy, item, index));
        self.repeat(length, |index| {
            let (own, copied) = pair(index);
            self.write_for_c(c, &Value::Memory(own), copied);
        });
        afterwards.push(Box::new(move || {
            if parameter.is_in_out {
                self.repeat(length, |index| {
                    let (own, copied) = pair(index);
                    self.read_from_c(c, copied, own);
                });
            }
            self.runtime("c_free", &[copy.into()]);
        }));
        copy
    }

    /// The function value that calls `code`, which is `null` for a null pointer.
    fn function_from_c(&self, signature: &CSignature, code: PointerValue<'ctx>) -> Value<'ctx> {
        let (is_present, null) = (self.is_not_null(code), code.get_type().const_null());
        let caller = self.unit.caller_of(signature).as_global_value().as_pointer_value();
        let make_cell = || {
            let cell = self.allocate(CELL_HEADER + WORD);
            let destructor = self.cell_destructor(Type::C_POINTER).as_global_value();
            self.write(self.offset(cell, WORD), destructor.as_pointer_value(), DESTRUCTOR);
            self.builder.build_store(self.offset(cell, CELL_HEADER), code).built();
            cell.into()
        };
        let cell = self
            .choose((is_present, Odds::Unknown), ["code", "no_code"], make_cell, || null.into());
        Value::Registers(smallvec![self.select(is_present, caller, null), cell])
    }
}

impl<'ctx> Body<'_, 'ctx> {
    pub fn call_extern(&mut self, id: ExternId, arguments: &[Argument]) -> Value<'ctx> {
        let arguments: Vec<_> =
            arguments.iter().map(|argument| self.argument(argument).1).collect();
        let signature = &self.unit.program.externs[id.0 as usize];
        // A position is static data, so one is made only for a call that can fault.
        let mut types = signature.parameters.iter().map(|it| &it.ty).chain([&signature.result]);
        let site = match types.any(|c| matches!(c.form, Form::Text | Form::Function(_))) {
            true => self.site(),
            false => self.unit.pointer_type().const_null(),
        };
        self.w.call_c_function(signature, None, &arguments, site)
    }
}
