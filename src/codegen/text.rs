//! The fast paths for strings. The runtime does the rest, and `runtime/abi/layout.rs` has the layouts.

use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};
use inkwell::{AtomicOrdering, IntPredicate};

use super::alias::{Owner, Tag};
use super::counting::Change;
use super::layout::leaf;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::short;
use crate::mir::{Argument, Callee, Local, Rvalue, StatementKind};
use crate::tree::Intrinsic;
use crate::types::Type;

/// A byte that is read may be part of any string value, as well as of a block.
const ANY_BYTES: Tag = Tag::Leaf((Type::STRING, 0), Owner::Unknown);
const BLOCK_BYTES: Tag = Tag::Leaf((Type::STRING, 0), Owner::Element(Type::STRING));

/// The two words of a string.
#[derive(Clone, Copy)]
pub(super) struct Words<'ctx> {
    pub head: PointerValue<'ctx>,
    pub tail: IntValue<'ctx>,
}

/// The local that holds the string whose bytes a statement reads in place. Given a slot, it is stored
/// once, and not each time that a byte is read.
pub(super) fn read_by_bytes(statement: &StatementKind) -> Option<Local> {
    use Intrinsic::{TextByte, TextWord};
    let text = match statement {
        StatementKind::Let(_, Rvalue::Character { text, .. }) => text,
        StatementKind::Let(_, Rvalue::Call(Callee::Intrinsic(TextByte | TextWord), arguments)) => {
            let Argument::Borrowed(text) = &arguments[0] else { return None };
            text.place()?
        }
        _ => return None,
    };
    (!text.enters_heap()).then_some(text.local)
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn words(&self, text: &Value<'ctx>) -> Words<'ctx> {
        Words { head: self.object(Type::STRING, text), tail: self.tail(text) }
    }

    pub fn tail(&self, text: &Value<'ctx>) -> IntValue<'ctx> {
        self.get(Type::STRING, text, leaf::TAIL).into_int_value()
    }

    pub fn shift_right(&self, value: IntValue<'ctx>, bits: u32) -> IntValue<'ctx> {
        let bits = value.get_type().const_int(bits.into(), false);
        self.builder.build_right_shift(value, bits, false, "").built()
    }

    pub fn is_long(&self, tail: IntValue<'ctx>) -> IntValue<'ctx> {
        self.compare(tail, IntPredicate::ULT, self.int(1 << short::TAG_SHIFT))
    }

    /// Whether a string that may be vacant has a count.
    pub fn has_block(&self, tail: IntValue<'ctx>) -> IntValue<'ctx> {
        self.is_long(self.subtract(tail, self.int(1)))
    }

    /// In characters.
    pub fn text_length(&self, tail: IntValue<'ctx>) -> IntValue<'ctx> {
        let short = self.shift_right(tail, short::LENGTH_SHIFT);
        self.select(self.is_long(tail), tail, short).into_int_value()
    }

    /// The number of a short string's bytes that start no character.
    fn short_excess(&self, tail: IntValue<'ctx>) -> IntValue<'ctx> {
        let low_half = self.and(self.shift_right(tail, short::TAG_SHIFT), self.int(15));
        self.subtract(low_half, self.int(short::ASCII as i64))
    }

    fn short_size(&self, tail: IntValue<'ctx>) -> IntValue<'ctx> {
        self.add(self.shift_right(tail, short::LENGTH_SHIFT), self.short_excess(tail))
    }

    /// A header that can be read whether or not the string is long. With no branch around the
    /// reading, LLVM can move it out of a loop.
    fn readable_header(&self, text: Words<'ctx>) -> PointerValue<'ctx> {
        self.select(self.is_long(text.tail), text.head, self.unit.blank_text()).into_pointer_value()
    }

    /// In bytes.
    pub fn text_size(&self, text: &Value<'ctx>) -> IntValue<'ctx> {
        let text = self.words(text);
        let long = self.header(self.readable_header(text), Header::TEXT_SIZE);
        self.select(self.is_long(text.tail), long, self.short_size(text.tail)).into_int_value()
    }

    pub fn is_ascii(&self, text: &Value<'ctx>) -> IntValue<'ctx> {
        self.compare(self.text_size(text), IntPredicate::EQ, self.text_length(self.tail(text)))
    }

    /// Consumes a string, and returns it in a block that keeps little else alive.
    pub fn compacted_text(&self, text: &Value<'ctx>) -> Value<'ctx> {
        let (ty, Words { head, tail }) = (Type::STRING, self.words(text));
        let (arguments, result) = ([head.into(), tail.into()], self.unit.layout(ty).llvm);
        let helper = self.helper_for(("compact", ty), &arguments, Some(result), |w| {
            let words = [w.parameter(0, "head"), w.parameter(1, "tail")];
            let text = Value::Registers(words.into_iter().collect());
            w.when(w.is_long(words[1].into_int_value()), "long", Odds::Unknown, || {
                let all = [w.int(0).into(), w.text_size(&text).into()];
                let kept = w.receive(w.runtime("text_part", &[words, all].concat()));
                w.change_counts(Change::Release(None), ty, &text);
                w.return_value(ty, &kept);
            });
            w.return_value(ty, &text);
        });
        self.receive(self.call_support(helper, &arguments))
    }

    /// Where the bytes are if the string is short.
    fn address_of(&self, text: &Value<'ctx>) -> PointerValue<'ctx> {
        if let Value::Memory(address) = text {
            return address.pointer;
        }
        let slot = self.alloca(self.unit.layout(Type::STRING).llvm, "text");
        self.store(Type::STRING, slot.into(), text);
        slot
    }

    fn text_byte(&self, text: &Value<'ctx>, offset: IntValue<'ctx>) -> PointerValue<'ctx> {
        let words = self.words(text);
        let long = self.header_pointer(self.readable_header(words), Header::TEXT_BYTES);
        let start = self.select(self.is_long(words.tail), long, self.address_of(text));
        self.item(start.into_pointer_value(), self.unit.context.i8_type(), offset)
    }

    pub fn read_byte(&self, text: &Value<'ctx>, offset: IntValue<'ctx>) -> IntValue<'ctx> {
        let byte = self.unit.context.i8_type().into();
        self.read(byte, self.text_byte(text, offset), ANY_BYTES, "").into_int_value()
    }

    /// Both targets are little-endian.
    pub fn read_word(&self, text: &Value<'ctx>, offset: IntValue<'ctx>) -> BasicValueEnum<'ctx> {
        let ty = self.unit.context.i64_type().into();
        let is_before = self.compare(offset, IntPredicate::SLT, self.int(0));
        let start = self.select(is_before, self.int(0), offset).into_int_value();
        let word = self.read(ty, self.text_byte(text, start), ANY_BYTES, "");
        let load = word.as_instruction_value().expect("a load is never folded");
        load.set_alignment(1).expect("1 is a power of two");
        let bits =
            self.builder.build_int_mul(self.subtract(start, offset), self.int(8), "").built();
        let bits = self.and(bits, self.int(63));
        self.builder.build_left_shift(word.into_int_value(), bits, "").built().into()
    }

    pub fn character(
        &self,
        text: &Value<'ctx>,
        index: IntValue<'ctx>,
        known_ascii: bool,
    ) -> BasicValueEnum<'ctx> {
        let (byte, code_point) = (self.unit.context.i8_type(), self.unit.context.i32_type());
        let widen = |ascii: IntValue<'ctx>| {
            self.builder.build_int_z_extend(ascii, code_point, "").built().into()
        };
        if known_ascii {
            return widen(self.read_byte(text, index));
        }
        let words = self.words(text);
        let ask = || {
            let arguments = [words.head.into(), words.tail.into(), index.into()];
            returned(self.runtime("text_char_at", &arguments))
        };
        if !self.favors_speed() {
            return ask();
        }
        let characters = self.characters(text, words);
        let read = || {
            let entry = self.read(byte.into(), self.item(characters, byte, index), ANY_BYTES, "");
            self.racing(entry, AtomicOrdering::Unordered)
        };
        let is_indexed = (self.is_not_null(characters), Odds::Likely);
        let entry =
            self.choose(is_indexed, ["indexed", "unindexed"], read, || byte.const_zero().into());
        let entry = entry.into_int_value();
        let is_ascii = (self.compare(entry, IntPredicate::SGT, byte.const_zero()), Odds::Likely);
        self.choose(is_ascii, ["ascii", "unicode"], || widen(entry), ask)
    }

    /// One byte for each character, or null, as in the header of a long string.
    fn characters(&self, text: &Value<'ctx>, words: Words<'ctx>) -> PointerValue<'ctx> {
        let long = || {
            let characters = self.header_pointer(words.head, Header::TEXT_CHARACTERS);
            self.racing(characters.into(), AtomicOrdering::Acquire)
        };
        let short = || {
            let is_ascii = self.equals(self.short_excess(words.tail), 0);
            self.select(is_ascii, self.address_of(text), self.unit.pointer_type().const_null())
        };
        let is_long = (self.is_long(words.tail), Odds::Unknown);
        self.choose(is_long, ["long", "short"], long, short).into_pointer_value()
    }

    pub fn push_ascii(&self, place: Address<'ctx>, byte: IntValue<'ctx>) {
        let arguments = [place.pointer.into(), byte.into()];
        let helper = self.helper_for(("push", Type::STRING), &arguments, None, |w| {
            let place = w.parameter(0, "text").into_pointer_value();
            let byte = w.parameter(1, "byte").into_int_value();
            let text = w.words(&Value::at(place));
            let [long, short, grow] = ["long", "short", "grow"].map(|name| w.block(name));
            w.branch(w.is_long(text.tail), [long, short], Odds::Unknown);
            w.enter(long);
            w.push_to_block(place.into(), text, byte);
            w.jump_if_open(grow);
            w.enter(short);
            w.push_to_words(place.into(), text, byte);
            w.enter(grow);
            let code = w.builder.build_int_z_extend(byte, w.unit.context.i32_type(), "").built();
            w.runtime("text_append_char", &[place.into(), code.into()]);
            w.return_void();
        });
        self.call_support(helper, &arguments);
    }

    /// Returns from the function if there was room.
    fn push_to_block(&self, place: Address<'ctx>, text: Words<'ctx>, byte: IntValue<'ctx>) {
        let size = self.header(text.head, Header::TEXT_SIZE);
        let fits =
            self.compare(size, IntPredicate::ULT, self.header(text.head, Header::TEXT_CAPACITY));
        self.when(self.and(self.is_unique(text.head), fits), "room", Odds::Likely, || {
            let bytes = self.header_pointer(text.head, Header::TEXT_BYTES);
            self.write(self.item(bytes, byte.get_type(), size), byte, BLOCK_BYTES);
            self.set_header(text.head, Header::TEXT_SIZE, self.add(size, self.int(1)));
            self.put(Type::STRING, place, leaf::TAIL, self.add(text.tail, self.int(1)));
            self.return_void();
        });
    }

    /// As `push_to_block`. It stores whole words, since a load that follows a narrower store stalls.
    fn push_to_words(&self, place: Address<'ctx>, text: Words<'ctx>, byte: IntValue<'ctx>) {
        let size = self.short_size(text.tail);
        let fits = self.compare(size, IntPredicate::ULT, self.int(short::MOST as i64));
        self.when(fits, "room", Odds::Likely, || {
            let builder = &self.builder;
            let bits = builder.build_left_shift(self.and(size, self.int(7)), self.int(3), "");
            let placed =
                builder.build_left_shift(self.widen(byte, false), bits.built(), "").built();
            let is_in_head = self.compare(size, IntPredicate::ULT, self.int(8));
            let in_head = self.select(is_in_head, placed, self.int(0)).into_int_value();
            let head = self.add(self.address_bits(text.head), in_head);
            let head = builder.build_int_to_ptr(head, text.head.get_type(), "").built();
            let tail = self.add(text.tail, self.int(1 << short::LENGTH_SHIFT));
            self.put(Type::STRING, place, leaf::BUFFER, head);
            self.put(
                Type::STRING,
                place,
                leaf::TAIL,
                self.add(tail, self.subtract(placed, in_head)),
            );
            self.return_void();
        });
    }

    /// Calls `text_equal` or `text_compare` only for strings whose words do not settle the matter.
    /// Returns `None` for any other runtime function.
    pub fn compare_texts(
        &self,
        function: &str,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Option<BasicValueEnum<'ctx>> {
        let by_words = match function {
            "text_equal" => Writer::equal_words,
            "text_compare" if self.favors_speed() => Writer::ordered_words,
            _ => return None,
        };
        let texts = [0, 2].map(|at| Words {
            head: arguments[at].into_pointer_value(),
            tail: arguments[at + 1].into_int_value(),
        });
        let (needs_bytes, answer) = by_words(self, texts);
        let ask = || returned(self.runtime(function, arguments));
        // A short literal decides this now.
        Some(match needs_bytes.get_zero_extended_constant() {
            Some(0) => answer.into(),
            _ => {
                self.choose((needs_bytes, Odds::Unknown), ["bytes", "words"], ask, || answer.into())
            }
        })
    }

    /// Whether the words are not enough, and else the answer.
    fn equal_words(&self, [a, b]: [Words<'ctx>; 2]) -> (IntValue<'ctx>, IntValue<'ctx>) {
        let same = |a, b| self.compare(a, IntPredicate::EQ, b);
        let same_tail = same(a.tail, b.tail);
        let is_long = self.is_long(if a.tail.is_const() { a.tail } else { b.tail });
        let same_head = same(self.address_bits(a.head), self.address_bits(b.head));
        let needs_bytes = if is_long.is_null() { is_long } else { self.and(same_tail, is_long) };
        (needs_bytes, self.and(same_tail, same_head))
    }

    /// As `equal_words`. Where only the tags differ, one string has more NULs at its end, and so the
    /// larger tag.
    fn ordered_words(&self, texts: [Words<'ctx>; 2]) -> (IntValue<'ctx>, IntValue<'ctx>) {
        let (builder, wide) = (&self.builder, self.unit.context.i128_type());
        let [a, b] = texts.map(|text| {
            let [head, tail] = [self.address_bits(text.head), text.tail].map(|word| {
                let swapped = self.llvm("bswap", &[word.get_type().into()], &[word.into()]);
                builder.build_int_z_extend(swapped.into_int_value(), wide, "").built()
            });
            let head = builder.build_left_shift(head, wide.const_int(64, false), "").built();
            builder.build_or(head, tail, "").built()
        });
        let holds = |predicate| self.widen(self.compare(a, predicate, b), false);
        let [a_long, b_long] = texts.map(|text| self.is_long(text.tail));
        let order = self.subtract(holds(IntPredicate::UGT), holds(IntPredicate::ULT));
        (builder.build_or(a_long, b_long, "").built(), order)
    }
}
