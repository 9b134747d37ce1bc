//! One random signature, with a caller in one language and a callee in the other.
//!
//! The callee checks every argument, sets those that have `&`, and returns a value. The caller
//! checks all of that.

use super::types::{Both, Type, Value};
use crate::differential::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Extern,
    Variadic,
    /// Ferrule calls a function whose address C returns.
    Pointer,
    Export,
    Callback,
}

struct Parameter {
    name: String,
    ty: Type,
    is_array: bool,
    /// One value, or the elements.
    given: Vec<Value>,
    /// What the callee leaves there, if it has `&`.
    changed: Option<Vec<Value>>,
}

pub struct Case {
    number: u64,
    way: Way,
    parameters: Vec<Parameter>,
    /// How many of them are declared.
    fixed: usize,
    result: Option<(Type, Value)>,
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl Parameter {
    fn is_pointer(&self) -> bool {
        self.is_array || self.changed.is_some()
    }

    fn type_name(&self) -> Both {
        let Both { ferrule, c } = self.ty.name();
        let ferrule = if self.is_array { format!("[{ferrule}]") } else { ferrule };
        Both { ferrule, c: if self.is_pointer() { c + " *" } else { c } }
    }

    fn ampersand(&self) -> &str {
        if self.changed.is_some() { "&" } else { "" }
    }

    fn in_ferrule(&self, values: &[Value]) -> String {
        let text = list(values.iter().map(|value| value.text.ferrule.clone()));
        if self.is_array { format!("[{text}]") } else { text }
    }

    /// C's statements for each scalar of `values`, given its place and its value.
    fn each_scalar(&self, values: &[Value], statement: impl Fn(&str, &str) -> String) -> String {
        let of_value = |(at, value): (usize, &Value)| {
            let index = if self.is_pointer() { format!("[{at}]") } else { String::new() };
            let scalars = value.scalars.iter();
            scalars
                .map(|(path, it)| statement(&format!("{}{index}{path}", self.name), it))
                .collect::<String>()
        };
        values.iter().enumerate().map(of_value).collect()
    }
}

impl Case {
    pub fn new(number: u64, structs: &[Type]) -> Case {
        use Way::*;
        let random = &Random::new(number);
        let way = random.weighted(&[
            (4, Extern),
            (2, Variadic),
            (1, Pointer),
            (3, Export),
            (2, Callback),
        ]);
        let (floats, of_structs) = (random.pick(&[0, 30, 90]), random.pick(&[20, 50, 80]));
        let any_type = || match random.chance(of_structs) {
            true => random.pick(structs),
            false => Type::scalar(random, floats),
        };
        let count = 1 + random.below(14);
        let fixed = if way == Variadic { 1 + random.below(count.min(4)) } else { count };
        let parameter = |at| {
            let ty = any_type();
            let may_point = at < fixed || !ty.is_narrowed();
            let is_array = may_point && !matches!(way, Export | Callback) && random.chance(8);
            let has_ampersand =
                may_point && !matches!(way, Pointer | Callback) && random.chance(15);
            let values = || (0..if is_array { 3 } else { 1 }).map(|_| ty.value(random)).collect();
            let (given, changed) = (values(), has_ampersand.then(values));
            Parameter { name: format!("a{at}"), ty, is_array, given, changed }
        };
        let parameters = (0..count).map(parameter).collect();
        let result = random.chance(90).then(any_type).map(|ty| (ty.clone(), ty.value(random)));
        Case { number, way, parameters, fixed, result }
    }

    fn result_type(&self) -> Both {
        self.result.as_ref().map_or(Type::Scalar("void", "void").name(), |(ty, _)| ty.name())
    }

    /// The head of a function called `name`.
    fn head(&self, name: &str) -> Both {
        let (declared, result) = (|| self.parameters[..self.fixed].iter(), self.result_type());
        let dots = if self.way == Way::Variadic { ", ..." } else { "" };
        let typed =
            |it: &Parameter| format!("{}: {}{}", it.name, it.ampersand(), it.type_name().ferrule);
        let c = list(declared().map(|it| format!("{} {}", it.type_name().c, it.name)));
        Both {
            ferrule: format!(
                "function {name}({}{dots}) -> {}",
                list(declared().map(typed)),
                result.ferrule
            ),
            c: format!("{} {name}({c}{dots})", result.c),
        }
    }

    /// Both sides. Ferrule's defines `run_NUMBER()`.
    pub fn code(&self) -> Both {
        let n = self.number;
        let (head, types) = (self.head(&format!("f{n}")), self.parameters.iter());
        let types = list(types.map(|it| it.type_name().ferrule));
        let function_type = format!("function({types}) -> {}", self.result_type().ferrule);
        let (ferrule, c) = match self.way {
            Way::Extern | Way::Variadic => (
                format!(
                    "extern {};\nfunction run_{n}() {{\n{}}}",
                    head.ferrule,
                    self.ferrule_caller()
                ),
                self.c_callee(),
            ),
            Way::Pointer => (
                format!(
                    "extern function get_{n}() -> {function_type};\n\
                     function run_{n}() {{\nlet f{n} = get_{n}();\n{}}}",
                    self.ferrule_caller()
                ),
                format!("{}\nvoid *get_{n}(void) {{ return f{n}; }}", self.c_callee()),
            ),
            Way::Export => (
                format!("export {}\nextern function run_{n}();", self.ferrule_callee()),
                format!("{};\nvoid run_{n}(void) {{\n{}}}", head.c, self.c_caller()),
            ),
            Way::Callback => (
                format!(
                    "{}\nextern function call_{n}(f: {function_type});\n\
                     function run_{n}() {{ call_{n}(f{n}); }}",
                    self.ferrule_callee()
                ),
                format!("void call_{n}({}) {{\n{}}}", head.c, self.c_caller()),
            ),
        };
        Both { ferrule: ferrule + "\n\n", c: c + "\n\n" }
    }

