//! The LLVM instruction behind each primitive, and what happens at its edges. A test holds these
//! names against the compiler's output.

use crate::tree::{Domain, Primitive, Relation};
use crate::types::{Number, Type};

/// The conversion between integer types of one width, for which there is no instruction.
pub const SAME_BITS: &str = "same bits";

/// The instruction that does an operator's work.
pub struct Instruction {
    /// In words, as "sdiv i64, corrected if the remainder is negative".
    pub text: String,
    /// What it may be called in IR, as "sdiv", "icmp slt" or the callee of a call.
    pub mnemonics: Vec<String>,
}

pub fn llvm_type(scalar: Type) -> String {
    match scalar.representation() {
        Some(Number::Float { bits: 32 }) => "float".into(),
        Some(Number::Float { .. }) => "double".into(),
        _ => format!("i{}", scalar.bits()),
    }
}

/// How one scalar becomes another.
pub fn conversion(from: Type, to: Type) -> &'static str {
    let is_narrower = to.bits() < from.bits();
    match (from.is_float(), to.is_float()) {
        (true, _) if to == Type::BOOL => "fcmp une",
        (false, _) if to == Type::BOOL => "icmp ne",
        (true, true) if is_narrower => "fptrunc",
        (true, true) => "fpext",
        (true, false) if to.is_signed() => "llvm.fptosi.sat",
        (true, false) => "llvm.fptoui.sat",
        (false, true) if from.is_signed() => "sitofp",
        (false, true) => "uitofp",
        _ if is_narrower => "trunc",
        _ if to.bits() == from.bits() => SAME_BITS,
        _ => extension(from),
    }
}

/// How an integer gains bits.
pub fn extension(integer: Type) -> &'static str {
    if integer.is_signed() { "sext" } else { "zext" }
}

/// What a cast between two scalar types does with a value that the second cannot hold.
pub fn cast_edge_case(from: Type, to: Type) -> String {
    let digits = if to == Type::F32 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
    let words = match (from.range(), to.range()) {
        (None, _) if to == Type::BOOL => "only 0 and -0 are false; nan is true",
        _ if to == Type::BOOL => "only zero is false",
        (None, Some(_)) => "truncates toward zero and saturates; nan gives 0",
        (None, None) if to.bits() < from.bits() => "rounds to the nearest; overflow gives inf",
        (Some(_), None) if from.bits() > digits => {
            return format!("beyond 2 ** {digits} it rounds to the nearest");
        }
        (Some(from), Some(to)) if from.start() < to.start() || from.end() > to.end() => {
            "a value out of range wraps, under --overflow trap too"
        }
        _ => "",
    };
    words.into()
}

/// The instruction that runs on operands of type `operand`.
pub fn instruction(primitive: Primitive, operand: Type, trap_overflow: bool) -> Instruction {
    use Primitive::*;
    let traps = trap_overflow && operand.can_trap();
    let named = |text: &str, mnemonics: &[&str]| Instruction {
        text: text.into(),
        mnemonics: mnemonics.iter().map(|&mnemonic| mnemonic.into()).collect(),
    };
    let (name, remark) = match primitive {
        Add if traps => ("llvm.sadd.with.overflow", ""),
        Subtract if traps => ("llvm.ssub.with.overflow", ""),
        Multiply if traps => ("llvm.smul.with.overflow", ""),
        Add => ("add", ""),
        Subtract => ("sub", ""),
        Multiply => ("mul", ""),
        SignedDivide => ("sdiv", ""),
        UnsignedDivide => ("udiv", ""),
        SignedRemainder => ("srem", ""),
        UnsignedRemainder => ("urem", ""),
        EuclideanDivide => ("sdiv", ", corrected if the remainder is negative"),
        EuclideanRemainder => ("srem", ", corrected if it is negative"),
        And => ("and", ""),
        Or => ("or", ""),
        Xor => ("xor", ""),
        AndNot => ("and", ", with the right side inverted"),
        ShiftLeft => ("shl", ""),
        SignedShiftRight => ("ashr", ""),
        UnsignedShiftRight => ("lshr", ""),
        FloatAdd => ("fadd", ""),
        FloatSubtract => ("fsub", ""),
        FloatMultiply => ("fmul", ""),
        FloatDivide => ("fdiv", ""),
        FloatRemainder => ("frem", ""),
        FloatPower => return named("a call of C's pow, or fmul for a square", &["pow", "fmul"]),
        Compare(domain, relation) => (&*comparison(domain, relation), ""),
        Order(Domain::Float) => ("fcmp ugt", ", each way, with a test for nan"),
        Order(domain) => (&*comparison(domain, Relation::Greater), ", each way"),
        Negate => ("sub", ", from 0"),
        FloatNegate => ("fneg", ""),
        Not => ("xor", ", with all ones"),
    };
    let ty = if is_mixed(primitive) { "i128".into() } else { llvm_type(operand) };
    named(&format!("{name} {ty}{remark}"), &[name])
}

