//! The values that the model computes with. Each knows its static type.

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(i64),
    Uint(u64),
    Byte(u8),
    Float(f64),
    /// An `i8`, `i16`, `i32`, `u16` or `u32`, with that name.
    Narrow(&'static str, i64),
    Single(f32),
    Bool(bool),
    Char(i32),
    Text(String),
    /// With the name of its element type.
    Array(String, Vec<Value>),
    /// An `(int, string)`.
    Pair(i64, String),
    /// A `{string: int}`.
    Map(Vec<(String, i64)>),
    /// An `int?`.
    Optional(Option<i64>),
    Any(Box<Value>),
}

use Value::*;

/// Each integer type with its least and greatest value, the narrowest first.
pub const INTEGERS: [(&str, i128, i128); 8] = [
    ("byte", 0, 255),
    ("i8", -128, 127),
    ("u16", 0, 65535),
    ("i16", -32768, 32767),
    ("u32", 0, 4294967295),
    ("i32", -2147483648, 2147483647),
    ("uint", 0, 18446744073709551615),
    ("int", -9223372036854775808, 9223372036854775807),
];

/// Edge values of each type under test.
pub fn samples() -> Vec<Vec<Value>> {
    let bytes = |data: &[u8]| Array("byte".into(), data.iter().copied().map(Byte).collect());
    let ints = |data: &[i64]| Array("int".into(), data.iter().copied().map(Int).collect());
    let map = |data: &[(&str, i64)]| Map(data.iter().map(|&(k, v)| (k.into(), v)).collect());
    let floats = [0.0, -0.0, 1.0, 2.0, -7.5, 97.0, 2f64.powi(63), f64::INFINITY, f64::NAN];
    let narrow = |ty, values: [i64; 5]| values.map(|n| Narrow(ty, n)).into();
    vec![
        [0, 1, -1, 2, -7, 64, 97, 300, i64::MIN, i64::MAX].map(Int).into(),
        [0, 1, 7, 64, 1 << 63, u64::MAX].map(Uint).into(),
        [0, 1, 8, 97, 255].map(Byte).into(),
        floats.map(Float).into(),
        narrow("i8", [0, -1, 7, -128, 127]),
        narrow("i16", [0, -1, 16, -32768, 32767]),
        narrow("i32", [0, -1, 31, -2147483648, 2147483647]),
        narrow("u16", [0, 1, 15, 32768, 65535]),
        narrow("u32", [0, 1, 32, 16777217, 4294967295]),
        [-0.0, 0.1, -7.5, 16777216.0, f32::INFINITY, f32::NAN].map(Single).into(),
        [false, true].map(Bool).into(),
        [0, 1, 97, 0x20AC, -1, i32::MIN].map(Char).into(),
        ["", "a", "ab", "é€"].map(|text| Text(text.into())).into(),
        vec![bytes(&[]), bytes(&[1, 200]), bytes(&[2, 1, 2])],
        vec![ints(&[]), ints(&[1, 200]), ints(&[-1, 1, -1])],
        vec![Pair(0, "".into()), Pair(0, "b".into()), Pair(1, "a".into())],
        vec![
            map(&[]),
            map(&[("b", 1), ("a", 2)]),
            map(&[("a", 2), ("b", 1)]),
            map(&[("c", 0), ("b", 5)]),
        ],
        vec![Optional(None), Optional(Some(0)), Optional(Some(97))],
    ]
}

impl Value {
    pub fn ty(&self) -> String {
        let name = match self {
            Int(_) => "int",
            Uint(_) => "uint",
            Byte(_) => "byte",
            Float(_) => "float",
            Narrow(ty, _) => ty,
            Single(_) => "f32",
            Bool(_) => "bool",
            Char(_) => "char",
            Text(_) => "string",
            Array(element, _) => return format!("[{element}]"),
            Pair(..) => "(int, string)",
            Map(_) => "{string: int}",
            Optional(_) => "int?",
            Any(_) => "any",
        };
        name.into()
    }

    /// Whether its type is one of those in a list such as `"int uint"`.
    pub fn is(&self, types: &str) -> bool {
        let ty = self.ty();
        types.split(' ').any(|name| name == ty)
    }

    /// The value inside an `any`.
    pub fn held(&self) -> &Value {
        if let Any(value) = self { value } else { self }
    }

