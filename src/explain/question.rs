//! Reading an operation on types, such as `uint / int` or `-byte`.

use crate::diagnostic::closest;
use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::FileId;
use crate::syntax::{ast, parse_type};
use crate::types::{Nominal, Type, TypeKind, Types};

#[derive(Clone, Copy)]
pub enum Question {
    Infix(BinaryOp, [Type; 2]),
    Prefix(UnaryOp, Type),
    /// `x++` is given as `+`, and `x--` as `-`.
    Step(BinaryOp, Type),
    /// `a op= b`
    Update(BinaryOp, [Type; 2]),
    /// `target = value`, or `:=`
    Assign([Type; 2]),
    /// `container[index]`
    Index([Type; 2]),
    /// `condition ? a : b`
    Conditional(Type, [Type; 2]),
    /// `value : T`, or `T(value)`
    Cast([Type; 2]),
    /// `value ~ T`
    TypeTest([Type; 2]),
}

/// Every place where a question could divide is tried, which takes quadratic time.
const MAX_LENGTH: usize = 2000;

const EXPECTED: &str = "expected an operator on types, such as 'uint / int', '-byte' or '[int][int]', or a code such as E0012";

/// Stands in for `null`, which is a keyword and so cannot be parsed as a type.
const NULL_TYPE: &str = "null_";

const NAMED: [(&str, Type); 8] = [
    ("bool", Type::BOOL),
    ("char", Type::CHAR),
    ("string", Type::STRING),
    ("bytes", Type::BYTES),
    ("any", Type::ANY),
    ("void", Type::VOID),
    (NULL_TYPE, Type::NULL),
    ("ptr", Type::C_POINTER),
];

/// What other languages call Ferrule's types, in lower case.
const FOREIGN_NAMES: [(&str, &str); 10] = [
    ("short", "i16"),
    ("int32", "i32"),
    ("uint32", "u32"),
    ("float32", "f32"),
    ("integer", "int"),
    ("long", "int"),
    ("double", "float"),
    ("number", "float"),
    ("boolean", "bool"),
    ("str", "string"),
];

fn named_types() -> impl Iterator<Item = (&'static str, Type)> {
    let names_of = |&ty: &Type| ty.number_names().iter().map(move |&name| (name, ty));
    Type::NUMBERS.iter().flat_map(names_of).chain(NAMED)
}

impl Question {
    pub fn parse(text: &str, rules: &RuleSet, types: &mut Types) -> Result<Question, String> {
        if text.len() > MAX_LENGTH {
            return Err(EXPECTED.into());
        }
        for (suffix, op) in [("++", BinaryOp::Add), ("--", BinaryOp::Subtract)] {
            if let Some(operand) = text.strip_suffix(suffix).and_then(written_type) {
                return Ok(Question::Step(op, resolve(&operand, types)?));
            }
        }
        if let Some(sides) = around(text, ":=").or_else(|| around(text, rules.assignment)) {
            return Ok(Question::Assign(resolve_both(&sides, types)?));
        }
        if let Some((op, sides)) = infix(text) {
            return Ok(Question::Infix(op, resolve_both(&sides, types)?));
        }
        for &op in BinaryOp::ALL.iter().filter(|op| op.has_compound_form()) {
            if let Some(sides) = around(text, &format!("{op}=")) {
                return Ok(Question::Update(op, resolve_both(&sides, types)?));
            }
        }
        for &op in UnaryOp::ALL {
            if let Some(operand) = text.strip_prefix(op.spelling()).and_then(written_type) {
                return Ok(Question::Prefix(op, resolve(&operand, types)?));
            }
        }
        Question::parse_punctuated(text, types)
    }

    /// The forms that have a syntax of their own, and no rows.
    fn parse_punctuated(text: &str, types: &mut Types) -> Result<Question, String> {
        if let Some(sides) = around(text, ":") {
            return Ok(Question::Cast(resolve_both(&sides, types)?));
        }
        if let Some(sides) = around(text, "~") {
            return Ok(Question::TypeTest(resolve_both(&sides, types)?));
        }
        if let Some((condition, branches)) = conditional(text) {
            let condition = resolve(&condition, types)?;
            return Ok(Question::Conditional(condition, resolve_both(&branches, types)?));
        }
        if let Some(sides) = text.strip_suffix(']').and_then(|text| around(text, "[")) {
            return Ok(Question::Index(resolve_both(&sides, types)?));
        }
        let call = text.strip_suffix(')').and_then(|text| around(text, "("));
        match call.map(|sides| resolve_both(&sides, types)).transpose()? {
            Some([to, from]) if to.is_scalar() || to == Type::STRING => {
                Ok(Question::Cast([from, to]))
            }
            _ => Err(EXPECTED.into()),
        }
    }

