//! The library's intrinsics; `check/intrinsic.rs` says what each does.

use inkwell::values::{BasicValueEnum, IntValue};

use super::arithmetic::Scalar;
use super::body::Body;
use super::value::Value;
use super::writer::{Built, Writer};
use crate::mir::Argument;
use crate::tree::Intrinsic;
use crate::types::Type;

impl<'ctx> Body<'_, 'ctx> {
    pub fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[Argument],
        result: Type,
    ) -> Value<'ctx> {
        let arguments: Vec<(Type, Value)> =
            arguments.iter().map(|argument| self.argument(argument)).collect();
        match intrinsic {
            Intrinsic::IsKept => {
                return Value::scalar(self.unit.context.bool_type().const_all_ones());
            }
            Intrinsic::HashSeed => return Value::scalar(self.w.hash_seed()),
            _ => {}
        }
        let (w, (ty, first)) = (&self.w, arguments[0].clone());
        let scalar = |index: usize| w.get(arguments[index].0, &arguments[index].1, 0);
        let integer = |index: usize| scalar(index).into_int_value();
        match intrinsic {
            Intrinsic::Push => w.push(ty, first.address(), &arguments[1].1),
            Intrinsic::PushReserved => w.push_reserved(ty, first.address(), &arguments[1].1),
            Intrinsic::PopLast => return w.pop_last(ty, first.address()),
            Intrinsic::Reserve => w.reserve(ty, first.address(), integer(1)),
            Intrinsic::Append => {
                w.append(ty, first.address(), &arguments[1].1, [integer(2), integer(3)])
            }
            Intrinsic::Truncate => w.truncate(ty, first.address(), integer(1)),
            Intrinsic::Relocate => w.relocate(ty, first.address(), [integer(1), integer(2)]),
            Intrinsic::Narrowed => return w.narrowed(ty, &first, [integer(1), integer(2)]),
            Intrinsic::Compacted if ty == Type::STRING => return w.compacted_text(&first),
            Intrinsic::Compacted => return w.compacted(ty, &first),
            Intrinsic::StaysPlain(number) => {
                return Value::scalar(w.stays_plain(number, integer(0)));
            }
            Intrinsic::Defer => w.defer(integer(0), &arguments[1..]),
            Intrinsic::Recall => return w.recall(result, &first),
            Intrinsic::TextSize => return Value::scalar(w.text_size(&first)),
            Intrinsic::TextByte => return Value::scalar(w.read_byte(&first, integer(1))),
            Intrinsic::TextWord => return Value::scalar(w.read_word(&first, integer(1))),
            Intrinsic::TextHead => return Value::scalar(w.address_bits(w.object(ty, &first))),
            Intrinsic::TextTail => return Value::scalar(w.tail(&first)),
            Intrinsic::TextPushAscii => w.push_ascii(first.address(), integer(1)),
            Intrinsic::Overflows(primitive) => {
                let [a, b] = [0, 1].map(|index| Scalar { ty, value: scalar(index) });
                return Value::scalar(w.with_overflow(primitive, a, b)[1]);
            }
            _ => {
                return Value::scalar(w.scalar_intrinsic(
                    intrinsic,
                    &(0..arguments.len()).map(scalar).collect::<Vec<_>>(),
                ));
            }
        }
        Value::none()
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    fn scalar_intrinsic(
        &self,
        intrinsic: Intrinsic,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> BasicValueEnum<'ctx> {
        let (context, first) = (self.unit.context, arguments[0]);
        let count_bits = |name: &str, arguments: &[BasicValueEnum<'ctx>]| {
            self.widen(self.llvm(name, &[first.get_type()], arguments).into_int_value(), false)
                .into()
        };
        let zero_is_poison = context.bool_type().const_zero().into();
        match intrinsic {
            Intrinsic::FloatBits => self.bits_of(first).into(),
            Intrinsic::FloatFromBits => {
                let bits = first.into_int_value();
                let is_single = bits.get_type() == context.i32_type();
                self.scalar_of_bits(if is_single { Type::F32 } else { Type::FLOAT }, bits)
            }
            Intrinsic::Popcount => count_bits("ctpop", &[first]),
            Intrinsic::LeadingZeros => count_bits("ctlz", &[first, zero_is_poison]),
            Intrinsic::TrailingZeros => count_bits("cttz", &[first, zero_is_poison]),
            Intrinsic::RotateLeft => {
                let count = self.builder.build_int_cast(
                    arguments[1].into_int_value(),
                    first.get_type().into_int_type(),
                    "",
                );
                self.llvm("fshl", &[first.get_type()], &[first, first, count.built().into()])
            }
            Intrinsic::MultiplyHigh => {
                self.multiply_high(first.into_int_value(), arguments[1].into_int_value()).into()
            }
            Intrinsic::Math(name) => self.math(name, arguments),
            other => unreachable!("{other:?} does not work on scalars"),
        }
    }

    fn multiply_high(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> IntValue<'ctx> {
        let wide = self.unit.context.i128_type();
        let [a, b] = [a, b].map(|factor| self.builder.build_int_z_extend(factor, wide, "").built());
        let product = self.builder.build_int_mul(a, b, "").built();
        self.widen(
            self.builder.build_right_shift(product, wide.const_int(64, false), false, "").built(),
            false,
        )
    }
}
