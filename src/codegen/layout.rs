//! How values of each type are laid out. Nothing is aligned to more than 8 bytes.

use std::rc::Rc;

use inkwell::types::{BasicTypeEnum, StructType};

use super::alias::Owner;
use super::unit::Unit;
use crate::types::{Number, Type, TypeKind};

/// A value with more scalars than this lives in memory and is passed by address.
const MOST_LEAVES: usize = 6;

/// The size of a count, and of the tag of an enum that has payloads.
pub(super) const WORD: u64 = 8;
/// A cell holds a closure's captures or an `any`'s value after a count and a function to drop it.
pub(super) const CELL_HEADER: u64 = 2 * WORD;

/// The leaves of arrays, strings, function values and `any`s.
pub(super) mod leaf {
    pub const BUFFER: usize = 0;
    pub const LENGTH: usize = 1;
    pub const FIRST: usize = 2;
    pub const TAIL: usize = 1;
    pub const CODE: usize = 0;
    pub const ENVIRONMENT: usize = 1;
    pub const TYPE_ID: usize = 0;
    pub const BITS: usize = 1;
    pub const CELL: usize = 2;
}

pub(super) struct Layout<'ctx> {
    pub llvm: BasicTypeEnum<'ctx>,
    pub size: u64,
    /// The scalars of a value that is small enough to be kept in registers.
    pub leaves: Option<Vec<Leaf<'ctx>>>,
}

#[derive(Clone, Copy)]
pub(super) struct Leaf<'ctx> {
    pub offset: u64,
    /// A `bool` is an `i1` here and an `i8` in memory.
    pub register: BasicTypeEnum<'ctx>,
    pub memory: BasicTypeEnum<'ctx>,
    /// The type that it is a leaf of, and which one.
    pub class: (Type, usize),
    /// The innermost field that it is in, if that is within the value.
    pub owner: Owner,
}

/// The fields of a struct, tuple, map or closure, or the payload of one variant.
pub(super) struct Record<'ctx> {
    pub llvm: StructType<'ctx>,
    pub fields: Vec<(Type, u64)>,
    pub size: u64,
}

