//! What each operator gives under each rule set, written plainly from the language's definition.
//! It shares nothing with the compiler's tables, so a slip in either shows as a difference.

use std::cmp::Ordering;

use super::value::INTEGERS;
use super::value::Value::{self, *};

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Rejected,
    Fault,
    /// Defined, but too large to try.
    Huge,
    Gives(Value),
}

use Outcome::*;

impl Outcome {
    fn or(self, otherwise: impl FnOnce() -> Outcome) -> Outcome {
        if self == Rejected { otherwise() } else { self }
    }

    pub fn value(&mut self) -> Option<&mut Value> {
        if let Gives(value) = self { Some(value) } else { None }
    }
}

const INTEGER: &str = "int uint byte i8 i16 i32 u16 u32";
const NUMBER: &str = "int uint byte i8 i16 i32 u16 u32 float f32";
const INTEGRAL: &str = "int uint byte i8 i16 i32 u16 u32 bool char";
const SCALAR: &str = "int uint byte i8 i16 i32 u16 u32 bool char float f32";

/// The least and the greatest value of an integer type.
fn limits(ty: &str) -> Option<(i128, i128)> {
    INTEGERS.iter().find(|(name, ..)| *name == ty).map(|&(_, least, greatest)| (least, greatest))
}

fn holds_all(outer: &str, inner: &str) -> bool {
    limits(outer)
        .zip(limits(inner))
        .is_some_and(|(outer, inner)| outer.0 <= inner.0 && inner.1 <= outer.1)
}

fn among(op: &str, operators: &str) -> bool {
    operators.split(' ').any(|listed| listed == op)
}

/// Two operands.
#[derive(Clone, Copy)]
struct Operands<'a>(&'a Value, &'a Value);

impl Operands<'_> {
    fn both(self, types: &str) -> bool {
        self.0.is(types) && self.1.is(types)
    }

    fn either(self, types: &str) -> bool {
        self.0.is(types) || self.1.is(types)
    }

    fn mix(self, one: &str, other: &str) -> bool {
        (self.0.is(one) && self.1.is(other)) || (self.0.is(other) && self.1.is(one))
    }

    fn same(self) -> bool {
        self.0.ty() == self.1.ty()
    }

    /// Converts both to a type and computes in it.
    fn in_type(self, ty: &str, op: &str) -> Outcome {
        compute(op, &self.0.to(ty), &self.1.to(ty))
    }
}

pub fn infix(set: &str, op: &str, a: &Value, b: &Value) -> Outcome {
    let widened = [a, b].map(Value::widened);
    let widens = set != "standard" && Operands(a, b).both(SCALAR);
    let operands = if widens { Operands(&widened[0], &widened[1]) } else { Operands(a, b) };
    let own = match set {
        "classic" => classic(op, operands),
        "strict" => strict(op, operands),
        "math" => math(op, operands),
        "script" => script(op, operands),
        "loose" => loose(op, operands),
        _ => None,
    };
    own.unwrap_or_else(|| standard(set, op, operands))
}

