//! Hands the function of a parallel loop to the runtime, and writes and reads the loop's log.
//! `parallel/outline/` says what that function is like.

use std::mem::offset_of;

use inkwell::module::Linkage;
use inkwell::types::StructType;
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, IntValue, PointerValue};
use inkwell::{IntPredicate, ThreadLocalMode};

use super::alias::Tag;
use super::array::Array;
use super::body::Body;
use super::counting::Change;
use super::layout::WORD;
use super::unit::Unit;
use super::value::{Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::{Log, LoopHistory};
use crate::mir::{Argument, FunctionId, Holding, Variable};
use crate::parallel::Outlined;
use crate::types::Type;

impl<'ctx> Unit<'_, 'ctx> {
    /// Zeros, under a name that no other data has.
    fn variable(&self, name: &str, size: usize) -> inkwell::values::GlobalValue<'ctx> {
        self.module.get_global(name).unwrap_or_else(|| {
            let words = self.context.i64_type().array_type((size as u64 / WORD) as u32);
            let global = self.add_static(name, words.const_zero().into());
            global.set_linkage(Linkage::Internal);
            global
        })
    }

    fn history(&self, number: u32) -> PointerValue<'ctx> {
        self.variable(&format!("parallel.history{number}"), size_of::<LoopHistory>())
            .as_pointer_value()
    }

    /// A value takes whole words of a log, and at least one.
    fn logged_size(&self, ty: Type) -> u64 {
        self.layout(ty).size.next_multiple_of(WORD).max(WORD)
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    /// The address of the word by which the runtime finds this thread's state.
    fn slot_address(&self) -> PointerValue<'ctx> {
        let slot = self.unit.variable("parallel.slot", WORD as usize);
        slot.set_thread_local_mode(Some(ThreadLocalMode::InitialExecTLSModel));
        let slot = slot.as_pointer_value();
        self.llvm("threadlocal.address", &[slot.get_type().into()], &[slot.into()])
            .into_pointer_value()
    }

    pub fn thread_slot(&self) -> BasicValueEnum<'ctx> {
        self.read(
            self.unit.context.i64_type().into(),
            self.slot_address(),
            Tag::Header("epoch"),
            "thread",
        )
    }

    fn slot_finder(&self) -> FunctionValue<'ctx> {
        let result = Some(self.unit.pointer_type().into());
        self.helper_for(("find_slot", Type::VOID), &[], result, |w| {
            w.return_scalar(w.slot_address())
        })
    }

    /// Whether a run of this many iterations should be a plain loop. A short one costs no call.
    pub fn stays_plain(&self, number: u32, count: IntValue<'ctx>) -> IntValue<'ctx> {
        let (history, tag) = (self.unit.history(number), Tag::Header("history"));
        let field = |offset: usize| self.offset(history, offset as u64);
        let load =
            |field, name| self.read(count.get_type().into(), field, tag, name).into_int_value();
        let [judge, short, ask, end] = ["judge", "short", "ask", "judged"].map(|it| self.block(it));
        let is_single = self.compare(count, IntPredicate::ULE, self.int(1));
        let start = self.current_block();
        self.branch(
            self.builder.build_or(self.is_loop_running(), is_single, "").built(),
            [end, judge],
            Odds::Unknown,
        );
        self.enter(judge);
        let longest = load(field(offset_of!(LoopHistory, longest_plain)), "longest");
        self.branch(self.compare(count, IntPredicate::ULE, longest), [short, ask], Odds::Likely);
        self.enter(short);
        let credit = field(offset_of!(LoopHistory, credit));
        let left = self.subtract(load(credit, "credit"), self.int(1));
        self.write(credit, left, tag);
        self.branch(self.compare(left, IntPredicate::SGE, self.int(0)), [end, ask], Odds::Likely);
        self.enter(ask);
        let is_off = returned(self.runtime("parallel_is_off", &[history.into()]));
        self.enter(end);
        let yes = self.unit.context.bool_type().const_all_ones();
        let stays = self.builder.build_phi(yes.get_type(), "plain").built();
        stays.add_incoming(&[(&yes, start), (&yes, short), (&is_off, ask)]);
        stays.as_basic_value().into_int_value()
    }

    fn as_pointer(&self, address: IntValue<'ctx>) -> PointerValue<'ctx> {
        self.builder.build_int_to_ptr(address, self.unit.pointer_type(), "").built()
    }

    /// Appends values to a log. A fault may read the log from within any call, whatever LLVM was
    /// told of that call, so the cursor is volatile.
    pub fn defer(&self, log: IntValue<'ctx>, values: &[(Type, Value<'ctx>)]) {
        let (log, tag) = (self.as_pointer(log), Tag::Header("log"));
        let [cursor, end] =
            [offset_of!(Log, next), offset_of!(Log, end)].map(|at| self.offset(log, at as u64));
        let load = |field, name| {
            let value = self.read(log.get_type().into(), field, tag, name);
            value.as_instruction_value().into_iter().for_each(|load| _ = load.set_volatile(true));
            value
        };
        let size =
            self.int(values.iter().map(|(ty, _)| self.unit.logged_size(*ty)).sum::<u64>() as i64);
        let next = load(cursor, "next");
        let [from, to] =
            [next, load(end, "end")].map(|it| self.address_bits(it.into_pointer_value()));
        let is_full = self.compare(self.add(from, size), IntPredicate::UGT, to);
        let make_room = || {
            self.runtime("log_make_room", &[log.into(), size.into()]);
            load(cursor, "next")
        };
        let mut next = self
            .choose((is_full, Odds::Rare), ["full", "room"], make_room, || next)
            .into_pointer_value();
        for (ty, value) in values {
            self.store(*ty, next.into(), value);
            next = self.offset(next, self.unit.logged_size(*ty));
        }
        let store = self.builder.build_store(cursor, next).built();
        self.unit.tag(store, tag);
        _ = store.set_volatile(true);
    }

    /// The value at an address in a log. The address moves past it.
    pub fn recall(&self, ty: Type, cursor: &Value<'ctx>) -> Value<'ctx> {
        let address = self.get(Type::UINT, cursor, 0).into_int_value();
        let after = self.add(address, self.int(self.unit.logged_size(ty) as i64));
        self.put(Type::UINT, cursor.address(), 0, after);
        Value::at(self.as_pointer(address))
    }

    /// The function that the runtime calls. It takes the other arguments from an environment.
    fn entry_of_loop(
        &self,
        id: FunctionId,
        outlined: Outlined,
        environment: StructType<'ctx>,
    ) -> FunctionValue<'ctx> {
        let (unit, target) = (self.unit, self.unit.function(id));
        let (pointer, word) = (unit.pointer_type().into(), unit.context.i64_type().into());
        let name = format!("{}.entry", target.get_name().to_string_lossy());
        let signature = unit.function_type(&[pointer, word, word, pointer], None);
        let w = Writer::new(unit, unit.add_function(&name, signature, Linkage::Internal));
        let log = w.address_bits(w.parameter(3, "log").into_pointer_value());
        let mut arguments = vec![w.parameter(1, "from"), w.parameter(2, "to"), log.into()];
        let captured = w.parameter(0, "environment").into_pointer_value();
        let load = |(ty, index)| {
            w.builder.build_load(ty, w.member(captured, environment, index, ""), "").built()
        };
        let mut words = environment.get_field_types_iter().zip(0..).map(load);
        let parameters = &unit.program.functions[id.0].parameters()[Outlined::RUNTIME_PARAMETERS..];
        for (position, parameter) in parameters.iter().enumerate() {
            let given: Vec<_> =
                words.by_ref().take(unit.parameter_types(parameter).len()).collect();
            let value = match unit.is_passed_by_address(parameter) {
                true => Value::at(given[0].into_pointer_value()),
                false => Value::Registers(given[..].into()),
            };
            if position < outlined.owned_arrays {
                arguments.push(w.with_own_header(parameter, &value).into());
                continue;
            }
            if parameter.holding == Holding::Owned {
                w.change_counts(Change::Retain, parameter.ty, &value);
            }
            arguments.extend(given);
        }
        w.call(target, &arguments);
        w.return_void();
        w.function
    }

    /// The address of an array with the same elements, and a count that only this call sees. It is
    /// unique to every thread then, and nothing in a loop's body uses the rest of its buffer.
    fn with_own_header(&self, parameter: &Variable, array: &Value<'ctx>) -> PointerValue<'ctx> {
        let (ty, buffer) = (parameter.ty, self.stack_buffer(parameter.ty, 0));
        self.set_header(buffer, Header::COUNT, self.fresh_count());
        let slot = self.alloca(self.unit.layout(ty).llvm, "owned");
        self.store(ty, slot.into(), &Array { buffer, ..self.array(ty, array) }.into());
        slot
    }
}

