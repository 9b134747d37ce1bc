//! Random C types and values, each spelled for both languages.

use std::rc::Rc;

use crate::differential::Random;

/// The same thing in Ferrule and in C.
#[derive(Clone)]
pub struct Both {
    pub ferrule: String,
    pub c: String,
}

#[rustfmt::skip]
const SCALARS: &[(&str, &str)] = &[
    ("f32", "float"), ("float", "double"), ("c::float", "float"),
    ("i8", "int8_t"), ("i16", "int16_t"), ("i32", "int32_t"), ("int", "int64_t"),
    ("byte", "uint8_t"), ("u16", "uint16_t"), ("u32", "uint32_t"), ("uint", "uint64_t"),
    ("c::int", "int32_t"), ("c::uint", "uint32_t"), ("bool", "bool"),
    ("c::ptr", "void *"), ("c::ptr?", "void *"),
];
const FLOATS: usize = 3;

#[derive(Clone)]
pub enum Type {
    Scalar(&'static str, &'static str),
    Struct(Rc<Struct>),
}

pub struct Struct {
    pub name: String,
    pub fields: Vec<Type>,
}

/// A value as each language writes it.
pub struct Value {
    pub text: Both,
    /// For C, each scalar's path from the whole, and its value.
    pub scalars: Vec<(String, String)>,
}

impl Type {
    /// `floats` is the chance in percent of taking a float without a further choice.
    pub fn scalar(random: &Random, floats: usize) -> Type {
        let (ferrule, c) =
            random.pick(if random.chance(floats) { &SCALARS[..FLOATS] } else { SCALARS });
        Type::Scalar(ferrule, c)
    }

    /// Most are small, and many hold one kind of float, since the conventions tell those apart.
    pub fn structure(random: &Random, earlier: &[Type]) -> Type {
        let count = random.weighted(&[(3, 1), (6, 2), (4, 3), (3, 4), (2, 5), (1, 9)]);
        let (uniform, floats) = (Type::scalar(random, 100), random.pick(&[0, 40, 100]));
        let is_uniform = random.chance(25);
        let small = || earlier.iter().filter(|ty| ty.value(random).scalars.len() <= 3).cloned();
        let field = |_| match random.choose(small()).filter(|_| random.chance(15)) {
            Some(inner) => inner,
            None if is_uniform => uniform.clone(),
            None => Type::scalar(random, floats),
        };
        let (name, fields) = (format!("S{}", earlier.len()), (0..count).map(field).collect());
        Type::Struct(Rc::new(Struct { name, fields }))
    }

    pub fn name(&self) -> Both {
        match self {
            Type::Scalar(ferrule, c) => Both { ferrule: (*ferrule).into(), c: (*c).into() },
            Type::Struct(it) => Both { ferrule: it.name.clone(), c: format!("struct {}", it.name) },
        }
    }

    /// What `va_arg` must ask for. An argument for `...` has no declaration to narrow it.
    pub fn promoted(&self) -> String {
        match self {
            Type::Scalar("f32" | "c::float", _) => "double".into(),
            Type::Scalar("i8" | "i16" | "byte" | "u16" | "bool", _) => "int".into(),
            Type::Scalar("c::int" | "c::uint", _) => "int64_t".into(),
            _ => self.name().c,
        }
    }

    pub fn is_narrowed(&self) -> bool {
        matches!(self, Type::Scalar("c::int" | "c::uint" | "c::float", _))
    }

    pub fn value(&self, random: &Random) -> Value {
        let record = match self {
            Type::Scalar(ferrule, c) => {
                let text = scalar_value(random, ferrule, c);
                return Value { scalars: vec![(String::new(), text.c.clone())], text };
            }
            Type::Struct(record) => record,
        };
        let (mut ferrule, mut c, mut scalars) = (String::new(), String::new(), Vec::new());
        for (at, field) in record.fields.iter().map(|ty| ty.value(random)).enumerate() {
            ferrule += &format!("f{at}: {}, ", field.text.ferrule);
            c += &format!("{}, ", field.text.c);
            scalars
                .extend(field.scalars.into_iter().map(|(path, it)| (format!(".f{at}{path}"), it)));
        }
        let text =
            Both { ferrule: format!("{} {{ {ferrule}}}", record.name), c: format!("{{ {c}}}") };
        Value { text, scalars }
    }
}

fn scalar_value(random: &Random, ferrule: &str, c: &str) -> Both {
    let alike = |text: String| (text.clone(), text);
    let (ferrule, c) = match (ferrule, c) {
        ("c::ptr?", _) if random.chance(30) => ("null".into(), "NULL".into()),
        (_, "void *") => {
            let address = random.between(1, 1 << 46);
            (format!("pointer({address})"), format!("(void *){address}"))
        }
        (_, "bool") => alike(random.chance(50).to_string()),
        (_, "float" | "double") => alike(format!("{:?}", random.between(-9999, 9999) as f64 / 8.0)),
        ("uint", _) => alike(format!("{}u", (random.between(0, i64::MAX - 1) as u64) << 1)),
        _ => {
            let bits: u32 = c.trim_matches(|it: char| !it.is_ascii_digit()).parse().unwrap();
            let half = 1 << (bits.min(62) - 1);
            let shift = if c.starts_with('u') { half } else { 0 };
            alike((random.between(-half, half - 1) + shift).to_string())
        }
    };
    Both { ferrule, c }
}

impl Struct {
    pub fn definition(&self) -> Both {
        let (name, fields) = (&self.name, || self.fields.iter().map(Type::name).enumerate());
        let ferrule: String = fields().map(|(at, ty)| format!("f{at}: {}, ", ty.ferrule)).collect();
        let c: String = fields().map(|(at, ty)| format!("{} f{at}; ", ty.c)).collect();
        Both {
            ferrule: format!("extern struct {name} {{ {ferrule}}}\n"),
            c: format!("struct {name} {{ {c}}};\n"),
        }
    }

    /// C that compiles only if this struct, and those in it, have fields of the right types.
    pub fn assertions(&self) -> String {
        let assertion = |(at, ty): (usize, &Type)| {
            let inner =
                if let Type::Struct(inner) = ty { inner.assertions() } else { String::new() };
            format!("{inner}HAS({}, f{at}, {});\n", self.name, ty.name().c)
        };
        self.fields.iter().enumerate().map(assertion).collect()
    }
}
