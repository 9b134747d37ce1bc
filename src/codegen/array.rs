//! Arrays: a counted buffer, a length and the address of the first element. Every operation takes
//! the array's type. `resize.rs` has those that change the length.

use inkwell::IntPredicate;
use inkwell::values::{IntValue, PointerValue};
use smallvec::smallvec;

use super::alias::Owner;
use super::counting::Change;
use super::layout::leaf;
use super::unit::Unit;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::{Buffer, CountingBuffer};
use crate::types::Type;

/// The three words of an array.
#[derive(Clone, Copy)]
pub(super) struct Array<'ctx> {
    pub buffer: PointerValue<'ctx>,
    pub length: IntValue<'ctx>,
    pub first: PointerValue<'ctx>,
}

impl<'ctx> From<Array<'ctx>> for Value<'ctx> {
    fn from(array: Array<'ctx>) -> Value<'ctx> {
        Value::Registers(smallvec![array.buffer.into(), array.length.into(), array.first.into()])
    }
}

impl Unit<'_, '_> {
    pub fn stride(&self, array: Type) -> u64 {
        self.layout(self.shapes.element(array)).size
    }

    pub fn has_counted_elements(&self, array: Type) -> bool {
        self.shapes.is_counted(self.shapes.element(array))
    }

    pub fn buffer_header(&self, array: Type) -> u64 {
        let counting = self.has_counted_elements(array);
        (if counting { size_of::<CountingBuffer>() } else { size_of::<Buffer>() }) as u64
    }

