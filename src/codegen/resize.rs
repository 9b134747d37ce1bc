//! Growing, shrinking and slicing arrays.
//!
//! A slice shares its buffer, so an array that has become the only owner may still have elements
//! before and after its own. Those after it are dropped when its length next changes, and those
//! before it when it next moves.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};

use super::array::Array;
use super::counting::Change;
use super::layout::leaf;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::MOST_WASTE;
use crate::types::Type;

/// The calling convention in which the callee saves the registers. A loop around a slow path then
/// keeps its values where they are.
pub(super) const PRESERVE_MOST: u32 = 14;
/// In bytes. Nothing is gained by leaving a buffer of this size for a smaller one.
const SMALL: i64 = 256;

impl<'ctx> Writer<'_, 'ctx> {
    fn end(&self, ty: Type, array: Array<'ctx>) -> PointerValue<'ctx> {
        self.element(ty, array.first, array.length).pointer
    }

    /// How far into its buffer the array ends, in bytes.
    fn end_offset(&self, ty: Type, array: Array<'ctx>) -> IntValue<'ctx> {
        self.subtract(self.address_bits(self.end(ty, array)), self.address_bits(array.buffer))
    }

    /// Whether the buffer has room for `extra` more elements after the array's.
    fn fits(&self, ty: Type, array: Array<'ctx>, extra: IntValue<'ctx>) -> IntValue<'ctx> {
        let (end, size) = (self.end_offset(ty, array), self.header(array.buffer, Header::SIZE));
        match (self.unit.stride(ty), extra.get_sign_extended_constant()) {
            // The runtime sees to it that the length does not overflow.
            (0, _) => self.unit.context.bool_type().const_zero(),
            (_, Some(1)) => self.compare(end, IntPredicate::ULT, size),
            (stride, _) => {
                let (room, stride) = (self.subtract(size, end), self.int(stride as i64));
                let room = self.builder.build_int_unsigned_div(room, stride, "").built();
                self.compare(extra, IntPredicate::ULE, room)
            }
        }
    }

    /// Drops the elements from `first` up to `end`, and leaves them vacant.
    fn discard(&self, ty: Type, [first, end]: [PointerValue<'ctx>; 2]) {
        let arguments = [first.into(), end.into()];
        let helper = self.helper_for(("discard", ty), &arguments, None, |w| {
            w.unit.mark(w.function, AttributeLoc::Function, &["noinline"]);
            let run = [(0, "first"), (1, "end")].map(|(i, name)| w.parameter(i, name));
            let [first, end] = run.map(BasicValueEnum::into_pointer_value);
            w.change_elements(Change::Release(None), ty, [first, end]);
            let size = w.subtract(w.address_bits(end), w.address_bits(first));
            w.builder.build_memset(first, 1, w.unit.context.i8_type().const_zero(), size).built();
            w.return_void();
        });
        self.call(helper, &arguments);
    }

    /// Drops the elements that a unique buffer has after the array's own.
    fn trim_end(&self, ty: Type, array: Array<'ctx>, odds: Odds) {
        if self.unit.has_counted_elements(ty) {
            let (end, held) = (self.end_offset(ty, array), self.header(array.buffer, Header::END));
            self.when(self.compare(end, IntPredicate::NE, held), "trim", odds, || {
                self.discard(ty, [self.end(ty, array), self.counted_end(array.buffer)]);
                self.set_header(array.buffer, Header::END, end);
            });
        }
    }

    /// Makes a unique buffer end with the array.
    fn mark_end(&self, ty: Type, array: Array<'ctx>) {
        if self.unit.has_counted_elements(ty) {
            self.set_header(array.buffer, Header::END, self.end_offset(ty, array));
        }
    }

    /// The same elements as the last in a unique buffer that has room for `extra` more.
    pub fn reallocate(&self, ty: Type, array: Array<'ctx>, extra: IntValue<'ctx>) -> Array<'ctx> {
        let arguments =
            [array.buffer.into(), array.length.into(), array.first.into(), extra.into()];
        let pointer = array.buffer.get_type().into();
        let result = self.unit.context.struct_type(&[pointer, pointer], false).into();
        let helper = self.helper_for(("reserve", ty), &arguments, Some(result), |w| {
            w.unit.mark(w.function, AttributeLoc::Function, &["noinline"]);
            w.function.set_call_conventions(PRESERVE_MOST);
            w.define_reserve(ty, w.array_parameters(), w.parameter(3, "extra").into_int_value());
        });
        let call = self.call(helper, &arguments);
        call.set_call_convention(PRESERVE_MOST);
        let Value::Registers(moved) = self.receive(call) else { unreachable!("two pointers") };
        Array {
            buffer: moved[0].into_pointer_value(),
            first: moved[1].into_pointer_value(),
            ..array
        }
    }

    fn array_parameters(&self) -> Array<'ctx> {
        Array {
            buffer: self.parameter(0, "buffer").into_pointer_value(),
            length: self.parameter(1, "length").into_int_value(),
            first: self.parameter(2, "first").into_pointer_value(),
        }
    }

    fn define_reserve(&self, ty: Type, array: Array<'ctx>, extra: IntValue<'ctx>) {
        let finish = |array: Array<'ctx>| {
            self.builder.build_aggregate_return(&[array.buffer.into(), array.first.into()]).built();
        };
        if self.unit.has_counted_elements(ty) {
            let [unique, shared, moving] =
                ["unique", "shared", "move"].map(|name| self.block(name));
            self.branch(self.is_unique(array.buffer), [unique, shared], Odds::Unknown);
            self.enter(unique);
            self.trim_end(ty, array, Odds::Rare);
            self.when(self.fits(ty, array, extra), "room", Odds::Rare, || finish(array));
            self.discard(ty, [self.storage(ty, array.buffer), array.first]);
            self.jump_if_open(moving);
            self.enter(shared);
            self.change_elements(Change::Retain, ty, [array.first, self.end(ty, array)]);
            if self.unit.has_threads {
                // Other threads may let go meanwhile, and the runtime cannot drop the elements.
                self.add_owner(array.buffer);
                let copy = self.reserved_by_runtime(ty, array, extra);
                self.change_counts(Change::Release(None), ty, &array.into());
                finish(copy);
            }
            self.enter(moving);
        }
        finish(self.reserved_by_runtime(ty, array, extra));
    }

    fn reserved_by_runtime(
        &self,
        ty: Type,
        array: Array<'ctx>,
        extra: IntValue<'ctx>,
    ) -> Array<'ctx> {
        let [stride, header] = self.dimensions(ty).map(Into::into);
        let Array { buffer, length, first } = array;
        let arguments = [buffer.into(), length.into(), first.into(), extra.into(), stride, header];
        let buffer = returned(self.runtime("array_reserve", &arguments)).into_pointer_value();
        let moved = Array { buffer, length, first: self.storage(ty, buffer) };
        self.mark_end(ty, moved);
        moved
    }

    /// Gives the array in a place a buffer of its own, with room for `extra` more.
    pub fn move_array(&self, ty: Type, place: Address<'ctx>, extra: IntValue<'ctx>) {
        let moved = self.reallocate(ty, self.array(ty, &Value::Memory(place)), extra);
        self.put(ty, place, leaf::BUFFER, moved.buffer);
        self.put(ty, place, leaf::FIRST, moved.first);
    }

    /// Makes the array unique with room for `extra` more.
    pub fn reserve(&self, ty: Type, place: Address<'ctx>, extra: IntValue<'ctx>) {
        let array = self.array(ty, &Value::Memory(place));
        let mut ready = self.and(self.is_unique(array.buffer), self.fits(ty, array, extra));
        if self.unit.has_counted_elements(ty) {
            let held = self.header(array.buffer, Header::END);
            ready =
                self.and(ready, self.compare(self.end_offset(ty, array), IntPredicate::EQ, held));
        }
        let must_move = self.builder.build_not(ready, "").built();
        self.when(must_move, "grow", Odds::Rare, || self.move_array(ty, place, extra));
    }

    /// The array is unique, ends where its buffer does, and changes by elements that are in place.
    fn lengthen(&self, ty: Type, place: Address<'ctx>, array: Array<'ctx>, by: IntValue<'ctx>) {
        let length = self.builder.build_int_nsw_add(array.length, by, "").built();
        self.put(ty, place, leaf::LENGTH, length);
        self.mark_end(ty, Array { length, ..array });
    }

    pub fn push(&self, ty: Type, place: Address<'ctx>, value: &Value<'ctx>) {
        let value = self.loaded(self.unit.shapes.element(ty), value);
        self.reserve(ty, place, self.int(1));
        self.push_reserved(ty, place, &value);
    }

    /// The array has been reserved.
    pub fn push_reserved(&self, ty: Type, place: Address<'ctx>, value: &Value<'ctx>) {
        let array = self.array(ty, &Value::Memory(place));
        self.store(
            self.unit.shapes.element(ty),
            self.element(ty, array.first, array.length),
            value,
        );
        self.lengthen(ty, place, array, self.int(1));
    }

    pub fn append(
        &self,
        ty: Type,
        place: Address<'ctx>,
        source: &Value<'ctx>,
        [start, stop]: [IntValue<'ctx>; 2],
    ) {
        let from = self.element(ty, self.first(ty, source), start).pointer;
        let count = self.subtract(stop, start);
        self.reserve(ty, place, count);
        let array = self.array(ty, &Value::Memory(place));
        let (to, size) = (self.end(ty, array), self.size_of_elements(ty, count));
        self.copy_bytes(self.unit.shapes.element(ty), to, from, size);
        self.change_elements(Change::Retain, ty, [to, self.element(ty, to, count).pointer]);
        self.lengthen(ty, place, array, count);
    }

    /// Returns the element where it lay, just past the new end. The array is unique.
    pub fn pop_last(&self, ty: Type, place: Address<'ctx>) -> Value<'ctx> {
        let array = self.array(ty, &Value::Memory(place));
        self.trim_end(ty, array, Odds::Rare);
        self.lengthen(ty, place, array, self.int(-1));
        Value::Memory(self.element(ty, array.first, self.subtract(array.length, self.int(1))))
    }

    /// The array is unique.
    pub fn truncate(&self, ty: Type, place: Address<'ctx>, length: IntValue<'ctx>) {
        self.put(ty, place, leaf::LENGTH, length);
        self.trim_end(ty, self.array(ty, &Value::Memory(place)), Odds::Unknown);
    }

    /// Consumes an array, and returns a range of it in the same buffer.
    pub fn narrowed(
        &self,
        ty: Type,
        whole: &Value<'ctx>,
        [start, stop]: [IntValue<'ctx>; 2],
    ) -> Value<'ctx> {
        let whole = self.array(ty, whole);
        let first = self.element(ty, whole.first, start).pointer;
        let part = Array { first, length: self.subtract(stop, start), ..whole };
        if self.unit.has_counted_elements(ty) {
            self.when(self.is_unique(whole.buffer), "unique", Odds::Unknown, || {
                self.discard(ty, [whole.first, first]);
                self.trim_end(ty, part, Odds::Unknown);
            });
        }
        part.into()
    }

    /// Consumes an array, and returns it in a buffer that keeps little else alive.
    pub fn compacted(&self, ty: Type, value: &Value<'ctx>) -> Value<'ctx> {
        let mut arguments = Vec::new();
        self.pass(ty, value, &mut arguments);
        let result = Some(self.unit.layout(ty).llvm);
        let helper = self.helper_for(("compact", ty), &arguments, result, |w| {
            let array = w.array_parameters();
            w.when(w.is_wasteful(ty, array), "copy", Odds::Unknown, || {
                // With a second owner, the buffer is copied rather than resized.
                w.add_owner(array.buffer);
                let copy = w.reallocate(ty, array, w.int(0));
                w.change_counts(Change::Release(None), ty, &array.into());
                w.return_value(ty, &copy.into());
            });
            w.return_value(ty, &array.into());
        });
        self.receive(self.call_support(helper, &arguments))
    }

    /// An array that shrinks step by step is copied each time that it has lost most of its size,
    /// which takes amortised constant time.
    fn is_wasteful(&self, ty: Type, array: Array<'ctx>) -> IntValue<'ctx> {
        let is_below = |a, b| self.compare(a, IntPredicate::ULT, b);
        let (used, size) =
            (self.size_of_elements(ty, array.length), self.header(array.buffer, Header::SIZE));
        let share = self.shift_right(size, MOST_WASTE.ilog2());
        let wastes_room = self.and(is_below(used, share), is_below(self.int(SMALL), size));
        if !self.unit.has_counted_elements(ty) {
            return wastes_room;
        }
        // Even a few of the other elements may be large.
        let held = self.subtract(self.header(array.buffer, Header::END), self.dimensions(ty)[1]);
        let is_shared = self.builder.build_not(self.is_unique(array.buffer), "").built();
        let is_small_part = self.and(is_below(used, held), is_below(used, self.int(SMALL)));
        self.builder.build_or(wastes_room, self.and(is_shared, is_small_part), "").built()
    }
}
