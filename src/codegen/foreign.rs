//! Calls to C and from C.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Linkage;
use inkwell::types::{BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValueEnum, CallSiteValue, FunctionValue};

use super::body::Body;
use super::unit::Unit;
use super::value::Value;
use super::writer::{Built, Writer, as_arguments};
use crate::abi;
use crate::check::tree::{CSignature, CType, ExternId};
use crate::mir::{Argument, FunctionId};
use crate::types::Type;

impl<'ctx> Unit<'_, 'ctx> {
    fn c_type(&self, ty: CType) -> Option<BasicTypeEnum<'ctx>> {
        match ty {
            CType::Same(ty) => self.argument_types(ty).first().copied(),
            CType::Int32 | CType::Uint32 => Some(self.context.i32_type().into()),
            CType::Float32 => Some(self.context.f32_type().into()),
            CType::Elements(_) => Some(self.pointer_type().into()),
        }
    }

    fn c_function_type(&self, signature: &CSignature) -> FunctionType<'ctx> {
        let parameters: Vec<_> =
            signature.parameters.iter().filter_map(|(_, ty)| self.c_type(*ty)).collect();
        self.function_type(&parameters, self.c_type(signature.result))
    }

    /// On x86-64 a variadic function must be told how many vector registers carry arguments. A
    /// declaration may name just the parameters that it uses, so every C function is told.
    fn callee_type(&self, signature: &CSignature) -> FunctionType<'ctx> {
        let ty = self.c_function_type(signature);
        let is_told = self.module.get_triple().as_str().to_bytes().starts_with(b"x86_64");
        match ty.get_return_type() {
            Some(result) => result.fn_type(&ty.get_param_types(), is_told),
            None => self.context.void_type().fn_type(&ty.get_param_types(), is_told),
        }
    }

    /// LLVM is to assume nothing from the name: a library may give it another meaning.
    fn c_function(&self, symbol: &str, ty: FunctionType<'ctx>) -> FunctionValue<'ctx> {
        let of_runtime = symbol.strip_prefix("ferrule_").and_then(abi::function);
        let known = of_runtime.map(|declared| self.runtime_function(declared));
        known.or_else(|| self.module.get_function(symbol)).unwrap_or_else(|| {
            self.make_way_for(symbol);
            let function = self.module.add_function(symbol, ty, Some(Linkage::External));
            self.mark(function, AttributeLoc::Function, &["nobuiltin"]);
            function
        })
    }

    /// C compilers count on whoever passes a `uint8_t` or `bool` to have extended it.
    fn extensions(
        &self,
        passed: impl Iterator<Item = (AttributeLoc, CType)>,
    ) -> Vec<(AttributeLoc, Attribute)> {
        let narrow = passed.filter(|(_, ty)| matches!(*ty, CType::Same(Type::BYTE | Type::BOOL)));
        narrow.map(|(location, _)| (location, self.attribute("zeroext", 0))).collect()
    }

    /// The function with a C symbol that calls `target`, after `prepare`.
    pub fn define_export(
        &self,
        signature: &CSignature,
        target: FunctionId,
        prepare: FunctionValue<'ctx>,
    ) {
        let function = self.add_function(
            &signature.symbol,
            self.c_function_type(signature),
            Linkage::External,
        );
        for (location, attribute) in
            self.extensions([(AttributeLoc::Return, signature.result)].into_iter())
        {
            function.add_attribute(location, attribute);
        }
        let w = Writer::new(self, function);
        w.call(prepare, &[]);
        let parameters = signature.parameters.iter().enumerate();
        let arguments: Vec<_> =
            parameters.map(|(i, (name, ty))| w.widen_from_c(*ty, w.parameter(i, name))).collect();
        match w.call(self.function(target), &arguments).try_as_basic_value().basic() {
            Some(result) => w.return_scalar(w.narrow_for_c(signature.result, result)),
            None => w.return_void(),
        }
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
        let code = self.unit.c_function(symbol, ty).as_global_value().as_pointer_value();
        self.builder.build_indirect_call(ty, code, &as_arguments(arguments), "").built()
    }

    fn narrow_for_c(&self, ty: CType, value: BasicValueEnum<'ctx>) -> BasicValueEnum<'ctx> {
        let (builder, context) = (&self.builder, self.unit.context);
        match ty {
            CType::Int32 | CType::Uint32 => builder
                .build_int_truncate(value.into_int_value(), context.i32_type(), "")
                .built()
                .into(),
            CType::Float32 => builder
                .build_float_trunc(value.into_float_value(), context.f32_type(), "")
                .built()
                .into(),
            CType::Same(_) | CType::Elements(_) => value,
        }
    }

    fn widen_from_c(&self, ty: CType, value: BasicValueEnum<'ctx>) -> BasicValueEnum<'ctx> {
        match ty {
            CType::Int32 | CType::Uint32 => {
                self.widen(value.into_int_value(), ty == CType::Int32).into()
            }
            CType::Float32 => self
                .builder
                .build_float_ext(value.into_float_value(), self.unit.context.f64_type(), "")
                .built()
                .into(),
            CType::Same(_) | CType::Elements(_) => value,
        }
    }
}

impl<'ctx> Body<'_, 'ctx> {
    pub fn call_extern(&mut self, id: ExternId, arguments: &[Argument]) -> Value<'ctx> {
        let unit = self.unit;
        let signature = &unit.program.externs[id.0 as usize];
        let types = || signature.parameters.iter().map(|parameter| parameter.1);
        let values: Vec<_> =
            types().zip(arguments).map(|(ty, argument)| self.c_argument(ty, argument)).collect();
        let call = self.w.call_c(&signature.symbol, unit.callee_type(signature), &values);
        for (location, attribute) in unit.extensions((0..).map(AttributeLoc::Param).zip(types())) {
            call.add_attribute(location, attribute);
        }
        let result = call.try_as_basic_value().basic();
        result.map_or(Value::none(), |result| {
            Value::scalar(self.w.widen_from_c(signature.result, result))
        })
    }

    fn c_argument(&mut self, c_type: CType, argument: &Argument) -> BasicValueEnum<'ctx> {
        let (ty, value) = self.argument(argument);
        match c_type {
            CType::Elements(_) => self.w.first(ty, &value).into(),
            _ => self.w.narrow_for_c(c_type, self.w.get(ty, &value, 0)),
        }
    }
}