    /// C that compiles only after a header that declares this function rightly.
    pub fn header_check(&self) -> String {
        if self.way != Way::Export {
            return String::new();
        }
        let types =
            self.parameters.iter().map(|it| &it.ty).chain(self.result.iter().map(|it| &it.0));
        let assertions = types.map(|ty| match ty {
            Type::Struct(record) => record.assertions(),
            Type::Scalar(..) => String::new(),
        });
        let (n, assertions) = (self.number, assertions.collect::<String>());
        format!("void *use_{n} = f{n};\n{};\n{assertions}", self.head(&format!("f{n}")).c)
    }

    fn ferrule_check(&self, name: &str, ty: &str, expected: &str) -> String {
        let label = format!("{} {name}", self.number);
        format!(
            "let right_{name}: {ty} = {expected}; check({name} == right_{name}, \"{label}\");\n"
        )
    }

    fn ferrule_caller(&self) -> String {
        let (mut before, mut after) = (String::new(), String::new());
        for it in &self.parameters {
            let (name, ty) = (&it.name, it.type_name().ferrule);
            before += &format!("var {name}: {ty} = {};\n", it.in_ferrule(&it.given));
            if let Some(changed) = &it.changed {
                after += &self.ferrule_check(name, &ty, &it.in_ferrule(changed));
            }
        }
        let arguments =
            list(self.parameters.iter().map(|it| format!("{}{}", it.ampersand(), it.name)));
        if let Some((ty, value)) = &self.result {
            before += "let result = ";
            after += &self.ferrule_check("result", &ty.name().ferrule, &value.text.ferrule);
        }
        format!("{before}f{}({arguments});\n{after}", self.number)
    }

    fn ferrule_callee(&self) -> String {
        let mut body = String::new();
        for it in &self.parameters {
            body +=
                &self.ferrule_check(&it.name, &it.type_name().ferrule, &it.in_ferrule(&it.given));
            if let Some(changed) = &it.changed {
                body += &format!("{} = {};\n", it.name, it.in_ferrule(changed));
            }
        }
        let result = self.result.as_ref().map_or("", |(_, value)| &value.text.ferrule);
        let head = self.head(&format!("f{}", self.number)).ferrule;
        format!("{head} {{\n{body}arrived();\nreturn {result};\n}}")
    }

    fn c_check(&self, place: &str, expected: &str) -> String {
        format!("check({place} == {expected}, \"{} {place}\");\n", self.number)
    }

    fn c_caller(&self) -> String {
        let (mut before, mut after) = (String::new(), String::new());
        for it in &self.parameters {
            let (ty, name, value) = (it.ty.name().c, &it.name, &it.given[0].text.c);
            before += &match &it.changed {
                Some(changed) => {
                    after += &it.each_scalar(changed, |place, value| self.c_check(place, value));
                    format!("{ty} {name}[] = {{ {value} }};\n")
                }
                None => format!("{ty} {name} = {value};\n"),
            };
        }
        if let Some((ty, value)) = &self.result {
            before += &format!("{} result = ", ty.name().c);
            after.extend(
                value.scalars.iter().map(|(path, it)| self.c_check(&format!("result{path}"), it)),
            );
        }
        let arguments = list(self.parameters.iter().map(|it| it.name.clone()));
        format!("{before}f{}({arguments});\n{after}", self.number)
    }

    fn c_callee(&self) -> String {
        let mut body = String::new();
        if self.way == Way::Variadic {
            body += &format!("va_list rest; va_start(rest, a{});\n", self.fixed - 1);
            for it in &self.parameters[self.fixed..] {
                let ty = if it.is_pointer() { it.type_name().c } else { it.ty.promoted() };
                body += &format!("{ty} {} = va_arg(rest, {ty});\n", it.name);
            }
            body += "va_end(rest);\n";
        }
        for it in &self.parameters {
            body += &it.each_scalar(&it.given, |place, value| self.c_check(place, value));
            let changed = it.changed.as_deref().unwrap_or_default();
            body += &it.each_scalar(changed, |place, value| format!("{place} = {value};\n"));
        }
        let result = self.result.as_ref().map(|(ty, it)| format!("({}){}", ty.name().c, it.text.c));
        let head = self.head(&format!("f{}", self.number)).c;
        format!("{head} {{\n{body}arrived();\nreturn {};\n}}", result.unwrap_or_default())
    }
}
