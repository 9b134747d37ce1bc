//! Constants as static data. Long strings, buffers and boxes have an immortal count, which copies and
//! drops still change, so they are in writable memory.

use std::rc::Rc;

use inkwell::module::Linkage;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, GlobalValue, PointerValue};

use super::layout::WORD;
use super::unit::Unit;
use super::value::Value;
use crate::abi::{Text, short};
use crate::mir::{Aggregate, Constant, GlobalId};
use crate::source::Span;
use crate::types::{Type, TypeKind};

/// Names a piece of static data, so that it is made once.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Static {
    Text(Rc<str>),
    Bytes(Rc<[u8]>),
    EmptyBuffer,
    BlankText,
    /// The box of a zero struct, or of a variant without a payload.
    Singleton(Type, Option<usize>),
    /// The buffer or box for these parts, which copies of a constant share.
    Object(*const Constant),
    Global(GlobalId),
    Site(Span),
}

/// Scalars at byte offsets, in order. What lies between them is zero.
type Image<'ctx> = Vec<(u64, BasicValueEnum<'ctx>)>;

impl<'ctx> Unit<'_, 'ctx> {
    pub fn constant(&self, constant: &Constant) -> Value<'ctx> {
        let (layout, image) = (self.layout(constant.ty()), self.image(constant));
        if layout.leaves.is_some() {
            return Value::Registers(image.into_iter().map(|(_, leaf)| leaf).collect());
        }
        let global = self.add_static("literal", self.pack(&image, layout.size));
        global.set_constant(true);
        global.set_unnamed_addr(true);
        Value::at(global.as_pointer_value())
    }

    pub fn global(&self, id: GlobalId) -> PointerValue<'ctx> {
        self.statics.get_or(Static::Global(id), || {
            let global = &self.program.globals[id.0];
            let layout = self.layout(global.ty);
            let initial = match &global.literal {
                Some(literal) => self.pack(&self.image(literal), layout.size),
                None => layout.llvm.const_zero(),
            };
            let variable = self.add_static(&format!("fer.{}", global.name), initial);
            variable.set_constant(global.literal.is_some());
            variable.as_pointer_value()
        })
    }

    /// The text `FILE:LINE:COLUMN`, for the runtime to print with a fault.
    pub fn site(&self, span: Span) -> PointerValue<'ctx> {
        self.statics.get_or(Static::Site(Span { end: span.start, ..span }), || {
            let (line, column) = self.sources.position(span);
            let text = format!("{}:{line}:{column}", self.sources.name(span.file));
            let bytes = self.context.const_string(text.as_bytes(), true).into();
            let global = self.add_static(&format!("at.{line}.{column}"), bytes);
            global.set_constant(true);
            global.set_alignment(1);
            global.as_pointer_value()
        })
    }

    pub fn add_static(&self, name: &str, value: BasicValueEnum<'ctx>) -> GlobalValue<'ctx> {
        let global = self.module.add_global(value.get_type(), None, name);
        global.set_linkage(Linkage::Private);
        global.set_alignment(WORD as u32);
        global.set_initializer(&value);
        global
    }

    fn image(&self, constant: &Constant) -> Image<'ctx> {
        let mut image = Image::new();
        self.draw(constant, 0, &mut image);
        image
    }

    /// For a type with leaves this adds exactly those.
    fn draw(&self, constant: &Constant, at: u64, image: &mut Image<'ctx>) {
        match constant {
            Constant::Integer(bits, ty) => image.push((at, self.integer(*ty, *bits))),
            Constant::Float(value, ty) => {
                let float = self.argument_types(*ty)[0].into_float_type();
                image.push((at, float.const_float(*value).into()))
            }
            Constant::Text(text) => self.draw_text(text, at, image),
            Constant::Bytes(bytes) => {
                self.draw_array(Type::BYTES, self.bytes(bytes), bytes.len(), at, image)
            }
            Constant::Zero(ty) => self.draw_zero(*ty, at, image),
            Constant::Vacant(ty) => {
                let layout = self.layout(*ty);
                image.extend(
                    layout
                        .leaves
                        .iter()
                        .flatten()
                        .map(|leaf| (at + leaf.offset, leaf.register.const_zero())),
                );
            }
            Constant::Aggregate(ty, kind, parts) => {
                self.draw_aggregate(*ty, *kind, parts, at, image)
            }
        }
    }

    fn integer(&self, ty: Type, bits: u64) -> BasicValueEnum<'ctx> {
        let register = self.layout(ty).leaves.as_ref().expect("an integer is a leaf")[0]
            .register
            .into_int_type();
        register.const_int(bits & (u64::MAX >> (64 - register.get_bit_width())), false).into()
    }

    fn draw_array(
        &self,
        array: Type,
        buffer: PointerValue<'ctx>,
        length: usize,
        at: u64,
        image: &mut Image<'ctx>,
    ) {
        let first = self.static_offset(buffer, self.buffer_header(array));
        let words = [buffer.into(), self.int(length as i64).into(), first.into()];
        image.extend((at..).step_by(WORD as usize).zip(words));
    }

    fn draw_text(&self, text: &Rc<str>, at: u64, image: &mut Image<'ctx>) {
        let length = text.chars().count();
        let (head, tail) = if text.len() <= short::MOST {
            let packed = text.bytes().rfold(0, |later: u128, byte| later << 8 | u128::from(byte));
            let head = self.int(packed as i64).const_to_pointer(self.pointer_type());
            (head, (packed >> 64) as u64 | short::tag(text.len(), length))
        } else {
            (self.long_text(text), length as u64)
        };
        image.extend([(at, head.into()), (at + WORD, self.int(tail as i64).into())]);
    }

    fn static_offset(&self, start: PointerValue<'ctx>, bytes: u64) -> PointerValue<'ctx> {
        // SAFETY: one index suits any type.
        unsafe { start.const_in_bounds_gep(self.context.i8_type(), &[self.int(bytes as i64)]) }
    }

    fn draw_zero(&self, ty: Type, at: u64, image: &mut Image<'ctx>) {
        let types = &self.shapes.types;
        match types.kind(ty) {
            TypeKind::String => self.draw_text(&"".into(), at, image),
            TypeKind::Array(_) => self.draw_aggregate(ty, Aggregate::Array, &[], at, image),
            TypeKind::Tuple(_) | TypeKind::Map(..) | TypeKind::Struct(_) => {
                let zeros: Vec<Constant> =
                    types.fields(ty).iter().map(|field| Constant::Zero(field.ty)).collect();
                self.draw_record(ty, None, &zeros, Static::Singleton(ty, None), at, image);
            }
            _ => self.draw(&Constant::Vacant(ty), at, image),
        }
    }

    fn draw_aggregate(
        &self,
        ty: Type,
        kind: Aggregate,
        parts: &[Constant],
        at: u64,
        image: &mut Image<'ctx>,
    ) {
        let key =
            |empty: Static| if parts.is_empty() { empty } else { Static::Object(parts.as_ptr()) };
        match kind {
            Aggregate::Array => {
                let buffer =
                    self.statics.get_or(key(Static::EmptyBuffer), || self.buffer(ty, parts));
                self.draw_array(ty, buffer, parts.len(), at, image);
            }
            Aggregate::Present => {
                self.draw(&parts[0], at, image);
                if !self.has_null_niche(parts[0].ty()) {
                    image.push((
                        at + self.flag_leaf(ty, parts[0].ty()).offset,
                        self.integer(Type::BOOL, 1),
                    ));
                }
            }
            Aggregate::Variant(index) if self.is_plain_enum(ty) => {
                image.push((at, self.integer(ty, index as u64)))
            }
            Aggregate::Variant(index) => {
                self.draw_record(
                    ty,
                    Some(index),
                    parts,
                    key(Static::Singleton(ty, Some(index))),
                    at,
                    image,
                );
            }
            Aggregate::Record => {
                self.draw_record(ty, None, parts, key(Static::Singleton(ty, None)), at, image)
            }
            Aggregate::Any | Aggregate::Function(_) | Aggregate::Rebuilt(_) => {
                unreachable!("these are built at run time")
            }
        }
    }

    fn draw_record(
        &self,
        ty: Type,
        variant: Option<usize>,
        parts: &[Constant],
        key: Static,
        at: u64,
        image: &mut Image<'ctx>,
    ) {
        let draw_contents = |at: u64, image: &mut Image<'ctx>| {
            let start = at + self.record_offset(ty);
            image.extend(variant.map(|index| (start - WORD, self.int(index as i64).into())));
            for (part, (_, offset)) in parts.iter().zip(&self.record(ty, variant).fields) {
                self.draw(part, start + offset, image);
            }
        };
        if !self.shapes.is_boxed(ty) {
            return draw_contents(at, image);
        }
        let object = self.statics.get_or(key, || {
            let mut contents = vec![(0, self.immortal().into())];
            draw_contents(0, &mut contents);
            self.add_static("box", self.pack(&contents, self.box_size(ty, variant)))
                .as_pointer_value()
        });
        image.push((at, object.into()));
    }

    /// Its fields are those of [`Text`].
    fn long_text(&self, text: &Rc<str>) -> PointerValue<'ctx> {
        self.statics.get_or(Static::Text(text.clone()), || {
            let (size, null) =
                (self.int(text.len() as i64).into(), self.pointer_type().const_null());
            let contents = self.context.const_string(text.as_bytes(), false).into();
            let with_bytes = |bytes: PointerValue<'ctx>| {
                let characters = if text.is_ascii() { bytes } else { null };
                let count = self.immortal().into();
                let fields =
                    [count, bytes.into(), characters.into(), size, size, null.into(), contents];
                self.context.const_struct(&fields, false)
            };
            let global = self.add_static("text", with_bytes(null).into());
            let bytes = self.static_offset(global.as_pointer_value(), size_of::<Text>() as u64);
            global.set_initializer(&with_bytes(bytes));
            global.as_pointer_value()
        })
    }

    /// A header of zeros, to read in place of the one that a short string lacks.
    pub fn blank_text(&self) -> PointerValue<'ctx> {
        self.statics.get_or(Static::BlankText, || {
            let zeros = self.pack(&Image::new(), size_of::<Text>() as u64);
            let global = self.add_static("blank_text", zeros);
            global.set_constant(true);
            global.as_pointer_value()
        })
    }

    fn bytes(&self, bytes: &Rc<[u8]>) -> PointerValue<'ctx> {
        self.statics.get_or(Static::Bytes(bytes.clone()), || {
            let size = self.int(self.buffer_size(Type::BYTES, bytes.len()) as i64).into();
            self.counted_static("bytes", &[size, self.context.const_string(bytes, false).into()])
        })
    }

    /// The empty buffer serves every type, so it has the longer header, and a size of 0.
    fn buffer(&self, array: Type, elements: &[Constant]) -> PointerValue<'ctx> {
        if elements.is_empty() {
            return self.counted_static("array", &[self.int(0).into(); 2]);
        }
        let stride = self.stride(array);
        let mut image = Image::new();
        for (index, element) in elements.iter().enumerate() {
            self.draw(element, index as u64 * stride, &mut image);
        }
        let size = self.int(self.buffer_size(array, elements.len()) as i64).into();
        let mut fields = vec![size];
        fields.extend(self.has_counted_elements(array).then_some(size));
        fields.push(self.pack(&image, elements.len() as u64 * stride));
        self.counted_static("array", &fields)
    }

    fn counted_static(&self, name: &str, rest: &[BasicValueEnum<'ctx>]) -> PointerValue<'ctx> {
        let fields = [&[self.immortal().into()], rest].concat();
        self.add_static(name, self.context.const_struct(&fields, false).into()).as_pointer_value()
    }

    /// Lays an image out as an array if it is uniform, and else as a packed struct with padding.
    fn pack(&self, image: &Image<'ctx>, size: u64) -> BasicValueEnum<'ctx> {
        let byte = self.context.i8_type();
        let (mut fields, mut end) = (Vec::new(), 0);
        let padding =
            |bytes: u64| (bytes > 0).then(|| byte.array_type(bytes as u32).const_zero().into());
        for &(offset, value) in image {
            let value = match value {
                BasicValueEnum::IntValue(flag) if flag.get_type().get_bit_width() == 1 => {
                    byte.const_int(u64::from(!flag.is_null()), false).into()
                }
                other => other,
            };
            fields.extend(padding(offset - end).into_iter().chain([value]));
            end = offset + self.target.get_store_size(&value.get_type());
        }
        fields.extend(padding(size - end));
        uniform_array(&fields).unwrap_or_else(|| self.context.const_struct(&fields, true).into())
    }
}

fn uniform_array<'ctx>(values: &[BasicValueEnum<'ctx>]) -> Option<BasicValueEnum<'ctx>> {
    let ty = values.first()?.get_type();
    let values = values.iter().all(|value| value.get_type() == ty).then_some(values.iter())?;
    let array = match ty {
        BasicTypeEnum::IntType(ty) => {
            ty.const_array(&values.map(|v| v.into_int_value()).collect::<Vec<_>>())
        }
        BasicTypeEnum::FloatType(ty) => {
            ty.const_array(&values.map(|v| v.into_float_value()).collect::<Vec<_>>())
        }
        _ => return None,
    };
    Some(array.as_basic_value_enum())
}