fn standard(set: &str, op: &str, x @ Operands(a, b): Operands) -> Outcome {
    let promoted = match () {
        _ if x.same() => a.ty(),
        _ if x.either("float") => "float".into(),
        _ if x.either("f32") => "f32".into(),
        _ => {
            let mut integers = INTEGERS.iter().map(|&(name, ..)| name);
            integers
                .find(|ty| holds_all(ty, &a.ty()) && holds_all(ty, &b.ty()))
                .unwrap_or("int")
                .into()
        }
    };
    let compares_by_value = x.both(NUMBER) || x.mix("char", INTEGER);
    match (op, a, b) {
        ("+" | "-" | "*" | "/", ..) if x.both(NUMBER) => x.in_type(&promoted, op),
        ("%" | "&" | "|" | "^" | "&^", ..) if x.both(INTEGER) => x.in_type(&promoted, op),
        ("**", ..) if x.both(NUMBER) => x.in_type("float", op),
        ("+", ..) if x.mix("string", "string char") => join(a, b),
        ("+", Array(..), Array(..)) if x.same() => join(a, b),
        ("+", Array(element, xs), _) if b.ty() == *element => {
            Gives(Array(b.ty(), [&xs[..], std::slice::from_ref(b)].concat()))
        }
        ("+", Array(..), Text(text)) if a.is("[byte]") => join(a, &utf8(text)),
        ("+", ..) if x.mix("char", INTEGER) => x.in_type("char", op),
        ("-", Char(_), _) if b.is(INTEGER) => x.in_type("char", op),
        ("-", Char(_), Char(_)) => x.in_type("int", op),
        ("*", ..) if x.mix("string [int] [byte]", INTEGER) => repeat(a, b),
        ("&" | "|" | "^", Bool(_), Bool(_)) => compute(op, a, b),
        ("|", Map(_), Map(_)) => join(a, b),
        ("<<" | ">>", ..) if x.both(INTEGER) => compute(op, a, b),
        ("==" | "!=", ..) if compares_by_value || x.same() || x.mix("int?", "int") => {
            compare(op, a, b)
        }
        ("<" | ">" | "<=" | ">=" | "<=>", Map(_), _) => Rejected,
        ("<" | ">" | "<=" | ">=" | "<=>", ..) if compares_by_value || x.same() => compare(op, a, b),
        ("&&" | "and", ..) => Gives(Bool(a.truth() && b.truth())),
        ("||" | "or", ..) => Gives(Bool(a.truth() || b.truth())),
        ("xor", ..) => Gives(Bool(a.truth() != b.truth())),
        ("??", Optional(value), Int(fallback)) => Gives(Int(value.unwrap_or(*fallback))),
        ("??", Optional(value), Optional(fallback)) => Gives(Optional(value.or(*fallback))),
        ("??", ..) if x.same() || x.mix("int", "int?") => Gives(a.clone()),
        ("?:", ..) => pick(set, x, a.truth()),
        _ => Rejected,
    }
}

fn classic(op: &str, x: Operands) -> Option<Outcome> {
    let ty = if x.either("float") { "float" } else { "int" };
    Some(match op {
        "+" | "-" | "*" | "/" if x.both("int float") => x.in_type(ty, op),
        "%" | "<<" | ">>" | "|" | "&" | "^" if x.both("int") => x.in_type(ty, op),
        "=" | "<" | ">" if x.both("int float") => as_number(x.in_type(ty, op), ty),
        _ if among(op, "+ - * / % << >> | & ^ = < >") => Rejected,
        _ => return None,
    })
}

fn strict(op: &str, x @ Operands(a, b): Operands) -> Option<Outcome> {
    let wide = if x.both("uint") { "uint" } else { "int" };
    Some(match op {
        "+" | "-" | "*" | "/" | "%" | "&" | "|" if x.both("int uint") => x.in_type(wide, op),
        "+" | "-" | "*" | "/" if x.mix("float", "int uint float") => x.in_type("float", op),
        "+" | "-" | "*" | "/" | "&" | "|" if x.both("byte") => compute(op, a, b),
        "+" if x.both("string") => join(a, b),
        "*" if a.is("string") && b.widened().is("int uint") => repeat(a, b),
        "<<" | ">>" if x.both("int uint") || (a.is("byte") && b.is(INTEGER)) => compute(op, a, b),
        "==" | "!=" if x.same() && a.is("int uint byte float bool string") => compare(op, a, b),
        "<" | ">" | "<=" | ">=" if x.same() && a.is(NUMBER) => compare(op, a, b),
        "&&" | "||" if x.both("int uint byte bool") => standard("strict", op, x),
        _ if among(op, "+ - * / % & | << >> == != < > <= >= && ||") => Rejected,
        _ => return None,
    })
}

