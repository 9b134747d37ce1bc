//! The instructions for each primitive and scalar conversion. No operand can make them undefined.

use inkwell::attributes::AttributeLoc;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, FloatValue, IntValue, PointerValue};
use inkwell::{FloatPredicate, IntPredicate};

use super::attributes::memory;
use super::writer::{Built, Odds, Writer, returned};
use crate::mir::Overflow;
use crate::tree::{Domain, Primitive, Relation};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(super) struct Scalar<'ctx> {
    pub ty: Type,
    pub value: BasicValueEnum<'ctx>,
}

impl<'ctx> Scalar<'ctx> {
    pub fn int(self) -> IntValue<'ctx> {
        self.value.into_int_value()
    }

    /// The least value of a signed integer's type.
    fn least(self) -> IntValue<'ctx> {
        self.int().get_type().const_int(1 << (self.ty.bits() - 1), false)
    }

    fn float(self) -> FloatValue<'ctx> {
        self.value.into_float_value()
    }
}

/// One use of a primitive.
pub(super) struct Operation<'w, 'ctx> {
    pub writer: &'w Writer<'w, 'ctx>,
    pub primitive: Primitive,
    pub overflow: Overflow,
    /// Gives the position to report a fault at.
    pub site: &'w dyn Fn() -> PointerValue<'ctx>,
}

