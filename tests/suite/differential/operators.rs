//! Which operands each operator takes under each rule set, and the type of its result. This model
//! is written from the manual, not from the compiler's tables.
//!
//! It has every row on simple types, since a missing row is a fault for operands of type `any`. On
//! containers it has only the rows that the generator uses.

use super::types::Type::{self, Any, Bool, Byte, Char, Float, Int, Single, Text, Uint};
use super::types::{Declarations, SIMPLE_TYPES};

#[derive(Clone, Copy, PartialEq)]
pub enum Rules {
    Standard,
    Classic,
    Strict,
    Math,
    Script,
    Loose,
}

pub const UNARY_OPERATORS: [&str; 4] = ["-", "+", "~", "^"];

/// The operators that also have an assigning form, such as `+=`.
pub const ARITHMETIC: [&str; 13] =
    ["+", "-", "*", "/", "%", "//", "**", "&", "|", "^", "&^", "<<", ">>"];

pub const COMPARISONS: [&str; 8] = ["==", "!=", "=", "<", ">", "<=", ">=", "<=>"];

/// `&&` and `||` stand here for the concatenation and union of `math`.
pub const OTHER_OPERATORS: [&str; 3] = ["xor", "&&", "||"];

/// The answer of a rule set that does not list the operator is `None`. That of one that lists it
/// without a row for the operands is `Some(None)`.
type Listed = Option<Option<Type>>;

impl Rules {
    pub fn name(self) -> &'static str {
        match self {
            Rules::Standard => "standard",
            Rules::Classic => "classic",
            Rules::Strict => "strict",
            Rules::Math => "math",
            Rules::Script => "script",
            Rules::Loose => "loose",
        }
    }

    pub fn computed_as(self, ty: &Type) -> Type {
        if self == Rules::Standard { ty.clone() } else { ty.widened() }
    }

    pub fn unary(self, operator: &str, operand: &Type) -> Option<Type> {
        if *operand == Any {
            return dynamic(SIMPLE_TYPES.iter().filter_map(|ty| self.unary(operator, ty)));
        }
        let operand = &self.computed_as(operand);
        let same = |allowed: bool| allowed.then(|| operand.clone());
        match (self, operator) {
            (Rules::Classic | Rules::Math, "-") => same(matches!(operand, Int | Float)),
            (Rules::Classic, "~") => same(*operand == Int),
            (Rules::Script, "-" | "~") if is_integral(operand) => Some(Int),
            (Rules::Loose, "-" | "+") => loose_conversion(operand, operand),
            (Rules::Loose, "^") => loose_conversion(operand, operand).filter(|ty| *ty != Float),
            (_, "-" | "+") => same(operand.is_number()),
            _ => same(operand.is_integer()),
        }
    }

    pub fn binary(self, types: &Declarations, operator: &str, a: &Type, b: &Type) -> Option<Type> {
        if *a == Any || *b == Any {
            let pairs = SIMPLE_TYPES.iter().flat_map(|a| SIMPLE_TYPES.iter().map(move |b| (a, b)));
            let results = pairs.filter_map(|(a, b)| self.binary(types, operator, a, b));
            let modelled = [a, b].iter().all(|ty| **ty == Any || ty.is_simple());
            return dynamic(results).filter(|_| modelled && operator != "&&");
        }
        let widened = [a, b].map(|ty| self.computed_as(ty));
        let [a, b] = if a.is_scalar() && b.is_scalar() { widened.each_ref() } else { [a, b] };
        let operands = Operands { types, a, b };
        let listed = match self {
            Rules::Standard => None,
            Rules::Classic => operands.classic(operator),
            Rules::Strict => operands.strict(operator),
            Rules::Math => operands.math(operator),
            Rules::Script => operands.script(operator),
            Rules::Loose => operands.loose(operator),
        };
        listed.unwrap_or_else(|| operands.standard(operator))
    }
}

/// The static result of an operator on `any`, given the results of its rows.
fn dynamic(mut results: impl Iterator<Item = Type>) -> Option<Type> {
    let first = results.next()?;
    Some(if results.all(|result| result == first) { first } else { Any })
}