fn math(op: &str, x @ Operands(a, b): Operands) -> Option<Outcome> {
    Some(match (op, a, b) {
        ("+" | "-" | "*", Int(_), Int(_)) => compute(op, a, b),
        ("+" | "-" | "*" | "/", ..) if x.both("int float") => x.in_type("float", op),
        ("//" | "%", Int(_), Int(0)) => Fault,
        ("//", Int(a), Int(b)) => Gives(Int(a.wrapping_div_euclid(*b))),
        ("%", Int(a), Int(b)) => Gives(Int(a.wrapping_rem_euclid(*b))),
        ("==" | "!=", ..) if x.same() => compare(op, a, b),
        ("&&", Text(_) | Array(..), _) | ("||", Map(_), _) if x.same() => join(a, b),
        ("||", Array(element, xs), Array(_, ys)) if x.same() => {
            let all = [&xs[..], ys].concat();
            let firsts = all.iter().enumerate().filter(|&(i, x)| !all[..i].contains(x));
            Gives(Array(element.clone(), firsts.map(|(_, x)| x.clone()).collect()))
        }
        _ if among(op, "+ - * / // % == != && ||") => Rejected,
        _ => return None,
    })
}

fn script(op: &str, x @ Operands(a, b): Operands) -> Option<Outcome> {
    Some(match op {
        "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" if x.both(INTEGRAL) => x.in_type("int", op),
        "+" | "-" | "*" | "/" | "%" | "**" if x.both(SCALAR) => x.in_type("float", op),
        "<<" | ">>" if x.both(INTEGRAL) => compute(op, &a.to("int"), b),
        "+" if x.both("string") => join(a, b),
        "+" if x.both("[int] [byte]") => extend(a, b),
        "??" => standard("script", op, x).or(|| {
            let ty = common_type("script", &a.ty().replace('?', ""), &b.ty()).unwrap();
            Gives(if *a == Optional(None) { b.clone() } else { a.present() }.to(&ty))
        }),
        "*" if x.mix("string [int] [byte]", INTEGRAL) => repeat(a, b),
        "==" | "!=" | "<" | ">" | "<=" | ">=" | "<=>" => compare(op, a, b),
        "&&" | "||" => as_number(standard("script", op, x), "int"),
        _ if among(op, "+ - * / % ** & | ^ << >>") => Rejected,
        _ => return None,
    })
}

fn loose(op: &str, x @ Operands(a, b): Operands) -> Option<Outcome> {
    let ranks = [("char", "char"), ("float", "float"), ("uint byte", "uint")];
    let ty = ranks.iter().find(|(types, _)| x.either(types)).map_or("int", |&(_, ty)| ty);
    let mixes = x.both(SCALAR) && !x.mix("char", "float");
    let multiplies = mixes && (ty != "char" || x.both("char bool"));
    let is_comparison = among(op, "== != < > <= >=");
    Some(match (op, a, b) {
        _ if mixes && (is_comparison || among(op, "+ -")) => x.in_type(ty, op),
        ("*" | "/", ..) if multiplies => x.in_type(ty, op),
        ("%" | "&" | "|" | "^" | "&^" | "<<" | ">>", ..) if multiplies && ty != "float" => {
            x.in_type(ty, op)
        }
        ("+", Text(text), Array(element, data)) if element == "byte" => {
            let data: Vec<u8> = data.iter().map(|byte| byte.whole() as u8).collect();
            Gives(Text(text.clone() + &String::from_utf8_lossy(&data)))
        }
        ("+", Text(_), _) => join(a, b),
        ("+", _, Text(text)) if a.is("[byte]") => join(a, &utf8(text)),
        ("+", ..) if x.both("[byte]") => join(a, b),
        ("+", Array(element, _), _) if element != "byte" => extend(a, b),
        _ if is_comparison && x.same() && a.is("string [byte]") => compare(op, a, b),
        ("==" | "!=", ..) if x.same() || x.both("[int] [byte]") => compare(op, a, b),
        ("&&", ..) => pick("loose", x, !a.truth()),
        ("||", ..) => pick("loose", x, a.truth()),
        _ if is_comparison || among(op, "+ - * / % & | ^ &^ << >>") => Rejected,
        _ => return None,
    })
}