impl<'ctx> Unit<'_, 'ctx> {
    pub fn layout(&self, ty: Type) -> Rc<Layout<'ctx>> {
        self.layouts.get_or(ty, || Rc::new(self.compute_layout(ty)))
    }

    pub fn record(&self, ty: Type, variant: Option<usize>) -> Rc<Record<'ctx>> {
        self.records.get_or((ty, variant), || {
            let types = &self.shapes.types;
            let members: Vec<Type> = match variant {
                Some(variant) => types.variants(ty)[variant].payload.clone(),
                None => types.fields(ty).iter().map(|field| field.ty).collect(),
            };
            let body: Vec<BasicTypeEnum> =
                members.iter().map(|&member| self.layout(member).llvm).collect();
            let llvm = match types.kind(ty) {
                TypeKind::Struct(_) => self.named_struct(ty, &body),
                _ => self.context.struct_type(&body, false),
            };
            let offset = |index: usize| {
                self.target.offset_of_element(&llvm, index as u32).expect("in range")
            };
            let fields =
                members.iter().enumerate().map(|(i, &member)| (member, offset(i))).collect();
            Rc::new(Record { llvm, fields, size: self.target.get_abi_size(&llvm) })
        })
    }

    /// Where the fields or payload start: in the box of a boxed type, and else in the value.
    pub fn record_offset(&self, ty: Type) -> u64 {
        let is_enum = matches!(self.shapes.types.kind(ty), TypeKind::Enum(_));
        WORD * (u64::from(self.shapes.is_boxed(ty)) + u64::from(is_enum))
    }

    /// Each variant of a boxed enum gets a box of its own size.
    pub fn box_size(&self, ty: Type, variant: Option<usize>) -> u64 {
        self.record_offset(ty) + self.record(ty, variant).size
    }

    /// Whether a `T?` is just a `T`, because a pointer in it, or a string's tail, is never 0.
    /// Any other `T?` is a `T` and a flag. Either way `null` is all zero bits.
    pub fn has_null_niche(&self, value: Type) -> bool {
        let kind = self.shapes.types.kind(value);
        matches!(kind, TypeKind::String | TypeKind::Array(_) | TypeKind::Function(..))
            || self.shapes.is_boxed(value)
    }

    /// Whether this is an enum without payloads, which is just its tag.
    pub fn is_plain_enum(&self, ty: Type) -> bool {
        self.shapes.types.variants(ty).iter().all(|variant| variant.payload.is_empty())
    }

    fn scalar_type(&self, ty: Type) -> BasicTypeEnum<'ctx> {
        match ty.representation().expect("a scalar") {
            Number::Float { bits: 32 } => self.context.f32_type().into(),
            Number::Float { .. } => self.context.f64_type().into(),
            Number::Int { bits, .. } => {
                let bits = bits.try_into().expect("no integer is without bits");
                self.context.custom_width_int_type(bits).expect("LLVM has this width").into()
            }
        }
    }

    fn compute_layout(&self, ty: Type) -> Layout<'ctx> {
        let context = self.context;
        let (word, pointer) = (context.i64_type().into(), self.pointer_type().into());
        match self.shapes.types.kind(ty) {
            _ if self.shapes.is_boxed(ty) => self.scalars(ty, &[pointer]),
            TypeKind::Number(_) | TypeKind::Bool | TypeKind::Char => {
                self.scalars(ty, &[self.scalar_type(ty)])
            }
            TypeKind::String => self.string_layout(),
            TypeKind::CPointer => self.scalars(ty, &[pointer]),
            TypeKind::Array(_) => self.scalars(ty, &[pointer, word, pointer]),
            TypeKind::Function(..) => self.scalars(ty, &[pointer, pointer]),
            TypeKind::Any => self.scalars(ty, &[word, word, pointer]),
            TypeKind::Void | TypeKind::Never | TypeKind::Null | TypeKind::Error => {
                self.scalars(ty, &[])
            }
            TypeKind::Optional(value) => self.optional_layout(ty, *value),
            TypeKind::Enum(_) => self.enum_layout(ty),
            TypeKind::Tuple(_) | TypeKind::Map(..) | TypeKind::Struct(_) | TypeKind::Closure(_) => {
                self.record_layout(ty)
            }
        }
    }

    fn sized(&self, llvm: BasicTypeEnum<'ctx>, leaves: Option<Vec<Leaf<'ctx>>>) -> Layout<'ctx> {
        let leaves = leaves.filter(|leaves| leaves.len() <= MOST_LEAVES);
        Layout { llvm, size: self.target.get_abi_size(&llvm), leaves }
    }

    fn leaf(&self, class: (Type, usize), register: BasicTypeEnum<'ctx>, offset: u64) -> Leaf<'ctx> {
        let is_bool = register == self.context.bool_type().into();
        let memory = if is_bool { self.context.i8_type().into() } else { register };
        Leaf { offset, register, memory, class, owner: Owner::Unknown }
    }

    /// One scalar of any size, or several words.
    fn scalars(&self, ty: Type, registers: &[BasicTypeEnum<'ctx>]) -> Layout<'ctx> {
        let leaf = |(i, &register): (usize, &BasicTypeEnum<'ctx>)| {
            self.leaf((ty, i), register, WORD * i as u64)
        };
        let leaves: Vec<Leaf> = registers.iter().enumerate().map(leaf).collect();
        match leaves.as_slice() {
            [only] => self.sized(only.memory, Some(leaves)),
            _ => self.sized(self.context.struct_type(registers, false).into(), Some(leaves)),
        }
    }

    /// Both words may hold bytes of the text, so they have one alias class.
    fn string_layout(&self) -> Layout<'ctx> {
        let words = [self.pointer_type().into(), self.context.i64_type().into()];
        let mut layout = self.scalars(Type::STRING, &words);
        layout.leaves.iter_mut().flatten().for_each(|leaf| leaf.class = (Type::STRING, 0));
        layout
    }

    fn optional_layout(&self, ty: Type, value: Type) -> Layout<'ctx> {
        let inner = self.layout(value);
        let mut leaves = inner.leaves.clone();
        if self.has_null_niche(value) {
            return self.sized(inner.llvm, leaves);
        }
        if let Some(leaves) = &mut leaves {
            leaves.push(self.flag_leaf(ty, value));
        }
        self.sized(
            self.context.struct_type(&[inner.llvm, self.context.i8_type().into()], false).into(),
            leaves,
        )
    }

    pub fn flag_leaf(&self, optional: Type, value: Type) -> Leaf<'ctx> {
        self.leaf((optional, 0), self.context.bool_type().into(), self.layout(value).size)
    }

    fn enum_layout(&self, ty: Type) -> Layout<'ctx> {
        let count = self.shapes.types.variants(ty).len();
        if self.is_plain_enum(ty) {
            let tag = if count <= 256 { self.context.i8_type() } else { self.context.i32_type() };
            return self.scalars(ty, &[tag.into()]);
        }
        let largest = (0..count).map(|variant| self.record(ty, Some(variant)).size).max();
        let word = self.context.i64_type();
        let payload = word.array_type(largest.unwrap_or(0).div_ceil(WORD) as u32);
        self.sized(self.named_struct(ty, &[word.into(), payload.into()]).into(), None)
    }

    fn record_layout(&self, ty: Type) -> Layout<'ctx> {
        let record = self.record(ty, None);
        let field_leaves = |(index, &(field, offset)): (usize, &(Type, u64))| {
            let place = |leaf: &Leaf<'ctx>| Leaf {
                offset: offset + leaf.offset,
                owner: Owner::Field(ty, index).around(leaf.owner),
                ..*leaf
            };
            Some(self.layout(field).leaves.as_ref()?.iter().map(place).collect::<Vec<Leaf>>())
        };
        let leaves: Option<Vec<Vec<Leaf>>> =
            record.fields.iter().enumerate().map(field_leaves).collect();
        self.sized(record.llvm.into(), leaves.map(|groups| groups.concat()))
    }

    fn named_struct(&self, ty: Type, body: &[BasicTypeEnum<'ctx>]) -> StructType<'ctx> {
        let named = self.context.opaque_struct_type(&self.shapes.types.name(ty));
        named.set_body(body, false);
        named
    }
}