fn is_integral(ty: &Type) -> bool {
    ty.is_scalar() && ty.widened() != Float
}

/// The type to which `loose` converts two scalars.
pub fn loose_conversion(a: &Type, b: &Type) -> Option<Type> {
    let has = |ty: Type| a.widened() == ty || b.widened() == ty;
    match () {
        _ if !a.is_scalar() || !b.is_scalar() => None,
        _ if has(Char) => (!has(Float)).then_some(Char),
        _ if has(Float) => Some(Float),
        _ if has(Uint) || has(Byte) => Some(Uint),
        _ => Some(Int),
    }
}

struct Operands<'a> {
    types: &'a Declarations,
    a: &'a Type,
    b: &'a Type,
}

impl Operands<'_> {
    fn both(&self, test: impl Fn(&Type) -> bool) -> bool {
        test(self.a) && test(self.b)
    }

    fn same(&self, test: impl Fn(&Type) -> bool) -> Option<Type> {
        (self.a == self.b && test(self.a)).then(|| self.a.clone())
    }

    /// The operand that passes `test`, if the one on the other side passes `other`.
    fn beside(&self, test: impl Fn(&Type) -> bool, other: impl Fn(&Type) -> bool) -> Option<Type> {
        let orders = [(self.a, self.b), (self.b, self.a)];
        orders.into_iter().find(|(x, y)| test(x) && other(y)).map(|(x, _)| x.clone())
    }

    /// The promoted type of two operands that both pass `test`.
    fn promoted(&self, test: impl Fn(&Type) -> bool) -> Option<Type> {
        let real = [Float, Single].into_iter().find(|ty| ty == self.a || ty == self.b);
        let holders = SIMPLE_TYPES.into_iter().filter(|ty| ty.holds(self.a) && ty.holds(self.b));
        let narrowest =
            holders.min_by_key(|ty| ty.limits().map(|(least, most)| (most - least, -least)));
        self.both(test).then(|| real.or(narrowest).unwrap_or(Int))
    }

    fn int_or_float(&self) -> Option<Type> {
        self.promoted(|ty| matches!(ty, Int | Float))
    }

    fn append(&self) -> Option<Type> {
        (self.a.element() == Some(self.b)).then(|| self.a.clone())
    }

    fn bytes_then_text(&self) -> Option<Type> {
        (*self.a == Byte.array() && *self.b == Text).then(|| self.a.clone())
    }

    fn compared(&self, operator: &str) -> Option<Type> {
        let comparable = |ty: &Type| match operator {
            "==" | "!=" => self.types.is_equatable(ty),
            _ => self.types.is_ordered(ty),
        };
        let allowed = self.both(Type::is_number)
            || self.beside(|ty| *ty == Char, Type::is_integer).is_some()
            || self.same(comparable).is_some();
        allowed.then_some(if operator == "<=>" { Int } else { Bool })
    }

    fn standard(&self, operator: &str) -> Option<Type> {
        let numbers = self.promoted(Type::is_number);
        let integers = self.promoted(Type::is_integer);
        let bits = || integers.clone().or(self.same(|ty| *ty == Bool));
        match operator {
            "+" => numbers
                .or(self.same(is_sequence))
                .or(self.beside(|ty| *ty == Text, |ty| *ty == Char))
                .or(self.append())
                .or(self.bytes_then_text())
                .or(self.beside(|ty| *ty == Char, Type::is_integer)),
            "-" if *self.a == Char && *self.b == Char => Some(Int),
            "-" if *self.a == Char => self.b.is_integer().then_some(Char),
            "*" => numbers.or(self.beside(is_sequence, Type::is_integer)),
            "-" | "/" => numbers,
            "**" => numbers.map(|_| Float),
            "%" | "&^" => integers,
            "&" | "^" => bits(),
            "|" => bits().or(self.same(|ty| matches!(ty, Type::Map(..)))),
            "<<" | ">>" => integers.map(|_| self.a.clone()),
            "==" | "!=" | "<" | ">" | "<=" | ">=" | "<=>" => self.compared(operator),
            "xor" => self.both(Type::is_simple).then_some(Bool),
            _ => None,
        }
    }

    fn classic(&self, operator: &str) -> Listed {
        Some(match operator {
            "+" | "-" | "*" | "/" | "=" | "<" | ">" => self.int_or_float(),
            "%" | "<<" | ">>" | "|" | "&" | "^" => self.same(|ty| *ty == Int),
            _ => return None,
        })
    }

    fn strict(&self, operator: &str) -> Listed {
        let is_word = |ty: &Type| matches!(ty.widened(), Int | Uint);
        let bytes = self.same(|ty| *ty == Byte);
        let numbers = self.promoted(|ty| matches!(ty, Int | Uint | Float)).or(bytes.clone());
        Some(match operator {
            "+" => numbers.or(self.same(|ty| *ty == Text)),
            "*" => numbers.or((*self.a == Text && is_word(self.b)).then_some(Text)),
            "-" | "/" => numbers,
            "%" => self.promoted(is_word),
            "&" | "|" => self.promoted(is_word).or(bytes),
            "<<" | ">>" => {
                let allowed = self.both(is_word) || (*self.a == Byte && self.b.is_integer());
                allowed.then(|| self.a.clone())
            }
            "==" | "!=" => self.same(|ty| ty.is_simple() && *ty != Char).map(|_| Bool),
            "<" | ">" | "<=" | ">=" => self.same(Type::is_number).map(|_| Bool),
            _ => return None,
        })
    }

    fn math(&self, operator: &str) -> Listed {
        Some(match operator {
            "+" | "-" | "*" => self.int_or_float(),
            "/" => self.int_or_float().map(|_| Float),
            "//" | "%" => self.same(|ty| *ty == Int),
            "==" | "!=" => self.same(|ty| self.types.is_equatable(ty)).map(|_| Bool),
            "&&" => self.same(is_sequence),
            "||" => self.same(|ty| match ty {
                Type::Array(element) => self.types.is_equatable(element),
                _ => matches!(ty, Type::Map(..)),
            }),
            _ => return None,
        })
    }

    fn script(&self, operator: &str) -> Listed {
        let integrals = self.both(is_integral).then_some(Int);
        let numbers = integrals.clone().or(self.both(Type::is_scalar).then_some(Float));
        Some(match operator {
            "+" => numbers.or(self.same(is_sequence)),
            "*" => numbers.or(self.beside(is_sequence, is_integral)),
            "-" | "/" | "%" => numbers,
            "**" => numbers.map(|_| Float),
            "&" | "|" | "^" | "<<" | ">>" => integrals,
            "==" | "!=" | "<" | ">" | "<=" | ">=" | "<=>" if self.both(Type::is_simple) => {
                Some(if operator == "<=>" { Int } else { Bool })
            }
            _ => return None,
        })
    }

    fn loose(&self, operator: &str) -> Listed {
        let converted = loose_conversion(self.a, self.b);
        let unmixed =
            converted.clone().filter(|ty| *ty != Char || self.both(|ty| matches!(ty, Char | Bool)));
        let is_text = |ty: &Type| *ty == Text || *ty == Byte.array();
        Some(match operator {
            "+" if *self.a == Text => self.types.is_printable(self.b).then_some(Text),
            "+" if *self.a == Byte.array() => self.same(is_sequence).or(self.bytes_then_text()),
            "+" if self.b.element().is_some() => self.same(is_sequence),
            "+" => converted.or(self.append()),
            "-" => converted,
            "*" | "/" => unmixed,
            "%" | "&" | "|" | "^" | "&^" | "<<" | ">>" => unmixed.filter(|ty| *ty != Float),
            "==" | "!=" if !self.a.is_simple() => return None,
            "==" | "!=" | "<" | ">" | "<=" | ">=" => converted.or(self.same(is_text)).map(|_| Bool),
            _ => return None,
        })
    }
}

pub fn is_sequence(ty: &Type) -> bool {
    matches!(ty, Text | Type::Array(_))
}