    pub fn spelling(self, rules: &RuleSet, types: &Types) -> String {
        let between = |[left, right]: [Type; 2], operator: &str| {
            format!("{} {operator} {}", types.name(left), types.name(right))
        };
        match self {
            Question::Infix(op, sides) => between(sides, op.spelling()),
            Question::Update(op, sides) => between(sides, &format!("{op}=")),
            Question::Assign(sides) => between(sides, rules.assignment),
            Question::Cast(sides) => between(sides, ":"),
            Question::TypeTest(sides) => between(sides, "~"),
            Question::Conditional(condition, branches) => {
                format!("{} ? {}", types.name(condition), between(branches, ":"))
            }
            Question::Index([container, index]) => {
                format!("{}[{}]", types.name(container), types.name(index))
            }
            Question::Prefix(UnaryOp::Not, operand) => format!("not {}", types.name(operand)),
            Question::Prefix(op, operand) => format!("{op}{}", types.name(operand)),
            Question::Step(op, operand) => format!("{}{op}{op}", types.name(operand)),
        }
    }
}

/// Finds an infix operator with a type on each side. One with spaces round it is preferred, which
/// settles `int? ?? int`, and a word needs them, so that `Color` holds no `or`.
fn infix(text: &str) -> Option<(BinaryOp, [ast::Type; 2])> {
    let spaced = BinaryOp::ALL.iter().map(|&op| (op, format!(" {op} ")));
    let is_symbol = |op: &&BinaryOp| !op.spelling().starts_with(char::is_alphabetic);
    let bare = BinaryOp::ALL.iter().filter(is_symbol).map(|&op| (op, op.to_string()));
    spaced.chain(bare).find_map(|(op, spelling)| Some((op, around(text, &spelling)?)))
}

fn conditional(text: &str) -> Option<(ast::Type, [ast::Type; 2])> {
    text.match_indices('?')
        .find_map(|(at, _)| Some((written_type(&text[..at])?, around(&text[at + 1..], ":")?)))
}

/// The types on each side of a `separator`.
fn around(text: &str, separator: &str) -> Option<[ast::Type; 2]> {
    text.rmatch_indices(separator).find_map(|(at, _)| {
        Some([written_type(&text[..at])?, written_type(&text[at + separator.len()..])?])
    })
}

fn written_type(text: &str) -> Option<ast::Type> {
    // The lexer would read the rest as a comment.
    if text.contains('/') {
        return None;
    }
    let text = if text.trim() == "null" { NULL_TYPE } else { text };
    let mut diagnostics = Vec::new();
    let written = parse_type(FileId(0), text, &mut diagnostics);
    diagnostics.is_empty().then_some(written)
}

fn resolve(written: &ast::Type, types: &mut Types) -> Result<Type, String> {
    let kind = match &written.kind {
        ast::TypeKind::Array(element) => TypeKind::Array(resolve(element, types)?),
        ast::TypeKind::Tuple(members) => TypeKind::Tuple(resolve_each(members, types)?),
        ast::TypeKind::Map { key, value } => {
            TypeKind::Map(resolve(key, types)?, resolve(value, types)?)
        }
        ast::TypeKind::Optional(value) => TypeKind::Optional(resolve(value, types)?),
        ast::TypeKind::Function { parameters, result } => {
            let result = result.as_ref().map_or(Ok(Type::VOID), |ty| resolve(ty, types))?;
            TypeKind::Function(resolve_each(parameters, types)?, result)
        }
        ast::TypeKind::Named { path, arguments } => {
            let arguments = resolve_each(arguments, types)?;
            return resolve_name(&path.name.text, arguments, types);
        }
        ast::TypeKind::Error => TypeKind::Error,
    };
    Ok(types.intern(kind))
}

fn resolve_both([left, right]: &[ast::Type; 2], types: &mut Types) -> Result<[Type; 2], String> {
    Ok([resolve(left, types)?, resolve(right, types)?])
}

fn resolve_each(written: &[ast::Type], types: &mut Types) -> Result<Vec<Type>, String> {
    written.iter().map(|ty| resolve(ty, types)).collect()
}

/// A capitalized name stands for a struct or enum that holds its type arguments and nothing else.
fn resolve_name(name: &str, arguments: Vec<Type>, types: &mut Types) -> Result<Type, String> {
    // `Int` is far more likely a slip than a struct.
    let namesakes = named_types().map(|(known, _)| (known, known));
    let meant = namesakes.chain(FOREIGN_NAMES).find(|(known, _)| known.eq_ignore_ascii_case(name));
    match (named_types().find(|&(known, _)| known == name), arguments.as_slice()) {
        (Some((_, ty)), []) => Ok(ty),
        (None, &[value]) if name == "optional" => Ok(types.optional(value)),
        (None, _) if name.starts_with(char::is_uppercase) && meant.is_none() => {
            let contents = types.tuple(arguments.clone());
            let nominal = Nominal { declaration: 0, name: name.into(), arguments };
            let declared = types.intern(TypeKind::Struct(nominal));
            types.define_fields(declared, types.fields(contents).to_vec());
            Ok(declared)
        }
        _ => {
            let guess = meant.map(|(_, meant)| meant).filter(|&meant| meant != name);
            let guess = guess.or_else(|| closest(name, named_types().map(|(known, _)| known)));
            let hint = guess.map(|guess| format!("; did you mean `{guess}`?")).unwrap_or_default();
            Err(format!("`{}` is not a type{hint}", name.escape_debug()))
        }
    }
}
