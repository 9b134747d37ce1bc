//! Reading an operation on types, such as `uint / int` or `-byte`.

use crate::diagnostic::closest;
use crate::rules::{BinaryOp, UnaryOp};
use crate::source::FileId;
use crate::syntax::{ast, parse_type};
use crate::types::{Nominal, Type, TypeKind, Types};

#[derive(Clone, Copy)]
pub enum Question {
    Infix(BinaryOp, [Type; 2]),
    Prefix(UnaryOp, Type),
    /// `x++` is given as `+`, and `x--` as `-`.
    Step(BinaryOp, Type),
}

/// Stands in for `null`, which is a keyword and so cannot be parsed as a type.
const NULL_TYPE: &str = "null_";

const NAMED: [(&str, Type); 13] = [
    ("int", Type::INT),
    ("uint", Type::UINT),
    ("byte", Type::BYTE),
    ("float", Type::FLOAT),
    ("real", Type::FLOAT),
    ("bool", Type::BOOL),
    ("char", Type::CHAR),
    ("string", Type::STRING),
    ("bytes", Type::BYTES),
    ("any", Type::ANY),
    ("void", Type::VOID),
    (NULL_TYPE, Type::NULL),
    ("ptr", Type::C_POINTER),
];

impl Question {
    pub fn parse(text: &str, types: &mut Types) -> Result<Question, String> {
        for (suffix, op) in [("++", BinaryOp::Add), ("--", BinaryOp::Subtract)] {
            if let Some(operand) = text.strip_suffix(suffix).and_then(written_type) {
                return Ok(Question::Step(op, resolve(&operand, types)?));
            }
        }
        if let Some((op, left, right)) = split(text) {
            return Ok(Question::Infix(op, [resolve(&left, types)?, resolve(&right, types)?]));
        }
        for &op in UnaryOp::ALL {
            if let Some(operand) = text.strip_prefix(op.spelling()).and_then(written_type) {
                return Ok(Question::Prefix(op, resolve(&operand, types)?));
            }
        }
        Err("expected an operator on types, such as 'uint / int' or '-byte', or a code such as E0012".into())
    }

    pub fn spelling(self, types: &Types) -> String {
        match self {
            Question::Infix(op, [left, right]) => {
                format!("{} {op} {}", types.name(left), types.name(right))
            }
            Question::Prefix(UnaryOp::Not, operand) => format!("not {}", types.name(operand)),
            Question::Prefix(op, operand) => format!("{op}{}", types.name(operand)),
            Question::Step(op, operand) => format!("{}{op}{op}", types.name(operand)),
        }
    }
}

/// Finds an infix operator with a type on each side. One with spaces round it is preferred, which
/// settles `int? ?? int`, and a word needs them, so that `Color` holds no `or`.
fn split(text: &str) -> Option<(BinaryOp, ast::Type, ast::Type)> {
    let spaced = BinaryOp::ALL.iter().map(|&op| (op, format!(" {op} ")));
    let is_symbol = |op: &&BinaryOp| !op.spelling().starts_with(char::is_alphabetic);
    let bare = BinaryOp::ALL.iter().filter(is_symbol).map(|&op| (op, op.to_string()));
    spaced.chain(bare).find_map(|(op, spelling)| {
        text.rmatch_indices(&spelling).find_map(|(at, _)| {
            Some((op, written_type(&text[..at])?, written_type(&text[at + spelling.len()..])?))
        })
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

fn resolve_each(written: &[ast::Type], types: &mut Types) -> Result<Vec<Type>, String> {
    written.iter().map(|ty| resolve(ty, types)).collect()
}

/// A capitalized name stands for a struct or enum that holds its type arguments and nothing else.
fn resolve_name(name: &str, arguments: Vec<Type>, types: &mut Types) -> Result<Type, String> {
    match (NAMED.iter().find(|&&(known, _)| known == name), arguments.as_slice()) {
        (Some(&(_, ty)), []) => Ok(ty),
        (None, &[value]) if name == "optional" => Ok(types.optional(value)),
        (None, _) if name.starts_with(char::is_uppercase) => {
            let contents = types.tuple(arguments.clone());
            let nominal = Nominal { declaration: 0, name: name.into(), arguments };
            let declared = types.intern(TypeKind::Struct(nominal));
            types.define_fields(declared, types.fields(contents).to_vec());
            Ok(declared)
        }
        _ => {
            let guess = closest(name, NAMED.map(|(known, _)| known));
            let hint = guess.map(|guess| format!("; did you mean `{guess}`?")).unwrap_or_default();
            Err(format!("`{}` is not a type{hint}", name.escape_debug()))
        }
    }
}
