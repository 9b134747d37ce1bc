//! Lets the library follow a value to any depth.
//!
//! Equality, order, hashing and printing recurse as the value does. The program has no recursion of
//! its own there, so it must not overflow the stack: when little is left, the call is repeated on a
//! new segment.

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::{BasicTypeEnum, StructType};
use inkwell::values::{BasicValueEnum, FunctionValue};

use super::writer::{Built, Odds, Writer, returned};

impl<'ctx> Writer<'_, 'ctx> {
    /// Goes at the start of a function.
    pub fn move_to_new_stack_if_low(&self) {
        let is_low = returned(self.runtime("stack_is_low", &[])).into_int_value();
        self.when(is_low, "deep", Odds::Rare, || {
            let arguments = self.function.get_params();
            self.return_result(self.call(self.detour(), &arguments).try_as_basic_value().basic());
        });
    }

    fn return_result(&self, result: Option<BasicValueEnum<'ctx>>) {
        result.map_or_else(|| self.return_void(), |value| self.return_scalar(value));
    }

    /// A function like this one, that calls it on a new segment. Being apart, it adds nothing to
    /// the frames of the recursion.
    fn detour(&self) -> FunctionValue<'ctx> {
        let (target, signature) = (self.function, self.function.get_type());
        let name = format!("{}.deep", target.get_name().to_string_lossy());
        let w = Writer::new(self.unit, self.unit.add_function(&name, signature, Linkage::Internal));
        self.unit.mark(w.function, AttributeLoc::Function, &["noinline", "cold"]);
        let arguments = w.function.get_params();
        let mut types: Vec<BasicTypeEnum> = arguments.iter().map(|it| it.get_type()).collect();
        types.extend(signature.get_return_type());
        let layout = self.unit.context.struct_type(&types, false);
        let frame = w.alloca(layout, "frame");
        let member =
            |index: usize| w.builder.build_struct_gep(layout, frame, index as u32, "").built();
        for (index, &argument) in arguments.iter().enumerate() {
            w.builder.build_store(member(index), argument).built();
        }
        let resume = self.resumption(&name, layout).as_global_value().as_pointer_value();
        w.runtime("run_on_new_stack", &[resume.into(), frame.into()]);
        let load = |ty| w.builder.build_load(ty, member(arguments.len()), "").built();
        w.return_result(signature.get_return_type().map(load));
        w.function
    }

    /// A C function that calls this one with the arguments in a frame, and adds the result to it.
    fn resumption(&self, name: &str, layout: StructType<'ctx>) -> FunctionValue<'ctx> {
        let signature = self.unit.function_type(&[self.unit.pointer_type().into()], None);
        let function =
            self.unit.add_function(&format!("{name}.resume"), signature, Linkage::Internal);
        let w = Writer::new(self.unit, function);
        let frame = w.parameter(0, "frame").into_pointer_value();
        let member =
            |index: usize| w.builder.build_struct_gep(layout, frame, index as u32, "").built();
        let load = |(index, like): (usize, BasicValueEnum<'ctx>)| {
            w.builder.build_load(like.get_type(), member(index), "").built()
        };
        let arguments: Vec<_> = self.function.get_param_iter().enumerate().map(load).collect();
        if let Some(result) = w.call(self.function, &arguments).try_as_basic_value().basic() {
            w.builder.build_store(member(arguments.len()), result).built();
        }
        w.return_void();
        function
    }
}
