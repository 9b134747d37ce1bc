//! Building arrays, records, variants, optionals, function values and `any`s from their parts.

use inkwell::values::{BasicValueEnum, PointerValue};
use smallvec::smallvec;

use super::alias::Tag;
use super::body::Body;
use super::counting::Change;
use super::dropping::DESTRUCTOR;
use super::layout::{CELL_HEADER, WORD, leaf};
use super::value::{Leaves, Value};
use super::writer::{Built, Odds};
use crate::mir::{Aggregate, Constant, Local, Operand, Place};
use crate::types::Type;

impl<'ctx> Body<'_, 'ctx> {
    pub fn aggregate(
        &mut self,
        destination: Local,
        kind: Aggregate,
        parts: &[Operand],
    ) -> Value<'ctx> {
        let ty = self.source.variable(destination).ty;
        match kind {
            Aggregate::Array => self.with_elements(ty, self.w.heap_array(ty, parts.len()), parts),
            Aggregate::Record => self.record(destination, None, parts),
            Aggregate::Variant(variant) => self.record(destination, Some(variant), parts),
            Aggregate::Rebuilt(variant) => self.rebuilt(ty, variant, parts),
            Aggregate::Present => self.optional(destination, &parts[0]),
            Aggregate::Any => self.any(&parts[0]),
            Aggregate::Function(id) => {
                let code = self.unit.function(id).as_global_value().as_pointer_value();
                Value::Registers(smallvec![code.into(), self.cell(&parts[0]).into()])
            }
        }
    }

    pub fn with_elements(
        &mut self,
        ty: Type,
        array: Value<'ctx>,
        elements: &[Operand],
    ) -> Value<'ctx> {
        let first = self.w.first(ty, &array);
        for (index, element) in elements.iter().enumerate() {
            let (element, value) = self.operand(element);
            self.w.store(element, self.w.element(ty, first, self.w.int(index as i64)), &value);
        }
        array
    }

    pub fn filled(&mut self, ty: Type, length: &Operand, fill: &Operand) -> Value<'ctx> {
        let length = self.integer(length);
        if self.is_zero_bits(fill) {
            return self.w.filled_array(ty, length, None, self.site());
        }
        let (element, fill) = self.operand(fill);
        let fill = self.w.loaded(element, &fill);
        let array = self.w.filled_array(ty, length, Some(&fill), self.site());
        self.w.change_counts(Change::Release(None), element, &fill);
        array
    }

    /// The system hands out zeroed pages for free, and only when they are touched.
    fn is_zero_bits(&self, value: &Operand) -> bool {
        let shapes = self.unit.shapes;
        match *value {
            Operand::Constant(Constant::Vacant(_) | Constant::Integer(0, _)) => true,
            Operand::Constant(Constant::Float(value, _)) => value.to_bits() == 0,
            Operand::Constant(Constant::Zero(ty)) => {
                !shapes.is_counted(ty) || shapes.types.present(ty).is_some()
            }
            _ => false,
        }
    }

    fn leaves_of(&mut self, part: &Operand) -> Leaves<'ctx> {
        let (ty, value) = self.operand(part);
        self.w.leaves(ty, &value).expect("the parts of a value with leaves have leaves")
    }

    fn record(
        &mut self,
        destination: Local,
        variant: Option<usize>,
        parts: &[Operand],
    ) -> Value<'ctx> {
        let ty = self.source.variable(destination).ty;
        let tag = variant.map(|index| self.w.int(index as i64));
        let record = if self.unit.shapes.is_boxed(ty) {
            Value::scalar(self.w.new_box(ty, variant))
        } else if self.unit.stays_in_memory(ty) {
            let slot = self.slot(destination);
            tag.into_iter()
                .for_each(|tag| self.w.write(slot.pointer, tag, Tag::Leaf((ty, 0), slot.owner)));
            Value::Memory(slot)
        } else {
            return Value::Registers(parts.iter().flat_map(|part| self.leaves_of(part)).collect());
        };
        self.with_fields(ty, record, variant, parts)
    }

    fn rebuilt(&mut self, ty: Type, variant: Option<usize>, parts: &[Operand]) -> Value<'ctx> {
        let (husk, fields) = parts.split_last().expect("the old box is the last part");
        let (husk, w) = (self.scalar(husk).value, &self.w);
        let slot = w.alloca(husk.get_type(), "box");
        w.builder.build_store(slot, husk).built();
        let is_gone = w.builder.build_is_null(husk.into_pointer_value(), "").built();
        w.when(is_gone, "allocate", Odds::Unknown, || {
            w.builder.build_store(slot, w.new_box(ty, variant)).built();
        });
        let object = w.builder.build_load(husk.get_type(), slot, "").built().into_pointer_value();
        w.set_variant(object, variant);
        self.with_fields(ty, Value::scalar(object), variant, fields)
    }

    fn with_fields(
        &mut self,
        ty: Type,
        record: Value<'ctx>,
        variant: Option<usize>,
        parts: &[Operand],
    ) -> Value<'ctx> {
        for (index, part) in parts.iter().enumerate() {
            let (field, value) = self.operand(part);
            self.w.store(field, self.w.field(ty, &record, variant, index).1.address(), &value);
        }
        record
    }

    fn optional(&mut self, destination: Local, part: &Operand) -> Value<'ctx> {
        let ty = self.source.variable(destination).ty;
        let (inner, value) = self.operand(part);
        let flag = self.unit.context.bool_type().const_all_ones().into();
        if self.unit.has_null_niche(inner) {
            return value;
        }
        if !self.unit.stays_in_memory(ty) {
            let leaves = self.w.leaves(inner, &value).into_iter().flatten();
            return Value::Registers(leaves.chain([flag]).collect());
        }
        let slot = self.slot(destination);
        self.w.store(inner, slot, &value);
        self.w.store_leaf(slot, &self.unit.flag_leaf(ty, inner), flag);
        Value::Memory(slot)
    }

    /// Moves a value to the heap. One without any bytes needs no cell.
    fn cell(&mut self, contents: &Operand) -> PointerValue<'ctx> {
        let (ty, value) = self.operand(contents);
        let size = self.unit.layout(ty).size;
        if size == 0 {
            return self.unit.pointer_type().const_null();
        }
        let cell = self.w.allocate(CELL_HEADER + size);
        let destructor = self.w.cell_destructor(ty).as_global_value().as_pointer_value();
        self.w.write(self.w.offset(cell, WORD), destructor, DESTRUCTOR);
        self.w.store(ty, self.w.offset(cell, CELL_HEADER).into(), &value);
        cell
    }

    /// A scalar is held as bits, and anything else in a cell.
    fn any(&mut self, contents: &Operand) -> Value<'ctx> {
        let ty = self.unit.shapes.operand_type(self.source, contents);
        let (bits, cell): (BasicValueEnum, _) = if ty.is_scalar() {
            let scalar = self.scalar(contents).value;
            let bits = self.w.widen(self.w.bits_of(scalar), false).into();
            (bits, self.unit.pointer_type().const_null())
        } else {
            (self.w.int(0).into(), self.cell(contents))
        };
        Value::Registers(smallvec![self.w.int(ty.index() as i64).into(), bits, cell.into()])
    }

    pub fn open_any(&mut self, ty: Type, place: &Place) -> Value<'ctx> {
        let (_, any) = self.place(place);
        let w = &self.w;
        if ty.is_scalar() {
            let bits = w.get(Type::ANY, &any, leaf::BITS).into_int_value();
            return Value::scalar(w.scalar_of_bits(ty, bits));
        }
        if self.unit.layout(ty).size == 0 {
            return Value::none();
        }
        let contents = Value::at(
            w.offset(w.get(Type::ANY, &any, leaf::CELL).into_pointer_value(), CELL_HEADER),
        );
        w.change_counts(Change::Retain, ty, &contents);
        contents
    }
}