impl<'ctx> Body<'_, 'ctx> {
    /// Has the runtime make the calls that together stand for this one.
    pub fn run_in_parallel(&mut self, id: FunctionId, outlined: Outlined, arguments: &[Argument]) {
        let (range, captured) = arguments.split_at(Outlined::RUNTIME_PARAMETERS);
        let (ty, count) = self.argument(&range[1]);
        let count = self.w.get(ty, &count, 0);
        for array in &captured[..outlined.owned_arrays] {
            let (ty, array) = self.argument(array);
            self.w.make_unique(ty, array.address());
        }
        let mut words = Vec::new();
        captured.iter().for_each(|argument| self.pass(argument, &mut words));
        let (w, types) = (&self.w, Vec::from_iter(words.iter().map(BasicValueEnum::get_type)));
        let layout = self.unit.context.struct_type(&types, false);
        let environment = w.alloca(layout, "environment");
        for (index, word) in words.into_iter().enumerate() {
            w.builder.build_store(w.member(environment, layout, index, ""), word).built();
        }
        let [entry, finder] = [w.entry_of_loop(id, outlined, layout), w.slot_finder()]
            .map(|function| function.as_global_value().as_pointer_value().into());
        let gathers =
            self.unit.context.bool_type().const_int(outlined.gathers.into(), false).into();
        let history = self.unit.history(outlined.number).into();
        w.runtime("parallel_for", &[history, count, entry, environment.into(), finder, gathers]);
        // Each call has had a count of its own.
        for argument in captured.iter().filter(|it| matches!(it, Argument::Owned(_))) {
            let (ty, value) = self.argument(argument);
            self.w.change_counts(Change::Release(None), ty, &value);
        }
    }
}
