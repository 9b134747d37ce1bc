//! The fast paths for strings. The runtime does the rest.

use inkwell::IntPredicate;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};

use super::alias::Tag;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::Text;
use crate::types::Type;

const TEXT_BYTES: Tag = Tag::Header("text");

impl<'ctx> Writer<'_, 'ctx> {
    pub fn is_ascii(&self, text: PointerValue<'ctx>) -> IntValue<'ctx> {
        self.compare(
            self.header(text, Header::TEXT_SIZE),
            IntPredicate::EQ,
            self.header(text, Header::TEXT_LENGTH),
        )
    }

    pub fn character(
        &self,
        text: PointerValue<'ctx>,
        index: IntValue<'ctx>,
        known_ascii: bool,
    ) -> BasicValueEnum<'ctx> {
        let code_point = self.unit.context.i32_type();
        let ascii = || {
            self.builder
                .build_int_z_extend(self.read_byte(text, index), code_point, "")
                .built()
                .into()
        };
        let general = || returned(self.runtime("text_char_at", &[text.into(), index.into()]));
        match known_ascii {
            true => ascii(),
            false => self.choose(
                (self.is_ascii(text), Odds::Likely),
                ["ascii", "unicode"],
                ascii,
                general,
            ),
        }
    }

    pub fn read_byte(&self, text: PointerValue<'ctx>, offset: IntValue<'ctx>) -> IntValue<'ctx> {
        let byte = self.unit.context.i8_type().into();
        self.read(byte, self.text_byte(text, offset), TEXT_BYTES, "").into_int_value()
    }

    /// Both targets are little-endian.
    pub fn read_word(
        &self,
        text: PointerValue<'ctx>,
        offset: IntValue<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let word = self.read(
            self.unit.context.i64_type().into(),
            self.text_byte(text, offset),
            TEXT_BYTES,
            "",
        );
        let load = word.as_instruction_value().expect("a load is never folded");
        load.set_alignment(1).expect("1 is a power of two");
        word
    }

    fn text_byte(&self, text: PointerValue<'ctx>, offset: IntValue<'ctx>) -> PointerValue<'ctx> {
        self.item(self.offset(text, size_of::<Text>() as u64), self.unit.context.i8_type(), offset)
    }

    pub fn push_ascii(&self, place: Address<'ctx>, byte: IntValue<'ctx>) {
        let current = || self.object(Type::STRING, &Value::Memory(place));
        let text = current();
        let has_room = self.compare(
            self.header(text, Header::TEXT_SIZE),
            IntPredicate::ULT,
            self.header(text, Header::TEXT_CAPACITY),
        );
        let grow = || {
            self.runtime("text_reserve", &[place.pointer.into(), self.int(1).into()]);
            current().into()
        };
        let ready = (self.and(self.is_unique(text), has_room), Odds::Likely);
        let text = self.choose(ready, ["room", "grow"], || text.into(), grow).into_pointer_value();
        self.write(self.text_byte(text, self.header(text, Header::TEXT_SIZE)), byte, TEXT_BYTES);
        for field in [Header::TEXT_SIZE, Header::TEXT_LENGTH] {
            self.set_header(text, field, self.add(self.header(text, field), self.int(1)));
        }
    }
}
