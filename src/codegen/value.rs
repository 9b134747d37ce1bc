//! Values in registers and in memory: loading, storing and stepping into them.

use std::mem::offset_of;

use inkwell::IntPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};
use smallvec::{SmallVec, smallvec};

use super::alias::{Owner, Tag};
use super::layout::{Leaf, WORD, leaf};
use super::writer::{Built, Writer};
use crate::abi::{Buffer, CountingBuffer, Text};
use crate::types::Type;

pub(super) type Leaves<'ctx> = SmallVec<[BasicValueEnum<'ctx>; 3]>;

/// A value of a type with leaves may be in either form; any other is always in memory.
#[derive(Clone)]
pub(super) enum Value<'ctx> {
    Registers(Leaves<'ctx>),
    Memory(Address<'ctx>),
}

#[derive(Clone, Copy)]
pub(super) struct Address<'ctx> {
    pub pointer: PointerValue<'ctx>,
    pub owner: Owner,
}

impl<'ctx> From<PointerValue<'ctx>> for Address<'ctx> {
    fn from(pointer: PointerValue<'ctx>) -> Address<'ctx> {
        Address { pointer, owner: Owner::Unknown }
    }
}

impl<'ctx> Value<'ctx> {
    pub fn none() -> Value<'ctx> {
        Value::Registers(Leaves::new())
    }

    pub fn scalar(value: impl BasicValue<'ctx>) -> Value<'ctx> {
        Value::Registers(smallvec![value.as_basic_value_enum()])
    }

    pub fn at(pointer: PointerValue<'ctx>) -> Value<'ctx> {
        Value::Memory(pointer.into())
    }

    pub fn address(&self) -> Address<'ctx> {
        match self {
            Value::Memory(address) => *address,
            Value::Registers(_) => {
                panic!("a value that is written or passed by address is in memory")
            }
        }
    }
}

/// A 64-bit field of a heap object's header.
#[derive(Clone, Copy)]
pub(super) struct Header {
    name: &'static str,
    offset: usize,
}

