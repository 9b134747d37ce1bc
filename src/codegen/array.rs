//! Arrays: a pointer to a counted buffer, and a length. Every operation takes the array's type.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::values::{IntValue, PointerValue};
use smallvec::smallvec;

use super::alias::Owner;
use super::counting::Change;
use super::layout::leaf;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::{Buffer, IMMORTAL};
use crate::types::Type;

const HEADER: u64 = size_of::<Buffer>() as u64;
/// The calling convention in which the callee saves the registers. A loop around a slow path then
/// keeps its values where they are.
const PRESERVE_MOST: u32 = 14;

fn array_value<'ctx>(buffer: PointerValue<'ctx>, length: IntValue<'ctx>) -> Value<'ctx> {
    Value::Registers(smallvec![buffer.into(), length.into()])
}

impl<'ctx> Writer<'_, 'ctx> {
    /// Also of a string, in characters.
    pub fn length(&self, array: Type, value: &Value<'ctx>) -> IntValue<'ctx> {
        match array {
            Type::STRING => self.header(self.object(array, value), Header::TEXT_LENGTH),
            _ => self.get(array, value, leaf::LENGTH).into_int_value(),
        }
    }

    pub fn element(
        &self,
        array: Type,
        buffer: PointerValue<'ctx>,
        index: IntValue<'ctx>,
    ) -> Address<'ctx> {
        self.advance(array, self.offset(buffer, HEADER), index)
    }

    fn advance(&self, array: Type, start: PointerValue<'ctx>, by: IntValue<'ctx>) -> Address<'ctx> {
        let element = self.unit.layout(self.unit.shapes.element(array)).llvm;
        let pointer = if by.is_null() { start } else { self.item(start, element, by) };
        Address { pointer, owner: Owner::Element(array) }
    }

    fn stride(&self, array: Type) -> u64 {
        self.unit.layout(self.unit.shapes.element(array)).size
    }

    fn size_of_elements(&self, array: Type, count: IntValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_int_mul(count, self.int(self.stride(array) as i64), "").built()
    }

    pub fn buffer_size(&self, array: Type, capacity: IntValue<'ctx>) -> IntValue<'ctx> {
        self.add(self.size_of_elements(array, capacity), self.int(HEADER as i64))
    }

    pub fn change_elements(
        &self,
        change: Change<'ctx>,
        array: Type,
        first: Address<'ctx>,
        count: IntValue<'ctx>,
    ) {
        let element = self.unit.shapes.element(array);
        if self.unit.shapes.is_counted(element) {
            self.repeat(count, |index| {
                self.change_counts(
                    change,
                    element,
                    &Value::Memory(self.advance(array, first.pointer, index)),
                );
            });
        }
    }

    /// An array whose `count` elements are still to be stored.
    pub fn heap_array(&self, array: Type, count: usize) -> Value<'ctx> {
        let (buffer, length) =
            (self.allocate(HEADER + self.stride(array) * count as u64), self.int(count as i64));
        self.set_header(buffer, Header::CAPACITY, length);
        array_value(buffer, length)
    }

    pub fn stack_buffer(&self, array: Type, count: usize) -> PointerValue<'ctx> {
        let size = HEADER + self.stride(array) * count as u64;
        self.alloca(self.unit.context.i64_type().array_type(size.div_ceil(8) as u32), "buffer")
    }

    /// As `heap_array`. A callee may retain and release the buffer, so it needs a count.
    pub fn stack_array(&self, buffer: PointerValue<'ctx>, count: usize) -> Value<'ctx> {
        let length = self.int(count as i64);
        self.set_header(buffer, Header::COUNT, self.int(IMMORTAL));
        self.set_header(buffer, Header::CAPACITY, length);
        array_value(buffer, length)
    }

    /// `fill` is `None` for elements that are all zero bits. It is copied, not consumed.
    pub fn filled_array(
        &self,
        array: Type,
        length: IntValue<'ctx>,
        fill: Option<&Value<'ctx>>,
        site: PointerValue<'ctx>,
    ) -> Value<'ctx> {
        let zeroed = self.unit.context.bool_type().const_int(fill.is_none().into(), false);
        let arguments =
            [length.into(), self.int(self.stride(array) as i64).into(), zeroed.into(), site.into()];
        let buffer = returned(self.runtime("array_new", &arguments)).into_pointer_value();
        // The runtime has set the count, but this way LLVM knows it too.
        self.set_header(buffer, Header::COUNT, self.int(1));
        if let Some(fill) = fill {
            let element = self.unit.shapes.element(array);
            self.repeat(length, |index| {
                self.store(element, self.element(array, buffer, index), fill);
                self.change_counts(Change::Retain, element, fill);
            });
        }
        array_value(buffer, length)
    }

    /// A unique buffer with the same elements and room for `extra` more.
    pub fn reallocate(
        &self,
        array: Type,
        buffer: PointerValue<'ctx>,
        length: IntValue<'ctx>,
        extra: IntValue<'ctx>,
    ) -> PointerValue<'ctx> {
        let arguments = [buffer.into(), length.into(), extra.into()];
        let helper =
            self.helper_for(("reserve", array), &arguments, Some(buffer.get_type().into()), |w| {
                w.unit.mark(w.function, AttributeLoc::Function, &["noinline"]);
                w.function.set_call_conventions(PRESERVE_MOST);
                let buffer = w.parameter(0, "buffer").into_pointer_value();
                let (length, extra) =
                    (w.parameter(1, "length").into_int_value(), w.parameter(2, "extra"));
                if w.unit.shapes.is_counted(w.unit.shapes.element(array)) {
                    let shared = w.builder.build_not(w.is_unique(buffer), "").built();
                    w.when(shared, "shared", Odds::Unknown, || {
                        w.change_elements(
                            Change::Retain,
                            array,
                            w.element(array, buffer, w.int(0)),
                            length,
                        );
                    });
                }
                let stride = w.int(w.stride(array) as i64).into();
                w.return_scalar(returned(
                    w.runtime("array_reserve", &[buffer.into(), length.into(), extra, stride]),
                ));
            });
        let call = self.call(helper, &arguments);
        call.set_call_convention(PRESERVE_MOST);
        returned(call).into_pointer_value()
    }

    /// Makes the array unique with room for `extra` more. Returns its end and its length.
    pub fn reserve(
        &self,
        array: Type,
        place: Address<'ctx>,
        extra: IntValue<'ctx>,
    ) -> (Address<'ctx>, IntValue<'ctx>) {
        let value = Value::Memory(place);
        let (buffer, length) = (self.object(array, &value), self.length(array, &value));
        let capacity = self.header(buffer, Header::CAPACITY);
        let fits = match extra.get_sign_extended_constant() {
            Some(1) => self.compare(length, IntPredicate::ULT, capacity),
            _ => self.compare(extra, IntPredicate::ULE, self.subtract(capacity, length)),
        };
        let ready = self.and(self.is_unique(buffer), fits);
        let grow = || {
            let grown = self.reallocate(array, buffer, length, extra);
            self.put(array, place, leaf::BUFFER, grown);
            grown.into()
        };
        let buffer = self.choose((ready, Odds::Likely), ["room", "grow"], || buffer.into(), grow);
        (self.element(array, buffer.into_pointer_value(), length), length)
    }

    fn lengthen(
        &self,
        array: Type,
        place: Address<'ctx>,
        length: IntValue<'ctx>,
        by: IntValue<'ctx>,
    ) {
        self.put(
            array,
            place,
            leaf::LENGTH,
            self.builder.build_int_nsw_add(length, by, "").built(),
        );
    }

    pub fn push(&self, array: Type, place: Address<'ctx>, value: &Value<'ctx>) {
        let element = self.unit.shapes.element(array);
        let value = self.loaded(element, value);
        let (end, length) = self.reserve(array, place, self.int(1));
        self.store(element, end, &value);
        self.lengthen(array, place, length, self.int(1));
    }

    /// The array is unique, and has room.
    pub fn push_reserved(&self, array: Type, place: Address<'ctx>, value: &Value<'ctx>) {
        let (buffer, length) =
            (self.object(array, &Value::Memory(place)), self.length(array, &Value::Memory(place)));
        self.store(self.unit.shapes.element(array), self.element(array, buffer, length), value);
        self.lengthen(array, place, length, self.int(1));
    }

    pub fn append(
        &self,
        array: Type,
        place: Address<'ctx>,
        source: &Value<'ctx>,
        [start, stop]: [IntValue<'ctx>; 2],
    ) {
        let (first, count) =
            (self.element(array, self.object(array, source), start), self.subtract(stop, start));
        let (end, length) = self.reserve(array, place, count);
        self.copy_bytes(
            self.unit.shapes.element(array),
            end.pointer,
            first.pointer,
            self.size_of_elements(array, count),
        );
        self.change_elements(Change::Retain, array, end, count);
        self.lengthen(array, place, length, count);
    }

    /// Returns the element where it lay, just past the new end. The array is unique.
    pub fn pop_last(&self, array: Type, place: Address<'ctx>) -> Value<'ctx> {
        let value = Value::Memory(place);
        let last = self.subtract(self.length(array, &value), self.int(1));
        self.put(array, place, leaf::LENGTH, last);
        Value::Memory(self.element(array, self.object(array, &value), last))
    }

    /// The array is unique.
    pub fn truncate(&self, array: Type, place: Address<'ctx>, length: IntValue<'ctx>) {
        let value = Value::Memory(place);
        let excess = self.subtract(self.length(array, &value), length);
        self.change_elements(
            Change::Release(None),
            array,
            self.element(array, self.object(array, &value), length),
            excess,
        );
        self.put(array, place, leaf::LENGTH, length);
    }

    /// The array is unique.
    pub fn relocate(&self, array: Type, place: Address<'ctx>, [from, to]: [IntValue<'ctx>; 2]) {
        let (element, buffer) =
            (self.unit.shapes.element(array), self.object(array, &Value::Memory(place)));
        let spare = self.alloca(self.unit.layout(element).llvm, "moved");
        self.store(element, spare.into(), &Value::Memory(self.element(array, buffer, from)));
        let upward = self.compare(from, IntPredicate::SLT, to);
        let pick = |up: IntValue<'ctx>, down: IntValue<'ctx>| {
            self.select(upward, up, down).into_int_value()
        };
        let source = self.element(array, buffer, pick(self.add(from, self.int(1)), to)).pointer;
        let target = self.element(array, buffer, pick(from, self.add(to, self.int(1)))).pointer;
        let size =
            self.size_of_elements(array, pick(self.subtract(to, from), self.subtract(from, to)));
        let alignment = self.alignment(element);
        self.builder.build_memmove(target, alignment, source, alignment, size).built();
        self.store(element, self.element(array, buffer, to), &Value::at(spare));
    }
}