/// Whether an `int` and a `uint` are compared, in an `i128`, which holds both.
pub fn is_mixed(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::Compare(Domain::Mixed, _) | Primitive::Order(Domain::Mixed))
}

fn comparison(domain: Domain, relation: Relation) -> String {
    let test = match relation {
        Relation::Equal => "eq",
        Relation::NotEqual => "ne",
        Relation::Less => "lt",
        Relation::LessOrEqual => "le",
        Relation::Greater => "gt",
        Relation::GreaterOrEqual => "ge",
    };
    match (domain, relation) {
        (Domain::Float, Relation::NotEqual) => "fcmp une".into(),
        (Domain::Float, _) => format!("fcmp o{test}"),
        (_, Relation::Equal | Relation::NotEqual) => format!("icmp {test}"),
        (Domain::Signed | Domain::Mixed, _) => format!("icmp s{test}"),
        _ => format!("icmp u{test}"),
    }
}

/// What a primitive does with zero, overflow, NaN and large counts.
pub fn edge_cases(primitive: Primitive, operand: Type, trap_overflow: bool) -> Vec<String> {
    use Primitive::*;
    const ZERO: &str = "division by zero is a fault";
    const TRUNCATES: &str = "the quotient is truncated toward zero";
    const LEAST_QUOTIENT: &str = "overflow: the least value divided by -1 wraps to itself";
    const LEAST_REMAINDER: &str = "the least value % -1 is 0";
    const NEGATIVE_COUNT: &str = "a negative count is a fault";
    let traps = trap_overflow && operand.can_trap();
    let trap = if operand.can_trap() { "; under --overflow trap it is a fault" } else { "" };
    let least_quotient = match traps {
        true => "overflow: the least value divided by -1 is a fault".into(),
        false => format!("{LEAST_QUOTIENT}{trap}"),
    };
    let large_count = format!("a count of {} or more gives 0", operand.bits());
    let cases: &[&str] = match primitive {
        Add | Subtract | Multiply | Negate if traps => &["overflow is a fault"],
        Add | Subtract | Multiply | Negate => {
            &[&format!("overflow wraps to {} bits{trap}", operand.bits())]
        }
        SignedDivide => &[ZERO, TRUNCATES, &least_quotient],
        EuclideanDivide => &[ZERO, "the quotient leaves no negative remainder", &least_quotient],
        UnsignedDivide => &[ZERO, TRUNCATES],
        SignedRemainder => &[ZERO, "the result has the sign of the left side", LEAST_REMAINDER],
        EuclideanRemainder => &[ZERO, "the result is never negative", LEAST_REMAINDER],
        UnsignedRemainder => &[ZERO],
        ShiftLeft | UnsignedShiftRight => &[NEGATIVE_COUNT, &large_count],
        SignedShiftRight => {
            &[NEGATIVE_COUNT, &format!("{large_count}, or -1 for a negative value")]
        }
        FloatAdd | FloatSubtract | FloatMultiply => &["IEEE 754: overflow gives inf or -inf"],
        FloatDivide => &["IEEE 754: division by zero gives inf, -inf or nan, and is no fault"],
        FloatRemainder => &["as C's fmod: the sign of the left side, and nan for a zero divisor"],
        FloatPower => &["overflow gives inf; a negative base with a fractional exponent gives nan"],
        Compare(Domain::Float, Relation::NotEqual) => &["true if either side is nan; -0 equals 0"],
        Compare(Domain::Float, _) => &["false if either side is nan; -0 equals 0"],
        Order(Domain::Float) => &["nan equals itself and follows every number"],
        Compare(Domain::Mixed, _) | Order(Domain::Mixed) => {
            &["by value: a negative number is less than every uint"]
        }
        And | Or | Xor | AndNot | Not | FloatNegate | Compare(..) | Order(_) => &[],
    };
    cases.iter().map(|&case| case.to_owned()).collect()
}