pub fn prefix(set: &str, op: &str, a: &Value) -> Outcome {
    let a = &if set != "standard" && among(op, "+ - ~ ^ !") { a.widened() } else { a.clone() };
    let only = |types: &str| a.is(types).then(|| a.ty());
    let number_type = match (set, op) {
        ("classic" | "math", "-") => only("int float"),
        ("classic", "~") => only("int"),
        ("script", "-" | "~") if a.is(INTEGRAL) => Some("int".into()),
        ("loose", "+" | "-" | "^") if a.is("bool") => Some("int".into()),
        ("loose", "+" | "-" | "^") if a.is("byte") => Some("uint".into()),
        ("loose", "+" | "-" | "^") if a.is("char") => Some("char".into()),
        (_, "+" | "-") => only(NUMBER),
        (_, "~" | "^") => only(INTEGER),
        _ => None,
    };
    Gives(match (op, number_type.map(|ty| a.to(&ty)), a) {
        ("+", Some(number), _) => number,
        ("-", Some(Float(x)), _) => Float(-x),
        ("-", Some(Single(x)), _) => Single(-x),
        ("-", Some(n), _) => Value::wrapped(&n.ty(), -n.whole()),
        (_, Some(n), _) => Value::wrapped(&n.ty(), !n.whole()),
        ("!", ..) if set == "strict" && !a.is("int uint byte bool") => return Rejected,
        ("!", ..) if set == "math" => Bool(*a == Optional(None)),
        ("!" | "not", ..) => Bool(!a.truth()),
        ("?", ..) => Bool(*a != Optional(None)),
        ("*", _, Optional(None)) => return Fault,
        ("*", _, Optional(Some(n))) => Int(*n),
        ("*", ..) => a.clone(),
        ("#", _, Text(text)) => Int(text.chars().count() as i64),
        ("#", _, Array(_, elements)) => Int(elements.len() as i64),
        ("#", _, Map(entries)) => Int(entries.len() as i64),
        ("#", _, Pair(..)) => Int(2),
        _ => return Rejected,
    })
}

/// The value of `x` after `x++` or `x--`, which are given as `+` and `-`.
pub fn step(set: &str, op: &str, x: &Value) -> Outcome {
    match infix(set, op, x, &Int(1)) {
        Gives(sum) if set == "loose" => assign(set, &sum, &x.ty()),
        _ if set != "loose" && (x.is(NUMBER) || x.is("char")) => {
            compute(op, x, &Int(1).to(&x.ty()))
        }
        _ => Rejected,
    }
}

/// The value of `a` after `a op= b`.
pub fn update(set: &str, op: &str, a: &Value, b: &Value) -> Outcome {
    match infix(set, op, a, b) {
        Rejected => Rejected,
        Gives(result) => assign(set, &result, &a.ty()),
        // Only a repetition can fail with a sequence on the right, and its result is no number.
        _ if !b.is(INTEGRAL) => Rejected,
        // Whether it compiles does not depend on the right side's value.
        failure if update(set, op, a, &Int(1).to(&b.ty())) != Rejected => failure,
        _ => Rejected,
    }
}

/// As [`infix`], on operands that are each in an `any`. An operator that may skip its right side
/// cannot depend on that side's type.
pub fn infix_on_any(set: &str, op: &str, a: &Value, b: &Value) -> Outcome {
    let decides = a.truth() != (op == "&&");
    match (set, op, a) {
        (_, "?:", _) | ("loose", "&&" | "||", _) => Gives(if decides { a } else { b }.clone()),
        (_, "??", Optional(value)) => Gives(value.map_or(b.clone(), Int)),
        (_, "??", _) => Gives(a.clone()),
        ("strict", "&&" | "||", Optional(Some(n))) => infix_on_any(set, op, &Int(*n), b),
        ("strict", "&&" | "||", _) if decides => infix(set, op, a, a),
        _ => infix(set, op, a, b)
            .or(|| infix(set, op, &a.present(), b))
            .or(|| infix(set, op, &a.present(), &b.present())),
    }
}

