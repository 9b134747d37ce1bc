//! How Ferrule functions pass values: small ones leaf by leaf, others by address.
//!
//! The parameters are the address for a large result, the arguments, and last the caller's site.

use inkwell::attributes::AttributeLoc;
use inkwell::types::{BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValueEnum, CallSiteValue, FunctionValue};

use super::unit::Unit;
use super::value::{Leaves, Value};
use super::writer::{Built, Writer};
use crate::mir::{Function, Holding, Variable};
use crate::types::Type;

/// The attribute that marks the address for a result. It holds, since nothing unwinds.
pub(super) const RESULT: &str = "dead_on_unwind";

impl<'ctx> Unit<'_, 'ctx> {
    pub fn stays_in_memory(&self, ty: Type) -> bool {
        self.layout(ty).leaves.is_none()
    }

    pub fn is_passed_by_address(&self, parameter: &Variable) -> bool {
        matches!(parameter.holding, Holding::InOut | Holding::Captured)
            || self.stays_in_memory(parameter.ty)
    }

    pub fn argument_types(&self, ty: Type) -> Vec<BasicTypeEnum<'ctx>> {
        match &self.layout(ty).leaves {
            Some(leaves) => leaves.iter().map(|leaf| leaf.register).collect(),
            None => vec![self.pointer_type().into()],
        }
    }

    pub fn parameter_types(&self, parameter: &Variable) -> Vec<BasicTypeEnum<'ctx>> {
        match parameter.holding {
            Holding::InOut | Holding::Captured => vec![self.pointer_type().into()],
            _ => self.argument_types(parameter.ty),
        }
    }

    pub fn signature(&self, function: &Function) -> FunctionType<'ctx> {
        let site = function.takes_site.then(|| self.pointer_type().into());
        let parameters =
            function.parameters().iter().flat_map(|parameter| self.parameter_types(parameter));
        self.signature_returning(function.result, parameters.chain(site).collect())
    }

    pub fn signature_returning(
        &self,
        result: Type,
        mut parameters: Vec<BasicTypeEnum<'ctx>>,
    ) -> FunctionType<'ctx> {
        if self.stays_in_memory(result) {
            parameters.insert(0, self.pointer_type().into());
            return self.function_type(&parameters, None);
        }
        let returned = match self.argument_types(result).as_slice() {
            [] => None,
            [only] => Some(*only),
            several => Some(self.context.struct_type(several, false).into()),
        };
        self.function_type(&parameters, returned)
    }

    /// While a function runs, nothing else changes what it was given by address.
    pub fn describe_parameters(&self, function: FunctionValue<'ctx>, source: &Function) {
        let mut index = 0;
        if self.stays_in_memory(source.result) {
            self.describe_address(function, index, source.result, false);
            if self.optimizes() {
                self.mark(function, AttributeLoc::Param(index), &[RESULT]);
            }
            index += 1;
        }
        for (position, parameter) in source.parameters().iter().enumerate() {
            let is_environment = source.called_by_value && position == 0;
            if self.is_passed_by_address(parameter) && !is_environment {
                self.describe_address(
                    function,
                    index,
                    parameter.ty,
                    parameter.holding != Holding::InOut,
                );
            }
            index += self.parameter_types(parameter).len() as u32;
        }
    }

    fn describe_address(
        &self,
        function: FunctionValue<'ctx>,
        index: u32,
        ty: Type,
        read_only: bool,
    ) {
        let (layout, location) = (self.layout(ty), AttributeLoc::Param(index));
        if self.optimizes() && layout.size > 0 {
            self.mark(
                function,
                location,
                if read_only { &["noalias", "readonly"] } else { &["noalias"] },
            );
            function.add_attribute(location, self.attribute("dereferenceable", layout.size));
            function.add_attribute(
                location,
                self.attribute("align", self.target.get_abi_alignment(&layout.llvm).into()),
            );
        }
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn pass(&self, ty: Type, value: &Value<'ctx>, arguments: &mut Vec<BasicValueEnum<'ctx>>) {
        match self.leaves(ty, value) {
            Some(leaves) => arguments.extend(leaves),
            None => arguments.push(value.address().pointer.into()),
        }
    }

    /// The leaves that a call returned.
    pub fn receive(&self, call: CallSiteValue<'ctx>) -> Value<'ctx> {
        Value::Registers(match call.try_as_basic_value().basic() {
            Some(BasicValueEnum::StructValue(several)) => {
                let extract =
                    |index: u32| self.builder.build_extract_value(several, index, "").built();
                (0..several.get_type().count_fields()).map(extract).collect()
            }
            none_or_one => none_or_one.into_iter().collect::<Leaves>(),
        })
    }

    pub fn return_value(&self, ty: Type, value: &Value<'ctx>) {
        match self.leaves(ty, value).as_deref() {
            None => {
                self.store(ty, self.parameter(0, "result").into_pointer_value().into(), value);
                self.return_void();
            }
            Some([]) => self.return_void(),
            Some([only]) => self.return_scalar(*only),
            Some(several) => _ = self.builder.build_aggregate_return(several).built(),
        }
    }
}
