//! Turns values into the form that C has for them, and back.
//!
//! C's memory is read and written without alias tags, since C may use it as any type.

use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use smallvec::smallvec;

use super::abi::{Passing, in_register};
use crate::codegen::arithmetic::Scalar;
use crate::codegen::layout::WORD;
use crate::codegen::value::{Address, Value};
use crate::codegen::writer::{Built, Odds, Writer, returned};
use crate::tree::{CType, Form};

/// Where a value comes from, for the fault if C gives a null that its type has no room for.
#[derive(Clone, Copy)]
pub(super) struct Source<'s, 'ctx> {
    pub description: &'s str,
    pub site: PointerValue<'ctx>,
}

impl<'ctx> Writer<'_, 'ctx> {
    /// New room on the stack for C's form of a value.
    pub(super) fn room_for_c(&self, c: &CType) -> PointerValue<'ctx> {
        self.alloca(self.unit.words(c.size()), "for_c")
    }

    pub(super) fn load_untagged(
        &self,
        ty: BasicTypeEnum<'ctx>,
        from: PointerValue<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        self.builder.build_load(ty, from, "").built()
    }

    /// A number, `bool` or pointer as C stores it. A `null` is a null pointer already.
    fn scalar_for_c(&self, c: &CType, value: &Value<'ctx>) -> BasicValueEnum<'ctx> {
        let value = self.get(c.ty, value, 0);
        c.number().map_or(value, |number| self.convert(Scalar { ty: c.ty, value }, number))
    }

    fn scalar_from_c(&self, c: &CType, value: BasicValueEnum<'ctx>) -> Value<'ctx> {
        match (c.number(), &c.form) {
            (Some(ty), _) => Value::scalar(self.convert(Scalar { ty, value }, c.ty)),
            (_, Form::Nullable) => Value::Registers(smallvec![
                value,
                self.is_not_null(value.into_pointer_value()).into()
            ]),
            _ => Value::scalar(value),
        }
    }

    pub(super) fn write_for_c(&self, c: &CType, value: &Value<'ctx>, to: PointerValue<'ctx>) {
        match (&c.form, value) {
            (Form::Struct(_), Value::Memory(from)) if c.is_shared() => {
                self.copy_bytes(c.ty, to, from.pointer, self.int(c.size() as i64));
            }
            (Form::Struct(record), _) => {
                for (index, field) in record.fields.iter().enumerate() {
                    let (_, part) = self.field(c.ty, value, None, index);
                    self.write_for_c(&field.ty, &part, self.offset(to, field.offset));
                }
            }
            _ => _ = self.builder.build_store(to, self.scalar_for_c(c, value)).built(),
        }
    }

    pub(super) fn read_from_c(&self, c: &CType, from: PointerValue<'ctx>, to: Address<'ctx>) {
        match &c.form {
            Form::Struct(_) if c.is_shared() => {
                self.copy_bytes(c.ty, to.pointer, from, self.int(c.size() as i64));
            }
            Form::Struct(record) => {
                for (index, field) in record.fields.iter().enumerate() {
                    let (_, part) = self.field(c.ty, &Value::Memory(to), None, index);
                    self.read_from_c(&field.ty, self.offset(from, field.offset), part.address());
                }
            }
            _ => {
                let value = self.load_untagged(self.unit.c_scalar_type(c.number()), from);
                self.store(c.ty, to, &self.scalar_from_c(c, value));
            }
        }
    }

    /// A copy on the stack of a value in C's memory.
    pub(super) fn copy_from_c(&self, c: &CType, from: PointerValue<'ctx>) -> Value<'ctx> {
        let copy = self.alloca(self.unit.layout(c.ty).llvm, "from_c");
        self.read_from_c(c, from, copy.into());
        Value::at(copy)
    }

    /// What LLVM is to pass for a number, `bool`, pointer or struct.
    pub(super) fn send(
        &self,
        c: &CType,
        passing: &Passing<'ctx>,
        value: &Value<'ctx>,
    ) -> Vec<BasicValueEnum<'ctx>> {
        if let Passing::Scalar(_) = passing {
            let value = self.scalar_for_c(c, value);
            let extend = |(ty, to)| self.convert(Scalar { ty, value }, to);
            return vec![c.number().zip(in_register(c)).map_or(value, extend)];
        }
        let copy = self.room_for_c(c);
        self.write_for_c(c, value, copy);
        let Passing::Parts(parts) = passing else { return vec![copy.into()] };
        let load = |(&part, word)| self.load_untagged(part, self.offset(copy, word * WORD));
        parts.iter().zip(0..).map(load).collect()
    }

    /// A copy of a string from `malloc`, or null for `null`. If `is_measured`, it may hold NUL.
    pub(super) fn text_for_c(
        &self,
        c: &CType,
        text: &Value<'ctx>,
        is_measured: impl FnOnce() -> IntValue<'ctx>,
        site: PointerValue<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let copy = || {
            let [head, tail] = [0, 1].map(|leaf| self.get(c.ty, text, leaf));
            returned(self.runtime("c_text_copy", &[head, tail, is_measured().into(), site.into()]))
        };
        if self.unit.shapes.types.present(c.ty).is_none() {
            return copy();
        }
        let null = || self.unit.pointer_type().const_null().into();
        self.choose((self.is_present(c.ty, text), Odds::Unknown), ["text", "no_text"], copy, null)
    }

    /// The value that C passed as the next of `incoming`. It holds its own counts.
    pub(super) fn accept(
        &self,
        c: &CType,
        passing: &Passing<'ctx>,
        incoming: &mut impl Iterator<Item = BasicValueEnum<'ctx>>,
        source: Source<'_, 'ctx>,
    ) -> Value<'ctx> {
        let mut next = || incoming.next().expect("the plan counted them");
        match passing {
            Passing::Nothing => Value::none(),
            Passing::Scalar(_) => self.accept_scalar(c, next(), source),
            Passing::Parts(parts) => {
                let copy = self.room_for_c(c);
                for word in 0..parts.len() as u64 {
                    self.builder.build_store(self.offset(copy, word * WORD), next()).built();
                }
                self.copy_from_c(c, copy)
            }
            Passing::Stacked(_) | Passing::Addressed(_) => {
                self.copy_from_c(c, next().into_pointer_value())
            }
        }
    }

    fn accept_scalar(
        &self,
        c: &CType,
        value: BasicValueEnum<'ctx>,
        source: Source<'_, 'ctx>,
    ) -> Value<'ctx> {
        let is_optional = self.unit.shapes.types.present(c.ty).is_some();
        if matches!(c.form, Form::Text | Form::Function(_)) && !is_optional {
            self.require_address(value.into_pointer_value(), source);
        }
        match &c.form {
            Form::Text => self.receive(self.runtime("c_text", &[value])),
            Form::Function(signature) => {
                self.function_from_c(signature, value.into_pointer_value())
            }
            _ => {
                let truncate = |(ty, to)| self.convert(Scalar { ty, value }, to);
                self.scalar_from_c(c, in_register(c).zip(c.number()).map_or(value, truncate))
            }
        }
    }

    pub(super) fn require_address(&self, pointer: PointerValue<'ctx>, source: Source<'_, 'ctx>) {
        self.require(self.is_not_null(pointer), ["address", "null"], || {
            let text = self.unit.context.const_string(source.description.as_bytes(), true);
            let description = self.unit.add_static("c.source", text.into());
            description.set_constant(true);
            let description = description.as_pointer_value().into();
            self.runtime("fault_null_from_c", &[description, source.site.into()]);
        });
    }
}
