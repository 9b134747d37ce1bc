//! A thin layer over inkwell's builder, for writing one LLVM function.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::intrinsics::Intrinsic;
use inkwell::types::{BasicType, BasicTypeEnum, StructType};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, CallSiteValue, FunctionValue,
    InstructionValue, IntValue, PointerValue,
};

use super::unit::Unit;

pub(super) trait Built<T> {
    /// A builder fails only if it is misused, such as by having no position.
    fn built(self) -> T;
}

impl<T> Built<T> for Result<T, BuilderError> {
    #[track_caller]
    fn built(self) -> T {
        self.expect("the builder is positioned and its operands fit")
    }
}

/// How often a branch's condition holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Odds {
    Unknown,
    Likely,
    Rare,
}

pub(super) struct Writer<'u, 'ctx> {
    pub unit: &'u Unit<'u, 'ctx>,
    pub function: FunctionValue<'ctx>,
    pub builder: Builder<'ctx>,
    /// Whether the code being written runs so seldom that it should be short, not fast.
    pub is_cold: bool,
    last_alloca: std::cell::Cell<Option<InstructionValue<'ctx>>>,
}

impl<'u, 'ctx> Writer<'u, 'ctx> {
    pub fn new(unit: &'u Unit<'u, 'ctx>, function: FunctionValue<'ctx>) -> Writer<'u, 'ctx> {
        let builder = unit.context.create_builder();
        builder.position_at_end(unit.context.append_basic_block(function, "entry"));
        let writer = Writer { unit, function, builder, is_cold: false, last_alloca: None.into() };
        unit.debug.iter().for_each(|debug| debug.describe_artificial(&writer));
        writer
    }

