//! Declarations of, and calls to, the functions listed in `runtime/abi/`.

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, CallSiteValue, FunctionValue, IntValue, PointerValue};

use super::attributes::memory;
use super::unit::Unit;
use super::value::Header;
use super::writer::{Built, Writer, returned};
use crate::abi::{self, Effect, Kind, RuntimeFunction};
use crate::types::Type;

/// Values of `allockind`.
const ALLOCATES_UNINITIALIZED: u64 = 0b1001;
const FREES: u64 = 0b100;
/// The value of `allocsize(0)`: the first parameter, and no second.
const SIZE_IS_FIRST_PARAMETER: u64 = u32::MAX as u64;

impl<'ctx> Unit<'_, 'ctx> {
    pub fn runtime_function(&self, declared: &RuntimeFunction) -> FunctionValue<'ctx> {
        let symbol = format!("ferrule_{}", declared.name);
        self.module.get_function(&symbol).unwrap_or_else(|| {
            let parameters: Vec<_> =
                declared.parameters.iter().flat_map(|&kind| self.registers(kind)).collect();
            let result = match self.registers(declared.result)[..] {
                [] => None,
                [only] => Some(only),
                ref several => Some(self.context.struct_type(several, false).into()),
            };
            let ty = self.function_type(&parameters, result);
            let function = self.module.add_function(&symbol, ty, Some(Linkage::External));
            self.describe_registers(function, declared);
            self.describe_effect(function, declared);
            function
        })
    }

    fn registers(&self, kind: Kind) -> Vec<BasicTypeEnum<'ctx>> {
        let context = self.context;
        match kind {
            Kind::Void | Kind::Never => vec![],
            Kind::Int | Kind::Uint => vec![context.i64_type().into()],
            Kind::Bool => vec![context.bool_type().into()],
            Kind::Char => vec![context.i32_type().into()],
            Kind::Float => vec![context.f64_type().into()],
            Kind::Text | Kind::OptionalText => self.argument_types(Type::STRING),
            Kind::Bytes => self.argument_types(Type::BYTES),
            Kind::Handle => vec![self.pointer_type().into(); 2],
            _ => vec![self.pointer_type().into()],
        }
    }

    fn describe_registers(&self, function: FunctionValue<'ctx>, declared: &RuntimeFunction) {
        let mut index = 0;
        for &kind in declared.parameters {
            let names: &[&str] = match kind {
                Kind::Bool => &["zeroext"],
                _ if kind.is_in_out() => &["nocapture"],
                _ => &[],
            };
            self.mark(function, AttributeLoc::Param(index), names);
            index += self.registers(kind).len() as u32;
        }
        let names: &[&str] = match declared.result {
            Kind::Bool => &["zeroext"],
            Kind::Pointer => &["nonnull"],
            _ => &[],
        };
        self.mark(function, AttributeLoc::Return, names);
    }

    fn describe_effect(&self, function: FunctionValue<'ctx>, declared: &RuntimeFunction) {
        let never = declared.result == Kind::Never;
        self.mark(
            function,
            AttributeLoc::Function,
            if never { &["nounwind", "noreturn", "cold"] } else { &["nounwind"] },
        );
        // A string's bytes may be in a block that its head only leads to.
        let follows_pointers = declared.parameters.contains(&Kind::Text);
        let touches = match declared.effect {
            Effect::Reads if follows_pointers => memory::READS_ANYTHING,
            Effect::Local if follows_pointers => return,
            Effect::Pure => memory::NONE,
            Effect::Reads => memory::READS_ARGUMENTS,
            Effect::Allocates => memory::READS_ARGUMENTS | memory::RUNTIME_STATE,
            Effect::Local | Effect::Frees => memory::ARGUMENTS | memory::RUNTIME_STATE,
            Effect::Any => return,
        };
        self.set(function, "memory", touches);
        if matches!(declared.effect, Effect::Pure | Effect::Reads | Effect::Frees) {
            self.mark(function, AttributeLoc::Function, &["willreturn"]);
        }
        self.describe_allocator(function, declared);
    }

    /// Lets LLVM delete an allocation that is freed unused, unless asking for it can be a fault.
    fn describe_allocator(&self, function: FunctionValue<'ctx>, declared: &RuntimeFunction) {
        match declared.effect {
            Effect::Allocates => {
                self.mark(function, AttributeLoc::Return, &["noalias"]);
                if declared.parameters.contains(&Kind::Site) {
                    return;
                }
                self.set(function, "allockind", ALLOCATES_UNINITIALIZED);
                self.set(function, "allocsize", SIZE_IS_FIRST_PARAMETER);
            }
            Effect::Frees => {
                self.set(function, "allockind", FREES);
                self.mark(function, AttributeLoc::Param(0), &["allocptr"]);
            }
            _ => return,
        }
        self.set_text(function, "alloc-family", "ferrule");
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn runtime(&self, name: &str, arguments: &[BasicValueEnum<'ctx>]) -> CallSiteValue<'ctx> {
        let declared = abi::function(name).expect("runtime/abi/ lists it");
        self.call(self.unit.runtime_function(declared), arguments)
    }

    /// A new heap object of `size` bytes, with a count of 1.
    pub fn hash_seed(&self) -> BasicValueEnum<'ctx> {
        const SYMBOL: &str = "ferrule_hash_seed";
        let (module, word) = (&self.unit.module, self.unit.context.i64_type());
        let seed =
            module.get_global(SYMBOL).unwrap_or_else(|| module.add_global(word, None, SYMBOL));
        seed.set_constant(true);
        self.builder.build_load(word, seed.as_pointer_value(), "seed").built()
    }

    pub fn allocate(&self, size: u64) -> PointerValue<'ctx> {
        let size = self.int(size as i64).into();
        let call = match self.unit.has_threads {
            true => self.runtime("allocate_on", &[size, self.thread_slot()]),
            false => self.runtime("allocate", &[size]),
        };
        let object = returned(call).into_pointer_value();
        self.set_header(object, Header::COUNT, self.fresh_count());
        object
    }

    pub fn free(&self, object: PointerValue<'ctx>, size: IntValue<'ctx>) {
        match self.unit.has_threads {
            true => self.runtime("free_on", &[object.into(), size.into(), self.thread_slot()]),
            false => self.runtime("free", &[object.into(), size.into()]),
        };
    }
}