impl Header {
    /// Every counted object starts with its count.
    pub const COUNT: Header = Header { name: "count", offset: offset_of!(Buffer, count) };
    pub const SIZE: Header = Header { name: "size", offset: offset_of!(Buffer, size) };
    pub const END: Header = Header { name: "end", offset: offset_of!(CountingBuffer, end) };
    pub const TEXT_BYTES: Header = Header { name: "bytes", offset: offset_of!(Text, bytes) };
    pub const TEXT_CHARACTERS: Header =
        Header { name: "characters", offset: offset_of!(Text, characters) };
    pub const TEXT_SIZE: Header = Header { name: "text_size", offset: offset_of!(Text, size) };
    pub const TEXT_CAPACITY: Header =
        Header { name: "capacity", offset: offset_of!(Text, capacity) };
    pub const BOX_TAG: Header = Header { name: "tag", offset: WORD as usize };
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn read(
        &self,
        ty: BasicTypeEnum<'ctx>,
        pointer: PointerValue<'ctx>,
        tag: Tag,
        name: &str,
    ) -> BasicValueEnum<'ctx> {
        let value = self.builder.build_load(ty, pointer, name).built();
        self.unit.tag(value.as_instruction_value().expect("a load is never folded"), tag);
        value
    }

    pub fn write(&self, pointer: PointerValue<'ctx>, value: impl BasicValue<'ctx>, tag: Tag) {
        self.unit.tag(self.builder.build_store(pointer, value).built(), tag);
    }

    pub fn header(&self, object: PointerValue<'ctx>, field: Header) -> IntValue<'ctx> {
        let (word, pointer) =
            (self.unit.context.i64_type().into(), self.offset(object, field.offset as u64));
        let value = self.read(word, pointer, Tag::Header(field.name), field.name);
        self.never_negative(value);
        value.into_int_value()
    }

    pub fn header_pointer(&self, object: PointerValue<'ctx>, field: Header) -> PointerValue<'ctx> {
        let pointer = self.offset(object, field.offset as u64);
        self.read(object.get_type().into(), pointer, Tag::Header(field.name), field.name)
            .into_pointer_value()
    }

    pub fn set_header(&self, object: PointerValue<'ctx>, field: Header, value: IntValue<'ctx>) {
        self.write(self.offset(object, field.offset as u64), value, Tag::Header(field.name));
    }

    fn never_negative(&self, load: BasicValueEnum<'ctx>) {
        if let Some(load) = load.as_instruction_value().filter(|_| self.unit.optimizes()) {
            let range =
                self.unit.context.metadata_node(&[self.int(0).into(), self.int(i64::MIN).into()]);
            load.set_metadata(range, self.unit.context.get_kind_id("range")).expect("it is a node");
        }
    }

    pub fn load_leaf(&self, address: Address<'ctx>, leaf: &Leaf<'ctx>) -> BasicValueEnum<'ctx> {
        let tag = Tag::Leaf(leaf.class, address.owner.around(leaf.owner));
        let value = self.read(leaf.memory, self.offset(address.pointer, leaf.offset), tag, "");
        if leaf.class.1 == leaf::LENGTH && self.unit.shapes.types.element(leaf.class.0).is_some() {
            self.never_negative(value);
        }
        if leaf.register == leaf.memory {
            return value;
        }
        self.builder
            .build_int_truncate(value.into_int_value(), leaf.register.into_int_type(), "")
            .built()
            .into()
    }

    pub fn store_leaf(
        &self,
        address: Address<'ctx>,
        leaf: &Leaf<'ctx>,
        mut value: BasicValueEnum<'ctx>,
    ) {
        if leaf.register != leaf.memory {
            value = self
                .builder
                .build_int_z_extend(value.into_int_value(), leaf.memory.into_int_type(), "")
                .built()
                .into();
        }
        let tag = Tag::Leaf(leaf.class, address.owner.around(leaf.owner));
        self.write(self.offset(address.pointer, leaf.offset), value, tag);
    }

    fn leaf_of(&self, ty: Type, index: usize) -> Leaf<'ctx> {
        self.unit.layout(ty).leaves.as_ref().expect("the type has leaves")[index]
    }

    pub fn get(&self, ty: Type, value: &Value<'ctx>, index: usize) -> BasicValueEnum<'ctx> {
        match value {
            Value::Registers(leaves) => leaves[index],
            Value::Memory(address) => self.load_leaf(*address, &self.leaf_of(ty, index)),
        }
    }

    pub fn put(
        &self,
        ty: Type,
        address: Address<'ctx>,
        index: usize,
        value: impl BasicValue<'ctx>,
    ) {
        self.store_leaf(address, &self.leaf_of(ty, index), value.as_basic_value_enum());
    }

    /// The buffer or box that a value points to, or the head of a string.
    pub fn object(&self, ty: Type, value: &Value<'ctx>) -> PointerValue<'ctx> {
        self.get(ty, value, leaf::BUFFER).into_pointer_value()
    }

    /// The leaves of a value, unless its type is one that stays in memory.
    pub fn leaves(&self, ty: Type, value: &Value<'ctx>) -> Option<Leaves<'ctx>> {
        match value {
            Value::Registers(leaves) => Some(leaves.clone()),
            Value::Memory(address) => {
                let layout = self.unit.layout(ty);
                Some(
                    layout
                        .leaves
                        .as_ref()?
                        .iter()
                        .map(|leaf| self.load_leaf(*address, leaf))
                        .collect(),
                )
            }
        }
    }

    /// The value in registers, if its type allows.
    pub fn loaded(&self, ty: Type, value: &Value<'ctx>) -> Value<'ctx> {
        self.leaves(ty, value).map_or_else(|| value.clone(), Value::Registers)
    }

    /// Copies the bits of a value; counts are the caller's business.
    pub fn store(&self, ty: Type, destination: Address<'ctx>, value: &Value<'ctx>) {
        let layout = self.unit.layout(ty);
        match (&layout.leaves, self.leaves(ty, value)) {
            (Some(slots), Some(leaves)) => {
                slots
                    .iter()
                    .zip(leaves)
                    .for_each(|(slot, leaf)| self.store_leaf(destination, slot, leaf));
            }
            _ if value.address().pointer == destination.pointer => {}
            _ => self.copy_bytes(
                ty,
                destination.pointer,
                value.address().pointer,
                self.int(layout.size as i64),
            ),
        }
    }

    pub fn store_vacant(&self, ty: Type, destination: Address<'ctx>) {
        let layout = self.unit.layout(ty);
        match &layout.leaves {
            Some(leaves) => leaves
                .iter()
                .for_each(|leaf| self.store_leaf(destination, leaf, leaf.register.const_zero())),
            None => {
                let (zero, size) =
                    (self.unit.context.i8_type().const_zero(), self.int(layout.size as i64));
                self.builder
                    .build_memset(destination.pointer, self.alignment(ty), zero, size)
                    .built();
            }
        }
    }

    pub fn alignment(&self, ty: Type) -> u32 {
        self.unit.target.get_abi_alignment(&self.unit.layout(ty).llvm)
    }

    /// Copies between two runs of `ty` that do not overlap.
    pub fn copy_bytes(
        &self,
        ty: Type,
        to: PointerValue<'ctx>,
        from: PointerValue<'ctx>,
        size: IntValue<'ctx>,
    ) {
        self.builder.build_memcpy(to, self.alignment(ty), from, self.alignment(ty), size).built();
    }

    /// A field of a record, or with `variant` a part of an enum's payload, and its type.
    pub fn field(
        &self,
        ty: Type,
        value: &Value<'ctx>,
        variant: Option<usize>,
        index: usize,
    ) -> (Type, Value<'ctx>) {
        let (shapes, record) = (self.unit.shapes, self.unit.record(ty, variant));
        let field = record.fields[index].0;
        let base = match value {
            _ if shapes.is_boxed(ty) => self.object(ty, value).into(),
            Value::Memory(address) => *address,
            Value::Registers(leaves) => {
                let width = |&(ty, _): &(Type, u64)| {
                    self.unit.layout(ty).leaves.as_ref().map_or(0, Vec::len)
                };
                let first: usize = record.fields[..index].iter().map(width).sum();
                return (
                    field,
                    Value::Registers(leaves[first..][..width(&record.fields[index])].into()),
                );
            }
        };
        let (owner, name) = match variant {
            None => (
                base.owner.around(Owner::Field(ty, index)),
                shapes.types.fields(ty)[index].name.as_str(),
            ),
            Some(_) => (Owner::Union, ""),
        };
        let name = if name.starts_with(|c: char| c.is_ascii_digit()) { "" } else { name };
        let pointer = self.member(
            self.offset(base.pointer, self.unit.record_offset(ty)),
            record.llvm,
            index,
            name,
        );
        (field, Value::Memory(Address { pointer, owner }))
    }

    /// The `T` in a `T?`. It comes first, so for `null` this is a vacant `T`.
    pub fn present(&self, inner: Type, optional: &Value<'ctx>) -> Value<'ctx> {
        match optional {
            Value::Registers(leaves) if !self.unit.has_null_niche(inner) => {
                Value::Registers(leaves[..leaves.len() - 1].into())
            }
            same => same.clone(),
        }
    }

    pub fn is_present(&self, optional: Type, value: &Value<'ctx>) -> IntValue<'ctx> {
        let inner = self.unit.shapes.types.present(optional).expect("only optionals are tested");
        match value {
            _ if inner == Type::STRING => {
                self.compare(self.tail(value), IntPredicate::NE, self.int(0))
            }
            _ if self.unit.has_null_niche(inner) => self.is_not_null(self.object(optional, value)),
            Value::Registers(leaves) => leaves[leaves.len() - 1].into_int_value(),
            Value::Memory(address) => {
                self.load_leaf(*address, &self.unit.flag_leaf(optional, inner)).into_int_value()
            }
        }
    }

    pub fn is_not_null(&self, pointer: PointerValue<'ctx>) -> IntValue<'ctx> {
        self.builder.build_is_not_null(pointer, "").built()
    }

    pub fn variant_index(&self, ty: Type, value: &Value<'ctx>) -> IntValue<'ctx> {
        if self.unit.shapes.is_boxed(ty) {
            self.header(self.object(ty, value), Header::BOX_TAG)
        } else if self.unit.is_plain_enum(ty) {
            self.widen(self.get(ty, value, 0).into_int_value(), false)
        } else {
            let (word, address) = (self.unit.context.i64_type().into(), value.address());
            self.read(word, address.pointer, Tag::Leaf((ty, 0), address.owner), "tag")
                .into_int_value()
        }
    }
}
