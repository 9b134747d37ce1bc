//! The LLVM instruction behind each primitive, and what happens at its edges. A test holds these
//! names against the compiler's output.

use crate::rules::{Domain, Primitive, Relation};
use crate::types::Type;

fn llvm_type(scalar: Type) -> &'static str {
    match scalar {
        Type::BOOL => "i1",
        Type::BYTE => "i8",
        Type::CHAR => "i32",
        Type::FLOAT => "double",
        _ => "i64",
    }
}

fn width(scalar: Type) -> u32 {
    match scalar {
        Type::BOOL => 1,
        Type::BYTE => 8,
        Type::CHAR => 32,
        _ => 64,
    }
}

/// How one scalar becomes another.
pub fn conversion(from: Type, to: Type) -> &'static str {
    match to {
        Type::BOOL if from == Type::FLOAT => "fcmp une",
        Type::BOOL => "icmp ne",
        _ if from == Type::FLOAT && to.is_signed() => "llvm.fptosi.sat",
        _ if from == Type::FLOAT => "llvm.fptoui.sat",
        Type::FLOAT if from.is_signed() => "sitofp",
        Type::FLOAT => "uitofp",
        _ if width(to) < width(from) => "trunc",
        _ if width(to) == width(from) => "same bits",
        _ if from.is_signed() => "sext",
        _ => "zext",
    }
}

/// What a cast between two scalar types does with a value that the second cannot hold.
pub fn cast_edge_case(from: Type, to: Type) -> &'static str {
    let keeps_every_value = width(from) < width(to) && (to.is_signed() || !from.is_signed());
    match (from, to) {
        (Type::FLOAT, Type::BOOL) => "only 0 and -0 are false; nan is true",
        (_, Type::BOOL) => "only zero is false",
        (Type::FLOAT, _) => "truncates toward zero and saturates; nan gives 0",
        _ if keeps_every_value => "",
        (_, Type::FLOAT) => "beyond 2 ** 53 it rounds to the nearest float",
        _ => "a value out of range wraps, under --overflow trap too",
    }
}

/// The instruction that runs on operands of type `operand`.
pub fn instruction(primitive: Primitive, operand: Type) -> String {
    use Primitive::*;
    let ty = llvm_type(operand);
    let (name, remark) = match primitive {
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
        FloatPower => return "a call of C's pow".into(),
        Compare(Domain::Mixed, _) => return "icmp on i128, which holds both".into(),
        Compare(domain, relation) => return format!("{} {ty}", comparison(domain, relation)),
        Order(Domain::Float) => return "fcmp, for less, greater and NaN".into(),
        Order(_) => return "icmp, for less and greater".into(),
        Negate => ("sub", ", from 0"),
        FloatNegate => ("fneg", ""),
        Not => ("xor", ", with all ones"),
    };
    format!("{name} {ty}{remark}")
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
        (Domain::Signed, _) => format!("icmp s{test}"),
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
    let traps = trap_overflow && operand == Type::INT;
    let trap = if operand == Type::INT { "; under --overflow trap it is a fault" } else { "" };
    let least_quotient = match traps {
        true => "overflow: the least value divided by -1 is a fault".into(),
        false => format!("{LEAST_QUOTIENT}{trap}"),
    };
    let large_count = format!("a count of {} or more gives 0", width(operand));
    let cases: &[&str] = match primitive {
        Add | Subtract | Multiply | Negate if traps => &["overflow is a fault"],
        Add | Subtract | Multiply | Negate => {
            &[&format!("overflow wraps to {} bits{trap}", width(operand))]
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