    pub fn parameter(&self, index: usize, name: &str) -> BasicValueEnum<'ctx> {
        let parameter = self.function.get_nth_param(index as u32).expect("it was declared");
        parameter.set_name(name);
        parameter
    }

    pub fn int(&self, value: i64) -> IntValue<'ctx> {
        self.unit.int(value)
    }

    /// Whether to write a fast path out, rather than call something that has it.
    pub fn favors_speed(&self) -> bool {
        self.unit.optimizes() && !self.is_cold
    }

    /// Every `alloca` is in the entry block, so that loops use constant stack.
    pub fn alloca(&self, ty: impl BasicType<'ctx>, name: &str) -> PointerValue<'ctx> {
        let entry = self.function.get_first_basic_block().expect("`new` made it");
        let builder = self.unit.context.create_builder();
        let last = self.last_alloca.get();
        match last.map_or(entry.get_first_instruction(), |last| last.get_next_instruction()) {
            Some(next) => builder.position_before(&next),
            None => builder.position_at_end(entry),
        }
        builder.unset_current_debug_location();
        let slot = builder.build_alloca(ty, name).built();
        self.last_alloca.set(slot.as_instruction());
        slot
    }

    pub fn block(&self, name: &str) -> BasicBlock<'ctx> {
        self.unit.context.append_basic_block(self.function, name)
    }

    pub fn current_block(&self) -> BasicBlock<'ctx> {
        self.builder.get_insert_block().expect("the builder is positioned")
    }

    /// Continues in `block`, which is laid out next, falling into it if control still flows.
    pub fn enter(&self, block: BasicBlock<'ctx>) {
        self.jump_if_open(block);
        block.move_after(self.current_block()).expect("both blocks are in this function");
        self.builder.position_at_end(block);
    }

    pub fn jump_if_open(&self, target: BasicBlock<'ctx>) {
        if self.current_block().get_terminator().is_none() {
            self.builder.build_unconditional_branch(target).built();
        }
    }

    pub fn branch(&self, condition: IntValue<'ctx>, to: [BasicBlock<'ctx>; 2], odds: Odds) {
        let branch = self.builder.build_conditional_branch(condition, to[0], to[1]).built();
        if odds != Odds::Unknown && self.unit.optimizes() {
            let context = self.unit.context;
            let weight = |often: bool| {
                context.i32_type().const_int(if often { 2000 } else { 1 }, false).into()
            };
            let name = context.metadata_string("branch_weights").into();
            let weights = context.metadata_node(&[
                name,
                weight(odds == Odds::Likely),
                weight(odds == Odds::Rare),
            ]);
            branch.set_metadata(weights, context.get_kind_id("prof")).expect("it is a node");
        }
    }

    pub fn when(&self, condition: IntValue<'ctx>, name: &str, odds: Odds, body: impl FnOnce()) {
        let (then, end) = (self.block(name), self.block(&format!("{name}.end")));
        self.branch(condition, [then, end], odds);
        self.enter(then);
        body();
        self.enter(end);
    }

    /// `condition ? then() : otherwise()`, with branches. The two blocks get these names.
    pub fn choose(
        &self,
        (condition, odds): (IntValue<'ctx>, Odds),
        names: [&str; 2],
        then: impl FnOnce() -> BasicValueEnum<'ctx>,
        otherwise: impl FnOnce() -> BasicValueEnum<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let blocks = names.map(|name| self.block(name));
        let end = self.block(&format!("{}.end", names[0]));
        self.branch(condition, blocks, odds);
        self.enter(blocks[0]);
        let first = (then(), self.current_block());
        self.jump_if_open(end);
        self.enter(blocks[1]);
        let second = (otherwise(), self.current_block());
        self.enter(end);
        let phi = self.builder.build_phi(first.0.get_type(), "").built();
        phi.add_incoming(&[(&first.0, first.1), (&second.0, second.1)]);
        phi.as_basic_value()
    }

    /// Goes on if `holds`. The failure, which must not return, is laid out at the function's end.
    pub fn require(&self, holds: IntValue<'ctx>, names: [&str; 2], fail: impl FnOnce()) {
        let (here, blocks) = (self.current_block(), names.map(|name| self.block(name)));
        self.branch(holds, blocks, Odds::Unknown);
        self.builder.position_at_end(blocks[1]);
        fail();
        self.builder.build_unreachable().built();
        self.builder.position_at_end(here);
        self.enter(blocks[0]);
    }

    /// Runs `body` for each index in `0..count`.
    pub fn repeat(&self, count: IntValue<'ctx>, body: impl FnOnce(IntValue<'ctx>)) {
        let before = self.current_block();
        let (head, step, end) =
            (self.block("each"), self.block("each.body"), self.block("each.end"));
        self.enter(head);
        let phi = self.builder.build_phi(count.get_type(), "index").built();
        let index = phi.as_basic_value().into_int_value();
        self.branch(self.compare(index, IntPredicate::SLT, count), [step, end], Odds::Unknown);
        self.enter(step);
        body(index);
        let next = self.builder.build_int_nsw_add(index, self.int(1), "").built();
        phi.add_incoming(&[(&self.int(0), before), (&next, self.current_block())]);
        self.jump_if_open(head);
        self.enter(end);
    }

    pub fn compare(
        &self,
        a: IntValue<'ctx>,
        predicate: IntPredicate,
        b: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        self.builder.build_int_compare(predicate, a, b, "").built()
    }

    pub fn equals(&self, value: IntValue<'ctx>, constant: i64) -> IntValue<'ctx> {
        self.compare(value, IntPredicate::EQ, value.get_type().const_int(constant as u64, true))
    }

    pub fn add(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_int_add(a, b, "").built()
    }

    pub fn subtract(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_int_sub(a, b, "").built()
    }

    pub fn and(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_and(a, b, "").built()
    }

    pub fn select<V: BasicValue<'ctx>>(
        &self,
        condition: IntValue<'ctx>,
        a: V,
        b: V,
    ) -> BasicValueEnum<'ctx> {
        self.builder.build_select(condition, a, b, "").built()
    }

    pub fn widen(&self, value: IntValue<'ctx>, signed: bool) -> IntValue<'ctx> {
        self.builder
            .build_int_cast_sign_flag(value, self.unit.context.i64_type(), signed, "")
            .built()
    }

    pub fn address_bits(&self, pointer: PointerValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_ptr_to_int(pointer, self.unit.context.i64_type(), "").built()
    }

    /// The address of item `index` in a run of `item`s that starts at `start`.
    pub fn item(
        &self,
        start: PointerValue<'ctx>,
        item: impl BasicType<'ctx>,
        index: IntValue<'ctx>,
    ) -> PointerValue<'ctx> {
        // SAFETY: one index suits any type, so LLVM reads nothing out of bounds while building.
        unsafe { self.builder.build_in_bounds_gep(item, start, &[index], "") }.built()
    }

    pub fn offset(&self, pointer: PointerValue<'ctx>, bytes: u64) -> PointerValue<'ctx> {
        match bytes {
            0 => pointer,
            _ => self.item(pointer, self.unit.context.i8_type(), self.int(bytes as i64)),
        }
    }

    pub fn member(
        &self,
        pointer: PointerValue<'ctx>,
        record: StructType<'ctx>,
        index: usize,
        name: &str,
    ) -> PointerValue<'ctx> {
        self.builder.build_struct_gep(record, pointer, index as u32, name).built()
    }

    pub fn call(
        &self,
        function: FunctionValue<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> CallSiteValue<'ctx> {
        self.builder.build_call(function, &as_arguments(arguments), "").built()
    }

    /// Calls a helper or a library function, which cold code does not inline.
    pub fn call_support(
        &self,
        function: FunctionValue<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> CallSiteValue<'ctx> {
        let call = self.call(function, arguments);
        if self.is_cold {
            call.add_attribute(AttributeLoc::Function, self.unit.attribute("noinline", 0));
        }
        call
    }

    /// Calls `llvm.NAME`, overloaded for `types`.
    pub fn llvm(
        &self,
        name: &str,
        types: &[BasicTypeEnum<'ctx>],
        arguments: &[BasicValueEnum<'ctx>],
    ) -> BasicValueEnum<'ctx> {
        let intrinsic = Intrinsic::find(&format!("llvm.{name}"));
        let function = intrinsic.and_then(|found| found.get_declaration(self.unit.module, types));
        returned(self.call(function.expect("LLVM has this intrinsic"), arguments))
    }

    pub fn return_void(&self) {
        self.builder.build_return(None).built();
    }

    pub fn return_scalar(&self, value: impl BasicValue<'ctx>) {
        self.builder.build_return(Some(&value)).built();
    }
}

pub(super) fn as_arguments<'ctx>(
    values: &[BasicValueEnum<'ctx>],
) -> Vec<BasicMetadataValueEnum<'ctx>> {
    values.iter().map(|&value| value.into()).collect()
}

/// The result of a call that has one.
pub(super) fn returned(call: CallSiteValue) -> BasicValueEnum {
    call.try_as_basic_value().expect_basic("the callee returns a value")
}