    pub fn buffer_size(&self, array: Type, capacity: usize) -> u64 {
        self.buffer_header(array) + self.stride(array) * capacity as u64
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn array(&self, array: Type, value: &Value<'ctx>) -> Array<'ctx> {
        Array {
            buffer: self.object(array, value),
            length: self.length(array, value),
            first: self.first(array, value),
        }
    }

    /// Also of a string, in characters.
    pub fn length(&self, array: Type, value: &Value<'ctx>) -> IntValue<'ctx> {
        match array {
            Type::STRING => self.text_length(self.tail(value)),
            _ => self.get(array, value, leaf::LENGTH).into_int_value(),
        }
    }

    pub fn first(&self, array: Type, value: &Value<'ctx>) -> PointerValue<'ctx> {
        self.get(array, value, leaf::FIRST).into_pointer_value()
    }

    /// The element that is `index` places after the one at `first`.
    pub fn element(
        &self,
        array: Type,
        first: PointerValue<'ctx>,
        index: IntValue<'ctx>,
    ) -> Address<'ctx> {
        let element = self.unit.layout(self.unit.shapes.element(array)).llvm;
        let pointer = if index.is_null() { first } else { self.item(first, element, index) };
        Address { pointer, owner: Owner::Element(array) }
    }

    /// Where a buffer's room for elements starts.
    pub fn storage(&self, array: Type, buffer: PointerValue<'ctx>) -> PointerValue<'ctx> {
        self.offset(buffer, self.unit.buffer_header(array))
    }

    /// Where the elements end that a buffer holds the counts of.
    pub fn counted_end(&self, buffer: PointerValue<'ctx>) -> PointerValue<'ctx> {
        self.item(buffer, self.unit.context.i8_type(), self.header(buffer, Header::END))
    }

    pub fn size_of_elements(&self, array: Type, count: IntValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_int_mul(count, self.int(self.unit.stride(array) as i64), "").built()
    }

    /// For the elements from `first` up to `end`.
    pub fn change_elements(
        &self,
        change: Change<'ctx>,
        array: Type,
        [first, end]: [PointerValue<'ctx>; 2],
    ) {
        if !self.unit.has_counted_elements(array) {
            return;
        }
        let before = self.current_block();
        let [head, step, done] = ["each", "each.body", "each.end"].map(|name| self.block(name));
        self.enter(head);
        let phi = self.builder.build_phi(first.get_type(), "element").built();
        let current = phi.as_basic_value().into_pointer_value();
        let more = self.builder.build_int_compare(IntPredicate::ULT, current, end, "").built();
        self.branch(more, [step, done], Odds::Unknown);
        self.enter(step);
        let element = Value::Memory(self.element(array, current, self.int(0)));
        self.change_counts(change, self.unit.shapes.element(array), &element);
        let next = self.element(array, current, self.int(1)).pointer;
        phi.add_incoming(&[(&first, before), (&next, self.current_block())]);
        self.jump_if_open(head);
        self.enter(done);
    }

    /// The array that fills a new buffer, whose count is set.
    fn whole(
        &self,
        array: Type,
        buffer: PointerValue<'ctx>,
        length: IntValue<'ctx>,
    ) -> Array<'ctx> {
        let header = self.int(self.unit.buffer_header(array) as i64);
        let size = self.add(self.size_of_elements(array, length), header);
        self.set_header(buffer, Header::SIZE, size);
        if self.unit.has_counted_elements(array) {
            self.set_header(buffer, Header::END, size);
        }
        Array { buffer, length, first: self.storage(array, buffer) }
    }

    /// An array whose `count` elements are still to be stored.
    pub fn heap_array(&self, array: Type, count: usize) -> Value<'ctx> {
        let buffer = self.allocate(self.unit.buffer_size(array, count));
        self.whole(array, buffer, self.int(count as i64)).into()
    }

    pub fn stack_buffer(&self, array: Type, count: usize) -> PointerValue<'ctx> {
        let words = self.unit.buffer_size(array, count).div_ceil(8) as u32;
        self.alloca(self.unit.context.i64_type().array_type(words), "buffer")
    }

    /// As `heap_array`. A callee may retain and release the buffer, so it needs a count.
    pub fn stack_array(
        &self,
        array: Type,
        buffer: PointerValue<'ctx>,
        count: usize,
    ) -> Value<'ctx> {
        self.set_header(buffer, Header::COUNT, self.unit.immortal());
        self.whole(array, buffer, self.int(count as i64)).into()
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
        let [stride, header] = self.dimensions(array).map(Into::into);
        let arguments = [length.into(), stride, header, zeroed.into(), site.into()];
        let buffer = returned(self.runtime("array_new", &arguments)).into_pointer_value();
        // The runtime has set the count and the size, but this way LLVM knows them too.
        self.set_header(buffer, Header::COUNT, self.fresh_count());
        let filled = self.whole(array, buffer, length);
        if let Some(fill) = fill {
            let element = self.unit.shapes.element(array);
            self.repeat(length, |index| {
                self.store(element, self.element(array, filled.first, index), fill);
                self.change_counts(Change::Retain, element, fill);
            });
        }
        filled.into()
    }

    /// The sizes of an element and of the header, for the runtime.
    pub fn dimensions(&self, array: Type) -> [IntValue<'ctx>; 2] {
        [self.unit.stride(array), self.unit.buffer_header(array)].map(|size| self.int(size as i64))
    }

    /// The array is unique.
    pub fn relocate(&self, array: Type, place: Address<'ctx>, [from, to]: [IntValue<'ctx>; 2]) {
        let element = self.unit.shapes.element(array);
        let first = self.first(array, &Value::Memory(place));
        let spare = self.alloca(self.unit.layout(element).llvm, "moved");
        self.store(element, spare.into(), &Value::Memory(self.element(array, first, from)));
        let upward = self.compare(from, IntPredicate::SLT, to);
        let pick = |up: IntValue<'ctx>, down: IntValue<'ctx>| {
            self.select(upward, up, down).into_int_value()
        };
        let source = self.element(array, first, pick(self.add(from, self.int(1)), to)).pointer;
        let target = self.element(array, first, pick(from, self.add(to, self.int(1)))).pointer;
        let size =
            self.size_of_elements(array, pick(self.subtract(to, from), self.subtract(from, to)));
        self.runtime("array_shift", &[target.into(), source.into(), size.into()]);
        self.store(element, self.element(array, first, to), &Value::at(spare));
    }
}