pub fn prefix_on_any(set: &str, op: &str, a: &Value) -> Outcome {
    prefix(set, op, a).or(|| prefix(set, op, &a.present()))
}

pub fn assign(set: &str, value: &Value, ty: &str) -> Outcome {
    if converts(set, &value.ty(), ty) { Gives(value.to(ty)) } else { Rejected }
}

pub fn cast(set: &str, value: &Value, ty: &str) -> Outcome {
    Gives(match (value, ty) {
        (_, "bool") => Bool(value.truth()),
        (_, "string") => Text(value.printed(false)),
        // Rust's `as` truncates, saturates and maps NaN to 0, as Ferrule's casts do.
        (Float(_) | Single(_), "char") => Char(value.real() as i32),
        (Float(_) | Single(_), _) if let Some((least, greatest)) = limits(ty) => {
            Value::wrapped(ty, (value.real() as i128).clamp(least, greatest))
        }
        _ if value.is(SCALAR) && among(ty, SCALAR) => value.to(ty),
        _ => return assign(set, value, ty),
    })
}

fn converts(set: &str, from: &str, to: &str) -> bool {
    let widens =
        holds_all(to.trim_end_matches('?'), from) || (among(from, NUMBER) && to == "float");
    from == to || to == "any" || (from, to) == ("int", "int?") || (widens && set != "strict")
}

fn common_type(set: &str, a: &str, b: &str) -> Option<String> {
    let fallback = among(set, "script loose").then_some("any");
    let mut candidates = [a, b].into_iter().chain(fallback);
    candidates.find(|ty| converts(set, a, ty) && converts(set, b, ty)).map(String::from)
}

fn pick(set: &str, Operands(a, b): Operands, is_left: bool) -> Outcome {
    let chosen = if is_left { a } else { b };
    common_type(set, &a.ty(), &b.ty()).map_or(Rejected, |ty| Gives(chosen.to(&ty)))
}

fn as_number(flag: Outcome, ty: &str) -> Outcome {
    if let Gives(flag) = flag { Gives(flag.to(ty)) } else { flag }
}

/// One operation on scalars of one type, or a shift by any count.
fn compute(op: &str, a: &Value, b: &Value) -> Outcome {
    if among(op, "= == != < > <= >=") {
        return compare(op, a, b);
    }
    if let (&Single(x), &Single(y)) = (a, b) {
        return Gives(Single(match op {
            "+" => x + y,
            "-" => x - y,
            "*" => x * y,
            _ => x / y,
        }));
    }
    if let (&Float(x), &Float(y)) = (a, b) {
        return Gives(Float(match op {
            "+" => x + y,
            "-" => x - y,
            "*" => x * y,
            "/" => x / y,
            "%" => x % y,
            _ => x.powf(y),
        }));
    }
    // 128 bits hold every exact result but a product's, and only its low bits matter.
    let (x, y) = (a.whole(), b.whole());
    let exact = match op {
        "/" | "%" if y == 0 => return Fault,
        "<<" | ">>" if y < 0 => return Fault,
        "+" => x + y,
        "-" => x - y,
        "*" => x.wrapping_mul(y),
        "/" => x / y,
        "%" => x % y,
        "&" => x & y,
        "|" => x | y,
        "^" => x ^ y,
        "&^" => x & !y,
        "<<" => x << y.min(64),
        _ => x >> y.min(64),
    };
    Gives(Value::wrapped(&a.ty(), exact))
}