impl<'ctx> Operation<'_, 'ctx> {
    pub fn unary(&self, a: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        let w = self.writer;
        if self.overflow == Overflow::Trap {
            let fits = w.compare(a.int(), IntPredicate::NE, a.least());
            self.require(fits, ["fits", "overflow"], "fault_negation", || vec![self.wide(a)]);
        }
        match self.primitive {
            Primitive::Negate => w.builder.build_int_neg(a.int(), "").built().into(),
            Primitive::Not => w.builder.build_not(a.int(), "").built().into(),
            Primitive::FloatNegate => w.builder.build_float_neg(a.float(), "").built().into(),
            other => unreachable!("{other:?} has two operands"),
        }
    }

    pub fn binary(&self, a: Scalar<'ctx>, b: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        use Primitive::*;
        let (w, builder) = (self.writer, &self.writer.builder);
        match self.primitive {
            Add | Subtract | Multiply if self.overflow == Overflow::Trap => self.trapping(a, b),
            Add if self.overflow == Overflow::Impossible => {
                builder.build_int_nsw_add(a.int(), b.int(), "").built().into()
            }
            Add => w.add(a.int(), b.int()).into(),
            Subtract => w.subtract(a.int(), b.int()).into(),
            Multiply => builder.build_int_mul(a.int(), b.int(), "").built().into(),
            UnsignedDivide | UnsignedRemainder => self.unsigned_division(a, b).into(),
            SignedDivide | SignedRemainder | EuclideanDivide | EuclideanRemainder => {
                self.signed_division(a, b)
            }
            And => w.and(a.int(), b.int()).into(),
            Or => builder.build_or(a.int(), b.int(), "").built().into(),
            Xor => builder.build_xor(a.int(), b.int(), "").built().into(),
            AndNot => w.and(a.int(), builder.build_not(b.int(), "").built()).into(),
            ShiftLeft | SignedShiftRight | UnsignedShiftRight => self.shift(a.int(), b),
            FloatAdd => builder.build_float_add(a.float(), b.float(), "").built().into(),
            FloatSubtract => builder.build_float_sub(a.float(), b.float(), "").built().into(),
            FloatMultiply => builder.build_float_mul(a.float(), b.float(), "").built().into(),
            FloatDivide => builder.build_float_div(a.float(), b.float(), "").built().into(),
            // `frem` becomes a call of `fmod`, which LLVM moves as if it left `errno` alone.
            FloatRemainder if !w.unit.program.externs.is_empty() => {
                w.math("fmod", &[a.value, b.value])
            }
            FloatRemainder => builder.build_float_rem(a.float(), b.float(), "").built().into(),
            FloatPower => w.power(a.float(), b.float()),
            Compare(domain, relation) => w.relate(domain, a, relation, b).into(),
            Order(domain) => w.order(domain, a, b).into(),
            Negate | FloatNegate | Not => unreachable!("{:?} has one operand", self.primitive),
        }
    }

    fn require(
        &self,
        holds: IntValue<'ctx>,
        names: [&str; 2],
        fault: &str,
        values: impl FnOnce() -> Vec<BasicValueEnum<'ctx>>,
    ) {
        if holds.get_zero_extended_constant() != Some(1) {
            self.writer.require(holds, names, || {
                _ = self.writer.runtime(fault, &[values(), vec![(self.site)().into()]].concat());
            });
        }
    }

    /// An integer operand as the runtime's faults take it.
    fn wide(&self, operand: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        self.writer.widen(operand.int(), operand.ty.is_signed()).into()
    }

    /// The operator as the runtime's faults take it: its characters, with the first the lowest.
    fn sign(&self) -> BasicValueEnum<'ctx> {
        use Primitive::*;
        let sign = match self.primitive {
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            SignedDivide | UnsignedDivide => "/",
            EuclideanDivide => "//",
            _ => "%",
        };
        let packed = sign.bytes().rfold(0, |packed, byte| packed << 8 | u64::from(byte));
        self.writer.unit.context.i32_type().const_int(packed, false).into()
    }

    fn require_no_overflow(&self, fits: IntValue<'ctx>, a: Scalar<'ctx>, b: Scalar<'ctx>) {
        self.require(fits, ["fits", "overflow"], "fault_overflow", || {
            vec![self.wide(a), self.sign(), self.wide(b)]
        });
    }

    fn trapping(&self, a: Scalar<'ctx>, b: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        let [result, overflowed] = self.writer.with_overflow(self.primitive, a, b);
        let fits = self.writer.builder.build_not(overflowed.into_int_value(), "").built();
        self.require_no_overflow(fits, a, b);
        result
    }

    fn require_divisor(&self, a: Scalar<'ctx>, b: Scalar<'ctx>) {
        let w = self.writer;
        let nonzero = w.compare(b.int(), IntPredicate::NE, b.int().get_type().const_zero());
        self.require(nonzero, ["nonzero", "division_by_zero"], "fault_division", || {
            let signed = w.unit.context.bool_type().const_int(a.ty.is_signed().into(), false);
            vec![self.wide(a), signed.into(), self.sign()]
        });
    }

    fn unsigned_division(&self, a: Scalar<'ctx>, b: Scalar<'ctx>) -> IntValue<'ctx> {
        self.require_divisor(a, b);
        match self.primitive {
            Primitive::UnsignedDivide => {
                self.writer.builder.build_int_unsigned_div(a.int(), b.int(), "").built()
            }
            _ => self.writer.builder.build_int_unsigned_rem(a.int(), b.int(), "").built(),
        }
    }

    /// `sdiv` is undefined for the least dividend over -1, so a divisor of -1 is replaced with 1,
    /// and its sign goes to the dividend.
    fn signed_division(&self, a: Scalar<'ctx>, b: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        let w = self.writer;
        self.require_divisor(a, b);
        let by_minus_one = w.equals(b.int(), -1);
        if by_minus_one.is_null() {
            return self.ordinary_division(a.int(), b.int());
        }
        if self.overflow == Overflow::Trap {
            let overflows = w.and(by_minus_one, w.compare(a.int(), IntPredicate::EQ, a.least()));
            self.require_no_overflow(w.builder.build_not(overflows, "").built(), a, b);
        }
        let divisor = w.select(by_minus_one, b.int().get_type().const_int(1, false), b.int());
        let dividend = match self.primitive {
            Primitive::SignedRemainder | Primitive::EuclideanRemainder => a.value,
            _ => w.select(by_minus_one, w.builder.build_int_neg(a.int(), "").built(), a.int()),
        };
        self.ordinary_division(dividend.into_int_value(), divisor.into_int_value())
    }

    fn ordinary_division(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> BasicValueEnum<'ctx> {
        let w = self.writer;
        let quotient = || w.builder.build_int_signed_div(a, b, "").built();
        let remainder = || w.builder.build_int_signed_rem(a, b, "").built();
        let is_negative =
            |x: IntValue<'ctx>| w.compare(x, IntPredicate::SLT, x.get_type().const_zero());
        // A negative remainder grows by |b|, and the quotient makes up for it.
        let corrected = |x: IntValue<'ctx>, by: IntValue<'ctx>, remainder: IntValue<'ctx>| {
            let moved = w.select(is_negative(b), w.subtract(x, by), w.add(x, by)).into_int_value();
            w.select(is_negative(remainder), moved, x)
        };
        match self.primitive {
            Primitive::SignedDivide => quotient().into(),
            Primitive::SignedRemainder => remainder().into(),
            Primitive::EuclideanDivide => {
                corrected(quotient(), b.get_type().const_all_ones(), remainder())
            }
            _ => {
                let remainder = remainder();
                corrected(remainder, b, remainder)
            }
        }
    }

    /// A shift by the width or more is poison, which the `select` then does not choose.
    fn shift(&self, a: IntValue<'ctx>, count: Scalar<'ctx>) -> BasicValueEnum<'ctx> {
        let (w, ty, count_type) = (self.writer, a.get_type(), count.int().get_type());
        if count.ty.is_signed() {
            let valid = w.compare(count.int(), IntPredicate::SGE, count_type.const_zero());
            self.require(valid, ["shift", "negative_shift"], "fault_shift", || {
                vec![self.wide(count)]
            });
        }
        let shifted = |by: IntValue<'ctx>| match self.primitive {
            Primitive::ShiftLeft => w.builder.build_left_shift(a, by, "").built(),
            right => {
                w.builder.build_right_shift(a, by, right == Primitive::SignedShiftRight, "").built()
            }
        };
        let width = count_type.const_int(ty.get_bit_width().into(), false);
        let in_range = w.compare(count.int(), IntPredicate::ULT, width);
        let count = w.builder.build_int_cast_sign_flag(count.int(), ty, false, "").built();
        if in_range.get_zero_extended_constant() == Some(1) {
            shifted(count).into()
        } else if self.primitive == Primitive::SignedShiftRight {
            let most = ty.const_int((ty.get_bit_width() - 1).into(), false);
            shifted(w.select(in_range, count, most).into_int_value()).into()
        } else {
            w.select(in_range, shifted(count), ty.const_zero())
        }
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    fn relate(
        &self,
        domain: Domain,
        a: Scalar<'ctx>,
        relation: Relation,
        b: Scalar<'ctx>,
    ) -> IntValue<'ctx> {
        use {FloatPredicate as F, IntPredicate as I};
        let (signed, unsigned, float) = match relation {
            Relation::Equal => (I::EQ, I::EQ, F::OEQ),
            Relation::NotEqual => (I::NE, I::NE, F::UNE),
            Relation::Less => (I::SLT, I::ULT, F::OLT),
            Relation::LessOrEqual => (I::SLE, I::ULE, F::OLE),
            Relation::Greater => (I::SGT, I::UGT, F::OGT),
            Relation::GreaterOrEqual => (I::SGE, I::UGE, F::OGE),
        };
        let wide = self.unit.context.i128_type();
        let exact = |x: Scalar<'ctx>| {
            self.builder.build_int_cast_sign_flag(x.int(), wide, x.ty.is_signed(), "").built()
        };
        match domain {
            Domain::Signed => self.compare(a.int(), signed, b.int()),
            Domain::Unsigned => self.compare(a.int(), unsigned, b.int()),
            Domain::Mixed => self.compare(exact(a), signed, exact(b)),
            Domain::Float => self.compare_floats(a.float(), float, b.float()),
        }
    }

    fn compare_floats(
        &self,
        a: FloatValue<'ctx>,
        predicate: FloatPredicate,
        b: FloatValue<'ctx>,
    ) -> IntValue<'ctx> {
        self.builder.build_float_compare(predicate, a, b, "").built()
    }

    fn order(&self, domain: Domain, a: Scalar<'ctx>, b: Scalar<'ctx>) -> IntValue<'ctx> {
        let follows = |x: Scalar<'ctx>, y: Scalar<'ctx>| match domain {
            // Greater or unordered, unless it is `y` that is NaN.
            Domain::Float => self.and(
                self.compare_floats(x.float(), FloatPredicate::UGT, y.float()),
                self.compare_floats(y.float(), FloatPredicate::ORD, y.float()),
            ),
            _ => self.relate(domain, x, Relation::Greater, y),
        };
        self.subtract(self.widen(follows(a, b), false), self.widen(follows(b, a), false))
    }

    /// Squaring is a multiplication at every level, so that it is fast and always rounds alike.
    fn power(&self, base: FloatValue<'ctx>, exponent: FloatValue<'ctx>) -> BasicValueEnum<'ctx> {
        let is_square = self.compare_floats(
            exponent,
            FloatPredicate::OEQ,
            exponent.get_type().const_float(2.0),
        );
        let square = || self.builder.build_float_mul(base, base, "").built().into();
        let general = || self.math("pow", &[base.into(), exponent.into()]);
        match is_square.get_zero_extended_constant() {
            Some(1) => square(),
            Some(_) => general(),
            None => self.choose((is_square, Odds::Unknown), ["square", "power"], square, general),
        }
    }

    /// Functions with one exact answer are LLVM's. The others always run in the C library: LLVM
    /// would fold and rewrite them in ways that can change the last bit.
    pub fn math(&self, name: &str, arguments: &[BasicValueEnum<'ctx>]) -> BasicValueEnum<'ctx> {
        let (unit, float): (_, BasicTypeEnum) = (self.unit, arguments[0].get_type());
        if matches!(name, "sqrt" | "fabs" | "floor" | "ceil" | "round" | "trunc") {
            return self.llvm(name, &[float], arguments);
        }
        let signature = unit.function_type(&vec![float; arguments.len()], Some(float));
        let suffix = if float == unit.context.f32_type().into() { "f" } else { "" };
        let call = self.call_c(&format!("{name}{suffix}"), signature, arguments);
        for (name, value) in [("nounwind", 0), ("willreturn", 0), ("memory", memory::WRITES_ERRNO)]
        {
            call.add_attribute(AttributeLoc::Function, unit.attribute(name, value));
        }
        returned(call)
    }

    /// The encoding of a scalar, as an integer of its width.
    pub fn bits_of(&self, scalar: BasicValueEnum<'ctx>) -> IntValue<'ctx> {
        let BasicValueEnum::FloatValue(float) = scalar else { return scalar.into_int_value() };
        let context = self.unit.context;
        let is_single = float.get_type() == context.f32_type();
        let word = if is_single { context.i32_type() } else { context.i64_type() };
        self.builder.build_bit_cast(float, word, "").built().into_int_value()
    }

    /// The scalar whose encoding is the low end of `bits`.
    pub fn scalar_of_bits(&self, ty: Type, bits: IntValue<'ctx>) -> BasicValueEnum<'ctx> {
        let target = self.unit.argument_types(ty)[0];
        let word = self.bits_of(target.const_zero()).get_type();
        let low = self.builder.build_int_cast_sign_flag(bits, word, false, "").built();
        self.builder.build_bit_cast(low, target, "").built()
    }

    /// The wrapped result of `Add`, `Subtract` or `Multiply`, paired with whether it overflowed.
    pub fn with_overflow(
        &self,
        primitive: Primitive,
        a: Scalar<'ctx>,
        b: Scalar<'ctx>,
    ) -> [BasicValueEnum<'ctx>; 2] {
        let operation = match primitive {
            Primitive::Add => "add",
            Primitive::Subtract => "sub",
            _ => "mul",
        };
        let name = format!("{}{operation}.with.overflow", if a.ty.is_signed() { 's' } else { 'u' });
        let pair = self.llvm(&name, &[a.value.get_type()], &[a.value, b.value]).into_struct_value();
        [0, 1].map(|part| self.builder.build_extract_value(pair, part, "").built())
    }

    pub fn convert(&self, from: Scalar<'ctx>, to: Type) -> BasicValueEnum<'ctx> {
        let (builder, target) = (&self.builder, self.unit.argument_types(to)[0]);
        if from.ty == Type::C_POINTER {
            let (pointer, word) = (from.value.into_pointer_value(), self.unit.context.i64_type());
            let address = builder.build_ptr_to_int(pointer, word, "").built();
            return self.convert(Scalar { ty: Type::UINT, value: address.into() }, to);
        }
        let is_signed = from.ty.is_signed();
        match (from.ty.is_float(), to.is_float()) {
            _ if from.ty == to => from.value,
            (true, _) if to == Type::BOOL => {
                let zero = from.float().get_type().const_zero();
                self.compare_floats(from.float(), FloatPredicate::UNE, zero).into()
            }
            (false, _) if to == Type::BOOL => self
                .compare(from.int(), IntPredicate::NE, from.int().get_type().const_zero())
                .into(),
            (true, true) => {
                builder.build_float_cast(from.float(), target.into_float_type(), "").built().into()
            }
            (true, false) => {
                let name = if to.is_signed() { "fptosi.sat" } else { "fptoui.sat" };
                self.llvm(name, &[target, from.value.get_type()], &[from.value])
            }
            (false, true) => {
                let (value, target) = (from.int(), target.into_float_type());
                let converted = match is_signed {
                    true => builder.build_signed_int_to_float(value, target, ""),
                    false => builder.build_unsigned_int_to_float(value, target, ""),
                };
                converted.built().into()
            }
            (false, false) => {
                let (value, target) = (from.int(), target.into_int_type());
                builder.build_int_cast_sign_flag(value, target, is_signed, "").built().into()
            }
        }
    }
}