    /// The value of a present optional. Any other stays as it is.
    pub fn present(&self) -> Value {
        if let Optional(Some(n)) = *self { Int(n) } else { self.clone() }
    }

    /// The mathematical value of an integer, `bool` or `char`.
    pub fn whole(&self) -> i128 {
        match *self {
            Int(n) | Narrow(_, n) => n.into(),
            Uint(n) => n.into(),
            Byte(n) => n.into(),
            Bool(n) => n.into(),
            Char(n) => n.into(),
            _ => panic!("{self:?} is not integral"),
        }
    }

    pub fn real(&self) -> f64 {
        match *self {
            Float(x) => x,
            Single(x) => x.into(),
            _ => self.whole() as f64,
        }
    }

    /// The value as the rule sets other than `standard` see it.
    pub fn widened(&self) -> Value {
        match self {
            Narrow(ty, _) => self.to(if ty.starts_with('i') { "int" } else { "uint" }),
            Single(_) => self.to("float"),
            _ => self.clone(),
        }
    }

    /// The low bits of `n`, as a value of the type.
    pub fn wrapped(ty: &str, n: i128) -> Value {
        match ty {
            "int" => Int(n as i64),
            "uint" => Uint(n as u64),
            "byte" => Byte(n as u8),
            "i8" => Narrow("i8", (n as i8).into()),
            "i16" => Narrow("i16", (n as i16).into()),
            "i32" => Narrow("i32", (n as i32).into()),
            "u16" => Narrow("u16", (n as u16).into()),
            "u32" => Narrow("u32", (n as u32).into()),
            "char" => Char(n as i32),
            "bool" => Bool(n & 1 == 1),
            _ => panic!("{ty} is not integral"),
        }
    }

    pub fn to(&self, ty: &str) -> Value {
        match ty {
            _ if self.ty() == ty => self.clone(),
            "any" => Any(Box::new(self.clone())),
            "float" => Float(self.real()),
            "f32" if self.is("float") => Single(self.real() as f32),
            "f32" => Single(self.whole() as f32),
            "int?" => Optional(Some(self.whole() as i64)),
            _ => Value::wrapped(ty, self.whole()),
        }
    }

    pub fn truth(&self) -> bool {
        match self {
            Float(_) | Single(_) => self.real() != 0.0,
            Text(text) => !text.is_empty(),
            Array(_, elements) => !elements.is_empty(),
            Map(entries) => !entries.is_empty(),
            Pair(..) => true,
            Optional(value) => value.is_some(),
            Any(value) => value.truth(),
            _ => self.whole() != 0,
        }
    }

    /// The printed form. No sample needs an exponent, or an escape that [`quoted`] lacks.
    pub fn printed(&self, is_inside: bool) -> String {
        match self {
            Float(x) => x.to_string().to_lowercase(),
            Single(x) => x.to_string().to_lowercase(),
            Bool(b) => b.to_string(),
            Char(code) => {
                let c = char::from_u32(*code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                if is_inside { quoted(&c.to_string(), '\'') } else { c.into() }
            }
            Text(text) if is_inside => quoted(text, '"'),
            Text(text) => text.clone(),
            Array(_, elements) => format!("[{}]", list(elements, |e| e.printed(true))),
            Pair(n, text) => format!("({n}, \"{text}\")"),
            Map(entries) => format!("{{{}}}", list(entries, |(k, v)| format!("\"{k}\": {v}"))),
            Optional(value) => value.map_or("null".into(), |n| n.to_string()),
            Any(value) => value.printed(is_inside),
            _ => self.whole().to_string(),
        }
    }

    /// An expression for the value, where its type is expected.
    pub fn source(&self) -> String {
        match self {
            Float(x) => format!("float_from_bits({}u)", x.to_bits()),
            Single(x) => format!("f32({})", Float((*x).into()).source()),
            Char(code) => format!("char({code})"),
            Any(value) => format!("(({} : {}) : any)", value.source(), value.ty()),
            _ => self.printed(true),
        }
    }
}

fn quoted(text: &str, quote: char) -> String {
    let escaped = text.replace('\\', r"\\").replace(quote, &format!("\\{quote}"));
    let escaped = escaped.replace('\0', r"\0").replace('\x01', r"\x01").replace('\x02', r"\x02");
    format!("{quote}{escaped}{quote}")
}

pub fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}