fn compare(op: &str, a: &Value, b: &Value) -> Outcome {
    let order = order(a, b);
    Gives(match op {
        "=" | "==" => Bool(order.is_some_and(Ordering::is_eq)),
        "!=" => Bool(!order.is_some_and(Ordering::is_eq)),
        "<" => Bool(order.is_some_and(Ordering::is_lt)),
        ">" => Bool(order.is_some_and(Ordering::is_gt)),
        "<=" => Bool(order.is_some_and(Ordering::is_le)),
        ">=" => Bool(order.is_some_and(Ordering::is_ge)),
        _ => {
            let is_nan = |value: &Value| value.is(NUMBER) && value.real().is_nan();
            Int(order.unwrap_or(is_nan(a).cmp(&is_nan(b))) as i64)
        }
    })
}

/// The order of `script`, which agrees with that of the other sets wherever they have one.
fn order(a: &Value, b: &Value) -> Option<Ordering> {
    let kind = |value: &Value| match value {
        Optional(_) => 0,
        Array(..) => 2,
        Text(_) => 3,
        Pair(..) => 4,
        Map(_) => 5,
        _ => 1,
    };
    let sorted = |entries: &[(String, i64)]| {
        let mut entries = entries.to_vec();
        entries.sort();
        (entries.len(), entries)
    };
    match (a, b) {
        (Optional(Some(n)), _) => order(&Int(*n), b),
        (_, Optional(Some(n))) => order(a, &Int(*n)),
        _ if Operands(a, b).both(INTEGRAL) => Some(a.whole().cmp(&b.whole())),
        _ if Operands(a, b).both(SCALAR) => a.real().partial_cmp(&b.real()),
        (Text(x), Text(y)) => Some(x.chars().cmp(y.chars())),
        (Array(_, xs), Array(_, ys)) => {
            Some(xs.iter().map(Value::whole).cmp(ys.iter().map(Value::whole)))
        }
        (Pair(x, s), Pair(y, t)) => Some((x, s).cmp(&(y, t))),
        (Map(xs), Map(ys)) => Some(sorted(xs).cmp(&sorted(ys))),
        _ => Some(kind(a).cmp(&kind(b))),
    }
}

fn utf8(text: &str) -> Value {
    Array("byte".into(), text.bytes().map(Byte).collect())
}

fn join(a: &Value, b: &Value) -> Outcome {
    Gives(match (a, b) {
        (Array(element, xs), Array(_, ys)) => Array(element.clone(), [&xs[..], ys].concat()),
        (Map(first), Map(second)) => {
            let mut entries = first.clone();
            for (key, value) in second {
                match entries.iter_mut().find(|entry| entry.0 == *key) {
                    Some(entry) => entry.1 = *value,
                    None => entries.push((key.clone(), *value)),
                }
            }
            Map(entries)
        }
        _ => Text(a.printed(false) + &b.printed(false)),
    })
}

/// An array with the elements of another after its own, or with one more. They mix to `any`.
fn extend(array: &Value, more: &Value) -> Outcome {
    let [(first, xs), (second, ys)] = [array, more].map(|side| match side {
        Array(element, elements) => (element.clone(), &elements[..]),
        _ => (side.ty(), std::slice::from_ref(side)),
    });
    let ty = common_type("loose", &first, &second).unwrap();
    Gives(Array(ty.clone(), xs.iter().chain(ys).map(|x| x.to(&ty)).collect()))
}

fn repeat(a: &Value, b: &Value) -> Outcome {
    let (sequence, count) = if a.is(INTEGRAL) { (b, a.whole()) } else { (a, b.whole()) };
    let times = match count {
        _ if count < 0 || !sequence.truth() => 0,
        0..1000 => count as usize,
        1000..0x1_0000_0000 => return Huge,
        _ => return Fault,
    };
    Gives(match sequence {
        Array(element, xs) => Array(element.clone(), vec![xs.clone(); times].concat()),
        _ => Text(sequence.printed(false).repeat(times)),
    })
}
